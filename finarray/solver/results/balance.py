"""Where the heat of a solved problem goes, fin by fin."""

from functools import cached_property

import numpy as np

from finarray.common import Array
from finarray.solver.fem.problem import Problem


class Balance:
    """Its properties read the problem, so ask for them before that is solved again."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self.cells = problem.tally()
        self.by_cell = self.cells["convected"] + self.cells["radiated"]
        self.heat = float(self.by_cell.sum())
        # Where parts of the surface gain what others lose, errors are relative to this instead.
        self.scale = max(abs(self.heat), 0.01 * np.abs(self.by_cell).sum())

    def by_fin(self, by_cell: Array) -> Array:
        return np.bincount(self._problem.grid.fin + 1, by_cell, self._problem.design.count + 1)[1:]

    def mean_theta(self, surface: str) -> Array:
        """Each fin's mean over its "root", "tip" or "outer" surface."""
        area = self.by_fin(self.cells[f"{surface}_area"])
        return self.by_fin(self.cells[f"{surface}_theta"]) / area

    @cached_property
    def cooled_area(self) -> Array:
        blocks, outside = self._problem.blocks, self._problem.model.outside
        insulated = outside.insulated_tips and (not blocks or blocks.body.outline.has_rim)
        return self.by_fin(self.cells["outer_area"] - insulated * self.cells["tip_area"])

    @cached_property
    def h(self) -> Array:
        """Each fin's mean coefficient."""
        if self._problem.model.outside.solves_air:
            return self.by_fin(self.cells["convected"]) / self.by_fin(self.cells["outer_theta"])
        return self.by_fin(self.cells["h"]) / self.cooled_area

    @cached_property
    def fouled_h(self) -> Array:
        """The same with the fouling in series."""
        if not self._problem.model.outside.fouling:
            return self.h
        return self.by_fin(self.cells["fouled_h"]) / self.cooled_area

    @cached_property
    def ideal(self) -> Array:
        """What each fin would give off if it were wholly at its mean root temperature."""
        root, area = self.mean_theta("root"), self.cooled_area
        others = sum(b.ideal_heat(root, area) for b in self._problem.boundaries)
        return self.fouled_h * area * root - self.by_fin(self.cells["fouled_h_times_air"]) + others

    @property
    def efficiency(self) -> float | None:
        return efficiency(self.by_fin(self.by_cell), self.ideal, self.scale)


def efficiency(heat: Array, ideal: Array, scale: float) -> float | None:
    """Of all the fins together. None if there are none, or if ideal fins would give off nothing."""
    return float(heat.sum() / ideal.sum()) if abs(ideal.sum()) > 1e-6 * scale else None
