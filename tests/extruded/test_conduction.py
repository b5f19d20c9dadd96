"""The metal of an extrusion, against exact solutions and against finer meshes."""

import numpy as np
import pytest
from scipy.special import i0, j0, j1, jn_zeros

import finarray
from finarray.solver.extruded.refinement import problem_of
from finarray.solver.extruded.state import State
from tests.extruded.support import METAL, random_sink, sink, sunflower
from tests.support import OIL, changed, column, model_of, solve

pytestmark = pytest.mark.usefixtures("no_ranges")
PIPE = {"outer_radius": 0.013, "inner_radius": 0.011, "length": 0.4}


def modes_of_a_cooled_slab(size, h_over_k, count=1500):
    """Return b for which cos(b x) + (h / k b) sin(b x) loses heat at both x = 0 and x = size."""
    order = np.arange(count)
    b = (order + 0.5) * np.pi / size
    for _ in range(400):
        b = (b + (order * np.pi + 2 * np.arctan(h_over_k / b)) / size) / 2
    return b


def footprint_mean(base, k, h, size, at):
    """Return the exact mean rise [K/W] of a footprint on a block cooled on all but its back."""
    waves, weights = [], []
    for whole, side, middle in zip((base["width"], base["length"]), size, at):
        b = modes_of_a_cooled_slab(whole, h / k)
        ends = b * (whole / 2 + middle + np.array([[-side], [side]]) / 2)
        mean = np.diff(np.sin(ends) - h / k / b * np.cos(ends), axis=0)[0] / (b * side)
        waves.append(b)
        weights.append(mean**2 / ((whole * (b**2 + (h / k) ** 2) + 2 * h / k) / (2 * b**2)))
    g = np.hypot(waves[0][:, None], waves[1])
    tanh = np.tanh(g * base["thickness"])
    return weights[0] @ ((g + h / k * tanh) / (k * g * (g * tanh + h / k))) @ weights[1]


@pytest.mark.parametrize(
    "thickness, k, h, size, at",
    [
        (0.004, 200, 500, (0.01, 0.014), (0, 0)),
        (0.001, 15, 2000, (0.004, 0.02), (0.02, -0.012)),
        (0.02, 400, 50, (0.012, 0.012), (0.024, 0.019)),  # in a corner
    ],
)
def test_one_device_on_a_bare_base_matches_the_exact_series(thickness, k, h, size, at):
    base = {"width": 0.06, "length": 0.05, "thickness": thickness}
    device = {"power": 1, "size": size, "at": at}
    case = sink({"h": h}, fins=None, base=base, material={"conductivity": k}, sources=[device])
    result, exact = solve(case, mesh__tolerance=3e-4), footprint_mean(base, k, h, size, at)
    (found,) = result.sources
    assert found.mean_temperature_K - 300 == pytest.approx(exact, rel=2e-4)
    assert abs(found.mean_temperature_K - 300 - exact) < found.error_K + 2e-5 * exact


def test_a_disc_on_a_bare_rod_matches_the_exact_series():
    from scipy.optimize import brentq

    radius, length, disc, k, h = 0.013, 0.04, 0.006, 200, 800
    lows, highs = np.append(1e-9, jn_zeros(1, 299)), jn_zeros(0, 300)
    roots = [brentq(lambda x: x * j1(x) - h * radius / k * j0(x), *ab) for ab in zip(lows, highs)]
    b = np.array(roots) / radius
    norm = np.pi * radius**2 * (j0(b * radius) ** 2 + j1(b * radius) ** 2)
    exact = ((2 * j1(b * disc) / (b * disc)) ** 2 / norm / (k * b * np.tanh(b * length))).sum()
    (found,) = finarray.solve(sunflower({"h": h}, fins=None)).sources
    assert found.mean_temperature_K - 300 == pytest.approx(10 * exact, rel=3e-4)


def test_thin_longitudinal_fins_have_the_textbook_efficiency_and_only_their_section_is_solved():
    tube = {"outer_radius": 0.013, "length": 2}
    case = sunflower({"h": 30, "tip": "insulated"}, tube=tube, inside={"temperature": "350 K"})
    result, ml = solve(case, fins__thickness=2e-4), np.sqrt(2 * 30 / (200 * 2e-4)) * 0.02
    assert result.efficiency == pytest.approx(np.tanh(ml) / ml, rel=1e-3)
    assert result.mesh.unknowns < 20_000
    assert solve(case, fins__thickness=2e-4, tube__length=4).mesh.unknowns == result.mesh.unknowns


def test_a_triangular_fin_has_the_textbook_efficiency():
    from scipy.special import i1

    base = {"width": 0.01, "length": 2, "thickness": 1e-5}
    fins = {"count": 1, "height": 0.03, "thickness": 6e-4, "profile": "triangular"}
    result = finarray.solve(sink(base=base, fins=fins, inside={"temperature": "350 K"}))
    ml = np.sqrt(2 * 40 / (200 * 6e-4)) * 0.03
    assert result.efficiency == pytest.approx(i1(2 * ml) / (ml * i0(2 * ml)), rel=2e-3)


def test_each_level_of_mesh_cuts_the_error_several_times():
    model, rises = model_of(changed(sink(), fins__count=3)), []
    for level in range(4):
        with problem_of(model, level) as problem:
            rises.append(State(problem, problem.solve()).junctions[0])
    changes = np.abs(np.diff(rises))
    assert (changes[1:] < changes[:-1] / 3).all()


@pytest.mark.slow_after(3)
@pytest.mark.parametrize("seed", [0, 1, 3, 4, 6, 7, 8, 12, 14, 17, 19, 23, 27, 30, 31, 33, 36, 37])
def test_a_random_sink_balances_and_states_its_error_and_cannot_overheat_its_air(seed):
    case = random_sink(seed)
    result = finarray.solve(case)
    assert result.heat_rate_W == pytest.approx(sum(s.power_W for s in result.sources), rel=1e-6)
    assert result.energy_imbalance < 1e-6
    with problem_of(model_of(case), result.mesh.level + 1) as problem:
        finer = State(problem, problem.solve())
    found = [each.junction_temperature_K for each in result.sources] + [result.peak_temperature_K]
    moved = np.abs(np.subtract(found, 300) - [*finer.junctions, finer.peak_theta]).max()
    assert 1.25 * moved / finer.peak_theta < result.error_estimate  # the finer mesh errs too
    for each in result.sources:
        parts = each.junction_rise_K + each.spreading_rise_K + each.fins_rise_K + each.air_rise_K
        assert 300 + parts == pytest.approx(each.junction_temperature_K)
    assert result.lowest_temperature_K > 300
    assert not result.duct or 300 < result.duct.outlet_temperature_K < result.peak_temperature_K


def test_what_one_device_does_to_another_the_other_does_to_it():
    places = [
        {"size": [0.01, 0.004], "at": [-0.02, 0.01]},
        {"diameter": 0.008, "at": [0.01, -0.01]},
    ]

    def rise_of_the_idle(heated):
        devices = [each | {"power": 10 * (n == heated)} for n, each in enumerate(places)]
        return finarray.solve(sink(sources=devices)).sources[1 - heated].mean_temperature_K - 300

    assert rise_of_the_idle(0) == pytest.approx(rise_of_the_idle(1), rel=1e-6)


def test_a_contact_resistance_adds_its_own_drop_at_each_root():
    case = sink(inside={"temperature": "350 K"}, material={"conductivity": 1e6})
    heats = [column(solve(case, fins__contact_resistance=r), "heat_rate_W") for r in (0, 1e-4)]
    added = 50 / heats[1] - 50 / heats[0]
    assert added[1:-1] == pytest.approx(1e-4 / (0.0015 * 0.05), rel=5e-3)


def test_a_conductivity_that_follows_temperature_lies_between_its_ends():
    table = {"conductivity": [["300 K", 200], ["400 K", 20]]}
    peaks = [
        solve(sink(), material=m).peak_temperature_K for m in (METAL, table, {"conductivity": 130})
    ]
    assert peaks[0] + 1 < peaks[1] < peaks[2]


def test_a_probe_reads_the_field_and_one_in_the_air_is_refused():
    result = solve(sink(), probes={"under": [0, 0, 0], "tip": [0.0292, 0, 0.029]})
    under, tip = (each.temperature_K for each in result.probes)
    assert under == pytest.approx(result.peak_temperature_K, abs=0.01)
    assert tip == pytest.approx(result.fins[-1].tip_temperature_K, abs=0.2)
    with pytest.raises(finarray.InputError, match="outside the metal"):
        solve(sink(), probes=[[0, 0, 0.02]])


def test_a_stream_in_a_finned_tube_cools_as_the_effectiveness_says():
    steel = {"conductivity": 15}  # which carries next to no heat along the tube
    case = sunflower(tube=PIPE, material=steel, inside={"temperature": "350 K", "h": 800})
    conductance, capacity = finarray.solve(case).heat_rate_W / 50, 0.004 * OIL["specific_heat"]
    result = solve(case, inside__fluid=OIL, inside__mass_flow=0.004)
    expected = 50 * capacity * -np.expm1(-conductance / capacity)
    assert result.heat_rate_W == pytest.approx(expected, rel=5e-4)
    assert result.stream.outlet_temperature_K == pytest.approx(350 - result.heat_rate_W / capacity)


def test_steam_gives_its_latent_heat_and_a_refrigerant_takes_heat_in():
    from CoolProp.CoolProp import PropsSI

    steam = finarray.solve(sunflower(tube=PIPE, inside={"fluid": "steam", "pressure": "2 bara"}))
    latent = np.diff([PropsSI("H", "P", 2e5, "Q", quality, "Water") for quality in (0, 1)])[0]
    assert steam.stream.condensate_kg_s * latent == pytest.approx(steam.heat_rate_W, rel=1e-3)
    boiling = {"fluid": "R134a", "temperature": "5 °C", "quality": 0.3, "mass_flow": 0.01}
    cold = finarray.solve(sunflower(tube=PIPE, inside=boiling))
    assert cold.stream.outlet_quality == pytest.approx(0.3 - cold.heat_rate_W / 1947, abs=2e-3)


def test_a_warm_up_begins_as_a_half_space_and_ends_as_one_lump():
    device = [{"name": "Q", "power": 20, "size": [0.06, 0.05]}]
    case = sink({"h": 5}, fins=None, sources=device, transient={"initial_temperature": "300 K"})
    first, result = (solve(case, transient__times=times) for times in ([0.01], [30, 300]))
    (early,), late = (np.subtract(each.sources[0].history_K, 300) for each in (first, result))
    capacity = 2700 * 900
    half_space = 2 * 20 / 0.003 * np.sqrt(0.01 / (np.pi * 200 * capacity))
    assert early == pytest.approx(half_space, rel=2e-3)
    lost = 5 * result.outside_area_m2
    lump = 20 / lost * -np.expm1(-lost * np.array([30, 300]) / (capacity * 0.003 * 0.004))
    assert late == pytest.approx(lump + 20 / 0.003 * 0.004 / (3 * 200), rel=1e-3)
    impedance = result.transient.impedance_K_W["Q"]
    assert (np.diff(impedance) > -1e-6).all()
    assert impedance[-1] == pytest.approx(
        (result.sources[0].junction_temperature_K - 300) / 20, 1e-3
    )
    assert result.transient.energy_imbalance < 1e-3
