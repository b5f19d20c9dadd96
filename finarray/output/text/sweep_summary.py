"""The rows of a sweep as a table, for the terminal and the page."""

from typing import Any

from finarray.display import Display, Unit, rounded
from finarray.output.text.phrases import Table


def sweep_summary(
    rows: list[dict[str, Any]], keys: list[str], units: Display, gas: str = "air"
) -> Table:
    """Return a table of the swept `keys` and the main results, from the rows of sweep.csv.

    The status of a row that has drawn a warning says so.
    """
    way, heat = swept_heat(rows, units)
    each = " per tube" * any(row["duty_W"] and row["duty_W"] != row["heat_rate_W"] for row in rows)
    sizes = {"tube_diameter_m": "Diameter", "wall_thickness_m": "Wall"}
    sizes |= {f"base_{key}_m": f"Base {key}" for key in ("width", "length", "thickness")}
    sizes = {key: name for key, name in sizes.items() if any(row.get(key) for row in rows)}
    has_devices = any(row.get("hottest_junction_K") for row in rows)
    whole = sizes or has_devices or any(key.endswith("total_mass") for key in keys)
    shown = {
        "heat_rate_W": (f"Heat{way}{each}", heat),
        "total_mass_kg" if whole else "fin_mass_kg": (
            "All metal" if whole else f"Fin metal{each}",
            units.mass,
        ),
        "peak_temperature_K": ("Peak", units.temperature),
    }
    if any(row.get("thermal_resistance_K_W") for row in rows):
        shown = {"thermal_resistance_K_W": ("Resistance", units.thermal_resistance)} | shown
    if any(row["duty_W"] for row in rows):
        shown = {"duty_W": (f"Duty{way}", heat)} | shown
    if any(row.get("least_margin_K") for row in rows):
        shown = {"least_margin_K": ("Margin", units.difference)} | shown
    if has_devices:
        shown = {"hottest_junction_K": ("Junction", units.temperature)} | shown
        del shown["peak_temperature_K"], shown["heat_rate_W"]
    if any(row["duty_W"] or row["air_pressure_drop_Pa"] for row in rows):
        shown["air_pressure_drop_Pa"] = f"{gas.title()} drop", units.air_pressure
    if any(row["outlet_temperature_K"] for row in rows):
        shown["outlet_temperature_K"] = "Outlet", units.temperature
    if any(row.get("latent_W") for row in rows):
        shown["sensible_heat_ratio"] = "Sensible", Unit("%", 0.01)
    if any(row.get("overdesign") for row in rows):
        shown["overdesign"] = "Overdesign", Unit("%", 0.01)
    if len({row["tube_length_m"] for row in rows if row["tube_length_m"]}) > 1:
        shown["tube_length_m"] = "Tube", units.length
    shown |= {key: (name, units.size) for key, name in sizes.items()}
    shown = {key: (name, fitting(unit, rows, key)) for key, (name, unit) in shown.items()}
    rows = [
        row | {"status": row["status"] + ", warned" * bool(row["message"] and row["heat_rate_W"])}
        for row in rows
    ]
    words = {"status": "Status"}
    alone = any(row.get("orientation") and not row["duty_W"] for row in rows)  # a bank's is full
    if alone and "outside.orientation" not in keys:
        words["orientation"] = "Orientation"
    if any(row.get("governing_point") for row in rows):
        words["governing_point"] = "At the point"
    cells = [
        [str(row[key]) for key in keys]
        + [row.get(key) or "" for key in words]
        + [_cell(row[key], unit) if row.get(key) else "" for key, (_, unit) in shown.items()]
        for row in rows
    ]
    return Table(
        [*keys, *words.values(), *(f"{name} {unit.name}" for name, unit in shown.values())], cells
    )


def _cell(value: float, unit: Unit) -> str:
    """Return a figure with digits enough to tell one row of a sweep from the next."""
    by_tenths = unit.name in ("%", "K", "°C", "°F")
    return f"{unit.of(value):z,.1f}" if by_tenths else rounded(unit.of(value), 4)


def fitting(unit: Unit, rows: list[dict[str, Any]], key: str) -> Unit:
    """Return the unit that fits the greatest value in one column of a sweep."""
    return unit.fitted(max(abs(row.get(key) or 0) for row in rows))


def swept_heat(rows: list[dict[str, Any]], units: Display) -> tuple[str, Unit]:
    """Return the words to put after "Heat" or "Duty" for a sweep, and the unit of its heat.

    If every row takes heat in, the words say so, and the unit turns the sign so that the figures
    read above zero.
    """
    heats = [row["heat_rate_W"] for row in rows if row["heat_rate_W"]]
    if heats and max(heats) < 0:
        return " taken in", units.heat_like(-1)
    return " given off" * any(heat < 0 for heat in heats), units.heat
