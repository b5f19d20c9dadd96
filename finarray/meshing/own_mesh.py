"""A user's gmsh file, read into a `Grid`."""

import shutil
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from finarray import limits
from finarray.common import Array, Indices, Mask
from finarray.errors import InputError
from finarray.meshing import session
from finarray.meshing.grid import (
    GMSH_NAMES,
    SIDE_NAMES,
    Grid,
    Side,
    compact,
    facet_corners,
    gmsh_node_order,
)
from finarray.meshing.groups import Elements, Groups
from finarray.model.body import OwnMesh


def read_mesh(body: OwnMesh) -> Grid:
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
    # gmsh runs anything else as a script, and also runs an options file that lies beside a mesh.
    with path.open("rb") as file:
        if file.read(11) != b"$MeshFormat":
            raise InputError("not a gmsh mesh; mesh the model in gmsh and save it as .msh")
    if path.stat().st_size > limits.MESH_FILE_BYTES:
        raise InputError(f"larger than the limit of {limits.MESH_FILE_BYTES // 10**6} MB")
    shutil.copyfile(path, copy)
    try:
        gmsh.merge(str(copy))
    except Exception as error:  # gmsh raises nothing more specific
        cause = str(error).replace(str(copy), path.name)
        raise InputError(f"gmsh cannot read it; is it cut short? ({cause})") from None


def _cell_kind(gmsh: Any, dimension: int) -> tuple[int, str, int]:
    mesh = gmsh.model.mesh
    kinds = list(mesh.getElementTypes(dimension))
    for cell_type, name in GMSH_NAMES.items():
        for order in (1, 2):
            if kinds == [mesh.getElementType(name, order)]:
                return kinds[0], cell_type, order
    found = ", ".join(mesh.getElementProperties(kind)[0] for kind in kinds)
    raise InputError(
        f"it holds cells of kind {found}; use one kind only: triangles, quadrangles, tetrahedra "
        "or hexahedra, of order 1 or complete order 2"
    )


def _grid(gmsh: Any, groups: Groups, body: OwnMesh) -> Grid:
    mesh = gmsh.model.mesh
    dimension = next((d for d in (3, 2) if len(mesh.getElementTypes(d))), 0)
    if not dimension:
        raise InputError("it holds no 2-D or 3-D cells; put the metal in a physical group too")
    kind, cell_type, order = _cell_kind(gmsh, dimension)
    elements = groups.elements(kind)
    names, region = _regions(elements, body)
    tagged = elements.nodes[:, gmsh_node_order(gmsh, kind, cell_type, order)]
    tags, coordinates, _ = mesh.getNodes(returnParametricCoord=False)
    points, cells = compact(tags.astype(np.intp), coordinates, tagged)
    points = _checked(points * body.unit, dimension, body)
    facets = [groups.elements(kind) for kind in mesh.getElementTypes(dimension - 1)]
    sides = _sides(facets, tagged[:, facet_corners(cell_type)])
    _check_connected(cells, sides, region, names)
    if dimension == 3 or body.width:
        weight = (body.width or 1.0) * body.copies, 0.0
    else:
        weight = 0.0, 2 * np.pi * body.copies
    no_fin = np.full(len(cells), -1)
    return Grid(points, cells, cell_type, order, names, region, no_fin, sides, weight)


def _regions(cells: Elements, body: OwnMesh) -> tuple[tuple[str, ...], Indices]:
    """The names of the regions, and each cell's place among them.

    A cell in several groups goes to one that has a metal, and among those to the smallest. So a
    group for a liner can lie within a group for all the metal.
    """
    groups = cells.groups
    missing = sorted(body.metals.keys() - groups.keys())
    if missing:
        raise InputError(f"no region is named {missing[0]}; it has {', '.join(groups) or 'none'}")
    by_claim = sorted(groups, key=lambda name: (name in body.metals, -groups[name].sum()))
    names, region = ["unnamed", *by_claim], np.zeros(len(cells.nodes), dtype=np.intp)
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
    return tuple(names[index] for index in used), region


def _lies_within(part: Mask, whole: Mask) -> bool:
    return bool(whole[part].all() and part.sum() < whole.sum())


def _checked(points: Array, dimension: int, body: OwnMesh) -> Array:
    slack = 1e-9 * np.ptp(points, axis=0).max()
    if dimension == 3 and body.width:
        raise InputError("it is 3-D, so geometry.width does not apply")
    if dimension == 2 and np.ptp(points[:, 2]) > slack:
        raise InputError(
            "a 2-D section must lie in the x-y plane; for a 3-D body, mesh its volume and "
            "put that in a physical group"
        )
    if dimension == 2 and not body.width and points[:, 0].min() < -slack:
        raise InputError(
            f"the section crosses the axis (x = {points[:, 0].min():g} m); x is the radius and y "
            "runs along the axis, so draw only the half with x >= 0"
        )
    return points[:, :dimension].copy()


def _sides(facets: list[Elements], corners: Indices) -> dict[Side, Indices]:
    """The named surfaces, given the gmsh node tags at the corners of every cell's facets."""
    _, per_cell, count = corners.shape
    listed, kinds = [np.sort(corners.reshape(-1, count))], []
    for nodes, groups in facets:
        nowhere = np.zeros(len(nodes), dtype=bool)
        inside, outside, tip = (groups.get(name, nowhere) for name in SIDE_NAMES)
        if (inside & (outside | tip)).any():
            raise InputError("part of the boundary is in both 'inside' and another named surface")
        kind = np.select([tip, outside, inside], [Side.TIP, Side.FACE, Side.INSIDE], 0)
        if kind.any():
            listed.append(np.sort(nodes[kind > 0, :count]))
            kinds += kind[kind > 0].tolist()
    absent = [name for name in ("inside", "outside") if SIDE_NAMES[name] not in kinds]
    if absent:
        have = ", ".join(sorted({name for part in facets for name in part.groups})) or "none"
        what = "curve" if count == 2 else "surface"
        raise InputError(*(f"no physical {what} is named '{n}'; it has: {have}" for n in absent))
    _, number = np.unique(np.vstack(listed), axis=0, return_inverse=True)
    of_cells, of_groups = np.split(number, [len(listed[0])])
    if (np.bincount(of_cells, minlength=number.max() + 1)[of_groups] != 1).any():
        raise InputError("part of a named surface is not on the boundary of the meshed metal")
    side = np.zeros(number.max() + 1, dtype=int)
    side[of_groups] = kinds
    return {s: np.argwhere(side[of_cells].reshape(-1, per_cell) == s) for s in Side}


def _check_connected(
    cells: Indices, sides: dict[Side, Indices], region: Indices, names: tuple[str, ...]
) -> None:
    first = np.repeat(cells[:, 0], cells.shape[1])
    links = sparse.coo_array((np.ones(cells.size), (first, cells.ravel())), (cells.max() + 1,) * 2)
    piece = sparse.csgraph.connected_components(links, directed=False)[1][cells[:, 0]]
    loose = np.flatnonzero(~np.isin(piece, piece[sides[Side.INSIDE][:, 0]]))
    if len(loose):
        raise InputError(
            f"part of region {names[region[loose[0]]]} shares no nodes with the metal at 'inside'; "
            "join the parts (BooleanFragments or Coherence) before meshing"
        )
