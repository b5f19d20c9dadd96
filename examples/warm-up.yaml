name: Steam reaches a cold finned pipe
tube: {inner_diameter: 26 mm, outer_diameter: 33 mm, length: 60 mm}
fins: {count: 5, thickness: 2 mm, length: 20 mm}
material: carbon-steel
inside: {temperature: 140 °C, h: 6000 W/(m^2 K)}
outside: {temperature: 15 °C, h: 40 W/(m^2 K)}
transient: {initial_temperature: 15 °C, times: [2 s, 5 s, 10 s, 20 s, 40 s, 90 s]}
