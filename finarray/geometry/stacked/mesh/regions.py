"""Which region of a finned tube each cell lies in, and which surface each outer facet lies on."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from finarray.common import Array, Indices, Mask
from finarray.geometry.design import Design
from finarray.geometry.finned.sizes import root_edges
from finarray.geometry.meshing.grid import Side
from finarray.geometry.stacked.mesh import slices
from finarray.geometry.stacked.mesh.gmsh_geometry import BlockGeometry
from finarray.geometry.stacked.mesh.welding import WeldedMesh


class Region(IntEnum):
    """The parts of the body, each of one material."""

    WALL = 0
    FINS = 1
    CONTACT = 2  # a thin layer that stands for a contact resistance; see `Radii`
    SKIN = 3  # a thin layer that carries the bare surface where there is no wall
    SLEEVE = 4  # the fins' metal, where it covers the whole tube


REGION_NAMES = tuple(region.name.lower() for region in Region)


class Facets(NamedTuple):
    """The local numbers of a cell's facets, by the way that each faces."""

    down: int
    inward: int
    outward: int
    up: int


FACETS = {"quadrilateral": Facets(0, 1, 2, 3), "hexahedron": Facets(1, 2, 3, 4)}


class CellLabels(NamedTuple):
    """Where each cell lies in the body. Every array has a row for each cell."""

    region: Indices  # a `Region`
    fin: Indices  # the fin that it or its contact layer belongs to, or -1
    slice: Indices  # see `slices`
    heights: Array  # its lower and upper edge, as fractions of its slice
    radius: Array  # of its centre [m]

    @property
    def in_fins(self) -> Mask:
        return self.region == Region.FINS

    def wetting_gaps(self) -> Indices:
        """Return, for each cell, two gaps whose air its outer facets touch.

        They are the same gap, except for a cell astride a fin's midplane.
        """
        middle = self.heights.mean(axis=1)
        in_upper_half = middle[:, None] > [0.5 + 1e-6, 0.5 - 1e-6]
        on_a_fin = (self.fin >= 0)[:, None]
        return slices.gap_at_or_below(self.slice)[:, None] + (on_a_fin & in_upper_half)


def label_cells(geometry: BlockGeometry, design: Design, mesh: WeldedMesh) -> CellLabels:
    """Return each cell's region, fin and slice, found from where its centre lies."""
    base, radii = geometry.body.base, geometry.radii
    edges = root_edges(design, base.length)
    r, z = mesh.points[mesh.cells].mean(axis=1).T[:2]

    region = np.full(len(r), Region.SKIN if base.inner is None else Region.WALL)
    region[r > base.wall_outer] = Region.CONTACT
    region[r > base.wall_outer + radii.contact] = Region.SLEEVE
    region[r > radii.fin_root] = Region.FINS

    index = np.searchsorted(edges, z) - 1
    fin = np.where(r > base.outer, slices.fin_at_or_above(index), -1)
    lower_and_upper = mesh.points[mesh.cells[:, [0, 2]], 1]
    heights = (lower_and_upper - edges[index, None]) / np.diff(edges)[index, None]
    return CellLabels(region, fin, index, heights, r)


def label_sides(
    geometry: BlockGeometry, design: Design, mesh: WeldedMesh, cells: CellLabels
) -> dict[Side, Indices]:
    """Return the facets of each kind of surface, as rows of (cell, facet within the cell)."""
    base, radii, facing = geometry.body.base, geometry.radii, FACETS[geometry.cell_type]
    inner_r, outer_r = mesh.points[mesh.cells[:, :2], 0].T
    tolerance = 0.01 * radii.thin_layer

    def near(r: Array, radius: Array | float) -> Mask:
        return np.abs(r - radius) < tolerance

    def facets(chosen: Mask, facet: int) -> Indices:
        numbers = np.flatnonzero(chosen)
        return np.column_stack([numbers, np.full(len(numbers), facet)])

    lower, upper = cells.heights.T
    slack = 1e-3 * (upper - lower)
    starts_slice, ends_slice = lower < slack, upper > 1 - slack

    if base.heated_end:
        at_lower_end = (cells.slice == cells.slice.min()) & starts_slice
        inside = facets(at_lower_end & (outer_r < base.outer + tolerance), facing.down)
    elif base.inner is None:  # heat enters at the fins' roots and behind the skin
        behind = np.where(cells.region == Region.SKIN, base.outer - radii.thin_layer, base.outer)
        inside = facets(near(inner_r, behind), facing.inward)
    else:
        inside = facets(near(inner_r, base.inner), facing.inward)

    lower_faces = facets(cells.in_fins & starts_slice, facing.down)
    upper_faces = facets(cells.in_fins & ends_slice, facing.up)
    bare_tube = facets(slices.is_gap(cells.slice) & near(outer_r, base.outer), facing.outward)
    tip_radius = base.outer + np.append(design.length, 0)[cells.fin]
    return {
        Side.INSIDE: inside,
        Side.FACE: np.vstack([lower_faces, upper_faces, bare_tube]),
        Side.TIP: facets(cells.in_fins & near(outer_r, tip_radius), facing.outward),
        Side.ROOT: facets(cells.in_fins & near(inner_r, radii.fin_root), facing.inward),
    }
