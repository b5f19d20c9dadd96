"""Fits a surface's Colburn j and Fanning f against Re, from the test points of a rig."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from finarray import measures
from finarray.analytic.power_fit import PowerFit
from finarray.case.resolve import resolve
from finarray.case.rig.headings import AIR_OUTLET, DROP, INSIDE_OUTLET
from finarray.case.rig.log import OUTLET_RATIO, RigPoint
from finarray.common import required
from finarray.conditions.inside import Stream
from finarray.errors import FinarrayError, InputError
from finarray.geometry.meshing import session
from finarray.model.model import Model
from finarray.physics.outside.air_side import air_side_of
from finarray.physics.properties import psychrometrics
from finarray.records.calibration import Calibration, Fit, ReducedPoint
from finarray.runtime.run import ReportProgress
from finarray.solver.exchanger.air_side import AirStream
from finarray.solver.exchanger.tube_film import fluid_of
from finarray.solver.exchanger.two_phase import TwoPhase
from finarray.solver.inversion import invert, with_j
from finarray.solver.method import solve_coarsely
from finarray.solver.uncertainty import biased

# Relative differences between the air's duty and the inside's. Test standards usually allow 5 %.
_IMBALANCE_TO_WARN, _IMBALANCE_TO_REJECT = 0.05, 0.10
_MIN_POINTS, _MIN_REYNOLDS_RATIO = 3, 1.2  # the ratio is highest Re over lowest


@session.turn()
def calibrate(points: list[RigPoint], source: str, report_progress: ReportProgress) -> Calibration:
    """Return each point's j and f, the curves fitted to them, and any warnings.

    `source` names the log in messages. Raises InputError if j cannot be fitted.
    """
    reduced, warnings = [], list[str]()
    for number, point in enumerate(points, 1):
        report_progress(f"test point {number} of {len(points)}")
        with measures.shown_in(point.case):
            reduced.append(_reduce(point, partial(_warn, warnings, point)))
    of_j = [(each.Re, each.j, each.sensitivity) for each in reduced if each.used]
    if cause := _why_no_fit(of_j):
        raise InputError(f"{source}: j cannot be fitted: {cause}", *warnings[:4])
    fits: dict[str, Fit] = {"j": PowerFit.through(*np.array(of_j).T)}
    of_f = [(each.Re, each.f, 1.0) for each in reduced if each.f]
    if cause := _why_no_fit(of_f):
        warnings.append(
            f"f is not fitted, so ratings will take the pressure drop from a formula: {cause}."
        )
    else:
        fits["f"] = PowerFit.through(*np.array(of_f).T)
    used = [(point, each) for point, each in zip(points, reduced) if each.used]
    return Calibration(reduced, fits, [*warnings, *_systematic_error_warnings(used)])


def _warn(warnings: list[str], point: RigPoint, text: str) -> None:
    warnings.append(f"Line {point.line}: {text}")


def _why_no_fit(rows: Sequence[tuple[float | None, ...]]) -> str | None:
    if len(rows) < _MIN_POINTS:
        return (
            f"it takes {_MIN_POINTS} sound points to tell a fit's error, and there are {len(rows)}"
        )
    reynolds = [required(row[0]) for row in rows]
    if max(reynolds) < _MIN_REYNOLDS_RATIO * min(reynolds):
        return "all the points are at nearly one air flow"
    return None


def _air_duty(model: Model, point: RigPoint) -> float | None:
    """Return the heat [W] that the air gains, or None if the point does not show it.

    Where the fins may be wet, that takes the humidity of the leaving air as well as its dry bulb.
    The condensate is taken to drain at that air's wet bulb.
    """
    kelvin, ratio = point.measured.get(AIR_OUTLET), point.measured.get(OUTLET_RATIO)
    if kelvin is None or (model.may_condense and ratio is None):
        return None
    table = AirStream(model, np.ones(model.outside.route.groups)).table
    gain = float(table.enthalpy(np.array(kelvin)))  # J/kg, had the air kept all of its vapour
    if model.may_condense:
        entering = required(model.outside.humidity)
        condensed = (entering.ratio - required(ratio)) / (1 + entering.ratio)
        drain = psychrometrics.wet_bulb(entering, kelvin, required(ratio))
        cooling = psychrometrics.VAPOUR_HEAT * (kelvin - drain)
        gain -= condensed * (psychrometrics.latent_heat(drain) + cooling)
    side = air_side_of(model)
    return side.volume_flow * side.air.approaching.density * gain


def _heat_balances(model: Model, point: RigPoint) -> ReducedPoint:
    air, inside, stream = _air_duty(model, point), None, model.inside
    if INSIDE_OUTLET in point.measured and isinstance(stream, Stream):
        fluid, kelvin = fluid_of(model), point.measured[INSIDE_OUTLET]
        if not isinstance(fluid, TwoPhase) or fluid.is_one_phase_leaving_at(kelvin):
            inside = -stream.mass_flow * fluid.enthalpy_at(kelvin)
    return ReducedPoint(point.line, air, inside)


def _reduce(point: RigPoint, warn: partial[None]) -> ReducedPoint:
    """Return one test point's duties, and its Re, j and f if they can be found from those."""
    model = resolve(point.case)
    found = _heat_balances(model, point)
    duties = [each for each in (found.air_duty_W, found.inside_duty_W) if each is not None]
    imbalance = found.imbalance or 0.0
    if imbalance > _IMBALANCE_TO_WARN:
        warn(
            f"the heat balances disagree by {min(imbalance, 9.99):.0%}: the air gains "
            f"{measures.heat(duties[0])}, and the inside loses {measures.heat(duties[1])}. "
            + (
                "It is left out of j."
                if imbalance > _IMBALANCE_TO_REJECT
                else "Their mean is used."
            )
        )
    try:
        if not duties:
            raise FinarrayError(
                "the fins may be wet, so the air's duty needs its outlet humidity as well"
                if AIR_OUTLET in point.measured
                else "it has no outlet temperature of the air, or of one phase inside"
            )
        reynolds, j, h, unit_drop, sensitivity = invert(model, float(np.mean(duties)))
    except FinarrayError as error:
        warn(f"it is left out, since {error}.")
        return found
    f = point.measured[DROP] / unit_drop if DROP in point.measured else None
    return found._replace(
        Re=reynolds,
        j=j,
        f=f,
        h_W_m2K=h,
        sensitivity=sensitivity,
        used=imbalance <= _IMBALANCE_TO_REJECT,
    )


def _systematic_error_warnings(used: list[tuple[RigPoint, ReducedPoint]]) -> Iterator[str]:
    """Yield warnings of errors that all the points share, which their scatter cannot show."""
    alone = [each.line for _, each in used if each.imbalance is None]
    if alone:
        which = "the points have" if len(alone) == len(used) else f"line {alone[0]} has"
        yield f"A second heat balance would check the first, but {which} only one."
    point, reduced = max(used, key=lambda pair: required(pair[1].h_W_m2K))
    model = with_j(resolve(point.case), required(reduced.j))
    if (low := biased(model, -1, 0)) is not model:
        shift = (1 - solve_coarsely(low).heat / solve_coarsely(model).heat) / required(
            reduced.sensitivity
        )
        if shift > 0.05:
            yield (
                f"h inside is from a correlation. At the low end of its range, j would be about "
                f"{shift:.0%} higher on line {point.line}. The curves' errors leave that "
                "out, since "
                "it cancels in ratings with a like flow inside."
            )
