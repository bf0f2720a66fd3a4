"""Zip files of tables, one a year, as the OECD and WIOD publish them."""

import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from xchoke._catalogue.names import listed
from xchoke._util.limits import check_file_size
from xchoke.errors import TableError

_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsb", ".xls", ".ods")
_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, OSError, EOFError, RuntimeError)


class _Member(NamedTuple):
    archive: zipfile.ZipFile
    info: zipfile.ZipInfo
    name: str

    def read(self) -> bytes:
        check_file_size(f"{self.name}, unpacked,", self.info.file_size)
        with self.archive.open(self.info) as stream:
            return stream.read(self.info.file_size)


def year_in(name: str) -> int | None:
    """The last year in a file's name: editions come first, as in ICIO2023_2019.csv."""
    years = re.findall(r"(?<!\d)(?:19[6-9]|20\d)\d(?!\d)", name)
    return int(years[-1]) if years else None


def is_workbook(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return bool({"[Content_Types].xml", "content.xml"} & set(archive.namelist()))
    except _DAMAGE as cause:
        raise TableError(f"{path.name} is damaged or truncated ({cause}).") from cause


def _members(archive: zipfile.ZipFile, nested: bool = False) -> Iterator[_Member]:
    for info in archive.infolist():
        member = _Member(archive, info, PurePosixPath(info.filename).name)
        name = member.name.casefold()
        if name.endswith(".zip") and not nested:
            yield from _members(zipfile.ZipFile(io.BytesIO(member.read())), nested=True)
        elif name.endswith(_TABLE_SUFFIXES) and not name.startswith((".", "~", "readme")):
            yield member


def read_zip(path: Path, years: Sequence[int] | str | None) -> Iterator[tuple[str, int | None, bytes]]:
    """The name, year and bytes of each chosen table. `years` may be "all"."""
    try:
        with zipfile.ZipFile(path) as archive:
            found = list(_members(archive))
            found = [member for member in found if year_in(member.name)] or found
            if not found:
                raise TableError(f"{path.name} holds no CSV or Excel table.")
            for member in _chosen(path.name, found, years):
                yield member.name, year_in(member.name), member.read()
    except _DAMAGE as cause:
        raise TableError(f"{path.name} is damaged or truncated ({cause}).") from cause


def _chosen(name: str, found: list[_Member], years: Sequence[int] | str | None) -> list[_Member]:
    by_year: dict[int | None, list[_Member]] = {}
    for member in found:
        by_year.setdefault(year_in(member.name), []).append(member)
    available = listed(sorted(filter(None, by_year)), 40)
    if years is None and len(by_year) > 1:
        raise TableError(f"{name} holds several years ({available}). Choose with the `year` option, or take 'all'.")
    wanted = list(by_year) if years is None or isinstance(years, str) or None in by_year else years
    for year in wanted:
        if year not in by_year:
            raise TableError(f"{name} has no table for {year}; it holds {available}.")
        if len(by_year[year]) > 1:
            raise TableError(f"{name} holds {listed(m.name for m in by_year[year])}. Unpack it and open one.")
    return [by_year[year][0] for year in wanted]
