"""The page's bookkeeping, without a browser."""

import asyncio
import io
import re
import threading
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest
import xarray as xr

import xchoke
from tests.explorer.tables import like_2024
from xchoke._explorer import downloads, panels
from xchoke._explorer.address import State, query_of, state_of
from xchoke._explorer.answers import Answers, _Memory
from xchoke._explorer.page import Page
from xchoke._explorer.view import View
from xchoke._model.engine import standing
from xchoke._present.wording import as_loss
from xchoke._util.cautions import caution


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
    page = Page(Answers(world), "gates=hormuz")
    gates, tau = page.controls.widgets["gates"], page.controls.widgets["tau"]
    steps = [(tau, 0.5, 1), (page.country, "JPN", 0), (page.sector, "B06", 0)]
    steps += [(gates, ["suez", "hormuz"], 1), (gates, ["hormuz"], 0), (tau, 0.1 + 0.2, 0)]
    steps += [(page.controls.widgets[ignored], value, 0) for ignored, value in (("oil_release", 2.0), ("headroom", 3))]

    async def scenario():
        await page.update()
        for widget, value, cost in steps:
            solves.clear()
            widget.value = value
            await settled(page)
            assert len(solves) == cost
        await page._solve_each_gate(None)
        assert 'id="exposure"' in text(page, "country")
        tau.value = 0.5
        await settled(page)
        assert 'id="exposure"' not in text(page, "country")  # those on hand are for another tau

    run(scenario())


def test_a_dragged_slider_builds_no_queue_and_an_old_answer_is_marked(world, monkeypatch):
    answers, release, asked = Answers(world), threading.Event(), []
    page, solve = Page(answers, "gates=hormuz"), answers.solve
    monkeypatch.setattr(answers, "solve", lambda view: asked.append(view["tau"]) or (release.wait(30) and solve(view)))

    async def scenario():
        page.controls.widgets["gates"].value = ["hormuz", "suez"]
        for value in (0.4, 0.5, 0.6, 0.7):
            await asyncio.sleep(0.01)
            page.controls.widgets["tau"].value = value
        assert "Solving" in text(page, "status")
        assert page.pin.disabled
        release.set()
        await settled(page)
        assert asked == [0.3, 0.7]
        assert "tau=0.7" in text(page, "about")
        assert "Up to date" in text(page, "status")

    run(scenario())


def test_the_whole_state_goes_through_its_url(routed):
    answers = Answers(routed)
    view = View(
        gates=("hormuz", "suez"), blockades=("KOR", "POL_air_land"), severity=0.4, duration="45 days", stocks=12.0
    )
    view = view.changed(headroom=2.5, tau=0.35, rho=-2.0, varrho=-3.0, delta=0.2, bundle="published")
    view = view.changed(pipelines=6.5, prices=False, oil_price=95.0, pass_through=0.0, oil_release=1.0, after="3 weeks")
    pinned = View(event="panama_2023", paper=True, bypass="gulf_pipelines", until="2025-01-31", extra_stocks=30.0)
    state = State(view, "Euro area", "B06", pinned.changed(prices=True, pipelines="none"), True)
    assert state_of(query_of(state), answers) == state
    assert Page(answers, query_of(state)).state == state
    assert state_of("blockades=Japan:air", answers).view.closure[-1] == xchoke.Blockade("JPN", air=True)


@pytest.mark.parametrize(
    "query", ["gates=atlantis", "tau=7", "tau=nan", "for=ever", "country=Mars", "contry=JPN", "until=1999", "measure=x"]
)
def test_a_bad_url_is_named(world, query):
    with pytest.raises(xchoke.ParameterError, match="|".join(query.split("="))):
        state_of(query, Answers(world))


def test_several_years_are_refused(world):
    with pytest.raises(xchoke.TableError, match="several along year"):
        world.drop_vars("year").expand_dims(year=[2018, 2019]).choke.explore()


@pytest.mark.parametrize("added", ["fbclid=x", "utm_source=mail&gclid=1", "ref=&si=2", "bokeh-session-id=3"])
def test_what_other_sites_add_to_a_link_is_ignored(world, added):
    assert state_of(f"gates=suez&{added}&tau=0.4", Answers(world)) == State(View(gates=("suez",), tau=0.4))


def test_one_visitors_warning_is_not_kept_with_anothers_answer(world, monkeypatch):
    answers, balance = Answers(world), standing.balance

    def while_another_visitor_is_warned(*arguments):
        other = threading.Thread(target=caution, args=["Not yours."])
        other.start()
        other.join()
        return balance(*arguments)

    monkeypatch.setattr(standing, "balance", while_another_visitor_is_warned)
    with pytest.warns(xchoke.DataWarning, match="Not yours"):
        cautions = answers.solve(View(gates=("gibraltar", "suez"))).cautions
    assert "does not seal the Mediterranean" in cautions
    assert "Not yours" not in cautions


def test_the_map_waits_for_one_impact_and_for_nothing_else(routed, monkeypatch):
    """The story is held up, with the lanes behind it, and each next change is painted all the same."""
    answers, release, log = Answers(routed), threading.Event(), []
    page = Page(answers, "gates=hormuz&for=1w")
    impact, paint, story = xchoke.accessors.DatasetAccessor.impact, page._map.paint, panels.country
    monkeypatch.setattr(
        xchoke.accessors.DatasetAccessor, "impact", lambda *given, **more: log.append("solve") or impact(*given, **more)
    )
    monkeypatch.setattr(page._map, "paint", lambda *given: log.append("paint") or paint(*given))
    monkeypatch.setattr(panels, "country", lambda *given: release.wait(30) and story(*given))

    async def until_painted(widget, **change):
        log.clear()
        widget.param.update(**change)
        while "paint" not in log:
            await asyncio.sleep(0.005)
        return log

    async def scenario():
        tau = page.controls.widgets["tau"]
        assert await until_painted(tau, value=0.4) == ["solve", "paint"]
        assert await until_painted(tau, value=0.5) == ["solve", "paint"]
        assert await until_painted(page.country, value="JPN") == ["paint"]
        await until_painted(page.each_gate, clicks=1)
        await until_painted(tau, value=0.6)
        assert log.count("solve") <= 2  # at most the gate that was under way, of twelve
        release.set()
        await settled(page)
        assert "Up to date" in text(page, "status")
        assert "tau=0.6" in text(page, "about")

    run(scenario())


def test_everything_follows_the_measure_without_a_solve(solves):
    world = like_2024()
    options = {"until": "2026-03-14", "oil_release": 2.0, "pipelines": {"SAU": 7.0}}
    expected, before = world.choke.impact("hormuz_to_date", **options), world.choke.impact("suez", "1w")
    link = "until=2026-03-14&oil_release=2&pipelines=7&country=JPN&pinned.gates=suez&pinned.for=1w"
    page = Page(Answers(world), link)
    variables = {"income": "total_income_loss", "output": "total_loss", "prices": "mean_cost_of_living"}

    async def scenario():
        await page.update()
        solves.clear()
        for measure, name in variables.items():
            await page._choose(measure, None)
            values, shown = expected[name], page._shown
            weights = expected.household_spending if measure == "prices" else expected.gdp
            for part, own in (('id="world-loss"', values), ('id="pinned"', before[name])):
                whole = as_loss(abs(float(own.weighted(weights).mean())))
                assert whole in text(page, "headline").partition(part)[2]
            worst, _, best = text(page, "ranking").partition('id="best"')
            for part, sizes in ((worst, values), (best, -values)):
                top = values.isel(country=int(sizes.argmax("country")))
                row = f"<tbody>[^%]*%[^>]*>{top.country_name.item()}</td>.*?>{as_loss(abs(float(top)))}<"
                assert bool(re.search(row, part, re.DOTALL)) == bool(sizes.max() > 0)
            assert bool(best) == (measure == "income") == ("Better off" in text(page, "key"))
            hover = dict(zip(page._map._land.data["name"], page._map._land.data["text"], strict=True))
            assert hover["Japan"].endswith(as_loss(abs(float(values.sel(country="JPN")))))
            rows = pd.read_csv(io.BytesIO(downloads._csv(shown)))
            assert rows[name].values == pytest.approx(values.values)
            assert downloads.file_name(shown, "csv") == (
                f"hormuz-to-date_until-2026-03-14_pipelines-7+oil-release-2_japan_{measure}.csv"
            )
            assert f"result.{name}.choke.plot_map()" in page._line.value
            assert f"measure={measure}" in page.query.value
        assert not solves

    run(scenario())
    names = {"world": world}
    exec(page._line.value, names)
    xr.testing.assert_allclose(names["result"].total_income_loss, expected.total_income_loss)


def test_a_slow_download_says_so_keeps_its_own_name_and_tells_of_a_failure(world):
    page, release = Page(Answers(world), "gates=suez&for=1w"), threading.Event()
    files = page._downloads
    slow, broken = (
        files._button("Slow", "txt", lambda _: release.wait(30) and b""),
        files._button("Broken", "txt", open),
    )

    async def scenario():
        await page.update()
        making = asyncio.ensure_future(slow.callback())
        await asyncio.sleep(0)
        page.country.value = "JPN"
        await settled(page)
        assert "Making suez_1-week_world_output.txt" in files.note.object
        assert "Japan" in text(page, "country")
        release.set()
        await making
        assert (slow.filename, "Making" in files.note.object) == ("suez_1-week_world_output.txt", False)
        with pytest.raises(TypeError):
            await broken.callback()
        assert "suez_1-week_japan_output.txt could not be made" in files.note.object

    run(scenario())


def test_a_view_that_cannot_be_solved_is_faded_and_cannot_be_downloaded(world):
    world["flows"][0, 0, 1, 1] = -1.0
    page = Page(Answers(world), "gates=suez")
    run(page.update())
    assert "No answer for these settings" in text(page, "status")
    assert all(button.disabled for button in page._downloads.buttons)


def test_a_file_name_is_safe_whatever_the_labels(world):
    world["country_name"] = world.country_name.copy(data=["../Türkiye: <a>|" + "x" * 300] * world.sizes["country"])
    answers, view = Answers(world), View(gates=("suez", "panama"), duration="1 week")
    name = downloads.file_name(panels.Shown(view, answers.solve(view), "TUR"), "png")
    assert re.fullmatch(r"suez\+panama_1-week_turkiye-a-x{1,50}_output\.png", name)


def test_the_memory_forgets_what_was_asked_for_longest_ago():
    memory = _Memory(5, len)
    for key in ("aa", "bb", "aa", "cc"):
        memory.once(key, key.upper)
    assert [memory.known(key) for key in ("aa", "bb", "cc")] == ["AA", None, "CC"]
    assert memory.once("larger than all", "kept all the same".upper) == memory.known("larger than all")
