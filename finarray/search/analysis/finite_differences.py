"""Gradients by finite differences, for analyses that have few variables and cheap solves."""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from finarray.geometry.design import Design
from finarray.search.analysis.analysis import Analysis, Gradient
from finarray.search.quantities import Quantity, Values
from finarray.search.variables import FORWARD_STEP, SearchVariable

_CENTRAL_STEP = 2e-4  # relative


class Differences:
    """The finite differences round one design. The solves that they take serve every quantity.

    Args:
        design: Where the derivatives are taken.
        values: Solves a design close to that one.
        forward: Whether `values` is exact to round-off. One short step to one side is then enough.
    """

    def __init__(
        self, design: Design, values: Callable[[Design], Values], forward: bool = False
    ) -> None:
        self.design, self.values, self._forward = design, cache(values), forward

    def gradient(self, quantity: Quantity, variables: Sequence[SearchVariable]) -> Gradient:
        """Return the derivatives of a quantity by these variables."""
        return {
            v.name: np.array([self._derivative(quantity, v, entry) for entry in range(v.width)])
            for v in variables
        }

    def _derivative(self, quantity: Quantity, variable: SearchVariable, entry: int) -> float:
        def at(shift: float) -> float:
            return self.values(variable.nudged(self.design, entry, shift))[quantity.name]

        typical = variable.typical(self.design, entry)
        if self._forward:
            return (at(FORWARD_STEP * typical) - at(0)) / (FORWARD_STEP * typical)
        step = _CENTRAL_STEP * typical
        if self.design[variable.name][entry] < step:  # a sharp tip cannot be made sharper
            return (4 * at(step) - at(2 * step) - 3 * at(0)) / (2 * step)
        return (at(step) - at(-step)) / (2 * step)


class FiniteDifferences:
    """An `Analysis` with the values of another, and with central differences of those."""

    def __init__(self, inner: Analysis) -> None:
        self._inner = inner
        self._latest: Differences | None = None

    def values(self, design: Design) -> Values:
        return self._inner.values(design)

    def gradient(
        self, design: Design, quantity: Quantity, variables: Sequence[SearchVariable]
    ) -> Gradient:
        if not self._latest or self._latest.design != design:
            self._latest = Differences(design, self._inner.values)
        return self._latest.gradient(quantity, variables)

    def close(self) -> None:
        self._inner.close()
