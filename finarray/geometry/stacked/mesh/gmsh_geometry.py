"""The gmsh geometry of a finned tube: one rectangular block for the wall, and one for each fin.

    z
    ^   +------+
    |   |      +-----------+
    |   | wall |   fin 1   |
    |   |      +-----------+
    |   |      +-------+
    |   |      | fin 0 |
    |   |      +-------+
    |   +------+
    +---|------|-------------> r
       bore   outer

Each block is a point extruded to a line, and the line to a rectangle, in layers that the `Layout`
grades towards the fins' roots. For plate fins the point is first extruded along a third axis, the
turn round the tube, so the blocks are boxes. `nodes` then tapers the fins or wraps the boxes.
"""

from typing import Any, NamedTuple

from finarray.common import Array, Indices
from finarray.geometry.design import Design
from finarray.geometry.finned.sizes import root_edges
from finarray.geometry.meshing import session
from finarray.geometry.meshing.grid import GMSH_NAMES
from finarray.geometry.stacked.body import Body
from finarray.geometry.stacked.mesh import slices
from finarray.geometry.stacked.mesh.layout import Breaks, Layout
from finarray.geometry.stacked.mesh.radii import Radii

type _Entity = tuple[int, int]  # gmsh's (dimension, tag)

_R, _Z, _TURN = range(3)
_ONE_CELL = (1.0,)
_OPTIONS = {
    "Geometry.AutoCoherence": 0,  # gmsh merges the blocks in quadratic time, so `welding` does it
    "Geometry.Tolerance": 1e-13,
    "Mesh.Smoothing": 0,
    # Otherwise gmsh finds middle nodes by iteration, and two blocks' may lie too far apart to weld.
    "Mesh.SecondOrderLinear": 1,
}


class GmshMesh(NamedTuple):
    """The blocks as gmsh meshed them, not yet joined to each other."""

    points: Array  # a row of (r, z) or (r, z, turn) for each node [m]
    node_tags: Indices  # gmsh's number for each row of `points`
    cell_nodes: Indices  # the tags of each cell's nodes, one cell after another


class BlockGeometry(NamedTuple):
    """All that gmsh needs, besides a design, to build and mesh the blocks."""

    body: Body
    layout: Layout
    radii: Radii

    @property
    def cell_type(self) -> str:
        return "hexahedron" if self.body.plate else "quadrilateral"

    @property
    def order(self) -> int:
        """The polynomial order of the cells' shape: 2 if their sides will be curved."""
        return 2 if self.body.curved else 1

    def mesh_tube(self, design: Design) -> GmshMesh:
        """Return gmsh's mesh of the wall and all the fins."""
        edges, has_wall = self._slice_edges(design), self.body.base.inner is not None
        with session.model(_OPTIONS) as gmsh:
            geo = gmsh.model.geo
            if has_wall:
                self._add_wall(geo, edges)
            for index, breaks in enumerate(self.layout.axial):
                if not slices.is_gap(index):
                    self._add_fin(geo, edges, design, slices.fin_at_or_above(index))
                elif breaks and not has_wall:
                    self._add_skin(geo, edges, index)
            return self._generate(gmsh)

    def mesh_fin(self, design: Design, fin: int) -> GmshMesh:
        """Return gmsh's mesh of one fin alone, with the nodes that it has in `mesh_tube`."""
        with session.model(_OPTIONS) as gmsh:
            self._add_fin(gmsh.model.geo, self._slice_edges(design), design, fin)
            return self._generate(gmsh)

    def _add_wall(self, geo: Any, edges: list[float]) -> None:
        """Add the wall and any sleeve as one block, since gmsh's time goes with their number."""
        bore, bottom, length = self.radii.bore, edges[0], edges[-1] - edges[0]
        heights = [
            (low - bottom + fraction * (high - low)) / length
            for low, high, breaks in zip(edges, edges[1:], self.layout.axial)
            for fraction in breaks
        ]
        corner, thickness = self._corner(geo, bore, bottom), self.body.base.outer - bore
        lower_end = _extrude(geo, corner, _R, thickness, self._breaks_through_wall()).swept
        _extrude(geo, lower_end, _Z, length, (*heights[:-1], 1.0))

    def _add_fin(self, geo: Any, edges: list[float], design: Design, fin: int) -> None:
        """Add one fin's block, and the contact layer under it if there is one."""
        base, index, length = self.body.base, slices.of_fin(fin), design.length[fin]
        corner, thickness = self._corner(geo, base.outer, edges[index]), _width(edges, index)
        root = _extrude(geo, corner, _Z, thickness, self.layout.axial[index]).swept
        if self.radii.contact and not base.sleeve:
            root = _extrude(geo, root, _R, self.radii.contact, _ONE_CELL).far_side
            length = length - self.radii.contact
        _extrude(geo, root, _R, length, self.layout.radial[fin])

    def _add_skin(self, geo: Any, edges: list[float], index: int) -> None:
        """Add a thin block that carries the bare surface of one gap, where there is no wall."""
        thickness = self.radii.thin_layer
        corner = self._corner(geo, self.body.base.outer - thickness, edges[index])
        inner_side = _extrude(geo, corner, _Z, _width(edges, index), self.layout.axial[index]).swept
        _extrude(geo, inner_side, _R, thickness, _ONE_CELL)

    def _corner(self, geo: Any, r: float, z: float) -> _Entity:
        """Add where a block starts: a point in a section, and a line along the turn in 3-D."""
        point = (0, geo.addPoint(r, z, 0))
        if not self.body.plate:
            return point
        return _extrude(geo, point, _TURN, self.body.base.outer, self.layout.turns).swept

    def _generate(self, gmsh: Any) -> GmshMesh:
        """Mesh the blocks that have been added, and return the nodes and cells."""
        dimension, mesh = 3 if self.body.plate else 2, gmsh.model.mesh
        gmsh.model.geo.synchronize()
        mesh.generate(dimension)
        if self.order > 1:
            mesh.setOrder(self.order)
        tags, coordinates, _ = mesh.getNodes(returnParametricCoord=False)
        kind = mesh.getElementType(GMSH_NAMES[self.cell_type], self.order)
        _, cell_nodes = mesh.getElementsByType(kind)
        return GmshMesh(coordinates.reshape(-1, 3)[:, :dimension], tags, cell_nodes)

    def _slice_edges(self, design: Design) -> list[float]:
        """Return the heights [m] that bound the slices, with any gap too narrow to mesh closed."""
        edges = root_edges(design, self.body.base.length).tolist()
        for index, breaks in enumerate(self.layout.axial):
            if not breaks:
                edges[index + 1] = edges[index]
        return edges

    def _breaks_through_wall(self) -> Breaks:
        """Return the cell boundaries from the bore outward: the wall, any contact, any sleeve."""
        base, layout, contact = self.body.base, self.layout, self.radii.contact
        if not base.sleeve:
            return layout.wall
        wall = base.wall_outer - self.radii.bore
        under_sleeve = wall + contact
        depths = [wall * s for s in layout.wall] + ([under_sleeve] if contact else [])
        depths += [under_sleeve + (base.sleeve - contact) * s for s in layout.sleeve]
        return tuple(depth / depths[-1] for depth in depths)


class _Extrusion(NamedTuple):
    far_side: _Entity  # the copy of the entity at the end of its travel
    swept: _Entity  # the line, surface or volume that it passed through


def _extrude(geo: Any, entity: _Entity, axis: int, distance: float, breaks: Breaks) -> _Extrusion:
    """Sweep an entity along an axis, with one layer of cells up to each of the `breaks`."""
    shift = [distance if i == axis else 0.0 for i in range(3)]
    made = geo.extrude([entity], *shift, [1] * len(breaks), breaks, recombine=True)
    return _Extrusion(made[0], made[1])


def _width(edges: list[float], index: int) -> float:
    return edges[index + 1] - edges[index]
