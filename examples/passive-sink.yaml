# A black anodised extrusion stands upright in still air, with one regulator in the middle of its
# back. finarray optimize shares the same metal out between the fins, each with a height of its own,
# and shows what that gains over the best equal fins of any number.
name: Passive anodised heat sink
base: {width: 90 mm, length: 80 mm, thickness: 3 mm}
fins: {count: 10, height: 25 mm, thickness: 1.2 mm}
material: aluminium-6063
sources:
  regulator: {power: 20 W, size: [10 mm, 15 mm], resistance: 1.5 K/W, max_temperature: 125 °C}
outside: {temperature: 30 °C, still_air: true, orientation: vertical, emissivity: 0.85}
optimize:
  objective: min-temperature
  method: gradient
  limits: {total_mass: 123 g, overall_height: 43 mm}
  vary:
    count: {min: 6, max: 10}
    height: {min: 5 mm, max: 40 mm}
