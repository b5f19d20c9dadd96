"""The passage of air beside each strip of an extrusion's surface, by the local gap.

A formula for h is written for equal fins. Each strip is given the passage between equal fins that
it resembles; `geometry.finned.row` has the rule. Round a tube, a passage also widens with the
height above the roots.
"""

from typing import NamedTuple

import numpy as np

from finarray.analytic.ramp import ramp, smooth_step
from finarray.common import Array
from finarray.geometry.extruded.strips import FACE_ENDS, Kind, Strips
from finarray.geometry.finned.row import FinRow

_NEIGHBOURS = 24  # the fins that are repeated past each end of the seam of a tube
_MIDDLES = (FACE_ENDS[1:] + FACE_ENDS[:-1]) / 2


class Passages(NamedTuple):
    """U-shaped passages of some `gap` and `height` [m], with an entry for each strip.

    Attributes:
        depth: How far [m] the strip lies below the passage's mouth.
        exposed: How far the strip faces no passage, from 0 to 1. In the open, an outer face and the
            tip of a tall fin face the room. In a duct, that tip touches the duct's wall.
    """

    gap: Array
    height: Array
    depth: Array
    exposed: Array

    # The areas [m²] for each metre along the fins, as `physics.outside.open_channel` names them.

    @property
    def face_area(self) -> Array:
        return 2 * self.height

    @property
    def tube_area(self) -> Array:
        return self.gap


def passages_of(strips: Strips, in_a_duct: bool) -> Passages:
    """Return each strip's passage. A duct's walls bound those at the edges of a flat base."""
    part, design, plan = strips.part, strips.design, strips.plan
    gap, height = np.full((2, len(plan.kind)), part.breadth)
    exposed = np.ones(len(plan.kind))
    if not design.count:
        return Passages(gap, height, height, exposed)
    row, own = _row_of(strips)
    face_gaps, face_past = _of_faces(strips, row, own, in_a_duct)
    envelope = row.envelope[0, own]

    faces = plan.on_a_face
    index = plan.kind[faces], plan.owner[faces], np.searchsorted(FACE_ENDS, plan.middle[faces]) - 1
    gap[faces], exposed[faces], height[faces] = (
        face_gaps[index],
        face_past[index],
        envelope[index[1]],
    )

    tips = plan.kind == Kind.TIP
    gap[tips], height[tips] = face_gaps[:, :, -1].sum(axis=0) + design.thickness, envelope
    exposed[tips] = 1 - row.sheltered[own] * (1 - face_past[:, :, -1].max(axis=0))
    if in_a_duct:
        exposed[tips] = 1 - smooth_step((part.duct_height(design) - design.length) / gap[tips])

    floors = plan.kind == Kind.FLOOR
    gaps = own.start + plan.owner[floors]
    gap[floors], height[floors] = row.between_walls[[0, -1]][:, gaps]
    exposed[floors] = 0.0 if in_a_duct else row.open_to_the_ends.max(axis=0)[gaps]
    up = np.where(faces, plan.middle, tips) * design.length[plan.fin]
    depth = ramp(1 - up / height, 0.05) * height
    return Passages(np.maximum(gap, 1e-6 * part.breadth), height, depth, exposed)


def _row_of(strips: Strips) -> tuple[FinRow, slice]:
    """Return the fins as a row, and which of them are the design's own.

    Round a tube the row goes on past the seam, both ways.
    """
    part, design = strips.part, strips.design
    more = min(design.count, _NEIGHBOURS) * part.is_round
    turn, fin = np.divmod(np.arange(-more, design.count + more), design.count)
    middle = design.position[fin] + (turn + part.is_round) * part.breadth
    thickness, span = part.mean_thicknesses(design)[fin], part.breadth * (3 if part.is_round else 1)
    return FinRow(design.length[None, fin], thickness, middle, span), slice(
        more, more + design.count
    )


def _of_faces(strips: Strips, row: FinRow, own: slice, in_a_duct: bool) -> tuple[Array, Array]:
    """Return the faces' gaps [m], and how far they face the room: by side, fin and height."""
    part, design = strips.part, strips.design
    upward, _, place, gap, thickness, past = (
        np.asarray(each, dtype=float).reshape(2, -1, len(_MIDDLES))[:, own]
        for each in row.from_faces(_MIDDLES)
    )
    length = design.length[:, None]
    if in_a_duct and not part.is_round:  # a wall at some distance is a mirror at twice that
        gap, past = gap + past * 2 * np.abs(upward * part.breadth - place), 0 * past
    else:
        seen = np.maximum(1 - past, 1e-9)
        gap, thickness = np.where(past < 1, gap / seen, part.breadth), thickness / seen
    if part.is_round:
        return (gap + thickness) * part.spread(_MIDDLES * length) - thickness, past
    local = design.thickness[:, None] * part.taper(_MIDDLES, length, design.tip_ratio[:, None])
    return gap + part.mean_thicknesses(design)[:, None] - local, past
