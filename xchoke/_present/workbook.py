"""Any result as the sheets of a workbook: one for each set of dimensions, with names and units."""

from collections.abc import Hashable, Iterator, Sequence
from pathlib import Path

import pandas as pd
import xarray as xr

from xchoke._analysis.results.closure_words import what_closed
from xchoke._analysis.results.measures import has_prices, is_price
from xchoke._files.exports import as_rows, save_to
from xchoke._files.sheets import PathLike
from xchoke._files.workbooks import AMOUNT, PERCENT, PLAIN, Tab, check_rows, workbook_bytes
from xchoke._present.prices import price_notes
from xchoke._present.wording import is_share, sentence_case, settings_of, subject_of, whose
from xchoke._util.progress import compute
from xchoke._version import __version__
from xchoke._world.caveats import credits_for, grades_note, left_open_note, model_limits, table_limits
from xchoke._world.labels import display_names
from xchoke._world.marks import MARKS
from xchoke._world.schema import source_of
from xchoke.errors import ParameterError

_WORDS = {"country": "economy", "time": "period", "chokepoint": "gate", "buyer_country": "buyer"}
_BESIDE = {"days": "Days in the period", "missing": "Members not in the table", "group_members": "Members"}
_BESIDE |= {"estimated": "Estimated from national figures", "updated": "Updated from a published table"}


def _heading(array: xr.DataArray, annual: bool) -> str:
    text, units = sentence_case(str(array.attrs.get("long_name", array.name))), array.attrs.get("units", "1")
    flows = "loss" in str(array.name) or array.name in ("trading_gain", "subsidy_cost")
    rate = annual and flows and not str(array.name).startswith(("total_", "mean_"))
    notes = ["%"] if array.dtype.kind == "f" and is_share(array) else [] if units == "1" else [units]
    notes = ["days" if note == "day" else note for note in notes] + ["annual rate"] * rate
    return f"{text} ({', '.join(notes)})" if notes else text


def _tab(result: xr.Dataset, dims: Sequence[Hashable], names: list[Hashable]) -> Tab:
    title = sentence_case(", ".join(_WORDS.get(str(dim), str(dim)).replace("_", " ") for dim in dims)) or "Totals"
    columns: dict[str, pd.Series] = {}
    formats = {}

    def add(heading: str, array: xr.Variable) -> str:
        heading = heading if heading not in columns else f"{heading} {len(columns)}"
        columns[heading] = pd.Series(array.set_dims({dim: result.sizes[dim] for dim in dims}).values.ravel())
        return heading

    for dim in dims:
        word = sentence_case(_WORDS.get(str(dim), str(dim)).replace("_", " "))
        if f"{dim}_name" in result.coords:
            add(word, xr.Variable(dim, display_names(result, str(dim))))
        timed = dim == "time" and result[dim].dtype.kind != "M"
        add("Days since it began" if timed else f"{word} code" if word in columns else word, result[dim].variable)
    for name, heading in (_BESIDE | ({"assumed": "Assumed, not recorded"} if has_prices(result) else {})).items():
        if name in result.coords and result[name].ndim and set(result[name].dims) <= set(dims):
            add(heading, result[name].variable)
    for each in names:
        array = result[each]
        heading = add(_heading(array, "closed" in result.coords), array.variable)
        formats[heading] = (
            PLAIN
            if array.dtype.kind != "f"
            else PERCENT
            if is_share(array)
            else AMOUNT
            if " " in array.attrs.get("units", "")
            else PLAIN
        )
    return Tab(title, pd.DataFrame(columns), formats)


def tabs_of(result: xr.Dataset) -> Iterator[Tab]:
    """The smallest first, so that the totals open the book."""
    by_dims: dict[frozenset[Hashable], list[Hashable]] = {}
    for name, array in result.items():
        by_dims.setdefault(frozenset(array.dims), []).append(name)
    for names in sorted(by_dims.values(), key=lambda names: (result[names[0]].ndim, "time" in result[names[0]].dims)):
        yield _tab(result, result[names[0]].dims, names)


def about(result: xr.Dataset) -> list[tuple[str, str]]:
    source = source_of(result)
    rows = [
        ("What closes", what_closed(result)),
        ("What stays open", left_open_note(result)),
        ("For whom", whose(result)),
        ("Table", source),
        ("Settings", settings_of(result)),
    ]
    rows += [
        ("Limits", " ".join([model_limits(result), *table_limits(result)])),
        ("Estimates", grades_note(result)),
        ("Units", "An annual rate is what a whole year like that period would cost."),
    ]
    rows += price_notes(result)
    rows += [("Sources", credits_for(source)), ("Made with", f"xchoke {__version__}")]
    return [row for row in rows if row[1]]


def excel_bytes(result: xr.Dataset | xr.DataArray) -> bytes:
    if isinstance(result, xr.DataArray):
        result = result.to_dataset(name=result.name or "value").assign_attrs(result.attrs)
    for name, array in result.items():
        check_rows(str(name), array.size)
    result = compute(result)
    return workbook_bytes(about(result), list(tabs_of(result)), subject_of(result))


def to_excel(result: xr.Dataset | xr.DataArray, path: PathLike) -> Path:
    return save_to(excel_path(path), excel_bytes(result))


def excel_path(path: PathLike) -> PathLike:
    if Path(path).suffix.casefold() != ".xlsx":
        raise ParameterError(f"An Excel workbook's name must end in .xlsx, unlike {Path(path).name!r}.")
    return path


def with_subject(rows: pd.DataFrame, result: xr.Dataset) -> pd.DataFrame:
    """A CSV file has nowhere else to say what it is of."""
    return rows.assign(closure=what_closed(result), table=source_of(result))


def with_marks(rows: pd.DataFrame, result: xr.Dataset) -> pd.DataFrame:
    """Rows that name an economy gain a column for each grade of estimate that the result has."""
    column, names = (
        next((each for each in ("economy", "Economy") if each in rows), None),
        display_names(result, "country"),
    )
    grades = (grade for grade in MARKS if column and grade in result.coords)
    return rows.assign(**{g: rows[column].map(dict(zip(names, result[g].values, strict=True))) for g in grades})


def result_rows(result: xr.Dataset) -> pd.DataFrame:
    """As `as_rows`. Oil's numbers are neither shares nor in the table's money, so their names give their units."""
    oil = {
        name: "_".join([str(name).removesuffix("_value"), *array.units.lower().split()])
        for name, array in result.items()
        if is_price(array) and not is_share(array)
    }
    rows = as_rows(result).rename(columns=oil)
    return rows.assign(prices=result.attrs["prices"]) if has_prices(result) else rows


def labelled_rows(result: xr.Dataset) -> pd.DataFrame:
    rows = with_subject(result_rows(result), result)
    units = (array.attrs.get("units", "") for array in result.values() if not is_price(array))
    money = [each for each in units if " " in each]
    return rows.assign(money_unit=money[0]) if money else rows
