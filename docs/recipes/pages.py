"""What Zensical leaves to us before a build: making pages of the notebooks, and checking the navigation."""

import shutil
import sys
from pathlib import Path
from typing import Any

import nbformat
import yaml
from nbconvert import MarkdownExporter
from nbconvert.writers import FilesWriter

DOCS = Path(__file__).parents[1]


def write_notebooks(folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    exporter, writer = MarkdownExporter(), FilesWriter(build_directory=str(folder))
    for path in sorted(DOCS.parent.glob("notebooks/*.ipynb")):
        writer.write(*exporter.from_notebook_node(nbformat.read(path, 4), {"unique_key": path.stem}), path.stem)


def _listed(nav: Any) -> set[str]:
    if isinstance(nav, str):
        return {nav}
    return set().union(*map(_listed, nav.values() if isinstance(nav, dict) else nav))


def faults_of_nav(nav: Any, docs: Path) -> list[str]:
    listed, pages = _listed(nav), {path.relative_to(docs).as_posix() for path in docs.rglob("*.md")}
    return [
        *(f"The nav of mkdocs.yml names {page}, which does not exist." for page in sorted(listed - pages)),
        *(f"The nav of mkdocs.yml leaves out {page}." for page in sorted(pages - listed)),
    ]


if __name__ == "__main__":
    write_notebooks(DOCS / "notebooks")
    if faults := faults_of_nav(yaml.safe_load((DOCS.parent / "mkdocs.yml").read_bytes())["nav"], DOCS):
        sys.exit("\n".join(faults))
