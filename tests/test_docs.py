"""Every example in the README and the docs is run, and the manual keeps its shape."""

import itertools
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
from tests.worlds import COUNTRIES, made_up, with_fuels_apart, with_households
from xchoke import cli
from xchoke._commands.parser import parse

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
PATH = ("index.md", "ask.md", "record_2026.md", "assumptions.md", "own_table.md", "paper.md", "analyses.md")
PRINTED = re.compile(r"^print\(.*\)  # (.*)", re.M)
# What these pages are rightly warned of, mostly since the stand-in table has few economies.
WARNED = {
    "analyses.md": ["In the paper's geography"],
    "gallery.md": [".* is summed without", "In the paper's geography"],
    "own_table.md": ["Pooling makes trade"],
    "paper.md": ["In the paper's geography"],
}
# The README may repeat these, and no other page may.
HOMES = {
    r"\b2\.71": "paper.md",
    r"\b0\.66%": "ask.md",
    r"Norway \w* ?7\.6%": "ask.md",
    r"\b179\b": "performance.md",
    r"\b2\.4 (points|\| 2 )": "record_2026.md",
    r"5% too high at the median": "limits.md",
}


def blocks(page, language):
    return re.findall(f"```{language}\n(.*?)```", page.read_text(), re.S)


def commands(page):
    return [shlex.split(line, comments=True) for line in re.findall("^xchoke (.*)", "".join(blocks(page, "sh")), re.M)]


def prose(page):
    return re.sub("```.*?```", "", page.read_text(), flags=re.S)


def small_world2024():
    world = with_households(with_fuels_apart((*COUNTRIES, "KEN", "EGY"), xchoke.SeaRoutes()))
    return world.assign_attrs(default_preset="full").chunk()


def use_stand_ins(monkeypatch):
    monkeypatch.setattr(xchoke.datasets, "icio2022", lambda: made_up().chunk())
    monkeypatch.setattr(xchoke.datasets, "world2022", lambda: made_up(geography=xchoke.SeaRoutes()).chunk())
    monkeypatch.setattr(xchoke.datasets, "world2024", small_world2024)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "python") or blocks(page, "sh")], ids=lambda page: page.name
)
def test_examples(page, tmp_path, monkeypatch, capsys):
    """A page's Python has the shipped tables if it prints a figure. All else has small ones, which are quick."""
    monkeypatch.chdir(tmp_path)
    for message in WARNED.get(page.name, ()):
        warnings.filterwarnings("ignore", message, xchoke.DataWarning)
    monkeypatch.setattr(xchoke.datasets, "paper2019", made_up)
    saved(ships(), tmp_path / "chokepoints.csv")
    for rows in blocks(page, "csv"):
        (tmp_path / "my_path.csv").write_text(rows)
    with zipfile.ZipFile("2016-2022_SML.zip", "w") as archive:
        for year in (2018, 2019):
            archive.write(saved(oecd(made_up(year)), tmp_path / f"{year}_SML.csv"), f"{year}_SML.csv")

    if not PRINTED.search(page.read_text()):
        use_stand_ins(monkeypatch)
    names = {}
    for code in blocks(page, "python"):
        exec(compile(code, page.name, "exec"), names)
        plt.close("all")
        assert set(PRINTED.findall(code)) <= set(capsys.readouterr().out.splitlines())

    use_stand_ins(monkeypatch)
    earlier = [words for other in PAGES[: PAGES.index(page)] for words in commands(other)]
    for words in (words for words in commands(page) if words not in earlier):
        if words[0] == "explore":  # it serves until stopped, and has its own tests
            assert parse(words).execute
        else:
            assert cli.main(words) == 0


def test_the_manual_is_short_and_the_readme_lists_all_of_it():
    names = {page.name for page in PAGES[1:]}
    assert len(names) <= 18
    assert set(re.findall(r"\(docs/(\w+\.md)", PAGES[0].read_text())) == names


def test_each_page_of_the_path_ends_with_the_next():
    for name, following in itertools.pairwise(PATH):
        assert (ROOT / "docs" / name).read_text().endswith(f"]({following}).\n")


def anchors(page):
    headings = re.findall("^#+ (.*)", prose(page), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_leads_somewhere():
    broken = []
    for page in (*PAGES, ROOT / "datasets" / "README.md"):
        for link in re.findall(r'(?:]\(|src=")(?!https?:)([^)"]+)', prose(page)):
            path, _, anchor = link.partition("#")
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append((page.name, link))
    assert broken == []


@pytest.mark.parametrize(("figure", "home"), HOMES.items())
def test_a_headline_figure_has_one_home(figure, home):
    assert [page.name for page in PAGES if re.search(figure, page.read_text())] == ["README.md", home]


def test_the_lists_are_those_of_the_shipped_tables():
    made = runpy.run_path(str(ROOT / "docs" / "recipes" / "results.py"))["lists_page"]()
    assert (ROOT / "docs" / "lists.md").read_text() == made


def test_the_reference_has_every_method():
    listed = set(re.findall(r"Accessor\.(\w+)", (ROOT / "docs" / "api.md").read_text()))
    accessors = (xchoke.accessors.DatasetAccessor, xchoke.accessors.DataArrayAccessor)
    assert listed == {name for accessor in accessors for name in dir(accessor) if not name.startswith("_")}
