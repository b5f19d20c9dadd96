"""An extrusion for CAD, in millimetres: the solid, and its section as a die maker needs it."""

import io
import math
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from finarray.geometry.design import Design
from finarray.geometry.meshing.cad_files import cad_files

if TYPE_CHECKING:
    from finarray.geometry.extruded.extrusion import Extrusion

_MM = 1e3
_APART = 1e-4  # mm. Corners that are nearer than this are one.


class Corner(NamedTuple):
    """A corner [mm] of the section, and the clockwise angle of the arc from it to the next."""

    point: complex
    arc: float = 0.0  # 0 for a straight line


def corners_of(part: "Extrusion", design: Design) -> list[Corner]:
    """Return the section's outer boundary, clockwise. Arcs are round the origin."""
    edges, outlines = part.slice_edges(design), part.outline(design)
    points = [] if part.is_round else [Corner(complex(part.in_base(0.0, 0.0)))]
    for gap, (low, high) in enumerate(edges.reshape(-1, 2)):
        if part.is_round and design.count:  # the two halves of the gap at the seam are one
            if not gap:
                points += map(Corner, outlines[0][:-1])
                continue
            high += (edges[1] - edges[0]) * (gap == design.count)
        angle = (high - low) / part.base.outer * part.is_round
        pieces = max(math.ceil(angle / 2), 1)  # no arc may reach half a turn
        starts = part.in_base(np.linspace(low, high, pieces + 1)[:-1], 1.0)
        points += [Corner(each, angle / pieces) for each in starts]
        points += map(Corner, outlines[gap][:-1] if gap < design.count else ())
    if not part.is_round:
        points += map(Corner, part.in_base(part.breadth, np.array([1.0, 0.0])))
    return _simplified([Corner(complex(_MM * each.point), float(each.arc)) for each in points])


def _simplified(corners: list[Corner]) -> list[Corner]:
    """Return the corners without repeats, and without those that lie on a straight line."""
    following = corners[1:] + corners[:1]
    corners = [one for one, then in zip(corners, following) if abs(then.point - one.point) > _APART]
    kept = []
    for before, corner, after in zip(corners[-1:] + corners, corners, corners[1:] + corners[:1]):
        turn = np.angle((after.point - corner.point) / (corner.point - before.point))
        if before.arc or corner.arc or abs(turn) > 1e-9:
            kept.append(corner)
    return kept


def solid_files(part: "Extrusion", design: Design) -> dict[str, bytes]:
    """Return the contents of a STEP file and of an STL file of the part, by suffix."""
    corners = corners_of(part, design)
    start, end = (_MM * part.in_space(0j, along) for along in (0.0, part.drawn_length))

    def draw(occ: Any) -> None:
        def add_point(point: complex) -> int:
            return int(occ.addPoint(*_MM * part.in_space(point / _MM, 0.0)))

        tags, centre = [add_point(each.point) for each in corners], add_point(0j)
        curves = [
            occ.addCircleArc(tag, centre, following) if corner.arc else occ.addLine(tag, following)
            for corner, tag, following in zip(corners, tags, tags[1:] + tags[:1])
        ]
        occ.remove([(0, centre)])
        section = occ.addPlaneSurface([occ.addCurveLoop(curves)])
        solid = occ.extrude([(2, section)], *(end - start))[1]
        if part.is_round and (bore := _bore(part)):
            occ.cut([solid], [(3, occ.addCylinder(0, 0, -1, 0, 0, end[2] + 2, bore))])

    return cad_files(draw)


def _bore(part: "Extrusion") -> float:
    """Return the radius [mm] of a tube's bore. A tube whose wall is not given is drawn solid."""
    return _MM * (part.base.inner or 0.0)


def section_dxf(part: "Extrusion", design: Design) -> bytes:
    """Return the contents of a DXF file with the section: one closed polyline, and any bore."""
    import ezdxf

    drawing = ezdxf.new("R2000", units=ezdxf.units.MM)
    space = drawing.modelspace()
    corners = [(c.point.real, c.point.imag, -math.tan(c.arc / 4)) for c in corners_of(part, design)]
    space.add_lwpolyline(corners, format="xyb", close=True)
    if part.is_round and _bore(part):
        space.add_circle((0, 0), _bore(part))
    text = io.StringIO()
    drawing.write(text)
    return bytes(drawing.encode(text.getvalue()))
