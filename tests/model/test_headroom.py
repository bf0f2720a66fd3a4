"""Headroom caps the foreign trade of a trapped economy, and nothing else."""

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import xchoke
from tests import worlds
from tests.worlds import FLOW, NODE, made_up
from xchoke import Blockade

ROUTED = made_up(geography=xchoke.SeaRoutes())


def foreign(flows, economies):
    """(exports or imports, economy, sector)."""
    trade = flows.sum("buyer_sector").where(flows.country != flows.buyer_country, 0)
    sold, bought = trade.sum("buyer_country").sel(country=economies), trade.sum("country").sel(buyer_country=economies)
    return np.array([sold.transpose(..., "sector"), bought.transpose(..., "sector")])


def two_economies(exports, imports, by_air):
    """Japan and Brazil each use 100 of their own one good. `by_air` is of Japan's exports, then of its imports."""
    labels = dict(zip(FLOW, (["JPN", "BRA"], ["C26"]) * 2, strict=True))
    flows = xr.DataArray(np.reshape([100.0, exports, imports, 100.0], (2, 1, 2, 1)), labels, FLOW)
    output = xr.DataArray(np.full((2, 1), 400.0), {dim: labels[dim] for dim in NODE}, NODE)
    routes = (
        xchoke.SeaRoutes().with_mode_share("JPN", "BRA", 1 - by_air[0]).with_mode_share("BRA", "JPN", 1 - by_air[1])
    )
    return xchoke.from_arrays(flows, output=output, geography=routes)


@pytest.mark.parametrize(
    ("exports", "imports", "by_air", "expected"),
    [
        # 45 of sales and 7 of purchases are cut. Those 7 are bought at home, and exports may grow from 5 to 10.
        (50, 10, (0.1, 0.3), [[107, 10], [3, 107]]),
        # The same with the two sides exchanged.
        (10, 50, (0.3, 0.1), [[107, 3], [10, 107]]),
    ],
)
def test_by_hand(exports, imports, by_air, expected):
    orders = two_economies(exports, imports, by_air).choke.standing_orders(Blockade("JPN"), severity=1, tau=0)
    assert orders.values.reshape(2, 2) == approx(np.array(expected, float))


@given(
    st.integers(0, 1000),
    st.sampled_from([0, 0.2, 1]),
    st.sampled_from(
        [("hormuz", ["ARE", "SAU"]), (Blockade("JPN"), ["JPN"]), ([Blockade("DEU"), Blockade("CHN")], ["DEU", "CHN"])]
    ),
)
def test_remaining_foreign_trade_grows_by_the_headroom_at_most(seed, headroom, case):
    (closure, trapped), random, world = case, np.random.default_rng(seed), ROUTED.copy(deep=True)
    world.flows.values[...] *= (random.random(world.flows.shape) < 0.6) * 10 ** random.uniform(-3, 0, world.flows.shape)
    world.flows.values[...] = worlds.as_made(world.flows.values)
    orders = world.choke.standing_orders(closure, severity=1, headroom=headroom).compute()
    left = world.flows * (1 - world.choke.disruption(closure))
    assert (foreign(orders, trapped) <= (1 + headroom) * foreign(left, trapped) * (1 + 1e-8)).all()
    assert not orders.values[world.flows.values == 0].any()


def test_without_headroom_the_gulf_sells_and_buys_no_more_abroad(world2022):
    gulf = ["IRQ", "QAT", "KWT", "BHR", "IRN", "ARE", "SAU"]
    orders = world2022.choke.standing_orders("hormuz", severity=1, headroom=0)
    left = world2022.flows * (1 - world2022.choke.disruption("hormuz"))
    assert (foreign(orders, gulf) <= foreign(left, gulf) * (1 + 1e-8)).all()


def test_ample_headroom_is_the_papers_rule(routed):
    ample, endless = routed.choke.solve("hormuz", headroom=[1e6, np.inf]).loss.values
    assert ample == approx(endless, abs=1e-9)


def test_trade_that_only_faces_a_detour_needs_no_headroom():
    world = made_up(geography=xchoke.SeaRoutes().with_gateway("CHN", "Ruwais", 0.01))
    both = world.choke.diagnostics(["hormuz", "suez", "panama"], headroom=0).unsold_output.sel(country="CHN").sum()
    cut = world.flows * world.choke.disruption("hormuz")
    assert 0 < both < cut.sel(country="CHN").sum()
