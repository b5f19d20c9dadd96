"""How far each input's tolerance moves the answer, and the range that they make together.

Each input is moved by a very small step, and the part is solved again on cells that are laid out as
before. The change is then smooth, and gives the derivative. Only changes are needed, so the
coarsest mesh serves.
"""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from finarray import caveats, measures
from finarray.common import Array, required
from finarray.errors import FinarrayError
from finarray.model.model import Model
from finarray.records.metal import SensitivityRecord
from finarray.records.solution import Solution
from finarray.runtime.run import ReportProgress
from finarray.solver.method import solve_coarsely

_STEP = 2e-3  # of a tolerance
_HEAT, _PEAK, _FIRST_PROBE = range(3)  # where each stands among the figures


def sensitivities(
    model: Model, solution: Solution, report_progress: ReportProgress
) -> dict[str, Any]:
    """Return the result's keys for the effect of the model's tolerances, if it has any."""
    if not model.tolerances:
        return {}
    report_progress("finding the effect of the tolerances")
    inputs, changes = model.tolerances.inputs, _Changes(model)
    slopes = np.array([changes.to_first_order(index) for index in range(len(inputs))])
    first_junction = _FIRST_PROBE + len(model.probe_names)
    records = [
        SensitivityRecord(
            key=each.key,
            tolerance=each.text,
            heat_rate_W=change[_HEAT],
            peak_temperature_K=change[_PEAK],
            probe_temperatures_K=change[_FIRST_PROBE:first_junction],
            junction_temperatures_K=change[first_junction:],
        )
        for each, change in zip(inputs, slopes.tolist())
    ]
    try:
        return {"sensitivities": records} | _ranges(model, solution, slopes, changes)
    except FinarrayError as error:
        text = f"The tolerances' range is not given: with all at their worst, {error}."
        warnings = [*solution.warnings, caveats.graded(text, caveats.Gravity.VERDICT)]
        return {"sensitivities": records, "warnings": warnings}


class _Changes:
    """The heat rate [W], and the peak's and named places' temperatures [K], as inputs move."""

    def __init__(self, model: Model) -> None:
        self._tolerances = required(model.tolerances)
        unmoved = (0.0,) * len(self._tolerances.inputs)
        self._nominal = self._tolerances.shifted(unmoved).changed(warm_up=None)
        self._start = solve_coarsely(self._nominal.changed(meshed_like=self._nominal), exact=True)
        self.at = cache(self._at)

    def _at(self, shares: tuple[float, ...]) -> Array:
        """Return the change in the figures with each input moved by a share of its tolerance."""
        model, start = self._tolerances.shifted(shares).changed(warm_up=None), self._start
        alike = model.design.count == self._nominal.design.count
        moved = solve_coarsely(
            model.changed(meshed_like=self._nominal if alike else None),
            start if alike else None,
            exact=True,
        )
        warmer = model.outside.temperature - self._nominal.outside.temperature
        thetas = np.subtract([moved.peak_theta, *moved.probes], [start.peak_theta, *start.probes])
        return np.append(moved.heat - start.heat, thetas + warmer)

    def to_first_order(self, index: int) -> Array:
        """Return the figures' derivatives by one input, times its tolerance."""
        tolerance, alone = self._tolerances.inputs[index], self._tolerances.alone
        if tolerance.changes_the_fins_number:  # then there is no derivative
            return (self.at(alone(index, 1)) - self.at(alone(index, -1))) / 2
        step = _STEP * tolerance.free_side
        return self.at(alone(index, step)) / step


def _ranges(model: Model, solution: Solution, slopes: Array, changes: _Changes) -> dict[str, Any]:
    """Return the result's keys for the answer's ranges, with every input at its worst together."""

    def range_of(value: float, figure: int) -> tuple[float, float]:
        ends: Sequence[float] = np.where(slopes[:, figure] < 0, -1.0, 1.0).tolist()
        found = [changes.at(tuple(way * end for end in ends))[figure] for way in (-1, 1)]
        return value + min(0, *found), value + max(0, *found)

    probes = [
        probe.model_copy(
            update={"tolerance_range_K": range_of(required(probe.temperature_K), index)}
        )
        if probe.name
        else probe
        for index, probe in enumerate(solution.probes, _FIRST_PROBE)
    ]
    sources = [
        each.model_copy(
            update={"junction_tolerance_range_K": range_of(each.junction_temperature_K, index)}
        )
        for index, each in enumerate(solution.sources, _FIRST_PROBE + len(model.probe_names))
    ]
    if model.heat_is_given:
        return {
            "sources": sources,
            "probes": probes,
            "peak_tolerance_range_K": range_of(solution.peak_temperature_K, _PEAK),
        }
    heats = range_of(solution.heat_rate_W, _HEAT)
    found = {"probes": probes, "heat_tolerance_range_W": heats}
    least, needed = min(map(abs, heats)) * model.outside.tubes, solution.required_duty_W
    if needed and least < needed and required(solution.overdesign) >= 0:
        text = (
            f"With every tolerance at its worst the duty is {measures.shown().heat.text(least)}, "
            "which falls short of what is required."
        )
        return found | {
            "warnings": [*solution.warnings, caveats.graded(text, caveats.Gravity.VERDICT)]
        }
    return found
