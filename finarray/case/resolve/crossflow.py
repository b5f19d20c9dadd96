"""Turns the keys under `outside.crossflow` into the gas, the bank and its correlation.

The checks call these functions on faulty cases too. One that lacks a value raises MissingValue.
"""

from dataclasses import replace

from finarray.case import schema
from finarray.case.resolve.moisture import mixture_of
from finarray.case.resolve.open_air import is_upright
from finarray.case.schema import Case
from finarray.case.schema.curves import curve_of
from finarray.case.units import VELOCITY, VOLUME_FLOW, Kind
from finarray.case.units.standard_flows import StandardFlow
from finarray.common import MissingValue, fold, required
from finarray.conditions import outside
from finarray.conditions.inside import Properties
from finarray.conditions.route import Routing
from finarray.errors import FinarrayError


def is_named_steam(typed: schema.Fluid | None) -> bool:
    return typed is not None and fold(typed.name) == "steam"


def fluid_named(typed: schema.Fluid) -> str | Properties:
    """Return the fluid's CoolProp name or constant properties. Raise ValueError if unknown."""
    if typed.name:
        from finarray.physics.properties.fluid_names import coolprop_name

        return "Water" if is_named_steam(typed) else coolprop_name(typed.name)
    return Properties(*map(required, typed.properties.values()))


def gas_of(case: Case) -> outside.Gas:
    typed, pressure = case.outside.fluid, case.outside.air_pressure
    if mixture := mixture_of(case):
        return outside.Gas(mixture, pressure)
    if not typed:
        return outside.Gas("Air", pressure)
    try:
        return outside.Gas(fluid_named(typed), pressure, typed.expansion)
    except ValueError as error:
        raise MissingValue(error) from None


def crossflow_of(case: Case) -> outside.Crossflow:
    """Return the blown air and the bank, with a mass or volume flow turned into a velocity."""
    typed = required(case.outside.crossflow)
    across, along = typed.pitches
    velocity = 1.0 if typed.velocity is None else at_the_inlet(case, typed.velocity, VELOCITY)
    if not across:
        return outside.Crossflow(velocity, h=typed.h)
    table = required(typed.curves.table) if typed.curves else ()
    curve = required(typed.fan_curve.table) if typed.fan_curve else ()
    bank = outside.Crossflow(
        velocity=velocity,
        pitch_normal=across,
        pitch_parallel=along,
        rows=typed.rows,
        staggered=typed.staggered,
        routing=_routing(case, typed),
        h=typed.h,
        j=curve_of(table, "j"),
        f=curve_of(table, "f"),
        fans=outside.Fans(typed.fans or 1, typed.fan_efficiency or 1.0, typed.fan_diameter, curve),
    )
    if typed.velocity is not None or curve:
        return bank
    if typed.mass_flow:
        volume = typed.mass_flow / density_at_the_inlet(case)
    else:
        volume = at_the_inlet(case, required(typed.volume_flow), VOLUME_FLOW)
    bank = replace(bank, volume_flow=volume).with_tubes_of(required(required(case.tube).length))
    freed = case.optimize and case.optimize.vary.velocity
    return replace(bank, volume_flow=None) if freed else bank


def density_at_the_inlet(case: Case) -> float:
    from finarray.physics.properties.air import air_at, why_no_gas

    kelvin, gas = case.outside.temperature, gas_of(case)
    if cause := why_no_gas(kelvin, gas):
        raise MissingValue(cause)
    try:
        return air_at(kelvin, gas).density
    except FinarrayError as error:
        raise MissingValue(error) from None


def at_the_inlet(case: Case, flow: float | StandardFlow, kind: Kind) -> float:
    """Return the air's actual velocity or volume flow at the inlet, converting a standard one."""
    if not isinstance(flow, StandardFlow):
        return flow
    density, gas = density_at_the_inlet(case), gas_of(case)
    standard = flow.density(gas.fluid, case.outside.temperature, gas.pressure)
    return flow.in_si(kind) * standard / density


def _routing(case: Case, typed: schema.Crossflow) -> Routing:
    counts = typed.tubes_per_row or 1
    routing = Routing(counts if isinstance(counts, tuple) else (counts,))
    if not case.inside.fluid:
        return routing
    parallel = typed.arrangement == "parallel"
    return replace(routing, passes=typed.passes or 1, circuits=typed.circuits, parallel=parallel)


def deepest_bank(case: Case) -> outside.Crossflow:
    """Return the crossflow with the most rows that a search may give it."""
    bank, varied = crossflow_of(case), case.optimize and case.optimize.vary.rows
    return replace(bank, rows=max(bank.rows, varied.max)) if varied and bank.pitch_normal else bank


def is_a_bank(case: Case) -> bool:
    """Return whether the case has a bank of tubes in crossflow, and not one tube alone."""
    return bool(case.outside.crossflow and case.outside.crossflow.pitches[0])


def radiates_to_the_gas(case: Case) -> bool:
    """Return whether the tubes' radiation is counted as heat given to the gas.

    It is for a bank with no `surroundings`, which sees a duct that passes the heat on to the gas.
    """
    typed = case.outside
    if not (typed.emissivity and typed.crossflow and typed.surroundings is None):
        return False
    wider = case.optimize and case.optimize.vary.tubes_per_row and is_a_bank(case)
    return bool(wider) or deepest_bank(case).tubes > 1


def _wind(case: Case) -> outside.Wind | None:
    return outside.Wind(case.outside.wind) if case.outside.wind else None


def correlations_for(case: Case, kind: str) -> dict[str, str]:
    """Return the catalogue's names of the correlations that suit this kind of fins and air.

    They are keyed by their spelling in a case file, and the first is the default.
    """
    from finarray.physics.outside.catalogue import CORRELATIONS, fitted_to

    names = fitted_to(kind, deepest_bank(case) if case.outside.crossflow else _wind(case))
    return {CORRELATIONS[name].key or name: name for name in names}


def correlated(case: Case, kind: str) -> outside.Correlated:
    """Return the convection by the user's h or curves, the chosen correlation, or the default."""
    typed, suited = case.outside.crossflow, correlations_for(case, kind)
    default, upright = next(iter(suited.values()), None), is_upright(case)
    if not typed:
        return outside.Correlated(required(default), gas_of(case), _wind(case), upright=upright)
    users = "own" if typed.h else "curves" if typed.curves and typed.pitches[0] else None
    return outside.Correlated(
        name=required(users or suited.get(typed.correlation or "", default)),
        gas=gas_of(case),
        crossflow=crossflow_of(case),
        friction=typed.pressure_drop_correlation,
        emissivity=case.outside.emissivity if radiates_to_the_gas(case) else 0.0,
        upright=upright,
    )
