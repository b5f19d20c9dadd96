"""`finarray sweep`: run every combination of the values under the case's `sweep`."""

from argparse import Namespace
from pathlib import Path

from finarray.api.calls import case_with
from finarray.case.schema import Case
from finarray.cli.job import as_begun, output_folder, running
from finarray.cli.messages import say, warn
from finarray.display import display_for
from finarray.errors import FinarrayError
from finarray.output.files.csv_text import csv_text
from finarray.output.files.folder import CHECKPOINT, DESIGNS
from finarray.output.files.result_files import write_design
from finarray.output.text import terminal
from finarray.output.text.phrases import gas_name
from finarray.output.text.sweep_summary import sweep_summary
from finarray.runtime import files
from finarray.runtime.parallel import on_first


def main(args: Namespace) -> None:
    case, folder = case_with(args.case, "sweep"), output_folder(args)
    with running(args, case) as (run, _, _), run.stoppable():
        from finarray.tasks import sweep

        rows = sweep.sweep(as_begun(case, args), run)
        run.report_progress("")
        on_first(run.comm, lambda: _write_sweep(args, folder, rows, case))


def _write_sweep(args: Namespace, folder: Path, rows: list[dict], case: Case) -> None:
    """Write sweep.csv, its plot and any designs, and print the table and the warnings."""
    from finarray.tasks.sweep_table import for_the_file, warnings_of

    keys, units = list(case.sweep or ()), display_for(case)
    table, designs = for_the_file(rows, case, DESIGNS)
    files.write(folder / "sweep.csv", csv_text(table))
    for stale in (folder / DESIGNS).glob("point-*.yaml"):
        stale.unlink()
    for path, design in designs.items():
        (folder / DESIGNS).mkdir(exist_ok=True)
        write_design(design, folder / path)
    left = sum(row["status"] == "stopped" for row in rows)
    if left:
        warn(f"stopped with {left} points to do; run the same command to go on")
    else:
        (folder / CHECKPOINT).unlink(missing_ok=True)
    if all(row["status"] == "failed" for row in rows):
        raise FinarrayError(
            f"no point of the sweep was solved; {folder / 'sweep.csv'} has the reason for each. "
            f"The first: {rows[0]['message']}"
        )
    for text in warnings_of(rows, case):
        warn(text)
    if not args.quiet:
        terminal.print_table(sweep_summary(rows, keys, units, gas_name(case)))
    if not args.no_plots:
        from finarray.output.plots import graphs, sweep_plot

        try:
            graphs.save(sweep_plot.sweep(rows, keys, units, gas_name(case)), folder / "sweep.png")
        except Exception as error:  # whatever the cause, the numbers stand
            warn(f"sweep.png was not drawn: {error}")
    say(args, f"\nWritten to {folder / 'sweep.csv'}")
