"""What fins on a flat base and longitudinal fins on a tube have in common.

A point of the section is a complex number x + iy, in metres. The base is thought of as unrolled:
*across* is the distance along its finned surface, and *outward* the share of the way from its back
or bore to that surface. Across it lie *slices*: a gap, a fin, a gap, and so on, ending with a gap.
*Along* is the distance in the direction in which the section is drawn out.
"""

from abc import abstractmethod
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from finarray.common import Array, Complex, Indices
from finarray.geometry.design import Design, Variable
from finarray.geometry.extruded.layout import CONTACT_LAYER, lay_out
from finarray.geometry.finned import profiles
from finarray.geometry.finned.part import FinnedPart
from finarray.geometry.meshing.scales import Scales
from finarray.geometry.metal import Metal

if TYPE_CHECKING:
    from finarray.geometry.extruded.mesh import SectionMesh

_POWER = 32  # of the mean that gives a duct's height


@dataclass(frozen=True)
class Extrusion(FinnedPart):
    """Straight fins that run the whole length of their base. Its design lists every fin."""

    IS_ONE_PIECE, ROOT_TO_TIP = True, "high"

    @property
    @abstractmethod
    def drawn_length(self) -> float:
        """The length [m] along the fins."""

    @property
    @abstractmethod
    def breadth(self) -> float:
        """The distance [m] across the finned surface: a base's width, or a tube's circumference."""

    @property
    @abstractmethod
    def back(self) -> float:
        """The height of a base's back, which is 0, or the radius [m] at which the mesh begins."""

    @property
    def axial_length(self) -> float:
        return self.drawn_length

    @property
    def is_round(self) -> bool:
        """Whether the base is a tube or rod, so that its last slice meets its first."""
        return self.base.width is None

    @abstractmethod
    def slice_edges(self, design: Design) -> Array:
        """Return the distances [m] across that bound the slices."""

    @abstractmethod
    def in_base(self, across: Any, outward: Any) -> Complex:
        """Return the points of the section at these places in the base."""

    @abstractmethod
    def on_fins(self, design: Design, fin: Indices, through: Any, outward: Any) -> Complex:
        """Return the points at these shares of some fins' thickness, and of their height."""

    @abstractmethod
    def place_of(self, design: Design, point: complex) -> tuple[int | None, float, float]:
        """Return where a point of the section lies: on which fin, or None, and at which shares.

        On a fin they are the two that `on_fins` takes. In the base they are the share of its
        breadth, and the share outward. Outside the metal one of them is below 0 or above 1.
        """

    @abstractmethod
    def in_space(self, section: Any, along: Any) -> Array:
        """Return the (x, y, z) [m] of points of the section at these distances along, last."""

    @abstractmethod
    def from_space(self, point: tuple[float, ...]) -> tuple[complex, float]:
        """Return the point of the section, and the distance [m] along, of a point (x, y, z)."""

    @abstractmethod
    def duct_section(self, design: Design) -> float:
        """Return the area [m²] between the base and the wall of a duct that fits closely."""

    def duct_height(self, design: Design) -> float:
        """Return the height [m] above the base of a duct's wall, which touches the tallest fins.

        The greatest height would have a kink where fins are equally tall, which is just where a
        search ends. This mean of a high power has none. It is exact for equal fins, and 2 % too low
        if half of them are short.
        """
        tallest = float(design.length.max())
        return tallest * float(np.mean((design.length / tallest) ** _POWER)) ** (1 / _POWER)

    def heated_area(self, design: Design) -> float:
        """Return the area [m²] on which `inside` acts. At the end, that includes the fins'."""
        if self.base.heated_end:
            return (self.wall_volume(design) + self.fin_metal_volume(design)) / self.drawn_length
        return super().heated_area(design)

    def spread(self, height: Array) -> Array:
        """Return the fins' pitch at these heights [m] above the base, over that at their roots."""
        return 1 + height / self.base.outer * self.is_round

    def gaps_beside_fins(self, design: Design) -> Array:
        """Return two rows of gaps [m]: before the fins, and after them. Infinite at an edge."""
        between = self.clearances(design)[1:-1]
        if self.is_round:
            return np.array([np.roll(between, 1), between])
        return np.array([np.append(np.inf, between), np.append(between, np.inf)])

    def variables(self, design: Design) -> dict[str, Variable]:
        return {"length": Variable("length")} | super().variables(design)

    def completed(self, design: Design) -> Design:
        return design.changed(minor=design.length)

    def with_sizes_spread_over(self, design: Design, count: int) -> Design:
        """Return the design with so many fins, whose sizes follow its own from first to last."""
        old, new = (np.linspace(0, 1, number) for number in (design.count, count))
        names = "length", "thickness", "tip_ratio", "minor"
        return design.changed(**{name: np.interp(new, old, design[name]) for name in names})

    def outline(self, design: Design) -> list[Complex]:
        """Return each fin's outline, from one corner of its root over the tip to the other."""
        outward = profiles.knots(self.profile)
        if self.profile in profiles.CURVED:
            outward = np.linspace(0, 1, 25)
        through = np.repeat([0.0, 1.0], len(outward))
        fins = np.arange(design.count)[:, None]
        return list(self.on_fins(design, fins, through, np.append(outward, outward[::-1])))

    # gmsh is imported only here, so that a faulty case is refused without the wait for it.

    def mesh(self, design: Design, scales: Scales, level: int) -> "SectionMesh":
        from finarray.geometry.extruded.mesh import SectionMesh

        return SectionMesh(self, design, lay_out(self, design, scales, level))

    def solid(self, design: Design) -> dict[str, bytes]:
        """Return a STEP file and an STL file of the part, and its section as DXF, by suffix."""
        from finarray.geometry.extruded.cad import section_dxf, solid_files

        return solid_files(self, design) | {".dxf": section_dxf(self, design)}

    def region_metals(self, mesh: Any, typical_h: float) -> dict[str, Metal]:
        """Return the metals of the regions that the mesh has, which a `SectionMesh` names.

        The contact layer's conductivity is that for a fin 1 m high.
        """
        layer = Metal(CONTACT_LAYER / (self.contact_resistance or 1.0))
        metals = {"wall": self.wall_metal, "fins": self.fin_metal, "contact": layer}
        return {name: metals[name] for name in mesh.grid.regions}
