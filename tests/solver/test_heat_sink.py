"""Tubes and rods that are heated at one end."""

import numpy as np
import pytest

import finarray
from finarray.cli import main
from finarray.display import US, Display
from finarray.output.plots import sweep_plot
from finarray.output.text.sweep_summary import sweep_summary
from tests.support import OIL, changed, column, optimize, result_of, saved, solve

ROD = {
    "tube": {"outer_radius": 0.005, "length": 0.05},
    "fins": {"count": 5, "thickness": 0.0005, "length": 0.02},
    "material": {"conductivity": 200, "density": 2700, "specific_heat": 900},
    "inside": {"power": 5, "surface": "end"},
    "outside": {"temperature": "300 K", "h": 40},
}


@pytest.mark.parametrize("bore", [None, 0.004])
@pytest.mark.parametrize("given", ["power", "heat_flux", "temperature", "film"])
def test_without_fins_it_is_a_pin_fin(bore, given):
    section = np.pi * (0.005**2 - (bore or 0) ** 2)
    m = np.sqrt(40 * 2 * np.pi * 0.005 / (200 * section))
    conductance = 200 * section * m * np.tanh(m * 0.05)
    inside = {
        "power": {"power": 10 * conductance},
        "heat_flux": {"heat_flux": 10 * conductance / section},
        "temperature": {"temperature": "310 K"},
        "film": {"temperature": f"{310 + 10 * conductance / (5000 * section)} K", "h": 5000},
    }[given]
    result = solve(ROD, fins=None, tube__inner_radius=bore, inside=inside | {"surface": "end"})
    assert result.heat_rate_W == pytest.approx(10 * conductance, rel=1e-3)
    assert result.thermal_resistance_K_W == pytest.approx(1 / conductance, rel=1e-3)
    assert result.wall_volume_m3 == pytest.approx(0.05 * section) and not result.warnings


def test_it_is_the_same_for_heat_that_is_drawn_off():
    hot, cold = solve(ROD), solve(ROD, inside__power=-5)
    assert cold.thermal_resistance_K_W == pytest.approx(hot.thermal_resistance_K_W)
    assert str(hot).startswith("Thermal resistance") and "Coldest point" in str(cold)
    assert sum(step.share for step in hot.resistances) == pytest.approx(1)


BANK = {"velocity": 2, "pitch_normal": 0.06, "pitch_parallel": 0.055, "rows": 2}
OTHERS = {
    "a draught": {"outside__crossflow": {"velocity": 2}},
    "still air and radiation": {"outside__still_air": "correlation", "outside__emissivity": 0.8},
    "a bank": {"outside__crossflow": BANK},
    "a sleeve": {"fins__sleeve": 5e-4, "fins__contact_resistance": 1e-4},
    "a fin flush with the end": {
        "fins__positions": [0.00025, 0.01, 0.02, 0.03, 0.04],
        "model": "thin-fin",
    },
    "many fins": {"fins__count": 110, "tube__length": 0.3},
    "plates": {
        "fins__outline": {"width": 0.045, "depth": 0.045},
        "fins__count": 2,
        "model": "thin-fin",
    },
    "wet": {"inside__power": -8, "outside__relative_humidity": 0.9},
}


@pytest.mark.slow_after(3)
@pytest.mark.parametrize("name", OTHERS)
def test_the_heat_that_enters_the_end_leaves_by_fins_that_are_ever_nearer_the_air(name):
    result = solve(ROD, mesh__tolerance=1e-3, **OTHERS[name])
    assert result.energy_imbalance < 1e-6 and result.error_estimate < 1e-3
    assert abs(result.heat_rate_W) == pytest.approx(8 if name == "wet" else 5)
    assert (np.diff(np.abs(column(result, "root_temperature_K") - 300)) < 0).all()


@pytest.mark.slow
def test_square_plates_on_a_rod_are_nearly_round_fins_of_their_area():
    side = np.sqrt(np.pi) * 0.025
    two = changed(ROD, fins__count=2, model="thin-fin", mesh__tolerance=1e-3)
    plates = solve(two, fins__outline={"width": side, "depth": side})
    assert plates.thermal_resistance_K_W == pytest.approx(
        solve(two).thermal_resistance_K_W, rel=0.01
    )


def test_in_still_air_h_is_that_of_the_surfaces_own_temperature():
    """On a poor conductor the end is far hotter than the mean."""
    still = changed(
        ROD,
        outside__still_air="correlation",
        tube__material="brass",
        tube__length=0.1,
        fins__count=12,
    )
    by_end, by_bore = solve(still), solve(still, inside__surface=None, tube__inner_radius=0.004)
    assert by_end.peak_temperature_K > by_bore.peak_temperature_K + 10
    assert by_end.air.h_W_m2K == pytest.approx(by_bore.air.h_W_m2K, rel=0.02)
    assert "for the uncertainty in h" in str(by_end).splitlines()[0]


def test_a_warm_up_ends_at_the_steady_state():
    times = {"initial_temperature": "300 K", "times": [5, 2000]}
    record = solve(ROD, transient=times, mesh__tolerance=1e-2).transient
    assert record.heat_rate_W[0] < 1 and record.heat_rate_W[1] == pytest.approx(5, rel=1e-2)


def lowest_peak(method, **search):
    limits = {"fin_volume": solve(ROD).fin_volume_m3}
    vary = {"length": {"min": 0.002, "max": 0.06}}
    return optimize(
        ROD,
        optimize={"objective": "min-temperature", "method": method, "vary": vary, "limits": limits}
        | search,
    )


@pytest.mark.slow_after(1)
@pytest.mark.parametrize("method", ["gradient", "hooke-jeeves"])
def test_the_best_fins_shorten_along_the_rod_and_have_their_tips_at_one_temperature(method):
    """For a given metal, a further gram must be worth the same on every fin."""
    result = lowest_peak(method)
    assert result.optimization.status == "converged"
    assert (np.diff(column(result, "length_m")) < 0).all()
    assert np.ptp(column(result, "tip_temperature_K")) < 0.01 * (result.peak_temperature_K - 300)
    assert result.peak_temperature_K < result.optimization.equal.peak_temperature_K - 0.3
    assert "Unequal fins gain" in str(result)


@pytest.mark.slow_after(2)
@pytest.mark.parametrize(
    "inside, limits, method",
    [
        ({"power": 5}, {"peak_temperature": "334.4 K"}, "gradient"),
        ({"temperature": "350 K"}, {"heat_rate": 7.55, "gap": 0.002}, "gradient"),
        ({"power": 5}, {"peak_temperature": "334.4 K"}, "hooke-jeeves"),
    ],
)
def test_fins_that_crowd_at_the_hot_end_are_brought_onto_their_limit(inside, limits, method):
    """The last step onto the limit pushes them into their gaps, or into each other."""
    case = changed(ROD, fins__count=2, tube__inner_radius=0.004, material="brass")
    vary = {"length": {"min": 0.002, "max": 0.06}, "position": {"min": 0, "max": 0.05}}
    search = {"objective": "min-mass", "method": method, "vary": vary, "limits": limits}
    result = optimize(
        case, inside=inside | {"surface": "end"}, optimize=search, mesh__tolerance=1e-3
    )
    assert result.optimization.status == "converged"
    assert column(result, "position_m").max() < 0.003
    again = solve(result.design)
    if "power" in inside:
        assert again.peak_temperature_K == pytest.approx(334.4, abs=1e-3)
    else:
        assert again.heat_rate_W == pytest.approx(7.55, rel=1e-5)


@pytest.mark.slow
def test_the_other_searches():
    both = {"length": {"min": 0.005, "max": 0.06}, "thickness": {"min": 5e-5, "max": 2e-3}}
    golden, sloped = (
        lowest_peak(way, equal=True, vary=both) for way in ("golden-section", "gradient")
    )
    assert golden.peak_temperature_K == pytest.approx(sloped.peak_temperature_K, abs=0.01)
    assert np.ptp(column(lowest_peak("rules"), "length_m")) > 0.003
    vary = {"length": {"min": 0.002, "max": 0.06}, "count": {"min": 3, "max": 9}}
    assert len(lowest_peak("gradient", vary=vary).fins) == 9


def test_the_exports_have_the_rod_and_its_heated_end(tmp_path):
    case = saved(tmp_path, ROD)
    for command in ("export", "mesh"):
        assert main([command, str(case), "-o", str(tmp_path / "out"), "--quiet"]) == 0
    assert (tmp_path / "out/body.step").stat().st_size > 1000
    assert 'Physical Curve("inside") = {1};' in (tmp_path / "out/section.geo").read_text()
    own = result_of("solve", tmp_path / "out/mesh.yaml", folder=tmp_path / "own")
    assert own.peak_temperature_K == pytest.approx(solve(ROD).peak_temperature_K, abs=2e-3)


@pytest.mark.parametrize(
    "keys, cause",
    [
        (
            {"tube__length": None, "fins__count": 1},
            "inside.surface: end needs a tube, and its length",
        ),
        ({"tube": None, "wall": {"thickness": 0.002, "length": 0.05}}, "end needs a tube"),
        (
            {"inside": {"surface": "end", "fluid": OIL, "mass_flow": 1, "temperature": "350 K"}},
            "flows in the bore",
        ),
        (
            {"inside__temperature": {"profile": "linear", "start": "350 K", "end": "320 K"}},
            "one value",
        ),
        (
            {"optimize": {"vary": {"pitch": {"min": 0.002, "max": 0.01}}}},
            "vary.pitch: .*vary count",
        ),
    ],
)
def test_refusals(keys, cause):
    with pytest.raises(finarray.InputError, match=cause):
        finarray.load_case(changed(ROD, **keys))


@pytest.mark.parametrize(("units", "name", "scale"), [(Display(), "K/W", 1), (US, "°F/W", 1.8)])
def test_a_sweep_leads_with_the_resistance_and_draws_the_peak_once(units, name, scale):
    search = {"objective": "min-temperature", "method": "gradient", "limits": {"fin_mass": 0.01}}
    search["vary"] = {"length": {"min": 0.002, "max": 0.05}}
    rows = finarray.sweep(changed(ROD, optimize=search, sweep={"outside.h": [20, 40, -1]}))
    assert [row["status"] for row in rows] == ["converged", "converged", "failed"]
    expected = [scale * (row["peak_temperature_K"] - 300) / 5 for row in rows[:2]]
    table = sweep_summary(rows, ["outside.h"], units)
    assert table.head[2] == f"Resistance {name}"
    assert [float(row[2]) for row in table.rows[:2]] == pytest.approx(expected, abs=5e-4)
    panels = sweep_plot.sweep(rows, ["outside.h"], units).axes
    assert panels[0].get_ylabel() == f"Thermal resistance, {name}"
    assert list(panels[0].lines[0].get_ydata()[1:]) == pytest.approx(expected)
    assert not any("Objective" in panel.get_ylabel() for panel in panels)
