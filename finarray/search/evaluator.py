"""Candidates solved on one mesh topology, shared among ranks and recorded in the checkpoint."""

import json
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np

from finarray.case.derived import Array, search_of
from finarray.case.design import AXIAL, Design
from finarray.case.schema import Case
from finarray.runtime.journal import digest
from finarray.runtime.parallel import alone, attempt, unwrap
from finarray.runtime.run import Run, Stopped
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
        self._known: dict[str, Any] = {}
        self._used: set[str] = set()
        self._recent: deque[str] = deque()

    def _key(self, design: Design, what: str = "") -> str:
        return digest(self._name, what.encode(), design.key())

    def _has(self, key: str) -> bool:
        return key in self._known or key in self._run.journal.stored

    def _get(self, key: str) -> Any:
        return unwrap(self._known[key]) if key in self._known else self._run.journal.stored[key]

    def foresee(self, designs: Iterator[Design]) -> None:
        """Solve the first design, and as many of the following as there are other ranks."""
        batch: dict[str, Design] = {}
        for design in designs:
            if not self._has(key := self._key(design)):
                batch[key] = design
            if len(batch) in (0, self._run.comm.size):
                break
        if batch:
            self._share({key: partial(self._state, design) for key, design in batch.items()})

    def state(self, design: Design) -> tuple[State, bool]:
        """The design's values, and whether the search asks for them for the first time."""
        if not self._has(key := self._key(design)):
            self.foresee(iter([design]))
        new = key not in self._used
        self._used.add(key)
        return self._get(key), new

    def slopes(self, design: Design, quantity: str, sizes: Mapping[str, bool]) -> dict[str, Array]:
        def work() -> dict[str, list[float]]:
            found = sensitivity.slopes(self._solve(design), quantity, sizes)
            return {size: values.tolist() for size, values in found.items()}

        if not self._has(key := self._key(design, f"{quantity} {sorted(sizes.items())}")):
            self._share({key: work})
            self._recent.append(key)
            if len(self._recent) > 8:
                del self._known[self._recent.popleft()]
        return {size: np.array(values) for size, values in self._get(key).items()}

    def _share(self, jobs: dict[str, Callable[[], Any]]) -> None:
        comm, stop = self._run.comm, self._run.stop.is_set()
        mine = list(jobs.values())[comm.rank : comm.rank + 1]
        answer = attempt(mine[0]) if mine and not stop else None
        answers = comm.allgather((stop, answer)) if comm.size > 1 else [(stop, answer)]
        if any(stopped for stopped, _ in answers):
            raise Stopped
        for key, (_, answer) in zip(jobs, answers):
            self._known[key] = answer  # a failure counts only if the search comes to need it
            if not isinstance(answer, Exception):
                self._run.journal.add(key, answer)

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
