"""How strips of surface give heat to air that warms as it passes along them."""

from typing import NamedTuple, Self

import numpy as np

from finarray.common import Array

_FEWEST_UNITS = 1e-9


def uptake(units: Array) -> Array:
    """Return (1 - exp(-N)) / N: the heat to air that warms, over that to air which does not."""
    units = np.maximum(units, _FEWEST_UNITS)
    return -np.expm1(-units) / units


class Film(NamedTuple):
    """Each strip's own stream of air, which does not mix with the others.

    Attributes:
        h: The mean coefficient [W/(m² K)] of a strip at one temperature, on the temperature of the
            air that approaches.
        units: Its number of transfer units N: its conductance over its air's capacity rate.
        entrance: The power m by which the conductance up to a distance z from the inlet grows as
            z^m. It is 1 where h is even, and 1/2 in a thin laminar boundary layer.
    """

    h: Array
    units: Array
    entrance: float = 1.0

    @property
    def local_h(self) -> Array:
        """The mean coefficient [W/(m² K)] on the temperature of the air beside the strip."""
        return self.h / uptake(self.units)

    def scaled(self, factor: Array | float) -> Self:
        """Return the film with `local_h` multiplied by this, and with the same flows of air."""
        units = self.units * factor
        return self._replace(h=self.local_h * factor * uptake(units), units=units)

    def marched(self, areas: Array, lengths: Array, wall: Array) -> tuple[Array, Array]:
        """Follow the air along the strips, one short piece of even temperature after another.

        Args:
            areas: Of the strips [m²].
            lengths: Of the pieces [m], from the inlet onward.
            wall: The metal's temperature above the approaching air's [K], by strip and piece.

        Returns:
            Each piece's conductance [W/K], and the temperature above the approaching air's [K] at
            which the air enters it. Its heat is the conductance times the wall less that air.
        """
        shares = np.diff(np.append(0, np.cumsum(lengths) / lengths.sum()) ** self.entrance)
        units = np.outer(self.units, shares)
        taken_up = uptake(units)
        air, closed = np.zeros(wall.shape[::-1]), (units * taken_up).T
        for piece in range(len(lengths) - 1) if self.units.any() else ():
            air[piece + 1] = air[piece] + closed[piece] * (wall[:, piece] - air[piece])
        return np.outer(self.local_h * areas, shares) * taken_up, air.T
