"""Metal and air solved in turn until they agree on the surface's temperature and heat.

The air gets the metal's surface temperature, and returns a local h. Metal conducts so much better
than air that a few passes are enough, and the metal keeps all of its own terms, radiation included.
"""

from collections.abc import Iterator
from contextlib import closing
from typing import NamedTuple, cast

import numpy as np

from finarray import caveats
from finarray.common import Array, Mask, required
from finarray.conditions.outside import SolvedFlow
from finarray.errors import ConvergenceError
from finarray.geometry.stacked.mesh.air import mesh_air
from finarray.geometry.stacked.radiation.radiating import weights_along_facets
from finarray.physics.properties.air import GRAVITY, Air, air_at
from finarray.records.fluids import AirRecord
from finarray.runtime.run import ReportProgress
from finarray.solver.airflow.flow import Flow
from finarray.solver.boundaries.film import Film, LocalFlux
from finarray.solver.fem.problem import Problem

LAMINAR = 1e9  # Rayleigh number on the height


class _Conditions(NamedTuple):
    air: Air  # at the film temperature
    excess: float  # the outer surface's mean theta


class Conjugate:
    """Conjugate heat transfer: a problem in the metal, with the air flow beside it. On one rank.

    Args:
        problem: The metal, on a 2-D block mesh.
        report_progress: Is given a line about each pass.
        extent: A factor on the size of the air's domain.
    """

    def __init__(
        self, problem: Problem, report_progress: ReportProgress, extent: float = 1.0
    ) -> None:
        self._problem, self._report_progress, self._extent = problem, report_progress, extent
        self._surface = required(problem.blocks).surface()
        corners = self._surface.corners(problem.space.points)
        self._arc = _arc_lengths(corners)
        self._outline = _simplified(corners)
        self._height = float(np.ptp(corners[:, 1]))
        fractions = np.linspace(0.01, 0.99, 5)
        self._trace = problem.space.trace(
            weights_along_facets(self._surface, fractions, problem.space.element.points)
        )
        self._traced = (self._arc[:-1, None] + np.diff(self._arc)[:, None] * fractions).ravel()
        self.flow: Flow | None = None
        self.flux: LocalFlux  # what the air takes from each cell of the metal
        problem.solve()

    def _conditions(self) -> _Conditions:
        sums, outside = self._problem.tally(), self._problem.model.outside
        excess = float(sums["outer_theta"].sum() / sums["outer_area"].sum())
        gas = cast(SolvedFlow, outside.convection).gas
        return _Conditions(air_at(outside.temperature + excess / 2, gas), excess)

    def _rayleigh(self, air: Air) -> float:
        return air.rayleigh(np.abs(self._trace @ self._problem.theta).max(), self._height)

    def _flow_on_mesh(self, level: int) -> Flow:
        """Return an unsolved flow on a new mesh of the air. Raise if it would not be laminar."""
        outline, (air, excess) = self._outline, self._conditions()
        rayleigh = air.rayleigh(excess, self._height)
        if rayleigh > LAMINAR:
            raise ConvergenceError(
                f"the Rayleigh number on the height is {rayleigh:.2g}, beyond the laminar range "
                f"(up to {LAMINAR:g}) that still_air: flow can solve; give h instead"
            )
        layer = 3 * self._height / max(self._rayleigh(air), 1e4) ** 0.25
        mesh = mesh_air(outline, layer, level, excess > 0, self._extent)
        low, high = mesh.points.min(axis=0), mesh.points.max(axis=0)
        slack = 1e-9 * self._height

        def heated(x: Array) -> Mask:
            return (x[:, 1] > outline[0, 1] - slack) & (x[:, 1] < outline[-1, 1] + slack)

        def is_open(x: Array) -> Mask:
            return (x > high - slack).any(axis=1) | (x[:, 1] < low[1] + slack)

        return Flow(mesh.points, mesh.cells, self._problem.grid.weight, heated, is_open)

    def solve(self, level: int) -> None:
        """Solve metal and air, with the air meshed at this level, from the last level's flow."""
        problem, outline, air = self._problem, self._outline, self._conditions().air
        coarser, flow = self.flow, self._flow_on_mesh(level)
        self.flow = flow
        if coarser:
            with closing(coarser):
                flow.start_from(coarser)
        arc = _projected(flow.heated_points, outline) * self._arc[-1]
        started = coarser is not None
        for turn in range(1, 41):
            theta = np.interp(arc, self._traced, self._trace @ problem.theta)
            self._report_progress(
                f"air flow, mesh {level + 1}, {flow.unknowns:,} unknowns: pass {turn}"
            )
            if not (started and flow.solve(air, theta)):
                flow.ramp(
                    air,
                    theta,
                    lambda ra: self._report_progress(f"air flow: raising Rayleigh to {ra:.1e}"),
                )
            started, before = True, self._trace @ problem.theta
            self._return_heat(arc, flow.heat_at_nodes())
            problem.solve(warm=True)
            air = self._conditions().air
            after = self._trace @ problem.theta
            if turn > 1 and np.abs(after - before).max() <= 3e-4 * np.abs(after).max():
                return
        raise ConvergenceError("the air and the metal did not settle on one surface temperature")

    def _return_heat(self, arc: Array, heat: Array) -> None:
        """Give each cell of the metal the heat that the air takes from its stretch of surface."""
        order = np.argsort(arc)
        vertices, heat = arc[order][::2], heat[order]  # vertices and mid-side nodes alternate
        sides = np.diff(vertices, prepend=vertices[0], append=vertices[-1])
        passed = np.cumsum(heat)[::2] - heat[::2] * sides[1:] / (sides[1:] + sides[:-1])
        by_facet = np.diff(np.interp(self._arc, vertices, passed))
        sums = self._problem.tally()
        taken = np.bincount(self._surface.cell, by_facet, len(sums["outer_area"]))
        area, theta_sum = sums["outer_area"], sums["outer_theta"]
        # Where warm air heats a cooler fin, h alone would be negative; the offset carries that.
        usual = np.abs(taken).sum() / np.abs(theta_sum).sum()
        h = np.clip(taken / np.where(theta_sum == 0, np.inf, theta_sum), 0.05 * usual, 30 * usual)
        self.flux = LocalFlux(h, (taken - h * theta_sum) / np.where(area > 0, area, np.inf))
        self._problem.boundary(Film).hold(self.flux)

    def record(self) -> AirRecord:
        """Return the air's part of the result: the mean h and the Rayleigh number."""
        (air, excess), sums = self._conditions(), self._problem.tally()
        return AirRecord(
            h_W_m2K=sums["convected"].sum() / sums["outer_theta"].sum(),
            source="steady laminar Boussinesq flow, solved",
            accuracy="the air's properties are those at the film temperature",
            rayleigh=air.rayleigh(excess, self._height),
        )

    def warnings(self) -> Iterator[str]:
        air, excess = self._conditions()
        change = abs(excess) * air.buoyancy / GRAVITY
        if change > 0.2:
            yield caveats.graded(
                f"The air's density changes by {change:.0%}, which stretches the Boussinesq "
                "approximation; the error estimate does not include that.",
                caveats.Gravity.UNRATED,
            )

    def close(self) -> None:
        if self.flow:
            self.flow.close()


def _arc_lengths(points: Array) -> Array:
    return np.append(0, np.cumsum(np.hypot(*np.diff(points, axis=0).T)))


def _simplified(corners: Array) -> Array:
    """Return the outline without points that lie on a straight run, and with sharp tips closed."""
    step = np.diff(corners, axis=0)
    heading = np.arctan2(np.abs(step[:, 1]), step[:, 0])
    kept = corners[np.concatenate([[True], np.abs(np.diff(heading)) > 1e-6, [True]])]
    arc = _arc_lengths(kept)
    return kept[np.append(True, np.diff(arc) > 1e-6 * arc[-1])]


def _projected(points: Array, outline: Array) -> Array:
    """Return how far along the outline each of the points lies, from 0 to 1."""
    arc, best, where = _arc_lengths(outline), np.full(len(points), np.inf), np.zeros(len(points))
    for start, end, before, after in zip(outline, outline[1:], arc, arc[1:]):
        t = np.clip((points - start) @ (end - start) / (after - before) ** 2, 0, 1)
        distance = np.hypot(*(start + t[:, None] * (end - start) - points).T)
        where = np.where(distance < best, before + t * (after - before), where)
        best = np.minimum(best, distance)
    return where / arc[-1]
