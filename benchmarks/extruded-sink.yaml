name: A 100 mm extrusion with twenty fins, two devices and a fan
base: {width: 100 mm, length: 100 mm, thickness: 6 mm}
fins: {count: 20, height: 30 mm, thickness: 1.2 mm}
material: aluminium 6063
sources:
  - {name: Q1, power: 60 W, size: [16 mm, 21 mm], at: [-20 mm, -15 mm], resistance: 0.5 K/W, max_temperature: 110 °C}
  - {name: Q2, power: 35 W, size: [10 mm, 15 mm], at: [25 mm, 20 mm], resistance: 1 K/W, max_temperature: 110 °C}
outside:
  temperature: 40 °C
  duct: {fan_curve: [[0 m³/h, 45 Pa], [20 m³/h, 28 Pa], [45 m³/h, 0 Pa]]}
optimize:
  objective: min-mass
  method: gradient
  equal: true
  vary:
    count: {min: 12, max: 40}
    height: {min: 10 mm, max: 45 mm}
    thickness: {min: 0.6 mm, max: 3 mm}
    base_thickness: {min: 2 mm, max: 12 mm}
