"""The block of numbers in a sheet, read fast where it is clean and cell by cell where it is not."""

import re
from collections.abc import Sequence

import numpy as np

from xchoke._util.numbers import parse_number
from xchoke._util.sheets import Row, Sheet


def read_numbers(sheet: Sheet, rows: Sequence[tuple[str, Row]], columns: Sequence[str]) -> np.ndarray:
    """Rows as (label, cells). Blanks become zero; cells past the end of a short row become NaN."""
    plain_commas = sheet.delimiter == "," and not any(
        '"' in row.content or isinstance(row.content, list) for _, row in rows
    )
    decimal = "." if plain_commas else sheet.decimal((row.line, cell) for _, row in rows for cell in row.cells())
    numbers = np.full((len(rows), len(columns)), np.nan)
    for out, (label, row) in zip(numbers, rows, strict=True):
        values = _clean(row, decimal)
        if values is None:
            values = _cell_by_cell(sheet, label, row, columns, decimal)
        if values[len(columns) :].any():
            raise sheet.error(f"row {label} has {len(values)} numbers under {len(columns)} column labels.", row.line)
        out[: len(values)] = values[: len(columns)]
    return numbers


def _clean(row: Row, decimal: str) -> np.ndarray | None:
    if not isinstance(row.content, str):
        return np.array(row.content) if set(map(type, row.content)) == {float} else None
    text, separator = row.content, re.escape(row.delimiter)
    if decimal == ",":
        if "." in text or row.delimiter == ",":
            return None
        text = text.replace(",", ".")
    if "NA" in text or row.delimiter * 2 in text or text[:1] in row.delimiter or text[-1:] in row.delimiter:
        text = re.sub(rf"{separator}(?:NA)?(?={separator}|$)", row.delimiter + "0", row.delimiter + text)[1:]
    try:
        values = np.loadtxt([text], delimiter=row.delimiter, comments=None, ndmin=1)
    except ValueError:
        return None
    return values if np.isfinite(values).all() else None


def _cell_by_cell(sheet: Sheet, label: str, row: Row, columns: Sequence[str], decimal: str) -> np.ndarray:
    values: list[float] = []
    for cell in row.cells():
        try:
            values.append(parse_number(cell, decimal) or 0.0)
        except ValueError:
            column = columns[len(values)] if len(values) < len(columns) else len(values) + 2
            mark = " (this file has decimal commas)" if decimal == "," else ""
            message = f"row {label}, column {column} holds {str(cell).strip()!r}, which is not a number{mark}."
            raise sheet.error(message, row.line) from None
    return np.array(values)
