"""Round fins on a horizontal tube in still air."""

from collections.abc import Iterator

import numpy as np

from finarray.common import Array
from finarray.correlations.correlation import AirState, Channels, beyond


class StillAir:
    """Nu = 0.24 (Ra gap / d)^(1/3), with d the tube's diameter.

    Nu and Ra take d plus the fin length, which then cancels. The source states no range, so the
    warnings come where the formula cannot hold.
    """

    source = "VDI Heat Atlas, horizontal finned tube in still air (as cited by SmoWeb)"
    accuracy = "±25 %"
    follows_temperature = True
    without_fins = "bare-in-still-air"

    def h(self, channels: Channels, state: AirState) -> Array:
        per_cubic_metre = state.air.rayleigh(state.excess or 1e-9, 1)
        group = per_cubic_metre * channels.gap / channels.diameter
        return 0.24 * state.air.conductivity * np.cbrt(group)

    def figures(self, channels: Channels, state: AirState) -> dict[str, float | None]:
        return {"rayleigh": _rayleigh(channels, state)}

    def doubts(self, channels: Channels, state: AirState) -> Iterator[str]:
        gap, diameter = channels.gap, channels.diameter
        # Below an Elenbaas number of 10 the gap chokes the flow, and h falls faster than gap^(1/3).
        elenbaas = state.air.rayleigh(state.excess, 1) * gap**4 / (diameter + 2 * channels.length)
        outside = [
            *beyond("Elenbaas number of the gap", elenbaas, 10, np.inf),
            *beyond("Ra gap/d", _rayleigh(channels, state) * gap / diameter, 1e3, 1e7),
            *beyond("gap over tube diameter", gap / diameter, 0, 1),
        ]
        if outside:
            listed = "; ".join(outside)
            yield f"The still-air correlation is used outside a plausible range: {listed}."


def _rayleigh(channels: Channels, state: AirState) -> float:
    return state.air.rayleigh(state.excess, channels.diameter + float(channels.length.mean()))
