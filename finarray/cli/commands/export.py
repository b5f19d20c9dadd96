"""`finarray export`: write the solved or optimised body as STEP and STL, and a section as DXF."""

from argparse import Namespace
from pathlib import Path

from finarray.case.load import load_case, stored_case
from finarray.case.schema import Case
from finarray.cli.commands import optimize
from finarray.cli.commands.mesh import model_to_export
from finarray.cli.job import note_earlier_work, output_folder
from finarray.cli.messages import say, warn
from finarray.output.files.folder import RESULT, claimed, holds
from finarray.output.result import Result, load_result
from finarray.runtime import files
from finarray.runtime.parallel import on_first, world


def main(args: Namespace) -> None:
    result: Result | None
    file = None if args.case.is_dir() or args.case.name == RESULT else args.case
    if not file:
        result = load_result(args.case)
        owner = stored_case(result.case)
        folder = Path(args.output or (args.case if args.case.is_dir() else args.case.parent))
    else:
        owner, folder = load_case(args.case), output_folder(args)
        result = _optimized(args, owner) if owner.optimize else None
    case = result.solved_case if result else owner
    model = model_to_export(args, case)

    def work() -> None:
        search = result.optimization if result else None
        if search and search.status != "converged":
            warn(f"the design exported has status {search.status}. {' '.join(search.notes[:1])}")
        with claimed(folder, owner, args.overwrite, file=file) as claim:
            note_earlier_work(args, claim)
            for suffix, content in model.part.solid(model.design).items():
                files.write(folder / f"body{suffix}", content)
                say(args, f"Written to {folder / f'body{suffix}'}")

    on_first(world(), work)


def _optimized(args: Namespace, case: Case) -> Result:
    """Return the finished search in the results folder, or else run it first."""
    folder = output_folder(args)
    if holds(folder / RESULT, case):
        result = load_result(folder)
        if result.optimization and result.optimization.status != "stopped":
            return result
    optimize.main(args)
    return load_result(folder)
