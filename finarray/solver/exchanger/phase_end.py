"""Where the fluid inside would boil, freeze or run out, so that a tube can no longer be rated."""

from typing import NamedTuple

from finarray import measures
from finarray.common import Array
from finarray.conditions.inside import Steam, Stream
from finarray.model.model import Model
from finarray.physics.properties.fluids import Change, saturated_steam
from finarray.solver.exchanger.fluid import Fluid
from finarray.solver.exchanger.single_phase import SinglePhase
from finarray.solver.exchanger.tube_film import fluid_of
from finarray.solver.exchanger.two_phase import TwoPhase


class PhaseEnd(NamedTuple):
    """An end of the states in which the fluid can be rated, to which the outside could bring it."""

    model: Model
    enthalpy: float  # the J/kg that the fluid has gained by then
    words: str

    def phase_change_fraction(self, heat: float, outlets: Array) -> float:
        """Return the share of its way to that end which the fluid has gone, where it goes furthest.

        Args:
            heat: The watts that all the tubes together give off.
            outlets: The stream's excess over the air [K], where it leaves each group of tubes.
        """
        inside, ambient = self.model.inside, self.model.outside.temperature
        if isinstance(inside, Stream):
            fluid, heated = fluid_of(self.model), self.enthalpy > 0
            kelvin = float(ambient + (outlets.max() if heated else outlets.min()))
            if isinstance(fluid, TwoPhase):  # a temperature tells the state only past the dome
                kelvin = max(kelvin, fluid.dew + 1e-6) if heated else min(kelvin, fluid.bubble)
            return max(fluid.enthalpy_at(kelvin) / self.enthalpy, 1e-9)
        assert isinstance(inside, Steam) and inside.mass_flow
        # Where the pressure is lower, the condensate holds less.
        fall = inside.saturation - ambient - outlets.min()
        cooled = fall * saturated_steam(inside.pressure, None).liquid.specific_heat
        lost = -heat / inside.mass_flow + cooled
        return max(float(lost / self.enthalpy), 1e-9)


def ends_of(fluid: Fluid) -> list[tuple[Change, int]]:
    """Return each end of the temperatures at which the fluid can be rated, and its side.

    The side is -1 for the cold end and 1 for the hot. A fluid that may boil or condense ends where
    its liquid freezes, and where its vapour's properties are no longer known.
    """
    if isinstance(fluid, TwoPhase):
        return [(fluid.liquid.table.phase.low, -1), (fluid.vapour.table.phase.high, 1)]
    if isinstance(fluid, SinglePhase):
        return [(fluid.table.phase.low, -1), (fluid.table.phase.high, 1)]
    return []


def phase_end(model: Model) -> PhaseEnd | None:
    """Return the end that the fluid would reach in an endless tube, or None if it reaches none."""
    inside, outside = model.inside, (model.outside.temperature, model.outside.surroundings)
    if isinstance(inside, Steam) and inside.mass_flow:
        latent_heat = saturated_steam(inside.pressure, None).latent_heat
        return PhaseEnd(model, -latent_heat, "the steam would all condense before the end")
    if not isinstance(inside, Stream):
        return None
    fluid = fluid_of(model)
    for (kelvin, verb), side in reversed(ends_of(fluid)):
        if max(side * (each - kelvin) for each in outside) > 0 and kelvin != inside.inlet:
            words = f"the fluid would {verb} at {measures.temperature(kelvin)}"
            return PhaseEnd(model, fluid.enthalpy_at(kelvin), words)
    return None
