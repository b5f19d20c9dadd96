"""A finished case as data again: to be written to a file, or to have some values replaced."""

import copy
from collections.abc import Mapping
from typing import Any

from finarray.case.schema import Case
from finarray.case.schema.python_values import plain
from finarray.case.sweeps import as_typed, clashes, keys_within, why_unknown, with_values
from finarray.common import fold
from finarray.errors import InputError


def as_written(case: Case) -> dict[str, Any]:
    """Return data that loads to the same case from any folder.

    It is what the user typed, with their units. If that names a file, it is the case in SI with
    the tables that were read.
    """
    typed = case._as_typed
    if typed.data and typed.read_as == case.to_dict() and not _names_a_file(typed.data):
        return copy.deepcopy(typed.data)
    return as_typed(case) | ({"sweep": case.sweep} if case.sweep else {})


def _names_a_file(data: Any) -> bool:
    if isinstance(data, dict):
        named = any(fold(key).split(".")[-1] == "file" for key in data)
        return named or any(map(_names_a_file, data.values()))
    return isinstance(data, list) and any(map(_names_a_file, data))


def with_replaced(case: Case, values: Mapping[str, Any]) -> dict[str, Any]:
    """Return the case's data with values set at dotted keys, or raise `InputError`."""
    if not (isinstance(values, Mapping) and all(isinstance(key, str) for key in values)):
        raise InputError('replace takes values by dotted key, as in {"fins.length": "30 mm"}')
    faults = [f"{key}: {cause}" for key in values if (cause := _why_not(key))]
    given = [key for key, value in values.items() if value is not None]
    faults += [f"{key}: cannot be set together with {other}" for key, other in clashes(given)]
    if faults:
        raise InputError(*faults)
    data = _without_removed(with_values(as_written(case), plain(values)))
    if case.fins and case.fins.lists and ("fins",) not in map(keys_within, values):
        _keep_the_count(data.get("fins", {}), case.fins.number)
    return data


def _keep_the_count(fins: dict[str, Any], count: int) -> None:
    """Write the number of fins, in place, if the lists that gave it have become single values."""
    outline = fins["outline"] if isinstance(fins.get("outline"), dict) else {}
    has_a_list = any(isinstance(v, list) for k, v in (fins | outline).items() if k != "profile")
    if not has_a_list and fins.keys().isdisjoint({"count", "pitch", "per_length"}):
        fins["count"] = count


def _why_not(dotted: str) -> str | None:
    first, *rest = keys_within(dotted)
    if first == "sweep":
        return 'replace the whole sweep, as in {"sweep": {"fins.length": [...]}}' if rest else None
    cause = why_unknown(dotted, "replaced")
    return cause and cause.removeprefix(f"{keys_within(dotted)[-1]}: ")


def _without_removed(data: dict[str, Any]) -> dict[str, Any]:
    """Return the data without the keys that were set to None, and without sections left empty.

    Under a sweep or an operating point None is a value: it removes that key there.
    """
    kept = {}
    for key, value in data.items():
        if key == "operating_points" and isinstance(value, dict):
            value = {name: each for name, each in value.items() if each is not None} or None
        elif isinstance(value, dict) and value and key != "sweep":
            value = _without_removed(value) or None
        if value is not None:
            kept[key] = value
    return kept
