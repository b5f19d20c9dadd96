"""The shape of a finned tube or wall, apart from the sizes that a `Design` holds."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from finarray.case.derived import Array, base_of, fins_of
from finarray.case.design import Design
from finarray.case.schema import Base, Case
from finarray.geometry import profiles


@dataclass(frozen=True)
class Body:
    base: Base
    profile: profiles.Profile
    elliptical: bool
    thin: bool
    contact: bool
    # A contact resistance, and the bare surface of a tube with no wall, are each one row of cells
    # this thick. They need no terms of their own, and change the heat by about 1e-6.
    sliver: float

    @classmethod
    def of(cls, case: Case) -> Self:
        base, fins, design = base_of(case), fins_of(case), Design.of(case)
        size = max(base.outer, base.length or 0, design.length.max())
        sliver = max(1e-6 * design.minor.min(), 1e-9 * size)
        thin, contact = case.model == "thin-fin", fins.contact_resistance > 0
        return cls(base, fins.profile, bool(fins.outline), thin, contact, float(sliver))

    @property
    def curved(self) -> bool:
        return self.elliptical or self.profile in profiles.CURVED

    @property
    def weight(self) -> tuple[float, float]:
        """(a, b) such that a + b r turns the meshed part's measure into the whole body's."""
        if self.elliptical:
            return 4.0, 0.0
        return (self.base.width, 0.0) if self.base.width else (0.0, 2 * np.pi)

    def girth(self, r: Array | float) -> Array | float:
        """The length of the line that a point of the section sweeps out."""
        return self.base.width or 2 * np.pi * r

    def taper(self, s: Array, length: Array, tip_ratio: Array) -> Array:
        reach = length / (self.base.outer or 1.0)
        return profiles.relative_thickness(self.profile, s, tip_ratio, reach)

    @cached_property
    def _rule(self) -> tuple[Array, Array]:
        """Gauss points and weights in s. A hyperbola needs them crowded toward the root."""
        knots = profiles.knots(self.profile)
        if self.profile == "hyperbolic":
            knots = np.append(0, np.geomspace(1e-3, 1, 8))
        points, weights = np.polynomial.legendre.leggauss(6)
        half = np.diff(knots)[:, None] / 2
        return (knots[:-1, None] + half * (points + 1)).ravel(), (half * weights).ravel()

    def fin_volumes(self, design: Design) -> Array:
        root = self.base.outer
        if self.elliptical:
            face = np.pi * ((root + design.length) * (root + design.minor) - root**2)
            return face * design.thickness
        s, weights = self._rule
        length = design.length[:, None]
        section = self.taper(s, length, design.tip_ratio[:, None]) * self.girth(root + s * length)
        return section @ weights * design.length * design.thickness

    def wall_volume(self, design: Design) -> float:
        inner, outer = self.base.inner, self.base.outer
        if inner is None:
            return 0.0
        height = np.ptp(design.edges(self.base.length))
        return float(self.girth((inner + outer) / 2) * (outer - inner) * height)

    def fin_face(self, design: Design, fin: int, samples: int = 24) -> tuple[Array, Array]:
        """Radii and half thicknesses along one fin, exact where its sides are straight."""
        s = profiles.knots(self.profile)
        if self.profile in profiles.CURVED:
            s = np.linspace(0, 1, samples + 1) ** (2 if self.profile == "hyperbolic" else 1)
        taper = self.taper(s, design.length[fin], design.tip_ratio[fin])
        return self.base.outer + s * design.length[fin], design.thickness[fin] / 2 * taper

    def outline(self, design: Design) -> Array:
        """The outer surface's section as points (r, z), from the lower end to the upper."""
        edges = design.edges(self.base.length)
        parts = [np.array([[self.base.outer, edges[0]]])]
        for fin, z in enumerate(design.position):
            r, half = self.fin_face(design, fin)
            parts += [np.column_stack([r, z - half]), np.column_stack([r, z + half])[::-1]]
        points = np.vstack([*parts, [self.base.outer, edges[-1]]])
        apart = np.hypot(*np.diff(points, axis=0).T) > 1e-9 * np.ptp(edges)
        return points[np.append(True, apart)]
