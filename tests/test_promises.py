"""What a release promises: its stored files open, its names stay, and its pages are true."""

import importlib
import json
import re
import shutil

import pytest

import finarray
from finarray.migrations.checkpoints import Format1Search
from finarray.physics.inside.tube_flow import SinglePhaseFilm
from finarray.runtime import journal
from finarray.runtime.parallel import alone
from finarray.runtime.run import Run
from finarray.tasks.checkpoint import CaseCheckpoint
from finarray.tasks.single import optimize
from finarray.tasks.sweep import sweep
from tests.support import ROOT, changed, result_of, run

FORMAT_1 = ROOT / "tests/data/format-1"  # never regenerate these
OF_2319D08 = ROOT / "tests/data/format-1-2319d08"  # nor these
OF_8F79E75 = ROOT / "tests/data/format-1-8f79e75"  # nor these


def contains(now, then):
    if isinstance(then, dict):
        return all(key in now and contains(now[key], value) for key, value in then.items())
    if isinstance(then, list):
        return len(now) == len(then) and all(map(contains, now, then))
    return now == then


def test_a_format_1_result_opens_whole():
    result = finarray.load_result(FORMAT_1 / "result.json")
    assert contains(result.to_dict(), json.loads((FORMAT_1 / "result.json").read_text()))
    assert finarray.load_case(result.case) == finarray.load_case(FORMAT_1 / "case.yaml")
    assert finarray.solve(result.solved_case).heat_rate_W == pytest.approx(
        result.heat_rate_W, rel=1e-4
    )


def test_a_format_1_checkpoint_opens_whole_and_resumes(tmp_path):
    lines = (FORMAT_1 / "checkpoint.jsonl").read_text().count('"key"')
    assert len(journal.read(FORMAT_1 / "checkpoint.jsonl")) == lines > 10
    shutil.copy(FORMAT_1 / "checkpoint.jsonl", tmp_path)
    shutil.copy(FORMAT_1 / "owner.json", tmp_path / ".case.json")
    resumed = result_of("optimize", FORMAT_1 / "case.yaml", folder=tmp_path)
    assert resumed.heat_rate_W == pytest.approx(
        finarray.load_result(FORMAT_1).heat_rate_W, rel=1e-4
    )


def test_every_value_of_a_format_1_checkpoint_is_found_and_is_still_right(monkeypatch):
    case, stored = (
        finarray.load_case(FORMAT_1 / "case.yaml"),
        journal.read(FORMAT_1 / "checkpoint.jsonl"),
    )
    add, found = CaseCheckpoint.add, {}

    def find(checkpoint, name, request):
        if then := Format1Search(checkpoint._case, stored).find(request):
            found[name] = then

    def add_and_compare(checkpoint, name, now):
        then = found.get(name, now)
        assert now.get("values", now) == pytest.approx(then.get("values", then))
        add(checkpoint, name, now)

    monkeypatch.setattr(CaseCheckpoint, "find", find)
    monkeypatch.setattr(CaseCheckpoint, "add", add_and_compare)
    optimize(case, Run(alone()), pictures=False)
    assert len(found) == len(stored)


@pytest.mark.slow_after(1)
@pytest.mark.parametrize("name", ["bank", "coil", "search"])
def test_the_results_of_2319d08_open_whole_and_their_cases_solve_as_they_did(name, monkeypatch):
    result = finarray.load_result(OF_2319D08 / name)
    assert contains(result.to_dict(), json.loads((OF_2319D08 / name / "result.json").read_text()))
    assert finarray.load_case(result.case) == finarray.load_case(OF_2319D08 / name / "case.yaml")
    assert "Duty" in str(result)
    now = finarray.solve(result.solved_case)
    assert now.error_estimate < 1e-4  # the tolerance that it had then, whatever the default is now
    # h inside now feels the viscosity at the wall. With that undone, the heat is as it was.
    assert 1 - 6e-3 < now.heat_rate_W / result.heat_rate_W < 1
    plain = SinglePhaseFilm.h
    monkeypatch.setattr(SinglePhaseFilm, "h", lambda film, *_, **__: plain(film))
    undone = finarray.solve(result.solved_case)
    assert undone.heat_rate_W == pytest.approx(result.heat_rate_W, rel=result.error_estimate)


@pytest.mark.slow
@pytest.mark.parametrize("name, tolerance", [("search-given-h", 1e-4), ("search", 1e-2)])
def test_a_checkpoint_of_2319d08_resumes_with_the_formulas_that_it_had(name, tolerance, tmp_path):
    """The second has h inside from a correlation, which has been corrected."""
    stored = OF_2319D08 / name
    shutil.copy(stored / "checkpoint.jsonl", tmp_path)
    shutil.copy(stored / "owner.json", tmp_path / ".case.json")
    assert len(journal.read(tmp_path / "checkpoint.jsonl")) > 10
    done = run("optimize", stored / "case.yaml", "-o", tmp_path, "--no-plots")
    assert "keeps that one's formulas" in done.stderr
    resumed, then = finarray.load_result(tmp_path), finarray.load_result(stored)
    assert resumed.total_mass_kg == pytest.approx(then.total_mass_kg, rel=tolerance)
    assert resumed.air.pressure_drop_source == "ESDU 86022"


def test_a_sweep_of_2319d08_keeps_its_rows_but_for_those_that_were_wrong():
    stored = journal.read(OF_2319D08 / "sweep/checkpoint.jsonl")
    case = finarray.load_case(OF_2319D08 / "sweep/case.yaml")
    slow, fast = sweep(case, Run(alone(), journal.Journal(stored)))
    then = sorted(row["heat_rate_W"] for row in stored.values())
    assert slow["heat_rate_W"] > 1.5 * then[0]
    assert fast["heat_rate_W"] == pytest.approx(then[1], rel=1e-4)


@pytest.mark.parametrize("name, tolerance", [("heat-sink", 1e-4), ("wet-evaporator", 0.03)])
def test_the_results_of_8f79e75_open_whole_and_their_cases_solve(name, tolerance):
    """The evaporator's h have since been corrected, inside and outside."""
    stored = OF_8F79E75 / name
    result = finarray.load_result(stored)
    assert contains(result.to_dict(), json.loads((stored / "result.json").read_text()))
    assert finarray.load_case(result.case) == finarray.load_case(stored / "case.yaml")
    assert "converged" in str(result)
    now = finarray.solve(result.solved_case)
    assert now.heat_rate_W == pytest.approx(result.heat_rate_W, rel=tolerance)
    assert now.peak_temperature_K == pytest.approx(result.peak_temperature_K, rel=tolerance)


class Watched(journal.Journal):
    """A checkpoint that has these values. It notes those that a run uses, and those it solves."""

    def __init__(self, stored):
        used = self.used = set()

        class Stored(dict):
            def get(self, key):
                used.update({key} & self.keys())
                return super().get(key)

        super().__init__(Stored(stored))
        self.solved = {}

    def add(self, key, value):
        self.solved[key] = value


def resumed_from(stored, task):
    """Run a stored case on its checkpoint. Return the answer, and the checkpoint."""
    checkpoint = Watched(journal.read(stored / "checkpoint.jsonl"))
    assert len(checkpoint.stored) == (stored / "checkpoint.jsonl").read_text().count('"key"') > 1
    return task(finarray.load_case(stored / "case.yaml"), Run(alone(), checkpoint)), checkpoint


def test_a_heat_sinks_checkpoint_of_8f79e75_resumes_with_its_solved_candidates():
    now, resumed = resumed_from(OF_8F79E75 / "heat-sink", optimize)
    # Round-off sends a gradient search along another path on another machine, after a few steps.
    assert len(resumed.used) >= 3
    then = finarray.load_result(OF_8F79E75 / "heat-sink")
    assert now.peak_temperature_K == pytest.approx(then.peak_temperature_K, abs=1e-3)


def test_a_banks_checkpoint_of_8f79e75_resumes_with_its_solved_candidates():
    now, resumed = resumed_from(OF_8F79E75 / "bank-search", optimize)
    assert len(resumed.used) >= 3
    then = finarray.load_result(OF_8F79E75 / "bank-search")
    assert now.total_mass_kg == pytest.approx(then.total_mass_kg, rel=1e-3)


@pytest.mark.slow
def test_a_wet_coils_checkpoint_of_8f79e75_resumes_without_its_outdated_values():
    stored = OF_8F79E75 / "wet-evaporator"
    now, afresh = resumed_from(stored, optimize)[0], finarray.optimize(stored / "case.yaml")
    assert now.total_mass_kg == pytest.approx(afresh.total_mass_kg)
    assert now.total_mass_kg != pytest.approx(finarray.load_result(stored).total_mass_kg, 1e-3)


def test_a_sweep_of_8f79e75_runs_the_rows_again_whose_h_has_been_corrected():
    rows, checkpoint = resumed_from(OF_8F79E75 / "coil-sweep", sweep)
    assert len(checkpoint.solved) == 2
    for row, then in zip(rows, sorted(each["heat_rate_W"] for each in checkpoint.stored.values())):
        assert 0.97 < row["heat_rate_W"] / then < 0.999


def test_a_stored_result_opens_though_its_case_would_now_be_refused(tmp_path):
    stored = json.loads((FORMAT_1 / "result.json").read_text())
    bank = {"velocity": 3, "pitch_normal": 0.4, "pitch_parallel": 0.03, "rows": 4}
    for key in ("case", "design"):
        stored[key] = changed(stored[key], outside__crossflow=bank)
    (tmp_path / "result.json").write_text(json.dumps(stored))
    with pytest.raises(finarray.InputError, match="two rows on"):
        finarray.load_case(stored["design"])
    assert "3 annular fins" in str(finarray.load_result(tmp_path))


def test_a_checkpoint_from_a_later_release_is_refused(tmp_path):
    (tmp_path / "checkpoint.jsonl").write_text('{"format": 3}\n')
    with pytest.raises(finarray.InputError, match="newer finarray"):
        journal.read(tmp_path / "checkpoint.jsonl")


def test_the_public_names_exist_and_are_documented():
    page = (ROOT / "docs/python.md").read_text()
    for name in finarray.__all__:
        assert getattr(finarray, name) and f"`{name}" in page


def test_every_case_key_is_documented():
    page = (ROOT / "docs/case-file.md").read_text()
    schema = finarray.Case.model_json_schema()
    keys = {key for section in (schema, *schema["$defs"].values()) for key in section["properties"]}
    assert {key for key in keys if not re.search(rf"[`.{{ ]{key}\b", page)} == set()


@pytest.mark.slow
@pytest.mark.parametrize("name", ["alsaegh", "elbadri", "nemati"])
def test_the_validation_page_matches_the_quick_studies(name):
    study = importlib.import_module(f"studies.{name}").run()
    assert study.text() in (ROOT / "docs/validation.md").read_text(encoding="utf-8")


def test_links_between_pages_lead_somewhere():
    def anchors(file):
        headings = re.findall(r"^#+ (.*)", file.read_text(encoding="utf-8"), re.M)
        return {re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings}

    for page in [*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")]:
        links = re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8"))
        for target, anchor in links:
            file = page.parent / (target or page.name)
            assert file.exists() and (not anchor or anchor in anchors(file)), (page.name, target)
