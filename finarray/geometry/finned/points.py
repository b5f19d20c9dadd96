"""Points that the user names in the metal: how they are written, and how they follow a search."""

from collections.abc import Sequence
from typing import Any, Protocol

from finarray.geometry.design import Design

type Point = tuple[float, ...]  # (r, z) or (x, y, z), in metres


class Anchored(Protocol):
    """A point's place in the metal, in terms that stay the same when a search changes sizes."""

    def on(self, part: Any, design: Design, /) -> Point:
        """Return the point [m] that has this place in another part. `design` lists every fin."""


def probe_labels(names: Sequence[str], count: int) -> Sequence[str]:
    """Return what an error calls each probe: its name, or else its place in the list."""
    return names or [f"item {number}" for number in range(1, count + 1)]


def as_text(point: Point) -> str:
    return f"({', '.join(f'{1e3 * value:.6g}' for value in point)}) mm"
