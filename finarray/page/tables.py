"""The fields that the form shows as small tables, and the reading of a file into one of them."""

import tempfile
from pathlib import Path
from typing import Any

from finarray.case.load import TABLES
from finarray.errors import InputError
from finarray.page.field_units import in_field_units

_FAN = {"kind": "rows", "columns": ["Flow", "Pressure"]}
# By key, the kind of table and its heads. static/tables.js says what each kind looks like. A
# property is a path of keys and places in one entry, with its label.
LAYOUTS: dict[str, dict[str, Any]] = {
    "outside.crossflow.fan_curve": _FAN,
    "outside.duct.fan_curve": _FAN,
    "outside.crossflow.curves": {"kind": "rows", "columns": ["Re", "j", "f"]},
    "inside.temperature.table": {"kind": "rows", "columns": ["Position", "Temperature"]},
    "sources": {
        "kind": "named",
        "entry": "device",
        "sideways": True,
        "properties": {
            "power": "Power",
            "size.0": "Size across",
            "size.1": "Size along",
            "diameter": "Or diameter",
            "at.0": "Place across",
            "at.1": "Place along",
            "resistance": "Junction to sink",
            "max_temperature": "Junction limit",
        },
    },
    "probes": {
        "kind": "named",
        "entry": "probe",
        "properties": {"0": "r or x", "1": "z or y", "2": "z in 3-D"},
    },
    "optimize.limits.probes": {
        "kind": "named",
        "entry": "probe",
        "properties": {"min": "At least", "max": "At most"},
    },
    "operating_points": {"kind": "points", "entry": "operating point", "sideways": True},
    "tolerances": {"kind": "tolerances", "entry": "tolerance", "properties": {"": "±"}},
}


def rows_in(key: str, name: str, content: bytes, system: str, folder: Path) -> Any:
    """Return the rows of a CSV file, or of pasted cells, in the units of a table's field.

    Args:
        key: The field's.
        name: What to call the file in a fault.
        content: The file's bytes.
        system: "si" or "us".
        folder: Where a scratch file may be written.
    """
    if key.removesuffix(".table") not in TABLES:
        raise InputError("this field takes no file")
    with tempfile.NamedTemporaryFile(dir=folder, suffix=".csv") as file:
        file.write(content)
        file.flush()
        try:
            rows = TABLES[key.removesuffix(".table")][0](Path(file.name))
        except InputError as error:
            faults = (f"{key}: {each.replace(file.name, name)}" for each in error.faults)
            raise InputError(*faults) from None
    return in_field_units(key, rows, system, digits=8)
