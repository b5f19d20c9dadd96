"""Jobs that ranks take up as they come free, so that none waits for a slower one.

Every rank needs the same answers in the same order, each at its own pace. A rank tells the others
when it takes a job, when it has the answer, and when it leaves; messages from one rank arrive in
order. Once all have left, all hold the same answers, so they go on or fail at the same place.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import chain, islice, tee
from typing import Any

from finarray.runtime.parallel import POOL_TAG, attempt, portable, wait_until
from finarray.runtime.run import Run, Stopped

type Job = tuple[str, Callable[[], Any]]  # a key, and the function that computes its answer


class Pool:
    """Shares jobs among the ranks, and gives every rank all the answers.

    A job's answer must depend on its key alone, since now and then two ranks take the same one.
    """

    def __init__(self, run: Run) -> None:
        self._comm, self._stop = run.comm, run.stop
        self._others = [rank for rank in range(run.comm.size) if rank != run.comm.rank]
        self.answers: dict[str, Any] = {}  # a value, or the error that the job raised
        self._taken: dict[int, str] = {}  # by rank
        self._left: dict[int, Exception | None] = {}  # by rank, with its failure if it had one
        self._sending: list[Any] = []
        self._open = False

    @contextmanager
    def opened(self) -> Iterator[None]:
        """Let the ranks work at their own pace until the block ends.

        The block may hold another collective call only if nothing can ask the run to stop, since
        a rank would then leave while the others wait for it in that call.
        """
        if self._open:
            yield
            return
        self._open, self._left = True, {}
        try:
            yield
        except Exception as error:
            self._leave(None if isinstance(error, Stopped) else portable(error))
            raise
        else:
            self._leave()
            self._raise_failure()
        finally:
            self._open = False

    def fetch(self, needed: Job, likely: Iterator[Job] | None = None) -> None:
        """Put the answer to `needed` in `answers`. While another rank has it, do `likely` jobs."""
        jobs: Iterator[Job] = chain([needed], likely or ())
        with self.opened():
            self._listen()
            while needed[0] not in self.answers and not (self._left or self._stop.is_set()):
                jobs, offered = tee(jobs)
                job = self._choose(offered)
                if job:
                    self._announce("taken", job[0])
                    self._announce("answer", attempt(job[1]))
                    self._listen()
                else:
                    wait_until(self._listen)
            if needed[0] not in self.answers:
                self._leave()
                self._raise_failure()
                if needed[0] not in self.answers:
                    raise Stopped

    def _choose(self, jobs: Iterator[Job]) -> Job | None:
        """Return the first free job, skipping one for each idle lower rank, which chooses too."""
        free = (j for j in jobs if j[0] not in self.answers and j[0] not in self._taken.values())
        idle = sum(rank not in self._taken for rank in range(self._comm.rank))
        return next(islice(free, idle, None), None)

    def _announce(self, kind: str, value: Any) -> None:
        """Record that this rank has taken a job, answered it or left, and tell the others."""
        self._note(self._comm.rank, kind, value)
        self._sending = [request for request in self._sending if not request.Test()]
        self._sending += [self._comm.isend((kind, value), rank, POOL_TAG) for rank in self._others]

    def _listen(self) -> bool:
        """Receive all waiting messages, and return whether there were any."""
        heard = False
        # In MPICH the probe that brings a message in finds nothing, and only the next one sees it.
        while self._receive() or self._receive():
            heard = True
        return heard

    def _receive(self) -> bool:
        """Receive one waiting message, and return whether there was one."""
        for rank in self._others:
            # What a rank sends after it has left belongs to the next block.
            message = None if rank in self._left else self._comm.improbe(rank, POOL_TAG)
            if message:
                self._note(rank, *message.recv())
                return True
        return False

    def _note(self, rank: int, kind: str, value: Any) -> None:
        """Record a rank's message: that it has taken a job, answered it, or left."""
        if kind == "taken":
            self._taken[rank] = value
        elif kind == "answer":
            self.answers.setdefault(self._taken.pop(rank), value)
        else:
            self._left[rank], stopping = value
            if stopping:  # the signal may have reached only a rank that never gets a job
                self._stop.set()

    def _leave(self, failure: Exception | None = None) -> None:
        """Tell the others that this rank is done, and wait until all of them are."""

        def all_left() -> bool:
            self._listen()
            return len(self._left) == self._comm.size and all(r.Test() for r in self._sending)

        if self._comm.rank not in self._left:
            self._announce("left", (failure, self._stop.is_set()))
            wait_until(all_left)

    def _raise_failure(self) -> None:
        for _, failure in sorted(self._left.items()):
            if failure:
                raise failure
