"""The stage that chooses the number of fins."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

import numpy as np

from finarray.common import Array
from finarray.errors import ConvergenceError
from finarray.geometry.design import Design
from finarray.search.analysis.analysis import NO_ANSWER
from finarray.search.checkpoint import SearchMesh
from finarray.search.methods.branch_and_bound import spread
from finarray.search.methods.hooke_jeeves import HookeJeeves
from finarray.search.methods.problem import Merit
from finarray.search.optimisers.quick import quick_minimum
from finarray.search.stages.context import Search, SearchResult, Stage

_SCANNED = 6  # numbers of fins, over the whole range
_WORTH_A_SEARCH = 1e-3  # the share by which another number has to promise more than the best has


def best_fin_count(inner: Stage, search: Search, start: Design) -> SearchResult:
    """Return the best number of fins. The `inner` stage searches all else that varies."""
    counts = _Counts(inner, search, start)
    return counts.best_of_the_promising() if search.model.is_extruded else counts.best_of_all()


class _Counts:
    """The numbers of fins that a search may take, and what has been found at each."""

    def __init__(self, inner: Stage, search: Search, start: Design) -> None:
        self._inner, self._search, self._start = inner, search, start
        allowed = search.problem.ranges["count"]
        self._step = int(allowed.step or 1)
        self._allowed = [multiple * self._step for multiple in allowed.multiples]
        self._designs: dict[int, Design] = {}  # the best so far at each number
        self._results: dict[int, SearchResult] = {}

    def best_of_all(self) -> SearchResult:
        """Return the best result, with a whole search at each number that is tried."""
        self._scan(cache(partial(self._tried, self._searched)))
        return self._best()

    def best_of_the_promising(self) -> SearchResult:
        """Return the best result, with a quick search at each number that is tried.

        This is for parts whose fine meshes are costly. A whole search follows at the most promising
        number, and shows by how much the quick ones err. Another number gets one only if it may
        still win, which takes manufacturing steps.
        """
        search, promise = self._search, cache(partial(self._tried, self._promised))
        self._scan(promise)
        waiting, done, error = set(self._designs), set[int](), 0.0
        while waiting:
            count = min(waiting, key=promise)
            hope = Merit(promise(count).violation, promise(count).cost + error)
            if self._results and not search.may_beat(hope, self._best(), -_WORTH_A_SEARCH):
                break
            self._tried(self._searched, count)
            if self._results.keys() == {count} and not search.merit(self._best().best).violation:
                unrounded = search.merit(self._best().best).cost
                unrounded -= math.log1p(self._best().rounding_cost or 0.0)
                error = unrounded - promise(count).cost
            done.add(count)
            waiting = (waiting | self._beside(count)) - done
        best = self._best()
        barred = any(promise(n).violation for n in self._beside(best.best.design.count))
        return replace(best, limited=best.limited or barred)

    def _scan(self, merit_of: Callable[[int], Merit]) -> None:
        _search_whole_numbers(
            self._allowed, self._search.model.part.fin_count(self._start), merit_of
        )

    def _beside(self, count: int) -> set[int]:
        return {count - self._step, count + self._step} & set(self._allowed)

    def _tried(self, merit_of: Callable[[int, Design], Merit], count: int) -> Merit:
        """Return the merit of so many fins, searched from the nearest number so far."""
        search, start, part = self._search, self._start, self._search.model.part
        design = start if count == part.fin_count(start) else part.with_fin_count(start, count)
        if self._designs:
            nearest = self._designs[min(self._designs, key=lambda n: abs(n - count))]
            borrowed = part.with_fin_count(nearest, count)  # which spaces the fins evenly
            design = design.changed(
                **{name: borrowed[name] for name in search.space(start).by_name}
            )
        try:
            if fits(search, design):
                return merit_of(count, self._designs.get(count, design))
        except NO_ANSWER as error:
            search.log.note_failure(design, str(error))
        return Merit(1e6 * count, 0.0)  # worse than any broken limit

    def _searched(self, count: int, design: Design) -> Merit:
        rival = self._best() if self._results and count in self._designs else self._search.rival
        result = self._results[count] = self._inner(replace(self._search, rival=rival), design)
        self._designs[count] = result.best.design
        return self._search.merit(result.best)

    def _promised(self, count: int, design: Design) -> Merit:
        search = self._search
        design = search.fitted(design)
        with search.problem_on(SearchMesh(design, 0)) as problem, search.log.timed():
            x = problem.space.vector(design)
            merit, x = quick_minimum(problem, x, slack=search.model.tolerance)
            self._designs[count] = problem.space.design(x)
        return merit

    def _best(self) -> SearchResult:
        search, results = self._search, self._results
        if not results:
            causes = (cause for _, cause in search.log.failures)
            raise ConvergenceError(
                next(causes, "no number of fins in optimize.vary.count fits on the tube")
            )
        best = min(results, key=lambda count: search.merit(results[count].best))
        beside = [results[count] for count in self._beside(best) & results.keys()]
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
