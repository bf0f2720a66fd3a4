import numpy as np
import pytest

import xchoke
from tests.worlds import made_up, with_households
from xchoke._analysis.results.groups import whom
from xchoke._analysis.studies.ranges import drawn_impacts, likely_range, what_is_drawn

SHORT = {"duration": 14, "stocks": 3}


@pytest.fixture(scope="module")
def priced():
    world, options = with_households(made_up(geography=xchoke.SeaRoutes())), SHORT | {"prices": "market"}
    return world.choke.impact("hormuz", **options), drawn_impacts(world, "hormuz", options)


@pytest.mark.parametrize("name", ["JPN", "SAU", "JPN+DEU", None])
def test_the_range_holds_the_central_figure(priced, name):
    result, drawn = priced
    members = whom(result, name)
    found, own = likely_range(result, drawn, members), result.choke.groups({"own": members.countries}).squeeze("group")
    for (low, high), total in zip(found[1:4], ("total_loss", "total_income_loss", "mean_cost_of_living"), strict=True):
        assert low < high
        assert np.clip(own[total].item(), low, high) == pytest.approx(own[total].item(), rel=1e-12)


def test_given_options_stay_fixed_but_a_factor_on_stocks_moves_its_band(world):
    drawn = drawn_impacts(world, "hormuz", SHORT | {"tau": 0.5, "stock_scale": 3}, 9)
    assert drawn.tau.item() == 0.5
    assert 1.5 < drawn.stock_scale.min() < 3 < drawn.stock_scale.max() < 6
    assert dict(what_is_drawn(drawn))["Stocks, as a multiple of those assumed"] == "1.5 to 6, assumed"


def test_with_nothing_to_draw_the_range_is_the_figure(world):
    options = SHORT | {"tau": 0.3, "rho": -1, "varrho": -1, "delta": 0.1, "stock_scale": 0}
    result, drawn = world.choke.impact("hormuz", **options), drawn_impacts(world, "hormuz", options)
    loss = result.total_loss.sel(country="JPN").item()
    assert likely_range(result, drawn, whom(result, "JPN")) == (0.8, pytest.approx((loss, loss)), None, None, 1, 0)
    assert what_is_drawn(drawn) == []


@pytest.mark.parametrize("draws", [0, 8, 12.5, True, "12"])
def test_bad_draws_are_refused(world, draws):
    with pytest.raises(xchoke.ParameterError, match="draws must be a whole number, 9 or more"):
        drawn_impacts(world, "hormuz", SHORT, draws)
