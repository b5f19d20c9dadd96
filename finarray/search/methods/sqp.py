"""Sequential quadratic programming by SciPy's SLSQP: few steps, if the problem is smooth."""

import numpy as np
import scipy

from finarray.common import Array
from finarray.search.methods.problem import ConstrainedProblem, Optimum, constraint_gradient

FEW = 30  # variables or constraints, up to which this method serves for a rough search
_PRICE = 100.0  # of breaking the constraints, against the cost
_FAR = 1.0  # a constraint with this much to spare is taken to stay so for one step


def minimise_by_sqp(
    problem: ConstrainedProblem,
    x: Array,
    of_cost: float = 1.0,
    fins: int = 1,
    accuracy: float = 1e-7,
) -> Optimum:
    """Return a point near the minimum, with its multipliers, by SciPy's SLSQP.

    It minimises `of_cost` × cost + price × t, with every constraint at most t and t at least 0.
    That has a solution even if the constraints conflict. Nothing is promised of convergence:
    if it fails, the multipliers are all zero.

    Args:
        problem: What to minimise.
        x: The start.
        of_cost: The weight of the cost. With 0, only the violation is made small.
        fins: How many fins vary separately. Each has about 1/fins of the effect, so the function
            is multiplied by this to give the curvature of 1 that SLSQP assumes at first.
        accuracy: To which the cost and the constraints are wanted.
    """
    count = len(problem.weights)

    def inside(y: Array) -> Array:
        return np.clip(y[:-1], problem.lower, problem.upper)

    def values(y: Array) -> tuple[float, Array]:
        return problem.evaluate(inside(y)) or (1e3, np.full(count, 1e3))

    def cost_gradient(y: Array) -> Array:
        if not problem.evaluate(inside(y)):
            raise StopIteration
        of_x = problem.gradient(inside(y), of_cost, np.zeros(count))
        return fins * np.append(of_x, _PRICE * unit)

    def room_gradients(y: Array) -> Array:
        gradients = np.zeros((count, len(y)))
        gradients[:, -1] = unit
        for row in np.flatnonzero(values(y)[1] > -_FAR):
            gradients[row, :-1] = -constraint_gradient(problem, inside(y), row)
        return gradients

    unit = 0.1  # of t, so that the first steps do not chase it alone
    start = np.append(x, values(np.append(x, 0))[1].max(initial=0) / unit)
    try:
        found = scipy.optimize.minimize(
            lambda y: fins * (of_cost * values(y)[0] + _PRICE * unit * y[-1]),
            start,
            jac=cost_gradient,
            method="SLSQP",
            bounds=[*zip(problem.lower, problem.upper), (0, None)],
            constraints={
                "type": "ineq",
                "fun": lambda y: unit * y[-1] - values(y)[1],
                "jac": room_gradients,
            },
            options={"ftol": accuracy, "maxiter": min(50 * fins, 200)},
        )
    except StopIteration:
        return Optimum(x, np.zeros(count), feasible=False)
    if not problem.evaluate(inside(found.x)):
        return Optimum(x, np.zeros(count), feasible=False)
    feasible = bool(found.success and values(found.x)[1].max(initial=0) < max(accuracy, 1e-5))
    multipliers = np.maximum(found.multipliers, 0) / fins if found.success else np.zeros(count)
    return Optimum(inside(found.x), multipliers, feasible)
