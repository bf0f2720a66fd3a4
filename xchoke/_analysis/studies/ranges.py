"""The likely range of an impact: a few solved draws of the options, under many draws of the table's errors."""

from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from xchoke._analysis.results.apply import count, finished, for_part, one_case
from xchoke._analysis.results.baseline import gdp_by_economy
from xchoke._analysis.results.groups import Members
from xchoke._analysis.studies.draws import as_options, uncertain_options, unit_points
from xchoke._analysis.studies.table_errors import LEVEL, SAMPLES, at_least_typical, drawn_errors, errors_in_words
from xchoke._model.closures.paths import course_of_path
from xchoke._model.impact import impact
from xchoke._model.options.declarations import OPTIONS, value_of
from xchoke._model.options.durations import days_in
from xchoke._model.options.option import Band
from xchoke._model.options.settings import Given
from xchoke._util.progress import compute
from xchoke._world.labels import any_by_period
from xchoke._world.schema import aligned, labels_of

DRAWS = 12
# The least and the greatest of n draws hold (n - 1) / (n + 1) of all cases between them.
FEWEST_DRAWS = round((1 + LEVEL) / (1 - LEVEL))
# In days. A long closure is drawn in steps of a month, which take about half the time of weekly ones.
_LONG_CLOSURE, _LONG_STEP = 120, 31
_SOLVED = ("loss", "income_loss", "cost_of_living")
_TOTALS = ("total_loss", "total_income_loss", "mean_cost_of_living")


class Range(NamedTuple):
    level: float  # the stated probability
    output: tuple[float, float]  # total_loss, as shares of a year's GDP: low, then high
    income: tuple[float, float] | None  # total_income_loss; None without prices
    cost_of_living: tuple[float, float] | None  # mean_cost_of_living
    draws: int  # the solves behind it
    table_error: float  # the rough relative error of the table that it includes


def _bands(world: xr.Dataset, closure: Any, options: Given) -> dict[str, Band]:
    """A factor on the stocks that was given moves their band, and does not close it."""
    bands = uncertain_options(world, closure, {**options, "stock_scale": None})
    band, scale = bands.pop("stock_scale"), float(np.squeeze(value_of(options, "stock_scale")))
    moved = {"stock_scale": band._replace(mild=scale * band.mild, harsh=scale * band.harsh)} if scale else {}
    return bands | moved


def _is_long(world: xr.Dataset, closure: Any, options: Given) -> bool:
    if (duration := options.get("duration")) is not None:
        return any(days_in("duration", each) >= _LONG_CLOSURE for each in np.ravel(duration))
    severity = course_of_path(aligned(world), closure, options)[0]["severity"]
    return bool(severity["days"].values[any_by_period(severity > 0)].sum() >= _LONG_CLOSURE)


def _totals(world: xr.Dataset, closure: Any, options: Given) -> xr.Dataset:
    solved = impact(world, closure, options, _SOLVED)
    totals = solved[[name for name in _TOTALS if name in solved]].assign(converged=solved["converged"].all("time"))
    totals = one_case(compute(totals, value_of(options, "progress")), ("draw", "country"), "A range")
    return finished(totals.transpose(..., "country"), "range", solved)


def drawn_impacts(world: xr.Dataset, closure: Any, options: Given, draws: int | None = None) -> xr.Dataset:
    """Every economy's totals along `draw`, computed. Each option that was drawn is a coordinate, with its `band`.

    If the draws take longer steps than were asked for, `central_...` are the central totals at those steps.
    """
    draws = count("draws", DRAWS if draws is None else draws, FEWEST_DRAWS)
    if not (bands := _bands(world, closure, options)):
        return _totals(world, closure, for_part(options, "range")).expand_dims("draw")
    varied = as_options({name: band.quantiles for name, band in bands.items()}, unit_points(draws, len(bands), 0))
    is_coarse = days_in("step", value_of(options, "step")) < _LONG_STEP and _is_long(world, closure, options)
    options = {**options, "step": _LONG_STEP} if is_coarse else options
    drawn = _totals(world, closure, for_part(options, "range") | varied)
    for name, band in bands.items():
        drawn.coords[name] = varied[name].assign_attrs(band=sorted(band[:2]), band_is_assumed=int(band.assumed))
    if is_coarse:
        central = _totals(world, closure, for_part(options, "range_central"))
        drawn["converged"].values &= bool(central["converged"])
        drawn = drawn.assign({f"central_{name}": central.variables[name] for name in _TOTALS if name in central})
    return drawn


def _around(result: xr.Dataset, drawn: xr.Dataset, name: str) -> np.ndarray:
    """By (draw, economy), less what longer steps add to the central figure."""
    central = result.variables[name].values
    return drawn.variables[name].values - (np.asarray(drawn.variables.get(f"central_{name}", central)) - central)


def _interval(solved: np.ndarray, errors: np.ndarray) -> list[float]:
    """`solved` is by draw, and the `errors` to add to it by (draw, sample)."""
    order, samples = solved.argsort(), np.arange(SAMPLES)
    # A further draw falls below the kth of n with probability k / (n + 1).
    places = np.clip((samples + 0.5) / SAMPLES * (len(order) + 1) - 1, 0, len(order) - 1)
    between, nearest = np.interp(places, np.arange(len(order)), solved[order]), order[places.round().astype(int)]
    return np.quantile(between + errors[nearest, samples], [(1 - LEVEL) / 2, (1 + LEVEL) / 2]).tolist()


def likely_range(result: xr.Dataset, drawn: xr.Dataset, whom: Members) -> Range:
    """Around `result`, which is one computed impact, and widened to hold it. It does not cover error in the model."""
    inside, gdp = np.isin(labels_of(result, "country"), whom.countries), gdp_by_economy(result)
    in_output, in_living, in_gain = drawn_errors(result, inside)
    solved = {name: _around(result, drawn, name) for name in _TOTALS if name in drawn}

    def parts(values: np.ndarray, sizes: np.ndarray) -> np.ndarray:
        """Each member's part in their mean."""
        return values[..., inside] * (sizes[inside] / (sizes[inside].sum() or 1))

    def interval(name: str, sizes: np.ndarray, errors: np.ndarray, most: float = np.inf) -> tuple[float, float]:
        central = float(parts(result.variables[name].values, sizes).sum())
        low, high = _interval(parts(solved[name], sizes).sum(1), errors)
        return min(low, central), max(min(high, most), central)

    # No economy loses more than it would have made.
    made, lost = float(result["days"].sum()) / 365, parts(solved["total_loss"], gdp)
    of_output, income, living = np.minimum(lost @ in_output, made - lost.sum(1, keepdims=True)), None, None
    if "total_income_loss" in solved:
        gains = parts(at_least_typical(solved["total_loss"] - solved["total_income_loss"]), gdp)
        # What members gain from each other cancels, and so does its error.
        of_gain = gains @ in_gain * (gdp[~inside].sum() / gdp.sum())
        income = interval("total_income_loss", gdp, of_output - of_gain)
        spending = result.variables["household_spending"].values
        living = interval("mean_cost_of_living", spending, parts(solved["mean_cost_of_living"], spending) @ in_living)
    table_error = float(np.quantile(abs(parts(np.ones(len(gdp)), gdp) @ np.log1p(in_output)), LEVEL))
    return Range(LEVEL, interval("total_loss", gdp, of_output, made), income, living, len(lost), table_error)


def what_is_drawn(drawn: xr.Dataset) -> list[tuple[str, str]]:
    """Each option's label with its band in words, and then the table's errors."""
    rows = []
    for name, option in OPTIONS.items():
        if name in drawn.coords and "band" in (attrs := drawn[name].attrs):
            rows.append((option.label, "{:g} to {:g}".format(*attrs["band"]) + ", assumed" * attrs["band_is_assumed"]))
    return rows + errors_in_words(drawn, "total_income_loss" in drawn)
