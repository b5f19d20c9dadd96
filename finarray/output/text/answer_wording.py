"""A result's answer in words: the heat or the temperature, its range, and the overdesign."""

from finarray.case.schema import Case
from finarray.common import required
from finarray.display import Display, display_for, short
from finarray.output.text.phrases import Lines, outside_name
from finarray.records.solution import Solution


def answer_lines(solution: Solution, case: Case, units: Display) -> Lines:
    """Yield the summary's lines for the heat of all the tubes, its range and the overdesign.

    Where the heat is given and h is uncertain, the peak temperature and its range come first.
    """
    tubes, heat = solution.bank.tubes if solution.bank else 1, units.heat_like(solution.heat_rate_W)
    why = f"for the uncertainty in h{range_caveat(solution)}"
    if solution.peak_temperature_range_K and not solution.sources:  # theirs are the junctions'
        low, high = (units.temperature.of(kelvin) for kelvin in solution.peak_temperature_range_K)
        between = f"{low:z.1f} to {high:z.1f} {units.temperature.name}"
        yield "Peak temperature", f"{units.degrees(solution.peak_temperature_K)}; {between} {why}"
    text = heat.text(solution.heat_rate_W * tubes, digits_deserved(solution))
    asides = [heat_direction(solution, case)] * (solution.heat_rate_W < 0)
    if solution.radiated_W:
        asides.append(f"{heat.text(solution.radiated_W * tubes)} radiated")
    text += f" ({', '.join(asides)})" * bool(asides)
    if solution.heat_rate_range_W and not solution.peak_temperature_range_K:
        text += f"; {heat_range(solution, units)} {why}"
    yield "Duty" if tubes > 1 else "Heat rate", text
    if solution.range_leaves_out and not solution.heat_rate_range_W:
        yield "Left out", f"{left_out(solution)}, so the answer is less sure than its h"
    if solution.overdesign is not None and solution.required_duty_W is not None:
        yield "Overdesign", overdesign(solution)
        yield "Required duty", required_duty(solution, case)


def digits_deserved(solution: Solution) -> int:
    """Return how many digits of the heat to show: fewer where a correlation gave any h."""
    return 3 if solution.heat_rate_range_W or solution.air else 4


def heat_sink_lines(solution: Solution, case: Case) -> Lines:
    """Yield a heat sink's thermal resistance and hottest point.

    Nothing is yielded unless the heat enters through one end of the body, or the back of a base.
    """
    resistance, units, air = (
        solution.thermal_resistance_K_W,
        display_for(case),
        case.outside.temperature,
    )
    if not resistance:
        return
    unit, heat, ends = units.thermal_resistance, solution.heat_rate_W, []
    rise = resistance * heat
    if solution.peak_temperature_range_K and heat > 0:
        ends = [(kelvin - air) / heat for kelvin in solution.peak_temperature_range_K]
    elif solution.heat_rate_range_W and not required(solution.setup).heat_is_given:
        ends = [rise / watts for watts in solution.heat_rate_range_W]
    span = " to ".join(short(unit.of(end), 3) for end in sorted(ends))
    between = f"; {span} {unit.name} for the uncertainty in h{range_caveat(solution)}" * bool(ends)
    yield "Thermal resistance", unit.text(resistance, 3) + between
    extreme = "Hottest point" if heat > 0 else "Coldest point"
    yield "Hottest metal" if solution.sources else extreme, units.degrees(air + rise)


def probe_lines(solution: Solution, units: Display) -> Lines:
    """Yield the temperature of the probe that a search has kept cool, if it had one."""
    at = solution.optimization.at if solution.optimization else None
    for probe in (each for each in solution.probes if at and each.name == at):
        yield f"Temperature at {at}", units.degrees(required(probe.temperature_K))


def numerical_error_line(solution: Solution) -> tuple[str, str]:
    """Return the summary's line for the mesh's error estimate and the energy balance."""
    balance = f"heat balances to {max(solution.energy_imbalance, 1e-16):.0e}"
    of = "temperature rise" if required(solution.setup).heat_is_given else "heat rate"
    return "Numerical error", f"{max(solution.error_estimate, 1e-16):.0e} of the {of}; {balance}"


def heat_direction(solution: Solution, case: Case) -> str:
    """Return which way the heat flows, as in "from the tube to the air"."""
    inner = "fluid inside" if case.inside.fluid else "tube" if case.tube else "metal"
    ends = [inner, outside_name(case)][:: -1 if solution.heat_rate_W < 0 else 1]
    return "from the {} to the {}".format(*ends)


def heat_range(solution: Solution, units: Display) -> str:
    """Return the likely range of the heat of all the tubes, as in "543 to 721 W"."""
    tubes = solution.tubes
    heat = units.heat_like(solution.heat_rate_W).fitted(solution.total_heat_rate_W)
    low, high = sorted(heat.of(watts * tubes) for watts in required(solution.heat_rate_range_W))
    return f"{short(low, 3)} to {short(high, 3)} {heat.name}"


def left_out(solution: Solution) -> str:
    """Return, as a list in words, the effects that are not modelled and may move the answer."""
    *others, last = solution.range_leaves_out or [""]
    return f"{', '.join(others)} and {last}" if others else last


def range_caveat(solution: Solution) -> str:
    """Return the clause to add to a range that does not hold. It is empty for one that does."""
    missing = left_out(solution)
    return f", but this range does not hold: it leaves out {missing}" if missing else ""


def overdesign(solution: Solution) -> str:
    """Return the overdesign, its range and a verdict, as in "+12.0 %; +3 to +20 %: big enough"."""
    found = required(solution.overdesign)
    if found <= -1:
        return "none: the required duty is out of reach"
    low, high = solution.overdesign_range or (found, found)
    verdict = "big enough" if low >= -5e-4 else "too small" if high < 0 else "it may be too small"
    if solution.range_leaves_out and not low < -5e-4 <= high:
        verdict = f"{'probably too small' if high < 0 else 'not sure'}; see the warnings"
    between = f"; {100 * low:+z,.0f} to {100 * high:+z,.0f} %" * bool(solution.overdesign_range)
    return f"{100 * found:+z,.{int(not between or abs(found) < 0.01)}f} %{between}: {verdict}"


def required_duty(solution: Solution, case: Case) -> str:
    """Return the duty that is required and, if that is for an outlet, the state that it means."""
    units, kelvin = display_for(case), case.required and case.required.outlet_temperature
    text = units.heat.text(required(solution.required_duty_W), 4)
    if not kelvin:
        return text
    phase = f"of {solution.required_outlet_phase} " * bool(solution.required_outlet_phase)
    unit = units.temperature
    return f"{text}, for an outlet {phase}at {round(unit.of(kelvin), 2):zg} {unit.name}"
