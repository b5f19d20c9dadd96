"""A given temperature profile along the tube, put onto the nodes of the inside surface."""

from collections.abc import Callable, Set
from functools import lru_cache

import numpy as np

from finarray.analytic import lobatto
from finarray.common import Array
from finarray.conditions.inside import BoreProfile
from finarray.geometry.finned.sizes import AXIAL
from finarray.geometry.meshing.grid import Side
from finarray.solver.fem.assembly import Assembly


class BoreValues:
    """The profile's values at those nodes, which follow the mesh as it moves.

    Each node lies a fixed fraction of the way between two corners of a cell.
    On a block mesh the inner nodes of each facet are shifted so that its mean temperature is
    exact. A measured profile with detail finer than the mesh then still gives the right heat.
    """

    def __init__(self, assembly: Assembly, profile: BoreProfile, air_temperature: float) -> None:
        self._space = space = assembly.space
        self._profile, self._air, self._movable = profile, air_temperature, bool(assembly.blocks)
        self._span = self._ends_of_the_mesh()
        cell, node = space.on_side(Side.INSIDE)
        corners = space.grid.cells[space.cell[cell]]
        z = np.sum(space.geometry_basis(space.element.points)[node] * space.points[corners, -1], 1)

        # A node is listed once for each facet that it is on. Take its lowest and highest entries.
        listed = space.dofs[cell, node]
        order = np.lexsort((z, listed))
        self._dofs, first, count = np.unique(listed[order], return_index=True, return_counts=True)
        low, high = order[first], order[first + count - 1]
        self._z = z[low]
        merged = z[high] - z[low] > 1e-9 * np.ptp(self._span)  # the root of a thin fin
        self._ends = np.column_stack([corners[low, 0], corners[np.where(merged, high, low), 2]])
        self._fraction = np.where(merged, 0.5, space.element.points[node[low], 1])
        self._heights = space.points[self._ends, -1]
        self._kelvin = self._between(self._heights) if self._movable else self._at(self._z)
        self.nodes, _ = space.shared(self._dofs, self._kelvin)

    def _ends_of_the_mesh(self) -> tuple[float, float]:
        heights = self._space.points[:, -1]
        return float(heights.min()), float(heights.max())

    def theta(self) -> Array:
        """Return the profile above the air's temperature [K] at this rank's nodes, or 0."""
        heights = self._space.points[self._ends, -1]
        if not np.array_equal(heights, self._heights):
            self._span = self._ends_of_the_mesh()
            self._heights, self._kelvin = heights, self._between(heights)
        nodes, kelvin = self._space.shared(self._dofs, self._kelvin)
        theta = np.zeros(self._space.held)
        theta[nodes] = kelvin - self._air
        return theta

    def by_height(self, by_theta: Callable[[], Array], sizes: Set[str]) -> Array | float:
        """Return the derivative of `by_theta() @ theta()` by the height of each node of the grid.

        It is left at zero if none of the `sizes` can move the nodes along a profile.
        """
        if self._profile.uniform or AXIAL.isdisjoint(sizes):
            return 0.0
        weights, heights = by_theta()[self._dofs], self._heights
        step, found = 1e-4 * np.diff(heights), np.zeros(len(self._space.points))
        for end, nudge in enumerate(np.eye(2)):
            change = self._between(heights + step * nudge) - self._between(heights - step * nudge)
            np.add.at(found, self._ends[:, end], weights * change / (2 * step[:, 0]))
        return found

    def theta_at(self, z: Array) -> Array:
        return self._at(z) - self._air

    def _at(self, z: Array) -> Array:
        return self._profile.at(z, *self._span)

    def _between(self, heights: Array) -> Array:
        """Return each node's temperature [K], given the heights of the two ends of its facet."""
        low, high = heights.T
        width = high - low
        kelvin = self._at(low + self._fraction * width)
        if self._profile.uniform:
            return kelvin
        integral = integral_of(self._profile, *self._span)
        by_nodes = self._at(low[:, None] + lobatto.POINTS * width[:, None]) @ lobatto.WEIGHTS
        missed = (integral(high) - integral(low)) / width - by_nodes
        # In a very short cell there is nothing to miss, and the quotient is round-off.
        fade = 1 / (1 + (1e-4 * np.ptp(self._span) / width) ** 2)
        bubble = 6 * self._fraction * (1 - self._fraction)  # its mean over the facet is 1
        return kelvin + bubble * missed * fade


@lru_cache(maxsize=8)
def integral_of(profile: BoreProfile, low: float, high: float) -> Callable[[Array], Array]:
    """Return the profile's integral from `low` as a function of height. It is exact for a table."""
    z = low + (high - low) * np.sin(np.linspace(0, np.pi / 2, 1025)) ** 2
    if profile.table:
        z = np.unique(np.clip([low, high, *(row[0] for row in profile.table)], low, high))

    def between(start: Array, end: Array) -> Array:
        inner = start[..., None] + lobatto.POINTS * (end - start)[..., None]
        return profile.at(inner, low, high) @ lobatto.WEIGHTS * (end - start)

    up_to = np.append(0, np.cumsum(between(z[:-1], z[1:])))

    def integral(height: Array) -> Array:
        below = np.searchsorted(z[1:-1], height)
        return up_to[below] + between(z[below], height)

    return integral
