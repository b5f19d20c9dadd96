"""Searches of an extrusion, against brute force and with the other features."""

import signal
from itertools import product

import numpy as np
import pytest

import finarray
from tests.extruded.support import FAN, sink, sunflower
from tests.support import changed, column, interrupt, optimize, result_of, saved, solve

DEVICE = {"name": "Q1", "power": 20, "size": [0.01, 0.014], "resistance": 0.8}
LIMITED = [DEVICE | {"max_temperature": "345 K"}]
WITH_A_FAN = {"duct": {"fan_curve": FAN}}
UPRIGHT = {"still_air": True, "orientation": "vertical", "emissivity": 0.8}


def between(low, high, **more):
    return {"min": low, "max": high} | more


def search(objective, vary, limits=None, **more):
    return {
        "objective": objective,
        "method": "gradient",
        "vary": vary,
        "limits": limits or {},
    } | more


HEIGHT = {"height": between(0.002, 0.05)}
COOLEST = search("min-temperature", HEIGHT, {"total_mass": 0.075})


@pytest.mark.slow
@pytest.mark.usefixtures("no_ranges")
def test_the_lightest_sink_on_a_grid_is_the_one_that_brute_force_finds():
    case = sink(WITH_A_FAN, sources=LIMITED, fins={"count": 10, "height": 0.02, "thickness": 8e-4})
    vary = {
        "count": between(8, 20, step=3),
        "height": between(0.008, 0.024, step=0.004),
        "base_thickness": between(0.001, 0.004, step=0.001),
    }
    found = optimize(case, optimize=search("min-mass", vary, equal=True))

    def volume(sizes):
        return sizes[0] * sizes[1] * 0.8 + 60 * sizes[2]

    for count, height, base in sorted(
        product((9, 12, 15, 18), range(8, 25, 4), range(1, 5)), key=volume
    ):
        best = solve(case, fins__count=count, fins__height=height / 1e3, base__thickness=base / 1e3)
        if best.sources[0].margin_K >= 0:
            break
    assert found.optimization.status == "converged"
    assert (len(found.fins), found.total_mass_kg) == (count, pytest.approx(best.total_mass_kg))


@pytest.mark.usefixtures("no_ranges")
def test_the_best_number_of_fins_in_still_air_is_the_one_that_brute_force_finds():
    case = sink(UPRIGHT)
    found = optimize(case, optimize=search("min-temperature", {"count": between(2, 20)}))
    junctions = {
        n: solve(case, fins__count=n).sources[0].junction_temperature_K for n in range(5, 13)
    }
    assert len(found.fins) == min(junctions, key=junctions.get)
    assert found.optimization.value == pytest.approx(min(junctions.values()))


def test_fins_over_the_device_grow_tallest_and_the_gain_is_over_equal_ones_of_that_mass():
    found = finarray.optimize(sink(optimize=COOLEST))
    heights, equal = column(found, "length_m"), finarray.solve(found.optimization.equal.design)
    assert heights == pytest.approx(heights[::-1], rel=0.01) and (np.diff(heights[:4]) > 0).all()
    assert [found.total_mass_kg, equal.total_mass_kg] == pytest.approx([0.075] * 2, rel=1e-4)
    rises = [each.sources[0].junction_temperature_K - 300 for each in (found, equal)]
    assert found.optimization.gain_over_equal == pytest.approx(1 - rises[0] / rises[1], abs=1e-4)
    assert finarray.solve(found.solved_case).sources == found.sources


@pytest.mark.slow
def test_both_methods_find_the_same_heights():
    case = changed(sink(optimize=COOLEST), fins__count=4, optimize__limits__total_mass=0.055)
    by_gradient, by_pattern = (
        optimize(case, optimize__method=m) for m in ("gradient", "hooke-jeeves")
    )
    assert column(by_pattern, "length_m") == pytest.approx(
        column(by_gradient, "length_m"), rel=0.01
    )


@pytest.mark.parametrize(
    "limits, height",
    [({"overall_height": 0.034}, 0.03), ({"height_over_gap": 4}, 4 * (0.06 - 8 * 0.0015) / 7)],
)
def test_the_envelope_and_the_extruders_ratio_each_stop_the_fins(limits, height):
    found = finarray.optimize(sink(optimize=search("min-temperature", HEIGHT, limits, equal=True)))
    assert column(found, "length_m") == pytest.approx(height, rel=1e-4)
    assert found.optimization.limits[next(iter(limits))].active
    assert found.optimization.gain_over_equal is None


@pytest.mark.slow
def test_fins_gather_over_a_device_and_the_outer_two_stay_at_the_edges():
    case = sink(
        sources=[DEVICE | {"at": [0.02, 0]}],
        fins={"count": 5, "height": 0.025, "thickness": 0.0015},
    )
    found = optimize(
        case, optimize=search("min-temperature", {"position": between(0, 0.06)}, {"gap": 0.003})
    )
    places = column(found, "position_m")
    assert places[[0, -1]] == pytest.approx([0.00075, 0.05925]) and places[1] > 0.035
    assert np.diff(places).min() == pytest.approx(0.0045, rel=1e-3)


@pytest.mark.slow
def test_a_safe_design_holds_at_every_point_and_at_the_hot_end_of_its_range():
    points = {"warm room": {"outside.temperature": "310 K"}, "overload": {"sources.Q1.power": 22}}
    vary = HEIGHT | {"base_width": between(0.05, 0.1), "base_length": between(0.02, 0.1)}
    case = sink(WITH_A_FAN, sources=LIMITED, operating_points=points)
    found = optimize(case, optimize=search("min-mass", vary, equal=True, safe=True))
    hottest = [point.sources[0].junction_range_K[1] for point in found.operating_points]
    assert found.governing_point == "warm room" and hottest[1] < hottest[0]
    assert hottest[0] == pytest.approx(345, abs=0.1)


def test_a_junction_that_nothing_can_cool_is_named():
    case = sink(
        sources=[LIMITED[0] | {"power": 200}], optimize=search("min-mass", HEIGHT, equal=True)
    )
    found = finarray.optimize(case).optimization
    assert found.status == "infeasible" and "sources.Q1.max_temperature" in found.notes[0]


@pytest.mark.slow
def test_a_sunflower_fills_its_envelope_and_a_sweep_tabulates_its_junction(tmp_path):
    vary = HEIGHT | {"count": between(8, 24), "tube_diameter": between(0.014, 0.04)}
    case = sunflower(
        UPRIGHT, optimize=search("min-temperature", vary, {"outer_diameter": 0.07}, equal=True)
    )
    found = finarray.optimize(case)
    assert found.setup.base.outer_radius_m + found.fins[0].length_m == pytest.approx(
        0.035, rel=1e-3
    )
    rows = finarray.sweep(
        sunflower({"duct": {"velocity": 2}}, sweep={"sources.LED.power": [5, 10]})
    )
    low, high = (row["hottest_junction_K"] - 300 for row in rows)
    assert high == pytest.approx(2 * low, rel=0.01) and rows[0]["air_pressure_drop_Pa"] > 0


def test_a_tolerance_on_a_devices_resistance_moves_its_junction_alone():
    result = solve(sink(), tolerances={"sources.Q1.resistance": "0.1 K/W", "outside.h": "10 %"})
    of_resistance, of_h = result.sensitivities
    assert of_resistance.junction_temperatures_K == pytest.approx([2], rel=1e-3)
    assert of_resistance.peak_temperature_K == pytest.approx(0, abs=1e-4)
    assert of_h.junction_temperatures_K[0] < -1 and "in the junction of Q1" in str(result)


@pytest.mark.slow
def test_a_search_that_is_stopped_goes_on_to_the_same_design_on_two_ranks(tmp_path):
    vary = HEIGHT | {"count": between(6, 14)}
    case = sink(WITH_A_FAN, sources=LIMITED, optimize=search("min-mass", vary, equal=True))
    file, whole = saved(tmp_path, case), finarray.optimize(case)
    assert interrupt(("optimize", file), tmp_path / "out", 25, signal.SIGTERM) == 0
    assert finarray.load_result(tmp_path / "out").optimization.status == "stopped"
    resumed = result_of("optimize", file, folder=tmp_path / "out", ranks=2)
    assert column(resumed, "length_m") == pytest.approx(column(whole, "length_m"), rel=1e-6)


def test_the_point_that_governs_a_rating_has_the_least_margin_and_not_the_hottest_metal():
    frail = {"name": "D", "power": 0, "diameter": 0.005, "at": [0.02, 0], "resistance": 30}
    points = {"Q1 on": {"sources.Q1.power": 22}, "D on": {"sources.D.power": 1}}
    result = solve(
        sink(sources=[*LIMITED, frail | {"max_temperature": "340 K"}]), operating_points=points
    )
    first, second = result.operating_points
    assert result.governing_point == "D on" and first.peak_temperature_K > second.peak_temperature_K
