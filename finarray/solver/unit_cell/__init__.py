"""A tube with many equal fins, solved without meshing them all.

The unit cell is one pitch. That of each zone is solved (`cells`), which tells what a metre of tube
gives off at any wall temperature. The wall is then solved along the tube (`axial`), together with
the fluids. Short pieces put back what happens at the ends and between zones (`end_corrections`).
`refinement` does this on finer and finer meshes, and bounds what is still left out.
docs/theory/conduction.md has the method.
"""
