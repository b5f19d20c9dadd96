"""Work shared by MPI ranks, which all return the same value or all raise the same error."""

import math
import time
import warnings
from collections.abc import Callable, Sequence
from typing import Any

from finarray.errors import FinarrayError
from finarray.runtime.environment import check_launcher

_FAILED, POOL_TAG = 911, 912  # message tags


def world() -> Any:
    """Return MPI's world communicator. MPI starts here, so that a refused case never needs it."""
    try:
        with warnings.catch_warnings():  # `check_launcher` says this once, with the remedy
            warnings.filterwarnings("ignore", "suspicious MPI execution environment")
            from mpi4py import MPI
    except (ImportError, RuntimeError, OSError) as error:
        raise FinarrayError(
            f"MPI cannot be loaded ({str(error).splitlines()[0]}). Run: pip install mpich mpi4py"
        ) from None
    check_launcher(MPI.COMM_WORLD.size)
    return MPI.COMM_WORLD


def alone() -> Any:
    """Return the communicator that holds only this rank."""
    from mpi4py import MPI

    return MPI.COMM_SELF


def portable(error: Exception) -> Exception:
    """Return the error in a form that can be pickled and sent to another rank."""
    if isinstance(error, FinarrayError):
        return error
    failure = RuntimeError(f"{type(error).__name__}: {error}")
    failure.__cause__ = error
    return failure


def attempt[T](work: Callable[[], T]) -> T | Exception:
    """Call `work`, and return its value or else the `portable` form of its error."""
    try:
        return work()
    except Exception as error:
        return portable(error)


def unwrap[T](outcome: T | Exception) -> T:
    """Return the value from `attempt`, or raise the error from it."""
    if isinstance(outcome, Exception):
        raise outcome
    return outcome


def on_first[T](comm: Any, work: Callable[[], T]) -> T:
    """Call `work` on rank 0, and return its value or raise its error on every rank."""
    if comm.size == 1:
        return work()
    outcome = attempt(work) if comm.rank == 0 else None
    sleeping_barrier(comm)
    return unwrap(comm.bcast(outcome))


def shared_out[T](comm: Any, jobs: Sequence[Callable[[], T]]) -> list[T]:
    """Deal the jobs to the ranks in turn. Return all their values, or raise the first one's error.

    Every rank makes the call and gets the same outcome. A job must make no collective call.
    """
    if comm.size == 1:
        return [job() for job in jobs]
    own = [attempt(job) for job in jobs[comm.rank :: comm.size]]
    sleeping_barrier(comm)
    by_rank = comm.allgather(own)
    return [unwrap(by_rank[i % comm.size][i // comm.size]) for i in range(len(jobs))]


def on_every_rank[T](comm: Any, work: Callable[[], T]) -> list[T]:
    """Call `work` on every rank. Return all their values, or raise on all if any has failed."""
    own = attempt(work)
    if comm.size > 1:
        sleeping_barrier(comm)
    outcomes = comm.allgather(own) if comm.size > 1 else [own]
    unwrap(own)  # a rank's own error still has its cause and its traceback
    return list(map(unwrap, outcomes))


def sleeping_barrier(comm: Any) -> None:
    """Wait for all ranks, without keeping a core busy through a long wait."""
    wait_until(comm.Ibarrier().Test)


def all_failed(comm: Any) -> bool:
    """Return whether every other MPI rank reports an error too, within five seconds.

    A rank calls this after an error of its own, which the call reports to the others.
    """
    others = [rank for rank in range(comm.size) if rank != comm.rank]
    requests = [comm.isend(None, rank, _FAILED) for rank in others]
    requests += [comm.irecv(source=rank, tag=_FAILED) for rank in others]
    return wait_until(lambda: all(request.Test() for request in requests), 5.0)


def wait_until(done: Callable[[], bool], patience: float = math.inf) -> bool:
    """Poll `done` for up to `patience` seconds, and return whether it came true.

    A long wait sleeps between polls, and so leaves the core to others.
    """
    start = time.monotonic()
    while not done():
        waited = time.monotonic() - start
        if waited > patience:
            return False
        if waited > 0.05:
            time.sleep(0.005)
    return True
