"""The devices on a heat sink in words: each junction's temperature and margin, and its causes."""

from finarray.display import Display, figure
from finarray.output.text.answer_wording import range_caveat
from finarray.output.text.phrases import Lines, Table
from finarray.records.metal import SourceRecord
from finarray.records.solution import Solution

JUNCTION = "Junction of "  # begins the name of a device's line in the summary
_MOST_LINES = 4  # the table and sources.csv have every device
# The parts of a junction's rise above the air, by their keys in `SourceRecord`.
_PARTS = {
    "junction_rise_K": "junction to sink",
    "spreading_rise_K": "spreading",
    "fins_rise_K": "fins",
    "air_rise_K": "air",
}


def most_critical_first(solution: Solution) -> list[SourceRecord]:
    """Return the devices by their margins, the least first, and then the others, hottest first.

    A device that a search was asked to keep cool comes before all of them.
    """
    sought = solution.optimization.at if solution.optimization else None
    return sorted(
        solution.sources,
        key=lambda each: (
            each.name != sought,
            each.margin_K is None,
            each.margin_K or 0.0,
            -each.junction_temperature_K,
        ),
    )


def margin(device: SourceRecord, units: Display) -> str:
    """Return a junction's margin, as in "8.5 K below its limit of 125 °C", or "" if none."""
    if device.margin_K is None or device.max_temperature_K is None:
        return ""
    degrees, by = units.temperature, f"{abs(units.difference.of(device.margin_K)):.1f}"
    side = f"{by} {units.difference.name} {'below' if device.margin_K > 0 else 'above'}"
    limit = f"its limit of {round(degrees.of(device.max_temperature_K), 1):zg} {degrees.name}"
    return f"{side if float(by) else 'at'} {limit}"


def likely_range(device: SourceRecord, units: Display) -> str:
    """Return the range of a junction's temperature, as in "91 to 104 °C". Empty if h is given."""
    if not device.junction_range_K:
        return ""
    degrees = units.temperature
    low, high = (degrees.of(kelvin) for kelvin in device.junction_range_K)
    digits = int(high - low < 5)
    return f"{low:z.{digits}f} to {high:z.{digits}f} {degrees.name}"


def lines(solution: Solution, units: Display) -> Lines:
    """Yield the summary's line for each of the most critical junctions."""
    devices, degrees = most_critical_first(solution), units.temperature
    for device in devices[:_MOST_LINES]:
        text = f"{degrees.of(device.junction_temperature_K):z.1f} {degrees.name}"
        if against_its_limit := margin(device, units):
            text += f" ({against_its_limit})"
        if between := likely_range(device, units):
            text += f"; {between} for the uncertainty in h{range_caveat(solution)}"
        yield JUNCTION + device.name, text
    if others := devices[_MOST_LINES:]:
        hottest = degrees.of(max(each.junction_temperature_K for each in others))
        yield "Other junctions", f"{len(others)} more, up to {hottest:z.1f} {degrees.name}"


def largest_part(solution: Solution) -> str:
    """Return what causes most of the most critical junction's rise, as in "air, 54% of Q1's…"."""
    device = most_critical_first(solution)[0]
    rises = {name: abs(getattr(device, key)) for key, name in _PARTS.items()}
    name = max(rises, key=rises.__getitem__)
    return f"{name}, {rises[name] / (sum(rises.values()) or 1):.0%} of the rise of {device.name}"


def table(solution: Solution, units: Display) -> Table | None:
    """Return each device's power, junction temperature and margin, and the parts of its rise."""
    if not solution.sources:
        return None
    degrees, difference = units.temperature, units.difference
    parts = {"margin_K": "margin"} if any(d.max_temperature_K for d in solution.sources) else {}
    parts |= _PARTS

    def cell(kelvin: float | None) -> str:
        return "" if kelvin is None else f"{difference.of(kelvin):z.1f}"

    rows = [
        [
            device.name,
            figure(device.power_W, 3),
            f"{degrees.of(device.junction_temperature_K):z.1f}",
            *(cell(getattr(device, key)) for key in parts),
        ]
        for device in most_critical_first(solution)
    ]
    heads = [f"{name.capitalize()} {difference.name}" for name in parts.values()]
    heads[-len(_PARTS)] = f"Its rise: {_PARTS['junction_rise_K']} {difference.name}"
    return Table(["Device", "Power W", f"Junction {degrees.name}", *heads], rows)
