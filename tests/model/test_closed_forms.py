"""The paper's worked cases and propositions, on economies small enough for pencil and paper."""

import numpy as np
import pytest
import xarray as xr
from pytest import approx
from scipy.optimize import brentq

import xchoke
from tests import plain_model
from tests.worlds import by_hand, cut, random_economy


def productivity(kappa, beta, varrho):
    return (beta + (1 - beta) * kappa**varrho) ** (1 / varrho)


def orders(world, **options):
    return world.choke.standing_orders("gate", **options).values[:, 0, :, 0]


def test_boundary_block():
    """The severed seller's only other link is pinned by its buyer, so one open link must empty."""
    tau, delta = 0.3, 0.1
    severed = 0.5 / ((1 - tau) * (1 - delta))
    world = by_hand([[0.5, 0.5], [severed, 0.5]], 10, {"gate": cut(2, (1, 0))})
    assert orders(world) == approx(np.array([[1, 0], [delta * severed, 1]]), abs=1e-10)
    report = world.choke.diagnostics("gate")
    assert report.on_boundary.all()
    assert float(report.placement_deficit) == approx(0, abs=1e-12)


def test_the_slack_pair_takes_exactly_the_shortfall():
    world = by_hand([[0.5, 0.5], [2, 0.5]], 10, {"gate": cut(2, (1, 0))})
    report, shortfall = world.choke.diagnostics("gate", tau=0.5, delta=0), 0.5 * 2 - 0.5
    assert report.unsold_output.values.ravel() == approx([0, shortfall])
    assert report.unmet_demand.values.ravel() == approx([shortfall, 0])
    assert orders(world, tau=0.5, delta=0) == approx(np.eye(2), abs=1e-10)


def test_a_deficit_far_below_single_precision_is_found():
    world = by_hand([[1e6, 0], [1e-4, 1e6]], 1e7, {"gate": cut(2, (1, 0))})
    result = world.choke.solve("gate")
    assert result.converged
    assert float(result.placement_deficit) == approx(0.7 * 0.9 * 1e-4, rel=1e-6)


@pytest.mark.parametrize("share", [0.2, 0.7, 1.0])
def test_order_boost(share):
    """One of two suppliers is cut off from one buyer, who then orders more from the other."""
    flow, tau, delta = 3.0, 0.3, 0.1
    world = by_hand(np.full((2, 2), flow), 20, {"gate": cut(2, (1, 0), share=share)})
    written_off = delta + tau * (1 - delta)
    target = 2 - written_off * share
    scaling = max(np.roots([2 * (1 - share), 2 - target, -target]))
    assert orders(world)[0, 0] == approx(flow * 2 * scaling / (1 + scaling), rel=1e-9)
    assert orders(world)[0, 0] > flow


@pytest.mark.parametrize(("delta", "varrho"), [(0.9, -1), (0.6, -1), (0.8, -2), (0.45, -1), (0.1, -1), (0, -1)])
def test_two_producers_who_need_each_other(delta, varrho):
    beta = 0.5
    world = by_hand([[0, 1 - beta], [1 - beta, 0]], 1, {"gate": cut(2, (0, 1), (1, 0))})
    strain = (1 - beta) * delta**varrho if delta else np.inf
    expected = (beta / (1 - strain)) ** (1 / varrho) if strain < 1 else 0
    result = world.choke.diagnostics("gate", delta=delta, varrho=varrho)
    assert result.fulfillment.values.ravel() == approx([expected] * 2, abs=1e-9)
    assert result.cushion_violated.all() == (strain >= 1)


def parallel_pair(beta, shares=(0.3, 0.7)):
    """c2 buys one input from each of c0 and c1, through its own gate. Nobody else buys anything."""
    flows = np.zeros((3, 2, 3, 2))
    flows[0, 0, 2, 0], flows[1, 1, 2, 0] = (1 - beta) * np.array(shares)
    output = np.array([[flows[0].sum(), 0], [0, flows[1].sum()], [1, 0]])
    return by_hand(flows, output, {"a": cut(3, (0, 2)), "b": cut(3, (1, 2))})


@pytest.mark.parametrize(("rho", "varrho"), [(-1, -1), (-4, -0.5), (-0.5, -3)])
@pytest.mark.parametrize("closed", [["a"], ["b"], ["a", "b"]])
def test_isolated_parallel_pair(closed, rho, varrho):
    beta, delta, shares = 0.6, 0.4, np.array([0.3, 0.7])
    kept = np.where(np.isin(["a", "b"], closed), delta, 1)
    made = productivity((shares @ kept**rho) ** (1 / rho), beta, varrho)
    missing = shares @ (1 - kept)
    result = parallel_pair(beta).choke.solve(
        closed, delta=delta, rho=rho, varrho=varrho, rule=["proportional", "linear"]
    )
    assert result.world_loss.values == approx([1 - made + (1 - beta) * made * missing, (1 - beta) * missing])


@pytest.mark.parametrize(
    ("beta", "rho", "varrho", "compounds"),
    [(0.9, -1, -1, False), (0.9, -4, -1, False), (0.9, -0.25, -4, True), (0.3, -0.25, -4, False)],
)
def test_the_sign_of_a_parallel_pair(beta, rho, varrho, compounds):
    """Small closures compound only if varrho < rho and beta > (3 - rho) / (3 - varrho)."""
    assert compounds == (varrho < rho and beta > (3 - rho) / (3 - varrho))
    index = parallel_pair(beta).choke.superadditivity(["a", "b"], delta=0.95, rho=rho, varrho=varrho)
    assert bool(index > 1) == compounds


def test_tau_one_rematches_nothing(world):
    severed = world.choke.disruption("middle_east")
    expected = world.flows * (1 - 0.9 * severed)
    assert world.choke.standing_orders("middle_east", tau=1).values == approx(expected.values)


@pytest.mark.parametrize(("share", "kept"), [(0.4, 1 - 0.3 * 0.9 * 0.4), (1.0, 0.1)])
def test_uniform_exposure_and_a_fully_exposed_block(share, kept):
    """Every link keeps 1 - tau (1 - delta) d; but with no open link left, only the leak."""
    flows = np.random.default_rng(0).uniform(1, 5, (4, 4))
    assert orders(by_hand(flows, 50, {"gate": np.full((4, 4), share)})) == approx(kept * flows)


@pytest.mark.parametrize("seed", range(25))
def test_linear_losses_are_subadditive_up_to_the_remainders(seed):
    found = random_economy(seed).choke.linear_index(["east", "west"])
    assert found.joint_loss <= found.summed_loss + found.friction_remainder + found.deficit_remainder + 1e-9


def test_a_producer_gains_from_a_wider_closure():
    """Gate a cripples c3. Closing b too moves c0's orders from c3 to the healthy c2, unless nothing is re-matched."""
    flows = np.zeros((4, 2, 4, 2))
    flows[:2, 0, 2:, 0] = 1
    flows[2, 1, 3, 0] = 20
    world = by_hand(flows, [[2, 0], [2, 0], [500, 20], [30, 0]], {"a": cut(4, (2, 3)), "b": cut(4, (1, 2), share=0.5)})
    gains = world.choke.gainers(["a", "b"], tau=[0.3, 1]).gain_over.sel(chokepoint="a")
    alone, both = (world.choke.solve(closed).loss.values for closed in ("a", ["a", "b"]))
    assert float(gains.sel(tau=0.3, country="c0")) == approx(alone[0] - both[0])
    assert alone[0] - both[0] > 0.01
    assert not gains.sel(tau=1).any()


def test_the_interior_floor(world):
    report = world.choke.diagnostics("suez")
    bought = world.flows.sum("country")
    kept = world.choke.standing_orders("suez").sum("country") / bought
    kappa = np.minimum(1 / (bought / bought.sum("sector") / kept).sum("sector").values, 1)
    beta = (world.value_added / world.output).values
    floor = ((beta / (1 - (1 - beta) / kappa)) ** -1).min()
    assert float(report.interior_floor) == approx(floor)
    assert 0 < floor <= report.fulfillment.min() < 1


def test_a_shared_detour_costs_its_larger_share_and_different_detours_compound():
    gates = {"a": [[0, 0.6], [0.1, 0]], "b": [[0, 0.2], [0.4, 0]], "c": [[0, 0.5], [0.5, 0]]}
    world = by_hand(np.ones((2, 2)), 10, gates).assign_coords(detour_class=("chokepoint", ["cape", "cape", "horn"]))
    for closed, expected in [(["a", "b"], [[0, 0.6], [0.4, 0]]), (["a", "b", "c"], [[0, 0.8], [0.7, 0]])]:
        assert world.choke.disruption(closed).squeeze().values == approx(np.array(expected))


def test_the_friction_remainder_is_lost_orders_on_revived_activity():
    """Gate a takes c0's inputs and halts c3, one of its two buyers. Closing b too moves sales to the other, c2.

    Re-matching keeps the block's cross ratio of 4, so c0 then sells 4/3 to c2 in place of 1.
    """
    flows, output = np.zeros((5, 2, 5, 2)), np.full((5, 2), 50.0)
    flows[:2, 0, 2:4, 1], flows[3, 1, 4, 0], flows[4, 1, 0, 0] = 1, 20, 1.5
    output[:2, 0], output[3, 1] = 2, 20
    world = by_hand(flows, output, {"a": cut(5, (3, 4), (4, 0)), "b": cut(5, (0, 3), share=0.75)})
    found = world.choke.linear_index(["a", "b"], tau=0, delta=0)
    assert float(found.friction_remainder) == approx(1.5 / 2 * (4 / 3 - 1) / (output.sum() - flows.sum()))


def test_rationing_shares_capacity_over_final_and_intermediate_demand():
    """c1 loses half of its input and can make 20/3, against final demand of 6 and what c2 still orders."""
    world = by_hand([[0, 5, 0], [0, 0, 4], [0, 0, 0]], 10, {"gate": cut(3, (0, 1), share=0.5)})
    filled = brentq(lambda share: share * (6 + 4 * productivity(share, 0.6, -1)) - 20 / 3, 0.1, 1)
    result = world.choke.solve("gate", rule="rationing", tau=1, delta=0)
    assert result.fulfillment.values.ravel() == approx([1, filled, productivity(filled, 0.6, -1)])
    assert result.loss.values == approx([1 - (5 + 2.5 * 2 / 3) / 10, 1 / 3, 1 - productivity(filled, 0.6, -1)])


def test_an_open_bypass_still_meets_the_other_gate():
    """The bypass takes a quarter of the 0.8 that a cuts, so 0.4 gets past a, and b halves that."""
    flows = np.array([[3.0, 2], [1, 4]])
    world = by_hand(flows, 20, {"a": cut(2, (0, 1), share=0.8), "b": cut(2, (0, 1), share=0.5)})
    bypass = xchoke.Bypass("c0", "s0", 0.25, chokepoint="a", frozen=False)
    found = world.choke.standing_orders(["a", "b"], bypass=bypass).values[:, 0, :, 0]
    assert found == approx(plain_model.balanced(flows, cut(2, (0, 1), share=0.8), 0.3, 0.1))


def test_a_longer_detour_multiplies_the_odds_that_transiting_trade_is_lost():
    world = by_hand(np.ones((2, 2)), 10, {"gate": cut(2, (0, 1), share=0.2)})
    for table, expected in [(world, 3 / 7), (world.assign(transit_share=2 * world.lost_share), 0.4 * 3 / 4)]:
        assert float(table.choke.disruption("gate", detour_scale=3).max()) == approx(expected)


def test_gates_of_unequal_severity_each_leak_their_own_share():
    flows, a, b = np.array([[3.0, 2], [1, 4]]), cut(2, (0, 1), share=0.5), cut(2, (1, 0), share=0.7)
    world = by_hand(flows, 20, {"a": a, "b": b, "open": a})
    days = {"time": np.array(["2026-01-01", "2026-01-02"], "M8[ns]")}
    result = world.choke.timeline({"a": xr.DataArray([0.9, 0.9], days), "b": xr.DataArray([0.4, 0], days)})
    expected = plain_model.solve(world, a + b, delta=np.array([[0, 0.1], [0.6, 0]]))
    assert result.loss.isel(time=0).values == approx(expected["loss"])
    assert result.chokepoint.values.tolist() == ["a", "b"]
    assert result.severity.sel(chokepoint="b").values.tolist() == [0.4, 0]


def test_the_published_bundle_ignores_a_tiny_input_and_does_not_rescale_the_rest():
    world = parallel_pair(0.6, shares=(0.9999, 0.0001))
    for closed, kappa in [("a", 0.4 / 0.9999), ("b", 1)]:
        found = world.choke.solve(closed, delta=0.4, bundle="published").distortion
        assert float(found.sel(country="c2", sector="s0")) == approx(kappa)


def test_a_starved_producers_loss_divides_between_its_final_and_intermediate_sales():
    """c1 loses half of its input and fills 2/3 of its orders. Its buyer c2 then makes 5/6, and orders that much."""
    world = by_hand([[0, 5, 0], [0, 0, 4], [0, 0, 0]], 10, {"gate": cut(3, (0, 1), share=0.5)})
    channels = world.choke.solve("gate", tau=1, delta=0).channel_loss.sel(country="c1")
    assert channels.values == approx(np.array([0, 4 / 6, 6 / 3, 4 * 5 / 6 / 3]) / 10)


def test_capped_links_rematch_nothing():
    flows, lost = np.array([[3.0, 2], [1, 4]]), cut(2, (0, 1), share=0.5)
    assert orders(by_hand(flows, 20, {"gate": lost}), balancing="capped") == approx(flows * (1 - 0.9 * lost))
