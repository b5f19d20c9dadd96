"""A result's operating points in words, and side by side."""

from collections.abc import Callable

from finarray.common import required
from finarray.display import Display, figure, rounded
from finarray.output.text import device_wording
from finarray.output.text.answer_wording import heat_range
from finarray.output.text.phrases import Lines, Table
from finarray.records.metal import SourceRecord
from finarray.records.solution import Solution

_PROBES = 3  # and as many devices: there is no room for more; operating-points.csv has them all


def lines(solution: Solution) -> Lines:
    """Yield the summary's line that names the point which governs, if there are several."""
    if solution.governing_point:
        name, count = solution.governing_point, len(solution.operating_points)
        more = f", of {count}, as it {_why_it_governs(solution)}; the figures here are for it"
        yield "Governing point", name + more * (count > 1)


def _why_it_governs(solution: Solution) -> str:
    if solution.optimization:
        return "shaped the design most"
    if solution.overdesign is not None:
        return "has the least overdesign"
    if any(device.margin_K is not None for device in solution.sources):
        return "has the least margin"
    if required(solution.setup).heat_is_given:
        return "is the coldest" if solution.heat_rate_W < 0 else "is the hottest"
    return "has the least heat"


def table(solution: Solution, units: Display, gas: str) -> Table | None:
    """Return the main figures at each operating point. A figure that no point has is left out."""
    points, degrees, drop = (
        solution.operating_points,
        units.temperature,
        units.air_pressure,
    )
    if not points:
        return None
    heat = units.heat_like(max(point.heat_rate_W for point in points))
    heat = heat.fitted(solution.total_heat_rate_W)
    way = " taken in" * (heat.size < 0) + " given off" * (
        heat.size > 0 > min(p.heat_rate_W for p in points)
    )

    def in_degrees(kelvin: float | None) -> str:
        return "" if kelvin is None else f"{degrees.of(kelvin):.1f}"

    critical = [device.name for device in device_wording.most_critical_first(solution)[:_PROBES]]

    def device_named(name: str, point: Solution) -> SourceRecord:
        return next(device for device in point.sources if device.name == name)

    def of_device(name: str) -> Callable[[Solution], str]:
        return lambda point: in_degrees(device_named(name, point).junction_temperature_K)

    def likely(point: Solution) -> str:
        if critical:
            return device_wording.likely_range(device_named(critical[0], point), units)
        if point.peak_temperature_range_K:
            return f"{' to '.join(map(in_degrees, point.peak_temperature_range_K))} {degrees.name}"
        return heat_range(point, units) if point.heat_rate_range_W else ""

    def of_probe(index: int) -> Callable[[Solution], str]:
        return lambda point: in_degrees(point.probes[index].temperature_K)

    columns: dict[str, Callable[[Solution], str]] = {
        f"{'Duty' if solution.bank else 'Heat'}{way} {heat.name}": lambda p: rounded(
            heat.of(p.total_heat_rate_W), 3
        ),
        f"Peak {degrees.name}": lambda p: "" if p.stream else in_degrees(p.peak_temperature_K),
        **{f"{name} {degrees.name}": of_device(name) for name in critical},
        "Likely range" + "".join(f" of {name}" for name in critical[:1]): likely,
        **{
            f"{probe.name or f'Probe {n + 1}'} {degrees.name}": of_probe(n)
            for n, probe in enumerate(solution.probes[:_PROBES])
        },
        f"Outlet {degrees.name}": lambda p: (
            in_degrees(p.stream.outlet_temperature_K) if p.stream else ""
        ),
        f"{gas.title()} drop {drop.name}": lambda p: (
            figure(drop.of(p.air.pressure_drop_Pa), 3) if p.air and p.air.pressure_drop_Pa else ""
        ),
        "Overdesign": lambda p: "" if p.overdesign is None else f"{p.overdesign:+z.1%}",
    }
    cells = {head: [text(point) for point in points] for head, text in columns.items()}
    cells["Weight"] = ["" if point.weight is None else f"{point.weight:.0%}" for point in points]
    cells = {head: column for head, column in cells.items() if any(column)}
    names = [
        point.name + " (governs)" * (point.name == solution.governing_point) for point in points
    ]
    return Table(["Operating point", *cells], [list(row) for row in zip(names, *cells.values())])
