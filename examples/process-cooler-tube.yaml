# One tube of an air cooler, as its data sheet gives it. `finarray solve` rates it, and
# `finarray optimize` finds the lightest tube that cools the brine to 150 °F.
name: Process cooler tube
units: us
tube: {outer_diameter: 1 in, wall_thickness: 12 BWG, length: 40 ft, material: carbon-steel}
fins:
  per_length: 11 fpi
  outer_diameter: 2-1/4 in
  thickness: 16 mils
  material: aluminium
  sleeve: 16 mils                          # the foot of an L-fin
  contact_resistance: 0.001 hr ft2 F/Btu   # under all of the foot
inside:
  fluid: ethylene glycol 30%
  mass_flow: 900 lb/h
  pressure: 50 psig
  temperature: 200 °F
  fouling: 0.001 hr ft2 F/Btu
outside: {temperature: 95 °F, h: 9 Btu/hr-ft2-F, fouling: 0.002 hr ft2 F/Btu}
optimize:
  objective: min-mass
  method: gradient
  limits: {outlet_temperature: 150 °F}
  vary:
    tube_length: {min: 10 ft, max: 60 ft, step: 1 ft}
    height: {min: 3/8 in, max: 1 in, step: 1/16 in}
