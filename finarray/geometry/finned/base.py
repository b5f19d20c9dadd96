"""The tube, rod or flat plate on which fins stand."""

from dataclasses import dataclass

import numpy as np

from finarray.common import required


@dataclass(frozen=True)
class Base:
    """A tube or a flat wall, in metres. Across a wall, r is the distance from its inner face."""

    inner: float | None  # r of the inside surface. 0 in a rod, and None if there is no wall
    outer: float  # r of the fins' roots
    length: float | None  # of a tube; of a flat plate, across its fins. None for one fin alone
    width: float | None  # of a flat plate, along its fins. None for a tube
    sleeve: float = 0.0  # the thickness of the fins' metal that lies just below `outer`
    whole_length: float | None = None  # if this is a piece that repeats along a tube so long
    heated_end: bool = False  # whether the inside surface is the face at z = 0, and not the bore

    @property
    def wall_outer(self) -> float:
        """The r [m] at which the tube's own wall ends, below any sleeve."""
        return self.outer - self.sleeve

    @property
    def wall_thickness(self) -> float:
        """The thickness [m] of the wall, or a rod's radius. It is 0 if no wall is modelled."""
        return 0.0 if self.inner is None else self.wall_outer - self.inner

    def section(self, inner: float | None, outer: float) -> float:
        """Return the area [m²] of a cut across the axis between two radii; 0 if `inner` is None."""
        return 0.0 if inner is None else self.circumference((inner + outer) / 2) * (outer - inner)

    @property
    def bore_circumference(self) -> float:
        """The area of the inside surface for each metre of length [m²/m]."""
        if self.heated_end:
            return self.section(self.inner, self.outer) / required(self.length)
        return self.circumference(self.outer if self.inner is None else self.inner)

    def circumference(self, r: float) -> float:
        """Return the circumference [m] of a tube at this radius, or the width of a flat wall."""
        return self.width or 2 * np.pi * r
