"""What the map can be coloured by, and the words for each."""

from typing import NamedTuple

import xarray as xr

from xchoke._analysis.results.baseline import gdp_by_economy
from xchoke._present.prices import TRIFLE
from xchoke._present.wording import as_loss

_OF_GDP = ("Of\xa0a\xa0year's GDP", "In all")


class Measure(NamedTuple):
    key: str  # in links and file names
    label: str
    variable: str  # one figure for each economy
    rate: str  # one for each period
    quantity: str
    over_time: str
    verbs: tuple[str, str]  # of an economy that is worse off, and of one that is better off
    lists: tuple[str, str]  # the titles of those
    headings: tuple[str, ...]  # of its share and, if it has that, its money
    beside: tuple[str, ...]  # the variables that explain it

    def figures(self, result: xr.Dataset) -> tuple[xr.DataArray, xr.DataArray | None]:
        """Shares and money, by economy or of one group."""
        shares, lost = result[self.variable], result["total_gdp_loss"]
        if self is INCOME:
            money = lost.copy(data=shares.values * gdp_by_economy(result))
            return shares, money.rename("total_income_loss_in_money")
        return shares, lost if self is OUTPUT else None

    def in_words(self, share: float) -> str:
        """As in "gains 1.20%"."""
        return f"{self.verbs[int(share < -TRIFLE)]} {as_loss(abs(share))}"


INCOME = Measure(
    "income",
    "Real income",
    "total_income_loss",
    "income_loss",
    "Real income lost or gained, as a share of a year's GDP",
    "Real income against normal, as a share of GDP",
    ("loses", "gains"),
    ("Lose most real income", "Gain most real income"),
    _OF_GDP,
    ("total_loss", "total_trading_gain"),
)
OUTPUT = Measure(
    "output",
    "Output",
    "total_loss",
    "loss",
    "Output lost, as a share of a year's GDP",
    "Output against normal",
    ("loses", "gains"),
    ("Lose most output", "Gain most output"),
    _OF_GDP,
    ("total_world_loss",),
)
PRICES = Measure(
    "prices",
    "Cost of living",
    "mean_cost_of_living",
    "cost_of_living",
    "Rise in the cost of living, on average while it lasts",
    "The cost of living against normal",
    ("up", "down"),
    ("The cost of living rises most", "The cost of living falls most"),
    ("While it lasts",),
    ("total_cost_of_living", "total_subsidy_cost"),
)
MEASURES = {each.key: each for each in (INCOME, OUTPUT, PRICES)}
