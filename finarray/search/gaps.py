"""The constraints that keep fins apart: one for each gap that could become too narrow."""

import numpy as np

from finarray.common import Array, required
from finarray.geometry.design import Design
from finarray.geometry.finned.resizing import THICKEST_WALL, wall_share
from finarray.model.model import Model
from finarray.model.optimization import WALL_KEYS
from finarray.search.limits import GAP
from finarray.search.scenarios import Shift


class GapLimits:
    """The least widths of the gaps in one search.

    Attributes:
        can_change: Whether anything varies that changes the gaps. The two at the tube's ends are
            then limited too, so that each keeps a row of cells.
        least: The least width [m] between two fins. It is `limits.gap` or, if that is not given
            and the gaps can change, just enough for a mesh. Zero if nothing limits the gaps.
        allowance: How much [m] of `least` is there because the fins may be made too thick.

    Args:
        model: Of the search.
        shift: From a design to the largest part that its tolerances allow.
    """

    def __init__(self, model: Model, shift: Shift) -> None:
        problem, self._part = required(model.optimization), model.part
        declared = model.variables(self._part.relax_fin_count(model.design))
        varied = {declared[key].name for key in problem.ranges if key in declared}
        moving = varied & self._part.arrays_that_move_gaps
        self.can_change = bool(self._part.base.length and moving and model.design.count)
        self._wall_varies = not problem.ranges.keys().isdisjoint(WALL_KEYS)
        thinnest = model.design.thickness.min() if self.can_change else 0.0
        self.least = problem.limits.get(GAP) or 0.05 * thinnest
        self._least_at_ends, self.allowance = 0.01 * thinnest, 0.0
        if self.least and "thickness" in shift.amounts:
            allowed = problem.ranges.get("thickness")
            thickest = allowed.high if allowed else model.design.thickness.max()
            self.allowance = shift.shares["thickness"] * thickest + shift.amounts["thickness"]
            self.least += self.allowance
            self._least_at_ends += self.allowance / 2
        self._limited = slice(None) if self.can_change else slice(1, -1)

    def bounds(self, gap_count: int) -> Array:
        """Return the least width [m] of each of so many gaps, from one end to the other."""
        bounds = np.full(gap_count, self.least)
        bounds[[0, -1]] = self._least_at_ends
        return bounds

    def constraints(self, design: Design) -> Array:
        """Return ln(least width / width) for each limited gap. It is at most 0 if wide enough."""
        if not self.least:
            return np.empty(0)
        gaps = np.maximum(self._part.clearances(design), 1e-300)  # a start may be flush with an end
        return np.log((self.bounds(len(gaps)) / gaps)[self._limited])

    def between_fins(self, of_constraints: Array) -> Array:
        """Return the entries that belong to gaps between two fins, of one for each constraint."""
        return of_constraints[1:-1] if self.can_change else of_constraints

    def gradient(self, design: Design, name: str, weights: Array) -> Array | None:
        """Return the derivative of `weights @ constraints` by each entry of a design's array.

        None if the geometry cannot give it directly.
        """
        gaps = self._part.clearances(design)
        by_gap = np.zeros(len(gaps))
        by_gap[self._limited] = -weights / gaps[self._limited]
        return self._part.clearances_gradient(design, name, by_gap)

    def buildable(self, design: Design) -> bool:
        """Return whether the tube has a bore, and its fins neither touch nor overhang an end."""
        part = self._part
        if self._wall_varies and wall_share(part.base, design) > (1 + THICKEST_WALL) / 2:
            return False
        if not self.can_change:
            return True
        narrowest = 1e-7 * part.span(design) / part.repeats(design).max()
        return bool(part.clearances(design).min() > narrowest)
