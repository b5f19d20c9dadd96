# The "sunflower" of an LED downlight: longitudinal fins round a solid core, with the LED on its
# lower end. The warm-up shows how the LED's thermal impedance grows with time.
name: Sunflower heat sink of an LED lamp
tube: {outer_diameter: 36 mm, length: 50 mm}
fins: {direction: longitudinal, count: 20, height: 27 mm, thickness: 1.2 mm}
material: aluminium-6063
sources:
  LED: {power: 18 W, diameter: 19 mm, resistance: 0.9 K/W, max_temperature: 105 °C}
outside: {temperature: 25 °C, still_air: true, orientation: vertical, emissivity: 0.85}
transient: {initial_temperature: 25 °C, times: [1 s, 10 s, 1 min, 5 min, 30 min]}
