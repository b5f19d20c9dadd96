import csv

import pytest

import finarray
from finarray.cli import main
from tests.support import ARRAY, FIN, changed, saved, solve

TABLE = "z (mm),T (K)\n0,{}\n100,500\n"


@pytest.mark.parametrize(
    "case, sweep, typed",
    [
        ({"material": "brass"}, {"material.name": ["titanium"]}, {"material": "titanium"}),
        (
            {"tube__material": {"name": "brass", "density": 1}},
            {"tube.material.name": ["titanium"]},
            {"tube__material": {"conductivity": 21.9}},
        ),
        (
            {"fins__material": {"name": "brass", "conductivity": 9}},
            {"fins.material.name": ["copper"]},
            {"fins__material": {"conductivity": 9, "density": 8933}},
        ),
        (
            {},
            {"material.density": [1000], "material": ["copper"]},
            {"material": {"conductivity": 401, "density": 1000}},
        ),
        ({}, {"inside.power": [50]}, {"inside": {"power": 50}}),
        ({}, {"inside.temperature.value": ["350 K"]}, {"inside": {"temperature": "350 K"}}),
        (
            {},
            {"outside.crossflow.velocity": [4]},
            {"outside": {"temperature": "300 K", "crossflow": {"velocity": 4}}},
        ),
    ],
)
def test_a_point_is_the_case_as_if_typed(case, sweep, typed):
    (row,) = finarray.sweep(changed(ARRAY, sweep=sweep, **case))
    wanted = solve(ARRAY, **typed)
    assert (row["heat_rate_W"], row["fin_mass_kg"]) == (wanted.heat_rate_W, wanted.fin_mass_kg)


def test_swept_files_are_found_beside_the_case(tmp_path):
    for start in (400, 450):
        (tmp_path / f"{start}.csv").write_text(TABLE.format(start))
    files = {"inside.temperature": [{"file": "400.csv"}, {"file": "450.csv"}]}
    cooler, hotter = finarray.sweep(saved(tmp_path, changed(ARRAY, sweep=files)))
    assert hotter["heat_rate_W"] > 1.1 * cooler["heat_rate_W"]


@pytest.mark.parametrize(
    "first, second",
    [
        ("outside.h", "outside.biot"),
        ("outside.h", "outside.crossflow.velocity"),
        ("tube.outer_radius", "tube.outer_diameter"),
        ("inside.h", "inside.power"),
        ("inside.temperature.start", "inside.temperature.value"),
        ("material", "material.name"),
    ],
)
def test_keys_that_clash_are_refused_by_name(first, second):
    with pytest.raises(finarray.InputError, match=f"{second}: cannot be swept with {first}"):
        finarray.load_case(changed(ARRAY, sweep={first: [1, 2], second: [1]}))


def test_a_key_that_changes_nothing_is_named():
    sweep = {"material.specific_heat": [400, 900], "outside.h": [10, 50]}
    with pytest.warns(finarray.ResultWarning) as caught:
        finarray.sweep(changed(FIN, sweep=sweep))
    said = [str(w.message) for w in caught if w.category is finarray.ResultWarning]
    assert said == ["sweep: material.specific_heat changes nothing in the table."]


def test_a_sweep_that_solves_nothing_fails_and_keeps_its_reasons(tmp_path, capsys):
    case = saved(tmp_path, changed(FIN, sweep={"fins.length": ["-1 mm", "3 kg"]}))
    assert main(["sweep", str(case), "-o", str(tmp_path / "out")]) == 1
    assert "no point of the sweep was solved" in capsys.readouterr().err
    rows = list(csv.DictReader((tmp_path / "out/sweep.csv").read_text().splitlines()))
    assert "above zero" in rows[0]["message"] and "not a unit" in rows[1]["message"]
