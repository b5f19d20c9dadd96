"""What is shown and written of an extrusion."""

import csv
import math

import ezdxf
import numpy as np
import pytest

import finarray
from finarray.cli import main
from finarray.geometry.meshing import session
from tests.extruded.support import FAN, sink, sunflower
from tests.support import run, saved

UNEQUAL = {
    "positions": [0.004, 0.02, 0.05],
    "height": [0.01, 0.03, 0.02],
    "thickness": [2e-3, 1e-3, 3e-3],
}
PIPE = {"outer_radius": 0.013, "inner_radius": 0.011, "length": 0.2}
PARTS = {
    "equal": sink(),
    "tapered": sink(fins=UNEQUAL | {"profile": "trapezoidal", "tip_ratio": 0.4}),
    "bare": sink(fins=None),
    "sunflower": sunflower(),
    "tube": sunflower(tube=PIPE, inside={"temperature": "350 K"}),
}


def area_of(drawing):
    """Return the area [mm²] that a DXF's polyline encloses, less that of its circles."""
    (line,) = drawing.modelspace().query("LWPOLYLINE")
    x, y, bulge = np.array(line.get_points("xyb")).T
    points, angle = x + 1j * y, 4 * np.arctan(bulge)
    following = np.roll(points, -1)
    area = (points.conj() * following).imag + abs(points) ** 2 * (angle - np.sin(angle))
    holes = (math.pi * each.dxf.radius**2 for each in drawing.modelspace().query("CIRCLE"))
    return abs(area.sum()) / 2 - sum(holes)


@pytest.mark.parametrize("name", PARTS)
def test_the_step_file_and_the_dxf_hold_the_metal_that_was_solved(name, tmp_path):
    case, out = PARTS[name], tmp_path / "out"
    assert main(["export", str(saved(tmp_path, case)), "-o", str(out), "--quiet"]) == 0
    result = finarray.solve(case)
    volume = 1e9 * ((result.fin_volume_m3 or 0) + result.wall_volume_m3)
    with session.model() as gmsh:
        (solid,) = gmsh.model.occ.importShapes(str(out / "body.step"))
        assert gmsh.model.occ.getMass(*solid) == pytest.approx(volume, rel=1e-5)
    drawing = ezdxf.readfile(out / "body.dxf")
    assert drawing.units == ezdxf.units.MM
    assert area_of(drawing) * 1e3 * result.setup.base.length_m == pytest.approx(volume, rel=1e-5)


def test_the_answer_leads_with_the_junction_that_has_the_least_margin():
    devices = [
        {
            "name": "hot",
            "power": 20,
            "diameter": 0.01,
            "resistance": 2,
            "max_temperature": "150 °C",
        },
        {
            "name": "frail",
            "power": 1,
            "diameter": 0.01,
            "at": [0.02, 0],
            "max_temperature": "40 °C",
        },
    ]
    result = finarray.solve(sink(sources=devices))
    first, second, *_ = str(result).splitlines()
    over = -result.sources[1].margin_K
    assert first.startswith(f"Junction of frail: {313.15 + over:.1f} K ({over:.1f} K above its")
    assert second.startswith("Junction of hot") and "below its limit of 423" in second
    assert "The junction of frail is" in result.warnings[0]


@pytest.mark.slow
def test_a_rating_writes_every_picture_and_keeps_a_devices_name_as_text(tmp_path):
    name = "=<b>$x_{$"
    case = sink(
        {"duct": {"fan_curve": FAN}},
        sources=[{"name": name, "power": 20, "size": [0.01, 0.014]}],
        fins=UNEQUAL,
        transient={"initial_temperature": "300 K", "times": [1, 100]},
        units="us",
    )
    done, out = run("solve", saved(tmp_path, case), "-o", tmp_path / "out"), tmp_path / "out"
    assert done.returncode == 0 and "not drawn" not in done.stderr, done.stderr
    report = (out / "report.html").read_text(encoding="utf-8")
    for picture in ("contours", "cutaway", "section", "fan", "impedance", "transient", "lengths"):
        assert f'<img class="{picture}"' in report
    sheet = report.partition('<section class="sheet">')[2].partition("</section>")[0]
    assert "=<b>" not in report and "=&lt;b&gt;" in sheet and "Height over gap" in sheet
    assert "tube" not in sheet.lower()
    (row,) = csv.DictReader((out / "sources.csv").read_text(encoding="utf-8").splitlines())
    loaded = finarray.load_result(out)
    assert row["name"] == f"'{name}"
    assert float(row["junction_temperature_K"]) == loaded.sources[0].junction_temperature_K
    assert (out / "impedance.csv").read_text(encoding="utf-8").startswith("time_s,'=")
    hottest = loaded.fields.metal.values["temperature_K"].max()
    assert hottest == pytest.approx(loaded.peak_temperature_K, abs=0.1)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["bare", "tube"])
def test_a_bare_base_and_a_finned_tube_are_drawn(name, tmp_path):
    finarray.solve(PARTS[name]).save(tmp_path)
    assert {"contours", "cutaway", "section"} <= {path.stem for path in tmp_path.glob("*.png")}


@pytest.mark.parametrize("command", ["mesh", "calibrate"])
def test_a_command_that_is_not_for_an_extrusion_says_so(command, tmp_path, capsys):
    tests = tmp_path / "tests.csv"
    tests.write_text("outside.temperature,duty\n300 K,20 W\n")
    words = [command, str(saved(tmp_path, sink())), *[str(tests)] * (command == "calibrate")]
    assert main([*words, "-o", str(tmp_path / "out")]) == 2
    assert "fault in finarray" not in capsys.readouterr().err
