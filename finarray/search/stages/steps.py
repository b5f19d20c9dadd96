"""The stage that chooses a few sizes on their manufacturing steps, by branch and bound.

Sizes that many fins each have for themselves are too many for that. The inner stages round them.
"""

from dataclasses import replace

import numpy as np

from finarray.common import Array
from finarray.errors import ConvergenceError
from finarray.geometry.design import Design
from finarray.search.analysis.analysis import NO_ANSWER
from finarray.search.checkpoint import SearchMesh
from finarray.search.methods.branch_and_bound import MOST_BOXES, BranchAndBound
from finarray.search.methods.problem import Box, Merit
from finarray.search.optimisers.quick import quick_minimum
from finarray.search.stages.context import Search, SearchResult, Stage
from finarray.search.stages.spacing import spacing_varies, with_fins_that_fit
from finarray.search.variables import SearchVariable

_FEW = 6  # stepped values in all
_MOST_STEPS = 100_000  # in one range. Finer steps than that are simply rounded to.
_SCANNED, _SCANNED_OF_PLATES = 6, 3  # values of each, over its whole range
_CUT_SHORT = (
    f"The search of the manufacturing steps ended at its limit of {MOST_BOXES} trials, so a "
    "better combination may exist, by at most the cost of rounding. Coarser steps are quicker."
)


def best_on_steps(inner: Stage, search: Search, start: Design) -> SearchResult:
    """Return the best design on the steps. The `inner` stage searches the sizes that have none."""
    keys, part = _few_stepped(search, start), search.model.part
    if not keys:
        return inner(search, start)
    smooth = inner(replace(search, rounds=False), start)
    design, spaced = smooth.best.design, spacing_varies(search)
    holding = replace(search, held=keys, mesh_like=design)
    # A quick search of a box of steps gives the best merit that it promises. A box is searched on
    # only if that beats the best design here and any from another layout, to within a margin: the
    # quick search counts fractions of a fin, and whole ones may weigh a little less.
    one_fin = 1 / max(part.fin_count(design), 1) if spaced and design.count else 0.0
    margin = one_fin - search.model.tolerance
    best: SearchResult | None = None

    def may_win(promise: Merit) -> bool:
        rivals = (best, search.rival) if best else ()
        return all(search.may_beat(promise, each, margin) for each in rivals)

    def minimum(box: Box, x: Array) -> tuple[Merit, Array]:
        part = problem.within(box)
        if not may_win(Merit(0.0, part.least_cost())):
            return Merit(np.inf, np.inf), x
        with search.log.timed():
            return quick_minimum(part, x, slack=search.model.tolerance)

    mesh = SearchMesh(part.relax_fin_count(design) if spaced else design, smooth.best.level)
    with search.problem_on(mesh) as problem:
        problem.correct(mesh.start, smooth.best.values)
        unrounded = smooth.unrounded or design
        unrounded_cost = problem.merit(unrounded).cost
        sizes = {v: _sizes(search, v) for v in problem.space if v.key in keys}
        allowed = {
            axis: variable.to_x(values)
            for variable, values in sizes.items()
            for axis in range(variable.place.start, variable.place.stop)
        }
        tree = BranchAndBound(Box(problem.lower, problem.upper), allowed, minimum, may_win)
        for x in tree.points(problem.space.vector(unrounded), _scanned(search)):
            made = _exactly_on_steps(problem.space.design(x), sizes)
            made = with_fins_that_fit(made, design) if spaced else made
            try:
                if search.criteria.gaps.buildable(made):
                    best = search.better(best, inner(holding, made))
            except NO_ANSWER as error:
                search.log.note_failure(made, str(error))
    if best is None:
        raise ConvergenceError(
            "on the manufacturing steps the fins overlap or cannot be solved; use a smaller step"
        )
    lost = search.merit(best.best).cost - unrounded_cost
    return replace(
        smooth,
        best=best.best,
        unrounded=unrounded,
        rounding_cost=max(float(np.expm1(lost)), 0.0),
        notes=(*smooth.notes, *[_CUT_SHORT] * tree.cut_short),
    )


def _few_stepped(search: Search, start: Design) -> frozenset[str]:
    """Return the keys of the stepped variables that are few enough for branch and bound."""
    stepped = [v for v in search.space(search.model.part.relax_fin_count(start)) if v.step]
    if any(v.key == "position" for v in stepped):
        return frozenset()
    stepped = [v for v in stepped if len(search.problem.ranges[v.key].multiples) <= _MOST_STEPS]
    stepped.sort(key=lambda variable: variable.width)
    totals = np.cumsum([variable.width for variable in stepped])
    return frozenset(v.key for v, total in zip(stepped, totals) if total <= _FEW)


def _scanned(search: Search) -> int:
    """Return at how many values to try each size, in case there is a second valley.

    It is none where the optimum that is wanted may be only a local one.
    """
    problem, objective = search.problem, search.criteria.objective
    if problem.local or objective.is_effectiveness or problem.method == "golden-section":
        return 0
    return _SCANNED_OF_PLATES if search.model.has_plates else _SCANNED


def _sizes(search: Search, variable: SearchVariable) -> Array:
    """Return all the values of a variable that can be made."""
    return variable.of_steps(np.array(search.problem.ranges[variable.key].multiples))


def _exactly_on_steps(design: Design, sizes: dict[SearchVariable, Array]) -> Design:
    """Return a design that is nearly on these sizes, without the round-off of the logarithms."""
    for variable, allowed in sizes.items():
        near = design[variable.name]
        exact = [allowed[np.abs(allowed - value).argmin()] for value in near[: variable.width]]
        design = design.changed(**{variable.name: np.resize(exact, len(near))})
    return design
