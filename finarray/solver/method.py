"""How the metal is solved: by its unit cell, on a full mesh, or as an extrusion.

The unit cell is tried wherever the fins are many and equal within zones. If what it leaves out
turns out too large for the tolerance, the full mesh takes over. If that then fails, the unit
cell's answer is given with its error.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from finarray.errors import FinarrayError
from finarray.geometry.design import Design
from finarray.geometry.finned.sizes import NO_FINS
from finarray.geometry.imported.own_mesh import OwnMesh
from finarray.geometry.meshing.scales import Scales
from finarray.geometry.stacked.body import Body
from finarray.geometry.stacked.zones import ZonedFins, is_relaxed
from finarray.model.long_tube import LongTube, many_fins
from finarray.model.model import Model
from finarray.runtime.parallel import alone
from finarray.runtime.run import ReportProgress
from finarray.solver.extruded.refinement import problem_of
from finarray.solver.extruded.state import State
from finarray.solver.fem.problem import Problem
from finarray.solver.refinement import fits
from finarray.solver.results.probes import Probes
from finarray.solver.setup import layout_of, mesh_of, problem_on, unknowns_of
from finarray.solver.unit_cell.axial import AxialState
from finarray.solver.unit_cell.cells import UnitCells
from finarray.solver.unit_cell.conditions import conditions_of
from finarray.solver.unit_cell.probe_estimates import estimated_probes
from finarray.solver.unit_cell.refinement import SolvedTube, can_warm_up, solve_long_tube
from finarray.solver.unit_cell.smeared import solve_smeared

SPLIT_ABOVE = 60_000  # unknowns; a smaller problem is solved faster by one rank


def by_unit_cell(
    model: Model, report_progress: ReportProgress, mesh_failure: str | None
) -> SolvedTube | None:
    """Solve to the model's tolerance, or return None if that takes the full mesh.

    If the full mesh has been tried, `mesh_failure` says why it failed.
    """
    tube = LongTube.find(model)
    if tube is None or (model.warm_up and not can_warm_up(tube)):
        return None
    return solve_long_tube(tube, report_progress, mesh_failure)


def best_answer[T](by_cell: Callable[[str | None], T | None], by_mesh: Callable[[], T]) -> T:
    """Return the unit cell's answer if that is good enough, and otherwise the full mesh's.

    If the full mesh fails, the unit cell's answer stands after all, with its larger error.

    Args:
        by_cell: Calls `by_unit_cell` with this `mesh_failure`, and returns None if that does.
        by_mesh: Solves on a mesh of every fin.
    """
    answer = by_cell(None)
    if answer is not None:
        return answer
    try:
        return by_mesh()
    except FinarrayError as error:
        answer = by_cell(str(error))
        if answer is None:
            raise
        return answer


def is_exchanger(model: Model) -> bool:
    """Return whether either fluid warms or cools on its way, so that it has to be solved too."""
    return bool(model.outside.bank or model.outside.duct) or model.has_flow_inside


def ranks_share_the_mesh(model: Model) -> bool:
    """Return whether the mesh is to be split among the ranks, and not solved on rank 0 alone."""
    if model.may_condense or model.is_extruded:
        return False
    if not isinstance(model.geometry, Body):
        return True
    one_rank = model.geometry.thin or model.outside.mutual or model.outside.solves_air
    if one_rank or is_exchanger(model) or not fits(model, 1):
        return False
    return unknowns_of(layout_of(model, 1)) > SPLIT_ABOVE


def meshes_every_fin(model: Model, design: Design) -> bool:
    """Return whether a search's candidates like this one are solved on a mesh of the whole body.

    Of those in zones, that is so only on a short tube alone, with a whole number of fins.
    """
    if not isinstance(model.geometry, ZonedFins):
        return True
    short = model.body.fin_count(design) <= many_fins(model)
    return short and not (model.outside.bank or is_relaxed(design))


class CoarseSolution(NamedTuple):
    """The heat rate [W] and peak theta [K] on the coarsest mesh, and any unit cell's state."""

    heat: float
    peak_theta: float
    state: AxialState | None = None
    probes: Sequence[float] = ()  # the theta [K] at each of the model's `named_places`


def _smeared(
    tube: LongTube, cells: UnitCells, near: AxialState | None, tolerance: float
) -> AxialState:
    """Solve a long tube with its fins smeared along it, starting from the state `near`.

    A few even segments are enough for a bank, unless its stream comes near to the wall's
    temperature within a tenth of the tube.
    """
    steep = tube.model.outside.bank and conditions_of(tube).stream_decay_length < 0.1
    ends = 0.0 if steep else None
    return solve_smeared(
        tube, cells, guess=None, corrections=ends, near=near, tolerance=tolerance
    ).state


def solve_coarsely(
    model: Model, near: CoarseSolution | None = None, exact: bool = False
) -> CoarseSolution:
    """Solve on the coarsest mesh only, starting from `near`, the answer for a similar model.

    With `exact`, the equations are solved to round-off, so that a tiny change shows.
    """
    if model.is_extruded:
        with problem_of(model, 0) as extrusion:
            found = State(extrusion, extrusion.solve())
        return CoarseSolution(found.heat, found.peak_theta, None, found.named_thetas)
    tube = LongTube.find(model)
    if tube:
        with UnitCells(tube, 0, [None for _ in tube.zone_numbers]) as cells:
            start = near.state if near else None
            state = _smeared(tube, cells, start, 1e-10 if exact else 1e-5)
        probes = estimated_probes(model, state)
        return CoarseSolution(state.heat, state.extremes().peak, state, probes)
    with _coarsest_problem(model) as problem:
        problem.solve()
        problem.remove_round_off(exact)
        probes = (
            Probes(model, problem.space).thetas(problem.theta).tolist() if model.probe_names else []
        )
        return CoarseSolution(problem.heat(), float(problem.theta.max()), None, probes)


def _coarsest_problem(model: Model) -> Problem:
    if isinstance(model.geometry, OwnMesh):
        return problem_on(model, model.geometry.mesh(model.design, Scales(math.inf), 0), alone(), 2)
    return problem_on(model, mesh_of(model, 0), alone())


def bare_by_unit_cell(finned: Model, bare: Model) -> AxialState | None:
    """Solve the tube without its fins by the unit cell, or return None to use a full mesh.

    The unit cell is used for a long tube in an exchanger, whose full mesh would be slow.
    """
    base = bare.body.base
    if not is_exchanger(finned) or not LongTube.find(finned):
        return None
    edges = np.array([0.0, bare.span])
    tube = LongTube(bare, NO_FINS, base.outer or edges[1], edges)
    with UnitCells(tube, 1) as cells:
        return _smeared(tube, cells, None, bare.tolerance / 10)
