"""Wind, still air with its orientation, and h along a fin, on the page."""

import pytest
from playwright.sync_api import expect

import finarray
from tests.page.steps import design, field, fill, kind, open_case, rated, saved_case, sweep

PART = """
tube: {outer_diameter: 20 mm, length: 30 mm}
fins: {count: 3, thickness: 1 mm, height: 12 mm}
material: aluminium
inside: {temperature: 75 °C}
optimize: {objective: max-heat, method: gradient, vary: {height: {min: 5 mm, max: 15 mm}}}
"""


def opened(page, folder, outside):
    open_case(page, folder, f"{PART}outside: {{temperature: 25 °C, {outside}}}")
    return finarray.load_case(folder / "opened.yaml")


def test_each_kind_of_air_is_opened_as_that_kind_and_saved_unchanged(unrated_page, tmp_path):
    page = unrated_page
    for outside, name in {
        "wind: 2": "wind",
        "wind: 0, orientation: upright": "wind",
        "wind: 5 mph, still_air: false": "wind",
        "still_air: true": "still",
        "still_air: Yes, orientation: vertical": "still",
        "still_air: correlation": "still",
        "still_air: flow": "still",
        "h: {along_fin: [10, 30, 70]}": "along-fin",
        "h: 20, orientation: vertical": "h",
        "crossflow: {velocity: 2}, orientation: vertical": "draught",
    }.items():
        fill(page, "", name="Before")
        case = opened(page, tmp_path, outside)
        assert page.get_by_label("Kind of outside").input_value() == name, outside
        expect(page.locator("#wanting")).to_be_hidden()
        page.reload()
        assert saved_case(page, tmp_path) == case, outside


def test_choosing_an_orientation_sets_aside_a_method_that_a_file_named(unrated_page, tmp_path):
    page = unrated_page
    opened(page, tmp_path, "still_air: flow")
    assert (
        "the tube is vertical" in page.locator('[id="f-outside.orientation-remark"]').inner_text()
    )
    fill(page, "outside", orientation="horizontal")
    outside = saved_case(page, tmp_path).outside
    assert (outside.still_air, outside.orientation) == (True, "horizontal")
    fill(page, "outside", orientation="")
    assert saved_case(page, tmp_path).outside.still_air == "flow"


def test_h_along_a_fin_is_typed_in_the_forms_units(unrated_page, tmp_path):
    page = unrated_page
    opened(page, tmp_path, "h: 20")
    fill(page, "", units="us")
    kind(page, outside="along-fin")
    expect(field(page, "outside.h")).to_be_hidden()
    fill(page, "outside.h", along_fin="1, 2, 10")
    along = saved_case(page, tmp_path).outside.h.along_fin
    assert along == pytest.approx((5.678, 11.357, 56.783), rel=1e-4)
    kind(page, outside="h")
    assert saved_case(page, tmp_path).outside.h == 20


@pytest.mark.slow
@pytest.mark.parametrize(
    "outside, words",
    [
        ("wind: 2 m/s, orientation: vertical", "fins lying like shelves"),
        ("still_air: true", "tube horizontal"),
        ("h: {along_fin: [10, 30, 70]}", "from root to tip"),
    ],
)
def test_it_is_rated_and_designed_and_the_design_keeps_its_air(page, tmp_path, outside, words):
    case = opened(page, tmp_path, outside)
    assert float(rated(page).split()[0]) == pytest.approx(finarray.solve(case).heat_rate_W, 5e-3)
    assert words in page.locator("#rating").inner_text()
    assert words in design(page).inner_text()
    page.locator("#adopt").click()
    adopted = saved_case(page, tmp_path)
    assert adopted.outside == case.outside and adopted.fins != case.fins


def test_a_faulty_h_is_not_shown_on_the_next_job_while_that_is_rated(page, tmp_path):
    opened(page, tmp_path, "h: {along_fin: [10, 30]}")
    fill(page, "outside.h", along_fin=10)
    fault = page.locator('[data-fault="outside"]')
    expect(fault).to_contain_text("at least two values")
    page.route("**/rate", lambda route: None)  # it is never answered
    page.locator("[data-start]").first.click()
    assert not fault.inner_text()


@pytest.mark.slow
def test_an_orientation_that_is_blank_can_be_swept(page, tmp_path):
    opened(page, tmp_path, "wind: 0.1 m/s")
    sweep(page, "outside.orientation", "horizontal, vertical")
    expect(page.locator("[data-found=sweep] img")).to_be_visible()
    assert page.locator("[data-found=sweep]").inner_text().count("solved") == 2
