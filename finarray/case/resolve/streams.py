"""Turns the keys under `inside` into a stream of one or two phases, or condensing steam.

The checks call these functions on faulty cases too. One that lacks a value raises MissingValue.
"""

from finarray.case import schema, units
from finarray.case.resolve.crossflow import fluid_named, is_named_steam
from finarray.case.schema import Case
from finarray.case.units import ATMOSPHERE
from finarray.case.units.standard_flows import StandardFlow
from finarray.common import MissingValue, required
from finarray.conditions import inside
from finarray.physics.properties import fluids
from finarray.physics.properties.fluids import density_of, saturated_steam


def is_steam(case: Case) -> bool:
    """Return whether the fluid is saturated steam that condenses. Other steam is a `Stream`."""
    return _is_saturated_steam(case.inside) and not _is_heated_steam(case)


def inlet_quality(case: Case) -> float | None:
    """Return the vapour's share of the mass at the inlet, if it is given or the steam is heated."""
    return 1.0 if _is_heated_steam(case) else case.inside.quality


def _is_heated_steam(case: Case) -> bool:
    """Return whether a given flow of saturated steam enters with everything outside it hotter."""
    typed = case.inside
    if not (_is_saturated_steam(typed) and (typed.mass_flow or typed.volume_flow)):
        return False
    kelvin = typed.temperature.value if typed.temperature else None
    if not (kelvin or typed.pressure):
        return False
    try:
        saturation = saturated_steam(typed.pressure, kelvin).kelvin
    except ValueError:  # the checks of steam say why there is no such state
        return False
    return bool(saturation < min(case.outside.temperature, case.outside.sink))


def _is_saturated_steam(typed: schema.Inside) -> bool:
    if not is_named_steam(typed.fluid) or typed.quality is not None:
        return False
    kelvin = typed.temperature.value if typed.temperature else None
    if not (kelvin and typed.pressure):
        return True
    try:
        return bool(kelvin <= saturated_steam(typed.pressure, None).kelvin + 1)
    except ValueError:
        return True


def stream_of(case: Case) -> inside.Stream:
    """Return the stream in the tubes.

    It may change phase only if a pressure or quality is given.
    """
    typed = case.inside
    try:
        fluid, film = fluid_named(required(typed.fluid)), (typed.h, typed.fouling or 0.0)
        if (quality := inlet_quality(case)) is not None:
            return _in_two_phases(typed, str(fluid), quality)
        inlet, pressure = required(required(typed.temperature).value), typed.pressure or ATMOSPHERE
        given = fluid, required(_mass_flow(typed, fluid, inlet)), inlet, pressure, *film
    except ValueError as error:  # no such fluid or state; `checks.streams` tells which
        raise MissingValue(error) from None
    changes = (
        typed.pressure
        and isinstance(fluid, str)
        and _can_change_phase(case, fluid, inlet, pressure)
    )
    return inside.TwoPhaseStream(*given) if changes else inside.Stream(*given)


def _can_change_phase(case: Case, name: str, inlet: float, pressure: float) -> bool:
    """Return whether the outside is hot enough to boil the fluid, or cold enough to condense it."""
    least, most = fluids.dome_of(name)
    if not least < pressure < most:
        return False
    try:
        dome = fluids.saturated(name, pressure)
    except ValueError:
        return False
    outside = case.outside.temperature, case.outside.sink
    return bool(inlet < dome.kelvin < max(outside) or min(outside) < dome.kelvin_at(1) < inlet)


def saturation_pressure(typed: schema.Inside, name: str, quality: float) -> float:
    """Return the pressure [Pa] of a fluid of this quality; 0 if it has none at its temperature."""
    if typed.pressure:
        return typed.pressure
    kelvin = required(required(typed.temperature).value)
    return fluids.pressure_at(name, kelvin, quality)


def _in_two_phases(typed: schema.Inside, name: str, quality: float) -> inside.TwoPhaseStream:
    dome = fluids.saturated(name, saturation_pressure(typed, name, quality))
    kelvin, volume = dome.kelvin_at(quality), dome.volume_at(quality)
    flow = required(_mass_flow(typed, dome.liquid._replace(density=1 / volume), kelvin))
    film = typed.h, typed.fouling or 0.0
    return inside.TwoPhaseStream(name, flow, kelvin, dome.pressure, *film, quality=quality)


def _mass_flow(typed: schema.Inside, fluid: str | inside.Properties, kelvin: float) -> float | None:
    """Return the mass flow [kg/s] as given, or from the volume flow at the inlet temperature.

    For saturated steam, pass the vapour's properties as `fluid`.
    """
    volume, pressure = typed.volume_flow, typed.pressure or ATMOSPHERE
    if volume is None:
        return typed.mass_flow
    if isinstance(volume, StandardFlow):
        return volume.in_si(units.VOLUME_FLOW) * volume.density(fluid, kelvin, pressure)
    if isinstance(fluid, inside.Properties):
        return float(volume * fluid.density)
    return volume * density_of(fluid, pressure, kelvin)


def steam_of(typed: schema.Inside) -> inside.Steam:
    try:
        steam = saturated_steam(
            typed.pressure, typed.temperature.value if typed.temperature else None
        )
    except ValueError as error:
        raise MissingValue(error) from None
    return inside.Steam(
        steam.pressure,
        steam.kelvin,
        _mass_flow(typed, steam.vapour, steam.kelvin),
        typed.h,
        typed.fouling or 0.0,
    )


def heat_is_given(case: Case) -> bool:
    return bool(case.sources) or case.inside.heat_flux is not None or case.inside.power is not None
