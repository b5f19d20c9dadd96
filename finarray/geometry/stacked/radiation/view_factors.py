"""Radiative exchange areas between the facets of a section, with shadowing.

The section is swept round the axis for round fins, and extruded for straight ones. Radiosity is a
parabola on each facet, held at three Gauss points. From each point the visible part of every facet
is found in the section's plane: all normals point away from the axis, so a ring that is hidden
there is hidden at every azimuth. docs/theory/radiation.md gives the formulas.
"""

import numpy as np
from scipy import sparse

from finarray.common import Array, Indices
from finarray.geometry.finned.exchange import Exchange, ExchangeWeights
from finarray.geometry.stacked.radiation.polynomials import gauss
from finarray.geometry.stacked.radiation.rings import NO_CONE, Cones, ring_over_strip
from finarray.geometry.stacked.radiation.visibility import Sightings, facets_in_sight, headings

NODES, _NODE_WEIGHTS = gauss(3)  # the points on each facet, as fractions of its length
_RAYS, _RAY_WEIGHTS = (each[:, None] for each in gauss(4))  # across a facet's visible part
_FROM_MOMENTS = np.linalg.inv(np.vander(NODES)).T  # from those of s², s and 1 to the nodes' shares
_BATCH = 4096  # sightings at a time, so that the arrays stay in the processor's cache


class SectionViews:
    """What each point on a section's contour sees of the others.

    Args:
        corners: The contour, as rows (r, z) [m] with z never falling.
        width: How far the section is extruded [m], or None if it is swept round the axis.
        endless: Whether the contour repeats along the axis. What a point sees of the copy on
            either side then counts as seen of the contour itself.

    Attributes:
        exchange: The exchange areas of the points, which are numbered along the contour.
    """

    def __init__(self, corners: Array, width: float | None, endless: bool = False) -> None:
        self._width, self._endless = width, endless
        self._contour = contour = self._there_and_back(corners)
        self._cones = Cones.of(contour, headings(contour))
        self._area = area = self._areas(corners)

        # The points of the long contour are numbered along it too. Each is a copy of a real point.
        facets, half = len(corners) - 1, len(contour) // 2
        there = np.arange(len(NODES) * (half - 1)) % len(area)
        self._real = np.concatenate([there, np.zeros(len(NODES), np.intp), there[::-1]])
        viewers = np.arange(len(area)) + endless * len(area)
        own, fraction = viewers // len(NODES), np.tile(NODES, facets)
        parts = []
        for first in (0, half):
            point, facet, horizon = facets_in_sight(contour[first : first + half], own, fraction)
            parts.append((viewers[point] + len(NODES) * first, facet + first, horizon + first))
        self._sightings = Sightings(*map(np.concatenate, zip(*parts)))

        row, column = self._entries(self._sightings)
        factors, self._blockers = self._view_factors(contour, self._sightings)
        self._seen = area[row] * factors
        places = np.tile(row, len(NODES)), column.ravel()
        seen = sparse.csr_array((self._seen.ravel(), places), (len(area),) * 2)
        self.exchange = Exchange.from_rows(area, seen)

    def change_in(self, weights: ExchangeWeights, corners: Array) -> float:
        """Return how much a weighted sum of the exchange areas changes in a small move.

        Each point is taken to see the same facets as before, past the same edges, which is right to
        first order. So a view is found again only if one of its ends or of those edges has moved.
        """
        contour, area = self._there_and_back(corners), self._areas(corners)
        moved = (contour[:, 0] != self._contour[:, 0]) | (contour[:, 1] != self._contour[:, 1])
        rim_moved, facet_moved = moved[self._cones.first_corner], moved[:-1] | moved[1:]
        cone_moved = np.append(rim_moved[:-1] | rim_moved[1:], False)  # the last is for NO_CONE
        point, facet, horizon = self._sightings
        ends_moved = facet_moved.repeat(len(NODES))[point] | facet_moved[facet]
        edges_moved = moved[horizon] | cone_moved[self._blockers].any(axis=0)
        affected = np.flatnonzero(ends_moved | edges_moved)
        sightings = self._sightings.chosen(affected)
        factors, _ = self._view_factors(contour, sightings, self._blockers.take(affected, axis=1))
        row, column = self._entries(sightings)
        change = area[row] * factors - self._seen.take(affected, axis=1)
        by_views = np.vdot(weights.of_seen(row, column), change)
        return float(weights.of_area @ (area - self._area) + by_views)

    def _there_and_back(self, corners: Array) -> Array:
        """Return the contour, followed by its mirror image in reverse order.

        To look forward along the image is to look backward along the contour, so one search serves
        both ways. An endless contour first gets a copy on either side.
        """
        if self._endless:
            shift = corners[-1] - corners[0]
            corners = np.vstack([corners[:-1] - shift, corners[:-1], corners + shift])
        return np.vstack([corners, corners[::-1] * [1, -1]])

    def _areas(self, corners: Array) -> Array:
        """Return the area [m²] for which each point stands."""
        step = np.diff(corners, axis=0)
        r = (corners[:-1, :1] + NODES * step[:, :1]).ravel()
        return np.outer(np.hypot(*step.T), _NODE_WEIGHTS).ravel() * (self._width or 2 * np.pi * r)

    def _entries(self, sightings: Sightings) -> tuple[Indices, Indices]:
        """Return the real point that looks in each sighting, and in three rows those it sees."""
        seen = len(NODES) * sightings.facet + np.arange(len(NODES))[:, None]
        return self._real[sightings.point], self._real[seen]

    def _view_factors(
        self, contour: Array, sightings: Sightings, blockers: Indices | None = None
    ) -> tuple[Array, Indices]:
        """Return the view factors, and the blockers. Each has a column for each sighting.

        The view factors have a row for each of a facet's points. The blockers have a row for each
        ray: the cone that cuts its view round the axis shortest. Unless given, they are found.
        """
        heading, count = headings(contour), len(sightings.point)
        corners, tangents = contour.T.copy(), np.array([np.cos(heading), np.sin(heading)])
        factors, found = np.empty((len(NODES), count)), np.empty((len(_RAYS), count), np.intp)
        for first in range(0, count, _BATCH):
            batch = slice(first, first + _BATCH)
            known = None if blockers is None else blockers[:, batch]
            factors[:, batch], found[:, batch] = self._cast_rays(
                corners, tangents, sightings.chosen(batch), known
            )
        return factors, found

    def _cast_rays(
        self, corners: Array, tangents: Array, sightings: Sightings, blockers: Indices | None
    ) -> tuple[Array, Indices]:
        """Return `_view_factors` for one batch. Every vector here has a row for r and one for z."""
        (own, node), facet = np.divmod(sightings.point, len(NODES)), sightings.facet
        start = corners.take(own, axis=1)
        start += NODES[node] * (corners.take(own + 1, axis=1) - start)
        near_end, far_end, horizon = (
            corners.take(corner, axis=1) - start for corner in (facet, facet + 1, sightings.horizon)
        )
        tangent, along = tangents.take(own, axis=1), far_end - near_end

        # In a flat section the view factor is half the change in u, the sine of the angle from the
        # normal. Spacing the rays in u takes care of the near-singular kernel in a narrow gap.
        first = _cosine(tangent, far_end)
        span = np.where(sightings.horizon == own + 1, 1.0, _cosine(tangent, horizon)) - first
        u = first + span * _RAYS
        normal = np.sqrt(np.maximum(1 - u**2, 0))
        ray_r, ray_z = u * tangent[0] + normal * tangent[1], u * tangent[1] - normal * tangent[0]
        across = ray_r * along[1] - ray_z * along[0]
        across[across == 0] = np.inf
        s = ((near_end[0] * ray_z - near_end[1] * ray_r) / across).clip(0, 1)  # along the facet
        factor = span * (_RAY_WEIGHTS / 2)
        if self._width is None:
            d_r, d_z = near_end[0] + s * along[0], near_end[1] + s * along[1]
            if blockers is None:
                arc, blockers = self._cones.least_arc(corners, own, facet, start, d_r, d_z)
            else:
                arc = self._cones.arc_past(corners, blockers, start, d_r, d_z)
            factor *= ring_over_strip(start[0], d_r, d_z, tangent, tangents.take(facet, 1), arc)
        else:
            blockers = np.full(factor.shape, NO_CONE)
        moments = [each.sum(axis=0) for each in (factor * s * s, factor * s, factor)]
        return _FROM_MOMENTS @ moments, blockers


def _cosine(tangent: Array, to: Array) -> Array:
    """Return the cosine of the angle between a unit tangent and the way `to` a later corner."""
    d_r, d_z = to[0], np.maximum(to[1], 0.0)
    return (tangent[0] * d_r + tangent[1] * d_z) / np.sqrt(d_r**2 + d_z**2 + 1e-300)
