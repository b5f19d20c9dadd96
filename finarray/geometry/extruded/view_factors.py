"""How much of its radiation each strip of an extrusion sends to each other strip.

In the section, a point sees the outline on either side of it up to a horizon, which rises as the
outline is followed away from the point. The share of its view between two directions is half the
difference of their cosines to the surface (Hottel's rule for long bodies).

A real part is not endless. Of the radiation between two narrow strips of length L at a distance d,
the share (2/π) arctan(L/d) arrives, and the rest leaves through the open ends. That is exact for
the whole strips, and is taken to hold evenly along them.
"""

import numpy as np
from scipy import sparse

from finarray.analytic.line import gauss_rule
from finarray.common import Array, Complex, Indices
from finarray.geometry.extruded.strips import Strips
from finarray.geometry.finned.exchange import Exchange

_FURTHEST = 12  # fins on each side, beyond which a strip is taken to see the room
_POINTS = 2  # across each strip, from which its view is taken


def exchange_of(strips: Strips) -> Exchange:
    """Return the strips' exchange areas. One of no width is given a negligible area."""
    design, count = strips.design, len(strips.widths)
    areas = strips.areas + 1e-15 * strips.areas.max()
    if not design.count:
        return Exchange(areas, sparse.csr_array((count, count)), areas)
    fins_seen = min(_FURTHEST, design.count) if np.ptp(design.length) else 1
    window = min((fins_seen + 1) * (count // design.count + 1), count - 1)
    rows, columns, shares = map(
        np.concatenate, zip(*(_seen(strips, way, window) for way in (1, -1)))
    )
    seen = sparse.csr_array((areas[rows] * shares, (rows, columns)), (count, count))
    return Exchange.from_rows(areas, seen)


def _seen(strips: Strips, way: int, window: int) -> tuple[Indices, Indices, Array]:
    """Return the viewers, the strips that they see, and the view factors between them.

    The outline is followed forward (1) or backward (-1), over `window` strips.
    """
    corners, count, part = strips.corners, len(strips.widths), strips.part
    viewer = np.flatnonzero(strips.widths)
    chord = np.diff(corners)[viewer]
    # The corners ahead, beginning with the viewer's own.
    ahead = viewer[:, None] + (way > 0) + way * np.arange(window + 1)
    ahead = ahead % count if part.is_round else ahead.clip(0, count)
    reachable = _within_half_a_turn(corners[ahead], way) if part.is_round else True
    shares = np.zeros((len(viewer), window))
    for at, weight in zip(*gauss_rule(_POINTS)):
        # The rays to those corners, turned so that the viewer runs along x and faces +y.
        rays = (corners[ahead] - (corners[viewer] + at * chord)[:, None]) * (abs(chord) / chord)[
            :, None
        ]
        distance = np.abs(rays) + 1e-300
        in_front = (rays.imag > 1e-12 * distance) & reachable
        horizon = np.minimum.accumulate(np.where(in_front, way * rays.real / distance, 1.0), axis=1)
        between = np.abs(rays[:, 1:] + rays[:, :-1]) / 2
        arriving = 2 / np.pi * np.arctan2(part.drawn_length, between)
        shares -= weight / 2 * np.diff(horizon, axis=1) * arriving
    row, step = np.nonzero(shares > 1e-14)
    return viewer[row], ahead[row, step + (way < 0)] % count, shares[row, step]


def _within_half_a_turn(corners: Complex, way: int) -> Array:
    """Return whether each corner of a row lies less than half a turn round the tube from the first."""
    turned = np.cumsum(np.angle(corners[:, 1:] / corners[:, :-1]), axis=1)
    return np.pad(np.maximum.accumulate(-way * turned, axis=1) < 0.95 * np.pi, ((0, 0), (1, 0)))
