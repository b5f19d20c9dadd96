"""Straight fins on a flat base, which repeat without end across it: the flow, and its mesh.

In the mesh, x runs from the base toward the tips, y along the fins, and z across them. The unit of
length is half the fins' length, so they run from y = -1 to 1.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np

from finarray.common import Array, Mask
from studies.air_flow.flow import MM, AirInMotion
from studies.air_flow.mesh import (
    AIR,
    TEMPERATURE,
    UX,
    UY,
    UZ,
    Lattice,
    graded,
    layers,
    with_middles,
)

type Arrangement = Literal["vertical", "fins-up", "wind", "duct"]

_LONGEST_CELL = 0.3  # along the fins, at a fineness of 1


@dataclass(frozen=True)
class StraightFlow(AirInMotion):
    """Isothermal fins and base in air at 20 °C. The fins are listed as those of a `Flow` are.

    Attributes:
        arrangement: In still air the fins are "vertical", or stand "fins-up" on a level base. In a
            "wind" the air may pass over their tips. A "duct" touches the tallest.
        length_mm: Along the air's path. Ahead of the base and behind it, its plane is insulated.
        wind: The speed [m/s] of the air that approaches in a wind or a duct. It has no buoyancy.
    """

    arrangement: Arrangement
    length_mm: float
    thickness_mm: tuple[float, ...]
    gap_mm: tuple[float, ...]
    height_mm: tuple[float, ...]
    excess: float = 50.0
    wind: float = 0.0

    @property
    def buoyancy(self) -> bool:  # type: ignore[override]
        return not self.wind

    @property
    def radius(self) -> float:
        """Half the fins' length [m]. It is the unit of length."""
        return self.length_mm / 2 * MM


class StraightMesh(Lattice):
    """The mesh round straight fins. With the fins up, it covers one half of their length."""

    def __init__(self, flow: StraightFlow, fineness: float, far: float) -> None:
        """Mesh to `far` units of length from the fins, with `fineness` times the usual cells."""
        tips = np.array(flow.height_mm) * MM / flow.radius
        layer = flow.reynolds**-0.5
        small = min(0.6 * layer, *(0.25 * gap * MM / flow.radius for gap in flow.gap_mm))
        x, is_level = [0.0], flow.arrangement == "fins-up"
        for low, high in pairwise([0.0, *np.unique(tips)]):
            x.extend(graded(low, high, small if low else 1.5 * small, small, fineness))
        if flow.arrangement != "duct":
            x.extend(graded(tips.max(), tips.max() + far, small, np.inf, fineness))
        beyond = graded(0, 1.0 if flow.arrangement == "duct" else far, 2 * small, np.inf, fineness)
        half = _no_longer_than(graded(0, 1, np.inf, 2 * small, fineness), _LONGEST_CELL / fineness)
        y = np.concatenate([half, 1 + beyond])
        y = y if is_level else np.concatenate([-y[:0:-1], y])
        z, holds = layers(flow, 0.4 * layer, fineness)
        self.axes = [with_middles(edges) for edges in (np.array(x), y, z)]
        self.points = np.stack(np.meshgrid(*self.axes, indexing="ij"), axis=-1)
        above, past = self.points[..., 0] - tips.max(), np.abs(self.points[..., 1]) - 1
        self.outside_fins = np.hypot(np.maximum(above, 0), np.maximum(past, 0))
        self.up, self.copies = ((1, 0, 0), 2) if is_level else ((0, 1, 0), 1)

        self.fin_at = np.full(above.shape, AIR)
        is_air = np.ones([size // 2 for size in above.shape], dtype=bool)
        along = np.abs(self.axes[1]) <= 1 + 1e-9
        for each in np.flatnonzero(holds != AIR):
            rows = int(np.argmin(abs(np.array(x) - tips[holds[each]])))
            is_air[:rows, along[1::2], each] = False
            self.fin_at[: 2 * rows + 1, along, 2 * each : 2 * each + 3] = holds[each]
        self._create_cells(is_air)
        self.held = self._boundary_values(flow, along)

    def _boundary_values(self, flow: StraightFlow, along: Mask) -> Array:
        value = np.full((4, *self.fin_at.shape), np.nan)
        value[UZ][:, :, [0, -1]] = 0
        value[UX][0] = 0
        if flow.wind:  # outside the fins' length the air slips along the floor, and along any roof
            value[UX][-1] = 0
            value[:, :, 0] = np.reshape([0, 1, 0, 0], (4, 1, 1))
            value[:TEMPERATURE, -1, along & (flow.arrangement == "duct")] = 0
        else:
            value[:TEMPERATURE, 0] = 0
            value[TEMPERATURE][:, -1 if flow.arrangement == "fins-up" else 0] = 0
        if flow.arrangement == "fins-up":
            value[UY][:, 0] = 0
        metal = self.fin_at != AIR
        metal[0, along] = True
        value[:, metal] = [[0], [0], [0], [1]]
        return value


def _no_longer_than(edges: Array, longest: float) -> Array:
    """Return the edges of cells from 0 onward, with each long cell cut into equal ones."""
    cells = pairwise([0.0, *edges])
    pieces = [np.linspace(a, b, int(np.ceil((b - a) / longest)) + 1)[1:] for a, b in cells]
    return np.concatenate([[0.0], *pieces])
