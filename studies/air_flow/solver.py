"""The way to a steady flow: from thick air to real air, and from a coarse mesh to a fine one."""

import logging
from contextlib import closing
from typing import NamedTuple

from finarray.common import Array
from studies.air_flow.equations import Equations
from studies.air_flow.flow import Flow
from studies.air_flow.mesh import AirMesh
from studies.air_flow.newton import Newton
from studies.air_flow.straight import StraightFlow, StraightMesh

log = logging.getLogger(__name__)

FAR = 5.0  # the outer boundary, in radii of the tallest fin
DAMPING = 0.005  # of the far plume or wake: see `solve`
COARSER_MESHES = (0.5, 1.0)  # the finenesses through which a finer mesh is approached
REYNOLDS_FACTOR = 3.0  # the largest step of the continuation


class NoSteadyFlow(RuntimeError):
    """The continuation stalled below the flow's Reynolds number."""


class Heat(NamedTuple):
    """What the metal gives to the air.

    Attributes:
        per_metre: From fins and tube together [W per metre of tube].
        shares: The fraction of it from each listed fin; the tube gives the rest. A fin at either
            end of the list counts by its half, since it comes half as often as those between.
        by_fineness: `per_metre` on each mesh on the way, which shows the mesh's error.
        pressure_drop: Across fins in a duct [Pa].
    """

    per_metre: float
    shares: tuple[float, ...]
    by_fineness: dict[float, float]
    pressure_drop: float | None = None


def solve(
    flow: Flow | StraightFlow, fineness: float = 1.0, far: float = FAR, damping: float = DAMPING
) -> Heat:
    """Solve the steady flow, and return the heat that it takes from the metal.

    Args:
        flow: The tube, its fins and the air.
        fineness: A factor on the number of cells in each direction.
        far: The radius of the outer boundary, in radii of the tallest fin.
        damping: The viscosity added for each such radius of distance from the fins, as a fraction
            of `flow.speed` times `flow.radius`. It keeps the far plume or wake steady.

    Raises:
        NoSteadyFlow: If none is found on the last mesh.
    """
    coarser: Equations | None = None
    by_fineness = {}
    reached = 0.2 if flow.buoyancy else 10.0  # a Reynolds number low enough to start from rest
    for level in (*(f for f in COARSER_MESHES if f < fineness), fineness):
        mesh = (
            AirMesh(flow, level, far) if isinstance(flow, Flow) else StraightMesh(flow, level, far)
        )
        equations = Equations(flow, mesh, damping)
        if coarser is None:
            state = equations.at_rest
        else:
            state, reached = equations.interpolate(coarser, state), reached / REYNOLDS_FACTOR
        log.info("fineness %g: %d unknowns", level, len(state))
        state, reached = _raise_reynolds(equations, state, reached)
        if reached == flow.reynolds:
            total, fins = equations.heat(state)
            by_fineness[level] = total
        coarser = equations
    if fineness not in by_fineness:
        raise NoSteadyFlow(f"no steady flow above Re = {reached:.0f}, of {flow.reynolds:.0f}")
    in_a_duct = isinstance(flow, StraightFlow) and flow.arrangement == "duct"
    drop = equations.inlet_pressure(state) if in_a_duct else None
    return Heat(total, tuple((fins / total).tolist()), by_fineness, drop)


def _raise_reynolds(equations: Equations, state: Array, reached: float) -> tuple[Array, float]:
    """Step the Reynolds number from `reached` to the flow's own, shortening steps that fail.

    Returns the last state that converged, and its Reynolds number.
    """
    goal, factor = equations.flow.reynolds, REYNOLDS_FACTOR
    with closing(Newton(equations)) as newton:
        while factor > 1.1:
            is_last = reached * factor > 0.99 * goal
            trial = goal if is_last else reached * factor
            equations.viscosity.value = 1 / trial
            steps = 30 if state is equations.at_rest else 8  # a duct's jet is far from rest
            found = newton.solve(state, 0.01, 16) if is_last else newton.solve(state, 0.15, steps)
            log.info("  Re = %.4g %s", trial, "failed" if found is None else "solved")
            if found is None:
                factor = (trial / reached) ** 0.5
            elif is_last:
                return found, goal
            else:
                state, reached = found, trial
    return state, reached
