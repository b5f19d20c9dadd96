"""A real tube's answer, as engineers read it."""

import re

import pytest

import finarray
from finarray.cli import main
from finarray.geometry.meshing import session
from tests.support import COOLER, ROOT, changed, saved


def test_us_units_reach_the_summary_and_report_but_not_the_files(tmp_path, capsys):
    case = saved(tmp_path, finarray.load_case(changed(COOLER, units="US")).to_dict())
    assert main(["solve", str(case), "-o", str(tmp_path / "out")]) == 0
    printed, result = capsys.readouterr(), finarray.load_result(tmp_path / "out")
    assert "warning" not in printed.err
    assert result.heat_rate_W == pytest.approx(17866.5, rel=1e-4) and len(result.fins) == 3600
    report = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    for text in (printed.out, re.sub(r'<pre>.*</pre>|src="[^"]*"', "", report, flags=re.DOTALL)):
        assert "60,960 Btu/h" in text and "158.2 °F" in text and "10.16 fpi" in text
        assert text.count("1–3600") == 1 and "inside film" in text
        assert not re.search(r"\d (mm|K|W|kg)\b", text)
    assert len(report) < 3e6 and '<img class="along"' in report
    assert (tmp_path / "out/fins.csv").read_text().count("\n") == 3601


@pytest.mark.slow_after(2)
@pytest.mark.parametrize("zones, fins", [(1, 10), (2, 10), (4, 12)])
def test_a_long_tube_exports_a_short_piece_and_says_so(tmp_path, capsys, zones, fins):
    lengths = [0.016 + 0.001 * zone for zone in range(zones)]
    case = changed(COOLER, fins__zones=zones, fins__length=lengths, fins__sleeve=4e-4)
    for command in ("export", "mesh"):
        assert main([command, str(saved(tmp_path, case)), "-o", str(tmp_path / "out")]) == 0
        assert f"3,600 fins, so only a piece {2.5 * fins:g} mm long" in capsys.readouterr().err
    with session.model() as gmsh:
        (solid,) = gmsh.model.occ.importShapes(str(tmp_path / "out/body.step"))
        volume = gmsh.model.occ.getMass(*solid)
    whole = finarray.solve(case)
    share = fins / 3600
    assert volume == pytest.approx((whole.fin_volume_m3 + whole.wall_volume_m3) * 1e9 * share)


def test_a_bare_tube_is_drawn_and_exported(tmp_path, capsys):
    case = saved(tmp_path, changed(COOLER, fins=None))
    for command in ("solve", "export", "mesh"):
        assert main([command, str(case), "-o", str(tmp_path / "out")]) == 0
    assert "warning" not in capsys.readouterr().err
    made = {path.name for path in (tmp_path / "out").iterdir()}
    assert {"along.png", "contours.png", "report.html", "body.step", "mesh.msh"} <= made


@pytest.mark.slow_after(1)
@pytest.mark.parametrize("name", ["process-cooler-tube", "steam-heating-pipe"])
def test_the_examples_solve_by_their_unit_cell_with_no_warning(name):
    result = finarray.solve(ROOT / f"examples/{name}.yaml")
    assert result.mesh.fins_shown and result.error_estimate < 1e-4 and not result.warnings
    assert result.stream.outlet_temperature_K > 310


@pytest.mark.slow
def test_the_cooler_example_gives_what_its_page_says(tmp_path, capsys):
    example, page = ROOT / "examples/process-cooler-tube.yaml", ROOT / "docs/rating.md"
    assert main(["solve", str(example), "-o", str(tmp_path), "--no-plots"]) == 0
    quoted = page.read_text(encoding="utf-8").split("```")[1].splitlines()[1:]
    assert set(quoted) <= set(capsys.readouterr().out.splitlines()) and len(quoted) > 9
    best = finarray.optimize(example)
    sizes = best.design["tube"]["length"] / 0.3048, best.fins[0].length_m / 0.0254
    assert sizes == pytest.approx((26, 9 / 16))
