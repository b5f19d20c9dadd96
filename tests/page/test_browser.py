"""The page, used in Chromium as an engineer would use it."""

import os
import re
import signal

import pytest
from playwright.sync_api import expect

import finarray
from tests.page.steps import Keyboard, button, download, field, fill, picture, rated
from tests.support import ROOT, result_of


@pytest.mark.slow
def test_it_rates_as_one_types_and_the_command_line_reproduces_what_is_saved(page, tmp_path):
    assert rated(page) == "660 kW"
    first = page.locator("[data-group=tube] input").first
    expect(first).to_have_attribute("name", "tube.outer_diameter")
    field(page, "fins.height").fill("1/2 in")
    shown = rated(page)
    for words in (
        "for the uncertainty in h",
        "Outlet temperature",
        "Air pressure drop",
        "Overall U",
    ):
        expect(page.locator("#rating")).to_contain_text(words)
    for title in ("The fins, to scale", "The bank, to scale", "Temperatures in the metal"):
        expect(picture(page, title)).to_be_visible()
    page.reload()
    assert field(page, "fins.height").input_value() == "1/2 in" and rated(page) == shown

    case = download(page, "Case file", tmp_path)
    assert "height: 1/2 in" in case.read_text(encoding="utf-8")
    result = result_of("solve", case, folder=tmp_path / "out")
    assert f"{result.bank.duty_W / 1000:.0f} kW" == shown != "660 kW"
    assert shown in download(page, "Report", tmp_path).read_text(encoding="utf-8")
    assert download(page, "CSV", tmp_path).read_bytes() == (tmp_path / "out/fins.csv").read_bytes()
    assert download(page, "STEP", tmp_path).read_text().startswith("ISO-10303")


def test_a_fault_appears_at_its_field_and_goes_when_it_is_mended(page):
    good, height = rated(page), field(page, "fins.height")
    height.fill("15 kg")
    expect(page.locator('[data-fault="fins.height"]')).to_contain_text("not a unit of length")
    expect(height).to_have_attribute("aria-invalid", "true")
    expect(page.locator("#rating")).to_have_class(re.compile("stale"))
    height.fill("40 mm")
    expect(page.locator('[data-fault="fins.height"]')).to_contain_text("hit those of the tube")
    height.fill("15 mm")
    assert rated(page) == good
    expect(page.locator("#trouble")).to_be_hidden()


def test_fins_per_inch_take_the_place_of_the_pitch_and_a_job_can_be_undone(page):
    fill(page, "fins", per_length="11 fpi")
    field(page, "units").select_option("us")
    assert rated(page).endswith("Btu/h") and not field(page, "fins.pitch").is_visible()
    button(page, "Coil").click()
    button(page, "Back to what I had").click()
    assert field(page, "fins.per_length").input_value() == "11"


@pytest.mark.slow
def test_a_late_reply_never_replaces_a_newer_one(page):
    button(page, "Single fin").click()
    first, held = rated(page), []
    page.route("**/rate", lambda route: held.append((route, route.fetch())), times=1)
    field(page, "fins.height").fill("30 mm")
    while not held:
        page.wait_for_timeout(50)
    field(page, "fins.height").fill("15 mm")
    assert rated(page) == first
    route, reply = held[0]
    assert first not in reply.text()
    with page.expect_response("**/rate"):
        route.fulfill(response=reply)
    page.wait_for_timeout(300)
    assert rated(page) == first


@pytest.mark.slow
def test_a_design_by_keyboard_alone_at_a_phones_width(page, tmp_path):
    keys = Keyboard(page)
    page.set_viewport_size({"width": 360, "height": 740})
    keys.press(button(page, "Single fin"))
    start = rated(page)
    keys.press(button(page, "Design"))
    keys.press(page.locator('[data-range="optimize.vary.thickness"] [type=checkbox]'), "Space")
    keys.type(field(page, "optimize.limits.fin_mass"), "8 g\n")
    found = page.locator("[data-found=design]")
    for words in ("converged", "Against the start", "1 mm thick"):
        expect(found).to_contain_text(words)
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    best = found.locator(".headline p").first.inner_text()
    assert finarray.solve(download(page, "Case file", tmp_path)).fin_mass_kg == pytest.approx(0.008)
    keys.press(button(page, "Put this design in the form"))
    adopted, wanted, before = (float(text.split()[-2]) for text in (rated(page), best, start))
    assert adopted == pytest.approx(wanted, rel=1e-3) and wanted > 1.01 * before  # to four digits
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_a_search_can_be_watched_found_again_after_a_reload_and_stopped(page):
    button(page, "Unequal fins").click()
    field(page, "fins.count").fill("60")
    field(page, "tube.length").fill("1.5 m")
    button(page, "Design").click()
    button(page, "Find the best design").click()
    expect(page.locator("[data-news=design]")).to_contain_text("candidates")
    page.reload()
    button(page, "Stop").click()
    expect(page.locator("[data-found=design]")).to_contain_text("stopped after")


def test_a_sweep_is_plotted_and_saved(page, tmp_path):
    button(page, "Single fin").click()
    page.locator("[data-tab=sweep]").click()
    page.get_by_label("Input to sweep").select_option("fins.height")
    page.get_by_label("Its values").fill("5 mm, 15 mm, 1 in")
    page.locator("#sweep .main").click()
    expect(page.locator("[data-found=sweep] img")).to_be_visible()
    rows = download(page, "Save as CSV", tmp_path).read_text().splitlines()
    wanted = finarray.solve(ROOT / "examples/single-fin.yaml").heat_rate_W
    assert len(rows) == 4 and float(rows[2].split(",")[2]) == pytest.approx(wanted)


def test_an_opened_case_asks_for_its_mesh_and_users_text_stays_text(page, tmp_path):
    text = (ROOT / "examples/own-mesh.yaml").read_text(encoding="utf-8").split("\n", 1)[1]
    markup = "<img src=x onerror=document.title=1>"
    (tmp_path / "mine.yaml").write_text(f'name: ../{markup}\n"{markup}": 1\n{text}', "utf-16")
    page.locator("#case-file").set_input_files(tmp_path / "mine.yaml")
    expect(page.locator('[data-fault="geometry.file"]')).to_contain_text("has not been uploaded")
    mesh = (ROOT / "meshes/filleted-fin.msh").read_text().replace('"outside"', f'"{markup}"')
    (tmp_path / "my fin.msh").write_text(mesh)
    page.locator('[data-upload="geometry.file"]').set_input_files(tmp_path / "my fin.msh")
    expect(page.locator("#trouble")).to_contain_text("unknown key")
    page.locator(".extra input").fill("")
    expect(page.locator("#trouble")).to_contain_text(f"{markup} (")
    field(page, "geometry.boundaries.outside").evaluate("e => e.closest('details').open = true")
    field(page, "geometry.boundaries.outside").fill(markup)
    assert rated(page) == "17.45 W"
    expect(page.locator("#rating")).to_contain_text(markup)
    assert page.title() == "finarray" and not page.locator("img[src=x]").count()
    assert re.fullmatch(r"[\w-]+\.yaml", download(page, "Case file", tmp_path).name)


@pytest.mark.slow
def test_if_the_worker_dies_the_page_says_so_and_a_new_one_starts(page, server):
    button(page, "Single fin").click()
    before = rated(page)
    os.kill(server.worker("rate"), signal.SIGKILL)
    field(page, "fins.height").fill("15.0 mm")
    expect(page.locator("#trouble")).to_contain_text("a new one has been started")
    button(page, "Try again").click()
    assert rated(page) == before
