"""Fin positions searched as shares of the spare room.

Fins that touch can only move together, which no step along one position can do. With a variable
for each gap's share of the room they slide as a group, and the gap limit is a simple bound.
"""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from finarray.common import Array
from finarray.geometry.design import Design
from finarray.search.design_problem import DesignProblem
from finarray.search.methods.problem import Prefetch


class Sliding:
    """A `DesignProblem` with a share for each gap in place of the fins' positions.

    Its vector y holds the problem's other variables, and then the shares.

    Attributes:
        shares: Each gap's share of the spare room at the given x. Their mean is 1.
        start: The y of that x.
    """

    def __init__(self, problem: DesignProblem, x: Array) -> None:
        part, design = problem.criteria.model.part, problem.space.design(x)
        self._problem, self._part, self._bulge = problem, part, part.bulge
        self._gap_bounds = problem.criteria.gaps.bounds(design.count + 1)
        if not part.has_end_gaps:  # the outer fins are flush with the edges, and stay so
            self._gap_bounds[[0, -1]] = 0
        self._position = problem.space.by_name["position"]
        self._others = np.delete(np.arange(len(x)), self._position.place)
        spare = np.maximum(part.clearances(design) - self._least_gaps(design), 1e-12)
        spare[[0, -1]] *= part.has_end_gaps
        self.shares = shares = spare / spare.mean()
        self.start = np.append(x[self._others], shares)
        self.lower = np.append(problem.lower[self._others], np.maximum(shares - problem.reach, 0))
        self.upper = np.append(
            problem.upper[self._others], np.minimum(shares + problem.reach, 2 * len(shares))
        )
        self.upper[[len(self._others), -1]] *= part.has_end_gaps
        self.weights = problem.weights

    def _least_gaps(self, design: Design) -> Array:
        """Return each gap's least width [m]. The bounds on position may widen those at the ends."""
        least, half = self._gap_bounds * (1 + 1e-9), self._bulge * design.thickness[[0, -1]] / 2
        margins = np.array([self._position.low, self._part.span(design) - self._position.high])
        least[[0, -1]] = np.maximum(least[[0, -1]], margins - half) * self._part.has_end_gaps
        return least

    def _room(self, shares: Array, design: Design) -> tuple[float, Array]:
        """Return the spare room [m], and the part that each gap gets. A shortfall narrows all."""
        taken = self._bulge * design.thickness.sum()
        room = self._part.span(design) - taken - self._least_gaps(design).sum()
        parts = shares + 1e-12 if room >= 0 else self._gap_bounds
        return float(room), parts / parts.sum()

    def positions(self, shares: Array, design: Design) -> Array:
        """Return the positions [m] of this design's fins, if the gaps have these shares."""
        room, parts = self._room(shares, design)
        widest = self._bulge * design.thickness
        return np.cumsum((self._least_gaps(design) + room * parts)[:-1] + widest) - widest / 2

    def _split(self, y: Array) -> tuple[Array, Array, Design]:
        """Return the problem's x, the shares and the design, all still without positions."""
        x = np.zeros(len(self._problem.lower))
        x[self._others] = y[: len(self._others)]
        return x, y[len(self._others) :], self._problem.space.design(x)

    def to_positions(self, y: Array) -> Array:
        """Return the problem's own x at y."""
        x, shares, design = self._split(y)
        x[self._position.place] = self._position.to_x(self.positions(shares, design))
        return x

    # The `ConstrainedProblem` in y.

    def evaluate(self, x: Array) -> tuple[float, Array] | None:
        return self._problem.evaluate(self.to_positions(x))

    @contextmanager
    def prefetching(self) -> Iterator[Prefetch | None]:
        with self._problem.prefetching() as prefetch:
            yield (lambda points: prefetch(map(self.to_positions, points))) if prefetch else None

    def gradient(self, x: Array, of_cost: float, of_constraints: Array) -> Array:
        plain, shares, design = self._split(x)
        gradient = self._problem.gradient(self.to_positions(x), of_cost, of_constraints)
        by_position = gradient[self._position.place] / self._position.scale
        by_gap = np.append(np.cumsum(by_position[::-1])[::-1], 0)  # a gap pushes all fins after it
        room, parts = self._room(shares, design)
        by_gap_alone = by_gap - by_gap @ parts  # what one gap gains, the room loses
        bounded = self._least_gaps(design) > self._gap_bounds * (1 + 1e-6)
        if variable := self._problem.space.by_name.get("tube_length"):
            by_span = by_gap @ parts + bounded[-1] * by_gap_alone[-1]
            gradient[variable.place] += by_span * variable.from_x_derivative(plain[variable.place])
        if variable := self._problem.space.by_name.get("thickness"):
            by_width = by_gap_alone[1:] + by_position / 2
            for end in (0, -1):
                by_width[end] -= bounded[end] * by_gap_alone[end] / 2
            by_width = by_width.sum(keepdims=True) if variable.shared else by_width
            stretch = variable.from_x_derivative(plain[variable.place])
            gradient[variable.place] += self._bulge * by_width * stretch
        by_share = max(room, 0) * by_gap_alone / (shares + 1e-12).sum()
        return np.append(gradient[self._others], by_share)
