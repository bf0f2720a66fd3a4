import inspect

import numpy as np
import pytest
import xarray as xr
from pytest import approx

import xchoke
from tests.worlds import by_hand, cut, made_up
from xchoke import Bypass
from xchoke._kernels.production import fulfillment


def loss(world, closure="hormuz", **options):
    return world.choke.solve(closure, **options).loss.values


@pytest.mark.parametrize("name", ["bab_el_mandeb", "Bab-el-Mandeb", "BAB EL MANDEB", " babelmandeb "])
def test_gate_names_match_loosely(world, name):
    assert world.choke.solve(name).closed == "bab_el_mandeb"


@pytest.mark.parametrize(
    ("closure", "options", "message"),
    [
        ("hormus", {}, "Did you mean 'hormuz'"),
        ({"hormuz": 1.5}, {}, "intensity of hormuz must be between 0 and 1"),
        ({"hormuz": 1, "middle_east": 0.5}, {}, "hormuz twice"),
        (3, {}, "A closure is"),
        ("suez", {"tau": -0.1}, "tau must be between 0 and 1"),
        ("suez", {"tau": [0.1, np.nan]}, "not nan"),
        ("suez", {"tau": "high"}, "must be a number"),
        ("suez", {"tau": []}, "empty"),
        ("suez", {"rho": 0}, "rho must be negative"),
        ("suez", {"varrho": -np.inf}, "finite"),
        ("suez", {"delta": {"oil": 0.4}}, "Unknown sector 'oil'"),
        ("suez", {"delta": xr.DataArray([0.4], {"sector": ["B06"]})}, "no value for the sector"),
        ("suez", {"tua": 0.2}, "Did you mean 'tau'"),
        ("suez", {"stocks": 30}, "stocks cannot be given here.*use impact"),
        ("suez", {"bundle": "publishd"}, "Did you mean 'published'"),
        ("suez", {"tau_buyer": 0.2}, "only with balancing='unconstrained'"),
        ("suez", {"balancing": "unconstrained", "bypass": "gulf_pipelines"}, "cannot be combined"),
        ("suez", {"preset": ["harsh_corner", "energy_leak"]}, "cannot be combined"),
        ("suez", {"detour_scale": -1}, "zero or more"),
        ("suez", {"bypass": Bypass("SAU", "G", 0.2)}, "does not travel by sea"),
        ("suez", {"bypass": [Bypass("SAU", "B06", 0.6)] * 2}, "at most all"),
    ],
)
def test_mistakes_raise_at_the_call(lazy_world, closure, options, message):
    with pytest.raises(xchoke.ParameterError, match=message):
        lazy_world.choke.solve(closure, **options)


def test_a_world_sliced_on_one_side(lazy_world):
    with pytest.raises(xchoke.TableError, match="sliced on one side only"):
        lazy_world.sel(country=["SAU", "JPN"]).choke.solve("hormuz")
    both = lazy_world.sel(country=["SAU", "JPN"], buyer_country=["JPN", "SAU"])
    assert both.choke.solve("hormuz").world_loss > 0


def test_nan_in_a_world_names_the_cell(world):
    world.flows[0, 1, 2, 3] = np.nan
    with pytest.raises(xchoke.TableError, match="from SAU_B06 to JPN_C26 is nan"):
        world.choke.solve("hormuz")


def test_lists_become_dimensions(world):
    grid = world.choke.solve("suez", tau=[0.2, 0.3], rho=[-1, -0.25], bundle=["exact", "published"])
    assert grid.loss.dims == ("tau", "rho", "bundle", "country")
    assert grid.loss.sel(tau=0.2, rho=-0.25, bundle="exact").values == approx(loss(world, "suez", tau=0.2, rho=-0.25))


def test_arrays_broadcast_by_their_dimensions(world):
    runs = {"run": ["mild", "harsh"]}
    paired = world.choke.solve("suez", tau=xr.DataArray([0.1, 0.5], runs), rho=xr.DataArray([-0.5, -3], runs))
    assert paired.loss.sel(run="harsh").values == approx(loss(world, "suez", tau=0.5, rho=-3))


@pytest.mark.dense_only
def test_leak_and_friction_vary_by_sector(world):
    by_sector = xr.DataArray([1, 1, 1, 0.1], {"sector": ["C26", "C19", "A01", "B06"]})
    changed = (world.choke.standing_orders("hormuz", delta=by_sector) != world.flows).any(
        ["country", "buyer_country", "buyer_sector"]
    )
    assert world.sector.values[changed].tolist() == ["B06"]
    orders = world.choke.standing_orders("suez", tau={"B06": 0})
    kept = orders.sum(["country", "buyer_country", "buyer_sector"]) / world.flows.sum(
        ["country", "buyer_country", "buyer_sector"]
    )
    assert float(kept.sel(sector="B06")) == approx(1)
    assert kept.sel(sector="C19") < 0.99


def test_presets_are_their_values(world):
    assert loss(world, preset="harsh_corner") == approx(loss(world, tau=0.5, rho=-4, varrho=-4, delta=0.01))
    assert loss(world, preset="energy_leak", delta=0.2) == approx(
        loss(world, delta={"B06": 0.45, "C19": 0.45, "A01": 0.2, "C26": 0.2})
    )


@pytest.mark.filterwarnings("ignore:In the paper's geography")
def test_detours_shared_within_a_class_and_compounded_between(world):
    def link(closure, **options):
        return float(world.choke.disruption(closure, **options).sel(country="CHN", buyer_country="DEU", sector="C26"))

    suez, gibraltar, malacca = link("suez"), link("gibraltar"), link("malacca")
    assert link(["suez", "gibraltar", "malacca"]) == approx(1 - (1 - max(suez, gibraltar)) * (1 - malacca))
    assert link({"suez": 0.5}) == approx(suez / 2)
    distance = 3500 / suez - 3500
    assert link("suez", detour_scale=2) == approx(7000 / (7000 + distance))
    assert link("suez", detour_scale="shut") == 1
    assert link("suez", detour_scale={"panama": "shut"}) == suez
    assert (world.choke.disruption("suez").sel(sector="G") == 0).all()
    assert (np.diff(world.choke.solve("suez", detour_scale=[0, 0.5, 1, 2, "shut"]).world_loss) > 0).all()


def test_incidence_marks_the_goods_that_pass(world):
    passes = world.choke.incidence().sel(chokepoint="suez")
    assert ((passes > 0) == (world.choke.disruption("suez") > 0)).all()
    assert set(np.unique(passes)) == {0, 1}


def test_a_frozen_bypass_carries_its_share_and_an_open_one_grows(world):
    link = {"country": "SAU", "sector": "B06", "buyer_country": "JPN"}
    frozen, opened = (
        (world.choke.standing_orders("hormuz", bypass=Bypass("SAU", "B06", 0.2, frozen=each)) / world.flows).sel(link)
        for each in (True, False)
    )
    assert frozen.values == approx(0.2 + 0.1 * 0.8)
    assert (opened > frozen).all()


def test_yanbu_crude_meets_bab_el_mandeb_only_eastbound(world):
    severed = world.choke.disruption(["hormuz", "bab_el_mandeb"], bypass="gulf_pipelines").sel(sector="B06")
    assert severed.sel(country="SAU", buyer_country=["JPN", "DEU"]).values == approx([1, 1 - 0.238])
    assert float(severed.sel(country="ARE", buyer_country="JPN")) == approx(1 - 0.238)


def test_rationing_spares_a_producer_whose_orders_fell_further_than_its_capacity():
    world = by_hand([[0, 8], [0.1, 0]], [8, 100], {"gate": cut(2, (0, 1), (1, 0))})
    result = world.choke.solve("gate", delta=0.5, rule=["proportional", "rationing"]).sel(country="c0", sector="s0")
    assert result.fulfillment.values[0] < result.fulfillment.values[1] == 1


def test_diagnostics_rebuild_the_orders(world):
    report, severed = world.choke.diagnostics("suez"), world.choke.disruption("suez")
    rebuilt = world.flows * (0.1 * severed + (1 - severed) * report.seller_scaling * report.buyer_scaling)
    orders = world.choke.standing_orders("suez")
    assert rebuilt.values == approx(orders.values)
    bought = world.flows.sum("country")
    retention = (orders * report.fulfillment).sum("country") / bought
    assert report.min_retention.values == approx(retention.min(["buyer_country", "buyer_sector"]).values)
    weights = bought / bought.sum("sector")
    gap = (weights * retention).sum("sector") - 1 / (weights / retention).sum("sector")
    assert report.curvature_gap.values == approx(gap.values, abs=1e-12)
    assert report.history.dropna("iteration")[-1] < 1e-10 < report.history[0]
    assert report.block_residual.max() < 1e-10


def test_a_solve_that_stops_short_says_so(world, monkeypatch):
    monkeypatch.setattr(fulfillment, "_PATIENCE", 0)
    monkeypatch.setattr(fulfillment, "_MAX_PASSES", 2)
    with pytest.warns(xchoke.ConvergenceWarning):
        assert not world.choke.solve("hormuz").converged


def test_results_say_where_they_came_from_and_leave_the_world_alone(world, form):
    result = world.choke.solve("hormuz", tau=0.2, bundle="published")
    source = {"dense": "made up", "compact": "made up, compacted"}[form]
    assert (result.source, result.bundle, result.xchoke_version) == (source, "published", xchoke.__version__)
    assert (result.tau, result.rho, result.delta) == (0.2, -1, 0.1)
    assert all({"long_name", "units"} <= set(array.attrs) for each in (result, world) for array in each.values())
    xr.testing.assert_identical(world, made_up())
    assert inspect.signature(world.choke.solve).parameters["tau"].kind is inspect.Parameter.KEYWORD_ONLY
