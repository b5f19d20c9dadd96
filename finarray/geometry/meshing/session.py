"""Access to gmsh, which keeps one global state and may be shared with the caller's own program."""

import json
import re
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from finarray.errors import FinarrayError
from finarray.runtime.environment import SYSTEM_LIBRARIES

type Options = Mapping[str, float | str]

# Silent, raising on errors, and on one thread so that nodes are always numbered alike.
_GENERAL = {
    "General.Terminal": 0,
    "General.Verbosity": 1,
    "General.AbortOnError": 2,
    "General.NumThreads": 1,
}
_ASK_FOR_DEFAULTS = """import gmsh, json, sys
gmsh.initialize(readConfigFiles=False)
read = {"text": gmsh.option.getString, "number": gmsh.option.getNumber}
print(json.dumps({name: read[kind](name) for name, kind in json.loads(sys.argv[1])}))"""

_lock = threading.RLock()
_undo: ExitStack | None = None  # what gives gmsh back as it was, when the present turn ends
_pinned = False


@contextmanager
def turn() -> Iterator[None]:
    """Hold gmsh for this thread alone until the block ends. Such turns may be nested.

    Our options are put in force when gmsh is first needed, and the caller's come back when the
    outermost turn ends. So a search that holds one turn pays for that once.
    """
    global _undo, _pinned
    with _lock:
        if _undo is not None:
            yield
            return
        try:
            with ExitStack() as _undo:
                yield
        finally:
            _undo, _pinned = None, False


@contextmanager
def model(options: Options | None = None) -> Iterator[Any]:
    """Yield gmsh with an empty model, and with `options` in force until the block ends."""
    with turn():
        gmsh = _started()
        _pin(gmsh)
        with _in_force(gmsh, options or {}):
            gmsh.model.add("finarray")
            try:
                yield gmsh
            finally:
                gmsh.model.remove()


def _started() -> Any:
    """Return the gmsh module, initialised."""
    try:
        import gmsh
    except ModuleNotFoundError:  # pip leaves it out on Linux on Arm, which has no wheel of it
        raise FinarrayError("gmsh is not installed; conda-forge has it as python-gmsh") from None
    except OSError as error:
        raise FinarrayError(f"gmsh cannot start: {error}. {SYSTEM_LIBRARIES}") from None
    if not gmsh.isInitialized():
        # By default gmsh would take over Ctrl-C and obey the user's own gmsh settings.
        gmsh.initialize(interruptible=False, readConfigFiles=False)
        if threading.current_thread() is threading.main_thread():
            for number in (signal.SIGTERM, signal.SIGPIPE):  # it resets these regardless
                signal.signal(number, signal.getsignal(number) or signal.SIG_DFL)
    return gmsh


def _pin(gmsh: Any) -> None:
    """Reset gmsh's options for meshes and files to their defaults, until the `turn` block ends."""
    global _pinned
    if _pinned or _undo is None:
        return
    _undo.enter_context(_in_force(gmsh, _GENERAL))
    if gmsh.model.list():
        _undo.callback(gmsh.model.setCurrent, gmsh.model.getCurrent())
    _undo.enter_context(_in_force(gmsh, _defaults(_changed_options(gmsh))))
    _pinned = True


def _changed_options(gmsh: Any) -> tuple[tuple[str, str], ...]:
    """Return the name and kind of each mesh or geometry option that is not at its default.

    gmsh tells them only by writing them to a file.
    """
    with tempfile.TemporaryDirectory() as folder:
        gmsh.write(f"{folder}/changed.opt")
        text = Path(folder, "changed.opt").read_text(errors="replace")
    lines = re.finditer(r"^((?:Mesh|Geometry)\.\w+) = (.)(.*)", text, re.MULTILINE)
    settable = (line for line in lines if "read-only" not in line[3])
    return tuple((line[1], "text" if line[2] == '"' else "number") for line in settable)


@cache
def _defaults(options: tuple[tuple[str, str], ...]) -> Options:
    """Return the defaults of these options, read from gmsh in a new process.

    gmsh's own `restoreDefaults` would delete the user's settings files.
    """
    if not options:
        return {}
    command = [sys.executable, "-P", "-c", _ASK_FOR_DEFAULTS, json.dumps(options)]
    try:
        return dict(json.loads(subprocess.check_output(command, stdin=subprocess.DEVNULL)))
    except (OSError, ValueError, subprocess.CalledProcessError):
        changed = ", ".join(name for name, _ in options)
        raise FinarrayError(
            f"your program has changed gmsh's options ({changed}), and their defaults cannot be "
            "read; call gmsh.finalize() before calling finarray"
        ) from None


@contextmanager
def _in_force(gmsh: Any, options: Options) -> Iterator[None]:
    """Set these options, and restore their values when the block ends."""

    def put(values: Options) -> None:
        for name, value in values.items():
            (gmsh.option.setString if isinstance(value, str) else gmsh.option.setNumber)(
                name, value
            )

    before = {
        name: (gmsh.option.getString if isinstance(value, str) else gmsh.option.getNumber)(name)
        for name, value in options.items()
    }
    put(options)
    try:
        yield
    finally:
        put(before)
