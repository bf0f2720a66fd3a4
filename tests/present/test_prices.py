"""Prices in workbooks, briefs and the explorer."""

import pandas as pd
import pytest
from pytest import approx

from tests.worlds import made_up, with_households
from xchoke._explorer import panels
from xchoke._explorer.answers import Answers
from xchoke._present.wording import as_percent

FEW = ("SAU", "JPN", "DEU", "USA")


@pytest.fixture(scope="module")
def few():
    return made_up(countries=FEW)


def test_the_workbook_says_what_prices_mean_and_which_are_assumed(few, tmp_path):
    result = few.choke.timeline("hormuz_to_date", until="2026-12", prices="recorded")
    book = pd.read_excel(result.choke.to_excel(tmp_path / "prices.xlsx"), None, engine="calamine")
    about = dict(book["About"].to_numpy().tolist())
    assert {"Real income lost", "Trading gain", "Cost of living", "Subsidy cost"} <= set(about)
    assert "were recorded" in about["Prices"]
    assert "households' baskets and trade in final goods are estimates" in about["Prices"]
    assert "no prices" not in about["Limits"]
    assert "from 1 November 2026 to 31 December 2026 are assumed" in about["Assumed periods"]
    assert book["Period"]["Assumed, not recorded"].tolist() == [False] * 8 + [True] * 2
    assert book["Period"]["Price of crude oil (USD a barrel)"][:3].tolist() == approx([103, 117, 107], abs=0.5)
    lost = book["Economy"]["Total loss of real income, as a share of one year's GDP (%)"]
    assert lost.tolist() == approx(result.total_income_loss.values)


def test_a_brief_tells_of_real_income_and_makes_no_false_claim(few):
    options = {"prices": True, "until": "2026-03-10", "step": "10 days"}
    brief = few.choke.brief("hormuz_to_date", country="Japan", draws=0, **options)
    japan = few.choke.impact("hormuz_to_date", **options).sel(country="JPN")
    lost, rise = float(japan.total_income_loss), float(japan.mean_cost_of_living)
    assert f"Japan {'loses' if lost > 0 else 'gains'} about" in brief.finding
    assert f"real income, or {as_percent(abs(lost), 2)} of a year's GDP" in brief.finding
    assert f"cost of living is {as_percent(rise, 2)} higher" in brief.finding
    for claim in ("no prices", "leaves out prices", "elasticity"):
        assert claim not in brief.html


def test_the_explorer_tells_of_real_income(few):
    answers = Answers(with_households(few).assign_attrs(default_preset="full"))
    shown = panels.Shown(answers.first, answers.solve(answers.first), "JPN")
    assert "of real income" in panels.country(shown, None)
    assert "no prices" not in panels.about(answers.world, shown)
