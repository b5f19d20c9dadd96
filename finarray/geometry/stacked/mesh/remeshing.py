"""Meshing the blocks with gmsh again for each candidate of a search, without repeating work.

Most candidates differ from an earlier one in the length of a fin or two. While the fins keep their
places along the tube, gmsh meshes only the fins whose length is new. The nodes are those of a mesh
of the whole tube, to the last bit.
"""

from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from finarray.common import Array, Indices
from finarray.geometry.design import Design
from finarray.geometry.finned.sizes import root_edges
from finarray.geometry.stacked.mesh.gmsh_geometry import BlockGeometry, GmshMesh
from finarray.geometry.stacked.mesh.nodes import NodeMap

_MOST_FINS_MESHED_ALONE = 4  # with more new fins than this, the whole tube is meshed
_MOST_FINS_CACHED = 20_000


class Remesher:
    """Meshes the blocks for other designs, with the node numbers of the first mesh.

    Args:
        geometry: What gmsh builds.
        design: The design that was meshed first.
        first: gmsh's mesh of that design.
        gmsh_rows: For each node of the welded mesh, its row in `first.points`.
        nodes: Where the welded mesh's nodes lie relative to the fins.
    """

    def __init__(
        self,
        geometry: BlockGeometry,
        design: Design,
        first: GmshMesh,
        gmsh_rows: Indices,
        nodes: NodeMap,
    ) -> None:
        self._geometry, self._gmsh_rows, self._nodes = geometry, gmsh_rows, nodes
        self._numbering = first.node_tags, first.cell_nodes
        # The last mesh of the whole tube, and the bounds of its slices.
        self._tube, self._edges = nodes.blocks, root_edges(design, geometry.body.base.length)
        self._fins: dict[tuple[int, float], Array] = {}  # the moving nodes, by (fin, length)
        self._rows_in_lone_fin: dict[int, Indices] = {}

    def follow(self, geometry: BlockGeometry) -> None:
        """Mesh the blocks of another tube from now on."""
        self._geometry, self._edges = geometry, np.full_like(self._edges, np.nan)

    def blocks(self, design: Design) -> Array:
        """Return the nodes [m] that gmsh gives the rectangular blocks of this design."""
        edges = root_edges(design, self._geometry.body.base.length)
        fins = list(enumerate(design.length.tolist()))
        if (
            sum(fin not in self._fins for fin in fins) > _MOST_FINS_MESHED_ALONE
            or len(self._fins) > _MOST_FINS_CACHED
            or (edges != self._edges).any()
        ):
            self._tube, self._edges = self._mesh_tube(design), edges
            self._fins = {key: self._tube[nodes] for key, nodes in zip(fins, self._moving_nodes)}
        blocks = self._tube.copy()
        for key, nodes in zip(fins, self._moving_nodes):
            if key not in self._fins:
                self._fins[key] = self._mesh_fin(design, fin=key[0])
            blocks[nodes] = self._fins[key]
        return blocks

    def _mesh_tube(self, design: Design) -> Array:
        """Return all the nodes, from a new mesh of the whole tube."""
        mesh = self._geometry.mesh_tube(design)
        if not all(map(np.array_equal, (mesh.node_tags, mesh.cell_nodes), self._numbering)):
            raise RuntimeError("gmsh numbered the same blocks differently")
        return mesh.points[self._gmsh_rows]

    def _mesh_fin(self, design: Design, fin: int) -> Array:
        """Return the nodes that move with a fin's length, from a new mesh of that fin alone."""
        points = self._geometry.mesh_fin(design, fin).points
        if fin not in self._rows_in_lone_fin:
            expected = self._nodes.stretched(design)[self._moving_nodes[fin]]
            self._rows_in_lone_fin[fin] = KDTree(points).query(expected)[1]
        return points[self._rows_in_lone_fin[fin]]

    @cached_property
    def _moving_nodes(self) -> list[Indices]:
        """The indices of the mesh nodes beyond each fin's root, which move as that fin grows."""
        beyond_root = self._nodes.along_fin > 1e-9
        nodes, fin = self._nodes.on_fins[beyond_root], self._nodes.fin[beyond_root]
        return np.split(nodes[np.argsort(fin, kind="stable")], np.cumsum(np.bincount(fin))[:-1])
