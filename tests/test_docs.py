"""Every example in the README and the docs is run."""

import re
import runpy
import shlex
import warnings
import zipfile

import matplotlib.pyplot as plt
import pytest

import xchoke
from tests.conftest import ROOT
from tests.readers.layouts import oecd
from tests.readers.test_portwatch import rows as ships
from tests.saving import saved
from tests.worlds import made_up
from xchoke import cli
from xchoke._commands.parser import parse

ON_THE_SHIPPED_TABLE = ("README.md", "index.md", "howto.md", "differences.md", "compact.md")
# What these pages are rightly warned of, mostly since the stand-in table has few economies.
WARNED = {
    "analyses.md": ["In the paper's geography"],
    "gallery.md": [".* is summed without", "In the paper's geography"],
    "geography.md": ["The region given for OMN", "The route given for EAS-OCE", "No economy .* behind lombok"],
}
PAGES = [
    page
    for page in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")))
    if re.search("```(python|sh)", page.read_text())
]


def blocks(page, language):
    return re.findall(f"```{language}\n(.*?)```", page.read_text(), re.S)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for message in WARNED.get(page.name, ()):
        warnings.filterwarnings("ignore", message, xchoke.DataWarning)
    monkeypatch.setattr(xchoke.datasets, "paper2019", made_up)
    if page.name not in ON_THE_SHIPPED_TABLE:
        monkeypatch.setattr(xchoke.datasets, "icio2022", lambda: made_up().chunk())
        monkeypatch.setattr(xchoke.datasets, "world2022", lambda: made_up(geography=xchoke.SeaRoutes()).chunk())
    saved(ships(), tmp_path / "chokepoints.csv")
    with zipfile.ZipFile("2016-2022_SML.zip", "w") as archive:
        for year in (2018, 2019):
            archive.write(saved(oecd(made_up(year)), tmp_path / f"{year}_SML.csv"), f"{year}_SML.csv")

    names = {}
    for code in blocks(page, "python"):
        exec(compile(code, page.name, "exec"), names)
        plt.close("all")
        assert set(re.findall(r"^print\(.*\)  # (.*)", code, re.M)) <= set(capsys.readouterr().out.splitlines())
    for line in re.findall("^xchoke (.*)", "".join(blocks(page, "sh")), re.M):
        words = shlex.split(line, comments=True)
        if words[0] == "explore":  # it serves until stopped, and has its own tests
            assert parse(words).execute
        else:
            assert cli.main(words) == 0


def test_the_lists_are_those_of_the_shipped_tables():
    made = runpy.run_path(str(ROOT / "docs" / "recipes" / "results.py"))["lists_page"]()
    assert (ROOT / "docs" / "lists.md").read_text() == made


def test_the_reference_has_every_method():
    listed = set(re.findall(r"Accessor\.(\w+)", (ROOT / "docs" / "api.md").read_text()))
    accessors = (xchoke.accessors.DatasetAccessor, xchoke.accessors.DataArrayAccessor)
    assert listed == {name for accessor in accessors for name in dir(accessor) if not name.startswith("_")}
