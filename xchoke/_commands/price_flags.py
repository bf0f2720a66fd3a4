"""The grammar of the flags for prices, and the files of prices that they name."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd

from xchoke._catalogue.names import find, near, squash
from xchoke._files.dates import as_first_day, parse_dates
from xchoke._files.numbers import BLANKS, parse_number, parse_share_or_number
from xchoke._files.sheets import Sheet, read_file
from xchoke.errors import ParameterError

_WORDS = {"market": "market", "recorded": "recorded", "none": False}
_DATES = ("date", "time", "month", "day", "period", "start", "week", "observation_date")
_NOTES = ("source", "basis", "note", "notes", "comment", "comments")
# A bare number above this is far likelier a percentage, or a price, than an elevenfold rise.
_MOST_BARE_CHANGE = 10

Reader = Callable[[object, str], float | None]


def is_file(text: str) -> bool:
    return bool(re.search(r"\.[A-Za-z]{2,5}$", text)) or ("=" not in text and bool(re.search(r"[/\\]", text)))


def change(cell: object, decimal: str = ".") -> float | None:
    """A change in a price, as a share or a percentage."""
    text = str(cell).strip()
    try:
        value = parse_share_or_number(cell, decimal)
    except ValueError:
        raise ParameterError(f"{text!r} is not a change in a price, such as 0.5 or 50%.") from None
    if value is not None and abs(value) > _MOST_BARE_CHANGE and not text.endswith("%"):
        raise ParameterError(
            f"{text} would be a change of {100 * value:,.0f}%. Write half as much again as 0.5 or 50%, "
            "and give oil in USD a barrel with --oil-price."
        )
    return value


def _dollars(cell: object, decimal: str) -> float | None:
    try:
        return parse_number(cell.strip().strip("$") if isinstance(cell, str) else cell, decimal)
    except ValueError:
        raise ParameterError(f"{str(cell).strip()!r} is not a price in USD a barrel.") from None


def _dated_columns(path: str, read: Reader) -> dict[str, pd.Series]:
    """Each column of numbers by its heading, over the days on which it has one."""
    sheet = Sheet(Path(path).name, read_file(path, ParameterError), error=ParameterError)
    dates = next((name for name in _DATES if sheet.header(name) is not None), None)
    if dates is None or not (records := sheet.records(dates)):
        raise sheet.error("found no rows under a column 'date', with a column of prices beside it.")
    titles = map(sheet.label, sheet.rows[sheet.header(dates) or 0].cells())
    columns = {squash(title): title for title in titles if squash(title) not in ("", squash(dates), *_NOTES)}
    cells = [(line, as_first_day(record[squash(dates)])) for line, record in records]
    days = parse_dates(cells, None, sheet.error, "Write dates as 2026-03-01.")
    if (twice := days.duplicated()).any():
        raise sheet.error(f"{days[twice][0]:%Y-%m-%d} appears twice.", records[int(twice.argmax())][0])
    texts = ((line, record[column]) for line, record in records for column in columns)
    mark = sheet.decimal((line, cell.strip(" %$") if isinstance(cell, str) else cell) for line, cell in texts)

    def number(line: int, cell: object) -> float | None:
        # Central banks write a day without trading as a full stop.
        if sheet.label(cell).upper() in (*BLANKS, "."):
            return None
        try:
            return read(cell, mark)
        except ParameterError as cause:
            raise sheet.error(str(cause), line) from None

    found = {
        title: pd.Series([number(line, record[column]) for line, record in records], days.rename("time"), float)
        for column, title in columns.items()
    }
    if not (found := {title: each.dropna().sort_index() for title, each in found.items() if each.notna().any()}):
        raise sheet.error("found dates, but no prices beside them.")
    return found


def oil_price_file(path: str) -> pd.Series:
    if len(columns := _dated_columns(path, _dollars)) > 1:
        raise ParameterError(
            f"{Path(path).name} must have dates and one column, of USD a barrel, but has {', '.join(columns)}."
        )
    return next(iter(columns.values()))


def prices(text: str, pairs: Callable[[str], dict[str, str]]) -> Any:
    if is_file(text):
        return _dated_columns(text, change)
    if "=" not in text:
        if word := find(text, _WORDS.keys()):
            return _WORDS[word]
        guess = f" Did you mean {meant[0]}?" if (meant := near(text, _WORDS.keys())) else ""
        raise ParameterError(f"{text!r} is not market, recorded, none, changes as in crude=50%, or a file.{guess}")
    # The model reads the rest itself: 50%, 120 USD, market and recorded.
    return {
        name: change(value) if re.fullmatch(r"[+-]?[\d.]+", value) else value for name, value in pairs(text).items()
    }
