"""Tables as an Excel workbook. Text is always written as text, so no label can run as a formula."""

import io
import math
import re
import textwrap
from collections.abc import Mapping, Sequence
from itertools import accumulate
from typing import Any, NamedTuple

import pandas as pd

from xchoke.errors import TooLargeError

PERCENT, AMOUNT, PLAIN, DATE = "0.000%", "#,##0.0", "General", "yyyy-mm-dd"
MOST_ROWS = 1_048_575

_TEXT = "@"
# Excel ignores this. Without it, LibreOffice shows 1 and 0.
_FLAG = '"TRUE";"TRUE";"FALSE"'
# Widths are in digits, and heights in points. These are of A4 on its side, within the margins.
_A4, _PAGE_WIDTH, _PAGE_HEIGHT = 9, 143, 508
# To save a page, type of 11 points shrinks to about 7.5 and no further.
_LEAST_SCALE = 0.68
_ABOUT_WIDTHS, _WIDEST, _LINE = (26, 130), 48, 14
_HEADING_LINES, _LONGEST_FOOTER = range(2, 7), 140
_TALLEST_ROW, _MOST_PAGES = 409, 32_767  # Excel's limits


class Tab(NamedTuple):
    name: str
    rows: pd.DataFrame
    formats: Mapping[str, str] = {}
    printed: int = MOST_ROWS  # the rows after these stay off paper


def check_rows(name: str, count: int) -> None:
    if count > MOST_ROWS:
        raise TooLargeError(
            f"{name} has {count:,} rows, and a sheet holds {MOST_ROWS:,}. Select a part, or use to_netcdf."
        )


def _write(sheet: Any, row: int, column: int, cell: Any, style: Any) -> None:
    if isinstance(cell, bool):
        sheet.write_boolean(row, column, cell, style)
    elif isinstance(cell, pd.Timestamp):
        sheet.write_datetime(row, column, cell.to_pydatetime(), style)
    elif isinstance(cell, int | float) and math.isfinite(cell):
        sheet.write_number(row, column, cell, style)
    elif not pd.isna(cell):
        sheet.write_string(row, column, str(cell), style)


def _lines(text: str, width: int) -> int:
    """Errs on the tall side, since fonts differ and a row that is too low hides its last line."""
    return sum(len(textwrap.wrap(part, width - 2)) or 1 for part in text.split("\n"))


def _format(cells: pd.Series, of_numbers: str) -> str:
    return {"M": DATE, "b": _FLAG}.get(cells.dtype.kind, of_numbers if cells.dtype.kind in "fiu" else _TEXT)


def _longest(cells: pd.Series, shown: str) -> int:
    """A number that does not fit shows as ###, but for a plain one, which is rounded to fit."""
    if shown == _TEXT:
        return max((len(str(cell)) for cell in cells.unique()), default=0)
    if shown not in (PERCENT, AMOUNT):
        return len(str(False) if shown == _FLAG else DATE)
    largest = cells.astype(float).abs().replace(math.inf, 0.0).max()
    return len(f"-{largest:.3%}" if shown == PERCENT else f"-{largest:,.1f}")


def _widths(titles: list[str], longest: list[int]) -> list[int]:
    """For the longest cells, and for the headings in the fewest lines that let the sheet fit a page."""
    least = [max([size, *map(len, title.split())]) + 3 for title, size in zip(titles, longest, strict=True)]
    for lines in _HEADING_LINES:
        widths = [
            next((width for width in range(start, _WIDEST) if _lines(title, width) <= lines), _WIDEST)
            for title, start in zip(titles, least, strict=True)
        ]
        if sum(widths) <= _PAGE_WIDTH:
            break
    return widths


def _pages(sizes: list[int], repeated: int, page: int) -> int:
    """How many it takes at the least scale, when each starts with the first few rows or columns."""
    room = page / _LEAST_SCALE - sum(sizes[:repeated])
    pages, used = 1, 0
    for size in sizes[repeated:]:
        pages, used = (pages + 1, size) if used + size > room else (pages, used + size)
    return min(pages, _MOST_PAGES)


def _lay_out(sheet: Any, widths: list[int], lines: list[int], headings: int, labels: int) -> None:
    """`headings` rows and `labels` columns are repeated on each printed page."""
    heights = [min(_LINE * count + 2 * (count > 1), _TALLEST_ROW) for count in lines]
    sheet.set_default_row(_LINE)
    for row, height in enumerate(heights):
        if height > _LINE:
            sheet.set_row(row, height)
    for column, width in enumerate(widths):
        sheet.set_column(column, column, width)
    sheet.set_landscape()
    sheet.set_paper(_A4)
    sheet.set_margins(0.5, 0.5, 0.6, 0.6)
    sheet.hide_gridlines(0)
    labels = sum(edge <= _PAGE_WIDTH / 2 for edge in accumulate(widths[:labels]))
    across = _pages(widths, labels, _PAGE_WIDTH)
    sheet.fit_to_pages(across, _pages(heights, headings, _PAGE_HEIGHT))
    if headings:
        sheet.repeat_rows(0, headings - 1)
    if across > 1:
        sheet.repeat_columns(0, labels - 1)
        sheet.print_across()


def _write_about(book: Any, sheet: Any, about: Sequence[tuple[str, str]]) -> None:
    styles = [book.add_format({"bold": bold, "text_wrap": True, "valign": "top"}) for bold in (True, False)]
    for row, texts in enumerate(about):
        for column, text in enumerate(texts):
            sheet.write_string(row, column, text, styles[column])
    _lay_out(sheet, list(_ABOUT_WIDTHS), [max(map(_lines, texts, _ABOUT_WIDTHS)) for texts in about], 0, 0)


def _write_tab(book: Any, sheet: Any, tab: Tab) -> None:
    titles, columns = list(map(str, tab.rows.columns)), [cells for _, cells in tab.rows.items()]
    formats = [_format(cells, tab.formats.get(title, PLAIN)) for title, cells in zip(titles, columns, strict=True)]
    widths = _widths(titles, list(map(_longest, columns, formats)))
    # The headings have a line more, for the filter's buttons.
    lines = [max(map(_lines, titles, widths)) + 1, *[1] * len(tab.rows)]
    for column, (title, cells, shown, width) in enumerate(zip(titles, columns, formats, widths, strict=True)):
        texts = map(str, cells.unique() if shown == _TEXT else [])
        wrapped = {text: count for text in texts if (count := _lines(text, width)) > 1}
        placed = {"valign": "top", "align": "left" if shown == _TEXT else "right", "indent": int(shown == _TEXT)}
        heading = {"bold": True, "font_size": 10, "text_wrap": True, "bg_color": "#eeeeee", "bottom": 1, "indent": 1}
        sheet.write_string(0, column, title, book.add_format(placed | heading))
        style = book.add_format(placed | {"num_format": shown, "text_wrap": bool(wrapped)})
        for row, cell in enumerate(cells.tolist(), 1):
            _write(sheet, row, column, cell, style)
            if wrapped:
                lines[row] = max(lines[row], wrapped.get(str(cell), 1))
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(tab.rows), len(titles) - 1)
    figures = (at for at, title in enumerate(titles) if title in tab.formats or formats[at] == _FLAG)
    if len(tab.rows) > tab.printed:
        sheet.print_area(0, 0, tab.printed, len(titles) - 1)
    _lay_out(sheet, widths, lines[: tab.printed + 1], 1, next(figures, 0) or 1)


def _new_sheet(book: Any, name: str, footer: str, extent: str = "") -> Any:
    sheet = book.add_worksheet(name)
    # An ampersand starts a code, and a digit straight after one would join the size of the type.
    short = textwrap.shorten(footer.replace("&", "&&"), _LONGEST_FOOTER, placeholder=" …")
    sheet.set_header(f"&L&B&A{extent}&R&8Page &P of &N", {"scale_with_doc": False})
    sheet.set_footer(f"&L&8 {short}", {"scale_with_doc": False})
    return sheet


def workbook_bytes(about: Sequence[tuple[str, str]], tabs: Sequence[Tab], footer: str) -> bytes:
    """Tabs that may be long must have passed `check_rows`, before the work of making them."""
    import xlsxwriter

    stream, taken = io.BytesIO(), {"about"}
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        _write_about(book, _new_sheet(book, "About", footer), about)
        for tab in tabs:
            name = re.sub(r"[\[\]:*?/\\']", " ", tab.name)[:31].strip()
            name = name if name.casefold() not in taken else f"{name[:27]} {len(taken)}"
            taken.add(name.casefold())
            cut = f": the first {tab.printed} rows of {len(tab.rows):,}" * (len(tab.rows) > tab.printed)
            _write_tab(book, _new_sheet(book, name, footer, ": none" if tab.rows.empty else cut), tab)
    return stream.getvalue()
