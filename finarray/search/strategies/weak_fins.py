"""The second maximum that a ratio can have, with a weak fin gone."""

import numpy as np

from finarray.search.methods.constrained import Optimum
from finarray.search.space.design_problem import DesignProblem
from finarray.search.space.sliding import minimise_fins


def without_weak_fins(
    problem: DesignProblem, best: Optimum, gradient: bool, notes: list[str]
) -> Optimum:
    """Take the shortest fins down to their least length for as long as that pays, and say so.

    The other fins barely move when one goes, so one evaluation tells whether it is worth a search.
    """
    length = next((v for v in problem.variables.items if v.size == "length"), None)
    if not length:
        return best
    least = problem.lower[length.place]
    while True:
        lengths = best.x[length.place]
        standing = np.flatnonzero(lengths > least + 1e-9)  # a pattern move may miss by round-off
        if not len(standing):
            return best
        weakest = standing[lengths[standing].argmin()]
        # Effectiveness per length grows without bound only as all the fins vanish together.
        gone = standing if problem.goals.objective.endswith("length") else weakest
        x = best.x.copy()
        x[length.place][gone] = least[gone]
        if problem.rank(problem.variables.design(x)) >= problem.rank(
            problem.variables.design(best.x)
        ):
            if not notes and len(standing) > 1:
                notes.append(
                    f"Removing the weakest fin, {weakest + 1}, was tried and is no better."
                )
            return best
        best = minimise_fins(problem, x, gradient, best)
        which = f"fin {weakest + 1}" if np.size(gone) == 1 and not length.shared else "all fins"
        notes.append(
            f"The objective has a second, higher maximum with {which} at the least length, and "
            "that was kept. Set optimize.local: true for the one nearest the start."
        )
