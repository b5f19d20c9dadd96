"""A program's own objective, limits and callback in finarray's searches."""

import logging

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

import finarray as fa
from tests.extruded.support import sink
from tests.library.support import EQUAL, SEARCH, lengths, loss
from tests.support import BANK, LENGTHS, run, saved

MOST_HEAT = SEARCH.replace({"optimize.objective": "max-heat"})
ONE_SIZE = SEARCH.replace({"optimize.equal": True})


def best_equal_length(function):
    """Return the best length by whole solves, with nothing of finarray's search."""
    found = minimize_scalar(function, bounds=(0.002, 0.2), options={"xatol": 1e-5})
    return found.x, found.fun


def solved(length, **values):
    return fa.solve(EQUAL.replace({"fins.length": length} | values))


@pytest.mark.parametrize("method", ["gradient", "hooke-jeeves", "golden-section"])
def test_each_method_finds_what_whole_solves_find(method):
    length, least = best_equal_length(lambda length: loss(solved(length)))
    found = fa.optimize(ONE_SIZE.replace({"optimize.method": method}), objective=loss)
    assert 0.01 < length < 0.1 and lengths(found) == pytest.approx(length, rel=5e-3)
    search = found.optimization
    assert search.value == pytest.approx(loss(found)) == pytest.approx(least, rel=1e-4)
    assert (search.status, search.objective) == ("converged", "custom")


def test_both_methods_agree_on_unequal_fins_which_beat_equal_ones():
    by_gradient, by_pattern = (
        fa.optimize(SEARCH.replace({"optimize.method": method}), objective=loss)
        for method in ("gradient", "hooke-jeeves")
    )
    assert lengths(by_pattern) == pytest.approx(lengths(by_gradient), rel=0.01)
    search = by_gradient.optimization
    assert search.value < search.equal.value < search.start.value
    assert search.start.value == pytest.approx(loss(fa.solve(EQUAL)), rel=1e-4)


@pytest.mark.parametrize("factor, offset", [(1e-9, 0), (1e9, 0), (1, 1e7), (1, None)])
def test_the_design_depends_neither_on_the_unit_nor_on_the_zero_of_the_objective(factor, offset):
    plain = fa.optimize(SEARCH, objective=loss)
    offset = -plain.optimization.start.value if offset is None else offset
    other = fa.optimize(SEARCH, objective=lambda c: factor * loss(c) + offset)
    assert lengths(other) == pytest.approx(lengths(plain), rel=1e-3)


def test_an_objective_may_read_only_the_sizes():
    wanted = np.array([0.02, 0.05, 0.03, 0.07])
    found = fa.optimize(SEARCH, objective=lambda c: np.sum((c.sizes["height"] - wanted) ** 2))
    assert lengths(found) == pytest.approx(wanted, rel=2e-3)


def test_an_objective_without_an_optimum_is_told_so():
    found = fa.optimize(SEARCH, objective=lambda c: c.fin_mass_kg)
    assert found.optimization.status == "no-interior-optimum"


@pytest.mark.parametrize("method", ["gradient", "hooke-jeeves"])
def test_an_own_limit_gives_the_design_and_the_shadow_price_of_the_built_in_one(method):
    case = MOST_HEAT.replace({"optimize.method": method})
    built_in = fa.optimize(case.replace({"optimize.limits.fin_mass": 1.0}))
    own = fa.optimize(case, limits=[fa.Limit(lambda c: 1e3 * (c.fin_mass_kg - 1), max=0, name="g")])
    assert lengths(own) == pytest.approx(lengths(built_in), rel=0.01)
    limit, theirs = own.optimization.limits["g"], built_in.optimization.limits["fin_mass"]
    assert own.optimization.status == "converged" and limit.met and limit.active
    assert limit.value == pytest.approx(0, abs=0.01)
    assert 1e3 * limit.worth == pytest.approx(theirs.worth, rel=0.01)


def test_a_limit_on_a_solved_figure_holds_for_the_result_with_both_of_its_bounds():
    def heat(candidate):
        return candidate.heat_rate_W

    case = SEARCH.replace({"optimize.objective": "min-mass"})
    found = fa.optimize(case, limits=[fa.Limit(heat, min=2500, max=4000)])
    limits = found.optimization.limits
    assert found.heat_rate_W == pytest.approx(2500, rel=2e-6) == limits["heat.min"].value
    assert limits["heat.min"].active and not limits["heat.max"].active
    assert "Limit heat.min: reached: 2,500 against 2,500" in str(found)


def test_a_limit_that_cannot_be_met_is_named():
    with pytest.warns(fa.ResultWarning, match="only the nearest design: it breaks limit_1"):
        found = fa.optimize(MOST_HEAT, limits=[fa.Limit(lambda c: c.fin_mass_kg, max=0)])
    assert found.optimization.status == "infeasible" and repr(found).endswith("; infeasible>")
    assert "The nearest has limit_1 0.05" in found.optimization.notes[0]


@pytest.mark.parametrize("weights", [None, (0.75, 0.25)])
def test_at_operating_points_the_objective_is_the_worst_or_the_mean(weights):
    points = {"calm": {"outside.h": 100}, "gale": {"outside.h": 400}}

    def combined(length):
        each = [loss(solved(length, **values)) for values in points.values()]
        return np.dot(weights, each) if weights else max(each)

    length, least = best_equal_length(combined)
    typed = {
        name: values | ({"weight": weights[n]} if weights else {})
        for n, (name, values) in enumerate(points.items())
    }
    seen = set()

    def objective(candidate):
        seen.add(candidate.operating_point)
        return loss(candidate)

    found = fa.optimize(ONE_SIZE.replace({"operating_points": typed}), objective=objective)
    assert lengths(found) == pytest.approx(length, rel=0.01) and seen == set(points)
    assert found.optimization.value == pytest.approx(least, rel=2e-4)


@pytest.mark.slow
def test_a_safe_search_holds_an_own_limit_where_it_holds_the_built_in_one():
    case = ONE_SIZE.replace(
        {
            "optimize.objective": "min-mass",
            "optimize.safe": True,
            "outside.wind": 5,
            "tolerances": {"fins.thickness": "5 %", "outside.temperature": 5},
        }
    )
    built_in = fa.optimize(case.replace({"optimize.limits.heat_rate": 400}))
    own = fa.optimize(case, limits=[fa.Limit(lambda c: c.heat_rate_W, min=400)])
    assert own.heat_rate_W > 450 and lengths(own) == pytest.approx(lengths(built_in), rel=1e-3)


@pytest.mark.slow
def test_a_banks_price_as_a_function_gives_the_design_of_min_cost():
    vary = {"rows": {"min": 2, "max": 6}, "pitch": {"min": 0.002, "max": 0.005}}
    prices = {"fin_metal": 5, "tube": 3, "electricity": 0.1, "hours": 10_000}
    search = {"objective": "min-cost", "method": "gradient", "vary": vary, "prices": prices}
    case = fa.load_case(BANK).replace({"optimize": search})
    built_in = fa.optimize(case.replace({"optimize.limits.outlet_temperature": 370.0}))
    own = fa.optimize(
        case.replace({"optimize.prices": None, "optimize.objective": None}),
        objective=lambda c: c.tubes * (5 * c.fin_mass_kg + 3 * 3) + c.fan_power_W,
        limits=[fa.Limit(lambda c: c.outlet_temperature_K, max=370)],
    )
    assert len(own.bank.rows) == len(built_in.bank.rows)
    assert own.optimization.value == pytest.approx(built_in.optimization.value, rel=2e-3)


@pytest.mark.slow
def test_a_sinks_count_and_steps_are_searched_for_a_function_of_its_junction():
    vary = {"count": {"min": 6, "max": 12}, "height": {"min": 0.01, "max": 0.04, "step": 0.005}}
    case = fa.Case(**sink({"duct": {"volume_flow": 0.002}}))

    def by_rating(count, height):
        found = fa.solve(case.replace({"fins.count": count, "fins.height": height}))
        return found.sources[0].junction_temperature_K + 400 * found.total_mass_kg

    found = fa.optimize(
        case.replace({"optimize": {"method": "gradient", "equal": True, "vary": vary}}),
        objective=lambda c: c.temperatures_K["Q1"] + 400 * c.total_mass_kg,
    )
    least = min(by_rating(n, h) for n in range(6, 13) for h in np.arange(0.01, 0.041, 0.005))
    assert found.optimization.value == pytest.approx(least, abs=0.05)


def test_a_cold_tube_has_a_negative_heat_rate():
    cold = ONE_SIZE.replace({"inside.temperature": 200.0})
    found = fa.optimize(cold, objective=lambda c: 1500 * c.fin_mass_kg + c.heat_rate_W)
    hot = fa.optimize(ONE_SIZE.replace({"inside.temperature": 400.0}), objective=loss)
    assert lengths(found) == pytest.approx(lengths(hot), rel=1e-3)


def test_the_callback_sees_each_candidate_of_the_history_and_changes_nothing():
    case, seen = MOST_HEAT.replace({"optimize.limits.fin_mass": 1.0}), []
    found = fa.optimize(case, callback=lambda c: seen.append(c) or 1)  # as file.write returns
    assert [each.objective for each in seen] == found.optimization.history
    assert found.fins == fa.optimize(case).fins
    assert {each.meets_limits for each in seen} == {True, False}
    for each in seen:
        assert each.objective == pytest.approx(each.heat_rate_W) and each.peak_temperature_K == 500
        assert each.meets_limits == (each.fin_mass_kg < 1 + 2e-6)


@pytest.mark.parametrize("raises", [False, True])
def test_the_callback_stops_the_search_with_the_best_design_so_far(raises):
    seen = []

    def callback(candidate):
        seen.append(candidate)
        if raises and len(seen) == 7:
            raise StopIteration
        return np.int64(len(seen)) == 7

    case = SEARCH.replace({"optimize.method": "hooke-jeeves"})
    found = fa.optimize(case, objective=loss, callback=callback)
    assert (found.optimization.status, found.optimization.evaluations) == ("stopped", 7)
    assert "callback" in found.optimization.notes[0]
    assert list(lengths(found)) == list(min(seen, key=loss).fin_lengths_m)


def test_progress_is_logged_and_nothing_is_printed(caplog, capfd):
    with caplog.at_level(logging.INFO, "finarray"):
        found = fa.optimize(ONE_SIZE, objective=loss)
    assert f"search: {found.optimization.evaluations} candidates" in caplog.text
    assert capfd.readouterr() == ("", "")


def raising(error):
    def function(candidate):
        raise error

    return function


@pytest.mark.parametrize(
    "given, words",
    [
        ({"objective": lambda c: 1 / 0}, "objective <lambda> raised ZeroDivisionError"),
        ({"objective": lambda c: np.nan}, "returned nan, and not a finite number"),
        ({"objective": lambda c: np.inf if c.fin_mass_kg > 2 else -c.heat_rate_W}, "returned inf"),
        ({"objective": lambda c: None}, "returned None"),
        ({"objective": lambda c: c.fin_lengths_m}, "returned array"),
        ({"objective": lambda c: c.heat}, "no attribute 'heat'"),
        ({"objective": lambda c: c.fan_power_W}, "fan_power_W needs a bank or a duct"),
        ({"objective": lambda c: c.outlet_temperature_K}, "needs a fluid inside"),
        ({"objective": raising(fa.ConvergenceError("mine"))}, "raised ConvergenceError: mine"),
        ({"objective": "max-heat"}, "Name a built-in one under optimize.objective"),
        ({"callback": raising(SystemExit(1))}, "callback function raised SystemExit"),
        ({"limits": [fa.Limit(lambda c: np.nan, max=1, name="x")]}, "The limit x returned nan"),
        ({"limits": [loss]}, "limits has to be a list, as in"),
        ({"limits": [fa.Limit(loss, max=1)] * 2}, "the name loss is taken"),
        ({"limits": [fa.Limit(loss, max=1, name="gap")]}, "the name gap is taken"),
        ({"limits": [fa.Limit(loss, max=1)] * 51}, "limit of 50"),
        ({"comm": 2}, "comm has to be an mpi4py communicator"),
    ],
)
def test_a_misuse_ends_the_search_with_a_clear_error(given, words):
    with pytest.raises(fa.FinarrayError) as raised:
        fa.optimize(MOST_HEAT, **given)
    assert words in str(raised.value)


def test_the_error_of_a_function_keeps_its_cause_and_names_the_candidate():
    with pytest.raises(fa.FinarrayError, match=r"<Candidate: length \[0.04 0.04") as raised:
        fa.optimize(SEARCH, objective=raising(KeyError("mine")))
    assert isinstance(raised.value.__cause__, KeyError)


@pytest.mark.parametrize("bounds", [{}, {"max": np.nan}, {"max": "2 kg"}, {"min": 2, "max": 1}])
def test_a_limit_needs_sound_bounds(bounds):
    with pytest.raises(fa.InputError, match="Limit: "):
        fa.Limit(loss, **bounds)


def test_a_custom_objective_without_its_function_is_refused(tmp_path):
    with pytest.raises(fa.InputError, match="optimize.objective: name one"):
        fa.optimize(SEARCH)
    done = run("optimize", saved(tmp_path, SEARCH.to_dict()), "-o", tmp_path / "out", "--no-plots")
    assert done.returncode == 2 and "needs a Python function" in done.stderr
    with pytest.raises(fa.InputError, match="rules tries no candidates"):
        fa.optimize(
            EQUAL.replace({"optimize": {"method": "rules", "vary": LENGTHS}}), callback=print
        )


def test_its_result_is_saved_with_its_report_and_opens_again(tmp_path):
    name = "<b>mass</b> $x$"
    limit = fa.Limit(lambda c: c.fin_mass_kg, max=1, name=name)
    found = fa.optimize(MOST_HEAT, objective=loss, limits=[limit])
    found.save(tmp_path)
    again, page = fa.load_result(tmp_path), (tmp_path / "report.html").read_text("utf-8")
    assert again.optimization == found.optimization and (tmp_path / "convergence.png").exists()
    assert "a Python function" in page and name not in page and "&lt;b&gt;mass" in page
    assert again.case["optimize"]["objective"] == "custom"
