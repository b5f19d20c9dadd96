"""Checks of the fluid inside the tube. Each yields (dotted key, cause) for a fault."""

from finarray import measures
from finarray.case.checks.faults import Check, Faults, only_with
from finarray.case.resolve.crossflow import fluid_named, is_named_steam
from finarray.case.resolve.part import base_of
from finarray.case.resolve.streams import inlet_quality, is_steam, saturation_pressure
from finarray.case.schema import Case
from finarray.case.units import ATMOSPHERE
from finarray.case.units.standard_flows import StandardFlow
from finarray.common import required
from finarray.physics.properties import fluids
from finarray.physics.properties.fluid_names import full_name


def _keys(case: Case) -> Faults:
    inside = case.inside
    if not inside.fluid:
        for key in ("mass_flow", "volume_flow", "pressure", "quality"):
            if getattr(inside, key) is not None:
                yield f"inside.{key}", "needs inside.fluid"
        return
    for key in ("heat_flux", "power"):
        if getattr(inside, key) is not None:
            yield f"inside.{key}", f"give only one of fluid and {key}"
    if inside.temperature and inside.temperature.value is None:
        yield "inside.temperature", "with inside.fluid this is one value, at the inlet"
    if not is_steam(case):
        if not inside.temperature and inlet_quality(case) is None:
            yield "inside.temperature", "is missing: the fluid enters at this temperature"
        if not (inside.mass_flow or inside.volume_flow):
            steam = is_named_steam(inside.fluid)
            why = ". Only steam that is saturated at its pressure needs neither" if steam else ""
            yield "inside.mass_flow", f"is missing; give it, or volume_flow{why}"
    if not case.tube:
        yield "inside.fluid", "flows in a tube; otherwise give inside.temperature and inside.h"
    elif not case.tube.length:
        yield "inside.fluid", "needs tube.length"
    elif base_of(case).inner is None:
        yield "inside.fluid", "needs the bore: give tube.wall_thickness or tube.inner_diameter"


def _steam(case: Case) -> Faults:
    if not is_steam(case):
        return
    inside = case.inside
    if isinstance(inside.volume_flow, StandardFlow):
        yield "inside.volume_flow", "steam has no standard volume; give mass_flow"
    typed = inside.temperature.value if inside.temperature else None
    if not (inside.pressure or typed):
        yield "inside.pressure", "is missing: steam is saturated at this pressure"
        return
    try:
        steam = fluids.saturated_steam(inside.pressure, typed)
    except ValueError as error:
        yield "inside.pressure" if inside.pressure else "inside.temperature", str(error)
        return
    saturated = (
        f"steam at {measures.pressure(steam.pressure)} absolute is at "
        f"{measures.temperature(steam.kelvin)}"
    )
    if typed and abs(typed - steam.kelvin) > 1:
        yield (
            "inside.temperature",
            f"contradicts inside.pressure: {saturated}, or hotter; give only one",
        )
    elif steam.kelvin <= min(case.outside.temperature, case.outside.sink):
        cause = f"{saturated}, no warmer than the outside, so none would condense"
        flows = inside.mass_flow or inside.volume_flow
        yield "inside.fluid", cause if flows else f"{cause}; to superheat it, give mass_flow"


@only_with("inside.fluid")
def _fluid(case: Case) -> Faults:
    name = required(case.inside.fluid).name
    if not name or is_steam(case):
        return
    pressure = case.inside.pressure
    try:
        name = str(fluid_named(required(case.inside.fluid)))
    except ValueError as error:
        yield "inside.fluid", str(error)
        return
    if inlet_quality(case) is not None:
        return
    inlet = required(required(case.inside.temperature).value)
    try:
        phase = fluids.phase_of(name, pressure or ATMOSPHERE, inlet)
    except fluids.MissingProperties as error:
        yield "inside.fluid", f"this is {full_name(name)}, and {error}"
        return
    except ValueError as error:
        cause = f"the fluid is {full_name(name)}, and {error}"
        yield "inside.temperature", f"{cause}; check inside.pressure too"
        return
    if isinstance(case.inside.volume_flow, StandardFlow) and phase.name == "liquid":
        yield (
            "inside.volume_flow",
            "standard and normal volumes are for gases, and this is a liquid",
        )
    if not pressure and phase.name == "gas" and fluids.is_liquid_in_a_room(name):
        yield "inside.pressure", f"is missing, and at 1 atm {name} would enter as a vapour"


@only_with("inside.fluid")
def _quality(case: Case) -> Faults:
    typed, key = case.inside, "inside.quality"
    quality, fluid = inlet_quality(case), required(typed.fluid)
    if quality is None:
        return
    try:
        name = str(fluid_named(fluid))
    except ValueError:  # `_fluid` reports an unknown name
        return
    least, most = fluids.dome_of(name) if fluid.name else (0.0, 0.0)
    if not most:
        yield key, "needs a fluid that CoolProp knows in both phases, such as R134a or water"
        return
    if not (typed.pressure or typed.temperature):
        yield "inside.pressure", "is missing; with quality give it, or the saturation temperature"
        return
    if isinstance(typed.volume_flow, StandardFlow):
        yield "inside.volume_flow", "two phases have no standard volume; give mass_flow"
    pressure = saturation_pressure(typed, name, quality)
    if not least < pressure < most:
        critical = measures.pressure(most / fluids.NEAR_CRITICAL)
        yield (
            key,
            (
                "cannot be given at this "
                f"inside.{'pressure' if typed.pressure else 'temperature'}: "
                f"the critical pressure of {full_name(name)} is {critical}, and it is rated in two "
                f"phases from {measures.pressure(least)} to {measures.pressure(most)}"
            ),
        )
        return
    try:
        dome = fluids.saturated(name, pressure)
    except ValueError:
        yield "inside.fluid", f"CoolProp lacks the viscosity or conductivity of {full_name(name)}"
        return
    kelvin, typed_kelvin = dome.kelvin_at(quality), typed.temperature and typed.temperature.value
    if typed_kelvin and abs(typed_kelvin - kelvin) > 1:
        there = f"at that pressure and quality it is at {measures.temperature(kelvin)}"
        yield "inside.temperature", f"contradicts inside.pressure: {there}; give only one"


CHECKS: tuple[Check, ...] = (_keys, _steam, _fluid, _quality)
