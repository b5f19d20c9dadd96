"""The best array of identical, evenly spaced fins: what a search's design has to beat.

All else that varies, such as the number of fins and the tube's sizes, is searched again for them.
"""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from finarray.common import Array
from finarray.geometry.design import Design
from finarray.geometry.finned.resizing import OF_THE_PROFILE, OF_THE_WALL
from finarray.geometry.finned.sizes import FIN_SHAPE, FIN_SIZES
from finarray.model.long_tube import MANY_FINS
from finarray.model.model import Model
from finarray.search.analysis.analysis import NO_ANSWER
from finarray.search.analysis.refined import CheckedDesign
from finarray.search.stages.compose import stages_for
from finarray.search.stages.context import Search, SearchResult
from finarray.search.stages.fin_count import fits
from finarray.search.zoning import as_searched


def best_equal_fins(search: Search, best: Design) -> CheckedDesign | None:
    """Return the best equal fins under the same objective and limits, searched from `best`.

    None if the search allowed no other fins anyway, or if no such array is found.
    """
    model, problem = search.model, search.problem
    if not model.part.base.length or best.count <= 1:
        return None
    varied, fin_by_fin = search.space(best).by_name, "position" in best
    # What is varied is levelled by the search itself. The rest takes its mean.
    start = _levelled(best, (name for name in FIN_SHAPE if name not in varied))
    if fin_by_fin and not _at_its_pitch(model, best):
        start = model.part.with_even_spacing(start)
    all_shared = all(each.shared for each in varied.values() if each.declared.per_fin)
    levelled, found_fins = (model.with_design(each).as_built().design for each in (start, best))
    if all_shared and _agree(levelled, found_fins, FIN_SIZES):
        return None
    ranges = {k: replace(r, shared=True) for k, r in problem.ranges.items() if k != "position"}
    shared = model.changed(optimization=replace(problem, ranges=ranges))
    if fin_by_fin and best.count > MANY_FINS:  # equal fins can then be solved by a unit cell
        shared = as_searched(shared.changed(design=_levelled(start, FIN_SHAPE)))
        start = shared.design
    checkpoint = search.checkpoint.for_equal_fins()
    equal = Search.begin(shared, search.run, checkpoint, search.log.bare, "equal fins")
    try:
        found = stages_for(shared)(equal, start).best if fits(equal, start) else None
    except NO_ANSWER:  # only the comparison is lost
        return None
    if not (found and fin_by_fin):
        return found
    of_the_whole = {n: found.design[n] for n in (*OF_THE_WALL, *OF_THE_PROFILE) if n in best}
    design = shared.part.fin_by_fin(found.design).changed(**of_the_whole)
    if "position" in varied:
        design = model.part.with_true_positions(design)
    return replace(found, design=design)


def no_worse_than(
    search: Search, result: SearchResult, equal: CheckedDesign | None
) -> SearchResult:
    """Return the result or, if the equal fins beat it and were open to it, a search from those.

    If its fins are the same as those but for round-off, it is given the exactly equal ones.
    """
    if equal is None or search.problem.local:
        return result
    model, ours, theirs = search.model, search.merit(result.best), search.merit(equal)
    best = result.best.design
    if (
        not theirs.violation
        and best.count == equal.design.count
        and _agree(best, equal.design, best, 1e-6)
    ):
        return replace(result, best=equal)
    if theirs.violation or not (ours.violation or theirs.cost < ours.cost - model.tolerance):
        return result
    start = model.design
    if start.count != equal.design.count:  # zones keep their number
        start = model.part.with_fin_count(start, equal.design.count)
    typed = {variable.name for variable in model.part.variables(start).values()}
    if not _agree(start, equal.design, typed - search.space(start).by_name.keys()):
        return result
    return search.better(result, stages_for(model)(search, equal.design))


def _at_its_pitch(model: Model, design: Design) -> bool:
    """Return whether the fins still stand where the case's pitch put them."""
    return bool(model.pitch) and np.array_equal(design.position, model.design.position)


def _levelled(design: Design, names: Iterable[str]) -> Design:
    """Return the design with each of these arrays replaced by its mean."""

    def mean(values: Array) -> Array:  # the mean of equal values may differ from them by round-off
        return np.full_like(values, values.mean()) if np.ptp(values) else values

    return design.changed(**{name: mean(design[name]) for name in names})


def _agree(one: Design, other: Design, names: Iterable[str], within: float = 1e-9) -> bool:
    """Return whether those of these arrays that the first design has are the same in the other."""
    return all(
        n in other and np.allclose(one[n], other[n], rtol=within, atol=0) for n in names if n in one
    )
