# Chung's fin with m_c = 0.1, m_r = 0.01, R_w = 0.2 and V = 0.3.
name: Convecting and radiating fin of fixed volume
tube: {outer_radius: 50 mm}
fins: {length: 50 mm, thickness: 5 mm, profile: trapezoidal, tip_ratio: 0.5}
material: {conductivity: 20 W/(m K)}
inside: {temperature: 1000 K, h: 2000 W/(m^2 K)}
outside: {temperature: 500 K, h: 40 W/(m^2 K), emissivity: 0.0705, radiation: surroundings}
model: thin-fin
optimize:
  objective: max-heat
  method: golden-section
  limits: {fin_volume: 117.8 cm^3}
  vary:
    length: {min: 1 mm, max: 400 mm}
    thickness: {min: 0.01 mm, max: 100 mm}
