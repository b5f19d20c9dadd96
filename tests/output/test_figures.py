"""Figures as people write them, keys put into words, and the data sheet's title block."""

import html
import re

import numpy as np
import pytest

import finarray
from finarray.case.labels import in_words, label, limit_label, without_advice
from finarray.display import US, Display
from finarray.output.files import report
from finarray.page.form import fields
from tests.support import RATIO, ROOT, SMALL, changed, run, saved, solve


def sheet_of(result):
    page = report.render("report.html", result, result.solved_case)
    return page.split('class="sheet"')[1].split("</section>")[0]


@pytest.mark.parametrize(
    "unit, value, text",
    [
        (Display().heat, 661_115, "661 kW"),
        (Display().heat, 999.7, "1 kW"),
        (Display().heat, -2.5e6, "-2.5 MW"),
        (Display().heat, 0.1334, "133 mW"),
        (Display().heat, 0, "0 W"),
        (Display().mass, 0.048, "48 g"),
        (Display().mass, 1375.4, "1,380 kg"),
        (Display().pressure, 3182, "3.18 kPa"),
        (US.heat, 369_100, "1.26 MMBtu/h"),
        (US.heat, 16_493, "56,300 Btu/h"),
    ],
)
def test_a_figure_has_three_digits_and_a_prefix_that_fits(unit, value, text):
    assert unit.text(value) == text


def test_any_heat_reads_back_to_three_digits():
    factors = {"mW": 1e-3, "W": 1, "kW": 1e3, "MW": 1e6}
    for watts in 10 ** np.random.default_rng(1).uniform(-3, 8.9, 500):
        number, unit = Display().heat.text(watts).split()
        assert 1 <= float(number) < 1000
        assert float(number) * factors[unit] == pytest.approx(watts, rel=5e-3)


@pytest.mark.parametrize(
    "air, units, shown",
    [
        ("300 K", None, "K"),
        ("26.85 C", None, "°C"),
        ("80.33 degF", None, "°F"),
        ("80.33 °F", "si", "°C"),
        ("300 K", "us", "°F"),
    ],
)
def test_temperatures_are_shown_on_the_scale_that_was_typed(air, units, shown):
    inside = {"power": "50 W"}
    result = solve(SMALL, inside=inside, outside__temperature=air, units=units)
    kelvin = result.peak_temperature_K
    degrees = {"K": kelvin, "°C": kelvin - 273.15, "°F": 1.8 * kelvin - 459.67}[shown]
    assert f"Peak temperature: {degrees:.1f} {shown}" in str(result)
    assert result.case["outside"]["temperature"].endswith(" K")


def test_every_key_has_words_that_stand_for_it_in_a_message():
    for key in (key for key in fields() if "." in key):
        assert not re.search(r"[a-z][._][a-z]", label(key)), key
        assert in_words(f"Give {key}.") == f"Give “{label(key)}”."
    untouched = "my_fins.thickness.csv has 1.5 mm, e.g. for fins. Height is not given"
    assert in_words(untouched) == untouched


def test_a_devices_inputs_are_not_taken_for_its_junctions_temperature():
    assert label("sources.Q2.power") == "Q2: power"
    assert label("sources.Q2.max_temperature") == "Q2: junction limit"
    assert limit_label("sources.Q2.max_temperature") == "junction of Q2"


def test_a_customer_reads_a_warning_without_the_advice_on_inputs():
    warning = "It is 1.5 K too hot. Give a gap of 2.5 mm. The range is wide."
    assert without_advice(warning) == "It is 1.5 K too hot. The range is wide."


def test_the_title_block_holds_the_users_text_and_only_what_was_given():
    project = {"customer": "<b>Kjøl & Co</b>", "revision": 2}
    sheet = sheet_of(solve(SMALL, project=project))
    found = dict(re.findall(r"<dt>(.*?)</dt><dd>(.*?)</dd>", sheet))
    assert found == {"Customer": html.escape(project["customer"]), "Revision": "2"}
    assert "title-block" not in sheet_of(solve(SMALL))


def test_a_date_and_a_revision_are_printed_as_they_were_typed(tmp_path):
    case, text = tmp_path / "case.yaml", (ROOT / "config.yaml").read_text(encoding="utf-8")
    case.write_text(text + "project: {date: 2027-01-02, revision: 1.10, item: 007}\n", "utf-8")
    project = finarray.load_case(case).project
    assert (project.date, project.revision, project.item) == ("2027-01-02", "1.10", "007")


def test_too_long_an_entry_of_the_title_block_is_refused():
    with pytest.raises(finarray.InputError, match=r"project\.item.*limit of 100 characters"):
        finarray.load_case(changed(SMALL, project={"item": "x" * 101}))


def test_a_sheet_has_no_side_that_the_part_lacks():
    sheet = sheet_of(solve(SMALL))
    assert "Air side" in sheet and "Tube side" not in sheet and ">none<" not in sheet


@pytest.mark.slow
def test_a_new_revision_does_not_make_a_finished_search_run_again(tmp_path):
    for revision in "AB":
        case = saved(tmp_path, changed(SMALL, optimize=RATIO, project={"revision": revision}))
        done = run("optimize", case, "-o", tmp_path / "out", "--no-plots")
        assert done.returncode == 0 and "afresh" not in done.stderr, done.stderr
    design = finarray.load_case(tmp_path / "out/design.yaml")
    assert design.project.revision == "B"
