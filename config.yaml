name: Ten fins on a pipe that is hotter at one end
tube: {inner_radius: 40 mm, outer_radius: 50 mm, length: 250 mm}
fins: {count: 10, thickness: 20 mm, length: 50 mm}
material: {conductivity: 186 W/(m K), density: 2770 kg/m^3}
inside:
  temperature: {profile: sinusoidal, start: 400 K, end: 500 K}
outside: {temperature: 300 K, h: 186 W/(m^2 K)}
optimize:
  objective: effectiveness-per-radius
  method: hooke-jeeves
  vary:
    length: {min: 1 mm, max: 250 mm}
mesh: {tolerance: 1e-4, update: regenerate}
