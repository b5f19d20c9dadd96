"""Points of an extrusion: whether one is in the metal, and where it goes as sizes change."""

from typing import NamedTuple, Self

import numpy as np

from finarray import measures
from finarray.geometry.design import Design
from finarray.geometry.extruded.extrusion import Extrusion
from finarray.geometry.finned.points import Point, as_text

_SLACK = 1e-3  # the share of a size by which a typed point may lie outside, and count as on it


class Place(NamedTuple):
    """A point's place in the metal as fractions, which stay the same when a search changes sizes.

    Attributes:
        fin: On a fin, its share of the way from the first fin to the last. None in the base.
        across, outward: As `Extrusion.place_of` gives them.
        along: The share of the part's length.
    """

    fin: float | None
    across: float
    outward: float
    along: float

    @classmethod
    def of(cls, part: Extrusion, design: Design, point: Point) -> Self:
        """Return the place of a point (x, y, z). Outside the metal, a share is not from 0 to 1."""
        section, along = part.from_space(point)
        fin, *shares = part.place_of(design, section)
        across, outward, along = (
            min(max(each, 0.0), 1.0) if -_SLACK <= each <= 1 + _SLACK else each
            for each in (*shares, along / part.drawn_length)
        )
        return cls(fin and fin / (design.count - 1), across, outward, along)

    @property
    def is_in_the_metal(self) -> bool:
        return all(0 <= share <= 1 for share in (self.across, self.outward, self.along))

    def fin_of(self, design: Design) -> int | None:
        """Return the number of the fin of this design that holds the place, or None."""
        return None if self.fin is None else round(self.fin * (design.count - 1))

    def on(self, part: Extrusion, design: Design) -> Point:
        """Return the point [m] that has this place in another part."""
        fin = self.fin_of(design)
        if fin is None:
            first = part.slice_edges(design)[0]
            section = part.in_base(first + self.across * part.breadth, self.outward)
        else:
            section = part.on_fins(design, np.array(fin), self.across, self.outward)
        return tuple(part.in_space(section, self.along * part.drawn_length).tolist())


def why_not_in(part: Extrusion, design: Design, point: Point) -> str | None:
    """Return why a point is not in the metal, or None if it is."""
    if len(point) != 3:
        return (
            "give [x, y, z], with z along the axis"
            if part.is_round
            else "give [across, along, height], from the middle of the base's back"
        )
    place, outside = Place.of(part, design, point), f"{as_text(point)} is outside the metal"
    if place.is_in_the_metal:
        return None
    if not 0 <= place.along <= 1:
        return (
            f"{outside}, which is {measures.size(part.drawn_length)} long; a bare number is metres"
        )
    nearest = place._replace(
        across=min(max(place.across, 0), 1), outward=min(max(place.outward, 0), 1)
    )
    rounded = tuple(round(each, 9) + 0.0 for each in nearest.on(part, design))
    return f"{outside}; {as_text(rounded)} is on it"
