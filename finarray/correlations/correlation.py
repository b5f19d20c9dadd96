"""What the solver asks of a formula for the air-side h."""

from collections.abc import Iterator
from typing import NamedTuple, Protocol

import numpy as np

from finarray.common import Array
from finarray.correlations.air import Air
from finarray.model.outside import Crossflow


class Channels(NamedTuple):
    """The spaces between neighbouring fins, on a tube of outer diameter `diameter`."""

    diameter: float
    gap: Array
    length: Array  # the mean of the two fins
    thickness: Array


class AirState(NamedTuple):
    air: Air
    excess: float  # kelvin by which the tube is warmer than the air
    crossflow: Crossflow | None


class Correlation(Protocol):
    source: str
    accuracy: str
    # Whether h depends on the tube's temperature. If so, the air's properties are taken at the
    # film temperature. If not, they are those of the air as it approaches.
    follows_temperature: bool
    without_fins: str  # the name of the correlation for the bare tube in the same air

    def h(self, channels: Channels, state: AirState) -> Array:
        """The surface coefficient in each channel, in W/(m² K), without any fin efficiency."""

    def figures(self, channels: Channels, state: AirState) -> dict[str, float | None]:
        """What else to report, under the keys of the result's `air`."""

    def doubts(self, channels: Channels, state: AirState) -> Iterator[str]:
        """A warning for each formula that is used outside its range."""


def beyond(name: str, values: Array | float, low: float, high: float) -> Iterator[str]:
    """A phrase that names the value furthest outside a range, if any is outside."""
    least, most = np.min(values), np.max(values)
    if least < low or most > high:
        yield f"{name} {least if least < low else most:.4g} (range {low:g} to {high:g})"
