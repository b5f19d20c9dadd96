"""The analysis of long tubes and banks: one pitch is meshed, and stands for all like it."""

from collections.abc import Sequence

from finarray.errors import ConvergenceError
from finarray.geometry.design import Design
from finarray.model.long_tube import LongTube
from finarray.model.model import Model
from finarray.search.analysis.analysis import Gradient
from finarray.search.analysis.finite_differences import Differences
from finarray.search.checkpoint import SearchMesh
from finarray.search.quantities import Quantity, SolvedFigures, Trial, Values, measure
from finarray.search.variables import SearchVariable
from finarray.solver.fem.sensitivity import soft_peak
from finarray.solver.refinement import BELOW_ABSOLUTE_ZERO
from finarray.solver.unit_cell.axial import AxialState
from finarray.solver.unit_cell.cells import UnitCells
from finarray.solver.unit_cell.probe_estimates import estimated_probes
from finarray.solver.unit_cell.smeared import follows_mean, solve_smeared


class UnitCellAnalysis:
    """An `Analysis` of `ZonedFins`, which may be a fraction of a fin. The tube's ends are left out.

    Args:
        model: What to solve. Its design is ignored.
        wanted: The quantities whose values it gives.
        mesh: The design for which the unit cells are meshed, and their level.
    """

    def __init__(self, model: Model, wanted: Sequence[Quantity], mesh: SearchMesh) -> None:
        self._model = model.changed(design=mesh.start)
        self._wanted, self._level = wanted, mesh.level
        self._cells: UnitCells | None = None
        self._latest: tuple[Design, AxialState] | None = None
        self._differences: Differences | None = None

    def values(self, design: Design) -> Values:
        return self._measure(design, self._solution(design))

    def _solution(self, design: Design) -> AxialState:
        if not self._latest or self._latest[0] != design:
            self._latest = design, self._solve(design, near=None)
        return self._latest[1]

    def _solve(self, design: Design, near: AxialState | None) -> AxialState:
        """Return the solution along the tube. Newton's method sets out from `near`, if given."""
        if self._cells is None:
            start = LongTube.of_zones(self._model, self._model.design)
            self._cells = UnitCells(start, self._level)
            # The guess is always the start's, so that a candidate depends on its design alone.
            self._guess = solve_smeared(start, self._cells, guess=None).mean
        tube = LongTube.of_zones(self._model, design)
        return solve_smeared(tube, self._cells, guess=self._guess, near=near).state

    def _measure(self, design: Design, state: AxialState) -> Values:
        model = self._model
        if model.heat_is_given and state.extremes().lowest < -model.outside.temperature:
            raise ConvergenceError(BELOW_ABSOLUTE_ZERO)
        rise = 1.0 if model.peak_is_imposed else soft_peak(model, state.figures.peak_theta).rise
        floor = model.lowest_theta
        probes = [theta - floor for theta in estimated_probes(model, state)]
        figures = SolvedFigures(state.heat, rise, state.stream, probes)
        return measure(Trial(model, design, figures), self._wanted)

    def gradient(
        self, design: Design, quantity: Quantity, variables: Sequence[SearchVariable]
    ) -> Gradient:
        if not self._differences or self._differences.design != design:
            self._differences = self._differences_at(design)
        return self._differences.gradient(quantity, variables)

    def _differences_at(self, design: Design) -> Differences:
        """Return the derivatives at a design, by the tangent method.

        The design's solution keeps its factorised Jacobian. With that, the residual of a design a
        tiny step away gives the change of every unknown, with no new matrix; `exchanger.coupled`
        has the algebra. The quantities are read from the unknowns so changed.

        The step is central, and longer, where round-off would spoil a tiny one: on a lone tube,
        whose segments are very short at its ends, and where h is found by iteration.
        """
        near = self._solution(design)
        return Differences(
            design,
            lambda moved: self._measure(moved, self._solve(moved, near)),
            forward=bool(self._model.outside.bank) and not follows_mean(self._model),
        )

    def close(self) -> None:
        if self._cells:
            self._cells.close()
        self._cells = None
