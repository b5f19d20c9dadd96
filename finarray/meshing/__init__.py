"""Meshes and CAD solids. The only code that calls gmsh."""
