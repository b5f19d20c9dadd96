"""The mesh of an extrusion's section: a block of quadrilaterals for the base and for each fin.

gmsh meshes the blocks unrolled, with each slice one unit wide, the base from -1 to 0, and each fin
from 0 to 1. `SectionMesh.place` then takes every node to where it lies in a design. So one mesh
serves all the designs that have the same number of fins.
"""

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from finarray.analytic.line import Line
from finarray.common import Array, Indices
from finarray.geometry.design import Design
from finarray.geometry.extruded.layout import DEGREE_ALONG, Layout
from finarray.geometry.meshing import session
from finarray.geometry.meshing.grid import Grid, compact, gmsh_node_order, reference_nodes

if TYPE_CHECKING:
    from finarray.geometry.extruded.extrusion import Extrusion

_CELL, _ORDER = "quadrilateral", 2  # the cells' sides may be curved
_OPTIONS = {"Geometry.AutoCoherence": 0, "Mesh.Smoothing": 0, "Mesh.SecondOrderLinear": 1}


class Block(NamedTuple):
    """The base or one fin, as a lattice of nodes. Its coordinates are those of a `Layout`."""

    across: Line  # through a fin, it runs from 0 to 1
    outward: Line
    nodes: Indices  # their numbers in the section, with a row for each node of `across`


class SectionMesh:
    """A `MovableMesh` of the section, and the cells along the part.

    Attributes:
        grid: The section as gmsh meshed it, placed for the design that it was laid out for.
        base, fins: The blocks, with the nodes that carry the temperature.
        size: The number of those nodes.
    """

    def __init__(self, part: "Extrusion", design: Design, layout: Layout) -> None:
        self.part, self.layout = part, layout
        self.base, *self.fins = self._blocks(layout.degree)
        self.size = max(int(block.nodes.max()) for block in (self.base, *self.fins)) + 1
        unrolled, cells = self._meshed_by_gmsh()
        middles = unrolled[cells].mean(axis=1)
        self._fin_of_cell = np.where(middles[:, 1] > 0, middles[:, 0] // 2, -1).astype(np.intp)
        self._places = self._places_of(middles)

        # Nodes that the blocks share are joined by their numbers in a lattice of the same order.
        nodes = self._numbers(self._blocks(_ORDER), reference_nodes(_CELL, _ORDER))
        self._unrolled, self._fin_of_node = (
            np.empty((nodes.max() + 1, 2)),
            np.full(nodes.max() + 1, -1),
        )
        in_base = self._fin_of_cell < 0
        for chosen in (~in_base, in_base):  # a fin's root counts as the base's
            self._unrolled[nodes[chosen]] = unrolled[cells[chosen]]
            self._fin_of_node[nodes[chosen]] = self._fin_of_cell[chosen, None]
        region = np.where(
            in_base, 0, 1 + (bool(part.contact_resistance) & (self._places[:, 1] == 0))
        )
        regions = ("wall", "fins", "contact")[: region.max() + 1]
        self.grid = Grid(
            self.place(design),
            nodes,
            _CELL,
            _ORDER,
            regions,
            region,
            self._fin_of_cell,
            {},
            (1.0, 0.0),
        )

    def _blocks(self, degree: int) -> list[Block]:
        """Return the base and the fins, with nodes for polynomials of this degree."""
        layout = self.layout
        across, outward = Line(layout.across, degree), Line(layout.outward, degree)
        nodes = np.arange(across.size * outward.size).reshape(across.size, -1)
        if self.part.is_round:
            nodes[-1] = nodes[0]
        blocks, count = [Block(across, outward, nodes)], int(nodes.max()) + 1
        for fin, up in enumerate(layout.up_fins):
            first, last = np.searchsorted(layout.across, [2 * fin + 1, 2 * fin + 2])
            through = Line(layout.across[first : last + 1] - (2 * fin + 1), degree)
            own = count + np.arange(through.size * (len(up) - 1) * degree).reshape(through.size, -1)
            root = nodes[first * degree : last * degree + 1, -1:]
            blocks.append(Block(through, Line(up, degree), np.hstack([root, own])))
            count += own.size
        return blocks

    def _meshed_by_gmsh(self) -> tuple[Array, Indices]:
        """Return the unrolled blocks' nodes, and their cells with the nodes in Basix's order."""

        def add_block(geo: Any, across: Array, bottom: float, outward: Array) -> None:
            corner, width = (0, geo.addPoint(across[0], bottom, 0)), across[-1] - across[0]
            shares = ((across[1:] - across[0]) / width).tolist()
            edge = geo.extrude([corner], width, 0, 0, [1] * len(shares), shares, recombine=True)[1]
            geo.extrude(
                [edge], 0, 1, 0, [1] * (len(outward) - 1), outward[1:].tolist(), recombine=True
            )

        with session.model(_OPTIONS) as gmsh:
            geo, mesh = gmsh.model.geo, gmsh.model.mesh
            add_block(geo, self.layout.across, -1.0, self.layout.outward)
            for fin, block in enumerate(self.fins):
                add_block(geo, 2 * fin + 1 + block.across.breaks, 0.0, block.outward.breaks)
            geo.synchronize()
            mesh.generate(2)
            mesh.setOrder(_ORDER)
            tags, coordinates, _ = mesh.getNodes(returnParametricCoord=False)
            kind = mesh.getElementType("Quadrangle", _ORDER)
            order = gmsh_node_order(gmsh, kind, _CELL, _ORDER)
            points, cells = compact(tags, coordinates, mesh.getElementsByType(kind)[1])
        return points[:, :2], cells.reshape(-1, len(order))[:, order]

    def _places_of(self, middles: Array) -> Indices:
        """Return each cell's column and row within its block, from its unrolled middle."""
        places = np.empty((len(middles), 2), dtype=np.intp)
        for fin, block in enumerate([self.base, *self.fins], -1):
            own = self._fin_of_cell == fin
            local = middles[own] - ([2 * fin + 1, 0] if fin >= 0 else [0, -1])
            for axis, line in enumerate(block[:2]):
                places[own, axis] = np.searchsorted(line.breaks, local[:, axis]) - 1
        return places

    def _numbers(self, blocks: list[Block], points: Array) -> Indices:
        degree = blocks[0].across.degree
        steps = np.abs(points[:, :, None] - Line(np.arange(2.0), degree).nodes).argmin(axis=2)
        numbers = np.empty((len(self._places), len(points)), dtype=np.intp)
        for fin, block in enumerate(blocks, -1):
            own = self._fin_of_cell == fin
            column, row = np.moveaxis(degree * self._places[own, None] + steps, -1, 0)
            numbers[own] = block.nodes[column, row]
        return numbers

    def node_numbers(self, points: Array) -> Indices:
        """Return each cell's node numbers at these Lobatto points of a unit cell."""
        return self._numbers([self.base, *self.fins], points)

    def place(self, design: Design, part: "Extrusion | None" = None) -> Array:
        """Return the grid's nodes [m] for another design, and perhaps on a part of other sizes."""
        part, (slices, outward), fin = part or self.part, self._unrolled.T, self._fin_of_node
        points = part.in_base(across_of(part, design, slices), 1 + outward)
        on = fin >= 0
        points[on] = part.on_fins(design, fin[on], slices[on] - 2 * fin[on] - 1, outward[on])
        return np.column_stack([points.real, points.imag])

    regenerate = place

    def along(self, length: float) -> Line:
        """Return the cells along a part of this length [m]. Those under devices stay with them."""
        breaks, laid_out = self.layout.along, self.part.drawn_length
        if not len(breaks):
            return Line(np.array([0.0, length]), 0)
        shift = (length - laid_out) / 2
        kept = [z for z in self.layout.under_sources if 0.01 < z / laid_out < 0.99]
        moved = np.clip(np.add(kept, shift), 1e-3 * length, 0.999 * length)
        return Line(np.interp(breaks, [0, *kept, laid_out], [0, *moved, length]), DEGREE_ALONG)


def across_of(part: "Extrusion", design: Design, slices: Array) -> Array:
    """Return the distances [m] across the base, from slices' numbers plus shares of them."""
    edges = part.slice_edges(design)
    return np.interp(slices, np.arange(len(edges)), edges)
