import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

from tests import plain_model
from tests.worlds import random_economy

BOTH = ["east", "west"]
seeds = st.integers(0, 10**6)
shares = st.sampled_from([0, 0.05, 0.3, 0.9, 1])
exponents = st.sampled_from([-0.1, -1, -2.5, -6])


@given(seeds, shares, shares)
def test_margins_are_met(seed, tau, delta):
    world, options = random_economy(seed), {"tau": tau, "delta": delta}
    orders, report = world.choke.standing_orders(BOTH, **options), world.choke.diagnostics(BOTH, **options)
    target = world.flows * (1 - tau * (1 - delta) * world.choke.disruption(BOTH))
    assert report.converged
    assert (orders >= 0).all()
    for dims, slack in ((["buyer_country", "buyer_sector"], report.unsold_output), (["country"], report.unmet_demand)):
        assert (orders.sum(dims) + slack).values == pytest.approx(target.sum(dims).values, rel=1e-9, abs=1e-14)


@given(seeds, shares)
def test_transposing_the_block_transposes_the_answer(seed, tau):
    world = random_economy(seed).isel(sector=[0], buyer_sector=[0])
    mirrored = world.copy()
    mirrored["flows"] = world.flows.copy(data=world.flows.values.transpose(2, 3, 0, 1))
    mirrored["lost_share"] = world.lost_share.copy(data=world.lost_share.values.swapaxes(1, 2))
    ours, theirs = (each.choke.standing_orders(BOTH, tau=tau).values[:, 0, :, 0] for each in (world, mirrored))
    assert pytest.approx(ours, rel=1e-6, abs=1e-9) == theirs.T


@given(seeds, exponents, st.sampled_from(["proportional", "linear", "rationing"]))
def test_channels_sum_to_the_loss(seed, rho, rule):
    result = random_economy(seed).choke.solve(BOTH, rho=rho, rule=rule)
    assert result.channel_loss.sum("channel").values == pytest.approx(result.loss.values, abs=1e-9)


@given(seeds)
def test_no_closure_gives_exactly_zero(seed):
    world = random_economy(seed)
    world["final_demand"] = world.final_demand * 0.97  # accounts that do not close
    result = world.choke.scenarios({"none": [], "idle": {"east": 0}}, rule=["proportional", "linear", "rationing"])
    assert (result.sector_loss == 0).all()
    assert (result.channel_loss == 0).all()


@given(seeds, st.sampled_from([1e-6, 1, 1e9]))
def test_label_order_and_currency_unit_change_nothing(seed, unit):
    world, random = random_economy(seed), np.random.default_rng(seed)
    changed = world.isel({dim: random.permutation(size) for dim, size in world.sizes.items()})
    changed = changed.assign(changed.drop_vars("lost_share") * unit).transpose(*reversed(list(world.dims)))
    before, after = (each.choke.solve(BOTH).sector_loss for each in (world, changed))
    xr.testing.assert_allclose(
        after.reindex_like(before).reset_coords(drop=True), before.reset_coords(drop=True), atol=1e-8
    )


@given(seeds, exponents, exponents)
def test_agrees_with_the_plain_equations(seed, rho, varrho):
    world, options = random_economy(seed, severing=False), {"rho": rho, "varrho": varrho, "tau": 0.6, "delta": 0.5}
    expected = plain_model.solve(world, 1 - (1 - world.lost_share).prod("chokepoint").values, **options)
    result = world.choke.solve(BOTH, **options)
    for name, values in expected.items():
        assert result[name].values == pytest.approx(values, abs=1e-7)


def test_idle_industries_and_inputs_above_output(world):
    idle, hungry = {"country": "POL", "sector": "B06"}, {"country": "JPN", "sector": "C19"}
    world.flows.loc[idle] = 0
    world.flows.loc[{"buyer_country": "POL", "buyer_sector": "B06"}] = 0
    world.output.loc[idle] = 0
    world.output.loc[hungry] = 0.9 * world.flows.sel(buyer_country="JPN", buyer_sector="C19").sum()
    result = world.choke.solve("hormuz")
    assert result.converged
    assert result.sector_loss.loc[idle] == 0
    assert result.distortion.loc[idle] == 1
    assert float(result.fulfillment.loc[hungry]) == pytest.approx(float(result.distortion.loc[hungry]))


@pytest.mark.parametrize(
    ("seed", "tau", "delta", "rho", "varrho"),
    [(25, 0.9, 0, -1, -6), (78, 1, 0, -6, -1), (125, 0.9, 0.05, -1, -2.5)],
)
def test_on_the_edge_of_collapse_it_ends_where_plain_iteration_is_going(seed, tau, delta, rho, varrho):
    world, options = random_economy(seed), {"tau": tau, "delta": delta, "rho": rho, "varrho": varrho}
    result = world.choke.diagnostics(BOTH, **options)
    assert result.converged
    assert result.fulfillment_passes < 1000
    orders = world.choke.standing_orders(BOTH, **options).values.reshape(*world.output.shape, -1)
    expected = plain_model.fulfillment(world, orders, rho, varrho, passes=25_000)
    assert result.fulfillment.values.ravel() == pytest.approx(expected, abs=1e-6)


@pytest.mark.dense_only
def test_a_collapse_too_slow_for_plain_iteration_is_seen_through():
    world, options = random_economy(181), {"tau": 1, "delta": 0.05, "rho": -6, "varrho": -1}
    orders = world.choke.standing_orders(BOTH, **options).values.reshape(*world.output.shape, -1)
    sooner, later = (plain_model.fulfillment(world, orders, -6, -1, passes) for passes in (5000, 10_000))
    assert (later < 0.5 * sooner).all()
    result = world.choke.solve(BOTH, **options)
    assert result.converged
    assert not result.fulfillment.any()


@pytest.mark.parametrize("seed", range(60))
def test_a_closure_that_starts_from_anothers_tiers_ends_where_it_would_alone(seed):
    """Periods with stocks follow one another, and those without are solved apart."""
    random = np.random.default_rng(seed)
    days = {"time": range(4), "days": ("time", [7] * 4)}
    path = {gate: xr.DataArray(random.choice([0, 0.5, 0.9, 0.9], 4), days, "time") for gate in ("east", "west")}
    world, kept = random_economy(seed), ["loss", "placement_deficit"]
    chained, apart = (world.choke.timeline(path, stocks=stocks, keep=kept) for stocks in (0, None))
    for name in kept:
        np.testing.assert_allclose(chained[name], apart[name], atol=1e-8)
