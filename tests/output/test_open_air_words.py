"""A result says how its part stands, how the air meets it, and how h is spread."""

import json

import numpy as np
import pytest

import finarray
from finarray.analytic.fins import annular_efficiency
from finarray.display import US, Display
from finarray.output.plots import drawings, sweep_plot
from finarray.output.plots.pictures import Scene
from finarray.output.text import air_wording, summary_tables
from finarray.output.text.assumptions import assumptions
from finarray.output.text.data_sheet import Sheet
from finarray.output.text.sweep_summary import sweep_summary
from finarray.solver.results.setup_record import setup_record
from finarray.tasks.mesh_export import export_mesh
from tests.support import BANK, FIN, SMALL, changed, model_of, once_wrong, solve

UNEQUAL = changed(SMALL, fins__length=[0.012, 0.006, 0.012])
ALONG = {"along_fin": [0, 30, 60]}
NEW_KEYS = "orientation air_motion air_warms_between_fins h_varies_over_fins h_along_fin_W_m2K"


def assumed(result):
    return " ".join(assumptions(result, result.solved_case))


def on_the_sheet(result):
    sheet = Sheet(result, result.solved_case).whole()
    blocks = sheet.fluids, *sheet.construction
    return {name: cells[-1] for block in blocks for name, cells in block.rows}


@pytest.mark.parametrize(
    "case, motion, words",
    [
        (SMALL, None, ""),
        (changed(SMALL, outside__wind=0), "still", "tube horizontal, fins upright"),
        (changed(SMALL, outside__wind=1, fins=None), "wind", "tube horizontal"),
        (
            changed(SMALL, outside__still_air=True, outside__orientation="vertical"),
            "still",
            "tube vertical, fins lying like shelves",
        ),
        (BANK, "bank", "tubes horizontal, fins upright"),
        (
            changed(BANK, outside__orientation="vertical"),
            "bank",
            "tubes vertical, fins lying like shelves",
        ),
        (once_wrong("fins-as-shelves"), "still", "wall vertical, fins lying like shelves"),
    ],
)
def test_the_record_and_the_drawing_say_how_the_part_stands(case, motion, words):
    model = model_of(case)
    setup = setup_record(model)
    assert (setup.air_motion, air_wording.orientation(setup)) == (motion, words)
    if model.design.count:
        caption = drawings.draw_fins(model, Display()).get_supxlabel()
        assert caption.partition(".")[0] == words.capitalize()
        assert ("turned" in caption) == ("horizontal" in words)  # equal fins have the axis upward


@pytest.mark.parametrize("orientation, upward", [("horizontal", "Radius"), ("vertical", "Along")])
def test_a_wind_is_named_and_the_part_is_drawn_as_it_stands(orientation, upward):
    result = solve(UNEQUAL, outside__wind="7.2 km/h", outside__orientation=orientation)
    assert f"Orientation: tube {orientation}" in str(result)
    assert "Air: a wind of 2 m/s" in str(result)
    sheet = on_the_sheet(result)
    assert (sheet["Fluid"][-9:], sheet["Velocity"]) == ("in a wind", "7.2 km/h in the open")
    assert orientation in sheet["Orientation"]
    for words in ("follows the local gap", "warms between the fins", f"tube {orientation}"):
        assert words in assumed(result)
    scene = Scene(result, result.solved_case)
    contours = scene.contours()
    assert contours.axes[0].get_ylabel().startswith(upward)
    assert contours.get_supxlabel() == scene.cutaway().get_supxlabel()
    assert orientation in contours.get_supxlabel()


def test_no_wind_is_worded_as_still_air():
    calm, still = solve(SMALL, outside__wind=0), solve(SMALL, outside__still_air="correlation")
    assert "Air: still" in str(calm) and on_the_sheet(calm) == on_the_sheet(still)
    assert assumed(calm) == assumed(still) and "uniform in each gap" in assumed(calm)


@pytest.mark.parametrize("lacking", [None, NEW_KEYS.split()], ids=["setup", "its-new-keys"])
def test_an_earlier_result_is_not_described_by_later_physics(tmp_path, lacking):
    result = solve(UNEQUAL, outside__crossflow={"velocity": 3})
    assert on_the_sheet(result)["Velocity"] == "3 m/s between the fins"
    stored = result.to_dict()
    (tmp_path / "result.json").write_text(json.dumps(stored))
    assert assumed(finarray.load_result(tmp_path)) == assumed(result)

    stored["setup"] = lacking and {k: v for k, v in stored["setup"].items() if k not in lacking}
    (tmp_path / "result.json").write_text(json.dumps(stored))
    earlier = finarray.load_result(tmp_path)
    for words in ("uniform in each gap", "stays at its given temperature"):
        assert words in assumed(earlier) and words not in assumed(result)
    assert "approaching" in str(result) and "approaching" not in str(earlier)
    assert "3 m/s between the fins" in str(earlier) and "tube horizontal" in str(earlier)


def test_h_along_a_fin_is_shown_and_the_hand_method_takes_its_mean_over_the_face():
    result = solve(FIN, outside__h=ALONG)
    given = "0, 30, 60 W/(m² K) from root to tip"
    assert given in str(result) and on_the_sheet(result)["Film coefficient h"] == given
    assert result.setup.outside_h_source == "given" and "from root to tip" in assumed(result)
    mean = 60 * (0.02 + 2 * 0.05) / (3 * (0.02 + 0.05))  # of a ramp, weighted by the radius
    by_hand = annular_efficiency(np.sqrt(2 * mean / (50 * 0.002)), 0.02, 0.05)
    assert result.estimates[0].efficiency == pytest.approx(by_hand, rel=1e-4)
    assert "mean h" in summary_tables.estimates(result, Display()).head[0]


def test_a_mesh_is_not_given_a_case_that_would_flatten_h_along_the_fins():
    case = changed(FIN, outside__h=ALONG)
    files, again = export_mesh(finarray.load_case(case), model_of(case), lambda news: None)
    assert again is None and "an h along the fins" in files["section.geo"].splitlines()[0]


def test_a_sweep_of_the_wind_begins_in_still_air_and_keeps_the_typed_unit():
    keys = ["outside.wind"]
    rows = finarray.sweep(changed(SMALL, sweep={keys[0]: [0, "2 mph", "5 mph"]}))
    assert rows[0]["heat_rate_W"] == solve(SMALL, outside__still_air=True).heat_rate_W
    chart = sweep_plot.sweep(rows, keys, US)
    assert chart.axes[0].get_xlabel() == "Outside: wind, mph"
    assert list(chart.axes[0].lines[0].get_xdata()) == [0, 2, 5]
    table = sweep_summary(rows, keys, US)
    assert table.rows[0][table.head.index("Orientation")] == "horizontal"
