# The same duty as air-cooled-cylinder.yaml, with identical rectangular fins.
name: Air-cooled cylinder with identical rectangular fins
tube: {inner_diameter: 66 mm, outer_diameter: 78 mm, length: 120 mm}
fins: {count: 12, thickness: 3 mm, length: 30 mm}
material: aluminium-195
inside:
  temperature: {profile: logarithmic, start: 110 °C, end: 230 °C, curvature: -0.8}
outside: {temperature: 30 °C, h: 90 W/(m^2 K)}
optimize:
  objective: min-mass
  method: gradient
  equal: true
  limits: {heat_rate: 2.5 kW, gap: 5 mm}
  vary:
    length: {min: 5 mm, max: 60 mm}
    thickness: {min: 1.5 mm, max: 5 mm}
