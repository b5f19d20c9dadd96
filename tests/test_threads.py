"""BLAS's threads, in a program that calls finarray."""

import os

import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from finarray.runtime.threads import one_thread
from finarray.tasks import single
from tests.support import SMALL, solve


def threads():
    return {each["num_threads"] for each in threadpool_info() if each["user_api"] == "blas"}


@pytest.fixture
def two_threads(monkeypatch):
    for name in [name for name in os.environ if name.endswith("_NUM_THREADS")]:
        monkeypatch.delenv(name)
    with threadpool_limits(2, "blas"):
        assert 2 in threads()
        yield


def test_a_call_runs_on_one_thread_and_gives_the_program_its_own_back(two_threads, monkeypatch):
    seen, solving, before = [], single.solve, threads()
    monkeypatch.setattr(single, "solve", lambda *given: seen.append(threads()) or solving(*given))
    solve(SMALL)
    assert seen == [{1}] and threads() == before


def test_the_users_own_setting_stands(two_threads, monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "2")
    with one_thread():
        assert 2 in threads()
