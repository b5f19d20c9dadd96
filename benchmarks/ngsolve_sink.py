"""The sink of extruded-sink.yaml under a given h, as a tuned NGSolve script would solve it.

Netgen's own tetrahedra are far too many in thin fins. So the mesh is made of long hexahedra, with
their ends at the edges of the fins and of the devices. The inner unknowns are condensed, and the
rest solved by sparse Cholesky. `SETTINGS` holds the fastest that were found for two errors.
"""

from itertools import pairwise
from typing import NamedTuple

import ngsolve as ng
import numpy as np
from netgen import meshing

from finarray.common import Array

WIDTH, LENGTH, BASE, COUNT, HEIGHT, THICKNESS, K, H = 0.1, 0.1, 0.006, 20, 0.03, 0.0012, 200.0, 40.0
# Each device's power [W], its middle, and its sides [m].
DEVICES = (60.0, (-0.02, -0.015), (0.016, 0.021)), (35.0, (0.025, 0.02), (0.01, 0.015))

ng.SetNumThreads(1)


class Setting(NamedTuple):
    order: int
    longest: float  # m, of the cells along the fins
    through_base: tuple[float, ...]  # the shares of its thickness at which cells end
    up_fins: tuple[float, ...]


SETTINGS = Setting(3, 0.05, (), (0.02,)), Setting(4, 0.02, (), (0.02,))


def _ends(axis: int, size: float) -> list[float]:
    edges = [at[axis] + way * sides[axis] / 2 for _, at, sides in DEVICES for way in (-1, 1)]
    return sorted([-size / 2, *edges, size / 2])


def _mesh(setting: Setting) -> ng.Mesh:
    middles = np.linspace(THICKNESS - WIDTH, WIDTH - THICKNESS, COUNT) / 2
    sides = np.concatenate([middles - THICKNESS / 2, middles + THICKNESS / 2, _ends(0, WIDTH)])
    x = np.unique(sides.round(9))
    pieces = pairwise(_ends(1, LENGTH))
    cuts = [np.linspace(a, b, 2 + int((b - a) / setting.longest)) for a, b in pieces]
    y = np.unique(np.concatenate(cuts))
    up_fins = BASE + HEIGHT * np.array([0, *setting.up_fins, 1])
    z = np.append(BASE * np.array([0, *setting.through_base]), up_fins)
    cx, cy, cz = np.meshgrid(*((each[1:] + each[:-1]) / 2 for each in (x, y, z)), indexing="ij")
    metal = (cz < BASE) | (np.abs(cx[..., None] - middles).min(axis=-1) < THICKNESS / 2)
    number = np.arange(len(x) * len(y) * len(z)).reshape(len(x), len(y), len(z))

    def corners(cells: Array, offsets: list[tuple[int, ...]]) -> Array:
        i, j, k = np.nonzero(cells)
        return np.column_stack([number[i + a, j + b, k + c] for a, b, c in offsets])

    square = [(0, 0), (1, 0), (1, 1), (0, 1)]
    hexahedra = corners(metal, [(a, b, c) for c in (0, 1) for a, b in square])
    used = np.unique(hexahedra).astype(int)
    made = meshing.Mesh(dim=3)
    made.AddPoints(np.stack(np.meshgrid(x, y, z, indexing="ij"), axis=-1).reshape(-1, 3)[used])

    def add(dim: int, name: str, cells: Array) -> None:
        data = np.searchsorted(used, cells).astype(np.int32)
        made.AddElements(dim=dim, index=made.AddRegion(name, dim=dim), data=data, base=0)

    add(3, "metal", hexahedra)
    cooled = []
    for axis, side in [(0, 0), (0, 1), (1, 0), (1, 1), (2, 1)]:
        beyond = np.roll(np.pad(metal, 1), 1 - 2 * side, axis)[1:-1, 1:-1, 1:-1]
        cooled.append(corners(metal & ~beyond, [(*p[:axis], side, *p[axis:]) for p in square]))
    add(2, "air", np.concatenate(cooled))
    for index, (_, at, size) in enumerate(DEVICES):
        under = (abs(cx - at[0]) < size[0] / 2) & (abs(cy - at[1]) < size[1] / 2) & (cz < z[1])
        add(2, f"device{index}", corners(under, [(*p, 0) for p in square]))
    return ng.Mesh(made)


def footprint_rises(setting: Setting) -> list[float]:
    """Return the mean temperature [K] of each footprint above the air's, from a new mesh."""
    mesh = _mesh(setting)
    space = ng.H1(mesh, order=setting.order)
    u, v = space.TnT()
    form = ng.BilinearForm(space, symmetric=True, condense=True)
    form += K * ng.grad(u) * ng.grad(v) * ng.dx + H * u * v * ng.ds("air")
    form.Assemble()
    means = [
        ng.LinearForm(v / (size[0] * size[1]) * ng.ds(f"device{index}")).Assemble().vec
        for index, (_, _, size) in enumerate(DEVICES)
    ]
    load = (DEVICES[0][0] * means[0] + DEVICES[1][0] * means[1]).Evaluate()
    theta = (form.mat.Inverse(space.FreeDofs(True), "sparsecholesky") * load).Evaluate()
    return [ng.InnerProduct(theta, mean) for mean in means]
