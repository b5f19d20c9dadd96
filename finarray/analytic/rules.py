"""Aboud's (2010) direct sizing rules. Each takes the temperatures of a solved array."""

import numpy as np

from finarray.common import Array

STATIONS = np.arange(1, 7) / 6  # where the thickness rule reads a fin, from root to tip


def shared_lengths(total: float, drops: Array) -> Array:
    """Equation 16: the total length shared in proportion to each root-to-tip temperature drop."""
    return total * drops / drops.sum()


def station_thicknesses(thickness: Array, temperatures: Array) -> Array:
    """Equation 18: thickness in proportion to absolute temperature. One row for each fin."""
    return thickness[:, None] * temperatures / temperatures.mean(axis=1, keepdims=True)


def straight_taper(thicknesses: Array) -> tuple[Array, Array]:
    """Root and tip thickness of the line that best fits the stations and keeps their mean."""
    slope = np.polyfit(STATIONS, thicknesses.T, 1)[0]
    mean = thicknesses.mean(axis=1)
    return mean - slope / 2, mean + slope / 2
