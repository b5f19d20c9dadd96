"""Points of a tube or wall: whether one is in the metal, and where it goes as sizes change."""

import math
from typing import NamedTuple, Self

import numpy as np

from finarray import measures
from finarray.common import Array
from finarray.geometry.design import Design
from finarray.geometry.finned.points import Point, as_text
from finarray.geometry.finned.sizes import root_edges
from finarray.geometry.stacked.body import Body


def polar(point: Point) -> tuple[float, float, float]:
    """Return a point's radius [m], its angle mirrored into the first quadrant, and its height."""
    *across, z = point
    if len(across) == 1:
        return across[0], 0.0, z
    return math.hypot(*across), math.atan2(abs(across[1]), abs(across[0])), z


def in_the_mesh(body: Body, point: Point) -> Array:
    """Return a point in the mesh's own coordinates: (r, z) in a section, else (x, y, z) [m]."""
    r, angle, z = polar(point)
    return np.array([r * math.cos(angle), r * math.sin(angle), z] if body.plate else [r, z])


def why_not_in(body: Body, design: Design, point: Point) -> str | None:
    """Return why a point is not in the metal, or None if it is. `design` lists every fin."""
    base, (r, angle, z) = body.base, polar(point)
    if base.width and len(point) == 3:
        return "on a wall give [distance from its back, distance along it]"
    (low, high), slack = _heights(body, design, None, 0.0), _slack(body, design)
    bore = _radii(body, design, None, angle)[0]
    outside = f"{as_text(point)} is outside the metal"
    if not low - slack <= z <= high + slack:
        return (
            f"{outside}, which runs from z = {measures.size(low)} to {measures.size(high)}; a "
            "bare number is metres"
        )
    if r < bore - slack:
        return f"{outside}, which begins at {measures.size(bore)}"
    if r <= base.outer + slack:
        return None
    if not design.count:
        return f"{outside}, which ends at {measures.size(base.outer)}"
    fin = int(np.abs(design.position - z).argmin())
    length = _radii(body, design, fin, angle)[1] - base.outer
    if r > base.outer + length + slack:
        return f"{outside}: there fin {fin + 1} ends at {measures.size(base.outer + length)}"
    lower, upper = _heights(body, design, fin, min((r - base.outer) / length, 1.0))
    if not lower - slack <= z <= upper + slack:
        return f"{outside}: the nearest fin's centre is at z = {1e3 * design.position[fin]:.7g} mm"
    return None


class Anchor(NamedTuple):
    """A point's place in the metal as fractions, which stay the same when a search changes sizes.

    Attributes:
        fin: On a fin, its share of the way from the first fin to the last. None in the tube.
        outward: The share of the way from the fin's root to its tip, or from the bore outward.
        along: The share of the way through the fin's thickness there, or along the tube.
        heading: For a point (x, y, z), its direction (x, y) from the axis. Otherwise (1,).
    """

    fin: float | None
    outward: float
    along: float
    heading: tuple[float, ...]

    @classmethod
    def of(cls, body: Body, design: Design, point: Point) -> Self:
        """Return the anchor of a point in the metal. `design` lists every fin."""
        r, angle, z = polar(point)
        heading = (1.0,) if len(point) == 2 else (point[0] / r, point[1] / r) if r else (1.0, 0.0)
        fin = None
        if design.count and r > body.base.outer + _slack(body, design):
            fin = int(np.abs(design.position - z).argmin())
        outward = _share(r, *_radii(body, design, fin, angle))
        along = _share(z, *_heights(body, design, fin, outward))
        place = 0.5 if design.count == 1 else (fin or 0) / (design.count - 1)
        return cls(None if fin is None else place, outward, along, heading)

    def on(self, body: Body, design: Design) -> Point:
        """Return the point [m] that has this place in another part. `design` lists every fin."""
        fin = None if self.fin is None else round(self.fin * (design.count - 1))
        inner, outer = _radii(body, design, fin, polar((*self.heading, 0.0))[1])
        low, high = _heights(body, design, fin, self.outward)
        r = inner + self.outward * (outer - inner)
        return *(r * each for each in self.heading), low + self.along * (high - low)


def _share(value: float, low: float, high: float) -> float:
    return min(max((value - low) / (high - low), 0.0), 1.0) if high > low else 0.5


def _radii(body: Body, design: Design, fin: int | None, angle: float) -> tuple[float, float]:
    """Return the radii [m] of a fin's root and its rim at this angle, or those of the tube."""
    base = body.base
    if fin is None:
        return base.outer if base.inner is None else base.inner, base.outer
    if body.plate:
        rim = body.plate.radius(design.length[fin], design.minor[fin], np.array(angle))
        return base.outer, float(rim)
    return base.outer, base.outer + float(design.length[fin])


def _heights(body: Body, design: Design, fin: int | None, outward: float) -> tuple[float, float]:
    """Return the heights [m] of a fin's faces at this share of its length, or the tube's ends."""
    if fin is None:
        low, high = root_edges(design, body.base.length)[[0, -1]]
        return float(low), float(high)
    taper = body.taper(np.array(outward), design.length[fin], design.tip_ratio[fin])
    half = float(design.thickness[fin] * taper / 2)
    return float(design.position[fin]) - half, float(design.position[fin]) + half


def _slack(body: Body, design: Design) -> float:
    """Return how far [m] outside the metal a typed point may lie, and still count as on it."""
    low, high = _heights(body, design, None, 0.0)
    return 1e-3 * min(float(design.thickness.min(initial=body.base.outer or high)), high - low)
