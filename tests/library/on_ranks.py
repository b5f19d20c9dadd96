"""Scenes for test_ranks.py, played under mpirun. Rank 0 prints what each rank saw."""

import json
import warnings

from mpi4py import MPI

import numpy as np

import finarray as fa
from tests.library.support import SEARCH, lengths, loss, slsqp

RANK, LAST = MPI.COMM_WORLD.rank, MPI.COMM_WORLD.size - 1
PATTERN = SEARCH.replace({"optimize.method": "hooke-jeeves"})
POINTS = SEARCH.replace({"operating_points": {"a": {"outside.h": 100}, "b": {"outside.h": 300}}})
HEAT = fa.Limit(lambda c: c.heat_rate_W, max=2300)


def late_on_the_last_rank(then, otherwise=loss):
    """Return a function that does something else at its twelfth call, on one rank alone."""
    calls = []

    def function(candidate):
        calls.append(candidate)
        return then() if len(calls) == 12 and RANK == LAST else otherwise(candidate)

    return function


def searched(case, **given):
    found = fa.optimize(case, **given)
    return found.optimization.status, found.optimization.evaluations, lengths(found).tolist()


def by_slsqp(shift=0.0):
    with fa.Problem(SEARCH, objective=loss, limits=[HEAT]) as problem:
        problem.objective(problem.x0 + shift)
        return lengths(problem.result(slsqp(problem))).tolist()


SCENES = {
    "pattern": lambda: searched(PATTERN, objective=loss, limits=[HEAT]),
    "raises": lambda: searched(PATTERN, objective=late_on_the_last_rank(lambda: 1 / 0)),
    "gradient": lambda: searched(POINTS, objective=loss),
    "nan in a gradient": lambda: searched(POINTS, objective=late_on_the_last_rank(lambda: np.nan)),
    "differs by rank": lambda: searched(PATTERN, objective=lambda c: loss(c) * (1 - 2 * RANK)),
    "stopped": lambda: searched(
        PATTERN, objective=loss, callback=late_on_the_last_rank(lambda: True)
    ),
    "callback raises": lambda: searched(
        PATTERN, objective=loss, callback=late_on_the_last_rank(lambda: [][0])
    ),
    "wrong key": lambda: searched(SEARCH.replace({"fins.lenght": 1})),
    "wrong x": lambda: by_slsqp(np.nan if RANK == LAST else 0),
    "other x": lambda: by_slsqp(0.1 * RANK),
    "slsqp": by_slsqp,
}

if __name__ == "__main__":
    warnings.simplefilter("ignore", fa.ResultWarning)
    seen = {}
    for name, scene in SCENES.items():
        try:
            seen[name] = scene()
        except fa.FinarrayError as error:
            seen[name] = str(error)
    if by_rank := MPI.COMM_WORLD.gather(seen):
        print(json.dumps(by_rank))
