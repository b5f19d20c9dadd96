"""The whole of an optimisation: the count, the search, the comparisons and the final solve."""

import math
from typing import Any

import numpy as np

from finarray.case.cautions import cautions
from finarray.case.derived import Array, base_of, required, search_of
from finarray.case.design import Design, clearances, evenly_spaced
from finarray.case.schema import Case
from finarray.case.search_checks import steps_within
from finarray.errors import ConvergenceError, InputError
from finarray.records import ComparisonRecord, OptimizationRecord, Solution
from finarray.runtime.parallel import on_first
from finarray.runtime.run import Run, Stopped
from finarray.search import verdict
from finarray.search.fixed_count import Found, Search
from finarray.search.goals import Goals
from finarray.search.hooke_jeeves import hooke_jeeves
from finarray.search.landscape import Log
from finarray.search.rules import apply_rules
from finarray.search.variables import fitted
from finarray.solver.solution import bare_heat, solve


def optimize(case: Case, run: Run, *, pictures: bool = True) -> Solution:
    goals, settings, start = Goals(case), search_of(case), Design.of(case)
    bare = on_first(run.comm, lambda: bare_heat(case, run.tell))
    if "bare" in goals.powers and not bare:
        raise InputError(
            "optimize.objective: the bare tube's net heat is zero, so there is no effectiveness"
        )
    search = Search(case, run, log := Log(goals, run, bare, "search"))
    found: Found | None = None
    before = equal = None
    notes: list[str] = []
    stopped = False
    try:
        first = search.check(start)
        before = verdict.comparison(goals, first.design, first.state, bare)
        if settings.method == "rules":
            with log.timed():
                best, applied = apply_rules(case, run)
            notes = [f"Sized by Aboud's {' and '.join(applied)} rule: a shortcut, not an optimum."]
        else:
            found = _best_count(search, start)
            best, notes = found.checked.design.as_case(case), list(found.notes)
            equal = _best_equal(search, found, bare)
    except Stopped:
        stopped = True
        best = (found.checked.design if found else log.best or start).as_case(case)

    solution = solve(best, run, bare=bare, pictures=pictures)
    design, goals = Design.of(best), Goals(best.model_copy(update={"optimize": settings}))
    value = goals.value(design, goals.state_of(solution), bare)
    limits = verdict.limit_records(
        goals, solution, design, value, found.multipliers if found else None
    )
    status, reasons = verdict.judge(goals, design, limits, found.interior if found else None)
    if stopped:
        status, reasons = (
            "stopped",
            ["Stopped early; this is the best design so far. Run the same command to go on."],
        )
    if status != "converged":
        limits = {key: record.model_copy(update={"worth": None}) for key, record in limits.items()}
    record = OptimizationRecord(
        method=settings.method,
        objective=goals.objective,
        value=value,
        status=status,
        evaluations=len(log.history),
        seconds=log.seconds,
        at_bounds=verdict.at_bounds(goals, design),
        notes=reasons + notes,
        limits=limits,
        watts_per_kg=verdict.watts_per_kg(goals, limits),
        rounding_cost=found.rounding_cost if found else None,
        start=before,
        equal=equal,
        history=log.history,
    )
    found_not_typed = set(cautions(best))
    doubts = [
        *cautions(case),
        *(w for w in solution.warnings if w not in found_not_typed),
        *verdict.doubts(search.goals, design),
    ]
    changes = {
        "optimization": record,
        "case": case.to_dict(),
        "design": best.to_dict(),
        "warnings": doubts,
    }
    return solution.model_copy(update=changes)


def _best_count(search: Search, start: Design) -> Found:
    """A pattern search over the number of fins, with a whole search at each number."""
    case = search.case
    if not (span := search_of(case).vary.count):
        return search.run_from(start)
    step, length = span.step or 1, required(base_of(case).length)
    counts = [n * step for n in steps_within(span.min, span.max, step)]
    results: dict[int, Found] = {}

    def shortfall(index: Array) -> float:
        count = counts[int(index[0])]
        nearest = min(results, key=lambda n: abs(n - count), default=None)
        design = (
            start
            if count == start.count and not results
            else (results[nearest].checked.design if nearest else start).with_count(count, length)
        )
        if clearances(case, fitted(case, design)).min() <= 1e-7 * length:
            return 1e9 * count
        results[count] = search.run_from(design)
        excess, cost = search.rank(results[count].checked)
        return 1e3 * (1 + excess) if excess else cost

    first = np.array([np.abs(np.subtract(counts, start.count)).argmin()], dtype=float)
    stride = 2 ** max(int(math.log2(len(counts))) - 2, 0)
    hooke_jeeves(
        shortfall, first, lower=0, upper=len(counts) - 1, step=stride, smallest=1, shrink=0.5
    )
    if not results:
        raise ConvergenceError("no number of fins in optimize.vary.count fits on the tube")
    return min(results.values(), key=lambda found: search.rank(found.checked))


def _best_equal(search: Search, found: Found, bare: float) -> ComparisonRecord | None:
    """The best array of identical, evenly spaced fins, where the search allowed others."""
    case, best = search.case, found.checked.design
    settings, span = search_of(case), base_of(case).length
    ranges: dict[str, Any] = settings.vary.ranges
    sharing = (
        settings.equal if r.equal is None else r.equal
        for k, r in ranges.items()
        if k not in ("count", "position")
    )
    if span is None or best.count == 1 or (all(sharing) and "position" not in ranges):
        return None
    shared = {
        k: r.model_copy(update={"equal": True})
        for k, r in ranges.items()
        if k not in ("count", "position")
    }
    vary = settings.vary.model_copy(update=shared | {"position": None})
    case = case.model_copy(update={"optimize": settings.model_copy(update={"vary": vary})})
    if "position" in ranges:
        best = best.changed(position=evenly_spaced(best.count, span))
    if clearances(case, fitted(case, best)).min() < 0:
        return None
    equal = Search(case, search.run, Log(Goals(case), search.run, bare, "equal fins"))
    try:
        checked = _best_count(equal, best).checked
    except ConvergenceError:  # only the comparison is lost
        return None
    return verdict.comparison(equal.goals, checked.design, checked.state, bare)
