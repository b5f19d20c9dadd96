"""The way into the solver: a `Model` in, a `Solution` out."""

from dataclasses import replace
from typing import Any

import numpy as np

from finarray.model.body import Body
from finarray.model.design import Design
from finarray.model.model import Model
from finarray.model.outlines.circle import Circle
from finarray.model.outside import Radiation
from finarray.model.records import Solution
from finarray.runtime.parallel import alone, on_first
from finarray.runtime.run import Run, Tell
from finarray.solver.refinement import refined
from finarray.solver.results.description import describe
from finarray.solver.setup import layout_of, unknowns_of

SPLIT_ABOVE = 60_000  # unknowns; a smaller problem is solved faster by one rank


def solve(model: Model, run: Run, *, bare: float | None = None, pictures: bool = True) -> Solution:
    """Solve to the model's tolerance. Every rank makes the call, and gets the same numbers.

    Args:
        model: With the design to solve.
        run: The ranks, and where to tell of progress.
        bare: `bare_heat(model)`, if that is known already.
        pictures: Whether to sample the fields too.
    """

    def work(comm: Any) -> Solution:
        with refined(model, comm, run.tell) as stage:
            return describe(stage, pictures)

    solution = work(run.comm) if _is_split(model) else on_first(run.comm, lambda: work(alone()))
    if bare is None:
        bare = on_first(run.comm, lambda: bare_heat(model, run.tell))
    if not bare:
        return solution
    height = np.ptp(model.design.edges(model.finned.base.length))
    effectiveness = float(solution.heat_rate_W / (bare * height))
    return solution.model_copy(update={"effectiveness": effectiveness})


def _is_split(model: Model) -> bool:
    """Whether the ranks share one mesh."""
    if not isinstance(model.body, Body):
        return True
    if model.body.thin or model.outside.mutual or model.outside.solves_air:
        return False
    return unknowns_of(layout_of(model, 1)) > SPLIT_ABOVE


def bare_heat(model: Model, tell: Tell) -> float:
    """Watts for each metre of the tube with no fins, or 0 where effectiveness means nothing."""
    if not model.design.count or model.heat_is_given:
        return 0.0
    bare = _without_fins(model)
    with refined(bare, alone(), tell) as stage:
        heat = stage.balance.heat
        if abs(heat) < max(stage.balance.scale, 1e-12):  # one end gains what the other loses
            return 0.0
        return heat / np.ptp(bare.design.edges(bare.finned.base.length))


def _without_fins(model: Model) -> Model:
    """The same tube, steady and a little more exact. Under a lone fin, the ring that it covers."""
    body, outside = model.finned, model.outside
    height = body.base.length or float(model.design.thickness[0])
    bare = replace(
        body,
        base=replace(body.base, length=height),
        outline=Circle(body.base.outer) if body.plate else body.outline,
        profile="rectangular",
        contact_resistance=0.0,
        thin=False,
    )
    if outside.mutual:  # a bare tube sees nothing of itself
        outside = replace(outside, radiation=Radiation(outside.emissivity, outside.surroundings))
    tolerance = model.tolerance if outside.solves_air else max(model.tolerance / 10, 1e-6)
    return Model(bare, Design.bare(), model.inside, outside, tolerance)
