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
from importlib import resources
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from finarray.api.calls import case_with
from finarray.case.load import load_case
from finarray.display import display_for
from finarray.errors import FinarrayError, InputError
from finarray.output.files import report
from finarray.output.files.csv_text import csv_text
from finarray.output.result import Result, described_case
from finarray.output.text import changes
from finarray.output.text.phrases import gas_name
from finarray.output.text.search_wording import failure
from finarray.output.text.sweep_summary import sweep_summary
from finarray.page.images import as_link
from finarray.records.solution import Solution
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
    return {"html": report.render("summary.html", solution, shown), "heat": solution.heat_rate_W}


def contours(run: Run, data: Data) -> str:
    """Solve a case, and return its temperature contours as a data URL."""
    from finarray.output.plots.scenes import scene_of

    case = load_case(data)
    solution = single.solve(case, run)
    return as_link(scene_of(solution, described_case(solution, case)).contours())


def design(run: Run, data: Data) -> tuple[Result, Data]:
    """Run a case's search. Return the result, and the HTML, pictures and form changes to show."""
    from finarray.output.plots.charts import charts_for
    from finarray.page.rounding import changes_within_limits

    case = case_with(data, "optimize")
    result = _result(single.optimize(case, run))
    best = described_case(result, result.solved_case)
    titles = {
        "section.png": "The fins that were found",
        "profile.png": "The profile",
        "tolerances.png": "What each tolerance does",
        "convergence.png": "Each candidate's value",
    }
    charts = charts_for(result, best)
    pictures = {
        title: as_link(charts[file](result, best))
        for file, title in titles.items()
        if file in charts
    }
    moved = None
    with suppress(FinarrayError):  # the start may boil where the design does not
        start = single.solve(case, run, pictures=False)
        alike = (each for each in start.operating_points if each.name == result.governing_point)
        moved = changes.table(next(alike, start), result, case)
    moved = moved and moved._replace(head=["Against the start", "Start", "Design", "Change"])
    html = report.render("summary.html", result, best, moved=moved)
    shown = {"html": html, "pictures": pictures, "failed": bool(failure(result))}
    return result, shown | {"changes": changes_within_limits(data, result, run)}


def sweep(run: Run, data: Data) -> Data:
    """Run a case's sweep, and return its table as HTML and as CSV, and its chart."""
    from finarray.output.plots import sweep_plot
    from finarray.tasks import sweep, sweep_table

    case = case_with(data, "sweep")
    rows, keys, units = sweep.sweep(case, run), list(case.sweep or ()), display_for(case)
    table = sweep_summary(rows, keys, units, gas_name(case))
    html = report.template("sweep.html").render(
        rows=table, warnings=list(sweep_table.warnings_of(rows, case))
    )
    picture = as_link(sweep_plot.sweep(rows, keys, units, gas_name(case)))
    return {"html": html, "pictures": {"The sweep": picture}, "csv": csv_text(rows)}


def file(run: Run, name: str, source: Data | Result) -> bytes:
    """Return an output file's content, for a search's result or a case that is solved first."""
    if name.startswith("body."):
        case = source.solved_case if isinstance(source, Result) else load_case(source)
        model = exported_piece(case, "the case")[0]
        content = model.part.solid(model.design).get(Path(name).suffix)
        if not content:
            raise InputError("only an extrusion has a section to save as DXF")
        return content
    result = source if isinstance(source, Result) else _result(single.solve(load_case(source), run))
    with tempfile.TemporaryDirectory(dir=".") as folder:
        result.save(folder, plots=name == "report.html")
        if not Path(folder, name).exists():
            raise InputError("there are no fins to list")
        return Path(folder, name).read_bytes()


def _load_ahead(role: str, run: Run) -> None:
    """Do a job once, so that the libraries and the compiled forms are there for the user's."""
    start = str(resources.files("finarray.page") / "starts/air-cooler.yaml")
    with suppress(Exception):  # it would fail again, and be told of, in the user's job
        {"rate": rate, "draw": contours}[role](run, load_case(start).to_dict())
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
            cause = f"{type(error).__name__}: {error}. This is a fault in finarray."
            pipe.send(("failure", FinarrayError(cause)))


if __name__ == "__main__":
    if not os.environ.get("FINARRAY_DEBUG"):  # VTK reports each GL library that it tries
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stderr.fileno())
    _serve(sys.argv[1], Connection(int(sys.argv[2])))
