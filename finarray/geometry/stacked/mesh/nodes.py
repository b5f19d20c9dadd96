"""Where the nodes of a block mesh lie for any design with the same number of fins.

Each node keeps its fraction of its slice and, on a fin, its fraction of the way from root to tip.
`stretched` turns those into rectangular blocks at a design's sizes. `shaped` then maps the blocks
smoothly to the real body, so that every profile and outline has the same cells.
"""

import numpy as np

from finarray.common import Array
from finarray.geometry.design import Design
from finarray.geometry.finned.sizes import root_edges
from finarray.geometry.stacked.fin_types import Serrated
from finarray.geometry.stacked.mesh import slices
from finarray.geometry.stacked.mesh.gmsh_geometry import BlockGeometry
from finarray.geometry.stacked.mesh.regions import CellLabels
from finarray.geometry.stacked.mesh.welding import WeldedMesh
from finarray.geometry.stacked.outlines.outline import Plate

_SHARPEST = 1e-6  # a sharp tip keeps this much of the root's thickness, so that no cell collapses


class NodeMap:
    """The place of each node of one tube relative to the fins, and the map from there to metres.

    Attributes:
        blocks: The nodes of the rectangular blocks as first meshed: (r, z) or (r, z, turn) [m].
        slice: For each node, its slice; see `slices`.
        on_fins: The numbers of the nodes that lie on a fin.
        fin: For each of `on_fins`, its fin.
        along_fin: For each of `on_fins`, its fraction of the way from root to tip.
    """

    def __init__(
        self, geometry: BlockGeometry, design: Design, mesh: WeldedMesh, cells: CellLabels
    ) -> None:
        self._body, self._root = geometry.body, geometry.radii.fin_root
        self._first, self._first_lengths = geometry, design.length.copy()
        self.blocks = self._on_this_tube = mesh.points

        self.slice = np.empty(len(mesh.points), dtype=np.intp)
        self.slice[mesh.cells] = cells.slice[:, None]
        of_a_fin = cells.fin >= 0  # a node between a fin and a gap goes with the fin
        self.slice[mesh.cells[of_a_fin]] = cells.slice[of_a_fin, None]
        edges = root_edges(design, self._body.base.length)
        self._along_slice = (mesh.points[:, 1] - edges[self.slice]) / np.diff(edges)[self.slice]

        self.on_fins = np.unique(mesh.cells[cells.in_fins])
        self.fin = slices.fin_at_or_above(self.slice[self.on_fins])
        self.along_fin = self._fractions_along_fin(mesh.points, design)

    def follow(self, geometry: BlockGeometry) -> None:
        """Place the nodes on another tube from now on. Those of the wall keep their share of it."""
        self._body, self._root = geometry.body, geometry.radii.fin_root
        first, base = self._first.body.base, geometry.body.base
        self._on_this_tube = blocks = self.blocks.copy()
        moves = geometry.radii.bore - self._first.radii.bore, base.wall_outer - first.wall_outer
        if first.wall_thickness:
            blocks[:, 0] += np.interp(
                blocks[:, 0], [self._first.radii.bore, first.wall_outer], moves
            )
        else:
            blocks[:, 0] += moves[1]
        if geometry.body.plate:
            blocks[:, 2] *= base.outer / first.outer

    def stretched(self, design: Design) -> Array:
        """Return the nodes [m] of the rectangular blocks for a design."""
        edges = root_edges(design, self._body.base.length)
        blocks = self._on_this_tube.copy()
        blocks[:, 1] = edges[self.slice] + self._along_slice * (edges[1:] - edges[:-1])[self.slice]
        blocks[self.on_fins, 0] = self._root + self.along_fin * self._metal_lengths(design)
        return blocks

    def shaped(self, blocks: Array, design: Design) -> Array:
        """Return the nodes [m] of the real body from those of its blocks, which it overwrites."""
        body = self._body
        if body.plate:
            return self._wrapped_round_tube(blocks, design, body.plate)
        if body.serration:
            self._align_with_cuts(blocks, design, body.serration)
        if body.profile != "rectangular":
            self._taper(blocks, design)
        return blocks

    def _taper(self, blocks: Array, design: Design) -> None:
        """Draw each fin's nodes towards its midplane, to give the fin its profile."""
        nodes, fin = self.on_fins, self.fin
        s = self._fractions_along_fin(blocks, design)
        body = self._body.with_profile_of(design)
        taper = body.taper(s, design.length[fin], design.tip_ratio[fin])
        midplane, scale = design.position[fin], _SHARPEST + (1 - _SHARPEST) * taper
        blocks[nodes, 1] = midplane + (blocks[nodes, 1] - midplane) * scale

    def _align_with_cuts(self, blocks: Array, design: Design, serration: Serrated) -> None:
        """Move the nodes along serrated fins, so that the cuts begin on the same mesh line."""
        first = serration.solid_share(self._first_lengths)[self.fin]
        wanted = serration.solid_share(design.length)[self.fin]
        s = np.where(
            self.along_fin < first,
            self.along_fin * wanted / first,
            1 - (1 - self.along_fin) * (1 - wanted) / (1 - first),
        )
        blocks[self.on_fins, 0] = self._root + s * self._metal_lengths(design)

    def _wrapped_round_tube(self, blocks: Array, design: Design, plate: Plate) -> Array:
        """Return (x, y, z) of the boxes bent round the tube, with the fins' tips on their outline.

        Between two unlike plates, the wall's mesh twists from the angles of one to the other's.
        """
        nodes, turn = self.on_fins, np.clip(blocks[:, 2] / self._body.base.outer, 0, 1)
        beside = [slices.fin_at_or_below(self.slice), slices.fin_at_or_above(self.slice)]
        below, above = (
            plate.ray(design.length[fin], design.minor[fin], turn)
            for fin in np.clip(beside, 0, design.count - 1)
        )
        angle = below.angle + self._along_slice * (above.angle - below.angle)
        direction = np.column_stack([np.cos(angle), np.sin(angle)])
        points = np.minimum(blocks[:, :1], self._root) * direction
        rim = np.column_stack([above.x, above.y])[nodes]
        points[nodes] += self._fractions_along_fin(blocks, design)[:, None] * (rim - points[nodes])
        return np.column_stack([points, blocks[:, 1]])

    def _metal_lengths(self, design: Design) -> Array:
        """Return, for each of `on_fins`, its fin's length [m] beyond any contact layer."""
        return (design.length - (self._root - self._body.base.outer))[self.fin]

    def _fractions_along_fin(self, blocks: Array, design: Design) -> Array:
        return np.clip((blocks[self.on_fins, 0] - self._root) / self._metal_lengths(design), 0, 1)
