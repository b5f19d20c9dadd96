geometry:
  file: mesh.msh
  unit: mm
  materials:
    wall: {conductivity: 186.0, density: 2770.0}
    fins: {conductivity: 186.0, density: 2770.0}
name: Ten fins on a pipe that is hotter at one end
inside:
  temperature: {profile: sinusoidal, start: 400.0 K, end: 500.0 K}
outside: {temperature: 300.0 K, h: 186.0, pressure: 101325.0, tip: convecting, emissivity: 0.0, 
    radiation: mutual}
