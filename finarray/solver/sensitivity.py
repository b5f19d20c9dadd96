"""Exact derivatives of the heat rate and the peak temperature with respect to the fins' sizes.

One adjoint solve and UFL's shape derivative give the derivative with respect to every node. The
chain to the sizes runs through maps that involve no solve, and is taken by central differences.
"""

from collections.abc import Callable, Mapping

import numpy as np

from finarray.case.derived import Array, required
from finarray.case.design import AXIAL, Design
from finarray.solver.problem import Problem

type Slopes = dict[str, Array]

_SHARPNESS = 400
_STEP = 1e-6


def soft_peak(problem: Problem) -> tuple[float, Array]:
    """A smooth stand-in for the highest kelvin above the coldest sink, and its gradient.

    It lies within about 0.2 % of the true peak, and a search corrects for the difference.
    """
    outside = problem.case.outside
    rise = np.maximum(problem.theta + max(outside.temperature - outside.sink, 0), 1e-30)
    weights = (rise / rise.max()) ** _SHARPNESS
    weights /= weights.sum()
    peak = float(weights @ rise)
    return peak, weights * (1 + _SHARPNESS * (1 - peak / rise))


def slopes(problem: Problem, quantity: str, sizes: Mapping[str, bool]) -> Slopes:
    """Derivatives of "heat" or "rise" at the problem's present solution.

    `sizes` names fields of `Design`, and says of each whether the fins share it. A shared size
    gets one derivative, and any other gets one for each fin.
    """
    if not problem.linear:
        problem.equations.linearise()
    if quantity == "heat":
        found, by_rise = _adjoint(problem, sizes, heat=1.0)
    else:
        found, by_rise = _adjoint(problem, sizes, direct=soft_peak(problem)[1])
    if by_rise:  # in still air, h follows the tube's temperature, which follows h
        of_rise, feedback = _adjoint(problem, sizes, mean=1.0)
        found = {size: found[size] + by_rise * of_rise[size] / (1 - feedback) for size in sizes}
    return found


def _adjoint(
    problem: Problem,
    sizes: Mapping[str, bool],
    heat: float = 0.0,
    mean: float = 0.0,
    direct: Array | float = 0.0,
) -> tuple[Slopes, float]:
    """Derivatives of heat Q + mean (inside theta) + direct . theta with the rise in h held.

    Also its derivative with respect to that rise.
    """
    s, mutual, design = problem.symbols, problem.mutual, problem.design
    blocks, adjoint, goal = required(problem.blocks), problem[s.adjoint], problem[s.goal]
    goal[:] = heat, 0, 0
    if mean:
        goal[1:] = np.array([1, -problem.inside_mean(problem.theta)]) * mean / problem.inside_area

    def by_theta() -> Array:
        return (
            problem.vector("by_theta") + direct + (mutual.by_theta(adjoint + heat) if mutual else 0)
        )

    adjoint[:] = 0
    adjoint[:] = problem.equations.solve_transposed(-by_theta())
    if problem.case.inside.power is not None:  # the flux falls as the inside surface grows
        goal[2] += problem[s.film][1] * problem.inside_mean(adjoint)

    space, dimension = problem.space, problem.grid.points.shape[1]
    motion = problem.form("by_shape").function_spaces[0].dofmaps[0].map()
    by_node = np.zeros_like(problem.grid.points)
    by_node[problem.grid.cells[space.cell]] = problem.vector("by_shape").reshape(-1, dimension)[
        motion
    ]
    bore = problem.case.inside.temperature
    if bore and bore.value is None and AXIAL.intersection(sizes):
        by_bore = by_theta() if problem.imposed else problem.vector("by_fluid")
        problem.bore.pull_back(by_bore[problem.bore.dofs], by_node[:, -1])
    found = {size: _through_nodes(problem, by_node, size, shared) for size, shared in sizes.items()}

    by_h = problem.vector("by_h") if problem.correlated else None
    if mutual:
        emissive = mutual.emissive(mutual.at_points @ problem.theta)
        weights = mutual.at_points @ adjoint + heat

    def through_air(other: Design) -> float:
        total = 0.0 if by_h is None else by_h @ problem.film_by_cell(other, problem.rise)
        if mutual:
            total += weights @ mutual.enclosure_at(blocks.place(other)).net(emissive)
        return float(total)

    if mutual or problem.correlated:
        for size, shared in sizes.items():
            directions = np.ones((1, design.count)) if shared else np.eye(design.count)
            found[size] += [_difference(through_air, design, size, d) for d in directions]
    if by_h is None or problem.case.outside.crossflow or problem.imposed:
        return found, 0.0
    up, down = (problem.film_by_cell(design, problem.rise * (1 + step)) for step in (1e-4, -1e-4))
    return found, float(by_h @ (up - down)) / (2e-4 * problem.rise)


def _difference[T: (Array, float)](
    function: Callable[[Design], T], design: Design, size: str, direction: Array
) -> T:
    """The function's rate of change as the size moves along `direction`."""
    values = getattr(design, size)
    step = _STEP * {"tip_ratio": 1.0, "length": design.length.mean()}.get(
        size, design.thickness.mean()
    )
    up, down = (function(design.changed(**{size: values + h * direction})) for h in (step, -step))
    return (up - down) / (2 * step)


def _through_nodes(problem: Problem, by_node: Array, size: str, shared: bool) -> Array:
    """A node follows only the fins on either side of it, so odd and even fins can move at once."""
    blocks, count = required(problem.blocks), problem.design.count
    found, after = np.zeros(count), blocks.segment // 2
    for parity in (0, 1):
        motion = _difference(
            blocks.place, problem.design, size, 1.0 * (np.arange(count) % 2 == parity)
        )
        fin = np.clip(after - (after + parity) % 2, 0, count - 1)
        found += np.bincount(fin, (by_node * motion).sum(axis=1), count)
    return found.sum(keepdims=True) if shared else found
