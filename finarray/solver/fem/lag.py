"""Numbers that follow the tube's own mean temperature, such as h in still air."""

from collections.abc import Callable

from finarray.errors import ConvergenceError


def settle(found_with: Callable[[float], float], guess: float) -> float:
    """The mean theta m for which found_with(m) = m, by the secant method.

    `found_with` solves with the numbers for m, and returns the mean that results. Its slope lies
    between -1 and 1/2: these coefficients go as the third or fourth root of a difference. Its last
    call is for the value returned.
    """
    used, slope, before = guess, -0.1, None
    for _ in range(60):
        found = found_with(used)
        if abs(found - used) <= 1e-10 * abs(found) + 1e-10:
            return used
        if before:
            slope = min(max((found - before[1]) / (used - before[0]), -1.0), 0.5)
        before = used, found
        used += (found - used) / (1 - slope)
    raise ConvergenceError("the tube's temperature and the h that follows it did not settle")
