# The figures in the CSV are invented for this example.
name: Bore temperatures from a file, in still air
tube: {inner_diameter: 44 mm, outer_diameter: 50 mm, length: 200 mm}
fins: {count: 14, thickness: 1.5 mm, length: 25 mm}
material: aluminium-6061
inside:
  temperature: {file: measured-profile.csv}
outside: {temperature: 20 °C, still_air: correlation}
