"""A measured temperature profile, from CSV as a spreadsheet or a logger writes it."""

import csv
import io
import re
from pathlib import Path

from finarray.case import limits, units
from finarray.case.text import read_text
from finarray.errors import InputError

_STARTS_WITH_NUMBER = re.compile(r"[+-]?[.,]?\d")
_NUMBER_AND_UNIT = re.compile(r"[+-]?[.,]?\d[\d.,eE+-]*\s*(\D*)")
_NAMES = {units.LENGTH: "position", units.TEMPERATURE: "temperature"}

type Row = tuple[int, list[str]]


def read_profile(path: Path) -> list[tuple[float, float]]:
    """Rows of position in m and temperature in K, in the file's order."""
    return parse_profile(read_text(path), str(path))


def parse_profile(text: str, source: str) -> list[tuple[float, float]]:
    rows, delimiter = _split(text, source)
    first = next((i for i, (_, cells) in enumerate(rows) if _is_data(cells)), None)
    if first is None:
        raise InputError(f"{source}: no row holds two numbers, a position and a temperature")
    if len(rows) - first > limits.TABLE_ROWS:
        raise InputError(f"{source}: more than the limit of {limits.TABLE_ROWS} rows")
    sound = rows[first]
    while first > 1 and any(map(_NUMBER_AND_UNIT.fullmatch, rows[first - 1][1])):
        first -= 1  # a row with one number is faulty data, not a heading
    heads = [cells for _, cells in rows[:first] if sum(map(bool, cells)) > 1]
    columns = _columns(heads[-2:], sound, source)
    width = len(heads[-1] if heads else sound[1])
    data = [row for row in rows[first:] if row[1] not in heads]
    profile, faults = [], []
    for line, cells in data:
        try:
            if any(cells[width:]):
                raise ValueError(
                    "more cells than the header has; with decimal commas, separate by semicolons"
                )
            z, temperature = (
                _value(cells, column, unit, kind, delimiter, data)
                for kind, (column, unit) in columns.items()
            )
            profile.append((z, temperature))
        except ValueError as error:
            faults.append(f"{source}, line {line}: {error}")
    if faults:
        raise InputError(*faults[:5])
    return profile


def _split(text: str, source: str) -> tuple[list[Row], str]:
    """The rows that are not blank, under the delimiter that finds the most numbers."""
    best: tuple[int, list[Row], str] = (-1, [], "")
    for delimiter in "\t;|, ":
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        try:
            rows = [(reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
        except csv.Error as error:
            raise InputError(f"{source}, line {reader.line_num}: not CSV: {error}") from None
        rows = [(n, cells) for n, cells in rows if any(cells) and not cells[0].startswith("#")]
        score = sum(_is_data(cells) for _, cells in rows)
        if score > best[0]:
            best = score, rows, delimiter
    return best[1:]


def _is_data(cells: list[str]) -> bool:
    return sum(bool(_NUMBER_AND_UNIT.fullmatch(cell)) for cell in cells) >= 2


def _unit_in(label: str, kind: units.Kind) -> str:
    """The unit that ends a label such as "z (mm)", "T_degC", "T / K" or "12 mm", if any."""
    word = re.split(r"[\s_/,(\[\d]+", re.sub(r"[)\]\s]+$", "", label))[-1]
    try:
        units.conversion(word[:20], kind)
    except ValueError:
        return ""
    return word


def _columns(heads: list[list[str]], first: Row, source: str) -> dict[units.Kind, tuple[int, str]]:
    """The column and unit of the position and of the temperature."""
    line, cells = first
    numeric = [i for i, cell in enumerate(cells) if _STARTS_WITH_NUMBER.match(cell)]
    labels = {i: [cells[i], *(h[i] for h in reversed(heads) if i < len(h))] for i in numeric}
    found = {}
    for kind, name in _NAMES.items():
        named = {
            i: unit
            for i in numeric
            if (unit := next(filter(None, (_unit_in(text, kind) for text in labels[i])), ""))
        }
        if len(named) > 1:
            raise InputError(f"{source}, line {line}: {len(named)} columns hold a {name}; keep one")
        if named:
            found[kind] = named.popitem()
    if units.TEMPERATURE not in found:
        raise InputError(
            f"{source}, line {line}: the temperature has no unit; "
            "head the columns like 'z (mm), T (°C)'"
        )
    others = [i for i in numeric if i != found[units.TEMPERATURE][0]]
    if units.LENGTH not in found:
        if len(others) != 1 or re.search(r"[(\[]", "".join(labels[others[0]])):
            raise InputError(
                f"{source}, line {line}: no column is headed by a unit of length, like 'z (mm)'"
            )
        found[units.LENGTH] = others[0], ""
    return {kind: found[kind] for kind in _NAMES}


def _value(
    cells: list[str], column: int, unit: str, kind: units.Kind, delimiter: str, data: list[Row]
) -> float:
    cell = cells[column] if column < len(cells) else ""
    if not cell:
        raise ValueError(f"the {_NAMES[kind]} is missing")
    if re.fullmatch(r"\d+,\d{3}", cell) and delimiter != ",":
        # Another number of the file may show that its commas are decimal.
        shown = (re.fullmatch(r"-?(0,\d+|\d+,(\d\d?|\d{4,}))", c) for _, row in data for c in row)
        if any(shown):
            cell = cell.replace(",", ".")
    match = _NUMBER_AND_UNIT.fullmatch(cell)
    return units.to_si(f"{cell} {unit}" if match and not match[1] else cell, kind)
