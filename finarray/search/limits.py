"""The limits that `optimize.limits` can set. To add one, add its key to the schema too.

The limits on the gap between fins and on how far they reach are many constraints each. They are in
`gaps` and in `tips`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, cast

import numpy as np

from finarray.common import probe_limited_by
from finarray.conditions.inside import Stream
from finarray.model.model import Model
from finarray.search import quantities as q
from finarray.search.quantities import Powers, Quantity
from finarray.solver.exchanger.tube_film import flow_of, fluid_of

AT_MOST, AT_LEAST = 1, -1
GAP, HEIGHT_OVER_GAP = "gap", "height_over_gap"
TIP_LIMITS = {"outer_diameter": "m", "overall_height": "m", HEIGHT_OVER_GAP: ""}  # with their units
# Three limits have no key under `optimize.limits`, and no unit.
WITHIN_RANGE = "within_range"  # keeps the design inside the ranges of the air's correlations
SINGLE_PHASE = "single_phase"  # keeps the fluid inside from boiling, freezing or running out
OPEN_BORE = "open_bore"  # keeps a tube's wall from growing so thick that it closes the bore
UNASKED = WITHIN_RANGE, SINGLE_PHASE, OPEN_BORE


class Limit(NamedTuple):
    """One constraint of a search: a bound on a product of quantities."""

    key: str
    powers: Powers
    bound: float
    sign: int  # AT_MOST or AT_LEAST
    point: str = ""  # the operating point at which it holds, if it depends on that

    @property
    def needs_solve(self) -> bool:
        return any(quantity.needs_solve for quantity in self.powers)


@dataclass(frozen=True)
class LimitKind:
    """What one key under `optimize.limits` means.

    Attributes:
        unit: The SI unit of the value that the user gives.
        sign: `AT_MOST` or `AT_LEAST`.
        powers: Gives, for a model, the product of quantities that is limited.
        to_product: Gives the bound on that product from the model and the user's value.
        from_product: Its inverse, by which the value that a design reaches is reported.
    """

    unit: str
    sign: int
    powers: Callable[[Model], Powers]
    to_product: Callable[[Model, float], float] = lambda model, given: given
    from_product: Callable[[Model, float], float] = lambda model, product: product

    def limit(self, key: str, model: Model, given: float) -> Limit:
        """Return the constraint for the value that the user has given."""
        return Limit(key, self.powers(model), self.to_product(model, given), self.sign)


def _at_most(quantity: Quantity) -> LimitKind:
    return LimitKind(quantity.unit, AT_MOST, lambda _: {quantity: 1})


def _at_least(quantity: Quantity) -> LimitKind:
    return LimitKind(quantity.unit, AT_LEAST, lambda _: {quantity: 1})


def _duty_toward_outlet(model: Model) -> Powers:
    """Return the whole bank's duty, less what a vapour's loss of pressure takes from it."""
    feels_pressure = fluid_of(model).least_pressure is not None
    return {q.HEAT_TOWARD_OUTLET if feels_pressure else q.HEAT_RATE: 1, q.TUBES: 1}


def _duty_to_reach(model: Model, kelvin: float) -> float:
    """Return the duty [W] that takes the stream to this temperature, at the inlet's pressure."""
    return abs(fluid_of(model).enthalpy_at(kelvin)) * cast(Stream, model.inside).mass_flow


def outlet_after(model: Model, duty: float) -> float:
    """Return the stream's temperature [K] once it has given off this duty [W], which has a sign."""
    enthalpy = np.array(-duty / cast(Stream, model.inside).mass_flow)
    return float(
        fluid_of(model).at(enthalpy, np.array(flow_of(model).pressure), np.ones(())).kelvin
    )


def _rise_to(model: Model, kelvin: float) -> float:
    return kelvin - model.lowest_temperature


def _peak_after(model: Model, rise: float) -> float:
    return rise + model.lowest_temperature


def _size_of(model: Model, heat: float) -> float:
    return abs(heat)


LIMITS = {
    "fin_volume": _at_most(q.FIN_VOLUME),
    "fin_mass": _at_most(q.FIN_MASS),
    "total_mass": _at_most(q.TOTAL_MASS),
    "total_length": _at_most(q.TOTAL_LENGTH),
    "pressure_drop": _at_most(q.AIR_PRESSURE_DROP),
    "fan_power": _at_most(q.FAN_POWER),
    "inside_pressure_drop": _at_most(q.INSIDE_PRESSURE_DROP),
    "inside_velocity.min": _at_least(q.INSIDE_VELOCITY),
    "inside_velocity.max": _at_most(q.INSIDE_VELOCITY),
    "heat_rate": LimitKind("W", AT_LEAST, lambda _: {q.HEAT_RATE: 1}, from_product=_size_of),
    "duty": LimitKind("W", AT_LEAST, lambda _: {q.HEAT_RATE: 1, q.TUBES: 1}, from_product=_size_of),
    "peak_temperature": LimitKind("K", AT_MOST, lambda _: {q.PEAK_RISE: 1}, _rise_to, _peak_after),
    "outlet_temperature": LimitKind(
        "K", AT_LEAST, _duty_toward_outlet, _duty_to_reach, outlet_after
    ),
}


def kind_of(key: str) -> LimitKind | None:
    """Return what a dotted key under `optimize.limits` means, or None if it is no single bound."""
    limited = probe_limited_by(key)
    if not limited:
        return LIMITS.get(key)
    name, end = limited
    quantity, sign = (
        (q.probe_rise(name), AT_MOST) if end == "max" else (q.probe_rise(name, True), AT_LEAST)
    )
    return LimitKind("K", sign, lambda _: {quantity: 1}, _rise_to, _peak_after)


def is_built_in(key: str) -> bool:
    """Return whether a result can list a limit of finarray's own under this key."""
    return bool(kind_of(key)) or key in (GAP, *TIP_LIMITS, *UNASKED)


def unit_of(key: str) -> str:
    """Return the SI unit of any limit that a result can list. It is empty for a pure number."""
    kind = kind_of(key)
    return kind.unit if kind else "m" if key == GAP else TIP_LIMITS.get(key, "")
