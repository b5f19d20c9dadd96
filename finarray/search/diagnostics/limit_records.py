"""Each limit of a search against what its design reaches, and the limit's shadow price.

The shadow price is the change in the reported objective for one unit more of the limit. A result
calls it `worth`.
"""

import math
from collections.abc import Callable, Mapping

import numpy as np

from finarray.common import Array, required
from finarray.records.search import LimitRecord
from finarray.records.solution import Solution
from finarray.search.criteria import SLACK, Criteria
from finarray.search.limits import GAP, WITHIN_RANGE, Limit, kind_of
from finarray.search.quantities import FIN_MASS, HEAT_RATE, TOTAL_MASS, TUBES, Values
from finarray.solver.exchanger.tube_film import fluid_of


def limit_records(
    criteria: Criteria,
    solutions: Mapping[str, Solution],
    values: Values,
    multipliers: Array | None,
    bare: float,
) -> dict[str, LimitRecord]:
    """Return a record of each limit, by its key, from the scenario in which it is hardest to meet.

    Args:
        criteria: Of the model that was solved.
        solutions: That model's solution at each operating point, by name.
        values: Those solutions', but for those that a safe search takes in their worst case.
        multipliers: One for each constraint, or None where the method gives none.
        bare: The heat [W/m] of the tube without fins.
    """
    model, design = criteria.model, criteria.model.design
    all_violations = criteria.constraints(design, values)
    violations = criteria.split(all_violations, design)
    pulls = criteria.split(
        np.zeros(len(all_violations)) if multipliers is None else multipliers, design
    )
    by_cost = _derivative(lambda cost: criteria.reported(cost, bare), criteria.cost(design, values))

    def record(
        bound: float, reached: float, over: float, pull: float, price: float | None, point: str = ""
    ) -> LimitRecord:
        """`price` is the cost's derivative by the limit, or None if it has no shadow price."""
        return LimitRecord(
            limit=bound,
            value=reached,
            met=over <= 2 * SLACK,
            active=pull > 0 or abs(over) < model.tolerance,
            worth=None if multipliers is None or price is None else by_cost * price + 0.0,
            point=point or None,
        )

    records: dict[str, LimitRecord] = {}
    for key in dict.fromkeys(limit.key for limit in criteria.limits):
        alike = [index for index, limit in enumerate(criteria.limits) if limit.key == key]
        worst = max(alike, key=violations.limits.__getitem__)
        limit, over, pull = (
            criteria.limits[worst],
            violations.limits[worst],
            pulls.limits[alike].sum(),
        )
        if kind_of(key):
            point = criteria.point_named(limit.point)
            reached = _reached(criteria, limit, solutions[point.point], values)
            price = sum(pulls.limits[i] * _per_unit(criteria, criteria.limits[i]) for i in alike)
            records[key] = record(_given(criteria, limit), reached, over, pull, price, limit.point)
            continue
        if own_limit := criteria.problem.own.limits.get(key):
            function, (quantity,) = own_limit.function, limit.powers
            reached, price = criteria.own_value(quantity, design, values), -limit.sign * pull
            records[key] = record(
                function.origin, reached, over, pull, price / function.scale, limit.point
            )
            continue
        # The others have no unit. Their value is the greatest factor by which a bound is passed.
        own = record(1.0, np.exp(over), over, pull, None, limit.point)
        if key == WITHIN_RANGE or own.active or not own.met:  # the rest were not asked for
            records[key] = own
    if GAP in criteria.problem.limits and model.fin_count > 1:
        gap = model.part.clearances(design)[1:-1].min() - criteria.gaps.allowance
        least, pull = criteria.problem.limits[GAP], criteria.gaps.between_fins(pulls.gaps).sum()
        is_a_bound = "position" in criteria.problem.ranges  # see `optimisers.sliding`
        over = np.log(criteria.gaps.least / (gap + criteria.gaps.allowance))
        records[GAP] = record(
            least, gap, over, pull, None if is_a_bound else pull / criteria.gaps.least
        )
    for key, greatest in criteria.tips.greatest.items():
        over, pulled = (
            criteria.tips.by_key(each.tips, design)[key] for each in (violations, pulls)
        )
        reached, pull = criteria.tips.figures(design, key).max(), pulled.sum()
        records[key] = record(greatest, reached, over.max(), pull, -pull / greatest)
    return records


def _given(criteria: Criteria, limit: Limit) -> float:
    """Return the value that the user has given for a limit, at its operating point."""
    return required(criteria.point_named(limit.point).model.optimization).limits[limit.key]


def _derivative(function: Callable[[float], float], at: float, step: float = 1e-6) -> float:
    return (function(at + step) - function(at - step)) / (2 * step)


def _per_unit(criteria: Criteria, limit: Limit) -> float:
    """Return the derivative of a limit's constraint by the value that the user has given."""
    model = criteria.scenario_of(next(iter(limit.powers))).model
    to_product, given = required(kind_of(limit.key)).to_product, _given(criteria, limit)
    of_bound = _derivative(lambda value: to_product(model, value), given, 1e-6 * given)
    return -limit.sign * of_bound / limit.bound


def _reached(criteria: Criteria, limit: Limit, solution: Solution, values: Values) -> float:
    """Return what the design reaches of a limit, in the terms in which the user gave it."""
    powers = limit.powers.items()
    model = criteria.scenario_of(next(iter(limit.powers))).model
    product = math.prod(criteria.value(each, model.design, values) ** n for each, n in powers)
    reached = required(kind_of(limit.key)).from_product(model, product)
    if limit.key != "outlet_temperature" or limit.powers.keys() & set(criteria.worst_cases):
        return reached
    # The solved outlet is reported, unless it is only cold enough because it has lost pressure, as
    # a condenser's is with vapour left.
    solved, wanted = (
        required(solution.stream).outlet_temperature_K,
        _given(criteria, limit),
    )
    way = np.sign(wanted - fluid_of(model).inlet)
    flatters = way * (reached - wanted) < -0.01 and way * (solved - wanted) > 0
    return reached if flatters else solved


def watts_per_kg(criteria: Criteria, limits: dict[str, LimitRecord]) -> float | None:
    """Return the heat [W] that one more kilogram of fin would bring, if the limits tell it."""
    price = {key: record.worth for key, record in limits.items() if record.worth}
    density, tubes = criteria.model.part.fin_metal.density, criteria.model.outside.tubes
    sought = criteria.objective.powers(criteria.model).keys()
    if sought <= {FIN_MASS, TOTAL_MASS}:
        tubes_weighed = tubes if TOTAL_MASS in sought else 1
        if "heat_rate" in price:
            return tubes_weighed / price["heat_rate"]
        return tubes_weighed / (price["duty"] * tubes) if "duty" in price else None
    for_heat = sought - {TUBES} == {HEAT_RATE}
    if for_heat and density and price.keys() & {"fin_mass", "fin_volume"}:
        return price.get("fin_mass", 0) + price.get("fin_volume", 0) / density
    return None
