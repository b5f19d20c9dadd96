"""A liquid, a gas or a supercritical fluid in the tubes."""

from collections.abc import Iterator

import numpy as np

from finarray.caveats import unrated
from finarray.common import Array, required
from finarray.conditions.inside import Stream
from finarray.model.model import Model
from finarray.physics.inside import tube_flow
from finarray.physics.properties.fluid_names import fluid_record, full_name
from finarray.physics.properties.fluid_tables import fluid_table
from finarray.records.fluids import FluidRecord
from finarray.solver.exchanger.fluid import Coefficient


class SinglePhase:
    """A `Fluid` that stays in one phase, with a table of its properties."""

    source, steep = tube_flow.SOURCE, False

    def __init__(self, model: Model, stream: Stream) -> None:
        base, given = model.part.base, model.given_temperatures
        self.stream, self.inlet = stream, stream.inlet
        self.tube = 2 * required(base.inner), base.whole_length or required(base.length)
        self.horizontal = not model.outside.solves_air
        ends = min(given[0], stream.inlet), max(given[1], stream.inlet)
        self.table = table = fluid_table(stream.fluid, stream.pressure, stream.inlet, *ends)
        self.least_pressure = stream.pressure / 50 if table.compressible else None
        self.linear = not isinstance(stream.fluid, str)
        self.greatest_gain = max(map(self.enthalpy_at, given), key=abs) or self.enthalpy_at(
            self.inlet + 1
        )
        # Far above its critical pressure a fluid may be either. A liquid thins as it warms.
        colder, warmer = table.at(stream.inlet + np.array([-0.5, 0.5])).viscosity
        self.is_liquid = not table.compressible or warmer < colder

    def at(self, enthalpy: Array, pressure: Array, flow: Array) -> "_SinglePhaseBulk":
        return _SinglePhaseBulk(self, enthalpy, pressure, flow)

    def enthalpy_at(self, kelvin: float) -> float:
        return float(self.table.enthalpy(np.array(kelvin)))

    def record(self) -> FluidRecord:
        return fluid_record(full_name(self.stream.fluid), self.table.at(np.array(self.inlet)))


class _SinglePhaseBulk:
    """The `Bulk` of a `SinglePhase`."""

    quality: Array | None = None

    def __init__(self, fluid: SinglePhase, enthalpy: Array, pressure: Array, flow: Array) -> None:
        self._fluid, self._flow = fluid, flow
        self.kelvin, self._properties = fluid.table.state(enthalpy, pressure)
        self.volume = 1 / self._properties.density

    def film(self, rough: bool) -> Coefficient:
        fluid, bulk = self._fluid, self._properties
        film = tube_flow.SinglePhaseFilm(self._flow, *fluid.tube, bulk, fluid.stream.bias)
        if fluid.linear:
            return lambda _: film.h()
        # The table has one pressure, so the densities of a gas are compared at that.
        density = bulk.density if fluid.is_liquid else fluid.table.at(self.kelvin).density

        def h(surface: Array) -> Array:
            wall = fluid.table.at(surface)
            lighter = fluid.horizontal * (wall.density / density - 1) * bulk.density
            if fluid.is_liquid:
                return film.h(lighter, viscosity_ratio=bulk.viscosity / wall.viscosity)
            return film.h(lighter, temperature_ratio=np.abs(self.kelvin / surface))

        return h

    def friction(self, surface: Array) -> Array:
        fluid, bulk = self._fluid, self._properties
        plain = tube_flow.friction(self._flow, fluid.tube[0], bulk)
        if fluid.linear or not fluid.is_liquid:
            return plain
        ratio = bulk.viscosity / fluid.table.at(surface).viscosity
        return plain * tube_flow.friction_correction(self.reynolds(), ratio)

    def reynolds(self) -> Array:
        return tube_flow.reynolds(self._flow, self._fluid.tube[0], self._properties)

    def accuracy(self) -> str:
        return tube_flow.accuracy(self.reynolds())

    def warnings(self, surface: Array) -> Iterator[str]:
        fluid = self._fluid
        yield from tube_flow.warnings(self._flow, *fluid.tube, self._properties)
        if fluid.table.phase.name == "supercritical":
            met = np.linspace(self.kelvin, surface, 9)
            specific_heat = fluid.table.at(met).specific_heat
            if specific_heat.max() > 2 * specific_heat.min():
                yield unrated(
                    "The fluid inside is near its critical point: there its h can be half or twice "
                    "what Gnielinski's correlation gives, which the range does not cover.",
                    "the uncertainty in h near the critical point",
                )
