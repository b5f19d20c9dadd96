"""Where an extrusion's cells begin and end, at each level of refinement.

The temperature changes fastest in the corners at the fins' roots, and at the edges of the devices'
footprints. Cells are small there, and grow geometrically away from them. Each level makes the
smallest cells smaller, and raises the polynomials' degree in the section.
"""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from finarray.common import Array
from finarray.conditions.sources import Source
from finarray.geometry.design import Design
from finarray.geometry.finned import profiles
from finarray.geometry.meshing.scales import Scales

if TYPE_CHECKING:
    from finarray.geometry.extruded.extrusion import Extrusion

DEGREE_ALONG = 3
CONTACT_LAYER = 1e-4  # of a fin's height: the row of cells that holds any contact resistance
_GROWTH = 1.4  # of a cell's size with its distance from a feature
_AT_A_CORNER, _CORNER_STEP = 4.0, 0.35  # a cell's size over the fin's thickness; factor by level
_AT_AN_EDGE, _EDGE_STEP = 0.4, 0.5  # a cell's size over the footprint's; its factor by level
_LONGEST_STEP = 0.8  # the factor by level on the longest cells
_WIDEST_ANGLE = math.pi / 10
_NO_GAP = 1e-7  # of the base's breadth
_DISTANCES = np.append(0, np.geomspace(0.2, 2e4, 22))  # from a feature, in its cells' size


class Feature(NamedTuple):
    """A place [m] at which the cells have to be as small as `size` [m]."""

    place: float
    size: float
    is_an_edge: bool = False  # whether a cell should end just there


class Layout(NamedTuple):
    """The ends of the cells. All but `along` are shares, so they suit other designs too."""

    degree: int
    across: Array  # a slice's number, plus the share of the way through it
    outward: Array  # through the base
    up_fins: tuple[Array, ...]  # from each fin's root to its tip
    along: Array  # [m]. It is empty if nothing varies along the part.
    under_sources: tuple[float, ...] = ()  # the stretch [m] of `along` that devices cover

    @property
    def unknowns(self) -> int:
        """About how many temperatures the mesh has."""
        through = np.bincount(self.across[:-1].astype(int))[1::2]
        cells = (len(self.across) - 1) * (len(self.outward) - 1)
        cells += sum(count * (len(up) - 1) for count, up in zip(through, self.up_fins))
        return int(cells * self.degree * (self.degree + 1) * max(DEGREE_ALONG * len(self.along), 1))


def graded(low: float, high: float, features: Iterable[Feature], longest: float) -> Array:
    """Return the ends [m] of cells from `low` to `high` that are small enough at each feature."""
    span, longest = high - low, min(longest, 1e3 * (high - low))
    near = [each for each in features if each.size + _GROWTH * _beyond(each, low, high) < 2 * span]
    near += [
        each
        for each in features
        if each.is_an_edge and each not in near and low < each.place < high
    ]
    if not near:
        return np.linspace(low, high, max(math.ceil(span / longest - 0.2), 1) + 1)
    places, sizes = np.array([each[:2] for each in near]).T
    ends = [low]
    for place, size, is_an_edge in sorted(near):
        if is_an_edge and min(place - ends[-1], high - place) > 0.15 * min(size, span):
            ends.append(place)
    ends.append(high)
    offsets = np.outer(sizes, np.append(-_DISTANCES, _DISTANCES))
    x = np.unique(np.append(places[:, None] + offsets, ends).clip(low, high))
    middles = (x[1:] + x[:-1]) / 2
    size = (sizes + _GROWTH * np.abs(middles[:, None] - places)).min(axis=1, initial=longest)
    cells = np.append(0, np.cumsum(np.diff(x) / size))
    marks = [
        np.linspace(first, last, max(math.ceil(last - first - 0.2), 1) + 1)[1:]
        for first, last in pairwise(np.interp(ends, x, cells))
    ]
    return np.concatenate([[low], np.interp(np.concatenate(marks)[:-1], cells, x), [high]])


def _beyond(feature: Feature, low: float, high: float) -> float:
    return max(low - feature.place, feature.place - high, 0.0)


def _shares(low: float, high: float, features: Sequence[Feature], longest: float) -> Array:
    return (graded(low, high, features, longest) - low) / (high - low)


def lay_out(part: "Extrusion", design: Design, scales: Scales, level: int) -> Layout:
    """Return the cells that resolve `scales` on this design. Level 0 is the coarsest."""
    return _Planner(part, design, scales, level).layout()


class _Planner:
    """Chooses the cells in each direction."""

    def __init__(self, part: "Extrusion", design: Design, scales: Scales, level: int) -> None:
        self.part, self.design, self.scales, self.level = part, design, scales, level
        self.corners = design.thickness * _AT_A_CORNER * _CORNER_STEP**level
        self.longest, self.wall = _LONGEST_STEP**level, part.base.outer - part.back
        self.heated_layer = scales.diffusion * _EDGE_STEP**level

    def layout(self) -> Layout:
        part, sources = self.part, self.scales.sources
        covered = [end + part.drawn_length / 2 for each in sources for end in each.ends(1)]
        return Layout(
            degree=min(2 + self.level, 5),
            across=self.across(),
            outward=self.outward(),
            up_fins=tuple(map(self.up_a_fin, range(self.design.count))),
            along=self.along() if self.scales.varies_along else np.empty(0),
            under_sources=(min(covered), max(covered)) if covered and not part.is_round else (),
        )

    def at_the_edge(self, source: Source) -> float:
        """Return the size [m] of the cells at the edge of a footprint."""
        smaller = min(source.size)
        size = min(smaller, max(4 * self.scales.diffusion, smaller / 10))
        return _AT_AN_EDGE * _EDGE_STEP**self.level * size

    def edges(self, axis: int, middle: float) -> list[Feature]:
        """Return the footprints' edges on a flat base: across it for 0, and along it for 1."""
        return [
            Feature(middle + end, self.at_the_edge(each), not each.is_round)
            for each in self.scales.sources
            for end in (*each.ends(axis), *[each.at[axis]] * each.is_round)
        ]

    def decay(self, thickness: float) -> float:
        """Return the length [m] of cell that follows the temperature along a plate so thick."""
        return self.longest * math.sqrt(self.scales.conduction * thickness)

    def across(self) -> Array:
        part, edges = self.part, self.part.slice_edges(self.design)
        features, longest = self.edges(0, part.breadth / 2), self.longest * part.breadth / 2
        if part.is_round:
            features, longest = [], min(self.longest * _WIDEST_ANGLE * part.base.outer, longest)
            for each in self.scales.sources:
                if not (each.is_round and each.at == (0, 0)):
                    longest = min(
                        longest, 2 * self.at_the_edge(each) * part.base.outer / each.reach
                    )
        corners = np.minimum(
            self.corners, self.decay(max(self.wall, 0.02 * part.base.outer))
        ).repeat(2)
        found = []
        for index, (low, high) in enumerate(pairwise(edges)):
            if high - low > _NO_GAP * part.breadth:
                own = [
                    Feature(edges[i], corners[i - 1])
                    for i in (index, index + 1)
                    if 0 < i <= len(corners)
                ]
                found.append(index + _shares(low, high, own + features, longest))
        return np.unique(np.concatenate(found))

    def outward(self) -> Array:
        part, top = self.part, self.part.base.outer
        features = [Feature(top, self.corners.min(initial=math.inf))]
        features.append(Feature(top, self.longest * self.scales.conduction))
        if not part.base.heated_end:
            features.append(Feature(part.back, self.heated_layer))
        if part.is_round and part.base.inner:  # the temperature goes as the radius's logarithm
            features.append(Feature(part.back, self.longest * part.back))
        for each in self.scales.sources:
            size = self.at_the_edge(each)
            if not part.is_round:
                features.append(Feature(0.0, size))
            elif each.is_round and each.at == (0, 0):
                features += [Feature(each.reach, size, is_an_edge=True), Feature(0.0, size / 3)]
            else:
                radii = np.arange(each.nearest, each.reach + size, size)
                features += [Feature(radius, size) for radius in radii]
                features.append(Feature(0.0, size / 3 + each.nearest))
        return _shares(part.back, top, features, self.longest * 2 * self.wall)

    def up_a_fin(self, fin: int) -> Array:
        height, thickness = self.design.length[fin], self.design.thickness[fin]
        size = min(self.corners[fin], 0.4 * self.decay(thickness))
        knots = profiles.knots(self.part.profile)
        longest = self.longest * height / (2 if self.part.profile == "rectangular" else 4)
        shares = _shares(0, height, [Feature(0.0, size)], longest)
        clear = np.abs(shares[:, None] - knots).min(axis=1) > 0.2 * shares[1]
        layer = [CONTACT_LAYER] * bool(self.part.contact_resistance)
        return np.unique(np.concatenate([shares[clear], knots, layer]))

    def along(self) -> Array:
        part, scales, length = self.part, self.scales, self.part.drawn_length
        longest = self.longest * min(scales.surface, length / 2)
        features = [Feature(end, scales.ends * _EDGE_STEP**self.level) for end in (0.0, length)]
        if part.base.heated_end:
            features += [Feature(0.0, self.at_the_edge(each)) for each in scales.sources]
            thinnest = self.design.thickness.min(initial=self.wall)
            features += [Feature(0.0, min(self.heated_layer, 0.4 * self.decay(thinnest)))]
        else:
            features += self.edges(1, length / 2)
        return graded(0, length, features, longest)
