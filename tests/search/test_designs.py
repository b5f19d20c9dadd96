import itertools
import re

import numpy as np
import pytest

import finarray
from tests.support import ARRAY, FIN, LENGTHS, RATIO, ROOT, changed, column, optimize, solve

SIZES = LENGTHS | {"thickness": {"min": 0.0005, "max": 0.02}}
HEAT = {"objective": "max-heat", "method": "gradient", "vary": LENGTHS, "limits": {"fin_mass": 1.2}}
MORPH = changed(ARRAY, mesh__update="morph")
ELLIPSE = finarray.load_case(ROOT / "examples/elliptical-fin.yaml").to_dict()
CHUNG = finarray.load_case(ROOT / "examples/radiating-fin.yaml").to_dict()


@pytest.fixture(scope="module")
def most_heat():
    return optimize(ARRAY, optimize=HEAT)


def test_regenerate_and_morph_find_the_same_design():
    first, second = (optimize(case, optimize=RATIO) for case in (ARRAY, MORPH))
    assert column(first, "length_m") == pytest.approx(column(second, "length_m"), rel=2e-3)
    search = first.optimization
    assert search.value > max(search.equal.value, search.start.value)
    assert search.value == pytest.approx(
        first.effectiveness / (1 + column(first, "length_m") / 0.05).sum()
    )


AGREEMENT = {
    "two sizes, two limits": (
        MORPH,
        HEAT | {"vary": SIZES, "limits": {"fin_mass": 0.6, "total_length": 0.16}},
    ),
    "least mass": (MORPH, HEAT | {"objective": "min-mass", "limits": {"heat_rate": 2200}}),
    "coolest": (changed(MORPH, inside={"power": 800}), HEAT | {"objective": "min-temperature"}),
    "peak limit": (
        changed(MORPH, inside={"power": 800}),
        HEAT | {"objective": "min-mass", "limits": {"peak_temperature": "345 K"}},
    ),
    "radiating": (
        changed(
            MORPH,
            outside__emissivity=0.8,
            outside__h=10,
            fins={"count": 2, "thickness": 0.008, "length": 0.05},
            mesh__tolerance=1e-3,
        ),
        HEAT,
    ),
    "gap limit": (
        MORPH,
        HEAT | {"vary": {"position": {"min": 0, "max": 0.1}}, "limits": {"gap": 0.01}},
    ),
    "fins that crowd": (
        changed(MORPH, tube__inner_radius=None),
        HEAT
        | {
            "vary": SIZES | {"position": {"min": 0, "max": 0.1}},
            "limits": {"fin_mass": 1, "gap": 0.001},
        },
    ),
    "ellipse": (ELLIPSE, ELLIPSE["optimize"]),
}


@pytest.mark.slow_after(1)
@pytest.mark.parametrize("name", AGREEMENT)
def test_both_methods_reach_the_same_optimum_within_the_limits(name):
    case, search = AGREEMENT[name]
    fast, direct = (
        optimize(case, optimize=search | {"method": m}).optimization
        for m in ("gradient", "hooke-jeeves")
    )
    offset = 300 * (search["objective"] == "min-temperature")
    assert fast.value - offset == pytest.approx(
        direct.value - offset, rel=2e-3 if "peak" in name else 3e-4
    )
    for found in (fast, direct):
        assert found.status == "converged"
        assert all(limit.met for limit in found.limits.values())
        assert any(limit.active for limit in found.limits.values())


def test_least_mass_undoes_most_heat(most_heat):
    back = optimize(
        ARRAY,
        optimize=HEAT | {"objective": "min-mass", "limits": {"heat_rate": most_heat.heat_rate_W}},
    )
    assert back.fin_mass_kg == pytest.approx(1.2, rel=1e-4)
    assert column(back, "length_m") == pytest.approx(column(most_heat, "length_m"), rel=2e-3)
    assert back.optimization.watts_per_kg == pytest.approx(
        most_heat.optimization.watts_per_kg, rel=1e-2
    )


def test_the_limits_worth_is_the_slope_of_the_optimum(most_heat):
    more = optimize(ARRAY, optimize=HEAT | {"limits": {"fin_mass": 1.212}})
    assert (more.heat_rate_W - most_heat.heat_rate_W) / 0.012 == pytest.approx(
        most_heat.optimization.watts_per_kg, rel=0.01
    )


@pytest.mark.parametrize("method", ["gradient", "hooke-jeeves"])
def test_an_impossible_duty_says_how_near_it_came(method):
    search = optimize(
        MORPH, optimize=HEAT | {"method": method, "limits": {"fin_mass": 1.2, "heat_rate": 9000}}
    ).optimization
    assert search.status == "infeasible"
    assert "heat_rate" in search.notes[0] and "kW against 9 (" in search.notes[0]


def test_most_heat_without_a_limit_is_decided_by_the_bounds():
    search = optimize(ARRAY, optimize=HEAT | {"limits": {}}).optimization
    assert (search.status, search.at_bounds) == (
        "no-interior-optimum",
        ["length of all fins at its max"],
    )
    assert "only the bounds decide" in search.notes[0]


def test_a_limit_that_is_never_reached_is_not_called_missing():
    search = optimize(ARRAY, optimize=HEAT | {"limits": {"fin_mass": 1000}}).optimization
    assert search.status == "no-interior-optimum"
    assert search.notes[0].startswith("No limit is reached")


def test_a_ratio_held_back_by_its_bounds_does_not_ask_for_a_limit():
    short = {"length": {"min": 0.015, "max": 0.02}}
    search = optimize(ARRAY, optimize=RATIO | {"method": "gradient", "vary": short}).optimization
    assert (search.status, search.at_bounds) == (
        "no-interior-optimum",
        ["length of all fins at its max"],
    )
    assert "no optimum between the bounds" in search.notes[0]


def test_stepped_lengths_are_the_best_of_their_neighbours(most_heat):
    result = optimize(
        ARRAY, optimize=HEAT | {"vary": {"length": LENGTHS["length"] | {"step": 0.005}}}
    )
    steps = column(result, "length_m") / 0.005
    assert steps == pytest.approx(steps.round(), abs=1e-9)
    assert result.fin_mass_kg <= 1.2
    assert result.optimization.rounding_cost == pytest.approx(
        most_heat.heat_rate_W / result.heat_rate_W - 1, abs=1e-5
    )
    below = np.floor(column(most_heat, "length_m") / 0.005)
    for up in itertools.product((0, 1), repeat=4):
        other = solve(ARRAY, fins__length=(below + up) * 0.005)
        assert other.fin_mass_kg > 1.2 or other.heat_rate_W <= result.heat_rate_W * (1 + 1e-3)


def test_what_is_not_stepped_takes_up_the_slack():
    vary = LENGTHS | {"thickness": {"min": 0.001, "max": 0.01, "step": 0.001}}
    result = optimize(ARRAY, optimize=HEAT | {"vary": vary})
    assert column(result, "thickness_m") * 1000 == pytest.approx(
        (column(result, "thickness_m") * 1000).round()
    )
    assert result.fin_mass_kg == pytest.approx(1.2, rel=1e-5)


def test_the_second_maximum_is_found_unless_the_local_one_is_asked_for():
    config = finarray.load_case(ROOT / "config.yaml").to_dict()
    case = changed(
        config,
        inside__temperature__end="510 K",
        fins__length=0.08,
        optimize__method="gradient",
        mesh=None,
    )
    best, local = optimize(case), optimize(case, optimize__local=True)
    assert best.optimization.value > local.optimization.value
    assert best.optimization.at_bounds == ["length of fin 1 at its min"]
    assert local.fins[0].length_m > 0.02
    assert "second, higher maximum" in best.optimization.notes[0]


@pytest.mark.filterwarnings("ignore::finarray.ResultWarning")
def test_both_methods_take_out_one_weak_fin_after_another():
    """Hooke–Jeeves leaves a fin a round-off above its bound, and that one is not the next to go."""
    config = finarray.load_case(ROOT / "config.yaml").to_dict()
    case = changed(config, outside__h=27, mesh=None)
    pattern, slope = optimize(case), optimize(case, optimize__method="gradient")
    assert (column(pattern, "length_m") < 0.0011).sum() == 3
    assert pattern.optimization.value == pytest.approx(slope.optimization.value, rel=1e-4)


def test_a_search_whose_mesh_is_outgrown_goes_on_with_a_finer_one():
    result = optimize(ARRAY, fins__length=0.002, optimize=HEAT | {"limits": {"fin_mass": 8}})
    assert result.optimization.history[-1] == pytest.approx(result.heat_rate_W, rel=1e-4)


@pytest.mark.slow
def test_crossflow_gives_the_count_an_interior_optimum():
    case = finarray.load_case(ROOT / "examples/gas-heated-tube.yaml").to_dict()
    best = optimize(case)
    assert 12 < len(best.fins) < 75
    assert best.air.pressure_drop_Pa > 0
    for count in (len(best.fins) - 1, len(best.fins) + 1):
        assert (
            optimize(case, fins__count=count, optimize__vary__count=None).heat_rate_W
            < best.heat_rate_W
        )


def test_constant_h_crowds_the_fins_up_to_the_gap_limit_and_warns():
    search = HEAT | {"vary": {"count": {"min": 2, "max": 30}}, "limits": {"gap": 0.004}}
    result = optimize(ARRAY, optimize=search)
    assert len(result.fins) == 8
    assert "favours crowding" in result.warnings[-1]


def test_fins_that_grow_until_they_nearly_touch_get_a_warning():
    result = optimize(
        ARRAY, optimize=HEAT | {"vary": {"thickness": {"min": 0.001, "max": 0.03}}, "limits": {}}
    )
    assert "nearly touch" in result.warnings[-1]


def test_bounds_that_leave_no_choice():
    result = optimize(ARRAY, optimize=HEAT | {"vary": {"length": {"min": 0.02, "max": 0.02}}})
    assert column(result, "length_m").tolist() == [0.02] * 4


@pytest.mark.parametrize("m_r, status", [(0.0610, "converged"), (0.0628, "no-interior-optimum")])
def test_golden_section_changes_its_verdict_at_chungs_boundary(m_r, status):
    result = optimize(CHUNG, outside__h=80, outside__emissivity=m_r * 7.0542)
    assert result.optimization.status == status


def test_golden_section_says_when_a_stub_at_the_bound_beats_its_optimum():
    result = optimize(CHUNG)
    (note,) = result.optimization.notes
    length, thickness = re.search(r"a fin (.*) long and (.*) thick does better", note).groups()
    stub = solve(CHUNG, fins__length=length, fins__thickness=thickness)
    assert stub.heat_rate_W > 1.2 * result.heat_rate_W
    assert stub.fin_volume_m3 == pytest.approx(result.fin_volume_m3, rel=1e-3)
    assert not optimize(CHUNG, optimize__vary__length__min=0.025).optimization.notes


def test_golden_section_for_least_volume_undoes_most_heat():
    most = optimize(CHUNG)
    least = optimize(
        CHUNG,
        material__density=1000,
        optimize__objective="min-mass",
        optimize__limits={"heat_rate": most.heat_rate_W},
    )
    assert least.optimization.status == "converged"
    assert least.fin_volume_m3 == pytest.approx(most.fin_volume_m3, rel=1e-4)


def test_golden_section_on_one_size_agrees_with_the_gradient():
    golden, gradient = (
        optimize(FIN, optimize=RATIO | {"method": m}) for m in ("golden-section", "gradient")
    )
    assert golden.fins[0].length_m == pytest.approx(gradient.fins[0].length_m, rel=1e-3)


@pytest.mark.parametrize(
    "given, solved",
    [
        ({"m_c": 0.2, "R_w": 0.2}, 0.0619),
        ({"m_c": 0, "R_w": 0.1}, 0.1578),
        ({"m_c": 0, "R_w": 0.8}, 0.0539),
        ({"m_r": 0.095, "R_w": 0.05}, 0.3054),
        ({"m_c": 0.6, "R_w": 0.2}, None),
    ],
)
def test_chungs_limits(given, solved):
    """Solved independently from the paper's equations 11, 17 and 18."""
    assert finarray.optimum_boundary(taper=0.5, V=0.3, **given) == (
        solved and pytest.approx(solved, rel=0.005)
    )


def test_the_rules_keep_the_metal_and_follow_the_temperature_drops():
    wall = changed(
        ARRAY,
        tube=None,
        wall={"thickness": 0.005, "length": 0.1},
        fins__length=0.04,
        model="thin-fin",
    )
    start = solve(wall)
    drops = column(start, "root_temperature_K") - column(start, "tip_temperature_K")
    result = optimize(wall, optimize={"method": "rules", "rule": "both"})
    assert column(result, "length_m") == pytest.approx(0.16 * drops / drops.sum(), rel=1e-5)
    assert (column(result, "tip_thickness_m") < column(result, "thickness_m")).all()
    assert result.fin_volume_m3 == pytest.approx(start.fin_volume_m3)
    assert result.optimization.start.heat_rate_W == pytest.approx(start.heat_rate_W)


@pytest.mark.slow
def test_the_cylinder_example_saves_what_its_page_says():
    shaped, plain = (
        finarray.optimize(ROOT / f"examples/air-cooled-cylinder{end}.yaml")
        for end in ("", "-plain")
    )
    assert shaped.heat_rate_W >= 2500 * (1 - 2e-6)
    assert (
        f"{100 * (1 - shaped.fin_mass_kg / plain.fin_mass_kg):.0f} %"
        in (ROOT / "docs/designing.md").read_text()
    )


@pytest.mark.parametrize("method", ["gradient", "hooke-jeeves"])
def test_a_limit_on_the_total_mass_is_one_on_the_fins_plus_the_wall(method):
    start = finarray.solve(ARRAY)
    search = {"objective": "max-heat", "method": method, "vary": LENGTHS}
    by_fins = optimize(ARRAY, optimize=search | {"limits": {"fin_mass": start.fin_mass_kg}})
    by_all = optimize(ARRAY, optimize=search | {"limits": {"total_mass": start.total_mass_kg}})
    assert by_all.heat_rate_W == pytest.approx(by_fins.heat_rate_W, rel=1e-4)
    limit, of_fins = (
        by_all.optimization.limits["total_mass"],
        by_fins.optimization.limits["fin_mass"],
    )
    assert limit.value == pytest.approx(start.total_mass_kg, rel=1e-5)
    assert limit.worth == pytest.approx(of_fins.worth, rel=0.05)


def test_a_limit_on_the_total_mass_needs_densities():
    search = {"objective": "max-heat", "vary": LENGTHS, "limits": {"total_mass": 1}}
    with pytest.raises(finarray.InputError, match="limits.total_mass: needs the density"):
        optimize(ARRAY, material={"conductivity": 200}, optimize=search)
