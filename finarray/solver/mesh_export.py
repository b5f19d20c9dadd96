"""The mesh that meets a case's tolerance, as files for gmsh and a case that solves them."""

from typing import Any

from finarray.case.derived import given_h
from finarray.case.design import Design
from finarray.case.schema import Case
from finarray.geometry.body import Body
from finarray.geometry.mesh_files import mesh_text, section_script
from finarray.runtime.parallel import alone
from finarray.solver.refinement import Tell, refined


def export_mesh(case: Case, tell: Tell) -> tuple[dict[str, str], dict[str, Any] | None]:
    """The files by name, and the case for mesh.msh if a mesh alone can carry this case."""
    body, design = Body.of(case), Design.of(case)
    with refined(case, design, alone(), tell) as stage:
        grid, metals = stage.problem.grid, stage.problem.metals
    written = {"mesh.msh": mesh_text(grid)}
    if not body.elliptical:
        written["section.geo"] = section_script(body, design)
    if (h := given_h(case)) is None or case.outside.mutual or body.thin:
        return written, None
    used = [name for index, name in enumerate(grid.regions) if index in grid.region]
    geometry: dict[str, Any] = {
        "file": "mesh.msh",
        "unit": "mm",
        "materials": {
            name: metals[name].model_dump(mode="json", exclude_none=True) for name in used
        },
    }
    geometry |= (
        {"copies": 4} if body.elliptical else {"width": body.base.width} if case.wall else {}
    )
    data = case.to_dict()
    data["outside"] = {key: value for key, value in data["outside"].items() if key != "biot"} | {
        "h": h
    }
    kept: dict[str, Any] = {
        key: data[key] for key in ("name", "inside", "outside", "transient") if key in data
    }
    return written, {"geometry": geometry, **kept}
