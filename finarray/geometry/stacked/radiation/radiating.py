"""The outer surface of a block mesh as a set of points that radiate.

Each point stands for a patch of the surface, and takes its temperature from the mesh's nodes.
"""

import math
from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

from finarray.common import Array, Indices, Mask, required
from finarray.geometry.design import Design
from finarray.geometry.finned.exchange import Exchange, ExchangeWeights
from finarray.geometry.finned.sizes import root_edges
from finarray.geometry.meshing.grid import facet_corners, reference_nodes
from finarray.geometry.stacked.body import Body
from finarray.geometry.stacked.mesh.blocks import BlockMesh, OuterContour
from finarray.geometry.stacked.mesh.layout import Layout
from finarray.geometry.stacked.outlines.outline import Plate
from finarray.geometry.stacked.radiation.plate_view_factors import (
    LOWER,
    SIDE,
    UPPER,
    PlateStack,
    PlateSurface,
    round_basis,
)
from finarray.geometry.stacked.radiation.polynomials import gauss, lagrange_at
from finarray.geometry.stacked.radiation.view_factors import NODES, SectionViews

_MOST_ALONG, _MOST_ROUND = 24, 12  # points on one surface of a plate


class NodeWeights(NamedTuple):
    """The entries of the sparse matrix that gives points' temperatures from those of the nodes.

    Each point's weights add up to 1.
    """

    point: Indices
    cell: Indices
    node: Indices  # within the cell
    weight: Array


class Views(NamedTuple):
    """What the radiating points of one design see of each other."""

    exchange: Exchange
    # How much a weighted sum of `exchange` changes in a design very near this one, given its nodes.
    change_in: Callable[[ExchangeWeights, Design, Array], float]


class RadiatingSurface(Protocol):
    """The radiating points of one tube. The same points serve any design that the mesh can take."""

    on_tip: Mask  # whether each point lies on a fin's tip or rim
    fin: Indices  # the fin on which each point lies, or -1 on the tube

    def node_weights(self, nodes: Array) -> NodeWeights:
        """Return the weights for the points' temperatures, given the nodes of the unit cell."""

    def views(self, design: Design, points: Array) -> Views:
        """Return the points' exchange areas for a design, whose mesh has its nodes at `points`."""


def radiating_surface(blocks: BlockMesh, design: Design) -> RadiatingSurface:
    """Return the radiating points of a mesh that was built for this design."""
    return _PointsOnPlates(blocks, design) if blocks.body.plate else _PointsOnSection(blocks)


def count_of_points(body: Body, design: Design, layout: Layout) -> int:
    """Return about how many radiating points a mesh of this layout has, without building it."""
    if body.plate:
        return body.plate.sides * sum(s.along * s.round_ for s in _surfaces(body, design, layout))
    return len(NODES) * (2 * sum(map(len, layout.radial)) + sum(map(len, layout.axial)))


def weights_along_facets(facets: OuterContour, at: Array, nodes: Array) -> NodeWeights:
    """Return the weights for points at the fractions `at` of each outer facet of a section.

    `nodes` are the places of the element's nodes on the unit cell.
    """
    ends = reference_nodes("quadrilateral", 1)[facet_corners("quadrilateral")][facets.facet]
    along = np.where(facets.backward[:, None], 1 - at, at)[..., None]
    places = (ends[:, :1] + along * (ends[:, 1:] - ends[:, :1])).reshape(-1, 2)
    ticks, tick = _node_grid(nodes)
    r, z = (lagrange_at(ticks, places[:, axis])[:, tick[:, axis]] for axis in (0, 1))
    point, node = np.nonzero(np.abs(r * z) > 1e-12)
    return NodeWeights(point, facets.cell[point // len(at)], node, (r * z)[point, node])


def _node_grid(nodes: Array) -> tuple[Array, Indices]:
    """Return the nodes' distinct coordinates on one axis, and each node's index on every axis."""
    ticks = np.sort(nodes[np.abs(nodes[:, 1:]).sum(axis=1) < 1e-12, 0])
    return ticks, np.abs(nodes[:, :, None] - ticks).argmin(axis=2)


class _PointsOnSection(RadiatingSurface):
    """The points of round or straight fins: three Gauss points on each outer facet."""

    def __init__(self, blocks: BlockMesh) -> None:
        self._base, self._facets = blocks.body.base, blocks.surface()
        self.on_tip = np.repeat(self._facets.tip, len(NODES))
        self.fin = np.repeat(blocks.grid.fin[self._facets.cell], len(NODES))

    def node_weights(self, nodes: Array) -> NodeWeights:
        return weights_along_facets(self._facets, NODES, nodes)

    def views(self, design: Design, points: Array) -> Views:
        corners, endless = self._facets.corners, bool(self._base.whole_length)
        views = SectionViews(corners(points), self._base.width, endless)
        return Views(
            views.exchange, lambda weights, _, moved: views.change_in(weights, corners(moved))
        )


def _surfaces(body: Body, design: Design, layout: Layout) -> list[PlateSurface]:
    """Return the plates' faces and rims and the tube's stretches, each with its count of points.

    The view of the sky changes within a gap's width of the rim. Gauss's points crowd there, so
    their number need grow only as the square root of a face's length over the gap.
    """
    level, widths = layout.level, np.diff(root_edges(design, body.base.length))
    gaps = [width for width, cuts in zip(widths[::2], layout.axial[::2]) if cuts]
    between = gaps[1:-1] or [2 * gap for gap in gaps if body.base.whole_length]
    shortest, longest = body.outline.reaches(design)

    def points(ratio: float, least: int) -> int:
        return min(max(math.ceil((2.5 + 0.8 * level) * math.sqrt(ratio)), least), _MOST_ALONG)

    on_face = points(longest.max() / min(between, default=math.inf), 4 + level)
    round_ = min(2 + len(layout.turns) // required(body.plate).sides, _MOST_ROUND)
    found = []
    for segment, cuts in enumerate(layout.axial):
        if segment % 2:
            counts = {LOWER: on_face, SIDE: 2, UPPER: on_face}
            found += [PlateSurface(segment, facing, n, round_) for facing, n in counts.items()]
        elif cuts:
            along = points(2 * widths[segment] / shortest.min(), 3 + level // 2)
            found.append(PlateSurface(segment, SIDE, along, round_))
    return found


class _PointsOnPlates(RadiatingSurface):
    """The points of plates: one Gauss rule for each whole face, since the facets are too many."""

    def __init__(self, blocks: BlockMesh, design: Design) -> None:
        self._blocks = blocks
        self._surfaces = _surfaces(blocks.body, design, blocks.layout)
        segment, facing, along, round_ = np.transpose(self._surfaces)
        self._counts = along * round_ * self._plate.sides
        self.on_tip = np.repeat((segment % 2 == 1) & (facing == SIDE), self._counts)
        self.fin = np.repeat(np.where(segment % 2, segment // 2, -1), self._counts)

    @property
    def _plate(self) -> Plate:
        return required(self._blocks.body.plate)

    def node_weights(self, nodes: Array) -> NodeWeights:
        """Give each point its surface's mean temperature, weighted by the point's polynomial."""
        cell, facing, segment, bounds = self._blocks.outer_facets()
        ticks, place = _node_grid(nodes)
        x, weights = gauss(_MOST_ALONG // 2 + len(ticks))
        of_nodes = weights[:, None] * lagrange_at(ticks, x)
        parts = []
        for surface, first in zip(self._surfaces, np.cumsum(self._counts) - self._counts):
            here = (segment == surface.segment) & (facing == surface.facing)
            # A cell's axes run out from the tube, along it, and round it.
            axis, level = (0, 1) if surface.facing else (1, 0)
            node = np.flatnonzero(place[:, level] == (len(ticks) - 1) * (surface.facing != LOWER))
            low, width = bounds[here, 0], bounds[here, 1] - bounds[here, 0]
            at_along, at_turn = (low[:, [a]] + width[:, [a]] * x for a in (axis, 2))
            along = lagrange_at(gauss(surface.along)[0], at_along).transpose(0, 2, 1) @ of_nodes
            round_ = round_basis(surface, self._plate, at_turn).transpose(0, 2, 1) @ of_nodes
            each = along[:, :, None, place[node, axis]] * round_[:, None, :, place[node, 2]]
            each = (
                each.reshape(len(low), -1, len(node))
                * (width[:, axis] * width[:, 2])[:, None, None]
            )
            each /= each.sum(axis=(0, 2), keepdims=True)
            facet, point, column = np.nonzero(each)
            parts.append(
                (first + point, cell[here][facet], node[column], each[facet, point, column])
            )
        return NodeWeights(*map(np.concatenate, zip(*parts)))

    def views(self, design: Design, points: Array) -> Views:
        base, level = self._blocks.body.base, self._blocks.layout.level

        def edges(design: Design, points: Array) -> Array:
            return root_edges(design, base.length and float(points[:, -1].max()))

        endless = bool(base.whole_length)
        stack = PlateStack(
            self._plate, design, edges(design, points), self._surfaces, level, endless
        )
        return Views(
            stack.exchange(),
            lambda weights, near, moved: stack.change_in(weights, near, edges(near, moved)),
        )
