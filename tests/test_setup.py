"""scripts/setup on machines that the tests cannot run on, with stand-ins for their tools."""

import re
import shutil
import subprocess

import pytest

from tests.support import ROOT

# All that it may use. macOS has each of these, and no flock, sha256sum or dpkg-query.
TOOLS = "bash cat cksum cp dirname env mkdir mv rm sed chmod"
MICROMAMBA = """
echo "$@" > asked
mkdir -p .venv/bin && echo '#!/bin/sh' > .venv/bin/python && chmod +x .venv/bin/python
"""


def set_up(folder, system, processor, micromamba=MICROMAMBA, flags=()):
    """Run a copy of the script in a folder whose name has a space, and return how it ended."""
    root, tools = folder / "a checkout", folder / "tools"
    for name in ("scripts", "docker"):
        shutil.copytree(ROOT / name, root / name)
    for file in (ROOT / "environment.yml", ROOT / "pyproject.toml", *ROOT.glob("requirements*")):
        shutil.copy(file, root)
    tools.mkdir()
    for name in TOOLS.split():
        (tools / name).symlink_to(shutil.which(name))
    uname = f'if [ "$1" = -s ]; then echo {system}; else echo {processor}; fi'
    for name, script in (("uname", uname), ("micromamba", micromamba)):
        (tools / name).write_text(f"#!/bin/sh\n{script}\n")
        (tools / name).chmod(0o755)
    words = [root / "scripts/setup", *flags]
    return root, subprocess.run(words, env={"PATH": tools}, capture_output=True, text=True)


@pytest.mark.parametrize(
    "system, processor, flags",
    [("Darwin", "arm64", []), ("Linux", "aarch64", ["--no-dev"]), ("Linux", "x86_64", [])],
)
def test_gmsh_comes_from_conda_forge_only_where_it_has_no_wheel(system, processor, flags, tmp_path):
    root, done = set_up(tmp_path, system, processor, flags=flags)
    assert done.returncode == 0 and "not found" not in done.stderr, done.stderr
    asked = (root / "asked").read_text()
    assert "fenics-dolfinx=0.11 petsc * *real*" in asked and ("actionlint" in asked) != bool(flags)
    assert bool(re.search(r" python-gmsh=4[\d.]+\s", asked)) == (processor == "aarch64")


def test_without_conda_forge_a_mac_does_not_fall_back_on_a_wheel_for_linux(tmp_path):
    _, done = set_up(tmp_path, "Darwin", "arm64", micromamba="exit 1")
    assert done.returncode == 1 and "could not be installed from conda-forge" in done.stderr
    assert "wheel" not in done.stderr


@pytest.mark.parametrize("name", ["setup", "run", "test", "make-manual"])
def test_the_scripts_use_nothing_that_came_after_bash_3(name):
    later = r"mapfile|readarray|declare -A|\$\{\w+(,,|\^\^)|&>>|\|&"
    assert not re.search(later, (ROOT / "scripts" / name).read_text())
