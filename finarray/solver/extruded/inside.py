"""What heats an extrusion: devices, a given heat, or a temperature with or without a film."""

from typing import Any, NamedTuple, Self

import numpy as np

from finarray.common import Array, required
from finarray.conditions.inside import FluidBehindFilm
from finarray.conditions.sources import Sources
from finarray.model.model import Model
from finarray.physics.extruded.air_side import power_of
from finarray.solver.extruded.modes import ModalSolver
from finarray.solver.extruded.readers import Footprints, Placed
from finarray.solver.fem.boundary import FluidSide

# A given temperature acts through a film whose conductance is so many times the outside's.
_HOLDING = 1e8


class Stiffening(NamedTuple):
    """What a condition adds to the equations that are factorised."""

    of_the_section: Array | float = 0.0  # to each node, for each metre along [W/(m K)]
    of_the_end: float = 0.0  # as a film on the first end [W/(m² K)]


class Heating:
    """A condition on the back, the bore or the first end of one design.

    Args:
        model: With the design.
        placed: The mesh on that design.
        section_mass: The section's mass matrix [m²].

    Attributes:
        shares: Each node's share of that surface. It is shaped like theta.
    """

    linear = True

    def __init__(self, model: Model, placed: Placed, section_mass: Any) -> None:
        self.model, self.placed, along = model, placed, placed.along
        self.area, self._round = placed.part.heated_area(placed.design), placed.on_the_base(0)
        self.shares = np.outer(self._round, along.weights / along.weights.sum())
        if placed.part.base.heated_end:
            areas = section_mass.sum(axis=1)
            self.shares = np.outer(areas / areas.sum(), np.arange(along.size) == 0)

    def heat_in(self, theta: Array) -> Array:
        """Return the heat [W] that enters each node."""
        raise NotImplementedError

    def stiffening(self, outside_conductance: float) -> Stiffening:
        """Return the slope of the heat that leaves this way, given the outside's [W/K]."""
        return Stiffening()

    def step(self, theta: Array, unbalanced: Array, solver: ModalSolver) -> Array:
        """Return the change in theta that balances each node, if it loses `unbalanced` [W] now."""
        return solver.solve(self.heat_in(theta) - unbalanced)

    def factorised(self, solver: ModalSolver) -> None:
        """Take note of a new factorisation."""

    def resume(self, solved: Self) -> None:
        """Take over from the same condition on a nearly equal design, whose factor is kept."""

    def begin_warm_up(self) -> None:
        """Take note that the steady state is solved, and that a warm-up follows."""

    def mean(self, theta: Array) -> float:
        """Return the mean theta [K] of the surface."""
        return float(np.vdot(self.shares, theta))

    def wall(self, theta: Array) -> Array:
        """Return the mean theta [K] of the back or bore at each node along."""
        return self._round @ theta

    def fluid_side(self, theta: Array) -> FluidSide | None:
        """Return the fluid's temperatures, or None if the heat is given."""
        return None


class GivenHeat(Heating):
    """A heat that enters evenly over the whole surface."""

    def heat_in(self, theta: Array) -> Array:
        return power_of(self.model) * self.shares


class Devices(Heating):
    """Devices, each of which heats its own footprint. Their `shares` are those of the power."""

    def __init__(self, model: Model, placed: Placed, section_mass: Any) -> None:
        super().__init__(model, placed, section_mass)
        assert isinstance(model.inside, Sources)
        self.sources, self.footprints = (
            model.inside.devices,
            Footprints(placed, model.inside.devices),
        )
        powers = np.array([each.power for each in self.sources])
        self._load = (self.footprints.means.T @ powers).reshape(self.shares.shape)
        self._above = powers * [each.resistance for each in self.sources]
        self.shares = self._load / powers.sum() if powers.any() else self.shares

    def heat_in(self, theta: Array) -> Array:
        return self._load

    def junctions(self, theta: Array) -> Array:
        """Return each junction's theta [K]."""
        return self.footprints.means @ theta.ravel() + self._above


class GivenTemperatures(Heating):
    """A fluid at given temperatures behind a film, or a surface that is held at them."""

    def __init__(self, model: Model, placed: Placed, section_mass: Any) -> None:
        super().__init__(model, placed, section_mass)
        inside = model.inside
        self._film = inside.conductance if isinstance(inside, FluidBehindFilm) else None
        self._h, self._section_mass = 0.0, section_mass
        self._fluid = self._theta_at(placed.along.nodes)

    def _theta_at(self, z: Array) -> Array:
        profile, length = required(self.model.inside.profile), self.placed.part.drawn_length
        return profile.at(z, 0.0, length) - self.model.outside.temperature

    def stiffening(self, outside_conductance: float) -> Stiffening:
        self._h = self._h or min(self._film or np.inf, _HOLDING * outside_conductance / self.area)
        if self.placed.part.base.heated_end:
            return Stiffening(of_the_end=self._h)
        return Stiffening(self._h * self.area * self._round / self.placed.part.drawn_length)

    def resume(self, solved: Self) -> None:
        self._h = solved._h

    def heat_in(self, theta: Array) -> Array:
        if not self.placed.part.base.heated_end:
            return self._h * self.area * self.shares * (self._fluid - theta)
        heat = np.zeros_like(theta)
        heat[:, 0] = self._h * (self._section_mass @ (self._fluid[0] - theta[:, 0]))
        return heat

    def fluid_side(self, theta: Array) -> FluidSide:
        return FluidSide(float(self.shares.sum(axis=0) @ self._fluid), self._theta_at)
