"""The temperature at the points that the user has asked for."""

import math
from typing import cast

import numpy as np

from finarray.common import Array, required
from finarray.errors import InputError
from finarray.geometry.finned.points import Point, as_text, probe_labels
from finarray.geometry.geometry import Geometry
from finarray.geometry.imported.own_mesh import OwnMesh
from finarray.geometry.meshing.grid import Grid
from finarray.geometry.meshing.locate import locate
from finarray.geometry.stacked.body import Body
from finarray.geometry.stacked.probes import in_the_mesh, why_not_in
from finarray.model.model import Model
from finarray.records.metal import ProbeRecord
from finarray.solver.fem.space import Space


def _in_grid(body: Geometry, point: Point, dimension: int) -> Array:
    """Return a probe's point in the mesh's own coordinates: (r, z) in a section, else (x, y, z)."""
    if isinstance(body, OwnMesh):
        place = np.array(point)[body.columns(dimension)]
        return np.array([abs(place[0]), place[1]]) if dimension == 2 and not body.width else place
    return in_the_mesh(cast(Body, body), point)


def refuse_probes_off(grid: Grid, body: OwnMesh, model: Model) -> None:
    """Raise `InputError` if any probe lies outside the metal of the user's own mesh."""
    dimension, reading, faults = grid.points.shape[1], required(grid.reading), []
    for label, point in zip(probe_labels(model.probe_names, len(model.probes)), model.probes):
        if len(point) < dimension or any(point[dimension:]):
            faults.append(f"probes: {label}: this mesh needs {dimension} coordinates")
        elif not locate(grid, _in_grid(body, point, dimension)).is_inside:
            faults.append(
                f"probes: {label}: {as_text(point)} is outside the metal, which lies between "
                f"{as_text(tuple(reading.lowest_m))} and {as_text(tuple(reading.highest_m))}; a "
                "bare number is metres"
            )
    if faults:
        raise InputError(*faults)


class Probes:
    """Reads a field at the model's probes. In a bank it gives the mean over the tubes.

    The probes are located once, so the mesh's nodes must not have been moved.
    """

    def __init__(self, model: Model, space: Space) -> None:
        grid, body = space.grid, model.geometry
        self._space, self._readers = space, []
        self._missing = [
            isinstance(body, Body) and bool(why_not_in(body, model.design, point))
            for point in model.probes
        ]
        for point in model.probes:
            found = locate(grid, _in_grid(body, point, grid.points.shape[1]))
            self._readers.append(space.reader_at(found))

    def thetas(self, theta: Array) -> Array:
        """Return the temperature above ambient [K] at each probe, or NaN outside the metal.

        Every MPI rank has to make the call.
        """
        here = np.array([(theta[dofs] * weights).sum() for dofs, weights in self._readers])
        return np.where(self._missing, np.nan, self._space.total(here))


def probe_record(
    model: Model, point: Point, theta: float, error: float, history: Array
) -> ProbeRecord:
    """Return a probe's record from its steady and transient temperatures above ambient [K]."""
    if math.isnan(theta):
        return ProbeRecord(position_m=list(point), temperature_K=None, error_K=None)
    ambient = model.outside.temperature
    return ProbeRecord(
        position_m=list(point),
        temperature_K=ambient + theta,
        error_K=error,
        history_K=(ambient + history).tolist(),
    )
