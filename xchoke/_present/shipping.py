"""Dues, freight, delays and the recovery, in words. Each is empty where the result does not count it."""

import numpy as np
import pandas as pd
import xarray as xr

from xchoke._analysis.results.baseline import gdp_by_economy
from xchoke._files.dates import date_in_words
from xchoke._present.prices import TRIFLE
from xchoke._present.wording import a_few_of, as_money, in_a_row
from xchoke._world.labels import display_names, values_of


def in_money(case: xr.Dataset, share: str) -> np.ndarray:
    """By economy, from a share of GDP in one computed case: in all if it has periods, and else a year."""
    if (name := "total_" * ("time" in case.dims) + share) not in case:
        return np.zeros(case.sizes["country"])
    shares = case[name].values
    return np.where(shares > TRIFLE, shares, 0.0) * gdp_by_economy(case)


def carriage_in_words(case: xr.Dataset) -> str:
    """Of the world."""
    units, a_year = case["gdp"].units, " a year" * ("time" not in case.dims)
    dues, freight = in_money(case, "toll_loss"), in_money(case, "freight_cost").sum()
    owners = [
        f"{name} {as_money(dues[at], units)}" for at, name in enumerate(display_names(case, "country")) if dues[at]
    ]
    sentences = [f"Lost canal dues cost {in_a_row(owners)}{a_year}."] if owners else []
    sentences += [f"Longer voyages add an estimated {as_money(freight, units)}{a_year} to freight."] * bool(freight)
    if "delayed_inputs" in case and (held := float(case["delayed_inputs"].sum("country").max())):
        sentences.append(f"Inputs worth up to {as_money(held, units)} are held up, and arrive late.")
    return " ".join(sentences)


def _when(case: xr.Dataset, day: float) -> str:
    later = day - float(case["duration"])
    if later < 0.5:
        return "as soon as the closure ends"
    start = case["time"].values[0]
    date = f", by {date_in_words(start + pd.to_timedelta(day, 'D'))}" if case["time"].dtype.kind == "M" else ""
    return f"within {later:.0f} day{'s' * (round(later) != 1)} of the closure's end{date}"


def _followed(case: xr.Dataset) -> str:
    return f"the {values_of(case, 'days').sum() - float(case['duration']):.0f} days that were followed"


def own_recovery_in_words(own: xr.Dataset) -> str:
    """Of one economy or group."""
    if "normal_day" not in own:
        return ""
    output, both = float(own["output_normal_day"]), float(own["normal_day"])
    if np.isnan(output):
        return f"Its output is not back to normal within {_followed(own)}."
    if both == output:
        return f"Its output and stocks are back to normal {_when(own, both)}."
    stocks = f"not within {_followed(own)}" if np.isnan(both) else _when(own, both)
    return f"Its output is back to normal {_when(own, output)}, and its stocks {stocks}."


def recovery_in_words(case: xr.Dataset) -> str:
    """Of all economies: by when, and which take longest."""
    if "normal_day" not in case:
        return ""
    names, gdp, sentences = np.array(display_names(case, "country")), case["gdp"].values, []
    for name, what in (("output_normal_day", "Output is"), ("normal_day", "Stocks are")):
        days = np.nan_to_num(case[name].values, nan=np.inf)
        last = names[np.argsort(-gdp)][days[np.argsort(-gdp)] == days.max()].tolist()
        named = a_few_of(last)
        if np.isinf(days.max()):
            sentences.append(f"{what} not back to normal within {_followed(case)} in {named}.")
        else:
            slowest = f", last in {named}" * (len(last) < len(names))
            sentences.append(f"{what} back to normal everywhere {_when(case, days.max())}{slowest}.")
    return " ".join(sentences)
