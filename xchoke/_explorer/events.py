"""What the controls need to know of a recorded event."""

import datetime
from functools import cache

import pandas as pd

from xchoke._model.closures.events import recorded_event
from xchoke._model.closures.last_day import last_day
from xchoke._model.options.durations import LONGEST_DAYS
from xchoke._world.labels import any_by_period

_QUARTERS = 6


@cache
def gate_of(event: str) -> str:
    return str(recorded_event(event)["chokepoint"].item())


@cache
def _span(event: str) -> tuple[datetime.date, datetime.date]:
    """Its first day of closure, and its last day."""
    path = recorded_event(event)
    starts = path.indexes["time"]
    last = starts[-1] + pd.Timedelta(days=float(path["days"][-1]) - 1)
    return starts[any_by_period(path > 0).argmax()].date(), last.date()


def can_last_until(event: str, until: str) -> bool:
    return 0 <= (last_day(until) - _span(event)[0]).days < LONGEST_DAYS


def endings(event: str) -> dict[str, str]:
    """The ends of the quarters that follow it, by their names."""
    ends = pd.date_range(_span(event)[1] + datetime.timedelta(days=1), periods=_QUARTERS, freq="QE")
    return {f"The end of {end:%B %Y} (assumed)": f"{end:%Y-%m-%d}" for end in ends}
