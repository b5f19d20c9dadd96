"""From the values that a Python program gives to those that a case file would hold.

A case is checked in one way, however it was made. So arrays become lists, and Pint quantities
become text with a unit, before the checks see them.
"""

import warnings
from collections.abc import Mapping, Sequence
from os import PathLike, fspath
from typing import TYPE_CHECKING, Any

import numpy as np

from finarray import limits
from finarray.case import units
from finarray.common import fold
from finarray.errors import InputError, warn_the_caller

if TYPE_CHECKING:
    from finarray.case.schema.section import Section

# These units mean more than their size: a tolerance of 2 °C is 2 K, and one of 5 % is relative.
_KEPT_UNITS = {"degree_Celsius": "°C", "degree_Fahrenheit": "°F", "percent": "%"}
_LIKELY_CELSIUS = 200  # a bare temperature below this draws a warning


def plain(value: Any, depth: int = 0) -> Any:
    """Return a value as dictionaries, lists, text and numbers.

    A section that a program has built is replaced by what it was built from. One that was taken
    from a finished case is left as it is.
    """
    if depth > 2 * limits.NESTING:
        raise InputError(f"the case is nested more than {2 * limits.NESTING} levels deep")
    if hasattr(value, "m_as"):
        return _with_its_unit(value)
    if hasattr(value, "as_given"):
        return value.as_given()
    if isinstance(value, Mapping):
        return {key: plain(item, depth + 1) for key, item in value.items()}
    if isinstance(value, range) and len(value) <= limits.VALUES:
        return list(value)
    if isinstance(value, list | tuple):
        return [plain(item, depth + 1) for item in value]
    if hasattr(value, "__array__"):  # NumPy's arrays and numbers, and pandas's columns and tables
        return np.asarray(value).tolist()
    return fspath(value) if isinstance(value, PathLike) else value


def _with_its_unit(quantity: Any) -> Any:
    """Return a quantity of any Pint registry as text, or as a list of texts if it is an array.

    The caller's registry converts it to SI, so its own definitions of the units hold.
    """
    if np.ndim(quantity.magnitude):
        return [_with_its_unit(each) for each in quantity]
    if kept := _KEPT_UNITS.get(f"{quantity.units:D}"):
        return f"{float(quantity.magnitude)!r} {kept}"
    kind = next((each for each in units.KINDS if quantity.is_compatible_with(each.si)), None)
    if kind is None:  # the reader of its key then says what was expected
        return f"{quantity:D}"
    number = float(quantity.m_as(kind.si))
    return number if kind is units.NUMBER else f"{number!r} {kind.written}"


def with_kelvin(section: "type[Section]", value: Any, path: Sequence[str] = ()) -> Any:
    """Return plain data with "K" after each temperature that is a bare number.

    A file has to give a temperature's unit, but in Python a number is SI.

    Args:
        section: The section in which the value stands.
        value: The data of that section, or the value of a key within it.
        path: The keys that lead from the section to the value.
    """
    if not path:
        if isinstance(value, dict):
            return {key: with_kelvin(section, each, _keys(key)) for key, each in value.items()}
        return _kelvin(value) if "value" in section.model_fields else value
    key, *rest = path
    if key not in section.model_fields:
        return value
    if inner := section.subsection(key):
        return with_kelvin(inner, value, rest)
    if named := section.section_of_entries(key):
        return with_kelvin(named, value, rest[1:][-1:]) if rest else _of_entries(named, value)
    if key in ("sweep", "operating_points", "tolerances"):
        return _of_dotted_keys(section, key, value, rest)
    if key in section.TEMPERATURE_COLUMNS:
        return _of_table(value, section.TEMPERATURE_COLUMNS[key])
    return _kelvin(value) if section.kind_of(key) is units.TEMPERATURE else value


def _keys(dotted: object) -> list[str]:
    return [fold(key) for key in str(dotted).split(".")]


def _of_entries(section: "type[Section]", entries: Any) -> Any:
    """Return `with_kelvin` of sections that are listed, given by name, or given as one alone."""
    if isinstance(entries, list):
        return [with_kelvin(section, each) for each in entries]
    if isinstance(entries, dict) and any(isinstance(each, dict) for each in entries.values()):
        return {name: with_kelvin(section, each) for name, each in entries.items()}
    return with_kelvin(section, entries)


def _of_dotted_keys(case: "type[Section]", key: str, value: Any, rest: list[str]) -> Any:
    """Return `with_kelvin` of a section that holds values for other keys of the case."""
    if key == "operating_points":  # the first of the `rest` is a point's name
        return with_kelvin(case, value, rest[1:]) if rest else _of_entries(case, value)
    if key == "tolerances":
        with warnings.catch_warnings(action="ignore"):  # these are differences, and small
            return with_kelvin(case, value, rest)
    if rest and isinstance(value, list):
        return [with_kelvin(case, each, rest) for each in value]
    if not rest and isinstance(value, dict):
        return {name: _of_dotted_keys(case, key, each, _keys(name)) for name, each in value.items()}
    return value


def _of_table(rows: Any, column: int) -> Any:
    if not (isinstance(rows, list) and all(isinstance(row, list) for row in rows)):
        return rows
    return [[_kelvin(x) if place == column else x for place, x in enumerate(row)] for row in rows]


def _kelvin(value: Any) -> Any:
    if isinstance(value, bool) or not isinstance(value, int | float):
        return value
    if 0 <= value < _LIKELY_CELSIUS:
        warn_the_caller(
            f'A temperature of {value:g} is read as {value:g} K. Write "{value:g} °C" if that was '
            f'meant, or "{value:g} K" to be rid of this warning.'
        )
    return f"{value!r} K"
