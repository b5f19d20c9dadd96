"""The mesh of a tube or wall with stacked fins. It is built in five steps, each in its own file:

1. `layout` chooses where the cell boundaries go, graded towards the fins' roots.
2. `gmsh_geometry` has gmsh build and mesh a rectangular block for the wall and for each fin.
3. `welding` joins the blocks.
4. `regions` labels the cells (wall, fins, ...) and the surfaces (inside, faces, tips).
5. `nodes` tapers the fins, or wraps the blocks round the tube into plates.

Another design with as many fins has the same cells and labels, and only its nodes differ. So a
search sets up its finite elements once, and gets each candidate's nodes from `regenerate`.
"""

from collections.abc import Iterable
from copy import copy
from typing import NamedTuple, Self

import numpy as np

from finarray.common import Array, Indices, Mask
from finarray.geometry.design import Design
from finarray.geometry.finned.resizing import OF_THE_BASE
from finarray.geometry.finned.sizes import AXIAL
from finarray.geometry.meshing.grid import Grid, Side, facet_corners
from finarray.geometry.stacked.body import Body
from finarray.geometry.stacked.mesh import slices
from finarray.geometry.stacked.mesh.gmsh_geometry import BlockGeometry
from finarray.geometry.stacked.mesh.layout import Layout
from finarray.geometry.stacked.mesh.nodes import NodeMap
from finarray.geometry.stacked.mesh.radii import radii_of
from finarray.geometry.stacked.mesh.regions import (
    FACETS,
    REGION_NAMES,
    Region,
    label_cells,
    label_sides,
)
from finarray.geometry.stacked.mesh.remeshing import Remesher
from finarray.geometry.stacked.mesh.welding import weld


class OuterContour(NamedTuple):
    """The outer facets of a 2-D section, in order from the lower end of the tube to the upper."""

    cell: Indices
    facet: Indices  # its number within the cell
    nodes: Indices  # each facet's two ends, in the direction of travel
    backward: Mask  # whether that direction opposes the cell's own
    tip: Mask  # whether the facet is on a fin's tip

    def corners(self, points: Array) -> Array:
        """Return the contour as a line through the facets' ends, given the mesh's nodes."""
        return points[np.append(self.nodes[:, 0], self.nodes[-1, 1])]


class BlockMesh:
    """A mesh of fixed topology whose nodes can be placed for any design with as many fins.

    Attributes:
        grid: The nodes, cells and labels for the design that was meshed first.
        gaps: For each cell of `grid`, two gaps between fins whose air its outer facets touch.
        in_a_segment: For each cell of one tube, whether it is in the cut part of a serrated fin.
    """

    def __init__(self, body: Body, design: Design, layout: Layout) -> None:
        self.body, self.layout, self.radii = body, layout, radii_of(body, design)
        geometry = BlockGeometry(body, layout, self.radii)
        blocks = geometry.mesh_tube(design)
        mesh = weld(geometry, blocks)
        self._cells = cells = label_cells(geometry, design, mesh)
        self.nodes = NodeMap(geometry, design, mesh, cells)
        self._remesher = Remesher(geometry, design, blocks, mesh.gmsh_rows, self.nodes)
        self.grid = self._one_tube = Grid(
            points=self.nodes.shaped(mesh.points.copy(), design),
            cells=mesh.cells,
            cell_type=geometry.cell_type,
            order=geometry.order,
            regions=REGION_NAMES,
            region=cells.region,
            fin=cells.fin,
            sides=label_sides(geometry, design, mesh, cells),
            weight=body.outline.weight,
        )
        self.gaps = cells.wetting_gaps()
        self.in_a_segment = self._cells_between_cuts(design)

    # The nodes for another design.

    def follow(self, body: Body) -> None:
        """Give the nodes for a body that differs only in its sizes, from now on."""
        if body != self.body:
            self.body, self.radii = body, self.radii.on(body)
            geometry = BlockGeometry(body, self.layout, self.radii)
            self.nodes.follow(geometry)
            self._remesher.follow(geometry)

    def regenerate(self, design: Design) -> Array:
        """Return the nodes [m] of the mesh that gmsh builds for another design."""
        return self._for_each_tube(self.nodes.shaped(self._remesher.blocks(design), design))

    def place(self, design: Design) -> Array:
        """Return the nodes [m] for another design, moved there without gmsh."""
        return self._for_each_tube(self.nodes.shaped(self.nodes.stretched(design), design))

    def moves_wall(self, sizes: Iterable[str]) -> bool:
        """Return whether any of these sizes moves the wall's nodes. Every size of a plate does."""
        return bool(self.body.plate) or not AXIAL.union(OF_THE_BASE).isdisjoint(sizes)

    # A bank of tubes.

    def copied(self, shares: Array) -> Self:
        """Return the mesh with a copy of the tube for each group of a bank's; see `Grid.copied`."""
        bank = copy(self)
        bank.grid, bank.gaps = self.grid.copied(shares), np.tile(self.gaps, (len(shares), 1))
        return bank

    def _for_each_tube(self, points: Array) -> Array:
        return points if self.grid.tubes == 1 else np.tile(points, (self.grid.tubes, 1))

    # Parts of the mesh.

    def surface(self) -> OuterContour:
        """Return the outer facets of a 2-D section in order along it. In a bank, of one tube."""
        grid, facing = self._one_tube, FACETS["quadrilateral"]
        cell, facet = self._facets_in_air()
        ends = np.take_along_axis(grid.cells[cell], facet_corners(grid.cell_type)[facet], axis=1)
        r, z = self.nodes.blocks[ends].mean(axis=1).T
        # The way leads out along a fin's lower face, up its tip, and back along its upper face.
        backward = facet == facing.up
        progress = np.select([facet == facing.down, backward], [r, -r], z)
        order = np.lexsort((progress, facet, self._cells.slice[cell]))
        ends = np.where(backward[:, None], ends[:, ::-1], ends)
        tip = (facet == facing.outward) & (grid.fin[cell] >= 0)
        return OuterContour(cell[order], facet[order], ends[order], backward[order], tip[order])

    def outer_facets(self) -> tuple[Indices, Indices, Indices, Array]:
        """Return the outer facets of a 3-D mesh of plates. In a bank, those of one tube.

        Returns:
            For each facet: its cell; whether it faces down the axis (-1), outward (0) or up (1);
            its slice; and its cell's two opposite corners, each as fractions of the way from root
            to rim, of the slice, and of the turn.
        """
        nodes, facing = self.nodes, FACETS["hexahedron"]
        cell, facet = self._facets_in_air()
        corners, along_fin = self._one_tube.cells[cell][:, [0, 7]], np.zeros(len(nodes.blocks))
        along_fin[nodes.on_fins] = nodes.along_fin
        turn = nodes.blocks[corners, 2] / self.body.base.outer
        bounds = np.stack([along_fin[corners], self._cells.heights[cell], turn], axis=-1)
        direction = np.select([facet == facing.down, facet == facing.up], [-1, 1])
        return cell, direction, self._cells.slice[cell], bounds

    def rings(self, fin: int) -> tuple[Indices, Indices]:
        """Return a fin's cells in every tube, and how many cells lie between each and the root."""
        cells = np.flatnonzero((self.grid.fin == fin) & (self.grid.region == Region.FINS))
        nodes = self.grid.cells[cells] % len(self.nodes.blocks)
        along_fin = self.nodes.along_fin[np.searchsorted(self.nodes.on_fins, nodes)].mean(axis=1)
        return cells, np.searchsorted(self.layout.radial[fin], along_fin)

    def fin_at_or_above_nodes(self) -> Indices:
        """Return, for each node of `grid`, the fin of its slice, or the fin above its gap."""
        return np.tile(slices.fin_at_or_above(self.nodes.slice), self.grid.tubes)

    def _facets_in_air(self) -> Indices:
        """Return a row of cells and a row of their local facets, for one tube's faces and tips."""
        sides = self._one_tube.sides
        return np.vstack([sides[Side.FACE], sides[Side.TIP]]).T

    def _cells_between_cuts(self, design: Design) -> Mask:
        """Return whether each cell lies beyond the radius where a serrated fin's cuts begin."""
        cells, serration, root = self._cells, self.body.serration, self.radii.fin_root
        if not serration:
            return np.zeros(len(cells.fin), dtype=bool)
        along_fin = (cells.radius - root) / (design.length - root + self.body.base.outer)[cells.fin]
        return cells.in_fins & (along_fin > serration.solid_share(design.length)[cells.fin])
