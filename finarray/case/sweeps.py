"""Sets values at dotted keys in a case's data, as if they had been typed there."""

import copy
from collections.abc import Iterator, Mapping
from itertools import combinations, takewhile
from typing import Any

from finarray.case import materials
from finarray.case.missing_units import state_typed_units
from finarray.case.schema import Case, Device, Section, state_unit_of_positions
from finarray.case.schema.conditions import HUMIDITY_KEYS
from finarray.common import fold
from finarray.physics.properties.gas_mixtures import GASES

type Path = tuple[str, ...]

_PROPERTIES = "density specific_gravity specific_heat viscosity conductivity"
_OF_A_FLUID: list[tuple[str, ...]] = [("name", _PROPERTIES), ("density", "specific_gravity")]
# For each section, its sets of alternatives, such as a radius or a diameter. An alternative is one
# or more keys, separated by spaces. Setting a key drops the keys of the other alternatives.
_ALTERNATIVES: dict[str, list[tuple[str, ...]]] = {
    "tube": [
        ("inner_radius", "inner_diameter", "wall_thickness", "pipe"),
        ("outer_radius", "outer_diameter", "pipe"),
    ],
    "fins": [("length", "height", "outer_diameter", "outline"), ("count", "pitch", "per_length")],
    "inside": [
        ("temperature h fluid mass_flow volume_flow pressure quality", "heat_flux", "power"),
        ("mass_flow", "volume_flow"),
    ],
    "inside.fluid": _OF_A_FLUID,
    "outside.fluid": [("name", f"{_PROPERTIES} expansion", " ".join(GASES)), _OF_A_FLUID[1]],
    "outside.crossflow": [
        ("correlation", "h", "curves"),
        ("passes", "circuits"),
        ("velocity", "mass_flow", "volume_flow", "fan_curve"),
        ("pitch", "pitch_normal pitch_parallel"),
    ],
    "outside.duct": [("velocity", "mass_flow", "volume_flow", "fan_curve")],
    "outside.duct.fan_curve": [("table", "file")],
    "sources": [("size", "diameter")],  # of each device
    "outside.crossflow.curves": [("table", "file")],
    "outside.crossflow.fan_curve": [("table", "file")],
    "optimize.vary": [("length", "height"), ("passes", "circuits")],
    "inside.temperature": [("value", "table", "file", "profile start end exponent curvature")],
    "outside": [
        ("h", "biot", "crossflow", "still_air", "wind", "duct"),
        ("pressure", "elevation"),
        HUMIDITY_KEYS,
    ],
    "required": [("duty", "outlet_temperature")],
}
# Sections that may be typed as one value, and the key for which that value stands.
_SHORT_FORMS = {"material": "name", "temperature": "value", "fluid": "name"}
_SHORT_FORMS |= {"curves": "table", "fan_curve": "table"}
# Sections whose keys are the user's own names, or dotted keys themselves.
_BY_NAME = "operating_points", "tolerances", "probes", "materials"


def as_typed(case: Case) -> dict[str, Any]:
    """Return the case's data without its sweep, or the properties that a metal's name supplies."""
    data = case.model_copy(update={"sweep": None}).to_dict()
    state_unit_of_positions(data)
    for section in (data, *(data.get(key, {}) for key in ("tube", "wall", "base", "fins"))):
        material = section.get("material", {})
        for key, value in materials.listed(material.get("name")).items():
            if material.get(key) == value:
                del material[key]
    state_typed_units(data, case)
    return data


def value_at(data: Any, dotted: str) -> Any:
    """Return the value at a dotted key in a case's data, or None if it is not there."""
    for key in keys_within(dotted):
        data = data.get(key_like(data, key)) if isinstance(data, dict) else None
    return data


def key_like(section: Mapping[str, Any], folded: str) -> str:
    """Return a section's own spelling of a key, since the user's names keep their capitals.

    A number that is no one's name stands for the entry in that place.
    """
    if folded in section:
        return folded
    by_number = dict(zip(map(str, range(len(section))), section))  # from 0, as in result.json
    return next((k for k in section if fold(k) == folded), by_number.get(folded, folded))


def flattened(values: Mapping[str, Any], above: str = "") -> Iterator[tuple[str, Any]]:
    """Yield values by plain dotted keys, whether they were typed so or nested in their sections."""
    for key, value in values.items():
        dotted = above + ".".join(keys_within(str(key)))
        if isinstance(value, dict) and value and (_section_at(dotted) or _is_of_devices(dotted)):
            yield from flattened(value, f"{dotted}.")
        else:
            yield dotted, value


def _is_of_devices(dotted: str) -> bool:
    """Return whether a dotted key is that of all the devices, or of one of them."""
    return keys_within(dotted)[0] == "sources" and len(keys_within(dotted)) < 3


def _section_at(dotted: str) -> type[Section] | None:
    section: type[Section] | None = Case
    for key in keys_within(dotted):
        section = section.subsection(key) if section and key in section.model_fields else None
    return section


def why_unknown(dotted: str, use: str = "set here") -> str | None:
    """Return why no value of a case has this dotted key, or None if one may have it."""
    section: type[Section] | None = Case
    path = keys_within(dotted)
    if path[0] == "sources" and path[1:]:
        if path[1] in Device.model_fields and not path[2:]:
            return f"name the device too, as in sources.Q1.{path[1]}"
        section, path = Device, path[2:]
    for key in path:
        if section is None or key == "sweep":
            return f"{key} is not a key that can be {use}"
        if key not in section.model_fields:
            return f"{key}: {section.suggest_key(key)[1]}"
        if key in _BY_NAME:
            return None
        section = section.subsection(key)
    return None


def with_values(data: dict[str, Any], values: Mapping[str, Any]) -> dict[str, Any]:
    """Return a copy of a case's data with values set at dotted keys, and conflicting keys dropped.

    Whole sections are set before the keys within them.
    """
    data = copy.deepcopy(data)
    for dotted in sorted(values, key=lambda dotted: dotted.count(".")):
        path, value, section = keys_within(dotted), values[dotted], data
        for depth, key in enumerate(path):
            for rival in conflicting_keys(path[: depth + 1]) if value is not None else ():
                if rival != "pipe":  # it gives two sizes, and one key cannot replace both
                    section.pop(rival, None)
            if depth == len(path) - 1:
                section[key_like(section, key)] = copy.deepcopy(value)
            else:
                section = expand_section(section, key_like(section, key))
    return data


def clashes(keys: list[str]) -> Iterator[tuple[str, str]]:
    """Yield the pairs of dotted keys that cannot both be set, since one would undo the other."""
    for first, second in combinations(keys, 2):
        one, other = keys_within(first), keys_within(second)
        shared = len(list(takewhile(lambda pair: pair[0] == pair[1], zip(one, other))))
        if shared == min(len(one), len(other)):  # one lies within the other
            clash = in_full(first) == in_full(second)
        else:
            clash = other[shared] in conflicting_keys(one[: shared + 1])
        if clash:
            yield second, first


def keys_within(dotted: str) -> Path:
    """Return the keys within a dotted key. Those of a tolerance or of a point stay dotted."""
    keys = tuple(map(fold, dotted.split(".")))
    if keys[0] == "sources" and keys[3:]:  # a device's name may hold a dot
        return keys[0], ".".join(keys[1:-1]), keys[-1]
    nested = {"tolerances": 1, "operating_points": 2}.get(keys[0], len(keys))
    return (*keys[:nested], ".".join(keys[nested:])) if keys[nested:] else keys


def in_full(dotted: str) -> Path:
    """Return the keys within a dotted key, with that for which a section's short form stands."""
    path = keys_within(dotted)
    return (*path, _SHORT_FORMS[path[-1]]) if path[-1] in _SHORT_FORMS else path


def conflicting_keys(path: Path) -> list[str]:
    """Return the keys of the same section that cannot be given with the key at `path`."""
    *parents, key = path
    questions = _ALTERNATIVES.get(
        "sources" if path[0] == "sources" and path[2:] else ".".join(parents), ()
    )
    asked = [ways for ways in questions if any(key in way.split() for way in ways)]
    return [k for ways in asked for way in ways if key not in way.split() for k in way.split()]


def expand_section(section: dict[str, Any], key: str) -> dict[str, Any]:
    """Return the subsection at `key`, creating it or expanding its short form in place."""
    present = section.get(key)
    if isinstance(present, Section):
        present = section[key] = present.model_dump(mode="json", exclude_defaults=True)
    if not isinstance(present, dict):
        section[key] = {_SHORT_FORMS[key]: present} if present and key in _SHORT_FORMS else {}
    return section[key]
