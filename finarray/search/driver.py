"""The whole of an optimisation: the search, the comparisons, the final solve and its verdict."""

from finarray.case.cautions import cautions
from finarray.case.derived import search_of
from finarray.case.design import Design
from finarray.case.schema import Case
from finarray.errors import InputError
from finarray.records import OptimizationRecord, Solution
from finarray.runtime.parallel import on_first
from finarray.runtime.run import Run, Stopped
from finarray.search import verdict
from finarray.search.arrays import best_count, best_equal, search_for
from finarray.search.fixed_count import Found
from finarray.search.goals import Goals
from finarray.search.rules import apply_rules
from finarray.solver.solution import bare_heat, solve


def optimize(case: Case, run: Run, *, pictures: bool = True) -> Solution:
    goals, settings, start = Goals(case), search_of(case), Design.of(case)
    bare = on_first(run.comm, lambda: bare_heat(case, run.tell))
    if "bare" in goals.powers and not bare:
        raise InputError(
            "optimize.objective: the bare tube's net heat is zero, so there is no effectiveness"
        )
    search = search_for(case, run, bare, "search")
    log = search.log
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
            found = best_count(search, start)
            best, notes = found.checked.design.as_case(case), list(found.notes)
            equal = best_equal(search, found, bare)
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
        status = "stopped"
        reasons = ["Stopped early, with the best design so far. Run the same command to go on."]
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
