"""How the main figures differ between two results."""

from collections.abc import Iterator
from typing import Any

from finarray.case.schema import Case
from finarray.display import Unit, display_for, rounded
from finarray.output.text.device_wording import JUNCTION, most_critical_first
from finarray.output.text.phrases import Table, blown_air, gas_name
from finarray.output.text.search_wording import objective_figure
from finarray.records.solution import Solution

_DEVICES = 4  # whose junctions are compared


def _figures(result: Solution, case: Case, heat: Unit) -> dict[str, tuple[float | None, Unit]]:
    """Return the figures to compare, by name: each one's SI value, and the unit to show it in."""
    units, gas = display_for(case), gas_name(case).title()
    bank, stream, air, degrees = result.bank, result.stream, result.air, units.temperature
    search, fins, blown = result.optimization, result.fins, blown_air(result)
    lengths = [fin.length_m for fin in fins if fin.length_m]
    objective = objective_figure(search) if search else {}
    return {
        "Duty" if bank else "Heat rate": (bank.duty_W if bank else result.heat_rate_W, heat),
        "Outlet temperature": (stream.outlet_temperature_K if stream else None, degrees),
        **{
            JUNCTION + device.name: (device.junction_temperature_K, degrees)
            for device in most_critical_first(result)[:_DEVICES]
        },
        f"{gas} outlet": (blown.outlet_temperature_K if blown else None, degrees),
        "Peak temperature": (result.peak_temperature_K, degrees),
        "Inside pressure drop": (stream.total_pressure_drop_Pa if stream else None, units.pressure),
        f"{gas} pressure drop": (air.pressure_drop_Pa if air else None, units.air_pressure),
        "Fan power": (bank.fan_power_W if bank else None, units.power),
        "Fin efficiency": (result.efficiency, Unit("")),
        "Mean fin length": (sum(lengths) / len(lengths) if lengths else None, units.size),
        "Total mass": (result.total_mass_kg, units.mass),
        **{label: (value, Unit("")) for label, value in objective.items()},
    }


def table(before: Solution, now: Solution, case: Case) -> Table | None:
    """Return a table of the heat in two results, and of each other main figure that differs."""
    units = display_for(case)
    heat = units.heat_like(now.heat_rate_W)
    earlier, rows = _figures(before, case, heat), []
    for index, (name, (value, unit)) in enumerate(_figures(now, case, heat).items()):
        old = earlier[name][0] if name in earlier else None
        if old is None or value is None:
            continue
        unit = unit.fitted(value)
        if unit == units.temperature:
            texts = [f"{unit.of(each):.2f}" for each in (old, value)]
            change = f"{units.difference.of(value - old):+.2f} {units.difference.name}"
        else:
            texts = [rounded(unit.of(each), 4) for each in (old, value)]
            change = f"{value / old - 1:+z.1%}" if old else ""
        if texts[0] != texts[1] or index == 0:
            rows.append([f"{name} {unit.name}".strip(), *texts, change])
    return Table(["Since the last run", "Before", "Now", "Change"], rows) if rows else None


def edited_keys(before: Any, now: Any, place: str = "") -> Iterator[str]:
    """Yield the dotted keys at which the data of two cases differ."""
    if isinstance(before, dict) and isinstance(now, dict) and not place.endswith("material"):
        for key in now | before:
            yield from edited_keys(before.get(key), now.get(key), f"{place}.{key}".lstrip("."))
    elif before != now:
        yield place
