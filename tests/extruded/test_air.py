"""The air and the radiation of an extrusion: the limits of each formula, and the solved flows."""

import numpy as np
import pytest
from scipy.constants import Stefan_Boltzmann

import finarray
from finarray.geometry.extruded.strips import Kind, Strips
from finarray.geometry.extruded.view_factors import exchange_of
from studies import extrusions
from studies.against_flows import flows
from tests.extruded.support import AIR, FAN, sink, sunflower
from tests.support import changed, model_of, solve

HELD = {"inside": {"temperature": "340 K"}, "material": {"conductivity": 1e5}}
UPRIGHT = {"still_air": True, "orientation": "vertical"}
OPEN = [UPRIGHT, UPRIGHT | {"orientation": "fins-up"}, {"wind": 1.5}]
DUCT = {"duct": {"volume_flow": 0.002}, "fluid": AIR}
KEPT_BACK = [flow for flow in flows("straight-flows.csv") if flow["set"] != "fit"]


def heat(outside, **values):
    return solve(sink(outside, **HELD), **values).heat_rate_W


@pytest.mark.slow_after(1)
@pytest.mark.parametrize("flow", KEPT_BACK, ids=lambda flow: "-".join(list(flow.values())[1:6]))
def test_the_range_covers_each_flow_that_did_not_set_it_or_a_warning_says_why(flow):
    (_, low, high), drop = extrusions.rated(flow)
    if flow["arrangement"] == "duct" and len(set(flow["height_mm"].split())) > 1:
        assert finarray.solve(extrusions.case_of(flow, 3)[0]).range_leaves_out
        high *= 1.1
    assert low < float(flow["W_per_m"]) < high
    assert not drop or drop[1] < float(flow["pressure_drop_Pa"]) < drop[2]


def test_the_range_covers_the_flows_round_a_core_that_did_not_set_it():
    kept_back = [flow for flow in flows("star-flows.csv") if flow["set"] == "test"]
    assert len(kept_back) == 2
    for flow in kept_back:
        _, low, high = extrusions.rated_star(flow)
        assert low < float(flow["W"]) < high


@pytest.mark.usefixtures("no_ranges")
@pytest.mark.parametrize("outside", OPEN, ids=["upright", "fins-up", "wind"])
class TestTheLimitsInOpenAir:
    def test_fins_of_no_height_leave_the_bare_base(self, outside):
        assert heat(outside, fins__height=2e-5) == pytest.approx(heat(outside, fins=None), rel=0.05)

    def test_fins_with_no_gap_are_about_a_solid_block(self, outside):
        block = heat(outside, fins=None, base__thickness=0.029)
        assert heat(outside, fins__thickness=0.00749) == pytest.approx(block, rel=0.1)

    def test_a_fin_of_no_height_between_two_others_is_not_there(self, outside):
        three = {"positions": [0.02, 0.025, 0.03], "height": [0.02, 2e-5, 0.02], "thickness": 5e-4}
        two = three | {"positions": [0.02, 0.03], "height": 0.02}
        assert heat(outside, fins=three) == pytest.approx(heat(outside, fins=two), rel=0.01)

    def test_the_heat_has_one_best_number_of_fins(self, outside):
        heats = [heat(outside, fins__count=n, fins__thickness=1e-3) for n in (2, 4, 8, 16, 24, 32)]
        rises = np.diff(heats) > 0
        assert rises[0] and not rises[-1] and np.count_nonzero(np.diff(rises)) == 1


def test_a_wind_of_nothing_is_still_air():
    assert heat({"wind": 1e-5}) == pytest.approx(heat(UPRIGHT), rel=1e-3)


def test_a_cold_sink_takes_in_about_what_a_warm_one_gives_off():
    cold, warm = (heat(UPRIGHT, inside__temperature=f"{kelvin} K") for kelvin in (295, 305))
    assert -cold == pytest.approx(warm, rel=0.04)


@pytest.mark.parametrize("flow", [1e-7, 1e-5, 1e-3, 0.05])
@pytest.mark.parametrize("shape", [sink, sunflower])
def test_a_duct_never_carries_more_than_its_air_can(shape, flow):
    result = solve(shape(DUCT, **HELD), outside__duct__volume_flow=flow)
    most = flow * AIR["density"] * AIR["specific_heat"] * 40
    assert result.heat_rate_range_W[1] <= most * (1 + 1e-6)
    assert result.heat_rate_W > 0.99 * most or flow > 1e-5
    assert result.duct.outlet_temperature_K == pytest.approx(300 + 40 * result.heat_rate_W / most)


def test_a_long_narrow_duct_loses_what_poiseuille_says():
    fins = {"count": 30, "height": 0.1, "thickness": 0.001}
    base = {"width": 0.059, "length": 1, "thickness": 0.004}
    result = solve(sink(DUCT, **HELD), fins=fins, base=base, inside__temperature="300.1 K")
    speed = 0.002 / (29 * 0.001 * 0.1)
    expected = 12 * AIR["viscosity"] * speed / 0.001**2
    assert result.air.pressure_drop_Pa == pytest.approx(expected, rel=0.015)


def test_a_gap_twice_as_wide_takes_eight_times_a_slow_flow():
    fins = {"positions": [0.0005, 0.0025, 0.0055], "height": 0.1, "thickness": 0.001}
    base = {"width": 0.006, "length": 0.5, "thickness": 0.004}
    result = solve(sink(DUCT, **HELD), fins=fins, base=base, outside__duct__volume_flow=1e-6)
    assert result.duct.gap_shares == pytest.approx([0, 1 / 9, 8 / 9, 0], abs=0.005)


def test_heat_and_pressure_drop_rise_smoothly_from_laminar_to_turbulent_flow():
    speeds = np.geomspace(1, 50, 14)
    results = [finarray.solve(sink({"duct": {"velocity": v}}, **HELD)) for v in speeds]
    assert results[0].air.reynolds < 1000 and results[-1].air.reynolds > 3e4
    heats, drops = np.log([(each.heat_rate_W, each.air.pressure_drop_Pa) for each in results]).T
    step = np.log(speeds[1] / speeds[0])
    assert np.diff(heats) / step == pytest.approx(0.8, abs=0.4)
    assert np.diff(drops) / step == pytest.approx(1.8, abs=0.4)
    assert "a judgement" in results[-1].air.accuracy and "solved" in results[0].air.accuracy


def test_the_device_downstream_runs_hotter():
    devices = [{"power": 10, "size": [0.01, 0.01], "at": [0, along]} for along in (-0.015, 0.015)]
    for outside, least in ((DUCT, 0.5), (UPRIGHT, 0.3), ({"wind": 2}, 0.5)):
        first, second = finarray.solve(sink(outside, sources=devices)).sources
        assert second.junction_temperature_K > first.junction_temperature_K + least


def test_a_fan_works_where_its_curve_meets_the_sinks():
    result = finarray.solve(sink({"duct": {"fan_curve": FAN}}))
    flow = result.duct.volume_flow_m3_s
    assert result.air.pressure_drop_Pa == pytest.approx(np.interp(flow, *np.transpose(FAN)))
    fixed = finarray.solve(sink({"duct": {"volume_flow": flow}}))
    assert fixed.peak_temperature_K == pytest.approx(result.peak_temperature_K)
    two = finarray.solve(sink({"duct": {"fan_curve": FAN, "fans": 2}}))
    assert flow < two.duct.volume_flow_m3_s < 2 * flow


def test_long_black_fins_radiate_as_the_envelope_round_them():
    tube = {"outer_radius": 0.013, "length": 20}
    result = finarray.solve(sunflower({"h": 0, "emissivity": 1}, tube=tube, **HELD))
    tips = (0.033 + np.array([[-0.0006j, 0.0006j]])) * np.exp(np.pi / 6j * -np.arange(13))[:, None]
    envelope = np.abs(np.diff(tips.ravel()[:-1])).sum() * 20
    expected = envelope * Stefan_Boltzmann * (340**4 - 300**4)
    assert result.heat_rate_W == pytest.approx(expected, rel=5e-3)


@pytest.mark.parametrize("length, within", [(50, 0.01), (0.05, 0.03)])
def test_the_views_of_unequal_fins_agree_with_rays_cast_at_random(length, within):
    heights = [0.03, 0.008, 0.015, 0.004, 0.035, 0.02]
    model = model_of(changed(sink(), fins__count=6, fins__height=heights, base__length=length))
    strips = Strips(model.geometry, model.design)
    random, start, chord = np.random.default_rng(0), strips.corners[:-1], np.diff(strips.corners)
    on_fins = strips.plan.on_a_face | (strips.plan.kind == Kind.FLOOR)
    weights = strips.widths * on_fins
    own = random.choice(len(chord), 20_000, p=weights / weights.sum())
    share, along, radius, turn = random.random((4, len(own)))
    sideways, lengthwise = np.sqrt(radius) * [np.cos(2 * np.pi * turn), np.sin(2 * np.pi * turn)]
    way = (sideways + 1j * np.sqrt(1 - radius)) * chord[own] / abs(chord[own])
    first, second = (
        (each - (start[own] + share * chord[own])[:, None]) / way[:, None]
        for each in (start, start + chord)
    )
    crosses = first.imag * second.imag < 0
    distance = first.real - first.imag * (second - first).real / ((second - first).imag + 1e-300)
    nearest = np.where(crosses & (distance > 1e-9), distance, 1e9).min(axis=1)
    escapes = (nearest == 1e9) | (abs(along + nearest * lengthwise / length - 0.5) > 0.5)
    exchange = exchange_of(strips)
    ours = exchange.sky[on_fins].sum() / exchange.area[on_fins].sum()
    assert ours == pytest.approx(escapes.mean(), abs=within)


def test_a_sink_in_still_air_always_shows_its_emissivity():
    bare, black = (finarray.solve(sink(UPRIGHT | {"emissivity": e})) for e in (0, 0.85))
    assert "Radiation: none: the emissivity is 0" in str(bare)
    assert any("outside.emissivity" in warning for warning in bare.warnings)
    assert "of the heat, at an emissivity of 0.85" in str(black)
    assert 0.2 < black.radiated_W / black.heat_rate_W < 0.5


def test_radiation_does_not_change_the_h_or_the_area_that_are_reported_for_a_duct():
    dull, black = (solve(sink(DUCT | {"emissivity": each})) for each in (0, 0.9))
    assert black.air.h_W_m2K == pytest.approx(dull.air.h_W_m2K, rel=0.01)
    assert black.fins[0].h_W_m2K == pytest.approx(dull.fins[0].h_W_m2K, rel=0.01)
    assert black.outside_area_m2 == pytest.approx(dull.outside_area_m2)
