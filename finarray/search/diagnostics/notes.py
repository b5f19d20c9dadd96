"""Sentences that tell the user what held a search back, and what to doubt in its design."""

from collections.abc import Iterator
from typing import cast

import numpy as np

from finarray import measures
from finarray.common import required
from finarray.conditions.outside import AlongFins, Correlated
from finarray.geometry.design import Design
from finarray.geometry.stacked.zones import ZonedFins
from finarray.model.model import Model
from finarray.model.optimization import LAYOUT_KEYS
from finarray.physics import ranges
from finarray.physics.extruded.air_side import air_along_fins
from finarray.physics.outside.air_side import air_side_of
from finarray.records.solution import Solution
from finarray.search.analysis.refined import CheckedDesign
from finarray.search.correlation_ranges import spans_that_matter
from finarray.search.criteria import Criteria
from finarray.search.limits import GAP, SINGLE_PHASE
from finarray.search.log import Log
from finarray.search.stages.context import Search, SearchResult
from finarray.solver.exchanger.phase_end import phase_end
from finarray.solver.exchanger.required_outlet import bubble_point, phase_required
from finarray.solver.exchanger.tube_film import fluid_of
from finarray.solver.exchanger.two_phase import TwoPhase

OUTSIDE_RANGE = (
    "This design lies outside the range of a correlation, and a search is drawn to where a formula "
    "is wrong. Set optimize.within_range: true to stay inside."
)
SAFE = (
    "With optimize.safe, what is limited is taken at the unfavourable end of its range: in the "
    "limits, in the objective if that is the same quantity, and in the comparisons."
)


def outside_range(model: Model, solution: Solution) -> list[str]:
    """Return the inputs that lie outside the ranges of the correlations that the search used."""
    if isinstance(model.outside.convection, AlongFins):
        along = air_along_fins(model)
        return list(ranges.out_of_range(along.spans(along.evenly(along.likely_excess))))
    if not isinstance(model.outside.convection, Correlated):
        return []
    excess = solution.inside_mean_temperature_K - model.outside.temperature
    spans = spans_that_matter(required(model.optimization), air_side_of(model), excess)
    return list(ranges.out_of_range(spans))


def warnings(criteria: Criteria, design: Design) -> Iterator[str]:
    """Yield a warning if the fins are crowded, or were searched in a way that favours crowding."""
    problem, part = criteria.problem, criteria.model.part
    if criteria.gaps.least and part.fin_count(design) > 1 and GAP not in problem.limits:
        gap = part.clearances(design)[1:-1].min()
        if gap < 1.05 * criteria.gaps.least:
            yield f"Fins nearly touch ({measures.size(gap)} apart). Set optimize.limits.gap."
    outsides = [point.model.outside for point in criteria.points]
    constant_h = any(each.given_h or (each.crossflow and each.crossflow.h) for each in outsides)
    spacing = {"count", "position", "base_width"} | part.arrays_that_move_gaps & {
        "pitch",
        "tube_length",
    }
    if problem.ranges.keys() & spacing and constant_h and design.count:
        yield (
            "Count or spacing was searched under a constant h, which always favours crowding: real "
            "h falls in a narrow gap. Use a correlation for h, or set limits.gap."
        )


def of_the_outlet(model: Model, solution: Solution) -> Iterator[str]:
    """Yield a note if a liquid outlet was required, and the design leaves vapour instead."""
    wanted, stream = required(model.optimization).limits.get("outlet_temperature"), solution.stream
    if not (wanted and stream and stream.outlet_quality):
        return
    if phase_required(fluid_of(model), wanted) == "liquid":
        yield (
            f"{stream.outlet_quality:.0%} of the fluid leaves as vapour. An outlet_temperature "
            "below the inlet's saturation temperature means liquid, however far the pressure falls."
        )


def of_boiling(model: Model, solution: Solution) -> Iterator[str]:
    """Yield a warning if an evaporator owes much of its duty to an unlimited pressure drop."""
    stream, limited = solution.stream, "inside_pressure_drop" in required(model.optimization).limits
    if limited or not (stream and stream.phases and stream.phases.two_phase_share):
        return
    fluid = cast(TwoPhase, fluid_of(model))
    fall = fluid.bubble - bubble_point(fluid, stream.phases.outlet_pressure_Pa)
    at_inlet = model.warmest_outside - fluid.bubble
    if solution.heat_rate_W < 0 and fall > 0.1 * at_inlet:
        yield (
            "This design gains from its own pressure drop: the fluid boils "
            f"{measures.difference(fall)} colder at the outlet than at the inlet, and a compressor "
            "would pay for that. Set optimize.limits.inside_pressure_drop."
        )


def of_the_search(
    search: Search, result: SearchResult, equal: CheckedDesign | None
) -> Iterator[str]:
    """Yield the notes on what the search met on its way. `equal` is the best of equal fins."""
    yield from result.notes
    yield from _of_zones(search, result.best, equal)
    yield from _of_phase(search, result.best)
    yield from _of_a_local_optimum(search, result)
    yield from _of_failures(search.log, result.best.design)


def _of_zones(search: Search, best: CheckedDesign, equal: CheckedDesign | None) -> Iterator[str]:
    if not (isinstance(search.model.geometry, ZonedFins) and equal):
        return
    theirs, ours = search.merit(equal), search.merit(best)
    if not theirs.violation and theirs.cost < ours.cost + 2 * search.model.tolerance:
        yield (
            "Zones gain nothing here: equal fins do as well. With a stream and a constant h the "
            "duty depends on the total UA alone. Zones pay under an imposed profile, a limit on "
            "temperature, or strong radiation."
        )


def _of_phase(search: Search, best: CheckedDesign) -> Iterator[str]:
    ends = (phase_end(point.model) for point in search.criteria.points)
    end, merit = next(filter(None, ends), None), search.merit(best)
    if end and search.criteria.phase_change(best.values) > 0.99:
        yield f"With more heat {end.words}. That limit, {SINGLE_PHASE}, holds this design back."
    elif end and search.log.least_cost_past_phase < (np.inf if merit.violation else merit.cost):
        yield f"In other designs that were tried, {end.words}. They were passed over."


def _of_a_local_optimum(search: Search, result: SearchResult) -> Iterator[str]:
    """Yield a note if golden section kept an interior optimum, though its scan saw better."""
    seen, kept = search.log.best_merit, search.merit(result.best)
    better = not seen.violation and seen.cost < kept.cost - 0.01
    if result.interior and better and not search.criteria.objective.favours_no_fins:
        other = required(search.log.best)
        length, thickness = (measures.size(s.mean()) for s in (other.length, other.thickness))
        yield (
            "This is the optimum between the bounds. Toward a bound the objective improves again: "
            f"a fin {length} long and {thickness} thick does better within the limits."
        )


def failure_beside(log: Log, design: Design) -> str | None:
    """Return why a candidate had no answer, if one is nearly this design or next to it."""

    def is_beside(other: Design) -> bool:
        layout = (key for key in LAYOUT_KEYS if key in design)
        if design.count != other.count or any(list(design[k]) != list(other[k]) for k in layout):
            return abs(design.count - other.count) <= 1
        names = (name for name in design if name != "fin_count" and name in other)
        return all(np.allclose(design[name], other[name], rtol=0.02, atol=0) for name in names)

    return next((cause for other, cause in log.failures if is_beside(other)), None)


def _of_failures(log: Log, design: Design) -> Iterator[str]:
    if cause := failure_beside(log, design):
        yield f"The search could go no further: for a design beside this one, {cause}."
    elif log.failures:
        many = len(log.failures)
        yield (
            f"{many} candidate{'s' * (many > 1)} had no answer, and counted as breaking a limit. "
            f"For the first, {log.failures[0][1]}."
        )
