"""The heat balance of every node of an extrusion, and the iteration that meets it."""

from typing import Any, Self, cast

import numpy as np

from finarray.common import Array, required
from finarray.conditions.sources import Sources
from finarray.errors import ConvergenceError
from finarray.geometry.extruded.extrusion import Extrusion
from finarray.geometry.extruded.mesh import SectionMesh
from finarray.model.model import Model
from finarray.physics.extruded.air_side import power_of
from finarray.runtime.parallel import alone
from finarray.solver.extruded.inside import Devices, GivenHeat, GivenTemperatures, Heating
from finarray.solver.extruded.modes import ModalSolver
from finarray.solver.extruded.readers import Placed, strip_means
from finarray.solver.extruded.section import Section
from finarray.solver.extruded.stream import FlowInTheBore
from finarray.solver.extruded.surface import OuterSurface
from finarray.solver.fem.fixed_point import anderson
from finarray.solver.refinement import BELOW_ABSOLUTE_ZERO

_FACTORISATIONS = 8  # in one solve, before it is given up


def _heating_of(model: Model) -> type[Heating]:
    if model.has_flow_inside:
        return FlowInTheBore
    if isinstance(model.inside, Sources):
        return Devices
    return GivenHeat if model.heat_is_given else GivenTemperatures


class ExtrudedProblem:
    """One mesh, which can be moved to other designs and solved. Use it in a `with` block.

    Attributes:
        model: What was last set by `move`.
        placed, regions, surface, inside: Its mesh, its metals, and the conditions on it.
        outside_conductance: About how many more watts it loses for each kelvin, once it is solved.
    """

    def __init__(self, model: Model, mesh: SectionMesh) -> None:
        self.mesh, self._section, self.strip_means = mesh, Section(mesh), strip_means(mesh)
        self.move(model)
        self._solver = ModalSolver(self._section, self.placed.along.size)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._solver.close()

    def move(self, model: Model) -> None:
        """Take another model with as many fins."""
        part = cast(Extrusion, model.geometry)
        self.model, self.regions = model, self._section.regions(part, model.design)
        self.placed = Placed(self.mesh, part, model.design, self.mesh.along(part.drawn_length))
        mass = self._section.matrix(
            np.sum([each.mass.data for each in self.regions if each.is_solid], 0)
        )
        self.surface = OuterSurface(model, self.placed, self.strip_means, mass.sum(axis=1))
        self.inside = _heating_of(model)(model, self.placed, mass)

    @property
    def is_linear(self) -> bool:
        """Whether every term of the balance is in proportion to theta, or constant."""
        tables = any(isinstance(each.metal.conductivity, tuple) for each in self.regions)
        return self.surface.linear and self.inside.linear and not tables

    def evenly(self, theta: float) -> Array:
        """Return the theta of a part that has this one everywhere."""
        return np.full((self.mesh.size, self.placed.along.size), theta)

    # The terms of the balance.

    def conducted(self, theta: Array) -> Array:
        """Return the heat [W] that each node conducts to the others."""
        along, heat = self.placed.along, np.zeros_like(theta)
        for region in self.regions:
            potential = region.potential(theta, self.model.outside.temperature)
            heat += region.stiffness @ potential * along.weights
            heat += region.mass @ potential @ along.stiffness
        return heat

    def stored(self, theta: Array) -> Array:
        """Return the heat [J] that each node holds above the air's temperature."""
        held = (each.metal.capacity * (each.mass @ theta) for each in self.regions)
        return np.asarray(sum(held) * self.placed.along.weights)

    def lost(self, theta: Array) -> Array:
        """Return the heat [W] that each node conducts away, and gives to the outside."""
        return self.conducted(theta) + self.surface.losses(theta).by_node

    # Solving.

    def solve(self) -> Array:
        """Return the steady theta. It depends on the model alone, and not on earlier solves."""
        return self.balanced(self.evenly(self._first_guess()))

    def solve_near(self, model: Model, theta: Array) -> Array:
        """Move to a model very near the one that `solve` last gave this theta for, and solve it."""
        self.move(model)
        self.inside.resume(self._factorised)
        found, _ = self._iterate(theta, theta, 0.0)
        if found is None:
            raise ConvergenceError("the temperatures of the extrusion did not settle")
        return found

    def balanced(self, start: Array, inverse_dt: float = 0.0) -> Array:
        """Return the steady theta, or that after one implicit step of 1 / `inverse_dt` seconds."""
        theta = start
        for _ in range(_FACTORISATIONS):
            self._factorise(theta, inverse_dt)
            found, theta = self._iterate(theta, start, inverse_dt)
            if found is not None:
                if self.model.draws_heat and found.min() < -self.model.outside.temperature - 0.01:
                    raise ConvergenceError(BELOW_ABSOLUTE_ZERO)
                return found
        hazard = self.model.inside.convergence_hazard
        raise ConvergenceError(
            "the temperatures of the extrusion did not settle"
            + f"; the cause may be {hazard}" * bool(hazard)
        )

    def _iterate(self, theta: Array, start: Array, inverse_dt: float) -> tuple[Array | None, Array]:
        """Return the solution if it is found with the present factorisation, and the best theta."""
        best, smallest = theta, np.inf

        def step_from(flat: Array) -> Array:
            nonlocal best, smallest
            now = flat.reshape(theta.shape)
            unbalanced = self.lost(now)
            if inverse_dt:
                unbalanced += inverse_dt * self.stored(now - start)
            step = self.inside.step(now, unbalanced, self._solver)
            if (size := np.abs(step).max()) < smallest:
                best, smallest = now + step, size
            return step.ravel()

        found = anderson(step_from, theta.ravel(), alone())
        return None if found is None else found.reshape(theta.shape), best

    def _factorise(self, theta: Array, inverse_dt: float) -> None:
        """Factorise the equations with the surface's slopes at this theta, averaged along."""
        along, kelvin = self.placed.along, self.model.outside.temperature + float(theta.mean())
        slopes, of_ends = self.surface.slopes(self.strip_means @ theta.mean(axis=1))
        self.outside_conductance = float(slopes.sum()) * self.placed.part.drawn_length + 1e-12
        of_section, of_first_end = self.inside.stiffening(self.outside_conductance)
        regions = [(each.metal.conductivity_at(kelvin), each) for each in self.regions]
        across: Any = sum(
            k * each.stiffness.data + inverse_dt * each.metal.capacity * each.mass.data
            for k, each in regions
        )
        # A film on an end is a term of the line's stiffness, if all the section has one k.
        least = min(k for k, each in regions if each.is_solid)
        films = np.zeros(along.size)
        films[0] += of_first_end / least
        if self.surface.end_areas.any():
            films[[0, -1]] += of_ends / least
        mass: Any = sum(k * each.mass.data for k, each in regions)
        self._solver.factorise(
            across, slopes + of_section, mass, along.stiffness, films, along.weights
        )
        self.inside.factorised(self._solver)
        self._factorised = self.inside

    def _first_guess(self) -> float:
        """Return the theta that the part would have if it had no resistance itself."""
        from scipy.optimize import brentq

        model = self.model
        if not model.heat_is_given:
            return (
                float(np.mean(required(model.inside.profile).extremes)) - model.outside.temperature
            )

        def surplus(theta: float) -> float:
            return self.surface.if_even(theta) - power_of(model)

        if self.surface.linear or not surplus(0.0):
            return 0.0
        near, far = 0.0, -np.sign(surplus(0.0)) * 50
        while surplus(far) * surplus(0.0) > 0:
            if far <= -model.outside.temperature:
                raise ConvergenceError(BELOW_ABSOLUTE_ZERO)
            near, far = far, max(2 * far, -model.outside.temperature)
        return float(brentq(surplus, near, far, rtol=1e-2))
