"""Hooke and Jeeves's pattern search, within bounds. It knows nothing of fins."""

import math
from collections.abc import Callable, Generator, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from finarray.case.derived import Array

type Point = tuple[float, ...]
type Trials = Generator[tuple[Point, int], bool | None, None]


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
    likely to follow, so that it can evaluate them side by side. The path does not depend on it.
    """
    search = _Search(function, np.size(start), lower, upper, foresee)
    known, base = search.known, search.clipped(np.asarray(start, dtype=float).tolist())
    while True:
        moved = search.explore(base, step)
        if moved == base:
            if step <= smallest:
                return Minimum(np.array(base), known[base], len(known))
            step *= shrink
        while known[moved] < known[base]:
            pattern = search.clipped(2 * new - old for new, old in zip(moved, base))
            base, moved = moved, search.explore(pattern, step)
            if max(abs(new - old) for new, old in zip(moved, base)) < step / 2:
                break  # the pattern has died out, and only round-off is left of it


class _Search:
    def __init__(
        self,
        function: Callable[[Array], float],
        size: int,
        lower: Array | float,
        upper: Array | float,
        foresee: Callable[[Iterator[Array]], None] | None,
    ) -> None:
        self._function, self._foresee = function, foresee
        self._low, self._high = (np.broadcast_to(bound, size).tolist() for bound in (lower, upper))
        self.known: dict[Point, float] = {}
        self._signs = [1] * size  # the direction that last served each axis
        self._slopes: list[tuple[float, float] | None] = [None] * size  # where, and how steep
        self._bends = [0.0] * size

    def _within(self, value: float, axis: int) -> float:
        # Rounding makes the same point, reached by two routes, the same key.
        return float(min(max(round(value, 12), self._low[axis]), self._high[axis]))

    def clipped(self, x: Iterable[float]) -> Point:
        return tuple(self._within(value, axis) for axis, value in enumerate(x))

    def _trials(self, x: Point, step: float, first: int) -> Trials:
        """A step each way along each axis from `first` on. It is told which trials win."""
        for axis in range(first, len(x)):
            for sign in (self._signs[axis], -self._signs[axis]):
                trial = (*x[:axis], self._within(x[axis] + sign * step, axis), *x[axis + 1 :])
                if trial != x and (yield trial, axis):
                    x = trial
                    break

    def explore(self, x: Point, step: float) -> Point:
        self._value(x, x, step, 0)
        trials, wins = self._trials(x, step, 0), None
        while (next_trial := _send(trials, wins)) is not None:
            trial, axis = next_trial
            change = self._value(trial, x, step, axis) - self.known[x]
            self._learn(axis, x[axis], trial[axis], change)
            if wins := change < 0:
                self._signs[axis] = 1 if trial[axis] > x[axis] else -1
                x = trial
        return x

    def _value(self, point: Point, x: Point, step: float, axis: int) -> float:
        if point not in self.known:
            if self._foresee:
                self._foresee(self._ahead(point, x, step, axis))
            found = self._function(np.array(point))
            self.known[point] = math.inf if math.isnan(found) else found
        return self.known[point]

    # Looking ahead. A parabola along each axis guesses which trials will win.

    def _learn(self, axis: int, old: float, new: float, change: float) -> None:
        if math.isfinite(change):
            at, slope = (old + new) / 2, change / (new - old)
            if (last := self._slopes[axis]) and abs(at - last[0]) > abs(new - old) / 4:
                self._bends[axis] = max((slope - last[1]) / (at - last[0]), 0)
            self._slopes[axis] = at, slope

    def _likely_to_win(self, x: Point, trial: Point, axis: int) -> bool:
        if x in self.known and trial in self.known:
            return self.known[trial] < self.known[x]
        at, slope = self._slopes[axis] or (0.0, 0.0)
        slope += self._bends[axis] * ((x[axis] + trial[axis]) / 2 - at)
        return slope * (trial[axis] - x[axis]) < 0

    def _ahead(self, point: Point, x: Point, step: float, axis: int) -> Iterator[Array]:
        yield np.array(point)
        trials, wins = self._trials(x, step, axis), None
        while (next_trial := _send(trials, wins)) is not None:
            trial, axis = next_trial
            if trial != point and trial not in self.known:
                yield np.array(trial)
            if wins := self._likely_to_win(x, trial, axis):
                x = trial


def _send(trials: Trials, wins: bool | None) -> tuple[Point, int] | None:
    try:
        return trials.send(wins)
    except StopIteration:
        return None
