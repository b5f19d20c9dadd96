"""A model's correlation, applied gap by gap to a design."""

from collections.abc import Iterator

import numpy as np

from finarray.common import Array
from finarray.correlations.air import air_at
from finarray.correlations.bare_tube import BareInCrossflow, BareInStillAir
from finarray.correlations.briggs_young import BriggsYoung
from finarray.correlations.correlation import AirState, Channels, Correlation
from finarray.correlations.still_air import StillAir
from finarray.model.design import Design
from finarray.model.model import Model
from finarray.model.outside import Correlated
from finarray.model.records import AirRecord

CORRELATIONS: dict[str, Correlation] = {
    "briggs-young": BriggsYoung(),
    "still-air": StillAir(),
    "bare-in-crossflow": BareInCrossflow(),
    "bare-in-still-air": BareInStillAir(),
}


class AirSide:
    """In each method, `excess` is the kelvin by which the tube is warmer than the air."""

    def __init__(self, model: Model, convection: Correlated) -> None:
        self.correlation = CORRELATIONS[convection.name]
        if not model.design.count:
            self.correlation = CORRELATIONS[self.correlation.without_fins]
        self._base, self._convection = model.finned.base, convection
        self._temperature = model.outside.temperature

    def _state(self, excess: float) -> AirState:
        kelvin = self._temperature + (excess / 2 if self.correlation.follows_temperature else 0)
        air = air_at(kelvin, self._convection.pressure)
        return AirState(air, excess, self._convection.crossflow)

    def _channels(self, design: Design) -> Channels:
        diameter = 2 * self._base.outer
        gaps = np.diff(design.edges(self._base.length))[::2]
        if not design.count:
            return Channels(diameter, gaps, length=np.zeros(1), thickness=np.zeros(1))
        if design.count == 1:  # its neighbours are its mirror images in the two ends
            return Channels(diameter, gaps.sum(keepdims=True), design.length, design.thickness)
        length = (design.length[1:] + design.length[:-1]) / 2
        thickness = (design.thickness[1:] + design.thickness[:-1]) / 2
        return Channels(diameter, gaps[1:-1], length, thickness)

    def h_by_gap(self, design: Design, excess: float) -> Array:
        """h before each fin and after the last. The two ends take that of the gap next to them."""
        between = self.correlation.h(self._channels(design), self._state(excess))
        if not design.count:
            return between
        return np.pad(between, (1, design.count - len(between)), mode="edge")

    def record(self, design: Design, excess: float, mean_h: float) -> AirRecord:
        return AirRecord(
            h_W_m2K=mean_h,
            source=self.correlation.source,
            accuracy=self.correlation.accuracy,
            **self.correlation.figures(self._channels(design), self._state(excess)),
        )

    def doubts(self, design: Design, excess: float) -> Iterator[str]:
        channels = self._channels(design)
        yield from self.correlation.doubts(channels, self._state(excess))
        if design.count and max(np.ptp(v) / v.mean() for v in (design.length, channels.gap)) > 0.25:
            yield "The correlation was fitted to equal fins; here it is applied gap by gap."
