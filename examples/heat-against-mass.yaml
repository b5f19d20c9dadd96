name: What each kilogram of fin buys
tube: {inner_radius: 40 mm, outer_radius: 50 mm, length: 250 mm}
fins: {count: 10, thickness: 5 mm, length: 40 mm}
material: aluminium-2024
inside:
  temperature: {profile: sinusoidal, start: 400 K, end: 500 K}
outside: {temperature: 300 K, h: 100 W/(m^2 K)}
optimize:
  objective: max-heat
  method: gradient
  vary:
    length: {min: 5 mm, max: 250 mm}
    thickness: {min: 1 mm, max: 15 mm}
sweep:
  optimize.limits.fin_mass: [0.5 kg, 1 kg, 2 kg, 4 kg, 8 kg]
  material: [aluminium-2024, copper]
