"""A mesh as plain arrays: what the geometry hands to the solver."""

from dataclasses import dataclass
from enum import IntEnum
from functools import cache

import basix
import numpy as np

from finarray.case.derived import Array, Indices

GMSH_NAMES = {
    "triangle": "Triangle",
    "quadrilateral": "Quadrangle",
    "tetrahedron": "Tetrahedron",
    "hexahedron": "Hexahedron",
}


class Side(IntEnum):
    """The kinds of surface. A root is a cut through the metal, used only for reporting."""

    INSIDE = 1
    FACE = 2
    TIP = 3
    ROOT = 4


@dataclass(frozen=True, eq=False)
class Grid:
    points: Array  # (r, z) or (x, y, z): the axis is always last
    cells: Indices  # node numbers in Basix's order
    cell_type: str
    order: int
    regions: tuple[str, ...]
    region: Indices  # of each cell
    fin: Indices  # of each cell, or -1
    sides: dict[Side, Indices]  # rows of (cell, facet within the cell)
    weight: tuple[float, float]  # see Body.weight


@cache
def reference_nodes(cell_type: str, order: int) -> Array:
    """Where a cell's nodes lie on the unit cell, in Basix's order."""
    family, variant = basix.ElementFamily.P, basix.LagrangeVariant.equispaced
    return basix.create_element(family, basix.CellType[cell_type], order, variant).points


def facet_corners(cell_type: str) -> Indices:
    """For each facet of a cell, which of the cell's nodes are its corners."""
    return np.array(basix.topology(basix.CellType[cell_type])[-2])


def compact(tags: Indices, coordinates: Array, nodes: Indices) -> tuple[Array, Indices]:
    """From gmsh's node list, the points that `nodes` use, and `nodes` renumbered to match."""
    used, renumbered = np.unique(nodes, return_inverse=True)
    by_tag = np.argsort(tags)
    return coordinates.reshape(-1, 3)[
        by_tag[np.searchsorted(tags, used, sorter=by_tag)]
    ], renumbered
