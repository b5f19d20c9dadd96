"""`optimize.within_range`: the ends of the air side's correlations, as limits of a search."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from finarray.common import required
from finarray.model.optimization import OptimizationProblem
from finarray.physics.outside.air_side import AirSide
from finarray.physics.ranges import Span
from finarray.search.limits import AT_MOST, WITHIN_RANGE, Limit
from finarray.search.quantities import Quantity, Trial

# In still air the ranges depend on the tube's temperature, which is here only estimated by hand.
_HAND_MARGIN = 1.1
_WELL_INSIDE = 0.1  # the overshoot of an end that does not apply to a design


class RangeEnd(NamedTuple):
    """The upper or the lower end of the range in which a formula holds, for one of its inputs."""

    formula: str
    input: str  # such as "Re", or "fin height in mm"
    upper: bool
    point: str = ""  # the operating point, if the case has several

    @property
    def what(self) -> str:
        """The input's name without its unit."""
        return self.input.removesuffix(" in mm")

    def __str__(self) -> str:
        side = "upper" if self.upper else "lower"
        where = f", at {self.point}" * bool(self.point)
        return f"{self.what} at the {side} end of its range ({self.formula}{where})"


def range_limits(start: Trial) -> dict[RangeEnd, Limit]:
    """Return a limit for each end of the ranges of the formulas that rate this design."""

    def limit(end: RangeEnd) -> Limit:
        def overshoot(candidate: Trial) -> float:
            return _overshoots(candidate).get(end, _WELL_INSIDE)

        return Limit(WITHIN_RANGE, {Quantity(str(end), "", overshoot): 1}, 1.0, AT_MOST)

    return {end: limit(end) for end in _overshoots(start)}


def spans_that_matter(
    problem: OptimizationProblem, side: AirSide, excess: float
) -> dict[str, list[Span]]:
    """Return the ranges of the formulas on which the search's answer rests, by formula.

    That of the pressure drop counts only if a limit, a price or a fan's curve makes use of it.
    `excess` is the kelvin by which the tube's inside surface is warmer than the air.
    """
    spans = side.accuracy.spans(excess)
    priced = problem.objective == "min-cost" and required(problem.prices).fan_power
    if side.fan or priced or problem.limits.keys() & {"pressure_drop", "fan_power"}:
        return spans
    return {side.formulas.correlation.name: spans[side.formulas.correlation.name]}


@lru_cache(maxsize=64)
def _overshoots(candidate: Trial) -> dict[RangeEnd, float]:
    """Return, for each end, the factor by which the design passes it. Inside, it is below 1."""
    problem, side, found = required(candidate.model.optimization), candidate.air_side, {}
    if isinstance(side, AirSide):
        covered = not any(side.accuracy.layout_warnings(side.convection.likely_excess))
        layout = RangeEnd(side.formulas.correlation.name, "the tubes' layout", True)
        found[layout] = _WELL_INSIDE if covered else 2.0
    for upper, margin in ((False, 1 / _HAND_MARGIN), (True, _HAND_MARGIN)):
        if isinstance(side, AirSide):
            by_formula = spans_that_matter(problem, side, side.convection.likely_excess * margin)
        else:
            by_formula = side.spans(side.evenly(side.likely_excess * margin))
        for formula, spans in by_formula.items():
            for name, values, low, high, _ in spans:
                if upper and high < np.inf:
                    found[RangeEnd(formula, name, upper)] = float(np.max(values)) / high
                elif low and not upper:
                    found[RangeEnd(formula, name, upper)] = low / max(float(np.min(values)), 1e-300)
    return found
