"""The arrays that describe fins in a `Design`, and where the fins stand along a tube or base.

Each array has one value for each fin, in order along the axis:

    length      from root to tip [m]; of a plate, along x
    thickness   at the root [m]
    position    of the fin's middle, from the lower end of the tube [m]
    tip_ratio   the thickness at the tip over that at the root, for the profiles that use it
    minor       from root to tip of a plate along y [m]; other outlines ignore it
"""

import math
from collections.abc import Sequence

import numpy as np

from finarray.common import Array, Indices
from finarray.geometry.design import Design

FIN_SIZES = ("length", "thickness", "position", "tip_ratio", "minor")
FIN_SHAPE = tuple(name for name in FIN_SIZES if name != "position")  # what equal fins share
AXIAL = frozenset({"thickness", "position"})  # the sizes that move the roots along the tube
NO_FINS = Design(**{name: np.empty(0) for name in FIN_SIZES})


def only_fins(design: Design, fins: Sequence[int] | Indices | slice) -> Design:
    """Return the sizes of these fins alone, in this order. A fin may be named more than once."""
    chosen = fins if isinstance(fins, slice) else np.asarray(fins, dtype=np.intp)
    return Design(**{name: design[name][chosen] for name in FIN_SIZES if name in design})


def root_edges(design: Design, span: float | None) -> Array:
    """Return the heights [m] that bound gap, fin, gap, ..., fin, gap on a tube of length `span`.

    One fin alone has no span, and its two gaps then have no width.
    """
    edges = np.empty(2 * design.count + 2)
    edges[1:-1:2] = design.position - design.thickness / 2
    edges[2::2] = design.position + design.thickness / 2
    edges[0], edges[-1] = (0.0, span) if span else (edges[1], edges[-2])
    return edges


def evenly_spaced(count: int, span: float | None) -> Array:
    """Return the positions [m] of fins that each stand in the middle of an equal part of `span`."""
    return (np.arange(count) + 0.5) * (span or 0.0) / count


def count_at(pitch: float, span: float) -> int:
    """Return how many fins a tube holds. Round-off must not cost one, as it would in 0.3 / 0.1."""
    return math.floor(span / pitch * (1 + 1e-9))


def fills(count: int, pitch: float, span: float) -> bool:
    """Return whether so many pitches make up the tube's length exactly."""
    return math.isclose(count * pitch, span, rel_tol=2e-9)


def centred(count: int, pitch: float, span: float) -> Array:
    """Return the positions [m] of fins at this pitch, with equal bare lengths at both ends."""
    if fills(count, pitch, span):
        return evenly_spaced(count, span)
    return span / 2 + (np.arange(count) - (count - 1) / 2) * pitch


def zone_of(position: Array, zones: int, span: float) -> Indices:
    """Return, for each fin, which of so many equal parts of the tube holds its middle."""
    return np.floor(position / span * zones + 1e-9).astype(np.intp)
