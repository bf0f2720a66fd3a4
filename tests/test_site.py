"""`make docs` builds the site itself. These are the steps that we add to that."""

import re

from docs.recipes.pages import faults_of_nav, write_notebooks
from tests.conftest import ROOT


def test_each_notebook_becomes_a_page_with_its_figures(tmp_path):
    (tmp_path / "renamed_since.md").touch()
    write_notebooks(tmp_path)
    notebooks = sorted(ROOT.glob("notebooks/*.ipynb"))
    assert sorted(page.stem for page in tmp_path.glob("*.md")) == [path.stem for path in notebooks]
    for path in notebooks:
        figures = re.findall(r"!\[.*]\((.+)\)", (tmp_path / f"{path.stem}.md").read_text(encoding="utf-8"))
        assert len(figures) == path.read_text(encoding="utf-8").count('"image/png"') > 0
        assert all((tmp_path / figure).read_bytes().startswith(b"\x89PNG") for figure in figures)


def test_the_nav_must_name_every_page_and_no_other(tmp_path):
    for name in ("index.md", "nested.md", "forgotten.md"):
        (tmp_path / name).touch()
    assert faults_of_nav(["index.md", {"Guides": [{"Nested": "nested.md"}, "gone.md"]}], tmp_path) == [
        "The nav of mkdocs.yml names gone.md, which does not exist.",
        "The nav of mkdocs.yml leaves out forgotten.md.",
    ]
