"""How far inputs may be off: the effect of each, their joint range, and designing for them."""

import itertools

import numpy as np
import pytest
from scipy.optimize import brentq, minimize_scalar

import finarray
from finarray.case.load import load_case
from tests.part.support import BONNET, DISC, DISC_SIZES, METHODS, SINK, between, faults_of, search
from tests.part.test_operating_points import ENGINE, conductance
from tests.support import BANK, COIL, COOLER, ROOT, SMALL, changed, run, saved, solve

OFF = {"fins.thickness": "0.05 mm", "material.conductivity": "5 %", "outside.h": "20 %"}
CAST = changed(
    DISC, fins={"length": 0.0470625627698697, "thickness": 0.0006214884967720379}, tolerances=OFF
)


def test_the_sensitivities_are_the_derivatives_of_bessels_solution_and_the_range_is_its_corners():
    result = finarray.solve(CAST)
    assert [each.key for each in result.sensitivities] == list(OFF)
    found = [each.heat_rate_W for each in result.sensitivities]
    assert found == pytest.approx([3.57344311, 2.220853787, 6.94768035], rel=2e-3)
    # A disc of conductivity k under h has the heat of one of 170 under 170 h/k, times k/170.
    corners = [
        100 * k * conductance(0.04706256, 0.00062149 + 5e-5 * end, 90 * (1 + 0.2 * end) / k)
        for end, k in ((-1, 0.95), (1, 1.05))
    ]
    assert result.heat_tolerance_range_W == pytest.approx(corners, rel=2e-4)
    assert "Tolerances: ±8.1 W in the heat rate" in str(result)


MANY = {
    "a bank": (
        changed(BANK, inside__h=None, inside__fouling=2e-4),
        {
            "inside.mass_flow": (3, 0.06),
            "outside.crossflow.velocity": (3, 0.06),
            "fins.thickness": (4e-4, 1e-5),
            "inside.fouling": (2e-4, 2e-5),
            "tube.inner_radius": (0.0105, 1e-4),
            "outside.crossflow.pitch_normal": (0.0635, 1e-3),
        },
    ),
    "still air": (
        changed(SINK, outside={"temperature": "300 K", "still_air": True, "emissivity": 0.8}),
        {
            "outside.emissivity": (0.8, 0.02),
            "tube.outer_diameter": (0.012, 2e-4),
            "tube.length": (0.05, 1e-3),
            "inside.power": (10, 0.2),
            "fins.height": (0.025, 5e-4),
        },
    ),
    "a long tube": (
        COOLER,
        {
            "outside.h": (45, 1),
            "fins.material.conductivity": (210, 5),
            "fins.pitch": (0.0025, 5e-5),
            "inside.h": (800, 20),
        },
    ),
    "a wet coil": (
        changed(
            COIL,
            inside={"temperature": "280 K", "h": 3000},
            outside__fluid=None,
            outside__relative_humidity=0.6,
        ),
        {
            "outside.relative_humidity": (0.6, 0.01),
            "fins.thickness": (3e-4, 1e-5),
            "outside.crossflow.velocity": (2, 0.05),
        },
    ),
    "your own mesh": (
        load_case(ROOT / "examples/own-mesh.yaml").to_dict()
        | {"outside": {"temperature": "300 K", "h": 50}},
        {"outside.h": (50, 1)},
    ),
}


@pytest.mark.slow_after(3)
@pytest.mark.parametrize("name", MANY)
def test_each_sensitivity_is_that_of_two_whole_ratings(name):
    case, inputs = MANY[name]
    result = solve(case, tolerances={key: amount for key, (_, amount) in inputs.items()})
    figure = "peak_temperature_K" if "power" in case["inside"] else "heat_rate_W"
    for found, (key, (value, amount)) in zip(result.sensitivities, inputs.items(), strict=True):
        low, high = (getattr(solve(case, **{key: value + end * amount}), figure) for end in (-1, 1))
        assert getattr(found, figure) == pytest.approx((high - low) / 2, rel=0.03), key


def test_a_temperature_is_off_by_a_difference_and_amounts_are_read_as_people_type_them():
    typed = {
        "Inside": {"Temperature": "± 9 °F"},
        "outside.temperature": "+/- 2 °C",
        "outside.h": "20 per cent",
    }
    result = solve(CAST, tolerances=typed)
    per_kelvin = result.heat_rate_W / 100
    found = [each.heat_rate_W for each in result.sensitivities]
    assert found == pytest.approx([5 * per_kelvin, -2 * per_kelvin, 6.94768], rel=2e-3)
    assert result.sensitivities[0].peak_temperature_K == pytest.approx(5, rel=1e-3)


def test_an_input_stops_at_the_end_of_its_own_range():
    case = changed(SMALL, outside__emissivity=1.0)
    result = solve(case, tolerances={"outside.emissivity": 0.1, "fins.contact_resistance": 1e-4})
    assert result.heat_tolerance_range_W[1] == pytest.approx(result.heat_rate_W, rel=1e-6)
    worst = solve(case, outside__emissivity=0.9, fins__contact_resistance=1e-4)
    assert result.heat_tolerance_range_W[0] == pytest.approx(worst.heat_rate_W, rel=2e-3)
    assert result.sensitivities[0].heat_rate_W > 0 > result.sensitivities[1].heat_rate_W


def test_a_named_probe_gets_its_own_range():
    result = solve(BONNET, tolerances={"outside.h": "10 %", "tube.length": "2 mm"})
    ends = [
        solve(
            BONNET,
            outside__h=8 * (1 + 0.1 * end),
            tube__length=0.2 + 0.002 * end,
            probes=[[0.011, 0.2 + 0.002 * end]],
        )
        .probes[0]
        .temperature_K
        for end in (1, -1)
    ]
    assert result.probes[0].tolerance_range_K == pytest.approx(ends, abs=0.03)


def test_a_duty_that_the_tolerances_may_miss_draws_a_warning():
    with pytest.warns(finarray.ResultWarning, match="With every tolerance at its worst the duty"):
        solve(CAST, required={"duty": 75})


def test_fins_that_would_touch_at_their_worst_have_no_range_but_a_warning():
    with pytest.warns(finarray.ResultWarning, match="range is not given.*overlap"):
        result = solve(SMALL, fins__thickness=0.009, tolerances={"fins.thickness": "2 mm"})
    assert result.sensitivities and result.heat_tolerance_range_W is None


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "typed, thinnest", [("0.1 mm", lambda t: t - 1e-4), ("15 %", lambda t: 0.85 * t)]
)
def test_a_safe_design_is_the_lightest_that_does_its_duty_at_the_worst_corner(
    method, typed, thinnest
):
    def volume(length):
        def spare(thickness):
            return 100 * conductance(length, thinnest(thickness), 0.8 * 90) - 60

        return np.pi * length * (0.04 + length) * brentq(spare, 1.01e-4, 0.5)

    exact = minimize_scalar(volume, bounds=(0.025, 0.08), method="bounded")
    case = changed(DISC, tolerances={"fins.thickness": typed, "outside.h": "20 %"})
    sizes = DISC_SIZES | {"thickness": between(2e-4, 0.01)}
    best = finarray.optimize(search(case, "min-mass", sizes, {"heat_rate": 60}, method, safe=True))
    assert best.fin_volume_m3 == pytest.approx(exact.fun, rel=1e-3)
    assert best.heat_tolerance_range_W[0] == pytest.approx(60, rel=1e-3)
    assert best.optimization.limits["heat_rate"].value == pytest.approx(60, rel=1e-5)


@pytest.mark.slow_after(1)
@pytest.mark.parametrize("start", [0.0003, 0.004])
def test_a_safe_design_meets_every_limit_at_every_corner_though_the_worst_one_changes(start):
    """Thin fins want to be thicker, but thick ones choke their gaps."""
    case = changed(SINK, fins__thickness=start, outside={"temperature": "300 K", "still_air": True})
    off = {"fins.thickness": 1e-4, "fins.length": 5e-4, "inside.power": 0.5}
    limits = {"peak_temperature": "365 K", "gap": 0.003, "outer_diameter": 0.075, "fin_mass": 0.2}
    vary = {"length": between(0.005, 0.06), "thickness": between(2e-4, 0.005)}
    best = finarray.optimize(
        search(case | {"tolerances": off}, "min-mass", vary, limits, safe=True, equal=True)
    )
    assert best.optimization.status == "converged"
    fin, hottest = best.fins[0], 0
    for thicker, longer in itertools.product((-1, 1), repeat=2):
        made = solve(
            case,
            fins__thickness=fin.thickness_m + 1e-4 * thicker,
            fins__length=fin.length_m + 5e-4 * longer,
            inside__power=10.5,
        )
        hottest = max(hottest, made.peak_temperature_range_K[1])
    assert hottest == pytest.approx(365, abs=0.1)
    assert 0.012 + 2 * (fin.length_m + 5e-4) <= 0.075 * (1 + 1e-5)


def test_a_safe_bank_keeps_its_pressure_drop_with_thicker_fins_and_its_duty_with_fewer():
    off = {"fins.pitch": "2 %", "fins.thickness": "10 %", "outside.crossflow.velocity": "5 %"}
    case = changed(BANK, outside__crossflow__h=40, tolerances=off)
    vary = {"height": between(0.005, 0.017), "tube_length": between(1, 6)}
    best = finarray.optimize(
        search(case, "min-mass", vary, {"duty": 1e5, "pressure_drop": 90}, safe=True)
    )
    assert best.optimization.status == "converged"
    design, pitch = best.design | {"tolerances": None}, best.design["fins"]["pitch"]
    weak = solve(
        design, fins__pitch=1.02 * pitch, fins__thickness=3.6e-4, outside__crossflow__velocity=2.85
    )
    tight = solve(
        design, fins__pitch=0.98 * pitch, fins__thickness=4.4e-4, outside__crossflow__velocity=3.15
    )
    assert weak.bank.duty_W == pytest.approx(1e5, rel=2e-3)
    assert tight.air.pressure_drop_range_Pa[1] == pytest.approx(90, rel=2e-3)


def test_a_tolerance_applies_at_the_points_that_have_its_input():
    points = {"calm": {"outside.still_air": True}, "breeze": {"outside.wind": 3}}
    result = solve(
        SINK, operating_points=points, tolerances={"outside.wind": "10 %", "inside.power": "1 W"}
    )
    calm, breeze = ([each.key for each in point.sensitivities] for point in result.operating_points)
    assert (calm, breeze) == (["inside.power"], ["outside.wind", "inside.power"])


def test_a_design_keeps_the_keys_that_have_tolerances():
    case = changed(SMALL, fins={"per_length": 100, "thickness": 0.001, "outer_diameter": 0.05})
    off = {"fins.outer_diameter": "1 mm", "fins.per_length": "1 %"}
    best = finarray.optimize(
        search(
            case | {"tolerances": off},
            "max-heat",
            {"length": between(0.005, 0.03)},
            {"fin_mass": 0.02},
        )
    )
    again = finarray.solve(best.design)
    assert again.sensitivities == best.sensitivities and len(again.sensitivities) == 2


def test_the_report_has_the_chart(tmp_path):
    done = run("solve", saved(tmp_path, CAST), "-o", tmp_path / "out")
    assert done.returncode == 0 and not done.stderr.count("warning"), done.stderr
    rows = [line.split("  ")[0] for line in done.stdout.splitlines() if "± " in line]
    assert rows == ["Outside: h", "Fins: thickness", "Material: conductivity"]
    assert 'class="tolerances"' in (tmp_path / "out/report.html").read_text()


@pytest.mark.parametrize(
    "case, tolerances, message",
    [
        (DISC, {"fins.profile": "5 %"}, "tolerances.fins.profile: holds no number"),
        (DISC, {"inside.h": "5 %"}, "tolerances.inside.h: has no number in this case; give it one"),
        (DISC, {"tube.outer_diameter": "1 mm"}, "it gives tube.outer_radius"),
        (BANK, {"outside.h": "5 %"}, "h is computed"),
        (BANK, {"outside.crossflow.rows": 1}, "is a whole number"),
        (BANK, {"inside.fluid": "5 %"}, "inside.fluid: holds no number"),
        (DISC, {"fins.thicknes": "1 mm"}, "did you mean thickness?"),
        (DISC, {"mesh.tolerance": "5 %"}, "is no input of the part"),
        (DISC, {"fins.thickness": "5 kg"}, "fins.thickness: 'kg' is not a unit of length"),
        (
            DISC,
            {"fins.thickness": "4 mm"},
            "is too wide: at its low end the value must be above zero",
        ),
        (DISC, {"fins.thickness": "-1 mm"}, "must be above zero"),
        (DISC, {"fins.thickness": [1, 2]}, "fins.thickness: expected a length"),
        (DISC, {"inside.temperature": "5 %"}, "a per cent of a temperature means nothing"),
        (DISC, {"inside.temperature": 5}, "needs its unit"),
        (DISC, {"inside.temperature": "1 K", "inside.temperature.value": "2 K"}, "is given twice"),
        (DISC, ["fins.thickness"], "tolerances: expected keys with amounts"),
        (DISC, {f"fins.k{n}": 1 for n in range(51)}, "the limit of 50"),
        (changed(SMALL, outside__still_air="flow"), OFF, "tolerances: cannot be combined"),
        (ENGINE, {"outside.wind": "1 m/s"}, "tolerances.outside.wind: has no number"),
    ],
)
def test_a_faulty_tolerance_is_named(case, tolerances, message):
    assert message in faults_of(case, tolerances=tolerances)
