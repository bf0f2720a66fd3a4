"""What the controls need to know of a recorded event."""

import datetime
from functools import cache

import pandas as pd

from xchoke._model.closures.events import recorded_event
from xchoke._model.closures.last_day import last_day
from xchoke._model.closures.until import check_reach
from xchoke.errors import ParameterError

_QUARTERS = 6


@cache
def gate_of(event: str) -> str:
    return str(recorded_event(event)["chokepoint"].item())


@cache
def _day_after(event: str) -> datetime.date:
    path = recorded_event(event)
    return (path.indexes["time"][-1] + pd.Timedelta(days=float(path["days"][-1]))).date()


def can_last_until(event: str, until: str) -> bool:
    try:
        check_reach(recorded_event(event), last_day(until))
    except ParameterError:
        return False
    return True


def endings(event: str) -> dict[str, str]:
    """The ends of the quarters that follow it, by their names."""
    ends = pd.date_range(_day_after(event), periods=_QUARTERS, freq="QE")
    return {f"The end of {end:%B %Y} (assumed)": f"{end:%Y-%m-%d}" for end in ends}
