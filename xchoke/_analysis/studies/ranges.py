"""The likely range of an impact: a few solved draws of the options, under many draws of the table's errors."""

from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from xchoke._analysis.results.apply import count, finished, for_part, one_case
from xchoke._analysis.results.baseline import solved_gdp
from xchoke._analysis.results.groups import Members
from xchoke._analysis.studies.draws import as_options, uncertain_options, unit_points
from xchoke._analysis.studies.table_errors import LEVEL, SAMPLES, drawn_errors, error_sizes, errors_in_words
from xchoke._model.impact import impact
from xchoke._model.options.declarations import OPTIONS, value_of
from xchoke._model.options.option import Band
from xchoke._model.options.settings import Given
from xchoke._util.progress import compute
from xchoke._world.schema import labels_of

DRAWS = 12
# The least and the greatest of n draws hold (n - 1) / (n + 1) of all cases between them.
FEWEST_DRAWS = round((1 + LEVEL) / (1 - LEVEL))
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


def drawn_impacts(world: xr.Dataset, closure: Any, options: Given, draws: int | None = None) -> xr.Dataset:
    """Every economy's totals along `draw`, computed. Each option that was drawn is a coordinate, with its `band`."""
    draws = count("draws", DRAWS if draws is None else draws, FEWEST_DRAWS)
    bands = _bands(world, closure, options)
    functions = {name: band.quantiles for name, band in bands.items()}
    varied = as_options(functions, unit_points(draws, len(bands), 0)) if bands else {}
    solved = impact(world, closure, for_part(options, "range") | varied, _SOLVED)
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
    inside = np.isin(labels_of(result, "country"), whom.countries)
    errors = drawn_errors(result, inside)

    def weights(sizes: xr.Variable) -> np.ndarray:
        return sizes.values[inside] / (sizes.values[inside].sum() or 1)

    def parts(name: str, weight: np.ndarray) -> np.ndarray:
        """Each member's part in the whole, by (draw, member)."""
        return drawn.variables[name].values[:, inside] * weight

    def interval(name: str, weight: np.ndarray, error: np.ndarray) -> tuple[float, float]:
        return _interval(float(result.variables[name].values[inside] @ weight), parts(name, weight).sum(1), error)

    by_gdp, income, living = weights(solved_gdp(result)), None, None
    lost = parts("total_loss", by_gdp)
    of_output = lost @ errors["output"]
    if "total_income_loss" in drawn:
        typical = np.median(abs(drawn.variables["total_loss"].values - drawn.variables["total_income_loss"].values), 1)
        of_gain = (lost - parts("total_income_loss", by_gdp)) @ errors["gain"]
        of_gain += np.outer(typical, by_gdp @ errors["gain_floor"])
        income = interval("total_income_loss", by_gdp, of_output - of_gain)
        by_spending = weights(result.variables["household_spending"])
        of_living = parts("mean_cost_of_living", by_spending) @ errors["cost_of_living"]
        living = interval("mean_cost_of_living", by_spending, of_living)
    table_error = float(error_sizes(result)[0, inside] @ by_gdp)
    return Range(LEVEL, interval("total_loss", by_gdp, of_output), income, living, drawn.sizes["draw"], table_error)


def what_is_drawn(drawn: xr.Dataset) -> list[tuple[str, str]]:
    """Each option's label with its band in words, and then the table's errors."""
    rows = []
    for name, option in OPTIONS.items():
        if name in drawn.coords and "band" in (attrs := drawn[name].attrs):
            basis = "assumed" if attrs["band_is_assumed"] else "from published evidence"
            rows.append((option.label, "{:g} to {:g}, {}".format(*attrs["band"], basis)))
    return rows + errors_in_words(drawn)
