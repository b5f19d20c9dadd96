# yaml-language-server: $schema=case.schema.json
#
# Change the numbers to your own, then run one of
#   finarray solve FILE       the fins as they are written here
#   finarray optimize FILE    the best fins within the bounds and limits at the end
# A bare number is SI. A temperature always needs its unit.

name: My finned tube

tube:
  inner_diameter: 21 mm     # leave out to put the inside condition on the outer surface
  outer_diameter: 25 mm
  length: 100 mm            # leave out for one fin alone

fins:
  count: 12
  thickness: 1 mm           # one value, or one for each fin: [1 mm, 1.2 mm, ...]
  length: 15 mm             # root to tip
  # profile: triangular     # or trapezoidal, parabolic, hyperbolic

material: aluminium-6061    # or {conductivity: 167 W/(m K), density: 2700 kg/m^3}

inside:
  temperature: {profile: linear, start: 120 °C, end: 80 °C}   # or one value, such as 100 °C
  # h: 3000 W/(m^2 K)       # the temperature is then the fluid's
  # power: 150 W            # in place of a temperature

outside:
  temperature: 25 °C
  h: 50 W/(m^2 K)           # or crossflow: {velocity: 3 m/s}, or still_air: correlation
  # emissivity: 0.8

optimize:
  objective: max-heat       # or min-mass, under a limit on heat_rate
  method: gradient          # or hooke-jeeves
  limits: {fin_mass: 60 g}
  vary:
    length: {min: 5 mm, max: 30 mm, step: 0.5 mm}    # step: what the workshop can make
    thickness: {min: 0.4 mm, max: 3 mm, step: 0.1 mm, equal: true}

# sweep:                    # for 'finarray sweep FILE'
#   optimize.limits.fin_mass: [30 g, 60 g, 90 g, 120 g]
