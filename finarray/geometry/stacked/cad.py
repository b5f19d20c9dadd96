"""The body as a solid, for CAD and printing. Sizes are in millimetres and the axis is z."""

from typing import Any

import numpy as np

from finarray.common import required
from finarray.geometry.design import Design
from finarray.geometry.finned import profiles
from finarray.geometry.finned.sizes import root_edges
from finarray.geometry.meshing.cad_files import cad_files
from finarray.geometry.stacked.body import Body
from finarray.geometry.stacked.outlines.polygon import draw_polygon

_MM = 1e3


def solid_files(body: Body, design: Design) -> dict[str, bytes]:
    """Return the contents of a STEP file and of an STL file of the body, by suffix."""

    def draw(occ: Any) -> None:
        base = body.base
        low, high = root_edges(design, base.length)[[0, -1]] * _MM
        build = _plate if body.plate or body.serration else _fin
        parts = [build(occ, body, design, fin) for fin in range(design.count)]
        if base.inner is not None:
            inner, outer = base.inner * _MM, base.outer * _MM
            corners = [(inner, low), (outer, low), (outer, high), (inner, high)]
            wall = _sweep(occ, body, [[a, b] for a, b in zip(corners, corners[1:] + corners[:1])])
            if parts:
                occ.fuse([wall], parts)

    return cad_files(draw)


def _fin(occ: Any, body: Body, design: Design, fin: int) -> Any:
    """Add one round or straight fin, swept from its section, and return the solid."""
    r, half = (values * _MM for values in body.fin_face(design, fin))
    z = design.position[fin] * _MM
    below, above = list(zip(r, z - half)), list(zip(r, z + half))[::-1]
    if body.profile in profiles.CURVED:
        curves = [below, [below[-1], above[0]], above, [above[-1], below[0]]]
    else:
        curves = [[a, b] for a, b in zip(below + above, below[1:] + above + below[:1])]
    return _sweep(occ, body, [curve for curve in curves if curve[0] != curve[-1]])


def _sweep(occ: Any, body: Body, curves: list[list[tuple[float, float]]]) -> Any:
    """Revolve a closed section about the axis, or extrude it for a wall, and return the solid."""
    tags = {point: occ.addPoint(point[0], 0, point[1]) for point in sorted(set(sum(curves, [])))}
    through = [[tags[point] for point in curve] for curve in curves]
    edges = [occ.addLine(*c) if len(c) == 2 else occ.addSpline(c) for c in through]
    occ.remove([(0, tag) for curve in through for tag in curve[1:-1]])
    section = [(2, occ.addPlaneSurface([occ.addCurveLoop(edges)]))]
    if body.base.width:
        return occ.extrude(section, 0, body.base.width * _MM, 0)[1]
    made = occ.revolve(section, 0, 0, 0, 0, 0, 1, 2 * np.pi)
    occ.remove(section, recursive=True)
    return next(entity for entity in made if entity[0] == 3)


def _plate(occ: Any, body: Body, design: Design, fin: int) -> Any:
    """Add one plate or serrated fin, extruded from its outline, and return the solid."""
    root, thickness = body.base.outer * _MM, design.thickness[fin] * _MM
    z = design.position[fin] * _MM - thickness / 2
    if body.serration:
        plate = draw_polygon(occ, _MM * body.serration.rim(root / _MM, design.length[fin]), z)
    else:
        plate = required(body.plate).draw(occ, design.length[fin], design.minor[fin], z / _MM, _MM)
    # Drawn out from a face that has its hole already, the solid's underside is inside out in STL.
    whole = occ.extrude([(2, plate)], 0, 0, thickness)[1]
    hole = occ.addCylinder(0, 0, z - thickness, 0, 0, 3 * thickness, root)
    return occ.cut([whole], [(3, hole)])[0][0]
