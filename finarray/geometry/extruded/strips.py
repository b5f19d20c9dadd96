"""An extrusion's outer surface as narrow strips that run its whole length.

The air and the radiation act on these, and not on the cells of a mesh, so they are the same on
every mesh. The strips follow the section's outline: up a flat base's side, over the floor of the
first gap, up the first fin, over its tip, down again, and so on.
"""

import math
from enum import IntEnum
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from finarray.common import Array, Complex, Indices, Mask
from finarray.geometry.design import Design
from finarray.geometry.extruded.extrusion import Extrusion

_STEPS = np.linspace(0, 1, 21)
# The ends of a face's strips, from root to tip. They are narrower at the tip, which radiates most.
FACE_ENDS = 0.4 * _STEPS + 0.6 * np.sin(np.pi / 2 * _STEPS)
_FLOOR_STRIPS = 24  # over the whole base, at the least


class Kind(IntEnum):
    """What a strip lies on. Of a fin's faces, the first looks toward the fins before it."""

    FIRST_FACE = 0
    SECOND_FACE = 1
    TIP = 2
    FLOOR = 3
    SIDE = 4


class Plan(NamedTuple):
    """Where each strip lies, whatever the sizes."""

    kind: Indices
    owner: Indices  # the number of its fin or of its gap. A side has that of the gap beside it.
    start: Array  # with `end`: shares outward on a face or a side, and across on a tip or a floor
    end: Array

    @property
    def on_a_face(self) -> Mask:
        return self.kind <= Kind.SECOND_FACE

    @property
    def fin(self) -> Indices:
        """The number of each strip's fin, or -1 on the base."""
        return np.where(self.kind <= Kind.TIP, self.owner, -1)

    @property
    def gap(self) -> Indices:
        """The number of the gap that each strip bounds. A tip counts with the gap before it."""
        return self.owner + (self.kind == Kind.SECOND_FACE)

    @property
    def middle(self) -> Array:
        return (self.start + self.end) / 2


@lru_cache(maxsize=16)
def plan_of(count: int, is_round: bool) -> Plan:
    """Return the strips of a part with so many fins."""
    whole = np.arange(2.0)
    floor = np.linspace(0, 1, max(math.ceil(_FLOOR_STRIPS / (count + 1)), 2) + 1)
    runs = [(Kind.FLOOR, 0, floor)]
    for fin in range(count):
        runs += [(Kind.FIRST_FACE, fin, FACE_ENDS), (Kind.TIP, fin, whole)]
        runs += [(Kind.SECOND_FACE, fin, FACE_ENDS[::-1]), (Kind.FLOOR, fin + 1, floor)]
    if not is_round:
        runs = [(Kind.SIDE, 0, whole), *runs, (Kind.SIDE, count, whole[::-1])]
    kinds, owners, ends = zip(*runs)
    repeats = [len(each) - 1 for each in ends]
    return Plan(
        np.repeat(kinds, repeats),
        np.repeat(owners, repeats),
        np.concatenate([each[:-1] for each in ends]),
        np.concatenate([each[1:] for each in ends]),
    )


class Strips:
    """The strips of one design. Each array has an entry for each strip."""

    def __init__(self, part: Extrusion, design: Design) -> None:
        self.part, self.design, self.plan = part, design, plan_of(design.count, part.is_round)

    @cached_property
    def _floors(self) -> tuple[Array, Array]:
        """Where each floor strip's gap begins across the base, and its width [m]."""
        edges = self.part.slice_edges(self.design)
        gap = self.plan.owner[self.plan.kind == Kind.FLOOR]
        return edges[2 * gap], edges[2 * gap + 1] - edges[2 * gap]

    def _points(self, shares: Array) -> Complex:
        part, (kind, owner, _, _) = self.part, self.plan
        points = part.in_base(part.breadth * (self.plan.end < self.plan.start), shares)  # the sides
        floor, fin, tip = kind == Kind.FLOOR, kind <= Kind.TIP, kind == Kind.TIP
        points[floor] = part.in_base(self._floors[0] + shares[floor] * self._floors[1], 1.0)
        through, outward = np.where(tip, shares, kind)[fin], np.where(tip, 1.0, shares)[fin]
        points[fin] = part.on_fins(self.design, owner[fin], through, outward)
        return points

    @cached_property
    def corners(self) -> Complex:
        """The points of the section at which the strips begin, and then the end of the last."""
        return np.append(self._points(self.plan.start), self._points(self.plan.end)[-1])

    @cached_property
    def widths(self) -> Array:
        """Each strip's size [m] in the section. It is zero for the floor beside a flush fin."""
        widths, floor = np.abs(np.diff(self.corners)), self.plan.kind == Kind.FLOOR
        widths[floor] = self._floors[1] * (self.plan.end - self.plan.start)[floor]
        return np.where(widths > 1e-12 * self.part.breadth, widths, 0.0)

    @cached_property
    def areas(self) -> Array:
        """Each strip's area [m²]."""
        return self.widths * self.part.drawn_length
