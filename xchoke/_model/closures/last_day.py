"""The last day that `until` names, however it was typed."""

import datetime
import numbers
import re
from typing import Any

import numpy as np
import pandas as pd

from xchoke._files.dates import APART, parse_dates, span_of
from xchoke.errors import ParameterError

_AS_IN = "such as '2027-06-30', '2027-06' for the end of June, or '2027' for the end of the year"


def _not_a_date(value: Any) -> ParameterError:
    return ParameterError(f"until must be one date with its year, {_AS_IN}, not {value!r}. A length is a duration.")


def _from_text(text: str) -> datetime.date:
    def fail(cause: str, _line: int) -> Exception:
        if "ambiguous" not in cause:
            return ValueError(text)
        return ParameterError(f"until={text!r} is ambiguous: is it day first or month first? Write it as 2027-06-30.")

    plain = re.sub(r"^(the )?end([ -]of)?[ -]", "", text.strip().casefold())
    if re.fullmatch(r"\d\d-\d\d-\d\d", plain):
        raise ParameterError(f"until={text!r} is ambiguous: is the year first or last? Write it as 2027-06-30.")
    if re.fullmatch(rf"[a-z]{{3,9}}\.?{APART}\d\d|\d\d?{APART}\d\d", plain):
        raise ParameterError(f"until={text!r} is ambiguous: is {plain[-2:]} a day or a year? Give the year in full.")
    if re.fullmatch(r"\d{4}", plain):
        return datetime.date(int(plain), 12, 31)
    if span := span_of(plain):
        return span.end_time.date()
    # A file's reader would take any other number for a count of days or seconds.
    if re.fullmatch(r"[\d.]+", plain) and plain.count(".") < 2 and len(plain) != 8:
        raise ValueError(text)
    return parse_dates([(0, text)], None, fail)[0].date()


def last_day(until: Any) -> datetime.date:
    """A month, quarter or year stands for its last day."""
    value = until.values[()] if hasattr(until, "dims") and not until.dims else until
    try:
        if value is pd.NaT:
            raise ValueError(value)
        if isinstance(value, pd.Period):
            return value.end_time.date()
        if isinstance(value, datetime.date):
            return datetime.date(value.year, value.month, value.day)
        if isinstance(value, str | numbers.Integral | np.datetime64):
            return _from_text(str(value))
    except ParameterError:
        raise
    except (ValueError, OverflowError) as cause:
        raise _not_a_date(until) from cause
    raise _not_a_date(until)
