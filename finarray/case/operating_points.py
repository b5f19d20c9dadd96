"""The section `operating_points`: which keys a point may set, and the data of the case at each."""

from collections.abc import Iterator, Sequence
from typing import Any

from finarray import limits
from finarray.case import units
from finarray.case.readers.yaml_file import Fault
from finarray.case.schema import fields
from finarray.case.sweeps import clashes, flattened, why_unknown, with_values
from finarray.common import fold

type Values = dict[str, Any]  # by dotted key, as they were typed

SECTION, WEIGHT = "operating_points", "weight"
_CONDITIONS = "inside", "sources", "outside", "required", "transient", "optimize.limits"
_OF_THE_PART = {
    "inside": "surface",
    "outside.crossflow": "rows layout pitch pitch_normal pitch_parallel tubes_per_row passes "
    "circuits",
    "optimize.limits": "fin_volume fin_mass total_mass total_length gap outer_diameter "
    "overall_height height_over_gap",
}


def read_points(typed: Any, faults: list[Fault]) -> dict[str, Values]:
    """Return each point's values by plain dotted keys, and add any faults to `faults`."""
    if not isinstance(typed, dict):
        faults.append(((SECTION,), "expected a name for each point, as in 'idle: {outside.h: 10}'"))
        return {}
    if len(typed) > limits.OPERATING_POINTS:
        faults.append(((SECTION,), f"more than the limit of {limits.OPERATING_POINTS} points"))
        return {}
    points: dict[str, Values] = {}
    for name, values in typed.items():
        place = SECTION, fold(name)
        try:
            name = fields.name_beside(name, points)
        except ValueError as error:
            faults.append((place, str(error)))
            continue
        if values not in (None, "") and not isinstance(values, dict):
            faults.append((place, "expected keys with values, such as 'inside.power: 20 W'"))
            continue
        pairs = list(flattened(values or {}))
        points[name] = dict(pairs)
        faults += [((*place, key), cause) for key, cause in _faults_of(pairs)]
    weights = [values[WEIGHT] for values in points.values() if WEIGHT in values]
    if 0 < len(weights) < len(points):
        lacking = next(name for name, values in points.items() if WEIGHT not in values)
        faults.append(((SECTION, fold(lacking)), "needs a weight, since another point has one"))
    elif weights and not faults and not any(map(_weight, weights)):
        faults.append(((SECTION,), "at least one weight has to be above zero"))
    return points


def _weight(typed: Any) -> float:
    return float(fields.number(units.NUMBER, 0)(typed))


def _faults_of(pairs: list[tuple[str, Any]]) -> Iterator[tuple[str, str]]:
    """Yield the key and the cause of each fault that shows in one point's own keys and values."""
    for key, value in pairs:
        section, _, last = key.rpartition(".")
        if key == WEIGHT:
            try:
                _weight(value)
            except ValueError as error:
                yield key, str(error)
        elif cause := why_unknown(key):
            yield key, cause
        elif last in _OF_THE_PART.get(section, "").split() or not f"{key}.".startswith(
            tuple(f"{each}." for each in _CONDITIONS)
        ):
            yield (
                key,
                "belongs to the part or to the whole case, and is the same at every point. A point "
                f"may set keys under {', '.join(_CONDITIONS[:-1])} and {_CONDITIONS[-1]}",
            )
    for key, other in clashes([key for key, _ in pairs]):
        yield (
            key,
            "is given twice"
            if key == other
            else f"cannot be set with {other}, since it takes its place",
        )


def weights_of(points: dict[str, Values]) -> Sequence[float | None]:
    """Return each point's share of all the weights. Each is None if they have none."""
    weights = [_weight(values[WEIGHT]) for values in points.values() if WEIGHT in values]
    return [each / sum(weights) for each in weights] if weights else [None] * len(points)


def without_search_keys(values: Values) -> Values:
    """Return a point's values without those that only a search reads."""
    return {
        key: value
        for key, value in values.items()
        if fold(key).split(".")[0] not in ("optimize", WEIGHT)
    }


def for_a_rating(points: Any) -> Any:
    """Return the section, sound or not, without the values that only a search reads."""
    if not isinstance(points, dict):
        return points
    return {
        name: without_search_keys(each) if isinstance(each, dict) else each
        for name, each in points.items()
    }


def at_point(data: dict[str, Any], values: Values) -> dict[str, Any]:
    """Return a case's data with one point's values typed in, and with no points or sweep."""
    values = values if data.get("optimize") else without_search_keys(values)
    alone = {key: value for key, value in data.items() if key not in (SECTION, "sweep")}
    return with_values(alone, {key: value for key, value in values.items() if key != WEIGHT})


def set_by_every_point(points: dict[str, Values]) -> Values:
    """Return those of the first point's values that each other point replaces with its own.

    A case may leave these out, or give them in a way that suits no point.
    """
    first, *others = [without_search_keys(values) for values in points.values()] or [{}]
    return {
        key: value
        for key, value in first.items()
        if all(any(any(clashes([key, own])) for own in each) for each in others)
    }


def placed_at(name: str, values: Values, fault: Fault) -> Fault | None:
    """Return a case's fault, placed at the point's key that it concerns. None if at none."""
    path, cause = fault
    dotted = ".".join(map(str, path))
    key = next((key for key in values if f"{dotted}.".startswith(f"{key}.")), None)
    return ((SECTION, fold(name), key), cause) if key else None
