"""Fin shapes and their meshes. The only code that calls gmsh."""
