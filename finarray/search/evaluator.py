"""Candidates solved on one mesh topology, shared among ranks and recorded in the checkpoint."""

import json
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np

from finarray.case.derived import Array, search_of
from finarray.case.design import AXIAL, Design
from finarray.case.schema import Case
from finarray.runtime.journal import digest
from finarray.runtime.parallel import alone, unwrap
from finarray.runtime.pool import Job, Pool
from finarray.runtime.run import Run
from finarray.search.goals import State
from finarray.solver import sensitivity
from finarray.solver.meshing import mesh_of
from finarray.solver.problem import Problem

type Film = tuple[Array, Array]


class Evaluator:
    """Every rank makes the same calls and gets the same answers.

    A candidate's values depend on nothing but its design, so it does not matter which rank solves
    it, or whether an earlier run did.
    """

    def __init__(
        self, case: Case, run: Run, start: Design, level: int, film: Film | None = None
    ) -> None:
        self._case = case.model_copy(update={"transient": None})
        self._run, self._start, self._level, self._film = run, start, level, film
        default = "regenerate" if search_of(case).method == "hooke-jeeves" else "morph"
        self._regenerate = (case.mesh.update or default) == "regenerate"
        self._peaks = not case.inside.temperature or bool(case.inside.h)
        described = json.dumps([self._case.to_dict(), level], sort_keys=True).encode()
        self._name = digest(
            described, start.key(), *(part.tobytes() for part in film or ())
        ).encode()
        self.ranks = run.comm.size
        self._problem: Problem | None = None
        self._solved = b""
        self.pool = Pool(run)
        self._used: set[str] = set()

    def _key(self, design: Design, what: str = "") -> str:
        return digest(self._name, what.encode(), design.key())

    def _job(self, design: Design) -> Job:
        return self._key(design), partial(self._state, design)

    def _answer(self, job: Job) -> Any:
        """A job's failure counts, and its value is recorded, only once the search needs it."""
        key, journal = job[0], self._run.journal
        new = key not in self._used
        self._used.add(key)
        if key in journal.stored:
            return journal.stored[key]
        if key not in self.pool.answers:
            self.pool.fetch(job)
        answer = unwrap(self.pool.answers[key])
        if new:
            journal.add(key, answer)
        return answer

    def foresee(self, designs: Iterator[Design]) -> None:
        """Have the first design solved, and those that follow by ranks that would be idle."""
        jobs, stored = map(self._job, designs), self._run.journal.stored
        if (needed := next(jobs, None)) and needed[0] not in stored:
            self.pool.fetch(needed, (job for job in jobs if job[0] not in stored))

    def state(self, design: Design) -> tuple[State, bool]:
        """The design's values, and whether the search asks for them for the first time."""
        job = self._job(design)
        new = job[0] not in self._used
        return self._answer(job), new

    def slopes(self, design: Design, quantity: str, sizes: Mapping[str, bool]) -> dict[str, Array]:
        def work() -> dict[str, list[float]]:
            found = sensitivity.slopes(self._solve(design), quantity, sizes)
            return {size: values.tolist() for size, values in found.items()}

        found = self._answer((self._key(design, f"{quantity} {sorted(sizes.items())}"), work))
        return {size: np.array(values) for size, values in found.items()}

    def _solve(self, design: Design) -> Problem:
        if self._problem is None:
            self._blocks = mesh_of(self._case, self._start, self._level)
            self._problem = Problem(self._case, self._blocks, self._start, alone())
            if self._film:
                self._problem.hold_film(*self._film)
            if AXIAL.isdisjoint(search_of(self._case).vary.ranges):
                self._problem.hold_wall()
        if self._solved != design.key():
            nodes = self._blocks.regenerate if self._regenerate else self._blocks.place
            self._solved = b""
            self._problem.move(design, nodes(design))
            self._problem.solve()
            self._solved = design.key()
        return self._problem

    def _state(self, design: Design) -> State:
        problem = self._solve(design)
        return {
            "heat": problem.heat(),
            "rise": sensitivity.soft_peak(problem)[0] if self._peaks else 1.0,
        }

    def close(self) -> None:
        if self._problem:
            self._problem.close()
            self._problem = None
            self._solved = b""
