"""Where the fans' curve meets the pressure drop of a bank or a heat sink, and their power."""

import math
from collections.abc import Callable, Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from finarray import measures
from finarray.caveats import Gravity, graded, unrated
from finarray.conditions.outside import Fans

_STALL = "a stall of the fan"
_STEPS = 8  # into which a rising piece of the curve is cut, to look for crossings
# Shares of the greatest flow on a fan's curve: the least that is rated, and the least that is
# rated without a warning.
_LEAST_FLOW, _LOW_FLOW = 1e-4, 1e-2
_MISMATCH = 1e-3  # the most by which the two pressures may differ at a crossing, as a share
_CHECK_UNITS = "Check the curve's units: a number without one is in m³/s or Pa"


def pressure_at(fans: Fans, volume: float) -> float:
    """Return the pressure [Pa] that the fans give when together they move this flow [m³/s].

    Past its ends the curve goes on straight if it falls there, and level if not.
    """
    x, y = np.array(fans.curve).T
    each, slopes = volume / fans.count, np.minimum(np.diff(y) / np.diff(x), 0)
    beyond = slopes[0] * min(each - x[0], 0) + slopes[-1] * max(each - x[-1], 0)
    return float(np.interp(each, x, y) + beyond)


def power(fans: Fans, volume: float, pressure_drop: float, density: float) -> float:
    """Return the watts that fans ahead of the bank draw, at this flow [m³/s] and drop [Pa].

    If their diameter is known, they also supply the dynamic pressure of the air that leaves them.
    """
    speed = volume / (fans.count * math.pi / 4 * fans.diameter**2) if fans.diameter else 0.0
    return volume * (pressure_drop + density * speed**2 / 2) / fans.efficiency


class OperatingPoint(NamedTuple):
    """The flow that a bank's fans deliver. It is a true crossing only if `fault` returns None.

    Flows are those of all the fans together, in m³/s at the inlet.
    """

    fans: Fans
    crossings: list[float]  # rising. If there is none, the flow at which the search gave up
    drop_at: Callable[[float], float]  # the bank's pressure drop [Pa] at a flow, or 0 if not known
    part: str = "bank"  # what the messages call that through which the fans blow

    @property
    def volume(self) -> float:
        """Return the flow that is rated: the highest crossing, which lies beyond any stall."""
        return self.crossings[-1]

    def _is_on_the_curve(self, volume: float) -> bool:
        first, last = self.fans.curve[0][0], self.fans.curve[-1][0]
        return first * (1 - 1e-9) <= volume / self.fans.count <= last * (1 + 1e-9)

    def _curves_meet_at(self, volume: float) -> bool:
        given, lost = pressure_at(self.fans, volume), self.drop_at(volume)
        return self._is_on_the_curve(volume) and math.isclose(given, lost, rel_tol=_MISMATCH)

    @property
    def is_starved(self) -> bool:
        """Return whether the flow is too small for the bank's heat load, so that it has no drop."""
        return self.drop_at(self.volume * (1 - 1e-9)) == 0

    def fault(self) -> str | None:
        """Return why the two curves do not cross at `volume`, or None if they do."""
        if self.is_starved:
            return (
                f"the fan moves too little air to carry the {self.part}'s heat load. {_CHECK_UNITS}"
            )
        if self._curves_meet_at(self.volume):
            return None
        first, last = self.fans.curve[0][0], self.fans.curve[-1][0]
        each = self.volume / self.fans.count
        shown = min(max(each, first), last) * self.fans.count
        pressures = (
            f"at {measures.volume_flow(shown / self.fans.count)} a fan gives "
            f"{measures.air_pressure(pressure_at(self.fans, shown))}, and the {self.part} loses "
            f"{measures.air_pressure(self.drop_at(shown))}"
        )
        if each > last:
            verdict = "it ends above" if len(self.crossings) > 1 else "it never meets"
            advice = "The fan would move more air; add points at higher flows"
        elif each < first:
            verdict = "it never meets"
            advice = "The fan is too weak for it, or the curve needs points at lower flows"
        elif each <= _LEAST_FLOW * last * (1 + 1e-9):
            verdict, advice = "it never meets", "The fan is too weak to move air through it"
        else:
            return (
                f"it never meets the {self.part}'s pressure drop, which jumps past the fan's "
                f"{measures.air_pressure(pressure_at(self.fans, shown))} at "
                f"{measures.volume_flow(shown)}. Give a flow in place of the curve"
            )
        return f"{verdict} the {self.part}'s pressure drop: {pressures}. {advice}. {_CHECK_UNITS}"

    def warnings(self) -> Iterator[str]:
        """Yield a warning if the fan may stall, or if the bank all but blocks it."""
        x, y = np.array(self.fans.curve).T
        each = self.volume / self.fans.count
        piece = min(max(int(np.searchsorted(x, each)), 1), len(x) - 1)
        if each < _LOW_FLOW * x[-1]:
            yield graded(
                f"The {self.part} all but blocks the fan, which moves "
                f"{measures.volume_flow(each)} though "
                f"its curve runs to {measures.volume_flow(x[-1])}. {_CHECK_UNITS}.",
                Gravity.SLIP,
            )
        met = list(filter(self._curves_meet_at, self.crossings))
        if len(met) > 1:
            flows = ", ".join(map(measures.volume_flow, met))
            yield unrated(
                f"The fan curve meets the {self.part}'s pressure drop at several flows: "
                f"{flows}. The "
                "highest is rated, but the fan may stall to the lowest, or surge between them.",
                _STALL,
            )
        elif y[piece] > y[piece - 1]:
            yield unrated(
                "The fan works where its pressure rises with its flow, so it may stall or surge.",
                _STALL,
            )


def operating_point(fans: Fans, drop_at: Callable[[float], float]) -> OperatingPoint:
    """Find the flows at which the fans give the pressure that the bank loses.

    `drop_at` returns the bank's pressure drop [Pa] at a flow [m³/s], and rises from zero with it.
    Ask the result for its `fault` before reporting it: the two curves may not cross.
    """
    from scipy.optimize import brentq

    @cache
    def surplus(volume: float) -> float:
        return pressure_at(fans, volume) - drop_at(volume)

    x, y = np.array(fans.curve).T
    rising = np.flatnonzero(np.diff(y) > 0)  # only there can the two meet twice
    trials = [np.linspace(x[i], x[i + 1], _STEPS + 1) for i in rising]
    flows = np.unique(np.concatenate([[_LEAST_FLOW * x[-1], x[-1]], *trials])) * fans.count
    flows = flows[flows > 0]
    while surplus(flows[-1]) > 0 and flows[-1] < 100 * x[-1] * fans.count:
        flows = np.append(flows, 2 * flows[-1])
    enough = np.array([surplus(flow) > 0 for flow in flows])
    crossings = [
        float(brentq(surplus, flows[i], flows[i + 1], xtol=1e-300, rtol=1e-14))
        for i in np.flatnonzero(enough[1:] != enough[:-1])
    ]
    return OperatingPoint(fans, crossings or [flows[-1 if enough[0] else 0]], drop_at)
