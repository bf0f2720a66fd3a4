"""How make prepares .venv, in a copy of the project's files, with a Python whose venvs have a do-nothing pip."""

import platform
import re
import shutil
import subprocess
import sys

import pytest

from tests.conftest import ROOT

pytestmark = pytest.mark.skipif(not shutil.which("make"), reason="make is not on PATH")

PYTHON = f"""#!/bin/sh
[ "$2" = venv ] || exec "{sys.executable}" "$@"
"{sys.executable}" "$@" --without-pip && printf '#!/bin/sh\\n' > .venv/bin/pip && chmod +x .venv/bin/pip
"""


@pytest.fixture
def project(tmp_path):
    shutil.copytree(ROOT / ".ci", tmp_path / ".ci")
    for name in ("Makefile", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)
    (tmp_path / "python").write_text(PYTHON)
    (tmp_path / "python").chmod(0o755)
    return tmp_path


def make(project):
    return subprocess.run(["make", ".venv/installed", "PYTHON=./python"], cwd=project, capture_output=True, text=True)


def test_an_old_python_is_named_before_anything_is_made(project):
    settings = project / "pyproject.toml"
    settings.write_text(re.sub(r'requires-python = ".*"', 'requires-python = ">=3.100"', settings.read_text()))
    made = make(project)
    assert made.returncode != 0
    assert "needs Python 3.100 or later" in made.stderr
    assert f"is {platform.python_version()}" in made.stderr
    assert not (project / ".venv").exists()


@pytest.mark.parametrize("stamped", [False, True])
def test_a_broken_environment_is_made_again_and_a_good_one_kept(project, stamped):
    python = project / ".venv" / "bin" / "python"
    python.parent.mkdir(parents=True)
    python.symlink_to(shutil.which("false"))
    if stamped:
        (project / ".venv" / "installed").touch()
    assert make(project).returncode == 0
    assert subprocess.run([python, "-c", "import tomllib"]).returncode == 0

    (project / ".venv" / "kept").touch()
    (project / "pyproject.toml").touch()
    assert make(project).returncode == 0
    assert (project / ".venv" / "kept").exists()


@pytest.mark.parametrize(
    ("given", "commands"),
    [([], ["cost hormuz_to_date", "run hormuz"]), (["ARGS=suez --tau 0.2"], ["run suez --tau 0.2"])],
)
def test_run_shows_the_crisis_and_then_the_papers_figure_unless_told_otherwise(project, given, commands):
    (script := project / ".venv" / "bin" / "xchoke").parent.mkdir(parents=True)
    script.write_text('#!/bin/sh\necho "ran $*"\n')
    script.chmod(0o755)
    made = subprocess.run(["make", "-o", ".venv/installed", "run", *given], cwd=project, capture_output=True, text=True)
    assert re.findall("^ran (.*)", made.stdout, re.M) == commands
