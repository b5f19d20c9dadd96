"""The geometry of the main job: a tube or wall whose fins each have their own size and place."""

from dataclasses import replace
from typing import TYPE_CHECKING, Self

import numpy as np

from finarray.common import Array
from finarray.geometry.design import Design, Variable
from finarray.geometry.finned.sizes import FIN_SIZES, evenly_spaced, root_edges
from finarray.geometry.meshing.scales import Scales
from finarray.geometry.stacked.body import Body
from finarray.geometry.stacked.channels import Channels

if TYPE_CHECKING:
    from finarray.geometry.stacked.mesh.blocks import BlockMesh


class StackedFins(Body):
    """Fins along a tube or wall. Its design lists every fin; `sizes` describes the arrays.

    If a search varies the tube's length, the fins keep their number. Unless their positions vary
    too, each keeps its share of the way along the tube.
    """

    def variables(self, design: Design) -> dict[str, Variable]:
        pitch = (self.base.length or 1) / max(design.count, 1)
        return super().variables(design) | {"position": Variable("position", scale=pitch)}

    def resized(self, design: Design) -> tuple[Self, Design]:
        body, design = super().resized(design)
        if "tube_length" not in design:
            return body, design
        base = replace(body.base, length=self.span(design))
        return replace(body, base=base), self.with_true_positions(design).without("tube_length")

    # gmsh is imported only here, so that a faulty case is refused without the wait for it.

    def mesh(self, design: Design, scales: Scales, level: int) -> "BlockMesh":
        from finarray.geometry.stacked.mesh.blocks import BlockMesh
        from finarray.geometry.stacked.mesh.layout import lay_out

        return BlockMesh(self, design, lay_out(self, design, scales, level))

    def solid(self, design: Design) -> dict[str, bytes]:
        from finarray.geometry.stacked.cad import solid_files

        return solid_files(self, design)

    def with_fin_count(self, design: Design, count: int) -> Design:
        """Return so many evenly spaced fins, whose sizes follow this design's along the tube."""
        span = float(design.spaced_for[0]) if "spaced_for" in design else self.span(design)
        z = evenly_spaced(count, span)
        sizes = {name: np.interp(z, design.position, design[name]) for name in FIN_SIZES}
        return design.changed(**sizes | {"position": z})

    def clearances(self, design: Design) -> Array:
        design = self.with_true_positions(design)
        return self._gaps(design, design.thickness * self.bulge, self.span(design))

    def clearances_gradient(self, design: Design, name: str, weights: Array) -> Array | None:
        before, after = weights[:-1], weights[1:]  # the weights of the gaps beside each fin
        if name == "position":
            return before - after
        if name == "thickness":
            return -self.bulge * (before + after) / 2
        return None if name == "tube_length" else np.zeros(len(design[name]))

    def air_channels(self, design: Design) -> Channels:
        """Return a channel before each fin and after the last, sized by the fins on its two sides.

        An end of the tube is taken for a mirror, so the gap there counts twice.
        """
        if not design.count:
            return self._channel_of_each_fin(design, np.empty(0))
        span = self.span(design)
        gaps = self._gaps(design, self.mean_thicknesses(design), span)
        gaps[[0, -1]] = np.maximum(2 * gaps[[0, -1]], 1e-9 * span)
        of_fins = self._channel_of_each_fin(design, design.thickness)
        return of_fins.with_each(_mean_of_neighbours)._replace(gap=gaps)

    def between_fins(self, channels: Channels) -> Channels:
        """Return the channels without the two at the ends. A single fin faces its mirror images."""
        if len(channels.gap) <= 2:
            return channels.mean()
        return channels.with_each(lambda sizes: sizes[1:-1])

    @staticmethod
    def _gaps(design: Design, thickness: Array, span: float) -> Array:
        """Return the width [m] before each fin and after the last, if the fins were so thick."""
        return np.diff(root_edges(design.changed(thickness=thickness), span))[::2]


def _mean_of_neighbours(of_fins: Array) -> Array:
    """Return, for each gap, the mean of a size over the fins on its two sides."""
    mirrored = np.concatenate([of_fins[:1], of_fins, of_fins[-1:]])
    return (mirrored[1:] + mirrored[:-1]) / 2
