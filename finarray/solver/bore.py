"""The inside temperature at the nodes of the inside surface."""

from functools import lru_cache
from typing import Any

import numpy as np
from dolfinx import la
from scipy.interpolate import CubicHermiteSpline

from finarray.case.derived import Array, bore_temperature
from finarray.case.schema import Bore
from finarray.geometry.grid import Side
from finarray.solver.space import Space

_LOBATTO = np.array([0, 0.5 - 0.05**0.5, 0.5 + 0.05**0.5, 1]), np.array([1, 5, 5, 1]) / 12


class BoreValues:
    """Each node lies a fixed fraction of the way between two nodes of the geometry.

    On a block mesh the inner nodes of each facet are shifted so that its mean temperature is
    exact. A measured profile with detail finer than the mesh then still gives the right heat.
    """

    def __init__(self, space: Space, bore: Bore, span: tuple[float, float], blocks: bool) -> None:
        self._space, self._bore, self._span, self._blocks = space, bore, span, blocks
        cell, node = space.on_side(Side.INSIDE)
        nodes = space.grid.cells[space.cell[cell]]
        z = (space.geometry_basis(space.element.points)[node] * space.points[nodes, -1]).sum(axis=1)
        dofs = space.dofs[cell, node]
        order = np.lexsort((z, dofs))
        self.dofs, first, count = np.unique(dofs[order], return_index=True, return_counts=True)
        low, high = order[first], order[first + count - 1]
        self._z = z[low]
        self._ends = np.column_stack([nodes[low, 0], nodes[high, 2]])
        merged = z[high] - z[low] > 1e-9 * (span[1] - span[0])  # the root of a thin fin
        self._ends[~merged, 1] = nodes[low[~merged], 2]
        self._fraction = np.where(merged, 0.5, space.element.points[node[low], 1])
        self._kept: tuple[Array, Array] | None = None

    def values(self) -> Array:
        """Kelvin at `dofs`, for the nodes' present places."""
        if not self._blocks:
            return bore_temperature(self._bore, self._z, *self._span)
        heights = self._space.points[self._ends, -1]
        if self._kept is None or not np.array_equal(heights, self._kept[0]):
            self._kept = heights, self._between(heights)
        return self._kept[1]

    def pull_back(self, weights: Array, into: Array) -> None:
        """Add the derivative of weights . values() with respect to each grid node's height."""
        heights = self._space.points[self._ends, -1]
        step = 1e-4 * np.diff(heights)
        for end, nudge in enumerate(np.eye(2)):
            change = self._between(heights + step * nudge) - self._between(heights - step * nudge)
            np.add.at(into, self._ends[:, end], weights * change / (2 * step[:, 0]))

    def _between(self, heights: Array) -> Array:
        low, high = heights.T
        values = bore_temperature(self._bore, low + self._fraction * (high - low), *self._span)
        if self._bore.value is not None:
            return values
        integral = _integral(self._bore, *self._span)
        z = low[:, None] + _LOBATTO[0] * (high - low)[:, None]
        nodal = bore_temperature(self._bore, z, *self._span) @ _LOBATTO[1]
        missed = (integral(high) - integral(low)) / (high - low) - nodal
        # In a very short cell there is nothing to miss, and the quotient is round-off.
        fade = 1 / (1 + (1e-4 * (self._span[1] - self._span[0]) / (high - low)) ** 2)
        return values + 6 * self._fraction * (1 - self._fraction) * missed * fade


def spread(space: Space, dofs: Any, values: Array) -> tuple[Any, Array]:
    """The same for all nodes here that any rank has listed; a rank may touch a side at one node."""
    if space.comm.size == 1:
        return dofs, values
    shared = la.vector(space.V.dofmap.index_map, 2)
    table = shared.array.reshape(-1, 2)
    table[dofs] = np.column_stack([values, np.ones(len(dofs))])
    shared.scatter_reverse(la.InsertMode.add)
    shared.scatter_forward()
    dofs = np.flatnonzero(table[:, 1])
    return dofs, table[dofs, 0] / table[dofs, 1]


@lru_cache(maxsize=8)
def _integral(bore: Bore, start: float, end: float) -> Any:
    """The integral of the profile from `start`; exact for a table."""
    z = start + (end - start) * np.sin(np.linspace(0, np.pi / 2, 1025)) ** 2
    if bore.table:
        z = np.unique(np.clip([start, end, *(row[0] for row in bore.table)], start, end))
    inner = z[:-1, None] + _LOBATTO[0] * np.diff(z)[:, None]
    pieces = bore_temperature(bore, inner, start, end) @ _LOBATTO[1] * np.diff(z)
    return CubicHermiteSpline(
        z, np.append(0, np.cumsum(pieces)), bore_temperature(bore, z, start, end)
    )


def longest_cell(bore: Bore | None, span: float | None) -> float:
    """A length along the tube over which a cubic follows the profile's main features."""
    if bore is None or span is None or bore.value is not None:
        return np.inf
    for pieces in (2, 4, 8, 16, 32):
        z = (np.arange(pieces)[:, None] + np.linspace(0, 1, 40)) * span / pieces
        t = bore_temperature(bore, z, 0.0, span).T
        basis = np.vander(np.linspace(-1, 1, 40), 4)
        if np.std(t - basis @ np.linalg.lstsq(basis, t)[0]) <= 3e-3 * np.ptp(t) + 1e-9:
            break
    return span / pieces
