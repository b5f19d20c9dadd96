# Two transistors on an extruded heat sink, with a fan that blows through a duct round it. The air
# reaches Q2 after Q1 has warmed it. finarray optimize finds the lightest extrusion that keeps both
# junctions below their limit, in steps of half a millimetre.
name: Two transistors on a heat sink with a fan
base: {width: 60 mm, length: 100 mm, thickness: 5 mm}
fins: {count: 18, height: 30 mm, thickness: 1 mm}
material: aluminium-6063
sources:
  Q1: {power: 40 W, size: [16 mm, 21 mm], at: [-10 mm, -22 mm], resistance: 0.7 K/W, max_temperature: 110 °C}
  Q2: {power: 40 W, size: [16 mm, 21 mm], at: [10 mm, 22 mm], resistance: 0.7 K/W, max_temperature: 110 °C}
outside:
  temperature: 40 °C
  duct:
    fan_curve: [[0 m³/h, 50 Pa], [12 m³/h, 34 Pa], [22 m³/h, 22 Pa], [35 m³/h, 0 Pa]]
optimize:
  objective: min-mass
  method: gradient
  equal: true
  limits: {overall_height: 40 mm, height_over_gap: 12}
  vary:
    count: {min: 12, max: 24}
    height: {min: 10 mm, max: 38 mm, step: 0.5 mm}
    base_thickness: {min: 2 mm, max: 10 mm, step: 0.5 mm}
