"""A new option needs its declaration and its kernel, and nothing else."""

import inspect
from dataclasses import dataclass

import numpy as np
import pytest
import xarray as xr
from pytest import approx
from scipy.stats import qmc

import xchoke
from xchoke._analysis.studies.ranges import drawn_impacts, what_is_drawn
from xchoke._commands.model_flags import options_of
from xchoke._commands.parser import parse
from xchoke._explorer.address import query_of, state_of
from xchoke._explorer.answers import Answers
from xchoke._explorer.page import Page
from xchoke._kernels.routing.disruption import Closure
from xchoke._model.engine import plan
from xchoke._model.options.declarations import OPTIONS
from xchoke._model.options.option import Band, Option, Slider, Stage
from xchoke._model.options.values import SHARE


@dataclass(frozen=True)
class ClosureWithRelief(Closure):
    relief: float = 0.0

    def __post_init__(self):
        object.__setattr__(self, "tau", self.tau * (1 - self.relief))


def add_relief(monkeypatch):
    about = {"help": "Cuts tau.", "label": "Relief", "long_name": "relief", "allowed": SHARE}
    option = Option(
        "relief", 0.0, Stage.MATCHING, **about, band=Band(0.5, 0.25), control=Slider(0, 1, 0.1, "Cuts tau.")
    )
    monkeypatch.setitem(OPTIONS, "relief", option)
    monkeypatch.setattr(plan, "Closure", ClosureWithRelief)


@pytest.mark.parametrize("table", ["world", "routed"])
def test_it_is_read_swept_and_recorded_and_keeps_its_cases_apart(request, monkeypatch, table):
    world = request.getfixturevalue(table)
    expected = world.choke.solve("suez", tau=[0.3, 0.15])
    add_relief(monkeypatch)
    result = world.choke.solve("suez", relief=[0, 0.5])
    assert result.loss.values == approx(expected.loss.values)
    assert result.relief.long_name == "relief"
    with pytest.raises(xchoke.ParameterError, match="relief must be between 0 and 1"):
        world.choke.solve("suez", relief=2)


def test_at_its_default_results_and_old_checkpoints_stay_as_they_are(world, monkeypatch, solves, tmp_path):
    before = world.choke.solve("suez", checkpoint=tmp_path)
    add_relief(monkeypatch)
    xr.testing.assert_identical(world.choke.solve("suez", checkpoint=tmp_path), before)
    assert len(solves) == 1
    with pytest.raises(xchoke.CheckpointError, match="differs in relief"):
        world.choke.solve("suez", relief=0.5, checkpoint=tmp_path)


def test_it_gets_a_flag_a_band_a_control_and_a_place_in_links(world, monkeypatch):
    add_relief(monkeypatch)
    assert options_of(parse(["run", "suez", "--relief", "0.1,0.2"]))["relief"] == [0.1, 0.2]
    drawn = world.chunk().choke.uncertainty("suez", draws=8).relief
    assert 0.25 < drawn.min() < 0.29 < 0.46 < drawn.max() < 0.5
    assert "0.25 to 0.5" in dict(what_is_drawn(drawn_impacts(world, "suez", {"duration": "1w"})))["Relief"]
    answers = Answers(world)
    page = Page(answers, "gates=suez&relief=0.4")
    assert (page.controls.widgets["relief"].value, page.state.view.options["relief"]) == (0.4, 0.4)
    assert state_of(query_of(page.state), answers) == page.state


def test_every_option_is_in_the_signature_and_the_help_of_impact():
    method = xchoke.accessors.DatasetAccessor.impact
    assert set(OPTIONS) <= set(inspect.signature(method).parameters)
    assert all(f"{name}: " in method.__doc__ for name in OPTIONS)


def test_a_seed_gives_the_draws_that_it_always_has(routed):
    drawn = routed.chunk().choke.uncertainty("hormuz", draws=2, duration="1w")
    first = [float(drawn[name][0]) for name in ("tau", "rho", "varrho", "delta", "headroom", "stock_scale")]
    points = qmc.Sobol(6, rng=np.random.default_rng(0)).random(1)[0]
    assert first == approx([*(np.array([0.3, -4, -4, 0.05]) + points[:4] * [0.1, 3, 3, 0.1]), *(0.5 * 4 ** points[4:])])
