"""The command line: parse the arguments, run a module of `commands`, and report any error."""

import argparse
import atexit
import gc
import os
import sys
import time
import traceback
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from finarray.errors import FinarrayError, InputError
from finarray.runtime import parallel
from finarray.runtime.environment import QUICK_COOLPROP, dolfinx_build, launched_as
from finarray.runtime.threads import start_no_threads
from finarray.version import __version__

_COMMANDS = {
    "solve": "solve the fins as the case gives them",
    "optimize": "search for the best fins; resumes an unfinished search",
    "sweep": "run every combination under the case's 'sweep'",
    "calibrate": "fit a bank's own j and f to its test points",
    "mesh": "write the mesh and the section for gmsh",
    "export": "write the solved or optimised body as STEP and STL in mm, and an extrusion as DXF",
}
_EPILOG = """\
in a browser:  finarray serve
with a file:   finarray init my-tube.yaml && finarray optimize my-tube.yaml
on more cores: mpirun -n 4 finarray optimize my-tube.yaml
exit status:   0 a result was written (read its status), 2 the input was refused, 1 anything else"""


class _Version(argparse.Action):
    """The --version option. It looks for DOLFINx only when it is given, since that takes time."""

    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        print(f"finarray {__version__}\n{dolfinx_build()}")
        parser.exit()


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="finarray",
        description="Which fins to put on a tube, and how sure that answer is.",
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    which = "show finarray's version, and which build of DOLFINx runs"
    parser.add_argument("--version", action=_Version, nargs=0, help=which)
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def add(name: str, purpose: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)

    page = add("serve", "open a page in the browser, on which to rate and design a tube")
    page.add_argument(
        "case", metavar="CASE", type=Path, nargs="?", help="a case file to begin with"
    )
    page.add_argument("--port", metavar="N", type=int, help="default: 8765, or else any free one")
    page.add_argument("--no-browser", action="store_true", help="only print the address")
    wider = "let other machines in, as with 0.0.0.0; they need the token that is printed"
    page.add_argument("--host", metavar="ADDRESS", default="127.0.0.1", help=wider)
    starter = add("init", "write a commented starter case")
    starter.add_argument("case", metavar="FILE", type=Path, nargs="?", default=Path("case.yaml"))
    for name, purpose in _COMMANDS.items():
        command = add(name, purpose)
        source = "a case file, or a results folder" if name == "export" else "a case file"
        command.add_argument("case", metavar="CASE", type=Path, help=source)
        if name == "calibrate":
            command.add_argument(
                "tests", metavar="TESTS.csv", type=Path, help="a row for each point"
            )
        command.add_argument("-o", "--output", metavar="DIR", help="default: results/<CASE's stem>")
        command.add_argument("--no-plots", action="store_true", help="write no pictures or report")
        command.add_argument("--quiet", action="store_true", help="print only warnings and errors")
        if name != "calibrate":  # its files have names of their own
            aside = "set aside another file's results in DIR"
            command.add_argument("--overwrite", action="store_true", help=aside)
    add("taylor", "test the gradient on a case").add_argument("case", metavar="CASE", type=Path)
    add("schema", "print the JSON Schema of case files")
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command. Return 0 for a result, 2 for refused input, and 1 for any other failure."""
    args = _parser().parse_args(argv)
    start_no_threads()
    os.environ.setdefault(QUICK_COOLPROP, "1")
    # Loading the libraries makes a million objects, and looking them over finds no garbage.
    gc.set_threshold(50_000, 20, 20)
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    try:
        import_module(f"finarray.cli.commands.{args.command}").main(args)
    except InputError as error:
        return _fail(2, *error.faults)
    except FinarrayError as error:
        return _fail(1, str(error))
    except KeyboardInterrupt:
        return _fail(1, "interrupted")
    except MemoryError:
        return _fail(1, "out of memory; loosen mesh.tolerance or model a shorter piece")
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except Exception as error:
        if os.environ.get("FINARRAY_DEBUG"):
            traceback.print_exc()
        cause = f"{type(error).__name__}: {error}"
        return _fail(1, f"{cause}. This is a fault in finarray; FINARRAY_DEBUG=1 shows where.")
    return 0


def _fail(status: int, *lines: str) -> int:
    """Print the error once and return `status`. If other ranks are still at work, abort them."""
    from finarray.output.text.terminal import printable

    size, rank = launched_as()
    mpi = sys.modules.get("mpi4py.MPI")
    stranded = mpi and mpi.COMM_WORLD.size > 1 and not parallel.all_failed(mpi.COMM_WORLD)
    if rank == 0 or stranded:
        print(
            *(f"error: {printable(line)}" for line in lines), sep="\n", file=sys.stderr, flush=True
        )
    elif size > 1:
        time.sleep(0.5)  # some launchers kill rank 0 as soon as another rank fails
    if mpi and stranded:
        time.sleep(0.2)
        mpi.COMM_WORLD.Abort(status)
    return status
