"""Geography files, read as a list of changes."""

import math
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from xchoke._catalogue.economies import economy_key
from xchoke._catalogue.names import squash
from xchoke._files.numbers import parse_number
from xchoke._files.sheets import PathLike, Sheet, read_file
from xchoke.errors import GeographyError


class Change(NamedTuple):
    place: str
    method: str
    arguments: tuple[Any, ...]
    options: dict[str, Any]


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


def read_changes(paths: Iterable[PathLike], decimal: str | None) -> list[Change]:
    sheets = (
        Sheet(Path(path).name, read_file(path, GeographyError), decimal=decimal, error=GeographyError) for path in paths
    )
    order = [layout.method for layout in _LAYOUTS]
    return sorted((change for sheet in sheets for change in _changes(sheet)), key=lambda c: order.index(c.method))


def _changes(sheet: Sheet) -> Iterator[Change]:
    for layout in reversed(_LAYOUTS):
        if (records := sheet.records(*layout.keys, *layout.values)) is not None:
            break
    else:
        expected = "; ".join(", ".join(layout.keys + layout.values) for layout in _LAYOUTS)
        raise sheet.error(f"no header with the columns of a geography file ({expected}).")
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
            arguments += (re.findall(r"[^\s,;+]+", sheet.label(record["chokepoints"])),)
        identity = frozenset(map(economy_key, keys))
        content = squash([options, [record[squash(name)] for name in layout.values]])
        if seen.setdefault(identity, (line, content))[1] != content:
            raise sheet.error(f"{' '.join(keys)} was given differently on line {seen[identity][0]}.", line)
        given = {name: value for name, value in options.items() if value is not None}
        yield Change(f"{sheet.name}, line {line}", layout.method, arguments, given)


def _number(cell: object, decimal: str) -> float | None:
    text = squash(cell)
    if text in ("inf", "infinity", "∞"):
        return math.inf
    if text.endswith("%"):
        return (parse_number(str(cell).strip()[:-1], decimal) or 0.0) / 100
    return parse_number(cell, decimal)
