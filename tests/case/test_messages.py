"""What a user is told of a case that is wrong, or that may not mean what was meant."""

import re

import pytest

import finarray
from finarray import InputError, load_case
from finarray.case.warnings.slips import warnings_of
from finarray.cli import main
from tests.support import BANK, COOLER, FIN, OIL, changed, model_of, saved, solve

US = {
    "units": "us",
    "tube": {"outer_diameter": "1 in", "wall_thickness": "14 BWG", "length": "2 in"},
    "fins": {"count": 4, "height": "5/8 in", "thickness": "16 mils"},
    "material": "aluminium",
    "inside": {"temperature": "200 F", "h": "200 Btu/hr-ft2-F", "fouling": 0},
    "outside": {"temperature": "95 F", "h": "9 Btu/hr-ft2-F", "emissivity": 0.5},
    "transient": {"initial_temperature": "95 F", "times": [1, 2]},
}
LIGHTEST = {"objective": "min-mass", "method": "gradient", "limits": {"heat_rate": "20 Btu/h"}}
LIGHTEST["vary"] = {"height": {"min": "0.1 in", "max": "1 in"}}


def refusal(case, **values):
    with pytest.raises(InputError) as error:
        load_case(changed(case, **values))
    return str(error.value)


def said(case, **values):
    return " ".join(warnings_of(load_case(changed(case, **values))))


@pytest.mark.parametrize(
    "values, reading",
    [
        ({"inside__fouling": 0.001}, "inside.fouling as 0.001 m² K/W"),
        ({"tube__length": "0.5"}, "tube.length as 0.5 m"),
        ({"outside__h": 9}, "outside.h as 9 W/(m² K)"),
        ({"fins__height": ["1 in", 0.02, "1 in", 0.02]}, "fins.height as 0.02 m"),
        ({"material": {"name": "brass", "density": 530}}, "material.density as 530 kg/m³"),
        ({"fins__count": None, "fins__per_length": 99}, "fins.per_length as 99 per m"),
        ({"optimize": LIGHTEST | {"prices": {"tube": 4}}}, "optimize.prices.tube as 4 per m"),
        ({"sweep": {"outside.h": ["5 W/m2K", 7]}}, "sweep: outside.h as 7 W/(m² K)"),
    ],
)
def test_a_bare_number_under_us_units_stays_si_and_says_so(values, reading):
    assert f"finarray read {reading}." in said(US, **values)
    assert "without a unit" not in said(US, units="si", **values)
    as_si = load_case(changed(US, units="si", **values)).to_dict()
    assert load_case(changed(US, **values)).to_dict() == as_si | {"units": "us"}


def test_the_warning_reaches_each_way_in_but_not_what_finarray_wrote(tmp_path, capsys):
    steady = changed(US, transient=None, outside__emissivity=None)
    bare = changed(steady, inside__fouling=0.001)
    assert not said(US) and "inside.fouling" in finarray.solve(load_case(bare)).warnings[0]
    with pytest.warns(finarray.ResultWarning, match="inside.fouling as"):
        rows = finarray.sweep(changed(bare, sweep={"fins.height": ["0.5 in", "1 in"]}))
    assert not any(row["message"] for row in rows)
    assert main(["export", str(saved(tmp_path, bare)), "-o", str(tmp_path / "part")]) == 0
    assert "inside.fouling as" in capsys.readouterr().err

    designed = finarray.optimize(changed(steady, optimize=LIGHTEST))
    designed.save(tmp_path / "out", plots=False)
    for again in (designed.design, designed.solved_case, tmp_path / "out/design.yaml"):
        assert not finarray.solve(again).warnings


@pytest.mark.parametrize(
    "name, full, warning",
    [
        ("NaK", "60 % sodium nitrate", "For the liquid metal"),
        ("mea 30%", "30 % ethanol in water, by mass", "For monoethanolamine"),
        ("HFE", "HFE-7100", "use HFE2"),
        ("HFE2", "HFE-7100", None),
        ("AEG 30%", "30 % ethylene glycol in water, by volume", None),
        ("T66", "Therminol 66", None),
        ("CO2", "carbon dioxide", None),
    ],
)
def test_a_fluid_is_named_in_full_and_a_misleading_name_is_warned_of(name, full, warning):
    inlet = "700 K" if name == "NaK" else "305 K"
    inside = {"fluid": name, "mass_flow": 0.1, "temperature": inlet, "pressure": "3 bar", "h": 900}
    result = solve(COOLER, inside=inside, fins=None, tube__length=0.1)
    warnings = [each for each in result.warnings if f"{name} was taken as" in each]
    assert full in result.stream.fluid.name and f"Fluid inside: {result.stream.fluid.name}" in str(
        result
    )
    assert bool(warnings) == bool(warning) and all(full in w and warning in w for w in warnings)


def test_the_summary_gives_the_properties_at_the_inlet():
    water = {"fluid": "water", "mass_flow": 1, "temperature": "20 °C"}
    text = str(solve(BANK, inside=water, outside__fluid="nitrogen"))
    assert "water; at the inlet 998.2 kg/m³, 4,184 J/(kg K), 1 mPa s, 0.598 W/(m K)" in text
    assert "Gas outside: nitrogen; at the inlet 1.138 kg/m³" in text
    assert "62.32 lb/ft³, 0.9993 Btu/(lb °F)" in str(solve(BANK, inside=water, units="us"))


@pytest.mark.parametrize(
    "size, kind, outer, inner",
    [("3/4 in", "M", 0.875, 0.811), ("1/2", "type L", 0.625, 0.545), ("DN 50", "k", 2.125, 1.959)],
)
def test_copper_tube_has_its_catalogue_size(size, kind, outer, inner):
    base = model_of(changed(FIN, tube={"pipe": {"size": size, "schedule": kind}})).body.base
    assert (2 * base.outer / 0.0254, 2 * base.inner / 0.0254) == pytest.approx((outer, inner))


@pytest.mark.parametrize(
    "fluid, inlet, air",
    [("MEG 50%", "212 °F", 300), ("MPG 60%", "671.67 °R", 372), ("T66", "32 °F", 300)],
)
def test_a_fluid_may_enter_at_the_very_end_of_its_table(fluid, inlet, air):
    inside = {"fluid": fluid, "mass_flow": 0.2, "temperature": inlet, "pressure": "3 bar"}
    stream = solve(COOLER, inside=inside, outside__temperature=f"{air} K").stream
    assert 0 < (stream.outlet_temperature_K - air) / (stream.inlet_temperature_K - air) < 1


@pytest.mark.parametrize(
    "values, hint",
    [
        ({"material": "Al 7075"}, None),
        ({"material": "stainless 310"}, None),
        ({"material": "aluminium 3004"}, None),
        ({"material": "coper"}, "copper"),
        ({"material": "stainless"}, None),  # there are too many to choose among
        ({"outside__RH": "50 %"}, None),
        ({"outside__air_temperature": "290 K"}, "temperature"),
        ({"inside__outlet_temperature": "330 K"}, None),
        ({"inside__nozzle_size": "3 in"}, None),
        ({"fins__thikness": "1 mm"}, "thickness"),
        ({"fins__fin_pitch": "3 mm"}, "pitch"),
        ({"tube__diameter": "1 in"}, "inner_diameter or outer_diameter"),
        ({"inside__fluid": "TEG 30%"}, None),
        ({"inside__fluid": "oil"}, None),
        ({"inside__fluid": "R-454B"}, None),
        ({"inside__fluid": "amonia"}, "ammonia"),
    ],
)
def test_a_hint_is_given_only_if_it_is_likely(values, hint):
    found = re.search(r"did you mean (.+?)\?", refusal(COOLER, **values))
    assert (found and found[1]) == hint


RAW = r"could not convert|Input should|valid (string|bool|dict|list)|NoneType|INCOMP|\.cpp|<\w+"


@pytest.mark.parametrize(
    "values, cause",
    [
        ({"tube": {"pipe": {"size": "3/4 in", "schedule": "Q"}, "length": 1}}, "is not a schedule"),
        ({"tube": {"pipe": {"size": "1/4 in", "schedule": "M"}, "length": 1}}, "no nominal size"),
        ({"inside__fluid": "acetone", "inside__temperature": "310 K"}, "has no viscosity"),
        ({"inside__fluid": "MEG 30%", "inside__temperature": "380 K"}, "30 % ethylene glycol"),
        ({"outside__fluid": {"density": 1}}, "needs a name, or specific_heat"),
        ({"outside__fluid": OIL | {"viscosity": "thin"}}, "is not a number"),
        ({"name": ["a"]}, "expected text"),
        ({"optimize": {"equal": "perhaps"}}, "expected true or false"),
        ({"sweep": "all"}, "expected keys with values"),
    ],
)
def test_no_refusal_is_a_librarys_own_text(values, cause):
    message = refusal(BANK, **values)
    assert cause in message and not re.search(RAW, message)


@pytest.mark.parametrize(
    "text, cause",
    [
        (
            "tube: {length: 1 m\nfins: {count: 3}\n",
            "line 1: not valid YAML: a { here is not closed",
        ),
        ("a: 1\nb: [1, 2\nc: 3\n", "line 2: not valid YAML: a [ here is not closed"),
        ("a: 1\nname: Cooler: north\n", "line 2: not valid YAML: a colon is out of place"),
        ("tube:\n    length: 1\n  material: x\n", "line 3: not valid YAML: this does not line up"),
        ("a: 1\nname: 'open\nb: 2\n", "line 2: not valid YAML: a quotation mark"),
        ('a: 1\nfile: "C:\\data.csv"\n', "line 2: not valid YAML: a backslash"),
        ("a: 1\nlength 3 m\nb: 2\n", "line 2: not valid YAML: a key needs a colon"),
        ("a: 1\nname: @home\n", "line 2: not valid YAML: a character is out of place"),
        ("a: 1\nname: \x07\n", "line 2: not valid YAML: it holds a character"),
    ],
)
def test_faults_of_yaml_are_told_in_plain_words(tmp_path, text, cause):
    (tmp_path / "case.yaml").write_text(text)
    with pytest.raises(InputError, match=re.escape(cause)):
        load_case(tmp_path / "case.yaml")
