"""What the atlas lists of each economy or group: in words for its page, and in numbers for its CSV and workbook."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import pandas as pd

from xchoke._analysis.results.groups import Members
from xchoke._files.workbooks import AMOUNT, PERCENT, Tab
from xchoke._present.briefing import Briefing
from xchoke._present.prices import TRIFLE
from xchoke._present.wording import as_percent
from xchoke._world.labels import values_of


class Measure(NamedTuple):
    title: str
    unit: str
    harm: str  # the word for more than zero
    help: str
    variable: str  # of the result
    heading: str  # in the workbook


_OF_GDP = "% of a year's GDP"
MEASURES = {
    "income": Measure("Real income", _OF_GDP, "loss", "gain", "total_income_loss", "Real income lost"),
    "output": Measure("Output", _OF_GDP, "loss", "gain", "total_loss", "Output lost"),
    "cost_of_living": Measure(
        "Cost of living", "% while it lasts", "higher", "lower", "mean_cost_of_living", "Rise in the cost of living"
    ),
}
_IN_MONEY = {"income": "total_income_loss_in_money", "output": "total_gdp_loss"}


class Figure(NamedTuple):
    """Harm is above zero."""

    measure: Measure
    share: float
    money: float | None
    ends: tuple[float, float] | None

    def way(self, share: float) -> str:
        return self.measure.harm if share > TRIFLE else self.measure.help if share < -TRIFLE else ""

    def _words(self, share: float) -> str:
        return f"{as_percent(abs(share), 2)} {way}" if (way := self.way(share)) else "no change"

    @property
    def words(self) -> str:
        """A word says which way, since a minus sign would read as a loss."""
        return self._words(self.share)

    @property
    def range(self) -> str:
        if self.ends is None:
            return ""
        low, high = self.ends if max(self.ends) > TRIFLE else self.ends[::-1]
        first, last = self._words(low), self._words(high)
        if first == last:
            return last
        return f"{as_percent(abs(low), 2) if self.way(low) in ('', self.way(high)) else first} to {last}"


class Row(NamedTuple):
    """Only numbers and names, so that each brief's arrays can be let go."""

    whom: Members
    name: str
    page: str
    estimated: bool
    figures: dict[str, Figure]

    @property
    def first(self) -> Figure:
        """Real income, or output where there are no prices."""
        return next(iter(self.figures.values()))


def row_of(briefing: Briefing, page: str) -> Row:
    story, ranges = briefing.story, briefing.range
    sizes: dict[str, tuple[float, float | None]] = {"output": (story.share, story.money)}
    if story.has_prices:
        sizes = {"income": (story.income_share, story.income_money), **sizes}
        sizes["cost_of_living"] = story.cost_of_living, None
    figures = {key: Figure(MEASURES[key], *size, getattr(ranges, key, None)) for key, size in sizes.items()}
    return Row(story.whom, story.name, page, bool(values_of(story.own, "estimated", False)), figures)


def _numbers(row: Row, units: str) -> Iterator[tuple[str, str, str, Any]]:
    """Each one's name in the CSV, its heading and format in the workbook, and its value."""
    for key, (measure, share, money, ends) in row.figures.items():
        yield measure.variable, f"{measure.heading} ({measure.unit})", PERCENT, share
        if money is not None:
            yield _IN_MONEY[key], f"{measure.heading} ({units})", AMOUNT, money
        for end, value in zip(("low", "high"), ends or (), strict=False):
            yield f"{measure.variable}_{end}", f"{measure.heading}, {end} end ({measure.unit})", PERCENT, value


def frame_of(rows: list[Row]) -> pd.DataFrame:
    return pd.DataFrame(
        {"country": row.whom.label, "country_name": row.name, "estimated": row.estimated}
        | {name: value for name, _, _, value in _numbers(row, "")}
        | {"brief": row.page}
        for row in rows
    )


def tab_of(name: str, kind: str, rows: list[Row], units: str) -> Tab:
    numbers = list(_numbers(rows[0], units))
    headings = {"country_name": kind, "country": "Code"} | {column: heading for column, heading, _, _ in numbers}
    formats = {heading: style for _, heading, style, _ in numbers}
    return Tab(name, frame_of(rows)[list(headings)].rename(columns=headings), formats)
