"""Where the heat of a solved problem goes, fin by fin."""

from functools import cached_property

import numpy as np
from scipy.constants import Stefan_Boltzmann

from finarray.case.derived import Array, solves_air
from finarray.solver.problem import Problem


class Balance:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self.cells = problem.tally()
        self.by_cell = self.cells["convected"] + self.cells["radiated"]
        self.heat = float(self.by_cell.sum())
        # Where parts of the surface gain what others lose, errors are relative to this instead.
        self.scale = max(abs(self.heat), 0.01 * np.abs(self.by_cell).sum())

    def by_fin(self, values: Array) -> Array:
        return np.bincount(self._problem.grid.fin + 1, values, self._problem.design.count + 1)[1:]

    def mean(self, surface: str) -> Array:
        """Each fin's mean theta over its "root", "tip" or "outer" surface."""
        return self.by_fin(self.cells[f"{surface}_theta"]) / self.by_fin(
            self.cells[f"{surface}_area"]
        )

    @cached_property
    def cooled_area(self) -> Array:
        insulated = self._problem.case.outside.tip == "insulated"
        return self.by_fin(self.cells["outer_area"] - insulated * self.cells["tip_area"])

    @cached_property
    def h(self) -> Array:
        """Each fin's mean coefficient."""
        if solves_air(self._problem.case):
            return self.by_fin(self.cells["convected"]) / self.by_fin(self.cells["outer_theta"])
        return self.by_fin(self.cells["film"]) / self.cooled_area

    @cached_property
    def ideal(self) -> Array:
        """What each fin would give off if it were wholly at its mean root temperature."""
        problem, outside, root = self._problem, self._problem.case.outside, self.mean("root")
        if mutual := problem.mutual:
            fin = problem.grid.fin[mutual.cell]
            theta = np.where(fin >= 0, np.append(root, 0)[fin], mutual.at_points @ problem.theta)
            lost = mutual.enclosure.net(mutual.emissive(theta))
            radiated = np.bincount(fin + 1, lost, len(root) + 1)[1:]
        else:
            emissive = Stefan_Boltzmann * ((root + outside.temperature) ** 4 - outside.sink**4)
            radiated = outside.emissivity * emissive * self.cooled_area
        return self.h * self.cooled_area * root + radiated

    @property
    def efficiency(self) -> float | None:
        if not self._problem.design.count or abs(self.ideal.sum()) <= 1e-6 * self.scale:
            return None
        return float(self.by_fin(self.by_cell).sum() / self.ideal.sum())
