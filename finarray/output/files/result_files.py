"""Write the files of one result: its numbers first, and then its report."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from finarray.case.load import stored_case
from finarray.case.missing_units import with_unusual_units_stated
from finarray.output.files.folder import RESULT, clear_derived
from finarray.output.files.tables import csv_text, yaml_text
from finarray.output.plots.renderer import Renderer
from finarray.records.solution import OperatingPointRecord, SourceRecord
from finarray.runtime import files

if TYPE_CHECKING:
    from finarray.output.result import Result


def write_numbers(result: "Result", folder: Path, renderer: Renderer | None) -> None:
    """Write result.json, design.yaml, the CSV tables and the fields into `folder`.

    A renderer, if one is given, starts on the pictures meanwhile.
    """
    from finarray.output.files.fields import write_fields

    files.write(folder / RESULT, json.dumps(result.to_dict(), indent=1, ensure_ascii=False) + "\n")
    clear_derived(folder)
    if renderer:
        renderer.begin(result, result._described, folder)
    if result.design:
        write_design(result.design, folder / "design.yaml")
    for name, key in (("equal-fins.yaml", "equal"), ("plain-taper.yaml", "taper")):
        if design := getattr(getattr(result.optimization, key, None), "design", None):
            write_design(design, folder / name)
    for name, rows in _tables(result):
        if rows:
            files.write(folder / name, csv_text(rows))
    if result.fields:
        write_fields(folder, result.fields, result.transient.time_s if result.transient else [])


def write_design(design: dict[str, Any], path: Path) -> None:
    """Write a case's plain data as a file that `finarray solve` takes."""
    note = "# A number without a unit is SI.\n" * (design.get("units") == "us")
    files.write(path, note + yaml_text(with_unusual_units_stated(design, stored_case(design))))


def _point_row(point: OperatingPointRecord) -> dict[str, Any]:
    """Return the main figures of one operating point, by the names of their columns."""
    bank, stream, air = point.bank, point.stream, point.air
    return point.model_dump(include={"name", "heat_rate_W", "peak_temperature_K", "overdesign"}) | {
        "duty_W": bank and bank.duty_W,
        "outlet_temperature_K": stream and stream.outlet_temperature_K,
        "air_pressure_drop_Pa": air and air.pressure_drop_Pa,
        **{f"probe_{n}_K": probe.temperature_K for n, probe in enumerate(point.probes, 1)},
        **{
            f"junction_{n}_K": each.junction_temperature_K
            for n, each in enumerate(point.sources, 1)
        },
    }


def _source_row(device: SourceRecord) -> dict[str, Any]:
    """Return one device's figures, by the names of their columns."""
    low, high = device.junction_range_K or (None, None)
    lists = {"junction_range_K", "junction_tolerance_range_K", "history_K"}
    return device.model_dump(exclude=lists) | {"junction_low_K": low, "junction_high_K": high}


def _rows_of(columns: dict[str, Any]) -> list[dict[str, Any]]:
    return [dict(zip(columns, row)) for row in zip(*columns.values())]


def _tables(result: "Result") -> Iterator[tuple[str, list[dict[str, Any]]]]:
    """Yield the name and the rows of each CSV file. A file without rows is not written."""
    fins = [fin.model_dump(exclude_none=True) for fin in result.fins]
    yield "fins.csv", [{"fin": number} | fin for number, fin in enumerate(fins, 1)]
    rows = [row.model_dump(exclude_none=True) for row in result.bank.rows] if result.bank else []
    yield "rows.csv", [{"row": number} | row for number, row in enumerate(rows, 1)]
    yield "sources.csv", [_source_row(each) for each in result.sources]
    points = [{"name": point.name} | _point_row(point) for point in result.operating_points]
    used = [key for key in (points or [{}])[0] if any(row[key] is not None for row in points)]
    yield "operating-points.csv", [{key: row[key] for key in used} for row in points]
    search = result.optimization
    if search:
        yield (
            "history.csv",
            [{"candidate": n, "objective": v} for n, v in enumerate(search.history, 1)],
        )
    if result.transient:
        columns = result.transient.model_dump(include={"time_s", "heat_rate_W", "efficiency"})
        columns |= {
            f"probe_{n}_K": p.history_K for n, p in enumerate(result.probes, 1) if p.history_K
        }
        columns |= {f"junction_{n}_K": each.history_K for n, each in enumerate(result.sources, 1)}
        yield "transient.csv", _rows_of(columns)
        impedances = {f"{name} K/W": each for name, each in result.transient.impedance_K_W.items()}
        yield "impedance.csv", _rows_of({"time_s": result.transient.impedance_time_s} | impedances)


def write_report(result: "Result", folder: Path, renderer: Renderer) -> list[str]:
    """Wait for the pictures that `write_numbers` started, and write report.html.

    Returns a sentence for each picture that could not be drawn.
    """
    from finarray.output.files.report import render

    troubles = renderer.finish()
    files.write(folder / "report.html", render("report.html", result, result._described, folder))
    return troubles
