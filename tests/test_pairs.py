"""Features drawn together at random, and what must hold whichever they are."""

import os
from contextlib import suppress
from itertools import combinations, product

import numpy as np
import pytest

import finarray
from tests.support import OIL, SMALL, changed, column, solve

BANK = {"velocity": 3, "pitch_normal": 0.09, "pitch_parallel": 0.08, "rows": 4}
IN_LINE = {"layout": "inline", "correlation": "vdi", "rows": 2, "tubes_per_row": 2, "passes": 3}
FAN = {"fan_curve": [[0, 30], [0.012, 0]], "tubes_per_row": 1}
PLATES = {"elliptical": ("major_radius", 0.0125), "rectangular": ("width", 0.025)}
FEATURES = {
    "sign": ["hot", "cold"],
    "objective": ["max-heat", "min-mass", "min-temperature", "effectiveness-per-radius"],
    "method": ["hooke-jeeves", "gradient", "golden-section", "rules"],
    "limit": [None, "fin_mass", "total_length", "heat_rate", "peak_temperature", "gap"],
    "inside": ["imposed", "profile", "film", "power", "stream", "end"],
    "outside": [
        "h",
        "crossflow",
        "bank in line",
        "fan",
        "still air",
        "radiation",
        "mutual radiation",
    ],
    "outline": ["round", "straight", "tapered", "elliptical", "rectangular", "sleeved", "serrated"],
    "vary": ["length", "both", "steps", "count", "position"],
    "equal": [False, True],
    "sweep": [False, True],
}
# Each is a key and another value for it.
OTHER_VALUES = [
    ("outside.pressure", 2e5),
    ("outside.h_tip", 90),
    ("outside.tip", "insulated"),
    ("outside.radiation", "surroundings"),
    ("outside.surroundings", "280 K"),
    ("tube.material", "titanium"),
    ("fins.material", "titanium"),
    ("fins.contact_resistance", 1e-4),
    ("fins.sleeve", 3e-4),
    ("inside.fouling", 1e-3),
    ("inside.pressure", 3e5),
    ("outside.fouling", 2e-3),
    ("material.name", "brass"),
    ("outside.fluid", "helium"),
    ("outside.crossflow.arrangement", "parallel"),
    ("outside.crossflow.circuits", 2),
    ("outside.crossflow.curves", {"table": [[100, 0.03], [10000, 0.005]]}),
]


def plain_case(draw):
    sign = 1 if draw["sign"] == "hot" else -1
    bore, end = (f"{300 + sign * excess} K" for excess in (50, 20))
    inside = {
        "imposed": {"temperature": bore},
        "profile": {"temperature": {"profile": "linear", "start": bore, "end": end}},
        "film": {"temperature": bore, "h": 400},
        "power": {"power": 2 * sign},
        "end": {"power": 2 * sign, "surface": "end"},
        "stream": {"temperature": bore, "fluid": OIL, "mass_flow": 1e-4},
    }
    outside = {
        "h": {"h": 40},
        "crossflow": {"crossflow": BANK},
        "bank in line": {"crossflow": BANK | IN_LINE, "fluid": "nitrogen"},
        "fan": {"crossflow": {k: v for k, v in BANK.items() if k != "velocity"} | FAN},
        "still air": {"still_air": "correlation"},
        "radiation": {"h": 10, "emissivity": 0.8, "radiation": "surroundings"},
        "mutual radiation": {"h": 10, "emissivity": 0.8},
    }
    shape = {
        "round": {},
        "straight": {"tube": None, "wall": {"thickness": 0.002, "length": 0.03, "width": 0.1}},
        "tapered": {"fins__profile": "trapezoidal", "fins__tip_ratio": 0.5},
        "sleeved": {"fins__sleeve": 5e-4, "tube__outer_radius": 0.012, "outside__fouling": 1e-3},
        "serrated": {
            "fins__type": "serrated",
            "fins__segment_width": 0.004,
            "fins__segment_height": 0.004,
        },
        "elliptical": {
            "fins__outline": {"major_radius": 0.0245, "minor_radius": 0.0175},
            "model": "thin-fin",
            "tube__inner_radius": None,
        },
        "rectangular": {"fins__outline": {"width": 0.049, "depth": 0.04}, "model": "thin-fin"},
    }
    return changed(
        SMALL,
        fins__count=2,
        material="carbon-steel",
        inside=inside[draw["inside"]],
        outside={"temperature": "300 K"} | outside[draw["outside"]],
        mesh={"tolerance": 3e-2 if draw["outline"] in PLATES else 1e-3},
        **shape[draw["outline"]],
    )


def reach_of(draw):
    """The key under which the fins' length varies, and its value for a fin of no length."""
    return PLATES.get(draw["outline"], ("length", 0.0))


def search_of(draw, start=None):
    """Limits lie a little to one side of what the start reaches."""
    key, origin = reach_of(draw)
    length = {key: {"min": origin + 0.005, "max": origin + 0.025}}
    vary = {
        "length": length,
        "both": length | {"thickness": {"min": 0.0003, "max": 0.003}},
        "steps": {key: length[key] | {"step": 0.002}},
        "count": length | {"count": {"min": 1, "max": 3}},
        "position": length | {"position": {"min": 0, "max": 0.03}},
    }
    limits = {"total_length": 0.022, "gap": 0.013, "fin_mass": 1, "heat_rate": 1}
    limits["peak_temperature"] = "900 K"
    if start:
        limits["fin_mass"] = 1.1 * start.fin_mass_kg
        limits["heat_rate"] = 1.05 * abs(start.heat_rate_W)
        limits["peak_temperature"] = f"{start.peak_temperature_K - 0.05} K"
    return {
        "objective": draw["objective"],
        "method": draw["method"],
        "vary": vary[draw["vary"]],
        "equal": draw["equal"],
        "limits": {draw["limit"]: limits[draw["limit"]]} if draw["limit"] else {},
    }


def is_accepted(draw):
    if draw["outline"] in PLATES and draw["method"] == "hooke-jeeves":
        return False  # too slow in 3-D for every pair; test_plate_designs.py tries this one
    try:
        finarray.load_case(changed(plain_case(draw), optimize=search_of(draw)))
    except finarray.InputError:  # any other error is a fault, and fails the test run
        return False
    return True


def covering_draws(seed):
    """Accepted draws, chosen one by one for the most pairs of features that are still untried."""
    random, tried, chosen = np.random.default_rng(seed), set(), []
    pool = [{k: v[random.integers(len(v))] for k, v in FEATURES.items()} for _ in range(1500)]
    pool = [(draw, set(combinations(draw.items(), 2))) for draw in pool if is_accepted(draw)]
    while True:
        draw, pairs = max(pool, key=lambda entry: len(entry[1] - tried))
        if pairs <= tried:
            return chosen
        tried |= pairs
        chosen.append(draw)


DRAWS = covering_draws(int(os.environ.get("FINARRAY_SEED", 0)))
IN_3D = [d for d in DRAWS if d["outline"] in PLATES and d["outside"] == "mutual radiation"]
QUICK = [draw for draw in DRAWS if draw["outline"] != "rectangular" and draw not in IN_3D]
if "FINARRAY_SEED" not in os.environ:  # these searches in 3-D would add minutes to every run
    DRAWS = [draw for draw in DRAWS if draw in QUICK or draw["outside"] == "h"]


def reached(result, search, draw):
    """The objective, as something to make small, and the worst relative excess over a limit."""
    key, origin = reach_of(draw)
    lengths = (column(result, f"{key}_m") - origin) / (2 if key == "width" else 1)
    edges = np.outer([-0.5, 0.5], column(result, "thickness_m")) + column(result, "position_m")
    gap = (edges[0, 1:] - edges[1, :-1]).min(initial=1)
    heat = abs(result.heat_rate_W)  # in a search the bare tube's is a constant, even under a fan
    excess = {
        "fin_mass": lambda most: result.fin_mass_kg / most - 1,
        "total_length": lambda most: lengths.sum() / most - 1,
        "heat_rate": lambda least: 1 - heat / least,
        "peak_temperature": lambda most: result.peak_temperature_K / float(most[:-2]) - 1,
        "gap": lambda least: 1 - gap / least,
    }
    cost = {
        "max-heat": lambda: -np.log(heat),
        "min-mass": lambda: np.log(result.fin_mass_kg),
        "min-temperature": lambda: result.peak_temperature_K / 50,
        "effectiveness-per-radius": lambda: np.log((lengths + 0.0125).sum() / heat),
    }
    worst = max((excess[key](value) for key, value in search["limits"].items()), default=0)
    return cost[search["objective"]](), worst


def small_steps(result, search, draw):
    """Designs within the bounds with a length, or two, or a thickness, changed a little."""
    key, _ = reach_of(draw)
    path = "fins__length" if key == "length" else f"fins__outline__{key}"
    count = len(result.fins)
    moves = [[1] * count, [-1] * count] if draw["equal"] else product((-1, 0, 1), repeat=count)
    for move in map(np.array, moves):
        for name, place in ((key, path), ("thickness", "fins__thickness")):
            span, values = search["vary"].get(name), column(result, f"{name}_m")
            if span and 0 < np.abs(move).sum() <= (count if draw["equal"] else 2):
                moved = values + move * span.get("step", 0.04 * values.min())
                if span["min"] - 1e-12 <= moved.min() and moved.max() <= span["max"] + 1e-12:
                    yield changed(result.design, **{place: moved.tolist()})


def assert_that_nothing_works(case, search, draw):
    """At any corner of the bounds, or in their middle."""
    (key, _), vary, solved = reach_of(draw), search["vary"], 0
    path = "fins__length" if key == "length" else f"fins__outline__{key}"

    def three(span):
        step = span.get("step", 1e-6)
        low, high = np.ceil(span["min"] / step - 1e-9), np.floor(span["max"] / step + 1e-9)
        return [step * low, step * ((low + high) // 2), step * high]

    thicknesses = three(vary["thickness"]) if "thickness" in vary else [0.001]
    for count, thickness in product([1, 2, 3] if "count" in vary else [2], thicknesses):
        places = [None, [0.001, 0.029], [0.001, 0.004]] if "position" in vary else [None]
        for sizes, positions in product(product(three(vary[key]), repeat=count), places):
            if np.ptp(sizes) and (draw["equal"] or count > 2):
                continue
            design = {path: list(sizes), "fins__thickness": thickness, "fins__positions": positions}
            with suppress(finarray.InputError):  # no such fins can be made
                result = solve(case, fins__count=count, **design)
                solved += 1
                assert reached(result, search, draw)[1] > -2e-4, design
    assert solved


ROUND = [d for d in DRAWS if d["outline"] not in PLATES and d["method"] != "rules"]
LIMITED = [d for d in ROUND if d["limit"] in ("heat_rate", "fin_mass")][:6]


@pytest.mark.slow_after(1)
@pytest.mark.parametrize("draw", LIMITED, ids=lambda draw: ", ".join(map(str, draw.values())))
def test_a_limit_that_nothing_meets_is_called_infeasible(draw):
    case = plain_case(draw)
    search = search_of(draw, solve(case))
    search["limits"][draw["limit"]] *= 30 if draw["limit"] == "heat_rate" else 0.01
    found = finarray.optimize(changed(case, optimize=search)).optimization
    assert found.status == "infeasible" and draw["limit"] in found.notes[0]
    assert_that_nothing_works(case, search, draw)


@pytest.mark.slow_after(2)
@pytest.mark.parametrize("draw", DRAWS, ids=lambda draw: ", ".join(map(str, draw.values())))
def test_a_search_delivers_a_design_that_loads_keeps_its_limits_and_is_not_beaten_nearby(draw):
    case = plain_case(draw)
    search = search_of(draw, solve(case))
    try:
        result = finarray.optimize(changed(case, optimize=search))
    except finarray.InputError as refusal:
        assert "no metal can be colder" in str(refusal)
        return
    status = result.optimization.status
    again = solve(result.design)
    assert again.heat_rate_W == pytest.approx(result.heat_rate_W, rel=1e-9)
    cost, excess = reached(again, search, draw)
    assert excess < 1e-5 or status == "infeasible"
    assert excess > 0 or status != "infeasible"
    lengths = column(result, f"{reach_of(draw)[0]}_m")
    if draw["equal"]:
        assert np.ptp(lengths) == 0
    if draw["vary"] == "steps":
        assert lengths / 0.002 == pytest.approx((lengths / 0.002).round())
    if draw["sweep"]:
        swept = changed(case, material="copper", optimize=search)
        (row,) = finarray.sweep(changed(swept, sweep={"material.name": ["carbon-steel"]}))
        assert (row["status"], row["heat_rate_W"]) == (status, result.heat_rate_W)
    if status == "infeasible" and draw["method"] != "rules":  # they only check the limits
        assert_that_nothing_works(case, search, draw)
    if status != "converged" or draw["method"] == "rules":
        return
    for nearby in small_steps(result, search, draw):
        try:
            other_cost, other_excess = reached(solve(nearby), search, draw)
        except finarray.InputError:  # the fins overlap
            continue
        # A whole step is not taken if it keeps a limit by less than the mesh can tell.
        doubtful = -2e-4 if draw["vary"] == "steps" else 0
        assert other_excess > doubtful or other_cost > cost - 1e-3, nearby["fins"]


@pytest.mark.slow_after(1)
@pytest.mark.parametrize("draw", QUICK[:12], ids=lambda draw: ", ".join(map(str, draw.values())))
def test_a_key_that_is_accepted_changes_the_answer_or_draws_a_warning(draw):
    case = plain_case(draw)
    before = solve(case)
    for key, value in OTHER_VALUES:
        other = changed(case, **{key: value})
        try:
            after = solve(other)
        except finarray.InputError:
            continue
        numbers = [(r.heat_rate_W, r.inside_mean_temperature_K) for r in (before, after)]
        warned = any(key in warning for warning in after.warnings)
        assert other == case or warned or numbers[0] != pytest.approx(numbers[1], rel=1e-9), key
