import numpy as np
import pytest
import xarray as xr
from scipy.stats import norm, shapiro

import xchoke
from tests import plain_model
from tests.worlds import by_hand, cut, random_economy

COUNTS = ["blocks", "strict", "boundary", "deficit_strict", "deficit_boundary", "full_rectangle", "disconnected"]


def test_one_producer_returns_along_the_scalar_orbit():
    result = by_hand([[60.0]], 100, {"gate": cut(1)}).choke.stability(rho=-3)
    h, steps = 0.5, []
    while not steps or steps[-1] > 1e-10:
        steps.append((1 / (0.4 + 0.6 / h) - h) / 2)
        h += steps[-1]
    assert result.passes == len(steps)
    assert result.residual.dropna("iteration").values == pytest.approx(steps, rel=1e-4)
    assert result.contraction_factor == pytest.approx((1 + 0.6) / 2, abs=1e-4)
    assert result.min_fulfillment == pytest.approx(1, abs=1e-8)
    assert result.min_distortion == pytest.approx(1, abs=1e-8)
    assert result.converged


def test_the_contraction_factor_is_the_damped_leontief_radius_at_every_rho(world):
    coefficients = world.flows.values.reshape(world.output.size, -1) / world.output.values.ravel()
    radius = np.abs(np.linalg.eigvals(coefficients)).max()
    result = world.choke.stability()
    assert result.rho.values.tolist() == [-1, -2, -3, -5, -10]
    assert result.contraction_factor.values == pytest.approx((1 + radius) / 2, abs=5e-3)
    lines = result.choke.plot().lines
    np.testing.assert_array_equal([line.get_ydata() for line in lines], result.residual)


def test_accounts_that_do_not_close_show_as_an_activity_gap():
    world = by_hand([[60.0]], 100, {"gate": cut(1)})
    gap = world.assign(final_demand=world.final_demand - 0.2).choke.stability(rho=-1).activity_gap
    assert gap == pytest.approx(0.2 / 40, rel=1e-5)


@pytest.mark.parametrize(
    ("flows", "lost", "tau", "kinds"),
    [
        ([[5, 1], [1, 5]], cut(2, (0, 1), share=0.5), 0.3, {"strict", "full_rectangle"}),
        ([[5, 1], [1, 5]], cut(2, (0, 1), (1, 0)), 0.3, {"strict", "disconnected"}),
        # The displaced unit takes exactly the whole of the reverse link.
        ([[5, 1], [0.9, 5]], cut(2, (0, 1)), 0.0, {"boundary"}),
        ([[5, 1], [0, 5]], cut(2, (0, 1)), 0.3, {"deficit_strict", "disconnected"}),
        ([[5, 4], [1, 5]], cut(2, (0, 1)), 0.3, {"deficit_boundary"}),
    ],
)
def test_blocks_worked_by_hand(flows, lost, tau, kinds):
    result = by_hand(flows, 30, {"gate": lost}).choke.block_geometry(["gate"], tau=tau).squeeze("scenario")
    assert {name: int(result[name]) for name in COUNTS} == {name: name in {"blocks", *kinds} for name in COUNTS}


def test_only_seaborne_blocks_are_counted(world):
    result = world.choke.block_geometry(["hormuz", []])
    assert result.blocks.values.tolist() == [world.seaborne.sum(), 0]
    assert (sum(result[name] for name in COUNTS[1:5]) == result.blocks).all()


@pytest.mark.parametrize("seed", [0, 1, 4])
def test_redirection_against_the_dense_model(seed):
    world, rho, varrho = random_economy(seed, severing=False), -2.0, -0.5
    result = world.choke.redirection(["west", "east"], rho=rho, varrho=varrho).sel(chokepoint="west")
    east, west = world.lost_share.values
    shape, output = world.output.shape, world.output.values.ravel()
    flows = world.flows.values.reshape(*shape, -1)
    bought, gdp = flows.sum(0), world.value_added.values.sum()
    inputs = bought.sum(0) / output

    def case(lost):
        orders, solved = flows.copy(), plain_model.solve(world, lost, rho=rho, varrho=varrho)
        for sector in np.flatnonzero(world.seaborne.values):
            orders[:, sector] = plain_model.balanced(flows[:, sector], np.repeat(lost, shape[1], axis=1), 0.3, 0.1)
        return orders, solved["fulfillment"].ravel(), 1 - solved["sector_loss"].ravel()

    (orders, h, activity), (wide_orders, wide_h, wide_activity) = case(west), case(1 - (1 - east) * (1 - west))

    def delivered(shares):
        received = np.einsum("cs,csj->sj", shares.reshape(shape), orders)
        kept = np.divide(received, bought, out=np.ones_like(bought), where=bought > 0)
        kappa = np.average(kept**rho, axis=0, weights=bought + 1e-300) ** (1 / rho)
        return (1 - inputs + inputs * kappa**varrho) ** (1 / varrho)

    rate = ((delivered(h) - delivered(h * (1 - 1e-7))) / (1e-7 * h)).max()  # the Jacobian's largest row sum
    direct = np.maximum(wide_h - delivered(wide_h), 0) / h
    book = np.maximum(h * ((wide_orders - orders).reshape(len(h), -1) @ wide_activity), 0).sum() / gdp
    expected = {
        "decay_rate": rate,
        "amplification": 1 / (1 - rate),
        "direct_gain": direct.max(),
        "fulfillment_gain": max((wide_h / h).max() - 1, 0),
        "fulfillment_bound": direct.max() / (1 - rate),
        "order_book_gain": book,
        "world_gain": np.maximum(wide_activity - activity, 0) @ world.value_added.values.ravel() / gdp,
        "world_bound": direct.max() / (1 - rate) * output.sum() / gdp + book,
    }
    assert {name: float(result[name]) for name in expected} == pytest.approx(expected, rel=1e-5, abs=1e-8)


def test_real_gains_stay_within_their_bounds(world):
    result = world.choke.redirection(["hormuz", "suez", "malacca"], bundle=["exact", "published"], tau=[0, 0.3])
    assert result.fulfillment_gain.max() > 1e-4
    assert result.world_gain.max() > 1e-6
    assert (result.fulfillment_gain <= result.fulfillment_bound + 1e-9).all()
    assert (result.world_gain <= result.world_bound + 1e-9).all()


@pytest.mark.parametrize(("beta", "compounds"), [(0.4, False), (0.55, True)])
def test_the_bracket_gives_the_interaction_of_a_solved_isolated_pair(beta, compounds):
    flows = np.zeros((3, 2, 3, 2))
    flows[0, 0, 2, 0] = flows[1, 1, 2, 0] = 50 * (1 - beta)
    small, options = 1e-3, {"rho": -0.25, "varrho": -4}
    world = by_hand(flows, np.full((3, 2), 100), {"a": cut(3, (0, 2), share=small), "b": cut(3, (1, 2), share=small)})
    losses = world.choke.pairs(tau=1, delta=0, **options).world_loss.values
    scale = 100 / world.value_added.values.sum() * (1 - beta) * 0.5 * 0.5 * small**2
    result = world.choke.pair_sign(**options)
    assert result.sign_bracket[2, 0] == pytest.approx((losses[0, 1] - losses.trace()) / scale, abs=0.01)
    assert result.sign_bracket.count() == 1
    assert result.compounding_share.values == pytest.approx([0, 0, compounds * beta / (1 + beta)])
    assert result.world_compounding_share == pytest.approx(compounds * beta / (5 + beta))
    # beta (1 - varrho) against 1 - rho = 2
    sure = world.choke.pair_sign(rho=-1, varrho=[-1, -3.5]).always_subadditive[:, 2, 0]
    assert sure.values.tolist() == [True, beta < 2 / 4.5]


def test_shapiro_wilk_tells_a_lognormal_factor_from_one_that_is_not():
    total = np.exp(norm.ppf((np.arange(60) + 0.5) / 60) - 6)
    share = np.where(np.arange(60) % 2, 0.55, 0.95)
    losses = xr.DataArray(
        np.column_stack([share * total, (1 - share) * total]),
        {"country": [f"c{at}" for at in range(60)], "chokepoint": ["a", "b"]},
    )
    result = losses.choke.tail_composition(replicates=2)
    assert result.total_shapiro_p > 0.99
    assert result.corridor_share_shapiro_p < 1e-6
    assert result.worst_shapiro_p == pytest.approx(shapiro(np.log(share * total)).pvalue)
    assert np.log1p(result.lognormal_variation**2) == pytest.approx(np.cov(np.log([share, total])).sum())
    assert losses.isel(chokepoint=[0]).choke.tail_composition(replicates=2).corridor_share_shapiro_p.isnull()


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda choke: choke.redirection("hormuz"), "at least two"),
        (lambda choke: choke.redirection("middle_east", rule="linear"), "proportional"),
        (lambda choke: choke.redirection("middle_east", checkpoint="here"), "checkpoint"),
        (lambda choke: choke.block_geometry(balancing="capped"), "capped"),
        (lambda choke: choke.stability(rho=1), "rho"),
    ],
)
def test_what_has_no_meaning_is_refused(world, call, cause):
    with pytest.raises(xchoke.ParameterError, match=cause):
        call(world.choke)


@pytest.mark.parametrize("name", ["linear_index", "redirection", "block_geometry"])
def test_a_severity_acts_as_the_leak_that_it_leaves(world, name):
    analysis, gates = getattr(world.choke, name), ["hormuz", "suez"]
    expected = analysis(gates, delta=0.4).reset_coords(drop=True)
    for severity in (0.6, {"hormuz": 0.6, "suez": 0.6}):
        xr.testing.assert_allclose(analysis(gates, severity=severity).reset_coords(drop=True), expected, atol=1e-9)
    swept = analysis(gates, severity=[0.2, 0.6]).sel(severity=0.6)
    xr.testing.assert_allclose(swept.reset_coords(drop=True), expected, atol=1e-9)


def test_each_gate_keeps_its_own_severity_when_closed_alone(world):
    gates, severity = ["hormuz", "suez"], {"hormuz": 0.9, "suez": 0.3}
    index = world.choke.linear_index(gates, severity=severity)
    alone = [world.choke.solve(gate, delta=1 - level, rule="linear").world_loss for gate, level in severity.items()]
    assert index.summed_loss.item() == pytest.approx(sum(each.item() for each in alone))
    assert index.joint_loss <= index.summed_loss + index.friction_remainder + index.deficit_remainder
    joint, hormuz = world.choke.solve(gates, severity=severity), world.choke.solve("hormuz", delta=0.1)
    gain = world.choke.redirection(gates, severity=severity).fulfillment_gain.sel(chokepoint="hormuz")
    assert gain.item() == pytest.approx(max((joint.fulfillment / hormuz.fulfillment).max().item() - 1, 0), abs=1e-8)
