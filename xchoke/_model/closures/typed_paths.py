"""A closure path from a file of dates and severities, as people type them."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from xchoke._catalogue.names import listed, squash
from xchoke._files.dates import as_first_day, date_in_words, parse_dates, span_of
from xchoke._files.numbers import BLANKS, parse_number
from xchoke._files.sheets import PathLike, Sheet, read_file
from xchoke._model.closures.calendar import check_periods, evenly_spaced
from xchoke._model.closures.typed_columns import NUMBER, Columns, columns_of, known_gate
from xchoke._model.options.durations import days_in
from xchoke._util.cautions import caution
from xchoke._world.labels import described, path_coords, texts
from xchoke._world.schema import stamp
from xchoke.errors import ParameterError

_DAY = pd.Timedelta(days=1)
_SAY_WHICH = "Say which with --dayfirst or --no-dayfirst (dayfirst= in Python), or write dates as 2026-03-01."


class _Periods(NamedTuple):
    """Of one gate, in order. Each ends as the next day begins."""

    starts: pd.DatetimeIndex
    ends: pd.DatetimeIndex
    severities: np.ndarray

    def at(self, days: pd.DatetimeIndex) -> np.ndarray:
        row = np.maximum(self.starts.searchsorted(days, "right") - 1, 0)
        return np.where((days >= self.starts[row]) & (days < self.ends[row]), self.severities[row], 0.0)


def _severities(sheet: Sheet, columns: Columns, column: int) -> np.ndarray:
    """None can reach a thousand, so a comma is a decimal mark."""
    values, marked = [], []
    for line, cells in columns.rows:
        if (text := sheet.label(cells[column])).upper() in BLANKS:
            raise sheet.error("a severity is missing. Write 0 where the gate is open.", line)
        if not (found := NUMBER.fullmatch(text)):
            raise sheet.error(f"{text!r} is not a severity, such as 0.5 or 50%.", line)
        number = text.removesuffix(found[3] or "").replace(",", ".")
        values.append(cells[column] if isinstance(cells[column], float) else parse_number(number, "."))
        marked.append(bool(found[3]))
    numbers, is_percent = np.array(values, float), np.array(marked)
    if columns.is_percent(column):
        # A spreadsheet holds a cell that shows 50% as 0.5.
        if 0 < numbers[~is_percent].max(initial=0) <= 1 and not is_percent.any():
            caution(f"{sheet.name}: no figure under {columns.headings[column]!r} is over 1, so 0.5 is read as 50%.")
        else:
            is_percent[:] = True
    shares = np.where(is_percent, numbers / 100, numbers)
    for at in np.flatnonzero((shares < 0) | (shares > 1)):
        line, text = columns.rows[at][0], sheet.label(columns.rows[at][1][column])
        advice = f" For {text}%, write the sign, or head the column 'severity (%)'." * bool(1 < shares[at] <= 100)
        raise sheet.error(f"a severity is the share of traffic stopped, from 0 to 1 or 100%, not {text}.{advice}", line)
    return shares


def _start_cells(sheet: Sheet, columns: Columns) -> list[tuple[int, object]]:
    start, year = columns.roles["start"], columns.roles.get("year")
    cells = [(line, row[start]) for line, row in columns.rows]
    if year is None or any(re.search(r"\d{4}", str(cell)) for _, cell in cells):
        return cells
    return [(line, f"{sheet.label(row[start])} {sheet.label(row[year])}") for line, row in columns.rows]


def _length(sheet: Sheet, heading: str, line: int, cell: object, start: pd.Timestamp) -> pd.Timestamp:
    text, unit = sheet.label(cell), re.search("weeks|months|$", squash(heading))
    text = f"{text.replace(',', '.')} {unit[0]}".strip() if unit and NUMBER.fullmatch(text) else text
    if months := re.fullmatch(r"(\d{1,3}) ?m(onths?)?", text):
        return start + pd.DateOffset(months=int(months[1]))
    try:
        return start + days_in("a row's length", text) * _DAY
    except ParameterError as cause:
        raise sheet.error(str(cause), line) from None


def _dates(sheet: Sheet, columns: Columns, dayfirst: bool | None) -> pd.DataFrame:
    """By line: each row's start, and the day after its last if it says so."""
    starts, at = _start_cells(sheet, columns), columns.roles.get("end")
    ends = [(line, row[at]) for line, row in columns.rows if at is not None and sheet.label(row[at])]
    for line, cell in starts:
        if not sheet.label(cell):
            raise sheet.error("a date is missing.", line)
    cells = [(line, as_first_day(cell)) for line, cell in starts]
    cells += [(line, span.end_time if (span := span_of(cell)) else cell) for line, cell in ends]
    days = parse_dates(cells, dayfirst, sheet.error, _SAY_WHICH).as_unit("s")
    for (line, cell), day in zip(cells, days, strict=True):
        if not 1900 <= day.year <= 2200:
            raise sheet.error(
                f"{sheet.label(cell)!r} would be in the year {day.year}. Write dates as 2026-03-01.", line
            )
    rows = pd.DataFrame({"start": days[: len(starts)].as_unit("ns")}, [line for line, _ in starts])
    rows["end"] = pd.Series(days[len(starts) :].as_unit("ns") + _DAY, [line for line, _ in ends])
    if (at := columns.roles.get("length")) is not None:
        for line, row in columns.rows:
            if sheet.label(row[at]):
                end = _length(sheet, columns.headings[at], line, row[at], rows["start"][line])
                if pd.notna(given := rows["end"][line]) and abs(given - end) > _DAY:
                    raise sheet.error("its end and its length disagree.", line)
                rows.loc[line, "end"] = end
    rows["span"] = [span_of(cell) for _, cell in starts]
    return rows


def _periods(sheet: Sheet, rows: pd.DataFrame) -> _Periods:
    rows = rows.sort_values("start", kind="stable")
    starts, lines = pd.DatetimeIndex(rows["start"]), rows.index
    for at in np.flatnonzero(starts.duplicated()):
        raise sheet.error(f"{date_in_words(starts[at])} is there twice.", lines[at])
    last = rows["span"].iloc[-1] or starts[-1].to_period("M")
    own_end = last.end_time.normalize() + _DAY
    # Any two dates are evenly spaced, so two count only a week or a month apart.
    spaced = evenly_spaced(starts) if len(starts) > 1 and rows["end"].isna().all() else None
    if spaced and (len(starts) > 2 or spaced[1][0] in (1, 7, 28, 29, 30, 31)):
        starts, own_end = spaced[0], spaced[0][-1] + spaced[1][-1] * _DAY
    following = starts[1:].append(pd.DatetimeIndex([own_end]))
    ends = pd.DatetimeIndex(rows["end"].fillna(pd.Series(following, lines)))
    for at in np.flatnonzero(ends <= starts):
        raise sheet.error("it ends before it starts.", lines[at])
    # A row may name as its end the day on which the next starts.
    for at in np.flatnonzero(ends[:-1] > starts[1:] + _DAY):
        raise sheet.error(
            f"it lasts beyond {date_in_words(starts[at + 1])}, when line {lines[at + 1]} starts.", lines[at]
        )
    return _Periods(
        starts, ends[:-1].where(ends[:-1] < starts[1:], starts[1:]).append(ends[-1:]), rows["severity"].values
    )


def _by_gate(sheet: Sheet, columns: Columns, dayfirst: bool | None) -> dict[str | None, _Periods]:
    """None is the gate of a file that names none."""
    dates, found = _dates(sheet, columns, dayfirst), dict[str | None, _Periods]()
    for column, gate in columns.severities.items():
        rows, gates = dates.assign(severity=_severities(sheet, columns, column)), [gate] * len(dates)
        if (at := columns.roles.get("gate")) is not None:
            names = [sheet.label(row[at]) for _, row in columns.rows]
            if "" in names:
                raise sheet.error("its gate is missing.", dates.index[names.index("")])
            gates = [known_gate(name) or name for name in names]
        for each in dict.fromkeys(gates):
            if each in found:
                raise sheet.error(f"two columns are for {each}.")
            found[each] = _periods(sheet, rows[[own == each for own in gates]])
    return found


def _chosen(sheet: Sheet, found: dict[str | None, _Periods], wanted: list[str]) -> dict[str, _Periods]:
    gates = [known_gate(name) or name for name in wanted]
    if None in found:
        if not gates:
            raise sheet.error(
                "it does not say which gate is closed. Add --chokepoint suez (chokepoint= in Python), or head the "
                "column of severities with the gate's name."
            )
        return dict.fromkeys(gates, found[None])
    if absent := [gate for gate in gates if gate not in found]:
        raise sheet.error(f"it has a path for {listed(found)}, but none for {listed(absent)}.")
    return {str(gate): found[gate] for gate in gates or found}


def _how_read(name: str, paths: dict[str, _Periods]) -> str:
    """So that a file that was misread does not pass unseen."""
    severities = np.concatenate([each.severities for each in paths.values()])
    least, most = (f"{100 * each:.3g}%" for each in (severities.min(), severities.max()))
    last = max(paths.values(), key=lambda each: each.ends[-1])
    first, final = date_in_words(last.starts[-1]), date_in_words((last.ends[-1] - _DAY).ceil("D"))
    has_gaps = any((each.ends[:-1] < each.starts[1:]).any() for each in paths.values())
    rule = "Between its rows the gate is open. " * has_gaps or "Each row holds until the next. " * (
        len(last.starts) > 1
    )
    stopped = most if least == most else f"{least} to {most}"
    return f"In {name}, {stopped} of the traffic is stopped. {rule}The last row lasts from {first} to {final}."


def read_path(
    path: PathLike, chokepoint: str | Iterable[str] | None = None, *, dayfirst: bool | None = None
) -> xr.DataArray:
    """A closure path for ``impact``, ``brief`` or ``timeline``, from a CSV or Excel file of dates and severities.

    A date is a day, a month or a quarter. A severity is the share of traffic stopped, as 0.5 or 50%; a bare 50 needs a
    heading with "%". Each row holds until the next. The last lasts as long as the others if they are evenly spaced, and
    otherwise to the end of its month. A column ``end`` (the last day) or ``days`` gives lengths instead, and between
    such rows the gate is open. The attribute ``note`` says how the file was read.

    Args:
        path: The file. It may have titles, notes and blank rows, and needs no headings.
        chokepoint: The gate that it closes, or several. A file with a column for each gate, or with a column ``gate``,
            needs none; there it picks among them.
        dayfirst: Whether 01/03/2026 is in March, for a file that does not show it.
    """
    sheet = Sheet(Path(path).name, read_file(path, ParameterError), error=ParameterError)
    check_periods(len(sheet.rows), "Take longer ones.")
    wanted = [chokepoint] if isinstance(chokepoint, str) else list(map(str, chokepoint or ()))
    paths = _chosen(sheet, _by_gate(sheet, columns_of(sheet), dayfirst), wanted)
    edges = pd.DatetimeIndex(np.unique(np.concatenate([[*each.starts, *each.ends] for each in paths.values()])))
    severity = np.stack([each.at(edges[:-1]) for each in paths.values()], axis=1)
    if not severity.any():
        raise sheet.error("every severity is 0, so nothing is closed.")
    coords = path_coords(edges[:-1], np.array((edges[1:] - edges[:-1]) / _DAY))
    coords["chokepoint"] = ("chokepoint", texts(paths), {"long_name": "chokepoint"})
    result = described(xr.DataArray(severity, coords, ("time", "chokepoint"), "severity"), "severity of the closure")
    result = result.isel(chokepoint=0) if len(paths) == 1 else result
    return result.assign_attrs(stamp(sheet.name), analysis="path", note=_how_read(sheet.name, paths))
