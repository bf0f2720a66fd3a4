"""When each period of a path starts and how long it lasts, from its dates as people give them."""

import datetime
import re

import numpy as np
import pandas as pd
import xarray as xr

from xchoke._world.labels import path_coords, values_of
from xchoke.errors import ParameterError, TooLargeError

# Ten years by the day, or one by the hour.
MOST_PERIODS = 10_000
_DAY = pd.Timedelta(days=1)
# Days given in decimals may miss the next start by this much.
_NEAR = pd.Timedelta(minutes=1)
_ASK = "Say so with path.assign_coords(days=('time', [...])), on a DataArray. Time between periods is open."


def check_periods(count: float, advice: str) -> None:
    if count > MOST_PERIODS:
        many = f"{count:,.0f}" if count < 1e9 else "over a billion"
        raise TooLargeError(f"That makes {many} periods; the limit is {MOST_PERIODS:,}. {advice}")


def as_dates(index: pd.Index) -> pd.Index:
    """Dates by the clock of their own place, or periods. Labels that are neither stay as they are."""
    if isinstance(index, pd.DatetimeIndex):
        return index if index.tz is None else index.tz_localize(None)
    if isinstance(index, pd.PeriodIndex) or index.dtype.kind in "fiubm":
        return index
    labels = [label.strip() if isinstance(label, str) else label for label in index]

    def all_are(kind: type, pattern: str) -> bool:
        return all(isinstance(each, kind) or (isinstance(each, str) and re.fullmatch(pattern, each)) for each in labels)

    try:
        if all_are(pd.Period, r"\d{4}-(\d\d|Q\d)|\d{4}Q\d"):
            return pd.PeriodIndex([pd.Period(each) for each in labels])
        if all_are(datetime.date, r"\d{4}-\d\d-\d\d([T ].*)?"):
            return pd.DatetimeIndex([pd.Timestamp(each).tz_localize(None) for each in labels])
    except ValueError as cause:
        raise ParameterError(f"Cannot read the path's dates: {cause}") from cause
    return index


def _given_days(path: xr.DataArray) -> np.ndarray:
    days = values_of(path, "days")
    days = days / np.timedelta64(1, "D") if days.dtype.kind == "m" else days
    if days.dtype.kind not in "fiu" or days.shape != path["time"].shape or not (np.isfinite(days) & (days > 0)).all():
        raise ParameterError("The path's `days` must be one positive number for each period.")
    return days.astype(float)


def _in_days(lengths: pd.Index) -> np.ndarray:
    return np.array(lengths / _DAY, float)


def evenly_spaced(times: pd.DatetimeIndex) -> tuple[pd.DatetimeIndex, np.ndarray] | None:
    """A month's last day names that month, or the quarter or year that it ends. Any other date starts its period."""
    months = np.unique(np.diff(times.year * 12 + times.month))
    if len(months) == 1 and (span := int(months[0])) > 0:
        if times.is_month_end.all():
            ends = times.normalize() + _DAY
            return ends - pd.DateOffset(months=span), _in_days(ends - (ends - pd.DateOffset(months=span)))
        if times.day.nunique() == 1:
            return times, _in_days(times + pd.DateOffset(months=span) - times)
    steps = (times[1:] - times[:-1]).unique()
    return (times, np.full(len(times), steps[0] / _DAY)) if len(steps) == 1 else None


def _from_spacing(path: xr.DataArray, times: pd.Index, stated: bool) -> tuple[pd.Index, np.ndarray]:
    """`stated` says that the dates came with their frequency."""
    if not isinstance(times, pd.DatetimeIndex):
        raise ParameterError(
            f"Cannot tell how long each period lasts, since `time` is not dates such as 2027-01-31. {_ASK}"
        )
    if (found := evenly_spaced(times)) is None:
        raise ParameterError(f"Cannot tell how long each period lasts, since `time` is not evenly spaced dates. {_ASK}")
    if len(times) == 2 and not stated and (first := found[1][0]) > 1:
        # Any two dates are evenly spaced. They are taken for periods if a week or a month apart, with two severities.
        is_usual = first == 7 or (
            times[0].to_period("M") + 1 == times[1].to_period("M") and first == found[0][0].days_in_month
        )
        if not is_usual or np.array_equal(path.isel(time=0), path.isel(time=1)):
            raise ParameterError(
                f"Cannot tell how long each period lasts: {times[0]:%Y-%m-%d} and {times[1]:%Y-%m-%d} may start two "
                f"periods, or be the start and end of one. {_ASK}"
            )
    return found


def _starts(times: pd.Index, days: np.ndarray) -> pd.Index:
    """Several months' last days name the months that they end, if the days are those months'."""
    if isinstance(times, pd.DatetimeIndex) and len(times) > 1 and times.is_month_end.all():
        named = times.normalize() + _DAY - pd.to_timedelta(days, "D")
        if named.is_month_start.all():
            return named
    return times


def _with_gaps_open(path: xr.DataArray) -> xr.DataArray:
    starts, days = pd.DatetimeIndex(path["time"].values), path["days"].values
    ends = (starts + pd.to_timedelta(days, "D"))[:-1]
    if len(overlaps := np.flatnonzero(ends - starts[1:] > _NEAR)):
        at = overlaps[0]
        raise ParameterError(
            f"The path's periods overlap: that of {starts[at]:%Y-%m-%d} lasts {days[at]:g} days, "
            f"but the next starts on {starts[at + 1]:%Y-%m-%d}."
        )
    if not len(gaps := np.flatnonzero(starts[1:] - ends > _NEAR)):
        return path
    # Other labels by period, such as a source, have no value in a gap. It is assumed if the period before it is.
    kept = ("time", "days", "assumed")
    path = path.drop_vars([n for n, each in path.coords.items() if "time" in each.dims and n not in kept])
    between = xr.zeros_like(path.isel(time=gaps)).assign_coords(
        path_coords(ends[gaps], _in_days(starts[1:] - ends)[gaps])
    )
    return xr.concat([path, between], "time", coords="minimal", compat="override").sortby("time")


def on_calendar(path: xr.DataArray) -> xr.DataArray:
    """With `time` the start of each period and `days` its length. Dated periods then follow without gap or overlap."""
    check_periods(path.sizes["time"], "Take longer ones.")
    index = path.indexes["time"]
    times = as_dates(index)
    if not len(times) or times.hasnans:
        raise ParameterError("The path has a period without a date." if len(times) else "The path has no periods.")
    if times.has_duplicates:
        raise ParameterError("The path gives a period twice.")
    if isinstance(times, pd.DatetimeIndex | pd.PeriodIndex):
        path, times = path.isel(time=times.argsort()), times.sort_values()
    try:
        if isinstance(times, pd.PeriodIndex):
            starts = times.to_timestamp()
            days = _given_days(path) if "days" in path.coords else _in_days((times + 1).to_timestamp() - starts)
        elif "days" in path.coords:
            starts = _starts(times, days := _given_days(path))
        else:
            starts, days = _from_spacing(path, times, getattr(index, "freq", None) is not None)
        path = path.assign_coords(path_coords(starts, days))
        return _with_gaps_open(path) if isinstance(starts, pd.DatetimeIndex) else path
    except (OverflowError, pd.errors.OutOfBoundsDatetime, pd.errors.OutOfBoundsTimedelta) as cause:
        raise ParameterError(f"The path runs beyond the calendar: {cause}") from cause
