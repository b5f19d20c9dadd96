"""The solution at points between its nodes: for files, pictures and its true extremes."""

from typing import Any

from mpi4py import MPI

import numpy as np

from finarray.common import Array, Indices, required
from finarray.geometry.meshing.grid import QUADRATIC, reference_nodes, right_way_out
from finarray.records.fields import SampledField
from finarray.solver.fem.problem import Problem
from finarray.solver.fem.space import Space, lattice


def _subdivision(cell_type: str, cells: int) -> tuple[Array, Indices, str]:
    """Return how to split a reference cell for output: points, sub-cells, and meshio's type.

    The more `cells` the mesh has, the fewer sub-cells each is given.
    """
    if cell_type in QUADRATIC:
        name, order = QUADRATIC[cell_type]
        return reference_nodes(cell_type, 2), np.array([order]), name
    solid = cell_type == "hexahedron"
    n = int(np.clip((300_000 / cells) ** (1 / (2 + solid)) - 1, 2, 6))
    index = np.arange((n + 1) ** (2 + solid)).reshape((n + 1,) * (2 + solid))
    corners = np.array([0, 1, n + 2, n + 1])
    corners = np.append(corners, corners + (n + 1) ** 2) if solid else corners
    first = index[(slice(n),) * index.ndim].reshape(-1, 1)
    return lattice(cell_type, n), first + corners, "hexahedron" if solid else "quad"


def _gathered(space: Space, values: Array) -> Array:
    """Gather each rank's rows of cell values on rank 0. The other ranks keep their own.

    For a bank, which is on one rank, return the values of the mean tube.
    """
    if space.grid.tubes > 1:
        by_tube = values[space.local].reshape(space.grid.tubes, -1, *values.shape[1:])
        return np.tensordot(space.grid.shares, by_tube, 1)
    parts = space.comm.gather(values)
    return np.concatenate(parts) if parts else values


def values_at_samples(space: Space, kelvin: Array, room: int = 1) -> Array:
    """Return a field at the points of `sample`, from its values at the degrees of freedom."""
    at, _, _ = _subdivision(space.grid.cell_type, room * len(space.grid.cells))
    return _gathered(space, (kelvin[space.dofs] @ space.basis(at).T)).ravel()


def sample(space: Space, kelvin: Array, room: int = 1) -> SampledField:
    """Return a temperature field [K] on small cells, for files and pictures.

    If the caller will repeat the samples `room` times, they are made coarser to allow for it.
    """
    at, pieces, name = _subdivision(space.grid.cell_type, room * len(space.grid.cells))
    points = _gathered(space, space.geometry_basis(at) @ space.points[space.grid.cells[space.cell]])
    cells = (len(at) * np.arange(len(points))[:, None, None] + pieces).reshape(-1, pieces.shape[1])
    points = points.reshape(-1, at.shape[1])
    unit_cell = at[pieces[0]] / at[pieces[0]].max()
    values = {"temperature_K": values_at_samples(space, kelvin, room)}
    return SampledField(points, right_way_out(points, cells, unit_cell), name, values)


def highest(space: Space, values: Any, cells: int = 200) -> float:
    """Return a field's maximum over all ranks, which may lie between the nodes.

    It is sought within the `cells` cells that have the highest nodal values.
    """
    by_cell = values[space.dofs]
    near = np.argsort(by_cell.max(axis=1))[-cells:]
    found = (by_cell[near] @ space.basis_on_a_lattice.T).max(initial=-np.inf)
    return float(space.total(found, MPI.MAX))


def along_fins(problem: Problem, fractions: Array) -> Array:
    """Return the temperature [K] on each fin's mid-plane, at these fractions of its length.

    There is a row for each fin. The problem has to be two-dimensional, and on one rank.
    """
    blocks, space = required(problem.blocks), problem.space
    found = np.empty((problem.design.count, len(fractions)))
    for fin in range(problem.design.count):
        cells, ring = blocks.rings(fin)
        edges = np.append(0, blocks.layout.radial[fin])
        heights = space.points[space.grid.cells[cells][:, [0, 2]], 1]
        for column, s in enumerate(fractions):
            i = min(int(np.searchsorted(edges, s, side="right")), len(edges) - 1) - 1
            low, high = heights[ring == i].T
            row = np.abs(low + high - 2 * problem.design.position[fin]).argmin()
            across = (problem.design.position[fin] - low[row]) / (high[row] - low[row])
            at = np.array([[(s - edges[i]) / (edges[i + 1] - edges[i]), across]])
            theta = problem.theta[space.dofs[space.local[cells[ring == i][row]]]]
            found[fin, column] = (space.basis(at) @ theta)[0]
    return found + problem.model.outside.temperature
