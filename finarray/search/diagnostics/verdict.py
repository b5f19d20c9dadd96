"""The status of a finished search: whether it met its limits, and whether it found an optimum."""

from typing import NamedTuple

import numpy as np

from finarray import measures
from finarray.records.search import LimitRecord, Status
from finarray.search.criteria import SLACK, Criteria
from finarray.search.diagnostics.bounds import all_at_bounds
from finarray.search.limits import GAP, OPEN_BORE, UNASKED, unit_of
from finarray.search.stages.context import SearchResult
from finarray.search.variables import DesignSpace


class Verdict(NamedTuple):
    status: Status
    reasons: tuple[str, ...] = ()


_NO_OPTIMUM_PER_LENGTH = (
    "Effectiveness per length has no optimum: the bare tube still gives off heat, so the ratio "
    "grows without bound as the fins vanish. Use effectiveness-per-radius, or max-heat under a "
    "limit."
)


def _missed(key: str, record: LimitRecord) -> str:
    """Return a phrase that says how far a limit was missed, and at which operating point."""
    return _shortfall(key, record) + f" at {record.point}" * bool(record.point)


def _shortfall(key: str, record: LimitRecord) -> str:
    if unit_of(key) == "K":
        unit = measures.shown().temperature
        value, limit, name = unit.of(record.value), unit.of(record.limit), unit.name
        way = "warm" if value > limit else "cold"
        off = measures.difference(abs(record.value - record.limit), 3)
        return f"{key} {value:.2f} {name} against {limit:.5g} {name} ({off} too {way})"
    name, size, *_ = measures.shown().of_limit(key, unit_of(key)).fitted(record.limit)
    reached = f"{key} {record.value / size:.4g} {name}".rstrip()
    off = f" ({abs(record.value / record.limit - 1):.1%} off)" if record.limit else ""
    return f"{reached} against {record.limit / size:.4g}{off}"


def judge(
    criteria: Criteria, limits: dict[str, LimitRecord], result: SearchResult | None
) -> Verdict:
    """Return the status of a search that has run to its end.

    Args:
        criteria: Of the model that is delivered.
        limits: What its design reaches of each limit.
        result: Of the search, or None if rules sized the fins.
    """
    model = criteria.model
    broken = [
        _missed(key, each) for key, each in limits.items() if key not in UNASKED and not each.met
    ]
    broken += [
        f"{end.what} outside the range of {end.formula} (within_range)"
        for end, limit in criteria.range_ends.items()
        if criteria.violation(limit, model.design, {}) > 2 * SLACK
    ]
    if broken:
        reason = f"No design found meets the limits. The nearest has {'; '.join(broken)}."
        return Verdict("infeasible", (reason,))
    if result is None:
        return Verdict("converged")
    reached = any(record.active for key, record in limits.items() if key != GAP)
    return _of_the_optimum(criteria, result, reached or result.limited)


def _of_the_optimum(criteria: Criteria, result: SearchResult, limited: bool) -> Verdict:
    """Return whether a feasible design is an optimum, or only where the bounds stopped it."""
    model, problem, objective = criteria.model, criteria.problem, criteria.objective
    design, lengths = result.unrounded or result.best.design, problem.ranges.get("length")
    if objective.favours_no_fins and lengths and not limited:
        shrunk = np.isclose(design.length, lengths.low, rtol=1e-3).any()
        if shrunk or not (problem.local or result.interior):
            return Verdict("no-interior-optimum", (_NO_OPTIMUM_PER_LENGTH,))
        return Verdict("converged", (f"This is only a local hump. {_NO_OPTIMUM_PER_LENGTH}",))

    cornered = not limited and all_at_bounds(model, design)
    needs_no_limit = objective.is_effectiveness or objective.is_own
    if result.interior is False or (cornered and needs_no_limit):
        reason = (
            "There is no optimum between the bounds: the objective only improves toward one of "
            "them. The design shown lies there."
        )
        return Verdict("no-interior-optimum", (reason,))
    # Under a constant h a longer fin is always better, though the gain may be too small to follow.
    lengthens = "length" in DesignSpace(model, design).by_name and not result.interior
    given_h = all(point.model.outside.given_h is not None for point in criteria.points)
    # A probe can have a best length: a longer fin beyond it draws more heat past it.
    endless = lengthens and given_h and not (needs_no_limit or problem.at)
    if cornered or (endless and not limited):
        limiting = criteria.tips.greatest or any(each.key != OPEN_BORE for each in criteria.limits)
        cause = "No limit is reached" if limiting else f"Nothing limits {problem.objective}"
        advice = "Tighten" if limiting else "Set"
        reason = (
            f"{cause}, so only the bounds decide. {advice} optimize.limits, or widen the bounds."
        )
        return Verdict("no-interior-optimum", (reason,))
    return Verdict("converged")
