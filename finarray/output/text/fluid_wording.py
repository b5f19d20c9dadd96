"""The two fluids of a result in words: their states, coefficients, pressure drops and fans."""

from finarray.case.schema import Case
from finarray.common import required
from finarray.display import Display, display_for, short
from finarray.output.text import water_wording
from finarray.output.text.phrases import Lines, blown_air, counted, gas_name, with_range
from finarray.records.fluids import FluidRecord
from finarray.records.solution import Solution


def stream_lines(solution: Solution, units: Display) -> Lines:
    """Yield the summary's lines for the fluid in the tubes: its outlet, h and pressure drop."""
    stream = solution.stream
    if not stream:
        return
    if stream.condensate_kg_s:
        steam = units.degrees(stream.inlet_temperature_K)
        yield "Condensate", f"{units.mass_flow.text(stream.condensate_kg_s)}, from steam at {steam}"
        if stream.outlet_quality is not None:
            left = f"; quality {stream.outlet_quality:.3f}" if stream.outlet_quality else ""
            yield "Outlet temperature", units.degrees(stream.outlet_temperature_K) + left
    else:
        yield "Outlet temperature", units.degrees(stream.outlet_temperature_K)
    yield from water_wording.phase_change_lines(solution, units)
    if stream.fluid:
        yield "Fluid inside", _fluid_properties(stream.fluid, units)
    reynolds = f"; Re {short(stream.reynolds, 3)}" if stream.reynolds else ""
    accuracy = f"; {stream.accuracy}" if stream.accuracy else ""
    yield "Inside h", f"{units.h.text(stream.h_W_m2K, 3)}: {stream.source}{accuracy}{reynolds}"
    if stream.velocity_m_s:
        yield "Inside velocity", f"{units.speed.text(stream.velocity_m_s, 3)} at the inlet"
    drop = f"{units.pressure.text(stream.pressure_drop_Pa, 3)} by friction in the straight tubes"
    if stream.total_pressure_drop_Pa is not None:
        drop = f"{units.pressure.text(stream.total_pressure_drop_Pa, 3)} in all; {drop}"
    yield "Inside pressure drop", drop


def air_lines(solution: Solution, case: Case, units: Display) -> Lines:
    """Yield the summary's lines for the fluid outside: its state, h, pressure drop and fans."""
    air, gas = solution.air, gas_name(case).title()
    if solution.humidity:
        yield "Humidity entering", water_wording.entering(solution, units)
    if air and air.fluid and case.outside.fluid:
        yield (
            "Liquid outside" if gas == "Liquid" else "Gas outside",
            _fluid_properties(air.fluid, units),
        )
    if air and air.h_W_m2K:
        h = units.h.text(air.h_W_m2K, 3)
        if required(solution.setup).air_warms_between_fins:
            h += f" on the approaching {gas.lower()}'s temperature"
        elif solution.duct:
            h += f" on the local {gas.lower()}'s temperature"
        yield f"{gas}-side h", f"{h}: {air.source}; {air.accuracy}"
    if air and air.pressure_drop_Pa:
        drop = with_range(air.pressure_drop_Pa, air.pressure_drop_range_Pa, units.air_pressure)
        drop += ", as if dry; water on the fins raises it" * bool(solution.latent_W)
        basis = filter(None, (air.pressure_drop_source, air.pressure_drop_accuracy))
        yield (
            f"{gas} pressure drop",
            f"{drop}: {'; '.join(basis) or 'ESDU 86022'}",
        )  # stored up to 0.5
    if point := operating_point(solution, case):
        yield "Operating point", point
    if fan := fan_power(solution, case):
        yield "Fan power", fan


def _fluid_properties(fluid: FluidRecord, units: Display) -> str:
    """Return a fluid's name, with its density, specific heat, viscosity and conductivity."""
    properties = (
        units.density.text(fluid.density_kg_m3, 4),
        units.specific_heat.text(fluid.specific_heat_J_kgK, 4),
        units.viscosity.text(fluid.viscosity_Pa_s, 3),
        units.conductivity.text(fluid.conductivity_W_mK, 3),
    )
    return f"{fluid.name}; at the inlet {', '.join(properties)}"


def face_velocity(solution: Solution) -> float:
    """Return the velocity [m/s] at which blown air arrives. A fan's curve may have set it."""
    blown = blown_air(solution)
    found = blown.face_velocity_m_s if blown else None
    return found or required(required(solution.setup).air_velocity_m_s)


def operating_point(solution: Solution, case: Case) -> str:
    """Return the fans' volume flow, with its range. It is empty unless they have a curve."""
    blown = blown_air(solution)
    fan = blown.fan if blown else None
    if not fan:
        return ""
    flow = with_range(fan.volume_flow_m3_s, fan.volume_flow_range_m3_s, display_for(case).gas_flow)
    fans = required(case.outside.crossflow or case.outside.duct).fans or 1
    return f"{flow} from {counted(fans, 'fan', 'fans')}"


def fan_power(solution: Solution, case: Case, in_full: bool = True) -> str:
    """Return the fans' power with its range, or "". `in_full` adds all that it does not include."""
    blown, bank, units = blown_air(solution), case.outside.crossflow, display_for(case)
    if not (blown and blown.fan_power_W):
        return ""
    unit = units.power if bank else Display().power  # a heat sink's fan is not rated in horsepower
    power = with_range(blown.fan_power_W, blown.fan_power_range_W, unit)
    efficiency, gas = required(bank or case.outside.duct).fan_efficiency, gas_name(case)
    basis = f"at an efficiency of {efficiency:.0%}" if efficiency else f"given to the {gas}"
    if not (bank and in_full):
        return f"{power} {basis}"
    counted_in = "with" if bank.fan_diameter else "without"
    return f"{power} {basis}, {counted_in} the {gas}'s dynamic pressure"
