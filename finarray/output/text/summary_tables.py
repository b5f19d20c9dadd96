"""A result in small tables, shared by the terminal, the notebook and the report."""

from collections.abc import Callable
from itertools import groupby, takewhile
from typing import Any

import numpy as np

from finarray.common import required
from finarray.display import Display, figure, rounded, short
from finarray.output.text import device_wording, ladder, point_wording, tolerance_wording
from finarray.output.text.phrases import Table
from finarray.records.metal import FinRecord
from finarray.records.solution import Solution

# The keys of a fin's sizes, by their column's head. In `FinRecord` the outline's come first.
_OUTLINE_SIZES = takewhile(lambda key: key != "thickness_m", FinRecord.model_fields)
_SIZES = {key.split("_")[0].title(): key for key in _OUTLINE_SIZES}
_SIZES |= {"Thick": "thickness_m", "Tip": "tip_thickness_m"}
_PROBES_IN_TIME = 5  # there is no room for more; transient.csv has them all


def _heat_head(solution: Solution, units: Display) -> str:
    return f"Heat {'taken in ' * (solution.heat_rate_W < 0)}{units.heat.name}"


def resistances(solution: Solution, units: Display) -> Table | None:
    """Return the thermal resistances in series, each times the outside area, so they sum to 1/U.

    A heat sink's are whole. With devices there are none, since their table splits each one's rise.
    """
    area, unit, basis = solution.outside_area_m2 or 0.0, units.resistance, "On the outside area, "
    if solution.thermal_resistance_K_W:
        area, unit, basis = 1.0, units.thermal_resistance, ""
    rows = [
        [step.name, short(unit.of(step.resistance_K_W * area), 3), f"{step.share:.1%}"]
        for step in solution.resistances
    ]
    head = ["Resistance", basis + unit.name, "Share"]
    return Table(head, rows) if len(rows) > 1 and not solution.sources else None


def bank_rows(solution: Solution, units: Display, gas: str = "air") -> Table | None:
    """Return each row's duty and outlet temperatures, from the row that the air meets first."""
    if not solution.bank or len(solution.bank.rows) == 1:
        return None
    degrees, lines = units.temperature, []
    heat = units.heat_like(solution.heat_rate_W).fitted(solution.bank.rows[0].duty_W)
    head = ["Row", f"Duty {heat.name}", f"{gas.title()} out {degrees.name}"]
    first = solution.bank.rows[0]
    head += ["Pass"] * bool(first.stream_pass)
    head += [f"Stream out {degrees.name}"] * bool(first.stream_outlet_temperature_K)
    for number, row in enumerate(solution.bank.rows, 1):
        line = [str(number), rounded(heat.of(row.duty_W), 3)]
        line.append(f"{degrees.of(row.outlet_temperature_K):.1f}")
        if row.stream_pass:
            split = row.stream_last_pass not in (None, row.stream_pass)
            line.append(str(row.stream_pass) + f"–{row.stream_last_pass}" * split)
        if row.stream_outlet_temperature_K:
            line.append(f"{degrees.of(row.stream_outlet_temperature_K):.1f}")
        lines.append(line)
    return Table(head, lines)


def estimates(solution: Solution, units: Display) -> Table | None:
    """Return the fin efficiency by each hand method, and its error against the solved one."""
    rows = [[e.method, figure(e.efficiency), f"{e.error:+z.2%}"] for e in solution.estimates]
    varies = required(solution.setup).h_varies_over_fins
    method = "Hand method" + ", at each fin's mean h" * varies
    return Table([method, "Fin efficiency", "Its error"], rows) if rows else None


def history(solution: Solution, units: Display) -> Table | None:
    """Return the heat rate, fin efficiency and temperatures at each time of a warm-up."""
    record = solution.transient
    if not record:
        return None
    unit = units.heat_like(solution.heat_rate_W)
    rows = [
        [f"{time:g}", figure(unit.of(heat)), "" if efficiency is None else figure(efficiency)]
        for time, heat, efficiency in zip(record.time_s, record.heat_rate_W, record.efficiency)
    ]
    head, degrees = ["Time s", _heat_head(solution, units), "Fin efficiency"], units.temperature
    places = [
        (device.name, device.history_K, units.temperature)
        for device in device_wording.most_critical_first(solution)
    ]
    places += [
        (probe.name or f"Probe {number}", probe.history_K, degrees)
        for number, probe in enumerate(solution.probes, 1)
    ]
    for name, kelvins, unit in places[:_PROBES_IN_TIME]:
        head += [f"{name} {unit.name}"] * bool(kelvins)
        for row, kelvin in zip(rows, kelvins):
            row.append(f"{unit.of(kelvin):.2f}")
    return Table(head, rows)


def pitch_of(fins: list[FinRecord]) -> float | None:
    """Return the fins' pitch [m], or None unless there are several, evenly spaced."""
    return even_step([fin.position_m for fin in fins])


def even_step(positions: Any) -> float | None:
    """Return the step between the positions, or None unless there are several, evenly spaced."""
    steps = np.diff(positions)
    return float(steps.mean()) if len(steps) and np.ptp(steps) <= 1e-6 * steps.mean() else None


def _runs(fins: list[FinRecord]) -> list[list[FinRecord]]:
    """Group the fins for the table: three or more equal, evenly spaced ones share a row."""
    runs = []
    for _, group in groupby(fins, lambda fin: [getattr(fin, key) for key in _SIZES.values()]):
        equal = list(group)
        runs += [equal] if len(equal) > 2 and pitch_of(equal) else [[fin] for fin in equal]
    return runs


def fins(solution: Solution, units: Display) -> Table | None:
    """Return the sizes, heat and temperatures of the fins. A row for several gives their range."""
    if not solution.fins:
        return None
    first, size, degrees = solution.fins[0], units.size, units.temperature
    tapered = any(fin.tip_thickness_m != fin.thickness_m for fin in solution.fins)

    def in_size(metres: float) -> str:
        return short(size.of(metres), 4)

    def in_degrees(kelvin: float) -> str:
        return f"{degrees.of(kelvin):.1f}"

    columns: dict[str, tuple[str, Callable[[float], str]]] = {}
    setup = required(solution.setup)
    stand_round_a_tube = setup.extruded and not required(setup.base).width_m
    if len(solution.fins) > 1 and not stand_round_a_tube:
        columns[f"At {size.name}"] = "position_m", in_size
    called = {"Length": "Height"} if setup.extruded else {}
    for name, key in _SIZES.items():
        if getattr(first, key) is not None and (tapered or name != "Tip"):
            columns[f"{called.get(name, name)} {size.name}"] = key, in_size
    heat = units.heat_like(solution.heat_rate_W)
    columns[_heat_head(solution, units)] = "heat_rate_W", lambda watts: rounded(heat.of(watts), 3)
    columns[f"Root {degrees.name}"] = "root_temperature_K", in_degrees
    columns[f"Tip {degrees.name}"] = "tip_temperature_K", in_degrees
    if solution.air:
        columns[f"h {units.h.name}"] = "h_W_m2K", lambda h: figure(units.h.of(h), 3)

    def cell(run: list[FinRecord], key: str, text: Callable[[float], str]) -> str:
        values = [getattr(fin, key) or 0.0 for fin in run]
        ends = sorted([min(values), max(values)], reverse=key == "heat_rate_W" and heat.size < 0)
        return " to ".join(dict.fromkeys(map(text, ends)))

    rows, done = [], 0
    for run in _runs(solution.fins):
        numbers = "–".join(dict.fromkeys([str(done + 1), str(done + len(run))]))
        rows.append([numbers, *(cell(run, *column) for column in columns.values())])
        done += len(run)
    return Table(["Fin", *columns], rows)


def probes(solution: Solution, units: Display) -> Table | None:
    """Return the position, temperature and numerical error of each probe."""
    rows = []
    for number, probe in enumerate(solution.probes, 1):
        place = ", ".join(f"{units.size.of(value):.6g}" for value in probe.position_m)
        found = ["outside the metal", ""]
        if probe.temperature_K is not None:
            error = f"{units.difference.of(probe.error_K):.1g}"
            found = [units.degrees(probe.temperature_K), error]
        rows.append([probe.name or str(number), place, *found])
    steady = "Steady temperature" if solution.transient else "Temperature"
    head = ["Probe", f"At {units.size.name}", steady, f"Numerical error {units.difference.name}"]
    return Table(head, rows) if rows else None


def regions(solution: Solution, units: Display) -> Table | None:
    """Return the material and the volume of each region of the user's own mesh."""
    if not solution.geometry:
        return None
    k, volume = units.conductivity, units.volume
    rows = [
        [
            r.name,
            r.material or "",
            figure(k.of(r.conductivity_W_mK)),
            figure(volume.of(r.volume_m3)),
        ]
        for r in solution.geometry.regions
    ]
    return Table(["Region", "Material", f"k {k.name}", f"Volume {volume.name}"], rows)


def boundaries(solution: Solution, units: Display) -> Table | None:
    """Return the role and the area of each boundary of the user's own mesh."""
    if not solution.geometry:
        return None
    area = units.small_area
    rows = [[b.name, b.role, figure(area.of(b.area_m2))] for b in solution.geometry.boundaries]
    return Table(["Boundary", "Taken as", f"Area {area.name}"], rows)


def all_tables(solution: Solution, units: Display, gas: str) -> dict[str, Table | None]:
    """Return every table by name, in the terminal's order. One that does not apply is None."""
    return {
        "devices": device_wording.table(solution, units),
        "regions": regions(solution, units),
        "boundaries": boundaries(solution, units),
        "operating_points": point_wording.table(solution, units, gas),
        "comparisons": ladder.table(solution, units),
        "tolerances": tolerance_wording.table(solution, units),
        "bank_rows": bank_rows(solution, units, gas),
        "resistances": resistances(solution, units),
        "fins": fins(solution, units),
        "probes": probes(solution, units),
        "history": history(solution, units),
        "estimates": estimates(solution, units),
    }
