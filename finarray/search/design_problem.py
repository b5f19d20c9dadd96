"""A search over continuous sizes, put as a cost and constraints of a vector x."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from copy import copy
from typing import Self

import numpy as np

from finarray.common import Array
from finarray.geometry.design import Design
from finarray.search.analysis.cached import CachedAnalysis, Unsolved
from finarray.search.criteria import Criteria
from finarray.search.log import Log
from finarray.search.methods.problem import Box, Merit, Prefetch
from finarray.search.quantities import Values
from finarray.search.variables import DesignSpace


class DesignProblem:
    """The `ConstrainedProblem` of one number of fins on one mesh. Use it in a `with` block.

    Attributes:
        correction: By each solved quantity's name, its true value over the one on this mesh. The
            values are multiplied by it, so that a limit holds for the result that is reported.
        weights: Of each constraint in the penalty for breaking it.
        reach: How far from its start the search may go, in x.
    """

    def __init__(
        self, criteria: Criteria, space: DesignSpace, analysis: CachedAnalysis, log: Log
    ) -> None:
        self.criteria, self.space, self.analysis, self.log = criteria, space, analysis, log
        self.lower, self.upper, self.reach = space.lower, space.upper, np.inf
        self.weights = criteria.penalty_weights(space.start)
        self.correction = {quantity.name: 1.0 for quantity in criteria.solved}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.analysis.close()

    def confine(self, x: Array, reach: float) -> None:
        """Narrow the bounds to within `reach` of this point."""
        self.lower = np.maximum(self.lower, x - reach)
        self.upper = np.minimum(self.upper, x + reach)
        self.reach = reach

    def within(self, box: Box) -> Self:
        """Return the same problem with other bounds. The two share their analysis."""
        part = copy(self)
        part.lower, part.upper = box
        return part

    def over(self, space: DesignSpace) -> Self:
        """Return the problem over other variables, in their own bounds, on the same analysis."""
        other = type(self)(self.criteria, space, self.analysis, self.log)
        other.correction = self.correction
        return other

    # In terms of designs.

    def values(self, design: Design) -> Values:
        """Return the corrected values of a design, and log it if it is new. Raises `Unsolved`."""
        new = self.analysis.is_new(design)
        try:
            raw = self.analysis.values(design)
        except Unsolved as error:
            if new:
                self.log.note_failure(design, str(error))
            raise
        values = {name: value * self.correction.get(name, 1.0) for name, value in raw.items()}
        if new:
            self.log.note(design, values)
        return values

    def values_or_none(self, design: Design) -> Values | None:
        """Return the corrected values of a design, or None if it cannot be built or solved."""
        with suppress(Unsolved):
            return self.values(design) if self.criteria.gaps.buildable(design) else None
        return None

    def correct(self, design: Design, true: Values) -> None:
        """Set the `correction` so that this design has these values."""
        if found := self.values_or_none(design):
            for name in self.correction:
                self.correction[name] *= true[name] / found[name]

    def merit(self, design: Design) -> Merit:
        """Return what designs are compared by. It is the worst if there is no answer."""
        values = self.values_or_none(design)
        return self.criteria.merit(design, values) if values else Merit(np.inf, np.inf)

    # In terms of x; see `ConstrainedProblem`.

    def evaluate(self, x: Array) -> tuple[float, Array] | None:
        design = self.space.design(x)
        values = self.values_or_none(design)
        if not values:
            return None
        return self.criteria.cost(design, values), self.criteria.constraints(design, values)

    def gradient(self, x: Array, of_cost: float, of_constraints: Array) -> Array:
        criteria, design = self.criteria, self.space.design(x)
        weights = criteria.split(of_constraints, design)
        values = self.values(design) if len(criteria.products) > 1 or criteria.functions else {}
        powers = criteria.weighted_sum(design, values, of_cost, weights.limits)
        by_name = {
            variable.name: criteria.gradient_without_solve(
                design, values, variable, powers, weights
            )
            for variable in self.space
        }
        for quantity in (each for each in criteria.solved if each in powers):
            value = self.values(design)[quantity.name] / self.correction[quantity.name]
            for name, each in self.analysis.gradient(design, quantity, list(self.space)).items():
                by_name[name] += powers[quantity] * each / value
        return self.space.chain(x, by_name)

    @contextmanager
    def prefetching(self) -> Iterator[Prefetch | None]:
        def prefetch(points: Iterator[Array]) -> None:
            designs = map(self.space.design, points)
            self.analysis.prefetch(filter(self.criteria.gaps.buildable, designs))

        with self.analysis.pool.opened():
            yield prefetch if self.analysis.ranks > 1 else None

    def least_cost(self) -> float:
        """Return the least cost within the bounds, or -inf if finding it would need a solve.

        A mass or a price moves one way with each size, so its least lies in a corner.
        """
        if any(quantity.needs_solve for quantity in self.criteria.products[0]):
            return -np.inf

        def cost(x: Array) -> float:
            design = self.space.design(x)
            buildable = self.criteria.gaps.buildable(design)
            return self.criteria.cost(design, {}) if buildable else -np.inf

        x = self.lower
        for variable in self.space:
            other = x.copy()
            other[variable.place] = self.upper[variable.place]
            x = min(x, other, key=cost)
        return cost(x)
