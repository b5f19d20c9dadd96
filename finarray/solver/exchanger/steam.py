"""Steam that enters saturated, and condenses at the temperature that its pressure gives it."""

from collections.abc import Iterator

import numpy as np

from finarray.common import Array, required
from finarray.conditions.inside import Steam
from finarray.model.model import Model
from finarray.physics.inside import condensing
from finarray.physics.properties.fluid_names import fluid_record
from finarray.physics.properties.fluid_tables import saturation_table
from finarray.records.fluids import FluidRecord
from finarray.solver.exchanger.fluid import Coefficient

_ROUNDING = 1e-3  # of the quality's corners at 0 and 1, which Newton's method would stumble on


def _above(x: Array) -> Array:
    """Return max(x, 0) with its corner rounded."""
    return _ROUNDING * np.logaddexp(0, x / _ROUNDING)


class CondensingSteam:
    """A `Fluid` that enters as saturated steam.

    With `subcools`, the condensate cools on once the steam has all gone. Without it, a tube that
    runs dry draws steam from the others through the outlet's header.
    """

    source, linear, steep = condensing.SOURCE, False, False

    def __init__(self, model: Model, steam: Steam, subcools: bool = False) -> None:
        self.steam, self.inlet, self.subcools = steam, steam.saturation, subcools
        self.diameter = 2 * required(model.part.base.inner)
        self.table = saturation_table("Water", steam.pressure)
        self.least_pressure: float | None = self.table.least
        self.entering = self.table.at(np.array(steam.pressure))
        self.greatest_gain = -float(self.entering.latent_heat)

    def at(self, enthalpy: Array, pressure: Array, flow: Array) -> "_SteamBulk":
        return _SteamBulk(self, enthalpy, pressure, flow)

    def enthalpy_at(self, kelvin: float) -> float:
        """Return the J/kg, negative, gained on the way to condensate at this kelvin."""
        return self.greatest_gain + float(self.entering.liquid.specific_heat) * (
            kelvin - self.inlet
        )

    def record(self) -> FluidRecord:
        return fluid_record("saturated steam", self.entering.vapour)


class _SteamBulk:
    """The `Bulk` of `CondensingSteam`."""

    def __init__(
        self, fluid: CondensingSteam, enthalpy: Array, pressure: Array, flow: Array
    ) -> None:
        self._fluid, self._flow = fluid, flow
        self._steam = steam = fluid.table.at(pressure)
        absolute = fluid.entering.liquid_enthalpy + fluid.entering.latent_heat + enthalpy
        quality = (absolute - steam.liquid_enthalpy) / steam.latent_heat
        self.quality: Array | None = quality
        self._vapour = np.clip(_above(quality) - _above(quality - 1 + _ROUNDING), 0, 1)
        self.volume = steam.volume_at(self._vapour)
        self.kelvin = steam.kelvin
        if fluid.subcools:
            cooled = _above(-quality) * steam.latent_heat / steam.liquid.specific_heat
            self.kelvin = steam.kelvin - cooled

    def film(self, rough: bool) -> Coefficient:
        fluid, steam = self._fluid, self._steam
        film = condensing.CondensingFilm(
            self._flow, self._vapour, fluid.diameter, steam, fluid.steam.bias
        )
        return lambda surface: film.h(steam.kelvin - surface)

    def friction(self, surface: Array) -> Array:
        return condensing.friction(self._flow, self._vapour, self._fluid.diameter, self._steam)

    def reynolds(self) -> None:
        return None

    def accuracy(self) -> str:
        return condensing.ACCURACY

    def warnings(self, surface: Array) -> Iterator[str]:
        return iter(())
