"""Searches over passes, circuits and tubes, under limits on the fluid inside."""

from itertools import product

import pytest
from scipy.optimize import brentq

import finarray
from tests.support import BANK, COOLER, SMALL, changed, optimize, result_of, saved, solve

FLOW = {"velocity": 3, "pitch_normal": 0.0635, "pitch_parallel": 0.055, "rows": 2}
FLOW["correlation"] = "briggs-young"
WATER = {"fluid": "water", "mass_flow": 0.6, "temperature": "360 K", "pressure": 4e5}
COIL = changed(
    BANK,
    tube__length=1,
    inside=WATER,
    outside__crossflow=FLOW | {"tubes_per_row": 4},
    mesh={"tolerance": 1e-3},
)


def most_heat(case, method="gradient", **search):
    return optimize(case, optimize={"objective": "max-heat", "method": method} | search)


def meets(result, limits):
    speeds = limits.get("inside_velocity", {})
    return (
        result.stream.total_pressure_drop_Pa <= limits.get("inside_pressure_drop", 1e9) * 1.00001
        and speeds.get("min", 0) <= result.stream.velocity_m_s <= speeds.get("max", 1e9)
        and result.bank.duty_W >= limits.get("duty", 0) * 0.99999
    )


@pytest.mark.slow_after(1)
@pytest.mark.parametrize(
    "key, limits",
    [
        ("passes", {"inside_pressure_drop": 6000}),
        ("circuits", {"inside_velocity": {"max": 0.7}}),
        ("circuits", {"inside_pressure_drop": 1500}),
    ],
)
def test_the_route_of_most_heat_is_the_one_that_trying_them_all_finds(key, limits):
    result = most_heat(COIL, limits=limits, vary={key: {"min": 1, "max": 8}})
    rated = {n: solve(COIL, **{f"outside__crossflow__{key}": n}) for n in range(1, 9)}
    allowed = [n for n in rated if meets(rated[n], limits)]
    best = max(allowed, key=lambda n: rated[n].heat_rate_W)
    assert 1 < len(allowed) < 8 and result.optimization.status == "converged"
    assert result.design["outside"]["crossflow"][key] == best
    assert finarray.solve(result.solved_case).heat_rate_W == pytest.approx(result.heat_rate_W)
    assert all(each.met for each in result.optimization.limits.values())


@pytest.mark.slow
def test_the_lightest_bank_over_rows_tubes_passes_and_length_is_that_of_brute_force():
    limits = {"duty": 20e3, "inside_pressure_drop": 5000, "inside_velocity": {"min": 0.5}}
    spans = {"rows": (1, 2), "tubes_per_row": (3, 4), "passes": (1, 3), "tube_length": (0.3, 3)}
    vary = {key: {"min": low, "max": high} for key, (low, high) in spans.items()}
    search = {"objective": "min-mass", "limits": limits, "vary": vary}
    masses = []
    for rows, across, passes in product((1, 2), (3, 4), (1, 2, 3)):
        flow = FLOW | {"rows": rows, "tubes_per_row": across, "passes": passes}

        def rated(length, flow=flow):
            return solve(COIL, tube__length=length, outside__crossflow=flow)

        shortest = rated(brentq(lambda x: rated(x).bank.duty_W - 20.002e3, 0.3, 3, xtol=1e-5))
        masses += [shortest.total_mass_kg] * meets(shortest, limits | {"duty": 0})
    assert len(masses) < 12
    for method in ("gradient", "hooke-jeeves"):
        result = optimize(COIL, optimize=search | {"method": method})
        assert result.optimization.status == "converged" and meets(result, limits), method
        assert result.total_mass_kg == pytest.approx(min(masses), rel=4e-3), method


def test_the_length_that_a_pressure_drop_allows_and_what_more_of_it_is_worth():
    def longest(drop):
        limits, vary = {"inside_pressure_drop": drop}, {"tube_length": {"min": 1, "max": 30}}
        return most_heat(COOLER, limits=limits, vary=vary)

    result, longer = longest(2000), longest(2100)
    limit = result.optimization.limits["inside_pressure_drop"]
    assert limit.active and limit.value == pytest.approx(2000, rel=1e-3)
    assert 100 * limit.worth == pytest.approx(longer.heat_rate_W - result.heat_rate_W, rel=0.05)
    assert "Limit inside_pressure_drop: reached" in str(result)


@pytest.mark.parametrize("method", ["gradient", "hooke-jeeves"])
def test_unequal_fins_keep_to_the_speed_of_the_steam_that_they_draw(method):
    case = changed(SMALL, inside={"fluid": "steam", "pressure": 2e5})
    most = 1.2 * solve(case).stream.velocity_m_s
    search = {"method": method, "vary": {"length": {"min": 0.002, "max": 0.08}}}
    result = most_heat(case, limits={"inside_velocity": {"max": most}}, **search)
    assert result.stream.velocity_m_s == pytest.approx(most, rel=2e-3)
    assert result.optimization.limits["inside_velocity.max"].met


def test_a_speed_that_no_route_reaches_is_infeasible():
    search = {"limits": {"inside_velocity": {"min": 5}}, "vary": {"passes": {"min": 1, "max": 2}}}
    found = most_heat(COIL, "hooke-jeeves", **search).optimization
    assert found.status == "infeasible" and "inside_velocity.min" in found.notes[0]


@pytest.mark.slow
def test_two_ranks_and_a_resumed_run_find_the_route_that_one_rank_does(tmp_path):
    vary = {"circuits": {"min": 2, "max": 4}, "height": {"min": 0.008, "max": 0.018}}
    limits = {"duty": 18e3, "inside_pressure_drop": 1500}
    case = changed(COIL, optimize={"objective": "min-mass", "limits": limits, "vary": vary})
    case = changed(case, outside__crossflow__tubes_per_row=[4, 3])
    file, one = saved(tmp_path, case), optimize(case)
    for _ in range(2):
        two = result_of("optimize", file, folder=tmp_path / "out", ranks=2)
        assert two.design["outside"] == one.design["outside"]
        assert two.total_mass_kg == pytest.approx(one.total_mass_kg, rel=1e-9)


def test_a_sweep_goes_from_passes_to_circuits():
    rows = finarray.sweep(changed(BANK, sweep={"outside.crossflow.circuits": [5, 10]}))
    assert [(row["circuits"], row["passes"]) for row in rows] == [(5, None), (10, None)]
    assert rows[0]["inside_velocity_m_s"] == pytest.approx(2 * rows[1]["inside_velocity_m_s"])
    assert rows[0]["inside_total_pressure_drop_Pa"] > rows[0]["inside_pressure_drop_Pa"]
