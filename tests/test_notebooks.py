import re

import nbformat
import pytest
from nbclient import NotebookClient

import xchoke
from tests.conftest import ROOT
from tests.worlds import with_fuels_apart, with_households

NOTEBOOKS = sorted(ROOT.glob("notebooks/*.ipynb"))
NAMED = "QAT KWT IRQ BHR IRN ARE SAU OMN DEU IND JPN NOR KEN RWA TZA UGA EGY SGP"


@pytest.fixture(scope="module")
def standing_in(tmp_path_factory):
    """A cell that puts a small table, with the economies that the notebooks name, in the place of world2024."""
    path = tmp_path_factory.mktemp("notebooks") / "small.nc"
    small = with_households(with_fuels_apart(NAMED.split(), xchoke.SeaRoutes()))
    small.assign_attrs(default_preset="full").to_netcdf(path)
    return f"import xchoke\nxchoke.datasets.world2024 = lambda: xchoke.open_table({str(path)!r})"


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_runs_and_gives_what_is_stored(path, standing_in, tmp_path, monkeypatch):
    monkeypatch.delenv("MPLBACKEND", raising=False)
    saved, notebook = nbformat.read(path, 4), nbformat.read(path, 4)
    notebook.cells.insert(0, nbformat.v4.new_code_cell(standing_in))
    ran = NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute().cells[1:]
    assert list(map(figures, saved.cells)) == list(map(figures, ran))
    assert any(map(figures, ran))
    compared = words if any("world2024()" in cell.source for cell in ran) else printed
    assert list(map(compared, saved.cells)) == list(map(compared, ran))


def test_each_ends_by_naming_the_next():
    cells = [nbformat.read(path, 4).cells for path in NOTEBOOKS]
    titles = [each[0].source.splitlines()[0].removeprefix("# ") for each in cells]
    assert [re.findall(r"Next, \*(.+)\*", each[-1].source) for each in cells[:-1]] == [[title] for title in titles[1:]]


def figures(cell):
    return sum("image/png" in output.get("data", {}) for output in cell.get("outputs", []))


def printed(cell):
    return "".join(output["text"] for output in cell.get("outputs", []) if output.get("name") == "stdout")


def words(cell):
    return re.findall("[A-Za-z]+", printed(cell))
