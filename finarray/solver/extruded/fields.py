"""An extrusion's temperature on small plain cells, for files and pictures."""

import numpy as np

from finarray.common import Array
from finarray.geometry.extruded.mesh import across_of
from finarray.geometry.meshing.grid import right_way_out
from finarray.records.fields import SampledField
from finarray.solver.extruded.readers import Placed

_MOST_POINTS = 60_000  # above this, cells are cut into fewer pieces
_CORNERS = np.array([(i, j, k) for k in (0, 1) for i, j in ((0, 0), (1, 0), (1, 1), (0, 1))])


class Sampler:
    """Samples any theta of one placed mesh at the same points."""

    def __init__(self, placed: Placed) -> None:
        mesh, along = placed.mesh, placed.along
        cells = len(mesh.grid.cells) * len(along.widths)
        pieces = int(np.clip((_MOST_POINTS / cells) ** (1 / 3), 1, 4))
        self._placed, self._blocks = placed, [mesh.base, *mesh.fins]
        self._z = along.cut(max(pieces, 2) if along.degree else 1)
        self._cuts = [(each.across.cut(pieces), each.outward.cut(pieces)) for each in self._blocks]

    def values(self, theta: Array) -> Array:
        """Return theta at the points of `field`."""
        along, found = theta @ self._placed.along.at(self._z).T, []
        for block, (across, outward) in zip(self._blocks, self._cuts):
            partly = np.tensordot(block.across.at(across), along[block.nodes], 1)
            found.append((block.outward.at(outward) @ partly).ravel())
        return np.concatenate(found)

    def field(self, kelvin: Array) -> SampledField:
        """Return the points and hexahedra, with these temperatures [K] of the mesh's nodes."""
        part, design = self._placed.part, self._placed.design
        points, cells, count = [], [], 0
        for fin, (across, outward) in enumerate(self._cuts, -1):
            if fin < 0:
                section = part.in_base(across_of(part, design, across)[:, None], outward)
            else:
                section = part.on_fins(design, np.array(fin), across[:, None], outward)
            lattice = part.in_space(section[..., None], self._z)
            numbers = count + np.arange(lattice.size // 3).reshape(lattice.shape[:3])
            steps = _CORNERS @ np.array(numbers.strides) // numbers.itemsize
            cells.append(numbers[:-1, :-1, :-1].reshape(-1, 1) + steps)
            points.append(lattice.reshape(-1, 3))
            count += numbers.size
        joined = np.concatenate(points)
        hexahedra = right_way_out(joined, np.concatenate(cells), _CORNERS.astype(float))
        return SampledField(joined, hexahedra, "hexahedron", {"temperature_K": self.values(kelvin)})
