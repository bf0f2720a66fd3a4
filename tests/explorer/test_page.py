"""The page's bookkeeping, without a browser."""

import asyncio
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import xchoke
from xchoke._explorer.answers import Answers
from xchoke._explorer.page import Page


def text(page, part):
    return page._text[part].object


async def settled(page):
    await asyncio.sleep(0.02)
    while page._working:
        await asyncio.sleep(0.005)


def run(scenario):
    """In a thread of its own, since Playwright may hold this one's event loop."""
    with ThreadPoolExecutor(1) as pool:
        pool.submit(asyncio.run, asyncio.wait_for(scenario, 60)).result()


def test_an_update_costs_one_solve_and_a_revisit_none(world, solves):
    page = Page(Answers(world))
    tau = page.controls.sliders["tau"]
    steps = [(page.controls.gates, ["hormuz"], 0), (tau, 0.5, 1), (page.country, "JPN", 0), (page.sector, "B06", 0)]
    steps += [(page.controls.gates, ["suez", "hormuz"], 1), (page.controls.gates, ["hormuz"], 0), (tau, 0.1 + 0.2, 0)]

    async def scenario():
        for widget, value, cost in steps:
            solves.clear()
            widget.value = value
            await settled(page)
            assert len(solves) == cost
        assert 'id="exposure"' in text(page, "country")
        tau.value = 0.5
        await settled(page)
        assert 'id="exposure"' not in text(page, "country")  # those on hand are for another tau
        await page._solve_each_gate(None)
        assert 'id="exposure"' in text(page, "country")

    run(scenario())


def test_a_dragged_slider_builds_no_queue_and_an_old_answer_is_marked(world, solves, monkeypatch):
    answers, release = Answers(world), threading.Event()
    page, solve = Page(answers), answers.solve
    monkeypatch.setattr(answers, "solve", lambda view: release.wait(30) and solve(view))

    async def scenario():
        solves.clear()
        page.controls.gates.value = ["hormuz", "suez"]
        for value in (0.4, 0.5, 0.6, 0.7):
            await asyncio.sleep(0.01)
            page.controls.sliders["tau"].value = value
        assert "Solving" in text(page, "status")
        assert page.pin.disabled
        release.set()
        await settled(page)
        assert len(solves) == 2
        assert "tau=0.7" in text(page, "headline")
        assert "Up to date" in text(page, "status")

    run(scenario())


def test_several_years_are_refused(world):
    with pytest.raises(xchoke.TableError, match="several along year"):
        world.drop_vars("year").expand_dims(year=[2018, 2019]).choke.explore()
