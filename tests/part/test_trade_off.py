"""Sweeps of searches, sweeps of the keys for the whole part, and those keys on ranks or resumed."""

import csv
import signal

import pytest

import finarray
from finarray.runtime import journal
from finarray.runtime.parallel import alone
from finarray.runtime.run import Run
from finarray.tasks import single, sweep
from finarray.tasks.warm_starts import has_one_optimum
from tests.part.support import BONNET, DISC, SINK, between, faults_of, search
from tests.part.test_operating_points import ENGINE, LIGHTEST, POINTS
from tests.support import changed, interrupt, optimize, result_of, run, saved

LENGTHS = {"length": between(0.002, 0.1)}
BUDGETS = {"optimize.limits.total_mass": ["40 g", "50 g", "60 g", "70 g"]}
TRADE_OFF = search(changed(SINK, fins__count=3), "min-temperature", LENGTHS, {"total_mass": 1}) | {
    "sweep": BUDGETS
}


def test_a_sweep_of_searches_saves_each_design_and_has_no_empty_column(tmp_path):
    done = run("sweep", saved(tmp_path, TRADE_OFF), "-o", tmp_path / "out", "--no-plots")
    assert done.returncode == 0, done.stderr
    rows = list(csv.DictReader((tmp_path / "out/sweep.csv").read_text().splitlines()))
    assert all(any(row[key] for row in rows) for key in rows[0] if key != "message")
    for row, grams in zip(rows, (40, 50, 60, 70), strict=True):
        again = finarray.solve(tmp_path / "out" / row["design"])
        assert again.peak_temperature_K == pytest.approx(float(row["peak_temperature_K"]))
        assert again.total_mass_kg == pytest.approx(grams / 1000, rel=1e-5)


def test_a_point_whose_limits_cannot_be_met_is_marked_wherever_it_appears(tmp_path):
    sizes = LENGTHS | {"tube_diameter": between(0.01, 0.02)}
    case = changed(TRADE_OFF, optimize__vary=sizes) | {
        "sweep": {"optimize.limits.total_mass": ["5 g", "50 g"]}
    }
    done = run("sweep", saved(tmp_path, case), "-o", tmp_path / "out")
    assert "1 found no design within the limits" in " ".join(done.stderr.split())
    assert "0 failed" not in done.stderr and "was not drawn" not in done.stderr
    names = sorted(path.name for path in (tmp_path / "out/designs").iterdir())
    assert names == ["point-1-infeasible.yaml", "point-2.yaml"]
    assert "Diameter" in done.stdout and " 50.00 " in done.stdout  # all the metal, not the fins'


def test_setting_out_from_a_neighbour_changes_no_answer(monkeypatch):
    starts = []

    def watched(case, run, pictures, near):
        starts.append(near and near.fins.length)
        return single.optimize(case, run, pictures=pictures, near=near)

    monkeypatch.setattr(sweep, "optimize", watched)
    rows = finarray.sweep(TRADE_OFF)
    assert sum(each is not None for each in starts) == 2 and rows[0]["duty_W"] is None
    for row, budget in zip(rows, *BUDGETS.values(), strict=True):
        cold = optimize(TRADE_OFF, sweep=None, optimize__limits__total_mass=budget)
        assert row["peak_temperature_K"] - 300 == pytest.approx(
            cold.peak_temperature_K - 300, rel=1e-5
        )


@pytest.mark.parametrize(
    "values",
    [
        {"optimize__vary__count": between(2, 5)},
        {"optimize__vary__position": between(0, 0.05)},
        {"optimize__vary__length__step": 0.001},
        {"optimize__vary__thickness": between(2e-4, 2e-3)},
        {"optimize__limits__total_length": 0.1},
        {"outside__still_air": True},
    ],
)
def test_a_search_that_may_have_several_optima_sets_out_from_its_own_start(values):
    assert has_one_optimum(finarray.load_case(TRADE_OFF))
    assert not has_one_optimum(finarray.load_case(changed(TRADE_OFF, **values)))


COOLEST = search(BONNET, "min-mass", LENGTHS, {"probes": {"packing": {"max": "390 K"}}})
SWEPT = {
    "operating_points.Idle.inside.power": (ENGINE, [30, 40], "peak_temperature_K"),
    "tolerances.outside.h": (
        DISC | {"tolerances": {"outside.h": 1}},
        ["5 %", "9 %"],
        "heat_tolerance_high_W",
    ),
    "probes.packing": (BONNET, [[0.011, 0.2], [0.011, 0.1]], "probe_1_K"),
    "optimize.limits.probes.packing.max": (COOLEST, ["400 K", "390 K"], "fin_mass_kg"),
    "optimize.limits.outer_diameter": (
        search(DISC, "max-heat", LENGTHS),
        [0.1, 0.12],
        "heat_rate_W",
    ),
    "optimize.vary.tube_diameter.max": (
        search(DISC, "max-heat", {"tube_diameter": between(0.01, 0.05)}),
        [0.05, 0.06],
        "tube_diameter_m",
    ),
    "optimize.vary.profile.points": (
        search(DISC, "max-heat", {"profile": between(1e-4, 0.01)}, {"fin_volume": 2e-6}),
        [2, 4],
        "heat_rate_W",
    ),
}


@pytest.mark.filterwarnings("ignore:Of the sweep's")
@pytest.mark.parametrize("key", SWEPT)
def test_each_key_for_the_whole_part_can_be_swept(key):
    case, values, column = SWEPT[key]
    first, second = finarray.sweep(case | {"sweep": {key: values}})
    assert "failed" not in (first["status"], second["status"]), first["message"]
    assert second[column] > first[column]


def test_a_sweep_of_a_point_that_is_not_there_is_refused():
    sweep = {"operating_points.idel.inside.power": [1, 2]}
    assert "nothing under operating_points has the name idel" in faults_of(ENGINE, sweep=sweep)


EVERYTHING = search(
    changed(
        SINK,
        fins__count=2,
        probes={"end": [0, 0.05]},
        tolerances={"outside.h": "10 %", "fins.length": "1 mm"},
        operating_points={
            "low": {"inside.power": 3, "outside.h": 10},
            "high": {},
            "hot": {"outside.temperature": "310 K", "inside.power": 7},
        },
        mesh={"tolerance": 1e-3, "update": "morph"},
    ),
    "min-mass",
    LENGTHS | {"tube_diameter": between(0.006, 0.03), "profile": between(2e-4, 0.003, points=3)},
    {"peak_temperature": "340 K", "probes": {"end": {"max": "333 K"}}, "outer_diameter": 0.12},
    safe=True,
)


def figures(result):
    return (
        (result.design or {}) | {"operating_points": None},  # a file gives their values as text
        result.governing_point,
        [each.peak_temperature_K for each in result.operating_points],
    )


@pytest.mark.slow
def test_a_search_with_every_key_resumes_and_is_the_same_on_two_ranks(tmp_path):
    unbroken, case = finarray.optimize(EVERYTHING), saved(tmp_path, EVERYTHING)
    assert unbroken.optimization.status == "converged"
    assert interrupt(("optimize", case), tmp_path / "out", 120, signal.SIGTERM, ranks=2) == 0
    assert finarray.load_result(tmp_path / "out").optimization.status == "stopped"
    resumed = result_of("optimize", case, folder=tmp_path / "out", ranks=2)
    assert figures(resumed) == figures(unbroken)


def test_a_finished_search_is_found_whole_in_its_checkpoint(tmp_path):
    case = finarray.load_case(
        changed(LIGHTEST, tolerances={"outside.h": "10 %"}, optimize__safe=True)
    )
    path = tmp_path / "checkpoint.jsonl"
    first = single.optimize(case, Run(alone(), journal.Journal({}, path)))
    size = path.stat().st_size
    second = single.optimize(case, Run(alone(), journal.Journal(journal.read(path), path)))
    assert path.stat().st_size == size and figures(second) == figures(first)


@pytest.mark.slow_after(1)
@pytest.mark.parametrize("verb, method", [("solve", "gradient"), ("optimize", "hooke-jeeves")])
def test_operating_points_give_the_same_on_two_ranks(tmp_path, verb, method):
    case = changed(LIGHTEST, operating_points=POINTS | {"rest": {}}, optimize__method=method)
    shared = result_of(verb, saved(tmp_path, case), folder=tmp_path / "out", ranks=2)
    assert figures(shared) == figures(getattr(finarray, verb)(case))
