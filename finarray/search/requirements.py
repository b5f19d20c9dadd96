"""The objective and the limits of a search, each placed in the scenario in which it is judged."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache

import numpy as np

from finarray.common import required
from finarray.conditions.outside import AlongFins, Correlated
from finarray.errors import InputError
from finarray.geometry.finned.resizing import THICKEST_WALL
from finarray.model.model import Model
from finarray.model.optimization import WALL_KEYS
from finarray.search.candidate import solved_quantities
from finarray.search.correlation_ranges import RangeEnd, range_limits
from finarray.search.limits import AT_MOST, OPEN_BORE, SINGLE_PHASE, Limit, kind_of
from finarray.search.objectives import Objective
from finarray.search.quantities import (
    PHASE_CHANGE_FRACTION,
    WALL_SHARE,
    Powers,
    Quantity,
    Trial,
)
from finarray.search.scenarios import UNBIASED, Biases, Scenario, Shift, operating_points, shift_to
from finarray.solver.exchanger.phase_end import phase_end

MOST_PHASE_CHANGE = 0.999  # of the heat at which the fluid inside would boil, freeze or run out
_OUTWARD = "thickness", "length", "tube_radius"  # the sizes that narrow gaps, or move tips out
_OUT_OF_REACH = 1e-6  # K of rise: the bound if the air alone is already too hot


class Requirements:
    """What a model's search is asked, over all of its operating points.

    Attributes:
        points: A scenario for each operating point, or one for the case itself.
        limits: Every limit but those on the gaps and the tips, once for each scenario that it
            holds in.
        range_ends: Those of the limits that `optimize.within_range` adds.
        products: The objective's product at each point, or just one if it is the same at all.
    """

    def __init__(self, model: Model, objective: Objective) -> None:
        self._model, self._problem = model, required(model.optimization)
        self.points = operating_points(model)
        self._at_worst, self._under = cache(Scenario.at_worst), cache(Quantity.under)
        self.limits: list[Limit] = []
        self.range_ends: dict[RangeEnd, Limit] = {}
        self.products: list[Powers] = []
        for point in self.points:
            powers, first = objective.powers(point.model), len(self.limits)
            _refuse_missing_input("objective", powers, point)
            self._add_limits_at(point)
            # A quantity that is limited too is taken in that limit's scenario.
            limited = (q for limit in self.limits[first:][::-1] for q in limit.powers)
            placed = {q.plain or q: q for each in limited for q in each.inputs or [each]}
            product = {placed.get(q) or self._placed(q, point): n for q, n in powers.items()}
            if not (self.products and all(quantity.of_the_part for quantity in powers)):
                self.products.append(product)
        if model.part.base.inner and self._problem.ranges.keys() & set(WALL_KEYS):
            self.limits.append(Limit(OPEN_BORE, {WALL_SHARE: 1}, THICKEST_WALL, AT_MOST))

    def _add_limits_at(self, point: Scenario) -> None:
        model = point.model
        for key, value in required(model.optimization).limits.items():
            if kind := kind_of(key):
                limit = kind.limit(key, model, value)
                _refuse_missing_input(f"limits.{key}", limit.powers, point)
                self._add(limit, point)
        for key, (function, sign) in self._problem.own.limits.items():
            quantity = Quantity.of_function(function, solved_quantities(model))
            self._add(Limit(key, {quantity: 1}, 1.0, sign), point)
        if self._problem.within_range and isinstance(
            model.outside.convection, Correlated | AlongFins
        ):
            for end, limit in range_limits(Trial(model, point.shift(model.design))).items():
                self.limits.append(self._in(limit, point))
                self.range_ends[end._replace(point=point.point)] = self.limits[-1]
        if any(map(phase_end, self._with_each_input_off(model))):
            fraction = {PHASE_CHANGE_FRACTION: 1}
            self._add(Limit(SINGLE_PHASE, fraction, MOST_PHASE_CHANGE, AT_MOST), point)

    def _with_each_input_off(self, model: Model) -> Iterator[Model]:
        """Yield the model, and under `optimize.safe` that at each end of each of its tolerances."""
        yield model
        if self._problem.safe and model.tolerances:
            yield from map(model.tolerances.shifted, model.tolerances.single_ends)

    def _add(self, limit: Limit, point: Scenario) -> None:
        """Add a limit at an operating point: under `optimize.safe`, in each of its worst cases."""
        biases = self._worst_biases(limit.powers, point)
        for corner in self._problem.corners.get((point.point, limit.key), [()]):
            scenario = self._at_worst(point, biases, corner)
            placed = self._in(_bounded_in(scenario, limit, point), scenario)
            if placed not in self.limits:  # a limit on the mass is the same at every point
                self.limits.append(placed)

    def _worst_biases(self, quantities: Iterable[Quantity], point: Scenario) -> Biases:
        """Return the ends of the correlations' ranges at which these quantities are taken."""
        ends = (each.worst_case(point.model) for each in quantities if each.worst_case)
        return next(ends, UNBIASED) if self._problem.safe else UNBIASED

    def _in(self, limit: Limit, scenario: Scenario) -> Limit:
        powers = {self._placed(each, scenario): power for each, power in limit.powers.items()}
        return limit._replace(powers=powers, point=scenario.point * (powers != limit.powers))

    def _placed(self, quantity: Quantity, scenario: Scenario) -> Quantity:
        """Return the quantity as it is in this scenario. It is itself if that changes nothing."""
        if quantity.inputs:  # each figure that a function reads is at its own unfavourable end
            point = next(each for each in self.points if each.point == scenario.point)
            ends = (self._worst_biases([each], point) for each in quantity.inputs)
            worst = (self._at_worst(point, biases, scenario.corner) for biases in ends)
            inputs = tuple(map(self._placed, quantity.inputs, worst))
            return replace(quantity, inputs=inputs, scenario=scenario)
        matters = scenario.label or scenario.is_unfavourable
        if scenario.corner or (matters and not quantity.of_the_part):
            return self._under(quantity, scenario)
        return quantity

    def largest_part(self) -> Shift:
        """Return the shift that makes each size of a design as large as its tolerances allow.

        It changes nothing without `optimize.safe`.
        """
        model, largest = self.points[0].model, Shift()
        if not (model.tolerances and self._problem.safe):
            return largest
        for index in range(len(model.tolerances.inputs)):
            up = shift_to(model, model.tolerances.alone(index, 1))
            sizes = [name for name in up.amounts if name in _OUTWARD]
            if model.part.HAS_A_BACK and "wall_thickness" in up.amounts:
                sizes.append("wall_thickness")
            largest += Shift(
                {name: abs(up.shares[name]) for name in sizes},
                {
                    name: up.amounts[name] * (1 if up.shares[name] else np.sign(up.amounts[name]))
                    for name in sizes
                },
            )
        return largest


def _bounded_in(scenario: Scenario, limit: Limit, point: Scenario) -> Limit:
    """Return a limit with the bound that it has in one of an operating point's worst cases.

    A limit on a temperature is held as one on a rise or a duty, and a tolerance on either fluid's
    temperature changes those.
    """
    kind = kind_of(limit.key)
    if not (kind and scenario.corner):
        return limit
    given = required(point.model.optimization).limits[limit.key]
    return limit._replace(bound=max(kind.to_product(scenario.model, given), _OUT_OF_REACH))


def _refuse_missing_input(key: str, powers: Powers, point: Scenario) -> None:
    for lacking in filter(None, (quantity.needs(point.model) for quantity in powers)):
        raise InputError(
            f"optimize.{key}: needs {lacking}" + f", at {point.point}" * bool(point.point)
        )
