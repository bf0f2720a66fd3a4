"""What an impact means for one economy or group, in the order in which one would tell it."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from xchoke._analysis.results.baseline import gdp_by_economy
from xchoke._analysis.results.closure_words import closure_in_words
from xchoke._analysis.results.groups import Members, summed
from xchoke._analysis.results.shortages import shortages
from xchoke._catalogue.names import listed
from xchoke._model.closures.intensities import gates_in
from xchoke._model.options.declarations import OPTIONS
from xchoke._present import reasons
from xchoke._present.periods import dates_in_words
from xchoke._present.prices import TRIFLE, assumed_oil_in_words, oil_in_words
from xchoke._present.shipping import own_recovery_in_words
from xchoke._present.wording import as_money, as_percent, day_in_words, in_a_row, money_of, rounded
from xchoke._world.caveats import updated_from
from xchoke._world.labels import EST, closed_days, display_names, marks_of, values_of

_WITH_THE = ("EU2", "Euro area", "G7", "G20", "OECD", "GCC", "Netherlands", "Philippines", "United ")
_CANAL_DIVISION = "52"
_CAUSES = {
    "severance": reasons.SALES,
    "propagation": reasons.ORDERS,
    "bundle_final": reasons.INPUTS,
    "bundle_intermediate": reasons.INPUTS,
}


class Industry(NamedTuple):
    name: str
    money: float  # value added lost
    share: float  # of its own output, while the closure lasts


class Story:
    """`result` is one computed case of `impact`. Losses are positive, and without prices income is output."""

    def __init__(self, result: xr.Dataset, whom: Members) -> None:
        if not (lasting := values_of(result, "days") > 0).all():
            result = result.isel(time=lasting)
        self.result, self.whom = result, whom
        self.own = summed(result, [whom]).isel(group=0)
        self.has_prices = "total_income_loss" in self.own
        self.measure = "income_loss" if self.has_prices else "loss"
        self.gdp = float(gdp_by_economy(self.own))
        self.money, self.share = float(self.own["total_gdp_loss"]), float(self.own["total_loss"])
        self.income_share = float(self.own[f"total_{self.measure}"])
        self.income_money = self.income_share * self.gdp if self.has_prices else self.money
        self.cost_of_living = float(values_of(self.own, "mean_cost_of_living", 0.0))
        self.units, self.days = str(result["total_gdp_loss"].units), values_of(result, "days")
        self.rates, self.closure, self.dollars = self.rates_of("loss"), closure_in_words(result), money_of(result)
        self.mean_rate = float(np.average(self.rates, weights=closed_days(result)))
        marked = bool(values_of(self.own, "estimated", False)) and 1 < len(whom.countries) < result.sizes["country"]
        self.name = whom.name + " (partly est.)" * marked

    def rates_of(self, measure: str) -> np.ndarray:
        return self.own[measure].values

    def amount(self, money: float, digits: int = 2) -> str:
        return as_money(money, self.units, digits)

    def closes(self, gate: str) -> bool:
        return gate in gates_in(str(self.result["closed"].item()))

    def _in_money(self, share: str) -> float:
        size = float(values_of(self.own, f"total_{share}", 0.0))
        return size * self.gdp if abs(size) > TRIFLE else 0.0

    @property
    def subsidy(self) -> float:
        return self._in_money("subsidy_cost")

    @property
    def households_bill(self) -> float:
        """What the higher cost of living adds to their spending, in all."""
        return float(values_of(self.own, "total_cost_of_living", 0.0) * values_of(self.own, "household_spending", 0.0))

    @cached_property
    def dates(self) -> str:
        return f"{dates_in_words(self.result)} {assumed_oil_in_words(self.result)}".strip()

    @property
    def basis(self) -> str:
        """How far its own figures are estimates, in a sentence. Empty if they are as published."""
        members, size = self.result["gdp"].sel(country=self.whom.countries), len(self.whom.countries)
        words = {
            "updated": updated_from(self.result),
            "estimated": "estimated from national figures, with the industries of similar economies",
        }
        counts = {text: int(n) for grade, text in words.items() if (n := marks_of(members, grade, size).sum())}
        if size == 1:
            return "".join(f"The figures for {self._in_a_sentence.removesuffix(EST)} are {text}." for text in counts)
        parts = [f"{'all' if n == size else n} {'is' if n == 1 else 'are'} {text}" for text, n in counts.items()]
        return f"Of its {size} economies, {', and '.join(parts)}." if parts else ""

    @property
    def _in_a_sentence(self) -> str:
        return "the world" if self.whom.label == "world" else "the " * self.whom.name.startswith(_WITH_THE) + self.name

    def industries(self, top: int) -> list[Industry]:
        lost, names = self.own["total_sector_gdp_loss"].values, display_names(self.own, "sector")
        if self._in_money("toll_loss") and "divisions" in self.own.coords:  # few would look for it under warehousing
            holds = [_CANAL_DIVISION in str(each).split() for each in self.own["divisions"].values]
            names = [name + " (with the canal)" * own for name, own in zip(names, holds, strict=True)]
        shares = np.average(self.own["sector_loss"].transpose("time", "sector").values, 0, closed_days(self.result))
        return [Industry(names[at], lost[at], shares[at]) for at in np.argsort(-lost)[:top] if lost[at] > 0]

    @cached_property
    def income_parts(self) -> dict[str, float]:
        """The real income lost, in money, by its cause. One can be negative."""
        dues, freight = self._in_money("toll_loss"), self._in_money("freight_cost")
        parts = {reasons.PRICES: -self._in_money("trading_gain") - freight, reasons.FREIGHT: freight}
        parts |= {reasons.DUES: dues, reasons.SALES: -dues, reasons.ORDERS: 0.0, reasons.INPUTS: 0.0}
        weights = (self.own["channel_loss"].transpose("channel", "time").values @ self.days).tolist()
        for channel, weight in zip(self.own["channel"].values, weights, strict=True):
            parts[_CAUSES[channel]] += self.money * weight / sum(weights) if sum(weights) else 0.0
        return parts

    @cached_property
    def plight(self) -> reasons.Plight:
        return reasons.plight_of(self)

    @cached_property
    def all_shortages(self) -> pd.DataFrame:
        """By their day. Every sentence and table about them is made from these rows."""
        return shortages(self.result.sel(country=self.whom.countries), None, None)

    def shortages(self, top: int) -> pd.DataFrame:
        """The first and the largest, by their day."""
        rows = self.all_shortages
        return rows.loc[sorted([*rows.index[:1], *rows["missed_input"].iloc[1:].nlargest(top - 1).index])]

    def headline(self, digits: int = 2) -> str:
        """What it loses or gains, to follow a colon or a comma."""
        name, share = self._in_a_sentence, self.income_share
        if abs(share) <= TRIFLE:
            return f"{name} loses nothing in this model"
        money = self.amount(abs(self.income_money), digits) + " of real income" * self.has_prices
        verb, part = "loses" if share > 0 else "gains", as_percent(abs(share), digits)
        return f"{name} {verb} about {money}, or {part} of a year's GDP"

    def why(self) -> list[str]:
        return [*reasons.why(self), *filter(None, [reasons.among_members(self)])]

    def output(self) -> str:
        if not self.share > TRIFLE:
            return ""
        mean, worst = as_percent(self.mean_rate, 2), as_percent(self.rates.max(), 2)
        course = f"{mean} below normal" + (f" on average and {worst} at worst" if worst != mean else "")
        hit = in_a_row([each.name.lower() for each in self.industries(3)])
        return f"Its output runs {course}, with the largest losses in {hit}."

    def living(self) -> str:
        """Its cost of living, the price of oil, and what the state pays to hold prices down. Empty without prices."""
        if not self.has_prices:
            return ""
        if abs(rise := self.cost_of_living) <= TRIFLE:
            return "Its cost of living does not change in the model, where only fuel and freight get dearer."
        moves = f"Its cost of living is {as_percent(abs(rise), 2)} {'higher' if rise > 0 else 'lower'} while it lasts"
        if self.subsidy > 0.1 * abs(self.households_bill):
            moves += f", after an estimated {self.amount(self.subsidy)} of further fuel subsidies"
        if not (oil := oil_in_words(self.result)):
            return f"{moves}."
        usual = rounded(float(values_of(self.result, "usual_oil_price", OPTIONS["usual_oil_price"].default)))
        return f"{moves}. {oil.removesuffix('.')}, where we take {usual} as usual."

    def supplies(self) -> str:
        """What runs short."""
        if (rows := self.all_shortages).empty:
            return "No input runs short in the model."

        def named(row: pd.Series) -> str:
            where = f", in {row['economy']}" * (len(self.whom.countries) > 1)
            return f"on {day_in_words(row)} ({row['input'].lower()}{where})"

        first, largest = rows.iloc[0], rows.loc[rows["missed_input"].idxmax()]
        if len(rows) == 1:
            told = f"One shortage begins {named(first)}."
        elif first.name == largest.name:
            told = f"Of {len(rows):,} shortages, the first and largest begins {named(first)}."
        else:
            told = f"Of {len(rows):,} shortages, the first begins {named(first)}, and the largest {named(largest)}."
        part = self.income_parts[reasons.INPUTS] / self.money if self.money > 0 else 0.0
        return f"{told} Want of inputs causes {f'{part:.0%}' if part >= 0.01 else 'under 1%'} of its lost output."

    def recovery(self) -> str:
        """When it is back to normal. Empty unless that was followed."""
        return own_recovery_in_words(self.own)

    def details(self) -> list[str]:
        """What follows the reasons: output, the cost of living, supplies and the recovery."""
        return list(filter(None, [self.output(), self.living(), self.supplies(), self.recovery()]))

    def finding(self) -> list[str]:
        """Income, why, and the details."""
        opening = f"{self.closure}:" if "event" in self.result.attrs else f"With the {self.closure},"
        return [f"{opening} {self.headline()}.", *self.why(), *self.details()]

    def absent(self) -> str:
        """The members that the table lacks. Empty if none."""
        missing = self.whom.missing
        return f"That leaves out {listed(missing, 30)}, which the table lacks." if missing else ""

    def caveat(self) -> str:
        """What a reader should know beside the headline."""
        return " ".join(filter(None, [reasons.main_doubt(self), self.basis]))
