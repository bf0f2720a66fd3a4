"""On a real local cluster of worker processes."""

import os
import pickle
import signal
import time

import numpy as np
import pytest
import xarray as xr
from distributed import Client, LocalCluster

import xchoke
from xchoke import cli


@pytest.fixture(scope="module")
def cluster():
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as workers:
        yield workers


@pytest.mark.parametrize("chunked", [False, True])
def test_same_answers(cluster, world, solves, chunked):
    with Client(cluster):
        found = (world.chunk() if chunked else world).choke.scenarios(rho=[-1, -2]).choke.compute()
    assert not solves
    xr.testing.assert_allclose(found, world.choke.scenarios(rho=[-1, -2]), atol=1e-12)


def test_a_compact_world_is_made_and_solved_there(cluster, world, solves, tmp_path):
    world.to_netcdf(tmp_path / "world.nc")
    flags = ["--table", str(tmp_path / "world.nc"), "--out", str(tmp_path), "--scheduler", cluster.scheduler_address]
    assert cli.main(["run", "hormuz", "--compact", *flags]) == 0
    with Client(cluster):
        lazy = world.chunk().choke.compact()
        found, orders = lazy.choke.scenarios().choke.compute(), lazy.choke.standing_orders("hormuz").compute()
    assert not solves
    compact = world.choke.compact()
    xr.testing.assert_allclose(found, compact.choke.scenarios(), atol=1e-12)
    xr.testing.assert_allclose(orders, compact.choke.standing_orders("hormuz"))
    xr.testing.assert_allclose(xr.load_dataset(tmp_path / "hormuz.nc"), compact.choke.solve("hormuz"))


def test_the_table_stands_in_the_graph_once(shipped):
    sweep = shipped.assign(flows=shipped.flows.chunk(token="flows")).choke.scenarios()
    assert len(pickle.dumps(dict(sweep.__dask_graph__()))) < 1.2 * shipped.flows.nbytes


def test_the_command_line_takes_a_scheduler(cluster, world, solves, tmp_path):
    world.to_netcdf(tmp_path / "world.nc")
    flags = ["--table", str(tmp_path / "world.nc"), "--out", str(tmp_path), "--scheduler", cluster.scheduler_address]
    assert cli.main(["run", "hormuz", *flags]) == 0
    assert not solves
    xr.testing.assert_allclose(xr.load_dataset(tmp_path / "hormuz.nc"), world.choke.solve("hormuz"))


def test_a_killed_worker_costs_only_time(cluster, shipped, tmp_path):
    taus = np.linspace(0.1, 0.5, 8)
    with Client(cluster) as client:
        victim = next(iter(client.run(os.getpid).values()))
        running = client.compute(xchoke.datasets.icio2022().choke.solve("kerch", tau=taus, checkpoint=tmp_path))
        while len(list(tmp_path.glob("case-*"))) < 2 and not running.done():
            time.sleep(0.01)
        os.kill(victim, signal.SIGKILL)
        assert not running.done()
        found = running.result(timeout=120)
    xr.testing.assert_allclose(found, shipped.choke.solve("kerch", tau=taus), atol=1e-12)


def test_a_routed_world_is_solved_there_too(cluster, routed, solves):
    closure = ["suez", "gibraltar", xchoke.Blockade("JPN")]
    with Client(cluster):
        found = routed.chunk().choke.solve(closure, headroom=[0, 1]).compute()
    assert not solves
    xr.testing.assert_allclose(found, routed.choke.solve(closure, headroom=[0, 1]), atol=1e-12)
