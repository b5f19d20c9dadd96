"""Which fins of a long array a picture shows."""

from typing import Any, NamedTuple

import numpy as np

from finarray.common import required
from finarray.records.solution import Solution


class Window(NamedTuple):
    """A run of neighbouring fins, and the stretch of the tube that they stand on."""

    fins: slice
    low: float  # where the stretch begins and ends along the axis [m]
    high: float
    words: str  # for a title, such as ", fins 3 to 6 of 90"; empty if all are shown


def window_of(solution: Solution, most: int | None = None) -> Window:
    """Return a window of up to `most` fins round the one that gives off most heat.

    By default it has as many fins as can still be told apart in a picture.
    """
    fins = solution.fins
    if len(fins) < 2 or required(solution.setup).extruded:  # an extrusion is shown whole
        return Window(slice(0, len(fins)), -np.inf, np.inf, "")
    pitch = (fins[-1].position_m - fins[0].position_m) / (len(fins) - 1)
    first, last = solution.mesh.fins_shown or (1, len(fins))
    busiest = max(range(first - 1, last), key=lambda fin: abs(fins[fin].heat_rate_W))
    most = most or int(np.clip(fins[busiest].thickness_m / pitch / 0.025, 4, 24))
    whole = solution.thermal_resistance_K_W  # a heat sink's fins all differ in their temperature
    most = len(fins) if len(fins) <= (24 if whole else min(2 * most, 24)) else most
    start = max(min(busiest - most // 2, last - most), first - 1)
    return window_on([fin.position_m for fin in fins], start, min(start + most, last))


def window_on(positions: Any, start: int, stop: int) -> Window:
    """Return the window of the fins from index `start` up to `stop`, at these positions [m]."""
    count = len(positions)

    def between(fin: int) -> float:
        """Return the position midway between this fin and the last, or infinity past an end."""
        if not 0 < fin < count:
            return np.inf if fin else -np.inf
        return float(positions[fin - 1] + positions[fin]) / 2

    which = f"fins {start + 1:,} to {stop:,}" if stop - start > 1 else f"fin {stop:,}"
    words = f", {which} of {count:,}" * (stop - start < count)
    return Window(slice(start, stop), between(start), between(stop), words)
