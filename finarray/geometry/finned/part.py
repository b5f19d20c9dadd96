"""Any part that is fins on a base: what a search needs of it, whichever way the fins run."""

from abc import abstractmethod
from collections.abc import Collection
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np

from finarray.common import Array
from finarray.conditions.outside import Crossflow
from finarray.geometry.design import Design, Variable
from finarray.geometry.finned import profiles, resizing
from finarray.geometry.finned.base import Base
from finarray.geometry.geometry import Built, ParametricGeometry
from finarray.geometry.metal import Metal

_GAUSS_RULE = np.polynomial.legendre.leggauss(6)


@dataclass(frozen=True)
class FinnedPart(ParametricGeometry):
    """A base, the metals, and all about the fins that a search leaves alone.

    A search's design may also change the base or the profile. Ask for the volumes and the mesh of
    such a design only after `resized`. The defaults suit a design that lists every fin.
    """

    base: Base
    profile: profiles.Profile
    fin_metal: Metal
    wall_metal: Metal
    contact_resistance: float  # m² K/W: under the sleeve if there is one, or else under each fin

    IS_ONE_PIECE: ClassVar[bool] = False  # if so, the lightest part counts its base's metal too
    HAS_A_BACK: ClassVar[bool] = False  # whether it is a heat sink that is heated through its base
    ROOT_TO_TIP: ClassVar[str] = "long"  # the word for that size, as in "20 mm long"
    # The base's own sizes that a search may change, by key under `optimize.vary`; see `resizing`.
    BASE_VARIABLES: ClassVar[dict[str, Variable]] = {
        "tube_diameter": Variable("tube_radius", per_fin=False, factor=2.0),
        "wall_thickness": Variable("wall_thickness", per_fin=False),
        "tube_length": Variable("tube_length", per_fin=False),
    }

    @classmethod
    def like(cls, other: "FinnedPart") -> Self:
        """Return a geometry of this class with the base, metals and fins of another."""
        shared: dict[str, Any] = {field.name: getattr(other, field.name) for field in fields(cls)}
        return cls(**shared)

    # What a search changes.

    def variables(self, design: Design) -> dict[str, Variable]:
        """Return the thickness, the tip ratio, and any base and profile that the design holds."""
        optional = self.BASE_VARIABLES | {"profile": Variable("taper", per_fin=False, scale=1.0)}
        return {
            "thickness": Variable("thickness"),
            "tip_ratio": Variable("tip_ratio", scale=1.0),
        } | {key: variable for key, variable in optional.items() if variable.name in design}

    def base_sizes(self) -> dict[str, float]:
        """Return the base's sizes [m], by the names under which a design may hold them."""
        base = self.base
        sizes = {"tube_radius": base.wall_outer, "wall_thickness": base.wall_thickness}
        return sizes | (
            {"tube_length": base.length, "spaced_for": base.length} if base.length else {}
        )

    def with_base_variables(self, design: Design, keys: Collection[str]) -> Design:
        """Return the design with the sizes of the base that these keys of `optimize.vary` name."""
        names = [each.name for key, each in self.BASE_VARIABLES.items() if key in keys]
        names = [name for name in names if name not in design]
        names += ["spaced_for"] * ("tube_length" in names and "position" not in keys)
        sizes = self.base_sizes()
        return design.changed(**{name: np.array([sizes[name]]) for name in names})

    @abstractmethod
    def resized(self, design: Design) -> tuple[Self, Design]:
        """Return the part with any base and profile that a design holds, and the rest of that."""

    def with_profile_of(self, design: Design) -> Self:
        """Return the part with the design's free profile, if it holds one."""
        return replace(self, profile=resizing.free_profile(design)) if "taper" in design else self

    def as_built(self, design: Design) -> Built:
        return Built(*self.resized(design))

    def completed(self, design: Design) -> Design:
        """Return the design with any sizes filled in that follow from its others."""
        return design

    def in_bank(self, crossflow: Crossflow | None) -> Self:
        """Return the part as it is in this bank, whose pitches set the size of a sheet."""
        return self

    # The fins' number and places.

    def span(self, design: Design) -> float:
        """Return the length [m] of the tube, or the size of a flat base across its fins.

        A lone fin stands on a ring of its own.
        """
        if "tube_length" in design:
            return float(design.tube_length[0])
        return self.base.length or float(design.thickness[0])

    def repeats(self, design: Design) -> Array:
        """Return how many real fins each fin that the design lists stands for."""
        return np.ones(design.count)

    def fin_count(self, design: Design) -> int:
        """Return the number of real fins on the base."""
        return design.count

    @abstractmethod
    def with_fin_count(self, design: Design, count: int) -> Design:
        """Return a similar design with this number of evenly spaced fins."""

    def with_even_spacing(self, design: Design) -> Design:
        """Return the design with its fins evenly spaced, as they stay when the base changes."""
        if "tube_length" in design and "spaced_for" not in design:
            design = design.changed(spaced_for=design.tube_length)
        return design.changed(position=self.with_fin_count(design, design.count).position)

    def relax_fin_count(self, design: Design) -> Design:
        """Return the design with its pitch and length free to change, if they are variables."""
        return design

    def fin_by_fin(self, design: Design) -> Design:
        """Return the design with every real fin listed, as a mesh of the whole part needs."""
        return design

    def with_true_positions(self, design: Design) -> Design:
        """Return the design with its fins' positions as they are on its own size of base."""
        if "spaced_for" not in design:
            return design
        stretch = design.tube_length / design.spaced_for
        return design.changed(position=design.position * stretch).without("spaced_for")

    @property
    def has_end_gaps(self) -> bool:
        """Whether there is a gap before the first fin and after the last, which may narrow."""
        return True

    @property
    def arrays_that_move_gaps(self) -> frozenset[str]:
        """The names of the design's arrays on which the `clearances` depend."""
        return frozenset({"thickness", "position", "tube_length"})

    # The fins' shape.

    @property
    def axial_length(self) -> float | None:
        """The length [m] along which an inside temperature may vary. None for one fin alone."""
        return self.base.length

    def reaches(self, design: Design) -> dict[str, Array]:
        """Return how far [m] each listed fin reaches, by the keys under which a case gives that."""
        return {"length": design.length}

    @property
    def bulge(self) -> float:
        """A fin's greatest thickness over its thickness at the root."""
        return profiles.bulge(self.profile)

    def taper(self, s: Array, length: Array, tip_ratio: Array) -> Array:
        """Return the thickness over the root's thickness, at the fractions `s` of the length."""
        reach = length / (self.base.outer or 1.0)
        return profiles.relative_thickness(self.profile, s, tip_ratio, reach)

    def tip_thicknesses(self, design: Design) -> Array:
        """Return each fin's thickness [m] at its tip."""
        return design.thickness * self.taper(np.ones(design.count), design.length, design.tip_ratio)

    def mean_thicknesses(self, design: Design) -> Array:
        """Return each fin's thickness [m], averaged from root to tip."""
        if self.profile == "rectangular":
            return design.thickness
        s, weights = self._gauss_rule
        taper = self.taper(s, design.length[:, None], design.tip_ratio[:, None])
        return taper @ weights * design.thickness

    def fin_face(self, design: Design, fin: int, samples: int = 24) -> tuple[Array, Array]:
        """Return radii and half thicknesses [m] along one fin, exact if its sides are straight."""
        s = profiles.knots(self.profile)
        if self.profile in profiles.CURVED:
            s = np.linspace(0, 1, samples + 1) ** (2 if self.profile == "hyperbolic" else 1)
        taper = self.taper(s, design.length[fin], design.tip_ratio[fin])
        return self.base.outer + s * design.length[fin], design.thickness[fin] / 2 * taper

    @abstractmethod
    def outer_sizes(self, design: Design) -> Array:
        """Return the diameter [m] over each listed fin, or its height above a flat base's back.

        Without fins it is that of the base.
        """

    # Volumes and masses.

    @cached_property
    def _gauss_rule(self) -> tuple[Array, Array]:
        """Quadrature points and weights from root (0) to tip (1), crowded for a hyperbola."""
        knots = profiles.knots(self.profile)
        if self.profile == "hyperbolic":
            knots = np.append(0, np.geomspace(1e-3, 1, 8))
        points, weights = _GAUSS_RULE
        half = np.diff(knots)[:, None] / 2
        return (knots[:-1, None] + half * (points + 1)).ravel(), (half * weights).ravel()

    @abstractmethod
    def fin_volumes(self, design: Design) -> Array:
        """Return the volume [m³] of each listed fin."""

    def heated_area(self, design: Design) -> float:
        """Return the area [m²] on which `inside` acts: the bore, the back, or the end."""
        return self.base.bore_circumference * self.span(design)

    def root_areas(self, design: Design) -> Array:
        """Return the area [m²] on which each listed fin stands."""
        return self.base.circumference(self.base.outer) * design.thickness

    def wall_volume(self, design: Design) -> float:
        """Return the volume [m³] of the tube's or wall's own metal."""
        return self.base.section(self.base.inner, self.base.wall_outer) * self.span(design)

    def fin_metal_volume(self, design: Design) -> float:
        """Return the volume [m³] of all the fins and of their sleeve."""
        sleeve = self.base.section(self.base.wall_outer, self.base.outer) * self.span(design)
        return float(self.fin_volumes(design) @ self.repeats(design)) + sleeve

    def total_mass(self, design: Design) -> float | None:
        parts = (
            (self.fin_metal, self.fin_metal_volume(design)),
            (self.wall_metal, self.wall_volume(design)),
        )
        if any(volume and not metal.density for metal, volume in parts):
            return None
        return sum(volume * (metal.density or 0.0) for metal, volume in parts) or None
