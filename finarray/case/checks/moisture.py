"""Checks of the air's humidity and of a flue gas. Each yields (dotted key, cause) for a fault."""

from finarray import measures
from finarray.case.checks.faults import Check, Faults, one_of, only_with
from finarray.case.resolve import resolve
from finarray.case.resolve.moisture import MOST_WATER, humidity_of, mixture_of, why_impossible
from finarray.case.resolve.open_air import (
    solves_the_air,
)
from finarray.case.schema import Case
from finarray.case.schema.conditions import HUMIDITY_KEYS
from finarray.common import fold, required
from finarray.physics.properties.gas_mixtures import KNOWN


def _humidity(case: Case) -> Faults:
    typed = case.outside
    yield from one_of(typed, "outside", *HUMIDITY_KEYS, needed=False)
    for key in typed.humidity:
        if typed.fluid and fold(typed.fluid.name) != "air":
            yield f"outside.{key}", "is for air; give another gas's water as outside.fluid.H2O"
        elif cause := why_impossible(case, key):
            yield f"outside.{key}", cause


@only_with("outside.fluid")
def _flue_gas(case: Case) -> Faults:
    shares, kelvin = required(case.outside.fluid).shares, case.outside.temperature
    if not shares:
        return
    if abs(sum(shares.values()) - 1) > 0.005 + 1e-9:
        yield "outside.fluid", f"its shares add up to {100 * sum(shares.values()):.4g} %, not 100 %"
    elif shares.get("h2o", 0) > MOST_WATER:
        yield "outside.fluid.h2o", f"is above the limit of {MOST_WATER:.0%}; give fluid: steam"
    elif (water := humidity_of(case)) and water.dew_point > kelvin + 0.1:
        known = measures.temperature(water.dew_point)
        yield "outside.fluid.h2o", f"is more than the gas can hold: its dew point is {known}"


def _temperature(case: Case) -> Faults:
    if mixture_of(case) and not KNOWN[0] <= case.outside.temperature <= KNOWN[1]:
        ends = map(measures.whole_degrees, KNOWN)
        yield "outside.temperature", "moist air and flue gas are known from {} to {}".format(*ends)


def _solved_flow(case: Case) -> Faults:
    if solves_the_air(case) and humidity_of(case) and resolve(case).may_condense:
        yield (
            "outside.still_air",
            "the solved air flow carries no water, and this surface may be wet",
        )


CHECKS: tuple[Check, ...] = (_humidity, _flue_gas, _temperature, _solved_flow)
