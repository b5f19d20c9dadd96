"""The record of a finished search, as it stands under `optimization` in a result."""

from dataclasses import dataclass, field, replace

import numpy as np

from finarray.caveats import Gravity, conductance_factors, graded
from finarray.common import Array
from finarray.model.model import Model
from finarray.records.search import OptimizationRecord
from finarray.records.solution import Solution
from finarray.search.criteria import SLACK, Criteria
from finarray.search.diagnostics import bounds, ladder, notes, verdict
from finarray.search.diagnostics.limit_records import limit_records, watts_per_kg
from finarray.search.limits import SINGLE_PHASE
from finarray.search.quantities import HEAT_RATE, Values
from finarray.search.stages.context import Rival, Search, SearchResult
from finarray.solver.operating_points import Solutions


@dataclass
class Findings:
    """What a search has found, as far as it has got."""

    search: Search  # the latest, if it was begun again with further worst cases
    start: Rival | None = None  # None if the case's own design has no answer
    result: SearchResult | None = None  # None if rules sized the fins, or if it was stopped early
    equal: Rival | None = None  # the best equal fins
    taper: Rival | None = None  # the best plain taper, if the profile is free
    stopped: str = ""  # why, in a sentence, if it was
    notes: list[str] = field(default_factory=list)


def with_search_record(findings: Findings, best: Model, solutions: Solutions) -> Solutions:
    """Return the `best` model's solutions, with the search's record in the one that governs."""
    search, result, by_point = findings.search, findings.result, dict(solutions.by_point)
    criteria, problem = Criteria(best), search.problem
    values = criteria.measure_results(by_point)
    if criteria.worst_cases and not findings.stopped:
        worst = (result.best if result else search.check(best.design)).values
        values = {**values, **{each.name: worst[each.name] for each in criteria.worst_cases}}
        for each in criteria.worst_cases:
            scenario = criteria.scenario_of(each)
            if each.plain is HEAT_RATE and not scenario.corner:
                by_point[scenario.point] = _with_range_to(
                    by_point[scenario.point], values[each.name]
                )
    if result and notes.failure_beside(search.log, result.best.design):
        result = replace(result, limited=True)

    multipliers = result.multipliers if result else None
    limits = limit_records(criteria, by_point, values, multipliers, search.log.bare)
    status, reasons = (
        verdict.Verdict("stopped", (findings.stopped,))
        if findings.stopped
        else verdict.judge(criteria, limits, result)
    )
    if status != "converged":
        limits = {key: record.model_copy(update={"worth": None}) for key, record in limits.items()}
    governing = _governing(criteria, values, multipliers) or solutions.governing
    solution = by_point[governing]
    gain = ladder.gain_over_equal(findings.equal, result, solution, governing)
    points = [(point, by_point[point.point]) for point in criteria.points]
    outside_range = list(
        dict.fromkeys(
            each
            for point, solved in points
            for each in notes.outside_range(point.model_of(best.design), solved)
        )
    )
    record = OptimizationRecord(
        method=problem.method,
        objective=problem.objective,
        at=problem.at,
        value=criteria.reported(criteria.exact_cost(best.design, values), search.log.bare),
        status=status,
        evaluations=len(search.log.history),
        seconds=search.log.seconds,
        at_bounds=[*bounds.at_bounds(best), *bounds.at_ends_of_ranges(criteria)],
        notes=[
            *reasons,
            *[notes.OUTSIDE_RANGE] * bool(outside_range and not problem.within_range),
            *dict.fromkeys(
                note
                for point, solved in points
                for note in notes.of_the_outlet(point.model, solved)
            ),
            *(
                notes.of_the_search(search, result, findings.equal and findings.equal.checked)
                if result
                else findings.notes
            ),
            *ladder.advice(findings.equal, gain),
            *[notes.SAFE] * problem.safe,
        ],
        outside_range=outside_range,
        limits=limits,
        watts_per_kg=watts_per_kg(criteria, limits),
        rounding_cost=result.rounding_cost if result and not criteria.objective.is_own else None,
        start=findings.start and ladder.comparison(findings.start, governing),
        equal=findings.equal and ladder.comparison(findings.equal, governing),
        taper=findings.taper and ladder.comparison(findings.taper, governing),
        gain_over_equal=gain and gain.share,
        uncertainty=gain and gain.uncertainty,
        history=search.log.history,
    )
    doubts = [*notes.warnings(search.criteria, best.design)]
    doubts += dict.fromkeys(
        each for point, solved in points for each in notes.of_boiling(point.model, solved)
    )
    warnings = [*solution.warnings, *(graded(each, Gravity.VERDICT) for each in doubts)]
    by_point[governing] = solution.model_copy(update={"optimization": record, "warnings": warnings})
    return Solutions(by_point, governing)


def _governing(criteria: Criteria, values: Values, multipliers: Array | None) -> str | None:
    """Return the operating point that has shaped the design most, or None if none stands out.

    It is that of the limit which is broken most, or else of the one that costs most. If no limit is
    reached, it is the one with the worst objective, or else the one that is nearest to a limit.
    """
    design, limits = criteria.model.design, criteria.limits
    pulls = np.zeros(len(limits)) if multipliers is None else multipliers
    overs = (criteria.violation(limit, design, values) for limit in limits)
    ranked = [
        (max(over - 2 * SLACK, 0), pull, over, limit.point)
        for limit, over, pull in zip(limits, overs, pulls)
        if limit.point and (limit.key != SINGLE_PHASE or over > -0.01)
    ]
    broken, pull, over, point = max(ranked, default=(0, 0, -np.inf, None))
    if broken or pull or over > -criteria.model.tolerance:
        return point
    return criteria.worst_point(design, values) or point


def _with_range_to(solution: Solution, least: float) -> Solution:
    """Return the solution with this heat [W], from a finer mesh, at the low end of its range."""
    least *= conductance_factors(solution.warnings)[0]
    most = max(solution.heat_rate_range_W or [solution.heat_rate_W], key=abs)
    return solution.model_copy(update={"heat_rate_range_W": (min(least, most), max(least, most))})
