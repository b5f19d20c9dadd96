"""Each job keeps its own files, searches and name, whatever other jobs and tabs do."""

import pytest
from playwright.sync_api import expect

import finarray
from tests.page.steps import button, design, download, field, fill, open_case, rated, saved_case

TUBE = (
    "tube: {outer_diameter: 25 mm, length: 50 mm}\nmaterial: copper\n"
    "inside: {temperature: {file: Profile.csv}}\noutside: {temperature: 0 °C, h: 100}\n"
)


def upload_profile(tab, celsius):
    table = f"z (mm),T (degC)\n0,{celsius}\n50,{celsius}\n".encode()
    with tab.expect_request("**/rate"):
        tab.locator('[data-upload="inside.temperature.file"]').set_input_files(
            {"name": "Profile.csv", "mimeType": "text/csv", "buffer": table}
        )


def begin_a_long_search(tab):
    button(tab, "Unequal fins").click()
    fill(tab, "fins", count=60)
    fill(tab, "tube", length="1.5 m")
    button(tab, "Design").click()
    button(tab, "Find the best design").click()
    expect(tab.locator("[data-news=design]")).to_contain_text("Working")


@pytest.mark.slow
def test_files_of_one_name_in_two_tabs_stay_apart(open_tab, tmp_path):
    tabs = {50: open_tab(rating=False), 100: open_tab(rating=False)}
    for celsius, tab in tabs.items():
        open_case(tab, tmp_path, TUBE)
        upload_profile(tab, celsius)
    for celsius, tab in tabs.items():
        tab.unroute_all()
        tab.route("**/pictures", lambda route: route.abort())
        tab.reload()
        watts = 100 * 3.14159265 * 0.025 * 0.05 * celsius
        assert float(rated(tab).split()[0]) == pytest.approx(watts, rel=1e-3)
    open_case(tab, tmp_path, TUBE)  # another job, whose Profile.csv may be a third file
    expect(tab.locator("#trouble")).to_contain_text("Profile.csv has not been uploaded")


@pytest.mark.slow
def test_a_search_stays_with_its_tab_and_can_be_taken_up_on_request(open_tab):
    bystander, owner = open_tab(rating=False), open_tab(rating=False)
    begin_a_long_search(owner)
    button(bystander, "Design").click()
    with bystander.expect_response("**/search*"):
        bystander.reload()
    expect(bystander.locator("#results")).to_contain_text("Ten fins on a pipe")
    expect(button(bystander, "Stop")).to_be_hidden()
    owner.close()
    button(bystander, "Open that job here").click()
    expect(field(bystander, "fins.count")).to_have_value("60")
    button(bystander, "Stop").click()
    expect(bystander.locator("[data-found=design]")).to_contain_text("stopped")


@pytest.mark.slow
def test_stop_outlasts_a_moment_without_the_server(unrated_page):
    page = unrated_page
    begin_a_long_search(page)
    page.route("**/search*", lambda route: route.abort())
    expect(page.locator("#results")).to_contain_text("not answering")
    page.unroute("**/search*")
    button(page, "Stop").click()
    expect(page.locator("[data-found=design]")).to_contain_text("stopped")


@pytest.mark.slow
def test_a_design_stays_with_its_job_and_is_saved_under_that_name(unrated_page, tmp_path):
    page = unrated_page
    button(page, "Single fin").click()
    found = design(page)
    fill(page, "project", customer="Acme")  # it changes no figure, so the design takes it
    expect(found.locator(".outdated")).to_be_hidden()
    assert "<dd>Acme</dd>" in download(page, "Report", tmp_path).read_text(encoding="utf-8")
    assert finarray.load_case(download(page, "Case file", tmp_path)).project.customer == "Acme"
    fill(page, "", name="Another job")
    assert download(page, "Case file", tmp_path).name == "One-aluminium-fin.yaml"
    page.get_by_label("Kind of fins").select_option("plates")
    expect(page.locator("#adopt")).to_be_disabled()
    page.get_by_label("Kind of fins").select_option("annular")
    button(page, "Coil").click()
    expect(found).to_be_hidden()
    page.reload()
    expect(found).to_be_hidden()
    button(page, "Back to what I had").click()
    expect(page.locator("#adopt")).to_be_enabled()
    expect(found).to_contain_text("converged")


def test_typed_cases_outlast_any_number_of_starters(unrated_page):
    page = unrated_page
    fill(page, "", name="First")
    button(page, "Coil").click()
    button(page, "Heat sink").click()
    fill(page, "", name="Second")
    page.evaluate(
        "for (let n = 0; n < 4; n++) "
        "document.querySelectorAll('[data-start], #blank').forEach((each) => each.click())"
    )
    page.reload()
    for name in ("Second", "First", "Second"):
        button(page, "Back to what I had").click()
        expect(field(page, "name")).to_have_value(name)


@pytest.mark.slow
def test_an_adopted_design_keeps_its_limits_and_its_bounds(unrated_page, tmp_path):
    page = unrated_page

    def adopted():
        design(page)
        button(page, "Put this design in the form").click()
        return finarray.solve(saved_case(page, tmp_path))

    button(page, "Single fin").click()
    button(page, "Design").click()
    fill(page, "optimize.limits", fin_mass="6 g")
    assert 0.00599 < adopted().fin_mass_kg <= 0.006
    assert len(field(page, "fins.height").input_value()) <= len("12.34 mm")

    fill(page, "", units="us")
    button(page, "Design").click()
    fill(page, "optimize", objective="min-mass")
    fill(page, "optimize.limits", fin_mass="", duty="80 W")
    fill(page, "optimize.vary.thickness", min="0.8 mm")
    result = adopted()
    assert 80 <= result.heat_rate_W < 80.1
    assert result.solved_case.fins.thickness == pytest.approx(0.0008, rel=1e-12)


@pytest.mark.slow
def test_a_stopped_search_goes_on_to_the_design_of_one_that_was_not_stopped(unrated_page):
    page, found = unrated_page, unrated_page.locator("[data-found=design]")
    button(page, "Unequal fins").click()
    fill(page, "fins", count=24, thickness=5)
    button(page, "Design").click()
    button(page, "Find the best design").click()
    expect(page.locator("[data-news=design]")).to_contain_text("candidates")
    button(page, "Stop").click()
    expect(page.locator("[data-news=design]")).to_contain_text("Stopping")
    expect(found).to_contain_text("stopped after")
    button(page, "Go on with the search").click()
    expect(found).to_contain_text("converged")
    expect(button(page, "Go on with the search")).to_be_hidden()
    resumed = found.locator(".at-a-glance").inner_text()
    button(page, "Find the best design").click()
    expect(found).to_be_hidden()
    expect(found).to_be_visible()
    assert found.locator(".at-a-glance").inner_text() == resumed


@pytest.mark.slow
def test_after_a_restart_the_form_is_rated_again_and_a_design_is_said_to_be_gone(browser, serving):
    with browser.new_context() as context:
        context.set_default_timeout(200_000)
        page = context.new_page()
        with serving() as first:
            page.goto(first.link)
            button(page, "Single fin").click()
            design(page)
        fill(page, "fins", height=20)
        expect(page.locator("#trouble")).to_be_visible()
        with serving("--port", first.port):
            expect(page.locator("[data-gone=design]")).to_be_visible()
            expect(page.locator("#trouble")).to_be_hidden()
            expect(page.locator("[data-found=design]")).to_be_hidden()
            expect(page.locator("#rating")).to_contain_text("20 mm long")
            design(page)
            expect(page.locator("[data-gone=design]")).to_be_hidden()
