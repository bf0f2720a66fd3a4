"""The geometry of a small chart of a measure over time, which the templates draw as SVG."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.ticker import MaxNLocator

from xchoke._present.periods import is_dated
from xchoke._present.story import Story
from xchoke._present.wording import as_signed
from xchoke._world.labels import values_of

_LEFT, _RIGHT, _TOP, _BOTTOM, HEIGHT = 50, 14, 14, 34, 170
_PIXELS_A_TICK = 44
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")

Ticks = list[tuple[float, str, str]]  # the day, and two lines of text


def _calendar_ticks(start: pd.Timestamp, length: float, most: int) -> Ticks:
    dates = pd.date_range(start.ceil("D"), start + pd.Timedelta(days=length))
    if by_month := length > 75:
        every = next(months for months in (1, 2, 3, 6, 12, 24, 60) if length / 30.5 <= months * most)
        dates = dates[(dates.day == 1) & ((12 * dates.year + dates.month - 1) % every == 0)]
    else:
        dates = dates[:: next(days for days in (1, 2, 7, 14, 28) if length <= days * most)]
    return [
        (
            (date - start) / pd.Timedelta(days=1),
            f"{date.day} " * (not by_month) + _MONTHS[date.month - 1],
            str(date.year) if not at or date.year != dates[at - 1].year else "",
        )
        for at, date in enumerate(dates)
    ]


def _axis(story: Story, length: float, most: int) -> tuple[Ticks, str]:
    if is_dated(story.result):
        return _calendar_ticks(pd.Timestamp(story.result["time"].values[0]), length, most), ""
    unit, word = (7, "Weeks") if length >= 21 else (1, "Days")
    ticks = MaxNLocator(7, integer=length >= 2, steps=[1, 2, 4, 5, 10]).tick_values(0, length / unit)
    return [(tick * unit, f"{tick:g}", "") for tick in ticks if tick * unit <= length + 1e-9], f"{word} since it closed"


def _shaded(story: Story) -> list[tuple[float, float, str]]:
    """The first and last day of each run of periods that is assumed, or after the closure."""
    edges, taken, runs = np.append(0, story.days.cumsum()), np.zeros(len(story.days), bool), []
    for name in ("reopened", "assumed"):
        marks = values_of(story.result, name, False) & ~taken
        ends = edges[np.flatnonzero(np.diff(marks, prepend=False, append=False))]
        runs += [(first, last, name) for first, last in ends.reshape(-1, 2)]
        taken |= marks
    return runs


def path_chart(
    story: Story,
    width: int,
    others: Sequence[tuple[str, np.ndarray, np.ndarray]] = (),
    measure: str = "loss",
) -> dict[str, Any]:
    """A loss points down. `others` are further lines, each with its style, its periods' days and its rates."""
    sign = 1 if measure == "cost_of_living" else -1
    lines = [
        (style, days, sign * rates) for style, days, rates in (*others, ("main", story.days, story.rates_of(measure)))
    ]
    length, rates = max(days.sum() for _, days, _ in lines), np.concatenate([each for *_, each in lines] + [[0.0]])
    levels = MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(rates.min(), max(rates.max(), rates.min() + 1e-6))

    def x(day: float) -> float:
        return round(_LEFT + (width - _LEFT - _RIGHT) * day / length, 1)

    def y(rate: float) -> float:
        return round(HEIGHT - _BOTTOM - (HEIGHT - _BOTTOM - _TOP) * (rate - levels[0]) / (levels[-1] - levels[0]), 1)

    def steps(days: np.ndarray, values: np.ndarray) -> str:
        ends = days.cumsum()
        return " ".join(f"{x(a)},{y(v)} {x(b)},{y(v)}" for a, b, v in zip(ends - days, ends, values, strict=True))

    ticks, axis = _axis(story, length, (width - _LEFT - _RIGHT) // _PIXELS_A_TICK)
    return {
        "width": width,
        "height": HEIGHT,
        "left": _LEFT,
        "right": width - _RIGHT,
        "floor": HEIGHT - _BOTTOM,
        "zero": y(0),
        "levels": [(y(level), as_signed(level, 3)) for level in levels],
        "ticks": [(x(day), text, below) for day, text, below in ticks],
        "axis": axis,
        "shades": [(x(first), x(last), name) for first, last, name in _shaded(story)],
        "lines": [(style, steps(days, values)) for style, days, values in lines],
    }
