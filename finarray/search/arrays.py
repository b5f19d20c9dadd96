"""Searches over whole arrays: the best number of fins, and the best array of equal fins."""

import math

import numpy as np

from finarray.case.derived import Array, base_of, required, search_of, solves_air
from finarray.case.design import Design, clearances, evenly_spaced
from finarray.case.schema import Case
from finarray.case.search_checks import steps_within
from finarray.errors import ConvergenceError
from finarray.records import ComparisonRecord
from finarray.runtime.run import Run
from finarray.search.fixed_count import Found, Search
from finarray.search.goals import Goals
from finarray.search.hooke_jeeves import hooke_jeeves
from finarray.search.landscape import Log
from finarray.search.variables import Variables, fitted
from finarray.search.verdict import comparison
from finarray.search.with_air import AirSearch


def search_for(case: Case, run: Run, bare: float, label: str) -> Search:
    kind = AirSearch if solves_air(case) else Search
    return kind(case, run, Log(Goals(case), run, bare, label))


def best_count(search: Search, start: Design) -> Found:
    """A pattern search over the number of fins, with a whole search at each number."""
    case = search.case
    if not (span := search_of(case).vary.count):
        return search.run_from(start)
    step, length = span.step or 1, required(base_of(case).length)
    counts = [n * step for n in steps_within(span.min, span.max, step)]
    varied = Variables(case, start).sizes.keys() - {"position"}
    results: dict[int, Found] = {}

    def shortfall(index: Array) -> float:
        count = counts[int(index[0])]
        design = start if count == start.count else start.with_count(count, length)
        if results:  # the sizes that vary set out from the nearest search so far
            nearest = results[min(results, key=lambda n: abs(n - count))].checked.design
            borrowed = nearest.with_count(count, length)
            design = design.changed(**{size: getattr(borrowed, size) for size in varied})
        gaps = clearances(case, fitted(case, design))
        if gaps[1:-1].min(initial=length) <= 1e-7 * length or gaps.min() < -1e-9 * length:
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


def best_equal(search: Search, found: Found, bare: float) -> ComparisonRecord | None:
    """The best array whose fins share all that was varied, if the search allowed others."""
    case, best, settings = search.case, found.checked.design, search_of(search.case)
    variables = Variables(case, best)
    if best.count == 1 or all(variables.sizes.values()):
        return None
    shared = {
        v.key: getattr(settings.vary, v.key).model_copy(update={"equal": True})
        for v in variables.items
        if v.key != "position"
    }
    vary = settings.vary.model_copy(update=shared | {"position": None})
    case = case.model_copy(update={"optimize": settings.model_copy(update={"vary": vary})})
    if settings.vary.position:
        best = best.changed(position=evenly_spaced(best.count, base_of(case).length))
    if clearances(case, fitted(case, best)).min() < -1e-12:
        return None
    equal = search_for(case, search.run, bare, "equal fins")
    try:
        checked = best_count(equal, best).checked
    except ConvergenceError:  # only the comparison is lost
        return None
    return comparison(equal.goals, checked.design, checked.state, bare)
