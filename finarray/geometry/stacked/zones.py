"""The geometry in which long tubes and banks are searched: zones of equal, evenly pitched fins.

The tube is cut into a few zones of equal length, and the design lists one fin for each. A bare tube
has no zones. Beside the arrays of `sizes.FIN_SHAPE`, the design holds these, of one value each:

    pitch         from one fin to the next [m]
    tube_length   [m]
    fin_count     the whole number of fins

While the pitch or the length is being searched, `fin_count` is left out. The tube then holds length
over pitch fins, fraction included, which keeps the objective smooth. Such a design is *relaxed*.
"""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from finarray.common import Array
from finarray.geometry.design import Design, Variable
from finarray.geometry.finned.sizes import FIN_SHAPE, centred, only_fins, zone_of
from finarray.geometry.geometry import Built
from finarray.geometry.meshing.scales import Scales
from finarray.geometry.stacked.body import Body
from finarray.geometry.stacked.channels import Channels
from finarray.geometry.stacked.fins import StackedFins

if TYPE_CHECKING:
    from finarray.geometry.stacked.mesh.blocks import BlockMesh


class ZonedFins(Body):
    """Evenly pitched fins that are alike within each of a few zones of the tube."""

    def variables(self, design: Design) -> dict[str, Variable]:
        found = super().variables(design)
        del found["tube_length"]
        spacing = ("pitch", "tube_length") if is_relaxed(design) else ()
        return found | {key: Variable(key, per_fin=False) for key in spacing}

    @property
    def arrays_that_move_gaps(self) -> frozenset[str]:
        return frozenset({"thickness", "pitch"})

    def as_built(self, design: Design) -> Built:
        """Return the tube at the design's length, with every fin listed unless it is relaxed."""
        resized, design = self.resized(design)
        body = resized._whole(design)
        if is_relaxed(design):
            return Built(body, design)
        return Built(StackedFins.like(body), self.fin_by_fin(design))

    def mesh(self, design: Design, scales: Scales, level: int) -> "BlockMesh":
        return StackedFins.like(self._whole(design)).mesh(self.fin_by_fin(design), scales, level)

    def solid(self, design: Design) -> dict[str, bytes]:
        return StackedFins.like(self._whole(design)).solid(self.fin_by_fin(design))

    def _whole(self, design: Design) -> Body:
        """Return this body with the design's length of tube."""
        return replace(self, base=replace(self.base, length=self.span(design)))

    def repeats(self, design: Design) -> Array:
        if is_relaxed(design):
            fins = design.tube_length[0] / design.pitch[0]
            return np.full(design.count, fins / max(design.count, 1))
        zone = zone_of(self._positions(design), design.count, self.span(design))
        return np.bincount(zone, minlength=design.count).astype(float)

    def fin_count(self, design: Design) -> int:
        return round(self.repeats(design).sum()) if is_relaxed(design) else int(design.fin_count[0])

    def with_fin_count(self, design: Design, count: int) -> Design:
        return with_whole_fins(design.changed(pitch=design.tube_length / count), count)

    def relax_fin_count(self, design: Design) -> Design:
        return design.without("fin_count")

    def fin_by_fin(self, design: Design) -> Design:
        position = self._positions(design)
        zone = zone_of(position, design.count, self.span(design))
        return only_fins(design, zone).changed(position=position)

    def _positions(self, design: Design) -> Array:
        count = self.fin_count(design)
        return centred(count, design.pitch[0], design.tube_length[0]) if count else np.empty(0)

    def clearances(self, design: Design) -> Array:
        """Return the gaps [m] to the first end, within each zone, and to the last end."""
        gaps = design.pitch - self.bulge * design.thickness
        return np.concatenate([gaps[:1] / 2, gaps, gaps[-1:] / 2])

    def air_channels(self, design: Design) -> Channels:
        """Return one channel for each zone."""
        return self._channel_of_each_fin(design, design.pitch - self.mean_thicknesses(design))

    def between_fins(self, channels: Channels) -> Channels:
        return channels


def in_zones(design: Design, zones: int, pitch: float, span: float) -> Design:
    """Return a design of `ZonedFins`, in which each zone has the mean sizes of its fins.

    Args:
        design: It lists every fin.
        zones: Into how many equal parts the tube is cut.
        pitch, span: The fins' pitch and the tube's length [m].
    """
    zone = zone_of(design.position, zones, span)
    members = [np.flatnonzero(zone == number) for number in range(zones)]

    def means(values: Array) -> Array:  # the mean of equal values may differ from them by round-off
        return np.array([values[m].mean() if np.ptp(values[m]) else values[m[0]] for m in members])

    sizes = {name: means(design[name]) for name in FIN_SHAPE}
    relaxed = Design(**sizes, pitch=np.array([pitch]), tube_length=np.array([span]))
    return with_whole_fins(relaxed, design.count)


def is_relaxed(design: Design) -> bool:
    """Return whether a design of `ZonedFins` may hold a fraction of a fin."""
    return "fin_count" not in design


def with_whole_fins(design: Design, count: int) -> Design:
    """Return a design of `ZonedFins` with this number of fins, at its own pitch and length."""
    return design.changed(fin_count=np.array([float(count)]))
