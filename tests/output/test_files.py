import csv
import json
import re

import numpy as np
import pytest
from matplotlib.image import imread

import finarray
from finarray.case.resolve import resolve
from finarray.cli import main
from finarray.display import Display
from finarray.output.files.csv_text import csv_text
from finarray.output.plots import drawings, graphs
from finarray.output.plots.charts import charts_for
from finarray.output.plots.renderer import Renderer
from finarray.output.plots.window import window_of
from finarray.output.text.headline import headline_of
from tests.support import (
    ARRAY,
    BANK,
    COOLER,
    FIN,
    PLATE,
    RATIO,
    ROOT,
    changed,
    optimize,
    run,
    saved,
    solve,
)

HOSTILE = '<script>alert(1)</script> [bold]$x^{ "; `id` \x1b[2J'


@pytest.fixture(scope="module")
def drawn(tmp_path_factory):
    folder = tmp_path_factory.mktemp("drawn")
    case = saved(
        folder,
        changed(ARRAY, name=HOSTILE, optimize=RATIO | {"method": "gradient"}),
        "my $case; x.yaml",
    )
    done = run(case, cwd=folder, program=[ROOT / "scripts/optimize.py"])
    assert done.returncode == 0 and "warning" not in done.stderr, done.stderr
    return folder / "results/my $case; x", done.stdout


def test_the_search_plot_hides_no_candidate():
    result = optimize(finarray.load_case(ROOT / "config.yaml").to_dict(), mesh__update="morph")
    axes = graphs.convergence(result, result.solved_case).axes[0]
    low, high = axes.get_ylim()
    points = [xy for line in axes.lines if line.get_marker() != "None" for xy in line.get_xydata()]
    assert min(result.optimization.history) < low
    assert sorted(x for x, y in points if low <= y <= high) == list(
        range(1, result.optimization.evaluations + 1)
    )


def test_the_pictures_have_content(drawn):
    for name in ("contours", "cutaway", "section", "lengths", "convergence"):
        assert imread(drawn[0] / f"{name}.png")[..., :3].std() > 0.05
    middle = imread(drawn[0] / "contours.png")[150:400, 300:900, :3]
    assert (np.ptp(middle, axis=2) > 0.3).mean() > 0.15


def test_the_report_is_self_contained_and_names_stay_text(drawn):
    page = (drawn[0] / "report.html").read_text(encoding="utf-8")
    assert "<script" not in page and "&lt;script&gt;" in page
    assert {source[:22] for source in re.findall(r'src="([^"]*)', page)} == {
        "data:image/png;base64,"
    }
    assert re.findall(r"<h2[^>]*>(\w+)", page) == [
        "In",
        "Section",
        "Temperatures",
        "Fins",
        "Comparison",
        "Assumptions",
        "Inputs",
    ]
    assert "[bold]" in drawn[1] and "\x1b" not in drawn[1]


def test_the_saved_design_solves_to_the_same_heat_and_exports(drawn):
    result = finarray.load_result(drawn[0])
    assert finarray.solve(drawn[0] / "design.yaml").heat_rate_W == pytest.approx(
        result.heat_rate_W, rel=1e-12
    )
    assert len(result.optimization.history) == result.optimization.evaluations
    assert main(["export", str(drawn[0])]) == 0
    assert b"MILLI" in (drawn[0] / "body.step").read_bytes()


@pytest.mark.slow
def test_a_result_shows_in_a_notebook_and_in_pyvista(drawn):
    result = finarray.load_result(drawn[0])
    assert "Heat rate" in result._repr_html_() and "<script" not in result._repr_html_()
    script = "import finarray; print(finarray.load_result('.').plot().screenshot().std())"
    done = run(cwd=drawn[0], program=["-c", script], env={"PYVISTA_OFF_SCREEN": "true"})
    assert float(done.stdout) > 10, done.stderr


@pytest.mark.slow
@pytest.mark.parametrize("name", ["elliptical-fin", "own-mesh", "warm-up", "baseboard"])
def test_other_kinds_of_case_draw(tmp_path, name):
    finarray.solve(ROOT / f"examples/{name}.yaml").save(tmp_path)
    assert imread(tmp_path / "contours.png").std() > 0.05
    assert imread(tmp_path / "cutaway.png").std() > 0.05
    assert (tmp_path / "transient.png").exists() == (name == "warm-up")


THIN = changed(COOLER, tube__length=0.5, inside={"temperature": "400 K", "h": 800})


def test_of_many_thin_fins_a_few_are_shown_and_only_what_varies_is_charted():
    result = solve(THIN)
    window = window_of(result)
    assert window.fins == slice(0, 6) and "of 200" in window.words
    assert set(charts_for(result, result.solved_case)) == {"section.png"}
    labels = [
        text.get_text() for text in drawings.section(result, result.solved_case).axes[0].texts
    ]
    assert {"16 high", "0.4 thick", "pitch 2.5\n(gap 2.1)", "bore Ø 21", "fins Ø 57.4"} <= set(
        labels
    )


@pytest.mark.parametrize(
    "outside, way, wide, tall",
    [
        ({"still_air": "correlation"}, {"up"}, 70, 60),
        ({"crossflow": {"velocity": 2, "pitch_normal": 0.08, "rows": 1}}, {"flow"}, 60, 70),
        ({"h": 10}, set(), 60, 70),
    ],
)
def test_a_plate_is_drawn_the_way_round_that_it_was_rated(outside, way, wide, tall):
    baseboard = finarray.load_case(ROOT / "examples/baseboard.yaml").to_dict()
    case = changed(baseboard, outside={"temperature": "290 K"} | outside, optimize=None)
    face = drawings.draw_fins(resolve(finarray.load_case(case)), Display()).axes[1]
    assert np.ptp(face.patches[0].get_xy(), axis=0) == pytest.approx([wide, tall])
    assert {text.get_text() for text in face.texts} & {"up", "flow"} == way


def test_the_report_leads_with_the_answer_its_range_and_its_limit():
    result = solve(BANK)
    (answer, *_), beside, rest, _ = headline_of(result, result.solved_case)
    assert answer[:2] == ("Duty", f"{result.bank.duty_W / 1000:.0f} kW")
    assert "uncertainty" in answer.aside and rest[-1][0] == "Numerical error"
    largest = max(result.resistances, key=lambda step: step.share)
    assert dict(beside)["Largest resistance"].startswith(largest.name)
    assert "Duty" not in dict(rest) and "Fan power" in dict(rest)


def test_in_a_vacuum_the_report_does_not_speak_of_h():
    result = solve(BANK, fins=None, outside={"temperature": "4 K", "h": 0, "emissivity": 0.8})
    assert "emissivity" in dict(headline_of(result, result.solved_case).rest)["Range"]


def test_the_answer_is_printed_before_the_pictures_are_awaited(tmp_path, capsys, monkeypatch):
    printed = []
    monkeypatch.setattr(Renderer, "finish", lambda _: printed.append(capsys.readouterr().out) or [])
    assert main(["solve", str(saved(tmp_path, FIN)), "-o", str(tmp_path / "out")]) == 0
    assert "Heat rate" in printed[0]


def test_the_field_series_opens_in_vtk(tmp_path):
    import pyvista

    solve(FIN, transient={"initial_temperature": "300 K", "times": [1, 30]}).save(
        tmp_path, plots=False
    )
    series = pyvista.get_reader(tmp_path / "transient.pvd")
    assert series.time_values == [1, 30]
    series.set_active_time_value(30)
    assert (
        300
        < series.read()[0]["temperature_K"].min()
        < pyvista.read(tmp_path / "temperature.vtu")["temperature_K"].min()
    )


def test_if_vtk_aborts_the_numbers_and_the_report_remain(tmp_path, monkeypatch):
    (tmp_path / "pyvista.py").write_text("import os; os.abort()")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.warns(finarray.ResultWarning, match="contours were not drawn.*libosmesa6"):
        solve(FIN).save(tmp_path / "out")
    assert finarray.load_result(tmp_path / "out").heat_rate_W > 0
    assert "Heat rate" in (tmp_path / "out/report.html").read_text()
    assert (tmp_path / "out/section.png").exists()


def test_csv_cells_are_never_formulas():
    text = csv_text([{"=a": "=1+1", "b": "@x", "c": "-2.5", "d": -3, "e": "-5 °C"}])
    assert list(csv.reader(text.lstrip("\ufeff").splitlines())) == [
        ["'=a", "b", "c", "d", "e"],
        ["'=1+1", "'@x", "-2.5", "-3", "'-5 °C"],
    ]


def test_a_result_survives_saving(tmp_path):
    result = optimize(ARRAY, optimize=RATIO | {"method": "gradient"})
    result.save(tmp_path, plots=False)
    assert (
        finarray.load_result(tmp_path).to_dict()
        == result.to_dict()
        == json.loads((tmp_path / "result.json").read_text())
    )
    (tmp_path / "result.json").write_text('{"format": 1, "heat')
    with pytest.raises(finarray.InputError, match="not a whole finarray result"):
        finarray.load_result(tmp_path)


@pytest.mark.parametrize(
    "air, upright, height",
    [({"still_air": "correlation"}, "x, upward", 108), ({"h": 40}, "y", 83)],
)
def test_a_plate_in_still_air_is_shown_as_it_stands(air, upright, height):
    from finarray.output.plots.pictures import Scene

    outside = {"temperature": "300 K"} | air
    result = solve(PLATE, outside=outside, tube__length=0.02, fins__pitch=0.01)
    plane, (_, label), _ = Scene(result, result.solved_case).plane_view()
    assert label == f"{upright}, mm"
    assert plane.bounds[3] - plane.bounds[2] == pytest.approx(height, rel=1e-3)
