"""A model solved on finer and finer meshes until two in a row agree within its tolerance."""

import math
from collections.abc import Generator, Iterator
from contextlib import ExitStack, closing, contextmanager
from itertools import count
from typing import Any

from finarray import limits
from finarray.common import required
from finarray.conditions.inside import table_falls_short
from finarray.errors import ConvergenceError, InputError
from finarray.geometry.imported.own_mesh import OwnMesh
from finarray.geometry.meshing.grid import Grid
from finarray.geometry.meshing.scales import Scales
from finarray.geometry.stacked.radiation.radiating import count_of_points
from finarray.model.model import Model
from finarray.runtime.run import ReportProgress
from finarray.solver.airflow.conjugate import Conjugate
from finarray.solver.fem.problem import Problem
from finarray.solver.results.probes import refuse_probes_off
from finarray.solver.results.solved_mesh import SolvedMesh
from finarray.solver.setup import layout_of, mesh_of, problem_on, unknowns_of
from finarray.solver.transient import march, march_to_tolerance

FINEST = 8
_FINEST_AIR = 3
# The coarser of two meshes is off by up to a quarter more than their difference, and a search
# runs on the coarser.
MARGIN = 0.8
BELOW_ABSOLUTE_ZERO = (
    "there is no steady state above absolute zero: the inside draws more heat than the outside can "
    "supply"
)
_TOO_LARGE = (
    f"the whole body has to be meshed, which needs more than the limit of {limits.UNKNOWNS:,} "
    f"unknowns, {limits.UNEQUAL_FINS:,} fins or {limits.RADIATION_PATCHES:,} radiating patches; "
    "model a shorter piece of it"
)


@contextmanager
def refined(model: Model, comm: Any, report_progress: ReportProgress) -> Iterator[SolvedMesh]:
    """Give the finer of the first two meshes that agree. Its `error` is their difference.

    If a still finer mesh was needed but has no solution, the last that was compared is given, with
    the cause as its `failure`. Its problem stays open until the block ends. Every rank of `comm`
    makes the call.
    """
    with ExitStack() as stack:
        stage = None
        try:
            for stage in stack.enter_context(closing(_compared(model, comm, report_progress))):
                if stage.error <= MARGIN * model.tolerance or stage.last:
                    break
        except ConvergenceError as error:
            if stage is None or math.isinf(stage.error):
                raise
            # That stage's problem was closed to make room for the next, so it is solved again.
            level, again = (
                stage.level,
                stack.enter_context(closing(_compared(model, comm, report_progress))),
            )
            stage = next(each for each in again if each.level == level)
            stage.failure = str(error)
        yield required(stage)


def _compared(model: Model, comm: Any, report_progress: ReportProgress) -> Generator[SolvedMesh]:
    """Yield the solution on each mesh in turn, with its distance from the one before."""
    if model.outside.solves_air:
        if model.design.count > limits.UNEQUAL_FINS:
            raise InputError(_TOO_LARGE)
        stages = _with_finer_air(model, comm, report_progress)
    elif isinstance(model.geometry, OwnMesh):
        stages = _with_higher_degrees(model, model.geometry, comm, report_progress)
    else:
        stages = _with_finer_blocks(model, comm, report_progress)
    coarse = None
    with closing(stages):
        for stage in stages:
            check_above_absolute_zero(stage.problem)
            if coarse and coarse.history:
                marched = march(stage.problem, coarse.history.density)
                stage.history = marched._replace(error=coarse.history.error)
            elif model.warm_up:
                stage.history = march_to_tolerance(stage.problem, model.tolerance / 4)
            if coarse:
                stage.compare(coarse)
                if stage.history and stage.history.error > MARGIN * model.tolerance:
                    stage.last, stage.failure = True, "the time steps would be too many"
            yield stage
            coarse = stage


def _with_finer_blocks(
    model: Model, comm: Any, report_progress: ReportProgress
) -> Generator[SolvedMesh]:
    """Yield the solution on each level of our own mesh, up to the limits on size."""
    for level in count():
        next_fits = fits(model, level + 1)
        if level == 0 and not next_fits:
            raise InputError(_TOO_LARGE)
        with problem_on(model, mesh_of(model, level), comm) as problem:
            _solve(problem, level, report_progress)
            yield SolvedMesh(problem, level, last=level == FINEST or not next_fits)


def _with_higher_degrees(
    model: Model, body: OwnMesh, comm: Any, report_progress: ReportProgress
) -> Generator[SolvedMesh]:
    """Yield solutions on the user's own mesh, with polynomials of rising degree."""
    grid, profile = body.mesh(model.design, Scales(math.inf), level=0), model.inside.profile
    if profile and profile.table:
        heights = grid.points[:, -1]
        for cause in table_falls_short(profile.table, heights.min(), heights.max()):
            raise InputError(f"inside.temperature: {cause}")
    refuse_probes_off(grid, body, model)
    for level in count():
        degree = level + (2 if grid.points.shape[1] == 2 else 1)
        next_fits = _unknowns_in(grid, degree + 1) <= limits.UNKNOWNS
        if level == 0 and not next_fits:
            raise InputError(_TOO_LARGE)
        with problem_on(model, grid, comm, degree) as problem:
            _solve(problem, level, report_progress)
            yield SolvedMesh(problem, level, last=level == 2 or not next_fits)


def _with_finer_air(
    model: Model, comm: Any, report_progress: ReportProgress
) -> Generator[SolvedMesh]:
    """Yield solutions of metal and air together, on ever finer meshes of the air."""
    with (
        problem_on(model, mesh_of(model, 0), comm) as problem,
        closing(Conjugate(problem, report_progress)) as air,
    ):
        for level in count():
            air.solve(level)
            large = level > 0 and required(air.flow).unknowns > 250_000
            yield SolvedMesh(problem, level, last=level == _FINEST_AIR or large, air=air)


def _solve(problem: Problem, level: int, report_progress: ReportProgress) -> None:
    report_progress(f"solving on mesh {level + 1}, {problem.space.unknowns:,} unknowns")
    problem.solve()
    problem.remove_round_off(3)
    problem.equations.drop_factor()


def fits(model: Model, level: int) -> bool:
    """Return whether the mesh at this level is within the limits on size."""
    if model.design.count > limits.UNEQUAL_FINS:
        return False
    layout = layout_of(model, level)
    crowded = (
        model.outside.mutual
        and count_of_points(model.body, model.design, layout) > limits.RADIATION_PATCHES
    )
    return unknowns_of(layout) * model.outside.route.groups <= limits.UNKNOWNS and not crowded


def _unknowns_in(grid: Grid, degree: int) -> int:
    """Return an estimate of the number of unknowns on this grid at this polynomial degree."""
    cells_in_a_box = {"triangle": 2, "tetrahedron": 5}.get(grid.cell_type, 1)
    return len(grid.cells) * degree ** grid.points.shape[1] // cells_in_a_box


def check_above_absolute_zero(problem: Problem) -> None:
    """Raise `ConvergenceError` if a given heat load has drawn the metal below 0 K."""
    below = (problem.theta < -problem.model.outside.temperature - 0.01).any()
    if problem.model.heat_is_given and problem.space.total(int(below)):
        raise ConvergenceError(BELOW_ABSOLUTE_ZERO)
