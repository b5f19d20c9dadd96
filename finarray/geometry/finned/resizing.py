"""The arrays by which a search's `Design` changes the tube itself, or frees the fins' profile.

A design holds one of these only while a search varies it. `FinnedPart.resized` turns such a design
into a plain one on a part of its own. All but `taper` have one value, in metres:

    tube_radius       the outside of the tube's own wall, under any sleeve
    wall_thickness    from there to the bore; or that of a flat wall
    tube_length       see `StackedFins`, whose fins keep their number, and `ZonedFins`. Of a flat
                      base, it is the size across the fins
    drawn_length      the size of an extruded base along its fins
    spaced_for        the length of tube for which `position` is given, if the fins move with it
    least_thickness   of a free profile
    taper             for each step from root to tip, the share that is left, after that step, of
                      the thickness above `least_thickness`

With every share between 0 and 1, a free profile never thickens outward and is never too thin. So a
search needs only bounds to keep it so.
"""

from dataclasses import replace

import numpy as np

from finarray.common import Array
from finarray.geometry.design import Design
from finarray.geometry.finned.base import Base

OF_THE_WALL = ("tube_radius", "wall_thickness")
OF_THE_BASE = (*OF_THE_WALL, "tube_length", "drawn_length")
OF_THE_PROFILE = ("taper", "least_thickness")
THICKEST_WALL = 0.95  # of the tube's radius, in a search


def with_wall_of(base: Base, design: Design) -> Base:
    """Return the tube or wall with any radius and wall thickness that the design holds.

    A tube that changes its radius keeps its wall's thickness, and a solid rod stays solid.
    """
    radius = float(design.tube_radius[0]) if "tube_radius" in design else base.wall_outer
    wall = float(design.wall_thickness[0]) if "wall_thickness" in design else base.wall_thickness
    if base.width:
        return replace(base, outer=wall + base.sleeve)
    inner = radius - wall if base.inner else base.inner
    return replace(base, inner=inner, outer=radius + base.sleeve)


def wall_share(base: Base, design: Design) -> float:
    """Return the wall's thickness over the tube's radius. It is 0 for a rod or a flat wall."""
    if not base.inner or base.width:
        return 0.0
    resized = with_wall_of(base, design)
    return resized.wall_thickness / resized.wall_outer


def free_profile(design: Design) -> tuple[float, ...]:
    """Return a free profile's thickness over that at the root, at equal steps from root to tip."""
    spare = max(1 - design.least_thickness[0] / design.thickness.mean(), 0)
    return 1.0, *(1 - spare * (1 - np.cumprod(design.taper))).tolist()


def with_free_profile(design: Design, ratios: Array, least: float) -> Design:
    """Return the design with the free profile that is nearest to these ratios of thickness.

    Args:
        design: Its fins' thickness is that at the root.
        ratios: The thickness over the root's, at equal steps from root to tip.
        least: The least thickness [m].
    """
    root = design.thickness.mean()
    # A share of 0 would leave the later ones without effect, and a search could not find them.
    above = np.minimum.accumulate(np.maximum(ratios * root - least, 1e-3 * root))
    return design.changed(taper=above[1:] / above[:-1], least_thickness=np.array([least]))
