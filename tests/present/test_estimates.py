"""Estimates stay marked, in two grades, wherever they show."""

import io

import pandas as pd
import pytest
from pytest import approx

from tests.worlds import made_up, with_final_flows
from xchoke import cli
from xchoke._analysis.results.groups import summed, whom
from xchoke._present.briefing import Briefing
from xchoke._present.story import Story
from xchoke._present.workbook import excel_bytes, with_marks
from xchoke._world.caveats import WORLD2024_SOURCE, caveats, credits_for, grades_note
from xchoke._world.labels import display_names

COUNTRIES = ("SAU", "JPN", "DEU", "KEN", "LKA")
UPDATED = "updated to 2024 from the OECD's 2022 table"
NOTE = f"(est.) marks an economy that is estimated from national figures. The others are {UPDATED}."


@pytest.fixture(scope="module")
def graded():
    world = with_final_flows(made_up(countries=COUNTRIES, sectors=("B06", "C19", "G"), source=WORLD2024_SOURCE))
    estimated = world.country.isin(["KEN", "LKA"]).values
    return world.assign_coords(estimated=("country", estimated), updated=("country", ~estimated))


@pytest.fixture(scope="module")
def result(graded):
    return graded.choke.impact("hormuz", "1w", final_goods=True)


def test_a_group_is_estimated_if_any_member_is_and_otherwise_updated(result):
    groups = result.choke.groups({"rich": ["JPN", "DEU"], "mixed": ["JPN", "KEN"], "poor": ["KEN", "LKA"]})
    assert groups.estimated.values.tolist() == [False, True, True]
    assert groups.updated.values.tolist() == [True, False, False]
    assert display_names(summed(result, [whom(result, "Kenya")]), "group") == ["Kenya (est.)"]


def test_the_note_says_only_what_holds(result, world):
    assert grades_note(result) == NOTE
    assert grades_note(result.sel(country="JPN")) == f"The figures are {UPDATED}."
    assert "updated" not in grades_note(result.sel(country="KEN"))
    own = result.assign_coords(updated=result.country == "JPN").assign_attrs(source="mine")
    assert grades_note(own).endswith("The figures of Japan are updated from a published table.")
    assert not grades_note(world)


@pytest.mark.parametrize(
    ("country", "basis"),
    [
        ("Japan", f"The figures for Japan are {UPDATED}."),
        ("Kenya", "The figures for Kenya are estimated from national figures"),
        ("JPN+DEU", f"Of its 2 economies, all are {UPDATED}."),
        ("JPN+KEN+LKA", f"Of its 3 economies, 1 is {UPDATED}, and 2 are estimated from national figures"),
    ],
)
def test_a_story_says_what_its_figures_rest_on(result, country, basis):
    assert Story(result, whom(result, country)).basis.startswith(basis)


def test_a_workbook_has_a_column_for_each_grade(result):
    book = pd.read_excel(io.BytesIO(excel_bytes(result[["total_loss"]])), None, header=None)
    rows, about = book["Economy"].set_index(0).T.set_index("Economy"), book["About"].set_index(0)[1]
    assert rows.loc["Estimated from national figures"].tolist() == [False, False, False, True, True]
    assert rows.loc["Updated from a published table"].tolist() == [True, True, True, False, False]
    assert about["Estimates"] == NOTE
    assert "does not endorse" in about["Limits"]


def test_rows_that_name_economies_gain_both_columns(result):
    rows = with_marks(pd.DataFrame({"economy": ["Kenya (est.)", "Japan"]}), result)
    assert rows[["estimated", "updated"]].values.tolist() == [[True, False], [False, True]]
    assert list(with_marks(pd.DataFrame({"Gate": ["Suez"]}), result)) == ["Gate"]


def test_the_terminal_and_its_csv_file_say_so(graded, tmp_path, capsys):
    graded.to_netcdf(tmp_path / "table.nc")
    cli.main(["run", "hormuz", "--table", str(tmp_path / "table.nc"), "--out", str(tmp_path), "--quiet"])
    printed, rows = capsys.readouterr().out, pd.read_csv(tmp_path / "hormuz.csv")
    assert NOTE in printed
    assert "final goods" in printed.partition("leaves out")[2]
    assert rows.country[rows.updated].tolist() == ["SAU", "JPN", "DEU"]
    assert rows.country[rows.estimated].tolist() == ["KEN", "LKA"]


def test_figures_say_so(result):
    legend = result.choke.plot_map().get_legend()
    assert {"Estimated", "Updated from the OECD's table"} < {text.get_text() for text in legend.get_texts()}
    assert NOTE in " ".join(result.total_loss.choke.plot_bars().figure.get_supxlabel().split())


def test_the_caveats_count_many_estimates_and_name_few(graded, result, world):
    assert "similar economies: Kenya, Sri Lanka." in " ".join(caveats(graded))
    many = world.assign_coords(estimated=world.country != "JPN")
    assert "similar economies: 11 of the 12 economies." in " ".join(caveats(many))
    text = " ".join(caveats(graded, result))
    for limit in ("estimate for 2024", "sums to GDP", "Re-exports are left out", "Final goods are cut"):
        assert limit in text
    assert "5% too high" not in text
    assert "Factbook" in credits_for(WORLD2024_SOURCE)
    assert "Factbook" not in credits_for("OECD ICIO 2019")


def test_a_brief_counts_final_goods_among_the_stopped_trade_if_they_are_cut(graded, result):
    def from_saudi(options, solved):
        rows = Briefing.of(graded, "hormuz", "Japan", options, solved).stopped_trade.set_index("trade")
        return rows.loc["Imports from Saudi Arabia", "disrupted"]

    final = (graded.choke.disruption("hormuz") * graded.final_flows).sel(country="SAU", buyer_country="JPN").sum()
    assert final > 0
    assert from_saudi({"final_goods": True}, result) - from_saudi({"duration": 7}, None) == approx(float(final))
