"""Fins on a flat base: the usual extruded heat sink.

Its `Base` is that of a flat wall, whose `length` runs across the fins. So what a case calls the
base's width is `base.length` here, and a search's design holds it as `tube_length`. In space, x
runs across the fins and y along them, both from the middle of the back, and z toward the tips.
"""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

import numpy as np

from finarray.common import Array, Complex, Indices, required
from finarray.geometry.design import Design, Variable
from finarray.geometry.extruded.extrusion import Extrusion
from finarray.geometry.finned import resizing
from finarray.geometry.finned.sizes import root_edges

_SHARPEST = 1e-3  # a tip's thickness over the root's, so that no cell collapses


def from_edge_to_edge(thickness: Array, width: float) -> Array:
    """Return the positions [m] of evenly pitched fins, the outer two flush with a base's edges.

    One fin alone stands in the middle.
    """
    if len(thickness) < 2:
        return np.full(len(thickness), width / 2)
    return np.linspace(thickness[0] / 2, width - thickness[-1] / 2, len(thickness))


@dataclass(frozen=True)
class FinsOnABase(Extrusion):
    """Fins that each have their own height, thickness, taper and place on a flat base.

    Attributes:
        flush: Whether the outer two fins stay flush with the edges, whatever a search changes. If
            its design holds the mark `evenly_pitched`, the others stay evenly pitched between them.
    """

    flush: bool = True

    HAS_A_BACK = True
    BASE_VARIABLES: ClassVar = {
        "base_thickness": Variable("wall_thickness", per_fin=False),
        "base_width": Variable("tube_length", per_fin=False),
        "base_length": Variable("drawn_length", per_fin=False),
    }

    @property
    def drawn_length(self) -> float:
        return required(self.base.width)

    @property
    def breadth(self) -> float:
        return required(self.base.length)

    @property
    def back(self) -> float:
        return 0.0

    # What a search changes.

    def variables(self, design: Design) -> dict[str, Variable]:
        pitch = self.breadth / max(design.count, 1)
        return super().variables(design) | {"position": Variable("position", scale=pitch)}

    def base_sizes(self) -> dict[str, float]:
        sizes = super().base_sizes() | {"drawn_length": self.drawn_length}
        return {name: size for name, size in sizes.items() if name != "tube_radius"}

    def resized(self, design: Design) -> tuple[Self, Design]:
        drawn = float(design.drawn_length[0]) if "drawn_length" in design else self.drawn_length
        base = resizing.with_wall_of(self.base, design)
        part = replace(
            self.with_profile_of(design), base=replace(base, length=self.span(design), width=drawn)
        )
        return part, self.with_true_positions(design).without(
            *resizing.OF_THE_BASE, *resizing.OF_THE_PROFILE
        )

    def with_base_variables(self, design: Design, keys: Collection[str]) -> Design:
        design, even = (
            super().with_base_variables(design, keys),
            from_edge_to_edge(design.thickness, self.breadth),
        )
        stays_even = "position" not in keys and np.allclose(design.position, even, 1e-9, 0)
        return design.changed(evenly_pitched=np.ones(1)) if self.flush and stays_even else design

    def with_even_spacing(self, design: Design) -> Design:
        design = super().with_even_spacing(design)
        return design.changed(evenly_pitched=np.ones(1)) if self.flush else design

    def with_true_positions(self, design: Design) -> Design:
        design = super().with_true_positions(design)
        if not self.flush:
            return design
        position = from_edge_to_edge(design.thickness, self.span(design))
        if "evenly_pitched" not in design:
            position[1:-1] = design.position[1:-1]
        return design.changed(position=position).without("evenly_pitched")

    def with_fin_count(self, design: Design, count: int) -> Design:
        """Return so many evenly pitched fins, the outer two where this design has them."""
        spread = self.with_sizes_spread_over(design, count)
        if self.flush or min(count, design.count) < 2:
            width = float(design.spaced_for[0]) if "spaced_for" in design else self.span(design)
            return spread.changed(position=from_edge_to_edge(spread.thickness, width))
        return spread.changed(position=np.linspace(design.position[0], design.position[-1], count))

    @property
    def has_end_gaps(self) -> bool:
        return not self.flush

    def clearances(self, design: Design) -> Array:
        design, width = self.with_true_positions(design), self.span(design)
        widest = design.changed(thickness=design.thickness * self.bulge)
        gaps = np.diff(root_edges(widest, width))[::2]
        if self.flush and design.thickness.sum() <= width:
            gaps[[0, -1]] = width
        return gaps

    # Its shape.

    def outer_sizes(self, design: Design) -> Array:
        return self.base.outer + (design.length if design.count else np.zeros(1))

    def fin_volumes(self, design: Design) -> Array:
        return self.mean_thicknesses(design) * design.length * self.drawn_length

    def duct_section(self, design: Design) -> float:
        return self.breadth * self.duct_height(design)

    def slice_edges(self, design: Design) -> Array:
        return root_edges(design, self.breadth).clip(0, self.breadth)

    def in_base(self, across: Any, outward: Any) -> Complex:
        return np.asarray(across - self.breadth / 2 + 1j * outward * self.base.outer)

    def _widths(self, design: Design, fin: Indices | int, outward: Any) -> Array:
        """Return these fins' thickness [m] at these shares of their height."""
        taper = self.taper(
            np.asarray(outward, dtype=float), design.length[fin], design.tip_ratio[fin]
        )
        return design.thickness[fin] * np.maximum(taper, _SHARPEST)

    def on_fins(self, design: Design, fin: Indices, through: Any, outward: Any) -> Complex:
        across = design.position[fin] + (through - 0.5) * self._widths(design, fin, outward)
        return self.in_base(across, 1.0) + 1j * outward * design.length[fin]

    def place_of(self, design: Design, point: complex) -> tuple[int | None, float, float]:
        across, height = point.real + self.breadth / 2, point.imag - self.base.outer
        if height <= 1e-6 * self.base.outer or not design.count:
            return None, across / self.breadth, point.imag / self.base.outer
        fin = int(np.abs(design.position - across).argmin())
        outward = height / float(design.length[fin])
        width = self._widths(design, fin, min(outward, 1.0))
        return fin, float(0.5 + (across - design.position[fin]) / width), outward

    def in_space(self, section: Any, along: Any) -> Array:
        parts = np.real(section), along - self.drawn_length / 2, np.imag(section)
        return np.stack(np.broadcast_arrays(*parts), axis=-1)

    def from_space(self, point: tuple[float, ...]) -> tuple[complex, float]:
        return complex(point[0], point[2]), point[1] + self.drawn_length / 2
