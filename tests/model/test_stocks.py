import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import xchoke
from tests.conftest import reference
from tests.worlds import by_hand, cut, random_economy

PATH = xr.DataArray([0.9, 0.9, 0.4, 0.0, 0.7], {"time": pd.date_range("2026", periods=5, freq="MS")})


@pytest.mark.parametrize("options", [{}, {"bundle": "published", "tau": [0.2, 0.5]}, {"rule": "rationing"}])
def test_no_stocks_give_the_timeline(routed, options):
    path = {"hormuz": PATH, "suez": PATH[::-1].assign_coords(time=PATH.time)}
    plain, stocked = (routed.choke.timeline(path, stocks=stocks, **options) for stocks in (None, 0))
    xr.testing.assert_allclose(
        stocked[["loss", "sector_loss", "total_loss"]], plain[["loss", "sector_loss", "total_loss"]], atol=1e-9, rtol=0
    )


@pytest.mark.parametrize("days", [1e9, np.inf])
def test_endless_stocks_give_the_linear_rule(world, days):
    stocked, linear = (
        world.choke.timeline({"hormuz": PATH}, stocks=days),
        world.choke.timeline({"hormuz": PATH}, rule="linear"),
    )
    assert stocked.sector_loss.values == approx(linear.sector_loss.values, abs=1e-9)
    assert stocked.short_day.isnull().all()


def test_a_year_of_hormuz_matches_the_independent_solver(shipped):
    expected = reference("stocks_2022").pivot(index="day", columns="economy", values="loss")
    result = shipped.choke.impact("hormuz", 364, step=14, stocks=30, progress=False)
    assert result.loss.values == approx(expected[result.country.values].to_numpy(), abs=1e-6)
    assert result.world_loss.values == approx(expected["WORLD"].to_numpy(), abs=1e-6)


@pytest.mark.parametrize("step", [1, 7, 11])
def test_two_producers_worked_on_paper(step):
    """c1 buys 40 of its 100 from c0, and a tenth leaks through. 27 days of stock fill the gap of 0.9 for 30 days.

    Then kappa = 0.1 and h = 1 / (0.6 + 0.4 / 0.1).
    """
    result = by_hand([[0, 40], [0, 0]], 100, {"gate": cut(2, (0, 1))}).choke.impact("gate", 77, step=step, stocks=27)
    buyer = result.sel(country="c1", sector="s0")
    ends = result.time + result.days
    assert (float(buyer.short_day), buyer.short_buyer.item()) == (approx(30), "s0")
    assert buyer.stock_left.values == approx(np.maximum(27 - 0.9 * ends.values, 0))
    assert buyer.loss[ends <= 30].values == approx(0)
    assert buyer.loss[result.time >= 30].values == approx(1 - 1 / 4.6)
    assert float(result.loss.sel(country="c0")[0]) == approx(0.36)
    assert np.isnan(result.short_day.sel(country="c0"))


@pytest.mark.parametrize(
    ("first_buys", "day", "buyer"), [(10, 1, "s1"), (0.1, 5, "s2")], ids=["first is enough", "first is too small"]
)
def test_the_short_buyer_is_the_largest_of_those_out_of_stock_on_the_short_day(first_buys, day, buyer):
    """All three lack 0.9 of their use. Within one week s1 runs out after 1 day, s2 after 5, and s0, the largest, 6."""
    flows = np.zeros((2, 3, 2, 3))
    flows[0, 0, 1] = 40, first_buys, 20
    world = by_hand(flows, np.full(3, 100), {"gate": cut(2, (0, 1))})
    result = world.choke.impact("gate", 7, stocks={"s0": {"s0": 5.4, "s1": 0.9, "s2": 4.5}})
    short = result.sel(country="c1", sector="s0")
    assert (float(short.short_day), short.short_buyer.item()) == (approx(day), buyer)


@given(st.integers(0, 10**6), st.sampled_from([0, 1, 6, 25]), st.sampled_from([3, 7]), st.sampled_from([-0.3, -1, -4]))
def test_stocks_never_go_negative_and_what_is_drawn_is_what_is_gone(seed, days, step, rho):
    world, kept = random_economy(seed), ["buyer_stock_left", "retention", "fulfillment", "stock_left", "stock_drawn"]
    result = world.choke.impact(["east", "west"], 20, step=step, stocks=days, rho=rho, keep=kept)
    assert result.converged.all()
    assert not (result.buyer_stock_left < 0).any()
    usual = world.flows.sum("country").where(lambda bought: bought > 0)
    delivered = (world.choke.standing_orders(["east", "west"]) * result.fulfillment).sum("country") / usual
    drawn = ((result.retention - delivered) * result.days).cumsum("time", skipna=False)
    gone = days * world.seaborne - result.buyer_stock_left
    assert gone.transpose(*drawn.dims).values == approx(drawn.values, abs=1e-6, nan_ok=True)
    start = (result.stock_left + result.stock_drawn.cumsum("time")).transpose(..., "sector")
    assert np.nan_to_num(start - days * world.seaborne) == approx(0, abs=1e-9)


@pytest.mark.dense_only
def test_daily_and_weekly_periods_agree(routed):
    daily, weekly = (routed.choke.impact("hormuz", "3 months", step=step, stocks=5) for step in ("1 day", "1w"))
    assert weekly.total_loss.values == approx(daily.total_loss.values, rel=0.03)
    assert daily.world_loss[-1] > 1.5 * daily.world_loss[0]


def test_a_period_in_which_nothing_runs_out_needs_no_solve(world, monkeypatch):
    from xchoke._model.engine import periods

    solved, supplies = [], periods.supplies
    monkeypatch.setattr(
        periods, "supplies", lambda t, o, todo, *rest: solved.extend(todo) or supplies(t, o, todo, *rest)
    )
    world.choke.impact("hormuz", "1 year", stocks=400)
    assert len(solved) == 1


def test_every_way_to_give_stocks_agrees(world, tmp_path):
    expected = xr.zeros_like(world.choke.stocks(0))
    expected.loc["B06"] = 30
    expected.loc[["A01", "B06", "C19", "C26"], "DEU"] = 10
    expected.loc["B06", "JPN"] = 150
    expected.loc["B06", "JPN", "G"] = 2.5
    (tmp_path / "stocks.csv").write_text(
        "Input;Economy;Buyer;Days\nB06;Japan;G;2,5\nB06;JPN;;150\nb06;;;30\n;Germany;all;10\n"
    )
    as_dict = {"B06": 30, "Germany": 10, "JPN": {"B06": 150}, ("B06", "JPN", "G"): 2.5}
    shuffled = expected.isel(sector=slice(None, None, -1)).rename(buyer_country="country").T
    for stocks in (as_dict, tmp_path / "stocks.csv", shuffled):
        xr.testing.assert_equal(world.choke.stocks(stocks), expected)


@pytest.mark.parametrize(
    ("stocks", "message"),
    [
        (-1, "zero or more"),
        ({"B06": np.nan}, "zero or more"),
        ("tipical", "must be 'typical'"),
        (True, "must be 'typical'"),
        ({"Japn": 3}, "Did you mean 'Japan'"),
        ({"JPN": {"DEU": 3}}, "one economy"),
        (xr.DataArray([1, 2], {"time": PATH.time[:2]}), "time"),
    ],
)
def test_mistakes(world, stocks, message):
    with pytest.raises(xchoke.ParameterError, match=message):
        world.choke.timeline({"hormuz": PATH[:2]}, stocks=stocks)
