from itertools import permutations

import numpy as np
import pytest
import xarray as xr
from pytest import approx
from scipy import stats

import xchoke


def losses(values):
    return xr.DataArray(values, {"country": [f"c{at}" for at in range(len(values))]})


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("seed", range(3))
def test_agrees_with_the_powerlaw_package(seed):
    import powerlaw

    sample = np.random.default_rng(seed).lognormal(-4, 1.2, 300)
    ours = losses(sample).choke.tails(bootstrap=0)
    theirs = powerlaw.Fit(sample, parameter_ranges={"alpha": [1, None]}, verbose=False)
    assert float(ours.threshold) == theirs.xmin
    assert float(ours.exponent) == approx(theirs.alpha, rel=1e-4)
    rivals = ["exponential", "lognormal"]
    if seed == 0:  # no lognormal fits best: the package's search runs off towards the power law itself
        assert theirs.lognormal.mu < -100
        assert ours[f"{rivals.pop()}_ratio"] == 0
    for rival in rivals:
        ratio, p = theirs.distribution_compare("power_law", rival, normalized_ratio=True)
        assert [float(ours[f"{rival}_ratio"]), float(ours[f"{rival}_p"])] == approx([ratio, p], abs=0.01)


def test_a_rank_size_law_gives_its_slope():
    sample = np.arange(1, 81) ** (-1 / 1.5)
    found = losses(sample).choke.tails(bootstrap=0)
    assert float(found.rank_size_slope) == approx(1.5)
    assert float(found.variation) == approx(stats.variation(sample, ddof=1))


def test_the_bootstrap_is_seeded_and_tells_a_power_law_from_a_ramp():
    pareto = losses(stats.pareto(1.5).ppf(np.linspace(0.002, 0.998, 300)))
    found = pareto.choke.tails(bootstrap=100)
    xr.testing.assert_identical(found, pareto.choke.tails(bootstrap=100))
    assert found.exponent_error != pareto.choke.tails(bootstrap=100, seed=1).exponent_error
    assert float(found.exponent) == approx(2.5, abs=0.05)
    assert found.bootstrap_p > 0.9
    assert losses(np.linspace(1, 2, 300)).choke.tails(bootstrap=100).bootstrap_p < 0.1


def test_pooled_economies_are_left_out_and_sectors_counted(world):
    singles = world.choke.aggregate(country={"Gulf": ["SAU", "ARE"]}).choke.single_closures()
    assert singles.loss.choke.tails(bootstrap=0).sample_size == 10
    assert singles.sector_loss.choke.tails(bootstrap=0).sample_size == 60
    assert np.isnan(losses([0.1, 0.2, 0]).choke.tails().exponent)


def test_composition_against_every_re_pairing():
    values = np.random.default_rng(1).lognormal(-4, 1, (6, 3))
    exposure = xr.DataArray(values, {"country": list("abcdef"), "chokepoint": list("xyz")})
    found, total = exposure.choke.tail_composition(), values.sum(1)
    share = values.max(1) / total
    every = stats.variation(np.array(list(permutations(share))) * total, axis=1, ddof=1)
    assert float(found.repairing_p) == approx(
        (every >= stats.variation(values.max(1), ddof=1) - 1e-12).mean(), abs=0.015
    )
    assert float(found.variation) == approx(stats.variation(values.max(1), ddof=1))
    assert float(found.spearman) == approx(stats.spearmanr(share, total).statistic)
    assert float(found.net_spearman) == approx(stats.spearmanr(share, total - values.max(1)).statistic)

    drawn = np.random.default_rng(2).lognormal(np.log(values).mean(0), np.log(values).std(0), (1500, 6, 3))
    simulated = [stats.spearmanr(each.max(1) / each.sum(1), each.sum(1)).statistic for each in drawn]
    assert float(found.independent_spearman.mean()) == approx(np.mean(simulated), abs=0.04)


def test_the_five_largest_losses_share():
    found = losses(np.array([3, 8, 1, 0, 6, 2, 7, 5, 4]) / 100).choke.tails(bootstrap=0)
    assert float(found.top_five_share) == approx((8 + 7 + 6 + 5 + 4) / 36)


@pytest.mark.parametrize(("direction", "expected"), [(1, 0), (-1, 1)])
def test_independence_is_rejected_only_where_larger_totals_are_more_concentrated(direction, expected):
    """The rank correlation is 1 or -1, which thirty independent economies all but never reach."""
    total, share = np.linspace(0.01, 0.1, 30), np.linspace(0.55, 0.95, 30)[::direction]
    labels = {"chokepoint": ["x", "y"], "country": [f"c{at}" for at in range(30)]}
    found = xr.DataArray([total * share, total * (1 - share)], labels).choke.tail_composition(replicates=200)
    assert (float(found.spearman), float(found.independence_p)) == approx((direction, expected))
    assert float(found.log_correlation) == approx(stats.pearsonr(np.log(share), np.log(total)).statistic)


def test_a_rank_size_slope_needs_three_ranks():
    sample = np.arange(1, 8) ** (-1 / 1.5)
    assert float(losses(sample).choke.tails(bootstrap=0).rank_size_slope) == approx(1.5)
    assert np.isnan(losses(sample[:6]).choke.tails(bootstrap=0).rank_size_slope)


def test_a_window_of_two_ranks_is_refused():
    with pytest.raises(xchoke.ParameterError, match="at least three ranks"):
        losses(np.arange(1, 20) / 100).choke.tails(bootstrap=0, ranks=(5, 6))
