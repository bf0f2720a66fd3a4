"""Prices, and who pays them, in words."""

from typing import NamedTuple

import numpy as np
import xarray as xr

from xchoke._analysis.results.baseline import gdp_by_economy
from xchoke._analysis.results.measures import OIL_PRICES, bare, harm_sign, has_prices, mean_over_time, oil_price_of
from xchoke._present.periods import assumed_in_words
from xchoke._present.wording import as_money, as_percent, rounded
from xchoke._world.caveats import prices_note
from xchoke._world.labels import closed_days, display_names, values_of

BARREL = "USD a barrel"
# Less than this rounds to nothing wherever it is shown.
TRIFLE = 1e-9


class Words(NamedTuple):
    title: str
    meaning: str
    worst: str  # of the economy that is worst off by it
    best: str
    of_gdp: bool = True


WORDS = {
    "income_loss": Words(
        "Real income lost",
        "The GDP lost less the trading gain, as a share of GDP: the fall in what the economy's income buys. It is "
        "negative for an economy that gains.",
        "{} loses most real income",
        "{} gains most real income",
    ),
    "trading_gain": Words(
        "Trading gain",
        "What higher prices add to the economy's exports, less what they add to its imports, as a share of GDP. It is "
        "negative for an economy that pays more than it earns. In money it sums to zero over the world, "
        "but for any further freight, which buyers pay and no one gains.",
        "{} pays most for the change in prices",
        "{} gains most from prices",
    ),
    "cost_of_living": Words(
        "Cost of living",
        "The rise in the prices of what households buy. It is a rise in their level, and not a yearly rate of "
        "inflation. In a group, each member counts by its households' spending.",
        "the cost of living rises most in {}",
        "the cost of living falls most in {}",
        of_gdp=False,
    ),
    "subsidy_cost": Words(
        "Subsidy cost",
        "What it costs to keep part of the rise in fuel prices from households, as a share of GDP. It moves money "
        "within the economy, so it does not add to the real income lost.",
        "fuel subsidies cost most in {}",
        "fuel subsidies fall most in {}",
    ),
}
_OF_PRICES = {
    "price_change": ("Price change", "Against the usual price: 50% is half as much again."),
    "missing_supply": ("Missing supply", "The share of a market's usual supply that does not arrive, before stocks."),
}
_TOTALS = (
    "A total is against one whole year: 4% for three months is a total of 1%. A mean is over the days that it lasts."
)


def _basis(values: xr.DataArray) -> str:
    in_all = str(values.name).startswith("total_")
    if WORDS[bare(values.name)].of_gdp:
        return " of a year's GDP" if in_all else " of GDP"
    return " over a whole year" * in_all


def extremes(values: xr.DataArray, dim: str) -> list[str]:
    """Who is worst off by a measure and who best off, a clause each. Along other dimensions, the furthest counts."""
    words, names = WORDS[bare(values.name)], display_names(values, dim)
    costs = harm_sign(values) * np.nan_to_num(values.transpose(dim, ...).values.reshape(len(names), -1))
    up_to = "up to " * (costs.shape[1] > 1)
    return [
        f"{clause.format(names[int(sizes.argmax())])}: {up_to}{as_percent(sizes.max(), 2)}{_basis(values)}"
        for clause, sizes in ((words.worst, costs.max(1)), (words.best, -costs.min(1)))
        if sizes.max() > TRIFLE
    ]


def oil_in_words(case: xr.Dataset) -> str:
    """Of one computed case. Empty if it has no price of oil."""
    if (oil := oil_price_of(case)) is None:
        return ""
    if "time" not in oil.dims:
        return f"Oil costs {rounded(float(oil))} {BARREL}."
    mean, peak = rounded(float(mean_over_time(oil))), rounded(oil.values[values_of(oil, "days") > 0].max())
    return f"Oil costs {mean} {BARREL}" + (f" on average, and {peak} at its highest." if peak != mean else ".")


def assumed_oil_in_words(case: xr.Dataset) -> str:
    """With `until`, a price that is given holds only once the record ends."""
    if (oil := oil_price_of(case)) is None or "assumed" not in case.coords:
        return ""
    later = oil.values[case["assumed"].values & (closed_days(case).values > 0)]
    is_level = later.size and np.allclose(later, later[0])
    return f"Oil is taken to cost {rounded(later[0])} {BARREL} in the assumed periods." if is_level else ""


def both_sides_in_words(case: xr.Dataset) -> str:
    """The world's loss of income is net, and hides what moves between economies. Empty if none gains."""
    if "total_income_loss" not in case:
        return ""
    shares, gdp = case["total_income_loss"].values, gdp_by_economy(case)
    sides = {"lose": shares > TRIFLE, "gain": shares < -TRIFLE}
    told = [
        f"{f'1 economy {verb}s' if side.sum() == 1 else f'{side.sum()} economies {verb}'} "
        + as_money(abs(shares[side] @ gdp[side]), case["gdp"].units)
        for verb, side in sides.items()
        if side.any()
    ]
    return f"That is net of what prices move: {', and '.join(told)}." if len(told) == 2 else ""


def price_notes(result: xr.Dataset) -> list[tuple[str, str]]:
    """For a workbook: where the prices came from, and what each of the variables that it holds means."""
    if not has_prices(result):
        return []
    held = {bare(name) for name in result.data_vars}
    rows = [("Prices", prices_note(result))]
    rows += [(words.title, words.meaning) for name, words in WORDS.items() if name in held]
    rows += [("Oil price", f"In {BARREL}: the usual price, with the change in that of crude.")] * bool(
        held & set(OIL_PRICES)
    )
    rows += [row for name, row in _OF_PRICES.items() if name in held]
    rows += [("Totals and means", _TOTALS)] * any(bare(name) != name for name in result.data_vars)
    return [*rows, ("Assumed periods", assumed_in_words(result))]
