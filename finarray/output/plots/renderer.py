"""Start and await the processes that draw a result's pictures.

They are apart from the solver because VTK aborts, instead of raising, where it finds no GL library.
They start before the solve, so their libraries are loaded by the time that there is something to
draw. The program that they run is `finarray.output.plots.draw`.
"""

import json
import os
import pickle
import signal
import subprocess
import sys
import tempfile
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, Self

from finarray.case.schema import Case
from finarray.records.solution import Solution


def python_running(module: str) -> tuple[list[str], dict[str, str]]:
    """Return the command and the environment that run one of our modules, as this Python would."""
    paths = os.pathsep.join(filter(None, sys.path))
    return [sys.executable, "-P", "-m", module], os.environ | {"PYTHONPATH": paths}


def to_draw(solution: Solution) -> Solution:
    """Return what another process needs of a result to draw it."""
    parts: dict[str, Any] = dict(solution)
    parts["fields"] = solution.fields and replace(solution.fields, series=())
    return Solution(**parts)


class Renderer:
    """Draws one result's pictures in another process. Use it in a `with` block.

    If this process dies, the other sees its input close, and exits.
    """

    def __init__(self) -> None:
        self._job = tempfile.TemporaryFile()  # noqa: SIM115
        command, environment = python_running("finarray.output.plots.draw")
        self._process = subprocess.Popen(
            [*command, str(self._job.fileno())],
            env=environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            pass_fds=[self._job.fileno()],
            start_new_session=True,
        )

    def begin(self, solution: Solution, case: Case, folder: Path) -> None:
        """Send the result to be drawn into `folder`, and return without waiting."""
        job = to_draw(solution), case, folder.absolute()
        assert self._process.stdin
        with suppress(OSError), self._process.stdin:  # `finish` tells of any trouble
            pickle.dump(job, self._job)
            self._job.flush()

    def finish(self) -> list[str]:
        """Wait for the pictures, and return a sentence for each that could not be drawn."""
        assert self._process.stdout
        last = ["", *self._process.stdout.read().decode(errors="replace").splitlines()][-1]
        if self._process.wait():
            return [f"The pictures were not drawn ({last[:200]}); the numbers are unaffected."]
        return list(json.loads(last))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with self._process, self._job:
            if self._process.returncode is None:
                os.killpg(self._process.pid, signal.SIGKILL)
