"""The atlas, as files and in real headless Chromium."""

import io
import re
from contextlib import contextmanager

import cartopy.crs as ccrs
import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect
from pytest import approx

import xchoke
from tests.browser import watched
from tests.worlds import by_hand, cut, made_up, with_households
from xchoke._present.briefing import Briefing
from xchoke._report.atlas import atlas_files
from xchoke._report.atlas_rows import MEASURES, Figure

COUNTRIES = ["SAU", "SGP", "KEN", "CIV", "BRA"]
MARKUP = "<img src=x onerror=document.title='ran'>"
AWKWARD = ["../up", "a/b", "A\\B", "CON", "index", "中国", "=1+1", MARKUP, "long" * 80]


def written(files, folder):
    for name, content in files:
        with (folder / name).open("xb") as file:
            file.write(content)
    return folder


@pytest.fixture(scope="module")
def briefing():
    world = with_households(made_up(countries=COUNTRIES, geography=xchoke.SeaRoutes()))
    world = world.assign_coords(estimated=("country", [each == "CIV" for each in COUNTRIES]))
    return Briefing.of(world, "hormuz", None, {"duration": "1w", "prices": {"B06": 1.0}, "progress": False}, draws=9)


@pytest.fixture(scope="module")
def atlas(briefing, tmp_path_factory):
    return written(atlas_files(briefing), tmp_path_factory.mktemp("atlas"))


@contextmanager
def visit(browser, folder, width=1280, **settings):
    with watched(browser, folder.as_uri(), width, **settings) as page:
        page.goto((folder / "index.html").as_uri())
        yield page


def click_on_map(page, lon, lat):
    x, y = ccrs.EqualEarth().transform_point(lon, lat, ccrs.PlateCarree())
    page.locator("svg").scroll_into_view_if_needed()
    box = page.locator("svg").bounding_box()
    # The map starts 17,200 km west of Greenwich and 8,400 km north of the equator, and is 34,600 km wide.
    scale = box["width"] / 3.46e7
    page.mouse.click(box["x"] + scale * (x + 1.72e7), box["y"] + scale * (8.4e6 - y))


def listed(page):
    return [link.get_attribute("href").removesuffix(".html") for link in page.locator("#economies a:visible").all()]


def fill_of(page, code):
    colour = page.locator(f"svg a[href='{code}.html'] path").first.evaluate("path => getComputedStyle(path).fill")
    return [int(part) for part in re.findall(r"\d+", colour)]


def test_it_has_a_page_for_every_link_and_the_numbers_of_the_impact(atlas, briefing):
    pages = [f"{name}.html" for name in (*COUNTRIES, "world", "G20", "ASEAN", "GCC")]
    links = set(re.findall(r'<a href="([^#"]+)"', (atlas / "index.html").read_text("utf-8")))
    assert links == {*pages, "economies.csv", "economies.xlsx"} == {f.name for f in atlas.iterdir()} - {"index.html"}
    rows, result = pd.read_csv(atlas / "economies.csv"), briefing.result
    assert (rows.country.tolist(), rows.country[rows.estimated].tolist()) == (COUNTRIES, ["CIV"])
    for name in ("total_income_loss", "total_loss", "mean_cost_of_living"):
        assert rows[name].values == approx(result[name].values)
        assert ((rows[f"{name}_low"] <= rows[name]) & (rows[name] <= rows[f"{name}_high"])).all()
    assert rows.total_income_loss_in_money.values == approx((result.total_income_loss * result.gdp).values)
    sheets = pd.read_excel(atlas / "economies.xlsx", None, index_col=0, engine="calamine")
    assert sheets["Every economy"]["Output lost (million USD)"].values == approx(result.total_gdp_loss.values)
    assert "Qatar" in sheets["About"].loc["GCC is summed without"].item()
    assert sheets["Groups"].loc["The world", "Output lost (million USD)"] == approx(float(result.total_gdp_loss.sum()))


def test_its_pages_solve_nothing_for_themselves(atlas, briefing, solves):
    files = atlas_files(briefing)
    assert [next(files)[0] for _ in range(2)] == ["SAU.html", "SGP.html"]
    assert not solves


@pytest.mark.parametrize("width", [1280, 390])
def test_click_sort_search_and_come_back(browser, atlas, briefing, width):
    income, output = (briefing.result[name].to_series() for name in ("total_income_loss", "total_loss"))
    with visit(browser, atlas, width) as page:
        expect(page.locator("h1")).to_contain_text("Strait of Hormuz closed for 1 week: the world loses about")
        expect(page.locator("body")).to_contain_text("US dollars of 2019")
        expect(page.locator("#warning")).to_have_count(0)
        assert listed(page) == income.sort_values(ascending=False).index.tolist()
        for code, way in ((income.idxmax(), "loss"), (income.idxmin(), "gain")):
            share = page.locator(f"#economies tr:has([href='{code}.html']) td").first
            expect(share).to_have_text(f"{abs(100 * income[code]):.2g}% {way}")
            red, _, blue = fill_of(page, code)
            assert (red > blue) == (way == "loss")
        assert page.locator("svg a:has(.hatched)").get_attribute("href") == "CIV.html"

        page.get_by_label("Output").check()
        expect(page.locator(".key:visible")).to_contain_text("Output, % of a year's GDP")
        assert min(COUNTRIES, key=lambda code: sum(fill_of(page, code))) == output.idxmax()
        click_on_map(page, -52, -10)
        expect(page.locator("h1")).to_contain_text("Brazil")
        page.locator("a[href='index.html']").click()
        page.get_by_label("Enlarge").check()
        page.locator("#dots a").click()
        expect(page.locator("h1")).to_contain_text("Singapore")
        page.go_back()

        page.get_by_role("button", name="Output").press("Enter")
        assert listed(page) == output.sort_values(ascending=False).index.tolist()
        page.get_by_role("button", name="Economy").click()
        assert listed(page) == ["BRA", "CIV", "KEN", "SAU", "SGP"]
        page.get_by_label("Search").fill("cote")
        assert listed(page) == ["CIV"]
        page.locator("#economies a:visible").press("Enter")
        expect(page.locator("h1")).to_contain_text("Ivoire (est.)")
        page.go_back()
        expect(page.locator("#found")).to_have_text("1 of 5 economies")


def test_the_map_works_without_scripts(browser, atlas):
    with visit(browser, atlas, java_script_enabled=False) as page:
        expect(page.get_by_label("Search")).to_be_hidden()
        page.get_by_label("Cost of living").check()
        expect(page.locator(".key:visible")).to_contain_text("Cost of living, %")
        click_on_map(page, 45, 24)
        expect(page.locator("h1")).to_contain_text("Saudi Arabia")


def test_any_labels_no_prices_no_range_and_a_solve_that_did_not_converge(browser, tmp_path):
    size = len(AWKWARD)
    world = by_hand(np.ones((size, size)), [30] * size, {"gate": cut(size, (0, 1))})
    world = world.assign_coords(country=AWKWARD, buyer_country=AWKWARD)
    result = world.choke.impact("gate", "1w", stocks=0)
    result["converged"] = ~result.converged
    files = dict(atlas_files(Briefing.of(world, "gate", None, {"duration": "1w", "stocks": 0}, result, draws=0)))
    stems = [name.lower().removesuffix(".html") for name in files if name.endswith(".html")]
    assert len(set(stems)) == size + 2  # with the world and the index
    assert all(re.fullmatch(r"[a-z0-9_]{1,50}", stem) and stem != "con" for stem in stems)
    rows = pd.read_csv(io.BytesIO(files["economies.csv"]))
    assert "'=1+1" in rows.country.tolist()
    assert not rows.converged.any()
    with visit(browser, written(files.items(), tmp_path), 390) as page:
        expect(page.locator("#warning")).to_contain_text("did not converge")
        assert page.locator("#economies thead b").all_inner_texts() == ["Economy", "Output", "Output"]
        assert sorted(page.locator("#economies a").all_inner_texts()) == sorted(AWKWARD)
        for label in (MARKUP, "index"):
            page.locator("#economies").get_by_role("link", name=label).click()
            expect(page.locator("h1")).to_contain_text(label, ignore_case=True)
            page.go_back()


@pytest.mark.parametrize(
    ("ends", "words"),
    [
        ((0.01, 0.025), "1% to 2.5% loss"),
        ((-0.025, -0.01), "1% to 2.5% gain"),
        ((-0.01, 0.025), "1% gain to 2.5% loss"),
        ((0, 0.01), "0% to 1% loss"),
        ((-0.01, 0), "0% to 1% gain"),
        ((0, 1e-12), "no change"),
    ],
)
def test_a_range_says_which_way_each_end_goes(ends, words):
    assert Figure(MEASURES["income"], 0, 0, ends).range == words
