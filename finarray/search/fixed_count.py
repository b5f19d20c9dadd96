"""One search for a fixed number of fins, from a start to a design that has been checked."""

from contextlib import closing
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from finarray.case.derived import Array, search_of, solves_air, tolerance_of
from finarray.case.design import Design
from finarray.case.schema import Case
from finarray.errors import ConvergenceError
from finarray.runtime.journal import digest
from finarray.runtime.parallel import alone, on_first
from finarray.runtime.run import Run, Stopped
from finarray.search.constrained import Optimum, restore
from finarray.search.evaluator import Evaluator
from finarray.search.goals import Goals, State
from finarray.search.landscape import FinLandscape, Log, Rank, rank_of
from finarray.search.rounding import round_to_steps
from finarray.search.single_fin import golden_section
from finarray.search.sliding import minimise_fins
from finarray.search.variables import Variables, fitted
from finarray.solver.refinement import FINEST, refined

# What is reported comes from a fresh solve, which may differ by this much from the search's own.
SLACK = 1e-6


@dataclass(frozen=True)
class Checked:
    """A design solved to the tolerance on meshes of its own."""

    design: Design
    state: State
    level: int  # of the coarser of the two meshes that agreed
    film: tuple[Array, Array] | None


@dataclass(frozen=True)
class Found:
    checked: Checked
    multipliers: Array | None
    interior: bool | None = None  # None where the method cannot tell
    rounding_cost: float | None = None
    notes: tuple[str, ...] = ()


class Search:
    def __init__(self, case: Case, run: Run, log: Log) -> None:
        self.case, self.run, self.log, self.goals = case, run, log, Goals(case)
        self._settings = search_of(case)
        self._checked: dict[str, Checked] = {}

    def check(self, design: Design) -> Checked:
        case = design.as_case(self.case).model_copy(update={"transient": None})
        key = digest(b"check", case.model_dump_json().encode())

        def work() -> dict[str, Any]:
            with refined(case, Design.of(case), alone(), self.run.tell) as stage:
                rise = stage.peak + case.outside.temperature - self.goals.coldest
                film = [part.tolist() for part in stage.air.film] if stage.air else None
                state = {"heat": stage.balance.heat, "rise": rise}
                return {"state": state, "level": stage.level - 1, "film": film}

        if key not in self._checked:
            if (found := self.run.journal.stored.get(key)) is None:
                if any(self.run.comm.allgather(self.run.stop.is_set())):
                    raise Stopped
                self.run.journal.add(key, found := on_first(self.run.comm, work))
            film = (
                (np.array(found["film"][0]), np.array(found["film"][1])) if found["film"] else None
            )
            self._checked[key] = Checked(Design.of(case), found["state"], found["level"], film)
        return self._checked[key]

    def rank(self, checked: Checked) -> Rank:
        return rank_of(self.goals, checked.design, checked.state, SLACK)

    def landscape(self, start: Checked, level: int) -> FinLandscape:
        evaluator = Evaluator(self.case, self.run, start.design, level, start.film)
        return FinLandscape(self.goals, Variables(self.case, start.design), evaluator, self.log)

    def run_from(self, start: Design) -> Found:
        if not Variables(self.case, start).items:  # only the count varies
            with self.log.timed():
                only = self.check(start)
            self.log.note(only.design, only.state)
            return Found(only, None)
        return self._search(self.check(fitted(self.case, start)))

    def _search(self, start: Checked) -> Found:
        """Search, check the best on a fresh mesh, and go on with a finer one if they disagree."""
        level, near = start.level, None
        notes: list[str] = []
        while True:
            land = self.landscape(start, level)
            with closing(land.evaluator):
                with self.log.timed():
                    optimum, interior = self._optimum(land, near, notes)
                best = self.check(design := land.variables.design(optimum.x))
                if self.case.inside.temperature:  # the margin is for the check's own error
                    error = abs(land.state(design)["heat"] / best.state["heat"] - 1)
                    fine_enough = error <= 0.85 * tolerance_of(self.case)
                else:  # the heat is given, and tells nothing
                    fine_enough = level >= best.level
                if fine_enough or level >= FINEST:
                    found = Found(best, optimum.multipliers, interior, notes=tuple(notes))
                    return self._finish(land, optimum, found)
            start, level, near = best, max(best.level, level + (near is not None)), optimum

    def _optimum(
        self, land: FinLandscape, near: Optimum | None, notes: list[str]
    ) -> tuple[Optimum, bool | None]:
        if self._settings.method == "golden-section":
            return golden_section(land)
        gradient = self._settings.method == "gradient"
        best = minimise_fins(land, land.variables.vector(land.variables.start), gradient, near)
        length = next((v for v in land.variables.items if v.size == "length"), None)
        if near or self._settings.local or not length or "bare" not in self.goals.powers:
            return best, None
        # A ratio can have a second maximum with a weak fin gone. The other fins barely move, so one
        # evaluation tells whether it is worth a search.
        while len(standing := np.flatnonzero(best.x[length.place] > land.lower[length.place])):
            weakest = standing[best.x[length.place][standing].argmin()]
            x = best.x.copy()
            gone = standing if self.goals.objective.endswith("length") else weakest
            x[length.place][gone] = land.lower[length.place][gone]
            if land.rank(land.variables.design(x)) >= land.rank(land.variables.design(best.x)):
                if not notes and len(standing) > 1:
                    notes.append(
                        f"Removing the weakest fin, {weakest + 1}, was tried and is no better."
                    )
                break
            best = minimise_fins(land, x, gradient, best)
            which = f"fin {weakest + 1}" if np.size(gone) == 1 and not length.shared else "all fins"
            notes.append(
                f"The objective has a second, higher maximum with {which} at the least length, and "
                "that was kept. Set optimize.local: true for the one nearest the start."
            )
        return best, None

    def _finish(self, land: FinLandscape, optimum: Optimum, found: Found) -> Found:
        """Make the limits hold for the checked solution, and round to the manufacturing steps."""
        best, limited = found.checked, bool(self.goals.solved_limits)
        for _ in range(4 if limited and optimum.feasible else 0):
            land.correct(best.design, best.state)
            x = restore(land, land.variables.vector(best.design), optimum.multipliers > 0)
            best = self.check(land.variables.design(x))
            if self.rank(best)[0] == 0:
                break
        if not any(v.step for v in land.variables.items):
            return replace(found, checked=best)
        made = best
        for _ in range(4):
            land.correct(made.design, made.state)
            with self.log.timed():
                design = self.rounded(land, best.design, optimum)
            made = self.check(design)
            if self.rank(made)[0] == 0 or not limited:
                break
        return replace(
            found,
            checked=made,
            rounding_cost=float(np.expm1(self.rank(made)[1] - self.rank(best)[1])),
        )

    def rounded(self, land: FinLandscape, design: Design, optimum: Optimum) -> Design:
        if (made := round_to_steps(land, design, optimum.multipliers)) is None:
            raise ConvergenceError(
                "on the manufacturing steps the fins overlap; use a smaller step"
            )
        rest = Variables(self.case, made, frozenset(v.key for v in land.variables.items if v.step))
        if not rest.items or solves_air(self.case):
            return made
        free = FinLandscape(self.goals, rest, land.evaluator, self.log)
        free.correction = land.correction
        gradient = self._settings.method != "hooke-jeeves"
        return min(
            made,
            rest.design(minimise_fins(free, rest.vector(made), gradient, optimum).x),
            key=land.rank,
        )
