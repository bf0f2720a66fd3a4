"""The command `cost`, and what the other commands say of it."""

import re

import pandas as pd
import pytest
import xarray as xr

import xchoke
from tests.worlds import made_up, with_final_flows
from xchoke import cli
from xchoke._analysis.studies.ranges import drawn_impacts
from xchoke._commands.left_out import left_out
from xchoke._commands.output import OutputFolder
from xchoke._commands.parser import parse
from xchoke._present.wording import as_loss, as_money

FEW = ("SAU", "JPN", "DEU", "USA")
pytestmark = pytest.mark.filterwarnings("ignore:.*preset.*:xchoke.DataWarning")


@pytest.fixture(scope="module")
def small():
    return made_up(countries=FEW)


@pytest.fixture
def drawn(monkeypatch):
    """The variable behind each map, by its file. Figures are not drawn, which is slow."""
    maps = {}

    def note(_, name, ending, case, wanted):
        maps.update({f"{name}_{title}{ending}": variable for title, variable in wanted.items() if variable in case})

    monkeypatch.setattr(OutputFolder, "maps", note)
    monkeypatch.setattr(OutputFolder, "figure", lambda *_: None)
    monkeypatch.setattr("xchoke.accessors.DatasetAccessor.plot", lambda _: None)
    return maps


@pytest.fixture
def command(small, drawn, tmp_path, capsys):
    small.to_netcdf(tmp_path / "table.nc")

    def run(words, code=0):
        flags = ["--table", str(tmp_path / "table.nc"), "--out", str(tmp_path / "out")]
        assert cli.main([*words.split(), *flags]) == code
        return capsys.readouterr()[bool(code)]

    return run


def test_it_comes_first_and_its_help_starts_with_the_question(capsys):
    for words, order in (
        (["--help"], r"Start with:\s+xchoke\s+cost.*COMMAND\s+cost .*impact "),
        (["cost", "--help"], r"the question:.*--country.*--for.*--until.*--oil-price.*--out.*--oil-release.*--table"),
    ):
        with pytest.raises(SystemExit):
            parse(words)
        assert re.search(order, capsys.readouterr().out, re.S)
    cost, impact = (vars(parse([verb, "suez"])) for verb in ("cost", "impact"))
    assert cost.keys() == impact.keys()
    assert (cost["usual_table"], impact["usual_table"]) == ("world2024", "world2022")


def test_it_is_impact_with_everything_on_and_leads_with_income(command, small, drawn, tmp_path):
    printed = command("cost hormuz --for 2w --oil-price 138")
    result = small.choke.impact("hormuz", "2w", preset="full", oil_price=138)
    xr.testing.assert_allclose(xr.load_dataset(tmp_path / "out" / "cost_hormuz.nc"), result)
    assert re.search("world loses .* of real income.*World output.*cost of living.*Lose most.*Gain most", printed, re.S)
    assert "varrho" not in printed

    shares = result.total_income_loss.to_series()
    money = shares * result.gdp.values
    lost, gained = (as_money(abs(each.sum()), result.gdp.units) for each in (money[money > 0], money[money < 0]))
    assert re.search(f"loses? {lost}, and .* gains? {gained}", printed)
    assert f"The world loses {as_money(float(result.total_world_gdp_loss), result.gdp.units)} of real" in printed
    gainer = result.country_name.sel(country=shares.idxmin()).item()
    assert re.search(rf"Gain most, for their size\n +{gainer} +\+{as_loss(-shares.min())}", printed)
    assert re.search(rf" −{as_loss(shares.max())} +−{as_money(money[shares.idxmax()], result.gdp.units)}", printed)
    assert (drawn["cost_hormuz_map"], drawn["cost_hormuz_output_map"]) == ("total_income_loss", "total_loss")


def test_without_prices_it_tells_of_output(command, drawn):
    printed = command("cost hormuz --for 1w --prices none --tau 0.2,0.4 --country Japan")
    assert re.search("tau=0.2\n.*Japan.*of output.*tau=0.4.*Left out: .*prices.*none was written", printed, re.S)
    assert "real income" not in printed
    assert drawn["cost_hormuz_map_tau=0.4"] == "total_loss"


def test_an_economys_answer_comes_first_and_before_its_range_is_drawn(command, capsys, monkeypatch, tmp_path):
    before = []

    def draw(*arguments):
        before.append(capsys.readouterr().out)
        return drawn_impacts(*arguments).assign(converged=False)

    monkeypatch.setattr("xchoke._present.solves.drawn_impacts", draw)
    assert "did not converge" in command("cost hormuz --for 1w --country Japan --draws 9", 1)
    assert re.match(r"\s*With the .*, Japan loses about .* of real income.*\nThe world loses", before[0], re.S)
    assert "80%" in (tmp_path / "out" / "cost_hormuz_JPN.html").read_text()


def test_all_writes_an_atlas_of_the_world_and_says_what_to_open(command, tmp_path, monkeypatch):
    def files(briefing):
        return iter([("JPN.html", briefing.about("Japan").whom.name.encode()), ("index.html", b"The world")])

    monkeypatch.setattr("xchoke._report.atlas.atlas_files", files)
    atlas = tmp_path / "out" / "cost_suez_atlas"
    assert f"Open {atlas / 'index.html'}" in command("cost suez --for 1w --country all --draws 0")
    assert {file.name: file.read_text() for file in atlas.iterdir()} == {"JPN.html": "Japan", "index.html": "The world"}
    atlas.with_name("impact_suez_atlas").touch()
    assert "Could not write impact_suez_atlas/JPN.html" in command("impact suez --for 1w --country ALL --draws 0", 1)


def test_each_length_of_a_sweep_is_told_with_its_own_recovery(command):
    printed = command("cost hormuz --for 1w --for 2w --after 1w --country Japan")
    assert re.findall(r"closed for (\d) week.*\n(?s:.*?)back to normal", printed) == ["1", "2"]


def test_it_gives_the_dates_and_says_what_is_assumed(command):
    printed = command("cost hormuz_to_date --until 2026-12 --oil-price 120 --step 3m")
    assert "It covers 1 March 2026 to 31 December 2026. The record ends on 31 October 2026." in printed
    assert "The periods from 1 November 2026 to 31 December 2026 are assumed" in printed
    assert "Oil is taken to cost 120 USD a barrel in the assumed periods." in printed
    assert "The record ends on 15 August 2026." in command("cost hormuz_2026 --for 1w")


@pytest.mark.parametrize("verb", ["cost", "impact"])
def test_a_path_of_ones_own_can_be_held_and_priced(command, small, tmp_path, verb):
    (file := tmp_path / "my_path.csv").write_text("01/03/2026,50%\n01/04/2026,25%\n")
    printed = command(f"{verb} {file} --chokepoint suez --dayfirst --until 2026-05 --oil-price 120 --step 31d")
    assert "25% to 50% of the traffic is stopped" in printed
    assert "The last row lasts from 1 April 2026 to 30 April 2026." in printed
    path = pd.Series([0.5, 0.25, 0.25], pd.period_range("2026-03", periods=3, freq="M"))
    expected = small.choke.impact({"suez": path}, oil_price=120, step=31, preset="full" if verb == "cost" else None)
    written = xr.load_dataset(tmp_path / "out" / f"{verb}_my_path.nc")
    assert written.total_income_loss.values == pytest.approx(expected.total_income_loss.values)
    assert "does not say which gate" in command(f"{verb} {file} --dayfirst", 2)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("hormuz", "Say how long it is closed, as in --for 6w"),
        ("absent.csv --chokepoint suez", "Cannot read absent.csv"),
        ("suez my_path.csv", "Give one file alone"),
        ("hormuz_to_date --chokepoint suez", "--chokepoint is for a file"),
        ("hormuz --for 6w --country Japan --draws 2", "9 or more"),
        ("hormuz --for 6w --draws 0", "needs --country"),
        ("hormuz --until 2027-06", "--until needs dates"),
        ("hormuz --for 6w --country Japn", "Did you mean 'Japan'"),
    ],
)
def test_a_mistake_is_named_before_any_work(command, solves, tmp_path, words, message):
    assert message in command(f"cost {words}", 2)
    assert not solves
    assert not (tmp_path / "out").exists()


def test_the_other_commands_say_in_a_line_what_they_leave_out(command):
    def line(words):
        (found,) = (line for line in command(words).splitlines() if "leaves out" in line)
        assert "xchoke cost has" in found
        return found

    assert re.search("leaves out stocks, routes from port to port, prices.*impact has stocks", line("run suez"))
    assert re.search("leaves out stocks.*impact has stocks", line("timeline hormuz_2026_record"))
    assert not re.search("stocks|prices", line("impact suez --for 1w --prices market"))


def test_nothing_is_said_to_be_left_out_that_is_counted():
    world = with_final_flows(made_up(countries=(*FEW, "EGY"), units="billion USD")).choke.with_geography(
        xchoke.SeaRoutes()
    )
    assert left_out(world.choke.impact("hormuz", "1w", preset="full", pipelines="typical")) == []
    a_year = world.choke.solve("hormuz", preset="full", tolls=False, pipelines="typical")
    assert left_out(a_year) == ["stocks", "canal dues", "time at sea"]
