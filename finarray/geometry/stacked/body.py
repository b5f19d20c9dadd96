"""A tube or wall with fins stacked along it: its metals, its fins' shape, and their volumes.

Two geometries complete it. `StackedFins` lists every fin, and `ZonedFins` lists one fin for each
stretch of equal fins. A search's design may also change the tube or the profile. Ask for the
volumes, the mesh and the channels of such a design only after `resized`.
"""

from abc import abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Self, cast

import numpy as np

from finarray.common import Array
from finarray.conditions.outside import Crossflow
from finarray.geometry.design import Design, Variable
from finarray.geometry.finned import profiles, resizing
from finarray.geometry.finned.part import FinnedPart
from finarray.geometry.finned.sizes import FIN_SHAPE, only_fins, root_edges
from finarray.geometry.geometry import MovableMesh
from finarray.geometry.meshing.scales import Scales
from finarray.geometry.metal import Metal
from finarray.geometry.stacked.channels import Channels
from finarray.geometry.stacked.fin_types import Plain, Serrated
from finarray.geometry.stacked.outlines.outline import Outline, Plate

if TYPE_CHECKING:
    from finarray.geometry.meshing.grid import Grid
    from finarray.geometry.stacked.mesh.blocks import BlockMesh


@dataclass(frozen=True)
class Body(FinnedPart):
    """A tube or a wall, and all about its fins that a search leaves alone."""

    outline: Outline
    thin: bool  # whether the temperature is uniform across a fin's thickness
    fin_type: Plain = Plain()

    # What depends on how the design lists its fins.

    @abstractmethod
    def air_channels(self, design: Design) -> Channels:
        """Return the spaces through which the air flows, as the correlations for h see them."""

    @abstractmethod
    def between_fins(self, channels: Channels) -> Channels:
        """Return those of the `air_channels` that lie between two fins, and not at an end."""

    @abstractmethod
    def mesh(self, design: Design, scales: Scales, level: int) -> "BlockMesh":
        """Return the graded mesh of the whole tube or wall. Level 0 is the coarsest."""

    def variables(self, design: Design) -> dict[str, Variable]:
        outline = self.outline
        reaches = {
            key: Variable(name, origin=outline.origin, factor=outline.factor)
            for key, name in outline.sizes.items()
        }
        return reaches | super().variables(design)

    def reaches(self, design: Design) -> dict[str, Array]:
        return self.outline.typed(design)

    def completed(self, design: Design) -> Design:
        return self.outline.completed(design)

    def resized(self, design: Design) -> tuple[Self, Design]:
        """Return the body with any tube and profile that a design holds; see `resizing`.

        The design is returned without those. On another tube, round fins keep their length from
        root to tip, and plates keep their outer sizes.
        """
        body = self.with_profile_of(design)
        if "tube_radius" in design or "wall_thickness" in design:
            base = resizing.with_wall_of(self.base, design)
            body = replace(body, base=base, outline=self.outline.on_root(base.outer))
            lost = body.outline.origin - self.outline.origin
            design = design.changed(length=design.length - lost, minor=design.minor - lost)
            design = body.outline.completed(design)
        if body is self:
            return self, design
        return body, design.without(*resizing.OF_THE_WALL, *resizing.OF_THE_PROFILE)

    def region_metals(self, mesh: "Grid | MovableMesh", typical_h: float) -> dict[str, Metal]:
        def layer(resistance: float) -> Metal:
            """Return a metal that gives one thin row of cells this resistance [m² K/W]."""
            conductivity = cast("BlockMesh", mesh).radii.thin_layer / resistance
            return Metal(conductivity, density=1e-9, specific_heat=1e-3)

        return {
            "wall": self.wall_metal,
            "fins": self.fin_metal,
            "sleeve": self.fin_metal,
            "contact": layer(self.contact_resistance or 1.0),
            "skin": layer(1e-7 / typical_h),  # nothing, beside the air's resistance
        }

    # The fins' shape.

    @property
    def serration(self) -> Serrated | None:
        """The cuts in the fins' rims, or None if they are not serrated."""
        return self.fin_type if isinstance(self.fin_type, Serrated) else None

    @property
    def kind(self) -> str:
        """The kind of fins by which a correlation is chosen, such as "round" or "wavy"."""
        return self.fin_type.name if self.fin_type.outline else self.outline.name

    @cached_property
    def plate(self) -> Plate | None:
        """The outline if it needs a 3-D mesh, and None if a section describes the body."""
        return self.outline if isinstance(self.outline, Plate) else None

    def in_bank(self, crossflow: Crossflow | None) -> Self:
        outline = self.outline.in_bank(crossflow)
        return self if outline == self.outline else replace(self, outline=outline)

    @property
    def curved(self) -> bool:
        """Whether the mesh needs cells with curved sides."""
        return self.plate is not None or self.profile in profiles.CURVED

    def silhouette(self, design: Design) -> Array:
        """Return the outer surface's section as points (r, z), from the lower end to the upper."""
        edges = root_edges(design, self.base.length)
        parts = [np.array([[self.base.outer, edges[0]]])]
        for fin, z in enumerate(design.position):
            r, half = self.fin_face(design, fin)
            parts += [np.column_stack([r, z - half]), np.column_stack([r, z + half])[::-1]]
        points = np.vstack([*parts, [self.base.outer, edges[-1]]])
        apart = np.hypot(*np.diff(points, axis=0).T) > 1e-9 * np.ptp(edges)
        return points[np.append(True, apart)]

    def round_equivalents(self, design: Design) -> tuple[Array, Array | None, Array | None]:
        """Return the lengths [m] of round fins of the same area, and any plates' widths and depths.

        A sheet has no rim, so its width and depth are infinite.
        """
        if not self.plate:
            return design.length, None, None
        root, area = self.base.outer, self.fin_volumes(design) / design.thickness
        across = 2 * (root + np.array([design.length, design.minor]))
        width, depth = across if self.plate.has_rim else across * np.inf
        return np.sqrt(area / np.pi + root**2) - root, width, depth

    def _channel_of_each_fin(self, design: Design, gap: Array) -> Channels:
        """Return channels with the sizes of the listed fins. A bare tube is one channel."""
        diameter = 2 * self.base.outer
        if not design.count:
            return Channels(diameter, np.array([self.span(design)]), np.zeros(1), np.zeros(1))
        length, width, depth = self.round_equivalents(design)
        thickness = self.mean_thicknesses(design)
        return Channels(diameter, gap, length, thickness, width, depth, self.fin_type)

    # Volumes and masses.

    def outer_sizes(self, design: Design) -> Array:
        reach = self.outline.reaches(design)[1] if design.count else np.zeros(1)
        return 2 * (self.base.outer + reach)

    def fin_volumes(self, design: Design) -> Array:
        if design.count > 20 and all((design[n] == design[n][0]).all() for n in FIN_SHAPE):
            return self.fin_volumes(only_fins(design, [0])).repeat(design.count)
        if self.serration:
            ring, segments = self.serration.face_areas(self.base.outer, design.length)
            return (ring + segments) * design.thickness
        s, weights = self._gauss_rule
        taper = self.taper(s, design.length[:, None], design.tip_ratio[:, None])
        flat = (taper * self.outline.area_growth(design, s)) @ weights * design.thickness
        return flat * self.fin_type.stretch
