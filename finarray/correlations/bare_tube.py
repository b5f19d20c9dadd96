"""A tube with no fins. Its one channel has no length and no thickness."""

from collections.abc import Iterator

import numpy as np

from finarray.common import Array, required
from finarray.correlations.bank import reynolds
from finarray.correlations.correlation import AirState, Channels, beyond


class BareInCrossflow:
    """`ht.Nu_cylinder_Churchill_Bernstein`, for Re Pr above 0.2. In a bank, Re is the gaps'."""

    source = "Churchill and Bernstein (1977)"
    accuracy = "about ±20 % for a tube alone (recalled, not read)"
    follows_temperature = False
    without_fins = "bare-in-crossflow"

    def h(self, channels: Channels, state: AirState) -> Array:
        from ht import Nu_cylinder_Churchill_Bernstein

        re = reynolds(channels, required(state.crossflow), state.air)
        nusselt = Nu_cylinder_Churchill_Bernstein(re, state.air.prandtl)
        return np.array([nusselt * state.air.conductivity / channels.diameter])

    def figures(self, channels: Channels, state: AirState) -> dict[str, float | None]:
        return {"reynolds": reynolds(channels, required(state.crossflow), state.air)}

    def doubts(self, channels: Channels, state: AirState) -> Iterator[str]:
        bank = required(state.crossflow)
        if bank.pitch_normal:
            yield (
                "Churchill–Bernstein was fitted to a tube alone; in a bank of bare tubes it is a "
                "rough guide, and no pressure drop is given."
            )
        for phrase in beyond(
            "Re Pr", reynolds(channels, bank, state.air) * state.air.prandtl, 0.2, np.inf
        ):
            yield f"Churchill–Bernstein is used outside its range: {phrase}."


class BareInStillAir:
    """`ht.Nu_horizontal_cylinder_Churchill_Chu`, for Ra from 1e-5 to 1e12."""

    source = "Churchill and Chu (1975), horizontal tube in still air"
    accuracy = "no scatter is stated"
    follows_temperature = True
    without_fins = "bare-in-still-air"

    def h(self, channels: Channels, state: AirState) -> Array:
        from ht import Nu_horizontal_cylinder_Churchill_Chu

        air = state.air
        grashof = air.rayleigh(state.excess, channels.diameter) / air.prandtl
        nusselt = Nu_horizontal_cylinder_Churchill_Chu(air.prandtl, grashof)
        return np.array([nusselt * air.conductivity / channels.diameter])

    def figures(self, channels: Channels, state: AirState) -> dict[str, float | None]:
        return {"rayleigh": state.air.rayleigh(state.excess, channels.diameter)}

    def doubts(self, channels: Channels, state: AirState) -> Iterator[str]:
        for phrase in beyond("Ra", state.air.rayleigh(state.excess, channels.diameter), 1e-5, 1e12):
            yield f"Churchill–Chu is used outside its range: {phrase}."
