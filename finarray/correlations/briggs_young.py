"""Round fins in crossflow, by Briggs and Young."""

from collections.abc import Iterator

from finarray.common import Array, required
from finarray.correlations.bank import pressure_drop, pressure_drop_doubts, reynolds
from finarray.correlations.correlation import AirState, Channels, beyond


class BriggsYoung:
    """Nu = 0.134 Re^0.681 Pr^(1/3) (gap/length)^0.2 (gap/thickness)^0.1134.

    Nu and Re are on the tube's diameter, and Re on the velocity in the narrowest section.
    `ht.h_Briggs_Young` folds the fin efficiency into its answer, so it cannot serve here. For the
    bank in its documentation the surface h is 72.73 W/(m² K). The range is the one that `ht`
    documents.
    """

    source = "Briggs and Young (1963)"
    accuracy = "standard deviation 5.1 % on the authors' banks (recalled, not read)"
    follows_temperature = False
    without_fins = "bare-in-crossflow"

    def h(self, channels: Channels, state: AirState) -> Array:
        gap, air = channels.gap, state.air
        re = reynolds(channels, required(state.crossflow), air)
        shape = (gap / channels.length) ** 0.2 * (gap / channels.thickness) ** 0.1134
        nusselt = 0.134 * re**0.681 * air.prandtl ** (1 / 3) * shape
        return nusselt * air.conductivity / channels.diameter

    def figures(self, channels: Channels, state: AirState) -> dict[str, float | None]:
        bank = required(state.crossflow)
        return {
            "reynolds": reynolds(channels, bank, state.air),
            "pressure_drop_Pa": pressure_drop(channels, bank, state.air),
        }

    def doubts(self, channels: Channels, state: AirState) -> Iterator[str]:
        bank = required(state.crossflow)
        outside = [
            *beyond("Re", reynolds(channels, bank, state.air), 1000, 8000),
            *beyond("tube diameter in mm", 1e3 * channels.diameter, 11.13, 40.89),
            *beyond("fin length in mm", 1e3 * channels.length, 1.42, 16.57),
            *beyond("fin thickness in mm", 1e3 * channels.thickness, 0.33, 2.02),
            *beyond("fin pitch in mm", 1e3 * (channels.gap + channels.thickness), 1.3, 4.06),
        ]
        if bank.pitch_normal:
            outside += beyond("pitch_normal in mm", 1e3 * bank.pitch_normal, 24.49, 111)
            yield from pressure_drop_doubts(channels, bank, state.air)
        else:
            yield "Briggs–Young was fitted to tube banks; for a tube alone it is a rough guide."
        if outside:
            yield f"Briggs–Young is used outside its range: {'; '.join(outside)}."
