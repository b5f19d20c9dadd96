"""An extrusion's warm-up or cool-down, by a reduced model.

A few implicit steps, each several times as long as the last, show all the shapes that the
temperature takes on its way. The heat balance is then projected onto those shapes (Galerkin's
method on a rational Krylov space), which leaves some twenty equations for SciPy to integrate. Each
finer mesh takes more steps, so the comparison of two meshes tests the shapes too.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from finarray.common import Array, required
from finarray.errors import ConvergenceError
from finarray.records.metal import TransientRecord
from finarray.solver.extruded.problem import ExtrudedProblem
from finarray.solver.extruded.state import State
from finarray.solver.results.balance import efficiency
from finarray.solver.transient import SETTLED, SLIGHT, settling_time

HEATED_SURFACE = "the heated surface"
_POINTS_PER_DECADE = 12  # at which the curves are followed


class History(NamedTuple):
    """A warm-up on one mesh. Arrays have a row for each time that is reported."""

    record: TransientRecord
    junctions: Array  # theta
    probes: Array
    theta_at: Callable[[float], Array]  # by time [s]
    extremes: tuple[float, float]  # of theta, on the whole way

    def distance(self, other: "History") -> float:
        """Return the greatest relative difference between two histories' heats or junctions."""
        heats, theirs = np.array(self.record.heat_rate_W), np.array(other.record.heat_rate_W)
        changes = [
            np.abs(heats - theirs) / np.maximum(np.abs(heats), SLIGHT * np.abs(heats).max() + 1e-12)
        ]
        rises = np.abs(self.junctions).max(axis=1, initial=1e-6, keepdims=True)
        changes.append(
            np.abs(self.junctions - other.junctions) / np.maximum(rises, SLIGHT * rises.max())
        )
        return float(max(each.max(initial=0) for each in changes))


def warm_up(problem: ExtrudedProblem, steady: State, level: int) -> History:
    """Return the history of the model's warm-up, given its steady state on this level of mesh."""
    model, asked = problem.model, required(problem.model.warm_up)
    start = problem.evenly(asked.initial_temperature - model.outside.temperature)
    slowest = float(problem.stored(problem.evenly(1.0)).sum()) / problem.outside_conductance
    first = min(min(time for time in asked.times if time > 0), slowest / 300)
    last = max(asked.times[-1], 30 * slowest)
    problem.inside.begin_warm_up()
    shapes = _shapes(problem, start, steady.theta, first, slowest, 2 + 6 * 0.6**level)
    theta_at, imbalance, steps = _integrated(
        problem, shapes, start, steady.theta, last, first / slowest
    )

    clock = np.geomspace(first, last, math.ceil(_POINTS_PER_DECADE * math.log10(last / first)) + 1)
    heats, rises, extremes = [], [], []
    for time in (0.0, *clock):
        state = State(problem, theta_at(time))
        heats.append(state.heat)
        rises.append(state.junctions if state.devices else [problem.inside.mean(state.theta)])
        extremes += [state.theta.min(), state.theta.max()]
    away = np.abs(np.subtract(heats, steady.heat))
    settled = settling_time([0.0, *clock], away / (SETTLED * away.max() or 1))
    reported = []
    for time in asked.times:
        state = State(problem, theta_at(time))
        of_fins = efficiency(state.fins.heat, state.fins.ideal, state.scale) if state.heat else None
        reported.append((state.heat, of_fins, state.junctions, state.probes))
    heat, efficiencies, junctions, probes = zip(*reported)
    shown = clock <= max(3 * (settled or last), asked.times[-1])
    impedances = (
        _impedances(steady, np.array(rises[1:])[shown]) if abs(start.flat[0]) < 0.01 else {}
    )
    record = TransientRecord(
        time_s=list(asked.times),
        heat_rate_W=list(heat),
        efficiency=list(efficiencies),
        steady_after_s=settled,
        steps=steps,
        energy_imbalance=imbalance,
        distance_m=[],
        heat_per_length_W_m=[],
        impedance_time_s=clock[shown].tolist() if impedances else [],
        impedance_K_W=impedances,
    )
    return History(
        record, np.array(junctions), np.array(probes), theta_at, (min(extremes), max(extremes))
    )


def _impedances(steady: State, rises: Array) -> dict[str, list[float]]:
    """Return the rises [K] over the power that causes them, by name. None if no heat is given."""
    powers = {HEATED_SURFACE: steady.heat * steady.model.heat_is_given}
    if steady.devices:
        powers = {each.name: each.power for each in steady.devices.sources}
    columns = zip(powers.items(), rises.T)
    return {name: (rise / power).tolist() for (name, power), rise in columns if abs(power) > 1e-9}


def _shapes(
    problem: ExtrudedProblem,
    start: Array,
    steady: Array,
    first: float,
    slowest: float,
    growth: float,
) -> Array:
    """Return flattened thetas that span the warm-up, orthonormal under the heat capacities.

    The steps run from well before the time `first` to past `slowest` [s], each `growth` times the
    last.
    """
    shapes: list[Array] = []
    weighted: list[Array] = []

    def add(theta: Array) -> None:
        before = math.sqrt(np.vdot(theta, problem.stored(theta)))
        for _ in range(2):  # once more removes what round-off has left
            for shape, stored in zip(shapes, weighted):
                theta = theta - np.vdot(stored, theta) * shape
        stored = problem.stored(theta)
        if (size := math.sqrt(abs(np.vdot(theta, stored)))) > 1e-8 * before:
            shapes.append(theta / size)
            weighted.append(stored / size)

    add(problem.evenly(1.0))
    add(steady)
    theta, step = start, first / 10
    while step < 3 * growth * slowest:
        theta = problem.balanced(theta, 1 / step)
        add(theta)
        step *= growth
    return np.reshape(shapes, (len(shapes), -1))


def _integrated(
    problem: ExtrudedProblem, shapes: Array, start: Array, steady: Array, last: float, early: float
) -> tuple[Callable[[float], Array], float, int]:
    """Integrate the reduced model up to the time `last` [s].

    `early` is about the share of the whole change that has come by the first time that matters.

    Returns:
        Theta as a function of time, the relative error in the energy, and the number of steps.
    """
    from scipy.integrate import solve_ivp

    def rates(_: float, amounts: Array) -> Array:
        """Return the rates of the shapes' amounts, and then the heats [W] that enter and leave."""
        theta = (amounts[:-2] @ shapes).reshape(start.shape)
        entering, leaving = problem.inside.heat_in(theta), problem.surface.losses(theta).by_node
        gained = entering - leaving - problem.conducted(theta)
        return np.append(shapes @ gained.ravel(), [entering.sum(), leaving.sum()])

    def amounts_of(theta: Array) -> Array:
        return np.append(shapes @ problem.stored(theta).ravel(), [0, 0])

    at_first, at_last = amounts_of(start), amounts_of(steady)
    size = float(np.linalg.norm(at_last - at_first)) + 1e-12

    def jacobian(time: float, amounts: Array, step: float = 1e-5 * size) -> Array:
        here = rates(time, amounts)
        moved = [rates(time, amounts + step * way) - here for way in np.eye(len(amounts))[:-2]]
        return np.pad(np.transpose(moved) / step, ((0, 0), (0, 2)))

    slope: Any = rates
    slopes: Any = jacobian
    if problem.is_linear:
        matrix = jacobian(0.0, at_last, size)
        flows = np.append(np.zeros(len(shapes)), rates(0.0, at_last)[-1:].repeat(2))
        slope, slopes = (lambda _, amounts: matrix @ (amounts - at_last) + flows), matrix
    accuracy = problem.model.tolerance / 30
    allowed = np.append(np.full(len(shapes), early * accuracy * size), [np.inf, np.inf])
    found = solve_ivp(
        slope,
        (0, last),
        at_first,
        "BDF",
        dense_output=True,
        jac=slopes,
        rtol=accuracy,
        atol=allowed,
    )
    if not found.success:
        raise ConvergenceError("the warm-up of the extrusion could not be followed")

    def theta_at(time: float) -> Array:
        return (found.sol(time)[:-2] @ shapes).reshape(start.shape) if time else start

    entered, left = found.y[-2:, -1]
    gained = float(problem.stored(theta_at(last) - start).sum())
    return theta_at, abs(gained - entered + left) / (abs(entered) + abs(left)), len(found.t) - 1
