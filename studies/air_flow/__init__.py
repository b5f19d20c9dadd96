"""The steady laminar 3-D flow round isothermal fins, equal or not, on a horizontal tube.

The fins are discs or square plates, and repeat without end. The air is still, or blows upward with
or without buoyancy. No correlation is used, so the answers can test finarray's. They are computed,
not measured, and leave out radiation.

    python -m studies.air_flow --tube 20 --thickness 0.5 --gap 4.5 --height 40 20
    python -m studies.air_flow --tube 20 --thickness 0.3 --gap 2 --height 25 --wind 1 --no-buoyancy
    python -m studies.air_flow --table flows.csv

    from studies.air_flow.flow import Flow
    from studies.air_flow.solver import solve
    solve(Flow(20, thickness_mm=(0.5,), gap_mm=(4.5,), height_mm=(40, 20))).per_metre

`flows.csv` holds the answers for the flows in `table.py`. `flows-far-20.csv` holds most of those in
a wind again, with `--far 20`: read "The outer boundary" before using either.

Straight fins on a flat base are solved in the same way: upright, with the fins up, in a wind along
them, or in a duct. `straight.py` describes them, and `--straight-table straight-flows.csv` solves
those in `straight_table.py`. The flows round a core in `star-flows.csv` are from the second program
that is named under "Checks". On upright plates it gives 250.6 W/m where this one gives 247.3.

Method
------
The air obeys the Navier–Stokes and energy equations with Boussinesq's buoyancy, and has the
properties of the film temperature. Half of the air is meshed, on one side of the upright plane
through the tube's axis, and between two planes of symmetry along the tube. The cells are curved
hexahedra, smallest at the fins' faces and tips. Velocity and temperature are quadratic. The
pressure is linear and discontinuous, so each cell conserves mass; a choked gap's heat depends on
that. Streamline upwinding and a penalty on the divergence keep coarse meshes stable.

The outer boundary is a cylinder of five times the tallest fin's radius. In still air it is open.
A wind is imposed on it, except where the wake leaves. Beyond 1.3 radii a viscosity that grows with
the distance is added, which keeps the plume or wake steady. The heat is the energy equation's
reaction at the metal's nodes.

The Reynolds number is raised in steps on a mesh with half the cells each way, whose answer starts
Newton's method on the full mesh. GMRES finds each Newton step, with an earlier LU factorisation as
its preconditioner. Equal fins take 5 to 7 s of one core of a 2.6 GHz Xeon, and two heights 16 s.

Checks
------
All are at 50 K, in W/m, and with discs on a 20 mm tube unless they are of a bare tube. The discs
are 0.5 mm thick in still air, and 0.3 mm in a wind, which here has no buoyancy.

The mesh's error, and a second program with its own mesh, pressure element and stabilisation, whose
outer boundary is also at five radii:

    heights   gap   wind     fineness 0.5      1     1.4   second program   difference at 1
    40        4.5   still           529.0  534.9   535.1            536.0            -0.2 %
    40        9.5   still           492.0  509.3                    510.7            -0.3 %
    40, 20    2.5   still           417.0  419.8                    420.0            -0.1 %
    40, 20    4.5   still           492.2  496.1                    496.8            -0.1 %
    40, 3     4.5   still           504.7  506.4                    506.8            -0.1 %
    25        1     0.5 m/s         149.8  140.7   138.8            139.6            +0.8 %
    25        2     0.5 m/s         354.7  353.5                    344.2            +2.7 %
    25        4     0.5 m/s         711.4  717.9                    715.3            +0.4 %
    25        1.5   2 m/s            2188   2221    2216
    25        3     0.5 m/s         598.0  604.9   603.1

A bare tube's Nusselt number, against Churchill and Chu's formula in still air, and Churchill and
Bernstein's in a wind:

                  formula    far = 5   far = 20
    Ra = 1,820       2.97       3.37       3.40
    Ra = 28,500      5.64       5.99       6.05
    Ra = 445,000    11.60      11.12      11.24
    Re = 34          3.15       3.48       3.15
    Re = 114         5.51       5.94       5.38
    Re = 572        12.07      12.82      11.47

At Ra = 1,820 the formulas themselves differ: Morgan's gives 3.49. Square plates have no check
against another source. Their two flows in `flows.csv` gain 2 % from a fineness of 0.5 to 1.

The outer boundary
------------------
In still air it hardly matters: 40 mm discs with gaps of 4.5 mm gain 1.6 % with `far` = 20, and
0.7 % with three times the damping.

In a wind it is the largest error. At five radii the boundary confines the air as a wind tunnel's
walls do, and drives more of it between the fins. For 25 mm discs at 0.5 m/s:

    gap    far = 5     10     20     40
    1          141           114
    2          354    278    245    233
    4          718           605

Three times the damping adds only 1.7 % to the 354. The stored flows without buoyancy lose 5 to 30 %
with `far` = 20, and close fins lose most. The wider domain need not be nearer to real air, though.
A real wake sheds vortices at these Reynolds numbers, and sucks harder than the steady, symmetric
one that is solved here. So take the difference between the two files as a doubt about the answers
in a wind, which no finer mesh removes.
"""
