"""A program's own functions and optimiser on several ranks: the same answer, or the same error."""

import json

import pytest

from tests.support import ROOT, run


def played(ranks):
    done = run(program=("-m", "tests.library.on_ranks"), ranks=ranks, cwd=ROOT)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def test_two_ranks_end_as_one_rank_does():
    (alone,), (first, second) = played(1), played(2)
    assert first == second
    assert "x differs between the MPI ranks" in first.pop("other x") and alone.pop("other x")
    assert "x has to be 4 finite numbers" in first["wrong x"]
    assert "raised ZeroDivisionError" in first["raises"]
    assert "returned nan" in first["nan in a gradient"]
    assert "callback function raised IndexError" in first["callback raises"]
    assert "did you mean length" in first["wrong key"]
    assert first["stopped"][:2] == ["stopped", 12] and first["pattern"][0] == "converged"
    assert first.pop("slsqp") == pytest.approx(alone.pop("slsqp"), rel=1e-9)
    assert first == alone
