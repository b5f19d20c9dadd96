"""The way into the solver: a `Model` in, a `Solution` out."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from finarray.caveats import Gravity, graded
from finarray.common import required
from finarray.conditions.outside import GivenH, Outside, Radiation
from finarray.errors import FinarrayError
from finarray.geometry.finned.sizes import NO_FINS
from finarray.geometry.stacked.fin_types import Plain
from finarray.geometry.stacked.outlines.circle import Circle
from finarray.model.long_tube import LongTube
from finarray.model.model import Model
from finarray.physics.outside.air_side import air_side_of
from finarray.physics.outside.catalogue import fitted_to
from finarray.records.solution import Solution
from finarray.runtime.parallel import alone, on_first
from finarray.runtime.run import ReportProgress, Run
from finarray.solver import method, uncertainty
from finarray.solver.boundaries.film import LocalFlux
from finarray.solver.extruded import refinement as extruded
from finarray.solver.extruded.rating import rating_of_extrusion
from finarray.solver.fem.boundary import FluidSide
from finarray.solver.overdesign import overdesign
from finarray.solver.refinement import refined
from finarray.solver.results import warnings
from finarray.solver.results.description import describe
from finarray.solver.results.rating import rating_of
from finarray.solver.sensitivities import sensitivities
from finarray.solver.unit_cell.local_solution import probes_of
from finarray.solver.unit_cell.rating import rating_of_long_tube

_LAST_BARE: dict[str, float] = {}


def solve(model: Model, run: Run, *, bare: float | None = None, pictures: bool = True) -> Solution:
    """Solve to the model's tolerance. Every rank makes the call, and gets the same numbers.

    Args:
        model: The body, its conditions and the design to solve.
        run: The ranks, and where to report progress.
        bare: `bare_heat(model)`, if that is known already.
        pictures: Whether to sample the fields too.
    """

    def as_long_tube(mesh_failure: str | None) -> Solution | None:
        solved = method.by_unit_cell(model, run.report_progress, mesh_failure)
        return (
            describe(rating_of_long_tube(solved, run.report_progress, pictures)) if solved else None
        )

    def meshed_whole(comm: Any) -> Solution:
        if model.is_extruded:
            solved = extruded.refined(model, run.report_progress)
            return describe(rating_of_extrusion(solved, pictures))
        with refined(model, comm, run.report_progress) as stage:
            return describe(rating_of(stage, list(warnings.mesh_warnings(stage)), pictures))

    def on_the_best_ranks() -> Solution:
        if method.ranks_share_the_mesh(model):
            return meshed_whole(run.comm)
        return on_first(run.comm, lambda: meshed_whole(alone()))

    solution = method.best_answer(
        lambda mesh_failure: on_first(run.comm, lambda: as_long_tube(mesh_failure)),
        on_the_best_ranks,
    )
    try:
        solution = _adding(
            solution, "range", run, lambda s: uncertainty.ranges(model, s, run.report_progress)
        )
        solution = _adding(solution, "overdesign", run, lambda s: overdesign(model, s))
        solution = _adding(
            solution,
            "effect of the tolerances",
            run,
            lambda s: sensitivities(model, s, run.report_progress),
        )
        return _adding(
            solution, "effectiveness", run, lambda s: _effectiveness(model, s, bare, run)
        )
    except KeyboardInterrupt:
        warning = "Interrupted once the answer was found, so some of its figures are missing."
        raise Interrupted(_warned(solution, warning)) from None


class Interrupted(KeyboardInterrupt):
    """Ctrl-C came after the answer was found. The command line still writes it."""

    def __init__(self, solution: Solution) -> None:
        self.solution = solution


def _adding(
    solution: Solution, what: str, run: Run, keys: Callable[[Solution], dict[str, Any]]
) -> Solution:
    """Return the solution with keys that take further solves, or a warning if those fail."""
    try:
        return solution.model_copy(update=on_first(run.comm, lambda: keys(solution)))
    except FinarrayError as error:
        return _warned(solution, f"No {what} is given: in a further solve that it needs, {error}.")


def _warned(solution: Solution, warning: str) -> Solution:
    return solution.model_copy(
        update={"warnings": [*solution.warnings, graded(warning, Gravity.VERDICT)]}
    )


def _effectiveness(
    model: Model, solution: Solution, bare: float | None, run: Run
) -> dict[str, Any]:
    """Return the result's key for the heat rate over that of the bare tube, if there is one."""
    bare = bare_heat(model, run.report_progress) if bare is None else bare
    if not bare:
        return {}
    span = model.span
    return {"effectiveness": solution.heat_rate_W / (bare * span)}


class SolveSummary(NamedTuple):
    """The parts of a solution that a search needs: its heat rate [W], peak theta [K] and mesh."""

    heat: float
    peak_theta: float
    fluid: FluidSide | None
    level: int  # of the finer of the two meshes that agreed
    flux: LocalFlux | None  # into the air, where its flow is solved
    probes: list[float]  # the theta [K] at each of the model's `named_places`


def solve_for_summary(model: Model, report_progress: ReportProgress) -> SolveSummary:
    """Solve to the model's tolerance on this rank alone, and return what a search needs."""

    def as_long_tube(mesh_failure: str | None) -> SolveSummary | None:
        solved = method.by_unit_cell(model, report_progress, mesh_failure)
        if not solved:
            return None
        state = solved.state
        records = probes_of(solved) if model.probe_names else []
        probes = [required(each.temperature_K) - model.outside.temperature for each in records]
        fluid = state.fluid_side
        return SolveSummary(state.heat, solved.peak_theta, fluid, solved.level, None, probes)

    def meshed_whole() -> SolveSummary:
        if model.is_extruded:
            solved = extruded.refined(model, report_progress)
            state, fluid = solved.state, solved.fluid
            return SolveSummary(
                state.heat, state.peak_theta, fluid, solved.level, None, state.named_thetas
            )
        with refined(model, alone(), report_progress) as stage:
            flux = stage.air.flux if stage.air else None
            fluid = stage.problem.inside.fluid_side()
            heat, probes = stage.balance.heat, stage.probes[: len(model.probe_names)].tolist()
            return SolveSummary(heat, stage.peak_theta, fluid, stage.level, flux, probes)

    return method.best_answer(as_long_tube, meshed_whole)


def bare_heat(model: Model, report_progress: ReportProgress) -> float:
    """Return the heat [W/m] of the tube without fins, or 0 where effectiveness means nothing."""
    if not model.design.count or model.heat_is_given or model.is_extruded:
        return 0.0
    bare = _without_fins(model)
    key = repr((bare, LongTube.find(model) is None))  # it has no arrays to shorten
    if key not in _LAST_BARE:  # in a sweep or on the page, often only the fins change
        heat = _heat_per_metre(model, bare, report_progress)
        _LAST_BARE.clear()
        _LAST_BARE[key] = heat
    return _LAST_BARE[key]


def _heat_per_metre(finned: Model, bare: Model, report_progress: ReportProgress) -> float:
    """Solve the bare tube and return its heat [W/m], or 0 if that is lost in its error."""
    state = method.bare_by_unit_cell(finned, bare)
    if state:
        heat, scale = state.heat, state.scale
    else:
        with refined(bare, alone(), report_progress) as stage:
            heat, scale = stage.balance.heat, stage.balance.scale
    if abs(heat) < max(scale, 1e-12):  # one end gains what the other loses
        return 0.0
    return heat / bare.span


def _without_fins(model: Model) -> Model:
    """Return the steady model of the bare tube, with a tighter tolerance.

    For a lone fin, the bare tube is the ring that its root covers.
    """
    body, base, outside = model.body, model.body.base, model.outside
    inner = base.inner if base.section(base.inner, base.wall_outer) else None
    span = model.span
    bare = replace(
        body,
        base=replace(base, inner=inner, outer=base.wall_outer, sleeve=0.0, length=span),
        outline=body.outline if base.width else Circle(base.wall_outer),
        profile="rectangular",
        contact_resistance=0.0,
        thin=False,
        fin_type=Plain(),
    )
    if outside.bank:
        outside = _as_blown_over_no_fins(model)
    if outside.h_along_fin:
        outside = replace(outside, convection=GivenH(outside.h_along_fin[0]))
    if outside.mutual:  # a bare tube sees nothing of itself
        outside = replace(outside, radiation=Radiation(outside.emissivity, outside.surroundings))
    tolerance = model.tolerance if outside.solves_air else max(model.tolerance / 10, 1e-6)
    return Model(bare, NO_FINS, model.inside, outside, tolerance)


def _as_blown_over_no_fins(model: Model) -> Outside:
    """Return the outside of a bank of bare tubes, with the air flow of the finned bank.

    The flow stays whatever the fans would do. Curves that were measured with fins are dropped.
    """
    bank = replace(air_side_of(model).air.crossflow, j=None, f=None)
    name = "own" if bank.h else fitted_to("bare", bank)[0]
    return model.outside.correlated(name=name, crossflow=bank)
