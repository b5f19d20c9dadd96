"""The user's own curves, of a surface and of a fan: as rows of a case file, and from CSV."""

import re
from contextlib import suppress
from pathlib import Path
from typing import Any

from finarray import limits
from finarray.case import units
from finarray.case.readers.csv_file import Heading, read_columns, unit_in
from finarray.case.schema import fields
from finarray.case.units.standard_flows import STANDARD_WORDS, standard_flow
from finarray.common import Table
from finarray.conditions.outside import Curve
from finarray.errors import InputError

type Rows = tuple[tuple[float | None, ...], ...]

COLUMNS = "Re", "j", "f", "j_error", "f_error"
_READERS = (
    fields.number(units.NUMBER, 1e-3, 1e9),
    fields.number(units.NUMBER, 1e-6, 10),
    fields.number(units.NUMBER, 1e-6, 1000),
    *[fields.number(units.NUMBER, 0, 10)] * 2,
)
_SPELLINGS = {
    "j_error": r"j.*(err|uncert).*",
    "f_error": r"f(anning|riction)?\b.*(err|uncert).*",
    "Re": r"re( ?d?h?)?\b.*|n ?re?|reynolds.*",
    "j": r"j( ?h)?\b.*|colburn.*|n? ?st\W*n? ?pr.*",
    "f": r"f\b.*|fanning.*|friction.*",
}
# Words by which a heading shows that it does not follow Kays and London, and what to say then.
_OTHER_DEFINITIONS = {
    "Re": (
        r"\b(d[co]|lp|collar|louvre|louver)\b",
        "is not on the hydraulic diameter; convert it to that, and head it Re",
    ),
    "f": (r"darcy|moody", "is Darcy's factor; divide it by 4 to get Fanning's, and head it f"),
}
# A point that was traced from a chart may lie below zero by this share of its column's greatest.
_TRACING_ERROR = 0.02
_FAN_COLUMNS = {"the flow": units.VOLUME_FLOW, "the pressure": units.PRESSURE_DROP}
_NOT_THE_STATIC_PRESSURE = re.compile(
    r"total|dynamic|velocity|system|resistance|coil|nozzle|orifice|venturi|filter|baro|ambient"
    r"|\b(d?p ?(t|tot|d|dyn|v)|f?[tv]p|tot|dyn)\b"
)
_STANDARD_FAN_FLOW = (
    "is a flow at standard conditions, but a fan's curve needs the volume that the fan moves. If "
    "the curve was drawn for standard air, keep its flows and write them like 'flow (CFM)' or "
    "'flow (m³/h)', and scale its pressures to the density of your air"
)


def _surface_row(row: Any) -> tuple[float | None, ...]:
    if (
        not isinstance(row, list | tuple)
        or not 2 <= len(row) <= len(COLUMNS)
        or row[0] in (None, "")
    ):
        raise ValueError("expected [Re, j, f]")
    found = []
    for name, read, value in zip(COLUMNS, _READERS, [*row, None, None, None]):
        try:
            found.append(None if value in (None, "", "-") else read(value))
        except ValueError as error:
            raise ValueError(f"{name} {error}") from None
    return tuple(found)


def surface_rows(value: Any) -> Rows:
    """Return rows of (Re, j, f, j's error, f's error) by rising Re, with None for a blank."""
    rows = set(fields.many(_surface_row, limits.CURVE_ROWS)(value))
    ordered = tuple(sorted(rows, key=lambda row: row[0]))
    for row, following in zip(ordered, ordered[1:]):
        if row[0] == following[0]:
            raise ValueError(f"two rows at Re {row[0]:g} disagree")
    for column, allowed in ((1, ()), (2, (0,))):
        count = sum(row[column] is not None for row in ordered)
        if count < 2 and count not in allowed:
            raise ValueError(f"needs {COLUMNS[column]} at two values of Re, or more")
    return ordered


def as_written(rows: Rows) -> list[list[float | None]]:
    """Return a surface's rows as lists, without trailing columns that are empty in every row."""
    width = max(place for row in rows for place, value in enumerate(row, 1) if value is not None)
    return [list(row[:width]) for row in rows]


def curve_of(rows: Rows, name: str) -> Curve | None:
    """Return the curve of `name`, "j" or "f", against Re, or None if no row has a value."""
    value, error = COLUMNS.index(name), COLUMNS.index(f"{name}_error")
    given = [(row[0], row[value], row[error] or 0.0) for row in rows if row[value]]
    return Curve._make(zip(*given)) if given else None


def _column_in_si(rows: Any, place: int, kind: units.Kind) -> list[float]:
    """Return those values of a table's column that can be read, whatever their sign."""
    found = []
    for row in rows[: limits.CURVE_ROWS] if isinstance(rows, list | tuple) else ():
        with suppress(ValueError, TypeError, LookupError):  # the table's reader names such a row
            found.append(units.to_si(row[place], kind))
    return found


def _tracing_tolerant_reader(kind: units.Kind, column: list[float]) -> fields.Reader:
    """Return a reader of this column's values, which takes one just below zero for zero."""
    lowest = -_TRACING_ERROR * max([0.0, *column])

    def read(value: Any) -> float:
        if kind is units.VOLUME_FLOW and standard_flow(value, kind):
            raise ValueError(f"{value} {_STANDARD_FAN_FLOW}")
        si = units.to_si(value, kind)
        if si < lowest:
            raise ValueError(
                f"{value} is below zero by more than a slip in tracing; give the curve only where "
                "its flow and its pressure are at least 0"
            )
        return 0.0 if si <= 1e-15 else float(fields.number(kind)(value))

    return read


def fan_rows(value: Any) -> Table:
    """Return a fan's rows of volume flow [m³/s] and static pressure [Pa], by rising flow."""
    flow, pressure = (
        _tracing_tolerant_reader(kind, _column_in_si(value, place, kind))
        for place, kind in enumerate(_FAN_COLUMNS.values())
    )
    rows: Table = fields.table(flow, pressure, "[volume flow, pressure]", limits.CURVE_ROWS)(value)
    if not any(pressure for _, pressure in rows):
        raise ValueError("the fan gives no pressure at any flow")
    return rows


def _validated_rows(
    path: Path, lines: list[int], rows: list[list[Any]], read: fields.Reader
) -> Any:
    """Return a CSV file's rows if `read` accepts them, or raise InputError naming the line."""
    try:
        read(rows)
    except ValueError as error:
        cause = re.sub(r"item (\d+)", lambda item: f"line {lines[int(item[1]) - 1]}", str(error))
        raise InputError(f"{path}{', ' if cause != str(error) else ': '}{cause}") from None
    return rows


def read_surface(path: Path) -> list[list[Any]]:
    """Return the rows of Re, j, f and their errors in a CSV file, as a case would list them."""

    def recognise(label: str, _: str) -> Heading | None:
        words = label.lower().replace("_", " ")
        name = next((key for key, way in _SPELLINGS.items() if re.fullmatch(way, words)), None)
        other, doubt = _OTHER_DEFINITIONS.get(name or "", (None, ""))
        doubt = doubt if other and re.search(other, words) else ""
        return Heading(name, "%" * ("%" in label), doubt) if name else None

    found = read_columns(path, recognise, limits.CURVE_ROWS)
    if not {"Re", "j"} <= found.labels.keys():
        raise InputError(f"{path}: head the columns Re, j and f")
    rows = [[values.get(name) for name in COLUMNS] for _, values in found.rows]
    return list(_validated_rows(path, [line for line, _ in found.rows], rows, surface_rows))


def _fan_heading(label: str, cell: str) -> Heading | None:
    """Return what a column of a fan's file holds, or None unless it is flow or static pressure."""
    words, plain = label.lower().replace("_", " "), STANDARD_WORDS.sub("", label)
    flow, pressure = (
        Heading(name, unit_in(cell, kind) or unit_in(plain, kind))
        for name, kind in _FAN_COLUMNS.items()
    )
    if flow.unit:
        standard = plain != label or standard_flow(f"1 {flow.unit}", units.VOLUME_FLOW)
        return flow._replace(doubt=_STANDARD_FAN_FLOW) if standard else flow
    return pressure if pressure.unit and not _NOT_THE_STATIC_PRESSURE.search(words) else None


def read_fan(path: Path) -> list[list[Any]]:
    """Return the rows of flow and static pressure in a fan's CSV file, as a case would list them.

    Columns of other pressures, such as the total or the system's, are not used.
    """
    found = read_columns(path, _fan_heading, limits.CURVE_ROWS)
    if found.labels.keys() != _FAN_COLUMNS.keys():
        raise InputError(
            f"{path}: head the columns with units, like 'flow (m³/h), static pressure (Pa)'"
            + f". Not the fan's flow or static pressure: {found.unused()}" * bool(found.ignored)
        )
    rows = [[values.get(name, "nothing") for name in _FAN_COLUMNS] for _, values in found.rows]
    _validated_rows(path, [line for line, _ in found.rows], rows, fan_rows)
    # Units are written out, to avoid the warning about numbers that have none.
    return [[f"{flow!r} m3/s", f"{pressure!r} Pa"] for flow, pressure in fan_rows(rows)]
