# The sizes are Aboud's. The paper does not state the rest, so we assume it: a conductivity of
# 15 W/(m K), air at 297 K, and a logarithmic curve through its end temperatures, hot at the top.
name: Aboud's wall in still air
wall: {thickness: 5 mm, length: 135 mm, width: 1 m}
fins: {count: 11, thickness: 3 mm, length: 20 mm}
material: {conductivity: 15 W/(m K)}
inside:
  temperature: {profile: logarithmic, start: 347 K, end: 470 K, curvature: -0.9}
outside: {temperature: 297 K, still_air: flow}
optimize: {method: rules, rule: length}
