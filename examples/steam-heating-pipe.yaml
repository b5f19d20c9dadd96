name: Steam heating pipe in still air
tube:
  pipe: {size: 1-1/4 in, schedule: 40}
  length: 6 m
fins: {pitch: 12 mm, height: 25 mm, thickness: 1 mm}
material: carbon-steel
inside: {fluid: steam, pressure: 1.5 barg}
outside: {temperature: 18 °C, still_air: correlation, emissivity: 0.9}
