"""Devices that heat a part through their footprints, such as transistors on a heat sink."""

import math
from dataclasses import dataclass

import numpy as np

from finarray.common import Array, Complex, Mask
from finarray.conditions.inside import HeatLoad


@dataclass(frozen=True)
class Source:
    """One device, which heats its footprint evenly.

    Attributes:
        power: The heat [W] that it gives the sink.
        size: Its footprint's two sides [m], across the fins and along them; or its diameter, twice.
        is_round: Whether the footprint is a disc.
        at: The footprint's middle [m], from the middle of the face on which it lies.
        resistance: From its junction to the sink [K/W].
        max_temperature: What its junction can stand [K], if that is known.
    """

    name: str
    power: float
    size: tuple[float, float]
    is_round: bool = False
    at: tuple[float, float] = (0.0, 0.0)
    resistance: float = 0.0
    max_temperature: float | None = None

    def ends(self, axis: int) -> tuple[float, float]:
        """Return where the footprint begins and ends [m]: across the fins for 0, along for 1."""
        return self.at[axis] - self.size[axis] / 2, self.at[axis] + self.size[axis] / 2

    @property
    def _core(self) -> tuple[Array, float]:
        """The half sides of a rectangle, and the radius by which the footprint surrounds it."""
        return (np.zeros(2), self.size[0] / 2) if self.is_round else (np.divide(self.size, 2), 0.0)

    @property
    def reach(self) -> float:
        """The distance [m] from the middle of the face to the footprint's furthest point."""
        half, radius = self._core
        return math.hypot(*(np.abs(self.at) + half)) + radius

    @property
    def nearest(self) -> float:
        """The distance [m] from the middle of the face to the footprint's nearest point."""
        half, radius = self._core
        return max(math.hypot(*np.maximum(np.abs(self.at) - half, 0)) - radius, 0.0)

    def overlap(self, other: "Source") -> float:
        """Return how far [m] two footprints reach into each other: negative if they are apart."""
        (half, radius), (other_half, other_radius) = self._core, other._core
        apart = np.abs(np.subtract(self.at, other.at)) - half - other_half
        distance = math.hypot(*np.maximum(apart, 0)) + min(apart.max(), 0)
        return float(radius + other_radius - distance)

    def covers(self, points: Complex) -> Mask:
        """Return whether each point, as across + i along, lies on the footprint."""
        offset, slack = points - complex(*self.at), 1 + 1e-9
        if self.is_round:
            return np.abs(offset) <= slack * self.size[0] / 2
        return (2 * abs(offset.real) <= slack * self.size[0]) & (
            2 * abs(offset.imag) <= slack * self.size[1]
        )

    def chords(self, directions: Complex) -> tuple[Array, Array]:
        """Return the distances [m] at which rays from the face's middle enter and leave it.

        A ray that misses the footprint leaves no later than it enters.
        """
        if self.is_round:
            middle = complex(*self.at) * directions.conj()
            half = np.sqrt(np.maximum(self.size[0] ** 2 / 4 - middle.imag**2, 0))
            return middle.real - half, middle.real + half
        across, along = (
            np.sort(np.divide.outer(self.ends(axis), np.where(part == 0, 1e-30, part)), axis=0)
            for axis, part in enumerate((directions.real, directions.imag))
        )
        return np.maximum(across[0], along[0]), np.minimum(across[1], along[1])


@dataclass(frozen=True)
class Sources(HeatLoad):
    """Devices on the back of a flat base, or on a tube's end. `amount` is their whole power."""

    devices: tuple[Source, ...] = ()
