"""config.yaml's heat rate as a tuned NGSolve script would find it, with a new mesh each time.

Order 3 on the coarsest triangles that Netgen makes, with one layer of geometric refinement at the
root corners and sparse Cholesky, was the fastest setting found that stays within 1e-4.
"""

import ngsolve as ng
import numpy as np
from netgen.geom2d import SplineGeometry

from finarray.common import Array

INNER, OUTER, SPAN, THICKNESS, K, H = 0.04, 0.05, 0.25, 0.02, 186.0, 186.0

ng.SetNumThreads(1)


def heat_rate(lengths: Array) -> float:
    corners = [(INNER, 0.0, 0), (OUTER, 0.0, 0)]
    for fin, length in enumerate(lengths):
        z = (fin + 0.5) * SPAN / len(lengths) - THICKNESS / 2
        top, tip = z + THICKNESS, OUTER + length
        corners += [(OUTER, z, 1), (tip, z, 0), (tip, top, 0), (OUTER, top, 1)]
    corners += [(OUTER, SPAN, 0), (INNER, SPAN, 0)]
    geometry = SplineGeometry()
    points = [geometry.AppendPoint(r, z, hpref=refine) for r, z, refine in corners]
    names = ["end", *["out"] * (len(points) - 3), "end", "in"]
    for start, end, name in zip(points, points[1:] + points[:1], names):
        geometry.Append(["line", start, end], bc=name)
    mesh = ng.Mesh(geometry.GenerateMesh(grading=0.9, optsteps2d=1))
    mesh.RefineHP(1, 0.125)
    space = ng.H1(mesh, order=3, dirichlet="in")
    u, v = space.TnT()
    form = K * ng.x * ng.grad(u) * ng.grad(v) * ng.dx + H * ng.x * u * v * ng.ds("out")
    matrix = ng.BilinearForm(form, symmetric=True).Assemble().mat
    theta = ng.GridFunction(space)
    theta.Set(100 + 100 * ng.sin(np.pi * ng.y / (2 * SPAN)), definedon=mesh.Boundaries("in"))
    inverse = matrix.Inverse(space.FreeDofs(), inverse="sparsecholesky")
    theta.vec.data -= inverse * (matrix * theta.vec)
    return float(ng.Integrate(2 * np.pi * H * ng.x * theta * ng.ds("out"), mesh))
