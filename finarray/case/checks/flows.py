"""Checks of flows, pitches and duties, which a data sheet can give in several ways.

Each check yields (dotted key, cause) for a fault.
"""

from finarray import measures
from finarray.case.checks.faults import Check, Faults, one_of, only_with
from finarray.case.resolve import inside_temperatures
from finarray.case.resolve.search import search_of
from finarray.case.resolve.streams import heat_is_given, is_steam
from finarray.case.schema import Case
from finarray.case.units.standard_flows import StandardFlow
from finarray.common import required

_PLACE = "outside.crossflow"


@only_with("outside.crossflow")
def _air_flow(case: Case) -> Faults:
    typed = required(case.outside.crossflow)
    flows = [key for key in ("mass_flow", "volume_flow", "fan_curve") if getattr(typed, key)]
    if typed.velocity or flows:
        yield from one_of(typed, _PLACE, "velocity", "mass_flow", "volume_flow", "fan_curve")
    else:
        yield f"{_PLACE}.velocity", "is missing; give it, or mass_flow, volume_flow or fan_curve"
    if flows and not typed.pitches[0]:
        yield f"{_PLACE}.{flows[0]}", "needs the bank's pitch; for a tube alone give velocity"
    elif flows and not typed.tubes_per_row:
        yield f"{_PLACE}.tubes_per_row", f"is missing, and {flows[0]} is for the whole bank"


@only_with("outside.crossflow")
def _pitch(case: Case) -> Faults:
    typed = required(case.outside.crossflow)
    for other in ("pitch_normal", "pitch_parallel"):
        yield from one_of(typed, _PLACE, "pitch", other, needed=False)
    if typed.pitch and not typed.layout:
        yield f"{_PLACE}.layout", "is missing: is the pitch triangular or square?"


def _inside_flow_and_pressure(case: Case) -> Faults:
    yield from one_of(case.inside, "inside", "mass_flow", "volume_flow", needed=False)
    if case.outside.elevation is not None and "pressure" in case.outside.model_fields_set:
        yield "outside.elevation", "give only one of pressure and elevation"


def _standard_flows(case: Case) -> Faults:
    """Refuse a standard volume of a liquid given by its properties.

    See `streams` for named ones.
    """
    bank, duct = case.outside.crossflow, case.outside.duct
    for key, fluid, flow in (
        ("inside.volume_flow", case.inside.fluid, case.inside.volume_flow),
        (f"{_PLACE}.volume_flow", case.outside.fluid, bank and bank.volume_flow),
        (f"{_PLACE}.velocity", case.outside.fluid, bank and bank.velocity),
        ("outside.duct.volume_flow", case.outside.fluid, duct and duct.volume_flow),
        ("outside.duct.velocity", case.outside.fluid, duct and duct.velocity),
    ):
        if isinstance(flow, StandardFlow) and fluid and fluid.is_liquid:
            yield key, "standard and normal volumes are for gases, and this is a liquid"


def _outlet_is_reachable(case: Case, key: str, wanted: float) -> Faults:
    if not case.inside.fluid or is_steam(case):
        yield key, "needs a stream that changes its temperature: inside.fluid and mass_flow"
        return
    inlet = required(next(iter(inside_temperatures(case)), None))
    outside = case.outside.temperature, case.outside.sink
    if not min(inlet, *outside) < wanted < max(inlet, *outside) or wanted == inlet:
        furthest = max(outside, key=lambda kelvin: abs(kelvin - inlet))
        ends = map(measures.temperature, (inlet, furthest))
        yield key, "must lie between the inlet's {} and the outside's {}".format(*ends)


@only_with("optimize.limits.outlet_temperature")
def _outlet_limit(case: Case) -> Faults:
    wanted = required(search_of(case).limits.outlet_temperature)
    yield from _outlet_is_reachable(case, "optimize.limits.outlet_temperature", wanted)


@only_with("required")
def _required(case: Case) -> Faults:
    typed = required(case.required)
    yield from one_of(typed, "required", "duty", "outlet_temperature")
    if heat_is_given(case):
        yield "required", "the heat is given, so there is no more or less of it to be had"
    elif typed.outlet_temperature is not None:
        yield from _outlet_is_reachable(
            case, "required.outlet_temperature", typed.outlet_temperature
        )


CHECKS: tuple[Check, ...] = (
    _air_flow,
    _pitch,
    _inside_flow_and_pressure,
    _standard_flows,
    _outlet_limit,
    _required,
)
