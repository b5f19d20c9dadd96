"""Where the fans' curve meets the bank's pressure drop, and the power that they take."""

import math
from collections.abc import Callable, Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from finarray import measures
from finarray.model.outside import Fans

_STEPS = 8  # into which a rising piece of the curve is cut, to look for crossings


def pressure_at(fans: Fans, volume: float) -> float:
    """Of all together, for this flow. Past its ends the curve goes on straight, if it falls."""
    x, y = np.array(fans.curve).T
    each, slopes = volume / fans.count, np.minimum(np.diff(y) / np.diff(x), 0)
    beyond = slopes[0] * min(each - x[0], 0) + slopes[-1] * max(each - x[-1], 0)
    return float(np.interp(each, x, y) + beyond)


def power(fans: Fans, volume: float, pressure_drop: float, density: float) -> float:
    """Of fans ahead of the bank. If their diameter is known, the air leaves them at some speed."""
    speed = volume / (fans.count * math.pi / 4 * fans.diameter**2) if fans.diameter else 0.0
    return volume * (pressure_drop + density * speed**2 / 2) / fans.efficiency


class OperatingPoint(NamedTuple):
    """Flows are those of all the fans, in m³/s at the inlet."""

    fans: Fans
    crossings: list[float]  # rising
    drop_at: Callable[[float], float]

    @property
    def volume(self) -> float:
        """Of several crossings the last, which lies beyond the stall."""
        return self.crossings[-1]

    def fault(self) -> str | None:
        """If the curve as it was given never meets the bank's."""
        (first, most), (last, least) = self.fans.curve[0], self.fans.curve[-1]
        each = self.volume / self.fans.count
        if first * (1 - 1e-9) <= each <= last * (1 + 1e-9):
            return None
        volume, pressure, advice = (
            (first, most, "The fan is too weak for it, or the curve needs points at lower flows")
            if each < first
            else (last, least, "The fan would move more air; add points at higher flows")
        )
        return (
            f"it never meets the bank's pressure drop: at {measures.volume_flow(volume)} a fan "
            f"gives {measures.air_pressure(pressure)}, and the bank loses "
            f"{measures.air_pressure(self.drop_at(volume * self.fans.count))}. {advice}"
        )

    def warnings(self) -> Iterator[str]:
        x, y = np.array(self.fans.curve).T
        piece = min(max(int(np.searchsorted(x, self.volume / self.fans.count)), 1), len(x) - 1)
        if len(self.crossings) > 1:
            flows = ", ".join(map(measures.volume_flow, self.crossings))
            yield (
                f"The fan curve meets the bank's pressure drop at several flows: {flows}. The "
                "highest is rated, but the fan may stall to the lowest, or surge between them."
            )
        elif y[piece] > y[piece - 1]:
            yield "The fan works where its pressure rises with its flow, so it may stall or surge."


def operating_point(fans: Fans, drop_at: Callable[[float], float]) -> OperatingPoint:
    """`drop_at` is the bank's, which rises from zero with the flow."""
    from scipy.optimize import brentq

    @cache
    def surplus(volume: float) -> float:
        return pressure_at(fans, volume) - drop_at(volume)

    x, y = np.array(fans.curve).T
    rising = np.flatnonzero(np.diff(y) > 0)  # only there can the two meet twice
    trials = [np.linspace(x[i], x[i + 1], _STEPS + 1) for i in rising]
    flows = np.unique(np.concatenate([[1e-4 * x[-1], x[-1]], *trials])) * fans.count
    flows = flows[flows > 0]
    while surplus(flows[-1]) > 0 and flows[-1] < 100 * x[-1] * fans.count:
        flows = np.append(flows, 2 * flows[-1])
    enough = np.array([surplus(flow) > 0 for flow in flows])
    crossings = [
        float(brentq(surplus, flows[i], flows[i + 1], xtol=1e-300, rtol=1e-14))
        for i in np.flatnonzero(enough[1:] != enough[:-1])
    ]
    return OperatingPoint(fans, crossings or [flows[-1 if enough[0] else 0]], drop_at)
