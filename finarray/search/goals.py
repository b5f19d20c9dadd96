"""Objectives and limits. Each is a product of powers of a few quantities of a design.

A search works with logarithms, so its cost and constraints are sums, free of units and of scale.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from finarray.case.derived import Array, base_of, fin_material, required, search_of
from finarray.case.design import AXIAL, Design, bulge, clearances
from finarray.case.schema import Case
from finarray.geometry.body import Body
from finarray.records import Solution

type Powers = Mapping[str, float]
type State = Mapping[str, float]  # the quantities that take a solve: "heat" and "rise"

# What a search makes small. "bare" is the length of tube, which for a lone fin is its thickness.
OBJECTIVES: dict[str, Powers] = {
    "effectiveness-per-radius": {"heat": -1, "bare": 1, "radii": 1},
    "effectiveness-per-length": {"heat": -1, "bare": 1, "length": 1},
    "max-heat": {"heat": -1},
    "min-mass": {"volume": 1},
    "min-temperature": {"rise": 1},
}
SOLVED = ("heat", "rise")


class Limit(NamedTuple):
    key: str
    quantity: str
    bound: float
    sign: int  # 1 for an upper limit


class Goals:
    def __init__(self, case: Case) -> None:
        self.case, self.body, search = case, Body.of(case), search_of(case)
        self.objective = search.objective or (
            "max-heat" if case.inside.temperature else "min-temperature"
        )
        self.powers = OBJECTIVES[self.objective]
        self.coldest = min(case.outside.temperature, case.outside.sink)
        given, density = search.limits.given, fin_material(case).density or 1.0
        known = {
            "fin_volume": lambda v: ("volume", v, 1),
            "fin_mass": lambda v: ("volume", v / density, 1),
            "total_length": lambda v: ("length", v, 1),
            "peak_temperature": lambda v: ("rise", v - self.coldest, 1),
            "heat_rate": lambda v: ("heat", v, -1),
        }
        self.limits = [Limit(key, *known[key](given[key])) for key in known if key in given]
        self.solved_limits = [limit for limit in self.limits if limit.quantity in SOLVED]
        self.solved = [
            q for q in SOLVED if q in self.powers or q in (l.quantity for l in self.limits)
        ]
        self.crowding = bool(base_of(case).length and AXIAL.intersection(search.vary.ranges))
        # Fins that may move need some gap for there to be a mesh at all.
        thinnest = Design.of(case).thickness.min() if self.crowding else 0.0
        self.gap, self._end_gap = given.get("gap") or 0.05 * thinnest, 0.01 * thinnest

    def _per_fin(self, quantity: str, design: Design) -> Array:
        match quantity:
            case "volume":
                return self.body.fin_volumes(design)
            case "length":
                return design.length
            case "radii":
                return design.length + self.body.base.outer
        span = self.body.base.length
        return np.full(design.count, span / design.count) if span else design.thickness

    def _log(self, quantity: str, design: Design, state: State) -> float:
        value = state[quantity] if quantity in SOLVED else self._per_fin(quantity, design).sum()
        return math.log(max(abs(value), 1e-300))

    def cost(self, design: Design, state: State) -> float:
        return sum(power * self._log(q, design, state) for q, power in self.powers.items())

    def gap_bounds(self, count: int) -> Array:
        """The gap limit between fins. To an end, only enough to keep a row of cells."""
        return np.concatenate([[self._end_gap], np.full(count - 1, self.gap), [self._end_gap]])

    def _gap_rows(self, count: int) -> slice:
        if self.crowding:
            return slice(0, count + 1)
        return slice(1, count) if self.gap else slice(0, 0)

    def buildable(self, design: Design) -> bool:
        if not self.crowding:
            return True
        return bool(clearances(self.case, design).min() > 1e-7 * required(self.body.base.length))

    def constraints(self, design: Design, state: State) -> Array:
        """One for each limit and then one for each gap; met where at most zero."""
        found = [
            l.sign * (self._log(l.quantity, design, state) - math.log(l.bound)) for l in self.limits
        ]
        if not self.gap:
            return np.array(found)
        rows = self._gap_rows(design.count)
        return np.append(
            found, np.log(self.gap_bounds(design.count)[rows] / clearances(self.case, design)[rows])
        )

    def weights(self, count: int) -> Array:
        gaps = len(range(count + 1)[self._gap_rows(count)])
        return np.append(np.ones(len(self.limits)), np.full(gaps, 0.25 / count))

    def combined(self, cost: float, constraints: Array) -> dict[str, float]:
        """The weight of each quantity's logarithm in a weighted sum of cost and constraints."""
        weights = {q: cost * power for q, power in self.powers.items()}
        for limit, weight in zip(self.limits, constraints):
            weights[limit.quantity] = weights.get(limit.quantity, 0) + weight * limit.sign
        return {q: weight for q, weight in weights.items() if weight}

    def shape_slope(self, design: Design, size: str, weights: Powers, constraints: Array) -> Array:
        """Fin by fin, the derivative of that sum's parts that take no solve."""
        values, slope = getattr(design, size), np.zeros(design.count)
        step = 1e-6 * (values if size in ("length", "thickness") else 1.0)
        for quantity in (q for q in weights if q not in SOLVED):
            up, down = (
                self._per_fin(quantity, design.changed(**{size: values + h})) for h in (step, -step)
            )
            slope = slope + weights[quantity] * (up - down) / (
                2 * step * self._per_fin(quantity, design).sum()
            )
        if self.gap and size in AXIAL:
            pull = np.zeros(design.count + 1)
            pull[self._gap_rows(design.count)] = constraints[len(self.limits) :]
            pull /= clearances(self.case, design)
            slope += (
                np.diff(pull)
                if size == "position"
                else bulge(self.case) * (pull[1:] + pull[:-1]) / 2
            )
        return slope

    def state_of(self, solution: Solution) -> State:
        return {"heat": solution.heat_rate_W, "rise": solution.peak_temperature_K - self.coldest}

    def value(self, design: Design, state: State, bare: float) -> float:
        """The objective as it is reported. `bare` is the finless tube's heat for each metre."""
        size = math.exp(self.cost(design, state))
        match self.objective:
            case "max-heat":
                return 1 / size
            case "min-mass":
                return size * required(fin_material(self.case).density)
            case "min-temperature":
                return size + self.coldest
        return self.body.base.outer / (size * abs(bare))
