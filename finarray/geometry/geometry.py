"""What the solver and the search ask of a part's shape.

A geometry holds all of the shape that stays fixed during a search. The sizes that may change are in
a `Design`, which its methods take as an argument. All lengths are in metres.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple, Protocol

from finarray.common import Array
from finarray.geometry.design import Design, Variable
from finarray.geometry.meshing.scales import Scales
from finarray.geometry.metal import Metal

if TYPE_CHECKING:  # a case is checked, and refused, before the meshing libraries are loaded
    from finarray.geometry.meshing.grid import Grid


class MovableMesh(Protocol):
    """A mesh whose cells stay the same while its nodes follow the design."""

    grid: "Grid"

    def place(self, design: Design) -> Array:
        """Return the nodes' coordinates for another design, found by moving those of this mesh."""

    def regenerate(self, design: Design) -> Array:
        """Return the nodes' coordinates of the mesh that gmsh builds for another design."""


class Geometry(ABC):
    """Any shape that can be meshed and solved."""

    @abstractmethod
    def mesh(self, design: Design, scales: Scales, level: int) -> "Grid | MovableMesh":
        """Return a mesh that resolves `scales`. Level 0 is the coarsest."""

    @abstractmethod
    def region_metals(self, mesh: "Grid | MovableMesh", typical_h: float) -> Mapping[str, Metal]:
        """Return the metal of each region of that mesh, by the region's name.

        `typical_h` is the outside's rough coefficient [W/(m² K)], against which a layer's
        resistance can be made negligible.
        """


class Built(NamedTuple):
    """A part as it would be made."""

    geometry: "ParametricGeometry"
    design: Design


class ParametricGeometry(Geometry):
    """A shape that finarray builds from its sizes, so that a search can change it."""

    @abstractmethod
    def variables(self, design: Design) -> dict[str, Variable]:
        """Return what a search may change in this design, by key under `optimize.vary`."""

    @abstractmethod
    def mesh(self, design: Design, scales: Scales, level: int) -> MovableMesh:
        """Return a mesh that resolves `scales`, and can be moved to other designs."""

    @abstractmethod
    def fin_metal_volume(self, design: Design) -> float:
        """Return the volume [m³] of all that is made of the fins' metal."""

    @abstractmethod
    def total_mass(self, design: Design) -> float | None:
        """Return the mass [kg] of the whole part, or None if one of its metals has no density."""

    @abstractmethod
    def clearances(self, design: Design) -> Array:
        """Return the narrowest width [m] of each gap. The first and the last are to the ends.

        A part that has no gaps at its ends gives a size there that limits nothing.
        """

    @abstractmethod
    def solid(self, design: Design) -> dict[str, bytes]:
        """Return the contents of CAD files of the part, by their suffix."""

    def clearances_gradient(self, design: Design, name: str, weights: Array) -> Array | None:
        """Return the derivative of `weights @ clearances` by each entry of one array of the design.

        None, the default, leaves the search to find it by finite differences.
        """
        return None

    def as_built(self, design: Design) -> Built:
        """Return the part that a search's design stands for, in the terms that the solver takes."""
        return Built(self, design)
