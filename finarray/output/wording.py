"""A result in words and small tables, shared by the terminal, the notebook and the report."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from finarray.case.resolve import resolve
from finarray.case.schema import Case
from finarray.model.records import LIMIT_UNITS, ComparisonRecord, FinRecord, Solution


class Table(NamedTuple):
    head: list[str]
    rows: list[list[str]]


def figure(value: float, digits: int = 4) -> str:
    """To so many significant digits, without an exponent in the range that engineers meet."""
    if value == 0 or not 1e-4 <= abs(value) < 1e9:
        return f"{value:.{digits}g}"
    return f"{value:,.{max(digits - 1 - math.floor(math.log10(abs(value))), 0)}f}"


def _mm(metres: float) -> str:
    return figure(metres * 1e3)


def _degrees(kelvin: float) -> str:
    return f"{kelvin:.2f} K ({kelvin - 273.15:.2f} °C)"


def _span(values: list[float]) -> str:
    low, high = (f"{v * 1e3:.4g}" for v in (min(values), max(values)))
    return f"{low} mm" if low == high else f"{low} to {high} mm"


def what_to_build(solution: Solution, case: Case) -> str:
    if not (fins := solution.fins) or not case.fins:
        return "your own mesh"
    shape = case.fins.profile if isinstance(case.fins.profile, str) else "profiled"
    if case.fins.outline:
        major = _span([fin.major_radius_m or 0 for fin in fins])
        shape, size = (
            "elliptical",
            f"radii {major} by {_span([f.minor_radius_m or 0 for f in fins])}",
        )
    else:
        size = f"{_span([fin.length_m or 0 for fin in fins])} long"
    thick = _span([fin.thickness_m for fin in fins])
    root = "" if case.fins.profile == "rectangular" else " at the root"
    return f"{len(fins)} {shape} fin{'s' * (len(fins) > 1)}, {size}, {thick} thick{root}"


def headlines(solution: Solution, case: Case) -> Iterator[tuple[str, str]]:
    s, model = solution, resolve(case)
    yield "Fins", what_to_build(s, case)
    parts = f" ({figure(s.radiated_W)} W radiated)" if s.radiated_W else ""
    yield "Heat rate", f"{figure(s.heat_rate_W, 5)} W{parts}"
    if not model.peak_is_imposed:
        yield "Peak temperature", _degrees(s.peak_temperature_K)
    if s.heat_rate_W < 0:
        yield "Lowest temperature", _degrees(s.lowest_temperature_K)
    if s.effectiveness is not None:
        yield "Effectiveness", figure(s.effectiveness)
    if s.efficiency is not None:
        yield "Fin efficiency", figure(s.efficiency)
    if s.fin_volume_m3:
        mass = f"{figure(s.fin_mass_kg)} kg, " if s.fin_mass_kg else ""
        yield "Fin metal", f"{mass}{figure(s.fin_volume_m3 * 1e6)} cm³"
    if s.air and s.air.h_W_m2K:
        yield "Air-side h", f"{figure(s.air.h_W_m2K, 3)} W/(m² K): {s.air.source}; {s.air.accuracy}"
    if s.air and s.air.pressure_drop_Pa:
        yield (
            "Pressure drop",
            f"{figure(s.air.pressure_drop_Pa, 3)} Pa (ESDU: 72 % of its data lie within 10 %)",
        )
    if s.transient and s.transient.steady_after_s is not None:
        yield "Steady after", f"{figure(s.transient.steady_after_s, 3)} s (to within 1 %)"
    imbalance = max(s.energy_imbalance, 1e-16)
    of = "temperature rise" if model.heat_is_given else "heat rate"
    yield (
        "Numerical error",
        f"{s.error_estimate:.0e} of the {of}; heat balances to {imbalance:.0e}",
    )
    if not (search := s.optimization):
        return
    effort = f" after {search.evaluations} candidates" if search.evaluations else ""
    yield "Search", f"{search.status}{effort} ({search.method})"
    for key, limit in search.limits.items():
        state = "broken" if not limit.met else "reached" if limit.active else "not reached"
        yield (
            f"Limit {key}",
            f"{state}: {limit.value:.5g} against {limit.limit:.5g} {LIMIT_UNITS[key]}",
        )
    if search.watts_per_kg:
        yield "More metal gives", f"{figure(search.watts_per_kg, 3)} W for each further kg"
    if search.rounding_cost is not None:
        yield "Rounding to steps", f"cost {search.rounding_cost:.3%} of the objective"
    if search.at_bounds:
        yield "At a bound", "; ".join(search.at_bounds)


def comparisons(solution: Solution) -> Table | None:
    if not (search := solution.optimization):
        return None
    ratio, warm = search.objective.startswith("eff"), search.objective == "min-temperature"
    head = ["Design", "Fins", "Heat W", "Metal kg" if solution.fin_mass_kg else "Metal cm³"]
    head += ["Objective"] if ratio else ["Peak K"] if warm else []

    def row(name: str, other: Solution | ComparisonRecord, count: int, value: float) -> list[str]:
        metal = other.fin_mass_kg or (other.fin_volume_m3 or 0) * 1e6
        cells = [name, str(count), figure(other.heat_rate_W, 5), figure(metal)]
        change = "" if other is solution else f"{search.value / value - 1:+z.2%}"
        if warm and change:
            change = f"{search.value - value:+.2f} K"
        return [*cells, *([figure(value, 5)] if ratio or warm else []), change]

    rows = [row("this design", solution, len(solution.fins), search.value)]
    for name, other in (("best equal fins", search.equal), ("start", search.start)):
        if other:
            rows.append(
                row(
                    name + " (breaks a limit)" * (not other.meets_limits),
                    other,
                    other.count,
                    other.value,
                )
            )
    return Table([*head, "This design against it"], rows)


def estimates(solution: Solution) -> Table | None:
    rows = [[e.method, figure(e.efficiency), f"{e.error:+z.2%}"] for e in solution.estimates]
    return Table(["Hand method", "Fin efficiency", "Its error"], rows) if rows else None


def history(solution: Solution) -> Table | None:
    if not (t := solution.transient):
        return None
    rows = zip(t.time_s, t.heat_rate_W, t.efficiency)
    cells = [
        [f"{time:g}", figure(heat), "" if eta is None else figure(eta)] for time, heat, eta in rows
    ]
    return Table(["Time s", "Heat W", "Fin efficiency"], cells)


def fin_table(solution: Solution) -> Table | None:
    if not (fins := solution.fins):
        return None
    tapered = any(fin.tip_thickness_m != fin.thickness_m for fin in fins)

    def cells(fin: FinRecord) -> dict[str, str]:
        sizes = {
            "At mm": fin.position_m if len(fins) > 1 else None,
            "Length mm": fin.length_m,
            "Major mm": fin.major_radius_m,
            "Minor mm": fin.minor_radius_m,
            "Thick mm": fin.thickness_m,
            "Tip mm": fin.tip_thickness_m if tapered else None,
        }
        row = {name: _mm(size) for name, size in sizes.items() if size is not None}
        row["Heat W"] = figure(fin.heat_rate_W)
        row |= {"Root K": f"{fin.root_temperature_K:.1f}", "Tip K": f"{fin.tip_temperature_K:.1f}"}
        return row | ({"h W/m²K": figure(fin.h_W_m2K or 0, 3)} if solution.air else {})

    rows = [[str(number), *cells(fin).values()] for number, fin in enumerate(fins, 1)]
    return Table(["Fin", *cells(fins[0])], rows)


def assumptions(case: Case) -> Iterator[str]:
    outside = case.outside
    if case.geometry:
        yield "Surfaces of your mesh that are in no named group are insulated."
    else:
        yield f"The ends of the {'wall' if case.wall else 'tube'} are insulated."
    if case.wall:
        yield "The wall is wide: nothing varies along the fins, and their edges lose no heat."
    if case.model == "thin-fin":
        yield "Temperature does not vary across a fin's thickness."
    if case.fins and not case.fins.contact_resistance:
        yield "The fins are in perfect thermal contact with their base."
    if outside.still_air == "flow":
        yield "The axis is vertical; the air flow is steady, laminar and Boussinesq."
    elif outside.still_air or outside.crossflow:
        yield "h comes from a correlation, is uniform in each gap, and is the main uncertainty."
    else:
        yield "h is as given, and the same on every face. The answer is no surer than that h."
    if outside.tip == "insulated":
        yield "The fin tips are insulated."
    if not outside.emissivity:
        yield "There is no radiation."
    elif outside.mutual:
        yield "Surfaces are grey and diffuse, and exchange radiation with each other."
    else:
        yield "Each surface sees only the surroundings, which overstates radiation from close fins."
    yield "The numerical error compares two meshes; it leaves out errors in the inputs."


def sweep_table(rows: list[dict[str, Any]], keys: list[str]) -> Table:
    names = {"heat_rate_W": "Heat W", "fin_mass_kg": "Metal kg", "peak_temperature_K": "Peak K"}
    cells = [
        [
            *(str(row[key]) for key in (*keys, "status")),
            *(figure(row[k], 5) if row[k] else "" for k in names),
        ]
        for row in rows
    ]
    return Table([*keys, "Status", *names.values()], cells)
