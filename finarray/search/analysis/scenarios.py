"""Solving each candidate in several scenarios: operating points, and worst cases."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

from finarray.errors import ConvergenceError
from finarray.geometry.design import Design
from finarray.runtime.parallel import shared_out
from finarray.search.analysis.analysis import NO_ANSWER, Analysis, Gradient
from finarray.search.criteria import Criteria
from finarray.search.quantities import Quantity, Values
from finarray.search.scenarios import Scenario
from finarray.search.variables import SearchVariable

_MOST_OPEN = 120  # meshes. Each holds ten of MPICH's 2,048 communicators.


@contextmanager
def solving_in(scenario: Scenario, design: Design) -> Iterator[Design]:
    """Yield a candidate's design as it is in this scenario. A failure in the block says where."""
    try:
        made, part = scenario.shift(design), scenario.model.part
        if scenario.corner and part.base.length and made.count and part.clearances(made).min() < 0:
            raise ConvergenceError("the fins touch, or overhang an end")
        yield made
    except NO_ANSWER as error:
        places = [f"at {scenario.point}"] * bool(scenario.point)
        places += ["at an end of the tolerances"] * bool(scenario.corner)
        if not places:
            raise
        raise ConvergenceError(f"{' and '.join(places)}, {error}") from None


class Scenarios:
    """An `Analysis` that takes each quantity from another, made for that quantity's scenario.

    Each scenario belongs to one rank of `comm`. All ranks make every call, and get every answer.

    Args:
        criteria: They say which quantities are wanted in which scenario.
        analysis_in: Makes the analysis of some quantities in one scenario.
        comm: The ranks.
    """

    def __init__(
        self,
        criteria: Criteria,
        analysis_in: Callable[[Scenario, Sequence[Quantity]], Analysis],
        comm: Any,
    ) -> None:
        self._criteria, self._comm = criteria, comm
        self._parts = {each: analysis_in(each, wanted) for each, wanted in criteria.wanted.items()}
        self._owner = {each: index % comm.size for index, each in enumerate(self._parts)}
        design = criteria.model.design
        meshes = 1 if "position" in design else min(max(design.count, 1), 8)  # one for each zone
        self._kept_open = set(list(self._parts)[: comm.size * _MOST_OPEN // meshes])
        self._gradients: dict[tuple[Design, Quantity, tuple[SearchVariable, ...]], Gradient] = {}

    @contextmanager
    def _part(self, scenario: Scenario, design: Design) -> Iterator[tuple[Analysis, Design]]:
        try:
            with solving_in(scenario, design) as made:
                yield self._parts[scenario], made
        finally:
            if scenario not in self._kept_open:
                self._parts[scenario].close()

    def values(self, design: Design) -> Values:
        def values_in(scenario: Scenario) -> Values:
            with self._part(scenario, design) as (part, made):
                return part.values(made)

        jobs = [partial(values_in, each) for each in self._parts]
        return self._criteria.merged(shared_out(self._comm, jobs))

    def gradient(
        self, design: Design, quantity: Quantity, variables: Sequence[SearchVariable]
    ) -> Gradient:
        """Return one quantity's gradient. Ranks that would be idle find the next ones meanwhile."""
        criteria, known, by = self._criteria, self._gradients, tuple(variables)

        def gradient_of(each: Quantity | None) -> Gradient | None:
            if each is None:
                return None
            scenario = criteria.scenario_of(each)
            try:
                with self._part(scenario, design) as (part, made):
                    found = part.gradient(made, each.plain or each, variables)
            except NO_ANSWER:
                if each is quantity:
                    raise
                self._parts[scenario].close()  # nobody has asked for this one yet
                return None
            return {name: scenario.shift.scale(name) * slope for name, slope in found.items()}

        if (design, quantity, by) not in known:
            for key in [key for key in known if key[0] != design]:
                del known[key]
            of_ranks: list[Quantity | None] = [None] * self._comm.size
            later = criteria.solved[criteria.solved.index(quantity) :]
            for each in reversed([q for q in later if (design, q, by) not in known]):
                of_ranks[self._owner[criteria.scenario_of(each)]] = each
            found = shared_out(self._comm, [partial(gradient_of, each) for each in of_ranks])
            known |= {(design, q, by): slopes for q, slopes in zip(of_ranks, found) if q and slopes}
        return known[design, quantity, by]

    def close(self) -> None:
        for part in self._parts.values():
            part.close()
