"""The program of a `Worker`'s process, and the functions that it can be asked to call.

Each takes the process's `Run`, and then the data of a case as the loader takes it.
"""

import gc
import os
import queue
import sys
import tempfile
import threading
from contextlib import suppress
from dataclasses import replace
from importlib import resources
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from finarray.api.calls import case_with
from finarray.case.labels import label
from finarray.case.load import load_case, stored_case
from finarray.common import required
from finarray.display import display_for
from finarray.errors import FinarrayError, InputError
from finarray.output.files import report
from finarray.output.files.csv_text import csv_text
from finarray.output.result import Result, described_case
from finarray.output.text import changes
from finarray.output.text.phrases import Table, gas_name
from finarray.output.text.search_wording import failure
from finarray.output.text.sweep_summary import sweep_summary
from finarray.page.pictures import CONTOURS, Pictures, as_link, pictures_of
from finarray.records.solution import Solution
from finarray.runtime import journal
from finarray.runtime.parallel import alone
from finarray.runtime.run import Run
from finarray.tasks import single
from finarray.tasks.piece import exported_piece

type Data = dict[str, Any]


def _result(solution: Solution) -> Result:
    return Result(**dict(solution))


def rate(run: Run, data: Data) -> Data:
    """Solve a case, and return its summary as HTML and its heat rate [W]."""
    case = load_case(data)
    solution = single.solve(case, run, pictures=False)
    shown = described_case(solution, case)
    html = report.render("summary.html", solution, shown, where="rating")
    return {"html": html, "heat": solution.heat_rate_W}


def _solved(run: Run, source: Data | Result) -> Result:
    return source if isinstance(source, Result) else _result(single.solve(load_case(source), run))


def _scene(result: Result) -> Any:
    from finarray.output.plots.scenes import scene_of

    return scene_of(result, result._described)


def pictures(run: Run, data: Data) -> Pictures:
    """Solve a case, and return its pictures but for the drawings, which the server makes."""
    result = _solved(run, data)
    contours = as_link(_scene(result).contours)
    return pictures_of(result, result._described, contours, ("section.png", "layout.png"))


def view(run: Run, source: Data | Result) -> Data:
    """Return the triangles of a body for the 3-D view."""
    return dict(_scene(_solved(run, source)).as_triangles())


def design(run: Run, data: Data, checkpoint: Path) -> tuple[Result, Data]:
    """Run a case's search. Return the result, and the HTML and the form's changes to show.

    The solves that the `checkpoint` holds are not repeated, and new ones are added to it.
    """
    from finarray.page.rounding import changes_within_limits

    case = case_with(data, "optimize")
    stored = journal.Journal(journal.read(checkpoint) if checkpoint.exists() else {}, checkpoint)
    result, moved = _result(single.optimize(case, replace(run, journal=stored))), None
    with suppress(FinarrayError):  # the start may boil where the design does not
        start = single.solve(case, run, pictures=False)
        alike = (each for each in start.operating_points if each.name == result.governing_point)
        moved = changes.table(next(alike, start), result, case)
    moved = moved and moved._replace(head=["Against the start", "Start", "Design", "Change"])
    return result, {
        "html": report.render(
            "summary.html", result, result._described, moved=moved, where="design"
        ),
        "failed": bool(failure(result)),
        "stopped": required(result.optimization).status == "stopped",
        "changes": changes_within_limits(data, result, run),
    }


def pictures_of_design(run: Run, result: Result) -> dict[str, Pictures]:
    """Return a design's pictures and, as its rivals, its contours and those of the best equal fins.

    The two have one scale of colour.
    """
    scene, equal, rivals = _scene(result), required(result.optimization).equal, {}
    if equal and equal.design:
        other = _scene(
            _result(single.solve(stored_case(equal.design), run)).model_copy(
                update={"typed": result.typed}
            )
        )
        ends = *scene.span, *other.span
        for each in (scene, other):
            each.colour_from(min(ends), max(ends))
        rivals["The best equal fins"] = as_link(other.contours)
    drawn = pictures_of(result, result._described, as_link(scene.contours), ())
    return {"pictures": drawn, "rivals": rivals and {"This design": drawn[CONTOURS]} | rivals}


def sweep(run: Run, data: Data) -> Data:
    """Run a case's sweep, and return its table as HTML and as CSV, and its chart."""
    from finarray.output.plots import sweep_plot
    from finarray.tasks import sweep, sweep_table

    case = case_with(data, "sweep")
    rows, (key,), units = sweep.sweep(case, run), required(case.sweep), display_for(case)
    (_, *heads), cells = sweep_summary(rows, [key], units, gas_name(case))
    warnings = [*sweep_table.warnings_of([row | {"message": ""} for row in rows], case)]
    warnings += [f"At {row[key]}: {row['message']}" for row in rows if row["message"]]
    table = Table([label(key), *heads], cells)
    return {
        "html": report.template("sweep.html").render(rows=table, warnings=warnings),
        "pictures": {"The sweep": as_link(sweep_plot.sweep, rows, [key], units, gas_name(case))},
        "csv": csv_text(rows),
    }


def file(run: Run, name: str, source: Data | Result) -> bytes:
    """Return an output file's content, for a search's result or a case that is solved first."""
    if name.startswith("body."):
        case = source.solved_case if isinstance(source, Result) else load_case(source)
        model = exported_piece(case, "the case")[0]
        content = model.part.solid(model.design).get(Path(name).suffix)
        if not content:
            raise InputError("only an extrusion has a section to save as DXF")
        return content
    result = _solved(run, source)
    with tempfile.TemporaryDirectory(dir=".") as folder:
        result.save(folder, plots=name == "report.html")
        if not Path(folder, name).exists():
            raise InputError("there are no fins to list")
        return Path(folder, name).read_bytes()


def _load_ahead(role: str, run: Run) -> None:
    """Do a job once, so that the libraries and the compiled forms are there for the user's."""
    start = str(resources.files("finarray.page") / "starts/air-cooler.yaml")
    with suppress(Exception):  # it would fail again, and be told of, in the user's job
        {"rate": rate, "draw": pictures}[role](run, load_case(start).to_dict())
    gc.collect()
    gc.freeze()


def _serve(role: str, pipe: Connection) -> None:
    """Answer the calls that come through the pipe, one at a time, until the server has gone."""
    waiting: queue.Queue[Any] = queue.Queue()
    run = Run(alone(), report_progress=lambda news: pipe.send(("news", news)))

    def listen() -> None:
        with suppress(EOFError, OSError):
            while True:
                message = pipe.recv()
                if message:
                    run.stop.clear()
                    waiting.put(message)
                else:
                    run.stop.set()
        os._exit(0)  # the server has gone

    threading.Thread(target=listen, daemon=True).start()
    if role == "draw":
        os.nice(5)  # the numbers come first
    _load_ahead(role, run)
    pipe.send(("ready", None))
    while True:
        name, arguments = waiting.get()
        try:
            pipe.send(("answer", globals()[name](run, *arguments)))
        except FinarrayError as error:
            pipe.send(("failure", error))
        except Exception as error:
            cause = f"This is a fault in finarray. {type(error).__name__}: {error}"
            pipe.send(("failure", FinarrayError(cause)))


if __name__ == "__main__":
    if not os.environ.get("FINARRAY_DEBUG"):  # VTK reports each GL library that it tries
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stderr.fileno())
    _serve(sys.argv[1], Connection(int(sys.argv[2])))
