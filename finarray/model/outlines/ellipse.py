"""Elliptical fins on a round tube. A quarter is meshed."""

import math
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from finarray.common import Array
from finarray.model.design import Design


@dataclass(frozen=True)
class Ellipse:
    root: float  # the radius on which the fins stand

    name: ClassVar = "elliptical"
    sizes: ClassVar = {"major_radius": "length", "minor_radius": "minor"}
    weight: ClassVar = (4.0, 0.0)

    @property
    def origin(self) -> float:
        return self.root

    def area_growth(self, design: Design, s: Array) -> Array:
        """The derivative of A = pi (root + s length) (root + s minor)."""
        length, minor = design.length[:, None], design.minor[:, None]
        return np.pi * (length * (self.root + s * minor) + minor * (self.root + s * length))

    def completed(self, design: Design) -> Design:
        # A case holds radii, so the sizes are rounded as they would be on the way there and back.
        return design.changed(
            length=design.length + self.root - self.root, minor=design.minor + self.root - self.root
        )

    def sectors(self, design: Design, level: int) -> int:
        slenderness = math.sqrt((design.length / design.minor).max())
        return math.ceil(min(2 + slenderness, 10) * 1.4**level)

    def wrap(self, major: Array, minor: Array, turn: Array) -> tuple[Array, Array]:
        angle = turn * np.pi / 2
        return major * np.cos(angle), minor * np.sin(angle)

    def draw(self, cad: Any, major: float, minor: float, z: float) -> int:
        return int(cad.addDisk(0, 0, z, major, major if math.isclose(major, minor) else minor))
