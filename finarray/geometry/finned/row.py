"""The gap that each point of a fin faces, where the fins differ in length.

The correlations for h are for equal fins. But a face sees only those fins that reach as far out as
it does: above a short neighbour it looks across to the next long one. So each point is given the
channel of equal fins that it resembles. The gap is the distance to the nearest fin that reaches the
point, and the length is that of the longer fins nearby, which set how far the air has to travel.

Every step is smoothed, so that a search can move one tip past another. Equal fins get exactly their
own channel, and a fin that shrinks to nothing leaves the channels of the array without it.
docs/theory/air.md gives the rule, and docs/validation.md compares it with solved flows.
"""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from finarray.analytic.ramp import smooth_step
from finarray.common import Array, Indices

_LEAST_BLUR = 0.05  # of the viewer's own length
_BLUR = 1.5  # a fin's shelter fades out past its tip, over this many times its distance
_REACH = 0.25  # a long fin sets the size of the channels within this share of its length
_LOW = 0.4  # below this share of the longer fins nearby, a fin fades out as a channel's wall
_FURTHEST = 24  # neighbours on one side, beyond which nothing is looked for

_LOWER, _UPPER, _THICKNESS = range(3)  # the first rows of `FinRow._table`

# Gives, for some viewers and for a row of fins in front of each, how far each fin stops the view.
type _Cover = Callable[[Indices, Indices], Array]


class _View(NamedTuple):
    """What each of some viewers sees along the axis."""

    seen: Array  # each column of `FinRow._table`, summed over the fins by their share of the view
    past_the_end: Array  # the share of the view that meets no fin


class FaceViews(NamedTuple):
    """What points on the fins' faces see: those of all lower faces, and then of all upper."""

    upward: Indices  # 1 on an upper face, which looks toward the later fins, and else 0
    fin: Indices
    place: Array  # of the face along the row [m]
    gap: Array  # the distance [m] to the fins that it sees, weighted by their shares of the view
    thickness: Array  # the mean [m] of its own fin's and theirs, weighted likewise
    past_the_end: Array  # the share of the view that meets no fin


class FinRow:
    """Fins side by side, and what each of their points sees of the others.

    Args:
        sizes: A row with each fin's length [m], and perhaps rows with further sizes.
        thickness: Each fin's mean thickness [m].
        middle: Each fin's place [m] along the row, which runs from 0 to `span`.
        span: The row's length [m].
    """

    def __init__(self, sizes: Array, thickness: Array, middle: Array, span: float) -> None:
        self._sizes, self._length, self._thickness = sizes, sizes[0], thickness
        self._middle, self._span, self._count = middle, span, len(middle)
        self._lower, self._upper = middle - thickness / 2, middle + thickness / 2

    # The fins, as their neighbours feel them.

    @cached_property
    def envelope(self) -> Array:
        """The sizes of the longer fins round each fin, in rows like `_sizes`.

        They are a mean over its neighbours, with weights that favour the long and the near.
        """
        half = min(self._count - 1, _FURTHEST // 2)
        own = np.arange(self._count)[:, None]
        other = own + np.arange(-half, half + 1)
        exists, other = (other >= 0) & (other < self._count), other.clip(0, self._count - 1)
        apart = np.maximum(
            self._lower[other] - self._upper[own], self._lower[own] - self._upper[other]
        )
        length = self._length[other]
        nearness = 1 / (1 + (np.maximum(apart, 0) / (_REACH * length)) ** 8)
        weights = exists * nearness * (length / self._length.max()) ** 6
        return (weights * self._sizes[:, other]).sum(axis=2) / weights.sum(axis=1)

    @cached_property
    def sheltered(self) -> Array:
        """How far each fin's rim lies down in the channel of longer fins, from 0 to 1."""
        return smooth_step(2 * (1 - self._length / self.envelope[0]))

    @cached_property
    def _is_a_wall(self) -> Array:
        """How far each fin is long enough to bound a channel, and is not just a ridge in one."""
        return smooth_step(self._length / self.envelope[0] / _LOW)

    @cached_property
    def _table(self) -> Array:
        """A column for each fin: its two faces' heights, its thickness, its sizes, its envelope."""
        return np.vstack([self._lower, self._upper, self._thickness, self._sizes, self.envelope])

    def _look(self, first: Indices, step: Indices, cover: _Cover) -> _View:
        """Return what viewers see who look from the fin `first` onward, in steps of +1 or -1."""

        def over(viewers: Indices, depth: int) -> _View:
            fins = first[viewers, None] + step[viewers, None] * np.arange(depth)
            exists, fins = (fins >= 0) & (fins < self._count), fins.clip(0, self._count - 1)
            stopped = cover(viewers, fins)
            stopped[:, _FURTHEST - 1 :] = 1
            left = np.cumprod(1 - stopped * exists, axis=1)
            shares = -np.diff(left, axis=1, prepend=1)
            return _View((shares * self._table[:, fins]).sum(axis=2), left[:, -1])

        seen, past = over(np.arange(len(first)), 1)
        further = np.flatnonzero(past)  # most see no further than the next fin
        seen[:, further], past[further] = over(further, min(self._count, _FURTHEST))
        return _View(seen, past)

    # The base between the fins.

    @cached_property
    def _walls(self) -> tuple[_View, _View]:
        """The walls below and above each gap."""
        gaps, ones = np.arange(self._count + 1), np.ones(self._count + 1, dtype=np.intp)
        below = self._look(gaps - 1, -ones, lambda _, fins: self._is_a_wall[fins])
        return below, self._look(gaps, ones, lambda _, fins: self._is_a_wall[fins])

    @cached_property
    def between_walls(self) -> Array:
        """A column for each gap: the width between its walls, and their mean thickness and sizes.

        The sizes are in rows like `_sizes`, and then like `envelope`. The ends are mirrors.
        """
        below, above = self._walls
        floor = below.seen[_UPPER] / (1 - below.past_the_end + 1e-300)
        roof = above.seen[_LOWER] / (1 - above.past_the_end + 1e-300)
        width = above.seen[_LOWER] + above.past_the_end * (2 * self._span - floor)
        width -= below.seen[_UPPER] - below.past_the_end * roof
        walls = 2 - below.past_the_end - above.past_the_end
        return np.vstack([width, (below.seen[_THICKNESS:] + above.seen[_THICKNESS:]) / walls])

    @cached_property
    def open_to_the_ends(self) -> Array:
        """For the lower end and the upper, a row of how far each gap has no wall that way."""
        return np.array([view.past_the_end for view in self._walls])

    # The faces of the fins.

    def from_faces(self, shares: Array) -> FaceViews:
        """Return the views from both faces of each fin, at these shares of its length."""
        upward, fin, sample = np.indices((2, self._count, len(shares))).reshape(3, -1)
        step, height = 2 * upward - 1, shares[sample] * self._length[fin]
        own = np.where(upward, self._upper[fin], self._lower[fin])

        def cover(viewers: Indices, fins: Indices) -> Array:
            facing = np.where(upward[viewers, None], self._lower[fins], self._upper[fins])
            blur = _BLUR * np.abs(facing - own[viewers, None])
            blur += _LEAST_BLUR * self._length[fin[viewers], None]
            length = self._length[fins]  # the shelter of a very short fin ends at its tip
            return 1 - smooth_step((height[viewers, None] - length) * (1 / blur + 1 / length))

        seen, past = self._look(fin + step, step, cover)
        gap = step * (np.where(upward, seen[_LOWER], seen[_UPPER]) - (1 - past) * own)
        thickness = (seen[_THICKNESS] + (1 - past) * self._thickness[fin]) / 2
        return FaceViews(upward, fin, own, gap, thickness, past)
