"""Cases and functions that the tests of the Python library share."""

import numpy as np
from scipy.optimize import minimize

import finarray as fa
from tests.support import ARRAY, LENGTHS

EQUAL = fa.load_case(ARRAY).replace({"fins.length": 0.04})
SEARCH = EQUAL.replace({"optimize": {"method": "gradient", "vary": LENGTHS}})


def loss(candidate):
    """Heat is worth 1 for each watt, and metal costs 1,500 for each kilogram."""
    return 1500 * candidate.fin_mass_kg - candidate.heat_rate_W


def lengths(result):
    return np.array([fin.length_m for fin in result.fins])


def slsqp(problem):
    found = minimize(
        problem.objective,
        problem.x0,
        jac=problem.gradient,
        bounds=problem.bounds,
        constraints=problem.constraints,
        method="SLSQP",
        tol=1e-10,
    )
    assert found.success, found.message
    return found.x


def differences(function, x, step=1e-5):
    return np.transpose(
        [(function(x + h) - function(x - h)) / (2 * step) for h in step * np.eye(len(x))]
    )
