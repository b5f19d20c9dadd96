"""Hooke and Jeeves's pattern search, within bounds. It knows nothing of fins."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from finarray.common import Array

type Point = tuple[float, ...]
type Foresee = Callable[[Iterator[Array]], None]

_HORIZON = 500  # comparisons. Guesses can go round in a circle, so looking ahead needs an end.


class Minimum(NamedTuple):
    x: Array
    value: float
    evaluations: int


def hooke_jeeves(
    function: Callable[[Array], Any],
    start: Array,
    *,
    lower: Array | float = -np.inf,
    upper: Array | float = np.inf,
    step: float,
    smallest: float,
    shrink: float = 0.25,
    foresee: Foresee | None = None,
    total: Callable[[Any], float] = float,
) -> Minimum:
    """Minimise `function`, until no move of at most `smallest` along an axis improves it.

    No point is evaluated twice. Before each evaluation `foresee` is offered that point and those
    likely to follow, so that it can evaluate them side by side. The path does not depend on it.

    `function` may give an array of terms, of which `total` makes the value. Where each term is
    simpler than their total, as a cost and its constraints are, the points are foreseen better.
    """
    size = np.size(start)
    low, high = (np.broadcast_to(bound, size).tolist() for bound in (lower, upper))
    rules = _Rules(low, high, smallest, shrink)
    known: dict[Point, float] = {}
    terms: dict[Point, Any] = {}  # of the points whose value is finite
    forecast = _Forecast(rules, known, terms, total)

    def value(point: Point) -> float:
        if point not in known:
            if foresee:
                foresee(forecast.points(point, walk))
            found = function(np.array(point))
            whole = total(found)
            known[point] = math.inf if math.isnan(whole) else whole
            if math.isfinite(whole):
                terms[point] = found
        return known[point]

    first = rules.clipped(np.asarray(start, dtype=float).tolist())
    walk = _Walk(first, first, step, (1,) * size)
    while walk.step:
        holder, challenger = rules.pair(walk)
        held, challenged = value(holder), value(challenger)
        if walk.axis < size:
            forecast.learn(walk.axis, holder, challenger)
        walk = rules.after(walk, challenger if challenged < held else None)
    return Minimum(np.array(walk.base), known[walk.base], len(known))


class _Walk(NamedTuple):
    """Where a search stands, just before it compares two points."""

    base: Point
    x: Point  # the best of the exploration under way
    step: float  # zero once the search has ended
    signs: tuple[int, ...]  # the direction that last served each axis
    axis: int = 0  # one past the last, when the exploration is over
    turned: bool = False  # the first direction along this axis has failed
    leapt: bool = False  # the exploration began with a pattern move


@dataclass(frozen=True)
class _Rules:
    """The method itself. It needs no values, only the winner of each comparison."""

    low: list[float]
    high: list[float]
    smallest: float
    shrink: float

    def _within(self, value: float, axis: int) -> float:
        # Rounding makes the same point, reached by two routes, the same key.
        return float(min(max(round(value, 12), self.low[axis]), self.high[axis]))

    def clipped(self, x: Iterable[float]) -> Point:
        return tuple(self._within(value, axis) for axis, value in enumerate(x))

    def pair(self, walk: _Walk) -> tuple[Point, Point]:
        """The point that holds, and the one that challenges it."""
        x, axis = walk.x, walk.axis
        if axis == len(x):
            return walk.base, x
        move = walk.step * walk.signs[axis] * (-1 if walk.turned else 1)
        return x, (*x[:axis], self._within(x[axis] + move, axis), *x[axis + 1 :])

    def after(self, walk: _Walk, winner: Point | None) -> _Walk:
        """`winner` is the challenger, if it was the lower."""
        base, x, step, signs, axis, turned, leapt = walk
        if axis < len(x):
            if winner is None:
                return _Walk(base, x, step, signs, axis + turned, not turned, leapt)
            if turned:
                signs = (*signs[:axis], -signs[axis], *signs[axis + 1 :])
            return _Walk(base, winner, step, signs, axis + 1, leapt=leapt)
        # A pattern shorter than half a step has died out, and only round-off is left of it.
        if winner and not (leapt and max(abs(new - old) for new, old in zip(x, base)) < step / 2):
            pattern = self.clipped(2 * new - old for new, old in zip(x, base))
            return _Walk(x, pattern, step, signs, leapt=True)
        if not leapt:
            step = step * self.shrink if step > self.smallest else 0.0
        return _Walk(base, base, step, signs)


class _Forecast:
    """The same rules played ahead, with each term a parabola along each axis, to guess the winners.

    An axis that has not yet shown its own is taken to be like the one before it.
    """

    def __init__(
        self,
        rules: _Rules,
        known: dict[Point, float],
        terms: dict[Point, Any],
        total: Callable[[Any], float],
    ) -> None:
        self._rules, self._known, self._terms, self._total = rules, known, terms, total
        self._slopes: dict[int, tuple[float, Any]] = {}  # by axis: where, and how steep
        self._bends: dict[int, Any] = {}
        self._latest_slope: tuple[float, Any] = (0.0, 0.0)
        self._latest_bend: Any = 0.0

    def learn(self, axis: int, holder: Point, challenger: Point) -> None:
        old, new, terms = holder[axis], challenger[axis], self._terms
        if new != old and holder in terms and challenger in terms:
            at, slope = (old + new) / 2, (terms[challenger] - terms[holder]) / (new - old)
            last = self._slopes.get(axis)
            if last and abs(at - last[0]) > abs(new - old) / 4:
                self._bends[axis] = self._latest_bend = (slope - last[1]) / (at - last[0])
            self._slopes[axis] = self._latest_slope = at, slope

    def _moved(self, terms: Any, start: Point, end: Point) -> Any:
        """The terms at the end, from those at the start."""
        for axis, (old, new) in enumerate(zip(start, end)):
            if old != new:
                at, slope = self._slopes.get(axis, self._latest_slope)
                bend = self._bends.get(axis, self._latest_bend)
                terms = terms + (slope + bend * ((old + new) / 2 - at)) * (new - old)
        return terms

    def _wins(self, holder: Point, challenger: Point) -> bool:
        if holder in self._known and challenger in self._known:
            return self._known[challenger] < self._known[holder]
        if not self._terms:
            return False
        near = holder if holder in self._terms else next(reversed(self._terms))
        held = self._moved(self._terms[near], near, holder)
        return self._total(self._moved(held, holder, challenger)) < self._total(held)

    def points(self, needed: Point, walk: _Walk) -> Iterator[Array]:
        """The point that is needed now, and then the unknown ones likely to follow."""
        yield np.array(needed)
        offered = {needed}
        for _ in range(_HORIZON):
            holder, challenger = self._rules.pair(walk)
            for point in (holder, challenger):
                if point not in self._known and point not in offered:
                    offered.add(point)
                    yield np.array(point)
            walk = self._rules.after(walk, challenger if self._wins(holder, challenger) else None)
            if not walk.step:
                return
