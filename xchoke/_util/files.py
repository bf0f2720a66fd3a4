"""Writing files whole or not at all, and finding the shipped ones."""

import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pandas as pd

DATA = Path(__file__).parents[1] / "data"


def shipped_csv(name: str) -> pd.DataFrame:
    # "NA" is Namibia, so only an empty cell is missing.
    return pd.read_csv(DATA / name, keep_default_na=False, na_values=[""], encoding="utf-8")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give a scratch path beside `path`, and move it into place only if the block succeeds."""
    partial = path.with_name(f".{uuid.uuid4().hex}.partial{path.suffix}")
    try:
        yield partial
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
