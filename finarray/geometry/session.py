"""Access to gmsh, which keeps one global state."""

import signal
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from finarray.errors import FinarrayError
from finarray.runtime.environment import SYSTEM_LIBRARIES


@contextmanager
def model(options: Mapping[str, float] | None = None) -> Iterator[Any]:
    """gmsh with an empty model, and with `options` in force until the block ends."""
    try:
        import gmsh
    except OSError as error:
        raise FinarrayError(f"gmsh cannot start: {error}. {SYSTEM_LIBRARIES}") from None
    if not gmsh.isInitialized():
        # By default gmsh would take over Ctrl-C and obey the user's own gmsh settings.
        gmsh.initialize(interruptible=False, readConfigFiles=False)
        gmsh.option.setNumber("General.Terminal", 0)
        if threading.current_thread() is threading.main_thread():
            for number in (signal.SIGTERM, signal.SIGPIPE):  # it resets these regardless
                signal.signal(number, signal.getsignal(number) or signal.SIG_DFL)
    before = {name: gmsh.option.getNumber(name) for name in options or {}}
    for name, value in (options or {}).items():
        gmsh.option.setNumber(name, value)
    gmsh.model.add("finarray")
    try:
        yield gmsh
    finally:
        gmsh.model.remove()
        for name, value in before.items():
            gmsh.option.setNumber(name, value)
