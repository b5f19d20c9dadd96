"""Solving one part at several operating points, and telling which of them governs."""

from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

from finarray.common import required
from finarray.errors import FinarrayError
from finarray.model.model import Model
from finarray.records.solution import Solution
from finarray.runtime.parallel import alone, shared_out
from finarray.runtime.run import Run
from finarray.solver.solve import solve


class Solutions(NamedTuple):
    """A part's solution at each operating point, by name. A case without any has one, named ""."""

    by_point: dict[str, Solution]
    governing: str


def solve_each(
    models: Mapping[str, Model], run: Run, bare: float | None = None, pictures: bool = True
) -> Solutions:
    """Solve the model of each operating point. The ranks share them, and all get every answer.

    `bare` and `pictures` are as for `solve`.
    """
    if list(models) == [""]:
        return Solutions({"": solve(models[""], run, bare=bare, pictures=pictures)}, "")

    def solved(name: str) -> Solution:
        own = Run(alone(), report_progress=lambda news: run.report_progress(f"{name}: {news}"))
        try:
            return solve(models[name], own, pictures=pictures)
        except FinarrayError as error:
            raise type(error)(f"operating_points.{name}: {error}") from None

    found = dict(zip(models, shared_out(run.comm, [partial(solved, name) for name in models])))
    return Solutions(found, _hardest(found))


def _hardest(solutions: Mapping[str, Solution]) -> str:
    """Return the name of the point at which the part does worst.

    That is the one with the least overdesign, if any has a required duty. Failing that, it is the
    one at which a junction has the least margin, or the hottest of those whose heat is given.
    Otherwise it is the one with the least heat.
    """

    def ease(name: str) -> tuple[int, float]:
        solution = solutions[name]
        if solution.overdesign is not None:
            return 0, solution.overdesign
        if margins := [each.margin_K for each in solution.sources if each.margin_K is not None]:
            return 1, min(margins)
        if solution.sources:
            return 2, -max(each.junction_temperature_K for each in solution.sources)
        if required(solution.setup).heat_is_given:
            drawn_off = solution.heat_rate_W < 0  # the coldest metal is then the trouble
            return 2, solution.lowest_temperature_K if drawn_off else -solution.peak_temperature_K
        return 3, abs(solution.heat_rate_W)

    return min(solutions, key=ease)
