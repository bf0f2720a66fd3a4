import numpy as np
import pytest
import xarray as xr

import xchoke
from tests.benchmarks.range_coverage import TOTALS, coverage
from tests.worlds import COUNTRIES, made_up, with_households
from xchoke._analysis.results.groups import whom
from xchoke._analysis.studies.ranges import drawn_impacts, likely_range, what_is_drawn
from xchoke._analysis.studies.table_errors import ERRORS

SHORT = {"duration": 14, "stocks": 3}
PRICED = SHORT | {"prices": "market", "step": 14}


@pytest.fixture(scope="module")
def priced():
    world = with_households(made_up(geography=xchoke.SeaRoutes()))
    return world, world.choke.impact("hormuz", **PRICED), drawn_impacts(world, "hormuz", PRICED)


def graded(result, grade):
    return result.assign_coords({grade: ("country", np.ones(result.sizes["country"], bool))})


def alike(grade, loss=0.01, gain=0.02, living=0.03):
    """A year's result for economies of one size and grade, and draws that all agree with it."""
    values = zip(TOTALS, (loss, loss - np.asarray(gain), living), strict=True)
    ones = xr.DataArray(np.ones(len(COUNTRIES)), {"country": list(COUNTRIES)})
    result = xr.Dataset({name: ones * value for name, value in values} | {"household_spending": ones})
    result = graded(result.assign_coords(gdp=ones, days=365), grade)
    return result, result.expand_dims(draw=12)


def range_of(name, result, drawn):
    return likely_range(result, drawn, whom(result, name))


@pytest.mark.parametrize("name", ["JPN", "SAU", "JPN+DEU", None])
def test_the_range_holds_the_central_figure(priced, name):
    _, result, drawn = priced
    own = result.choke.groups({"own": whom(result, name).countries}).squeeze("group")
    for (low, high), total in zip(range_of(name, result, drawn)[1:4], TOTALS, strict=True):
        assert low < high
        assert np.clip(own[total].item(), low, high) == pytest.approx(own[total].item(), rel=1e-12)


def test_it_is_widened_to_a_central_figure_that_no_draw_reaches():
    result, drawn = alike("published")
    assert range_of("JPN", result, 2 * drawn).output == (0.01, 0.02)


def test_it_holds_the_stated_share_of_other_draws(priced):
    world, result, drawn = priced
    held = coverage(result, drawn, world.choke.uncertainty("hormuz", draws=64, seed=1, **PRICED)).mean(0)
    assert ((held >= 0.8) & (held < 1)).all()


def test_a_tenth_of_further_draws_is_expected_beyond_each_end():
    result, _ = alike("published", loss=0.1)
    drawn = (xr.DataArray(np.arange(19, 0, -1) / 100, dims="draw") * result.gdp).to_dataset(name="total_loss")
    assert range_of("JPN", result, drawn).output == pytest.approx((0.02, 0.18), abs=1e-4)  # the 2nd and 18th of 19


@pytest.mark.parametrize("grade", ERRORS)
def test_with_draws_that_agree_the_range_is_the_tables_error(grade):
    found, error = range_of("JPN", *alike(grade)), ERRORS[grade]
    assert np.log(np.divide(found.output, 0.01)) == pytest.approx([-error.output, error.output], rel=0.01)
    assert np.log(found.cost_of_living[1] / 0.03) == pytest.approx(error.cost_of_living, rel=0.01)
    assert found.table_error == pytest.approx(error.output, rel=0.01)


def test_a_balance_near_zero_has_the_error_of_a_typical_one():
    result, drawn = alike("updated", loss=0, gain=np.where(np.equal(COUNTRIES, "JPN"), 0, 0.02))
    error = 0.02 * ERRORS["updated"].gain * 11 / 12  # the share of the world that is not Japan
    assert range_of("JPN", result, drawn).income == pytest.approx((-error, error), rel=0.01)
    assert range_of(None, result, drawn).income == pytest.approx((-0.02 * 11 / 12,) * 2)


@pytest.mark.parametrize("name", ["JPN", "SAU", "JPN+DEU"])
def test_it_is_wider_for_an_updated_economy_and_wider_still_for_an_estimated_one(priced, name):
    _, result, drawn = priced
    found = [range_of(name, graded(result, grade), drawn) for grade in ("published", "updated", "estimated")]
    assert (np.diff([np.ptp(each[1:4], axis=1) for each in found], axis=0) > 0).all()
    assert 0 == found[0].table_error < found[1].table_error < found[2].table_error


def test_members_errors_cancel_only_in_part():
    """Twelve errors with half of their variance in common."""
    expected = ERRORS["updated"].output * (0.5 + 0.5 / 12) ** 0.5
    assert range_of(None, *alike("updated")).table_error == pytest.approx(expected, rel=0.05)


def test_no_economy_loses_more_than_all_its_output():
    found = range_of("JPN", *alike("estimated", loss=0.9, gain=0))
    assert (found.output[1], found.income[1]) == pytest.approx((1, 1))


def test_a_long_closure_is_drawn_by_the_month_around_its_weekly_figure(routed, tmp_path):
    options = {"duration": 120, "stocks": 3, "voyages": True, "tau": 0.3, "rho": -1, "varrho": -1, "delta": 0.1}
    drawn = drawn_impacts(routed, "suez", options | {"checkpoint": tmp_path}, 9)
    result, monthly = (routed.choke.impact("suez", step=step, **options) for step in (7, 31))
    np.testing.assert_allclose(drawn.central_total_loss, monthly.total_loss)
    assert {folder.name for folder in tmp_path.iterdir()} == {"range", "range_central"}
    unmoved = drawn.assign(total_loss=monthly.total_loss.reset_coords(drop=True).expand_dims(draw=drawn.draw))
    weekly = result.total_loss.sel(country="DEU").item()
    assert monthly.total_loss.sel(country="DEU").item() != pytest.approx(weekly)
    assert range_of("DEU", result, unmoved).output == pytest.approx((weekly, weekly))


def test_each_draw_is_the_impact_of_its_options_on_a_lazy_world_and_a_path(lazy_world):
    drawn = drawn_impacts(lazy_world, "hormuz_2026", {"stocks": 3, "duration": 10}, 9)
    assert drawn.converged.values.tolist() == [True] * 9
    own = {name: drawn[name].values[4] for name in ("tau", "rho", "varrho", "stock_scale")}
    alone = lazy_world.choke.impact("hormuz_2026", 10, stocks=3, **own)
    np.testing.assert_allclose(drawn.total_loss[4], alone.total_loss)


def test_given_options_stay_fixed_but_a_factor_on_stocks_moves_its_band(world):
    drawn = drawn_impacts(world, "hormuz", SHORT | {"tau": 0.5, "stock_scale": 3}, 9)
    assert drawn.tau.item() == 0.5
    assert 1.5 < drawn.stock_scale.min() < 3 < drawn.stock_scale.max() < 6
    assert dict(what_is_drawn(drawn)) == {
        "Ease of swapping inputs": "-4 to -1",
        "Ease of doing without inputs": "-4 to -1",
        "Share of trade that slips through": "0.05 to 0.15",
        "Stocks, as a multiple of those assumed": "1.5 to 6, assumed",
    }


def test_the_tables_errors_are_told_for_the_grades_and_measures_that_it_has(priced):
    drawn = graded(priced[2], "estimated")
    told, label = dict(what_is_drawn(drawn)), "Error in an estimated economy's table"
    assert [each for each in told if "Error" in each] == [label, "Errors within a group"]
    assert "cost of living" in told[label]
    assert "cost of living" not in dict(what_is_drawn(drawn[["total_loss"]]))[label]


def test_with_nothing_to_draw_the_range_is_the_figure(world):
    options = SHORT | {"tau": 0.3, "rho": -1, "varrho": -1, "delta": 0.1, "stock_scale": 0}
    result, drawn = world.choke.impact("hormuz", **options), drawn_impacts(world, "hormuz", options)
    loss = result.total_loss.sel(country="JPN").item()
    assert range_of("JPN", result, drawn) == (0.8, pytest.approx((loss, loss)), None, None, 1, 0)
    assert what_is_drawn(drawn) == []


@pytest.mark.parametrize("draws", [0, 8, 12.5, True, "12"])
def test_bad_draws_are_refused(world, draws):
    with pytest.raises(xchoke.ParameterError, match="draws must be a whole number, 9 or more"):
        drawn_impacts(world, "hormuz", SHORT, draws)
