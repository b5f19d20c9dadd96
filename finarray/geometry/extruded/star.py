"""Longitudinal fins round a tube or rod: a sunflower heat sink, or a motor's housing.

The fins are of even thickness, and evenly spaced. In space, z runs along the axis from the end at
which heat or fluid enters. Seen from the far end, the fins are counted clockwise from the y axis,
and a fin's `position` is the distance to its middle round the tube's surface.
"""

import math
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from finarray.common import Array, Complex, Indices, required
from finarray.geometry.design import Design
from finarray.geometry.extruded.extrusion import Extrusion
from finarray.geometry.finned import resizing
from finarray.geometry.finned.sizes import evenly_spaced, root_edges

# As shares of the radius: the hole that the mesh leaves on a rod's axis, where its cells would
# collapse, and the skin on which the fins stand if the tube's wall is not modelled.
_PINHOLE, _SKIN = 2e-4, 1e-5


@dataclass(frozen=True)
class LongitudinalFins(Extrusion):
    """Straight fins on a tube, each as high as it reaches beyond the tube along its middle."""

    @property
    def drawn_length(self) -> float:
        return required(self.base.length)

    @property
    def breadth(self) -> float:
        return 2 * math.pi * self.base.outer

    @property
    def back(self) -> float:
        inner, outer = self.base.inner, self.base.outer
        return (1 - _SKIN) * outer if inner is None else inner or _PINHOLE * outer

    # What a search changes.

    def resized(self, design: Design) -> tuple[Self, Design]:
        base = replace(resizing.with_wall_of(self.base, design), length=self.span(design))
        fins = self.with_true_positions(design).without(*resizing.OF_THE_BASE)
        return replace(self, base=base), fins

    def with_true_positions(self, design: Design) -> Design:
        position = evenly_spaced(design.count, 2 * math.pi * self._radius(design))
        return design.changed(position=position).without("spaced_for")

    def _radius(self, design: Design) -> float:
        return resizing.with_wall_of(self.base, design).outer

    def with_fin_count(self, design: Design, count: int) -> Design:
        spread = self.with_sizes_spread_over(design, count)
        return spread.changed(position=evenly_spaced(count, self.breadth))

    @property
    def has_end_gaps(self) -> bool:
        return False

    @property
    def arrays_that_move_gaps(self) -> frozenset[str]:
        return frozenset({"thickness", "tube_radius"})

    def _root_arcs(self, design: Design) -> Array:
        """Return how much [m] of the tube's circumference each fin covers."""
        diameter = 2 * self._radius(design)
        sine = design.thickness / diameter  # a fin that is thicker than the tube has no room
        return diameter * np.where(sine < 1, np.arcsin(np.minimum(sine, 1)), 4 * sine)

    def clearances(self, design: Design) -> Array:
        """Return the gap [m] after each fin, round the tube's surface, between two spans."""
        arcs, span = self._root_arcs(design), self.span(design)
        pitch = 2 * math.pi * self._radius(design) / max(design.count, 1)
        return np.concatenate([[span], pitch - (arcs + np.roll(arcs, -1)) / 2, [span]])

    # Its shape.

    def outer_sizes(self, design: Design) -> Array:
        if not design.count:
            return np.array([2 * self.base.outer])
        return np.hypot(2 * (self.base.outer + design.length), design.thickness)

    def fin_volumes(self, design: Design) -> Array:
        radius, thickness = self.base.outer, design.thickness
        below = np.sqrt(np.maximum(radius**2 - thickness**2 / 4, 0))
        tube = (thickness * below + radius * self._root_arcs(design)) / 2
        return (thickness * (radius + design.length) - tube) * self.drawn_length

    def root_areas(self, design: Design) -> Array:
        return self._root_arcs(design) * self.drawn_length

    def duct_section(self, design: Design) -> float:
        tallest = self.duct_height(design)
        return math.pi * tallest * (2 * self.base.outer + tallest)

    def slice_edges(self, design: Design) -> Array:
        edges = root_edges(design.changed(thickness=self._root_arcs(design)), self.breadth)
        if design.count:  # the seam runs through the middle of the gap after the last fin
            edges[0] = (edges[1] + edges[-2] - self.breadth) / 2
            edges[-1] = edges[0] + self.breadth
        return edges

    def _heading(self, across: Any) -> Complex:
        return np.asarray(1j * np.exp(-1j * across / self.base.outer))

    def in_base(self, across: Any, outward: Any) -> Complex:
        return (self.back + outward * (self.base.outer - self.back)) * self._heading(across)

    def on_fins(self, design: Design, fin: Indices, through: Any, outward: Any) -> Complex:
        radius = self.base.outer
        root = radius * np.exp(-1j * (through - 0.5) * self._root_arcs(design)[fin] / radius)
        reach = outward * (radius + design.length[fin] - root.real)
        return (root + reach) * self._heading(design.position[fin])

    def place_of(self, design: Design, point: complex) -> tuple[int | None, float, float]:
        radius, first = self.base.outer, float(self.slice_edges(design)[0])
        across = radius * math.atan2(point.real, point.imag)
        if abs(point) <= radius * (1 + 1e-6) or not design.count:
            outward = (abs(point) - self.back) / (radius - self.back)
            on_the_axis = self.base.inner == 0 and outward < 0
            return None, (across - first) / self.breadth % 1, 0.0 if on_the_axis else outward
        seen = point / self._heading(design.position)  # by each fin, with its middle along x
        fin = int(seen.real.argmax())
        angle = -math.asin(min(max(seen[fin].imag / radius, -1), 1))
        root = radius * math.cos(angle)
        through = 0.5 + angle * radius / self._root_arcs(design)[fin]
        return (
            fin,
            float(through),
            float((seen[fin].real - root) / (radius + design.length[fin] - root)),
        )

    def in_space(self, section: Any, along: Any) -> Array:
        return np.stack(np.broadcast_arrays(np.real(section), np.imag(section), along), axis=-1)

    def from_space(self, point: tuple[float, ...]) -> tuple[complex, float]:
        return complex(point[0], point[1]), point[2]
