"""Old links open their own view, and only the bare address opens on the crisis."""

import pytest

from xchoke import cli
from xchoke._explorer import server
from xchoke._explorer.address import query_of, state_of, table_asked_for
from xchoke._explorer.answers import Answers
from xchoke._explorer.page import Page
from xchoke._explorer.view import View

# Links that the explorer of commit 7ed2b5c wrote or read, with the economy, the sector and the world's loss in million
# USD that it then showed on the table `routed`.
OLD = [
    ("gates=hormuz", "", "", 91.41113459203264),
    ("gates=hormuz&bypass=gulf_pipelines&stocks=0&country=EU27&sector=B06", "EU27", "B06", 208.886729202184),
    ("gates=suez&delta=0.2&bypass=gulf_pipelines&preset=energy_leak", "", "", 58.50520590390253),
    ("gates=suez&blockades=SAU&bypass=gulf_pipelines_open&for=2+weeks&stocks=0", "", "", 192.1060746604864),
    ("gates=hormuz&event=panama_2023&severity=0.5&for=1+year&country=BRA", "BRA", "", 8.1170886516724),
    ("gates=hormuz&paper=1&headroom=2&bundle=published&bypass=gulf_pipelines", "", "", 5968.33336111834),
    (
        "gates=&blockades=KOR_air&severity=0.75&for=1+week&difference=1&pinned.gates=hormuz&pinned.rho=-2",
        *("", "", 22.725846485501407),
    ),
    ("gates=", "", "", 0.0),
    ("gates=suez,panama&for=3m&country=Germany", "DEU", "", 193.6328943252339),
    ("country=Japan", "JPN", "", 91.41113459203264),
    ("tau=0.4", "", "", 121.40883832619284),
    ("blockades=Japan&fbclid=x", "", "", 176.02662884868275),
]


@pytest.fixture(scope="module")
def answers(_routed):
    return Answers(_routed, "world2022")


@pytest.mark.parametrize(("link", "country", "sector", "lost"), OLD)
def test_an_old_link_opens_its_own_view_on_its_own_table(answers, link, country, sector, lost):
    assert table_asked_for(link) == "world2022"
    state = state_of(link, answers)
    assert (state.country, state.sector, state.measure) == (country, sector, "output")
    assert float(answers.solve(state.view).total_world_gdp_loss) == pytest.approx(lost, rel=1e-7, abs=1e-9)
    if "pinned" in link:
        assert (state.pinned, state.difference) == (View(gates=("hormuz",), rho=-2.0), True)
    # The page writes it anew, and a reload must still give the same.
    assert table_asked_for(query_of(state)) == "world2022"
    assert state_of(query_of(state), answers) == state


@pytest.mark.parametrize("link", ["", "fbclid=x", "measure=income", "oil_price=120", "until=2027-06&country=JPN"])
def test_the_bare_address_and_new_keys_open_on_the_crisis(answers, link):
    state = state_of(link, answers)
    assert (table_asked_for(link), state.view["event"], state.measure) == ("", "hormuz_to_date", "income")


def test_a_new_link_that_names_a_closure_has_only_that(answers):
    assert state_of("measure=prices&blockades=Japan", answers).view == View(blockades=("JPN",))
    assert state_of("table=world2022&for=3m", answers).view.closure == ["hormuz"]


def test_a_link_from_another_table_says_so(answers):
    assert "made on world2024" in Page(answers, "gates=suez&table=world2024")._text["address"].object
    assert not Page(answers, "gates=suez&table=world2022")._text["address"].object


def test_the_command_opens_the_crisis_on_world2024_and_keeps_world2022_for_old_links(monkeypatch):
    served = []
    monkeypatch.setattr(server, "serve", lambda answers, others, *_, **__: served.extend([answers, others]))
    cli.main(["explore"])
    answers, others = served
    call = answers.effective(answers.first).python_call(answers.own.code)
    assert call == "xchoke.datasets.world2024().load().choke.impact('hormuz_to_date', stocks='typical')"
    assert (answers.world.default_preset, list(others)) == ("full", ["world2022"])
