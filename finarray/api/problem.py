"""`Problem`: a case's search as plain functions of a vector, for any optimiser."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from finarray import measures
from finarray.api.calls import case_with, result_of, run_on
from finarray.api.own_functions import Function, Limit, with_own_parts
from finarray.case.load import Source
from finarray.case.whole_model import whole_model
from finarray.common import Array
from finarray.errors import ConvergenceError, FinarrayError, InputError, warn_the_caller
from finarray.geometry.meshing.session import turn
from finarray.output.result import Result
from finarray.runtime.parallel import on_every_rank
from finarray.runtime.threads import one_thread
from finarray.search.candidate import Candidate
from finarray.search.methods.problem import constraint_gradient, cost_gradient

_NO_ANSWER = 1e3  # the objective of a design that cannot be built or solved


class Problem:
    """The search of a case, as functions that `scipy.optimize.minimize` takes.

    It keeps its mesh and its factorised matrix between calls. Use it in a `with` block, or call
    `close`, to free them. Under MPI, every rank of `comm` has to make each call with the same x.

    The vector x holds the continuous sizes under `optimize.vary`, scaled so that a step of 0.01
    changes a size by about 1 %. `candidate` turns it back into metres. A whole number, such as the
    number of fins, stays as the case gives it.

    Args:
        case: A `Case`, a dict or a file's path, with an `optimize` section.
        objective: Your own function of a `Candidate`, to be made small in place of the case's.
        limits: Your own limits, beside the case's.
        comm: An mpi4py communicator. By default it is the world.

    Attributes:
        x0 (numpy.ndarray): The case's own design, brought within the bounds.
        bounds (list[tuple[float, float]]): The least and greatest value of each entry of x.
        names (list[str]): What each entry of x is, such as "length[3]".
        constraints (list[dict]): The limits in SciPy's form, with their gradients. Each value is
            about the share of its limit that is left to spare, so it is at least 0 where that is
            met. The list is empty if there is no limit and the fins cannot overlap.
    """

    def __init__(
        self,
        case: Source,
        *,
        objective: Function | None = None,
        limits: Sequence[Limit] = (),
        comm: Any = None,
    ) -> None:
        checked, self._run = case_with(case, "optimize"), run_on(comm)
        self._case, own = with_own_parts(checked, objective, limits, None, self._run.comm)
        from finarray.search.continuous import ContinuousSearch
        from finarray.tasks.checkpoint import CaseCheckpoint

        self._is_open, checkpoint = True, CaseCheckpoint(self._case, self._run.journal)
        with self._turn():
            model = whole_model(self._case).with_own_parts(own)
            self._search = ContinuousSearch(model, self._run, checkpoint)
        self._problem = problem = self._search.problem
        self.x0: Array = self._search.start
        self.bounds = list(zip(problem.lower.tolist(), problem.upper.tolist()))
        self.names = [
            each.key + f"[{entry}]" * (each.width > 1)
            for each in problem.space
            for entry in range(each.width)
        ]
        self.constraints: Any = []
        if len(problem.weights):
            self.constraints = [{"type": "ineq", "fun": self._room, "jac": self._room_gradients}]
        for key in self._search.unused_keys():
            warn_the_caller(f"{key} has no effect in a Problem, whose variables are continuous.")

    def objective(self, x: ArrayLike) -> float:
        """Return the number to make small.

        It is shifted and scaled so that a change of 0.01 is about 1 % of the objective, which
        `candidate(x).objective` has in its own unit. Fins that overlap, or a design that cannot be
        solved, give 1000. An x beyond the bounds is taken at the bounds.
        """
        with self._at(x) as inside:
            found = self._problem.evaluate(inside)
        return found[0] if found else _NO_ANSWER

    def gradient(self, x: ArrayLike) -> Array:
        """Return the gradient of `objective`. It is zero where the design has no answer."""
        with self._at(x) as inside:
            if not self._problem.evaluate(inside):
                return np.zeros(len(inside))
            return cost_gradient(self._problem, inside) * self._follows(x, inside)

    def _room(self, x: ArrayLike) -> Array:
        with self._at(x) as inside:
            found = self._problem.evaluate(inside)
        return -found[1] if found else np.full(len(self._problem.weights), -_NO_ANSWER)

    def _room_gradients(self, x: ArrayLike) -> Array:
        rows = np.zeros((len(self._problem.weights), len(self.x0)))
        with self._at(x) as inside:
            for row in range(len(rows)) if self._problem.evaluate(inside) else ():
                rows[row] = -constraint_gradient(self._problem, inside, row)
            return rows * self._follows(x, inside)

    def candidate(self, x: ArrayLike) -> Candidate:
        """Return the sizes and the figures of the design at x, as solved on the search's mesh.

        Raises:
            ConvergenceError: If its fins overlap, or it cannot be solved.
        """
        with self._at(x) as inside:
            problem, design = self._problem, self._problem.space.design(inside)
            if not problem.criteria.gaps.buildable(design):
                raise ConvergenceError("these fins overlap, or overhang an end")
            return problem.log.candidate(design, problem.values(design))

    def result(self, x: ArrayLike) -> Result:
        """Return the design at x, solved to the case's tolerance. It works after `close` too.

        Its `design` is that design as a case. It has no `optimization`, since finarray cannot tell
        whether your optimiser has converged, but it warns of each limit that is broken.
        """
        from finarray.tasks import single

        with self._turn():
            model = self._search.model_at(self._within_bounds(x))
            solved = single.solve_design(self._case, model, self._run)
            broken = [
                f"This design breaks the limit {k}." for k in self._search.broken_limits(model)
            ]
            return result_of(solved.model_copy(update={"warnings": broken + solved.warnings}))

    def close(self) -> None:
        """Free the mesh and the factorised matrix."""
        with turn():
            self._is_open = False
            self._problem.analysis.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @contextmanager
    def _turn(self) -> Iterator[None]:
        with turn(), one_thread(), measures.shown_in(self._case):
            yield

    @contextmanager
    def _at(self, x: ArrayLike) -> Iterator[Array]:
        """Yield x within the bounds, in a block in which candidates can be solved."""
        if not self._is_open:
            raise FinarrayError("this Problem has been closed; use it within its `with` block")
        with self._turn():
            yield self._within_bounds(x)

    def _within_bounds(self, x: ArrayLike) -> Array:
        """Return x clipped to the bounds. All ranks raise `InputError` if any one's is wrong."""

        def checked() -> Array:
            try:
                vector = np.array(x, dtype=float)
            except (TypeError, ValueError):
                vector = np.empty(0)
            if vector.shape != self.x0.shape or not np.isfinite(vector).all():
                raise InputError(f"x has to be {len(self.x0)} finite numbers, as x0 is: {x!r:.200}")
            return vector

        first, *others = on_every_rank(self._run.comm, checked)
        if not all(np.array_equal(first, each) for each in others):
            raise InputError(
                "x differs between the MPI ranks. Seed your optimiser alike on all of them, or "
                "give each rank a Problem of its own with comm=MPI.COMM_SELF"
            )
        return np.clip(first, self._problem.lower, self._problem.upper)

    @staticmethod
    def _follows(x: ArrayLike, inside: Array) -> Array:
        """Return 1 for each entry of x that is within its bounds, and 0 for a clipped one."""
        return np.isclose(np.asarray(x, dtype=float), inside, rtol=0, atol=1e-9).astype(float)
