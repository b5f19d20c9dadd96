"""What the page shows first, in which words, and whether it fits the screen."""

import re

import pytest
from playwright.sync_api import expect

from finarray.page.form import fields
from finarray.page.server import STARTS
from tests.page.steps import (
    Keyboard,
    button,
    design,
    field,
    fill,
    picture,
    rated,
    saved_and_solved,
    sweep,
)

KEYS = "|".join(re.escape(key) for key in fields() if "." in key or "_" in key)
FOR_PROGRAMMERS = re.compile(rf"\b({KEYS})\b|\bin SI\b| --\w|\bfinarray (solve|optimize|sweep)\b")


def all_text(page):
    """With everything unfolded, and the help of the fields too."""
    page.evaluate("document.querySelectorAll('details').forEach((each) => (each.open = true))")
    return "\n".join([page.inner_text("body"), *page.locator(".help").all_text_contents()])


@pytest.mark.slow
def test_each_starters_answer_and_main_picture_fit_a_laptop_and_nothing_overflows_a_phone(page):
    for number, name in enumerate(STARTS.values()):
        page.set_viewport_size({"width": 1280, "height": 800})
        button(page, name).click()
        fill(page, "", units=("si", "us")[number % 2])
        rated(page)
        expect(picture(page, "Temperatures in the metal")).to_be_visible()
        for part in (".headline", "[data-main-picture] img", ".at-a-glance table >> nth=0"):
            expect(page.locator(f"#rating {part}")).to_be_in_viewport(ratio=0.999, timeout=2000)
        text = all_text(page)
        assert not FOR_PROGRAMMERS.search(text)
        assert not re.search(r"\b[2-5]\d\d(\.\d+)? K\b", page.inner_text("#rating"))
        page.set_viewport_size({"width": 390, "height": 844})
        for tab in ("Design", "Sweep", "Rate"):
            button(page, tab).click()
            assert page.evaluate("document.documentElement.scrollWidth") <= 390, (name, tab)


def test_a_starter_is_in_its_fields_own_units_and_keeps_the_choice_of_units(unrated_page):
    page = unrated_page
    expect(field(page, "inside.mass_flow")).to_have_value("28800")
    fill(page, "", units="us")
    button(page, "Coil").click()
    expect(field(page, "units")).to_have_value("us")
    for key, text in {"tube.outer_diameter": "0.5", "inside.temperature": "176"}.items():
        expect(field(page, key)).to_have_value(text)


def test_the_design_tab_offers_what_suits_the_job(unrated_page):
    page = unrated_page
    button(page, "Design").click()
    rows, junctions = page.get_by_role("checkbox", name="Rows"), "Height over gap, at most"
    expect(rows).to_be_visible()
    expect(page.get_by_label(junctions)).to_be_hidden()
    expect(field(page, "optimize.method")).to_be_hidden()
    button(page, "Extruded sink").click()
    expect(rows).to_be_hidden()
    expect(page.get_by_label(junctions)).to_be_visible()
    offered = field(page, "optimize.objective").locator("option:not([hidden])")
    assert offered.all_text_contents() == ["", "Lightest", "Coolest", "Cheapest"]


@pytest.mark.slow
def test_a_new_user_rates_a_wet_coil_with_the_keyboard_alone(page, tmp_path):
    keys = Keyboard(page)

    def type_in(section, **texts):
        for key, text in texts.items():
            keys.type(field(page, f"{section}.{key}"), text)

    def choose(name, words):
        keys.type(page.get_by_label(f"{name} is given by").locator("visible=true"), words)

    keys.press(button(page, "Blank form"))
    type_in("tube", outer_diameter=12.7, wall_thickness=0.4, length=0.9, material="copper")
    keys.type(page.get_by_label("Kind of fins"), "Flat")
    type_in("fins", thickness=0.15, per_length="10 fpi", material="aluminium")
    type_in("inside", fluid="water", temperature=7, mass_flow=4000)
    type_in("outside", temperature=27)
    choose("The humidity", "W")
    type_in("outside", wet_bulb=19.5)
    type_in("outside.crossflow", velocity=2.5, rows=4, tubes_per_row=16, passes=4)
    type_in("outside.crossflow", layout="Tri", pitch=31.75)
    result = saved_and_solved(page, tmp_path)
    assert result.latent_W < 0 and result.solved_case.outside.wet_bulb == pytest.approx(292.65)
    leaving = page.locator("#rating .grid tr", has_text="Leaves at")
    expect(leaving).to_contain_text(f"wet bulb {result.bank.outlet_wet_bulb_K - 273.15:.1f} °C")
    keys.press(page.get_by_label("Enlarge “The air on a psychrometric chart”"))
    expect(page.locator("#large img")).to_be_visible()


@pytest.mark.slow
def test_a_design_stands_beside_the_best_equal_fins_and_can_be_turned(page):
    button(page, "Unequal fins").click()
    found = design(page)
    expect(found).to_contain_text("best equal fins")
    ours, equal = (picture(found, t).bounding_box() for t in ("This design", "The best equal fins"))
    assert ours["y"] == pytest.approx(equal["y"], abs=2) and ours["x"] < equal["x"]
    assert not FOR_PROGRAMMERS.search(all_text(page))
    button(page, "Turn in 3-D").click()
    expect(page.locator("#large canvas").first).to_be_visible()
    view = page.locator("#large .view")
    eye = "view => view.layout.scene.camera.eye"
    before = view.evaluate(eye)
    page.keyboard.press("ArrowLeft")
    assert view.evaluate(eye) != before
    hottest = view.evaluate("view => view.data[0].intensity.reduce((a, b) => Math.max(a, b))")
    assert hottest == pytest.approx(226.85, abs=0.1)


@pytest.mark.slow
def test_a_sweep_marks_its_warnings_and_goes_out_of_date_with_its_own_fields(unrated_page):
    page, found = unrated_page, unrated_page.locator("[data-found=sweep]")
    sweep(page, "outside.crossflow.velocity", "0.05, 3")
    expect(found.locator("tr.warned")).to_have_count(1)
    expect(found.locator("tr.warned")).to_contain_text("0.05 m/s")
    expect(found.locator("thead")).to_contain_text("Fin metal per tube")
    assert not FOR_PROGRAMMERS.search(found.inner_text())
    page.get_by_label("Its values").fill("0.05, 4")
    expect(found.locator(".outdated")).to_be_visible()
    page.get_by_label("Its values").fill("0.05, 3")
    expect(found.locator(".outdated")).to_be_hidden()
