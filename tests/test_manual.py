"""What the manual tells a reader to type, and what it says that they will see."""

import re
import shlex
import shutil
import subprocess

import nbformat
import pytest
from nbclient import NotebookClient
from ruamel.yaml import YAML

import finarray
from tests.support import BIN, ROOT, column


def blocks(page):
    return re.findall(r"```(\w+)\n(.*?)```", (ROOT / page).read_text("utf-8"), re.S)


def typed(line, folder):
    words = [BIN / w if w in ("finarray", "mpirun", "python") else w for w in shlex.split(line)]
    done = subprocess.run(words, cwd=folder, capture_output=True, encoding="utf-8", timeout=240)
    assert done.returncode == 0 and "arning" not in done.stderr, done.stderr
    return done.stdout.splitlines()


@pytest.mark.slow
def test_the_tutorial_can_be_followed(tmp_path):
    for name in ("config.yaml", "examples/heat-sink.yaml", "scripts/optimize.py"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        shutil.copy(ROOT / name, tmp_path / name)
    printed = []
    for language, text in blocks("docs/tutorial.md"):
        if language == "text":
            assert set(text.splitlines()) <= set(printed[-1])
        elif language == "yaml" and text.startswith("name:"):
            (tmp_path / "my-sink.yaml").write_text(text, encoding="utf-8")
        elif language == "yaml":
            assert text in (ROOT / "config.yaml").read_text()
        elif text.startswith(("finarray", "mpirun")):
            printed.append(typed(text, tmp_path))
    assert len(printed) == 4
    for language, text in blocks("README.md"):
        assert language != "text" or set(text.splitlines()) <= set(printed[0])

    results = tmp_path / "results"
    one, two, sink = (
        finarray.load_result(results / f) for f in ("config", "two-ranks", "heat-sink")
    )
    assert one.fins == two.fins
    assert 0.045 < column(sink, "length_m")[0] < 0.05
    lightest = finarray.load_result(results / "my-sink")
    assert lightest.fin_mass_kg == pytest.approx(0.031, abs=5e-4)
    assert lightest.fin_mass_kg / lightest.optimization.equal.fin_mass_kg == pytest.approx(
        0.78, abs=0.01
    )
    typed("finarray export my-sink.yaml", tmp_path)
    assert (results / "my-sink/body.step").exists()
    case = (tmp_path / "my-sink.yaml").read_text("utf-8")
    airs = "still_air: true", "wind: 1 m/s", "crossflow: {velocity: 1 m/s}"
    cases = [YAML(typ="safe").load(case.replace(airs[0], air)) for air in airs]
    still, wind, duct = (finarray.solve(each).thermal_resistance_K_W for each in cases)
    assert still > max(wind, duct)


def test_the_tutorial_starts_docker_as_the_page_on_installing_does():
    (docker,) = (text for _, text in blocks("docs/tutorial.md") if text.startswith("docker"))
    assert ("bash", docker.replace("my-sink", "my-tube")) in blocks("docs/install.md")


def test_the_gallery_shows_every_example():
    shown = re.findall(r"\]\(\.\./examples/(.*?)\)", (ROOT / "docs/gallery.md").read_text("utf-8"))
    assert sorted(shown) == sorted(file.name for file in ROOT.glob("examples/*.yaml"))


def test_the_readme_leads_to_every_page():
    readme = (ROOT / "README.md").read_text("utf-8")
    unlinked = [page.name for page in ROOT.glob("docs/*.md") if f"docs/{page.name}" not in readme]
    assert unlinked == ["index.md"]  # which is the README itself, in the built manual


@pytest.mark.slow_after(1)
@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_python_on_a_page_runs(page, tmp_path):
    shutil.copy(ROOT / "config.yaml", tmp_path)
    code = "".join(text for language, text in blocks(page) if language == "python")
    (tmp_path / "page.py").write_text(code, encoding="utf-8")
    printed = typed("python page.py", tmp_path)
    assert len(printed) >= 2 and not any("nan" in line.split() for line in printed)
    assert len(list(tmp_path.glob("*.p[nd][gf]"))) == 1


@pytest.mark.slow
def test_the_notebook_runs_and_prints_what_it_shows(tmp_path):
    def printed(notebook):
        outputs = [each for cell in notebook.cells for each in cell.get("outputs", ())]
        return "".join(each.get("text", "") for each in outputs)

    notebook = nbformat.read(ROOT / "docs/own-objective.ipynb", as_version=4)
    shown = printed(notebook)
    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    assert printed(notebook) == shown and len(shown) > 200


def test_the_citation_and_the_reference_follow_the_package():
    assert YAML(typ="safe").load(ROOT / "CITATION.cff")["version"] == finarray.__version__
    listed = re.findall(
        r"^\.\. auto\w+:: (\w+)", (ROOT / "docs/reference/python.rst").read_text(), re.M
    )
    assert sorted([*listed, "__version__"]) == sorted(finarray.__all__)


def test_the_image_passes_every_command_through(tmp_path):
    """Any other word is taken for a case to optimise."""
    for name, script in (("finarray", 'echo "$@"'), ("mpirun", 'shift 2; "$@"')):
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o755)

    def given(word):
        words, path = [ROOT / "docker/entrypoint", word], {"PATH": str(tmp_path)}
        return subprocess.check_output(words, cwd=tmp_path, env=path, text=True).strip()

    commands = re.findall(r"^    (\w+)", "\n".join(typed("finarray --help", tmp_path)), re.M)
    assert len(commands) > 9 and list(map(given, commands)) == commands
    assert given("tube.yaml") == "optimize tube.yaml"
