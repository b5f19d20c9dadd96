"""What cools or heats the fins."""

import cmath
import math
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple, Self

import numpy as np

from finarray.common import Table
from finarray.conditions.inside import LIQUID_DENSITY, Properties
from finarray.conditions.route import Route, Routing, route_of


class Neighbour(NamedTuple):
    """Another tube of a bank."""

    distance: float  # between the centres
    where: str
    angle: float = 0.0  # from the line of the row


class Mixture(NamedTuple):
    """A mixture of gases, each with its name as CoolProp spells it and its share by mole."""

    shares: tuple[tuple[str, float], ...]

    @property
    def is_moist_air(self) -> bool:
        return {name for name, _ in self.shares} == {"Air", "Water"}


class Humidity(NamedTuple):
    """The water in the gas as that arrives."""

    ratio: float  # kg for each kg of the dry gas
    dew_point: float
    pressure: float  # of the whole gas
    molar_ratio: float  # water's molar mass over the dry gas's
    dry_heat: float  # the dry gas's specific heat


class Gas(NamedTuple):
    """What surrounds the fins. The rest of finarray calls it air, whatever it is."""

    fluid: str | Properties | Mixture  # a name is as CoolProp spells it
    pressure: float
    expansion: float | None = None  # 1/K, with constant properties. None: that of an ideal gas

    @property
    def is_liquid(self) -> bool:
        """Whether it has constant properties, with a liquid's density."""
        return isinstance(self.fluid, Properties) and self.fluid.density > LIQUID_DENSITY


class Curve(NamedTuple):
    """A surface's Colburn factor j, or its friction factor f, as measured against Re."""

    reynolds: tuple[float, ...]
    values: tuple[float, ...]
    errors: tuple[float, ...]  # relative: the truth lies within a factor of 1 + this, either way


@dataclass(frozen=True)
class Fans:
    """Equal fans that blow side by side."""

    count: int = 1
    efficiency: float = 1.0
    diameter: float | None = None
    curve: Table = ()  # of one: rows of (m³/s at the inlet, static pressure)


@dataclass(frozen=True)
class Crossflow:
    """Air blown across a bank or, without `pitch_normal`, across a tube alone.

    Rows are counted from the one that the air meets first. If the fans have a curve, `velocity` is
    only a first guess, and `AirFlow.crossflow` has the true one.
    """

    velocity: float
    pitch_normal: float | None = None
    pitch_parallel: float | None = None  # a single row needs none
    rows: int = 1
    staggered: bool = True
    routing: Routing = Routing()
    h: float | None = None  # the user's own
    j: Curve | None = None  # the same
    f: Curve | None = None
    fans: Fans = Fans()
    volume_flow: float | None = None  # at the inlet, if that stays while the face changes

    def with_tubes_of(self, length: float) -> Self:
        """Return the bank with the velocity that its given flow has over tubes of this length."""
        if not (self.volume_flow and self.pitch_normal):
            return self
        return replace(self, velocity=self.volume_flow / self.face_area(length))

    def face_area(self, length: float) -> float:
        return self.tubes_across * (self.pitch_normal or 0.0) * length

    @property
    def tubes(self) -> int:
        return sum(self.routing.counts(self.rows))

    @property
    def tubes_across(self) -> int:
        """The number of tubes in the fullest row, which sets the width of the bank's face."""
        return max(self.routing.tubes_per_row[: self.rows])

    @property
    def tubes_fed(self) -> int:
        """How many tubes share the flow where it enters."""
        return self.routing.circuits or -(-self.tubes // self.routing.passes)

    @property
    def neighbours(self) -> list[Neighbour]:
        """The tubes whose fins could meet this one's, the nearest first."""
        if not self.pitch_normal:
            return []
        found = [Neighbour(self.pitch_normal, "in the same row")]
        if self.pitch_parallel and self.rows > 1:
            place = complex(self.pitch_normal / 2 if self.staggered else 0.0, self.pitch_parallel)
            found.append(Neighbour(abs(place), "in the next row", cmath.phase(place)))
        if self.pitch_parallel and self.rows > 2:
            found.append(Neighbour(2 * self.pitch_parallel, "two rows on", math.pi / 2))
        return sorted(found)

    @property
    def nearest(self) -> Neighbour | None:
        return next(iter(self.neighbours), None)


@dataclass(frozen=True)
class Wind(Crossflow):
    """Open air that crosses a tube alone, and may go round its fins. Only `velocity` counts."""


@dataclass(frozen=True)
class GivenH:
    """The user's own h [W/(m² K)].

    Attributes:
        h: On the tube, and on the fins too unless `along_fin` is given.
        along_fin: Its values at equal steps from each fin's root to its tip.
    """

    h: float
    along_fin: tuple[float, ...] = ()

    @property
    def typical(self) -> float:
        """The mean h [W/(m² K)] from root to tip."""
        return (
            float(np.trapezoid(self.along_fin)) / (len(self.along_fin) - 1)
            if self.along_fin
            else self.h
        )


class AirSideEstimate(NamedTuple):
    """What a correlation needs to know of the whole tube, from a rating by hand.

    Attributes:
        rise: The kelvin by which a bank warms its air.
        surface_share: In still or slow air, the outer surface's mean excess over the bore's.
        natural_weight: In moving air, the weight of natural convection in h, from 0 to 1.
        surface_excess: In a slow bank, the kelvin by which the surface is above the air round it.
        view: The share of a tube's radiation that leaves its bank.
        radiation: The h [W/(m² K)] of that radiation, where it goes to the gas.
        temperature_ratio: The gas's mean kelvin over the outer surface's.
        film_rise: In a wind, the kelvin by which the film temperature lies above the air's.
        factor: On h, where that is taken at an end of its range of uncertainty.
    """

    rise: float = 0.0
    surface_share: float = 1.0
    natural_weight: float = 0.0
    surface_excess: float = 0.0
    view: float = 1.0
    radiation: float = 0.0
    temperature_ratio: float = 1.0
    film_rise: float = 0.0
    factor: float = 1.0


@dataclass(frozen=True)
class Correlated:
    """Convection whose h follows from the fins and the air, by a correlation.

    Attributes:
        name: The correlation's, in `physics.outside.catalogue.CORRELATIONS`.
        gas: What surrounds the fins.
        crossflow: How it moves. None in still air.
        friction: The name in `FRICTIONS` there, if the user has chosen that formula.
        bias: -1 or 1 puts h at the low or the high end of its range of uncertainty, and the
            pressure drop at the other.
        estimate: That of the whole tube, if this is a short piece of it. A piece has the h of the
            whole, and does not warm a bank's air.
        emissivity: Of a bank that radiates to its duct, and so to the gas.
        upright: Whether the tube's axis is vertical, which slow air feels.
    """

    name: str
    gas: Gas
    crossflow: Crossflow | None = None
    friction: str | None = None
    bias: int = 0
    estimate: AirSideEstimate | None = None
    emissivity: float = 0.0
    upright: bool = False


@dataclass(frozen=True)
class Duct:
    """A duct that fits an extrusion closely, so that all of its air passes between the fins.

    One of the flow, the velocity and the fans' curve is given. All are taken ahead of the fins.
    """

    volume_flow: float | None = None  # m³/s
    velocity: float | None = None  # m/s
    fans: Fans = Fans()


@dataclass(frozen=True)
class AlongFins:
    """Convection from an extrusion to air that moves along its fins.

    Attributes:
        gas: What surrounds the fins.
        orientation: "vertical" if the fins run upward. Otherwise they are level: "fins-up" on a
            base, and "horizontal" round a tube.
        wind: The speed [m/s] of open air. It is 0 in still air, and in a duct.
        duct: None in open air.
        bias: -1 or 1 puts h at the low or the high end of its range of uncertainty, and the
            pressure drop at the other.
    """

    gas: Gas
    orientation: Literal["vertical", "fins-up", "horizontal"] = "vertical"
    wind: float = 0.0
    duct: Duct | None = None
    bias: int = 0


@dataclass(frozen=True)
class SolvedFlow:
    """Convection whose h comes from solving the flow of still air."""

    gas: Gas


@dataclass(frozen=True)
class Radiation:
    """Radiation in which each surface sees only the surroundings."""

    emissivity: float
    surroundings: float  # kelvin


@dataclass(frozen=True)
class MutualRadiation(Radiation):
    """Radiation in which the surfaces also see each other."""


@dataclass(frozen=True)
class Outside:
    """All that acts on the outer surface: the air, its convection, and any radiation."""

    temperature: float  # of the air, in kelvin
    convection: GivenH | Correlated | AlongFins | SolvedFlow
    radiation: Radiation | None = None
    insulated_tips: bool = False
    h_tip: float | None = None  # None: as on the faces
    fouling: float = 0.0  # m² K/W, in series with the convection
    humidity: Humidity | None = None

    @property
    def given_h(self) -> float | None:
        """The user's h [W/(m² K)], as a mean if it varies along the fins. None if h is computed."""
        return self.convection.typical if isinstance(self.convection, GivenH) else None

    @property
    def h_along_fin(self) -> tuple[float, ...]:
        """The user's h from root to tip. It is empty unless that was given."""
        return self.convection.along_fin if isinstance(self.convection, GivenH) else ()

    @property
    def crossflow(self) -> Crossflow | None:
        return self.convection.crossflow if isinstance(self.convection, Correlated) else None

    @property
    def bank(self) -> Crossflow | None:
        """The crossflow if it is that of a bank, whose air is followed from row to row."""
        if not isinstance(self.convection, Correlated) or self.convection.estimate:
            return None
        return self.crossflow if self.crossflow and self.crossflow.pitch_normal else None

    @property
    def duct(self) -> Duct | None:
        return self.convection.duct if isinstance(self.convection, AlongFins) else None

    @property
    def rows(self) -> int:
        return self.bank.rows if self.bank else 1

    @property
    def tubes(self) -> int:
        return self.bank.tubes if self.bank else 1

    @property
    def route(self) -> Route:
        return route_of(self.rows, self.bank.routing if self.bank else Routing())

    def correlated(self, **changes: Any) -> Self:
        """Return this outside with some fields of its computed convection changed."""
        return replace(self, convection=replace(self.convection, **changes))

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
        """Return the longest fin [m] on the radius `root` that clears those of the next tube."""
        nearest = self.crossflow.nearest if self.crossflow else None
        return nearest.distance / 2 - root if nearest else math.inf
