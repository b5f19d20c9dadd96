"""The program that a `Renderer` starts to draw a result's pictures.

It draws matplotlib's charts itself, and PyVista's pictures in a forked child. Its argument is the
descriptor of a file that holds the pickled job once standard input has closed. The last line that
it prints is a JSON list of what went wrong.
"""

import gc
import json
import os
import pickle
import sys
import tempfile
from collections.abc import Iterator
from typing import IO, Any, NoReturn


def _job() -> Any:
    """Wait for the solution, the case and the folder, and return them. Exit if none were sent."""
    sys.stdin.buffer.read()
    file = int(sys.argv[1])
    content = os.pread(file, os.fstat(file).st_size, 0)
    return pickle.loads(content) if content else os._exit(0)


def _draw_contours(log: IO[bytes]) -> NoReturn:
    """Draw the PyVista pictures and exit. All output, errors included, goes to `log`."""
    for stream in (1, 2):
        os.dup2(log.fileno(), stream)
    try:
        from finarray.output.plots import graphs, pictures, scenes

        pictures.warm_up()
        solution, case, folder = _job()
        scene = scenes.scene_of(solution, case)
        graphs.save(scene.contours(), folder / "contours.png")
        graphs.save(scene.cutaway(), folder / "cutaway.png")
    except Exception as error:
        print(f"\n{type(error).__name__}: {error}", flush=True)
        os._exit(1)
    os._exit(0)  # the files are whole, and VTK is slow to unload


def _draw_all() -> Iterator[str]:
    """Draw every picture, and yield a sentence for each that failed."""
    from finarray.output.plots import graphs
    from finarray.output.plots.charts import charts_for
    from finarray.runtime.environment import SYSTEM_LIBRARIES

    graphs.figure(2, 2)[0].draw_without_rendering()  # loads the fonts
    with tempfile.TemporaryFile() as log:
        child = os.fork()
        if not child:
            _draw_contours(log)
        solution, case, folder = _job()
        for name, chart in charts_for(solution, case).items():
            try:
                graphs.save(chart(solution, case), folder / name)
            except Exception as error:  # whatever the cause, the numbers stand
                yield f"{name} was not drawn: {error}"
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        log.seek(0)
        last = ["VTK stopped", *log.read().decode(errors="replace").strip().splitlines()][-1]
    if status:
        advice = f" A GL library is probably missing. {SYSTEM_LIBRARIES}" * (status < 0)
        yield f"The contours were not drawn ({last[:200]}); the numbers are unaffected.{advice}"


if __name__ == "__main__":
    gc.disable()  # it is short-lived, and collecting slows the imports
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # a process with threads cannot fork safely
    print(f"\n{json.dumps(list(_draw_all()))}", flush=True)
    os._exit(0)
