import warnings

import pandas as pd
import pytest
import xarray as xr
from pytest import approx
from scipy import stats

import xchoke
from tests import plain_model
from tests.operations import GATES
from xchoke import cli


def test_half_closed_is_the_plain_model_with_half_leaking(world):
    expected = plain_model.solve(world, world.lost_share.sel(chokepoint="suez").values, delta=0.5)
    result = world.choke.solve("suez", severity=0.5)
    assert result.loss.values == approx(expected["loss"], abs=1e-8)
    assert (float(result.severity), result.closed.item(), "delta" in result.coords) == (0.5, "suez:0.5", False)


def test_hormuz_falls_smoothly_with_severity(shipped):
    losses = shipped.choke.solve("hormuz", severity=[0.5, 0.8999, 0.9]).world_loss
    assert losses.values.round(4).tolist() == [0.0133, 0.0271, 0.0271]


@pytest.mark.parametrize("suez", [0, 0.3, 0.8])
def test_by_gate_it_means_what_a_timeline_means(world, suez):
    days = {"time": pd.date_range("2026", periods=2)}
    paths = {"hormuz": xr.DataArray([0.8, 0.8], days), "suez": xr.DataArray([suez, suez], days)}
    result = world.choke.solve(["hormuz", "suez"], severity={"hormuz": 0.8, "Suez Canal": suez})
    assert result.loss.values == approx(world.choke.timeline(paths).loss[0].values)
    assert float(result.severity_suez) == suez


def test_a_gate_left_out_leaks_delta(world):
    named = world.choke.solve(["hormuz", "suez"], severity={"hormuz": 0.7, "suez": 0.4})
    result = world.choke.solve(["hormuz", "suez"], severity={"suez": 0.4}, delta=0.3)
    assert result.loss.values == approx(named.loss.values)
    assert result.closed.item() == "hormuz+suez:0.4"


def test_it_can_stop_the_tankers_alone(world):
    result = world.choke.solve("suez", severity={"suez": {"B06": 0.9}})
    assert result.loss.values == approx(world.choke.solve({"suez": {"B06": 1}}).loss.values)


@pytest.mark.parametrize(
    "operation",
    [
        lambda choke, **options: choke.exposure(GATES, **options),
        lambda choke, **options: choke.scenarios(["middle_east"], **options).loss,
        lambda choke, **options: choke.lattice(GATES, **options).loss,
        lambda choke, **options: choke.standing_orders("hormuz", **options),
        lambda choke, **options: choke.superadditivity("middle_east", **options),
        lambda choke, **options: choke.headline(**options).hormuz_pipeline_loss,
        lambda choke, **options: choke.explain("hormuz", "JPN", **options).contribution,
        lambda choke, **options: choke.uncertainty("hormuz", draws=2, **options).loss,
    ],
)
def test_every_operator_takes_it(world, operation):
    assert operation(world.choke, severity=0.4).values == approx(operation(world.choke, delta=0.6).values, nan_ok=True)


def test_it_can_be_drawn_and_then_the_leak_is_not(world):
    drawn = world.choke.uncertainty("suez", draws=4, severity=stats.uniform(0.2, 0.1))
    assert ((drawn.severity > 0.2) & (drawn.severity < 0.3)).all()
    assert "delta" not in drawn.coords
    assert world.choke.uncertainty(["suez", "panama"], draws=4, severity={"suez": 0.5}).delta.dims == ("draw",)


def test_the_command_takes_it(world, tmp_path, capsys):
    world.to_netcdf(tmp_path / "world.nc")
    flags = ["--table", str(tmp_path / "world.nc"), "--out", str(tmp_path)]
    assert cli.main(["run", "suez", "--severity", "suez=0.4", *flags]) == 0
    assert "severity_suez=0.4" in capsys.readouterr().out
    assert xr.load_dataset(tmp_path / "suez.nc").loss.values == approx(world.choke.solve("suez", delta=0.6).loss.values)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"severity": 1.2}, "between 0 and 1"),
        ({"severity": 0.5, "delta": 0.2}, "delta cannot be given"),
        ({"severity": {"hormuz": 0.5}, "delta": 0.2}, "delta cannot be given"),
        ({"severity": 0.5, "preset": "energy_leak"}, "cannot be combined"),
        ({"severity": {"suez": 0.5}}, "suez, which this closure leaves open"),
    ],
)
def test_mistakes(world, options, message):
    with pytest.raises(xchoke.ParameterError, match=message):
        world.choke.solve("hormuz", **options)


@pytest.mark.parametrize(
    ("closure", "options", "message"),
    [
        ({"hormuz": 0.9999}, {}, "no way round hormuz.*severity"),
        ({"suez": 0.5}, {"detour_scale": "shut"}, "no way round suez"),
        (["suez", "gibraltar"], {}, "does not seal the Mediterranean"),
        (["middle_east", "gibraltar"], {}, "does not seal the Mediterranean"),
    ],
)
def test_a_misleading_closure_warns_at_the_call(lazy_world, closure, options, message):
    with pytest.warns(xchoke.DataWarning, match=message) as caught:
        lazy_world.choke.solve(closure, **options)
    assert caught[0].filename == __file__


def test_other_closures_stay_quiet(lazy_world):
    with warnings.catch_warnings(action="error"):
        lazy_world.choke.solve({"suez": 0.5, "hormuz": 1})
        lazy_world.choke.solve("hormuz", severity=0.5)
        lazy_world.choke.scenarios(["suez", "gibraltar"])


@pytest.mark.parametrize(("preset", "name"), [("energy_leak", "delta"), ("grouped_frictions", "tau")])
def test_a_parameter_drawn_beside_a_preset_is_recorded(world, preset, name):
    drawn = world.choke.uncertainty("suez", draws=4, preset=preset)
    assert drawn[name].values == approx(xchoke.parameter_draws(4)[name].values)


def test_only_a_severity_is_called_partly_closed(world):
    assert world.choke.solve("suez", severity=0.5).choke.plot_map().get_title() == "Suez Canal partly closed"
    assert "partial intensity" in world.choke.solve({"suez": 0.5}).choke.plot_map().get_title()
