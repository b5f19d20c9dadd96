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
    kind,
    open_case,
    rated,
    saved_case,
)
from tests.support import ROOT


@pytest.mark.parametrize("name", ["two-transistors", "passive-sink", "sunflower"])
def test_an_example_is_opened_and_saved_with_the_same_meaning(unrated_page, tmp_path, name):
    text = (ROOT / f"examples/{name}.yaml").read_text(encoding="utf-8")
    open_case(unrated_page, tmp_path, text.replace("\nname:", "\n# "))
    unrated_page.reload()
    assert saved_case(unrated_page, tmp_path) == finarray.load_case(tmp_path / "opened.yaml")


@pytest.mark.slow
def test_a_sink_is_typed_into_a_blank_form_in_bare_numbers(page, tmp_path):
    expect(button(page, "DXF")).to_be_hidden()
    button(page, "Blank form").click()
    kind(page, fins="extruded", inside="devices", outside="duct")
    expect(field(page, "tube.outer_diameter")).to_be_hidden()
    fill(page, "fins", count=9, height=20, thickness=1)
    fill(page, "base", width=50, length=60, thickness=4)
    fill(page, "", material="aluminium")
    fill(page, "outside", temperature=30)
    fill(page, "outside.duct", volume_flow=8)
    devices = (
        "<b>Q1.a: {power: 12, size: [10, 15], at: [-8, 0], resistance: 1, max_temperature: 90}"
    )
    field(page, "sources").fill(devices + "\nD: {power: 3, diameter: 6, at: [12, 9]}")
    shown, case = rated(page), saved_case(page, tmp_path)
    first = finarray.solve(case).sources[0]
    assert shown.startswith(f"{first.junction_temperature_K - 273.15:.1f} °C")
    assert (first.name, first.max_temperature_K) == ("<b>Q1.a", pytest.approx(363.15))
    assert case.sources["D"].at == pytest.approx((0.012, 0.009))
    expect(page.locator("#rating")).to_contain_text("Junction of <b>Q1.a")
    for picture in ("The fins, to scale", "Temperatures in the metal"):
        expect(page.get_by_alt_text(picture)).to_be_visible()
    assert "LWPOLYLINE" in download(page, "DXF", tmp_path).read_text()


@pytest.mark.slow
def test_the_starter_is_designed_and_its_design_keeps_the_junctions_cool(page, tmp_path):
    button(page, "Extruded sink").click()
    before = rated(page)
    expect(design(page)).to_contain_text("converged")
    button(page, "Put this design in the form").click()
    assert rated(page) != before
    margins = [each.margin_K for each in finarray.solve(saved_case(page, tmp_path)).sources]
    assert -0.01 < min(margins) < 1
