"""Where the cell boundaries go, as fractions of each block of the body.

The error sits in the re-entrant corners at the fin roots, so cells grow geometrically away from
them. Each level cuts the error by about five. Fractions stay fixed during a search, which keeps
the objective smooth.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from finarray.common import Array, required
from finarray.geometry.design import Design
from finarray.geometry.finned import profiles
from finarray.geometry.finned.sizes import root_edges
from finarray.geometry.meshing.scales import Scales
from finarray.geometry.stacked.body import Body
from finarray.geometry.stacked.mesh import slices

# The ends of a row of cells, as fractions of its length. They rise to 1, and the 0 is left out.
type Breaks = tuple[float, ...]

_NO_LIMIT = 1e9


@dataclass(frozen=True)
class Layout:
    """The cell boundaries along each direction of each block."""

    level: int  # of refinement, from 0
    wall: Breaks  # from the bore outward
    axial: tuple[Breaks, ...]  # for each slice (see `slices`); empty for a gap that has no width
    radial: tuple[Breaks, ...]  # for each fin, from root to tip
    turns: Breaks  # round the meshed part of a plate; empty for a 2-D section
    sleeve: Breaks = ()  # from the wall outward

    @property
    def cell_count(self) -> int:
        fins = sum(len(r) * len(z) for r, z in zip(self.radial, self.axial[slices.FINS]))
        walls = (len(self.wall) + len(self.sleeve)) * sum(map(len, self.axial))
        return (fins + walls) * max(len(self.turns), 1)


def lay_out(body: Body, design: Design, scales: Scales, level: int) -> Layout:
    """Return the cell boundaries that resolve these length scales. Level 0 is the coarsest."""
    grading = _Grading(body, design, scales, level)
    wall, sleeve = grading.through_wall_and_sleeve()
    return Layout(
        level=level,
        wall=wall,
        axial=tuple(map(grading.across_slice, range(len(grading.widths)))),
        radial=tuple(map(grading.along_fin, range(design.count))),
        turns=body.plate.turns(design, level) if body.plate else (),
        sleeve=sleeve,
    )


class _Grading:
    """The cell sizes [m] that one design needs at one level, and the rows of cells with them."""

    def __init__(self, body: Body, design: Design, scales: Scales, level: int) -> None:
        self.body, self.design, self.scales, self.level = body, design, scales, level
        base = body.base
        # The factors by which this level shrinks the largest, the middling and the corner cells.
        self.gently, self.halved, self.quartered = 1.5**-level, 2.0**-level, 4.0**-level

        self.widths = np.diff(root_edges(design, base.length))  # of the slices
        self.has_width = self.widths > 2e-9 * self.widths.sum()
        gaps = np.where(self.has_width, self.widths, np.inf)[slices.GAPS]
        gaps[[0, -1]] *= 2  # an insulated end is a mirror
        self.gap = np.minimum(gaps[:-1], gaps[1:])  # the narrower of the two beside each fin
        # The thickness of the layer that the fins stand on: the sleeve, or else the wall.
        self.footing = math.inf if base.inner is None else base.sleeve or base.outer - base.inner
        self.length = body.outline.reaches(design)[1]
        self.tip_ratio = body.taper(np.ones(design.count), self.length, design.tip_ratio)
        self.decay = np.sqrt(scales.conduction * (design.thickness / 2))  # 1/m of fin theory

        self.corner_cell = self._corner_cells()
        self.bore_cell = min(scales.diffusion, math.inf if base.width else base.outer) * self.halved
        self.root_cell = np.minimum(
            np.minimum(self.decay, self.length) * self.halved, self.bore_cell
        )
        if not body.thin:
            self.root_cell = np.minimum(self.root_cell, self.corner_cell)
        self.gap_end_cell = self._gap_end_cells()

    def _corner_cells(self) -> Array:
        """Return the size of the cells in the corners at each fin's root.

        The error of such a cell goes as its size to the power 4/3, times the share of the fin's
        resistance that lies near the root.
        """
        half, length, decay = self.design.thickness / 2, self.length, self.decay
        smallest = np.minimum(np.minimum(half, length), min(self.footing, self.scales.conduction))
        share = half / decay * np.tanh(length / decay)
        factor = 0.017 if self.footing < math.inf else 0.1
        return smallest * np.minimum(2, factor * share**-0.75) * self.quartered

    def _gap_end_cells(self) -> Array:
        """Return the size of the tube's cells at its lower end, at each fin, and at its top."""
        at_fins, at_end = self.corner_cell, [self.scales.ends * self.halved]
        if self.scales.cavities:
            at_fins = np.minimum(at_fins, np.minimum(self.gap, self.length) * self.halved)
        return np.concatenate([at_end, at_fins, at_end])

    def across_slice(self, index: int) -> Breaks:
        """Return the cell boundaries along the axis, across one gap or one fin's thickness."""
        width, longest = self.widths[index], self.scales.surface * self.gently
        if not self.has_width[index]:
            return ()
        if slices.is_gap(index):
            gap = slices.gap_at_or_below(index)
            first, last = self.gap_end_cell[gap : gap + 2]
            return self._row(width, first, last, min(longest, 1.5 * width * self.gently))
        # A fin has at least two cells, so that each face has its own h.
        if self.body.thin and self.footing == math.inf:
            return (0.5, 1.0)
        corner = self.corner_cell[slices.fin_at_or_above(index)]
        return self._row(width, corner, corner, min(longest, width * self.gently), least=2)

    def along_fin(self, fin: int) -> Breaks:
        """Return the cell boundaries from one fin's root to its tip."""
        length, longest = self.length[fin], self._longest_cell(fin)
        stops, mouth_cell = [0.0], math.inf
        if self.scales.cavities:  # the view of the sky changes fastest abreast of a neighbour's tip
            mouth_cell = min(self.gap[fin], length / 2) * self.halved
            for other in sorted(self.length[max(fin - 1, 0) : fin + 2]):
                if stops[-1] + mouth_cell / 8 < other < length - mouth_cell / 8:
                    stops.append(other)
        tip_cell = min(self._tip_cell(fin), mouth_cell)
        sizes = [self.root_cell[fin], *[mouth_cell] * (len(stops) - 1), tip_cell]
        # Fast growth along a very long fin would let the temperature ripple below the air's.
        growth = 2.0 if length < 4 * self.decay[fin] else 1.0
        breaks: list[float] = []
        for start, end, first, last in zip(stops, [*stops[1:], length], sizes, sizes[1:]):
            piece = self._row(end - start, first, last, longest, growth=growth)
            breaks += [float(start + s * (end - start)) / length for s in piece]
        return _through_knots((*breaks[:-1], 1.0), _knots(self.body, self.design.length[fin]))

    def _tip_cell(self, fin: int) -> float:
        """Return the size of the cell at a fin's tip. Only a cusp, which is singular, limits it."""
        if self.body.profile != "parabolic":
            return math.inf
        bluntness = max(math.sqrt(self.tip_ratio[fin]), 0.01 * self.quartered)
        return self.length[fin] * bluntness * self.gently

    def _longest_cell(self, fin: int) -> float:
        """Return the greatest size of a cell along a fin."""
        length, scales = self.length[fin], self.scales
        longest = length * self.gently / min(scales.h_steps, 20)
        if self.body.profile != "rectangular":
            longest /= 2
        if scales.pointwise:
            longest = min(longest, length * self.gently / 6)
        if not self.body.plate:  # the flux has a kink at the wet line, which may lie anywhere
            wet = max(scales.wet_decay * self.decay[fin] / 2, length / 40)
            longest = min(longest, wet * self.halved)
        if scales.cavities:
            longest = min(longest, max(5 * self.gap[fin], length / 4) * self.gently)
        return longest

    def through_wall_and_sleeve(self) -> tuple[Breaks, Breaks]:
        """Return the cell boundaries outward through the wall, and those through any sleeve."""
        base = self.body.base
        if self.footing == math.inf:
            return (1.0,), ()
        top_cell = min(self.gap_end_cell.min(), self.footing * self.halved)
        footing = self._through_layer(self.footing, top_cell)
        if not base.sleeve:
            return footing, ()
        wall = base.wall_outer - required(base.inner)  # it lies further from the corners
        top_cell = min(base.sleeve, wall) * self.halved
        return self._through_layer(wall, top_cell) if wall else (), footing

    def _through_layer(self, thickness: float, top_cell: float) -> Breaks:
        return self._row(thickness, self.bore_cell, top_cell, thickness * 1.5 * self.gently)

    def _row(
        self,
        width: float,
        first: float,
        last: float,
        longest: float,
        least: int = 1,
        growth: float = 2.0,
    ) -> Breaks:
        """Return `_graded` for sizes in metres, rounded so that similar rows share its cache."""
        sizes = (float(f"{min(size / width, _NO_LIMIT):.3g}") for size in (first, last, longest))
        return _graded(*sizes, growth / 1.35**self.level, least)


@lru_cache(maxsize=4096)
def _graded(first: float, last: float, longest: float, growth: float, least: int) -> Breaks:
    """Return the boundaries of a row of cells that grow from both ends towards the middle.

    Args:
        first: About how long the first cell is, as a fraction of the row.
        last: The same for the last cell.
        longest: The greatest length of a cell, as a fraction of the row.
        growth: Each cell is up to exp(growth) times as long as the one before it.
        least: The fewest cells that the row may have.
    """
    near = np.geomspace(min(first, last, 0.1) / 10, 0.5, 80)
    x = np.unique(np.concatenate([[0, 1], near, 1 - near]))
    middle = (x[1:] + x[:-1]) / 2
    start = growth / math.expm1(growth)
    size = np.minimum(first * start + growth * middle, last * start + growth * (1 - middle))
    cells = np.append(0, np.cumsum(np.diff(x) / np.minimum(size, longest)))
    count = max(math.ceil(cells[-1] - 0.3), least)
    return (*np.interp(np.arange(1, count) / count * cells[-1], cells, x).tolist(), 1.0)


def _knots(body: Body, length: float) -> Array:
    """Return the fractions of a fin at which its profile bends or its cuts begin, and 1."""
    if body.serration:
        return np.append(body.serration.solid_share(np.array(length)), 1.0)
    return profiles.knots(body.profile)[1:]


def _through_knots(breaks: Breaks, knots: Array) -> Breaks:
    """Return the breaks with the knots added, and those that crowd a knot dropped."""
    if len(knots) == 1:
        return breaks
    clear = np.diff((0, *breaks)) / 4
    kept = [
        s for s, room in zip(breaks, clear) if np.abs(knots - s).min() > min(room, knots[0] / 4)
    ]
    return tuple(sorted([*kept, *knots.tolist()]))
