"""Warm-up and cool-down: the temperature as it changes in time.

Each stage of Alexander's L-stable, third-order diagonally implicit Runge–Kutta method is the steady
problem with one more term, so everything that can be solved steadily can be marched.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from mpi4py import MPI

import numpy as np

from finarray.common import Array, required
from finarray.records.metal import TransientRecord
from finarray.solver.fem.problem import Problem
from finarray.solver.results.balance import Balance
from finarray.solver.results.probes import Probes
from finarray.solver.results.sampling import values_at_samples
from finarray.solver.results.solved_mesh import WarmUpHistory
from finarray.solver.scales import typical_h

_GAMMA = 0.4358665215084590
_TABLEAU = (
    (_GAMMA,),
    ((1 - _GAMMA) / 2, _GAMMA),
    (-1.5 * _GAMMA**2 + 4 * _GAMMA - 0.25, 1.5 * _GAMMA**2 - 5 * _GAMMA + 1.25, _GAMMA),
)
_MOST_DENSITY = 256  # steps for each e-fold of time
SETTLED = 0.01  # of the heat rate's greatest distance from its steady value
SLIGHT = 0.05  # of the greatest heat rate. Below this, errors and warnings count for less.


class _Instant(NamedTuple):
    """The heat rate [W] and the extremes of theta [K] at one time [s]."""

    time: float
    heat: float
    lowest: float
    peak: float
    warnings: list[str]

    @classmethod
    def of(cls, problem: Problem, time: float) -> "_Instant":
        theta, total = problem.theta, problem.space.total
        return cls(
            time=time,
            heat=problem.heat(),
            lowest=total(theta.min(initial=math.inf), MPI.MIN),
            peak=total(theta.max(initial=-math.inf), MPI.MAX),
            warnings=[
                warning for boundary in problem.boundaries for warning in boundary.warnings()
            ],
        )


def march_to_tolerance(problem: Problem, tolerance: float) -> WarmUpHistory:
    """Halve the steps until the heat rates stop changing, or the steps are too many.

    `problem` holds the steady solution. The history that is returned has its relative error.
    """
    coarse = march(problem, 2)
    while True:
        fine = march(problem, 2 * coarse.density)
        # At third order the finer march is off by a seventh of the difference; allow a third.
        error = fine.distance(coarse) / 3
        if error <= tolerance or fine.density >= _MOST_DENSITY:
            return fine._replace(error=error)
        coarse = fine


def march(problem: Problem, density: int) -> WarmUpHistory:
    """Return the history of a warm-up, with `density` steps for each e-fold of time.

    `problem` holds the steady solution, and has it again afterwards.
    """
    steady = _Instant.of(problem, math.inf)
    with problem.unsteady():
        history = _march(problem, density, steady)
        _set_inverse_dt(problem, 0.0)
    return history


def _march(problem: Problem, density: int, steady: _Instant) -> WarmUpHistory:
    warm_up, ambient = required(problem.model.warm_up), problem.model.outside.temperature
    # Steps are even in log(1 + time / origin): short at first, and then growing with time.
    origin = min(next(t for t in warm_up.times if t > 0), _shortest_time_scale(problem)) / 4
    problem.set_theta(warm_up.initial_temperature - ambient)
    path, stored_at_first = [_Instant.of(problem, 0.0)], problem.assembly.scalar("stored")
    flows: list[_Joules] = []

    def advance(to: float) -> None:
        flows.append(_step(problem, to - path[-1].time))
        path.append(_Instant.of(problem, to))

    heats, efficiencies, from_faces, series, probed = [], [], [], [], []
    probes = Probes(problem.model, problem.space)
    for time in warm_up.times:
        start, end = math.log1p(path[-1].time / origin), math.log1p(time / origin)
        for tau in np.linspace(start, end, math.ceil(end - start) * density + 1)[1:]:
            advance(origin * math.expm1(tau))
        balance = Balance(problem)
        heats.append(balance.heat)
        efficiencies.append(balance.efficiency)
        from_faces.append(balance.by_cell - balance.cells["tip_heat"])
        series.append(values_at_samples(problem.space, problem.theta + ambient))
        probed.append(probes.thetas(problem.theta))
    steps = len(flows)
    gained = problem.assembly.scalar("stored") - stored_at_first
    imbalance = abs(gained - sum(f.entered - f.left for f in flows)) / np.abs(flows).sum()

    def away() -> Array:
        """Return each heat rate's distance from the steady one. Below 1 counts as settled."""
        gap = np.abs([instant.heat - steady.heat for instant in path])
        return gap / (SETTLED * gap.max() or 1)

    while away()[-1] > 1 and len(path) < steps + 40 * density:
        advance(path[-1].time * math.exp(1 / density))

    distance, spread = _along_the_fin(problem, np.array(from_faces))
    greatest = max(abs(instant.heat) for instant in path)
    return WarmUpHistory(
        record=TransientRecord(
            time_s=list(warm_up.times),
            heat_rate_W=heats,
            efficiency=efficiencies,
            steady_after_s=settling_time([instant.time for instant in path], away()),
            steps=steps,
            energy_imbalance=imbalance,
            distance_m=distance,
            heat_per_length_W_m=spread,
        ),
        series=tuple(series),
        probes=np.array(probed),
        scale=np.maximum(np.abs(heats), SLIGHT * greatest),
        density=density,
        lowest=ambient + min(instant.lowest for instant in path),
        peak=ambient + max(instant.peak for instant in path),
        warnings=tuple(_passing_warnings(path, steady, SLIGHT * greatest)),
    )


def _passing_warnings(path: list[_Instant], steady: _Instant, slight: float) -> Iterator[str]:
    """Yield each kind of warning that arises only on the way, at its greatest heat rate."""

    def kind(warning: str) -> str:
        return warning.partition(":")[0]

    said = set(map(kind, steady.warnings))
    for instant in sorted(path, key=lambda instant: -abs(instant.heat)):
        for warning in instant.warnings:
            if kind(warning) not in said and abs(instant.heat) >= slight:
                said.add(kind(warning))
                yield f"On the way to the steady state, at {instant.time:.3g} s: {warning}"


class _Joules(NamedTuple):
    """The heat [J] that entered the metal in one time step, and that which left it."""

    entered: float
    left: float


def _set_inverse_dt(problem: Problem, inverse_dt: float) -> None:
    assembly = problem.assembly
    if assembly[assembly.forms.inverse_dt] != inverse_dt:
        assembly[assembly.forms.inverse_dt][...] = inverse_dt
        assembly.matrix_changed()


def _step(problem: Problem, dt: float) -> _Joules:
    """Advance theta by `dt` seconds."""
    start, earlier = problem.theta.copy(), problem.assembly[problem.assembly.forms.theta_0]
    _set_inverse_dt(problem, 1 / (_GAMMA * dt))
    increments: list[Array] = []
    watts = []
    for row in _TABLEAU:
        earlier[:] = start + sum(a * k for a, k in zip(row, increments))
        problem.solve(warm=True)
        increments.append((problem.theta - earlier) / _GAMMA)
        watts.append((problem.heat_in(), problem.heat()))
    return _Joules(*(dt * np.dot(_TABLEAU[-1], watts)).tolist())


def _shortest_time_scale(problem: Problem) -> float:
    """Return the time [s] that heat takes to cross the body or to leave it, whichever is less."""
    size = float(np.ptp(problem.grid.points[:, 0]))
    thickness = problem.design.thickness.min(initial=size)
    metal = problem.metals.get("fins") or next(iter(problem.metals.values()))
    crossing, leaving = size**2 / metal.typical_conductivity, thickness / typical_h(problem.model)
    return metal.capacity * min(crossing, leaving)


def settling_time(clock: list[float], away: Array) -> float | None:
    """Return the time [s] at which `away` last fell through 1, or None if it ends above 1.

    Between two steps, the decay is taken to be exponential.
    """
    if away[-1] > 1:
        return None
    above = np.flatnonzero(away > 1)
    if not len(above):
        return 0.0
    i = above[-1]
    share = math.log(away[i]) / math.log(away[i] / max(away[i + 1], 1e-30))
    return clock[i] + share * (clock[i + 1] - clock[i])


def _along_the_fin(problem: Problem, by_cell: Array) -> tuple[list[float], list[list[float]]]:
    """Return how the heat from the faces is spread along the fin that gives off most.

    Returns:
        The distances [m] from the root, and at each reported time the heat [W/m] at those.
    """
    if not (problem.blocks and problem.design.count):
        return [], []
    heats = np.bincount(problem.grid.fin + 1, np.abs(by_cell).sum(axis=0))[1:]
    fin = int(heats.argmax())
    cells, ring = problem.blocks.rings(fin)
    edges = np.append(0, problem.blocks.layout.radial[fin]) * problem.design.length[fin]
    spread = [np.bincount(ring, heat[cells]) / np.diff(edges) for heat in by_cell]
    return ((edges[1:] + edges[:-1]) / 2).tolist(), np.array(spread).tolist()
