"""Work shared by MPI ranks, which all return the same value or all raise the same error."""

import time
from collections.abc import Callable
from typing import Any

from finarray.errors import FinarrayError
from finarray.runtime.environment import check_launcher


def world() -> Any:
    """The world communicator. MPI starts here, so that a refused case never needs it."""
    try:
        from mpi4py import MPI
    except (ImportError, RuntimeError, OSError) as error:
        raise FinarrayError(
            f"MPI cannot be loaded ({str(error).splitlines()[0]}). Run: pip install mpich mpi4py"
        ) from None
    check_launcher(MPI.COMM_WORLD.size)
    return MPI.COMM_WORLD


def alone() -> Any:
    from mpi4py import MPI

    return MPI.COMM_SELF


def attempt[T](work: Callable[[], T]) -> T | Exception:
    """The work's value or its error, in a form that can be sent to another rank."""
    try:
        return work()
    except FinarrayError as error:
        return error
    except Exception as error:
        failure = RuntimeError(f"{type(error).__name__}: {error}")
        failure.__cause__ = error
        return failure


def unwrap[T](outcome: T | Exception) -> T:
    if isinstance(outcome, Exception):
        raise outcome
    return outcome


def on_first[T](comm: Any, work: Callable[[], T]) -> T:
    """Do the work on rank 0 and share what comes of it."""
    if comm.size == 1:
        return work()
    outcome = attempt(work) if comm.rank == 0 else None
    meet(comm)
    return unwrap(comm.bcast(outcome))


def meet(comm: Any, patience: float = float("inf")) -> bool:
    """Whether all ranks arrive in time. A long wait sleeps, and leaves the cores to others."""
    request, start = comm.Ibarrier(), time.monotonic()
    while not request.Test():
        waited = time.monotonic() - start
        if waited > patience:
            return False
        if waited > 0.05:
            time.sleep(0.005)
    return True
