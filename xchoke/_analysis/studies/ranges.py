"""The likely range of an impact: a few solved draws of the options, under many draws of the table's errors."""

from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from xchoke._analysis.results.apply import count, finished, for_part, one_case
from xchoke._analysis.results.baseline import gdp_by_economy
from xchoke._analysis.results.groups import Members
from xchoke._analysis.studies.draws import as_options, uncertain_options, unit_points
from xchoke._analysis.studies.table_errors import LEVEL, SAMPLES, at_least_typical, drawn_errors, errors_in_words
from xchoke._model.closures.paths import course_of_path, is_path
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
# In days. Steps of a month take a third to a half of the time of weekly ones, and hardly move a long closure's totals.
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


def _step(world: xr.Dataset, closure: Any, options: Given) -> float:
    step, duration = days_in("step", value_of(options, "step")), options.get("duration")
    if duration is None and is_path(closure):
        severity = course_of_path(aligned(world), closure, options)[0]["severity"]
        days = float(severity["days"].values[any_by_period(severity > 0)].sum())
    else:
        days = max(days_in("duration", each) for each in np.ravel(duration))
    return max(step, _LONG_STEP) if days >= _LONG_CLOSURE else step


def drawn_impacts(world: xr.Dataset, closure: Any, options: Given, draws: int | None = None) -> xr.Dataset:
    """Every economy's totals along `draw`, computed. Each option that was drawn is a coordinate, with its `band`."""
    draws = count("draws", DRAWS if draws is None else draws, FEWEST_DRAWS)
    bands = _bands(world, closure, options)
    functions = {name: band.quantiles for name, band in bands.items()}
    varied = as_options(functions, unit_points(draws, len(bands), 0)) if bands else {}
    options = for_part(options, "range") | varied | {"step": _step(world, closure, options)}
    solved = impact(world, closure, options, _SOLVED)
    totals = solved[[name for name in _TOTALS if name in solved]].assign(converged=solved["converged"].all("time"))
    totals = one_case(compute(totals, value_of(options, "progress")), ("draw", "country"), "A range")
    totals = totals if bands else totals.expand_dims("draw")
    for name, band in bands.items():
        totals.coords[name] = varied[name].assign_attrs(band=sorted(band[:2]), band_is_assumed=int(band.assumed))
    return finished(totals.transpose("draw", "country"), "range", solved)


def _interval(central: float, solved: np.ndarray, errors: np.ndarray) -> tuple[float, float]:
    """`solved` is by draw, and the `errors` to add to it by (draw, sample). It is widened to hold `central`."""
    order, samples = solved.argsort(), np.arange(SAMPLES)
    # A further draw falls below the kth of n with probability k / (n + 1).
    places = np.clip((samples + 0.5) / SAMPLES * (len(order) + 1) - 1, 0, len(order) - 1)
    values = (
        np.interp(places, np.arange(len(order)), solved[order]) + errors[order[places.round().astype(int)], samples]
    )
    low, high = np.quantile(values, [(1 - LEVEL) / 2, (1 + LEVEL) / 2]).tolist()
    return min(low, central), max(high, central)


def likely_range(result: xr.Dataset, drawn: xr.Dataset, whom: Members) -> Range:
    """Around `result`, which is one computed impact. It does not cover error in the model."""
    inside, gdp = np.isin(labels_of(result, "country"), whom.countries), gdp_by_economy(result)
    in_output, in_living, in_gain = drawn_errors(result, inside)
    solved = {name: drawn.variables[name].values for name in _TOTALS if name in drawn}

    def mean(values: np.ndarray, sizes: np.ndarray, errors: np.ndarray | None = None) -> np.ndarray:
        """Over the members, of their values or else of the errors in those."""
        parts = values[..., inside] * (sizes[inside] / (sizes[inside].sum() or 1))
        return parts.sum(-1) if errors is None else parts @ errors

    def interval(name: str, sizes: np.ndarray, errors: np.ndarray) -> tuple[float, float]:
        return _interval(float(mean(result.variables[name].values, sizes)), mean(solved[name], sizes), errors)

    # No economy loses more than it would have made.
    made, lost = float(result["days"].sum()) / 365, solved["total_loss"]
    of_output, income, living = np.minimum(mean(lost, gdp, in_output), made - mean(lost, gdp)[:, None]), None, None
    low, high = interval("total_loss", gdp, of_output)
    if "total_income_loss" in solved:
        gains = at_least_typical(lost - solved["total_income_loss"])
        # One economy's gain from prices is another's loss, so the world's is certain.
        of_gain = mean(gains, gdp, in_gain) * (gdp[~inside].sum() / gdp.sum())
        income = interval("total_income_loss", gdp, of_output - of_gain)
        spending = result.variables["household_spending"].values
        living = interval("mean_cost_of_living", spending, mean(solved["mean_cost_of_living"], spending, in_living))
    table_error = float(np.quantile(abs(mean(np.ones(len(gdp)), gdp, np.log1p(in_output))), LEVEL))
    return Range(LEVEL, (low, min(high, made)), income, living, drawn.sizes["draw"], table_error)


def what_is_drawn(drawn: xr.Dataset) -> list[tuple[str, str]]:
    """Each option's label with its band in words, and then the table's errors."""
    rows = []
    for name, option in OPTIONS.items():
        if name in drawn.coords and "band" in (attrs := drawn[name].attrs):
            rows.append((option.label, "{:g} to {:g}".format(*attrs["band"]) + ", assumed" * attrs["band_is_assumed"]))
    return rows + errors_in_words(drawn, "total_income_loss" in drawn)
