"""By how much there is more surface than the process needs.

The overdesign is 1 / s - 1, where the share s of the UA would just do the duty. Flows and film
coefficients stay as they are. Only ratios are needed, so the coarsest mesh serves.
"""

import math
from collections.abc import Iterator
from functools import cache
from typing import Any

from finarray import caveats, measures
from finarray.common import required
from finarray.conditions.inside import Stream
from finarray.errors import ConvergenceError
from finarray.model.model import Model
from finarray.records.solution import Solution
from finarray.solver.exchanger.fluid import Fluid
from finarray.solver.exchanger.phase_end import phase_end
from finarray.solver.exchanger.required_outlet import (
    bubble_point,
    enthalpy_required,
    phase_required,
)
from finarray.solver.exchanger.tube_film import fluid_of
from finarray.solver.exchanger.two_phase import TwoPhase
from finarray.solver.method import is_exchanger, solve_coarsely
from finarray.solver.uncertainty import ends_of_the_range

_MOST = 30.0  # times the UA. A duty that takes more counts as out of reach.
_CLOSE = 1e-6  # relative, in the heat
_OUT_OF_REACH = "The required duty is out of reach, so the overdesign is given as -100 %: {}."


def overdesign(model: Model, solution: Solution) -> dict[str, Any]:
    """Return the keys of the result that say whether the surface meets what is `required`."""
    if not model.required:
        return {}
    wanted = model.required.outlet_temperature
    model = model.changed(warm_up=None)
    duty = required_duty(model, solution)
    found: dict[str, Any] = {"required_duty_W": duty}
    warnings = [*solution.warnings]
    if wanted is not None:
        found["required_outlet_phase"] = phase_required(fluid_of(model), wanted)
        warnings += _of_an_outlet_near_saturation(fluid_of(model), wanted)
    cause = _why_out_of_reach(model, solution, duty)
    if not cause:
        # The coarse mesh is asked for as much more as it gives now.
        rough = abs(solve_coarsely(model).heat)
        of_a_tube = duty / model.outside.tubes * rough / max(abs(solution.heat_rate_W), 1e-300)
        middle = 1 / _share(model, of_a_tube) - 1
        limits = zip(ends_of_the_range(model), caveats.conductance_factors(solution.warnings))
        ends = [factor / _share(each, of_a_tube) - 1 for each, factor in limits]
        found["overdesign_range"] = (min(middle, *ends), max(middle, *ends)) if ends else None
        if middle > -1:
            return found | {"overdesign": middle, "warnings": warnings}
        cause = f"with these flows and inlet temperatures, {_MOST:g} times the surface falls short"
    warnings.append(caveats.graded(_OUT_OF_REACH.format(cause), caveats.Gravity.VERDICT))
    return found | {"overdesign": -1.0, "warnings": warnings}


def required_duty(model: Model, solution: Solution) -> float:
    """Return the watts that all the tubes together must pass, without a sign."""
    needed, stream = required(model.required), model.inside
    if needed.outlet_temperature is None or not isinstance(stream, Stream):
        return required(needed.duty)
    fluid, left = fluid_of(model), _outlet_pressure(stream, solution)
    if _boils_before(fluid, needed.outlet_temperature, left):
        return abs(stream.mass_flow * fluid.enthalpy_at(needed.outlet_temperature))
    return abs(stream.mass_flow * enthalpy_required(fluid, needed.outlet_temperature, left))


def _outlet_pressure(stream: Stream, solution: Solution) -> float:
    return stream.pressure - required(required(solution.stream).total_pressure_drop_Pa)


def _boils_before(fluid: Fluid, kelvin: float, outlet_pressure: float) -> bool:
    """Return whether a liquid that is to be heated to `kelvin` would boil first, at the outlet."""
    if not (isinstance(fluid, TwoPhase) and fluid.inlet < kelvin <= fluid.bubble):
        return False
    return bubble_point(fluid, outlet_pressure) < kelvin


def _why_out_of_reach(model: Model, solution: Solution, duty: float) -> str | None:
    """Return why no amount of surface could do the duty, if that is known without a solve."""
    stream, wanted = model.inside, required(model.required).outlet_temperature
    end, flow = phase_end(model), getattr(stream, "mass_flow", None)
    if end and flow and duty > abs(flow * end.enthalpy):
        return f"first {end.words}"
    if wanted is None or not isinstance(stream, Stream):
        return None
    fluid, left = fluid_of(model), _outlet_pressure(stream, solution)
    if fluid.enthalpy_at(wanted) * solution.heat_rate_W > 0:
        return f"the fluid is {'cooled' if solution.heat_rate_W > 0 else 'heated'} instead"
    if isinstance(fluid, TwoPhase) and _boils_before(fluid, wanted, left):
        boiling = measures.temperature(bubble_point(fluid, left))
        return f"at the pressure that it has left, the liquid boils at {boiling}"
    return None


def _of_an_outlet_near_saturation(fluid: Fluid, kelvin: float) -> Iterator[str]:
    """Warn if a saturation temperature that was rounded may have been typed as the outlet's."""
    if not isinstance(fluid, TwoPhase):
        return
    if fluid.inlet > kelvin and fluid.dew < kelvin < fluid.dew + 1:
        yield caveats.graded(
            "required.outlet_temperature is just above the saturation temperature, "
            f"{measures.temperature(fluid.dew)}, so it asks for none of the "
            "vapour to condense. For liquid, give a temperature below that.",
            caveats.Gravity.SLIP,
        )


def _share(model: Model, wanted: float) -> float:
    """Return the share of the UA with which the mean tube passes `wanted` watts.

    It is infinite if that is out of reach. The heat mostly rises ever more slowly with the share,
    so the secant method, from no surface at all, comes to the root from below. Once a share gives
    too much, the root is bracketed, and Brent's method finds it.
    """
    from scipy.optimize import brentq

    last = solve_coarsely(model)
    if not is_exchanger(model):  # the heat is then in proportion to the UA
        return wanted / abs(last.heat) if last.heat and wanted > 0 else math.inf

    @cache
    def surplus(share: float) -> float:
        """Return by what fraction the heat exceeds that which is wanted."""
        if not share:
            return -1.0
        solved = last if share == 1 else solve_coarsely(model.changed(ua_share=share))
        return share * abs(solved.heat) / wanted - 1

    before, share = 0.0, 1.0
    for _ in range(40):
        if surplus(share) > _CLOSE:
            return float(brentq(surplus, before, share, xtol=1e-12, rtol=1e-5))
        if surplus(share) > -_CLOSE:
            return share
        slope = (surplus(share) - surplus(before)) / (share - before)
        if slope <= 0 or share - surplus(share) / slope > _MOST:
            return math.inf
        before, share = share, share - surplus(share) / slope
    raise ConvergenceError("the share of the surface that does the duty was not found")
