"""`Problem`: a case's search as functions for another optimiser."""

import numpy as np
import pytest

import finarray as fa
from finarray.solver.fem import problem as fem
from tests.extruded.support import sink
from tests.library.support import SEARCH, differences, lengths, slsqp
from tests.support import BANK, COOLER, LENGTHS, ROOT

MOST_HEAT = SEARCH.replace({"optimize.objective": "max-heat", "optimize.limits.fin_mass": 1.0})
THICKNESS = {"thickness": {"min": 0.001, "max": 0.04}}


def test_slsqp_finds_the_design_of_the_main_job():
    with fa.Problem(ROOT / "config.yaml") as problem:
        x = slsqp(problem)
        found, there = problem.result(x), problem.candidate(x)
    own = fa.optimize(ROOT / "config.yaml")
    assert lengths(found) == pytest.approx(lengths(own), rel=0.01)
    assert found.heat_rate_W == pytest.approx(20809, rel=2e-3)
    assert there.objective == pytest.approx(own.optimization.value, rel=1e-4)
    assert fa.solve(found.design).heat_rate_W == pytest.approx(found.heat_rate_W, rel=1e-9)
    assert problem.names[3] == "length[3]" and problem.constraints == []


def test_slsqp_meets_the_limits_as_our_own_search_does():
    case = MOST_HEAT.replace({"optimize.vary": LENGTHS | THICKNESS, "optimize.limits.gap": 0.02})
    with fa.Problem(case) as problem:
        found = problem.result(slsqp(problem))
    assert found.heat_rate_W == pytest.approx(fa.optimize(case).heat_rate_W, rel=2e-4)
    assert found.fin_mass_kg == pytest.approx(1) and not found.warnings


def mixed(c):
    return c.total_mass_kg**2 - c.heat_rate_W / 500 + c.peak_temperature_K / 9 + c.fin_count / 300


PITCH = {"pitch": {"min": 0.002, "max": 0.005}, "length": {"min": 0.005, "max": 0.018}}
CASES = {
    "film": SEARCH.replace({"inside.h": 2000, "optimize.vary": LENGTHS | THICKNESS}),
    "points": SEARCH.replace(
        {
            "inside.power": 900,
            "operating_points": {"a": {"weight": 1}, "b": {"outside.h": 90, "weight": 2}},
            "optimize.vary.tube_diameter": {"min": 0.09, "max": 0.12},
        }
    ),
    "long tube": fa.Case(**COOLER, optimize={"vary": PITCH, "equal": True}),
    "bank": fa.Case(**BANK, optimize={"vary": PITCH}),
    "sink": fa.Case(**sink(), optimize={"vary": {"height": {"min": 0.01, "max": 0.05}}}),
}


@pytest.mark.slow_after(2)
@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_the_gradients_of_own_functions_are_those_of_finite_differences(case):
    limit = fa.Limit(lambda c: c.fin_lengths_m.std() + c.heat_rate_W / c.fin_mass_kg, max=1)
    with fa.Problem(case, objective=mixed, limits=[limit]) as problem:
        x = problem.x0 + np.random.default_rng(0).uniform(-0.03, 0.03, len(problem.x0))
        (room,) = problem.constraints
        for function, gradient in (
            (problem.objective, problem.gradient),
            (room["fun"], room["jac"]),
        ):
            expected = differences(function, x, 1e-4)
            assert gradient(x) == pytest.approx(expected, abs=1e-3 * np.abs(expected).max())


def test_a_searched_pitch_ends_with_a_whole_number_of_fins():
    search = {"objective": "min-mass", "vary": PITCH, "equal": True, "limits": {"heat_rate": 15e3}}
    case = fa.Case(**COOLER, optimize=search | {"method": "gradient"})
    with fa.Problem(case) as problem:
        found = problem.result(slsqp(problem))
    assert found.fin_mass_kg == pytest.approx(fa.optimize(case).fin_mass_kg, rel=3e-3)


def test_it_keeps_one_mesh_solves_each_design_once_and_frees_it(monkeypatch):
    calls = {name: [] for name in ("__init__", "solve", "close")}
    with fa.Problem(MOST_HEAT) as problem:
        for name, seen in calls.items():
            method = getattr(fem.Problem, name)

            def counted(*given, method=method, seen=seen, **more):
                seen.append(given[0])
                return method(*given, **more)

            monkeypatch.setattr(fem.Problem, name, counted)
        for step in (0.1, 0.2, 0.3):
            x = problem.x0 + step
            problem.objective(x), problem.gradient(x), problem.constraints[0]["fun"](x)
        assert [len(each) for each in calls.values()] == [0, 3, 0]
    assert calls["close"] == calls["solve"][:1]
    with pytest.raises(fa.FinarrayError, match="has been closed"):
        problem.objective(x)
    assert problem.result(x).warnings == ["This design breaks the limit fin_mass."]


def test_fins_that_overlap_are_a_poor_design_and_no_error():
    with fa.Problem(MOST_HEAT.replace({"optimize.vary": THICKNESS})) as problem:
        widest = np.array(problem.bounds)[:, 1]
        assert problem.objective(widest) == 1000 and not problem.gradient(widest).any()
        assert problem.constraints[0]["fun"](widest).max() < 0
        with pytest.raises(fa.InputError, match="overlap"):
            problem.result(widest)


def test_beyond_the_bounds_nothing_changes():
    with fa.Problem(MOST_HEAT) as problem:
        x = np.array([99, *problem.x0[1:]])
        assert problem.candidate(x).sizes["length"][0] == 0.2
        assert [each == 0 for each in problem.gradient(x)] == [True, False, False, False]


@pytest.mark.parametrize("x", [[0.0], [np.nan] * 4, "long", None, np.zeros((4, 1))], ids=repr)
def test_a_wrong_x_is_refused(x):
    with fa.Problem(MOST_HEAT) as problem, pytest.raises(fa.InputError, match="4 finite numbers"):
        problem.objective(x)


def test_whole_numbers_and_steps_draw_a_warning_and_alone_are_refused():
    count = {"count": {"min": 2, "max": 6}}
    vary = count | {"length": LENGTHS["length"] | {"step": 0.001}}
    with pytest.warns(fa.ResultWarning) as caught:
        fa.Problem(MOST_HEAT.replace({"optimize.vary": vary})).close()
    keys = {str(each.message).split()[0] for each in caught}
    assert keys == {"optimize.vary.count", "optimize.vary.length.step"}
    with pytest.raises(fa.InputError, match="name a size to vary"):
        fa.Problem(MOST_HEAT.replace({"optimize.vary": count}))
    with pytest.raises(fa.InputError, match="optimize: is missing"):
        fa.Problem(MOST_HEAT.replace({"optimize": None}))
