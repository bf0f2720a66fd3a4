"""The rows of an IMF PortWatch download of daily chokepoint transits."""

import io
from pathlib import Path

import numpy as np
import pandas as pd

from xchoke._catalogue.names import squash
from xchoke._files.dates import parse_dates
from xchoke._files.numbers import parse_number
from xchoke._files.sheets import PathLike, Sheet, read_file
from xchoke._util.extras import require
from xchoke.errors import TableError


def _as_csv(name: str, data: bytes) -> bytes:
    require("pyarrow", "parquet", "Reading Parquet")
    try:
        return pd.read_parquet(io.BytesIO(data)).to_csv(index=False).encode()
    except (OSError, ValueError) as cause:
        raise TableError(f"{name} is damaged or truncated ({cause}).") from cause


def daily_traffic(path: PathLike, columns: tuple[str, str], dayfirst: bool | None, decimal: str | None) -> pd.DataFrame:
    """Indexed by (place, date), with the two columns. A day with a blank cell is a gap."""
    name, data = Path(path).name, read_file(path)
    sheet = Sheet(name, _as_csv(name, data) if data.startswith(b"PAR1") else data, decimal=decimal)
    if not (records := sheet.records("date", *columns) or sheet.records("year", "month", "day", *columns)):
        raise sheet.error(f"found no rows under PortWatch's columns date, portname, {', '.join(columns)}.")
    first = records[0][1]
    place = next((column for column in ("portname", "chokepoint") if column in first), None)
    if place is None:
        raise sheet.error("there is no portname column to say which chokepoint each row is.")
    mark = sheet.decimal((line, record[squash(column)]) for line, record in records for column in columns)
    values = np.empty((len(records), len(columns)))
    for out, (line, record) in zip(values, records, strict=True):
        for at, column in enumerate(columns):
            try:
                number = parse_number(record[squash(column)], mark)
                if number is not None and number < 0:
                    raise ValueError(number)
            except ValueError:
                raise sheet.error(f"{column} holds {record[squash(column)]!r}, which is no count.", line) from None
            out[at] = np.nan if number is None else number

    # The separate year, month and day survive a spreadsheet that rewrites the date.
    parts = ("year", "month", "day")
    if all(sheet.label(record.get(part, "")) for _, record in records for part in parts) or "date" not in first:
        cells = [(line, "-".join(sheet.label(record[part]) for part in parts)) for line, record in records]
        dates = parse_dates(cells, None, sheet.error)
    else:
        dates = parse_dates([(line, record["date"]) for line, record in records], dayfirst, sheet.error)
    rows = pd.DataFrame(values, columns=list(columns), index=[line for line, _ in records])
    rows = rows.assign(place=[squash(sheet.label(record[place])) for _, record in records], date=dates)
    rows = rows.dropna().drop_duplicates()
    if len(twice := rows[rows.duplicated(["place", "date"])]):
        message = f"{twice['date'].iloc[0]:%Y-%m-%d} is there twice with different traffic. Use one download only."
        raise sheet.error(message, twice.index[0])
    return rows.set_index(["place", "date"]).sort_index()
