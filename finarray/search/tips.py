"""The constraints of `optimize.limits.outer_diameter`: one for each fin's tip.

One limit on the longest fin would have a kink wherever two fins are equally long, which is just
where a search ends.
"""

import numpy as np

from finarray.common import Array, required
from finarray.geometry.design import Design
from finarray.model.model import Model
from finarray.search.limits import OUTER_DIAMETER
from finarray.search.scenarios import Shift
from finarray.search.variables import SearchVariable


class TipLimits:
    """The greatest diameter over the fins in one search. It may have none.

    Args:
        model: Of the search.
        shift: From a design to the largest part that its tolerances allow.
    """

    def __init__(self, model: Model, shift: Shift) -> None:
        self._part, self._shift = model.part, shift
        self.greatest = required(model.optimization).limits.get(OUTER_DIAMETER)

    def diameters(self, design: Design) -> Array:
        """Return the diameter [m] over each listed fin, as large as it may be made."""
        part, fins = self._part.resized(self._shift(design))
        return part.outer_sizes(fins)

    def constraints(self, design: Design) -> Array:
        """Return ln(diameter / greatest) for each listed fin. It is at most 0 if small enough."""
        return np.log(self.diameters(design) / self.greatest) if self.greatest else np.empty(0)

    def gradient(self, design: Design, variable: SearchVariable, weights: Array) -> Array:
        """Return the derivative of `weights @ constraints` by each entry of a variable.

        No tip depends on another fin, so all entries can be nudged together.
        """
        values = design[variable.name]
        step = 1e-6 * (variable.declared.scale or values)
        up, down = (
            self.constraints(design.changed(**{variable.name: values + s})) for s in (step, -step)
        )
        each = weights * (up - down)
        if variable.declared.per_fin and not variable.shared:
            return each / (2 * step)
        return np.full(variable.width, each.sum() / (2 * np.mean(step)))
