"""Radiative exchange areas between plates, their rims and the tube, with shadowing.

Every surface is either square to the axis or parallel to it. So in a plane that runs along the axis
through a point, the body is a stack of rectangles. There the edge of each shadow is exact, and the
view factor between two directions has a closed form. Gauss's rule then goes round the point.

Radiosity is a polynomial on each surface, held at Gauss points of the meshed quarter.
"""

from collections.abc import Iterator
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from finarray.common import Array, Complex, Indices
from finarray.geometry.design import Design
from finarray.geometry.finned.exchange import Exchange, ExchangeWeights
from finarray.geometry.stacked.outlines.ellipse import Ellipse
from finarray.geometry.stacked.outlines.outline import Plate
from finarray.geometry.stacked.radiation.polynomials import gauss, lagrange_at

LOWER, SIDE, UPPER = -1, 0, 1  # which way a surface faces along the axis
_FLATTEST = 1e7  # the run over the rise of a ray that is all but square to the axis
_STEP = 1e-5  # of the central differences that give a surface's tangents


class PlateSurface(NamedTuple):
    """A plate's face or rim, or the tube in a gap, with the counts of its Gauss points."""

    segment: int  # counting gap, fin, gap, ..., gap from 0
    facing: int  # LOWER or UPPER for a face, and SIDE for a rim or the tube
    along: int  # points from root to rim of a face, or along the axis on a side
    round_: int  # points round each of the outline's `sides`


class _Points(NamedTuple):
    """The Gauss points of one surface."""

    place: Complex  # x + iy across the axis [m]
    height: Array  # along the axis [m]
    normal: Complex  # the outward unit normal, where the surface is a side
    area: Array  # for which each stands, in all four quarters [m²]


class _View(NamedTuple):
    """What the points of one surface see."""

    area: Array  # of each point [m²]
    seen: dict[int, Array]  # by surface: area times the view factor to each of its points [m²]
    segments: list[int]  # its own, and those that its rays enter. No other's shape matters to it.


class _Fans(NamedTuple):
    """Rays from a point that share a heading, and run between two slopes.

    A slope is the distance across the axis for each metre along it.
    """

    point: Indices
    heading: Complex
    weight: Array  # the view factor is this times the change in `_share`
    low: Array
    high: Array

    def between(self, low: Array | float, high: Array | float) -> "_Fans":
        """Return the parts of the fans that lie between two slopes, without the empty ones."""
        cut = self._replace(low=np.maximum(self.low, low), high=np.minimum(self.high, high))
        kept = cut.high > cut.low
        return _Fans._make(part[kept] for part in cut)


class PlateStack:
    """What each point on one design's plates and tube sees of the others.

    Args:
        plate: The plates' outline.
        design: Their sizes.
        edges: The heights [m] that bound the segments: gap, fin, gap, ..., gap.
        surfaces: Those that radiate. Their points are numbered in this order.
        level: The mesh's level of refinement. A higher one casts more rays.
        endless: Whether the stack repeats along the axis.
    """

    def __init__(
        self,
        plate: Plate,
        design: Design,
        edges: Array,
        surfaces: list[PlateSurface],
        level: int,
        endless: bool,
    ) -> None:
        self._plate, self._design, self._edges = plate, design, edges
        self._surfaces, self._level, self._endless = surfaces, level, endless
        self._numbers = {(s.segment, s.facing): n for n, s in enumerate(surfaces)}

    @cached_property
    def _views(self) -> list[_View]:
        return [self._view_from(surface) for surface in self._surfaces]

    def exchange(self) -> Exchange:
        """Return the exchange areas of all the points."""
        blocks: list[list[sparse.csr_array | None]] = []
        for source, view in enumerate(self._views):
            seen = {source: np.zeros((len(view.area),) * 2)} | view.seen
            targets = range(len(self._surfaces))
            blocks.append([sparse.csr_array(seen[n]) if n in seen else None for n in targets])
        area = np.concatenate([view.area for view in self._views])
        return Exchange.from_rows(area, sparse.block_array(blocks, format="csr"))

    def change_in(self, weights: ExchangeWeights, design: Design, edges: Array) -> float:
        """Return how much a weighted sum of the exchange areas changes as the plates move a little.

        Only those surfaces cast their rays again whose rays enter a segment that has moved.
        """
        moved = PlateStack(self._plate, design, edges, self._surfaces, self._level, self._endless)
        differs = [moved._shape(n) != self._shape(n) for n in range(len(edges) - 1)]
        ends = np.cumsum([len(view.area) for view in self._views])
        points = np.split(np.arange(ends[-1]), ends[:-1])
        change = 0.0
        for surface, before, own in zip(self._surfaces, self._views, points):
            if any(differs[segment] for segment in before.segments):
                after = moved._view_from(surface)
                change += np.vdot(weights.of_area[own], after.area - before.area)
                for target in sorted(after.seen | before.seen):
                    more = after.seen.get(target, 0.0) - before.seen.get(target, 0.0)
                    change += np.vdot(weights.of_seen(own[:, None], points[target]), more)
        return float(change)

    # The surfaces.

    def _sizes(self, segment: int) -> list[tuple[Array, Array]]:
        """Return (length, minor) [m] of the plates on either side of a gap, or of a plate twice."""
        fins = np.clip([(segment - 1) // 2, segment // 2], 0, self._design.count - 1)
        return [(self._design.length[fin], self._design.minor[fin]) for fin in fins]

    def _shape(self, segment: int) -> list[object]:
        """Return all the numbers that fix a segment's surfaces."""
        return [*self._edges[segment : segment + 2], *self._sizes(segment)]

    def _place(self, surface: PlateSurface, along: Array, turn: Array) -> Complex:
        """Return x + iy [m] at these fractions of the way along a surface and round the quarter.

        It follows the mesh, in which the tube twists from one plate's radial lines to the next's.
        """
        below, above = (
            self._plate.ray(np.full(len(turn), length), np.full(len(turn), minor), turn)
            for length, minor in self._sizes(surface.segment)
        )
        root = self._plate.root * np.exp(1j * (below.angle + along * (above.angle - below.angle)))
        reach = along if surface.facing else surface.segment % 2
        return np.asarray(root + reach * (above.x + 1j * above.y - root), complex)

    def _points(self, surface: PlateSurface) -> _Points:
        (along, of_along), sides = gauss(surface.along), self._plate.sides
        turn, of_turn = gauss(surface.round_)
        turn, of_turn = (np.arange(sides)[:, None] + turn).ravel() / sides, np.tile(of_turn, sides)
        along, turn = (grid.ravel() for grid in np.meshgrid(along, turn, indexing="ij"))

        def tangent(d_along: float, d_turn: float) -> Complex:
            ahead = self._place(surface, along + d_along, turn + d_turn)
            return (ahead - self._place(surface, along - d_along, turn - d_turn)) / (2 * _STEP)

        low, high = self._edges[surface.segment : surface.segment + 2]
        round_ = tangent(0, _STEP)
        if surface.facing:
            height = np.full(len(turn), high if surface.facing == UPPER else low)
            stretch = abs((tangent(_STEP, 0) * round_.conj()).imag)
        else:
            height, stretch = low + along * (high - low), abs(round_) * (high - low)
        area = 4 * stretch * np.outer(of_along, of_turn).ravel() / sides
        return _Points(self._place(surface, along, turn), height, -1j * round_ / abs(round_), area)

    def _basis(self, surface: PlateSurface, place: Complex, height: Array) -> tuple[Array, Array]:
        """Return the values, at places on a surface, of its polynomials along it and round it."""
        below, above = self._sizes(surface.segment)
        along, turn = self._plate.locate(*above, place)
        if not surface.facing:
            low, high = self._edges[surface.segment : surface.segment + 2]
            along = (height - low) / (high - low)
            if below != above:
                turn += (1 - along) * (self._plate.locate(*below, place)[1] - turn)
        return lagrange_at(gauss(surface.along)[0], along), round_basis(surface, self._plate, turn)

    # The rays.

    def _fans(self, surface: PlateSurface, at: _Points) -> _Fans:
        """Return the fans that together cover each point's view toward one end of the tube."""
        if surface.facing:  # the edges of the tube's shadow part the arc behind it from the rest
            half = np.arcsin(self._plate.root / abs(at.place))[:, None]
            behind, rest = (
                _centred_gauss(6 + 2 * self._level),
                _centred_gauss(28 + 12 * self._level),
            )
            angle = np.hstack([half * behind[0], np.pi + (np.pi - half) * rest[0]])
            weight = np.hstack([half * behind[1], (np.pi - half) * rest[1]]) / (2 * np.pi)
            towards = -at.place / abs(at.place)
        else:
            angle, weight = (
                np.tile(each, (len(at.place), 1)) for each in _centred_gauss(12 + 4 * self._level)
            )
            angle, towards = angle * np.pi / 2, at.normal
            weight *= np.cos(angle)
            weight /= 2 * weight.sum(axis=1, keepdims=True)
        point = np.arange(len(at.place)).repeat(angle.shape[1])
        heading = (towards[:, None] * np.exp(1j * angle)).ravel()
        return _Fans(
            point, heading, weight.ravel(), np.zeros(len(point)), np.full(len(point), _FLATTEST)
        )

    def _layers(self, first: int, way: int) -> Iterator[tuple[int, float]]:
        """Yield the segments from `first` onward, upward if `way` is 1 and downward if it is -1.

        Each comes with the shift [m] along the axis of that copy of it, in an endless stack.
        """
        count, span = len(self._edges) - 1, self._edges[-1] - self._edges[0]
        for step in range(2 * count if self._endless else count):
            copy, segment = divmod(first + way * step, count)
            if copy and not self._endless:
                return
            if (segment, SIDE) in self._numbers:
                yield segment, copy * span

    def _chord(self, segment: int, start: Complex, heading: Complex) -> tuple[Array, Array]:
        """Return the distances [m] at which rays enter and leave a segment's outline."""
        if segment % 2:
            return self._plate.chord(*self._sizes(segment)[0], start, heading)
        return Ellipse(self._plate.root).chord(np.zeros(()), np.zeros(()), start, heading)

    def _view_from(self, source: PlateSurface) -> _View:
        at = self._points(source)
        view = _View(at.area, {}, [source.segment])
        for way in (source.facing,) if source.facing else (LOWER, UPPER):
            self._cast_rays(source, at, way, view)
        return view

    def _cast_rays(self, source: PlateSurface, at: _Points, way: int, view: _View) -> None:
        """Add to `view` what a surface's points see upward (`way` 1) or downward (-1)."""
        fans = self._fans(source, at)
        largest = np.array(self._design.length.max()), np.array(self._design.minor.max())
        for segment, shift in self._layers(source.segment + source.facing, way):
            if segment == source.segment and not shift:  # a side does not see itself
                continue
            near, far = self._edges[segment : segment + 2][::way] + shift

            def rise(to: float, fans: _Fans) -> Array:
                return np.maximum(way * (to - at.height[fans.point]), 1e-30)

            outermost = self._plate.chord(*largest, at.place[fans.point], fans.heading)[1]
            fans = fans.between(0, (outermost - 1e-9 * self._plate.root) / rise(near, fans))
            if not len(fans.point):
                return
            view.segments.append(segment)
            begins, ends = np.maximum(self._chord(segment, at.place[fans.point], fans.heading), 0)
            missed = np.where(ends > begins, 0, np.inf)
            grazing, front = (begins / rise(z, fans) + missed for z in (far, near))
            past = ends / rise(near, fans) + missed
            for facing, slopes in ((SIDE, (grazing, front)), (-way, (front, past))):
                target, hit = self._numbers.get((segment, facing)), fans.between(*slopes)
                if target is not None and len(hit.point):
                    factors = self._factors(source, at, hit, self._surfaces[target], way, shift)
                    view.seen[target] = view.seen.get(target, 0.0) + at.area[:, None] * factors
            parts = zip(fans.between(0, grazing), fans.between(past, _FLATTEST))
            fans = _Fans._make(map(np.concatenate, parts))

    def _factors(
        self,
        source: PlateSurface,
        at: _Points,
        hit: _Fans,
        target: PlateSurface,
        way: int,
        shift: float,
    ) -> Array:
        """Return the view factors from each point to the target's, by the fans that hit it."""
        start, height, heading = at.place[hit.point], at.height[hit.point] - shift, hit.heading
        nodes, weights = gauss(6 + 2 * self._level)
        # The rays are evenly spread on the target, but crowded where it is nearest.
        if target.facing:
            low, high = np.arcsinh([hit.low, hit.high])
            slope = np.sinh(low[:, None] + np.outer(high - low, nodes))
            density = (slope if source.facing else slope**2) / np.hypot(1, slope) ** 3
            plane = self._edges[target.segment + (target.facing == UPPER)]
            run = slope * abs(plane - height)[:, None]
        else:
            low, high = np.arcsinh([1 / hit.high, 1 / np.maximum(hit.low, 1 / _FLATTEST)])
            steep = np.sinh(low[:, None] + np.outer(high - low, nodes))
            density = (steep if source.facing else 1) / np.hypot(1, steep) ** 3
            run = np.maximum(self._chord(target.segment, start, heading)[0], 0)[:, None] + 0 * steep
            slope = 1 / steep
        share = _share(source, hit.high) - _share(source, hit.low)
        weights = weights * density / np.maximum(density @ weights, 1e-300)[:, None]
        place = start[:, None] + run * heading[:, None]
        along, round_ = self._basis(target, place, height[:, None] + way * run / slope)
        by_fan = (along * weights[..., None]).transpose(0, 2, 1) @ round_
        shape = len(at.place), len(share)
        by_point = sparse.csr_array((hit.weight * share, (hit.point, np.arange(len(share)))), shape)
        return by_point @ by_fan.reshape(len(share), -1)


def round_basis(surface: PlateSurface, plate: Plate, turn: Array) -> Array:
    """Return a surface's polynomials at fractions `turn` of the quarter, along a new last axis."""
    side = np.clip(turn * plate.sides, 0, plate.sides - 1).astype(np.intp)
    nodes, joined = _joined(surface.round_, plate.sides)
    values = lagrange_at(nodes, turn * plate.sides - side)
    return np.sum([(values * (side == n)[..., None]) @ each for n, each in enumerate(joined)], 0)


@cache
def _joined(count: int, sides: int) -> tuple[Array, Array]:
    """Return the nodes of one side of an outline, and the matrices that give the values there.

    The nodes are `count` Gauss points and the side's two ends. Each side's matrix acts on the
    values at the Gauss points of all sides.

    Two sides meet at the mean of their polynomials. A jump would make the heat jump as a search
    moves a ray across it.
    """
    points = gauss(count)[0]
    nodes = np.concatenate([[0], points, [1]])
    joined = np.kron(np.eye(sides), lagrange_at(points, nodes)).reshape(sides, count + 2, -1)
    joined[:-1, -1] = joined[1:, 0] = (joined[:-1, -1] + joined[1:, 0]) / 2
    return nodes, joined.astype(float)


def _share(source: PlateSurface, slope: Array) -> Array:
    """Return the share of a diffuse fan's radiation that runs nearer the axis than this slope."""
    if source.facing:
        return slope**2 / (1 + slope**2)
    return (np.arctan(slope) - slope / (1 + slope**2)) * 2 / np.pi


@cache
def _centred_gauss(count: int) -> tuple[Array, Array]:
    """Return the points and the weights of Gauss's rule from -1 to 1."""
    nodes, weights = gauss(count)
    return 2 * nodes - 1, 2 * weights
