"""What the rest of finarray asks of a fin's outline."""

from collections.abc import Mapping
from typing import Any, Protocol, runtime_checkable

from finarray.common import Array
from finarray.model.design import Design


class Outline(Protocol):
    """Any outline. If it is no `Plate`, one section through the axis describes the whole body."""

    @property
    def name(self) -> str: ...

    @property
    def sizes(self) -> Mapping[str, str]:
        """The keys that give its size in a case, each with the field of `Design` that it sets."""

    @property
    def origin(self) -> float:
        """The value of those keys for a fin of no length."""

    @property
    def weight(self) -> tuple[float, float]:
        """(a, b) such that a + b r turns the meshed part's measure into the whole body's."""

    def area_growth(self, design: Design, s: Array) -> Array:
        """dA/ds of one face, with s from 0 at the root to 1 at the rim. One row for each fin."""

    def completed(self, design: Design) -> Design:
        """The design as it would be read back from a case file that holds these sizes."""


@runtime_checkable
class Plate(Outline, Protocol):
    """An outline that changes round the tube, so that a part of the body is meshed in 3-D."""

    def sectors(self, design: Design, level: int) -> int:
        """How many cells lie round the meshed part, at this level of refinement."""

    def wrap(self, major: Array, minor: Array, turn: Array) -> tuple[Array, Array]:
        """The x and y of each node.

        Args:
            major: The radius that the node would have on the x axis.
            minor: The radius that it would have on the y axis.
            turn: How far round the meshed part it lies, from 0 to 1.
        """

    def draw(self, cad: Any, major: float, minor: float, z: float) -> int:
        """Add the plate's whole face, without its hole, to OpenCASCADE, and return its tag."""
