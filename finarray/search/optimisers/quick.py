"""A quick search of the sizes that are free, to tell whether a full one would be worth while."""

from contextlib import suppress

import numpy as np

from finarray.common import Array
from finarray.errors import ConvergenceError
from finarray.search.design_problem import DesignProblem
from finarray.search.methods.augmented_lagrangian import STIFF, minimise
from finarray.search.methods.feasible import feasible_point, least_violation
from finarray.search.methods.problem import Merit, Optimum, merit_at
from finarray.search.methods.sqp import minimise_by_sqp
from finarray.search.optimisers.local import GRADIENT, MOST_FOR_SQP

# If SLSQP has paid to break the limits by this much, meeting them would nearly treble the cost.
_HOPELESS = 0.01


def quick_minimum(
    problem: DesignProblem, x: Array, *, slack: float, thorough: bool = False
) -> tuple[Merit, Array]:
    """Return the best merit that is found within the problem's bounds, and its point.

    Args:
        problem: What to search.
        x: The start.
        slack: A limit that is broken by less counts as met, since a finer mesh may meet it.
        thorough: Whether to look all over the bounds before giving up on the limits.
    """
    if (problem.lower < problem.upper).any():
        with suppress(ConvergenceError):  # the start then still tells something
            x = _minimum(problem, x, max(slack / 10, 1e-7), thorough)
    return merit_at(problem, x, slack), x


def _minimum(problem: DesignProblem, x: Array, accuracy: float, thorough: bool) -> Array:
    if problem.evaluate(x) is None:
        start = feasible_point(problem, x)
        return x if start is None else _minimum(problem, start, accuracy, thorough=False)
    fins = max(variable.width for variable in problem.space)
    if len(x) > MOST_FOR_SQP or "position" in problem.space.by_name:
        return GRADIENT.minimise(problem, x, Optimum(x, np.zeros(len(problem.weights)), False)).x
    first = minimise_by_sqp(problem, x, fins=fins, accuracy=accuracy)
    hopeless = first.multipliers.any() and merit_at(problem, first.x).violation > _HOPELESS
    if first.feasible or (hopeless and not thorough):
        return first.x
    # That method lets a limit give way at a price, which may have been too low.
    start = feasible_point(problem, first.x, 1) if thorough else least_violation(problem, first.x)
    if start is None or merit_at(problem, start).violation:
        return first.x
    second = minimise_by_sqp(problem, start, fins=fins, accuracy=accuracy)
    if not second.feasible:
        second = minimise(problem, start, GRADIENT.method, penalty=STIFF)
    return second.x if second.feasible else start
