"""Numbers and settings as a reader sees them."""

import math
from typing import Any

import numpy as np
import xarray as xr

from xchoke._analysis.results.closure_words import what_closed
from xchoke._analysis.results.measures import is_measure
from xchoke._catalogue.names import listed
from xchoke._files.dates import date_in_words
from xchoke._model.options.declarations import declared
from xchoke._model.options.option import Stage
from xchoke._world.caveats import baskets_note, grades_note
from xchoke._world.labels import display_names, values_of
from xchoke._world.schema import source_of

_MILLIONS = ((1e6, "trillion"), (1e3, "billion"))
_CURRENCIES = {"USD": "US dollars", "EUR": "euros"}
_UNITS = dict.fromkeys(("oil_price", "usual_oil_price"), " USD a barrel") | {"oil_release": " million barrels a day"}
_NOT_SHARES = {"ratio", "concentration", "superadditivity", "spearman", "kendall", "loss_per_transit", "linear_index"}


def rounded(value: float, digits: int = 3) -> str:
    """Significant digits, without an exponent for any size that a reader meets."""
    if not math.isfinite(value):
        return ""
    if abs(value) >= 10**digits:
        return f"{value if digits > 2 else float(f'{value:.{digits}g}'):,.0f}"
    text = np.format_float_positional(round(value, 9) + 0.0, digits, fractional=False, trim="-")
    return text.replace("-", "−")


def as_percent(value: float, digits: int = 3) -> str:
    return f"{rounded(100 * value, digits)}%" if math.isfinite(value) else ""


def as_signed(value: float, digits: int = 2) -> str:
    return "+" * bool(round(100 * value, 9) > 0) + as_percent(value, digits)


def as_loss(value: float) -> str:
    """Percent to three digits, zeros kept: 2.999% reads 3.00%, not 3%."""
    if not (math.isfinite(value) and round(value, 8)):
        return as_percent(round(value, 8))
    places = max(2 - math.floor(math.log10(abs(100 * value))), 0)
    return f"{100 * value:.{min(places, 6)}f}%".replace("-", "−")


def as_money(amount: float, units: str, digits: int = 3) -> str:
    if units.startswith("thousand "):
        amount, units = amount / 1000, units.replace("thousand", "million", 1)
    for size, word in _MILLIONS:
        if units.startswith("million ") and abs(float(f"{amount:.{digits}g}")) >= size:
            return f"{rounded(amount / size, digits)} {word} {units.removeprefix('million ')}"
    if units.startswith("million ") and 0 < abs(amount) < 1:  # a small island's
        return f"{rounded(float(f'{round(1e6 * amount):.{digits}g}'), digits)} {units.removeprefix('million ')}"
    return f"{rounded(amount, digits)} {units}"


def money_of(result: xr.Dataset) -> str:
    """As in "US dollars of 2024"."""
    currency = str(result["gdp"].units).removeprefix("million ").removeprefix("thousand ")
    years = np.unique(values_of(result, "year", []))
    return _CURRENCIES.get(currency, currency) + (f" of {years[0]}" if len(years) == 1 else " of the table's year")


def is_share(array: xr.DataArray) -> bool:
    return array.attrs.get("units", "1") == "1" and array.name not in _NOT_SHARES


def sentence_case(text: str) -> str:
    return text[:1].upper() + text[1:]


def in_a_row(names: list[str]) -> str:
    """Semicolons part names that hold an "and" of their own."""
    mark = "; " if any(" and " in name or "," in name for name in names) else ", "
    return f"{mark.join(names[:-1])}{mark.strip(', ')} and {names[-1]}" if len(names) > 1 else "".join(names)


def a_few_of(names: list[str]) -> str:
    """The first three, and how many more."""
    first, others = names[:3], names[3:]
    return in_a_row(first + [f"{len(others)} more"] * bool(others))


def _pipelines_of(result: xr.Dataset) -> str:
    """One case of a sweep has only its own capacities."""
    chosen = {str(name): own.item() for name, own in result.coords.items() if not own.dims}
    if "pipelines" in chosen:
        return str(chosen["pipelines"])
    entries = (entry.partition("=") for entry in result.attrs["pipelines"].split(","))
    return ",".join(
        f"{code}={chosen[f'pipelines_{code}']:g}" if f"pipelines_{code}" in chosen else code + sign + value
        for code, sign, value in entries
    )


def settings_of(result: xr.Dataset) -> str:
    """The convention, the variant and each parameter that has one value."""
    named = ("routes", *(option.name for option in declared(Stage.PERIODS) + declared(Stage.EVERY_SOLVE)))
    words = {name: str(result.attrs[name]) for name in named if name in result.attrs and name != "bypass"}
    if "pipelines" in words:
        words["pipelines"] = _pipelines_of(result)
    parts = [f"{name}={text.replace('=', ':')}" for name, text in words.items()]
    for option in (option for option in declared() if option.allowed):
        by_gate = "gate" in option.dims  # then each gate that has a value of its own has a coordinate
        unit = _UNITS.get(option.name, "")
        for name, own in result.coords.items():
            if name == option.name and own.dims == ("sector",):
                parts.append(f"{name} by sector")
            elif name == option.name or (by_gate and str(name).startswith(f"{option.name}_")):
                parts += [] if own.dims or (by_gate and own == option.default) else [f"{name}={float(own):g}{unit}"]
    return ", ".join(parts + ["with bypasses"] * ("bypass" in result.attrs))


def whose(result: xr.Dataset | xr.DataArray) -> str:
    for dim in ("group", "country"):
        if dim in result.coords:
            names = display_names(result, dim)
            return listed(names, 8) if len(names) <= 8 else f"{len(names)} economies"
    return "The world" if "closed" in result.coords else ""


def subject_of(result: xr.Dataset | xr.DataArray) -> str:
    """What a figure or file must say of itself: what closed, for how long, for whom, and on which table."""
    subject = ". ".join(filter(None, (what_closed(result), whose(result), f"Table: {source_of(result)}")))
    # A figure of GDP alone rests on no basket.
    priced = isinstance(result, xr.Dataset) or is_measure(result)
    return " ".join(filter(None, (f"{subject}.", grades_note(result), baskets_note(result) * priced)))


def day_in_words(shortage: Any) -> str:
    """From a row of `shortages`. The first day is day 1."""
    return date_in_words(shortage["date"]) if "date" in shortage else f"day {int(shortage['day']) + 1}"
