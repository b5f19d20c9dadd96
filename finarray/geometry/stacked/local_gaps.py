"""The local channels of stacked fins that differ in length; see `geometry.finned.row`.

A plate counts as the round fin of the same area.
"""

from functools import cached_property

import numpy as np

from finarray.analytic.ramp import smooth_step
from finarray.common import Array, required
from finarray.geometry.design import Design
from finarray.geometry.finned.row import FinRow
from finarray.geometry.stacked.body import Body
from finarray.geometry.stacked.channels import Channels

SAMPLES = 41  # points on each face, at equal steps from the root to the tip


def differ_in_length(design: Design) -> bool:
    """Return whether a design lists every fin, and some reach further out than others."""
    many = "position" in design and design.count > 1
    return many and bool(np.ptp(design.length) or np.ptp(design.minor))


class LocalGaps(FinRow):
    """The local channels of one design, which lists every fin.

    With `mirrored`, an end of the tube is a plane of symmetry, as suits open air. Without it, the
    space at an end is like the gap beside it, as suits air that is led through a bank.
    """

    def __init__(self, body: Body, design: Design) -> None:
        self._body, (length, width, depth) = body, body.round_equivalents(design)
        # A sheet's width and depth are infinite, and so cannot be averaged.
        self._is_a_sheet = not body.outline.has_rim
        across = () if width is None or self._is_a_sheet else (width, required(depth))
        sizes, thickness = np.array([length, *across]), body.mean_thicknesses(design)
        super().__init__(sizes, thickness, design.position, body.span(design))

    def _channels(self, gap: Array, thickness: Array, sizes: Array) -> Channels:
        width, depth = sizes[1:] if len(sizes) > 1 else (None, None)
        if self._is_a_sheet:
            width = depth = np.full_like(gap, np.inf)
        gap, diameter = np.maximum(gap, 1e-9 * self._span), 2 * self._body.base.outer
        return Channels(
            diameter, gap, sizes[0], thickness, width, depth, fin_type=self._body.fin_type
        )

    # The tube between the fins.

    @cached_property
    def _outermost(self) -> Array:
        """For the lower end and the upper, a row with each fin's chance of being the last wall."""
        walls = self._is_a_wall
        return np.array([-np.diff(np.cumprod(1 - walls[::s]), prepend=1)[::s] for s in (1, -1)])

    @cached_property
    def _beside_the_ends(self) -> Array:
        """The columns of `between_walls` for the first channel within each end's last wall."""
        lower, upper = self._outermost
        return np.transpose([self.between_walls[:, 1:] @ lower, self.between_walls[:, :-1] @ upper])

    def _of_each_gap(self, mirrored: bool, sizes: slice) -> Channels:
        """Return each gap's channel, with its sizes from these rows of `between_walls`."""
        rows, past = self.between_walls, self.open_to_the_ends
        if not mirrored:
            rows = (1 - past.sum(axis=0)) * rows + self._beside_the_ends @ past
        gap, thickness, *_ = rows
        return self._channels(gap, thickness, rows[sizes])

    def on_the_tube(self, mirrored: bool) -> Channels:
        """Return the channel of the bare tube in each gap, from before the first fin onward."""
        return self._of_each_gap(mirrored, slice(-len(self._sizes), None))

    def equivalent(self, mirrored: bool = True) -> Channels:
        """Return, for each gap, the channel between its walls, with the mean of their sizes.

        A low ridge cuts such a channel into two gaps. Each then has a `share` of about a half.
        """
        channels = self._of_each_gap(mirrored, slice(2, 2 + len(self._sizes)))
        pitch = np.diff(self._middle, prepend=0, append=self._span)
        enclosed = np.maximum(1 - self.open_to_the_ends.sum(axis=0), 1e-9)
        return channels._replace(share=enclosed * np.maximum(pitch / channels.pitch, 1e-9))

    def air_widths(self) -> Array:
        """Return, for each gap of a tube in a bank, the length [m] of tube whose air crosses it.

        A channel takes the air between the middles of its walls. Where a pitch leaves a little tube
        over at the ends, that air is shared among all channels, but a long bare end keeps its own.
        The gaps into which ridges cut a channel share its air by their surfaces, and so warm alike.
        """
        channels, past = self.equivalent(), self.open_to_the_ends
        half = self._beside_the_ends[:2].sum(axis=0) / 2
        spare = np.abs(self._outermost @ self._middle - [0, self._span]) - half
        at_the_ends = half + spare * smooth_step(spare / half / 2 - 1)
        widths = (1 - past.sum(axis=0)) * channels.pitch + at_the_ends @ past
        diameter, length = channels.diameter, self._length
        ridge = (1 - self._is_a_wall) * self._thickness / 2
        of_fins = np.pad(np.pi * length * (diameter + length) + np.pi * diameter * ridge, 1)
        bare = np.append(self._lower, self._span) - np.append(0, self._upper)
        own = of_fins[:-1] + of_fins[1:] + np.pi * diameter * np.maximum(bare, 0)
        widths = widths * own / self._summed_over_channels(own)
        return widths * self._span / widths.sum()

    def _summed_over_channels(self, of_gaps: Array) -> Array:
        """Return, for each gap, the sum of a value over all the gaps between the same two walls."""
        below, above, passes = of_gaps.copy(), of_gaps.copy(), 1 - self._is_a_wall
        for fin in np.flatnonzero(passes):
            below[fin + 1] += passes[fin] * below[fin]
        for fin in np.flatnonzero(passes)[::-1]:
            above[fin] += passes[fin] * above[fin + 1]
        return below + above - of_gaps

    # The faces of the fins.

    def on_faces(self, mirrored: bool) -> Channels:
        """Return the channels at the `SAMPLES` of each fin: of all lower faces, then all upper."""
        upward, fin, own, gap, thickness, past = self.from_faces(np.linspace(0, 1, SAMPLES))
        if mirrored:
            gap += past * 2 * np.where(upward, self._span - own, own)
            thickness += past * self._thickness[fin]
        else:
            face = (self._outermost * [self._lower, self._upper]).sum(axis=1)[upward]
            gap_beside, thickness_beside = self._beside_the_ends[:2, upward]
            gap += past * (np.maximum((2 * upward - 1) * (face - own), 0) + gap_beside)
            thickness += past * thickness_beside
        return self._channels(gap, thickness, self.envelope[:, fin])
