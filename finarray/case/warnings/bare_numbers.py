"""Numbers typed without a unit. They are SI, which a user of `units: us` may not expect."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from pydantic import ValidationError

from finarray.case import units
from finarray.case.schema import Case, Device, Section
from finarray.case.sweeps import with_values
from finarray.common import fold

_MOST_NAMED = 3  # of the numbers under one key


def bare_numbers(case: Case, data: dict[str, Any]) -> dict[str, str]:
    """Return how each bare number of a `units: us` case was read, such as "3 m", by dotted key.

    `data` is what the user typed. A case as finarray writes it, with every default spelt out and
    all in SI, has no such numbers.
    """
    if case.units != "us":
        return {}
    readings = dict(_readings(Case, data, ""))
    in_si_alone = all(all(each) for each in readings.values())
    if in_si_alone and _keys(case.to_dict()) <= _keys(data):
        return {}
    for dotted, values in (case.sweep or {}).items():
        for value in values:
            for key, each in _readings(Case, with_values({}, {dotted: value}), "sweep: "):
                readings.setdefault(key, []).extend(each)
    for name, own in (case.operating_points or {}).items():
        readings |= _readings(Case, with_values({}, own), f"{name}: ")
    for dotted, amount in (case.tolerances or {}).items():
        if units.is_bare(amount):
            readings |= _readings(Case, with_values({}, {dotted: amount}), "tolerances: ")
    bare = {key: list(dict.fromkeys(filter(None, each))) for key, each in readings.items()}
    return {
        key: " and ".join(each[:_MOST_NAMED]) + " and so on" * (len(each) > _MOST_NAMED)
        for key, each in bare.items()
        if each
    }


def _readings(
    model: type[Section], data: dict[str, Any], above: str
) -> Iterator[tuple[str, list[str | None]]]:
    for key, value in ((fold(key), value) for key, value in data.items()):
        if key not in model.model_fields:  # a swept section's faults are found at its point
            continue
        section = model.subsection(key)
        if section:  # if it is typed as one word, as a metal's name is, the numbers are ours
            yield from (
                _readings(section, value, f"{above}{key}.") if isinstance(value, dict) else ()
            )
        elif key == "materials" and isinstance(value, dict):  # a metal for each region of a mesh
            for region, metal in value.items():
                yield from _readings(Case, {"material": metal}, f"{above}{key}.{region}.")
        elif key == "sources" and isinstance(value, dict):
            for name, device in value.items():
                yield from _readings(
                    Device, device if isinstance(device, dict) else {}, f"{above}{key}.{name}."
                )
        else:
            with units.noting_readings() as noted, suppress(ValidationError):
                model.read_alone(key, value)
            yield above + key, noted


def _keys(data: dict[str, Any], above: str = "") -> set[str]:
    nested = (_keys(v, f"{above}{key}.") for key, v in data.items() if isinstance(v, dict))
    return {above + key for key, v in data.items() if not isinstance(v, dict)}.union(*nested)
