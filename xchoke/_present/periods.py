"""When a result's periods fall, and which of them are on record, in words."""

from functools import cache

import numpy as np
import pandas as pd
import xarray as xr

from xchoke._files.dates import date_in_words
from xchoke._model.closures.events import EVENTS, recorded_event
from xchoke._world.labels import closed_days, values_of


def is_dated(labelled: xr.Dataset | xr.DataArray) -> bool:
    return labelled["time"].dtype.kind == "M"


def _last_day(start: np.datetime64, days: float) -> str:
    return date_in_words(pd.Timestamp(start) + pd.Timedelta(days=np.ceil(round(days, 6)) - 1))


@cache
def _end_of_record(title: str) -> str:
    """Of the recorded event whose title starts this one, however far it was followed. Empty for any other."""
    if (name := next((name for name, own in EVENTS.items() if title.startswith(own)), None)) is None:
        return ""
    path = recorded_event(name)
    last = np.flatnonzero(~np.broadcast_to(values_of(path, "assumed", False), path.sizes["time"]))[-1]
    return _last_day(path["time"].values[last], path["days"].values[last])


def assumed_in_words(result: xr.Dataset) -> str:
    """Which periods are not of the record. Empty if all are."""
    if "assumed" not in result.coords or "time" not in result.dims or not (marks := result["assumed"].values).any():
        return ""
    days = result["days"].max([dim for dim in result["days"].dims if dim != "time"]).values
    starts, edges = result["time"].values, np.flatnonzero(np.diff(marks, prepend=False, append=False))

    def span(first: int, last: int) -> str:
        if not is_dated(result):
            return f"day {starts[first] + 1:g} to day {starts[last] + days[last]:g}"
        return f"{date_in_words(pd.Timestamp(starts[first]))} to {_last_day(starts[last], days[last])}"

    spans = " and ".join(f"from {span(first, after - 1)}" for first, after in edges.reshape(-1, 2))
    prices = ", and so are their prices" * (result.attrs.get("prices") == "recorded")
    return f"The periods {spans} are assumed, not recorded{prices}."


def dates_in_words(case: xr.Dataset) -> str:
    """Of one case of an impact: the days that it covers, where the record ends, and what is assumed."""
    if not is_dated(case):
        return "This is a scenario with no dates, and not a recorded event."
    start = case["time"].values[0]
    last, end = _last_day(start, float(closed_days(case).sum())), _end_of_record(str(case.attrs.get("event", "")))
    record = ", where the record ends" if end == last else f". The record ends on {end}" if end else ", on a given path"
    sentences = [
        f"It covers {date_in_words(pd.Timestamp(start))} to {last}{record}.",
        assumed_in_words(case) * bool(end),
    ]
    return " ".join(filter(None, [*sentences, "The recovery is followed too." * ("reopened" in case.coords)]))
