"""Cases that are built, changed and saved in code."""

import inspect
import pickle
import subprocess
import warnings

import numpy as np
import pandas as pd
import pint
import pytest

import finarray as fa
from scripts import make_reference
from tests.extruded.support import sink
from tests.support import ARRAY, BANK, BIN, ROOT, result_of

Q = pint.UnitRegistry(system="imperial").Quantity
BASE = fa.load_case(ARRAY)


def built(mm, kelvin, h):
    return fa.Case(
        tube=fa.Tube(inner_radius=mm(40), outer_radius=mm(50), length=mm(100)),
        fins=fa.Fins(count=4, thickness=mm(8), length=[mm(each) for each in (30, 40, 50, 60)]),
        material=fa.Material(conductivity=120, density=2700, specific_heat=900),
        inside=fa.Inside(
            temperature={"profile": "sinusoidal", "start": kelvin(400), "end": kelvin(500)}
        ),
        outside=fa.Outside(temperature=kelvin(300), h=h),
    )


def numbers(data):
    if isinstance(data, dict | list):
        return [
            x for each in (data.values() if isinstance(data, dict) else data) for x in numbers(each)
        ]
    return [float(data[:-2]) if str(data).endswith(" K") else data]


@pytest.mark.parametrize(
    "mm, kelvin, h",
    [
        (lambda x: x / 1000, float, 150),
        (lambda x: np.float64(x / 1000), np.int64, np.float32(150)),
        (lambda x: f"{x} mm", lambda t: f"{t - 273.15} °C", "0.15 kW/(m² K)"),
        (lambda x: Q(x / 25.4, "inch"), lambda t: Q(t - 273.15, "degC"), Q(15, "mW/cm**2/K")),
        (lambda x: Q(x, "mm"), lambda t: Q(1.8 * t, "degR"), Q(150, "W/m**2/delta_degC")),
    ],
    ids=["floats", "numpy", "text", "pint", "pint-differences"],
)
def test_every_way_of_giving_a_value_makes_the_case_of_the_file(mm, kelvin, h):
    assert numbers(built(mm, kelvin, h).to_dict()) == pytest.approx(numbers(BASE.to_dict()))


@pytest.mark.parametrize(
    "given", [np.array([0.03, 0.04]), Q([30, 40], "mm"), pd.Series([0.03, 0.04]), (0.03, "4 cm")]
)
def test_a_list_may_be_any_kind_of_array(given):
    assert fa.Fins(thickness=0.001, length=given).length == pytest.approx((0.03, 0.04))


def test_a_part_is_the_class_of_a_cases_own_section_and_is_frozen():
    tube = fa.Tube(inner_radius="40 mm", outer_radius=0.05, length=0.1)
    assert isinstance(BASE.tube, fa.Tube) and tube == BASE.tube
    assert hash(tube) == hash(BASE.tube) and pickle.loads(pickle.dumps(tube)) == tube
    assert fa.Case(**dict(BASE) | {"tube": tube}) == BASE
    with pytest.raises(ValueError, match="frozen"):
        tube.length = 1.0


def test_a_temperature_is_kelvin_wherever_it_stands():
    def case(t):
        return fa.Case(
            **sink(sources=[fa.Source(name="Q", power=5, diameter=0.01, max_temperature=t(380))])
            | {
                "material": {"conductivity": [[t(250), 200], [t(500), 190]], "density": 2700},
                "probes": {"p": [0, 0, 0]},
                "optimize": fa.Optimize(
                    objective="min-mass",
                    vary=fa.Vary(height={"min": 0.01, "max": 0.04}),
                    limits=fa.Limits(probes={"p": {"max": t(370)}}, peak_temperature=t(390)),
                ),
                "operating_points": {
                    "a": {"outside.temperature": t(310), "sources.Q.max_temperature": t(375)},
                    "b": {"outside": {"temperature": t(290)}},
                },
                "tolerances": {"outside.temperature": t(2)},
                "sweep": {"outside.surroundings": [t(280), t(300)]},
            }
        )

    with warnings.catch_warnings(action="error"):
        assert case(float) == case(lambda kelvin: f"{kelvin:.1f} K")
    profile = fa.Inside(temperature={"table": np.array([[0, 400], [0.1, 500]])}).temperature
    assert profile.table == ((0, 400), (0.1, 500))


def test_a_number_that_looks_like_celsius_warns_at_the_callers_line_and_a_dict_needs_its_unit():
    with pytest.warns(fa.ResultWarning, match='Write "25 °C"') as caught:
        assert fa.Outside(temperature=25, h=10).temperature == 25
    assert [each.filename for each in caught] == [__file__]
    with pytest.raises(fa.InputError, match="needs its unit"):
        fa.load_case(ARRAY | {"outside": {"temperature": 300.0, "h": 10}})


def test_a_size_that_looks_like_millimetres_is_doubted_only_without_its_unit():
    def doubts(length):
        case = BASE.replace({"fins": fa.Fins(count=4, thickness=0.008, length=length)})
        return [each for each in fa.solve(case).warnings if "unit missing" in each]

    assert doubts(3) and not doubts("3 m") and not doubts(Q(3, "m"))


def test_a_tolerance_in_pints_per_cent_is_relative():
    case = BASE.replace({"tolerances": {"outside.h": Q(10, "percent")}})
    same = BASE.replace({"tolerances": {"outside.h": 15}})
    heats = [fa.solve(each).sensitivities[0].heat_rate_W for each in (case, same)]
    assert heats[0] == pytest.approx(heats[1], rel=1e-3)


@pytest.mark.parametrize(
    "make, words",
    [
        (
            lambda: fa.Tube(outer_raduis=0.05),
            "Tube.outer_raduis: unknown key; did you mean outer_r",
        ),
        (lambda: fa.Tube(length=Q(3, "kg")), "Tube.length: 'kg' is not a unit of length"),
        (lambda: fa.Tube(length=Q(3, "kg * m")), "Tube.length: 'kilogram * meter' is not a"),
        (lambda: fa.Tube(length=float("nan")), "Tube.length: 'nan' is not a number"),
        (lambda: fa.Tube(pipe={"size": 1, "schedul": 40}), "did you mean schedule?"),
        (lambda: fa.Outside(temperature=Q(27, "C")), "'coulomb' is not a known unit"),
        (lambda: fa.Fins(count=3), "Fins.thickness: is missing"),
        (lambda: fa.Outside(temperature=-5.0), "below absolute zero"),
        (lambda: fa.Material(name="unobtainium"), "unobtainium"),
        (lambda: fa.Case(**ARRAY | {"fins": fa.Tube(length=1)}), "fins.thickness: is missing"),
        (lambda: fa.solve(fa.Tube()), "a case is a Case, a dict or a file's path, not Tube"),
        (
            lambda: BASE.replace({"fins.lenght": 1}),
            "fins.lenght: unknown key; did you mean length?",
        ),
        (
            lambda: BASE.replace({"fin.length": 1}),
            "fin.length: fin: unknown key; did you mean fins",
        ),
        (lambda: BASE.replace({"fins.length.max": 1}), "max is not a key that can be replaced"),
        (lambda: BASE.replace({"fins.thickness": 0.05}), "overlap"),
        (lambda: BASE.replace({"fins.count": 3, "fins.pitch": 0.03}), "cannot be set together"),
        (lambda: BASE.replace({"sweep.fins.length": [1]}), "replace the whole sweep"),
        (lambda: BASE.replace("fins.length"), "replace takes values by dotted key"),
        (lambda: BASE.replace({"outside": None}), "outside: is missing"),
    ],
)
def test_a_misuse_is_refused_with_its_place_and_its_cause(make, words):
    with pytest.raises(fa.InputError) as raised:
        make()
    assert words in str(raised.value)


def test_data_that_holds_itself_is_refused():
    endless = {}
    endless["tube"] = endless
    with pytest.raises(fa.InputError, match="nested"):
        fa.Case(**endless)


def test_replace_leaves_the_case_and_drops_the_keys_that_the_new_one_stands_for():
    before = BASE.to_dict()
    other = BASE.replace({"tube.outer_diameter": "11 cm", "outside.still_air": True})
    assert BASE.to_dict() == before and isinstance(other, fa.Case)
    assert (other.tube.outer_radius, other.tube.outer_diameter, other.outside.h) == (
        None,
        0.11,
        None,
    )
    assert other.replace({"tube.outer_radius": 0.05, "outside.h": 150}) == BASE
    assert BASE.replace({}) == BASE.replace({"optimize.limits.fin_mass": None}) == BASE


def test_fins_keep_their_number_when_the_list_that_gave_it_is_replaced():
    listed = BASE.replace({"fins.count": None})
    assert listed.replace({"fins.length": 0.05}).fins.count == 4
    assert listed.replace({"fins.length": [0.05, 0.06]}).fins.number == 2
    assert listed.replace({"fins.length": 0.05, "fins.pitch": 0.05}).fins.count is None


def test_replace_takes_a_metals_name_a_section_and_a_key_within_that_section():
    named = BASE.replace({"material": "copper"}).replace({"material.name": "aluminium-6063"})
    assert named.material == fa.Material(name="aluminium-6063")
    bank = fa.load_case(BANK)
    mixed = BASE.replace({"fins": bank.fins, "fins.length": 0.02})
    assert (mixed.fins.pitch, mixed.fins.length) == (bank.fins.pitch, 0.02)
    assert fa.load_case(sink()).replace({"sources.q1.power": 7}).sources["Q1"].power == 7


@pytest.mark.parametrize("file", sorted(ROOT.glob("examples/*.yaml")), ids=lambda file: file.stem)
def test_every_example_is_saved_to_a_file_that_loads_from_another_folder(file, tmp_path):
    case = fa.load_case(file)
    for each, name in ((case, "a.yaml"), (case.replace({"name": "007"}), "b/c.json")):
        each.save(tmp_path / name)
        assert fa.load_case(tmp_path / name) == each


def test_a_saved_case_keeps_its_units_and_runs_on_the_command_line(tmp_path):
    case = built(lambda x: f"{x} mm", float, 150).replace({"name": "a: 'b' # null"})
    case.save(tmp_path / "case.yaml")
    assert "outer_radius: 50 mm" in (tmp_path / "case.yaml").read_text("utf-8")
    ran = result_of("solve", tmp_path / "case.yaml", folder=tmp_path / "out")
    assert ran.case == case.to_dict()
    assert ran.heat_rate_W == pytest.approx(fa.solve(case).heat_rate_W, rel=1e-12)


def test_a_table_from_a_file_is_read_by_the_case_and_saved_within_it(tmp_path):
    file = tmp_path / "fan.csv"
    file.write_text("flow (m3/s), static pressure (Pa)\n0, 50\n0.009, 0\n")
    outside = fa.Outside(temperature=300, duct=fa.Duct(fan_curve={"file": file}))
    fa.Case(**sink() | {"outside": outside}).save(tmp_path / "case.yaml")
    file.unlink()
    assert fa.load_case(tmp_path / "case.yaml").outside.duct.fan_curve.table == (
        (0, 50),
        (0.009, 0),
    )


def test_every_key_of_every_section_has_a_description():
    sections = [fa.Case]
    for section in sections:
        for key, field in section.model_fields.items():
            assert field.description, (section, key)
            sections += filter(None, [section.subsection(key), section.section_of_entries(key)])
    assert len(set(sections)) > 30
    assert "outer_radius" in inspect.signature(fa.Tube).parameters
    assert "    outer_radius: The tube's outer radius" in fa.Tube.__doc__


def test_the_generated_files_are_up_to_date():
    for path, text in make_reference.generated().items():
        assert (ROOT / path).read_text("utf-8") == text, f"run scripts/make_reference.py for {path}"


TYPED = """
import finarray as fa, numpy as np, pint
tube = fa.Tube(inner_radius=0.04, outer_radius="50 mm", length=pint.Quantity(1, "m"))
case = fa.Case(
    tube=tube,
    fins=fa.Fins(count=np.int64(3), thickness=2e-3, length=np.ones(3)),
    material="copper",
    inside=fa.Inside(temperature=400.0),
    outside=fa.Outside(temperature="20 °C", crossflow=fa.Crossflow(velocity=3)),
)
metres: float | None = tube.length
same: fa.Case = fa.load_case("a.yaml").replace({"fins.length": 0.1})
fa.optimize(case, objective=lambda c: -c.heat_rate_W, limits=[fa.Limit(lambda c: c.tubes, max=2)])
fa.Tube(outer_raduis=0.05)  # wrong
fa.Fins(count=3)  # wrong
fa.Fins(thickness=0.1, count="many")  # wrong
fa.Case(outside=tube)  # wrong
fa.Optimize(method="newton")  # wrong
fa.optimize(case, objective=lambda c: c.heat)  # wrong
fa.sovle(case)  # wrong
"""


@pytest.mark.slow
def test_a_type_checker_accepts_each_kind_of_value_and_finds_the_slips(tmp_path):
    (tmp_path / "program.py").write_text(TYPED, encoding="utf-8")
    words = [BIN / "mypy", "--strict", "--ignore-missing-imports", "program.py"]
    printed = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True).stdout
    found = {int(line.split(":")[1]) for line in printed.splitlines() if ": error:" in line}
    assert found == {n for n, line in enumerate(TYPED.split("\n"), 1) if "# wrong" in line}, printed
