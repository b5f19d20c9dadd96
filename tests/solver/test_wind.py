"""Fins in a wind, and the air that is blown between the fins of a tube alone."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from ht import Nu_cylinder_Churchill_Bernstein

import finarray
from finarray.physics.outside.air_side import air_side_of
from studies import open_air
from studies.against_flows import flows
from tests.support import changed, model_of, once_wrong, optimize, solve

DISCS = {
    "tube": {"outer_diameter": 0.02, "length": 0.024},
    "fins": {"count": 6, "thickness": 0.0003, "length": 0.025},
    "material": {"conductivity": 1e6},
    "inside": {"temperature": "70 °C"},
    "outside": {"temperature": "20 °C", "wind": 0.5},
}


def air(name, kelvin=293.15):
    return PropsSI(name, "T", kelvin, "P", 101325, "Air")


def per_metre(gap, length=0.025, **outside):
    """Return the conductance [W/(m K)] of isothermal discs 50 K above the air."""
    case = changed(DISCS, tube__length=6 * (gap + 0.0003), fins__length=length)
    side = air_side_of(model_of(changed(case, outside={"temperature": "20 °C"} | outside)))
    channels = side.channels.every
    h = side.convection.h_by_gap(50.0).over_the_area(channels)
    return float((h * channels.area / channels.pitch)[3])


# From a 3-D flow solver that was written apart from finarray and from its studies. None of these
# flows was used to fit the model.
@pytest.mark.parametrize("gap, watts", [(1, 139.6), (2, 344.21), (4, 715.27)])
def test_discs_agree_with_a_solved_flow(gap, watts):
    span = 6 * (gap + 0.3) / 1e3
    case = changed(DISCS, inside__temperature="45.25 °C", outside__temperature="44.75 °C")
    assert 100 * solve(case, tube__length=span).heat_rate_W / span == pytest.approx(watts, rel=0.1)


@pytest.mark.slow_after(3)
@pytest.mark.parametrize(
    "flow",
    [flow for flow in flows() if flow["set"] != "fit" and flow["shape"] == "disc"],
    ids=lambda flow: " ".join(list(flow.values())[:8]),
)
def test_the_flows_that_were_kept_back_lie_within_the_stated_range(flow):
    _, low, high = open_air.rated(flow)
    assert all(low < heat < high for heat in open_air.heats_of(flow))


def test_an_engines_barrel_meets_gibsons_formula():
    barrel = {
        "tube": {"outer_diameter": 0.082, "length": 0.11},
        "fins": {"count": 11, "thickness": 0.003, "height": 0.035},
        "material": "aluminium",
        "inside": {"temperature": "150 °C"},
        "outside": {"temperature": "25 °C", "wind": 20},
    }
    result = solve(barrel)
    assert result.air.h_W_m2K == pytest.approx(79.92, rel=0.15)
    assert not result.warnings


def test_close_fins_choke_so_a_best_pitch_exists_and_a_faster_wind_narrows_it():
    gaps = np.geomspace(2e-4, 0.03, 60)
    slow, fast = (gaps[np.argmax([per_metre(g, wind=wind) for g in gaps])] for wind in (0.5, 5))
    assert 0.003 < slow < 0.006 and 0.0007 < fast < slow / 2


@pytest.mark.parametrize("gap", [0.001, 0.005, 0.03])
def test_the_wind_passes_smoothly_into_still_air(gap):
    speeds = np.geomspace(1e-4, 40, 150)
    found = np.array([per_metre(gap, wind=speed) for speed in speeds])
    assert found[0] == pytest.approx(per_metre(gap, still_air=True), rel=0.01)
    exponent = np.diff(np.log(found)) / np.diff(np.log(speeds))
    assert exponent.min() > -0.02 and np.abs(np.diff(exponent)).max() < 0.15


@pytest.mark.parametrize("gap, length, diameter", [(0.004, 1e-8, 0.02), (1e-6, 0.025, 0.07)])
def test_fins_that_vanish_or_touch_are_a_plain_cylinder(gap, length, diameter):
    film = 318.15
    reynolds = 8 * diameter * air("D", film) / air("V", film)
    nusselt = Nu_cylinder_Churchill_Bernstein(reynolds, air("Prandtl", film))
    assert per_metre(gap, length, wind=8) == pytest.approx(np.pi * nusselt * air("L", film), 2e-3)


def test_a_bare_tube_has_the_heat_of_one_whose_fins_have_vanished():
    bare = solve(DISCS, fins=None)
    assert solve(DISCS, fins__length=1e-6).heat_rate_W == pytest.approx(bare.heat_rate_W, rel=1e-3)
    finned = solve(DISCS)
    assert finned.heat_rate_W / finned.effectiveness == pytest.approx(bare.heat_rate_W, rel=1e-3)


@pytest.mark.parametrize("seed", range(3))
def test_no_fin_gives_the_air_more_than_it_can_carry(seed):
    random = np.random.default_rng(seed)
    for gap, length, speed in np.exp(
        random.uniform(*np.log([[1e-4, 3e-3, 0.3], [0.01, 0.08, 30]]), (25, 3))
    ):
        meets_the_fins = air("D") * air("C") * speed * (0.02 + 2 * length)
        for outside in ({"wind": speed}, {"crossflow": {"velocity": speed}}):
            assert per_metre(gap, length, **outside) < meets_the_fins


def test_air_between_the_fins_of_a_tube_alone_warms_as_in_an_exchanger():
    h, speed, gap, rim = 40.0, 0.5, 0.0037, 0.07
    result = solve(
        DISCS,
        outside={
            "temperature": "20 °C",
            "tip": "insulated",
            "crossflow": {"velocity": speed, "h": h},
        },
    )
    faces, capacity = np.pi / 2 * (rim**2 - 0.02**2), air("D") * air("C") * speed * gap * rim
    of_faces = -capacity * np.expm1(-h * faces / capacity) * 50 * 6
    assert sum(fin.heat_rate_W for fin in result.fins) == pytest.approx(of_faces, rel=1e-3)


def test_a_search_between_close_fins_keeps_within_what_the_air_carries_and_points_to_wind():
    ducted = optimize(once_wrong("more-than-the-air-holds"))
    assert ducted.heat_rate_W < air("D", 298.15) * air("C") * 0.5 * 0.07 * 0.1 * 50
    assert "outside.wind" in " ".join(ducted.warnings)
    free = optimize(
        once_wrong("more-than-the-air-holds"), outside={"temperature": "25 °C", "wind": 0.5}
    )
    assert free.optimization.status == "converged" and 16 <= len(free.fins) <= 28
    assert free.heat_rate_W < ducted.heat_rate_W


def test_a_tube_colder_than_the_wind_takes_in_heat_and_a_long_tube_agrees_with_a_short_one():
    cold = changed(DISCS, material="aluminium", inside__temperature="5 °C", outside__wind=2)
    short, long = solve(cold), solve(cold, fins__count=600, tube__length=2.4)
    assert short.heat_rate_W < 0
    assert long.heat_rate_W == pytest.approx(100 * short.heat_rate_W, rel=3e-4)


def test_a_vertical_tube_differs_only_in_a_slow_wind():
    def ratio(wind):
        return per_metre(0.006, wind=wind, orientation="vertical") / per_metre(0.006, wind=wind)

    assert ratio(0.01) < 0.5 and ratio(5) == pytest.approx(1)


@pytest.mark.slow
def test_a_vertical_tube_in_a_dying_wind_nears_its_solved_still_air():
    solved, (_, low, high) = open_air.upright(16, 70, 9, 18, 60)
    assert low < solved < high


@pytest.mark.slow
def test_both_methods_find_the_same_unequal_fins_in_a_wind():
    search = {"objective": "max-heat", "limits": {"fin_mass": "12 g"}}
    search["vary"] = {"length": {"min": 0.002, "max": 0.04}}
    inside = {"temperature": {"profile": "linear", "start": "100 °C", "end": "40 °C"}}
    case = changed(DISCS, material="aluminium", fins__count=4, inside=inside, optimize=search)
    one, other = (optimize(case, optimize__method=m) for m in ("gradient", "hooke-jeeves"))
    assert one.heat_rate_W == pytest.approx(other.heat_rate_W, rel=2e-3)
    assert one.heat_rate_W > 1.01 * one.optimization.equal.heat_rate_W
    assert finarray.solve(one.design).heat_rate_W == pytest.approx(one.heat_rate_W, rel=1e-4)
