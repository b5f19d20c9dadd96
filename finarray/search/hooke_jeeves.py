"""Hooke and Jeeves's pattern search, within bounds. It knows nothing of fins."""

import math
from collections.abc import Callable, Generator, Iterable, Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from finarray.case.derived import Array

type Point = tuple[float, ...]


class Minimum(NamedTuple):
    x: Array
    value: float
    evaluations: int


def hooke_jeeves(
    function: Callable[[Array], float],
    start: Array,
    *,
    lower: Array | float = -np.inf,
    upper: Array | float = np.inf,
    step: float,
    smallest: float,
    shrink: float = 0.25,
    foresee: Callable[[Iterator[Array]], None] | None = None,
) -> Minimum:
    """Minimise `function`, until no move of at most `smallest` along an axis improves it.

    No point is evaluated twice. Before each evaluation `foresee` is offered that point and those
    that follow if none of them is an improvement, so that it can evaluate them side by side. The
    path does not depend on what it does.
    """
    low, high = (np.broadcast_to(bound, np.shape(start)).tolist() for bound in (lower, upper))
    known: dict[Point, float] = {}

    def clipped(x: Iterable[float]) -> Point:
        # Rounding makes the same point, reached by two routes, the same key.
        return tuple(min(max(round(v, 12), a), b) for v, a, b in zip(x, low, high))

    def explore(
        x: Point, step: float, signs: list[int]
    ) -> Generator[tuple[Point, int], bool, Point]:
        """Try each axis, first in the direction that last served it. Is told which trials win."""
        for axis in range(len(x)):
            for sign in (signs[axis], -signs[axis]):
                moved = min(max(round(x[axis] + sign * step, 12), low[axis]), high[axis])
                trial = (*x[:axis], moved, *x[axis + 1 :])
                if trial != x and (yield trial, axis):
                    x, signs[axis] = trial, sign
                    break
        return x

    def ahead(point: Point, x: Point, step: float, axis: int) -> Iterator[Array]:
        yield np.array(point)
        later = (trial for trial, along in explore(x, step, signs.copy()) if along >= axis)
        yield from (np.array(t) for t in islice(later, 256) if t != point and t not in known)

    def value(point: Point, x: Point, step: float, axis: int = 0) -> float:
        if point not in known:
            if foresee:
                foresee(ahead(point, x, step, axis))
            found = function(np.array(point))
            known[point] = math.inf if math.isnan(found) else found
        return known[point]

    def best_near(x: Point, step: float) -> Point:
        value(x, x, step)
        trials, better = explore(x, step, signs), None
        while True:
            try:
                trial, axis = trials.send(better)  # type: ignore[arg-type]
            except StopIteration:
                return x
            if better := value(trial, x, step, axis) < known[x]:
                x = trial

    signs = [1] * len(low)
    base = clipped(np.asarray(start, dtype=float).tolist())
    while True:
        moved = best_near(base, step)
        if moved == base:
            if step <= smallest:
                return Minimum(np.array(base), known[base], len(known))
            step *= shrink
        while known[moved] < known[base]:
            pattern = clipped(2 * new - old for new, old in zip(moved, base))
            base, moved = moved, best_near(pattern, step)
            if max(abs(new - old) for new, old in zip(moved, base)) < step / 2:
                break  # the pattern has died out, and only round-off is left of it
