"""The outside coefficient of a case: given, or from a correlation."""

import numpy as np
from scipy.constants import Stefan_Boltzmann

from finarray.analytic import correlations
from finarray.analytic.air import Air, air_at
from finarray.analytic.correlations import Channels
from finarray.case.derived import Array, base_of, given_h, solves_air
from finarray.case.design import Design
from finarray.case.schema import Case
from finarray.records import AirRecord

_STILL_AIR = 5.0  # W/(m² K): a first guess, before the air is solved


def channels(case: Case, design: Design) -> Channels:
    base = base_of(case)
    gaps = np.diff(design.edges(base.length))[::2]
    if design.count == 1:
        return Channels(2 * base.outer, gaps.sum(keepdims=True), design.length, design.thickness)
    length, thickness = ((v[1:] + v[:-1]) / 2 for v in (design.length, design.thickness))
    return Channels(2 * base.outer, gaps[1:-1], length, thickness)


def _air(case: Case, rise: float) -> Air:
    """At the approaching air's temperature in crossflow, and at the film's in still air."""
    outside = case.outside
    return air_at(outside.temperature + (0 if outside.crossflow else rise / 2), outside.pressure)


def by_gap(case: Case, design: Design, rise: float) -> Array:
    """h before each fin and after the last, with the tube `rise` kelvin above the air."""
    if (h := given_h(case)) is not None or solves_air(case):
        return np.full(design.count + 1, _STILL_AIR if h is None else h)
    bank, air = case.outside.crossflow, _air(case, rise)
    if not design.count:
        return np.array([correlations.bare_tube(2 * base_of(case).outer, bank, rise, air)])
    if bank:
        inner = correlations.briggs_young(channels(case, design), bank, air)
    else:
        inner = correlations.still_air(channels(case, design), rise or 1e-9, air)
    return np.pad(inner, (1, design.count - len(inner)), mode="edge")


def typical_rise(case: Case) -> float:
    """The largest temperature difference that the case imposes; 50 K if it imposes the heat."""
    given = [*case.inside.temperature.extremes] if case.inside.temperature else []
    given += [case.transient.initial_temperature] if case.transient else []
    given += [case.outside.sink]
    return max((t - case.outside.temperature for t in given), key=abs) or 50.0


def typical_film(case: Case, design: Design) -> float:
    """Convection and linearised radiation together, for choosing scales."""
    outside, rise = case.outside, typical_rise(case)
    hottest = outside.temperature + max(rise, 0 if case.inside.temperature else 300)
    radiative = 4 * outside.emissivity * Stefan_Boltzmann * max(hottest, outside.sink) ** 3
    return float(by_gap(case, design, rise).mean() + radiative) or outside.h_tip or 1.0


def describe(
    case: Case, design: Design, rise: float, h: float | None
) -> tuple[AirRecord, list[str]]:
    """What a correlation gave, and the warnings that go with it."""
    spaces, air = channels(case, design), _air(case, rise)
    if bank := case.outside.crossflow:
        record = AirRecord(
            h_W_m2K=h,
            source=correlations.BRIGGS_YOUNG,
            accuracy=correlations.BRIGGS_YOUNG_ACCURACY,
            reynolds=correlations.reynolds(spaces, bank, air),
            pressure_drop_Pa=correlations.pressure_drop(spaces, bank, air),
        )
        doubts = list(correlations.briggs_young_doubts(spaces, bank, air))
    else:
        record = AirRecord(
            h_W_m2K=h,
            source=correlations.VDI,
            accuracy=correlations.VDI_ACCURACY,
            rayleigh=correlations.still_air_rayleigh(spaces, rise, air),
        )
        doubts = list(correlations.still_air_doubts(spaces, rise, air))
    if max(np.ptp(sizes) / sizes.mean() for sizes in (design.length, spaces.gap)) > 0.25:
        doubts.append("The correlation was fitted to equal fins; here it is applied gap by gap.")
    return record, doubts
