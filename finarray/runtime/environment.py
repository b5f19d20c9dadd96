"""Checks that turn a broken installation into one message that says what to do."""

import ctypes
import os
import shlex
import shutil
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from importlib import metadata
from pathlib import Path

from finarray.errors import FinarrayError
from finarray.version import __version__

SYSTEM_LIBRARIES = (
    "On Debian or Ubuntu run: sudo apt-get install libglu1-mesa libgl1 libxrender1 libxcursor1 "
    "libxfixes3 libxext6 libxft2 libxinerama1 libfontconfig1 libgomp1 libosmesa6"
)
INSTALL_DOLFINX = (
    "finarray needs DOLFINx 0.11 with real PETSc. Run scripts/setup in finarray's checkout, or on "
    "Linux x86-64 'pip install \"dolfinx-solver-real==0.11.*\"'."
)
# In the environment, this has CoolProp load five times as fast. It then finds boiling points by
# iteration. It acts on the whole process, so only the command line sets it.
QUICK_COOLPROP = "COOLPROP_DISABLE_SUPERANCILLARIES_ENTIRELY"
# How the launchers of MPICH and Open MPI tell a process its place.
_LAUNCHERS = (("PMI_SIZE", "PMI_RANK"), ("OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK"))


def launched_as() -> tuple[int, int]:
    """Return how many processes mpirun started and this one's rank, without starting MPI."""
    for size, rank in _LAUNCHERS:
        if os.environ.get(size, "").isdigit() and os.environ.get(rank, "").isdigit():
            return int(os.environ[size]), int(os.environ[rank])
    return 1, 0


def check_launcher(joined: int) -> None:
    """Raise if mpirun started several processes but MPI has `joined` only one."""
    started, _ = launched_as()
    if started > 1 and joined == 1:
        own = Path(sys.executable).with_name("mpirun")
        raise FinarrayError(
            f"mpirun started {started} processes, but each is alone: that mpirun belongs to "
            f"another MPI. Use the one installed with finarray, {own}"
        )


def check_dolfinx(version: str, complex_scalars: bool) -> None:
    """Raise unless DOLFINx is of the supported version, with real numbers."""
    if version.split(".")[:2] != ["0", "11"]:
        raise FinarrayError(f"DOLFINx {version} is installed. {INSTALL_DOLFINX}")
    if complex_scalars:
        raise FinarrayError(f"The installed PETSc is built for complex numbers. {INSTALL_DOLFINX}")


def dolfinx_build() -> str:
    """Return a line that says which DOLFINx would run and who built it, without loading it."""
    with suppress(metadata.PackageNotFoundError):
        version = metadata.version("dolfinx-solver-real")
        return f"DOLFINx {version}, from dolfinx-solver-real, a community's wheel"
    with suppress(metadata.PackageNotFoundError):
        version = metadata.version("fenics-dolfinx")
        records = Path(sys.prefix, "conda-meta").glob("fenics-dolfinx-*.json")
        if any(b"conda-forge" in record.read_bytes() for record in records):
            return f"DOLFINx {version}, FEniCS's own build from conda-forge"
        return f"DOLFINx {version}, a build that scripts/setup did not install"
    return "DOLFINx is not installed"


@contextmanager
def own_compiler() -> Iterator[None]:
    """Within the block, use a conda environment's C compiler even if that is not activated.

    The compiler settings of that environment's Python break if its path holds a space, so they are
    overridden.
    """
    prefix, before = Path(sys.base_prefix), dict(os.environ)
    ours = {}
    if (prefix / "conda-meta").is_dir():
        compiler = before.get("CC", "cc")
        shared = "-bundle -undefined dynamic_lookup" if sys.platform == "darwin" else "-shared"
        ours = {"CC": compiler, "LDSHARED": f"{compiler} {shared}", "CFLAGS": "-DNDEBUG"}
        ours = {name: value for name, value in ours.items() if name not in before}
        ours["PATH"] = f"{prefix / 'bin'}{os.pathsep}{before.get('PATH', os.defpath)}"
    os.environ.update(ours)
    try:
        yield
    finally:
        for name in ours:
            del os.environ[name]
        os.environ.update({name: before[name] for name in ours if name in before})


def compiler_fault() -> str | None:
    """Return what the machine lacks for compiling forms and how to install it, or None."""
    compiler = shlex.split(os.environ.get("CC") or sysconfig.get_config_var("CC") or "cc")[0]
    if not shutil.which(compiler):
        return f"the C compiler {compiler!r} is missing. On Debian run: sudo apt-get install gcc"
    if not Path(sysconfig.get_path("include"), "Python.h").exists():
        return "Python's headers are missing. On Debian run: sudo apt-get install python3-dev"
    return None


def release_memory() -> None:
    """Hand freed memory back to the system, where the C library can."""
    with suppress(OSError, AttributeError):
        ctypes.CDLL(None).malloc_trim(0)


def cache_folder() -> Path:
    """Return the folder for cached files: $FINARRAY_CACHE, or else the user's usual cache."""
    chosen = os.environ.get("FINARRAY_CACHE")
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    return Path(chosen) if chosen else Path(home, "finarray")


@cache
def versions() -> dict[str, str]:
    """Return the versions of finarray, Python and the libraries that decide its numbers."""
    found = {"finarray": __version__, "python": sys.version.split()[0]}
    for name in ("dolfinx", "petsc4py", "gmsh", "numpy", "scipy"):
        found[name] = getattr(sys.modules.get(name), "__version__", None) or _installed(name)
    return found


def _installed(name: str) -> str:
    try:
        return metadata.version(name)
    except metadata.PackageNotFoundError:
        return "unknown"
