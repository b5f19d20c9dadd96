"""What cools or heats the fins."""

import math
from dataclasses import dataclass
from typing import NamedTuple


class Neighbour(NamedTuple):
    """The nearest other tube of a bank."""

    distance: float  # between the centres
    where: str


@dataclass(frozen=True)
class Crossflow:
    """Air blown across a staggered bank or, without the pitches, across a tube alone."""

    velocity: float
    pitch_normal: float | None = None
    pitch_parallel: float | None = None
    rows: int = 1

    @property
    def nearest(self) -> Neighbour | None:
        if not (self.pitch_normal and self.pitch_parallel):
            return None
        neighbours = [
            Neighbour(self.pitch_normal, "in the same row"),
            Neighbour(math.hypot(self.pitch_normal / 2, self.pitch_parallel), "in the next row"),
        ]
        if self.rows > 2:
            neighbours.append(Neighbour(2 * self.pitch_parallel, "two rows on"))
        return min(neighbours)


@dataclass(frozen=True)
class GivenH:
    h: float


@dataclass(frozen=True)
class Correlated:
    """h follows from the fins and the air, by a formula."""

    name: str  # in `correlations.air_side.CORRELATIONS`
    pressure: float
    crossflow: Crossflow | None = None  # None in still air


@dataclass(frozen=True)
class SolvedFlow:
    """h follows from the flow of still air, which is solved."""

    pressure: float


@dataclass(frozen=True)
class Radiation:
    """Each surface sees only the surroundings."""

    emissivity: float
    surroundings: float  # kelvin


@dataclass(frozen=True)
class MutualRadiation(Radiation):
    """The surfaces also see each other."""


@dataclass(frozen=True)
class Outside:
    temperature: float  # of the air, in kelvin
    convection: GivenH | Correlated | SolvedFlow
    radiation: Radiation | None = None
    insulated_tips: bool = False
    h_tip: float | None = None  # None: as on the faces
    fouling: float = 0.0  # m² K/W, in series with the convection

    @property
    def given_h(self) -> float | None:
        return self.convection.h if isinstance(self.convection, GivenH) else None

    @property
    def solves_air(self) -> bool:
        return isinstance(self.convection, SolvedFlow)

    @property
    def emissivity(self) -> float:
        return self.radiation.emissivity if self.radiation else 0.0

    @property
    def surroundings(self) -> float:
        """The temperature to which the surfaces radiate."""
        return self.radiation.surroundings if self.radiation else self.temperature

    @property
    def mutual(self) -> bool:
        return isinstance(self.radiation, MutualRadiation)

    def room(self, root: float) -> float:
        """The longest fin on the radius `root` that clears the fins of the next tube."""
        crossflow = self.convection.crossflow if isinstance(self.convection, Correlated) else None
        nearest = crossflow.nearest if crossflow else None
        return nearest.distance / 2 - root if nearest else math.inf
