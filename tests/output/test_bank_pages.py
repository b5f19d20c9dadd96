"""A bank's answer, as engineers read it."""

import re

import pytest

import finarray
from finarray.cli import main
from tests.support import BANK, COOLER, ROOT, changed, saved, solve


def test_the_range_comes_first_only_where_a_correlation_gave_h():
    first, second = str(solve(BANK)).splitlines()[:2]
    assert re.match(r"Duty.* to \d+ kW for the uncertainty", first) and "Numerical error" in second
    assert "uncertainty" not in str(solve(COOLER))


def test_a_bank_in_us_units_is_reported_drawn_and_exported(tmp_path, capsys):
    case, out = saved(tmp_path, changed(BANK, units="us")), tmp_path / "out"
    assert main(["solve", str(case), "-o", str(out)]) == 0
    report = (out / "report.html").read_text(encoding="utf-8")
    shown = re.sub(r'<pre>.*</pre>|src="[^"]*"|<p class="warning">.*?</p>', "", report, flags=re.S)
    for text in (capsys.readouterr().out, shown):
        assert "Air out °F" in text and not re.search(r"\d (mm|K|W|kg|Pa)\b", text)
    assert '<img class="bank"' in report
    assert main(["export", str(case), "-o", str(out)]) == 0 and (out / "body.step").exists()


@pytest.mark.parametrize("fluid, name", [("nitrogen", "gas"), ("Air", "air")])
def test_the_gas_outside_is_called_air_only_if_it_is(tmp_path, capsys, fluid, name):
    case = changed(BANK, outside__fluid=fluid, outside__temperature="450 K")
    assert main(["solve", str(saved(tmp_path, case)), "-o", str(tmp_path)]) == 0
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    for text in (capsys.readouterr().out, report):
        for figure in (" outlet", "-side h", " pressure drop", " out K"):
            assert name.title() + figure in text
    assert f"The {name} enters evenly, cools row by row" in report


def test_the_air_cooler_gives_what_its_page_says(tmp_path, capsys):
    example, page = ROOT / "examples/air-cooler.yaml", ROOT / "docs/rating.md"
    assert main(["solve", str(example), "-o", str(tmp_path), "--no-plots"]) == 0
    quoted = page.read_text(encoding="utf-8").split("```")[3].splitlines()[1:]
    assert set(quoted) <= set(capsys.readouterr().out.splitlines()) and len(quoted) > 9


FLOW = BANK["outside"]["crossflow"]


def bank(**keys):
    return changed(BANK, **{f"outside__crossflow__{key}": value for key, value in keys.items()})


def designing(case, **search):
    vary = {"height": {"min": 0.005, "max": 0.016}}
    return changed(case, optimize={"objective": "max-heat", "vary": vary} | search)


@pytest.mark.parametrize(
    "case, cause",
    [
        (bank(passes=41), "41 passes need as many tubes, and the bank has 40"),
        (bank(passes=201, tubes_per_row=60), "201 passes are above the limit of 200"),
        (changed(BANK, outside__crossflow=FLOW | {"circuits": 5}), "one of passes and circuits"),
        (bank(circuits=7, tubes_per_row=100_000), "400,000 tubes would each have to be solved"),
        (bank(tubes_per_row=[10, 0]), "item 2: must be above zero"),
        (bank(tubes_per_row=[9] * 201), "limit of 200 items"),
        (bank(arrangement="paralel"), "parallel"),
        (designing(BANK, vary={"circuits": {"min": 1, "max": 4}}), "combined with .*passes"),
        (designing(BANK, vary={"passes": {"min": 50, "max": 60}}), "no bank with a tube for each"),
        (designing(BANK, vary={"tubes_per_row": {"min": 1, "max": 99_999}}), "limit of 500"),
        (designing(BANK, limits={"inside_velocity": {"min": 2, "max": 1}}), "min is above max"),
        (
            designing(changed(BANK, inside={"power": 9}), limits={"inside_pressure_drop": 9}),
            "inside_pressure_drop: needs inside.fluid",
        ),
        (changed(BANK, outside__crossflow=FLOW | {"h": 50, "correlation": "vdi"}), "only one of"),
        (bank(pitch_parallel=None), "needs both"),
        (bank(pitch_normal=0.05), "hit those of the tube in the same row"),
        (bank(correlation="esdo"), "esdu"),
        (bank(fan_efficiency=1.4), "fan_efficiency"),
        (changed(BANK, outside__fluid="water"), "is not a gas"),
        (changed(BANK, outside__fluid="smoke"), "not a known gas"),
        (designing(COOLER, limits={"fan_power": 900}), "needs a bank"),
        (designing(BANK, vary={"rows": {"min": 3, "max": 3}}), "2 passes can share"),
        (designing(BANK, objective="min-cost", limits={"duty": 9}), "needs a price"),
    ],
)
def test_refusals(case, cause):
    with pytest.raises(finarray.InputError, match=cause):
        finarray.load_case(case)
