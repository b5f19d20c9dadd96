"""How much of its radiation each strip of an extrusion sends to each other strip.

In the section, a point sees the outline on either side of it up to a horizon, which rises as the
outline is followed away from the point. The share of its view between two directions is half the
difference of their cosines to the surface (Hottel's rule for long bodies).

A real part is not endless. Of the radiation between two narrow strips of length L at a distance d,
the share (2/π) arctan(L/d) arrives, and the rest leaves through the open ends. That is exact for
the whole strips, and is taken to hold evenly along them.
"""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from finarray.analytic.line import gauss_rule
from finarray.common import Array, Complex, Indices, Mask
from finarray.geometry.extruded.strips import Kind, Strips
from finarray.geometry.finned.exchange import Exchange

_FURTHEST = 12  # fins on each side, beyond which a strip is taken to see the room
_POINTS = 2  # across each strip, from which its view is taken


def exchange_of(strips: Strips) -> Exchange:
    """Return the strips' exchange areas. One of no width is given a negligible area."""
    count, areas = len(strips.widths), strips.areas + 1e-15 * strips.areas.max()
    if not strips.design.count:
        return Exchange(areas, sparse.csr_array((count, count)), areas)
    parts = [
        _seen(strips, way, viewers, window)
        for way in (1, -1)
        for viewers, window in _by_reach(strips, way)
    ]
    rows, columns, shares = map(np.concatenate, zip(*parts))
    seen = sparse.csr_array((areas[rows] * shares, (rows, columns)), (count, count))
    return Exchange.from_rows(areas, seen)


def _by_reach(strips: Strips, way: int) -> Iterator[tuple[Indices, int]]:
    """Yield groups of strips, each with the number of strips ahead that its view can reach.

    Most see no further than the next fin. The tips alone show which do, so this is cheap.
    """
    count, viewer = len(strips.widths), np.flatnonzero(strips.widths)
    tips = np.flatnonzero(strips.plan.kind == Kind.TIP)
    following = np.searchsorted(tips, viewer, "right" if way > 0 else "left") - (way < 0)
    turn, tip = np.divmod(
        following[:, None] + way * np.arange(min(_FURTHEST, len(tips))), len(tips)
    )
    steps = way * (tips[tip] + turn * count - viewer[:, None])
    steps = np.minimum(np.stack([steps - 1, steps], axis=2).reshape(len(viewer), -1), count - 1)
    reach = steps[:, 1]
    for at in (0.0, 1.0):
        rising = np.diff(_horizons(strips, way, viewer, steps, at)[0], axis=1) < 0
        reach = np.maximum(reach, (rising * steps[:, 1:]).max(axis=1))
    group = np.ceil(np.log2(np.maximum(reach * len(tips) / count, 1)))
    for each in np.unique(group):
        yield viewer[group == each], int(min(reach[group == each].max() + 1, count - 1))


def _corners_ahead(strips: Strips, way: int, viewer: Indices, steps: Indices) -> Indices:
    """Return the numbers of the corners so many strips ahead. No step gives the viewer's own."""
    ahead, count = viewer[:, None] + (way > 0) + way * steps, len(strips.widths)
    return ahead % count if strips.part.is_round else ahead.clip(0, count)


def _horizons(
    strips: Strips, way: int, viewer: Indices, steps: Indices, at: float
) -> tuple[Array, Complex]:
    """Return the cosine of the horizon so far at each of some corners ahead, and the rays to them.

    The view is from the share `at` of the way across each viewer.
    """
    corners = strips.corners
    chord, ahead = np.diff(corners)[viewer], corners[_corners_ahead(strips, way, viewer, steps)]
    # The rays are turned so that the viewer runs along x and faces +y.
    rays = (ahead - (corners[viewer] + at * chord)[:, None]) * (abs(chord) / chord)[:, None]
    distance = np.abs(rays) + 1e-300
    in_front = rays.imag > 1e-12 * distance
    if strips.part.is_round:
        in_front &= _within_half_a_turn(np.column_stack([corners[viewer], ahead]), way)
    cosines = np.where(in_front, way * rays.real / distance, 1.0)
    return np.minimum.accumulate(cosines, axis=1), rays


def _seen(strips: Strips, way: int, viewer: Indices, window: int) -> tuple[Indices, Indices, Array]:
    """Return the viewers, the strips that they see, and the view factors between them.

    The outline is followed forward (1) or backward (-1), over `window` strips. A pair is listed
    once for each point of the viewer.
    """
    steps, found = np.arange(window + 1), []
    ahead = _corners_ahead(strips, way, viewer, steps) % len(strips.widths)
    for at, weight in zip(*gauss_rule(_POINTS)):
        horizon, rays = _horizons(strips, way, viewer, steps, at)
        row, step = np.nonzero(horizon[:, :-1] - horizon[:, 1:] > 1e-14)
        between = np.abs(rays[row, step] + rays[row, step + 1]) / 2
        arriving = 2 / np.pi * np.arctan2(strips.part.drawn_length, between)
        shares = weight / 2 * (horizon[row, step] - horizon[row, step + 1]) * arriving
        found.append((viewer[row], ahead[row, step + (way < 0)], shares))
    rows, columns, shares = map(np.concatenate, zip(*found))
    return rows, columns, shares


def _within_half_a_turn(corners: Complex, way: int) -> Mask:
    """Return whether each later corner of a row is less than half a turn on from the first."""
    turned = np.cumsum(np.angle(corners[:, 1:] / corners[:, :-1]), axis=1)
    return np.asarray(np.maximum.accumulate(-way * turned, axis=1) < 0.95 * np.pi)
