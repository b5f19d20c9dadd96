"""An extruded heat sink on the page."""

import pytest
from playwright.sync_api import expect

import finarray
from tests.page.steps import (
    button,
    design,
    download,
    field,
    fill,
    fill_entry,
    first_figure,
    kind,
    open_case,
    rated,
    saved_case,
)
from tests.support import ROOT, result_of


@pytest.mark.parametrize("name", ["two-transistors", "passive-sink", "sunflower"])
def test_an_example_is_opened_and_saved_with_the_same_meaning(unrated_page, tmp_path, name):
    text = (ROOT / f"examples/{name}.yaml").read_text(encoding="utf-8")
    open_case(unrated_page, tmp_path, text.replace("\nname:", "\n# "))
    unrated_page.reload()
    assert saved_case(unrated_page, tmp_path) == finarray.load_case(tmp_path / "opened.yaml")


@pytest.mark.slow
def test_a_new_user_designs_a_sink_at_two_operating_points(page, tmp_path):
    expect(button(page, "DXF")).to_be_hidden()
    button(page, "Blank form").click()
    kind(page, fins="extruded", inside="devices", outside="duct")
    expect(field(page, "tube.outer_diameter")).to_be_hidden()
    fill(page, "fins", count=9, height=20, thickness=1)
    fill(page, "base", width=50, length=60, thickness=4)
    fill(page, "", material="aluminium")
    fill(page, "outside", temperature=30)
    fill(page, "outside.duct", volume_flow=8)
    first = {"Name": "<b>Q1", "Power": 12, "Size across": 10, "Size along": 15, "Place across": -8}
    fill_entry(page, "sources", "device 1", first | {"Junction to sink": 1, "Junction limit": 80})
    button(page, "Add a device").click()
    second = {"Name": "D", "Power": 3, "Or diameter": 6, "Place across": 12, "Place along": 9}
    fill_entry(page, "sources", "device 2", second)
    assert rated(page).endswith(" °C")
    expect(page.locator("#rating .headline p").first).to_contain_text("Junction of <b>Q1")

    page.get_by_text("Operating points", exact=True).first.click()
    for _ in range(2):
        button(page, "Add an operating point").click()
    for key in ("sources.<b>Q1.power", "outside.temperature"):
        page.get_by_label("Add an input that differs").focus()
        page.get_by_label("Add an input that differs").select_option(key)
        button(page, "Add it").click()
    fill_entry(page, "operating_points", "operating point 1", {"Name": "peak", "<b>Q1: Power": 16})
    hot = {"Name": "hot day", "Outside: Temperature": 45}
    fill_entry(page, "operating_points", "operating point 2", hot)
    rated(page)
    expect(page.locator("#rating .headline")).to_contain_text("Junction of <b>Q1, at hot day")

    button(page, "Design").click()
    field(page, "optimize.objective").select_option(label="Lightest")
    fill(page, "optimize", equal="true")
    page.get_by_role("checkbox", name="Height", exact=True).check()
    expect(field(page, "optimize.vary.height.max")).to_have_value("40")  # it is suggested
    mass = first_figure(design(page))
    assert "LWPOLYLINE" in download(page, "DXF", tmp_path).read_text()
    button(page, "Put this design in the form").click()
    shown = rated(page)
    result = result_of("solve", download(page, "Case file", tmp_path), folder=tmp_path / "out")
    assert shown == f"{result.sources[0].junction_temperature_K - 273.15:.1f} °C"
    assert float(mass.removesuffix(" g")) == pytest.approx(1e3 * result.total_mass_kg, rel=3e-3)
    peak, hot = (point.sources[0] for point in result.operating_points)
    assert (peak.power_W, hot.power_W) == (16, 12)
    assert -0.01 < min(peak.margin_K, hot.margin_K) < 0.2
    assert result.solved_case.sources["D"].at == pytest.approx((0.012, 0.009))


@pytest.mark.slow
def test_the_starter_is_designed_and_its_design_keeps_the_junctions_cool(page, tmp_path):
    button(page, "Extruded sink").click()
    before = rated(page)
    expect(design(page)).to_contain_text("converged")
    button(page, "Put this design in the form").click()
    assert rated(page) != before
    margins = [each.margin_K for each in finarray.solve(saved_case(page, tmp_path)).sources]
    assert -0.01 < min(margins) < 1
