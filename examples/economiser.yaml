# Flue gas at 320 °C warms a boiler's feed water, in steel tubes with serrated fins.
# finarray solve rates it. finarray optimize finds the lightest bank that is sure to do the duty.
name: Economiser with serrated fins
tube: {outer_diameter: 38.1 mm, wall_thickness: 3.2 mm, length: 2.4 m}
fins:
  type: serrated
  height: 19 mm
  thickness: 1.2 mm
  per_length: 200 per m
  segment_width: 4 mm
  segment_height: 12 mm
material: carbon-steel
inside: {fluid: water, mass_flow: 12 t/h, temperature: 105 °C, pressure: 20 barg}
outside:                      # no fluid is named, so the flue gas is taken as dry air
  temperature: 320 °C
  fouling: 0.0002 m² K/W
  crossflow:
    mass_flow: 14 t/h
    pitch: 90 mm
    layout: triangular
    rows: 8
    tubes_per_row: 8
    circuits: 4
required: {duty: 600 kW}
optimize:
  objective: min-mass
  method: gradient
  safe: true
  within_range: true
  vary:
    height: {min: 13 mm, max: 25 mm}
    pitch: {min: 4 mm, max: 10 mm}
    rows: {min: 4, max: 10}
  limits: {pressure_drop: 400 Pa}
