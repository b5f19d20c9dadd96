"""Scenes for test_pool.py, played under mpirun. Rank 0 prints what each rank saw."""

import json
import random
import sys
import time
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from finarray.errors import ConvergenceError
from finarray.runtime.parallel import unwrap, wait_until, world
from finarray.runtime.pool import Pool
from finarray.runtime.run import Run

comm = world()
LAST = comm.size - 1


def square(n):
    return n * n


def play(work=square, before=lambda n, run: None, ahead=6, blocks=1, length=40):
    """Ask for 0, 1, 2, ... in each block, with guesses of which every third is wrong."""
    pool, got, done, ending = Pool(run := Run(comm)), [], [], "finished"

    def job(n):
        return str(n), lambda: done.append(n) or work(n)

    try:
        for block in range(blocks):
            with pool.opened():
                for n in range(block * length, (block + 1) * length):
                    before(n, run)
                    guesses = (n + k if k % 3 else -n - k for k in range(1, ahead + 1))
                    pool.fetch(job(n), map(job, guesses))
                    got.append(unwrap(pool.answers[str(n)]))
    except Exception as error:
        ending = f"{type(error).__name__}: {error}"
    return {"got": got, "done": done, "ending": ending, "known": sorted(pool.answers)}


def held_up():
    """The first job lasts until other ranks have done ten."""

    def work(n):
        (marks / str(n)).touch()
        if n == 0 and not wait_until(lambda: len(list(marks.iterdir())) > 10, patience=30):
            raise TimeoutError
        return n * n

    with TemporaryDirectory() as folder:
        marks = Path(comm.bcast(folder))
        return play(work, ahead=30)


def wrong_guesses_fail():
    return play(lambda n: time.sleep(0.001) or (n * n if n >= 0 else 1 / 0))


def a_needed_job_fails():
    def work(n):
        if n == 17:
            raise ConvergenceError("no solution")
        return n * n

    return play(work)


def one_rank_fails():
    return play(before=lambda n, run: comm.rank == LAST and n == 17 and 1 / 0)


def stop_at(place, rank, n, run):
    if comm.rank == rank and n == place:
        run.stop.set()


def an_idle_rank_is_stopped():
    def late(n, run):  # rank 0 has begun each job before this rank can say anything
        stop_at(5, LAST, n, run)
        time.sleep(0.01 * (comm.rank == LAST))

    return play(before=late, ahead=0, blocks=40, length=1)


def shaken():
    """Uneven jobs, and a stop that comes to any rank at any place, or not at all."""
    alike, own = random.Random(0), random.Random(comm.rank)
    return [
        play(
            lambda n: time.sleep(own.random() ** 4 / 500) or n * n,
            partial(stop_at, alike.randrange(30), alike.randrange(comm.size)),
            ahead=alike.randrange(7),
            blocks=4,
            length=5,
        )
        for _ in range(40)
    ]


if __name__ == "__main__":
    seen = {name: comm.gather(globals()[name]()) for name in sys.argv[1:]}
    seen["unread"] = comm.gather(comm.iprobe() or comm.iprobe())
    if comm.rank == 0:
        print(json.dumps(seen))
