"""Curved hexahedra that fill the air on one side of the tube, between two planes of symmetry.

The nodes form a lattice with three indices: outward from the tube, round it from the bottom to the
top, and along it. A cell spans three nodes each way. Lengths are in units of `Flow.radius`. The
tube's axis is z, and y points up.
"""

from itertools import pairwise

from mpi4py import MPI

import basix.ufl
import numpy as np
import ufl
from dolfinx import mesh

from finarray.common import Array, Indices, Mask
from studies.air_flow.flow import MM, AirInMotion, Flow

UX, UY, UZ, TEMPERATURE = range(4)  # the fields that have a value at each node
AIR = -1  # in place of a fin's index
GROWTH = 0.7  # of a cell's size with its distance from a wall, at a fineness of 1
CELLS_ROUND = (3, 3, 3, 5)  # in each 45° from the bottom to the top, at a fineness of 1


def graded(start: float, end: float, first: float, last: float, fineness: float) -> Array:
    """Return the cells' edges after `start`, with sizes growing from `first` and from `last`."""
    x = np.linspace(start, end, 4001)
    middles = (x[1:] + x[:-1]) / 2
    size = np.minimum(first + GROWTH * (middles - start), last + GROWTH * (end - middles))
    cells = np.append(0, np.cumsum(np.diff(x) / size))
    count = max(round(cells[-1] * fineness + 0.2), 1)
    return np.interp(np.linspace(0, cells[-1], count + 1)[1:], cells, x)


def with_middles(edges: Array) -> Array:
    return np.interp(np.arange(2 * len(edges) - 1) / 2, np.arange(len(edges)), edges)


def _angles(fineness: float) -> Array:
    """Return the cells' edges as angles from the bottom, closest in the plume or wake."""
    edges = [0.0]
    for sector, cells in enumerate(CELLS_ROUND):
        left = np.linspace(1, 0, max(round(cells * fineness), 1) + 1)[1:]
        if sector == len(CELLS_ROUND) - 1:
            left = left * (0.4 + 0.6 * left)
        edges.extend((sector + 1 - left) * np.pi / 4)
    return np.array(edges)


def layers(flow: AirInMotion, wall_cell: float, fineness: float) -> tuple[Array, Indices]:
    """Return the cells' edges along the tube, and the fin that each layer of cells holds."""
    fins, scale = len(flow.height_mm), MM / flow.radius
    if not fins:
        return np.array([0.0, 1.0]), np.array([AIR])
    thicknesses = np.broadcast_to(flow.thickness_mm, fins) * scale
    thicknesses[[0, -1]] /= 2
    edges, holds = [0.0, thicknesses[0]], [0]
    for fin, gap in enumerate(np.broadcast_to(flow.gap_mm, max(fins - 1, 1)) * scale, start=1):
        first = min(wall_cell, gap / 8)
        half = graded(0, gap / 2, first, np.inf, fineness)
        cuts = half if fins == 1 else np.concatenate([half, gap - half[-2::-1], [gap]])
        edges.extend(edges[-1] + cuts)
        holds.extend([AIR] * len(cuts))
        if fins > 1:
            edges.append(edges[-1] + thicknesses[fin])
            holds.append(fin)
    return np.array(edges), np.array(holds)


class Lattice:
    """The mesh of one flow, with the place of each node in a lattice, and its boundary values.

    Attributes:
        axes: The lattice's coordinates along each of its three indices. The last crosses the fins.
        points: The coordinates of every node of the lattice, those inside the fins included.
        fin_at: For every node of the lattice, the fin that it lies on or in, or `AIR`.
        domain: The DOLFINx mesh.
        cell_nodes: For each cell of `domain`, its 27 nodes as flat indices into the lattice.
        outside_fins: For every node of the lattice, its distance beyond the tallest fin's outline.
        held: For each field and every node of the lattice, its boundary value, or NaN.
        up: The direction in which warm air rises.
        copies: How many of the meshed part make the whole.
    """

    axes: list[Array]
    points: Array
    fin_at: Indices
    outside_fins: Array
    held: Array
    up: tuple[int, int, int] = (0, 1, 0)
    copies = 2

    def _create_cells(self, is_air: Mask) -> None:
        element = basix.ufl.element("Lagrange", "hexahedron", 2, shape=(3,))
        offsets = np.rint(2 * element.basix_element.points).astype(int)
        indices = 2 * np.argwhere(is_air)[:, None] + offsets
        nodes = np.ravel_multi_index(tuple(np.moveaxis(indices, -1, 0)), self.fin_at.shape)
        used, renumbered = np.unique(nodes, return_inverse=True)
        coordinates = self.points.reshape(-1, 3)[used]
        self.domain = mesh.create_mesh(MPI.COMM_SELF, renumbered, ufl.Mesh(element), coordinates)
        self.cell_nodes = nodes[self.domain.topology.original_cell_index]


class AirMesh(Lattice):
    """The mesh round a tube. Its axes are the radii, the angles and the places along the tube.

    Round square plates, a radius is that towards the middle of an edge.
    """

    def __init__(self, flow: Flow, fineness: float, far: float) -> None:
        """Mesh out to the radius `far`, with `fineness` times the usual cells each way."""
        root = flow.tube_mm / 2 * MM / flow.radius
        tips = root + np.array(flow.height_mm) * MM / flow.radius
        boundary_layer = flow.reynolds**-0.5
        tip_cell = min([0.4 * boundary_layer, *(0.2 * g * MM / flow.radius for g in flow.gap_mm)])

        levels = [root, *np.unique(tips)]
        radii, first = [root], min(boundary_layer, 0.3 * root) if len(tips) else tip_cell
        for inner, outer in pairwise(levels):
            radii.extend(graded(inner, outer, first, tip_cell, fineness))
            first = tip_cell
        radii.extend(graded(levels[-1], far, first, np.inf, fineness))
        along, holds = layers(flow, 0.4 * boundary_layer, fineness)
        self.axes = [with_middles(e) for e in (np.array(radii), _angles(fineness), along)]

        radius, angle, z = np.meshgrid(*self.axes, indexing="ij")
        self.outside_fins = np.maximum(radius - 1, 0)
        if flow.shape == "square" and len(tips):
            # Each ring is pushed out towards its corners: fully at the tips, and not on the tube.
            to_corner = 1 / np.maximum(abs(np.sin(angle)), abs(np.cos(angle))) - 1
            radius = radius + to_corner * np.interp(radius, levels, [0, *levels[1:]])
        self.points = np.stack([radius * np.sin(angle), -radius * np.cos(angle), z], axis=-1)

        self.fin_at = np.full(radius.shape, AIR)
        is_air = np.ones([size // 2 for size in radius.shape], dtype=bool)
        for layer in np.flatnonzero(holds != AIR):
            rings = int(np.argmin(abs(np.array(radii) - tips[holds[layer]])))
            is_air[:rings, :, layer] = False
            self.fin_at[: 2 * rings + 1, :, 2 * layer : 2 * layer + 3] = holds[layer]
        self._create_cells(is_air)
        self.held = self._boundary_values(flow)

    def _boundary_values(self, flow: Flow) -> Array:
        value = np.full((4, *self.fin_at.shape), np.nan)
        far_height = self.points[-1, :, :, 1] / self.axes[0][-1]  # from -1 below to 1 above
        value[TEMPERATURE, -1][far_height < 1e-9] = 0
        if flow.wind:
            value[:, -1, far_height < 0.4] = [[0], [flow.wind / flow.speed], [0], [0]]
        value[UX][:, [0, -1], :] = 0
        value[UZ][:, :, [0, -1]] = 0
        metal = self.fin_at != AIR
        metal[0] = True
        value[:, metal] = [[0], [0], [0], [1]]
        return value
