"""The energy balance of a stream, along a tube that is cut into segments.

In each segment the fluid's theta is a cubic, held at Lobatto's four points. With H the enthalpy
above the inlet's, U the conductance of film and fouling, and a the bore's area that a point
stands for, the balance at each point is

    mass flow (w dH/dx + at the first point, H less the H that arrives) + a U (fluid - wall) = 0.

This is the upwind discontinuous Galerkin method. It is of sixth order, and does not ring however
small the flow. Summed over all points it says that the stream loses exactly what the wall gains.
Arrays have one entry for each point, in order from the inlet.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from finarray.common import Array, required
from finarray.correlations import tube_flow
from finarray.correlations.fluids import fluid_table
from finarray.errors import ConvergenceError, InputError
from finarray.model.inside import Stream
from finarray.model.model import Model
from finarray.model.records import StreamRecord
from finarray.solver.fem import lobatto


class Exchange(NamedTuple):
    """The watts that pass to the wall at each point, and their derivatives."""

    heat: Array
    by_fluid: Array
    conductance: Array  # a U, which is minus the derivative by the wall's theta


class Passage(NamedTuple):
    """A stream that has been solved along a wall."""

    z: Array
    areas: Array
    fluid: Array  # theta
    wall: Array

    def fluid_at(self, z: Array) -> Array:
        return between_points(self.z, self.fluid, z)


def between_points(z: Array, values: Array, at: Array) -> Array:
    """Values at any heights, from those at the four points `z` of each segment."""
    z, values = z.reshape(-1, 4), values.reshape(-1, 4)
    segment = np.searchsorted(z[:-1, -1], at)
    x = (at - z[segment, 0]) / (z[segment, -1] - z[segment, 0])
    return np.polynomial.polynomial.polyval(x, lobatto.TO_POWERS @ values[segment].T, tensor=False)


@lru_cache(maxsize=16)
def _advection(points: int) -> Any:
    within = lobatto.WEIGHTS[:, None] * lobatto.SLOPES + np.diag([1.0, 0, 0, 0])
    arriving = sparse.diags_array(np.tile([0, 0, 0, -1.0], points // 4)[:-1], offsets=-1)
    return (sparse.kron(sparse.eye_array(points // 4), within) + arriving).tocsc()


class Duct:
    def __init__(self, model: Model, stream: Stream) -> None:
        base = model.finned.base
        self.stream, self._ambient = stream, model.outside.temperature
        self._tube = stream.mass_flow, 2 * required(base.inner), required(base.length)
        self._table = fluid_table(
            stream.fluid, stream.pressure, stream.inlet, *model.given_temperatures
        )
        self.inlet_theta = stream.inlet - self._ambient
        self.linear = not isinstance(stream.fluid, str)

    def h(self, fluid: Array) -> Array:
        if self.stream.h:
            return np.full_like(fluid, self.stream.h)
        return tube_flow.h(*self._tube, self._table.at(fluid + self._ambient))

    def conductance(self, fluid: Array) -> Array:
        """U, in W/(m² K)."""
        return 1 / (1 / self.h(fluid) + self.stream.fouling)

    def capacity(self, fluid: Array) -> Array:
        """Mass flow times specific heat, in W/K."""
        return self.stream.mass_flow * self._table.specific_heat(fluid + self._ambient)

    def lost(self, fluid: Array) -> Array:
        """The watts that the stream has lost by the time it is at these thetas."""
        return -self.stream.mass_flow * self._table.enthalpy(fluid + self._ambient)

    def exchange(self, fluid: Array, wall: Array, areas: Array, exact: bool = True) -> Exchange:
        """Unless `exact`, U is held in the derivative, which is safer far from the solution."""
        conductance = by_fluid = areas * self.conductance(fluid)
        if exact and not (self.linear or self.stream.h):
            slope = (self.conductance(fluid + 1e-3) - self.conductance(fluid - 1e-3)) / 2e-3
            by_fluid = conductance + areas * slope * (fluid - wall)
        return Exchange(conductance * (fluid - wall), by_fluid, conductance)

    def imbalance(self, fluid: Array, exchange: Exchange) -> Array:
        return exchange.heat - _advection(len(fluid)) @ self.lost(fluid)

    def jacobian(self, fluid: Array, exchange: Exchange) -> Any:
        """Of `imbalance`, by the fluid's theta."""
        carried = _advection(len(fluid)) @ sparse.diags_array(self.capacity(fluid))
        return (carried + sparse.diags_array(exchange.by_fluid)).tocsc()

    def flow_along(self, wall: Array, areas: Array) -> Array:
        """The fluid's theta beside a wall whose theta is given, by Newton's method."""
        fluid = np.full(len(wall), self.inlet_theta)
        scale = change = max(np.abs(wall).max(), abs(self.inlet_theta), 1e-3)
        for _ in range(100):
            exchange = self.exchange(fluid, wall, areas, exact=change < 0.01 * scale)
            step = splu(self.jacobian(fluid, exchange), "NATURAL").solve(
                self.imbalance(fluid, exchange)
            )
            fluid, change = fluid - step, np.abs(step).max()
            if self.linear or change < 1e-9 * scale:
                return fluid
        raise ConvergenceError("the stream's temperature did not converge; try giving inside.h")

    def _pressure_drop(self, passage: Passage) -> float:
        mass_flow, diameter, _ = self._tube
        fluid = self._table.at(passage.fluid + self._ambient)
        friction = tube_flow.friction_factor(tube_flow.reynolds(mass_flow, diameter, fluid))
        dynamic = (4 * mass_flow / (np.pi * diameter**2)) ** 2 / (2 * fluid.density)
        return float((friction * dynamic) @ passage.areas / (np.pi * diameter**2))

    def record(self, passage: Passage) -> StreamRecord:
        """Raises `InputError` if the fluid would not stay as one phase."""
        kelvin = passage.fluid + self._ambient
        for verb, limit, place in self._crossings(passage.z, kelvin):
            raise InputError(
                f"inside.fluid: it would {verb} at {place:.3g} m from the inlet, where it reaches "
                f"{limit:.5g} K ({limit - 273.15:.4g} °C); change the flow, pressure or tube"
            )
        re = tube_flow.reynolds(*self._tube[:2], self._table.at(kelvin))
        return StreamRecord(
            outlet_temperature_K=kelvin[-1],
            inlet_temperature_K=self.stream.inlet,
            h_W_m2K=np.average(self.h(passage.fluid), weights=passage.areas),
            source="as given" if self.stream.h else tube_flow.SOURCE,
            pressure_drop_Pa=self._pressure_drop(passage),
            reynolds=np.average(re, weights=passage.areas),
        )

    def _crossings(self, z: Array, kelvin: Array) -> Iterator[tuple[str, float, float]]:
        """For each end of the phase that is passed: what happens, its kelvin, and the height."""
        phase = self._table.phase
        for end, sign in ((phase.low, -1), (phase.high, 1)):
            if (sign * (kelvin - end.kelvin) > 0).any():
                fine = np.linspace(z[0], z[-1], 4001)
                past = sign * (between_points(z, kelvin, fine) - end.kelvin)
                yield end.verb, end.kelvin, float(fine[np.argmax(past >= min(past.max(), 0))])

    def doubts(self, passage: Passage) -> Iterator[str]:
        stream, phase = self.stream, self._table.phase
        fluid = self._table.at(passage.fluid + self._ambient)
        if not stream.h:
            yield from tube_flow.doubts(*self._tube, fluid)
        flux = self.conductance(passage.fluid) * (passage.fluid - passage.wall)
        wetted = passage.wall + flux * stream.fouling + self._ambient
        for verb, limit, place in self._crossings(passage.z, wetted):
            yield (
                f"The fluid may {verb} on the wall, which is left out: the wall passes "
                f"{limit:.5g} K at {place:.3g} m from the inlet."
            )
        if isinstance(stream.fluid, str):
            share = self._pressure_drop(passage) / stream.pressure
            if share > (1 if phase.name == "liquid" else 0.1):
                yield (
                    "The properties are all at inside.pressure, but the pressure drop is large: "
                    f"{share:.0%} of that."
                )
