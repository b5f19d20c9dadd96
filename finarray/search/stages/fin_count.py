"""The stage that chooses the number of fins."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np

from finarray.common import Array
from finarray.errors import ConvergenceError
from finarray.geometry.design import Design
from finarray.search.analysis.analysis import NO_ANSWER
from finarray.search.methods.branch_and_bound import spread
from finarray.search.methods.hooke_jeeves import HookeJeeves
from finarray.search.methods.problem import Merit
from finarray.search.stages.context import Search, SearchResult, Stage

_SCANNED = 6  # numbers of fins, over the whole range


def best_fin_count(inner: Stage, search: Search, start: Design) -> SearchResult:
    """Return the best number of fins, with a whole search by the `inner` stage at each number."""
    part, allowed = search.model.part, search.problem.ranges["count"]
    counts = [multiple * int(allowed.step or 1) for multiple in allowed.multiples]
    varied = set(search.space(start).by_name)  # `with_fin_count` spaces the fins evenly
    results: dict[int, SearchResult] = {}

    @cache
    def merit_of(count: int) -> Merit:
        design = start if count == part.fin_count(start) else part.with_fin_count(start, count)
        if results:  # the sizes that vary set out from the nearest search so far
            nearest = results[min(results, key=lambda n: abs(n - count))].best.design
            borrowed = part.with_fin_count(nearest, count)
            design = design.changed(**{name: borrowed[name] for name in varied})
        try:
            if fits(search, design):
                results[count] = inner(search, design)
                return search.merit(results[count].best)
        except NO_ANSWER as error:
            search.log.note_failure(design, str(error))
        return Merit(1e6 * count, 0.0)  # worse than any broken limit

    _search_whole_numbers(counts, part.fin_count(start), merit_of)
    if not results:
        causes = (cause for _, cause in search.log.failures)
        raise ConvergenceError(
            next(causes, "no number of fins in optimize.vary.count fits on the tube")
        )
    best = min(results, key=lambda count: search.merit(results[count].best))
    beside = [results[n] for n in results if abs(n - best) == (allowed.step or 1)]
    return replace(results[best], limited=any(_at_a_limit(search, each) for each in beside))


def _search_whole_numbers(numbers: list[int], start: int, merit_of: Callable[[int], Merit]) -> None:
    """Call `merit_of` all over the range, and then by a pattern search round the best number."""

    def shortfall(index: Array) -> float:
        merit = merit_of(numbers[int(index[0])])
        return 1e3 * (1 + merit.violation) if merit.violation else merit.cost

    first, last = int(np.abs(np.subtract(numbers, start)).argmin()), len(numbers) - 1
    scanned = sorted({first, *spread(len(numbers), _SCANNED)}, key=lambda i: abs(i - first))
    best = min((np.array([index], dtype=float) for index in scanned), key=shortfall)
    stride = 2 ** max(int(math.log2(len(numbers) / _SCANNED)), 0)
    HookeJeeves(best, lower=0, upper=last, step=stride, smallest=1, shrink=0.5).minimise(shortfall)


def fits(search: Search, design: Design) -> bool:
    """Return whether the fins, once brought within their bounds, neither touch nor overhang."""
    part, design = search.model.part, search.fitted(design)
    gaps, span = part.clearances(design), part.span(design)
    apart = gaps[1:-1].min(initial=span) > 1e-7 * span / part.repeats(design).max()
    return bool(apart and gaps.min() >= -1e-9 * span)


def _at_a_limit(search: Search, result: SearchResult) -> bool:
    """Return whether a limit other than the gap is reached or broken."""
    criteria, best = search.criteria, result.best
    violations = criteria.constraints(result.unrounded or best.design, best.values)
    reached = violations > -search.model.tolerance
    pulling = False if result.multipliers is None else result.multipliers > 0
    held = criteria.split(np.where(reached | pulling, 1.0, 0.0), best.design)
    return bool(held.limits.any() or held.tips.any())
