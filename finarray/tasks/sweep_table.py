"""The table of a sweep: its columns, the row for one solution, and warnings about the rows."""

from collections.abc import Iterable, Iterator
from typing import Any

from finarray.case.schema import Case
from finarray.case.warnings.slips import bare_number_warnings
from finarray.common import required
from finarray.model.optimization import LAYOUT_KEYS
from finarray.records.metal import FinRecord
from finarray.records.solution import Solution

type Row = dict[str, Any]

_SOLUTION_COLUMNS = (
    "heat_rate_W",
    "effectiveness",
    "efficiency",
    "fin_volume_m3",
    "fin_mass_kg",
    "peak_temperature_K",
    "error_estimate",
)
_BANK_COLUMNS = (
    "duty_W",
    "air_outlet_temperature_K",
    "air_pressure_drop_Pa",
    "fan_power_W",
    "rows",
)
_AIR_COLUMNS = ("air_pressure_drop_low_Pa", "air_pressure_drop_high_Pa", "air_mass_flow_kg_s")
_CONDENSATE_COLUMNS = ("latent_W", "condensate_kg_s", "sensible_heat_ratio", "wet_share")
_PHASE_COLUMNS = ("outlet_quality", "subcooling_K", "superheat_K")
_BASE_SIZES = ("width", "length", "thickness")
_SIZES = ("length_m", "thickness_m", "width_m", "depth_m")
COLUMNS = (
    "status",
    *_SOLUTION_COLUMNS,
    "objective",
    "fin_count",
    "mean_length_m",
    "mean_thickness_m",
    "message",
    "outlet_temperature_K",
    "inside_pressure_drop_Pa",
    "overall_U_W_m2K",
    "total_mass_kg",
    "tube_length_m",
    "heat_rate_low_W",
    "heat_rate_high_W",
    *_BANK_COLUMNS,
    "mean_width_m",
    "mean_depth_m",
    "inside_total_pressure_drop_Pa",
    "inside_velocity_m_s",
    *LAYOUT_KEYS[1:],
    "overdesign",
    *_AIR_COLUMNS,
    *_CONDENSATE_COLUMNS,
    "air_outlet_humidity_ratio",
    *_PHASE_COLUMNS,
    "thermal_resistance_K_W",
    "orientation",
)
# These are there only if some row has them, as the probes' columns are.
_OPTIONAL = (
    "governing_point",
    "hottest_junction_K",
    "least_margin_K",
    "base_width_m",
    "base_length_m",
    "base_thickness_m",
    "tube_diameter_m",
    "wall_thickness_m",
    "gain_over_equal",
    "heat_tolerance_low_W",
    "heat_tolerance_high_W",
    "peak_tolerance_low_K",
    "peak_tolerance_high_K",
    "design",
)


def empty_row(rows: Iterable[Row]) -> Row:
    """Return None under each of `COLUMNS`, and under each further column that these rows have."""
    found = dict.fromkeys(name for row in rows for name in row)
    probes = (name for name in found if name.startswith("probe_"))
    return dict.fromkeys([*COLUMNS, *probes, *(name for name in _OPTIONAL if name in found)])


def for_the_file(rows: list[Row], case: Case, folder: str) -> tuple[list[Row], dict[str, Row]]:
    """Return the rows of sweep.csv, and each design that they name by its path within `folder`.

    A sweep of searches has only the columns that hold something. The name of a design that breaks
    a limit says so.
    """
    digits = len(str(len(rows)))
    paths = [
        f"{folder}/point-{n:0{digits}}{'-infeasible' * (row['status'] == 'infeasible')}.yaml"
        if row.get("design")
        else None
        for n, row in enumerate(rows, 1)
    ]
    designs = {path: row["design"] for path, row in zip(paths, rows) if path}
    if not case.optimize and not designs:
        return rows, {}
    rows = [row | {"design": path} for row, path in zip(rows, paths)]
    always = *required(case.sweep), "status", "message"
    used = [key for key in rows[0] if key in always or any(row[key] is not None for row in rows)]
    return [{key: row[key] for key in used} for row in rows], designs


def solved_row(solution: Solution) -> Row:
    """Return one solution's figures in SI units, by the name of their column."""
    search, fins, stream = solution.optimization, solution.fins, solution.stream
    low, high = solution.heat_rate_range_W or (None, None)
    return (
        {key: getattr(solution, key) for key in _SOLUTION_COLUMNS + _CONDENSATE_COLUMNS}
        | {key: getattr(stream, key, None) for key in _PHASE_COLUMNS}
        | _blown_air_cells(solution)
        | _optional_cells(solution)
        | {f"mean_{key}": _mean(fins, key) for key in _SIZES}
        | {f"probe_{n}_K": probe.temperature_K for n, probe in enumerate(solution.probes, 1)}
        | {
            "heat_rate_low_W": low,
            "heat_rate_high_W": high,
            "status": search.status if search else "solved",
            "objective": search.value if search else None,
            "outlet_temperature_K": stream.outlet_temperature_K if stream else None,
            "inside_pressure_drop_Pa": stream.pressure_drop_Pa if stream else None,
            "inside_total_pressure_drop_Pa": stream.total_pressure_drop_Pa if stream else None,
            "inside_velocity_m_s": stream.velocity_m_s if stream else None,
            "overall_U_W_m2K": solution.overall_U_W_m2K,
            "overdesign": solution.overdesign,
            "thermal_resistance_K_W": solution.thermal_resistance_K_W,
            "orientation": required(solution.setup).orientation,
            "total_mass_kg": solution.total_mass_kg,
            "tube_length_m": (solution.design or solution.case).get("tube", {}).get("length"),
            "fin_count": len(fins) or None,
            "message": " ".join(
                [
                    *(search.notes if search and search.status != "converged" else ()),
                    *solution.warnings,
                ]
            ),
        }
    )


def _optional_cells(solution: Solution) -> Row:
    search, base = solution.optimization, required(solution.setup).base
    varied = solution.case.get("optimize", {}).get("vary", {}) if search else {}
    heats, peaks = solution.heat_tolerance_range_W, solution.peak_tolerance_range_K
    margins = [each.margin_K for each in solution.sources if each.margin_K is not None]
    flat = (solution.design or solution.case).get("base", {})
    values = (
        solution.governing_point,
        max((each.junction_temperature_K for each in solution.sources), default=None),
        min(margins, default=None),
        *(flat.get(key) if f"base_{key}" in varied else None for key in _BASE_SIZES),
        2 * base.outer_radius_m if base and "tube_diameter" in varied else None,
        base.wall_thickness_m if base and "wall_thickness" in varied else None,
        search and search.gain_over_equal,
        *(heats or (None, None)),
        *(peaks or (None, None)),
        solution.design,
    )
    return {name: value for name, value in zip(_OPTIONAL, values) if value is not None}


def _mean(fins: list[FinRecord], key: str) -> float | None:
    return sum(getattr(fin, key) or 0.0 for fin in fins) / max(len(fins), 1) or None


def _blown_air_cells(solution: Solution) -> Row:
    """Return the figures of the air through a bank or a duct, and a bank's layout."""
    bank, blown = solution.bank, solution.bank or solution.duct
    if not (blown and solution.air):
        return {}
    drop, ends = solution.air.pressure_drop_Pa, solution.air.pressure_drop_range_Pa or (None, None)
    values = bank and bank.duty_W, blown.outlet_temperature_K, drop, blown.fan_power_W
    cells = dict(zip(_BANK_COLUMNS, (*values, bank and len(bank.rows))))
    cells |= dict(zip(_AIR_COLUMNS, (*ends, blown.mass_flow_kg_s)))
    if not bank:
        return cells
    typed = (solution.design or solution.case)["outside"]["crossflow"]
    joined = {key: typed.get(key) for key in ("passes", "circuits")}
    joined["tubes_per_row"] = max(row.tubes or 0 for row in bank.rows)
    joined["air_outlet_humidity_ratio"] = bank.outlet_humidity_ratio
    return cells | joined


def warnings_of(rows: list[Row], case: Case) -> Iterator[str]:
    """Yield warnings of bare numbers, of points that failed or warned, and of idle swept keys."""
    yield from bare_number_warnings(case)
    keys = list(case.sweep or ())
    messages = [row["message"] for row in rows if row["message"]]
    if messages:
        failed = sum(row["status"] == "failed" for row in rows)
        infeasible = sum(row["status"] == "infeasible" for row in rows)
        counts = {
            "failed": failed,
            "found no design within the limits": infeasible,
            "drew warnings": len(messages) - failed - infeasible,
        }
        found = " and ".join(f"{count} {what}" for what, count in counts.items() if count > 0)
        yield (
            f"Of the sweep's {len(rows)} points, {found}; see the column 'message'. "
            f"The first: {messages[0]}"
        )
    solved = [row for row in rows if row["status"] not in ("failed", "stopped")]
    for key in keys:
        if _changes_nothing(solved, key, [other for other in keys if other != key]):
            yield f"sweep: {key} changes nothing in the table."


def _changes_nothing(rows: list[Row], key: str, others: list[str]) -> bool:
    """Return whether rows that differ only in this key always have the same results."""
    lines: dict[str, list[Row]] = {}
    for row in rows:
        lines.setdefault(str([row[other] for other in others]), []).append(row)
    compared = [line for line in lines.values() if len({str(row[key]) for row in line}) > 1]
    figures = [*_SOLUTION_COLUMNS, *_BANK_COLUMNS, "inside_total_pressure_drop_Pa", "overdesign"]
    figures += [name for name in _OPTIONAL if "tolerance" in name or name.endswith("_K")]
    results = (
        {
            tuple(row[name] for name in row if name in figures or name.startswith("probe_"))
            for row in line
        }
        for line in compared
    )
    return bool(compared) and all(len(different) == 1 for different in results)
