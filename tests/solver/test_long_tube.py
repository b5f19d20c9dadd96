"""The quick way along a long tube, against meshing every fin."""

import os

import numpy as np
import pytest

from finarray.model.long_tube import LongTube
from finarray.runtime.parallel import alone
from finarray.runtime.run import Run
from finarray.solver import solution
from finarray.solver.long_tube import solve as long_tube
from tests.support import OIL, column, model_of

GAS = {"density": 1.15, "specific_heat": 1010, "viscosity": 1.9e-5, "conductivity": 0.027}


@pytest.fixture
def both_ways(monkeypatch):
    """Solves a case by its pitches, however much that leaves out, and then with every fin."""
    find = LongTube.find

    def solved(case, exact=1e-5):
        model = model_of(case)
        with monkeypatch.context() as patch:
            patch.setattr(LongTube, "find", lambda model: find(model, many=10))
            patch.setattr(long_tube, "fits", lambda *_: False)
            quick = solution.solve(model, Run(alone()), bare=0.0, pictures=False)
        with monkeypatch.context() as patch:
            patch.setattr(LongTube, "find", lambda model: None)
            model = model.changed(tolerance=exact)
            whole = solution.solve(model, Run(alone()), bare=0.0, pictures=False)
        assert quick.mesh.fins_shown and not whole.mesh.fins_shown
        return quick, whole

    return solved


def random_tube(seed):
    random = np.random.default_rng(seed)

    def between(low, high):
        return float(np.exp(random.uniform(np.log(low), np.log(high))))

    def one_of(*choices):
        return choices[random.integers(len(choices))]

    # The seed sets the three hard features in turn, so that each is sure to come up.
    copper, mutual, steep = seed % 3 == 0, seed % 4 == 1, seed % 5 == 2
    count, pitch, radius = (
        round(between(20, 60 if mutual else 200)),
        between(2e-3, 0.012),
        between(6e-3, 0.03),
    )
    span = (count + one_of(0, random.random())) * pitch
    sign = one_of(1, 1, -0.25)
    hot, warm = (f"{300 + sign * between(30, 400)} K" for _ in range(2))
    step = random.uniform(0.2, 0.7) * span
    table = [[0, hot], [step, hot], [step + between(1, 8) * pitch / 2, warm], [2 * span, warm]]
    h = between(30, 5000)
    flow = between(0.1, 10) * h * 2 * np.pi * radius * span / 2000 / 5
    inside = one_of(
        {"temperature": hot},
        {"temperature": {"profile": "sinusoidal", "start": hot, "end": warm}, "h": h},
        {"power": 300 * sign * span},
        {"fluid": one_of(OIL, GAS), "mass_flow": flow, "temperature": hot, "h": h},
        {"fluid": "nitrogen", "mass_flow": between(2e-4, 0.02), "temperature": hot},
        {"fluid": "steam", "pressure": between(1e5, 1e6), "fouling": 1e-4},
    )
    if steep:
        inside = {"temperature": {"table": table}, "h": one_of(h, h, None)}
    zones = one_of(1, 1, 2)
    radiation = {"emissivity": 0.8, "radiation": "mutual" if mutual else "surroundings"}
    return {
        "tube": {
            "outer_radius": radius,
            "wall_thickness": radius * (0.5 if copper else between(0.03, 0.3)),
            "length": span,
            "material": "copper" if copper else one_of("carbon-steel", "stainless-304"),
        },
        "fins": {
            "pitch": pitch,
            "zones": zones,
            "thickness": pitch * between(0.08, 0.4),
            "length": [radius * between(0.4, 1.5) for _ in range(zones)],
            "material": one_of("aluminium", {"conductivity": [["200 K", 70], ["800 K", 35]]}),
            "sleeve": one_of(None, None, 4e-4),
            "contact_resistance": one_of(0, 1e-4),
        },
        "inside": inside,
        "outside": {"temperature": "300 K"}
        | one_of({"h": between(8, 150)}, {"h": 30, "fouling": 5e-4}, {"still_air": "correlation"})
        | (radiation if mutual or random.random() < 0.3 else {}),
    }


def true_error(quick, whole, case):
    if "power" not in case["inside"]:
        return abs(quick.heat_rate_W / whole.heat_rate_W - 1)
    keys = "inside_mean_temperature_K", "peak_temperature_K"
    rises = np.array([[getattr(each, key) - 300 for key in keys] for each in (quick, whole)])
    return np.abs(rises[0] - rises[1]).max() / np.abs(rises[1]).max()


@pytest.mark.parametrize("seed", range(int(os.environ.get("FINARRAY_TUBES", 14))))
def test_the_quick_way_agrees_with_the_whole_mesh_within_its_estimate(both_ways, seed):
    case = random_tube(seed)
    quick, whole = both_ways(case)
    error = true_error(quick, whole, case)
    print(
        f"TUBE {seed} {len(quick.fins)} {list(case['inside'])} {error:.1e} {quick.error_estimate:.1e} {whole.error_estimate:.1e}"
    )
    assert error <= quick.error_estimate + whole.error_estimate / 4
    assert quick.error_estimate < 0.05
    assert quick.energy_imbalance < 1e-6
    assert quick.outside_area_m2 == pytest.approx(whole.outside_area_m2, rel=1e-6)
    assert quick.efficiency == pytest.approx(whole.efficiency, rel=0.01)
    heats = [column(each, "heat_rate_W") for each in (quick, whole)]
    assert np.median(np.abs(heats[0] - heats[1])) < 0.01 * np.abs(heats[1]).max()
