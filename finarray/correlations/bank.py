"""The flow through a staggered bank of finned tubes, and its pressure drop by ESDU."""

from collections.abc import Iterator

import numpy as np

from finarray.correlations.air import Air
from finarray.correlations.correlation import Channels, beyond
from finarray.model.outside import Crossflow


def narrowing(channels: Channels, bank: Crossflow) -> float:
    """The narrowest flow area over the area ahead of a staggered bank; 1 for a tube alone."""
    if not (bank.pitch_normal and bank.pitch_parallel):
        return 1.0
    fins = 2 * channels.length @ channels.thickness / (channels.gap + channels.thickness).sum()
    blocked = channels.diameter + fins
    diagonal = np.hypot(bank.pitch_normal / 2, bank.pitch_parallel)
    return float(min(bank.pitch_normal - blocked, 2 * (diagonal - blocked)) / bank.pitch_normal)


def reynolds(channels: Channels, bank: Crossflow, air: Air) -> float:
    """On the tube's diameter and the velocity in the narrowest section."""
    return bank.velocity / narrowing(channels, bank) * channels.diameter / air.viscosity


def pressure_drop(channels: Channels, bank: Crossflow, air: Air) -> float | None:
    """Across the bank, in Pa, by the ESDU method for high fins. None for a tube alone."""
    from ht import dP_ESDU_high_fin

    if not (bank.pitch_normal and bank.pitch_parallel):
        return None
    tube, rim = channels.diameter, channels.diameter + 2 * channels.length
    finned = tube * channels.gap + (rim**2 - tube**2) / 2 + rim * channels.thickness
    bare = tube * (channels.gap + channels.thickness)
    open_share = narrowing(channels, bank)
    return float(
        dP_ESDU_high_fin(
            m=air.density * bank.velocity,
            A_min=open_share,
            A_increase=finned.sum() / bare.sum(),
            flow_area_contraction_ratio=open_share,
            tube_diameter=tube,
            pitch_parallel=bank.pitch_parallel,
            pitch_normal=bank.pitch_normal,
            tube_rows=bank.rows,
            rho=air.density,
            mu=air.density * air.viscosity,
        )
    )


def pressure_drop_doubts(channels: Channels, bank: Crossflow, air: Air) -> Iterator[str]:
    """The range is the one that `ht` documents."""
    outside = [
        *beyond("Re", reynolds(channels, bank, air), 5000, 50000),
        *beyond("fin pitch in mm", 1e3 * (channels.gap + channels.thickness), 2.3, 6.35),
        *beyond("tube diameter in mm", 1e3 * channels.diameter, 9.5, 50.8),
        *beyond("fin length in mm", 1e3 * channels.length, 8.4, 15.9),
        *beyond("tip over root radius", 1 + 2 * channels.length / channels.diameter, 1.2, 2.4),
    ]
    if outside:
        yield f"The ESDU pressure drop is used outside its range: {'; '.join(outside)}."
