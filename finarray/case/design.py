"""The sizes and places of the fins: the part of a case that a search changes."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from finarray.case.derived import Array, base_of, fins_of, required
from finarray.case.schema import Case, Outline

SIZES = ("length", "thickness", "position", "tip_ratio", "minor")
AXIAL = frozenset({"thickness", "position"})  # the sizes that move the roots along the tube


@dataclass(frozen=True, eq=False)
class Design:
    """One value for each fin, in order along the axis."""

    length: Array  # root to tip; along the major axis of an ellipse
    thickness: Array
    position: Array
    tip_ratio: Array
    minor: Array  # root to tip along the minor axis; used only by ellipses

    @classmethod
    def of(cls, case: Case) -> Self:
        fins, base = fins_of(case), base_of(case)

        def each(value: Any) -> Array:
            return np.full(fins.number, value, dtype=float)

        if fins.outline:
            length = each(fins.outline.major_radius) - base.outer
            minor = each(fins.outline.minor_radius) - base.outer
        else:
            length = minor = each(fins.length)
        position = each(fins.positions or evenly_spaced(fins.number, base.length))
        return cls(length, each(fins.thickness), position, each(fins.tip_ratio or 0.0), minor)

    @classmethod
    def bare(cls) -> Self:
        return cls(*(np.empty(0) for _ in SIZES))

    @property
    def count(self) -> int:
        return len(self.length)

    def key(self) -> bytes:
        return b"".join(getattr(self, size).tobytes() for size in SIZES)

    def changed(self, **sizes: Array) -> Self:
        return replace(self, **sizes)

    def edges(self, span: float | None) -> Array:
        """Heights that bound gap, fin, gap, ..., fin, gap on a tube of length `span`."""
        edges = np.empty(2 * self.count + 2)
        edges[1:-1:2] = self.position - self.thickness / 2
        edges[2::2] = self.position + self.thickness / 2
        edges[0], edges[-1] = (0.0, span) if span else (edges[1], edges[-2])
        return edges

    def with_count(self, count: int, span: float) -> Self:
        """Evenly spaced fins whose sizes follow this design's along the tube."""
        z = evenly_spaced(count, span)
        sizes = {size: np.interp(z, self.position, getattr(self, size)) for size in SIZES}
        return self.changed(**sizes | {"position": z})

    def as_case(self, case: Case) -> Case:
        """The case with these fins, and with no search or sweep."""
        fins, base = fins_of(case), base_of(case)

        def short(values: Array) -> Any:
            return float(values[0]) if np.ptp(values) == 0 else tuple(values.tolist())

        even = np.array_equal(self.position, evenly_spaced(self.count, base.length))
        sizes = {
            "count": self.count,
            "thickness": short(self.thickness),
            "positions": None if even else tuple(self.position.tolist()),
        }
        if fins.outline:
            sizes["outline"] = Outline(
                major_radius=short(self.length + base.outer),
                minor_radius=short(self.minor + base.outer),
            )
        else:
            sizes["length"] = short(self.length)
        if fins.profile in ("trapezoidal", "parabolic"):
            sizes["tip_ratio"] = short(self.tip_ratio)
        changes = {"fins": fins.model_copy(update=sizes), "optimize": None, "sweep": None}
        return case.model_copy(update=changes)


def evenly_spaced(count: int, span: float | None) -> Array:
    return (np.arange(count) + 0.5) * (span or 0.0) / count


def clearances(case: Case, design: Design) -> Array:
    """The narrowest space before each fin and after the last. The outer two are to the ends."""
    widest = design.changed(thickness=design.thickness * bulge(case))
    return np.diff(widest.edges(required(base_of(case).length)))[::2]


def bulge(case: Case) -> float:
    """A fin's greatest thickness over its root thickness."""
    profile = fins_of(case).profile
    return max(profile) if isinstance(profile, tuple) else 1.0
