name: Elliptical fins in 3-D
tube: {inner_radius: 8 mm, outer_radius: 10 mm, length: 40 mm}
fins:
  thickness: 2 mm
  outline:
    major_radius: [24 mm, 28 mm, 32 mm, 36 mm]
    minor_radius: 18 mm
material: carbon-steel
inside: {temperature: 150 °C, h: 4000 W/(m^2 K)}
outside: {temperature: 20 °C, h: 70 W/(m^2 K)}
