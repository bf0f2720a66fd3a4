"""Remake what the docs show of results: python docs/recipes/results.py [gallery] [lists] [notebooks]"""

import base64
import re
import sys
import tempfile
import textwrap
import warnings
from pathlib import Path
from typing import Any

import nbformat
from nbclient import NotebookClient

import xchoke
from xchoke._analysis.results.groups import USUAL
from xchoke._catalogue.groups import groups
from xchoke._files.exports import in_few_colours, png_bytes
from xchoke._model.options.declarations import declared
from xchoke._model.options.option import Stage

DOCS = Path(__file__).parents[1]


def _smaller(png: bytes) -> bytes:
    return in_few_colours(png, 255, optimize=True)


def gallery() -> None:
    """Each picture is the value of the last line of the code above it."""
    names: dict[str, Any] = {}
    for code, picture in re.findall(
        r"```python\n(.*?)\n```(?:\n\n!\[[^]]*]\((.*?)\))?", (DOCS / "gallery.md").read_text(), re.S
    ):
        *setup, last = code.splitlines()
        exec("\n".join(setup if picture else [code]), names)
        if picture:
            (DOCS / picture).write_bytes(_smaller(png_bytes(eval(last, names), dpi=110)))


def _table(headings: str, rows: Any) -> str:
    lines = [headings.split(","), ["---"] * (headings.count(",") + 1), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def _lists() -> dict[str, str]:
    world, paper = xchoke.datasets.world2024(), xchoke.datasets.icio2022()

    def named(dim: str, chosen: Any) -> str:
        labels = zip(world[dim].values[chosen], world[f"{dim}_name"].values[chosen], strict=True)
        return textwrap.fill("; ".join(f"`{code}` {name}" for code, name in labels) + ".", 120, break_on_hyphens=False)

    def options(stages: Stage) -> str:
        each = [(f"`{o.name}`", f"`{o.default!r}`", o.help.replace("``", "`")) for o in declared(stages)]
        return _table("option,default,meaning", each)

    of_the_paper = world.chokepoint.isin(paper.chokepoint.values)
    usual = [groups()[code] for code in USUAL]
    return {
        "options": options(Stage.EVERY_SOLVE),
        "options over time": options(Stage.OVER_TIME),
        "gates of the paper": named("chokepoint", of_the_paper),
        "other gates": named("chokepoint", ~of_the_paper),
        "goods": named("sector", world.seaborne),
        "services": named("sector", ~world.seaborne),
        "updated": named("country", ~world.estimated),
        "estimated": named("country", world.estimated),
        "groups": _table("name,members", [(each.name, " ".join(sorted(each.members))) for each in usual]),
    }


def lists_page() -> str:
    """The page, with what stands between each pair of marks made anew."""
    made = _lists()
    marked = r"(<!-- (.+?) -->\n).*?(<!-- end -->)"
    page = (DOCS / "lists.md").read_text()
    return re.sub(marked, lambda found: f"{found[1]}\n{made[found[2]]}\n\n{found[3]}", page, flags=re.S)


def lists() -> None:
    (DOCS / "lists.md").write_text(lists_page())


def notebooks() -> None:
    for path in sorted(DOCS.parent.glob("notebooks/*.ipynb")):
        with tempfile.TemporaryDirectory() as folder:
            settings = {"record_timing": False, "resources": {"metadata": {"path": folder}}}
            notebook = NotebookClient(nbformat.read(path, 4), timeout=600, **settings).execute()
        for cell in (cell for cell in notebook.cells if cell.cell_type == "code"):
            # Progress bars and warnings name this machine's folders, and xarray's HTML is mostly its stylesheet.
            cell.outputs = [each for each in cell.outputs if each.get("name") != "stderr"]
            for data in (each.get("data", {}) for each in cell.outputs):
                data.pop("text/html", None)
                if "image/png" in data:
                    data["image/png"] = base64.b64encode(_smaller(base64.b64decode(data["image/png"]))).decode()
        nbformat.write(notebook, path)


if __name__ == "__main__":
    warnings.simplefilter("ignore", xchoke.DataWarning)
    for step in sys.argv[1:] or ("gallery", "lists", "notebooks"):
        {"gallery": gallery, "lists": lists, "notebooks": notebooks}[step]()
