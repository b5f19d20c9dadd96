"""Minimisation under inequality constraints by the augmented Lagrangian.

Both search methods serve as its inner loop. Unlike a plain penalty, the merit stays smooth and
gently curved at the limit, so a pattern search can slide along it; and the multipliers say what
each limit is worth. With constraints g, multipliers m and stiffnesses s,

    merit = cost + sum of max(m + s g, 0)² / 2s,

and after each minimisation m becomes max(m + s g, 0).
"""

from contextlib import AbstractContextManager
from typing import Any, NamedTuple, Protocol

import numpy as np

from finarray.common import Array, Mask
from finarray.errors import ConvergenceError
from finarray.search.methods.descent import descend
from finarray.search.methods.hooke_jeeves import Foresee, hooke_jeeves
from finarray.search.methods.secant import by_secants

FEASIBLE = 1e-7  # constraints are logarithms of ratios, so this is a relative excess
STIFF = 1e3  # a penalty under which the cost does not lead a search out of the constraints
_MANY = 50  # variables, from which candidates are costly


class ConstrainedProblem(Protocol):
    """A cost, and constraints that hold where they are at most zero."""

    lower: Array
    upper: Array
    weights: Array  # of each constraint in the penalty

    def values(self, x: Array) -> tuple[float, Array] | None:
        """None where the point cannot be evaluated."""

    def slope(self, x: Array, cost: float, constraints: Array) -> Array:
        """The gradient of this weighted sum of the cost and the constraints."""

    def foreseeing(self) -> AbstractContextManager[Foresee]:
        """For the length of a search, a function that evaluates its points ahead of need."""


class Optimum(NamedTuple):
    x: Array
    multipliers: Array
    feasible: bool


class Rank(NamedTuple):
    """Lower is better, and the first entry decides first."""

    excess: float  # how far the limits are broken
    cost: float


def standing(problem: ConstrainedProblem, x: Array, slack: float = FEASIBLE) -> Rank:
    cost, limits = problem.values(x) or (np.inf, np.array([np.inf]))
    return Rank(float(np.linalg.norm(np.maximum(limits - slack, 0))), cost)


def minimise(
    problem: ConstrainedProblem,
    x: Array,
    gradient: bool,
    near: Optimum | None = None,
    penalty: float = 2.0,
) -> Optimum:
    """The nearest minimum, or the point nearest to meeting the constraints if none does.

    Args:
        problem: What to minimise.
        x: The start.
        gradient: Whether to follow the gradient, or to use Hooke and Jeeves's search.
        near: The optimum of a problem that differs only slightly, whose multipliers serve here.
        penalty: The stiffness with which to begin. It grows until the constraints hold.
    """
    multipliers = near.multipliers if near else np.zeros(len(problem.weights))
    if gradient and not near and len(x) > _MANY:
        multipliers = _first_guess(problem, x)
    step, before, stalled = 1 / 64 if near else 1 / 4, np.inf, 0
    close_enough = 1e-4 if gradient else 2e-3
    # While the multipliers are still far off, a rough minimum serves as well as a fine one.
    rough = bool((_values(problem, x)[1] > -2).any() or multipliers.any())
    for _ in range(40):
        stiffness = penalty * problem.weights
        merit = _Merit(problem, multipliers, stiffness)
        x = _by_gradient(merit, x, rough) if gradient else _pattern_search(merit, x, step, rough)
        _, limits = _values(problem, x)
        distance = np.abs(np.maximum(limits, -multipliers / stiffness)).max(initial=0)
        multipliers = np.maximum(multipliers + stiffness * limits, 0)
        if distance <= close_enough and not rough:
            break
        stalled = stalled + 1 if distance > 0.97 * before else 0
        if stalled >= 3 and penalty > 1e3:
            break
        if distance > max(0.4 * before, close_enough):
            penalty *= 4
        before, rough = distance, distance > 10 * close_enough
        step = 1 / 16 if distance > 0.02 else 1 / 64
    else:
        raise ConvergenceError("the search did not settle on its limits; try the other method")
    x = restore(problem, x, multipliers > 0)
    return Optimum(x, multipliers, bool(_values(problem, x)[1].max(initial=0) <= FEASIBLE))


def _first_guess(problem: ConstrainedProblem, x: Array) -> Array:
    """The multipliers that best balance the slopes here, if a few limits are nearly reached.

    From zero, the first round would go far past the limits and the next would have to come back.
    """
    limits = _values(problem, x)[1]
    near, guess = np.flatnonzero(limits > -0.5), np.zeros(len(limits))
    if 0 < len(near) <= 5:
        slopes = [problem.slope(x, 0.0, 1.0 * (np.arange(len(limits)) == i)) for i in near]
        guess[near] = np.linalg.lstsq(np.transpose(slopes), -problem.slope(x, 1.0, guess), 1e-6)[0]
    return guess.clip(0, 10)


def restore(problem: ConstrainedProblem, x: Array, active: Mask) -> Array:
    """The nearest point at which the active limits are just met and none is broken."""
    best, least, before = x, np.inf, np.inf
    just_met = np.zeros_like(active)  # at the best point
    for _ in range(12):
        found = problem.values(x)
        if found is None and (just_met & ~active).any():  # the step went far past one of those
            x, active, before = best, active | just_met, np.inf
            continue
        if found is None:
            break
        limits = found[1]
        # Mending one limit may break another. That one is then held too.
        newly_broken, active = (limits > 0) & ~active, active | (limits > 0)
        rows = np.flatnonzero(active)
        miss = np.abs(limits[rows] + FEASIBLE / 10).max(initial=0) + 1e3 * limits.max(initial=0)
        if miss < least:
            best, least, just_met = x, miss, limits > -100 * FEASIBLE
        if miss < FEASIBLE / 10 or (miss >= before and not newly_broken.any()):
            break
        before = miss
        slopes = np.array(
            [problem.slope(x, 0.0, 1.0 * (np.arange(len(limits)) == i)) for i in rows]
        )
        held = (x <= problem.lower) | (x >= problem.upper)
        for free in (~held | held.all(), held | True):  # leave the bounds only if that is needed
            move = np.linalg.lstsq(slopes[:, free], -limits[rows] - FEASIBLE / 10, rcond=1e-9)[0]
            if np.abs(move).max() < 0.1 and np.allclose(
                slopes[:, free] @ move, -limits[rows], atol=FEASIBLE
            ):
                break
        x = x.copy()
        x[free] += move / max(1, np.abs(move).max() / 0.1)
        x = np.clip(x, problem.lower, problem.upper)
    return best


def _values(problem: ConstrainedProblem, x: Array) -> tuple[float, Array]:
    found = problem.values(x)
    if found is None:
        raise ConvergenceError("the search's starting fins overlap; give a start within the bounds")
    return found


class _Merit:
    def __init__(self, problem: ConstrainedProblem, multipliers: Array, stiffness: Array) -> None:
        self.problem, self._multipliers, self._stiffness = problem, multipliers, stiffness

    def _pull(self, limits: Array) -> Array:
        return np.maximum(self._multipliers + self._stiffness * limits, 0)

    def terms(self, x: Array) -> Array:
        """The cost, and then the constraints."""
        cost, limits = self.problem.values(x) or (np.inf, np.zeros(len(self._stiffness)))
        return np.concatenate([[cost], limits])

    def total(self, terms: Array) -> float:
        return float(terms[0] + (self._pull(terms[1:]) ** 2 / self._stiffness).sum() / 2)

    def __call__(self, x: Array) -> float:
        return self.total(self.terms(x))

    def slope(self, x: Array) -> Array:
        return self.problem.slope(x, 1.0, self._pull(_values(self.problem, x)[1]))


def _pattern_search(merit: _Merit, x: Array, step: float, rough: bool) -> Array:
    problem, smallest = merit.problem, 1 / 64 if rough else 1e-3
    with problem.foreseeing() as foresee:
        return hooke_jeeves(
            merit.terms,
            x,
            lower=problem.lower,
            upper=problem.upper,
            step=step,
            smallest=smallest,
            foresee=foresee,
            total=merit.total,
        ).x


def _by_gradient(merit: _Merit, x: Array, rough: bool) -> Array:
    problem, flat = merit.problem, 1e-3 if rough else 3e-5
    terms: Any = {"lower": problem.lower, "upper": problem.upper, "flat": flat}
    if not len(problem.weights):
        x, arrived = by_secants(merit, merit.slope, x, **terms)
        if arrived:
            return x
    return descend(merit, merit.slope, x, **terms)
