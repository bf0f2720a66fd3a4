"""`xchoke explore`, driven in real headless Chromium."""

import asyncio
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from urllib.parse import urlparse

import cartopy.crs as ccrs
import pandas as pd
import psutil
import pytest
import xarray as xr
from playwright.sync_api import expect
from tornado.httpclient import HTTPClientError, HTTPRequest
from tornado.websocket import websocket_connect

from tests.worlds import made_up
from xchoke._analysis.wording import as_loss, as_money

MARKUP = "<img src=x onerror=document.title='ran'>"

expect.set_options(timeout=30_000)


@contextmanager
def explorer(*flags):
    command = [sys.executable, "-m", "xchoke", "explore", "--port", "0", "--no-browser", *flags]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield re.search(r"http://\S+", server.stdout.readline())[0], server
        finally:
            server.kill()


@pytest.fixture(scope="module")
def served():
    with explorer() as running:
        yield running


@contextmanager
def visit(browser, address, width=1366):
    """The page may ask nothing of any other host, and may raise no error."""
    context = browser.new_context(
        viewport={"width": width, "height": 800}, permissions=["clipboard-read", "clipboard-write"]
    )
    page, problems = context.new_page(), []

    def refuse(route):
        problems.append(route.request.url)
        route.abort()

    page.route(lambda url: not url.startswith((address, "data:", "blob:")), refuse)
    page.on("pageerror", lambda error: problems.append(error))
    page.goto(address)
    expect(page.locator("#status")).to_have_text("Up to date")
    yield page
    context.close()
    assert not problems


def on_map(page, lon, lat):
    x, y = ccrs.EqualEarth().transform_point(lon, lat, ccrs.PlateCarree())
    script = """([x, y]) => {
        const view = Bokeh.index.get_one(Bokeh.documents[0].get_model_by_name("map"));
        const box = view.canvas_view.el.getBoundingClientRect();
        return [box.left + view.frame.x_scale.compute(x), box.top + view.frame.y_scale.compute(y)];
    }"""
    page.evaluate("scrollTo(0, 0)")
    return page.evaluate(script, [x, y])


def shows(page, result):
    expect(page.locator("#world-loss")).to_have_text(as_loss(float(result.world_loss)))
    expect(page.locator("#status")).to_have_text("Up to date")


def download(page, label):
    with page.expect_download() as arriving:
        page.get_by_role("button", name=label).click()
    return arriving.value.path()


def test_choose_slide_click_and_download(browser, served, shipped):
    with visit(browser, served[0]) as page:
        page.get_by_label("Strait of Hormuz").check()
        shows(page, shipped.choke.solve("hormuz"))
        page.locator(".tau .noUi-handle").press("ArrowRight")
        expected = shipped.choke.solve("hormuz", tau=0.35)
        shows(page, expected)
        expect(page.locator("#world-money")).to_have_text(as_money(float(expected.gdp_loss.sum()), "million USD"))
        expect(page.locator("#worst tr").first).to_contain_text(f"{float(expected.loss.sel(country='ARE')):.2%}")

        india = as_loss(float(expected.loss.sel(country="IND")))
        page.mouse.move(*on_map(page, 78, 22))
        expect(page.locator(".bk-tooltip-content")).to_contain_text(f"India {india}")
        page.mouse.click(*on_map(page, 78, 22))
        expect(page.locator("#country")).to_have_text(f"India loses {india} of GDP")
        expect(page.locator("#channels tr")).to_have_count(4)
        top = float(expected.choke.drill_down("IND").contribution.max())
        expect(page.locator("#sectors tr").first).to_contain_text(f"{top:.2%}")

        with xr.open_dataset(download(page, "NetCDF"), engine="netcdf4") as saved:
            xr.testing.assert_allclose(saved.load(), expected, atol=1e-9)
        assert pd.read_csv(download(page, "CSV")).loss.values == pytest.approx(expected.loss.values, abs=1e-9)
        assert download(page, "PNG").read_bytes().startswith(b"\x89PNG")
        page.get_by_role("button", name="Copy Python").click()
        names = {"world": shipped}
        exec(page.evaluate("navigator.clipboard.readText()"), names)
        xr.testing.assert_allclose(names["result"], expected)


def test_gates_on_the_map_presets_and_pinning(browser, served, shipped):
    with visit(browser, served[0]) as page:
        page.mouse.click(*on_map(page, -79.7, 9.1))
        expect(page.get_by_label("Panama Canal")).to_be_checked()
        panama = shipped.choke.solve("panama")
        shows(page, panama)
        page.get_by_label("Economy").select_option(label="Brazil")
        expect(page.locator("#exposure tr").first).to_contain_text("Panama Canal")
        page.get_by_role("button", name="Pin to compare").click()
        page.get_by_role("button", name="East Asia").click()
        east_asia = shipped.choke.solve("east_asia")
        shows(page, east_asia)
        expect(page.locator("#pinned")).to_contain_text(f"{100 * float(east_asia.world_loss - panama.world_loss):+.3f}")
        page.get_by_label("Colour by").select_option(label="Electronics")
        expect(page.locator("#key")).to_contain_text("Electronics")
        page.mouse.move(*on_map(page, 103, 35))
        china = as_loss(float(east_asia.sector_loss.sel(country="CHN", sector="C26")))
        expect(page.locator(".bk-tooltip-content")).to_contain_text(f"China {china}")


def test_a_phone_needs_no_sideways_scrolling(browser, served):
    with visit(browser, served[0], width=390) as page:
        page.get_by_label("Strait of Hormuz").check()
        page.get_by_label("Economy").select_option(label="Japan")
        expect(page.locator("#exposure")).to_be_visible()
        assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_listens_on_loopback_and_refuses_other_origins(served):
    address, server = served
    listening = [each.laddr.ip for each in psutil.Process(server.pid).net_connections() if each.status == "LISTEN"]
    assert listening == ["127.0.0.1"]

    async def connect(origin):
        request = HTTPRequest(f"ws://{urlparse(address).netloc}/ws", headers={"Origin": origin})
        (await websocket_connect(request, subprotocols=["bokeh", "token"])).close()

    with (
        ThreadPoolExecutor() as pool,
        pytest.raises(HTTPClientError, match="403"),
    ):  # Playwright holds this thread's loop
        pool.submit(asyncio.run, connect("http://elsewhere.example")).result()


def test_labels_stay_text_and_errors_show(browser, tmp_path):
    world = made_up(sectors=("A01", "C26", "G"))
    for name in ("country_name", "sector_name", "chokepoint_name"):
        world[name] = world[name].copy(data=[f"{text} {MARKUP}" for text in world[name].values])
    world.assign_attrs(source=MARKUP).to_netcdf(tmp_path / "table.nc")
    with explorer("--table", str(tmp_path / "table.nc")) as (address, _), visit(browser, address) as page:
        page.get_by_label("Strait of Hormuz").check()
        page.mouse.move(*on_map(page, 103, 35))
        expect(page.locator(".bk-tooltip-content")).to_contain_text(MARKUP)
        page.mouse.click(*on_map(page, 103, 35))
        for part in ("#about", "#worst", "#country", "#sectors", "#exposure"):
            expect(page.locator(part)).to_contain_text(MARKUP)
        assert page.locator("img[src=x]").count() == 0
        assert page.title() == "xchoke"

        page.get_by_label("Leak of fuels").select_option(index=1)
        expect(page.locator("#status")).to_contain_text("cannot single out fuels")
        expect(page.get_by_role("button", name="NetCDF")).to_be_disabled()
        page.get_by_label("Leak of fuels").select_option(index=0)
        shows(page, world.choke.solve("hormuz"))
