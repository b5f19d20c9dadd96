"""The figures of a candidate design from which objectives and limits are made.

To add one, write a function of a `Trial` that returns its value in SI units, and make a
`Quantity` of it below. `objectives` and `limits` can then use it.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from typing import TYPE_CHECKING, NamedTuple, Protocol, cast

import numpy as np

from finarray.common import Array, required
from finarray.conditions.inside import Stream
from finarray.geometry.design import Design, Variable
from finarray.geometry.finned.part import FinnedPart
from finarray.geometry.finned.resizing import wall_share
from finarray.model.bank_layout import apply_bank_layout
from finarray.model.model import Model
from finarray.model.optimization import OwnFunction
from finarray.physics.extruded.air_side import AirAlongFins, air_along_fins
from finarray.physics.outside.air_side import AirSide, air_side_of
from finarray.solver.exchanger.phase_end import phase_end
from finarray.solver.exchanger.required_outlet import enthalpy_required
from finarray.solver.exchanger.tube_film import fluid_of
from finarray.solver.scales import typical_excess

if TYPE_CHECKING:  # a result is put into words without the solver's libraries, which this loads
    from finarray.search.scenarios import Biases, Scenario

_SHARPNESS = 400  # the power by which the hottest junction is picked out

type Values = Mapping[str, float]  # of the quantities that need a solve, by their names
type Powers = Mapping["Quantity", float]  # a product of quantities, each to a power


class StreamFigures(Protocol):
    """What the quantities read of the solved fluid in the tubes."""

    @property
    def outlets(self) -> Array:
        """The fluid's temperature above the air's [K], where it leaves each group of like tubes."""

    @property
    def total_pressure_drop(self) -> float:
        """The fluid's loss of pressure [Pa] from inlet to outlet."""

    @property
    def velocity(self) -> float:
        """The fluid's speed [m/s] in one tube, where it enters."""


class SolvedFigures(NamedTuple):
    """What the quantities read of a solve."""

    heat_rate: float  # W given off by one tube; negative if the tube is colder than the air
    peak_rise: float  # K by which the hottest metal lies above `Model.lowest_temperature`
    stream: StreamFigures | None  # None if nothing flows inside
    probe_rises: Sequence[
        float
    ] = ()  # K above that same temperature, at each of the `named_places`
    smoothed: bool = False  # whether the greatest of several is to be made smooth, for a search


@dataclass(frozen=True, eq=False)
class Trial:
    """One design that a search tries, with the figures of its solve if it has been solved."""

    model: Model  # of the whole search, so its own design is only the start
    design: Design
    figures: SolvedFigures | None = None

    @cached_property
    def part(self) -> FinnedPart:
        """The geometry with this design's own tube and profile."""
        return self._resized[0]

    @cached_property
    def fins(self) -> Design:
        """The design in the terms of that `part`."""
        return self._resized[1]

    @cached_property
    def _resized(self) -> tuple[FinnedPart, Design]:
        return self.model.part.resized(self.design)

    @cached_property
    def air_side(self) -> AirSide | AirAlongFins:
        """The correlations for the air round this design. They need no solve."""
        model = self.model.changed(design=self.design)
        return air_along_fins(model) if model.is_extruded else air_side_of(model)

    @cached_property
    def tubes(self) -> int:
        """The number of tubes in this design's bank, or 1 if there is no bank."""
        return apply_bank_layout(self.model.outside, self.design).tubes

    @property
    def solved(self) -> SolvedFigures:
        return required(self.figures)

    @property
    def stream(self) -> StreamFigures:
        return required(self.solved.stream)


@dataclass(frozen=True, eq=False)
class Quantity:
    """A positive figure of a design. The sign of the heat rate is ignored.

    Attributes:
        name: Its name in `Values` and in checkpoints.
        unit: Its SI unit.
        value: Gives it for a candidate.
        derivative: Gives its derivative by each fin's value of a variable, all at once. Without
            this the search nudges one fin at a time, which is slow only if there are hundreds.
        needs_solve: Whether `value` reads the candidate's `solved` figures. An `Analysis` then
            gives the value and the derivative.
        follows_heat: Whether, from one design to the next, it stays in proportion to the heat rate.
        worst_case: Gives the ends of the correlations' ranges at which `optimize.safe` takes it.
        needs: Gives the input that it needs and that a model lacks, in words, or None.
        of_the_part: Whether it depends on the part alone, and not on the conditions.
        probe: The name of the probe whose temperature it is, if it is one.
        scenario, plain: Set by `under`: where it is taken, and the quantity that it is made from.
        function, inputs: Set by `of_function`: a user's function that stands in for `value`, and
            the solved quantities that it may read.
    """

    name: str
    unit: str
    value: Callable[[Trial], float]
    derivative: Callable[[Trial, Variable], Array] | None = None
    needs_solve: bool = False
    follows_heat: bool = False
    worst_case: Callable[[Model], "Biases"] | None = None
    needs: Callable[[Model], str | None] = lambda model: None
    of_the_part: bool = False
    probe: str | None = None
    scenario: "Scenario | None" = None
    plain: "Quantity | None" = None
    function: OwnFunction | None = None
    inputs: tuple["Quantity", ...] = ()

    @classmethod
    def of_function(cls, function: OwnFunction, inputs: Iterable["Quantity"]) -> "Quantity":
        """Return the quantity of a user's function. `Criteria` finds its value and its gradient."""
        return cls(
            "function",
            "",
            lambda _: math.nan,
            needs_solve=True,
            function=function,
            inputs=tuple(inputs),
        )

    @property
    def solved_parts(self) -> tuple["Quantity", ...]:
        """The quantities that an `Analysis` has to give for this one: itself, others or none."""
        return self.inputs or (self,) * self.needs_solve

    def under(self, scenario: "Scenario") -> "Quantity":
        """Return this quantity as it is taken in one of a search's scenarios."""
        return replace(self, name=self.name + scenario.label, scenario=scenario, plain=self)


def measure(candidate: Trial, wanted: Iterable[Quantity]) -> Values:
    """Return a solved candidate's values of these quantities, its heat rate and its peak's rise."""
    return {each.name: each.value(candidate) for each in (HEAT_RATE, PEAK_RISE, *wanted)}


def _summed(
    terms: Callable[[FinnedPart, Design], Array],
) -> Callable[[Trial, Variable], Array]:
    """Return the `derivative` of a sum over the fins, in which each term depends on one fin alone.

    `terms` gives the term of each listed fin. All fins can then be nudged together.
    """

    def derivative(candidate: Trial, variable: Variable) -> Array:
        part, design = candidate.part, candidate.fins
        values = design[variable.name]
        step = 1e-6 * (variable.scale or values)
        up, down = (
            terms(part, design.changed(**{variable.name: values + s})) for s in (step, -step)
        )
        return (up - down) / (2 * step) * part.repeats(design)

    return derivative


def _not_of_the_fins(candidate: Trial, variable: Variable) -> Array:
    """Return the `derivative` of a quantity on which no fin of an array has any effect."""
    return np.zeros(candidate.design.count)


# The metal.


def _fin_volume(candidate: Trial) -> float:
    return candidate.part.fin_metal_volume(candidate.fins)


def _fin_mass(candidate: Trial) -> float:
    return _fin_volume(candidate) * required(candidate.model.part.fin_metal.density)


def _total_mass(candidate: Trial) -> float:
    return required(candidate.part.total_mass(candidate.fins)) * candidate.tubes


def _lacks_the_fins_density(model: Model) -> str | None:
    return None if model.part.fin_metal.density else "the density of the fins' material"


def _lacks_a_density(model: Model) -> str | None:
    return None if model.part.total_mass(model.design) else "the density of every material"


def _total_length(candidate: Trial) -> float:
    return float(candidate.fins.length @ candidate.part.repeats(candidate.fins))


def _total_radius(candidate: Trial) -> float:
    part, design = candidate.part, candidate.fins
    return float((design.length + part.base.outer) @ part.repeats(design))


_of_volumes = _summed(lambda part, design: part.fin_volumes(design))
_of_lengths = _summed(lambda part, design: design.length)
_of_masses = _summed(
    lambda part, design: part.fin_volumes(design) * required(part.fin_metal.density)
)
_size = partial(Quantity, of_the_part=True)

FIN_VOLUME = _size("fin_volume", "m³", _fin_volume, _of_volumes)  # on one tube, with any sleeve
FIN_MASS = _size("fin_mass", "kg", _fin_mass, _of_masses, needs=_lacks_the_fins_density)
TOTAL_MASS = _size(  # of all the tubes, with their walls
    "total_mass",
    "kg",
    _total_mass,
    lambda candidate, variable: _of_masses(candidate, variable) * candidate.tubes,
    needs=_lacks_a_density,
)
TOTAL_LENGTH = _size("total_length", "m", _total_length, _of_lengths)  # of the fins, added up
TOTAL_RADIUS = _size("total_radius", "m", _total_radius, _of_lengths)  # of their tips, added up
TUBE_LENGTH = _size("tube_length", "m", lambda c: c.model.part.span(c.design), _not_of_the_fins)
TUBES = _size("tubes", "", lambda candidate: candidate.tubes, _not_of_the_fins)
WALL_SHARE = _size(  # the wall's thickness over the tube's radius
    "wall_share", "", lambda c: wall_share(c.model.part.base, c.design), _not_of_the_fins
)


# The air, and money.


def _air_sides(candidate: Trial) -> Sequence[AirSide | AirAlongFins]:
    """Return the candidate's air side and, under `optimize.safe`, the ends of its range too."""
    safe = required(candidate.model.optimization).safe
    return candidate.air_side.with_its_ends if safe else [candidate.air_side]


def _air_pressure_drop(candidate: Trial) -> float:
    return max(required(side.pressure_drop) for side in _air_sides(candidate))


def _fan_power(candidate: Trial) -> float:
    return max(required(side.fan_power) for side in _air_sides(candidate))


def _price(candidate: Trial) -> float:
    """Return the price of all the fins and tubes, and of the electricity for the fans."""
    prices, part = required(required(candidate.model.optimization).prices), candidate.model.part
    fins = prices.fin_metal * _fin_volume(candidate) * (part.fin_metal.density or 0.0)
    if part.HAS_A_BACK:  # there is no tube to buy, so the base is priced as the fins are
        fins = prices.fin_metal * _total_mass(candidate)
    one_tube = fins + prices.tube * part.span(candidate.design)
    running = prices.fan_power and prices.fan_power * required(candidate.air_side.fan_power)
    return one_tube * candidate.tubes + running


AIR_PRESSURE_DROP = Quantity("air_pressure_drop", "Pa", _air_pressure_drop)
FAN_POWER = Quantity("fan_power", "W", _fan_power)
PRICE = Quantity("price", "", _price)


# What needs a solve.


def _hottest_case(model: Model) -> "Biases":
    """Return the biases that make the metal hottest: a high h to the hotter fluid, a low one to
    the colder."""
    heated = not model.draws_heat if model.heat_is_given else typical_excess(model) > 0
    return (1, -1) if heated else (-1, 1)


@cache
def probe_rise(name: str, least: bool = False) -> Quantity:
    """Return the quantity of a probe's or junction's rise above `Model.lowest_temperature` [K].

    With `least` it is meant for a lower limit, so its worst case is the one that makes it coldest.
    """

    def rise(candidate: Trial) -> float:
        return max(candidate.solved.probe_rises[candidate.model.named_places.index(name)], 1e-9)

    def worst_case(model: Model) -> "Biases":
        inside, outside = _hottest_case(model)
        return (-inside, -outside) if least else (inside, outside)

    label = f"{'least ' * least}probe_rise {name}"
    return Quantity(label, "K", rise, needs_solve=True, worst_case=worst_case, probe=name)


def _hottest_junction(candidate: Trial) -> float:
    """Return the hottest junction's rise [K]. Smoothed, it is up to 0.2 % higher where two tie."""
    rises = np.maximum(candidate.solved.probe_rises[len(candidate.model.probe_names) :], 1e-9)
    if not candidate.solved.smoothed:
        return float(rises.max())
    return float(rises.max() * np.linalg.norm(rises / rises.max(), _SHARPNESS))


def _phase_change_fraction(candidate: Trial) -> float:
    """Return how much of its way to boiling, freezing or running out the fluid inside has gone."""
    end, heat = phase_end(candidate.model), candidate.solved.heat_rate * candidate.tubes
    # Water may freeze at one end of the tolerance on the air's temperature, and not at the other.
    return end.phase_change_fraction(heat, candidate.stream.outlets) if end else 1e-9


def _heat_toward_outlet(candidate: Trial) -> float:
    """Return the heat rate [W], scaled down by as much as the pressure drop adds to the duty.

    It can then be held against a bound that is the same for every candidate: the duty that the
    required outlet temperature takes at the inlet's pressure.
    """
    model, heat = candidate.model, candidate.solved.heat_rate
    fluid, kelvin = fluid_of(model), required(model.optimization).limits["outlet_temperature"]
    left = cast(Stream, model.inside).pressure - candidate.stream.total_pressure_drop
    counted = heat * fluid.enthalpy_at(kelvin) / enthalpy_required(fluid, kelvin, left)
    the_wrong_way = heat * fluid.enthalpy_at(kelvin) > 0
    return -1e-9 * counted if the_wrong_way else counted


HEAT_RATE = Quantity(
    "heat_rate",
    "W",
    lambda c: c.solved.heat_rate,
    needs_solve=True,
    worst_case=lambda _: (-1, -1),
    needs=lambda model: (
        "a temperature inside, and not a given heat" if model.heat_is_given else None
    ),
)
PEAK_RISE = Quantity(
    "peak_rise", "K", lambda c: c.solved.peak_rise, needs_solve=True, worst_case=_hottest_case
)
HOTTEST_JUNCTION = Quantity(
    "hottest_junction", "K", _hottest_junction, needs_solve=True, worst_case=_hottest_case
)
PHASE_CHANGE_FRACTION = Quantity(
    "phase_change_fraction",
    "",
    _phase_change_fraction,
    needs_solve=True,
    follows_heat=True,
    worst_case=lambda _: (1, 1),
)
HEAT_TOWARD_OUTLET = Quantity(
    "heat_toward_outlet",
    "W",
    _heat_toward_outlet,
    needs_solve=True,
    follows_heat=True,
    worst_case=lambda _: (-1, -1),
)
INSIDE_PRESSURE_DROP = Quantity(  # condensing steam may gain a little pressure
    "inside_pressure_drop",
    "Pa",
    lambda c: max(c.stream.total_pressure_drop, 1e-9),
    needs_solve=True,
)
INSIDE_VELOCITY = Quantity("inside_velocity", "m/s", lambda c: c.stream.velocity, needs_solve=True)
