"""A column of dates as people write them."""

import datetime
import re
from collections.abc import Callable, Sequence

import pandas as pd
from dateutil import parser

_NUMERIC = re.compile(r"(\d{1,2})[/.\- ]+(\d{1,2})[/.\- ]+(\d{4}|\d{2})(?![\d/.-])")
_EXCEL_EPOCH = datetime.date(1899, 12, 30)
_SAY_WHICH = "Say which with the `dayfirst` option, or write dates as 2026-03-01."
_MONTH = r"(?P<month>\d\d?|[a-z]{3,9}\.?)"
APART = r"[\s/.,-]+"
_SPANS = (
    r"(?P<year>\d{4})m?(?P<month>\d\d)",
    r"(?P<year>\d{4})m(?P<month>\d)",
    rf"(?P<year>\d{{4}}){APART}{_MONTH}",
    rf"{_MONTH}{APART}(?P<year>\d{{4}})",
    r"(?P<month>[a-z]{3,9})(-|\s?')(?P<year>\d\d)",  # as a spreadsheet shows a month
    r"(?P<year>\d{4})[\s-]*q(?P<quarter>[1-4])",
    r"q(?P<quarter>[1-4])[\s-]*(?P<year>\d{4})",
)

Fail = Callable[[str, int], Exception]


def span_of(cell: object) -> pd.Period | None:
    """The month or quarter that a text names, if it names one."""
    text = cell.strip().casefold() if isinstance(cell, str) else ""
    if not (found := next(filter(None, (re.fullmatch(span, text) for span in _SPANS)), None)):
        return None
    year = int(found["year"]) + 2000 * (len(found["year"]) == 2)
    if "quarter" in found.re.groupindex:
        return pd.Period(year=year, quarter=int(found["quarter"]), freq="Q")
    month = int(found["month"]) if found["month"].isdigit() else parser.parserinfo().month(found["month"].rstrip("."))
    return pd.Period(year=year, month=month, freq="M") if month and month <= 12 and 1700 < year < 2250 else None


def as_first_day(cell: object) -> object:
    """A month or quarter stands for its first day. Any other cell stays as it is."""
    return span.start_time if (span := span_of(cell)) else cell


def _from_number(number: float) -> datetime.date:
    if number < 1e5:
        return _EXCEL_EPOCH + datetime.timedelta(days=int(number))
    if number < 1e8:
        return datetime.datetime.strptime(f"{number:.0f}", "%Y%m%d").date()
    # Seconds or milliseconds since 1970, as web services give them.
    return datetime.datetime.fromtimestamp(number / 1000 if number > 1e11 else number, datetime.UTC).date()


def _date(cell: object, dayfirst: bool) -> datetime.date:
    if isinstance(cell, datetime.date):
        return datetime.date(cell.year, cell.month, cell.day)
    text = str(cell).strip()
    if re.fullmatch(r"\d{5,}(\.\d+)?", text):
        return _from_number(float(text))
    if numeric := _NUMERIC.match(text):
        first, second, year = map(int, numeric.groups())
        return datetime.date(year + 2000 * (year < 100), *((second, first) if dayfirst else (first, second)))
    # The parser fills in whatever is missing, so a whole date is one that two defaults agree on.
    one, other = (
        parser.parse(text, default=datetime.datetime(n, n - 2000, n - 2000), ignoretz=True) for n in (2001, 2003)
    )
    if one.date() != other.date():
        raise ValueError(text)
    return one.date()


def looks_like_date(cell: object) -> bool:
    """A day, a month or a quarter, with the day first or last."""
    if span_of(cell) or _NUMERIC.match(str(cell).strip()):
        return True
    try:
        return 1900 <= _date(cell, False).year <= 2200
    except (ValueError, OverflowError, OSError, TypeError):
        return False


def _day_comes_first(cells: Sequence[tuple[int, object]], fail: Fail, advice: str) -> bool:
    numeric = [(line, found) for line, cell in cells if (found := _NUMERIC.match(str(cell).strip()))]
    for _, found in numeric:
        if max(int(found[1]), int(found[2])) > 12:
            return int(found[1]) > 12
    for line, found in numeric:
        if int(found[1]) != int(found[2]):
            raise fail(f"the date order is ambiguous: is {found[0]!r} day first or month first? {advice}", line)
    return False


def parse_dates(
    cells: Sequence[tuple[int, object]], dayfirst: bool | None, fail: Fail, advice: str = _SAY_WHICH
) -> pd.DatetimeIndex:
    """(line, cell) pairs as days. One order of day and month holds for the whole column."""
    dayfirst = _day_comes_first(cells, fail, advice) if dayfirst is None else dayfirst
    dates = []
    for line, cell in cells:
        try:
            dates.append(_date(cell, dayfirst))
        except (ValueError, OverflowError, OSError, TypeError):
            order = f" with the {'day' if dayfirst else 'month'} first" if _NUMERIC.match(str(cell).strip()) else ""
            raise fail(f"{str(cell).strip()!r} is not a date{order}.", line) from None
    return pd.DatetimeIndex(dates)


def date_in_words(day: datetime.date) -> str:
    return f"{day.day} {day:%B %Y}"
