"""The 3-D temperature of an extrusion.

Its finite elements are products of those of the section and those of a line along it. So its
matrices are sums of products too, and are never formed in 3-D:

    conduction = K ⊗ W + M ⊗ S

K and M are the stiffness and the mass of the section, which DOLFINx assembles (`section`). S and W
are those of the line. The eigenvectors of S and W, which are nearly cosines, split the equations
into one 2-D problem for each (`modes`). That solves them exactly if nothing at the surface changes
along the part. Otherwise it is the step of an iteration that settles in about ten (`problem`).

Throughout, *theta* is the temperature above that of the approaching air [K]. As an array it has a
row for each node of the section, and a column for each node along the part.
"""

import finarray.solver.fem  # noqa: F401 - it loads DOLFINx, or says plainly why it cannot
