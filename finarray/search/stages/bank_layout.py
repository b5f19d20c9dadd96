"""The stage that chooses the numbers of rows, tubes, and passes or circuits in a bank."""

from dataclasses import replace

from finarray.common import required
from finarray.geometry.design import Design
from finarray.model.bank_layout import BankLayout, apply_bank_layout, layouts
from finarray.search.analysis.analysis import NO_ANSWER
from finarray.search.checkpoint import SearchMesh
from finarray.search.design_problem import DesignProblem
from finarray.search.methods.problem import Merit
from finarray.search.optimisers.quick import quick_minimum
from finarray.search.stages.context import Search, SearchResult, Stage
from finarray.search.stages.spacing import with_fins_that_fit

_COARSE = 1e-3  # the share by which the coarsest mesh may be off


def best_layout(inner: Stage, search: Search, start: Design) -> SearchResult:
    """Return the best layout, with all else as the `inner` stage finds it for that layout.

    The duty need not rise with the rows: more of them slow the stream, until it is laminar. So
    every layout is sized quickly, with any fraction of a fin, unless it is too heavy or too dear at
    any size. Only those that could win are then searched in full.
    """
    outside = search.model.outside
    own = BankLayout.of(required(apply_bank_layout(outside, start).bank))
    options = sorted(layouts(required(outside.bank), search.problem.ranges), key=own.distance)
    margin = _COARSE + 1 / max(search.model.part.fin_count(start), 1)
    # Until a layout has been sized, it promises the least cost that its bounds allow.
    waiting = {each: Merit(0.0, _least_cost(search, each.put_into(start))) for each in options}
    sized: dict[BankLayout, tuple[Merit, Design]] = {}

    def size(layout: BankLayout) -> None:
        def remoteness(other: BankLayout) -> tuple[bool, int]:
            return sized[other][0].violation > 0, layout.distance(other)

        near = sized[min(sized, key=remoteness)][1] if sized else start
        sized[layout] = _sized_quickly(search, layout.put_into(near))
        waiting[layout] = sized[layout][0]

    for layout in options:  # outward from the start, so that each has a neighbour to set out from
        if all(each.violation or waiting[layout].cost < each.cost for each, _ in sized.values()):
            size(layout)

    best: SearchResult | None = None
    limited = False
    while waiting:
        layout = min(waiting, key=lambda layout: waiting[layout])
        if not search.may_beat(waiting.pop(layout), best, margin):
            break
        if layout not in sized:
            size(layout)
            continue
        design = with_fins_that_fit(sized[layout][1], start)
        try:
            result = inner(replace(search, mesh_like=start, rival=best), design)
        except NO_ANSWER as error:
            if not (best or waiting):
                raise
            search.log.note_failure(design, str(error))
            continue
        limited |= bool(search.merit(result.best).violation)
        best = search.better(best, result)
    limited |= any(merit.violation for merit, _ in sized.values())
    return replace(required(best), limited=limited)


def _coarse_problem(search: Search, start: Design) -> DesignProblem:
    """Return the problem of one layout on the coarsest mesh, with any fraction of a fin."""
    return search.problem_on(SearchMesh(search.fitted(search.model.part.relax_fin_count(start)), 0))


def _least_cost(search: Search, start: Design) -> float:
    with _coarse_problem(search, start) as problem:
        return problem.least_cost()


def _sized_quickly(search: Search, start: Design) -> tuple[Merit, Design]:
    with _coarse_problem(search, start) as problem, search.log.timed():
        x, slack = problem.space.vector(problem.space.start), _COARSE + search.model.tolerance
        merit, x = quick_minimum(problem, x, slack=slack, thorough=True)
    return merit, problem.space.design(x)
