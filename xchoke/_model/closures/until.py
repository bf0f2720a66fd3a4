"""A dated path made to end on a given day: cut short, or held at its last severities."""

import datetime
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from xchoke._files.dates import date_in_words
from xchoke._model.closures.last_day import last_day
from xchoke._model.options.durations import LONGEST_DAYS
from xchoke._world.labels import any_by_period, path_coords
from xchoke.errors import ParameterError

ASSUMED = {"long_name": "after the record", "units": "1"}
_DAY = pd.Timedelta(days=1)


def check_reach(severity: xr.DataArray, last: datetime.date) -> None:
    closed = any_by_period(severity > 0)
    first = severity.indexes["time"][closed.argmax()].date()
    if last < first:
        raise ParameterError(
            f"until is {date_in_words(last)}, before the path's first closure on {date_in_words(first)}."
        )
    if (last - first).days >= LONGEST_DAYS:
        raise ParameterError(
            f"until can be ten years at most after the first closure on {date_in_words(first)}, "
            f"not {date_in_words(last)}. The model knows only the short run."
        )


def ending_on(severity: xr.DataArray, until: Any) -> tuple[xr.DataArray, str]:
    """And the words that this adds to an event's name. Added periods are calendar months, marked in its `assumed`."""
    last = last_day(until)
    if severity["time"].dtype.kind != "M":
        raise ParameterError("until needs a path with dates, and this one's `time` has none. Use duration to cut it.")
    check_reach(severity, last)
    starts, days = severity.indexes["time"], severity["days"].values
    # Days given in decimals may miss midnight by a moment.
    own_end, end = (starts[-1] + days[-1] * _DAY).round("min"), pd.Timestamp(last) + _DAY
    if end <= own_end:
        within = starts < end
        days = np.minimum(days, np.asarray((end - starts) / _DAY))[within]
        cut = severity.isel(time=within).assign_coords(path_coords(starts[within], days))
        return cut, f", cut short after {date_in_words(last)}" * (end < own_end)
    edges = pd.date_range(own_end.normalize() + _DAY, end, freq="MS").union(pd.DatetimeIndex([own_end, end]))
    added = len(edges) - 1
    held = severity.isel(time=[*range(len(days)), *[-1] * added]).assign_coords(
        path_coords(starts.append(edges[:-1]), np.append(days, (edges[1:] - edges[:-1]) / _DAY))
        | {"assumed": ("time", np.append(severity["assumed"], [True] * added), dict(ASSUMED))}
    )
    return held, f", then held to {date_in_words(last)}"
