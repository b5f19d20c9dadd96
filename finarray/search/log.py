"""What a search has seen so far: each candidate's objective, the best design, and the failures."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from finarray.geometry.design import Design
from finarray.runtime.run import ReportProgress, Stopped
from finarray.search.candidate import Candidate
from finarray.search.criteria import Criteria
from finarray.search.methods.problem import Merit
from finarray.search.quantities import Values


class Log:
    """The record of one search, which also reports its progress.

    Args:
        criteria: By which candidates are judged.
        report_progress: Is given a line of text after each candidate.
        bare: The heat [W/m] of the tube without fins, which an effectiveness is relative to.
        label: The first words of that line.
    """

    def __init__(
        self, criteria: Criteria, report_progress: ReportProgress, bare: float, label: str
    ) -> None:
        self._criteria, self._report_progress = criteria, report_progress
        self.bare, self.label = bare, label
        self.history: list[float] = []  # each candidate's objective, as it is reported
        self.seconds = 0.0
        self.best: Design | None = None
        self.best_merit = Merit(math.inf, math.inf)
        self.failures: list[tuple[Design, str]] = []  # candidates with no answer, and why
        self.least_cost_past_phase = math.inf  # of those whose only fault is a change of phase
        self.asks_to_stop: Callable[[Candidate], bool] | None = None  # a user's callback
        self._best_objective = math.nan

    def note(self, design: Design, values: Values) -> None:
        """Record a candidate that has been solved."""
        criteria = self._criteria
        merit = criteria.merit(design, values)
        self.history.append(criteria.reported(criteria.exact_cost(design, values), self.bare))
        if criteria.changes_phase(values):
            otherwise = criteria.merit(design, criteria.in_one_phase(values))
            if not otherwise.violation:
                self.least_cost_past_phase = min(self.least_cost_past_phase, merit.cost)
        if merit < self.best_merit:
            self.best_merit, self._best_objective, self.best = merit, self.history[-1], design
        best = "nearest to the limits" if self.best_merit.violation else "best"
        self._report_progress(
            f"{self.label}: {len(self.history)} candidates, {best} {self._best_objective:.6g}"
        )
        if self.asks_to_stop and self.asks_to_stop(self.candidate(design, values)):
            raise Stopped("The callback stopped the search. This is the best design so far.")

    def candidate(self, design: Design, values: Values) -> Candidate:
        """Return a solved design as a user's program sees it."""
        criteria = self._criteria
        objective = criteria.reported(criteria.exact_cost(design, values), self.bare)
        return criteria.candidate(design, values, objective)

    def go_on_from(self, earlier: "Log") -> None:
        """Count the candidates and the time of a search that this one continues."""
        self.history[:0] = earlier.history
        self.seconds += earlier.seconds
        self.asks_to_stop = earlier.asks_to_stop

    def note_failure(self, design: Design, cause: str) -> None:
        """Record a candidate that has no answer."""
        self.failures.append((design, cause))

    @contextmanager
    def timed(self) -> Iterator[None]:
        """Add the time that the block takes to `seconds`."""
        start = time.perf_counter()
        try:
            yield
        finally:
            self.seconds += time.perf_counter() - start
