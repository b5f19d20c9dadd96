"""Warnings of bare numbers whose size suggests that they were not meant in SI.

A value that was typed with its unit is never doubted. A `Case` holds only SI numbers, so the loader
notes which keys were bare, and data that finarray writes to be loaded again states its units.
"""

import copy
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from finarray.case import schema, units
from finarray.case.resolve.crossflow import crossflow_of
from finarray.case.resolve.extrusion import duct_of, extrusion_of
from finarray.case.resolve.part import base_of, design_of
from finarray.case.schema import Case
from finarray.common import required
from finarray.geometry.finned.sizes import NO_FINS

# The dotted keys that can be doubted, as patterns, by the kind of their quantity.
_WATCHED = {
    units.LENGTH: (
        r"(tube|wall|base)\.(outer_radius|outer_diameter|thickness|length)|base\.width"
        r"|fins\.(length|height|outer_diameter|thickness|sleeve|outline\.\w+)"
        r"|optimize\.vary\.(length|height)\.max|outside\.crossflow\.(pitch\w*|fan_diameter)"
    ),
    units.MASS: r"optimize\.limits\.(fin|total)_mass",
    units.PER_LENGTH: r"fins\.per_length",
    units.VELOCITY: r"outside\.(crossflow|duct)\.velocity",
    units.MASS_FLOW: r"outside\.(crossflow|duct)\.mass_flow",
    units.VOLUME_FLOW: r"outside\.(crossflow|duct)\.volume_flow",
    units.PRESSURE: r"inside\.pressure",
    units.RESISTANCE: r"(inside|outside)\.fouling",
    units.CONDUCTIVITY: r".*\.conductivity",
    units.DENSITY: r".*\.density",
    units.SPECIFIC_HEAT: r".*\.specific_heat",
    units.VISCOSITY: r".*\.viscosity",
}


class UnlikelyValue(NamedTuple):
    """A value so large or small in SI that it was probably meant in another unit."""

    keys: list[str]  # dotted: those from which the value may have come
    text: str


def missing_unit_warnings(case: Case) -> Iterator[str]:
    """Yield a warning for each unlikely value that was typed without a unit."""
    for keys, text in _unlikely_values(case):
        if case._as_typed.bare_keys.intersection(keys):
            yield f"Is a unit missing? {text}."


def bare_keys(data: dict[str, Any]) -> frozenset[str]:
    """Return the dotted keys that can be doubted, and hold a bare number in a sound case's data."""
    return frozenset(
        dotted
        for dotted, section, key, _ in _watched_values(data)
        if any(map(units.is_bare, _flattened(section[key])))
    )


def state_typed_units(data: dict[str, Any], case: Case) -> None:
    """Add the SI unit, in place, to each number in `data` that the user typed with a unit.

    `data` is `case.to_dict()`, whose numbers are all bare. Without the units, loading it again
    could warn of a missing unit where the user gave one.
    """
    for dotted, section, key, kind in _watched_values(data):
        if dotted not in case._as_typed.bare_keys:
            section[key] = _with_unit(section[key], kind)


def with_unusual_units_stated(data: dict[str, Any], case: Case) -> dict[str, Any]:
    """Return a copy of the case's data, with the SI unit after each value that would be doubted."""
    doubted = {key for doubt in _unlikely_values(case) for key in doubt.keys}
    data = copy.deepcopy(data)
    for dotted, section, key, kind in _watched_values(data):
        if dotted in doubted:
            section[key] = _with_unit(section[key], kind)
    return data


def _watched_values(
    section: dict[str, Any], above: str = ""
) -> Iterator[tuple[str, dict[str, Any], str, units.Kind]]:
    """Yield the dotted key, the section, the key in it and the kind of each value in `_WATCHED`."""
    for key, value in section.items():
        dotted = f"{above}{key}"
        if not isinstance(value, dict):
            kinds = (kind for kind, keys in _WATCHED.items() if re.fullmatch(keys, dotted))
            yield from ((dotted, section, key, kind) for kind in kinds)
        elif dotted not in ("sweep", "operating_points", "tolerances"):
            yield from _watched_values(value, f"{dotted}.")


def _flattened(value: Any) -> list[Any]:
    if not isinstance(value, list):
        return [value]
    return [each for item in value for each in _flattened(item)]


def _with_unit(value: Any, kind: units.Kind) -> Any:
    if isinstance(value, list):
        return [_with_unit(item, kind) for item in value]
    return value if isinstance(value, str) else f"{value!r} {kind.written}"


def _unlikely_values(case: Case) -> Iterator[UnlikelyValue]:
    if not case.geometry:
        yield from _unlikely_sizes(case)
        yield from _unlikely_masses(case)
    if case.outside.crossflow:
        yield from _unlikely_bank_values(case, case.outside.crossflow)
    if case.outside.duct:
        yield from _unlikely_duct_flow(case)
    if case.inside.pressure and case.inside.pressure < 2000:
        yield UnlikelyValue(["inside.pressure"], f"inside.pressure is {case.inside.pressure:g} Pa")
    yield from _unlikely_metal_properties(case)
    for place, side in (("inside", case.inside), ("outside", case.outside)):
        if side.fluid and side.fluid.viscosity:
            yield from _unlikely_fluid_properties(f"{place}.fluid", side.fluid)
        if side.fouling and side.fouling > 0.02:  # ten times the worst of TEMA's tables
            yield _unlikely_value(f"{place}.fouling", side.fouling, units.RESISTANCE, "m² K/kW")


def _unlikely_sizes(case: Case) -> Iterator[UnlikelyValue]:
    base, design = base_of(case), design_of(case) if case.fins else NO_FINS
    lengths = case.optimize.vary.ranges.get("length") if case.optimize else None
    of_an_outline = " ".join(f"fins.outline.{key}" for key in schema.Outline.model_fields)
    for key, usual in {"width": 3, "length": 6, "thickness": 0.15}.items() if case.base else ():
        if (metres := getattr(case.base, key)) > usual:
            yield UnlikelyValue(
                [f"base.{key}"], f"base.{key} is {metres:g} m; a bare number is read as metres"
            )
    for name, metres, usual, keys in (
        (
            "the wall's thickness" if case.wall else "the tube's outer radius",
            base.wall_outer,
            1.9,
            "wall.thickness tube.outer_radius tube.outer_diameter",
        ),
        ("the length of the tube or wall", base.length or 0, 25, "tube.length wall.length"),
        (
            "a fin's length",
            np.append(design.length, design.minor).max(initial=0),
            1.9,
            f"fins.length fins.height fins.outer_diameter {of_an_outline}",
        ),
        ("a fin's thickness", design.thickness.max(initial=0), 0.15, "fins.thickness"),
        ("the sleeve's thickness", base.sleeve, 0.05, "fins.sleeve"),
        (
            "optimize.vary.length.max",
            lengths.max if lengths else 0,
            4,
            "optimize.vary.length.max optimize.vary.height.max",
        ),
    ):
        if metres > usual:
            yield UnlikelyValue(
                keys.split(), f"{name} is {metres:g} m; a bare number is read as metres"
            )
    if case.fins and case.fins.per_length and case.fins.per_length < 20:
        yield UnlikelyValue(
            ["fins.per_length"],
            f"fins.per_length is {case.fins.per_length:g} per metre; for fins per inch write fpi",
        )


def _unlikely_masses(case: Case) -> Iterator[UnlikelyValue]:
    """Yield limits on the mass that are far above that of a solid block round the part."""
    if not (case.optimize and case.fins and (case.tube or case.base)) or case.outside.crossflow:
        return
    base, design = base_of(case), design_of(case)
    longest = case.optimize.vary.ranges.get("length")
    radius = base.outer + max(design.length.max(), longest.max if longest else 0)
    block = 9000 * np.pi * radius**2 * (base.length or radius)  # of copper
    if case.base:
        block = 9000 * radius * case.base.width * case.base.length
    for key in ("fin_mass", "total_mass"):
        mass = getattr(case.optimize.limits, key) or 0
        if mass > max(block, 5):
            yield _unlikely_value(f"optimize.limits.{key}", mass, units.MASS, "g")


def _unlikely_bank_values(case: Case, bank: schema.Crossflow) -> Iterator[UnlikelyValue]:
    place = "outside.crossflow"
    pitches = "pitch", "pitch_normal", "pitch_parallel"
    if wide := [f"{place}.{key}" for key in pitches if (getattr(bank, key) or 0) > 2]:
        yield UnlikelyValue(wide, f"A pitch under {place} is over 2 m")
    if (speed := crossflow_of(case).velocity) > 100:
        what = f"{place}.velocity is" if bank.velocity else "The air's flow makes it"
        flows = [f"{place}.{key}" for key in ("velocity", "mass_flow", "volume_flow")]
        yield UnlikelyValue(flows, f"{what} {speed:g} m/s")
    if (bank.fan_diameter or 0) > 20:
        yield UnlikelyValue(
            [f"{place}.fan_diameter"], f"{place}.fan_diameter is {bank.fan_diameter:g} m"
        )


def _unlikely_duct_flow(case: Case) -> Iterator[UnlikelyValue]:
    duct, section = duct_of(case), extrusion_of(case).duct_section(design_of(case))
    if (speed := duct.velocity or (duct.volume_flow or 0) / section) > 60:
        flows = [f"outside.duct.{key}" for key in ("velocity", "mass_flow", "volume_flow")]
        yield UnlikelyValue(flows, f"The air approaches the fins at {speed:.3g} m/s")


def _unlikely_metal_properties(case: Case) -> Iterator[UnlikelyValue]:
    """Yield metals' properties so small that they seem to be in kW/(m K), g/cm³ or kJ/(kg K)."""
    parts = {
        "": case,
        "tube.": case.tube,
        "wall.": case.wall,
        "base.": case.base,
        "fins.": case.fins,
    }
    materials = {f"{place}material": part.material for place, part in parts.items() if part}
    for region, metal in case.geometry.materials.items() if case.geometry else ():
        materials[f"geometry.materials.{region}"] = metal
    for place, material in materials.items():
        if material is None:
            continue
        for key, value, least, kind, other_unit in (
            ("conductivity", material.typical_conductivity, 0.5, units.CONDUCTIVITY, "kW/(m K)"),
            ("density", material.density, 25, units.DENSITY, "g/cm³"),
            ("specific_heat", material.specific_heat, 5, units.SPECIFIC_HEAT, "kJ/(kg K)"),
        ):
            if value and value < least:
                yield _unlikely_value(f"{place}.{key}", value, kind, other_unit)


def _unlikely_fluid_properties(place: str, fluid: schema.Fluid) -> Iterator[UnlikelyValue]:
    """Yield a fluid's constant properties that seem to be in another unit.

    Gases and liquids differ a thousandfold, so each property is judged beside the others.
    """
    density, heat, viscosity, conductivity = map(required, fluid.properties.values())
    # No gas is so viscous, and the gases that conduct so well are lighter.
    in_grams = 0.5 < density < 25 and viscosity > 1e-4 and 0.08 < conductivity < 1
    is_gas = density < 100 and not in_grams
    if in_grams:
        yield _unlikely_value(f"{place}.density", density, units.DENSITY, "g/cm³")
    if heat < 20:
        yield _unlikely_value(f"{place}.specific_heat", heat, units.SPECIFIC_HEAT, "kJ/(kg K)")
    # Liquids that conduct as water does are thin. A cold oil or glycerol may reach 1.5 Pa s.
    if viscosity > (1e-3 if is_gas else 0.2 if conductivity > 0.35 else 1.5):
        yield _unlikely_value(f"{place}.viscosity", viscosity, units.VISCOSITY, "cP")
    if not 0.002 < conductivity < (2 if is_gas else 100):  # liquid sodium has 90 W/(m K)
        other_unit = "kW/(m K)" if conductivity < 1 else "mW/(m K)"
        yield _unlikely_value(f"{place}.conductivity", conductivity, units.CONDUCTIVITY, other_unit)


def _unlikely_value(key: str, value: float, kind: units.Kind, other_unit: str) -> UnlikelyValue:
    advice = f"if {other_unit} was meant, write that after the number"
    return UnlikelyValue([key], f"{key} is {value:g} {kind.written}; {advice}")
