"""A mesh as plain arrays: what meshing hands to the solver."""

from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cache
from typing import Any

import basix
import numpy as np

from finarray.common import Array, Indices
from finarray.records.metal import GeometryRecord

GMSH_NAMES = {
    "triangle": "Triangle",
    "quadrilateral": "Quadrangle",
    "tetrahedron": "Tetrahedron",
    "hexahedron": "Hexahedron",
}
# Basix's quadratic nodes in VTK's order.
QUADRATIC = {
    "triangle": ("triangle6", [0, 1, 2, 5, 3, 4]),
    "tetrahedron": ("tetra10", [0, 1, 2, 3, 9, 6, 8, 7, 5, 4]),
}


class Side(IntEnum):
    """The kinds of surface. A root is a cut through the metal, used only for reporting."""

    INSIDE = 1
    FACE = 2
    TIP = 3
    ROOT = 4


# The physical groups that stand for them in a gmsh file.
SIDE_NAMES = {"inside": Side.INSIDE, "outside": Side.FACE, "tip": Side.TIP}


@dataclass(frozen=True, eq=False)
class Grid:
    """The nodes [m] and cells of a mesh, with each cell's region and each surface's facets."""

    points: Array  # (r, z) or (x, y, z): the axis is always last
    cells: Indices  # node numbers in Basix's order
    cell_type: str
    order: int
    regions: tuple[str, ...]
    region: Indices  # for each cell, an index into `regions`
    fin: Indices  # for each cell, its fin's number, or -1
    sides: dict[Side, Indices]  # rows of (cell, facet within the cell)
    weight: tuple[float, float]  # (a, b): a + b r turns the mesh's measure into the body's
    shares: tuple[float, ...] = (1.0,)  # the share of a bank's tubes that each copy stands for
    reading: GeometryRecord | None = None  # what was found in the user's file, if it is theirs

    @property
    def tubes(self) -> int:
        return len(self.shares)

    @property
    def tube(self) -> Indices:
        """For each cell, the number of the copy of the tube that it lies in."""
        return np.arange(self.tubes).repeat(len(self.cells) // self.tubes)

    def copied(self, shares: Array) -> "Grid":
        """Return a copy of this tube for each group of a bank's, in one place but not joined.

        Each counts for its share, so that every integral is that of the bank's mean tube.
        """

        def each(numbers: Indices, shift: Any) -> Indices:
            return np.concatenate([numbers + n * np.asarray(shift) for n in range(len(shares))])

        return replace(
            self,
            points=np.tile(self.points, (len(shares), 1)),
            cells=each(self.cells, len(self.points)),
            region=each(self.region, 0),
            fin=each(self.fin, 0),
            sides={side: each(facets, (len(self.cells), 0)) for side, facets in self.sides.items()},
            shares=tuple(shares.tolist()),
        )


@cache
def lagrange(cell_type: str, order: int) -> Any:
    """Return the Basix element that describes the shape of such a cell."""
    family, variant = basix.ElementFamily.P, basix.LagrangeVariant.equispaced
    return basix.create_element(family, basix.CellType[cell_type], order, variant)


def reference_nodes(cell_type: str, order: int) -> Array:
    """Return where a cell's nodes lie on the unit cell, in Basix's order."""
    return lagrange(cell_type, order).points


def facet_corners(cell_type: str) -> Indices:
    """Return, for each facet of a cell, which of the cell's nodes are its corners."""
    return np.array(basix.topology(basix.CellType[cell_type])[-2])


def gmsh_node_order(gmsh: Any, kind: int, cell_type: str, order: int) -> Indices:
    """Return, for each of a cell's nodes in Basix's order, its index in gmsh's order."""
    _, dimension, _, count, local, _ = gmsh.model.mesh.getElementProperties(kind)
    local = local.reshape(count, dimension)
    local = (local - local.min()) / np.ptp(local)
    return np.abs(reference_nodes(cell_type, order)[:, None] - local).sum(axis=2).argmin(axis=1)


def rows_of(tags: Indices, nodes: Indices) -> tuple[Indices, Indices]:
    """Return the rows of gmsh's `tags` that `nodes` use, and `nodes` as indices into those."""
    used, renumbered = np.unique(nodes, return_inverse=True)
    by_tag = np.argsort(tags)
    return by_tag[np.searchsorted(tags, used, sorter=by_tag)], renumbered


def compact(tags: Indices, coordinates: Array, nodes: Indices) -> tuple[Array, Indices]:
    """Return the points that `nodes` use, and `nodes` as indices into those points."""
    rows, renumbered = rows_of(tags, nodes)
    return coordinates.reshape(-1, 3)[rows], renumbered


def right_way_out(points: Array, cells: Indices, at: Array) -> Indices:
    """Return the cells, with the left-handed ones mirrored, as files for viewers need.

    Args:
        points: The nodes, in 2-D or 3-D.
        cells: One row of node numbers for each cell.
        at: Where on the unit cell each column of `cells` lies.
    """

    def columns_at(places: Array) -> Indices:
        return np.abs(places[:, None] - at).sum(axis=2).argmin(axis=1)

    dimension = at.shape[1]
    origin, *axes = columns_at(np.vstack([np.zeros(dimension), np.eye(dimension)]))
    inside_out = np.linalg.det(points[cells[:, axes]] - points[cells[:, [origin]]]) < 0
    mirror = columns_at(at[:, [1, 0, *range(2, dimension)]])
    return np.where(inside_out[:, None], cells[:, mirror], cells)
