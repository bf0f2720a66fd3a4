"""What commands print and write."""

import argparse
import os
import re
import sys
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from xchoke._files.exports import csv_bytes, png_bytes, save
from xchoke._present.wording import settings_of
from xchoke._present.workbook import result_rows
from xchoke._util.progress import compute
from xchoke._world.caveats import grades_note, left_open_note
from xchoke._world.labels import display_names
from xchoke._world.schema import source_of
from xchoke.errors import XchokeError

_MOST_CASES = 48


def print_heading(result: xr.Dataset) -> None:
    print(f"Table: {source_of(result)}\nSettings: {settings_of(result)}")
    for note in filter(None, (grades_note(result), left_open_note(result))):
        print(note)


def cases_of(result: xr.Dataset, within: tuple[str, ...] = ()) -> xr.Dataset:
    """The first cases of a sweep along one dimension, `case`, whose labels say what sets each apart."""
    dims = [str(dim) for dim in result["converged"].dims if dim not in within]
    if not dims:
        return result.expand_dims(case=[""])
    places = np.indices([result.sizes[dim] for dim in dims]).reshape(len(dims), -1)
    if places.shape[1] > _MOST_CASES:
        print(f"Showing {_MOST_CASES} of {places.shape[1]:,} cases; the NetCDF and CSV files hold them all.")
    places = places[:, :_MOST_CASES]
    words = [[name if dim == "scenario" else f"{dim}={name}" for name in display_names(result, dim)] for dim in dims]
    labels = [", ".join(each[at] for each, at in zip(words, place, strict=True)) for place in places.T]
    picked = result.isel({dim: xr.DataArray(at, dims="case") for dim, at in zip(dims, places, strict=True)})
    return picked.assign_coords(case=labels)


def each_case(cases: xr.Dataset) -> Iterator[tuple[str, xr.Dataset]]:
    """Announce each case, and give it with an ending for its file names."""
    for at, label in enumerate(cases["case"].values):
        print(f"\n{label}" if label else "")
        # What is told of a case needs its length, even where that is what sets it apart.
        length = (
            {"duration": cases["duration"].variable.isel(case=at, missing_dims="ignore")} if "duration" in cases else {}
        )
        yield f"_{label}" if label else "", cases.isel(case=at, drop=True).assign_coords(length)


def print_rows(heading: str, rows: Sequence[tuple[str, ...]], words_last: bool = False) -> None:
    """A name, then right-aligned figures, then perhaps some words."""
    if rows:
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        print(heading)
        for name, *figures in rows:
            words = [figures.pop()] if words_last else []
            print("  ".join([f"  {name:{widths[0]}}", *map(str.rjust, figures, widths[1:]), *words]).rstrip())


def worst_hit(losses: xr.DataArray, top: int) -> list[tuple[int, str]]:
    """Positions and names of the economies that lose most."""
    names = display_names(losses, "country")
    return [(at, names[at]) for at in np.argsort(-losses.values, kind="stable")[:top] if losses.values[at] > 0]


class OutputFolder:
    """The output folder. It is tried first, so that no long solve ends with nowhere to go.

    A write that fails later is reported by `finish`, so that the answer is printed all the same.
    """

    def __init__(self, arguments: argparse.Namespace) -> None:
        import matplotlib

        matplotlib.use("agg")
        self._folder, self._progress = arguments.out.expanduser(), not arguments.quiet
        self._written: list[str] = []
        self._replaced: list[str] = []
        self._to_open: list[Path] = []
        self._failed: dict[str, str] = {}
        self.converged = True
        existing = next(folder for folder in (self._folder, *self._folder.absolute().parents) if folder.exists())
        try:
            tempfile.TemporaryFile(dir=existing).close()
        except OSError as cause:
            raise XchokeError(f"Cannot write to {self._folder}: {cause.strerror}.") from cause

    def computed(self, result: xr.Dataset) -> xr.Dataset:
        result = compute(result, self._progress)
        self.converged &= bool(result["converged"].all()) if "converged" in result else True
        return result

    def _save(self, file: str, content: bytes | xr.Dataset) -> bool:
        try:
            (self._folder / file).parent.mkdir(parents=True, exist_ok=True)
            save(self._folder / file, content)
        except (OSError, RuntimeError, ValueError, TypeError) as cause:  # the last three are netCDF's refusals
            self._failed[file] = getattr(cause, "strerror", None) or str(cause)
        return file not in self._failed

    def _write_all(self, entry: str, files: Iterable[tuple[str, bytes | xr.Dataset]], to_open: str | None) -> None:
        """`entry` is the file or subfolder that they make."""
        existed = os.path.exists(self._folder / entry)  # noqa: PTH110 - Path.exists raises on a name that is too long
        if all(self._save(file, content) for file, content in files):
            self._written.append(entry)
            self._replaced += [entry] * existed
            self._to_open += [self._folder / to_open] if to_open else []

    def write(self, name: str, suffix: str, content: bytes | xr.Dataset, to_open: bool = False) -> None:
        file = _file_name(name) + suffix
        self._write_all(file, [(file, content)], file if to_open else None)

    def subfolder(self, name: str, files: Iterable[tuple[str, bytes]], to_open: str) -> None:
        """It stops at the first file that cannot be written."""
        inside = _file_name(name) + "/"
        self._write_all(inside, ((inside + file, content) for file, content in files), inside + to_open)

    def table(self, name: str, result: xr.Dataset) -> None:
        self.rows(name, result_rows(result))

    def rows(self, name: str, rows: pd.DataFrame) -> None:
        self.write(name, ".csv", csv_bytes(rows))

    def figure(self, name: str, drawn: Any) -> None:
        self.write(name, ".png", png_bytes(drawn))

    def maps(self, name: str, ending: str, case: xr.Dataset, maps: Mapping[str, str]) -> None:
        """`maps` gives the variable for each file. Those that the case lacks are skipped."""
        for title, variable in maps.items():
            if variable in case:
                self.figure(f"{name}_{title}{ending}", case[variable].choke.plot_map())

    def finish(self) -> None:
        if self._written:
            print(f"\nWrote {_some(self._written)} in {self._folder}")
        if self._replaced:
            print(f"That replaced the earlier {_some(self._replaced, 4)}.")
        for page in self._to_open:
            print(f"Open {page}")
        problems = []
        if self._failed:
            causes = "; ".join(dict.fromkeys(self._failed.values()))
            problems.append(f"Could not write {_some(list(self._failed))} in {self._folder}: {causes}.")
        if not self.converged:
            problems.append("A solve did not converge, so do not rely on it. The variable `converged` says which.")
        if problems:
            raise XchokeError(" ".join(problems))


def _file_name(name: str) -> str:
    encoding = sys.getfilesystemencoding()
    return re.sub(r"[^\w+=.-]+", "_", name.encode(encoding, "backslashreplace").decode(encoding))[:150]


def _some(files: list[str], most: int = 12) -> str:
    return ", ".join(files) if len(files) <= most else f"{len(files)} files"
