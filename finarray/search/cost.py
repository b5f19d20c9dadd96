"""A search's cost, from its objective at one operating point or at several.

At each point the objective is a product of quantities. With one point, the cost is its logarithm.
With several, it is the logarithm of the objective's mean if the points have weights, and otherwise
that of the worst point's.
"""

from collections.abc import Sequence

import numpy as np

from finarray.common import Array, required
from finarray.model.model import Model
from finarray.search.objectives import Objective

# The worst of several has a kink where two tie, and a search is drawn to it. So it is smoothed as
# ln Σ exp(p c) / p, which moves the best design's true objective by less than 0.1 %.
_SHARPNESS = 1500


class Cost:
    """Combines the logarithms of the objective's products at a search's operating points.

    Args:
        objective: What is sought.
        models: One for each point at which the objective differs.
        weights: Of those points in the mean, or None for the worst.

    Attributes:
        model: The one of `models` in whose terms the combined product is reported.
    """

    def __init__(
        self, objective: Objective, models: Sequence[Model], weights: Sequence[float] | None
    ) -> None:
        floors = np.array([objective.floor(model) for model in models])
        self.model, self._offsets = models[int(floors.argmin())], floors - floors.min()
        self._sign = -1 if objective.is_inverse else 1
        self._weights = None if weights is None else np.array(weights)

    def _figures(self, logs: Sequence[float]) -> Array:
        """Return each point's figure, such as its heat, with temperatures above a common floor."""
        return self._offsets + np.exp(self._sign * np.array(logs))

    def of_each(self, logs: Sequence[float]) -> Array:
        """Return the cost that each point would have by itself."""
        return self._sign * np.log(self._figures(logs))

    def exact(self, logs: Sequence[float]) -> float:
        """Return the cost of the true worst point, or of the mean."""
        if len(logs) == 1:
            return logs[0]
        if self._weights is None:
            return float(self.of_each(logs).max())
        return self._sign * float(np.log(self._weights @ self._figures(logs)))

    def smooth(self, logs: Sequence[float]) -> float:
        """Return the cost that a search makes small."""
        if len(logs) == 1 or self._weights is not None:
            return self.exact(logs)
        return float(np.logaddexp.reduce(_SHARPNESS * self.of_each(logs))) / _SHARPNESS

    def slopes(self, logs: Sequence[float]) -> Array:
        """Return the derivative of `smooth` by each of the logarithms."""
        if len(logs) == 1:
            return np.ones(1)
        figures = self._figures(logs)
        if self._weights is None:
            shares = np.exp(_SHARPNESS * (self.of_each(logs) - self.smooth(logs)))
            shares[shares < 1e-12] = (
                0  # which saves the gradients of points that are far from worst
            )
        else:
            shares = self._weights * figures / (self._weights @ figures)
        return shares * (1 - self._offsets / figures)


class OwnMeanCost(Cost):
    """The cost of the weighted mean of a user's function, whose "logarithms" are an asinh."""

    def exact(self, logs: Sequence[float]) -> float:
        return float(np.arcsinh(required(self._weights) @ np.sinh(logs)))

    def slopes(self, logs: Sequence[float]) -> Array:
        return required(self._weights) * np.cosh(logs) / np.cosh(self.exact(logs))
