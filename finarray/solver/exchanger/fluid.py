"""What the tube side asks of a kind of fluid.

Enthalpies are in J/kg above the inlet's, and pressures are absolute. A flow is that of one tube.
"""

from collections.abc import Callable, Iterator
from typing import Protocol

from finarray.common import Array
from finarray.records.fluids import FluidRecord

type Coefficient = Callable[[Array], Array]  # h, from the kelvin of the surface that the fluid wets


class Bulk(Protocol):
    """The fluid's mixed-mean state at some places along the tubes, with its flow there."""

    kelvin: Array
    volume: Array  # m³/kg
    quality: Array | None

    def film(self, rough: bool) -> Coefficient:
        """Return the function that gives h [W/(m² K)] from the temperature of the wetted surface.

        If `rough`, all rows but the first only serve for derivatives far from the solution, and may
        be approximate.
        """

    def friction(self, surface: Array) -> Array:
        """Return the fall of pressure by friction [Pa/m], beside a surface at these kelvin."""

    def reynolds(self) -> Array | None:
        """Return the Reynolds number, or None for a fluid that may have two phases."""

    def accuracy(self) -> str:
        """Return the accuracy of the film's h, in words."""

    def warnings(self, surface: Array) -> Iterator[str]:
        """Yield a warning for each doubt about h, beside a surface at these kelvin."""


class Fluid(Protocol):
    """A kind of fluid in the tubes, with its state at the inlet."""

    source: str  # of the correlation for its h
    inlet: float  # kelvin
    least_pressure: float | None  # Pa that it can have; None if it does not feel its pressure
    linear: bool  # whether its heat is linear in its enthalpy and the wall's temperature
    steep: bool  # whether its h changes so fast that an iteration must follow it from the start
    # The J/kg that it would gain on the way to the outside's temperature, or by condensing.
    greatest_gain: float

    def at(self, enthalpy: Array, pressure: Array, flow: Array) -> Bulk:
        """Return the fluid at these enthalpies [J/kg], pressures [Pa] and flows [kg/s]."""

    def enthalpy_at(self, kelvin: float) -> float:
        """Return the J/kg gained on the way to this kelvin, at the inlet's pressure."""

    def record(self) -> FluidRecord:
        """Return the fluid's name and its properties at the inlet, for the result."""
