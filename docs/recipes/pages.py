"""A hook for mkdocs that puts the executed notebooks on the site."""

from pathlib import Path
from typing import Any

import nbformat
from mkdocs.structure.files import File, Files
from nbconvert import MarkdownExporter

NOTEBOOKS = Path(__file__).parents[2] / "notebooks"


def on_files(files: Files, config: Any) -> Files:
    exporter = MarkdownExporter()
    for path in sorted(NOTEBOOKS.glob("*.ipynb")):
        text, made = exporter.from_notebook_node(nbformat.read(path, 4), {"unique_key": path.stem})
        for name, content in {f"{path.stem}.md": text, **made["outputs"]}.items():
            files.append(File.generated(config, f"notebooks/{name}", content=content))
    return files
