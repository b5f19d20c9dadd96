"""Warm-up and cool-down.

Each stage of Alexander's L-stable, third-order diagonally implicit Runge–Kutta method is the steady
problem with one more term, so everything that can be solved steadily can be marched.
"""

import math
from typing import NamedTuple

import numpy as np

from finarray.case.derived import Array, required
from finarray.errors import ConvergenceError
from finarray.records import TransientRecord
from finarray.solver.balance import Balance
from finarray.solver.problem import Problem
from finarray.solver.sampling import values_at_samples

_GAMMA = 0.4358665215084590
_TABLEAU = (
    (_GAMMA,),
    ((1 - _GAMMA) / 2, _GAMMA),
    (-1.5 * _GAMMA**2 + 4 * _GAMMA - 0.25, 1.5 * _GAMMA**2 - 5 * _GAMMA + 1.25, _GAMMA),
)
SETTLED = 0.01  # of the heat rate's greatest distance from its steady value


class History(NamedTuple):
    record: TransientRecord
    series: tuple[Array, ...]
    scale: Array  # what an error in each heat rate is relative to
    density: int
    error: float = 0.0  # from the time steps

    def distance(self, other: "History") -> float:
        change = np.subtract(self.record.heat_rate_W, other.record.heat_rate_W)
        return float(np.abs(change / self.scale).max())


def march_to_tolerance(problem: Problem, tolerance: float) -> History:
    """Halve the steps until the heat rates stop changing. `problem` holds the steady solution."""
    coarse = march(problem, 2)
    while coarse.density < 256:
        fine = march(problem, 2 * coarse.density)
        # At third order the finer march is off by a seventh of the difference; allow a third.
        if (error := fine.distance(coarse) / 3) <= tolerance:
            return fine._replace(error=error)
        coarse = fine
    raise ConvergenceError("the time steps did not converge; loosen mesh.tolerance")


def march(problem: Problem, density: int) -> History:
    """With `density` steps for each e-fold of time. The steady solution is put back afterwards."""
    transient, air = required(problem.case.transient), problem.case.outside.temperature
    steady, steady_heat, steady_rise = problem.theta.copy(), problem.heat(), problem.rise
    origin = min(next(t for t in transient.times if t > 0), _quickest(problem)) / 4
    problem.theta[:] = transient.initial_temperature - air
    clock, heats, stored, net, gross = [0.0], [problem.heat()], problem.scalar("stored"), 0.0, 0.0

    def advance(to: float) -> None:
        nonlocal net, gross
        entered, left = _step(problem, to - clock[-1])
        net, gross = net + entered - left, gross + abs(entered) + abs(left)
        clock.append(to)
        heats.append(problem.heat())

    balances, series = [], []
    for time in transient.times:
        start, end = math.log1p(clock[-1] / origin), math.log1p(time / origin)
        steps = math.ceil(end - start) * density
        for tau in np.linspace(start, end, steps + 1)[1:]:
            advance(origin * math.expm1(tau))
        balance = Balance(problem)
        balances.append(
            (balance.heat, balance.efficiency, balance.by_cell - balance.cells["tip_heat"])
        )
        series.append(values_at_samples(problem.space, problem.theta + air))
    imbalance = abs(problem.scalar("stored") - stored - net) / gross
    steps = len(clock) - 1

    def away() -> Array:
        gap = np.abs(np.subtract(heats, steady_heat))
        return gap / (SETTLED * gap.max() or 1)

    while away()[-1] > 1 and len(clock) < steps + 40 * density:
        advance(clock[-1] * math.exp(1 / density))
    problem.set_rate(0.0)
    problem.theta[:], problem.rise = steady, steady_rise

    heat, efficiency, by_cell = zip(*balances)
    distance, spread = _along_the_fin(problem, np.array(by_cell))
    record = TransientRecord(
        time_s=list(transient.times),
        heat_rate_W=list(heat),
        efficiency=list(efficiency),
        steady_after_s=_crossing(clock, away()),
        steps=steps,
        energy_imbalance=imbalance,
        distance_m=distance,
        heat_per_length_W_m=spread,
    )
    scale = np.maximum(np.abs(heat), 0.05 * np.abs(heats).max())
    return History(record, tuple(series), scale, density)


def _step(problem: Problem, dt: float) -> tuple[float, float]:
    """Advance theta, and return the joules that entered and left."""
    start, earlier = problem.theta.copy(), problem[problem.symbols.earlier]
    problem.set_rate(1 / (_GAMMA * dt))
    increments: list[Array] = []
    flows = []
    for row in _TABLEAU:
        earlier[:] = start + sum(a * k for a, k in zip(row, increments))
        problem.solve(warm=True)
        increments.append((problem.theta - earlier) / _GAMMA)
        flows.append((problem.heat_in(), problem.heat()))
    entered, left = dt * np.dot(_TABLEAU[-1], flows)
    return float(entered), float(left)


def _quickest(problem: Problem) -> float:
    """The time that heat takes to cross the body, or to leave it, whichever is shorter."""
    size = float(np.ptp(problem.grid.points[:, 0]))
    thickness = problem.design.thickness.min(initial=size)
    metal = problem.metals.get("fins") or next(iter(problem.metals.values()))
    capacity = required(metal.density) * required(metal.specific_heat)
    return capacity * min(size**2 / metal.typical_conductivity, thickness / problem.typical_film)


def _crossing(clock: list[float], away: Array) -> float | None:
    """When `away` last fell through 1, taking the decay as exponential."""
    if away[-1] > 1:
        return None
    if not len(above := np.flatnonzero(away > 1)):
        return 0.0
    i = above[-1]
    share = math.log(away[i]) / math.log(away[i] / max(away[i + 1], 1e-30))
    return clock[i] + share * (clock[i + 1] - clock[i])


def _along_the_fin(problem: Problem, by_cell: Array) -> tuple[list[float], list[list[float]]]:
    """The heat from the faces of the fin that gives off most, for each metre from its root."""
    if not (problem.blocks and problem.design.count):
        return [], []
    heats = np.bincount(problem.grid.fin + 1, np.abs(by_cell).sum(axis=0))[1:]
    fin = int(heats.argmax())
    cells, ring = problem.blocks.rings(fin)
    edges = np.append(0, problem.blocks.layout.radial[fin]) * problem.design.length[fin]
    spread = [np.bincount(ring, heat[cells]) / np.diff(edges) for heat in by_cell]
    return ((edges[1:] + edges[:-1]) / 2).tolist(), np.array(spread).tolist()
