"""The air-side coefficient of a finned tube, gap by gap, from its geometry."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from finarray.analytic.air import Air
from finarray.case.derived import Array
from finarray.case.schema import Crossflow

BRIGGS_YOUNG = "Briggs and Young (1963)"
BRIGGS_YOUNG_ACCURACY = "standard deviation 5.1 % on the authors' banks (recalled, not read)"
VDI = "VDI Heat Atlas, horizontal finned tube in still air (as cited by SmoWeb)"
VDI_ACCURACY = "±25 %"


class Channels(NamedTuple):
    """The spaces between neighbouring fins, on a tube of outer diameter `diameter`."""

    diameter: float
    gap: Array
    length: Array  # the mean of the two fins
    thickness: Array


def narrowing(channels: Channels, bank: Crossflow) -> float:
    """The narrowest flow area over the area ahead of a staggered bank; 1 for a tube alone."""
    if not (bank.pitch_normal and bank.pitch_parallel):
        return 1.0
    metal = 2 * channels.length @ channels.thickness / (channels.gap + channels.thickness).sum()
    blocked = channels.diameter + metal
    diagonal = np.hypot(bank.pitch_normal / 2, bank.pitch_parallel)
    return float(min(bank.pitch_normal - blocked, 2 * (diagonal - blocked)) / bank.pitch_normal)


def reynolds(channels: Channels, bank: Crossflow, air: Air) -> float:
    """On the tube's diameter and the velocity in the narrowest section."""
    return bank.velocity / narrowing(channels, bank) * channels.diameter / air.viscosity


def briggs_young(channels: Channels, bank: Crossflow, air: Air) -> Array:
    """Surface h in W/(m² K): Nu = 0.134 Re^0.681 Pr^(1/3) (gap/length)^0.2 (gap/thickness)^0.1134.

    `ht.h_Briggs_Young` folds the fin efficiency into its answer, so it cannot serve here. For the
    bank in its documentation the surface h is 72.73. `briggs_young_doubts` holds the range.
    """
    shape = (channels.gap / channels.length) ** 0.2 * (channels.gap / channels.thickness) ** 0.1134
    nusselt = 0.134 * reynolds(channels, bank, air) ** 0.681 * air.prandtl ** (1 / 3) * shape
    return nusselt * air.conductivity / channels.diameter


def pressure_drop(channels: Channels, bank: Crossflow, air: Air) -> float | None:
    """Across the bank, in Pa, by the ESDU method for high fins."""
    from ht import dP_ESDU_high_fin

    if not (bank.pitch_normal and bank.pitch_parallel):
        return None
    d, rim = channels.diameter, channels.diameter + 2 * channels.length
    surface = d * channels.gap + (rim**2 - d**2) / 2 + rim * channels.thickness
    open_share = narrowing(channels, bank)
    return float(
        dP_ESDU_high_fin(
            m=air.density * bank.velocity,
            A_min=open_share,
            A_increase=surface.sum() / (d * (channels.gap + channels.thickness).sum()),
            flow_area_contraction_ratio=open_share,
            tube_diameter=d,
            pitch_parallel=bank.pitch_parallel,
            pitch_normal=bank.pitch_normal,
            tube_rows=bank.rows,
            rho=air.density,
            mu=air.density * air.viscosity,
        )
    )


def _outside(name: str, values: Array | float, low: float, high: float) -> Iterator[str]:
    least, most = np.min(values), np.max(values)
    if least < low or most > high:
        yield f"{name} {least if least < low else most:.4g} (range {low:g} to {high:g})"


def briggs_young_doubts(channels: Channels, bank: Crossflow, air: Air) -> Iterator[str]:
    """Warnings where the bank is outside the ranges that `ht` documents for the two methods."""
    re, pitch = reynolds(channels, bank, air), 1e3 * (channels.gap + channels.thickness)
    outside = [
        *_outside("Re", re, 1000, 8000),
        *_outside("tube diameter in mm", 1e3 * channels.diameter, 11.13, 40.89),
        *_outside("fin length in mm", 1e3 * channels.length, 1.42, 16.57),
        *_outside("fin thickness in mm", 1e3 * channels.thickness, 0.33, 2.02),
        *_outside("fin pitch in mm", pitch, 1.3, 4.06),
    ]
    if bank.pitch_normal:
        outside += _outside("pitch_normal in mm", 1e3 * bank.pitch_normal, 24.49, 111)
        beyond = [
            *_outside("Re", re, 5000, 50000),
            *_outside("fin pitch in mm", pitch, 2.3, 6.35),
            *_outside("tube diameter in mm", 1e3 * channels.diameter, 9.5, 50.8),
            *_outside("fin length in mm", 1e3 * channels.length, 8.4, 15.9),
            *_outside(
                "tip over root radius", 1 + 2 * channels.length / channels.diameter, 1.2, 2.4
            ),
        ]
        if beyond:
            yield f"The ESDU pressure drop is used outside its range: {'; '.join(beyond)}."
    else:
        yield "Briggs–Young was fitted to tube banks; for a tube alone it is a rough guide."
    if outside:
        yield f"Briggs–Young is used outside its range: {'; '.join(outside)}."


def still_air_rayleigh(channels: Channels, rise: float, air: Air) -> float:
    return air.rayleigh(rise, channels.diameter + float(channels.length.mean()))


def still_air(channels: Channels, rise: float, air: Air) -> Array:
    """Surface h in W/(m² K) of a horizontal finned tube: Nu = 0.24 (Ra gap / d)^(1/3).

    Nu and Ra take the tube's diameter plus the fin length, which then cancels. `rise` is the
    tube's temperature over the air's.
    """
    return (
        0.24 * air.conductivity * np.cbrt(air.rayleigh(rise, 1) * channels.gap / channels.diameter)
    )


def still_air_doubts(channels: Channels, rise: float, air: Air) -> Iterator[str]:
    """The source states no range, so this warns where the formula cannot hold."""
    group = still_air_rayleigh(channels, rise, air) * channels.gap / channels.diameter
    # Below this Elenbaas number the gap chokes the flow, and h falls far faster than gap^(1/3).
    elenbaas = air.rayleigh(rise, 1) * channels.gap**4 / (channels.diameter + 2 * channels.length)
    outside = [
        *_outside("Elenbaas number of the gap", elenbaas, 10, np.inf),
        *_outside("Ra gap/d", group, 1e3, 1e7),
        *_outside("gap over tube diameter", channels.gap / channels.diameter, 0, 1),
    ]
    if outside:
        yield f"The still-air correlation is used outside a plausible range: {'; '.join(outside)}."


def bare_tube(diameter: float, bank: Crossflow | None, rise: float, air: Air) -> float:
    """h of the tube with no fins: Churchill–Bernstein in crossflow, Churchill–Chu in still air."""
    from ht import Nu_cylinder_Churchill_Bernstein, Nu_horizontal_cylinder_Churchill_Chu

    if bank:
        re = reynolds(Channels(diameter, np.ones(1), np.zeros(1), np.zeros(1)), bank, air)
        nusselt = Nu_cylinder_Churchill_Bernstein(re, air.prandtl)
    else:
        grashof = air.rayleigh(rise, diameter) / air.prandtl
        nusselt = Nu_horizontal_cylinder_Churchill_Chu(air.prandtl, grashof)
    return float(nusselt * air.conductivity / diameter)
