import csv
import os
import re
import signal
import sys

import pytest

import finarray
from finarray.cli import main
from finarray.output.files.folder import claimed
from finarray.runtime import environment, journal
from tests.support import ARRAY, BIN, FIN, RATIO, changed, interrupt, run, saved


def call(*words):
    return main([str(word) for word in words])


def test_help_and_refusals_load_no_heavy_library(tmp_path):
    script = """import sys
from finarray.cli import main
try: status = main(sys.argv[1:])
except SystemExit as stop: status = stop.code
heavy = 'dolfinx', 'vtk', 'gmsh', 'mpi4py', 'petsc'
print(status, [m for m in sys.modules if m.startswith(heavy)])"""
    assert run("--help", program=["-c", script]).stdout.endswith("0 []\n")
    version, build, loaded = run("--version", program=["-c", script]).stdout.splitlines()
    assert (version, loaded) == (f"finarray {finarray.__version__}", "0 []")
    assert ("conda-forge" if (BIN.parent / "conda-meta").is_dir() else "wheel") in build
    done = run(
        "solve",
        saved(tmp_path, changed(FIN, fins__length="3 kg")),
        program=["-c", script],
        cwd=tmp_path,
    )
    assert done.stdout == "2 []\n"
    assert "line 7: fins.length" in done.stderr and "Traceback" not in done.stderr
    assert not (tmp_path / "results").exists()


def test_from_init_to_a_part(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert call("init") == 0
    assert call("init") == 2
    assert call("export", "case.yaml", "--no-plots") == 0
    result = finarray.load_result("results/case")
    assert result.optimization.status == "converged" and not result.warnings
    assert (tmp_path / "results/case/body.stl").stat().st_size > 1000
    assert call("taylor", "case.yaml") == 0
    assert re.search(r"length: (1\.9|2\.0)", capsys.readouterr().out)


@pytest.mark.parametrize("duty, warned", [(20, False), (9000, True)])
def test_export_warns_of_a_design_that_misses_its_limits(tmp_path, capsys, duty, warned):
    search = {"objective": "min-mass", "method": "gradient", "vary": RATIO["vary"]}
    case = saved(tmp_path, changed(FIN, optimize=search | {"limits": {"heat_rate": duty}}))
    assert call("optimize", case, "-o", tmp_path / "out", "--no-plots", "--quiet") == 0
    assert call("export", tmp_path / "out", "--quiet") == 0
    assert ("status infeasible" in capsys.readouterr().err) == warned
    assert (tmp_path / "out/body.step").exists()


def test_other_results_are_not_overwritten_unasked(tmp_path, capsys):
    out = tmp_path / "out"
    options = "-o", out, "--no-plots", "--quiet"
    case = saved(tmp_path, changed(FIN, optimize=RATIO | {"method": "gradient"}))
    assert (
        call("solve", case, *options)
        == call("optimize", case, *options)
        == call("optimize", case, *options)
        == 0
    )
    before = (out / "result.json").read_bytes()
    copy = saved(tmp_path, finarray.load_case(case).to_dict(), "copy.yaml")
    other = saved(tmp_path, ARRAY, "other.yaml")
    assert call("solve", copy, *options) == call("solve", other, *options) == 2
    assert (out / "result.json").read_bytes() == before
    assert capsys.readouterr().err.count("add --overwrite") == 2
    assert call("solve", other, *options, "--overwrite") == 0
    assert len(finarray.load_result(out).fins) == 4
    assert not (out / "design.yaml").exists()
    assert (out / "previous/result.json").read_bytes() == before
    assert capsys.readouterr().out == ""


def test_an_edited_case_runs_again_keeps_the_earlier_results_and_says_what_changed(
    tmp_path, capsys
):
    def again(case):
        status = call("solve", saved(tmp_path, case), "-o", tmp_path / "out", "--no-plots")
        return status, capsys.readouterr().out

    assert "Since the last run" not in again(FIN)[1] + again(FIN)[1]
    first = finarray.load_result(tmp_path / "out")
    assert again(changed(FIN, inside={"power": -1e6}))[0] == 1  # a run that fails loses nothing
    status, printed = again(changed(FIN, inside__temperature="450 K"))
    assert status == 0 and re.search(r"Heat rate W +61.9\d+ +92.9\d+ +\+50.0%", printed)
    assert "Edited: inside.temperature." in printed
    assert finarray.load_result(tmp_path / "out/previous").to_dict() == first.to_dict()


@pytest.mark.slow
def test_an_unfinished_search_outlives_an_edit_and_goes_on_when_that_is_undone(tmp_path, capsys):
    case, out = changed(ARRAY, optimize=RATIO), tmp_path / "out"
    assert interrupt(("optimize", saved(tmp_path, case)), out, 12, signal.SIGTERM) == 0
    stored = journal.read(out / "checkpoint.jsonl")
    edited = changed(case, optimize__method="gradient")
    assert call("optimize", saved(tmp_path, edited), "-o", out, "--no-plots", "--quiet") == 0
    assert "unfinished run" in capsys.readouterr().err and not (out / "checkpoint.jsonl").exists()
    assert call("optimize", saved(tmp_path, case), "-o", out, "--no-plots") == 0
    assert f"resuming, with {len(stored)} values" in capsys.readouterr().err
    assert not list(out.glob("previous/unfinished*"))


def test_two_runs_cannot_share_a_folder(tmp_path):
    with claimed(tmp_path / "out", finarray.load_case(FIN), False):
        done = run("solve", saved(tmp_path, FIN), "-o", tmp_path / "out")
    assert done.returncode == 2 and "another run is using" in done.stderr


def test_an_unwritable_folder_is_named(tmp_path, capsys):
    case = saved(tmp_path, FIN)
    assert call("solve", case, "-o", case / "out") == 1
    assert "cannot write" in capsys.readouterr().err


def test_a_full_disk_keeps_the_old_result_and_shows_the_new(tmp_path, capsys, monkeypatch):
    words = "solve", saved(tmp_path, FIN), "-o", tmp_path / "out", "--no-plots"
    assert call(*words, "--quiet") == 0
    before = (tmp_path / "out/result.json").read_bytes()
    whole = type(tmp_path).write_bytes

    def half(path, data):
        if "result" in path.name:
            whole(path, data[:100])
            raise OSError(28, "No space left on device")
        return whole(path, data)

    monkeypatch.setattr(type(tmp_path), "write_bytes", half)
    assert call(*words) == 1
    printed = capsys.readouterr()
    assert "No space left on device" in printed.err and "Heat rate" in printed.out
    assert (tmp_path / "out/result.json").read_bytes() == before
    assert not list(tmp_path.glob("out/.partial*"))


@pytest.mark.slow
def test_the_compile_cache_recovers_and_a_missing_compiler_is_named(tmp_path):
    cache = tmp_path / "cache"
    words = "solve", saved(tmp_path, FIN), "-o", tmp_path / "out", "--no-plots"
    env = {"FINARRAY_CACHE": str(cache)}
    done = run(*words, env=env | {"CC": "no-such-cc"})
    assert (
        done.returncode == 1
        and "'no-such-cc' is missing" in done.stderr
        and "Traceback" not in done.stderr
    )
    assert run(*words, env=env).returncode == 0
    first, second, *_ = cache.glob("*/*.c.cached")
    first.unlink()  # as a kill in mid-compilation leaves it
    next(second.parent.glob("*.so")).write_bytes(b"")
    assert run(*words, env=env).returncode == 0


@pytest.mark.slow_after(1)
@pytest.mark.parametrize(
    "module, source, advice",
    [
        (
            "gmsh",
            "raise OSError('libGLU.so.1: cannot open shared object file')",
            "apt-get install libglu1-mesa",
        ),
        ("dolfinx", "__version__ = '0.9.0'", "DOLFINx 0.9.0 is installed"),
        ("dolfinx", "raise ImportError('absent')", "pip install"),
    ],
)
def test_a_broken_installation_gets_one_message(tmp_path, module, source, advice):
    (tmp_path / f"{module}.py").write_text(source)
    done = run(
        "solve", saved(tmp_path, FIN), "--quiet", cwd=tmp_path, env={"PYTHONPATH": str(tmp_path)}
    )
    assert done.returncode == 1 and len(done.stderr.splitlines()) == 1 and advice in done.stderr


@pytest.mark.skipif(not (BIN.parent / "conda-meta").is_dir(), reason="the wheel has no compiler")
def test_the_environments_compiler_is_found_with_nothing_activated(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv("CC", raising=False)
    before = dict(os.environ)
    assert environment.compiler_fault()
    with environment.own_compiler():
        assert environment.compiler_fault() is None
    assert dict(os.environ) == before


def test_complex_petsc_is_refused():
    with pytest.raises(finarray.FinarrayError, match="complex"):
        environment.check_dolfinx("0.11.0", True)


def test_another_mpis_launcher_is_noticed(tmp_path):
    said = [
        run(
            "solve",
            saved(tmp_path, FIN),
            cwd=tmp_path,
            env={"OMPI_COMM_WORLD_SIZE": "2", "OMPI_COMM_WORLD_RANK": rank},
        )
        for rank in "01"
    ]
    assert [done.returncode for done in said] == [1, 1]
    assert "each is alone" in said[0].stderr and sys.prefix in said[0].stderr
    assert said[1].stderr == ""


def test_a_sweep_goes_on_past_a_point_that_fails(tmp_path):
    sweep = {"outside.biot": [0.01, 0.05], "material": ["copper", "=1+1", "$x^{"]}
    assert call("sweep", saved(tmp_path, changed(FIN, sweep=sweep)), "-o", tmp_path / "out") == 0
    rows = list(
        csv.DictReader((tmp_path / "out/sweep.csv").read_text(encoding="utf-8-sig").splitlines())
    )
    assert [row["status"] for row in rows] == ["solved", "failed", "failed"] * 2
    assert rows[1]["material"] == "'=1+1" and "not a known metal" in rows[1]["message"]
    wanted = finarray.solve(changed(FIN, material="copper", outside__biot=0.05)).heat_rate_W
    assert float(rows[3]["heat_rate_W"]) == wanted
    assert (tmp_path / "out/sweep.png").exists()
