# In vacuum, close fins mostly see each other, so a few long ones do best.
name: Space radiator
tube: {inner_diameter: 16 mm, outer_diameter: 20 mm, length: 300 mm}
fins: {count: 4, thickness: 1 mm, length: 50 mm}
material: aluminium-6061
inside: {power: 80 W}
outside: {temperature: 4 K, h: 0, emissivity: 0.85}
optimize:
  objective: min-temperature
  method: gradient
  equal: true
  limits: {fin_mass: 200 g}
  vary:
    length: {min: 20 mm, max: 200 mm}
    thickness: {min: 0.2 mm, max: 3 mm}
