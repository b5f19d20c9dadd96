"""The chart of a sweep."""

from contextlib import suppress
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from finarray.case import labels
from finarray.case import units as kinds
from finarray.case.units.standard_flows import standard_flow
from finarray.display import Display, Unit
from finarray.output.plots.graphs import figure, literal
from finarray.output.text.sweep_summary import fitting, swept_heat


def _as_numbers(key: str, values: list[Any], units: Display) -> tuple[list[Any], str]:
    """Return swept values as numbers in one unit, and ", unit" for the axis's label.

    Values that are not quantities of one kind are returned as text, with no unit.
    """
    shown = {
        kinds.LENGTH: units.size,
        kinds.MASS: units.mass,
        kinds.POWER: units.heat,
        kinds.FILM: units.h,
        kinds.TEMPERATURE: units.temperature,
        kinds.MASS_FLOW: units.mass_flow,
        kinds.VOLUME_FLOW: units.liquid_flow if key.startswith("inside") else units.gas_flow,
        kinds.VELOCITY: units.air_speed if key.startswith("outside") else units.speed,
        kinds.PRESSURE: units.pressure,
        kinds.RESISTANCE: units.resistance,
        kinds.PER_LENGTH: Unit(f"per {units.length.name}", 1 / units.length.size),
    }
    # Some keep their typed unit: a wind, and scfm, which only a gas's own density converts.
    with suppress(ValueError):
        numbers, names = zip(*(kinds.number_and_unit(value) or (0, "") for value in values))
        if key == "outside.wind":
            typed = {
                name for value, name in zip(values, names) if kinds.to_si(value, kinds.VELOCITY)
            }
            if len(typed) == 1 and all(typed):
                return list(numbers), f", {typed.pop()}"
        if len(set(names)) == 1 and standard_flow(
            values[0], kinds.VELOCITY if key.endswith("velocity") else kinds.VOLUME_FLOW
        ):
            return list(numbers), f", {names[0]}"
    for kind in (kind for kind in vars(kinds).values() if isinstance(kind, kinds.Kind)):
        unit = shown.get(kind, Unit(kind.si.replace("**", "^")))
        try:
            found = [unit.of(kinds.to_si(value, kind)) for value in values]
        except ValueError:
            continue
        return found, "" if kind is kinds.NUMBER else f", {unit.name}"
    return [str(value) for value in values], ""


def sweep(rows: list[dict[str, Any]], keys: list[str], units: Display, gas: str = "air") -> Figure:
    """Chart the results against the key with most values, a line for each choice of the others."""
    across = max(keys, key=lambda key: len({str(row[key]) for row in rows}))
    x, x_unit = _as_numbers(across, [row[across] for row in rows], units)
    lines: dict[str, list[int]] = {}
    for index, row in enumerate(rows):
        lines.setdefault(
            ", ".join(f"{labels.label(k)} {row[k]}" for k in keys if k != across), []
        ).append(index)
    way, heat = swept_heat(rows, units)
    names = {
        "hottest_junction_K": ("Hottest junction", units.temperature),
        "thermal_resistance_K_W": ("Thermal resistance", units.thermal_resistance),
        "duty_W": (f"Duty{way}", heat),
        "heat_rate_W": (f"Heat rate{way}", heat),
        "overdesign": ("Overdesign", Unit("%", 0.01)),
        "air_pressure_drop_Pa": (f"{gas.title()} pressure drop", units.air_pressure),
        "outlet_temperature_K": ("Outlet temperature", units.temperature),
        "tube_length_m": ("Tube length", units.length),
        "objective": ("Objective", Unit("SI")),
        "efficiency": ("Fin efficiency", Unit("")),
        "peak_temperature_K": ("Peak temperature", units.temperature),
        "tube_diameter_m": ("Tube diameter", units.size),
        "mean_length_m": ("Mean fin length", units.size),
    }
    table = {key: np.array([row.get(key) for row in rows], dtype=float) for key in names}
    named = np.abs(table["heat_rate_W"]), table["peak_temperature_K"], table["hottest_junction_K"]
    if any(np.allclose(table["objective"], other, equal_nan=True) for other in named):
        del table["objective"]
    if not np.isnan(table["duty_W"]).all():
        del table["heat_rate_W"]
    moving = [key for key, v in table.items() if len(set(v[~np.isnan(v)].round(3))) > 1]
    made, panels = figure(11.5, 3.6 + 0.12 * min(len(lines), 12), columns=min(len(moving), 3) or 1)
    labelled = isinstance(x[0], str)
    infeasible = np.array([row["status"] == "infeasible" for row in rows])
    for axes, key in zip(
        np.atleast_1d(panels), moving or ["heat_rate_W" if "heat_rate_W" in table else "duty_W"]
    ):
        name, unit = names[key][0], fitting(names[key][1], rows, key)
        for label, members in lines.items():
            members = members if labelled else sorted(members, key=x.__getitem__)
            along = [literal(x[i]) if labelled else x[i] for i in members]
            values, broken = np.asarray(unit.of(table[key][members])), infeasible[members]
            style = "o" if labelled else "o-"
            (line,) = axes.plot(
                along, np.where(broken, np.nan, values), style, label=literal(label)
            )
            axes.plot(along, np.where(broken, values, np.nan), "x", color=line.get_color())
        axes.set(
            xlabel=literal(labels.label(across)) + x_unit, ylabel=f"{name}, {unit.name}".strip(", ")
        )
        axes.margins(x=0.25 if labelled else 0.05)
        if not labelled:
            axes.locator_params(axis="x", nbins=4)
    if infeasible.any():
        made.suptitle("× marks a design that breaks a limit", fontsize="medium")
    if 1 < len(lines) <= 12:
        made.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return made
