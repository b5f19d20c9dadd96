name: Vertical finned tube in still air
tube: {inner_diameter: 26 mm, outer_diameter: 30 mm, length: 100 mm}
fins: {count: 4, thickness: 2 mm, length: 15 mm}
material: aluminium-6061
inside: {temperature: 65 °C}
outside: {temperature: 20 °C, still_air: flow, emissivity: 0.2}
optimize:
  objective: max-heat
  method: gradient
  limits: {total_length: 60 mm}
  vary:
    length: {min: 5 mm, max: 30 mm}
