"""A result as programs read it: its keys, its tables, its field and its figures."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pint
import pytest
from matplotlib.figure import Figure
from scipy.special import i0, i1, k0, k1

import finarray as fa
from finarray.output.tables import TABLES
from tests.extruded.support import sink, sunflower
from tests.library.support import SEARCH, loss
from tests.support import ARRAY, BANK, COOLER, FIN, PLATE, ROOT, changed


@pytest.fixture(scope="module")
def bank():
    return fa.solve(BANK)


def stored_keys(data, above=""):
    for key, value in data.items():
        yield above + key
        if key in ("case", "design", "versions", "type_sizes_m"):
            continue
        if isinstance(value, dict):
            yield from stored_keys(value, f"{above}{key}.")
        elif value and isinstance(value, list) and isinstance(value[0], dict):
            yield from stored_keys(value[0], f"{above}{key}[].")


def test_every_stored_key_has_a_description_and_its_unit(bank):
    keys = pd.DataFrame(fa.Result.describe()).set_index("key")
    assert set(stored_keys(bank.to_dict())) <= set(keys.index) and keys.index.is_unique
    assert keys.description.str.len().min() > 10
    units = {"bank.mass_flow_kg_s": "kg/s", "fins[].length_m": "m", "efficiency": ""}
    units |= {"thermal_resistance_K_W": "K/W", "air.fluid.viscosity_Pa_s": "Pa s", "fins": ""}
    assert {key: keys.unit[key] for key in units} == units
    assert all(pint.Unit(unit) is not None for unit in set(keys.unit))
    field = fa.Result.model_fields["overall_U_W_m2K"]
    assert field.json_schema_extra == {"unit": "W/(m² K)"} and "outside area" in field.description


def test_a_bank_has_names_that_say_whether_a_figure_is_for_one_tube(bank):
    lost = 3 * 2100 * (400 - bank.stream.outlet_temperature_K)
    assert bank.total_heat_rate_W == pytest.approx(lost) == 40 * bank.heat_rate_per_tube_W
    walls = 40 * 7850 * bank.wall_volume_m3
    assert bank.total_fin_mass_kg == pytest.approx(bank.total_mass_kg - walls)
    assert (bank.tubes, bank.fin_mass_per_tube_kg) == (40, bank.fin_mass_kg)
    old = fa.load_result(ROOT / "tests/data/format-1-2319d08/bank")
    assert old.to_dict()["total_heat_rate_W"] == pytest.approx(old.tubes * old.heat_rate_W)


def test_every_table_goes_into_pandas_and_is_what_its_csv_file_holds(bank, tmp_path):
    more = {"probes": [[0, 0, 0]], "tolerances": {"outside.h": "5 %"}}
    more |= {"transient": {"initial_temperature": "300 K", "times": [1, 10]}}
    points = {"a": {"outside.h": 100}, "b": {"outside.h": 200}}
    search = SEARCH.replace({"operating_points": points, "optimize.limits.fin_mass": 1})
    filled = set()
    for n, result in enumerate([bank, fa.solve(sink(**more)), fa.optimize(search, objective=loss)]):
        frames = {name: pd.DataFrame(result.table(name)) for name in TABLES}
        filled |= {name for name, frame in frames.items() if len(frame)}
        result.save(tmp_path / str(n), plots=False)
        for file in (tmp_path / str(n)).glob("*.csv"):
            ours, theirs = pd.DataFrame(result.table(file.name)), pd.read_csv(file)
            assert list(ours) == list(theirs)
            numeric = ours.select_dtypes("number")
            assert numeric.to_numpy() == pytest.approx(theirs[list(numeric)].to_numpy())
    assert filled == set(TABLES) and all(f'"{name}"' in fa.Result.table.__doc__ for name in TABLES)
    with pytest.raises(fa.InputError, match="no table 'fin'; there are fins, rows"):
        bank.table("fin")


def test_finarray_does_not_load_pandas():
    code = (
        f"import finarray, sys; finarray.solve({FIN}).table('fins'); print('pandas' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True, cwd=ROOT) == "False\n"


def test_the_field_of_a_thin_fin_is_gardners():
    result, m = fa.solve(FIN | {"model": "thin-fin"}), np.sqrt(2 * 80 / (50 * 0.002))

    def exact(r):
        shape = [i0(m * x) * k1(m * 0.05) + k0(m * x) * i1(m * 0.05) for x in (r, 0.02)]
        return 300 + 100 * shape[0] / shape[1]

    field, radii = result.field, np.linspace(0.02, 0.05, 101)
    assert field.temperature_K == pytest.approx(exact(field.points_m[:, 0]), abs=0.05)
    points = np.column_stack([radii, np.linspace(-1e-3, 1e-3, 101)])
    assert result.temperature_at(points) == pytest.approx(exact(radii), abs=0.05)
    round_it = pint.Quantity(np.array([[-30, 40, 0]]), "mm")
    assert result.temperature_at(round_it) == pytest.approx(exact(0.05), abs=0.02)
    assert field.to_pyvista().area == pytest.approx(0.03 * 0.002)
    with pytest.raises(ValueError, match="read-only"):
        field.temperature_K[0] = 0


OWN_MESH = fa.load_case(ROOT / "examples/own-mesh.yaml").to_dict()
WALL = {key: FIN[key] for key in FIN if key != "tube"} | {"wall": {"thickness": 0.004}}
ELLIPSE = changed(PLATE, fins__outline={"major_radius": 0.04, "minor_radius": 0.025})
PLACES = {
    "array": (
        ARRAY,
        [[0.04, 0.03], [0.11, 0.0875], [0.07, 0.0165], [0.03, -0.04, 0.1]],
        [0.07, 0.025],
    ),
    "sharp": (changed(FIN, fins__profile="triangular"), [[0.05, 0], [0.035, 5e-4]], [0.04, 1e-3]),
    "sink": (sink(), [[0, 0, 0], [0.03, 0.025, 0.029], [-0.01, 0.004, 0.002]], [0, 0, 0.02]),
    "wall": (WALL, [[0, 0], [0.034, 0.001]], [0.035, 0]),
    "plate": (PLATE, [[-0.054, 0.0415, 0], [0.0066, -0.0088, 1e-4], [0.03, 0]], [0.005, 0.005, 0]),
    "ellipse": (ELLIPSE, [[0.04 * 0.6, -0.025 * 0.8, 0], [0.02, 0]], [0.035, 0.02, 0]),
    "sunflower": (
        sunflower(),
        [[0, 0, 0], [0, 0.013, 0.04], [0.005, -0.004, 0.01]],
        [0, 0.02, 0.01],
    ),
    "long tube": (COOLER, [[0.0105, 0.3], [0.0287, 8.00125], [0.012, 9]], [0.02, 8.0]),
}


@pytest.mark.slow_after(4)
@pytest.mark.parametrize("case, points, off", PLACES.values(), ids=PLACES)
def test_a_point_has_the_temperature_of_a_probe_there_and_none_outside_the_metal(case, points, off):
    probed = fa.solve(case | {"probes": points})
    result, rise = fa.solve(case), probed.peak_temperature_K - 300
    for point, probe in zip(points, probed.probes):
        assert result.temperature_at(point) == pytest.approx([probe.temperature_K], abs=3e-3 * rise)
    assert np.isnan(result.temperature_at([off, np.add(off, 20)])).all()


def test_a_mesh_of_ones_own_is_sampled_in_its_coordinates():
    result = fa.solve(OWN_MESH)
    points, kelvin = result.field.points_m[::50], result.field.temperature_K[::50]
    assert result.temperature_at(points * [-1, 1]) == pytest.approx(kelvin, abs=1e-2)
    assert np.isnan(result.temperature_at([[1, 1]])).all()


@pytest.mark.parametrize("points", [[[1, 2, 3, 4]], [[0.05, np.nan]], "tip", [[1], [1, 2]], 3])
def test_wrong_points_are_refused(points):
    with pytest.raises(fa.InputError, match="each with 2 or 3 coordinates in metres"):
        fa.solve(FIN).temperature_at(points)


def test_a_long_tube_takes_a_limited_number_of_points(bank):
    assert bank.temperature_at([]).shape == (0,)
    with pytest.raises(fa.InputError, match="limit is 1,000"):
        bank.temperature_at([[0.012, 1]] * 1001)


def test_each_picture_of_the_report_is_a_figure_even_from_a_stored_result(tmp_path):
    found = fa.optimize(SEARCH, objective=loss)
    found.save(tmp_path)
    stored = fa.load_result(tmp_path)
    assert sorted(stored.figure_names) == sorted(file.stem for file in tmp_path.glob("*.png"))
    for name in stored.figure_names:
        figure = stored.figure(name)
        assert isinstance(figure, Figure) and figure.axes
        figure.savefig(tmp_path / f"{name}.svg")
    tip = [[0.05 + found.fins[0].length_m, found.fins[0].position_m]]
    assert stored.temperature_at(tip) == pytest.approx(found.fins[0].tip_temperature_K, abs=0.2)
    with pytest.raises(fa.InputError, match="no figure 'fan'; there are contours"):
        stored.figure("fan")
    (tmp_path / "temperature.vtu").unlink()
    with pytest.raises(fa.FinarrayError, match="has no field"):
        fa.load_result(tmp_path).temperature_at(tip)
