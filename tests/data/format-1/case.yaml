format: 1
name: Three fins
tube: {inner_radius: 20 mm, outer_radius: 25 mm, length: 60 mm}
fins: {count: 3, thickness: 4 mm, length: 20 mm}
material: aluminium-2024
inside:
  temperature: {profile: linear, start: 80 °C, end: 140 °C}
outside: {temperature: 20 °C, h: 90 W/(m^2 K)}
transient: {initial_temperature: 20 °C, times: [5 s]}
optimize:
  objective: max-heat
  limits: {fin_mass: 150 g}
  vary:
    length: {min: 5 mm, max: 60 mm}
