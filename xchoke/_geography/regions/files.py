"""Geography files, read as a list of changes."""

import math
import re
import warnings
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from xchoke._catalogue.economies import economy_key
from xchoke._catalogue.gates import gate_stem
from xchoke._catalogue.names import did_you_mean, near, squash
from xchoke._files.numbers import parse_number
from xchoke._files.sheets import PathLike, Sheet, every_sheet, read_file
from xchoke.errors import DataWarning, GeographyError


class Change(NamedTuple):
    place: str
    method: str
    arguments: tuple[Any, ...]
    options: dict[str, Any]
    subject: object  # the same for rows about the same economy, gate, route or crossing
    content: str


class _Layout(NamedTuple):
    method: str
    keys: tuple[str, ...]  # identify a row
    values: tuple[str, ...]  # must be there too
    numbers: tuple[str, ...] = ()
    texts: tuple[str, ...] = ()


# In the order they are applied: later ones may name what earlier ones add.
_LAYOUTS = (
    _Layout("with_regions", ("economy",), ("region",)),
    _Layout("with_chokepoint", ("chokepoint",), ("detour_nm",), ("detour_nm", "lon", "lat"), ("name", "detour_class")),
    _Layout("with_route", ("region_a", "region_b"), ("chokepoints",), ("distance_nm",)),
    _Layout("with_crossing", ("chokepoint", "side_a", "side_b"), (), ("distance_nm", "lost_share", "transit_share")),
)
_NOTE_COLUMNS = ("basis", "source", "note", "notes", "comment", "comments")
_NO_HEADER = "no header with the columns of a geography file ({}).".format(
    "; ".join(", ".join(layout.keys + layout.values) for layout in _LAYOUTS)
)


def read_changes(paths: Iterable[PathLike], decimal: str | None) -> list[Change]:
    changes: list[Change] = []
    for path in paths:
        sheets = every_sheet(Path(path).name, read_file(path, GeographyError), decimal=decimal, error=GeographyError)
        layouts = [_layout(sheet) for sheet in sheets]
        if not any(layouts):
            raise sheets[0].error(_NO_HEADER)
        for sheet, layout in zip(sheets, layouts, strict=True):
            if layout:
                changes += _changes(sheet, layout)
            else:
                _warn(f"{sheet.name} was not read: it has {_NO_HEADER}")
    latest: dict[object, Change] = {}
    for change in changes:
        if (earlier := latest.get(change.subject, change)).content != change.content:
            _warn(f"{change.place} overrides {earlier.place}.")
        latest[change.subject] = change
    order = [layout.method for layout in _LAYOUTS]
    return sorted(changes, key=lambda change: order.index(change.method))


def _warn(message: str) -> None:
    warnings.warn(message.strip(), DataWarning, stacklevel=3)


def _layout(sheet: Sheet) -> _Layout | None:
    return next((each for each in reversed(_LAYOUTS) if sheet.header(*each.keys, *each.values) is not None), None)


def _warn_of_unread_cells(sheet: Sheet, layout: _Layout) -> None:
    at = sheet.header(*layout.keys, *layout.values) or 0
    rows = [[sheet.label(cell) for cell in row.cells()] for row in sheet.rows]
    for row, cells in zip(sheet.rows[:at], rows, strict=False):
        if sum(map(bool, cells)) > 1:  # one cell is a title
            _warn(f"{sheet.name}, line {row.line} is above the header, so it was not read.")
    columns = list(dict.fromkeys(layout.keys + layout.values + layout.numbers + layout.texts))
    known = set(map(squash, (*columns, *_NOTE_COLUMNS)))
    for position, name in enumerate(rows[at]):
        if not name and any(any(cells[position : position + 1]) for cells in rows[at + 1 :]):
            _warn(f"{sheet.name}: column {position + 1} has no name, so it was not read.")
        elif name and squash(name) not in known:
            hint = did_you_mean(near(name, columns)) or f"This kind of file has the columns {', '.join(columns)}."
            _warn(f"{sheet.name}: the column {name!r} is unknown, so it was not read. {hint}")


def _changes(sheet: Sheet, layout: _Layout) -> Iterator[Change]:
    _warn_of_unread_cells(sheet, layout)
    if not (records := sheet.records(*layout.keys, *layout.values) or []):
        _warn(f"{sheet.name} has no rows under its header, so it changes nothing.")
    decimal = sheet.decimal((line, record.get(squash(n))) for line, record in records for n in layout.numbers)
    seen: dict[object, tuple[int, object]] = {}
    for line, record in records:
        keys = [sheet.label(record[squash(name)]) for name in layout.keys]
        if "" in keys:
            raise sheet.error(f"{layout.keys[keys.index('')]} is empty.", line)
        options: dict[str, Any] = {name: sheet.label(record.get(squash(name), "")) or None for name in layout.texts}
        for name in layout.numbers:
            try:
                options[name] = _number(record.get(squash(name), ""), decimal)
            except ValueError:
                raise sheet.error(f"{name} must be a number, not {record[squash(name)]!r}.", line) from None
        arguments: tuple[Any, ...] = tuple(keys)
        if layout.method == "with_regions":
            arguments = ({keys[0]: sheet.label(record["region"])},)
        elif layout.method == "with_route":
            arguments += (re.findall(r"[^\s,;+][^,;+]*", sheet.label(record["chokepoints"])),)
        gates = 1 if layout.keys[0] == "chokepoint" else 0
        identity = (layout.method, *map(gate_stem, keys[:gates]), frozenset(map(economy_key, keys[gates:])))
        content = squash([options, [record[squash(name)] for name in layout.values]])
        if seen.setdefault(identity, (line, content))[1] != content:
            raise sheet.error(f"{' '.join(keys)} was given differently on line {seen[identity][0]}.", line)
        given = {name: value for name, value in options.items() if value is not None}
        yield Change(f"{sheet.name}, line {line}", layout.method, arguments, given, identity, content)


def _number(cell: object, decimal: str) -> float | None:
    text = squash(cell)
    if text in ("inf", "infinity", "∞"):
        return math.inf
    if text.endswith("%"):
        return (parse_number(str(cell).strip()[:-1], decimal) or 0.0) / 100
    return parse_number(cell, decimal)
