"""How a search judges a design: its objective and its limits, as a cost and constraints.

The objective and each limit are products of powers of quantities. A search works with their
logarithms, which are sums, and free of units and of scale:

    cost = ln(objective's product)
    constraint = ±ln(limit's product / bound), which is met where it is at most zero.
"""

import math
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from finarray.common import Array, required
from finarray.geometry.design import Design
from finarray.model.model import Model
from finarray.records.solution import Solution
from finarray.search.candidate import Candidate
from finarray.search.cost import Cost, OwnMeanCost
from finarray.search.gaps import GapLimits
from finarray.search.limits import Limit
from finarray.search.methods.problem import FEASIBLE, Merit
from finarray.search.objectives import objective_of
from finarray.search.quantities import (
    PHASE_CHANGE_FRACTION,
    Powers,
    Quantity,
    SolvedFigures,
    Trial,
    Values,
    measure,
)
from finarray.search.requirements import MOST_PHASE_CHANGE, Requirements
from finarray.search.scenarios import Scenario
from finarray.search.tips import TipLimits
from finarray.search.variables import FORWARD_STEP, SearchVariable

# What is reported comes from a fresh solve, which may differ by this share from the search's own.
SLACK = 1e-6
_CHANGED_PHASE = 1e3  # a violation that is worse than that of any design which can be rated


class _ReportedStream(NamedTuple):
    """The `StreamFigures` of a finished result."""

    outlets: Array
    total_pressure_drop: float
    velocity: float


class ByConstraint(NamedTuple):
    """An array with an entry for each constraint, split by their kinds."""

    limits: Array
    gaps: Array
    tips: Array


class Criteria:
    """The objective and the limits of a model's search.

    Its methods take a design, and the `Values` that an analysis has found for it.

    Attributes:
        points, limits, range_ends, products: See `Requirements`. The constraints are the limits,
            then the gaps, and then the tips.
        functions: The quantities in the objective and the limits that are a user's functions.
        solved: The quantities in the objective and the limits that need a solve.
        wanted: For each scenario that has to be solved, those of them that it gives.
        worst_cases: Those of them that `optimize.safe` takes at an unfavourable end.
    """

    def __init__(self, model: Model) -> None:
        self.model, self.problem = model, required(model.optimization)
        self.objective = objective_of(
            self.problem.objective, self.problem.at, bool(model.source_names)
        )
        asked = Requirements(model, self.objective)
        self.points, self.products = asked.points, asked.products
        self.limits, self.range_ends = asked.limits, asked.range_ends
        largest = asked.largest_part()
        self.gaps, self.tips = GapLimits(model, largest), TipLimits(model, largest)
        weights = [point.weight for point in model.points if point.weight is not None]
        models = [
            (next(iter(product)).scenario or point).model
            for product, point in zip(self.products, self.points)
        ]
        cost = OwnMeanCost if self.objective.is_own and weights else Cost
        self._cost = cost(self.objective, models, weights or None)
        # Every limit asks about the same few designs, whose air side is then found once.
        self._candidate = lru_cache(maxsize=256 * len(self.points))(self._new_candidate)
        self._nudged = lru_cache(maxsize=32)(_nudged)
        self._called = lru_cache(maxsize=256)(self._call)

        used = [
            q for each in (*self.products, *(each.powers for each in self.limits)) for q in each
        ]
        self.functions = [quantity for quantity in used if quantity.function]
        self.solved = list(dict.fromkeys(part for each in used for part in each.solved_parts))
        self.solved_limits = [limit for limit in self.limits if limit.needs_solve]
        self.worst_cases = [q for q in self.solved if q.scenario and q.scenario.is_unfavourable]
        self.wanted: dict[Scenario, list[Quantity]] = {} if self.solved else {self.points[0]: []}
        for quantity in self.solved:
            self.wanted.setdefault(self.scenario_of(quantity), []).append(
                quantity.plain or quantity
            )
        self._phases = [q.name for q in self.solved if (q.plain or q) is PHASE_CHANGE_FRACTION]

    def scenario_of(self, quantity: Quantity) -> Scenario:
        return quantity.scenario or self.points[0]

    def point_named(self, name: str) -> Scenario:
        """Return the operating point of this name. The name "" gives the first."""
        return next((each for each in self.points if each.point == name), self.points[0])

    def _new_candidate(self, scenario: Scenario, design: Design) -> Trial:
        return Trial(scenario.model, scenario.shift(design))

    # From the solves to the values.

    def merged(self, found: Sequence[Values]) -> Values:
        """Return a design's values, from what a solve of each scenario of `wanted` has given.

        The heat rate and the peak's rise are there for every scenario, and under their plain names
        too, whether or not they are wanted.
        """
        values = dict(found[0])
        for scenario, each in reversed(list(zip(self.wanted, found))):
            values |= {name + scenario.label: value for name, value in each.items()}
        for (scenario, wanted), each in zip(self.wanted.items(), found):
            values |= {q.name + scenario.label: each[q.name] for q in wanted}
        return values

    def measure_results(self, solutions: Mapping[str, Solution]) -> Values:
        """Return the values of the model's own design, from its solution at each point, by name.

        Those of the `worst_cases` are then the ones in the middle of their ranges.
        """
        found = []
        for scenario, wanted in self.wanted.items():
            point = self.point_named(scenario.point)
            figures = _figures_of(solutions[point.point], point.model)
            candidate = Trial(point.model, point.shift(self.model.design), figures)
            found.append(measure(candidate, wanted))
        return self.merged(found)

    # From the values to a judgement.

    def value(self, quantity: Quantity, design: Design, values: Values) -> float:
        """Return any quantity of a design, in its SI unit."""
        if quantity.function:
            return math.exp(
                quantity.function.as_logarithm(self.own_value(quantity, design, values))
            )
        if quantity.needs_solve:
            return values[quantity.name]
        return quantity.value(self._candidate(self.scenario_of(quantity), design))

    def own_value(self, quantity: Quantity, design: Design, values: Values) -> float:
        """Return what a user's function gives for a design, as it gives it."""
        return self._called(quantity, design, tuple(values[each.name] for each in quantity.inputs))

    def _call(self, quantity: Quantity, design: Design, inputs: tuple[float, ...]) -> float:
        scenario, names = self.scenario_of(quantity), ((q.plain or q).name for q in quantity.inputs)
        trial, solved = self._candidate(scenario, design), dict(zip(names, inputs))
        return required(quantity.function).call(Candidate(trial, solved, scenario.point))

    def candidate(self, design: Design, values: Values, objective: float) -> Candidate:
        """Return a design as a user's callback sees it, at the first point that is solved."""
        first = next(iter(self.wanted))
        own = (q for q in self.solved if self.scenario_of(q).point == first.point)
        solved = {**values, **{(q.plain or q).name: values[q.name] for q in reversed([*own])}}
        met = not self.merit(design, values, 2 * SLACK).violation
        return Candidate(self._candidate(first, design), solved, first.point, objective, met)

    def _log(self, powers: Powers, design: Design, values: Values) -> float:
        return sum(
            power * math.log(max(abs(self.value(quantity, design, values)), 1e-300))
            for quantity, power in powers.items()
        )

    def _logs(self, design: Design, values: Values) -> list[float]:
        return [self._log(powers, design, values) for powers in self.products]

    def cost(self, design: Design, values: Values) -> float:
        """Return what the search makes small: the logarithm of the objective's product."""
        return self._cost.smooth(self._logs(design, values))

    def exact_cost(self, design: Design, values: Values) -> float:
        """Return the cost without the smoothing between operating points, as it is reported."""
        return self._cost.exact(self._logs(design, values))

    def worst_point(self, design: Design, values: Values) -> str | None:
        """Return the point with the worst objective, or None if that is the same at all."""
        costs = self._cost.of_each(self._logs(design, values))
        return self.points[int(costs.argmax())].point if len(costs) > 1 else None

    def reported(self, cost: float, bare: float) -> float:
        """Return the objective as the user sees it. `bare` is the finless tube's heat [W/m]."""
        return self.objective.reported(math.exp(cost), self._cost.model, bare)

    def violation(self, limit: Limit, design: Design, values: Values) -> float:
        """Return the share by which a limit is broken. It is negative if there is room to spare."""
        return limit.sign * (self._log(limit.powers, design, values) - math.log(limit.bound))

    def constraints(self, design: Design, values: Values) -> Array:
        """Return the violation of each limit, then that of each limited gap, then of each tip."""
        of_limits = [self.violation(limit, design, values) for limit in self.limits]
        return np.concatenate(
            [of_limits, self.gaps.constraints(design), self.tips.constraints(design)]
        )

    def split(self, of_constraints: Array, design: Design) -> ByConstraint:
        """Return the parts of an array that has an entry for each constraint of this design."""
        tips = self.tips.count(design)
        return ByConstraint(
            *np.split(of_constraints, [len(self.limits), len(of_constraints) - tips])
        )

    def penalty_weights(self, design: Design) -> Array:
        """Return each constraint's weight in a penalty. All the gaps weigh less than one limit."""
        fins = max(design.count, 1)
        gaps = np.full(len(self.gaps.constraints(design)), 0.25 / fins)
        tips = np.full(self.tips.count(design), 1 / fins)
        return np.concatenate([np.ones(len(self.limits)), gaps, tips])

    def phase_change(self, values: Values) -> float:
        """Return how much of its way to boiling, freezing or running out the fluid has gone."""
        return max((values[name] for name in self._phases), default=0.0)

    def changes_phase(self, values: Values) -> bool:
        """Return whether the fluid inside boils, freezes or runs out, so that it is not rated."""
        return self.phase_change(values) > (1 + MOST_PHASE_CHANGE) / 2

    def in_one_phase(self, values: Values) -> Values:
        """Return the values as they would be if the fluid were far from a change of phase."""
        return {**values, **dict.fromkeys(self._phases, 0.5)}

    def merit(self, design: Design, values: Values, slack: float = FEASIBLE) -> Merit:
        """Return what designs are compared by. A limit broken by less than `slack` is met."""
        broken = np.maximum(self.constraints(design, values) - slack, 0)
        violation = float(np.linalg.norm(broken)) + _CHANGED_PHASE * self.changes_phase(values)
        return Merit(violation, self.cost(design, values))

    # Gradients.

    def weighted_sum(
        self, design: Design, values: Values, of_cost: float, of_limits: Array
    ) -> Powers:
        """Return the product whose logarithm changes as this sum of cost and limits does."""
        slopes = self._cost.slopes(self._logs(design, values) if len(self.products) > 1 else [0.0])
        terms = [*zip(self.products, of_cost * slopes)]
        terms += [(limit.powers, limit.sign * each) for limit, each in zip(self.limits, of_limits)]
        powers: dict[Quantity, float] = {}
        for product, weight in terms:
            for quantity, power in product.items():
                powers[quantity] = powers.get(quantity, 0) + weight * power
        # By the chain rule, a function changes as a product of the solved quantities that it reads.
        for quantity in (each for each in self.functions if powers.get(each)):
            for each in quantity.inputs:
                up, down = (
                    self._log({quantity: 1}, design, {**values, each.name: values[each.name] * by})
                    for by in (1 + FORWARD_STEP, 1 - FORWARD_STEP)
                )
                change = powers[quantity] * (up - down) / (2 * FORWARD_STEP)
                powers[each] = powers.get(each, 0) + change
        return {quantity: power for quantity, power in powers.items() if power}

    def gradient_without_solve(
        self,
        design: Design,
        values: Values,
        variable: SearchVariable,
        powers: Powers,
        weights: ByConstraint,
    ) -> Array:
        """Return the derivative of a weighted sum, with all that needs a solve held as it is.

        Args:
            design, values: Where to take it. Only a user's function needs the values.
            variable: By which to take it. There is one entry for each of its values in the search.
            powers: From `weighted_sum`.
            weights: Of the constraints in the sum. Those of the gaps and the tips are used.
        """
        gradient = np.zeros(variable.width)
        for quantity, power in powers.items():
            if quantity.function or not quantity.needs_solve:
                gradient += power * self._log_derivative(design, values, variable, quantity)
        if weights.tips.any():
            gradient += self.tips.gradient(design, variable, weights.tips)
        if not weights.gaps.any():
            return gradient
        direct = self.gaps.gradient(design, variable.name, weights.gaps)
        if direct is not None:
            return gradient + (direct if variable.width > 1 else direct.sum())
        here = self.gaps.constraints(design)
        return gradient + [
            weights.gaps @ (self.gaps.constraints(moved) - here) / step
            for moved, step in self._nudged(design, variable, 1)
        ]

    def _log_derivative(
        self, design: Design, values: Values, variable: SearchVariable, quantity: Quantity
    ) -> Array:
        """Return the derivative of a quantity's logarithm, with the solved values held."""
        if quantity.derivative and variable.width > 1 and variable.declared.per_fin:
            scenario = self.scenario_of(quantity)
            candidate, scale = (
                self._candidate(scenario, design),
                scenario.shift.scale(variable.name),
            )
            return (
                scale
                * quantity.derivative(candidate, variable.declared)
                / quantity.value(candidate)
            )

        def logs(way: int) -> Array:
            nudged = self._nudged(design, variable, way)
            return np.array([self._log({quantity: 1}, each, values) for each, _ in nudged])

        steps = np.array([step for _, step in self._nudged(design, variable, 1)])
        if quantity.of_the_part or quantity.function:  # it is cheap, so both sides are taken
            return (logs(1) - logs(-1)) / (2 * steps)
        return (logs(1) - self._log({quantity: 1}, design, {})) / steps


def _nudged(design: Design, variable: SearchVariable, way: int) -> list[tuple[Design, float]]:
    """Return the design with each entry of a variable in turn moved up (1) or down, and by what."""
    steps = (FORWARD_STEP * variable.typical(design, entry) for entry in range(variable.width))
    return [(variable.nudged(design, entry, way * step), step) for entry, step in enumerate(steps)]


def _figures_of(solution: Solution, model: Model) -> SolvedFigures:
    """Return what the quantities read of a solve, from a finished result of this model."""
    stream, figures, floor = solution.stream, None, model.lowest_temperature
    if stream:
        rows = solution.bank.rows if solution.bank else []
        kelvins = [row.stream_outlet_temperature_K for row in rows]
        figures = _ReportedStream(
            np.array(kelvins or [stream.outlet_temperature_K]) - model.outside.temperature,
            required(stream.total_pressure_drop_Pa),
            required(stream.velocity_m_s),
        )
    probes = [required(each.temperature_K) - floor for each in solution.probes if each.name]
    probes += [each.junction_temperature_K - floor for each in solution.sources]
    return SolvedFigures(solution.heat_rate_W, solution.peak_temperature_K - floor, figures, probes)
