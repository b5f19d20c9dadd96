"""How far the answer moves if the correlations are as wrong as they have been seen to be.

All are taken at their lowest together, and then at their highest. A fan's flow goes with them, and
so does any heat that a warning knows to be missing. Only the ratio to the plain answer is needed,
so the coarsest mesh is enough.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from finarray import caveats
from finarray.conditions.inside import Steam, Stream
from finarray.conditions.outside import AlongFins, Correlated
from finarray.model.model import Model
from finarray.physics.outside.air_side import air_side_of
from finarray.records.metal import SourceRecord
from finarray.records.solution import Solution
from finarray.runtime.run import ReportProgress
from finarray.solver.exchanger.phase_end import phase_end
from finarray.solver.method import CoarseSolution, solve_coarsely


def ranges(model: Model, solution: Solution, report_progress: ReportProgress) -> dict[str, Any]:
    """Return the keys of the result that give its range. There are none if every h was given."""
    model = model.changed(warm_up=None)
    extremes = ends_of_the_range(model)
    if not extremes:
        return {}
    report_progress("finding the answer's uncertainty")
    plain, factors = solve_coarsely(model), caveats.conductance_factors(solution.warnings)
    low, high = (_with_more_surface(each, factor, plain) for each, factor in zip(extremes, factors))

    def about(value: float, changes: list[float]) -> tuple[float, float]:
        return value + min(0, *changes), value + max(0, *changes)

    heat, peak = solution.heat_rate_W, solution.peak_temperature_K
    if model.heat_is_given:
        changes = [each.peak_theta - plain.peak_theta for each in (low, high)]
        first = len(model.probe_names)
        by_junction = np.subtract([low.probes, high.probes], plain.probes).T[first:].tolist()
        sources = [
            each.model_copy(update={"junction_range_K": about(each.junction_temperature_K, moved)})
            for each, moved in zip(solution.sources, by_junction)
        ]
        return {
            "heat_rate_range_W": (heat, heat),
            "peak_temperature_range_K": about(peak, changes),
            "sources": sources,
            "warnings": [*solution.warnings, *_of_hot_junctions(sources)],
        }
    heats = about(heat, [each.heat - plain.heat for each in (low, high)])
    warnings = [*solution.warnings, *_of_passing_the_phase(model, max(map(abs, heats)))]
    return {"heat_rate_range_W": heats, "warnings": warnings}


def _with_more_surface(model: Model, factor: float, near: CoarseSolution) -> CoarseSolution:
    """Return the coarse answer for `factor` times the conductance between the fluids."""
    if model.heat_is_given or factor == 1:
        found = solve_coarsely(model, near)
        higher = found.peak_theta / factor - found.peak_theta
        return found._replace(
            peak_theta=found.peak_theta + higher, probes=[each + higher for each in found.probes]
        )
    found = solve_coarsely(model.changed(ua_share=factor), near)
    return found._replace(heat=factor * found.heat)


def _of_hot_junctions(sources: list[SourceRecord]) -> list[str]:
    """Return a warning of the junctions that pass their limits only at one end of their range."""
    names = [
        each.name
        for each in sources
        if each.max_temperature_K
        and each.junction_range_K
        and each.junction_temperature_K - 1e-3
        <= each.max_temperature_K
        < each.junction_range_K[1] - 0.05
    ]
    which = " and of ".join(names[:5])
    text = (
        f"At the hot end of its range, the junction of {which} is above its max_temperature. "
        "A search with optimize.safe keeps the limit there too."
    )
    return [caveats.graded(text, caveats.Gravity.VERDICT)] * bool(names)


def _of_passing_the_phase(model: Model, most_heat: float) -> list[str]:
    """Return a warning if the fluid would boil or freeze at the most watts of the mean tube."""
    end, stream = phase_end(model), model.inside
    if not (end and isinstance(stream, Stream)):
        return []
    if most_heat * model.outside.tubes <= abs(stream.mass_flow * end.enthalpy):
        return []
    text = f"At the high end of the range, {end.words}."
    return [caveats.graded(text, caveats.Gravity.VERDICT)]


def ends_of_the_range(model: Model) -> list[Model]:
    """Return the model with its lowest h and with its highest, or [] if no h is uncertain."""
    ends = [biased(model, bias, bias) for bias in (-1, 1)]
    return [] if all(each is model for each in ends) else ends


def biased(model: Model, inside_bias: int, outside_bias: int) -> Model:
    """Return the model with each side's h at the low (-1) or the high (1) end of its range.

    It is the model itself if that makes no difference.
    """
    inside, outside = model.inside, model.outside
    if inside_bias and isinstance(inside, Stream | Steam) and inside.h is None:
        model = model.changed(inside=replace(inside, bias=inside_bias))
    if outside_bias and isinstance(outside.convection, Correlated):
        side = air_side_of(model)
        if side.accuracy.h_band != (1, 1) or (side.fan and side.accuracy.drop_band != (1, 1)):
            model = model.changed(outside=outside.correlated(bias=outside_bias))
    elif outside_bias and isinstance(outside.convection, AlongFins):
        model = model.changed(outside=outside.correlated(bias=outside_bias))
    return model
