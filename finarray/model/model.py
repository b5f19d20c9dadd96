"""The `Model`: a case as the solver and the search read it, with nothing left to decide."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Self

from finarray.conditions.inside import (
    GivenTemperature,
    HeatLoad,
    Inside,
    Steam,
    Stream,
    TwoPhaseStream,
)
from finarray.conditions.outside import Correlated, Humidity, Outside
from finarray.conditions.sources import Sources
from finarray.geometry.design import Design, Variable
from finarray.geometry.extruded.extrusion import Extrusion
from finarray.geometry.finned.part import FinnedPart
from finarray.geometry.finned.points import Anchored, Point
from finarray.geometry.geometry import Geometry
from finarray.geometry.stacked.body import Body
from finarray.geometry.stacked.local_gaps import differ_in_length
from finarray.model.bank_layout import VELOCITY, apply_bank_layout
from finarray.model.optimization import BANK_KEYS, Corner, OptimizationProblem, OwnParts


@dataclass(frozen=True)
class WarmUp:
    """Warm-up or cool-down from a uniform temperature."""

    initial_temperature: float
    times: tuple[float, ...]


@dataclass(frozen=True)
class Required:
    """What the process needs: either a duty [W] or an outlet temperature [K]."""

    duty: float | None
    outlet_temperature: float | None


@dataclass(frozen=True)
class Tolerance:
    """How far one input may be off."""

    key: str  # dotted, as in a case
    text: str  # the amount, as it was typed
    share: float | None  # of the input's value, if the amount is a per cent
    free_side: int = 1  # the way that it can move: -1 if it is at its greatest, as a share of 1 is
    changes_the_fins_number: bool = False  # as a pitch can, so that its effect comes in steps


@dataclass(frozen=True, eq=False)
class Tolerances:
    """The inputs that may be off, and the way to the model in which they are.

    Attributes:
        inputs: In the order in which they were typed.
        shifted: Gives the model with each input moved by a share of its tolerance, from -1 to 1.
            It raises `InputError` if no such part can be made.
        of_design: Gives the same tolerances round the design that a search has found.
    """

    inputs: tuple[Tolerance, ...]
    shifted: Callable[[tuple[float, ...]], "Model"]
    of_design: Callable[["Model"], "Tolerances | None"]

    def alone[T: (int, float)](self, index: int, share: T) -> tuple[T, ...]:
        """Return the shares for `shifted` that move one input, and leave all the others."""
        return tuple(share * (each == index) for each in range(len(self.inputs)))

    @property
    def single_ends(self) -> tuple[Corner, ...]:
        """The shares that put each input in turn at its low end, and then at its high end."""
        return tuple(self.alone(index, end) for index in range(len(self.inputs)) for end in (-1, 1))


@dataclass(frozen=True, eq=False)
class OperatingPoint:
    """One set of conditions under which the part works."""

    name: str
    weight: float | None  # its share in the mean objective. The weights add up to 1.
    model: "Model"


@dataclass(frozen=True, eq=False)
class Model:
    """A part and its conditions in SI units: all that the solver and the search are given."""

    geometry: Geometry
    design: Design  # it has no fins on a mesh of the user's own
    inside: Inside
    outside: Outside
    tolerance: float
    warm_up: WarmUp | None = None
    optimization: OptimizationProblem | None = None
    pitch: float | None = None  # m, if the fins are placed by their pitch and not their number
    probes: tuple[Point, ...] = ()  # points [m] whose temperature is reported
    probe_names: tuple[str, ...] = ()  # one for each probe, or none
    anchors: tuple[Anchored, ...] = ()  # with which named probes follow the metal in a search
    required: Required | None = None
    tolerances: Tolerances | None = None
    points: tuple[OperatingPoint, ...] = ()  # if there are any, this model is that of the first
    meshed_like: "Model | None" = None  # a nearly equal model, whose layout of cells this one takes
    ua_share: float = 1.0  # a factor on the heat that the fluids exchange, as if UA were scaled
    # The humidity that `dry` took out of the air. The mesh is still made fine enough for wet fins.
    water_left_out: Humidity | None = None

    def changed(self, **parts: Any) -> Self:
        return replace(self, **parts)

    def with_own_parts(self, own: OwnParts) -> Self:
        """Return the model with a program's own functions added to its search."""
        return self.changed(optimization=self.optimization and replace(self.optimization, own=own))

    def variables(self, design: Design) -> dict[str, Variable]:
        """Return what a search can change continuously, by key under `optimize.vary`."""
        of_the_air = {"velocity": VELOCITY} if VELOCITY.name in design else {}
        return self.part.variables(design) | of_the_air

    def with_design(self, design: Design) -> Self:
        """Return the model with another design, and with that design's bank if it has one."""
        outside = apply_bank_layout(self.outside, design)
        part = self.part.in_bank(outside.crossflow)
        return self.changed(geometry=part, design=part.completed(design), outside=outside)

    def as_built(self) -> Self:
        """Return the model that the solver takes for a search's candidate.

        A candidate's design may hold the tube's sizes and the bank's layout. In the model that is
        returned they have gone where the solver looks for them: to the geometry and the outside.
        Named probes have moved with the metal.
        """
        if not isinstance(self.geometry, FinnedPart):
            return self
        outside, given = apply_bank_layout(self.outside, self.design), self.design
        fins = given.without(*BANK_KEYS) if "rows" in given else given
        body, design = self.geometry.in_bank(outside.crossflow).as_built(fins)
        pitch = float(given.pitch[0]) if "pitch" in given else self.pitch
        built = self.changed(geometry=body, design=design, outside=outside, pitch=pitch)
        if not (self.anchors and "position" in design):
            return built
        return built.changed(probes=tuple(each.on(built.part, design) for each in self.anchors))

    def resized(self) -> Self:
        """Return the model whose geometry has taken the tube and the profile of its design."""
        body, design = self.part.resized(self.design)
        return self.changed(geometry=body, design=design)

    @property
    def part(self) -> FinnedPart:
        """The geometry, for code that only a part which finarray builds reaches."""
        if not isinstance(self.geometry, FinnedPart):
            raise LookupError("a mesh of the user's own has no fins to ask about")
        return self.geometry

    @property
    def body(self) -> Body:
        """The geometry, for code that only a tube or wall with stacked fins reaches."""
        if not isinstance(self.geometry, Body):
            raise LookupError("this part has no stacked fins to ask about")
        return self.geometry

    @property
    def span(self) -> float:
        """The length [m] of the tube or wall."""
        return self.part.span(self.design)

    @property
    def fin_count(self) -> int:
        """The number of fins on the tube or wall."""
        return self.part.fin_count(self.design)

    @property
    def has_plates(self) -> bool:
        """Whether the fins are stacked plates or sheets, and so need a 3-D mesh."""
        return isinstance(self.geometry, Body) and self.geometry.plate is not None

    @property
    def is_extruded(self) -> bool:
        """Whether the fins run along a flat base or a tube."""
        return isinstance(self.geometry, Extrusion)

    @property
    def source_names(self) -> tuple[str, ...]:
        devices = self.inside.devices if isinstance(self.inside, Sources) else ()
        return tuple(each.name for each in devices)

    @property
    def named_places(self) -> tuple[str, ...]:
        """The names of the probes, and then of the devices, which stand for their junctions."""
        return (*self.probe_names, *self.source_names)

    @property
    def tubes_fed(self) -> int:
        """How many tubes share the flow inside, where it enters."""
        return self.outside.bank.tubes_fed if self.outside.bank else 1

    @property
    def has_flow_inside(self) -> bool:
        return isinstance(self.inside, Stream | Steam)

    @property
    def may_condense(self) -> bool:
        """Whether any metal could be below the air's dew point."""
        humidity, inside = self.outside.humidity, self.inside
        coldest = min(self.lowest_temperature, self.given_temperatures[0])
        if isinstance(inside, TwoPhaseStream):  # it cools as it loses its pressure
            coldest -= 50
        return bool(humidity and humidity.ratio and coldest < humidity.dew_point + 0.1)

    @property
    def h_varies_over_fins(self) -> bool:
        """Whether h is given along the fins, or follows the gaps of fins that may differ."""
        convection, bank = self.outside.convection, self.outside.bank
        if not isinstance(convection, Correlated):
            return bool(self.outside.h_along_fin and self.design.count)
        if self.design.count < 2 or (bank and bank.h):
            return False
        ranges = self.optimization.ranges if self.optimization else {}
        apart = any(
            not ranges[key].shared for key in ranges.keys() & self.body.outline.sizes.keys()
        )
        return apart or differ_in_length(self.design)

    def dry(self) -> Self:
        """Return the model with no humidity in its air, so that nothing condenses."""
        outside = self.outside
        return self.changed(
            outside=replace(outside, humidity=None),
            water_left_out=outside.humidity,
        )

    @property
    def heat_is_given(self) -> bool:
        return isinstance(self.inside, HeatLoad)

    @property
    def draws_heat(self) -> bool:
        """Whether a given heat is taken out of the tube."""
        return isinstance(self.inside, HeatLoad) and self.inside.amount < 0

    @property
    def lowest_temperature(self) -> float:
        """The temperature [K] below which no metal can settle, whatever the fins."""
        if self.draws_heat:
            return 0.0
        inside = self.inside.profile.extremes if self.inside.profile else ()
        return min(self.outside.temperature, self.outside.surroundings, *inside)

    @property
    def lowest_theta(self) -> float:
        """`lowest_temperature` less the air's temperature [K], as the solver's unknowns are."""
        return self.lowest_temperature - self.outside.temperature

    @property
    def warmest_outside(self) -> float:
        return max(self.outside.temperature, self.outside.surroundings)

    @property
    def given_temperatures(self) -> tuple[float, float]:
        """The lowest and highest temperature [K] given for the inside, outside or initial state."""
        given = [self.outside.temperature, self.outside.surroundings]
        given += self.inside.profile.extremes if self.inside.profile else ()
        given += [self.warm_up.initial_temperature] if self.warm_up else []
        return min(given), max(given)

    @property
    def peak_is_imposed(self) -> bool:
        """Whether the hottest metal is at a given temperature, so that no fin can change it."""
        if not isinstance(self.inside, GivenTemperature):
            return False
        return max(self.inside.profile.extremes) >= self.warmest_outside
