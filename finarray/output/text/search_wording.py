"""A search in words: what it sought, how it ended, and which limits held it."""

from collections.abc import Callable, Iterator

from finarray.display import Display, short
from finarray.records.search import OptimizationRecord
from finarray.records.solution import Solution
from finarray.search.limits import UNASKED, unit_of
from finarray.search.objectives import OBJECTIVES, objective_of

# How a search has ended, by its status.
ENDINGS = {
    "converged": "converged",
    "no-interior-optimum": "ended at its bounds",
    "infeasible": "could not meet the limits",
    "stopped": "was stopped",
}


def failure(solution: Solution, named: Callable[[str], str] = str) -> str | None:
    """Return the warning that a search's design breaks its limits, or None if it meets them.

    `named` gives the name by which to call the limit that has a key.
    """
    search = solution.optimization
    broken = [named(k) for k, limit in search.limits.items() if not limit.met] if search else []
    if not search or not (broken or search.status == "infeasible"):
        return None
    why = (
        "No design within the bounds meets"
        if search.status == "infeasible"
        else "The search ended before it met"
    )
    which = f": it breaks {' and '.join(broken)}" * bool(broken)
    return f"{why} the limits. What follows is only the nearest design{which}."


def objective_figure(search: OptimizationRecord) -> dict[str, float]:
    """Return the objective's value under its label if it needs a line of its own, else nothing.

    A figure without a physical unit, such as a cost, does. An effectiveness, a heat, a mass or a
    temperature has its place among the result's other figures.
    """
    objective = OBJECTIVES[search.objective]
    return {} if objective.unit or objective.is_effectiveness else {objective.label: search.value}


def meaning(solution: Solution, search: OptimizationRecord) -> str:
    """Return what a search sought, such as "the most heat", and over which operating points."""
    text, points = (
        objective_of(search.objective, search.at, bool(solution.sources)).meaning,
        solution.operating_points,
    )
    if len(points) < 2 or search.objective == "min-mass":
        return text
    how = "at the worst" if points[0].weight is None else "as the weighted mean"
    return f"{text}, {how} of the operating points"


def lines(
    solution: Solution, search: OptimizationRecord, units: Display
) -> Iterator[tuple[str, str]]:
    """Yield the summary's lines for a search: its status, its objective and each of its limits."""
    effort = f" after {search.evaluations} candidates" if search.evaluations else ""
    yield "Search", f"{search.status}{effort} ({search.method})"
    yield "Objective", meaning(solution, search)
    for label, value in objective_figure(search).items():
        yield label, short(value, 4)
    for key, limit in search.limits.items():
        unit = units.of_limit(key, unit_of(key))
        state = "broken" if not limit.met else "reached" if limit.active else "not reached"
        unit, digits = unit.fitted(limit.limit), 4 if limit.met else 5
        found, bound = (short(unit.of(each), digits) for each in (limit.value, limit.limit))
        values = f": {found} against {bound} {unit.name}"
        if unit == units.temperature and not limit.met:
            values += f", {units.difference.text(abs(limit.value - limit.limit), 2)} off"
        has_values = key not in UNASKED
        where = f", at {limit.point}" * bool(limit.point)
        yield f"Limit {key}", state + values.rstrip() * has_values + where
    if search.watts_per_kg:
        gain = units.heat.text(search.watts_per_kg * units.mass.size, 3)
        yield "More metal gives", f"{gain} for each further {units.mass.name}"
    if search.rounding_cost is not None:
        yield "Rounding to steps", f"cost {search.rounding_cost:.2%} of the objective"
    if search.at_bounds:
        yield "At a bound", "; ".join(search.at_bounds)
