"""Write the files of one result: its numbers first, and then its report."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

from finarray.case.load import stored_case
from finarray.case.missing_units import with_unusual_units_stated
from finarray.case.yaml_text import yaml_text
from finarray.output.files.csv_text import csv_text
from finarray.output.files.folder import RESULT, clear_derived
from finarray.output.plots.renderer import Renderer
from finarray.output.tables import TABLES
from finarray.runtime import files

if TYPE_CHECKING:
    from finarray.output.result import Result

_AS_CSV = "fins", "rows", "sources", "operating_points", "history", "transient", "impedance"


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
    for name in _AS_CSV:
        if rows := TABLES[name](result):
            files.write(folder / f"{name.replace('_', '-')}.csv", csv_text(rows))
    if result.fields:
        write_fields(folder, result.fields, result.transient.time_s if result.transient else [])


def write_design(design: dict[str, Any], path: Path) -> None:
    """Write a case's plain data as a file that `finarray solve` takes."""
    note = "# A number without a unit is SI.\n" * (design.get("units") == "us")
    files.write(path, note + yaml_text(with_unusual_units_stated(design, stored_case(design))))


def write_report(result: "Result", folder: Path, renderer: Renderer) -> list[str]:
    """Wait for the pictures that `write_numbers` started, and write report.html.

    Returns a sentence for each picture that could not be drawn.
    """
    from finarray.output.files.report import render

    troubles = renderer.finish()
    files.write(folder / "report.html", render("report.html", result, result._described, folder))
    return troubles
