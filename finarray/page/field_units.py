"""The unit in which the page reads a bare number, for each field and each column of a table."""

import math
import re
from contextlib import suppress
from functools import cache
from typing import Any

from finarray.case import units
from finarray.page.form import fields

type UnitNames = dict[str, str]  # under "si" and "us" as typed on the page, under "file" in a file

UNKNOWN = "?"  # stands for a unit that a file should have given, until the user types it

# The units in which a bare number is taken, metric and US.
_UNITS = {
    units.LENGTH: ("mm", "in"),
    units.VOLUME: ("cm³", "in³"),
    units.MASS: ("kg", "lb"),
    units.TIME: ("s", "s"),
    units.POWER: ("W", "Btu/h"),
    units.FLUX: ("W/m²", "Btu/(h ft²)"),
    units.FILM: ("W/(m² K)", "Btu/(h ft² °F)"),
    units.RESISTANCE: ("m² K/W", "h ft² °F/Btu"),
    units.CONDUCTIVITY: ("W/(m K)", "Btu/(h ft °F)"),
    units.DENSITY: ("kg/m³", "lb/ft³"),
    units.SPECIFIC_HEAT: ("J/(kg K)", "Btu/(lb °F)"),
    units.VELOCITY: ("m/s", "ft/min"),
    units.PRESSURE: ("bara", "psia"),
    units.PRESSURE_DROP: ("Pa", "in H2O"),
    units.MASS_FLOW: ("kg/h", "lb/h"),
    units.VOLUME_FLOW: ("m³/h", "acfm"),
    units.VISCOSITY: ("cP", "cP"),
    units.PER_LENGTH: ("per m", "fpi"),
    units.THERMAL_RESISTANCE: ("K/W", "°C/W"),
    units.EXPANSION: ("per K", "per °F"),
    units.TEMPERATURE: ("°C", "°F"),
}
# The keys whose customary units differ from those of their kind, by a pattern.
_OWN_UNITS = {
    r"(tube|wall)\.length|.*tube_length.*|.*elevation": ("m", "ft"),
    r"inside\.volume_flow": ("m³/h", "gpm"),
    r".*inside_velocity.*": ("m/s", "ft/s"),
    r".*inside_pressure_drop": ("kPa", "psi"),
    r".*fan_diameter": ("m", "ft"),
    r".*fan_power": ("W", "hp"),
    r"sources\.power": ("W", "W"),
}
_PRICE_UNITS = {
    "optimize.prices.fin_metal": ("per kg", "per lb"),
    "optimize.prices.tube": ("per m", "per ft"),
    "optimize.prices.electricity": ("per kWh", "per kWh"),
    "optimize.prices.hours": ("h", "h"),
}
# The keys of each device, which are all typed in one field.
_OF_A_DEVICE = {
    "power": units.POWER,
    "resistance": units.THERMAL_RESISTANCE,
    "max_temperature": units.TEMPERATURE,
    **dict.fromkeys(("size", "diameter", "at"), units.LENGTH),
}
# The keys that take a table, by a pattern, and the quantity in each of its columns.
_COLUMNS = {
    r".*fan_curve(\.table)?": (units.VOLUME_FLOW, units.PRESSURE_DROP),
    r"inside\.temperature\.table": (units.LENGTH, units.TEMPERATURE),
    r".*material\.conductivity": (units.TEMPERATURE, units.CONDUCTIVITY),
}


def kind_of(key: str) -> units.Kind | None:
    """Return the quantity that a field holds, if that has a unit."""
    kind = units.kind_with_example("".join(fields()[key].examples))
    named = {"probes": units.LENGTH, "optimize.limits.probes": units.TEMPERATURE}
    return named.get(key, kind if kind in _UNITS else None)


def _names(kind: units.Kind, key: str = "") -> UnitNames:
    own = (pair for keys, pair in _OWN_UNITS.items() if re.fullmatch(keys, key))
    metric, us = next(own, _UNITS[kind])
    return {"si": metric, "us": us, "file": UNKNOWN if kind is units.TEMPERATURE else kind.written}


def unit_names(key: str) -> UnitNames:
    """Return the units of a bare number in a field. There are none for a plain number or a word."""
    if key in _PRICE_UNITS:
        metric, us = _PRICE_UNITS[key]
        return {"si": metric, "us": us, "file": metric}
    kind = kind_of(key)
    return _names(kind, key) if kind else {}


def in_field_units(key: str, value: Any, system: str, digits: int = 3) -> Any:
    """Return a field's value with each quantity in the unit that its bare numbers have there.

    A gauge, a flow at standard conditions, and all that has no unit stay as they are.

    Args:
        key: The field's dotted key.
        value: As a case file has it: text, or lists and sections of text.
        system: "si" or "us".
        digits: How many significant digits a number keeps, unless it is exact in five.
    """
    if key == "sources":
        return {
            name: {k: in_field_units(f"sources.{k}", v, system, digits) for k, v in device.items()}
            for name, device in value.items()
        }
    if isinstance(value, list):
        return [
            [in_field_units(f"{key}#{n}", cell, system, digits) for n, cell in enumerate(each)]
            if isinstance(each, list)
            else in_field_units(key, each, system, digits)
            for each in value
        ]
    unit = for_the_page().get(key, {}).get(system)
    for kind in _UNITS if unit and not units.is_bare(value) else ():
        with suppress(ValueError):
            size, zero = units.conversion(unit, kind)
            number = (units.to_si(value, kind) - zero) / size
            is_exact = math.isclose(number, float(f"{number:.5g}"), abs_tol=1e-12)
            return f"{float(f'{number:.{5 if is_exact else digits}g}'):z.12g} {unit}"
    return value


@cache
def for_the_page() -> dict[str, UnitNames]:
    """Return the units by dotted key. Those of a table's columns are under key#0 and key#1."""
    found = {key: names for key in fields() if (names := unit_names(key))}
    for pattern, kinds in _COLUMNS.items():
        for key in filter(re.compile(pattern).fullmatch, fields()):
            found |= {f"{key}#{column}": _names(kind) for column, kind in enumerate(kinds)}
    return found | {
        f"sources.{key}": _names(kind, f"sources.{key}") for key, kind in _OF_A_DEVICE.items()
    }
