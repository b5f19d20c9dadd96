"""CSV that spreadsheets cannot mistake for formulas."""

import csv
import io
import json
import re
from collections.abc import Iterable, Mapping
from typing import Any


def _cell(value: Any) -> Any:
    """Return a value for a CSV cell. Text that looks like a formula gets a leading apostrophe."""
    if isinstance(value, float):
        return value
    if isinstance(value, list | dict):
        value = json.dumps(value, ensure_ascii=False)
    number = isinstance(value, str) and re.fullmatch(r"[+-]?[\d.]+(e[+-]?\d+)?", value, re.I)
    if isinstance(value, str) and not number and value.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{value}"
    return value


def csv_text(rows: Iterable[Mapping[str, Any]]) -> str:
    """Return the rows as CSV, with the keys of the first as its header."""
    rows, text = list(rows), io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_cell, rows[0]))
    writer.writerows(map(_cell, row.values()) for row in rows)
    # Excel reads UTF-8 only behind a byte-order mark.
    return text.getvalue() if text.getvalue().isascii() else f"\ufeff{text.getvalue()}"
