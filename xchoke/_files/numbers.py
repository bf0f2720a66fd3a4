"""Numbers as spreadsheets write them."""

import math
import re
from collections.abc import Iterable

BLANKS = frozenset({"", "NA", "N/A", "-", "–"})

_SPACING = re.compile(r"(?<=\d)[ \u00a0\u202f\u2009'’](?=\d{3}(?!\d))")
_STYLES = {
    mark: re.compile(rf"[+-]?([1-9]\d{{0,2}}({group}\d{{3}})+|\d+|(?=[{mark}]\d))([{mark}]\d*)?([eE][+-]?\d+)?")
    for mark, group in ((".", ","), (",", r"\."))
}


def _tidy(cell: str) -> str:
    text = _SPACING.sub("", cell.strip().replace("−", "-"))
    return f"-{text[1:-1]}" if text.startswith("(") and text.endswith(")") else text


def parse_number(cell: object, decimal: str) -> float | None:
    """The cell's value, or None for a blank. Raises ValueError for anything else."""
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        value = float(cell)
    else:
        text = _tidy(str(cell))
        if text.upper() in BLANKS:
            return None
        if not _STYLES[decimal].fullmatch(text):
            raise ValueError(cell)
        value = float(text.replace(",", "") if decimal == "." else text.replace(".", "").replace(",", "."))
    if not math.isfinite(value):
        raise ValueError(cell)
    return value


def parse_share_or_number(cell: object, decimal: str) -> float | None:
    """As `parse_number`, and 25% is 0.25."""
    text = str(cell).strip()
    return (parse_number(text[:-1], decimal) or 0.0) / 100 if text.endswith("%") else parse_number(cell, decimal)


def decimal_mark(cells: Iterable[tuple[int, object]]) -> tuple[str | None, tuple[int, str] | None]:
    """The mark shown by the first (line, cell) that reads one way only; else the first that reads both ways."""
    doubtful = None
    for line, cell in cells:
        if isinstance(cell, str) and ("." in cell or "," in cell):
            marks = [mark for mark, style in _STYLES.items() if style.fullmatch(_tidy(cell))]
            if len(marks) == 1:
                return marks[0], None
            if marks and not doubtful:
                doubtful = line, cell.strip()
    return None, doubtful
