import numpy as np
import pytest
import xarray as xr
from pytest import approx
from scipy import stats

import xchoke
from tests.worlds import by_hand


def test_draws_are_seeded_and_fill_the_evidence_ranges():
    draws = xchoke.parameter_draws(64)
    for name, (low, high) in {"tau": (0.3, 0.4), "rho": (-4, -1), "varrho": (-4, -1), "delta": (0.05, 0.15)}.items():
        assert np.histogram(draws[name], 64, (low, high))[0].tolist() == [1] * 64
    assert draws["tau"].equals(xchoke.parameter_draws(64)["tau"])
    assert not draws["tau"].equals(xchoke.parameter_draws(64, seed=1)["tau"])


def test_own_distributions_and_fixed_values(world):
    drawn = world.choke.uncertainty("suez", draws=16, tau=stats.beta(20, 5), rho=-2)
    assert (drawn.rho, float(drawn.tau.mean())) == (-2, approx(0.8, abs=0.02))
    one = drawn.isel(draw=5)
    again = world.choke.solve("suez", **{name: float(one[name]) for name in ("tau", "rho", "varrho", "delta")})
    assert one.loss.values == approx(again.loss.values)
    with pytest.raises(xchoke.ParameterError, match="tau must be between 0 and 1"):
        world.choke.uncertainty("suez", tau=stats.norm(0.3, 1))


def test_intervals_and_rank_probabilities():
    assert xr.DataArray(np.arange(101.0), dims="draw").choke.intervals(0.8).values == approx([10, 50, 90])
    losses = xr.DataArray([[3, 2, 1], [2, 3, 1], [3, 1, 1], [3, 2, 1]], {"draw": range(4), "country": list("abc")})
    expected = np.array([[3, 1, 0], [1, 2.5, 0.5], [0, 0.5, 3.5]]) / 4
    assert losses.choke.rank_probabilities().values == approx(expected)


def test_sobol_indices_of_a_product():
    """One supplier with no other business loses d tau (1 - delta) under the linear rule, whatever rho."""
    world = by_hand([[0, 1], [0, 0]], [1, 5], {"gate": [[0, 0.5], [0, 0]]})
    options = {"tau": stats.uniform(), "delta": stats.uniform(), "varrho": -1, "rule": "linear"}
    found = world.choke.sobol("gate", draws=512, **options).sel(parameter=["tau", "delta", "rho"])
    assert found.world_first_order.values == approx([3 / 7, 3 / 7, 0], abs=0.03)
    assert found.total_order.sel(country="c0").values == approx([4 / 7, 4 / 7, 0], abs=0.03)
    with pytest.raises(xchoke.ParameterError, match="power of two"):
        world.choke.sobol("gate", draws=10)
