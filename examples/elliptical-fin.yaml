# There is 20 mm of room on two sides, so the fin grows along the other axis.
name: Best elliptical fin for its volume
tube: {outer_radius: 10 mm}
fins:
  thickness: 0.4 mm
  outline: {major_radius: 25 mm, minor_radius: 20 mm}
material: {conductivity: 200 W/(m K)}
inside: {temperature: 400 K}
outside: {temperature: 300 K, h: 80 W/(m^2 K), tip: insulated}
model: thin-fin
optimize:
  objective: max-heat
  method: gradient
  limits: {fin_volume: 1 cm^3}
  vary:
    major_radius: {min: 20 mm, max: 120 mm}
    thickness: {min: 0.02 mm, max: 10 mm}
