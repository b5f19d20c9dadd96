"""Grey-body exchange between the outer surfaces, as a `Coupling` of the heat equation."""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.constants import Stefan_Boltzmann
from scipy.sparse.linalg import splu

from finarray.case.derived import Array
from finarray.case.schema import Outside
from finarray.geometry.blocks import BlockMesh, Surface
from finarray.geometry.grid import facet_corners, reference_nodes
from finarray.geometry.view_factors import NODES, exchange_areas
from finarray.solver.space import Space


def trace(space: Space, surface: Surface, at: Array) -> Any:
    """The matrix that gives theta at the fractions `at` of each facet of the surface."""
    ends = reference_nodes("quadrilateral", 1)[facet_corners("quadrilateral")]
    table = np.array(
        [[space.basis(a + s[:, None] * (b - a)) for s in (at, 1 - at)] for a, b in ends]
    )
    values = table[surface.facet, surface.backward.astype(int)]
    columns = np.broadcast_to(space.dofs[space.local[surface.cell]][:, None], values.shape)
    rows = np.repeat(np.arange(values.shape[0] * len(at)), values.shape[2])
    used = np.abs(values.ravel()) > 1e-12
    shape = len(surface.cell) * len(at), space.owned
    return sparse.csr_array((values.ravel()[used], (rows[used], columns.ravel()[used])), shape)


class Enclosure:
    """The surfaces in one position. Emissive powers are counted above the surroundings'."""

    def __init__(self, corners: Array, width: float | None, emissivity: Array) -> None:
        self.area, self._shared, _ = exchange_areas(corners, width)
        self.emissivity = emissivity
        balance = sparse.diags_array(self.area) - self._shared * (1 - emissivity)
        self._factor = splu(balance.tocsc(), permc_spec="NATURAL")

    def absorbed(self, emissive: Array) -> Array:
        arriving = self._factor.solve(self._shared @ (self.emissivity * emissive))
        return self.emissivity * self.area * arriving

    def net(self, emissive: Array) -> Array:
        """Watts lost at each point. The map is symmetric."""
        return self.emissivity * self.area * emissive - self.absorbed(emissive)


class MutualRadiation:
    def __init__(self, space: Space, blocks: BlockMesh, outside: Outside) -> None:
        self._surface, self._outside = blocks.surface(), outside
        self._width = blocks.body.base.width
        self.cell = np.repeat(self._surface.cell, len(NODES))
        self.at_points = trace(space, self._surface, NODES)
        self._to_nodes = self.at_points.T.tocsr()
        self.on_tip = np.repeat(self._surface.tip, len(NODES))
        mirror = self.on_tip & (outside.tip == "insulated")  # gives back all that reaches it
        self._emissivity = np.where(mirror, 0.0, outside.emissivity)
        self.enclosure: Enclosure

    def enclosure_at(self, points: Array) -> Enclosure:
        return Enclosure(self._surface.corners(points), self._width, self._emissivity)

    def emissive(self, theta: Array) -> Array:
        """From theta at the points."""
        t = theta + self._outside.temperature
        return Stefan_Boltzmann * (t**3 * np.abs(t) - self._outside.sink**4)

    def lost(self, theta: Array) -> Array:
        return self.enclosure.net(self.emissive(self.at_points @ theta))

    def residual(self, theta: Array) -> Array:
        return self._to_nodes @ self.lost(theta)

    def linearise(self, theta: Array) -> Any:
        t = self.at_points @ theta + self._outside.temperature
        self._slope = 4 * Stefan_Boltzmann * np.abs(t) ** 3
        emitting = self._emissivity * self.enclosure.area * self._slope
        return (self._to_nodes * emitting) @ self.at_points

    def distant(self, change: Array, transposed: bool) -> Array:
        before, after = (1.0, self._slope) if transposed else (self._slope, 1.0)
        return -(
            self._to_nodes @ (after * self.enclosure.absorbed(before * (self.at_points @ change)))
        )

    def by_theta(self, weights: Array) -> Array:
        """The derivative of weights . residual at the last `linearise`."""
        return self._to_nodes @ (self._slope * self.enclosure.net(self.at_points @ weights))
