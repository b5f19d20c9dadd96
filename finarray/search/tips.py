"""The limits on how far each fin may reach: one constraint for each fin, or for each of its sides.

One limit on the longest fin would have a kink wherever two fins are equally long, which is just
where a search ends.
"""

from typing import cast

import numpy as np

from finarray.common import Array, required
from finarray.geometry.design import Design
from finarray.geometry.extruded.extrusion import Extrusion
from finarray.model.model import Model
from finarray.search.limits import HEIGHT_OVER_GAP, TIP_LIMITS
from finarray.search.scenarios import Shift
from finarray.search.variables import SearchVariable


class TipLimits:
    """The limits of one search on the outer diameter, the overall height and height over gap.

    Args:
        model: Of the search.
        shift: From a design to the largest part that its tolerances allow.

    Attributes:
        greatest: The bounds that are given, by their keys. There may be none.
    """

    def __init__(self, model: Model, shift: Shift) -> None:
        self._part, self._shift, limits = model.part, shift, required(model.optimization).limits
        self.greatest = {key: limits[key] for key in TIP_LIMITS if key in limits}

    def figures(self, design: Design, key: str) -> Array:
        """Return what one key limits, for each listed fin, as large as that may be made."""
        part, fins = self._part.resized(self._shift(design))
        if key != HEIGHT_OVER_GAP:
            return part.outer_sizes(fins)
        gaps = np.clip(cast(Extrusion, part).gaps_beside_fins(fins), 1e-9, 1e3)
        return (fins.length / gaps).ravel()

    def _counts(self, design: Design) -> list[int]:
        return [max(design.count, 1) * (1 + (key == HEIGHT_OVER_GAP)) for key in self.greatest]

    def count(self, design: Design) -> int:
        """Return the number of the `constraints`."""
        return sum(self._counts(design))

    def by_key(self, of_constraints: Array, design: Design) -> dict[str, Array]:
        """Return the parts of an array that has an entry for each constraint, by their limits."""
        return dict(zip(self.greatest, np.split(of_constraints, np.cumsum(self._counts(design)))))

    def constraints(self, design: Design) -> Array:
        """Return ln(figure / greatest) for every figure. It is at most 0 if small enough."""
        each = (np.log(self.figures(design, key) / most) for key, most in self.greatest.items())
        return np.concatenate([np.empty(0), *each])

    def gradient(self, design: Design, variable: SearchVariable, weights: Array) -> Array:
        """Return the derivative of `weights @ constraints` by each entry of a variable.

        Unless a gap counts, no tip depends on another fin, and all entries can be nudged together.
        """
        values = design[variable.name]
        step = np.broadcast_to(1e-6 * (variable.declared.scale or values), values.shape)

        def change(moved: Array) -> Array:
            up, down = (
                self.constraints(design.changed(**{variable.name: values + s}))
                for s in (moved, -moved)
            )
            return weights * (up - down) / 2

        if not variable.declared.per_fin or variable.shared:
            return np.full(variable.width, change(step).sum() / step.mean())
        if HEIGHT_OVER_GAP in self.greatest:
            return np.array([change(alone).sum() for alone in np.diag(step)]) / step
        return change(step) / step
