"""The stage that chooses the pitch and the tube's length, where the fins are searched by zones.

They are first searched with the other sizes as if a tube could hold any fraction of a fin. The
whole numbers of fins on either side are then each searched by the next stage. Among thousands of
fins, one side does if it meets the limits.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from finarray.common import required
from finarray.errors import ConvergenceError
from finarray.geometry.design import Design
from finarray.geometry.finned.sizes import count_at
from finarray.geometry.stacked.zones import ZonedFins, is_relaxed, with_whole_fins
from finarray.model.optimization import SPACING_KEYS, Range
from finarray.search.checkpoint import SearchMesh
from finarray.search.design_problem import DesignProblem
from finarray.search.methods.problem import Optimum
from finarray.search.stages.context import Search, SearchResult, Stage
from finarray.search.stages.rounding import has_steps, rounded

_THOUSANDS = 2000  # fins, among which one more changes the objective by about 0.05 % or less


def best_spacing(inner: Stage, search: Search, start: Design) -> SearchResult:
    """Return the best pitch and length, with the sizes that the `inner` stage finds for them."""
    if not spacing_varies(search):
        return inner(search, start)
    level = search.check(search.mesh_like or start).level
    relaxed = search.fitted(search.model.part.relax_fin_count(start))
    results: dict[tuple[float, float], SearchResult] = {}  # by pitch and length
    optimum: Optimum | None = None
    with search.problem_on(SearchMesh(relaxed, level)) as problem:
        x, stepped = problem.space.vector(relaxed), has_steps(search, problem)
        for _ in range(6):
            with search.log.timed():
                optimum = search.optimiser.minimise(problem, x, optimum)
                x, smooth = optimum.x, problem.space.design(optimum.x)
                made = rounded(search, problem, smooth, optimum) if stepped else smooth
            fresh = [each for each in _whole(search, made) if _spacing(each) not in results]
            for design in reversed(fresh):
                # While steps are still to be chosen, one design serves to correct the relaxed one.
                result = (
                    inner(search, design) if search.rounds else SearchResult(search.check(design))
                )
                results[_spacing(design)] = result
                if not search.rounds or _stands_for_its_neighbour(search, result):
                    break
            if not results:
                raise ConvergenceError("no whole number of these fins fits on the tube")
            best = min(results.values(), key=lambda each: search.merit(each.best))
            settled = _corrected(search, problem, best)
            if settled or not (fresh and search.criteria.solved_limits and optimum.feasible):
                break
        lost = search.merit(best.best).cost - problem.merit(smooth).cost
    return replace(
        best,
        multipliers=required(optimum).multipliers,
        interior=required(optimum).interior,
        unrounded=smooth,
        rounding_cost=max(float(np.expm1(lost)), 0.0) if stepped else None,
    )


def spacing_varies(search: Search) -> bool:
    """Return whether the pitch or the tube's length is still to be chosen."""
    problem = search.problem
    return problem.by_zones and bool(problem.ranges.keys() & set(SPACING_KEYS) - search.held)


def _corrected(search: Search, problem: DesignProblem, result: SearchResult) -> bool:
    """Scale the relaxed problem, which leaves out the tube's ends, to agree with this result.

    Returns:
        Whether that has moved no value by more than the tolerance, and no limit is still broken.
    """
    before = dict(problem.correction)
    problem.correct(search.model.part.relax_fin_count(result.best.design), result.best.values)
    moved = max((abs(problem.correction[name] / before[name] - 1) for name in before), default=0)
    broken = search.rounds and search.merit(result.best).violation
    return moved <= search.model.tolerance and not broken


def _stands_for_its_neighbour(search: Search, result: SearchResult) -> bool:
    """Return whether one fin fewer could gain too little to be worth a search of its own."""
    searched = result.multipliers is not None  # if not, the neighbour costs only a check
    many = search.model.part.fin_count(result.best.design) > _THOUSANDS
    return searched and many and not search.merit(result.best).violation


def with_fins_that_fit(relaxed: Design, first: Design) -> Design:
    """Return a relaxed design with whole fins: those of `first`, if its spacing is the same."""
    if _spacing(relaxed) == _spacing(first):
        return relaxed.changed(fin_count=first.fin_count)
    return with_whole_fins(relaxed, count_at(*_spacing(relaxed)) if relaxed.count else 0)


def nearest_whole(search: Search, design: Design) -> Design:
    """Return the design, or the nearest one that can be built if it holds a fraction of a fin."""
    if not (isinstance(search.model.geometry, ZonedFins) and is_relaxed(design)):
        return design
    return [search.model.design, *_whole(search, design)][-1]


def _spacing(design: Design) -> tuple[float, float]:
    return float(design.pitch[0]), float(design.tube_length[0])


def _whole(search: Search, relaxed: Design) -> Iterator[Design]:
    """Yield the nearest designs with whole fins. A size without a step takes up the change."""
    if not relaxed.count:
        yield with_whole_fins(relaxed, 0)
        return
    (pitch, span), ranges = _spacing(relaxed), search.problem.ranges
    free = {key: ranges[key] for key in SPACING_KEYS if key in ranges and not ranges[key].step}
    for count in sorted({math.floor(span / pitch), math.ceil(span / pitch)} - {0}):
        new_pitch, new_span = pitch, span
        if "tube_length" in free:
            new_span = _within(free["tube_length"], count * pitch)
        if "pitch" in free:
            new_pitch = _within(free["pitch"], new_span / count)
        spaced = relaxed.changed(pitch=np.array([new_pitch]), tube_length=np.array([new_span]))
        fins = count_at(new_pitch, new_span)
        whole = with_whole_fins(spaced, fins)
        if fins >= relaxed.count and search.criteria.gaps.buildable(whole):
            yield whole


def _within(allowed: Range, value: float) -> float:
    return min(max(value, allowed.low), allowed.high)
