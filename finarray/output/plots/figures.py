"""Any picture of a result's report, as a Matplotlib figure.

Run as a program, this draws one of PyVista's pictures: it reads the pickled solution, case and name
from standard input, and writes the pickled figure to the file that its argument names.
"""

import os
import pickle
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from finarray.case.schema import Case
from finarray.errors import FinarrayError
from finarray.output.plots.charts import charts_for
from finarray.output.plots.renderer import python_running, to_draw
from finarray.records.solution import Solution
from finarray.runtime.environment import SYSTEM_LIBRARIES

_BY_PYVISTA = "contours", "cutaway"


def figure_names(solution: Solution, case: Case) -> list[str]:
    """Return the names of a result's pictures, which are those of their files without .png."""
    charts = [name.removesuffix(".png") for name in charts_for(solution, case)]
    return [*(_BY_PYVISTA if solution.fields else ()), *charts]


def figure_of(solution: Solution, case: Case, name: str) -> Any:
    """Return the picture that has one of the `figure_names`."""
    if name not in _BY_PYVISTA:
        return charts_for(solution, case)[f"{name}.png"](solution, case)
    # Where VTK finds no GL library it aborts, which must not take a notebook's work with it.
    with tempfile.TemporaryDirectory() as folder:
        file, (command, environment) = Path(folder, "figure"), python_running(__name__)
        job = pickle.dumps((to_draw(solution), case, name))
        done = subprocess.run([*command, file], input=job, env=environment, capture_output=True)
        if done.returncode:
            last = ["VTK stopped", *done.stderr.decode(errors="replace").strip().splitlines()][-1]
            advice = f" A GL library is probably missing. {SYSTEM_LIBRARIES}" * (
                done.returncode < 0
            )
            raise FinarrayError(f"the picture {name} was not drawn ({last[:200]}).{advice}")
        return pickle.loads(file.read_bytes())


if __name__ == "__main__":
    from finarray.output.plots.scenes import scene_of

    solution, case, name = pickle.load(sys.stdin.buffer)
    Path(sys.argv[1]).write_bytes(pickle.dumps(getattr(scene_of(solution, case), name)()))
    os._exit(0)  # VTK is slow to unload
