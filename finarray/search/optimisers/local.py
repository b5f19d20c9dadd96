"""The search for the optimum nearest a start, by Hooke and Jeeves's method or by the gradient."""

from dataclasses import dataclass

from finarray.common import Array
from finarray.geometry.stacked.zones import ZonedFins
from finarray.search.design_problem import DesignProblem
from finarray.search.methods.augmented_lagrangian import Method, minimise
from finarray.search.methods.feasible import made_feasible
from finarray.search.methods.inner_loops import GradientDescent, PatternSearch
from finarray.search.methods.problem import ConstrainedProblem, Optimum
from finarray.search.methods.saddles import past_saddles
from finarray.search.methods.sqp import minimise_by_sqp
from finarray.search.optimisers.sliding import Sliding

MOST_FOR_SQP = 500  # variables. The work of one of its steps grows as their cube.


@dataclass(frozen=True)
class LocalSearch:
    """The augmented Lagrangian with one method as its inner loop, and the checks of its answer."""

    method: Method

    def minimise(self, problem: DesignProblem, x: Array, near: Optimum | None = None) -> Optimum:
        """Return the optimum nearest x.

        Args:
            problem: What to minimise.
            x: The start.
            near: The optimum of a problem that differs only slightly, if this is a second search.
                A first search makes sure that it has not ended on a saddle, and looks all over the
                bounds before it gives up on the limits.
        """
        sliding = Sliding(problem, x) if "position" in problem.space.by_name else None
        searched, start = (sliding, sliding.start) if sliding else (problem, x)
        fins = max(variable.width for variable in problem.space)
        best = self._nearest(searched, start, near, fins)
        if not near:
            if self._may_end_on_a_saddle(problem):
                best = past_saddles(searched, start, best, self.method)
            best = made_feasible(searched, best, self.method)
        return best._replace(x=sliding.to_positions(best.x)) if sliding else best

    def _nearest(
        self, problem: ConstrainedProblem, x: Array, near: Optimum | None, fins: int
    ) -> Optimum:
        """Return the stationary point nearest x, where so many `fins` vary separately."""
        return minimise(problem, x, self.method, near)

    def _may_end_on_a_saddle(self, problem: DesignProblem) -> bool:
        return True


class _GradientSearch(LocalSearch):
    """A local search that goes to its limits by SLSQP, which takes fewer solves.

    The augmented Lagrangian then checks that answer, or searches afresh if there is none.
    """

    def _nearest(
        self, problem: ConstrainedProblem, x: Array, near: Optimum | None, fins: int
    ) -> Optimum:
        if len(problem.weights) and len(x) <= MOST_FOR_SQP:
            first = minimise_by_sqp(problem, x, fins=fins)
            if not first.feasible:  # round-off can break SLSQP's model close to the optimum
                first = minimise_by_sqp(problem, first.x, fins=fins)
            if first.feasible:
                x, near = first.x, first
        return minimise(problem, x, self.method, near)

    def _may_end_on_a_saddle(self, problem: DesignProblem) -> bool:
        """Return False for a bank or equal fins under limits: they have no symmetry to break."""
        model = problem.criteria.model
        alike = model.outside.bank or problem.space.start.count <= 1
        return not (len(problem.weights) and isinstance(model.geometry, ZonedFins) and alike)


HOOKE_JEEVES = LocalSearch(PatternSearch())
GRADIENT = _GradientSearch(GradientDescent())
