"""What is typed into the form means what the user meant, or is refused. Nothing here is solved."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.page.steps import (
    button,
    choose,
    field,
    fill,
    fill_entry,
    open_case,
    paste,
    saved_case,
    sweep,
    table,
    uncovered,
)
from tests.support import ROOT

INCH, BTU_PER_H_FT_F = 0.0254, 1.7307347


@pytest.fixture
def page(unrated_page):
    return unrated_page


def close(found, wanted):
    return np.array(found) == pytest.approx(np.array(wanted), rel=1e-6)


def swept_values(page, key, values):
    """Return the list that the page asks the server to sweep. The sweep itself is not run."""
    page.route("**/sweep", lambda route: route.fulfill(status=409, json={"faults": []}), times=1)
    with page.expect_request("**/sweep") as asked:
        sweep(page, key, values)
    return asked.value.post_data_json["values"].removeprefix("[").removesuffix("]")


def test_of_keys_that_stand_for_each_other_one_shows_and_the_others_keep_their_text(page, tmp_path):
    flows = ("velocity", "mass_flow", "volume_flow")
    fill(page, "outside.crossflow", mass_flow=9000, volume_flow=7200, pitch=60, layout="triangular")
    page.reload()
    shown = [key for key in flows if field(page, f"outside.crossflow.{key}").is_visible()]
    bank = saved_case(page, tmp_path).outside.crossflow
    assert shown == ["volume_flow"] and close(bank.volume_flow, 2)
    assert (bank.velocity, bank.mass_flow, bank.pitch_parallel) == (None, None, None)
    for key, text in {"mass_flow": "9000", "velocity": "3", "pitch_normal": "63.5"}.items():
        choose(page, f"outside.crossflow.{key}")
        expect(field(page, f"outside.crossflow.{key}")).to_have_value(text)
    expect(field(page, "outside.crossflow.pitch_parallel")).to_be_visible()


def test_a_correlation_that_gave_way_to_an_h_comes_back_when_that_is_emptied(page):
    uncovered(page, "outside.crossflow.h").fill("5")
    fill(page, "outside.crossflow", h="")
    expect(field(page, "outside.crossflow.correlation")).to_have_value("esdu")


def test_a_blank_tube_material_is_said_to_be_the_fins(page):
    warning = page.locator("#results .warning", has_text="the fins' material, aluminium")
    expect(warning).to_be_hidden()
    fill(page, "tube", material="")
    expect(warning).to_be_visible()
    expect(page.locator("[data-group=tube]")).to_contain_text("the fins' material, aluminium")
    uncovered(page, "material").fill("copper")
    expect(warning).to_be_hidden()
    expect(page.locator("[data-group=tube]")).to_contain_text("the general material, copper")
    fill(page, "tube", wall_thickness="")
    expect(page.locator("[data-group=tube]")).to_contain_text("the tube has no wall")


def test_bare_numbers_in_tables_and_in_braces_are_in_the_forms_units(page, tmp_path):
    button(page, "Blank form").click()
    page.get_by_label("Kind of inside").select_option("wall")
    page.get_by_label("Kind of outside").select_option("h")
    fill(page, "", units="us")
    fill(page, "tube", outer_diameter=1, wall_thickness=0.1, length=1)
    fill(page, "tube", material="{conductivity: [[32, 30], [212, 28]], density: 490}")
    fill(page, "fins", height=1, thickness=0.1, pitch=1, material="{Conductivity: 100}")
    choose(page, "inside.temperature.table")
    paste(page.get_by_label("Position of row 1"), "0\t212\n12\t122")
    fill(page, "outside", temperature=68, h=5)
    uncovered(page, "probes")
    for number in (1, 2):
        table(page, "probes").get_by_role("button", name="Add a probe").click()
        fill_entry(page, "probes", f"probe {number}", {"r or x": 0.45, "z or y": number + 1})
    case = saved_case(page, tmp_path)
    rows = [[273.15, 30 * BTU_PER_H_FT_F], [373.15, 28 * BTU_PER_H_FT_F]]
    assert close(case.tube.material.conductivity, rows)
    assert close(case.fins.material.conductivity, 100 * BTU_PER_H_FT_F)
    assert close(case.inside.temperature.table, [[0, 373.15], [12 * INCH, 323.15]])
    assert close(case.probes, np.array([[0.45, 2], [0.45, 3]]) * INCH)


def test_bare_numbers_in_a_file_are_read_as_the_command_line_reads_them(page, tmp_path):
    open_case(
        page,
        tmp_path,
        "units: us\ntube: {outer_diameter: 0.025, length: 0.1}\n"
        "fins: {count: 2, thickness: 1e-3, length: [0.01, 20 mm]}\n"
        "material: {conductivity: [[300 K, 200], [400 K, 210]]}\n"
        "inside: {temperature: {table: [[0, 350 K], [0.1, 360 K]]}}\n"
        "outside: {temperature: 300 K, h: 20}\nsweep: {outside.h: [10, 30]}\n",
    )
    page.reload()
    case = saved_case(page, tmp_path)
    assert close(case.fins.length, [0.01, 0.02])
    assert close(case.material.conductivity, [[300, 200], [400, 210]])
    assert close(case.inside.temperature.table, [[0, 350], [0.1, 360]])
    assert case.sweep == {"outside.h": ["10 W/(m² K)", "30 W/(m² K)"]}

    # What the command line refuses for want of a unit is not guessed here either.
    button(page, "Blank form").click()
    open_case(
        page,
        tmp_path,
        "tube: {length: 250 mm}\noutside: {temperature: 300}\n"
        "inside: {temperature: {table: [[0, 350 K], [250, 360 K]]}}\n",
    )
    expect(field(page, "outside.temperature")).to_have_value("300 ?")
    expect(field(page, "inside.temperature.table")).to_have_value(re.compile(r'"250 \?", 360 K'))


def test_every_value_of_a_sweep_gets_its_unit(page):
    for typed in ("10, 15, 20,", "10,15,20", "[10, 15 ,20]", "10, 15mm, 20"):
        asked = swept_values(page, "fins.height", typed)
        assert asked.replace(" ", "") == "10mm,15mm,20mm", typed
    assert swept_values(page, "fins.height", "1,5 cm, 2 cm") == "1,5 cm, 2 cm"
    button(page, "Rate").click()
    fill(page, "inside", mass_flow="8 kg/s")
    assert swept_values(page, "inside.mass_flow", "7, 9") == "7 kg/s, 9 kg/s"  # as in the field


def test_a_list_that_can_be_read_in_two_ways_is_refused(page):
    sent = []
    page.route("**/sweep", lambda route: (sent.append(route.request.post_data), route.abort()))
    for typed, cause in {
        "10, 15,20": "15,20 could be one number or two",
        "10,15": "10,15 could be one number or two",
        "10, 12,20 mm": "12,20 could be one number or two",
        "1,000,2,000": "1,000,2,000 could be",
        "10,, 20": "a value is missing",
        "0.4, 0.5, 0.6 in": "0.4 has no unit",
    }.items():
        sweep(page, "fins.height", typed)
        expect(page.locator("#sweep")).to_contain_text(cause)
    assert not sent

    fill(page, "fins", height="10, 15,20")
    page.reload()
    expect(page.locator('[data-fault="fins.height"]')).to_contain_text("one number or two")
    expect(field(page, "fins.height")).to_have_value("10, 15,20")


def test_a_number_typed_over_a_value_keeps_its_unit(page, tmp_path):
    text = (ROOT / "examples/hot-water-coil.yaml").read_text(encoding="utf-8")
    open_case(page, tmp_path, text.replace("\nname:", "\n# "))
    fill(page, "inside", mass_flow=1.5, pressure=3)
    fill(page, "fins", thickness=",2")
    spacing = field(page, "fins.per_length")  # 10 fpi, rubbed out letter by letter
    spacing.press("End")
    for key in ["Backspace"] * 5 + ["2"]:
        spacing.press(key)
    fill(page, "tube", length="3 ft")
    fill(page, "tube", length=4)
    case = saved_case(page, tmp_path)
    assert close([case.inside.mass_flow, case.inside.pressure], [1.5, 401_325])
    assert close([case.fins.per_length, case.tube.length], [12 / INCH, 48 * INCH])
    assert close(case.fins.thickness, 0.2e-3)
    expect(page.locator('[id="f-inside.mass_flow-unit"]')).to_have_text("kg/s")
    button(page, "Blank form").click()
    expect(page.locator('[id="f-inside.mass_flow-unit"]')).to_have_text("kg/h")


def test_a_ticked_size_without_bounds_is_asked_about(page):
    page.route("**/design", lambda route: route.abort())
    button(page, "Single fin").click()
    button(page, "Design").click()
    fill(page, "optimize.vary.thickness", min="", max="")
    page.reload()
    size = page.locator('[data-range="optimize.vary.thickness"]')
    expect(size.get_by_role("checkbox")).to_be_checked()
    button(page, "Find the best design").click()
    expect(size).to_contain_text("is ticked, but has no min and max")
