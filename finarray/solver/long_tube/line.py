"""The wall and the fluid along a long tube, in one dimension.

With W the mean theta of the bore over a pitch, K the wall's conductivity times its section, and
g(W) the heat that a metre of finned tube gives off,

    -(K W')' + g(W) + seams = girth (flux + conductance (fluid - W)),   W' = 0 at both ends.

W is continuous and cubic on each segment. Arrays have four points for each segment, as in `duct`.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from finarray.common import Array, Indices, Mask
from finarray.errors import ConvergenceError
from finarray.solver.boundaries.duct import Passage, between_points
from finarray.solver.fem import lobatto
from finarray.solver.long_tube.feed import Feed
from finarray.solver.long_tube.pitch import Figures, Response

_STIFFNESS = lobatto.SLOPES.T @ (lobatto.WEIGHTS[:, None] * lobatto.SLOPES)


def _cuts(level: int) -> Array:
    """Fractions of a zone, crowded toward its ends. They do not depend on its length."""
    longest, growth = 0.1 / 1.5**level, 1 + 1.5 / 1.3**level
    steps = math.ceil(math.log(longest / 3e-6) / math.log(growth))
    near = np.append(0, np.cumsum(longest / growth ** np.arange(steps, 0, -1)))
    middle = np.linspace(near[-1], 1 - near[-1], math.ceil((1 - 2 * near[-1]) / longest) + 1)
    return np.concatenate([near[:-1], middle, 1 - near[-2::-1]])


def _with_marks(cuts: Array, marks: Array) -> Array:
    """The cuts, with more at those marks that lie between two of them."""
    marks = marks[(cuts[0] < marks) & (marks < cuts[-1])]
    beside = np.searchsorted(cuts, marks)
    room = np.minimum(cuts[beside] - marks, marks - cuts[beside - 1])
    return np.union1d(cuts, marks[room > 1e-8 * cuts[-1]])


class Extremes(NamedTuple):
    """Of the metal's theta."""

    lowest: float
    peak: float


class Line:
    """Segments along a tube.

    Args:
        edges: The heights that bound the zones.
        feed: What heats the bore. The rows of its table, if it has one, bound segments too.
        girth: Of the bore.
        responses: One for each zone.
        level: Of refinement.
        seam_width: If given, segments also end this far from each edge, where `around` bends.
    """

    def __init__(
        self,
        edges: Array,
        feed: Feed,
        girth: float,
        responses: Sequence[Response],
        level: int,
        seam_width: float = 0.0,
    ) -> None:
        self.edges, self.feed, self.responses = edges, feed, responses
        cuts = np.append(
            (edges[:-1, None] + np.outer(np.diff(edges), _cuts(level)[:-1])), edges[-1]
        )
        table = feed.profile.table if feed.profile else ()
        for marks in (np.append(edges - seam_width, edges + seam_width), [z for z, _ in table]):
            cuts = _with_marks(cuts, np.array(marks))
        self._lengths = np.diff(cuts)
        self.z = (cuts[:-1, None] + np.outer(self._lengths, lobatto.POINTS)).ravel()
        self.weights = np.outer(self._lengths, lobatto.WEIGHTS).ravel()  # metres for each point
        self.areas = self.weights * girth
        self.zone = (np.searchsorted(edges, cuts[:-1] + self._lengths / 2) - 1).repeat(4)
        # Neighbouring segments share the wall's unknown at their common end.
        node = (3 * np.arange(len(self._lengths))[:, None] + np.arange(4)).ravel()
        self._at_points = sparse.csr_array((np.ones(len(node)), (np.arange(len(node)), node)))

    def figures(self, wall: Array, fluid: Array, zone: Indices) -> tuple[Figures, Figures]:
        """Each place's figures and their slopes, from the response of the zone that it is in."""
        duct = self.feed.duct
        conductance = duct.conductance(fluid) if duct else None
        found = np.empty((2, len(Figures._fields), len(wall)))
        for number, response in enumerate(self.responses):
            here = zone == number
            found[:, :, here] = response.at(
                wall[here], None if conductance is None else conductance[here]
            )
        return Figures(*found[0]), Figures(*found[1])

    def around(self, height: float, reach: float) -> Array:
        """Weights that sum to 1, and fall to nothing at `reach` from this height."""
        weights = self.weights * np.maximum(1 - np.abs(self.z - height) / reach, 0)
        return weights / weights.sum()

    def solve(self, conduction: Array, seams: Array | float = 0.0) -> "LineState":
        """By Newton's method.

        Args:
            conduction: K for each zone, in W m/K.
            seams: At each point, the further metres of tube whose `gross` heat is lost there.
        """
        feed, duct = self.feed, self.feed.duct
        fluid = feed.fluid_at(self.z)
        if feed.imposed:
            return LineState(self, fluid, fluid, seams)
        at_points, to_nodes = self._at_points, self._at_points.T
        along = sparse.kron(
            sparse.diags_array(conduction[self.zone[::4]] / self._lengths), _STIFFNESS
        )
        along = to_nodes @ along @ at_points
        middles = np.array([response.middle for response in self.responses])
        start = fluid if feed.profile else middles[self.zone]
        nodes = (to_nodes @ start) / (to_nodes @ np.ones(len(start)))
        scale = change = max(np.abs(start).max(), *(abs(r.half_range) for r in self.responses))
        for _ in range(100):
            state = LineState(self, at_points @ nodes, fluid, seams)
            if duct:
                exchange = duct.exchange(fluid, state.wall, self.areas, change < 0.01 * scale)
                entering, conductance = exchange.heat, exchange.conductance
            else:
                conductance = self.areas * feed.conductance
                entering = self.areas * feed.flux + conductance * (fluid - state.wall)
            residual = along @ nodes + to_nodes @ (state.lost - entering)
            matrix = along + sparse.diags_array(to_nodes @ (state.lost_slope + conductance))
            if duct:
                residual = np.append(residual, duct.imbalance(fluid, exchange))
                by_fluid = -(to_nodes @ sparse.diags_array(exchange.by_fluid))
                by_wall = -(sparse.diags_array(conductance) @ at_points)
                blocks: Any = [[matrix, by_fluid], [by_wall, duct.jacobian(fluid, exchange)]]
                matrix = sparse.block_array(blocks)
            step = splu(matrix.tocsc()).solve(residual)
            nodes, change = nodes - step[: len(nodes)], np.abs(step).max()
            fluid = fluid - step[len(nodes) :] if duct else fluid
            if change < 1e-9 * scale:
                return LineState(self, at_points @ nodes, fluid, seams)
        raise ConvergenceError("the temperatures along the tube did not converge")


@dataclass(frozen=True)
class LineState:
    line: Line
    wall: Array  # theta at the points
    fluid: Array
    seams: Array | float

    @cached_property
    def _figures(self) -> tuple[Figures, Figures]:
        return self.line.figures(self.wall, self.fluid, self.line.zone)

    @property
    def figures(self) -> Figures:
        return self._figures[0]

    @property
    def gross(self) -> Array:
        """W/m that cross the surface, whichever way. A seam's heat is taken to follow this."""
        return np.abs(self.figures.heat - self.figures.radiated) + np.abs(self.figures.radiated)

    @property
    def at_seams(self) -> Array:
        return self.seams * self.gross

    @property
    def lost(self) -> Array:
        """Watts given off at each point."""
        return self.line.weights * self.figures.heat + self.at_seams

    @property
    def lost_slope(self) -> Array:
        values, slopes = self._figures
        gross = np.sign(values.heat - values.radiated) * (slopes.heat - slopes.radiated)
        gross += np.sign(values.radiated) * slopes.radiated
        return self.line.weights * slopes.heat + self.seams * gross

    @property
    def heat_slope(self) -> Array:
        """W/(m K)."""
        return self._figures[1].heat

    @property
    def heat(self) -> float:
        return float(self.lost.sum())

    @property
    def scale(self) -> float:
        """What errors in the heat are relative to; see `Balance`."""
        return max(abs(self.heat), 0.01 * float(self.line.weights @ self.gross), 1e-12)

    @property
    def passage(self) -> Passage:
        return Passage(self.line.z, self.line.areas, self.fluid, self.wall)

    def extremes(self, where: Mask | bool = True) -> Extremes:
        lowest = self.figures.lowest_theta.min(initial=np.inf, where=where)
        return Extremes(lowest, self.figures.peak_theta.max(initial=-np.inf, where=where))

    def mean(self, values: Array) -> float:
        return float(np.average(values, weights=self.line.weights))

    def figures_at(self, z: Array) -> Figures:
        line = self.line
        wall, fluid = (between_points(line.z, values, z) for values in (self.wall, self.fluid))
        return line.figures(wall, fluid, np.searchsorted(line.edges[1:-1], z))[0]
