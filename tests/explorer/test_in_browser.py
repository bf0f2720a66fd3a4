"""`xchoke explore`, driven in real headless Chromium."""

import asyncio
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from urllib.parse import urlencode, urlparse

import cartopy.crs as ccrs
import pandas as pd
import psutil
import pytest
import xarray as xr
from playwright.sync_api import expect
from tornado.httpclient import HTTPClientError, HTTPRequest
from tornado.websocket import websocket_connect

import xchoke
from tests.browser import watched
from tests.worlds import EU27, made_up
from xchoke._present.wording import as_loss, as_money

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


@pytest.fixture(scope="module")
def small(tmp_path_factory, _routed):
    _routed.to_netcdf(path := tmp_path_factory.mktemp("table") / "table.nc")
    with explorer("--table", str(path)) as (address, _):
        yield address


@contextmanager
def visit(browser, address, width=1280):
    clipboard = ["clipboard-read", "clipboard-write"]
    with watched(browser, address.partition("?")[0], width, permissions=clipboard) as page:
        page.goto(address)
        expect(page.locator("#status")).to_have_text("Up to date")
        yield page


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
    expect(page.locator("#world-loss")).to_have_text(as_loss(float(result.get("total_world_loss", result.world_loss))))
    expect(page.locator("#status")).to_have_text("Up to date")


def add(page, control, name):
    page.locator(f".{control} input.choices__input").fill(name)
    page.locator(f".{control} .choices__list--dropdown .choices__item", has_text=name).first.click()
    page.keyboard.press("Escape")


def copied(page, button):
    page.get_by_role("button", name=button).click()
    return page.evaluate("navigator.clipboard.readText()")


def download(page, label, name=None):
    with page.expect_download() as arriving:
        page.get_by_role("button", name=label).click()
    assert name in (None, arriving.value.suggested_filename)
    return arriving.value.path()


@pytest.fixture(scope="module")
def six_weeks(world2022):
    return world2022.choke.impact("hormuz", "6w")


@pytest.mark.parametrize("width", [1280, 390])
def test_the_crisis_by_each_measure_with_a_policy(browser, small, routed, width):
    def whole(values, weights):
        return as_loss(float(values.weighted(weights).mean()))

    crisis, subsidised = (
        routed.choke.impact("hormuz_to_date", prices=True, pass_through=each) for each in ("typical", 0)
    )
    with visit(browser, small, width) as page:
        expect(page.locator("#closure")).to_contain_text("Hormuz from March to October 2026")
        expect(page.locator("#world-loss")).to_have_text(whole(crisis.total_income_loss, crisis.gdp))
        gainer = crisis.country_name[int(crisis.total_income_loss.argmin("country"))].item()
        expect(page.locator("#best tbody tr").first).to_contain_text(gainer)
        expect(page.get_by_label("For how long")).to_be_disabled()
        expect(page.locator(".tau")).to_be_hidden()
        expect(page.get_by_role("button", name="CSV")).to_have_css("border-top-color", "rgb(0, 114, 178)")
        page.get_by_role("button", name="Cost of living").click()
        page.get_by_label("Fuel subsidies").select_option(label="Households pay 0% of the rise")
        expected = subsidised.mean_cost_of_living
        expect(page.locator("#world-loss")).to_have_text(whole(expected, crisis.household_spending))
        rows = pd.read_csv(download(page, "CSV", "hormuz-to-date_prices-true+pass-through-0_world_prices.csv"))
        assert rows.mean_cost_of_living.values == pytest.approx(expected.values)
        if width < 500:
            return
        page.get_by_label("Lasts until").select_option(index=1)
        expect(page.locator("#closure")).to_contain_text("then held to 31 December 2026")
        page.get_by_label("A recorded event").select_option(label="No event: my own closure")
        expect(page.locator("#closure")).to_have_text("Strait of Hormuz closed for 6 weeks")
        expect(page.get_by_label("Lasts until")).to_be_disabled()
        page.get_by_label("The paper's model").check()
        expect(page.get_by_role("button", name="Real income")).to_be_disabled()
        expect(page.locator("#worst-title")).to_have_text("Lose most output")


def test_an_old_link_gives_2022_and_can_be_sent_on_and_one_switch_gives_the_papers_model(browser, served, six_weeks):
    with visit(browser, served[0] + "?country=India") as page:
        shows(page, six_weeks)
        expect(page.locator("#table")).to_contain_text("world2022")
        expect(page.locator("#closure")).to_have_text("Strait of Hormuz closed for 6 weeks")
        expect(page.locator("#worst tbody tr").first).to_contain_text("Qatar (est.)")
        india = as_money(float(six_weeks.total_gdp_loss.sel(country="IND")), "million USD")
        expect(page.locator("#country")).to_contain_text(f"India loses {india} of output")
        expect(page.locator("#shortages")).to_contain_text("Crude oil and gas")
        expect(page.locator("#path polyline")).to_have_count(1)
        page.get_by_label("Economy or group").select_option(label="EU27")
        union = as_money(float(six_weeks.total_gdp_loss.sel(country=EU27).sum()), "million USD")
        expect(page.locator("#country")).to_contain_text(f"EU27 loses {union} of output")
        expect(page.locator("#status")).to_have_text("Up to date")
        link = copied(page, "Copy link")
    with visit(browser, link, 390) as page:
        expect(page.locator("#country")).to_contain_text(f"EU27 loses {union} of output")

        page.get_by_label("Economy or group").select_option(label="Qatar (est.)")
        page.get_by_label("The paper's model").check()
        expect(page.locator("#world-loss")).to_have_text("2.71%")
        expect(page.locator("#world-money").locator("..")).to_contain_text("2.53 trillion USD of output per year")
        expect(page.locator("#country")).to_contain_text("does not have this economy")
        expect(page.get_by_label("For how long")).to_be_disabled()


def test_give_me_excel_and_the_brief(browser, small, routed):
    expected = routed.choke.impact("suez", "3 months").sel(country="DEU")
    with visit(browser, small + "?gates=suez&for=3m&country=Germany&pinned.gates=hormuz", 390) as page:
        answer = pd.read_excel(
            download(page, "Excel", "suez_3-months_germany_output.xlsx"), "Answer", engine="openpyxl"
        )
        assert answer["Loss (million USD)"][0] == pytest.approx(float(expected.total_gdp_loss))
        expect(page.get_by_text("solve many cases for their range")).to_be_visible()
        brief = download(page, "Brief", "suez_3-months_germany_output.html").read_text()
        assert "Germany loses" in brief
        assert "Suez Canal closed for 3 months" in brief


def test_choose_slide_click_and_download(browser, small, routed):
    with visit(browser, small + "?gates=hormuz") as page:
        add(page, "blockades", "South Korea")
        page.get_by_label("For how long").select_option(label="3 months")
        page.get_by_role("heading", name="Modellers' parameters").click()
        page.locator(".tau .noUi-handle").press("ArrowRight")
        shows(page, expected := routed.choke.impact(["hormuz", xchoke.Blockade("KOR")], "3 months", tau=0.35))
        china = as_loss(float(expected.total_loss.sel(country="CHN")))
        page.mouse.move(*on_map(page, 103, 35))
        expect(page.locator(".bk-tooltip-content")).to_contain_text(f"China loses {china}")
        page.mouse.click(*on_map(page, 103, 35))
        expect(page.locator("#country")).to_contain_text(f"or {china} of a year's GDP")
        with xr.open_dataset(download(page, "NetCDF"), engine="netcdf4") as saved:
            xr.testing.assert_allclose(saved.total_loss.load(), expected.total_loss, atol=1e-9)
        assert download(page, "PNG").read_bytes().startswith(b"\x89PNG")
        names = {"world": routed}
        exec(copied(page, "Copy Python"), names)
        xr.testing.assert_allclose(names["result"].total_loss, expected.total_loss)

        page.get_by_label("Or one sector's output").select_option(label="Electronics")
        electronics = expected.total_sector_loss.sel(sector="C26")
        expect(page.locator("#worst tbody tr").first).to_contain_text(as_loss(float(electronics.max())))
        rows = pd.read_csv(download(page, "CSV"))
        assert rows.total_sector_loss.values == pytest.approx(electronics.values, abs=1e-9)
        assert rows.closure[0].endswith("closed for 3 months")
        page.reload()
        expect(page.locator("#worst-title")).to_have_text("Lose most output: Electronics")
        shows(page, expected)


def test_gates_on_the_map_lanes_pinning_and_events(browser, small, routed):
    detoured = "Bokeh.documents[0].get_model_by_name('lanes').data.colour.includes('#e69f00')"
    with visit(browser, small + "?gates=&country=BRA") as page:
        assert not page.evaluate(detoured)
        page.mouse.click(
            *on_map(page, float(routed.lon.sel(chokepoint="panama")), float(routed.lat.sel(chokepoint="panama")))
        )
        shows(page, panama := routed.choke.impact("panama", "6w"))
        page.wait_for_function(detoured)
        page.get_by_role("button", name="Compare the main gates").click()
        expect(page.locator("#exposure tbody tr")).to_have_count(12)
        page.get_by_role("button", name="Pin to compare").click()
        page.get_by_label("A recorded event").select_option(label="The Panama drought of 2023-24")
        shows(page, routed.choke.impact("panama_2023"))
        expect(page.locator("#country-pinned")).to_contain_text(as_loss(float(panama.total_loss.sel(country="BRA"))))
        expect(page.locator("#path polyline")).to_have_count(2)
        page.get_by_label("Map the change from pinned").check()
        expect(page.locator("#key")).to_contain_text("less the pinned scenario's")


def test_a_shared_link_opens_and_is_copied_without_the_clipboard_of_https(browser, small, routed):
    with visit(browser, small + "?gates=suez&fbclid=x") as page:
        shows(page, routed.choke.impact("suez", "6w"))
        page.evaluate(
            "kept = navigator.clipboard; Object.defineProperty(navigator, 'clipboard', {value: undefined}); 0"
        )
        for button, text in (("Copy link", "gates=suez"), ("Copy Python", "choke.impact(['suez']")):
            page.get_by_role("button", name=button).click()
            assert text in page.evaluate("kept.readText()")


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


def test_labels_and_a_bad_link_stay_text_and_what_a_table_cannot_give_is_grey(browser, tmp_path):
    world = made_up(sectors=("A01", "C26", "G"))
    for name in ("country_name", "sector_name", "chokepoint_name"):
        world[name] = world[name].copy(data=[f"{text} {MARKUP}" for text in world[name].values])
    world.assign_attrs(source=MARKUP).to_netcdf(tmp_path / "table.nc")
    bad_link = "?" + urlencode({"gates": MARKUP})
    with explorer("--table", str(tmp_path / "table.nc")) as (address, _), visit(browser, address + bad_link) as page:
        expect(page.locator("#bad-address")).to_contain_text("<img src=x")
        expect(page.locator("#closure")).to_contain_text("Hormuz from March to October 2026")
        page.get_by_label("A recorded event").select_option(index=0)
        page.mouse.move(*on_map(page, 103, 35))
        expect(page.locator(".bk-tooltip-content")).to_contain_text(MARKUP)
        page.mouse.click(*on_map(page, 103, 35))
        for part in ("#about", "#worst", "#country", "#sectors", "#closure", ".gates .choices__inner"):
            expect(page.locator(part)).to_contain_text(MARKUP)
        assert page.locator("img[src=x]").count() == 0
        assert page.title() == "xchoke"

        expect(page.get_by_role("button", name="Real income")).to_be_disabled()
        expect(page.get_by_text("No real income or cost of living")).to_contain_text("no sector of oil or gas")
        expect(page.get_by_label("Price of oil")).to_be_disabled()
        shows(page, world.choke.impact("hormuz", "6w"))
