"""Operating points, tolerances, named probes, the tube's sizes and a free profile, on the page."""

import pytest
from playwright.sync_api import expect

import finarray
from tests.page.steps import (
    button,
    design,
    field,
    fill_entry,
    open_case,
    picture,
    rated,
    saved_case,
    uncovered,
)
from tests.support import ROOT, run

PART = """
tube: {outer_diameter: 12 mm, length: 50 mm}
fins: {count: 2, thickness: 1 mm, height: 20 mm}
material: aluminium
inside: {power: 5 W, surface: end}
outside: {temperature: 25 °C, h: 20}
mesh: {tolerance: 1e-3}
"""


@pytest.mark.parametrize(
    "name", ["valve-bonnet", "barrel-at-idle-and-speed", "free-profile", "whole-heat-sink"]
)
def test_an_example_is_opened_and_saved_with_the_same_meaning(unrated_page, tmp_path, name):
    text = (ROOT / f"examples/{name}.yaml").read_text(encoding="utf-8")
    open_case(unrated_page, tmp_path, text.replace("\nname:", "\n# "))
    unrated_page.reload()
    assert saved_case(unrated_page, tmp_path) == finarray.load_case(tmp_path / "opened.yaml")


def test_points_and_tolerances_are_typed_into_tables_in_the_forms_units(page, tmp_path):
    open_case(page, tmp_path, PART)
    uncovered(page, "operating_points")
    for number, name in enumerate(("low", "<i>high</i>", "plain"), 1):
        button(page, "Add an operating point").click()
        fill_entry(page, "operating_points", f"operating point {number}", {"Name": name})
    for key in ("inside.power", "outside.temperature", "outside.h"):
        page.get_by_label("Add an input that differs").select_option(key)
        button(page, "Add it").click()
    low = {"Inside: Power": 2, "Outside: Temperature": 10}
    fill_entry(page, "operating_points", "operating point 1", low)
    fill_entry(page, "operating_points", "operating point 2", {"Outside: h": 40})
    uncovered(page, "tolerances")
    amounts = {"fins.thickness": 0.1, "inside.power": "5 %", "outside.temperature": 2}
    for number, (key, amount) in enumerate(amounts.items(), 1):
        button(page, "Add a tolerance").click()
        page.get_by_label(f"Input of tolerance {number}").select_option(key)
        fill_entry(page, "tolerances", f"tolerance {number}", {"±": amount})
    expect(page.locator("#rating")).to_contain_text("plain (governs)")
    expect(page.locator("#rating")).to_contain_text("<i>high</i>")
    expect(page.locator("#rating")).to_contain_text("± 0.1 mm")
    low, _, plain = finarray.solve(saved_case(page, tmp_path)).operating_points
    assert low.case["outside"]["temperature"] == "283.15 K"
    assert plain.sensitivities[2].peak_temperature_K == pytest.approx(2, rel=1e-3)
    fill_entry(page, "operating_points", "operating point 1", {"Inside: Power": "3 kg"})
    expect(page.locator('[data-group="operating_points"]')).to_contain_text("not a unit of")


@pytest.mark.slow
def test_a_whole_part_is_designed_and_adopted_with_its_probe_and_its_points(page, tmp_path):
    asked = """
probes: {grip: [6 mm, 50 mm]}
operating_points: {low: {inside.power: 3 W, optimize.limits.probes.grip.max: 45 °C}, high: {}}
tolerances: {outside.h: 10 %}
optimize:
  objective: min-mass
  method: gradient
  limits: {probes: {grip: {max: 60 °C}}, peak_temperature: 70 °C, outer_diameter: 90 mm}
  vary:
    height: {min: 5 mm, max: 50 mm}
    tube_diameter: {min: 4 mm, max: 20 mm}
    profile: {points: 3, min: 0.2 mm, max: 2 mm}
"""
    open_case(page, tmp_path, PART + asked)
    assert rated(page).endswith("K/W")
    found = design(page)
    expect(found).to_contain_text("Best plain taper")
    expect(picture(found, "What each tolerance does")).to_be_visible()
    button(page, "Put this design in the form").click()
    expect(field(page, "tube.outer_diameter")).not_to_have_value("12")
    case = saved_case(page, tmp_path)
    low, high = finarray.solve(case).operating_points
    assert case.probes["grip"][0] == pytest.approx(case.tube.outer_diameter / 2, rel=1e-3)
    assert low.probes[0].temperature_K < 318.151 and high.peak_temperature_K < 343.151
    assert len(case.fins.profile) == 3 and len(case.operating_points["low"]) == 2


def test_the_server_and_the_charts_load_none_of_the_solvers_libraries():
    """PETSc would take over the server's signals."""
    code = "import sys, finarray.page.server, finarray.output.plots.charts\n"
    code += "print({'dolfinx', 'petsc4py', 'gmsh'} & sys.modules.keys())"
    assert run(program=["-c", code]).stdout.strip() == "set()"
