"""A user's gmsh file, read into a `Grid`."""

import shutil
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import sparse

from finarray import limits
from finarray.common import Array, Indices, Mask, fold
from finarray.errors import InputError
from finarray.geometry.imported.cells import Kind, of_one_kind
from finarray.geometry.imported.groups import Elements, Groups, listed, named
from finarray.geometry.imported.surfaces import sides_of, surfaces_of
from finarray.geometry.meshing import session
from finarray.geometry.meshing.grid import Grid, Side
from finarray.geometry.meshing.measures import areas, volumes
from finarray.records.metal import BoundaryRecord, GeometryRecord, RegionRecord

if TYPE_CHECKING:
    from finarray.geometry.imported.own_mesh import OwnMesh


def read_mesh(body: "OwnMesh") -> Grid:
    """Return the user's mesh in metres, or raise `InputError` with what is wrong in the file."""
    path = Path(body.file)
    try:
        with tempfile.TemporaryDirectory() as folder, session.model() as gmsh:
            copy = Path(folder, "mesh.msh")
            _open(gmsh, path, copy)
            return _grid(gmsh, Groups(gmsh, copy), body)
    except OSError as error:
        raise InputError(f"geometry.file: {path} cannot be read: {error.strerror}") from None
    except InputError as error:
        raise InputError(*(f"geometry.file: {path}: {cause}" for cause in error.faults)) from None


def _open(gmsh: Any, path: Path, copy: Path) -> None:
    """Check that the file is a mesh of allowed size, and have gmsh read a copy of it."""
    # gmsh runs anything else as a script, and also runs an options file that lies beside a mesh.
    with path.open("rb") as file:
        if file.read(11) != b"$MeshFormat":
            raise InputError("not a gmsh mesh; mesh the model in gmsh and save it as .msh")
    if path.stat().st_size > limits.MESH_FILE_BYTES:
        raise InputError(f"larger than the limit of {limits.MESH_FILE_BYTES // 10**6} MB")
    shutil.copyfile(path, copy)
    try:
        gmsh.merge(str(copy))
    except Exception:  # gmsh raises nothing more specific
        raise InputError("gmsh cannot read it; is it cut short? Save it again from gmsh") from None


def _grid(gmsh: Any, groups: Groups, body: "OwnMesh") -> Grid:
    """Return the mesh that gmsh has read, with its regions, its surfaces and a record of both."""
    mesh = gmsh.model.mesh
    dimension = next((d for d in (3, 2) if len(mesh.getElementTypes(d))), 0)
    if not dimension:
        raise InputError("it holds no 2-D or 3-D cells; put the metal in a physical group too")
    elements = {int(kind): groups.elements(kind) for kind in mesh.getElementTypes(dimension)}
    cells = of_one_kind(gmsh, {kind: each.nodes for kind, each in elements.items()})
    as_saved = cells.points * body.unit
    points = _with_axis_last(as_saved, dimension, body)
    labels, region = _regions(list(elements.values()), body)
    names, region = tuple(labels), region[cells.parent]
    surfaces = surfaces_of(gmsh, groups, cells, body)
    sides = sides_of(surfaces)
    _check_connected(cells.nodes, sides, region, tuple(labels.values()))
    revolved = dimension == 2 and not body.width
    weight = (0.0, 2 * np.pi * body.copies) if revolved else ((body.width or 1) * body.copies, 0.0)
    no_fin = np.full(len(region), -1)
    grid = Grid(
        points, cells.nodes, cells.cell_type, cells.order, names, region, no_fin, sides, weight
    )
    reading = GeometryRecord(
        kind="revolved" if revolved else "flat" if body.width else "solid",
        axis="xyz"[body.columns(dimension)[-1]],
        lowest_m=(as_saved.min(axis=0)[:dimension].round(12) + 0.0).tolist(),
        highest_m=(as_saved.max(axis=0)[:dimension].round(12) + 0.0).tolist(),
        cells={Kind.of(gmsh, kind).name: len(each.nodes) for kind, each in elements.items()},
        regions=list(_region_records(grid, labels, body)),
        boundaries=[
            BoundaryRecord(name=name, role=role, area_m2=areas(grid, facets).sum())
            for name, role, facets in surfaces
        ],
    )
    return replace(grid, reading=reading)


def _region_records(grid: Grid, labels: dict[str, str], body: "OwnMesh") -> Iterator[RegionRecord]:
    """Yield each region's material and volume, or raise if one has no material."""
    for (key, label), volume in zip(labels.items(), np.bincount(grid.region, volumes(grid))):
        metal = body.metal_of(key)
        if metal is None:
            raise InputError(
                f"region {label} has no material; give it under geometry.materials, or give "
                f"material for the rest. The regions are: {', '.join(labels.values())}"
            )
        conductivity = metal.typical_conductivity
        yield RegionRecord(
            name=label, material=metal.name, conductivity_W_mK=conductivity, volume_m3=volume
        )


def _regions(kinds: list[Elements], body: "OwnMesh") -> tuple[dict[str, str], Indices]:
    """Return the regions' names in the file by their keys in a case, and each element's region.

    A cell in several groups goes to one that has a metal, and among those to the smallest. So a
    group for a liner can lie within a group for all the metal.
    """
    present = sorted({group for kind in kinds for group in kind.groups})
    keys = {group: fold(group.label) for group in present}
    for key in sorted(body.metals):
        if not named(present, key):
            raise InputError(f"no region is named {key}; it has {listed(present)}")
        keys |= dict.fromkeys(named(present, key), key)
    groups: dict[str, Mask] = {}
    for group, key in keys.items():
        parts = [kind.groups.get(group, np.zeros(len(kind.nodes), dtype=bool)) for kind in kinds]
        groups[key] = groups.get(key, False) | np.concatenate(parts)
    labels = {"unnamed": "unnamed"} | {key: group.label for group, key in keys.items()}
    by_claim = sorted(groups, key=lambda name: (name in body.metals, -groups[name].sum()))
    names = ["unnamed", *by_claim]
    region = np.zeros(sum(len(kind.nodes) for kind in kinds), dtype=np.intp)
    for index, name in enumerate(by_claim, 1):
        for other in (names[taken] for taken in np.unique(region[groups[name]])):
            differ = other in body.metals and body.metals[other] != body.metals[name]
            if differ and not _lies_within(groups[name], groups[other]):
                raise InputError(
                    f"regions {other} and {name} share cells but have different materials; "
                    "name only one of them under geometry.materials"
                )
        region[groups[name]] = index
    used, region = np.unique(region, return_inverse=True)
    return {names[index]: labels[names[index]] for index in used}, region


def _lies_within(part: Mask, whole: Mask) -> bool:
    return bool(whole[part].all() and part.sum() < whole.sum())


def _with_axis_last(points: Array, dimension: int, body: "OwnMesh") -> Array:
    """Return the points as (r, z) or (x, y, z), or raise if they do not suit the case."""
    slack = 1e-9 * np.ptp(points, axis=0).max()
    if dimension == 3 and body.width:
        raise InputError("it is 3-D, so geometry.width does not apply")
    if dimension == 2 and np.ptp(points[:, 2]) > slack:
        raise InputError(
            "a 2-D section must lie in the x-y plane; for a 3-D body, mesh its volume and "
            "put that in a physical group"
        )
    if dimension == 2 and body.axis == "z":
        raise InputError("it is 2-D, so geometry.axis is x or y")
    points = points[:, body.columns(dimension)].copy()
    if dimension == 3 or body.width:
        return points
    if points[:, 0].min() < -slack < slack < points[:, 0].max():
        radius, axis = ("xy"[column] for column in body.columns(2))
        raise InputError(
            f"the section crosses the axis ({radius} = {points[:, 0].min():g} m); {radius} is the "
            f"radius and {axis} runs along the axis, so draw only one half, or set "
            f"geometry.axis: {radius}"
        )
    points[:, 0] = np.abs(points[:, 0])
    return points


def _check_connected(
    cells: Indices, sides: dict[Side, Indices], region: Indices, names: tuple[str, ...]
) -> None:
    """Raise `InputError` if some of the metal has no path for heat to the inside surface."""
    first = np.repeat(cells[:, 0], cells.shape[1])
    links = sparse.coo_array((np.ones(cells.size), (first, cells.ravel())), (cells.max() + 1,) * 2)
    piece = sparse.csgraph.connected_components(links, directed=False)[1][cells[:, 0]]
    loose = np.flatnonzero(~np.isin(piece, piece[sides[Side.INSIDE][:, 0]]))
    if len(loose):
        raise InputError(
            f"part of region {names[region[loose[0]]]} shares no nodes with the metal at 'inside'; "
            "join the parts (BooleanFragments or Coherence) before meshing"
        )
