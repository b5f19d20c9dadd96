# A black anodised extrusion stands upright in still air, with one regulator in the middle of its
# back. The base is thin, so the outer fins are cooler and do less. finarray optimize shares the
# same metal out between the fins, and shows what that gains over the best equal ones.
name: Passive anodised heat sink
base: {width: 120 mm, length: 80 mm, thickness: 3 mm}
fins: {count: 13, height: 25 mm, thickness: 1.2 mm}
material: aluminium-6063
sources:
  - {name: regulator, power: 25 W, size: [10 mm, 15 mm], resistance: 1.5 K/W, max_temperature: 125 °C}
outside: {temperature: 30 °C, still_air: true, orientation: vertical, emissivity: 0.85}
optimize:
  objective: min-temperature
  method: gradient
  limits: {total_mass: 162 g}
  vary:
    height: {min: 5 mm, max: 60 mm}
