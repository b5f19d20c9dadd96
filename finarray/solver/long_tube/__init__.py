"""A tube with many equal fins, solved without meshing them all.

One pitch of each zone is solved (`pitch`), which tells what a metre of tube gives off at any wall
temperature. The wall and the fluid are then solved along the tube (`line`). Short pieces put back
what happens at the ends and between zones (`seams`). `solve` does this at finer and finer levels,
and bounds what is still left out. docs/theory.md has the method.
"""
