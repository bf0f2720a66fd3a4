"""No combination of controls ends in an error, and those that are ignored say so."""

import itertools
import random

import pytest
import xarray as xr

from tests.explorer.tables import KINDS, like_2024
from tests.explorer.test_page import run, text
from xchoke._explorer.address import State, query_of, state_of
from xchoke._explorer.answers import Answers
from xchoke._explorer.events import endings
from xchoke._explorer.page import Page
from xchoke._explorer.view import View, controls
from xchoke._model import timeline
from xchoke._model.options.option import Menu


def random_views(answers, seed):
    """Any value of each control, or else its default. A slider is at one of its ends."""
    draw, table = random.Random(seed), answers.own
    values = {
        name: list(control.entries.values()) if isinstance(control, Menu) else [control.low, control.high]
        for name, control in controls().items()
    }
    blockades = list(table.blockades.values())
    while True:
        settings = {name: draw.choice(each) for name, each in values.items() if draw.random() < 0.6}
        gates = [table.names.gates[0]] * draw.randrange(2) + draw.sample(table.names.gates, draw.choice((0, 1, 1, 2)))
        settings["gates"] = table.in_order(gates + list(answers.first["gates"]) * draw.randrange(2))
        settings["blockades"] = tuple(draw.sample(blockades, draw.randrange(2))) if blockades else ()
        if table.events and draw.random() < 0.3:
            event = settings["event"] = draw.choice(sorted(table.events))
            settings["until"] = draw.choice([None, *endings(event).values()])
        yield View(**settings, paper=draw.random() < 0.2)


class Accepted(Exception):
    """Every option has been read and checked, and only the solving is left."""


@pytest.mark.parametrize("kind", KINDS)
def test_the_model_accepts_whatever_the_controls_ask(kind, monkeypatch):
    def accept(*_):
        raise Accepted

    answers = Answers(KINDS[kind]())
    monkeypatch.setattr(timeline, "run", accept)
    for view in (answers.first, *itertools.islice(random_views(answers, kind), 20)):
        assert state_of(query_of(State(view)), answers).view == view
        with pytest.raises(Accepted):
            answers.solve(view)


@pytest.mark.parametrize(
    ("kind", "query", "ignored", "reason"),
    [
        ("like 2024", "event=panama_2023&for=1y&severity=0.5&preset=energy_leak", "duration severity preset", "event"),
        ("like 2024", "gates=suez&until=2027-06&pipelines=7", "until pipelines", "Hormuz is open"),
        ("like 2024", "paper=1&blockades=KOR&gates=hormuz&oil_price=120", "blockades oil_price", "paper"),
        ("like 2024", "gates=hormuz&prices=0&oil_release=2&pass_through=0", "oil_release pass_through", "left out"),
        ("by region", "gates=hormuz&pipelines=none&headroom=2", "pipelines headroom", "by region"),
        ("no fuels", "gates=hormuz&prices=1&oil_price=90", "prices oil_price", "no sector of oil"),
    ],
)
def test_an_ignored_control_is_grey_says_why_and_is_left_out(kind, query, ignored, reason):
    answers = Answers(KINDS[kind]())
    page = Page(answers, query)
    asked, ignored = page.state.view, ignored.split()
    assert set(ignored) <= asked.changes.keys()
    assert all(page.controls.widgets[name].disabled for name in ignored)
    assert any(reason in note.object for note in page.controls._notes.values() if note.visible)
    assert answers.effective(asked) == answers.effective(asked.without(ignored))
    assert not answers.effective(asked).changes.keys() & set(ignored)


@pytest.mark.parametrize(("gates", "matter"), [(["suez", "bab_el_mandeb"], False), (["hormuz"], True)])
def test_pipelines_are_ignored_only_where_they_change_nothing(gates, matter):
    world = like_2024()
    both = world.choke.impact(gates, "1w", stocks=0, voyages=False, pipelines=[False, True]).total_loss
    assert bool(abs(both.diff("pipelines")).max() > 1e-12) == matter
    answers, view = Answers(world), View(gates=tuple(gates), pipelines="none")
    assert (answers.effective(view) == view) == matter


@pytest.mark.parametrize(
    ("kind", "closure", "measures"),
    [
        ("by region", "Hormuz from March to October 2026", ["income", "output", "prices"]),
        ("no fuels", "Hormuz from March to October 2026", ["output"]),
        ("no known labels", "east closed for 6 weeks", ["output"]),
    ],
)
def test_any_table_opens_on_an_answer(kind, closure, measures):
    page = Page(Answers(KINDS[kind]()))
    run(page.update())
    assert "Up to date" in text(page, "status")
    assert closure in text(page, "headline")
    assert [key for key, button in page.measures.items() if not button.disabled] == measures
    assert page._shown.measure.key == measures[0]
    assert page._text["no_prices"].visible == (measures == ["output"])


def test_nothing_closed_is_a_calm_message():
    page = Page(Answers(like_2024()), "gates=&oil_price=200&measure=income")
    run(page.update())
    assert "Up to date" in text(page, "status")
    assert "Nothing is closed" in text(page, "headline")
    assert not page._text["ranking"].visible
    xr.testing.assert_allclose(shares := page._shown.mapped, xr.zeros_like(shares))
