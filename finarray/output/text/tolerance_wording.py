"""The effect of a case's tolerances in words: which input matters most, and their joint range."""

import math
from collections.abc import Callable
from typing import NamedTuple

from finarray.case.labels import label
from finarray.common import fold, probe_limited_by, required
from finarray.display import Display, Unit, figure
from finarray.output.text.device_wording import most_critical_first
from finarray.output.text.phrases import Lines, Table
from finarray.records.metal import SensitivityRecord
from finarray.records.solution import Solution


class Effects(NamedTuple):
    """What the tolerances do to a result's main figure, in SI.

    Attributes:
        name: Of that figure, such as "heat rate".
        value: The figure itself.
        worst: Its least and greatest, with every input at its worst. None if that has no answer.
        scale: The unit in which to show the figure.
        unit: The unit in which to show a change in it.
        ranked: Each input with the change that it makes, the greatest first.
    """

    name: str
    value: float
    worst: tuple[float, float] | None
    scale: Unit
    unit: Unit
    ranked: list[tuple[SensitivityRecord, float]]


def effects(solution: Solution, units: Display) -> Effects:
    """Return the tolerances' effect on a search's probe or a junction, or else the heat or peak."""
    inputs, degrees = solution.sensitivities, (units.temperature, units.difference)

    def ranked(
        change: Callable[[SensitivityRecord], float],
    ) -> list[tuple[SensitivityRecord, float]]:
        return sorted(((each, change(each)) for each in inputs), key=lambda pair: -abs(pair[1]))

    at, devices = _place_sought(solution), [device.name for device in solution.sources]
    if devices and (at in devices or not at):
        number = devices.index(at or most_critical_first(solution)[0].name)
        device = solution.sources[number]
        return Effects(
            f"junction of {device.name}",
            device.junction_temperature_K,
            device.junction_tolerance_range_K,
            *degrees,
            ranked(lambda each: each.junction_temperatures_K[number]),
        )
    if at:
        index = [probe.name for probe in solution.probes].index(at)
        probe = solution.probes[index]
        return Effects(
            f"temperature at {at}",
            required(probe.temperature_K),
            probe.tolerance_range_K,
            *degrees,
            ranked(lambda each: each.probe_temperatures_K[index]),
        )
    if required(solution.setup).heat_is_given:
        return Effects(
            "peak temperature",
            solution.peak_temperature_K,
            solution.peak_tolerance_range_K,
            *degrees,
            ranked(lambda each: each.peak_temperature_K),
        )
    tubes = solution.bank.tubes if solution.bank else 1
    heat = units.heat_like(solution.heat_rate_W).fitted(solution.total_heat_rate_W)
    heat = heat._replace(size=heat.size / tubes)
    return Effects(
        "duty" if tubes > 1 else "heat rate",
        solution.heat_rate_W,
        solution.heat_tolerance_range_W,
        heat,
        heat,
        ranked(lambda each: each.heat_rate_W),
    )


def _place_sought(solution: Solution) -> str | None:
    """Return the probe or device that a search keeps cool, or for which it spends its metal."""
    search = solution.optimization
    if not search:
        return None
    if search.objective != "min-mass":
        return search.at
    reached = (probe_limited_by(key) for key, limit in search.limits.items() if limit.active)
    return next((name for name, _ in filter(None, reached)), None)


def lines(solution: Solution, units: Display) -> Lines:
    """Yield the summary's line for the range that the tolerances make, if there are any."""
    if not solution.sensitivities:
        return
    found = effects(solution, units)
    likely = abs(found.unit.of(math.hypot(*(change for _, change in found.ranked))))
    text = f"±{figure(likely, 2)} {found.unit.name} in the {found.name}, if they are independent"
    if found.worst:
        low, high = sorted(found.scale.of(end) for end in found.worst)
        text += f"; {figure(low)} to {figure(high)} {found.scale.name} with all at their worst"
    yield "Tolerances", text


def name_of(tolerance: SensitivityRecord, solution: Solution) -> str:
    """Return a tolerance's input in words. A device has its name as typed, which the key lacks."""
    names = {fold(device.name): device.name for device in solution.sources}
    first, separator, rest = label(tolerance.key).rpartition(": ")
    return names.get(first, first) + separator + rest


def table(solution: Solution, units: Display) -> Table | None:
    """Return the inputs that have a tolerance, ranked by how far each moves the answer."""
    if not solution.sensitivities:
        return None
    found = effects(solution, units)
    squares = sum(change**2 for _, change in found.ranked) or math.inf
    rows = [
        [
            name_of(each, solution),
            f"± {each.tolerance}",
            _signed(found.unit.of(change), found),
            f"{change**2 / squares:.0%}",
        ]
        for each, change in found.ranked
    ]
    return Table(
        ["Input", "Tolerance", f"If high, {found.name} {found.unit.name}", "Share of the variance"],
        rows,
    )


def _signed(change: float, found: Effects) -> str:
    """Return a change with its sign, or 0 if it is lost in round-off."""
    if abs(change) < 1e-7 * abs(found.unit.of(found.value)):
        return "0"
    return "+" * (change > 0) + figure(change, 3)
