"""The lists within a result as flat tables, for its CSV files and for programs."""

from collections.abc import Callable, Iterable
from typing import Any

from finarray.records.metal import SourceRecord
from finarray.records.record import Record
from finarray.records.solution import OperatingPointRecord, Solution

type Rows = list[dict[str, Any]]  # all with the same keys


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


def _numbered(name: str, records: Iterable[Record]) -> Rows:
    """Return a row for each record, with its number from 1 in a first column of this name."""
    rows = [each.model_dump() for each in records]
    return _without_empty_columns([{name: number} | row for number, row in enumerate(rows, 1)])


def _without_empty_columns(rows: Rows) -> Rows:
    used = [key for key in (rows or [{}])[0] if any(row[key] is not None for row in rows)]
    return [{key: row[key] for key in used} for row in rows]


def _history(solution: Solution) -> Rows:
    history = solution.optimization.history if solution.optimization else []
    return [{"candidate": number, "objective": value} for number, value in enumerate(history, 1)]


def _limits(solution: Solution) -> Rows:
    limits = solution.optimization.limits if solution.optimization else {}
    return [{"key": key} | record.model_dump() for key, record in limits.items()]


def _transient(solution: Solution) -> Rows:
    if not solution.transient:
        return []
    columns = solution.transient.model_dump(include={"time_s", "heat_rate_W", "efficiency"})
    probes, devices = enumerate(solution.probes, 1), enumerate(solution.sources, 1)
    columns |= {f"probe_{n}_K": each.history_K for n, each in probes if each.history_K}
    return _rows_of(columns | {f"junction_{n}_K": each.history_K for n, each in devices})


def _impedance(solution: Solution) -> Rows:
    if not solution.transient:
        return []
    impedances = {f"{name} K/W": each for name, each in solution.transient.impedance_K_W.items()}
    return _rows_of({"time_s": solution.transient.impedance_time_s} | impedances)


TABLES: dict[str, Callable[[Solution], Rows]] = {
    "fins": lambda found: _numbered("fin", found.fins),
    "rows": lambda found: _numbered("row", found.bank.rows if found.bank else []),
    "sources": lambda found: list(map(_source_row, found.sources)),
    "operating_points": lambda found: _without_empty_columns(
        [{"name": each.name} | _point_row(each) for each in found.operating_points]
    ),
    "history": _history,
    "transient": _transient,
    "impedance": _impedance,
    "limits": _limits,
    "probes": lambda found: _numbered("probe", found.probes),
    "resistances": lambda found: [each.model_dump() for each in found.resistances],
    "sensitivities": lambda found: [each.model_dump() for each in found.sensitivities],
    "estimates": lambda found: [each.model_dump() for each in found.estimates],
    "along": lambda found: _rows_of(dict(found.along or {})),
    "along_route": lambda found: _rows_of(dict(found.along_route or {})),
}
