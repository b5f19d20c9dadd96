"""What is to be solved: the tube, its fins and the air round them."""

from dataclasses import dataclass
from functools import cached_property
from math import hypot, sqrt
from typing import Literal

from finarray.conditions.outside import Gas
from finarray.physics.properties.air import Air, air_at

AMBIENT = 293.15  # K
PRESSURE = 101325.0  # Pa
MM = 1e-3


class AirInMotion:
    """The air's properties and the units of a flow, from its excess, wind, buoyancy and radius."""

    height_mm: tuple[float, ...]
    thickness_mm: tuple[float, ...]
    gap_mm: tuple[float, ...]
    excess: float
    wind: float
    buoyancy: bool

    @property
    def radius(self) -> float:
        """The unit of length [m]."""
        raise NotImplementedError

    @cached_property
    def air(self) -> Air:
        """The air's properties at the film temperature."""
        return air_at(AMBIENT + self.excess / 2, Gas("Air", PRESSURE))

    @property
    def buoyant_speed(self) -> float:
        """The speed sqrt(g β ΔT radius) [m/s] typical of the rising air; 0 without buoyancy."""
        return sqrt(self.air.buoyancy * self.excess * self.radius) if self.buoyancy else 0.0

    @property
    def speed(self) -> float:
        """The wind and the buoyant speed, added as squares [m/s]. It is the unit of speed."""
        return hypot(self.wind, self.buoyant_speed)

    @property
    def reynolds(self) -> float:
        """The Reynolds number of `speed` and `radius`."""
        return self.speed * self.radius / self.air.viscosity


@dataclass(frozen=True)
class Flow(AirInMotion):
    """Isothermal fins that repeat without end along a horizontal tube, in air at 20 °C.

    The fins are listed from one plane of symmetry to the next, and each of these planes is the
    middle of a fin. So heights of (40, 20, 10) stand for 40, 20, 10, 20, 40, 20, 10, ...

    Attributes:
        tube_mm: The tube's outer diameter.
        thickness_mm: One for each fin, or one for all.
        gap_mm: The clear width between each fin and the next, or one for all.
        height_mm: Of each fin above the tube. For a square plate this is to the middle of an edge,
            so its side is the tube's diameter and twice the height. Empty for a bare tube.
        excess: The metal's temperature above the air's [K].
        wind: The speed of the open air [m/s], which blows upward, across the tube.
        buoyancy: Whether warm air rises.
        shape: Discs, or square plates with two edges upright.
    """

    tube_mm: float
    thickness_mm: tuple[float, ...] = ()
    gap_mm: tuple[float, ...] = ()
    height_mm: tuple[float, ...] = ()
    excess: float = 50.0
    wind: float = 0.0
    buoyancy: bool = True
    shape: Literal["disc", "square"] = "disc"

    def __post_init__(self) -> None:
        fins = len(self.height_mm)
        if fins and len(self.thickness_mm) not in (1, fins):
            raise ValueError("give one thickness, or one for each fin")
        if fins and len(self.gap_mm) not in (1, max(fins - 1, 1)):
            raise ValueError("give one gap, or one between each fin and the next")
        if min(self.tube_mm, self.excess, *self.thickness_mm, *self.gap_mm, *self.height_mm) <= 0:
            raise ValueError("every size, and the excess temperature, must be above zero")
        if self.wind < 0 or not (self.wind or self.buoyancy):
            raise ValueError("the air needs an upward wind, or buoyancy, to move it")

    @property
    def radius(self) -> float:
        """From the tube's axis to the tallest fin's tip [m]. It is the unit of length."""
        return (self.tube_mm / 2 + max(self.height_mm, default=0.0)) * MM
