"""A fluid that flows in the bore of a tube with longitudinal fins.

The exchanger solves the fluid against the wall's mean temperature at each node along the tube. In
a steady step it is also told how the metal answers: through the modes, the heat into the bore at
every node gives the wall's temperature at every node, as a small dense matrix.
"""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from finarray.common import Array, Indices, required
from finarray.conditions.inside import Steam, TwoPhaseStream
from finarray.model.model import Model
from finarray.solver.exchanger import coupled
from finarray.solver.exchanger.blocks import Block
from finarray.solver.exchanger.cells import Cells
from finarray.solver.exchanger.metal import Heat, LocalAir, SurfaceHeats
from finarray.solver.exchanger.tube_side import TubeSide, TubeState
from finarray.solver.extruded.inside import Heating, Stiffening
from finarray.solver.extruded.modes import ModalSolver
from finarray.solver.extruded.readers import Placed
from finarray.solver.fem.boundary import FluidSide
from finarray.solver.full_mesh.held import HeldMetal


@dataclass
class _AnsweringMetal:
    """An `ExchangerMetal` that takes in the heat `admittance @ wall - offset` [W] at its nodes."""

    nodes: Indices | None
    admittance: Array
    offset: Array
    linear: bool = True

    def along_the_wall(self, wall: Array) -> tuple[Array, Block]:
        nodes, (rows, columns) = required(self.nodes), np.indices(self.admittance.shape)
        cells = np.bincount(nodes)
        heat = self.admittance @ (np.bincount(nodes, wall) / cells) - self.offset
        return (heat / cells)[nodes], Block(rows.ravel(), columns.ravel(), self.admittance.ravel())

    def reply(self, wall: Array, air: LocalAir, film: Array | None) -> SurfaceHeats:
        none = np.zeros(len(wall))
        return SurfaceHeats(Heat(none, none, none), [], none)


class FlowInTheBore(Heating):
    """A stream or steam that enters at the tube's first end."""

    linear = False

    def __init__(self, model: Model, placed: Placed, section_mass: Any) -> None:
        super().__init__(model, placed, section_mass)
        self._side = TubeSide(model, Cells(model.outside.route, placed.along.breaks))
        self._nodes = placed.along.of_cells.ravel()
        self._inlet = self._side.fluid.inlet - self._side.ambient
        # At steam's own temperature, its film would have no thickness.
        share = 0.97 if isinstance(model.inside, Steam | TwoPhaseStream) else 1.0
        self._last = coupled.first_guess(
            np.full(len(self._nodes), share * self._inlet), self._side, None
        )
        self._held: TubeState | None = None

    def state(self, theta: Array) -> TubeState:
        """Return the fluid solved against the metal at this theta."""
        wall = self.wall(theta)[self._nodes]
        if self._held is None or not np.array_equal(wall, self._held.wall):
            start = coupled.State(wall, self._last.inside, None)
            solved = coupled.solve(HeldMetal.without_air(), self._side, start, scale=1.0)
            self._held = TubeState(self._side, solved.inside, wall)
        return self._held

    def _conductances(self, state: TubeState) -> Array:
        """Return the film's conductance [W/K] at each node along."""
        return np.bincount(self._nodes, self._side.areas * state.film.conductance)

    def _evening(self, theta: Array, state: TubeState) -> Array:
        """Return the heat [W] that the film brings to the bore's colder nodes from its warmer."""
        return np.outer(self._round, self._conductances(state)) * (self.wall(theta) - theta)

    def heat_in(self, theta: Array) -> Array:
        state = self.state(theta)
        return np.outer(self._round, np.bincount(self._nodes, state.heat)) + self._evening(
            theta, state
        )

    def stiffening(self, outside_conductance: float) -> Stiffening:
        last = TubeState(self._side, self._last.inside, self._last.wall)
        per_metre = self._conductances(last) / self.placed.along.weights
        self._film = float(per_metre.max() + per_metre.min()) / 2
        return Stiffening(self._film * self._round)

    def factorised(self, solver: ModalSolver) -> None:
        weights, modes = self.placed.along.weights, solver.modes
        # For each mode, the section's theta for one watt per metre into the bore.
        self._answers = solver.in_modes(np.tile(self._round, (len(weights), 1)))
        scaled = modes * weights[:, None]
        self._inverse = scaled / (self._answers @ self._round) @ scaled.T
        self._admittance = self._inverse - np.diag(self._film * weights)

    def resume(self, solved: Self) -> None:
        self._last, self._answers = solved._last, solved._answers
        self._inverse, self._admittance = solved._inverse, solved._admittance

    def step(self, theta: Array, unbalanced: Array, solver: ModalSolver) -> Array:
        last, wall = TubeState(self._side, self._last.inside, self._last.wall), self.wall(theta)
        without = solver.solve(self._evening(theta, last) - unbalanced)
        offset = self._admittance @ wall + self._inverse @ self.wall(without)
        metal = _AnsweringMetal(self._nodes, self._admittance, offset)
        start = self._last._replace(jacobian=None)
        self._last = coupled.solve(metal, self._side, start, abs(self._inlet) + 1, 1e-12)
        found = np.empty_like(wall)
        found[self._nodes] = self._last.wall
        heat = self._inverse @ (found - wall - self.wall(without))
        return without + (self._answers.T * (solver.modes.T @ heat)) @ solver.modes.T

    def begin_warm_up(self) -> None:
        steady = TubeState(self._side, self._last.inside, self._last.wall)
        self._side, self._held = self._side.in_time(steady), None
        self._last = coupled.first_guess(self._last.wall, self._side, None)

    def fluid_side(self, theta: Array) -> FluidSide:
        return FluidSide.of(self.state(theta))
