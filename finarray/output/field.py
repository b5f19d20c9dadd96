"""A result's temperature field, for programs: as arrays, as a PyVista grid, and at any points."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from finarray import limits
from finarray.common import Array, Indices, Mask
from finarray.errors import InputError
from finarray.geometry.extruded import probes as in_extrusions
from finarray.geometry.extruded.extrusion import Extrusion
from finarray.geometry.finned.points import Point
from finarray.geometry.imported.own_mesh import OwnMesh
from finarray.geometry.stacked import probes as in_tubes
from finarray.model.model import Model
from finarray.records.fields import SampledField

VTK_CELLS = {"quad": 9, "hexahedron": 12, "triangle6": 22, "tetra10": 24}  # by meshio's names
_ON_THE_SURFACE = 1e-4  # how far outside a mesh of the user's own a point may lie, over its size


@dataclass(frozen=True, eq=False)
class TemperatureField:
    """The steady temperature of the metal, on a grid of small cells.

    A round tube or a wall has a 2-D section, whose points are (r, z). Plate fins have a quarter of
    the solid. An extrusion is whole: on a flat base x runs across, y along the fins and z toward
    their tips. Of a bank it is the mean tube, and of a long tube only the few fins that
    `result.mesh.fins_shown` names.

    Attributes:
        points_m: A row of two or three coordinates for each point. Cells may repeat a shared point.
        temperature_K: The temperature at each point.
        cells: A row of point numbers for each cell, in VTK's order.
        cell_type: The kind of cell, as meshio names it, such as "quad" or "hexahedron".
    """

    points_m: Array
    temperature_K: Array
    cells: Indices
    cell_type: str

    def to_pyvista(self) -> Any:
        """Return a new `pyvista.UnstructuredGrid` in metres, with the array "temperature_K"."""
        import pyvista

        grid = pyvista.UnstructuredGrid(
            {VTK_CELLS[self.cell_type]: np.array(self.cells)}, _in_space(self.points_m)
        )
        grid["temperature_K"] = self.temperature_K.copy()
        return grid


def field_of(metal: SampledField) -> TemperatureField:
    """Return the public form of a result's field. Its arrays cannot be written to."""
    points, kelvin, cells = (
        metal.points.view(),
        metal.values["temperature_K"].view(),
        metal.cells.view(),
    )
    for each in (points, kelvin, cells):
        each.flags.writeable = False
    return TemperatureField(points, kelvin, cells, metal.cell_type)


def _in_space(points: Array) -> Array:
    return np.pad(points, ((0, 0), (0, 3 - points.shape[1])))


def checked_points(given: Any, model: Model, dimension: int) -> Array:
    """Return a user's points as rows of coordinates [m], or raise `InputError`."""
    takes = {3} if model.is_extruded else {2, 3}
    if isinstance(model.geometry, OwnMesh) or (not model.is_extruded and model.part.base.width):
        takes = {dimension}
    try:
        points = np.atleast_2d(
            np.asarray(given.m_as("m") if hasattr(given, "m_as") else given, float)
        )
    except (TypeError, ValueError):
        points = np.empty(1)
    if not points.size:
        return np.empty((0, min(takes)))
    if points.ndim != 2 or points.shape[1] not in takes or not np.isfinite(points).all():
        count = " or ".join(map(str, sorted(takes)))
        raise InputError(f"give a list of points, each with {count} coordinates in metres")
    return points


@dataclass(frozen=True, eq=False)
class _Lattice:
    """A field that holds each finite element's values on an even lattice of points in it.

    The polynomial through those values is the solution itself, which a straight line between two
    of them is not. `solver/results/sampling.py` lays the points out.
    """

    kelvin: Array  # by element, and then by place along each of its axes

    @classmethod
    def of(cls, field: TemperatureField) -> "_Lattice | None":
        """Return the lattice of a field, or None if its cells are not of that kind."""
        if field.cell_type not in ("quad", "hexahedron"):
            return None
        side = int(np.sort(field.cells[0])[2])  # the first point of the second row
        return cls(field.temperature_K.reshape(-1, *[side] * field.points_m.shape[1]))

    @property
    def places(self) -> Array:
        """Each point's place in its element, counted in steps of the lattice."""
        return np.indices(self.kelvin.shape, float)[1:].reshape(self.kelvin.ndim - 1, -1).T

    @property
    def elements(self) -> Indices:
        """The element in which each of the field's cells lies."""
        count, *sides = self.kelvin.shape
        return np.arange(count).repeat((sides[0] - 1) ** len(sides))

    def at(self, elements: Indices, places: Array) -> Array:
        """Return the temperature [K] at these places in these elements."""
        values, side = self.kelvin[elements], self.kelvin.shape[1]
        to_weights = np.linalg.inv(np.vander(np.arange(side, dtype=float)))
        for place in np.reshape(places, (len(values), -1)).T:
            values = np.einsum("pi,pi...->p...", np.vander(place, side) @ to_weights, values)
        return values


def interpolated(field: TemperatureField, model: Model, points: Array) -> Array:
    """Return the temperature [K] at points in the probes' coordinates; NaN outside the metal."""
    import pyvista

    grid, places = field.to_pyvista(), _in_space(_in_the_grid(model, points, field))

    lattice = None if model.is_extruded else _Lattice.of(field)
    if lattice:
        grid["place"], grid.cell_data["element"] = lattice.places, lattice.elements

    def sampled(at: Array) -> Array:
        within = 1e-9 * grid.length
        found = pyvista.PolyData(at).sample(grid, tolerance=within, locator="static_cell")
        kelvin = lattice.at(found["element"], found["place"]) if lattice else found["temperature_K"]
        return np.where(found["vtkValidPointMask"], kelvin, np.nan)

    kelvin = sampled(places)
    # The grid's flat faces cut the corners of a curved surface, so a point on it may be missed.
    missed = np.flatnonzero(np.isnan(kelvin))
    if not isinstance(model.geometry, OwnMesh):
        missed = missed[_in_the_metal(model, points[missed])]
    if len(missed):
        cells, nearest = grid.find_closest_cell(places[missed], return_closest_point=True)
        nearest, middles = np.atleast_2d(nearest), grid.points[field.cells[np.ravel(cells)]].mean(1)
        kelvin[missed] = sampled(nearest + 1e-4 * (middles - nearest))
        if isinstance(model.geometry, OwnMesh):
            distance = np.linalg.norm(nearest - places[missed], axis=1)
            kelvin[missed[distance > _ON_THE_SURFACE * grid.length]] = np.nan
    return kelvin


def _in_the_grid(model: Model, points: Array, field: TemperatureField) -> Array:
    """Return points in the field's coordinates, by the symmetry that the solver has used."""
    geometry, is_a_section = model.geometry, field.points_m.shape[1] == 2
    if isinstance(geometry, OwnMesh):
        places = points[:, geometry.columns(points.shape[1])]
        if is_a_section and not geometry.width:
            places[:, 0] = np.abs(places[:, 0])
        return places
    if isinstance(geometry, Extrusion) and geometry.is_round:
        # Cells shrink to nothing at a rod's axis, and VTK finds the wrong one for a point on it.
        beside = 1e-3 * geometry.base.outer
        return points + np.outer(np.hypot(*points.T[:2]) < beside, [beside, beside, 0])
    if model.is_extruded or (is_a_section and points.shape[1] == 2):
        return points
    x, y, z = points[:, 0], points[:, 1] * (points.shape[1] == 3), points[:, -1]
    return np.column_stack([np.hypot(x, y), z] if is_a_section else [np.abs(x), np.abs(y), z])


def _in_the_metal(model: Model, points: Array) -> Mask:
    why_not_in: Callable[[Any, Any, Point], str | None] = (
        in_extrusions.why_not_in if isinstance(model.geometry, Extrusion) else in_tubes.why_not_in
    )
    return np.array(
        [not why_not_in(model.geometry, model.design, tuple(each)) for each in points.tolist()],
        bool,
    )


def solved_at(model: Model, points: Array) -> Array:
    """Return the temperature [K] at points of a long tube, which is solved again round each."""
    from finarray.geometry.meshing.session import turn
    from finarray.runtime.threads import one_thread
    from finarray.solver.solve import solve_for_summary

    if len(points) > limits.POINTS_ON_A_LONG_TUBE:
        raise InputError(
            f"a long tube is solved again round each point, so the limit is "
            f"{limits.POINTS_ON_A_LONG_TUBE:,} at a time; `field` has a few of its fins whole"
        )
    kelvin, inside = np.full(len(points), np.nan), _in_the_metal(model, points)
    if inside.any():
        probes = tuple(map(tuple, points[inside].tolist()))
        names = tuple(map(str, range(len(probes))))
        probed = model.changed(probes=probes, probe_names=names, anchors=(), warm_up=None)
        with turn(), one_thread():
            thetas = solve_for_summary(probed, lambda _: None).probes
        kelvin[inside] = model.outside.temperature + np.array(thetas[: len(probes)])
    return kelvin
