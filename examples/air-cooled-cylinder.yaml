# The least fin metal that cools a small engine's barrel. docs/designing.md walks through it.
name: Air-cooled cylinder, hotter at the head
tube: {inner_diameter: 66 mm, outer_diameter: 78 mm, length: 120 mm}
fins: {count: 12, thickness: 3 mm, length: 30 mm, profile: trapezoidal, tip_ratio: 0.5}
material: aluminium-195
inside:
  temperature: {profile: logarithmic, start: 110 °C, end: 230 °C, curvature: -0.8}
outside: {temperature: 30 °C, h: 90 W/(m^2 K)}
optimize:
  objective: min-mass
  method: gradient
  limits: {heat_rate: 2.5 kW, gap: 5 mm}
  vary:
    length: {min: 5 mm, max: 60 mm, step: 0.5 mm}
    thickness: {min: 1.5 mm, max: 5 mm, step: 0.1 mm}
    tip_ratio: {min: 0.5, max: 1, equal: true}
