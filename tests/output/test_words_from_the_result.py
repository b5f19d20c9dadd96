"""The summary is worded from the result's records, and from the tables of objectives and limits."""

import json

import pytest

import finarray
from finarray.display import US
from finarray.output.plots import graphs
from finarray.output.text import ladder, search_wording
from finarray.records.search import LimitRecord, OptimizationRecord
from finarray.search import limits
from finarray.search.objectives import OBJECTIVES, Objective
from tests.support import SMALL, solve

POUND, SQUARE_FOOT = 0.45359237, 0.3048**2


@pytest.fixture(scope="module")
def result():
    return solve(SMALL)


def search_for(objective, value, **more):
    empty = {"evaluations": 1, "seconds": 0.0, "at_bounds": [], "notes": [], "limits": {}}
    return OptimizationRecord(
        method="gradient", objective=objective, value=value, status="converged", **empty | more
    )


def test_the_fins_are_named_by_the_record_and_not_by_the_case(result):
    kind = result.setup.fin_kind.model_copy(update={"name": "spine"})
    setup = result.setup.model_copy(update={"fin_kind": kind})
    assert "annular fin" in str(result)
    assert str(result.model_copy(update={"setup": setup})) == str(result).replace(
        "annular fin", "spine"
    )


def test_a_stored_result_without_its_setup_gets_the_one_that_was_solved(result, tmp_path):
    added = ("setup", "standard_flows", "assumed_sizes_m")
    stored = {key: value for key, value in result.to_dict().items() if key not in added}
    (tmp_path / "result.json").write_text(json.dumps(stored))
    assert finarray.load_result(tmp_path).setup == result.setup

    (tmp_path / "result.json").write_text(json.dumps(stored | {"case": {"tube": "unreadable"}}))
    assert finarray.load_result(tmp_path).heat_rate_W == result.heat_rate_W


def test_a_new_objective_has_its_label_and_its_us_unit(result, monkeypatch):
    monkeypatch.setitem(OBJECTIVES, "min-face", Objective("Face", "the least face", "m²", dict))
    search = search_for("min-face", 2 * SQUARE_FOOT, history=[3 * SQUARE_FOOT, 2 * SQUARE_FOOT])
    found = result.model_copy(update={"optimization": search})
    table = ladder.table(found, US)
    assert table.rows[0][table.head.index("Face ft²")] == "2.000"
    case = result.solved_case.model_copy(update={"units": "us"})
    assert graphs.convergence(found, case).axes[0].get_ylabel() == "Face, ft²"


@pytest.mark.parametrize(
    ("unit", "size", "shown"), [("kg", POUND, "lb"), ("m²", SQUARE_FOOT, "ft²"), ("J", 1, "J")]
)
def test_a_new_limit_is_shown_in_its_own_unit(result, monkeypatch, unit, size, shown):
    monkeypatch.setitem(limits.LIMITS, "new", limits.LimitKind(unit, limits.AT_MOST, dict))
    limit = LimitRecord(limit=3 * size, value=2 * size, met=True, active=False, worth=None)
    search = search_for("max-heat", 1.0, limits={"new": limit})
    lines = dict(search_wording.lines(result, search, US))
    assert lines["Limit new"] == f"not reached: 2 against 3 {shown}"
