import json

import pytest

from tests.support import ROOT, run

SCENES = (
    "held_up",
    "wrong_guesses_fail",
    "a_needed_job_fails",
    "one_rank_fails",
    "an_idle_rank_is_stopped",
    "shaken",
)
SQUARES = [n * n for n in range(40)]


@pytest.fixture(scope="module", params=[2, 3])
def seen(request):
    done = run(*SCENES, ranks=request.param, program=["-m", "tests.runtime.pool_ranks"], cwd=ROOT)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def agreed(ranks, key):
    assert all(rank[key] == ranks[0][key] for rank in ranks)
    return ranks[0][key]


def test_a_slow_rank_holds_up_no_other(seen):
    assert agreed(seen["held_up"], "got") == SQUARES


def test_a_failure_counts_only_where_the_answer_is_needed(seen):
    assert agreed(seen["wrong_guesses_fail"], "got") == SQUARES
    assert agreed(seen["a_needed_job_fails"], "got") == SQUARES[:17]
    assert agreed(seen["a_needed_job_fails"], "ending") == "ConvergenceError: no solution"


def test_one_ranks_own_failure_is_raised_on_all(seen):
    assert all("ZeroDivisionError" in rank["ending"] for rank in seen["one_rank_fails"])


def test_lone_jobs_go_to_rank_0_and_any_rank_can_stop_them(seen):
    ranks = seen["an_idle_rank_is_stopped"]
    assert agreed(ranks, "ending") == "Stopped: "
    assert agreed(ranks, "got") in (SQUARES[:5], SQUARES[:6])
    assert not any(rank["done"] for rank in ranks[1:])


def test_ranks_end_at_one_place_with_the_same_answers_whatever_the_timing(seen):
    endings = set()
    for ranks in zip(*seen["shaken"]):
        got = agreed(ranks, "got")
        assert got == SQUARES[: len(got)]
        assert set(agreed(ranks, "known")) == {str(n) for rank in ranks for n in rank["done"]}
        endings.add((agreed(ranks, "ending"), len(got) == 20))
    assert endings == {("finished", True), ("Stopped: ", False)}


def test_no_message_is_left_behind(seen):
    assert not any(seen["unread"])
