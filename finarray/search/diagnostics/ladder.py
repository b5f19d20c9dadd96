"""Where a search's gain came from: its start and the best simpler designs, beside its own."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from finarray import measures
from finarray.model.model import Model
from finarray.records.search import ComparisonRecord
from finarray.records.solution import Solution
from finarray.search.criteria import SLACK
from finarray.search.quantities import HEAT_RATE, PEAK_RISE, TOTAL_MASS, Trial
from finarray.search.stages.context import Rival, SearchResult


class Gain(NamedTuple):
    """What unequal fins gain over the best equal ones, as shares of the objective.

    For a temperature they are shares of its rise.
    """

    share: float
    uncertainty: float  # of the objective itself


def comparison(rival: Rival, point: str) -> ComparisonRecord:
    """Return the figures of a design with which the best is compared, at this operating point."""
    criteria, design, values = rival.search.criteria, rival.checked.design, rival.checked.values
    scenario = next(
        (each for each in criteria.wanted if each.point == point), [*criteria.wanted][0]
    )
    candidate = Trial(criteria.model, design)
    volume, density = (
        candidate.part.fin_metal_volume(candidate.fins),
        candidate.part.fin_metal.density,
    )
    return ComparisonRecord(
        value=criteria.reported(criteria.exact_cost(design, values), rival.search.log.bare),
        heat_rate_W=values[HEAT_RATE.name + scenario.label],
        fin_volume_m3=volume,
        fin_mass_kg=volume * density if volume and density else None,
        total_mass_kg=None if TOTAL_MASS.needs(criteria.model) else TOTAL_MASS.value(candidate),
        peak_temperature_K=values[PEAK_RISE.name + scenario.label]
        + scenario.model.lowest_temperature,
        count=criteria.model.part.fin_count(design),
        meets_limits=not criteria.merit(design, values, 2 * SLACK).violation,
    )


def gain_over_equal(
    equal: Rival | None, result: SearchResult | None, solution: Solution, point: str
) -> Gain | None:
    """Return what a search's result gains over equal fins. None unless both meet the limits.

    `solution` is the result's at the operating point that governs, which is named `point`.
    """
    if not (equal and result) or equal.search.criteria.objective.is_own:
        return None
    search, criteria = equal.search, equal.search.criteria
    if search.merit(equal.checked).violation or search.merit(result.best).violation:
        return None
    theirs, ours = (
        criteria.exact_cost(each.design, each.values) for each in (equal.checked, result.best)
    )
    inverse = criteria.objective.is_inverse or criteria.objective.is_effectiveness
    share = math.expm1(theirs - ours) if inverse else -math.expm1(ours - theirs)
    # An error in the heat or a temperature reaches the objective itself, or through the limits.
    reach = float(any(quantity.needs_solve for quantity in criteria.products[0]))
    if result.multipliers is None:
        reach = 1.0
    else:
        pulls = zip(criteria.limits, result.multipliers)
        reach += sum(pull for limit, pull in pulls if limit.needs_solve)
    return Gain(share, reach * _uncertainty(solution, criteria.point_named(point).model))


def _uncertainty(solution: Solution, model: Model) -> float:
    """Return the share by which the heat, or the rise under a given heat, may be off.

    It is half the width of the correlations' range, half that of the tolerances', and the numerical
    error, added as independent errors are.
    """
    ranges = [solution.heat_rate_range_W, solution.heat_tolerance_range_W]
    size = abs(solution.heat_rate_W)
    if model.heat_is_given:
        ranges = [solution.peak_temperature_range_K, solution.peak_tolerance_range_K]
        size = abs(solution.peak_temperature_K - model.outside.temperature)
    shares = [(high - low) / 2 / size for low, high in filter(None, ranges)]
    return math.hypot(*shares, solution.error_estimate)


def advice(equal: Rival | None, gain: Gain | None) -> Iterator[str]:
    """Yield the note that equal fins will do, if unequal ones gain too little to be sure of."""
    if not (equal and gain) or gain.share >= max(
        gain.uncertainty, 2 * equal.search.model.tolerance
    ):
        return
    fins = Trial(equal.search.model, equal.checked.design).fins
    tall = equal.search.model.part.ROOT_TO_TIP
    sizes = f"{measures.size(fins.length[0])} {tall} and {measures.size(fins.thickness[0])} thick"
    count = equal.search.model.part.fin_count(equal.checked.design)
    lead = f"Unequal fins gain {gain.share:.1%}, which is less than the answer's own "
    lead += f"uncertainty of {gain.uncertainty:.1%}."
    if gain.share < 1e-3:
        lead = "Unequal fins gain next to nothing."
    yield (
        f"{lead} Equal ones will do: {count:,} fins"
        + f", {sizes}" * (not equal.search.model.has_plates)
        + "."
    )
