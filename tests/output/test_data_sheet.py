"""The report's first page, and words that a reader cannot mistake."""

import html
import math
import re

import numpy as np
import pytest

import finarray
from finarray.display import Display, figure
from finarray.output.files import report
from finarray.output.plots import graphs
from finarray.output.text import summary_tables
from finarray.output.text.sweep_summary import sweep_summary
from tests.support import BANK, COOLER, RATIO, ROOT, SMALL, changed, optimize, solve

pytestmark = pytest.mark.filterwarnings("ignore::finarray.ResultWarning")
KERN = ROOT / "examples/kern-air-cooler.yaml"


def page_of(result):
    return report.render("report.html", result, result.solved_case)


def sheet_of(result):
    """The cells of each row, by its name."""
    sheet, found = page_of(result).split('class="sheet"')[1].split("</section>")[0], {}
    for name, cells in re.findall(r'<th scope="row">(.*?)</th>(.*?)</tr>', sheet):
        found.setdefault(name, []).extend(map(html.unescape, re.findall(r">([^<]*)</td>", cells)))
    return found


def number(text):
    """Without the prefix of its unit."""
    digits, unit, *_ = *text.replace(",", "").split(), ""
    return float(digits) * {"kW": 1e3, "MMBtu/h": 1e6}.get(unit, 1)


@pytest.fixture(scope="module")
def kern():
    return finarray.solve(KERN)


def test_inputs_stand_as_they_were_typed(kern):
    sheet = sheet_of(kern)
    assert sheet["Mass flow"] == ["31,200 lb/hr", "100,000 lb/hr"]
    assert sheet["Thickness"] == ["20 BWG (0.035 in)"] and sheet["Height"] == ["3/8 in"]
    assert "pitch: 2-1/4 in" in page_of(kern).split("<h2>Inputs")[1]


def test_a_reader_can_check_the_sheet_by_hand(kern):
    sheet = {
        name: [number(c) for c in cells if re.match(r"[\d,.]+ ", c)]
        for name, cells in sheet_of(kern).items()
    }
    (duty,), (difference,) = sheet["Duty"], sheet["Mean temperature difference"]
    for u, area in zip(sheet["Overall U, fouled"], sheet["Surface"], strict=True):
        assert u * area * difference == pytest.approx(duty, rel=8e-3)  # three digits
    rows = "Mass flow", "Specific heat at the inlet", "Inlet temperature", "Outlet temperature"
    for flow, heat, entering, leaving in zip(*(sheet[name] for name in rows), strict=True):
        assert flow * heat * abs(leaving - entering) == pytest.approx(duty, rel=8e-3)
    assert sheet["Surface"][1] == pytest.approx(252 * 4 * math.pi / 12, rel=1e-3)
    assert sheet["Face area"] == pytest.approx([21 * 2.25 / 12 * 4], rel=5e-3)


def test_the_clean_u_is_that_of_a_rating_without_fouling():
    dirty = sheet_of(solve(BANK, inside__fouling=4e-4, outside__fouling=2e-3))
    clean = solve(BANK).overall_U_W_m2K
    assert number(dirty["Overall U, clean"][0]) == pytest.approx(clean, rel=0.02)
    assert number(dirty["Overall U, fouled"][0]) < 0.85 * clean


@pytest.mark.parametrize(
    "values",
    [
        {"inside__temperature": "60 °F"},
        {"outside__crossflow__velocity": "9000 fpm", "fins__height": "0.03 in"},
    ],
)
def test_in_us_units_nothing_is_metric_not_even_a_warning(values):
    result = finarray.solve(changed(finarray.solve(KERN).typed, **values))
    text = page_of(result).split("</style>")[1]
    assert result.warnings and not re.findall(r"\d ?(?:mm|m|K|°C|W|kg|Pa|bar)\b", text)


def test_a_cooled_gas_shows_a_size_and_a_direction(kern):
    assert kern.bank.duty_W < 0
    assert sheet_of(kern)["Duty"][0].endswith("Btu/h, from the air to the fluid inside")
    assert not re.findall(r"-\d[\d,.]* Btu/h", page_of(kern))
    for table in (summary_tables.bank_rows, summary_tables.fins):
        assert not any("-" in cell for row in table(kern, Display()).rows for cell in row)
    assert all(bar.get_height() > 0 for bar in graphs.bank(kern, kern.solved_case).axes[0].patches)
    rows = finarray.sweep(
        changed(COOLER, inside__temperature="280 K", sweep={"outside.h": [40, 50]})
    )
    table = sweep_summary(rows, ["outside.h"], Display())
    assert "Heat taken in kW" in table.head and "-" not in str(table.rows)


def test_the_stream_is_drawn_along_its_route(kern):
    feet, degrees = graphs.along(kern, kern.solved_case).axes[0].lines[0].get_data()
    assert feet[-1] == pytest.approx(48) and np.all(np.diff(degrees) > -0.01)
    outlet = 1.8 * kern.stream.outlet_temperature_K - 459.67
    assert (degrees[0], degrees[-1]) == pytest.approx((150, outlet), abs=0.02)


def test_a_design_shows_what_was_found_and_defines_its_objective():
    best = optimize(
        SMALL, fins__length="12 mm", fins__thickness="1 mm", optimize=RATIO | {"equal": True}
    )
    sheet = sheet_of(best)
    assert number(sheet["Height"][0]) == pytest.approx(1e3 * best.fins[0].length_m, rel=1e-3)
    assert sheet["Height"] != ["12 mm"] and sheet["Thickness"] == ["1 mm"]
    assert "3 annular fins" in str(best) and "β a fin's radius" in str(best)


def test_users_text_stays_text():
    markup = "<script>alert(1)</script>{{ 7 * 7 }}"
    page = page_of(solve(SMALL, name=markup, material={"name": markup, "conductivity": 200}))
    assert "<script" not in page and page.count(html.escape(markup)) >= 4


@pytest.mark.parametrize(
    "file",
    sorted((ROOT / "tests/data").glob("format-1*/**/result.json")),
    ids=lambda f: f.parent.name,
)
def test_a_stored_result_gets_a_sheet(file):
    result = finarray.load_result(file)
    duty = result.bank.duty_W if result.bank else result.heat_rate_W
    size = 0.293071 if result.case.get("units") == "us" else 1
    assert number(sheet_of(result)["Duty"][0]) == pytest.approx(abs(duty) / size, rel=5e-3)


def test_a_case_that_a_program_has_changed_does_not_show_what_was_once_typed():
    case = finarray.load_case(changed(SMALL, outside__h="20 W/m2K"))
    other = case.model_copy(update={"outside": case.outside.model_copy(update={"h": 35.0})})
    assert sheet_of(finarray.solve(case))["Film coefficient h"] == ["20 W/m2K"]
    assert sheet_of(finarray.solve(other))["Film coefficient h"] == ["35 W/(m² K)"]
    assert "h: 35" in page_of(finarray.solve(SMALL | {"outside": other.outside}))


def test_steam_that_is_given_by_its_temperature_shows_its_pressure():
    sheet = sheet_of(solve(COOLER, inside={"fluid": "steam", "temperature": "150 °C"}))
    assert number(sheet["Inlet pressure"][0]) == pytest.approx(4.762, abs=0.002)


def test_the_inputs_read_as_typed_and_load_as_the_same_case(kern, tmp_path):
    text = html.unescape(page_of(kern).split("<pre>")[1].split("</pre>")[0])
    assert "  rows: 12\n" in text and max(map(len, text.splitlines())) < 95
    (tmp_path / "again.yaml").write_text(text, encoding="utf-8")
    assert finarray.load_case(tmp_path / "again.yaml").to_dict() == kern.case


def test_the_sheet_of_a_heat_sink_says_where_the_heat_enters(kern):
    sink = solve(SMALL, inside={"power": 5, "surface": "end"})
    assert sheet_of(sink)["Heat passes through"] == ["one end"]
    assert "Heat passes through" not in sheet_of(kern)


def test_the_sheet_has_every_size_that_a_tapered_fin_on_a_wall_needs():
    wall = {"thickness": "5 mm", "length": "60 mm", "width": "300 mm"}
    fins = {"count": 3, "thickness": 0.004, "length": 0.02, "profile": "trapezoidal"}
    sheet = sheet_of(solve(SMALL, tube=None, wall=wall, fins=fins | {"tip_ratio": 0.25}))
    assert (sheet["Width"], sheet["At the tip"]) == (["300 mm"], ["1 mm"])
    assert "Temperature" in sheet and "Inlet temperature" not in sheet


@pytest.mark.parametrize(
    "value, text", [(9.999999, "10.000"), (9.9994, "9.9994"), (1e3, "1,000.0")]
)
def test_a_figure_has_as_many_digits_just_below_a_power_of_ten(value, text):
    assert figure(value, 5) == text


def test_a_wall_whose_temperature_is_given_has_it_right_to_its_ends():
    along = solve(
        SMALL, inside__temperature={"profile": "linear", "start": "400 K", "end": "500 K"}
    ).along
    assert along.wall_temperature_K == pytest.approx(np.linspace(400, 500, 101))
