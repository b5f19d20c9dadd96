"""A case's search as a plain function of a vector."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from finarray.case.derived import Array
from finarray.case.design import Design
from finarray.runtime.run import Run
from finarray.search.constrained import FEASIBLE
from finarray.search.evaluator import Evaluator
from finarray.search.goals import SOLVED, Goals, State
from finarray.search.hooke_jeeves import Foresee
from finarray.search.variables import Variables

type Rank = tuple[float, float]


def rank_of(goals: Goals, design: Design, state: State, slack: float = FEASIBLE) -> Rank:
    """Lower is better: first how far the limits are broken, then the cost."""
    excess = np.maximum(goals.constraints(design, state) - slack, 0)
    return float(np.linalg.norm(excess)), goals.cost(design, state)


class Log:
    """What a search has seen: the objective of each candidate, the best, and the time taken."""

    def __init__(self, goals: Goals, run: Run, bare: float, label: str) -> None:
        self._goals, self._run, self._bare, self._label = goals, run, bare, label
        self.history: list[float] = []
        self.seconds = 0.0
        self.best: Design | None = None
        self._rank: Rank = (np.inf, np.inf)
        self._value = np.nan

    def note(self, design: Design, state: State) -> None:
        self.history.append(self._goals.value(design, state, self._bare))
        if (rank := rank_of(self._goals, design, state)) < self._rank:
            self._rank, self._value, self.best = rank, self.history[-1], design
        within = "best" if self._rank[0] == 0 else "nearest to the limits"
        self._run.tell(f"{self._label}: {len(self.history)} candidates, {within} {self._value:.6g}")

    @contextmanager
    def timed(self) -> Iterator[None]:
        start = time.perf_counter()
        try:
            yield
        finally:
            self.seconds += time.perf_counter() - start


class FinLandscape:
    def __init__(self, goals: Goals, variables: Variables, evaluator: Evaluator, log: Log) -> None:
        self.goals, self.variables, self.evaluator, self.log = goals, variables, evaluator, log
        self.lower, self.upper = variables.lower, variables.upper
        self.reach = np.inf
        self.weights = goals.weights(variables.start.count)
        # True over searched value, so that limits hold for the result that is reported.
        self.correction = dict.fromkeys(SOLVED, 1.0)

    def confine(self, x: Array, reach: float) -> None:
        """Keep searches within `reach` of this point."""
        self.lower, self.upper = (
            np.maximum(self.lower, x - reach),
            np.minimum(self.upper, x + reach),
        )
        self.reach = reach

    def state(self, design: Design) -> State:
        raw, new = self.evaluator.state(design)
        state = {quantity: raw[quantity] * factor for quantity, factor in self.correction.items()}
        if new:
            self.log.note(design, state)
        return state

    def correct(self, design: Design, true: State) -> None:
        raw = self.state(design)
        for quantity in self.goals.solved:
            self.correction[quantity] *= true[quantity] / raw[quantity]

    def rank(self, design: Design) -> Rank:
        if not self.goals.buildable(design):
            return np.inf, np.inf
        return rank_of(self.goals, design, self.state(design))

    def values(self, x: Array) -> tuple[float, Array] | None:
        if not self.goals.buildable(design := self.variables.design(x)):
            return None
        state = self.state(design)
        return self.goals.cost(design, state), self.goals.constraints(design, state)

    def slope(self, x: Array, cost: float, constraints: Array) -> Array:
        design, sizes = self.variables.design(x), self.variables.sizes
        weights, slopes = self.goals.combined(cost, constraints), {}
        for size, shared in sizes.items():
            each = self.goals.shape_slope(design, size, weights, constraints)
            slopes[size] = each.sum(keepdims=True) if shared else each
        for quantity in (q for q in SOLVED if q in weights):
            factor = weights[quantity] * self.correction[quantity] / self.state(design)[quantity]
            for size, values in self.evaluator.slopes(design, quantity, sizes).items():
                slopes[size] += factor * values
        return self.variables.chain(x, slopes)

    @contextmanager
    def foreseeing(self) -> Iterator[Foresee]:
        def foresee(points: Iterator[Array]) -> None:
            if self.evaluator.ranks > 1:
                designs = map(self.variables.design, points)
                self.evaluator.foresee(filter(self.goals.buildable, designs))

        with self.evaluator.pool.opened():
            yield foresee
