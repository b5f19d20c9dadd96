"""`method: golden-section`: the sizing of one fin, or of equal fins, along one line.

Either one size varies, or the length and the thickness do under one limit. A limit on the metal
then fixes the thickness for each length. Under a required heat, the volume is found whose best fin
just gives that heat.
"""

import math
from functools import cache

import numpy as np
import scipy

from finarray.common import Array, required
from finarray.geometry.design import Design
from finarray.geometry.finned.part import FinnedPart
from finarray.search.design_problem import DesignProblem
from finarray.search.methods.augmented_lagrangian import minimise
from finarray.search.methods.feasible import made_feasible
from finarray.search.methods.golden import interior_maximum
from finarray.search.methods.inner_loops import GradientDescent
from finarray.search.methods.problem import (
    FEASIBLE,
    Optimum,
    constraint_gradient,
    cost_gradient,
    merit_at,
)
from finarray.search.quantities import HEAT_RATE

_NO_ANSWER = -1e3  # lower than the logarithm of any objective


class GoldenSection:
    """The optimiser. It scans the whole range, so it needs no start."""

    def minimise(self, problem: DesignProblem, x: Array, near: Optimum | None = None) -> Optimum:
        """Return the optimum. Its `interior` is None if the limit turns out not to bind."""
        best = _of_one_size(problem) if len(problem.lower) == 1 else _of_two_sizes(problem)
        return made_feasible(problem, best, GradientDescent())


def _of_one_size(problem: DesignProblem) -> Optimum:
    def gain(x: float) -> float:
        found = problem.evaluate(np.array([x]))
        return -found[0] if found and found[1].max(initial=0) <= 0 else _NO_ANSWER

    ends = problem.lower[0], problem.upper[0]
    inner = interior_maximum(gain, *ends)
    best = max(ends, key=gain) if inner is None else inner
    multipliers = np.zeros(len(problem.weights))
    return Optimum(np.array([best]), multipliers, gain(best) > _NO_ANSWER, inner is not None)


def _of_two_sizes(problem: DesignProblem) -> Optimum:
    criteria, start = problem.criteria, problem.space.start
    limit = criteria.limits[0]
    if limit.needs_solve:
        design, interior = _least_volume(problem)
    else:  # it is on the fins' volume or their mass
        volume = criteria.model.part.fin_metal_volume(start)
        design, interior = _best_at(
            problem, volume / math.exp(criteria.violation(limit, start, {}))
        )
    x = problem.space.vector(design)
    if not limit.needs_solve and _less_metal_may_do(problem, x):
        free = minimise(problem, x, GradientDescent())
        if free.feasible and not free.multipliers[0]:
            return free
    multipliers = np.zeros(len(problem.weights))
    if interior:  # the cost's gradient balances the limit's
        of_cost, normal = cost_gradient(problem, x), constraint_gradient(problem, x, 0)
        multipliers[0] = max(float(-of_cost @ normal / (normal @ normal)), 0)
    return Optimum(x, multipliers, not merit_at(problem, x).violation, interior)


def _less_metal_may_do(problem: DesignProblem, x: Array) -> bool:
    """Return whether metal is left over, or a shorter or a thinner fin would be better."""
    cost, constraints = required(problem.evaluate(x))
    smaller = (np.maximum(x - 0.01 * axis, problem.lower) for axis in np.eye(len(x)))
    return constraints[0] < -1e-4 or any(merit_at(problem, y).cost < cost for y in smaller)


def _at_volume(part: FinnedPart, design: Design, length: float, volume: float) -> Design:
    """Return the design with fins of this length [m], as thick as this volume [m³] allows."""
    design = design.changed(length=np.full(design.count, length))
    fins = float(part.fin_volumes(design) @ part.repeats(design))
    spare = volume - (part.fin_metal_volume(design) - fins)  # what a sleeve leaves
    return design.changed(thickness=design.thickness * max(spare / fins, 1e-9))


def _best_at(problem: DesignProblem, volume: float) -> tuple[Design, bool]:
    """Return the best fins of this volume [m³], and whether they lie between the bounds."""
    criteria, start, part = problem.criteria, problem.space.start, problem.criteria.model.part
    length, thickness = problem.space.by_name["length"], problem.space.by_name["thickness"]
    thickest = thickness.high
    if part.base.length:
        gaps = part.clearances(start)
        room = gaps - 1.001 * criteria.gaps.bounds(len(gaps))
        room[[0, -1]] *= 2  # only one fin grows into these
        thickest = min(thickest, start.thickness[0] + room.min() / part.bulge)

    def shaped(log_length: float) -> Design:
        return _at_volume(part, start, math.exp(log_length), volume)

    def reaching(target: float) -> float:
        """Return the log length at which the fin has this thickness, within the length's bounds."""
        ends = math.log(length.low), math.log(length.high)
        excess = [shaped(end).thickness[0] - target for end in ends]
        if excess[0] * excess[1] > 0:
            return ends[0] if excess[0] < 0 else ends[1]
        return float(
            scipy.optimize.brentq(lambda v: shaped(v).thickness[0] - target, *ends, xtol=1e-13)
        )

    def within_bounds(log_length: float) -> Design:
        design = shaped(log_length)
        return design.changed(thickness=design.thickness.clip(thickness.low, thickest))

    def gain(log_length: float) -> float:
        design = within_bounds(log_length)
        values = problem.values_or_none(design)
        if not values:
            return _NO_ANSWER
        if criteria.limits[0].needs_solve:  # the least volume is that whose best fin just does
            return math.log(abs(values[HEAT_RATE.name]))
        return -criteria.cost(design, values)

    ends = reaching(thickest), reaching(thickness.low)
    best = interior_maximum(gain, *ends) if ends[1] > ends[0] else None
    return within_bounds(max(ends, key=gain) if best is None else best), best is not None


def _least_volume(problem: DesignProblem) -> tuple[Design, bool]:
    """Return the lightest fins that give the required heat, and whether they are interior.

    Past some volume there may be no best fin between the bounds.
    """
    criteria, space = problem.criteria, problem.space
    best_at = cache(lambda log_volume: _best_at(problem, math.exp(log_volume)))

    def surplus(log_volume: float) -> float:
        design = best_at(log_volume)[0]
        violation = criteria.violation(criteria.limits[0], design, problem.values(design))
        return -violation - FEASIBLE / 10

    designs = space.design(problem.lower), space.design(problem.upper), space.start
    least, most, at = (math.log(criteria.model.part.fin_metal_volume(d)) for d in designs)
    # Walk by doublings to a change of sign.
    step = -math.log(2) if surplus(at) > 0 else math.log(2)
    while least < at if step < 0 else at < most:
        beyond = min(max(at + step, least), most)
        if surplus(at) * surplus(beyond) <= 0:
            at = scipy.optimize.brentq(surplus, at, beyond, xtol=1e-9)
            return best_at(at if surplus(at) > -FEASIBLE else at + 1e-8)
        at = beyond
    return best_at(at)[0], False
