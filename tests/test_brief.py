import re

import pandas as pd
import pytest
from pytest import approx

import xchoke
from xchoke import cli
from xchoke._analysis.studies.ranges import Range
from xchoke._present.briefing import Briefing
from xchoke._present.wording import as_money

MARKUP = "<script>document.title='ran'</script>"


@pytest.fixture(scope="module")
def brief(_routed):
    return _routed.choke.brief("hormuz", "6 months", country={MARKUP: ["JPN", "KOR", "DEU", "Peru"]}, stocks=5)


@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_it_prints_on_two_pages_and_needs_no_other_file(browser, brief, tmp_path, paper):
    page, requests = browser.new_page(), []
    page.on("request", lambda request: requests.append(request.url))
    page.goto(address := brief.to_html(tmp_path / "brief.html").as_uri())
    assert [url for url in requests if not url.startswith("data:")] == [address]
    assert len(re.findall(rb"/Type /Page\b", page.pdf(format=paper))) == 2
    assert page.locator("script").count() == 0
    money = as_money(float(brief.result.total_gdp_loss.sel(country=["JPN", "KOR", "DEU"]).sum()), "million USD", 2)
    assert f"{MARKUP} loses about {money}" in page.inner_text("#finding")
    assert "since the table lacks them: Peru" in page.inner_text("body")


def test_its_numbers_are_those_of_plain_solves(routed, tmp_path):
    book = pd.read_excel(
        routed.choke.brief("hormuz", "8w", country="Japan", rho=-2).to_excel(tmp_path / "b.xlsx"), None
    )

    def japan(gate="hormuz", **options):
        return float(routed.choke.impact(gate, "8w", rho=-2, **options).total_gdp_loss.sel(country="JPN"))

    mild = {"tau": 0.3, "varrho": -1, "delta": 0.15, "headroom": 2, "stock_scale": 2}
    harsh = {"tau": 0.4, "varrho": -4, "delta": 0.05, "headroom": 0.5, "stock_scale": 0.5}
    central, low, high = book["Answer"]["Loss (million USD)"]
    assert central == approx(japan())
    assert japan(**mild) < low <= central < high < japan(**harsh)
    assert book["Causes"]["Lost (million USD)"].sum() == approx(japan())
    assert book["Industries"]["Value added lost (million USD)"].sum() == approx(japan())
    name, money, _ = book["Other gates"].iloc[1]
    assert money == approx(japan(name))
    cut = routed.choke.disruption("hormuz") * routed.flows.sum("buyer_sector")
    saudi = book["Trade"].set_index("Trade in inputs").loc["Imports from Saudi Arabia"].iloc[1]
    assert saudi == approx(float(cut.sel(country="SAU", buyer_country="JPN").sum()))


@pytest.mark.parametrize(
    ("closure", "options", "opening"),
    [
        ("panama_2023", {"step": "3 months"}, "The Panama drought of 2023-24 (397 days): the world loses"),
        (
            xchoke.Blockade("JPN"),
            {"duration": 10, "severity": 0.5},
            "With the Ports of Japan partly closed for 10 days",
        ),
    ],
)
def test_events_and_blockades(routed, closure, options, opening):
    brief = routed.choke.brief(closure, draws=0, **options)
    assert brief.finding.startswith(opening)
    assert "How other gates compare" in brief.html


def test_a_sweep_is_refused(routed):
    with pytest.raises(xchoke.ParameterError, match="takes one case"):
        routed.choke.brief("hormuz", "2w", tau=[0.2, 0.3])


def test_the_command_writes_it_for_a_group_and_says_what_it_replaces(world, tmp_path, capsys):
    world.to_netcdf(tmp_path / "table.nc")
    command = ["impact", "suez", "--for", "2w", "--country", "EU", "--table", str(tmp_path / "table.nc")]
    for replaced in (False, True):
        assert cli.main([*command, "--out", str(tmp_path)]) == 0
        assert ("replaced the earlier" in (printed := capsys.readouterr().out)) == replaced
    assert "That leaves out Austria" in printed
    assert "The EU27 loses" in (tmp_path / "impact_suez_EU27.html").read_text()
    assert "Answer" in pd.ExcelFile(tmp_path / "impact_suez_EU27.xlsx").sheet_names


PATH = pd.Series([0.6, 0.0, 0.2], pd.date_range("2027", periods=3, freq="7D"))


@pytest.mark.parametrize(
    ("closure", "options", "alike", "said"),
    [
        ("hormuz", {"severity": {"hormuz": 0.1}}, lambda gate: (gate, {"severity": 0.1}), "with 10% of its traffic"),
        ("hormuz", {"severity": 0.3}, lambda gate: (gate, {"severity": 0.3}), "with 30% of its traffic"),
        (["hormuz", "suez"], {"severity": {"suez": 0.1}}, lambda gate: (gate, {}), "as fully"),
        (
            "hormuz",
            {"severity": {"hormuz": {"B06": 0.5}}},
            lambda gate: (gate, {"severity": {gate: {"B06": 0.5}}}),
            "sector by sector",
        ),
        ({"suez": 0.5}, {}, lambda gate: ({gate: 0.5}, {}), "at intensity 0.5"),
        ({"hormuz": PATH}, {}, lambda gate: ({gate: PATH}, {}), "on the same path"),
    ],
)
@pytest.mark.filterwarnings("ignore:There is no way round")
def test_other_gates_are_closed_as_far_as_this_one(world, tmp_path, closure, options, alike, said):
    brief = world.choke.brief(closure, "3w", country="Japan", stocks=2, draws=0, **options)
    others = pd.read_excel(brief.to_excel(tmp_path / "b.xlsx"), "Other gates")[1:]
    assert len(others) == 4
    for name, money, _ in others.values:
        gate, own = alike(name)
        assert money == approx(float(world.choke.impact(gate, "3w", stocks=2, **own).total_gdp_loss.sel(country="JPN")))
    assert said in brief.html


def test_its_settings_and_what_is_drawn_are_in_the_workbook_and_not_on_the_page(world, tmp_path):
    brief = world.choke.brief("suez", "1w", preset="energy_leak")
    about = dict(pd.read_excel(brief.to_excel(tmp_path / "b.xlsx"), "About", header=None).values)
    assert "varrho=-1" in about["Settings"]
    assert "slips through: 0.05 to 0.15" in about["The range"]
    assert "rho" not in re.sub(r"base64,\S+", "", brief.html)


def test_on_a_slice_its_range_is_in_the_money_that_is_lost(world, tmp_path):
    kept = ["SAU", "JPN", "DEU"]
    part = world.sel(country=kept, buyer_country=kept)
    fixed = {"tau": 0.3, "rho": -1, "varrho": -1, "delta": 0.1, "stocks": 0}
    answer = pd.read_excel(part.choke.brief("hormuz", "6w", **fixed).to_excel(tmp_path / "b.xlsx"), "Answer")
    money = float(part.choke.impact("hormuz", "6w", **fixed).total_world_gdp_loss)
    assert answer["Loss (million USD)"].tolist() == approx([money] * 3)


def test_its_range_states_a_probability_and_is_wider_for_an_estimated_economy(world, tmp_path):
    def width(**grades):
        graded = world.assign_coords(dict.fromkeys(grades, world.country == "JPN"))
        brief = graded.choke.brief("hormuz", "1w", country="Japan", stocks=0)
        assert re.search(r"The \d\d% range for output is a loss of [\d.]+% to [\d.]+% of a year's GDP", brief.finding)
        _, low, high = pd.read_excel(brief.to_excel(tmp_path / "b.xlsx"), "Answer")["Loss (million USD)"]
        return high - low

    assert 0 < width() < width(estimated=True)


@pytest.mark.parametrize(("ends", "unsure"), [((-0.01, 0.02), True), ((0.01, 0.02), False)])
def test_it_says_when_even_the_sign_is_unsure(world, monkeypatch, ends, unsure):
    monkeypatch.setattr(Briefing, "range", Range(0.8, (0.01, 0.02), ends, (0.0, 0.01), 12, 0.0))
    briefing = Briefing.of(world, "hormuz", "Japan", {"duration": "1w"})
    assert ("sign is unsure" in briefing.caveat) == unsure
    assert f"is a {'gain of 1% to a loss of' if unsure else 'loss of 1% to'} 2% of" in briefing.range_in_words


def test_a_blockade_says_what_stays_open_without_a_line_of_code(routed):
    brief = routed.choke.brief(xchoke.Blockade("JPN"), "1w", country="Japan", draws=0)
    assert "leaves its airports open" in brief.html
    assert "Blockade(" in brief.finding
    assert "Blockade(" not in brief.html
