"""Joining the separate blocks that gmsh meshed into one mesh."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from finarray.common import Array, Indices
from finarray.geometry.finned.base import Base
from finarray.geometry.meshing.grid import reference_nodes, rows_of
from finarray.geometry.stacked.mesh.gmsh_geometry import BlockGeometry, GmshMesh


class WeldedMesh(NamedTuple):
    """The rectangular blocks, sharing their nodes where they touch."""

    points: Array  # a row of (r, z) or (r, z, turn) for each node [m]
    cells: Indices  # node numbers in Basix's order, with the local axes along r, z and the turn
    gmsh_rows: Indices  # for each node, its row in `GmshMesh.points`


def weld(geometry: BlockGeometry, blocks: GmshMesh) -> WeldedMesh:
    """Return the blocks with their coincident nodes merged, and those of no cell left out."""
    rows, cells = rows_of(blocks.node_tags, blocks.cell_nodes)
    cells = cells.reshape(-1, (geometry.order + 1) ** blocks.points.shape[1])
    kept, cells = _merge_coincident(blocks.points[rows], cells, geometry.body.base)
    points = blocks.points[rows[kept]]
    cells = _in_basix_order(points, cells, geometry.cell_type, geometry.order)
    return WeldedMesh(points, cells, rows[kept])


def _merge_coincident(points: Array, cells: Indices, base: Base) -> tuple[Indices, Indices]:
    """Return which nodes remain when coincident ones are merged, and the cells renumbered."""
    on_skin = np.zeros(len(points))  # an extra coordinate, so that a skin never joins the fins
    if base.inner is None:
        on_skin[cells[points[cells, 0].mean(axis=1) < base.outer]] = 1
    tolerance = 1e-13 * np.abs(points).max()
    pairs = KDTree(np.column_stack([points, on_skin])).query_pairs(tolerance, output_type="ndarray")
    first = np.arange(len(points))
    np.minimum.at(first, pairs[:, 1], pairs[:, 0])
    return np.unique(first[cells], return_inverse=True)


def _in_basix_order(points: Array, cells: Indices, cell_type: str, order: int) -> Indices:
    """Return the cells with their nodes reordered so that the local axes are r, z and the turn."""
    x = points[cells]
    low = x.min(axis=1, keepdims=True)
    strides = (order + 1) ** np.arange(points.shape[1])
    place = np.rint(order * (x - low) / (x.max(axis=1, keepdims=True) - low)) @ strides
    wanted = np.rint(order * reference_nodes(cell_type, order) @ strides).astype(np.intp)
    return np.take_along_axis(cells, np.argsort(place, axis=1), axis=1)[:, wanted]
