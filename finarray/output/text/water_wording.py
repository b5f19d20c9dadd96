"""Words for the water in the air, and for a fluid that boils or condenses in the tubes."""

from finarray.case.schema import Case
from finarray.common import required
from finarray.display import Display, display_for
from finarray.output.text.phrases import Lines
from finarray.records.fluids import StreamRecord
from finarray.records.solution import Solution


def humidity(ratio: float, wet_bulb: float, relative: float | None, units: Display) -> str:
    """Return moist air's state in words: wet bulb, relative humidity and humidity ratio.

    `ratio` is in kg of water per kg of dry air, `wet_bulb` is in K, and `relative` is a fraction.
    """
    parts = [f"wet bulb {units.degrees(wet_bulb)}"]
    parts += [f"{100 * relative:.0f} % RH"] if relative and relative >= 0.01 else []
    return ", ".join([*parts, units.humidity.text(ratio, 3)])


def entering(solution: Solution, units: Display) -> str:
    """Return the humidity of the air that arrives. It is empty unless the case gives one."""
    air = solution.humidity
    return humidity(air.humidity_ratio, air.wet_bulb_K, air.relative_humidity, units) if air else ""


def leaving(solution: Solution, units: Display) -> str:
    """Return the humidity of the air that leaves a bank. It is empty if the air is dry."""
    bank = solution.bank
    if not (bank and bank.outlet_wet_bulb_K):
        return ""
    ratio = required(bank.outlet_humidity_ratio)
    return humidity(ratio, bank.outlet_wet_bulb_K, bank.outlet_relative_humidity, units)


def condensation_lines(solution: Solution, case: Case) -> Lines:
    """Yield the latent heat and the condensate of all the tubes, and the air's dew point."""
    units, tubes = display_for(case), solution.bank.tubes if solution.bank else 1
    if solution.latent_W and solution.condensate_kg_s:
        heat, latent = units.heat_like(solution.latent_W), solution.latent_W
        sensible = heat.text((solution.heat_rate_W - latent) * tubes)
        ratio = f"sensible heat ratio {solution.sensible_heat_ratio:.2f}"
        yield "Sensible and latent", f"{sensible} and {heat.text(latent * tubes)}; {ratio}"
        water = units.mass_flow.text(solution.condensate_kg_s * tubes, 3)
        yield "Water condensed", f"{water}; {solution.wet_share:.0%} of the surface is wet"
    dew = solution.humidity.dew_point_K if solution.humidity else None
    if dew and (solution.heat_rate_W < 0 or solution.latent_W):
        coldest = units.degrees(solution.lowest_temperature_K)
        dry = ", so it stays dry" * (not solution.latent_W)
        yield "Dew point", f"{units.degrees(dew)}; the coldest metal is at {coldest}{dry}"


def inlet_state(stream: StreamRecord, units: Display) -> str:
    """Return the stream's quality, superheat or subcooling at the inlet; empty in one phase."""
    if not stream.phases:
        return ""
    saturation = stream.phases.inlet_saturation_K
    return _state(
        stream.phases.inlet_quality, stream.inlet_temperature_K - saturation, saturation, units
    )


def outlet_state(stream: StreamRecord, units: Display) -> str:
    """Return the stream's quality, superheat or subcooling at the outlet; empty in one phase."""
    if not stream.phases:
        return ""
    beyond = (stream.superheat_K or 0.0) - (stream.subcooling_K or 0.0)
    return _state(stream.outlet_quality, beyond, stream.phases.outlet_saturation_K, units)


def _state(quality: float | None, beyond: float, saturation: float, units: Display) -> str:
    """Return a state in words. `beyond` is the temperature above saturation [K], with its sign."""
    state = f"{abs(units.difference.of(beyond)):.1f} {units.difference.name} "
    state += "superheated" if beyond > 0 else "subcooled"
    state = state if quality is None else f"quality {quality:.3f}"
    return f"{state}; saturation at {units.degrees(saturation)}"


def zones(stream: StreamRecord, heated: bool) -> str:
    """Return each phase's share of the tubes' length, in the order that the stream meets them."""
    if not stream.phases:
        return ""
    phases = stream.phases
    names = (
        ("liquid", "boiling", "superheating")
        if heated
        else ("subcooling", "condensing", "superheated")
    )
    shares = phases.liquid_share, phases.two_phase_share, phases.vapour_share
    parts = [f"{name} {share:.0%}" for name, share in zip(names, shares) if share >= 0.005]
    return ", ".join(parts[:: 1 if heated else -1]) + " of the tubes' length"


def phase_change_lines(solution: Solution, units: Display) -> Lines:
    """Yield the summary's lines for a stream that may boil or condense."""
    stream = solution.stream
    if stream and stream.phases:
        yield "Outlet state", outlet_state(stream, units)
        yield "Inlet state", inlet_state(stream, units)
        yield "Zones inside", zones(stream, solution.heat_rate_W < 0)
