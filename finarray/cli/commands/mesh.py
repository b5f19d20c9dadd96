"""`finarray mesh`: write the mesh and the section as files for gmsh."""

from argparse import Namespace

from finarray.case.load import load_case
from finarray.case.schema import Case
from finarray.case.warnings.slips import bare_number_warnings
from finarray.case.yaml_text import yaml_text
from finarray.cli.job import output_folder, running
from finarray.cli.messages import say, warn
from finarray.display import display_for
from finarray.errors import InputError
from finarray.model.model import Model
from finarray.runtime import files
from finarray.runtime.parallel import on_first, world
from finarray.tasks.piece import exported_piece


def main(args: Namespace) -> None:
    case, folder = load_case(args.case), output_folder(args)
    model = model_to_export(args, case)
    if model.is_extruded:
        raise InputError(
            f"{args.case}: an extrusion's mesh is not written for gmsh. finarray export gives its "
            "solid as STEP and its section as DXF, and finarray solve its field for ParaView"
        )

    def work() -> None:
        from finarray.tasks.mesh_export import export_mesh, what_a_mesh_cannot_carry

        written, again = export_mesh(case, model, run.report_progress)
        run.report_progress("")
        for name, text in (written | ({"mesh.yaml": yaml_text(again)} if again else {})).items():
            files.write(folder / name, text)
            say(args, f"Written to {folder / name}")
        if not again:
            lost = what_a_mesh_cannot_carry(case, model)
            say(args, f"No case is written for this mesh, since a mesh cannot carry {lost}.")

    with running(args, case) as (run, _, _):
        on_first(run.comm, work)


def model_to_export(args: Namespace, case: Case) -> Model:
    """Return the model to write, and warn if it is only a piece of a tube with many fins."""
    piece, tube = exported_piece(case, args.case)
    for text in bare_number_warnings(case) if world().rank == 0 else ():
        warn(text)
    if tube and world().rank == 0:
        length = display_for(case).size.text(piece.body.base.length or 0, 4)
        each = ", some from each zone" if len(tube.zone_numbers) > 1 else ""
        warn(
            f"the tube has {tube.model.design.count:,} fins, so only a piece {length} long is "
            f"written, with {piece.design.count} fins{each}"
        )
    return piece
