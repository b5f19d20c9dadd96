name: A copper sleeve with a filleted fin on a steel tube
geometry:
  file: ../meshes/filleted-fin.msh
  unit: mm
  materials: {tube: stainless-304, sleeve: copper}
inside: {temperature: 120 °C, h: 3000 W/(m^2 K)}
outside: {temperature: 20 °C, h: 60 W/(m^2 K)}
