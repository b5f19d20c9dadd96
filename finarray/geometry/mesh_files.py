"""gmsh files: a user's mesh read into a `Grid`, and a `Grid` written for gmsh."""

import shutil
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from finarray.case import limits, units
from finarray.case.derived import Array, Indices
from finarray.case.design import Design
from finarray.case.document import fold
from finarray.case.schema import Geometry
from finarray.errors import InputError
from finarray.geometry import session
from finarray.geometry.body import Body
from finarray.geometry.grid import GMSH_NAMES, Grid, Side, compact, facet_corners, reference_nodes

_GROUPS = {"inside": Side.INSIDE, "outside": Side.FACE, "tip": Side.TIP}
_FACETS = {2: "Line", 3: "Triangle", 4: "Quadrangle"}


def read_mesh(geometry: Geometry) -> Grid:
    path = Path(geometry.file)
    try:
        with tempfile.TemporaryDirectory() as folder, session.model() as gmsh:
            _open(gmsh, path, Path(folder, "mesh.msh"))
            return _grid(gmsh, geometry)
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


def _groups(gmsh: Any, dimension: int) -> dict[int, list[str]]:
    """The names of the physical groups of each entity that is in one."""
    names: dict[int, list[str]] = {}
    for _, group in gmsh.model.getPhysicalGroups(dimension):
        for entity in gmsh.model.getEntitiesForPhysicalGroup(dimension, group):
            name = gmsh.model.getPhysicalName(dimension, group) or str(group)
            names.setdefault(entity, []).append(fold(name))
    return names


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


def _node_order(gmsh: Any, kind: int, cell_type: str, order: int) -> Indices:
    """For each node in Basix's order, its place in gmsh's."""
    _, dimension, _, count, local, _ = gmsh.model.mesh.getElementProperties(kind)
    local = local.reshape(count, dimension)
    local = (local - local.min()) / np.ptp(local)
    return np.abs(reference_nodes(cell_type, order)[:, None] - local).sum(axis=2).argmin(axis=1)


def _grid(gmsh: Any, geometry: Geometry) -> Grid:
    mesh = gmsh.model.mesh
    dimension = next((d for d in (3, 2) if len(mesh.getElementTypes(d))), 0)
    if not dimension:
        raise InputError("it holds no 2-D or 3-D cells; put the metal in a physical group too")
    kind, cell_type, order = _cell_kind(gmsh, dimension)
    permutation = _node_order(gmsh, kind, cell_type, order)
    named, wanted = _groups(gmsh, dimension), set(map(fold, geometry.materials))
    parts: dict[str, list[Indices]] = {}
    for _, entity in gmsh.model.getEntities(dimension):
        names = named.get(entity, ["unnamed"])
        name = next((name for name in names if name in wanted), names[0])
        if len(nodes := mesh.getElementsByType(kind, entity)[1]):
            parts.setdefault(name, []).append(nodes.reshape(-1, len(permutation))[:, permutation])
    if missing := wanted - set(parts):
        raise InputError(f"no region is named {min(missing)}; it has {', '.join(parts)}")
    blocks = [np.vstack(part) for part in parts.values()]
    tags, coordinates, _ = mesh.getNodes(returnParametricCoord=False)
    tagged = np.vstack(blocks)
    points, cells = compact(tags, coordinates, tagged)
    points = _checked(points * units.to_si(f"1 {geometry.unit}", units.LENGTH), dimension, geometry)
    region = np.repeat(np.arange(len(blocks)), [len(block) for block in blocks])
    sides = _sides(gmsh, dimension - 1, tagged[:, facet_corners(cell_type)])
    _check_connected(cells, sides, region, tuple(parts))
    flat = (geometry.width or 1.0) * geometry.copies, 0.0
    weight = flat if dimension == 3 or geometry.width else (0.0, 2 * np.pi * geometry.copies)
    fin = np.full(len(cells), -1)
    return Grid(points, cells, cell_type, order, tuple(parts), region, fin, sides, weight)


def _checked(points: Array, dimension: int, geometry: Geometry) -> Array:
    slack = 1e-9 * np.ptp(points, axis=0).max()
    if dimension == 3 and geometry.width:
        raise InputError("it is 3-D, so geometry.width does not apply")
    if dimension == 2 and np.ptp(points[:, 2]) > slack:
        raise InputError(
            "a 2-D section must lie in the x-y plane; for a 3-D body, mesh its volume and "
            "put that in a physical group"
        )
    if dimension == 2 and not geometry.width and points[:, 0].min() < -slack:
        raise InputError(
            f"the section crosses the axis (x = {points[:, 0].min():g} m); x is the radius and y "
            "runs along the axis, so draw only the half with x >= 0"
        )
    return points[:, :dimension].copy()


def _sides(gmsh: Any, dimension: int, corners: Indices) -> dict[Side, Indices]:
    """The named surfaces, given the gmsh node tags at the corners of every cell's facets."""
    mesh, (_, per_cell, count) = gmsh.model.mesh, corners.shape
    listed, kinds = [np.sort(corners.reshape(-1, count))], []
    named = _groups(gmsh, dimension)
    for entity, names in named.items():
        found = {_GROUPS[name] for name in names if name in _GROUPS}
        if Side.INSIDE in found and len(found) > 1:
            raise InputError(f"boundary {entity} is in both 'inside' and another named surface")
        for _, elements, nodes in zip(*mesh.getElements(dimension, entity)) if found else ():
            listed.append(np.sort(nodes.reshape(len(elements), -1)[:, :count]))
            kinds += [max(found)] * len(elements)
    if absent := [name for name in ("inside", "outside") if _GROUPS[name] not in kinds]:
        have = ", ".join(sorted({name for names in named.values() for name in names})) or "none"
        what = "surface" if dimension == 2 else "curve"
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
    if len(loose := np.flatnonzero(~np.isin(piece, piece[sides[Side.INSIDE][:, 0]]))):
        raise InputError(
            f"part of region {names[region[loose[0]]]} shares no nodes with the metal at 'inside'; "
            "join the parts (BooleanFragments or Coherence) before meshing"
        )


def mesh_text(grid: Grid) -> str:
    """The grid in gmsh's format, in millimetres, with the groups that `read_mesh` expects."""
    dimension = grid.points.shape[1]
    corners = facet_corners(grid.cell_type)
    coordinates = np.zeros((len(grid.points), 3))
    coordinates[:, :dimension] = grid.points * 1e3
    with tempfile.TemporaryDirectory() as folder, session.model() as gmsh:
        mesh = gmsh.model.mesh

        def add(dim: int, name: str, kind: int, nodes: Indices) -> None:
            if len(nodes):
                entity = gmsh.model.addDiscreteEntity(dim)
                if len(gmsh.model.getEntities()) == 1:
                    mesh.addNodes(dim, entity, np.arange(len(coordinates)) + 1, coordinates.ravel())
                mesh.addElementsByType(entity, kind, [], nodes.ravel() + 1)
                gmsh.model.addPhysicalGroup(dim, [entity], name=name)

        kind = mesh.getElementType(GMSH_NAMES[grid.cell_type], grid.order)
        cells = grid.cells[:, np.argsort(_node_order(gmsh, kind, grid.cell_type, grid.order))]
        for index, name in enumerate(grid.regions):
            add(dimension, name, kind, cells[grid.region == index])
        for name, side in _GROUPS.items():
            cell, facet = grid.sides[side].T
            nodes = np.take_along_axis(grid.cells[cell], corners[facet], axis=1)
            nodes = nodes[:, [0, 1, 3, 2]] if nodes.shape[1] == 4 else nodes
            add(dimension - 1, name, mesh.getElementType(_FACETS[nodes.shape[1]], 1), nodes)
        gmsh.write(f"{folder}/mesh.msh")
        return Path(folder, "mesh.msh").read_text(encoding="ascii")


def section_script(body: Body, design: Design) -> str:
    """A gmsh script of the section's outline, in millimetres, to edit and mesh by hand."""
    base = body.base
    points = body.outline(design)
    if base.inner is None:  # the fins stand alone
        faces = [body.fin_face(design, fin) for fin in range(design.count)]
        loops = [
            np.column_stack([np.append(r, r[::-1]), z + np.append(-half, half[::-1])])
            for z, (r, half) in zip(design.position, faces)
        ]
        loops = [loop[np.append(True, np.diff(loop, axis=0).any(axis=1))] for loop in loops]
    else:
        loops = [np.vstack([[base.inner, points[0, 1]], points, [base.inner, points[-1, 1]]])]
    size = min(design.thickness.min(), design.length.min()) / 3
    lines = ["// x is the radius and y runs along the axis, in mm.", f"size = {size * 1e3:.4g};"]
    inside, outside, last = [], [], 0
    for number, loop in enumerate(loops, 1):
        first, last = last + 1, last + len(loop)
        for tag, (r, z) in enumerate(loop * 1e3, first):
            lines.append(f"Point({tag}) = {{{r:.10g}, {z:.10g}, 0, size}};")
        for tag in range(first, last + 1):
            lines.append(f"Line({tag}) = {{{tag}, {tag + 1 if tag < last else first}}};")
        lines.append(f"Curve Loop({number}) = {{{first}:{last}}};")
        lines.append(f"Plane Surface({number}) = {{{number}}};")
        ends = base.inner is not None  # the wall's two ends are insulated
        inside.append(str(last))
        outside.append(f"{first + ends}:{last - 1 - ends}")
    lines.append(f'Physical Surface("metal") = {{1:{len(loops)}}};')
    lines.append(f'Physical Curve("inside") = {{{", ".join(inside)}}};')
    lines.append(f'Physical Curve("outside") = {{{", ".join(outside)}}};')
    return "\n".join(lines) + "\n"
