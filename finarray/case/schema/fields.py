"""The types of a case file's values: how each is read, written and described to an editor."""

import math
import re
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass
from datetime import date
from typing import Annotated, Any, Literal
from weakref import WeakKeyDictionary

from pydantic import BeforeValidator, PlainSerializer, PlainValidator, WithJsonSchema

from finarray import limits
from finarray.case import units
from finarray.case.units import trade
from finarray.case.units.standard_flows import StandardFlow, standard_flow
from finarray.common import Table, fold
from finarray.hints import likely

type Reader = Callable[[Any], Any]

_SCALAR = {"type": ["number", "string"]}
_ONE_OR_MANY = {"type": ["number", "string", "array"]}
_AS_IS = PlainSerializer(lambda value: value)
_ROUND_OFF = 1e-9
_EXAMPLES: WeakKeyDictionary[Reader, str] = WeakKeyDictionary()  # a sample input of each reader


def number(kind: units.Kind, low: float | None = None, high: float | None = None) -> Reader:
    """Return a reader that converts one quantity to SI, and checks it against `low` and `high`.

    The bounds are in SI and inclusive. If `low` is None, the value has to be above zero.
    """

    def read(value: Any) -> float:
        si = units.to_si(value, kind)
        if kind is units.TEMPERATURE and si < 0:
            if si < -_ROUND_OFF:
                raise ValueError(f"{value} is below absolute zero")
            return 0.0
        if low is None and si <= 0:
            raise ValueError(f"must be above zero, not {value}")
        for end in filter(None, (low, high)):  # a conversion may have rounded it just past
            if math.isclose(si, end, rel_tol=1e-14) and not (low or 0) <= si <= (high or math.inf):
                return end
        if low is not None and si < low:
            raise ValueError(f"must be at least {low:g}, not {value}")
        if high is not None and si > high:
            raise ValueError(f"must be at most {high:g}, not {value}")
        if si and not 1e-15 < abs(si) < 1e15:
            raise ValueError(f"{value} is outside any physical range")
        return si

    _EXAMPLES[read] = kind.example
    return read


def many(read: Reader, most: int = limits.UNEQUAL_FINS) -> Reader:
    """Return a reader of a list of at most `most` items. Its errors give the item's number."""

    def read_all(values: Any) -> tuple[Any, ...]:
        if not isinstance(values, list | tuple) or not values:
            raise ValueError("expected a list with at least one item, in [brackets]")
        if len(values) > most:
            raise ValueError(f"more than the limit of {most} items")
        items, faults = [], []
        for index, value in enumerate(values, 1):
            try:
                items.append(read(value))
            except ValueError as error:
                faults.append(f"item {index}: {error}")
        if faults:
            raise ValueError("; ".join(faults[:3]))
        return tuple(items)

    return read_all


def _one_or_many(read: Reader, read_list: Reader | None = None) -> Reader:
    read_list = read_list or many(read)

    def read_either(value: Any) -> Any:
        return read_list(value) if isinstance(value, list | tuple) else read(value)

    if read in _EXAMPLES:
        _EXAMPLES[read_either] = _EXAMPLES[read]
    return read_either


def table(read_x: Reader, read_y: Reader, shape: str, most: int = limits.TABLE_ROWS) -> Reader:
    """Return a reader of (x, y) pairs, which sorts them. `shape` shows a pair in its errors."""

    def pair(row: Any) -> tuple[float, float]:
        if not isinstance(row, list | tuple) or len(row) != 2:
            raise ValueError(f"expected a pair {shape}")
        return read_x(row[0]), read_y(row[1])

    def read(rows: Any) -> Table:
        pairs = sorted(set(many(pair, most)(rows)))
        if len(pairs) < 2:
            raise ValueError("a table needs at least two different rows")
        for (x, y), (next_x, next_y) in zip(pairs, pairs[1:]):
            if x == next_x:
                raise ValueError(f"two rows at {x:g} disagree: {y:g} and {next_y:g} (in SI)")
        return tuple(pairs)

    return read


def _count(value: Any) -> int:
    count = number(units.NUMBER)(value)
    if count != round(count):
        raise ValueError(f"must be a whole number, not {value}")
    if count > limits.FINS:
        raise ValueError(f"{value} is above the limit of {limits.FINS}")
    return round(count)


def word(value: Any) -> Any:
    """Return a typed choice in the schema's spelling: lower case, with hyphens between words."""
    return re.sub(r"[\s_–—-]+", "-", value.strip().lower()) if isinstance(value, str) else value


def _flow_reader(kind: units.Kind) -> Reader:
    """Return a reader of a flow or velocity that may be given at standard conditions."""
    plain = number(kind)

    def read(value: Any) -> Any:
        return standard_flow(value, kind) or plain(value)

    _EXAMPLES[read] = kind.example
    return read


def _write_flow(value: float | StandardFlow) -> Any:
    return str(value) if isinstance(value, StandardFlow) else value


def _thickness(value: Any) -> float:
    return trade.gauge(value) or float(_length(value))


def _price(per: units.Kind, usual: str) -> Reader:
    return lambda value: number(units.NUMBER, 0)(units.price(value, per, usual))


def _hours(value: Any) -> float:
    if units.is_bare(value):
        return number(units.NUMBER, 0)(value)
    return float(number(units.TIME, 0)(value)) / 3600


def _with_synonyms(**ours: str) -> BeforeValidator:
    """Return a validator of a choice that also accepts these synonyms, with `_` read as `-`."""
    known = {other.replace("_", "-"): choice for other, choice in ours.items()}
    return BeforeValidator(lambda v: known.get(word(v), word(v)) if isinstance(v, str) else v)


def _point(value: Any) -> tuple[float, ...]:
    if not isinstance(value, list | tuple) or len(value) not in (2, 3):
        raise ValueError("expected a point, such as [20 mm, 5 mm]")
    return tuple(map(_coordinate, value))


def _pair(read: Reader) -> Reader:
    """Return a reader of two lengths, across the fins and along them."""

    def read_both(value: Any) -> tuple[float, ...]:
        if isinstance(value, str):  # as on a data sheet: 10 mm x 15 mm
            value = re.split(r"\s*[x×]\s*", value.strip())
            unit = (units.number_and_unit(value[-1]) or (0, ""))[1]
            value = [f"{each} {unit}" if units.is_bare(each) else each for each in value]
        if not isinstance(value, list | tuple) or len(value) != 2:
            raise ValueError("expected [across the fins, along them], such as [10 mm, 15 mm]")
        return tuple(map(read, value))

    _EXAMPLES[read_both] = units.LENGTH.example
    return read_both


def name_beside(typed: Any, others: Iterable[str]) -> str:
    """Return the user's name for a probe, a device or a point, unless another has it already."""
    name = str(typed).strip()
    if not (0 < len(name) <= limits.NAME and name.isprintable()):
        raise ValueError(f"a name needs from 1 to {limits.NAME} characters, on one line")
    if fold(name) in map(fold, others):
        raise ValueError(f"the name {name} is given twice")
    return name


def _named_points(value: dict[Any, Any]) -> dict[str, tuple[float, ...]]:
    if not 0 < len(value) <= limits.PROBES:
        raise ValueError(f"name at least one probe, and at most the limit of {limits.PROBES}")
    points: dict[str, tuple[float, ...]] = {}
    for typed, point in value.items():
        name = name_beside(typed, points)
        try:
            points[name] = _point(point)
        except ValueError as error:
            raise ValueError(f"{name}: {error}") from None
    return points


def _profile_points(value: Any) -> int:
    points = _count(value)
    if not 2 <= points <= limits.PROFILE_POINTS:
        raise ValueError(f"must be from 2 to the limit of {limits.PROFILE_POINTS}, not {value}")
    return points


def _points(value: Any) -> Any:
    """Read points by name, a list of points, or one point that has no list round it."""
    if isinstance(value, dict):
        return _named_points(value)
    lone = isinstance(value, list | tuple) and value and not isinstance(value[0], list | tuple)
    return tuple(many(_point, limits.PROBES)([value] if lone else value))


def _caption(value: Any) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int | float | date):
        raise ValueError("expected text, and not a list or a section")
    text = " ".join(str(value).split())
    if len(text) > limits.CAPTION:
        raise ValueError(f"is longer than the limit of {limits.CAPTION} characters")
    return text


def _group(value: Any) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int) or not str(value).strip():
        raise ValueError("expected a physical group's name or number")
    return str(value).strip()


PROFILES = ("rectangular", "trapezoidal", "triangular", "parabolic", "hyperbolic")


def _profile_name(value: Any) -> str:
    if word(value) not in PROFILES:
        near = likely(str(value), PROFILES) or PROFILES
        raise ValueError(f"{value!r} is not a profile; try {' or '.join(near)}, or list ratios")
    return str(word(value))


def _kelvin(value: float) -> str:
    return f"{value!r} K"


def _write_conductivity(value: float | Table) -> Any:
    return [[_kelvin(t), k] for t, k in value] if isinstance(value, tuple) else value


def _described(read: Reader, schema: dict[str, Any] = _SCALAR) -> Any:
    """Return annotations that read a value with `read`, and show `schema` to editors."""
    example = {"examples": [_EXAMPLES[read]]} if read in _EXAMPLES else {}
    return _AnnotationGroup(PlainValidator(read), WithJsonSchema(example | schema))


def _scalar_with_example(example: str) -> dict[str, Any]:
    return _SCALAR | {"examples": [example]}


def listed(read: Reader, example: str) -> Any:
    """Return annotations for a list that `read` reads, with an example for editors."""
    return _described(read, _LIST | {"examples": [example]})


class _AnnotationGroup:
    """Several pydantic annotations that act as one (the `annotated_types` grouping protocol)."""

    __is_annotated_types_grouped_metadata__ = True

    def __init__(self, *items: Any) -> None:
        self.items = items

    def __iter__(self) -> Any:
        return iter((*self.items, _AS_IS))


_ANY_SIGN = -float("inf")
_length = number(units.LENGTH)
_coordinate = number(units.LENGTH, _ANY_SIGN)
_temperature = number(units.TEMPERATURE, 0, 1e4)
_fraction = number(units.NUMBER, 0, 1)
_conductivity = number(units.CONDUCTIVITY)
_LIST = {"type": "array"}

_film_or_zero = number(units.FILM, 0)
_OUTSIDE_H = {
    "type": ["number", "string", "object"],
    "properties": {"along_fin": _LIST | {"minItems": 2, "maxItems": limits.H_ALONG_FIN}},
    "additionalProperties": False,
    "examples": [units.FILM.example],
}


@dataclass(frozen=True)
class HAlongFin:
    """The outside h [W/(m² K)] at equal steps from each fin's root to its tip."""

    along_fin: tuple[float, ...]


def _outside_h(value: Any) -> float | HAlongFin:
    value = asdict(value) if isinstance(value, HAlongFin) else value
    if not isinstance(value, dict | list | tuple):
        return float(_film_or_zero(value))
    if not isinstance(value, dict) or [fold(key) for key in value] != [fold("along_fin")]:
        raise ValueError("must be one value, or values from root to tip as {along_fin: [10, 30]}")
    (values,) = value.values()
    if not isinstance(values, list | tuple) or len(values) < 2:
        raise ValueError("along_fin needs a list of at least two values, from root to tip")
    return HAlongFin(many(_film_or_zero, limits.H_ALONG_FIN)(values))


def _emissivity(value: Any) -> float:
    if isinstance(value, str) and value.strip()[:1].isalpha():
        raise ValueError(
            f"{value[:60]!r} is not a number; it is about 0.85 for anodised or painted metal, "
            "and 0.05 for bare aluminium"
        )
    return float(_fraction(value))


_EXAMPLES[_emissivity] = units.NUMBER.example


def _still_air(value: Any) -> bool | str | None:
    text = word(str(value))
    if text in ("correlation", "flow"):
        return str(text)
    if text not in ("true", "yes", "false", "no", "none"):
        hint = likely(text, ("correlation", "flow", "true"))
        advice = " Give the way that the tube stands as outside.orientation."
        advice = (
            f" Did you mean {hint[0]}?" if hint else advice * (text in ("horizontal", "vertical"))
        )
        raise ValueError(
            f"must be true, correlation or flow, not {str(value)[:60]!r}.{advice}".rstrip(".")
        )
    return text in ("true", "yes") or None


Word = BeforeValidator(word)
_LAYOUTS = {
    "inline": "in-line aligned",
    "triangular": "30 triangle equilateral",
    "square": "90",
    "rotated-triangular": "60",
    "rotated-square": "45",
}


def _layout(value: Any) -> Any:
    """Return the schema's name for a tube layout, given any usual name or its angle."""
    if not isinstance(value, str | int):
        return value
    typed = re.sub(r"-?(°|º|deg(rees?)?\.?)$", "", word(str(value)))
    return next((name for name, others in _LAYOUTS.items() if typed in others.split()), typed)


Layout = BeforeValidator(_layout)
Authors = _with_synonyms(
    briggs_and_young="briggs-young",
    gray_and_webb="gray-webb",
    churchill_and_bernstein="churchill-bernstein",
    genić="genic",
)
_FIN_TYPES = {
    "plain": "solid flat smooth",
    "serrated": "segmented",
    "wavy": "wave waved herringbone corrugated rippled ripple sine sine-wave sinewave sinusoidal "
    "waffle v-waffle",
    "louvred": "louvered louver louvre",
}


def _fin_type(value: Any) -> Any:
    """Return our name for a catalogue's, such as 'Sine Wave' or 'flat plate fins'."""
    if not isinstance(value, str):
        return value
    typed = re.sub(r"(-(plate|sheet)s?)?(-fins?)?$", "", word(value), count=1)
    ours = (name for name, others in _FIN_TYPES.items() if typed in (name, *others.split()))
    return next(ours, word(value))


FinType = BeforeValidator(_fin_type)
Count = Annotated[int, _described(_count, {"type": "integer", "minimum": 1})]
Caption = Annotated[str, _described(_caption, {"type": ["string", "number"]})]
Positive = Annotated[float, _described(number(units.NUMBER))]
NotNegative = Annotated[float, _described(number(units.NUMBER, 0))]
Fraction = Annotated[float, _described(_fraction)]
Emissivity = Annotated[float, _described(_emissivity)]
HumidityRatio = Annotated[float, _described(number(units.MASS_RATIO, 0))]
Curvature = Annotated[float, _described(number(units.NUMBER, -1 + _ROUND_OFF))]
Tolerance = Annotated[float, _described(number(units.NUMBER, 1e-7, 0.1))]
Length = Annotated[float, _described(_length)]
Coordinate = Annotated[float, _described(_coordinate)]
Volume = Annotated[float, _described(number(units.VOLUME))]
Mass = Annotated[float, _described(number(units.MASS))]
Duty = Annotated[float, _described(number(units.POWER))]
Power = Annotated[float, _described(number(units.POWER, _ANY_SIGN))]
PowerOrZero = Annotated[float, _described(number(units.POWER, 0))]
ThermalResistance = Annotated[float, _described(number(units.THERMAL_RESISTANCE, 0))]
Sides = Annotated[tuple[float, float], _described(_pair(_length), {"type": ["array", "string"]})]
Offset = Annotated[tuple[float, float], _described(_pair(_coordinate), _LIST)]
Flux = Annotated[float, _described(number(units.FLUX, _ANY_SIGN))]
FilmCoefficient = Annotated[float, _described(number(units.FILM))]
FilmCoefficientOrProfile = Annotated[
    float | HAlongFin,
    _described(_outside_h, _OUTSIDE_H),
    PlainSerializer(lambda h: {"along_fin": list(h.along_fin)} if isinstance(h, HAlongFin) else h),
]
StillAir = Annotated[
    Literal[True, "correlation", "flow"] | None,
    _described(_still_air, {"enum": [True, False, "correlation", "flow", None]}),
]
Orientation = _with_synonyms(
    level="horizontal", lying="horizontal", upright="vertical", standing="vertical"
)
Direction = _with_synonyms(
    axial="longitudinal", lengthwise="longitudinal", transverse="annular", circumferential="annular"
)
WindSpeed = Annotated[float, _described(number(units.VELOCITY, 0, 150))]
FilmCoefficientOrZero = Annotated[float, _described(number(units.FILM, 0))]
Resistance = Annotated[float, _described(number(units.RESISTANCE, 0))]
Density = Annotated[float, _described(number(units.DENSITY))]
SpecificHeat = Annotated[float, _described(number(units.SPECIFIC_HEAT))]
Velocity = Annotated[float, _described(number(units.VELOCITY))]
Pressure = Annotated[float, _described(number(units.PRESSURE, 1e3, 1e7))]
PressureDrop = Annotated[float, _described(number(units.PRESSURE_DROP))]
Efficiency = Annotated[float, _described(number(units.NUMBER, 0.01, 1))]
PricePerMass = Annotated[float, _described(_price(units.MASS, "kg"))]
PricePerLength = Annotated[float, _described(_price(units.LENGTH, "m"))]
PricePerEnergy = Annotated[float, _described(_price(units.ENERGY, "kWh"))]
Hours = Annotated[float, _described(_hours)]
FluidPressure = Annotated[float, _described(number(units.PRESSURE, 100, 1e8))]
MassFlow = Annotated[float, _described(number(units.MASS_FLOW))]
Viscosity = Annotated[float, _described(number(units.VISCOSITY))]
Expansion = Annotated[float, _described(number(units.EXPANSION, high=0.1))]
PlainConductivity = Annotated[float, _described(_conductivity)]
PerLength = Annotated[float, _described(number(units.PER_LENGTH))]
_EXAMPLES[_thickness] = units.LENGTH.example
WallThickness = Annotated[float, _described(_thickness, _scalar_with_example("14 BWG"))]
Thicknesses = Annotated[
    float | tuple[float, ...], _described(_one_or_many(_thickness), _ONE_OR_MANY)
]
Elevation = Annotated[float, _described(number(units.LENGTH, -500, 11_000))]
GasVelocity = Annotated[
    float | StandardFlow, _described(_flow_reader(units.VELOCITY)), PlainSerializer(_write_flow)
]
VolumeFlow = Annotated[
    float | StandardFlow, _described(_flow_reader(units.VOLUME_FLOW)), PlainSerializer(_write_flow)
]
PipeSize = Annotated[str, _described(trade.nominal_size, _scalar_with_example("1-1/4 in"))]
Schedule = Annotated[str, _described(trade.schedule, _scalar_with_example("40"))]
LengthUnit = Annotated[
    str, _described(lambda unit: _length(f"1 {unit}") and str(unit), {"type": "string"})
]
Temperature = Annotated[
    float, _described(_temperature, {"type": "string"}), PlainSerializer(_kelvin)
]
Lengths = Annotated[float | tuple[float, ...], _described(_one_or_many(_length), _ONE_OR_MANY)]
TubeCounts = Annotated[
    int | tuple[int, ...], _described(_one_or_many(_count, many(_count, limits.ROWS)), _ONE_OR_MANY)
]
Arrangement = _with_synonyms(
    counterflow="counter",
    counter_flow="counter",
    countercurrent="counter",
    counter_current="counter",
    parallel_flow="parallel",
    cocurrent="parallel",
    co_current="parallel",
)
Fractions = Annotated[float | tuple[float, ...], _described(_one_or_many(_fraction), _ONE_OR_MANY)]
Coordinates = Annotated[
    tuple[float, ...], _described(many(_coordinate), _LIST | {"examples": [units.LENGTH.example]})
]
Points = Annotated[
    tuple[tuple[float, ...], ...] | dict[str, tuple[float, ...]],
    _described(_points, {"type": ["array", "object"], "examples": ["{tip: [40 mm, 5 mm]}"]}),
]
ProfilePoints = Annotated[int, _described(_profile_points, {"type": "integer", "minimum": 2})]
Groups = Annotated[
    tuple[str, ...],
    _described(_one_or_many(lambda one: (_group(one),), many(_group)), _ONE_OR_MANY),
]
Times = Annotated[
    tuple[float, ...],
    _described(
        many(number(units.TIME, 0), limits.TIMES), _LIST | {"examples": [units.TIME.example]}
    ),
]
Profile = Annotated[
    str | tuple[float, ...],
    _described(
        _one_or_many(_profile_name, many(number(units.NUMBER, 0, 10), 200)),
        {"anyOf": [{"enum": list(PROFILES)}, _LIST], "examples": list(PROFILES)},
    ),
]
Conductivity = Annotated[
    float | Table,
    _described(
        _one_or_many(
            _conductivity, table(_temperature, _conductivity, "[temperature, conductivity]")
        ),
        _ONE_OR_MANY,
    ),
    PlainSerializer(_write_conductivity),
]
TemperatureTable = Annotated[
    Table,
    _described(table(_coordinate, _temperature, "[position, temperature]"), _LIST),
    PlainSerializer(lambda rows: [[z, _kelvin(t)] for z, t in rows]),
]
