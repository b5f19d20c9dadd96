"""The small tables of the form: typed, pasted from a spreadsheet, or taken from a file."""

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.page.steps import (
    button,
    choose,
    fill,
    fill_entry,
    kind,
    open_case,
    paste,
    picture,
    saved_and_solved,
    saved_case,
    table,
)
from tests.support import ROOT

FAN = "outside.crossflow.fan_curve"
CFM, INCH_OF_WATER = 0.3048**3 / 60, 249.08891
CURVE = np.array([[0, 250], [15, 180.5], [40, 0]])  # m³/s and Pa


def curve_of(page, folder):
    return np.array(saved_case(page, folder).outside.crossflow.fan_curve.table)


def pick_file(page, name, content):
    with page.expect_file_chooser() as dialog:
        table(page, FAN).get_by_role("button", name="From a file…").click()
    dialog.value.set_files({"name": name, "mimeType": "text/csv", "buffer": content})


@pytest.mark.slow
def test_a_new_user_rates_an_air_cooler_with_a_fan_from_a_csv_file(page, tmp_path):
    button(page, "Blank form").click()
    fill(page, "tube", outer_diameter=25.4, wall_thickness=2, length=6, material="carbon steel")
    fill(page, "fins", height=15, thickness=0.4, pitch=2.5, material="aluminium")
    fill(page, "inside", fluid="water", temperature=85, mass_flow=28800)
    fill(page, "outside", temperature=30)
    fill(page, "outside.crossflow", rows=4, tubes_per_row=20, passes=2)
    fill(page, "outside.crossflow", pitch=63.5, layout="triangular")
    fill(page, "required", duty="600 kW")
    choose(page, FAN)
    sheet = "Flow (m³/s);Static pressure (Pa)\r\n0;250\r\n15;180,5\r\n40;0\r\n"
    pick_file(page, "my fan.csv", sheet.encode("utf-8-sig"))
    expect(table(page, FAN).get_by_label("Flow of row 2")).to_have_value("54000")
    result = saved_and_solved(page, tmp_path)
    flow = result.bank.fan.volume_flow_m3_s
    assert result.air.pressure_drop_Pa == pytest.approx(np.interp(flow, *CURVE.T), rel=0.03)
    expect(page.locator("#rating .headline")).to_contain_text(f"{100 * result.overdesign:+.0f} %")
    expect(page.locator("#rating .grid")).to_contain_text(f"{round(flow * 3600, -2):,.0f} m³/h")
    expect(picture(page.locator("[data-main-picture]"), "The fan and the system")).to_be_visible()
    with page.expect_download() as saving:
        page.get_by_label("Save “The fan and the system”").click()
    assert saving.value.path().read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    "cells",
    [
        "0\t250\r\n54000\t180.5\r\n144000\t0\r\n",
        "0;250\n54000;180,5\n\n144000;0",
        "0\t250\n54.000\t180,5\n144.000\t0",
        "0,250\n54000,180.5\n144000,0",
        "Flow (m3/s)\tPressure (kPa)\n0\t0.25\n15\t0.1805\n40\t0",
    ],
)
def test_cells_from_a_spreadsheet_give_the_same_curve(unrated_page, tmp_path, cells):
    choose(unrated_page, FAN)
    paste(table(unrated_page, FAN).get_by_label("Flow of row 1"), cells)
    expect(table(unrated_page, FAN).get_by_label("Flow of row 3")).to_have_value("144000")
    assert curve_of(unrated_page, tmp_path) == pytest.approx(CURVE)


def test_a_row_or_a_column_is_pasted_where_the_cursor_is(unrated_page, tmp_path):
    cell = table(unrated_page, FAN).get_by_label
    choose(unrated_page, FAN)
    paste(cell("Flow of row 1"), "0\t1\n54000\t2")
    paste(cell("Flow of row 2"), "54000\t3\n9\t9")
    paste(cell("Flow of row 3"), "144000\t0\n")
    paste(cell("Pressure of row 1"), "250\n180,5\n")
    assert curve_of(unrated_page, tmp_path) == pytest.approx(CURVE)


def test_tolerances_and_points_follow_a_device_that_is_renamed_or_removed(unrated_page, tmp_path):
    page, text = unrated_page, (ROOT / "examples/two-transistors.yaml").read_text(encoding="utf-8")
    text += "tolerances: {sources.Q1.power: 1 W, sources.Q2.power: 2 W}\n"
    text += "operating_points: {a: {sources.Q1.power: 5 W, sources.Q2.power: 6 W}, b: {}}\n"
    open_case(page, tmp_path, text.replace("\nname:", "\n# "))
    fill_entry(page, "sources", "device 2", {"Name": "Main switch"})
    button(page, "Remove device 1").click()
    case = saved_case(page, tmp_path)
    assert list(case.tolerances.values()) == ["2 W"] and list(case.sources) == ["Main switch"]
    assert list(case.operating_points["a"].values()) == ["6 W"]


def test_bare_numbers_are_in_the_units_above_them_and_keep_them(unrated_page, tmp_path):
    page = unrated_page
    fill(page, "", units="us")
    choose(page, FAN)
    expect(table(page, FAN).locator("tr").first).to_have_text("Flow acfmPressure in H2O")
    fill_entry(page, FAN, "row 1", {"Flow": 0, "Pressure": 1.5})
    fill_entry(page, FAN, "row 2", {"Flow": "60,000", "Pressure": "10 Pa"})
    wanted = np.array([[0, 1.5 * INCH_OF_WATER], [60000 * CFM, 10]])
    assert curve_of(page, tmp_path) == pytest.approx(wanted)
    fill(page, "", units="si")
    page.reload()
    assert curve_of(page, tmp_path) == pytest.approx(wanted)


def test_a_faulty_file_is_named_and_leaves_the_rows_that_were_typed(unrated_page):
    page = unrated_page
    choose(page, FAN)
    fill_entry(page, FAN, "row 1", {"Flow": 7})
    expect(page.locator("#status")).to_have_text("Not rated")
    pick_file(page, "<b>fan.csv", b"Flow (m3/s),Pressure (Pa)\n0,250\n15,high\n")
    expect(page.locator(f'[data-fault="{FAN}"]')).to_contain_text("<b>fan.csv")
    expect(table(page, FAN).get_by_label("Flow of row 1")).to_have_value("7")


@pytest.mark.parametrize("name", ["a: b, c", "#1 {x}", '"it\'s"', "null", "12", "Kjøler <i>"])
def test_any_name_of_a_device_stays_its_name(unrated_page, tmp_path, name):
    page = unrated_page
    button(page, "Extruded sink").click()
    fill_entry(page, "sources", "device 1", {"Name": name, "Power": 25})
    page.reload()
    expect(page.get_by_label("Name of device 1")).to_have_value(name)
    assert saved_case(page, tmp_path).sources[name].power == 25
    kind(page, inside="heat")
    expect(table(page, "sources")).to_be_hidden()
