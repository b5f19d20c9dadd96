"""The analysis of the main job: each candidate is solved on a mesh of every fin."""

import math
from collections.abc import Mapping, Sequence
from typing import cast

import numpy as np

from finarray.common import required
from finarray.geometry.design import Design
from finarray.geometry.finned.resizing import OF_THE_BASE, OF_THE_PROFILE, OF_THE_WALL
from finarray.geometry.stacked.probes import Anchor
from finarray.model.model import Model
from finarray.model.optimization import WALL_KEYS
from finarray.runtime.parallel import alone
from finarray.search.analysis.analysis import Gradient
from finarray.search.analysis.finite_differences import Differences
from finarray.search.checkpoint import SearchMesh
from finarray.search.quantities import (
    HEAT_RATE,
    PEAK_RISE,
    Quantity,
    SolvedFigures,
    Trial,
    Values,
    measure,
)
from finarray.search.variables import SearchVariable
from finarray.solver.boundaries.film import Film
from finarray.solver.fem import sensitivity
from finarray.solver.fem.moving_probe import MovingProbe
from finarray.solver.fem.problem import Problem
from finarray.solver.refinement import check_above_absolute_zero
from finarray.solver.setup import mesh_of, problem_on


class FullMeshAnalysis:
    """An `Analysis` that keeps one finite-element problem, and gives it each design's nodes.

    Gradients come from the adjoint, at the cost of about one more solve. Those by the tube's own
    few sizes, which change the fluids' equations too, come from finite differences.

    Args:
        model: What to solve. Its design is ignored.
        wanted: The quantities whose values it gives.
        mesh: The design for which the mesh is laid out, and its level.
    """

    def __init__(self, model: Model, wanted: Sequence[Quantity], mesh: SearchMesh) -> None:
        self._model, self._wanted, self._mesh = model, wanted, mesh
        self._search = required(model.optimization)
        self._problem: Problem | None = None
        self._solved: Design | None = None
        self._probes: dict[str, MovingProbe] = {}  # by name, in the design that was solved
        self._differences: Differences | None = None

    def values(self, design: Design) -> Values:
        model, problem = self._model, self._solve(design)
        rise = 1.0 if model.peak_is_imposed else sensitivity.soft_peak(model, problem.theta).rise
        fluid = problem.inside.fluid_side() if model.has_flow_inside else None
        floor, probes = model.lowest_theta, self._probes
        rises = [
            probes[name].theta - floor if name in probes else math.nan for name in model.probe_names
        ]
        figures = SolvedFigures(problem.heat(), rise, fluid.stream if fluid else None, rises)
        return measure(Trial(model, design, figures), self._wanted)

    def _solve(self, design: Design) -> Problem:
        """Return the finite-element problem, solved for this design."""
        problem = self._problem = self._problem or self._set_up()
        if self._solved != design:
            mesh, fins = required(problem.blocks), self._fins_on_their_tube(problem, design)
            nodes = mesh.regenerate(fins) if self._search.regenerate else mesh.place(fins)
            self._solved = None
            problem.move(fins, nodes)
            problem.solve()
            check_above_absolute_zero(problem)
            anchors = dict(
                zip(self._model.probe_names, cast(Sequence[Anchor], self._model.anchors))
            )
            self._probes = {
                q.probe: MovingProbe(problem, anchors[q.probe]) for q in self._wanted if q.probe
            }
            self._solved = design
        return problem

    def _fins_on_their_tube(self, problem: Problem, design: Design) -> Design:
        """Give the problem the design's tube, and return the design of its fins, one by one."""
        if not self._search.ranges.keys() & {*WALL_KEYS, "tube_length", "profile"}:
            return self._model.part.fin_by_fin(design)
        built = self._model.changed(design=design).as_built()
        problem.update_model(built)
        # A free profile stays in the design, so that the adjoint can follow it to the nodes.
        return built.design.changed(
            **{name: design[name] for name in OF_THE_PROFILE if name in design}
        )

    def _set_up(self) -> Problem:
        model, search = self._model.changed(design=self._mesh.start).as_built(), self._search
        problem = problem_on(model, mesh_of(model, self._mesh.level), alone())
        if self._mesh.flux:
            problem.boundary(Film).hold(self._mesh.flux)
        varied = {*search.ranges, *(name for name in OF_THE_WALL if name in self._mesh.start)}
        if not required(problem.blocks).moves_wall(varied):
            unequal = not all(each.shared for each in search.ranges.values())
            problem.hold_wall(unequal and search.method == "hooke-jeeves")
        return problem

    def gradient(
        self, design: Design, quantity: Quantity, variables: Sequence[SearchVariable]
    ) -> Gradient:
        of_fins = {each.name: each.shared for each in variables if each.name not in OF_THE_BASE}
        found = self._by_fins(design, quantity, of_fins) if of_fins else {}
        if not self._differences or self._differences.design != design:
            self._differences = Differences(design, self.values)
        of_the_tube = [each for each in variables if each.name in OF_THE_BASE]
        return found | self._differences.gradient(quantity, of_the_tube)

    def _by_fins(self, design: Design, quantity: Quantity, sizes: Mapping[str, bool]) -> Gradient:
        """Return a quantity's derivatives by these sizes, each with whether the fins share it."""
        problem = self._solve(design)
        if quantity.probe:
            return sensitivity.gradient(problem, self._probes[quantity.probe].goal(), sizes)
        if quantity is PEAK_RISE:
            return sensitivity.gradient(problem, sensitivity.peak_rise(problem), sizes)
        of_heat = sensitivity.gradient(problem, sensitivity.HEAT, sizes)
        per_watt = 1.0 if quantity is HEAT_RATE else self._change_per_watt(design, quantity)
        return {name: each * per_watt for name, each in of_heat.items()}

    def _change_per_watt(self, design: Design, quantity: Quantity) -> float:
        """Return how much a figure of the fluid inside changes for each further watt of heat.

        The fins affect the fluid only through the heat, and nearly as if all of the metal warmed.
        """
        values = self.values(design)
        if quantity.follows_heat and values[quantity.name]:
            return values[quantity.name] / values[HEAT_RATE.name]
        problem = self._solve(design)
        theta, heat = problem.theta.copy(), problem.heat_in()
        problem.theta[:] *= 1 + 1e-5
        change = self.values(design)[quantity.name] - values[quantity.name]
        watts = problem.heat_in() - heat
        problem.theta[:] = theta
        return change / (watts or np.inf)

    def close(self) -> None:
        if self._problem:
            self._problem.close()
        self._problem = self._solved = None
