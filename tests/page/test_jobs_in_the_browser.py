"""From a blank form to an answer, and the ways in which the page might mislead or lose work."""

import re

import pytest
from playwright.sync_api import expect

import finarray
from finarray.case import units
from finarray.page import field_units, form, kinds
from tests.page.steps import (
    as_shown,
    button,
    choose,
    design,
    download,
    field,
    fill,
    kind,
    paste,
    rated,
    saved_and_solved,
    table,
)
from tests.support import COOLER, ROOT, changed, saved

pytestmark = pytest.mark.filterwarnings("ignore::finarray.ResultWarning")


def example(name):
    return finarray.solve(ROOT / f"examples/{name}.yaml")


def test_every_unit_and_every_key_of_a_kind_is_one_that_the_loader_knows():
    for key in filter(field_units.kind_of, form.fields()):
        for unit in set(field_units.unit_names(key).values()) - {field_units.UNKNOWN}:
            assert units.to_si(f"1 {unit}", field_units.kind_of(key)) > 0
    named = [
        key
        for group in kinds.for_the_page()["groups"].values()
        for k in group.values()
        for key in k["keys"]
    ]
    sections = {key.rpartition(".")[0] for key in form.fields()}
    assert {key.rstrip(".") for key in named} <= {*form.fields(), *sections}


@pytest.mark.slow
def test_from_a_blank_form_to_an_air_cooler_in_us_units(page, tmp_path):
    button(page, "Blank form").click()
    expect(page.locator("#wanting")).to_contain_text("Tube: Outer diameter; Fins: Height")
    expect(page.locator("#rating")).to_be_hidden()
    fill(page, "", units="us")
    expect(page.locator('[id="f-inside.volume_flow-unit"]')).to_have_text("gpm")
    brass = "{name: brass, conductivity: 60 Btu/(hr ft F)}"
    fill(page, "tube", outer_diameter=1, wall_thickness="14 BWG", length=4, material=brass)
    fill(page, "fins", height="3/8", thickness="20 BWG", per_length=8, material=brass)
    fill(page, "inside", fluid="water", temperature=150, mass_flow="31,200", fouling=0.003)
    fill(page, "outside", temperature=250, fouling=0.003)
    fill(page, "outside.crossflow", mass_flow="100,000", pitch="2-1/4", layout="triangular")
    fill(page, "outside.crossflow", rows=12, tubes_per_row=21, passes=12)
    fill(page, "required", duty="1,250,000")
    result, book = saved_and_solved(page, tmp_path), example("kern-air-cooler")
    assert (result.heat_rate_W, result.overdesign) == pytest.approx(
        (book.heat_rate_W, book.overdesign)
    )
    expect(page.locator("#rating .headline")).to_contain_text("Overdesign")
    fill(page, "", units="si")  # the numbers keep the units that they were typed in
    assert field(page, "tube.length").input_value() == "4 ft"
    expect(page.locator("#rating .headline")).to_contain_text(f"{-book.bank.duty_W / 1000:.0f} kW")


@pytest.mark.slow
def test_from_a_blank_form_to_a_coil(page, tmp_path):
    button(page, "Blank form").click()
    kind(page, fins="sheet")
    expect(field(page, "fins.height")).to_be_hidden()
    fill(page, "tube", outer_diameter=12.7, wall_thickness=0.4, length=0.9, material="Cu")
    fill(page, "fins", per_length="10 fpi", thickness="0,15", sleeve=0.15, material="Al")
    fill(page, "inside", fluid="water", temperature=80, mass_flow=4320, pressure="2 barg")
    fill(page, "outside", temperature=10)
    fill(page, "outside.crossflow", velocity=2.5, pitch_normal=31.75, pitch_parallel=27.5)
    fill(page, "outside.crossflow", rows=4, tubes_per_row=16, passes=4)
    wanted = example("hot-water-coil").heat_rate_W
    assert saved_and_solved(page, tmp_path).heat_rate_W == pytest.approx(wanted, rel=3e-3)


@pytest.mark.slow
def test_a_coil_takes_louvres_and_a_fan_and_round_fins_take_cuts(page, tmp_path):
    plain = rated(page)
    kind(page, fins="serrated")
    fill(page, "fins", segment_width=4, segment_height=9)
    assert rated(page) != plain
    assert "ESCOA" in saved_and_solved(page, tmp_path).air.source
    button(page, "Coil").click()
    kind(page, fins="louvred")
    fill(page, "fins", louvre_height=1, louvre_pitch=2.4)
    choose(page, "outside.crossflow.fan_curve")
    paste(
        table(page, "outside.crossflow.fan_curve").get_by_label("Flow of row 1"), "0\t400\n6000\t0"
    )
    (tmp_path / "coil").mkdir()
    result = saved_and_solved(page, tmp_path / "coil")
    flow = result.bank.fan.volume_flow_m3_s
    assert result.air.pressure_drop_Pa == pytest.approx(400 * (1 - flow * 3600 / 6000))


@pytest.mark.slow
def test_the_heat_sink_leads_with_its_resistance_and_is_designed(page):
    button(page, "Heat sink").click()
    expect(page.get_by_label("Kind of inside")).to_have_value("end")
    assert rated(page).endswith("K/W")
    expect(design(page)).to_contain_text("Unequal fins gain", timeout=60_000)


@pytest.mark.slow
def test_from_a_blank_form_to_a_heating_pipe(page, tmp_path):
    button(page, "Blank form").click()
    kind(page, outside="still")
    expect(page.locator('[data-group="outside.crossflow"]')).to_be_hidden()
    fill(page, "tube", outer_diameter=33.7, wall_thickness=2.6, length=2, material="CS")
    page.reload()  # the kinds are kept, though the form is half empty
    fill(page, "fins", pitch=12, height=22, thickness=0.8, material="carbon steel")
    fill(page, "inside", fluid="water", temperature=70, mass_flow=400)
    fill(page, "outside", temperature=20, emissivity=0.9)
    result = saved_and_solved(page, tmp_path)
    assert result.heat_rate_W == pytest.approx(example("heating-pipe").heat_rate_W)
    button(page, "Heating pipe in still air").click()
    rated(page)
    expect(page.locator("#rating .headline")).to_contain_text("radiated")


@pytest.mark.slow
def test_a_change_of_kind_is_no_chain_of_refusals_and_can_be_taken_back(page):
    seen = [rated(page)]
    for choice in (
        {"inside": "steam"},
        {"inside": "wall"},
        {"fins": "sheet"},
        {"fins": "none"},
        {"outside": "draught"},
        {"outside": "still"},
    ):
        kind(page, **choice)
        expect(page.locator("#status")).not_to_have_text("Rating…")
        assert not page.locator("#trouble").is_visible(), page.locator("#trouble").inner_text()
        seen.append(rated(page))
    assert len(set(seen)) == len(seen)
    kind(page, outside="bank", fins="annular", inside="fluid")
    assert rated(page) == seen[0]


@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    [
        "own-mesh",
        "aboud-wall",
        "elliptical-fin",
        "steam-heating-pipe",
        "warm-up",
        "baseboard",
        "measured-profile",
        "space-radiator",
    ],
)
def test_a_case_that_is_opened_and_saved_is_the_same_case(page, tmp_path, name):
    source = ROOT / f"examples/{name}.yaml"
    page.route("**/rate", lambda route: route.abort())  # some of these are slow to solve
    with page.expect_response("**/open*"):
        page.locator("#case-file").set_input_files(source)
    expect(field(page, "name")).to_have_value(finarray.load_case(source).name)
    expect(page.locator("#status")).not_to_have_text("Rating…")
    assert not page.locator("#wanting").is_visible()
    text = download(page, "Case file", tmp_path).read_text(encoding="utf-8")
    (tmp_path / "a.yaml").write_text(
        re.sub(r'\bfile: "?([^"\n]+)"?', rf"file: {source.parent}/\1", text), "utf-8"
    )
    assert finarray.load_case(tmp_path / "a.yaml") == finarray.load_case(source)


@pytest.mark.slow
def test_a_case_as_finarray_writes_it_with_every_default_is_rated(page, tmp_path):
    case = finarray.load_case(changed(COOLER, outside__crossflow={"velocity": 3})).to_dict()
    page.locator("#case-file").set_input_files(saved(tmp_path, case))
    expect(page.get_by_label("Kind of outside")).to_have_value("draught")
    expect(page.get_by_label("Kind of inside")).to_have_value("properties")
    assert rated(page) == as_shown(finarray.solve(case))


def test_a_bare_number_in_a_file_stays_si(page, tmp_path):
    (tmp_path / "a.yaml").write_text(
        "tube: {outer_diameter: 0.025, length: 0.03}\nfins: "
        "{thickness: 1e-3, length: [0.01,0.02]}\n"
        "material: {conductivity: 200}\ninside: {temperature: 350 K}\n"
        "outside: {temperature: 300 K, h: 20}\nunits: us\n"
    )
    page.locator("#case-file").set_input_files(tmp_path / "a.yaml")
    expect(field(page, "fins.length")).to_have_value("[0.01 m, 0.02 m]")
    assert rated(page) == as_shown(finarray.solve(tmp_path / "a.yaml"))


@pytest.mark.slow
def test_a_question_that_no_longer_fits_does_not_keep_the_saved_case_from_running(page, tmp_path):
    assert "\noptimize:" in download(page, "Case file", tmp_path).read_text(encoding="utf-8")
    kind(page, outside="still")
    button(page, "Design").click()
    fill(page, "optimize.vary.height", min=20)  # above its max
    button(page, "Rate").click()
    saved_and_solved(page, tmp_path)
    assert "\n# optimize:" in download(page, "Case file", tmp_path).read_text(encoding="utf-8")


@pytest.mark.slow
def test_a_design_is_adopted_in_the_users_own_terms_and_later_edits_stay(page, tmp_path):
    button(page, "Heating pipe in still air").click()
    fill(page, "fins", per_length="2 fpi")
    found = design(page)
    expect(found.locator(".outdated")).to_be_hidden()
    best = finarray.solve(download(page, "Case file", tmp_path))
    expect(found.locator(".headline p").first).to_contain_text(as_shown(best))
    fill(page, "inside", temperature=60)
    expect(found.locator(".outdated")).to_be_visible()
    expect(page.locator("#status")).to_have_text("Out of date")
    button(page, "Put this design in the form").click()
    typed = {
        key: field(page, key).input_value()
        for key in ("fins.count", "fins.height", "inside.temperature")
    }
    assert typed == {"fins.count": "", "fins.height": "22", "inside.temperature": "60"}
    assert re.fullmatch(r"[\d.]{1,5}", field(page, "fins.per_length").input_value())
    assert len(saved_and_solved(page, tmp_path).fins) == len(best.fins) != 157


def test_a_sweep_goes_out_of_date_and_comes_back(page):
    button(page, "Single fin").click()
    page.locator("[data-tab=sweep]").click()
    page.get_by_label("Input to sweep").select_option("fins.height")
    page.get_by_label("Its values").fill("5, 15")
    page.locator("#sweep .main").click()
    expect(page.locator("[data-found=sweep] table")).to_contain_text("15 mm")
    before = field(page, "fins.thickness").input_value()
    fill(page, "fins", thickness=2)
    page.reload()
    expect(page.locator("[data-found=sweep] .outdated")).to_be_visible()
    fill(page, "fins", thickness=before)
    expect(page.locator("#status")).to_have_text("Up to date")


@pytest.mark.slow
def test_a_search_that_finds_nothing_does_not_look_like_success(page, tmp_path):
    button(page, "Heating pipe in still air").click()
    fill(page, "outside", emissivity="")  # radiation would only make the search slow
    fill(page, "required", duty="5 kW")
    found = design(page)
    expect(found.locator(".failure")).to_contain_text("No design within the bounds meets")
    expect(found).not_to_contain_text("The answer")
    expect(button(page, "Put the nearest design in the form")).to_be_visible()
    first_page = (
        download(page, "Report", tmp_path).read_text(encoding="utf-8").split("</section>")[0]
    )
    assert "No design within the bounds" in first_page


@pytest.mark.slow
def test_two_tabs_keep_their_own_inputs_and_results(page, server, tmp_path):
    other = page.context.new_page()
    other.goto(server.link)
    for tab, height in ((page, 15), (other, 25)):
        button(tab, "Heating pipe in still air").click()
        fill(tab, "outside", emissivity="")
        fill(tab, "fins", height=height)
        design(tab)
    for tab, height in ((page, 15), (other, 25)):
        tab.reload()
        expect(field(tab, "fins.height")).to_have_value(str(height))
        expect(tab.locator("[data-found=design]")).to_contain_text(f"{height} mm long")
        assert f"height: {height} mm" in download(tab, "Case file", tmp_path).read_text("utf-8")


@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_the_fullest_data_sheet_is_one_printed_page(browser, paper):
    from finarray.output.files.report import render

    values = {"fins__sleeve": "0.01 in", "outside__elevation": "900 ft", "outside__emissivity": 0.3}
    values |= {
        "project": dict.fromkeys(("customer", "item", "date", "revision"), "Wordy text " * 9)
    }
    values |= {"outside__crossflow__volume_flow": "22,000 scfm", "name": "A long name " * 40}
    result = finarray.solve(changed(example("kern-air-cooler").typed, **values))
    result = result.model_copy(update={"warnings": ["A warning of some length. " * 30] * 9})
    whole = render("report.html", result, result.solved_case)
    with browser.new_context() as context:
        page = context.new_page()
        failure = '<p class="failure">' + "No design meets the limits. " * 6 + "</p>"
        page.set_content(
            whole.split("<h2>In detail")[0].replace("</header>", f"</header>{failure}")
        )
        assert len(re.findall(rb"/Type /Page\b", page.pdf(format=paper))) == 1
