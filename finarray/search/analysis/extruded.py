"""The analysis of an extrusion: one mesh that is moved to each candidate."""

from collections.abc import Sequence

from finarray.common import Array, required
from finarray.geometry.design import Design
from finarray.model.model import Model
from finarray.search.analysis.analysis import Gradient
from finarray.search.analysis.finite_differences import Differences
from finarray.search.checkpoint import SearchMesh
from finarray.search.quantities import Quantity, SolvedFigures, Trial, Values, measure
from finarray.search.variables import SearchVariable
from finarray.solver.extruded.problem import ExtrudedProblem
from finarray.solver.extruded.refinement import problem_of
from finarray.solver.extruded.state import State
from finarray.solver.fem.sensitivity import soft_peak


class ExtrudedAnalysis:
    """An `Analysis` whose gradients are forward differences.

    Each of those sets out from the candidate's own temperatures, and keeps its factorisation.

    Args:
        model: What to solve. Its design is ignored.
        wanted: The quantities whose values it gives.
        mesh: The design for which the mesh is laid out, and its level.
    """

    def __init__(self, model: Model, wanted: Sequence[Quantity], mesh: SearchMesh) -> None:
        self._model, self._wanted, self._mesh = model, wanted, mesh
        self._problem: ExtrudedProblem | None = None
        self._around: Differences | None = None  # the design that was last solved in full

    def _built(self, design: Design) -> Model:
        return self._model.with_design(design).as_built()

    def _solved(self, design: Design) -> Differences:
        if self._around and self._around.design == design:
            return self._around
        self._around = None
        self._problem = self._problem or problem_of(self._built(self._mesh.start), self._mesh.level)
        problem = self._problem
        problem.move(self._built(design))
        theta = problem.solve()
        here = self._measured(design, theta)

        def values(near: Design) -> Values:
            if near == design:
                return here
            return self._measured(near, problem.solve_near(self._built(near), theta))

        self._around = Differences(design, values, forward=True)
        return self._around

    def _measured(self, design: Design, theta: Array) -> Values:
        """Return the values of the design to which the problem was last moved."""
        model, problem = self._model, required(self._problem)
        state, floor = State(problem, theta), model.lowest_theta
        rise = 1.0 if model.peak_is_imposed else soft_peak(model, theta.ravel()).rise
        fluid = problem.inside.fluid_side(theta) if model.has_flow_inside else None
        rises = [each - floor for each in state.named_thetas]
        figures = SolvedFigures(state.heat, rise, fluid and fluid.stream, rises, smoothed=True)
        return measure(Trial(model, design, figures), self._wanted)

    def values(self, design: Design) -> Values:
        return self._solved(design).values(design)

    def gradient(
        self, design: Design, quantity: Quantity, variables: Sequence[SearchVariable]
    ) -> Gradient:
        return self._solved(design).gradient(quantity, variables)

    def close(self) -> None:
        if self._problem:
            self._problem.close()
        self._problem = self._around = None
