"""A case solved on finer and finer meshes until two in a row agree within its tolerance."""

from collections.abc import Callable, Generator, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from typing import Any

from finarray.case import limits
from finarray.case.checks import table_falls_short
from finarray.case.derived import heat_is_given, required, solves_air, tolerance_of
from finarray.case.design import Design
from finarray.case.schema import Case
from finarray.errors import ConvergenceError, InputError
from finarray.geometry.grid import Grid
from finarray.geometry.mesh_files import read_mesh
from finarray.solver.balance import Balance
from finarray.solver.conjugate import Conjugate
from finarray.solver.meshing import layout_of, mesh_of, unknowns_of
from finarray.solver.problem import Problem
from finarray.solver.sampling import highest
from finarray.solver.transient import History, march, march_to_tolerance

FINEST = 8
_FINEST_AIR = 3
# The coarser of two meshes is off by up to a quarter more than their difference, and a search
# runs on the coarser.
_MARGIN = 0.8

type Tell = Callable[[str], None]


@dataclass
class Stage:
    """One mesh with its solution."""

    problem: Problem
    level: int
    last: bool
    air: Conjugate | None = None
    history: History | None = None
    error: float = float("inf")

    def __post_init__(self) -> None:
        problem = self.problem
        self.balance = Balance(problem)
        self.mean = problem.inside_mean(problem.theta)
        self.peak = highest(problem.space, problem.theta)
        self.given = heat_is_given(problem.case)

    def distance(self, other: "Stage") -> float:
        """The relative difference in what the case leaves to be found."""
        if self.given:
            change = max(abs(self.mean - other.mean), abs(self.peak - other.peak))
            steady = change / max(abs(self.mean), abs(self.peak), 1e-6)
        else:
            steady = abs(self.balance.heat - other.balance.heat) / max(self.balance.scale, 1e-12)
        if self.history and other.history:
            return max(steady, self.history.distance(other.history) + self.history.error)
        return steady


@contextmanager
def refined(case: Case, design: Design, comm: Any, tell: Tell) -> Iterator[Stage]:
    """The finer of the first two meshes that agree. Its `error` is their difference."""
    tolerance, coarse = tolerance_of(case), None
    with closing(_stages(case, design, comm, tell)) as stages:
        for stage in stages:
            _check_physical(stage.problem)
            if case.transient and coarse and coarse.history:
                marched = march(stage.problem, coarse.history.density)
                stage.history = marched._replace(error=coarse.history.error)
            elif case.transient:
                stage.history = march_to_tolerance(stage.problem, tolerance / 4)
            if coarse:
                stage.error = stage.distance(coarse)
            if stage.error <= _MARGIN * tolerance or stage.last:
                yield stage
                return
            coarse = stage


def _stages(case: Case, design: Design, comm: Any, tell: Tell) -> Generator[Stage]:
    if solves_air(case):
        with (
            Problem(case, mesh_of(case, design, 0), design, comm) as problem,
            closing(Conjugate(problem, tell)) as air,
        ):
            for level in range(_FINEST_AIR + 1):
                air.solve(level)
                large = level > 0 and required(air.flow).unknowns > 250_000
                yield Stage(problem, level, level == _FINEST_AIR or large, air)
        return
    grid = _users_grid(case) if case.geometry else None
    level, last = 0, False
    while not last:
        if grid:  # the mesh is the user's, so the degree rises instead
            dimension = grid.points.shape[1]
            degree = level + 4 - dimension
            fits = _unknowns_in(grid, degree + 1) <= limits.UNKNOWNS
            last = level == 2 or not fits
        else:
            fits = _fits(case, design, level + 1)
            last = level == FINEST or not fits
        if level == 0 and not fits:
            raise InputError(
                f"the case needs more than the limit of {limits.UNKNOWNS:,} unknowns, or of "
                f"{limits.RADIATION_PATCHES:,} radiating patches; model a shorter piece of it"
            )
        if grid:
            problem = Problem(case, grid, design, comm, degree)
        else:
            problem = Problem(case, mesh_of(case, design, level), design, comm)
        with problem:
            tell(f"solving on mesh {level + 1}, {problem.space.unknowns:,} unknowns")
            problem.solve()
            if problem.linear and problem.grid.points.shape[1] == 2:
                # In slender cells the matrix's round-off acts as a heat source, but the
                # residual's does not, so further steps with the same factor remove it.
                for _ in range(3):
                    problem.solve(warm=True)
            yield Stage(problem, level, last)
        level += 1


def _fits(case: Case, design: Design, level: int) -> bool:
    layout = layout_of(case, design, level)
    patches = 3 * (2 * sum(map(len, layout.radial)) + sum(map(len, layout.axial)))
    crowded = case.outside.mutual and patches > limits.RADIATION_PATCHES
    return unknowns_of(layout) <= limits.UNKNOWNS and not crowded


def _unknowns_in(grid: Grid, degree: int) -> int:
    share = {"triangle": 2, "tetrahedron": 5}.get(grid.cell_type, 1)
    return len(grid.cells) * degree ** grid.points.shape[1] // share


def _users_grid(case: Case) -> Grid:
    grid, bore = read_mesh(required(case.geometry)), case.inside.temperature
    if bore and bore.table:
        for cause in table_falls_short(
            bore.table, grid.points[:, -1].min(), grid.points[:, -1].max()
        ):
            raise InputError(f"inside.temperature: {cause}")
    return grid


def _check_physical(problem: Problem) -> None:
    air = problem.case.outside.temperature
    if problem.space.total(int((problem.theta < -air - 0.01).any())) and heat_is_given(
        problem.case
    ):
        raise ConvergenceError(
            "there is no steady state above absolute zero: the inside draws more heat than the "
            "outside can supply"
        )
