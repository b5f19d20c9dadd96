"""Jobs whose best design lies past a valley, or beside designs that have no answer."""

import numpy as np
import pytest

import finarray
from finarray.errors import ConvergenceError
from finarray.runtime.parallel import alone
from finarray.runtime.run import Run
from finarray.search.analysis.full_mesh import FullMeshAnalysis
from finarray.search.methods.branch_and_bound import BranchAndBound
from finarray.search.methods.feasible import feasible_point, least_violation
from finarray.search.methods.problem import Box, Merit, merit_at
from tests.support import (
    BANK,
    FIN,
    SMALL,
    changed,
    column,
    once_wrong,
    optimize,
    result_of,
    saved,
    solve,
)

METHODS = ["gradient", "hooke-jeeves"]


def bank_of(result):
    return result.design["outside"]["crossflow"]


@pytest.mark.slow_after(1)
@pytest.mark.parametrize("most", [10, 16, 200])
def test_the_fewest_rows_that_work_are_found_though_more_turn_the_stream_laminar(most):
    # With constant properties no buoyancy helps the laminar flow, so the valley is deep.
    brine = {"density": 1010, "specific_heat": 3850, "viscosity": 8e-4, "conductivity": 0.5}
    case = changed(once_wrong("rows"), optimize__vary__rows__max=most, inside__fluid=brine)
    result = optimize(case)
    assert (result.optimization.status, bank_of(result)["rows"]) == ("converged", 3)
    outlets = [solve(case, outside__crossflow__rows=n).stream.outlet_temperature_K for n in (2, 8)]
    assert min(outlets) > 332.15 > result.stream.outlet_temperature_K


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
def test_a_stepped_length_is_rounded_up_where_the_air_cannot_make_up_for_less(method):
    result = optimize(once_wrong("stepped-length"), optimize__method=method, mesh__tolerance=1e-3)
    assert (result.optimization.status, result.design["tube"]["length"]) == ("converged", 10)
    assert result.stream.outlet_temperature_K < 328.15 and result.bank.fan_power_W < 6000.01
    assert result.total_mass_kg == pytest.approx(1628, abs=0.5)


def test_within_range_binds_the_rows():
    case = changed(once_wrong("within-range"), outside__crossflow__correlation="briggs-young")
    free = optimize(case, optimize__within_range=None)
    assert bank_of(free)["rows"] == 1 and "rows 1" in free.optimization.outside_range[0]
    kept = optimize(case)
    assert bank_of(kept)["rows"] == 4 and not kept.warnings
    assert kept.optimization.at_bounds == ["rows at the lower end of its range (Briggs–Young)"]


@pytest.mark.slow
def test_within_range_binds_the_layout():
    in_line = changed(once_wrong("within-range"), outside__crossflow__layout="inline")
    in_line = changed(
        in_line,
        outside__crossflow__pitch_parallel=0.0635,
        outside__crossflow__correlation="briggs-young",
    )
    found = optimize(in_line).optimization
    assert found.status == "infeasible" and "outside the range of Briggs–Young" in found.notes[0]
    found = optimize(in_line, optimize__vary__rows__min=4).optimization
    assert found.status == "infeasible" and "layout" in found.notes[0]
    assert (
        optimize(in_line, outside__crossflow__correlation="vdi").optimization.status != "infeasible"
    )


BOILS = once_wrong("a-candidate-boils")
WATER = {"fluid": "water", "mass_flow": 0.03, "temperature": "300 K"}
CHANGES_OF_PHASE = {
    "boil": BOILS,
    "boil, by pattern": changed(BOILS, optimize__method="hooke-jeeves", mesh__tolerance=1e-3),
    "boil, from a start that does": changed(BOILS, fins__height="25 mm"),
    "boil, fin by fin": changed(
        BOILS, tube__length=0.03, inside__mass_flow=0.0015, inside__h=900, optimize__equal=False
    ),
    "freeze": changed(BOILS, inside=WATER | {"h": 900}, outside={"temperature": "230 K", "h": 60}),
    "all condense": changed(
        BOILS,
        inside={"fluid": "steam", "pressure": "3 bar", "mass_flow": 0.003},
        outside__temperature="20 °C",
    ),
    "boil, in the hottest row": changed(
        BANK,
        inside=WATER | {"mass_flow": 0.8, "h": 2000},
        outside__temperature="450 K",
        outside__crossflow__passes=1,
        fins__length=0.004,
        optimize=BOILS["optimize"] | {"vary": {"height": {"min": 0.002, "max": 0.018}}},
    ),
}


@pytest.mark.slow_after(1)
@pytest.mark.parametrize("name", CHANGES_OF_PHASE)
def test_a_search_stops_just_short_of_a_change_of_phase_and_names_it(name):
    result = optimize(CHANGES_OF_PHASE[name])
    found, verb = result.optimization, name.split(",")[0]
    assert found.status == "converged" and found.limits["single_phase"].active
    assert f"would {verb}" in " ".join(found.notes)
    with pytest.raises(finarray.InputError, match=verb.removeprefix("all ")):
        solve(result.design, fins__length=list(1.02 * column(result, "length_m")))


@pytest.mark.slow
def test_a_duty_that_would_boil_the_stream_is_infeasible_and_the_design_is_still_rated():
    result = optimize(BOILS, optimize__objective="min-mass", optimize__limits={"duty": "40 kW"})
    assert result.optimization.status == "infeasible"
    assert "would boil" in " ".join(result.optimization.notes)
    assert 368 < result.stream.outlet_temperature_K < 373.13


LONGEST = {"objective": "max-heat", "vary": {"length": {"min": 0.01, "max": 0.08}}}


@pytest.mark.parametrize("method", [*METHODS, "golden-section"])
def test_candidates_that_do_not_converge_are_a_limit_that_is_named(monkeypatch, method):
    solved = FullMeshAnalysis._solve

    def fragile(self, design):
        if design.length.max() > 0.05:
            raise ConvergenceError("the iteration did not converge")
        return solved(self, design)

    monkeypatch.setattr(FullMeshAnalysis, "_solve", fragile)
    result = optimize(FIN, optimize=LONGEST | {"method": method})
    assert result.fins[0].length_m == pytest.approx(0.05, rel=5e-3)
    assert result.optimization.status == "converged"
    assert "beside this one, the iteration did not converge" in result.optimization.notes[-1]


@pytest.mark.slow
def test_fins_too_small_to_supply_a_heat_that_is_drawn_off_end_no_search(tmp_path):
    search = {"objective": "min-mass", "vary": {"length": {"min": 0.001, "max": 0.05}}}
    path = saved(tmp_path, changed(FIN, inside={"power": -40}, optimize=search))
    one, two = (result_of("optimize", path, folder=tmp_path / str(n), ranks=n) for n in (1, 2))
    assert 0 <= one.lowest_temperature_K < 3 and one.design == two.design
    assert "above absolute zero" in one.optimization.notes[-1]


def test_a_start_that_has_no_answer_is_left_for_one_that_has():
    search = {"objective": "min-mass", "vary": {"length": {"min": 0.001, "max": 0.05}}}
    case = changed(FIN, inside={"power": -40}, fins__length=0.002)
    with pytest.raises(ConvergenceError, match="absolute zero"):
        solve(case)
    result = optimize(case, optimize=search | {"method": "gradient"})
    assert result.optimization.start is None and 0 <= result.lowest_temperature_K < 3


@pytest.mark.slow
def test_the_page_shows_a_design_whose_start_would_boil(tmp_path):
    from finarray.page import jobs

    case = changed(BOILS, fins__height="25 mm", mesh__tolerance=1e-3)
    _, shown = jobs.design(Run(alone()), case, tmp_path / "checkpoint.jsonl")
    assert "single phase" in shown["html"]


@pytest.mark.slow_after(1)
@pytest.mark.parametrize("key", ["outlet_temperature", "peak_temperature"])
def test_a_missed_temperature_is_told_in_degrees(key):
    limit, words = {key: "40 °C"}, "°F against 104 °F ({:.3g} °F too warm)"
    case = changed(
        once_wrong("rows"), optimize__limits=limit, optimize__vary__rows__max=2, units="us"
    )
    result = optimize(case)
    (missed,) = result.optimization.limits.values()
    assert words.format(1.8 * (missed.value - 313.15)) in result.optimization.notes[0]
    assert "%" not in result.optimization.notes[0]
    assert f"{1.8 * (missed.value - 313.15):.0f} °F off" in str(result)


@pytest.mark.slow
def test_the_count_is_searched_over_its_range_and_not_only_near_the_start():
    vary = {"count": {"min": 1, "max": 20}}
    case = changed(SMALL, outside={"temperature": "300 K", "still_air": "correlation"})
    case = changed(case, fins__count=20, mesh__tolerance=1e-3)
    heats = [solve(case, fins__count=count).heat_rate_W for count in range(1, 21)]
    best = optimize(case, optimize={"objective": "max-heat", "vary": vary})
    assert len(best.fins) == np.argmax(heats) + 1


class TwoValleys:
    """The constraint holds only in a valley near x = 0.8, past a ridge from that at -0.5."""

    lower, upper, weights = -np.ones(1), np.ones(1), np.ones(1)

    def evaluate(self, x):
        return x[0], np.array([min((x[0] + 0.5) ** 2 + 0.1, (x[0] - 0.8) ** 2 - 0.01)])

    def gradient(self, x, cost, constraints):
        return cost + constraints[0] * 2 * (
            x + 0.5 if self.evaluate(x)[1] > 0.0999 > x else x - 0.8
        )


def test_a_point_that_works_is_found_beyond_a_valley_where_none_does():
    problem = TwoValleys()
    stuck = least_violation(problem, np.array([-0.5]))
    assert merit_at(problem, stuck).violation == pytest.approx(0.1, rel=1e-3)
    assert not merit_at(problem, feasible_point(problem, stuck)).violation


@pytest.mark.parametrize("seed", range(20))
def test_branch_and_bound_finds_the_best_allowed_point_in_either_of_two_valleys(seed):
    random = np.random.default_rng(seed)
    centres, floors = random.uniform(0, 10, (2, 2)), random.uniform(0, 2, 2)
    centres[:, 0] = random.uniform([0, 7], [3, 10])
    values, start, found = np.arange(11.0), centres[floors.argmax()], []

    def cost(x):
        return ((x - centres) ** 2).sum(axis=1) + floors

    def minimum(box, x):
        valley = cost(x).argmin()
        x = np.clip(centres[valley], *box)
        return Merit(0, cost(x)[valley]), x

    def worth(rank):
        return rank.cost < min(found, default=np.inf)

    tree = BranchAndBound(
        Box(np.zeros(2), np.full(2, 10.0)), {0: values, 1: values}, minimum, worth
    )
    for x in tree.points(start, scanned=11):
        found.append(cost(x).min())
    assert min(found) == min(cost(np.array([a, b])).min() for a in values for b in values)
