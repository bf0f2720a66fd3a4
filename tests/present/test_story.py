"""What a brief says of an economy, and that its sentences agree with its tables."""

import re

import pandas as pd
import pytest
from pytest import approx

import xchoke
from tests.voyage_worlds import one_trade
from tests.worlds import made_up
from xchoke._analysis.results.groups import whom
from xchoke._present.prices import both_sides_in_words
from xchoke._present.rows import shortage_note, shortage_rows
from xchoke._present.story import Story
from xchoke._report.path_chart import path_chart


@pytest.fixture(scope="module")
def world2024():
    return xchoke.datasets.world2024().load()


@pytest.fixture(scope="module")
def crisis(world2024):
    return world2024.choke.impact("hormuz_to_date", until="2026-04", step=31)


@pytest.fixture(scope="module")
def red_sea(world2024):
    return world2024.choke.impact("bab_el_mandeb", "6 months", step="6 months", voyages=False)


@pytest.fixture(scope="module")
def few():
    return made_up(countries=("SAU", "JPN", "DEU"), sectors=("B06", "C19", "G"))


def story_of(result, country):
    return Story(result, whom(result, country))


@pytest.mark.parametrize(
    ("closure", "country", "verb", "reason", "doubt"),
    [
        ("crisis", "Kenya", "loses", "mainly as an importer: dearer fuel", "estimated from national figures"),
        ("crisis", "Germany", "loses", "mainly as an importer", "rationing"),
        ("crisis", "Norway", "gains", "as an exporter", "foreign owners"),
        ("crisis", "Iraq", "loses", "is cut off", "war damage"),
        ("red_sea", "Egypt", "loses", "as a canal's owner", "raises its tolls"),
        ("red_sea", "Germany", "loses", "of output, mainly as", "went round and arrived"),
    ],
)
def test_it_opens_with_income_and_the_reason_that_fits(request, closure, country, verb, reason, doubt):
    story = story_of(request.getfixturevalue(closure), country)
    first, second, *_ = story.finding()
    assert re.search(rf"{country}( \(est\.\))? {verb} about [\d.]+ .illion USD of real income", first)
    assert reason in second
    assert doubt in story.caveat()


def test_an_importer_that_gains_from_cheaper_oil_is_not_called_an_exporter(world2024):
    story = story_of(world2024.choke.impact("suez", "1w", oil_price=40), "Japan")
    told = " ".join([*story.finding(), story.caveat()])
    assert "Japan gains" in told
    assert not re.search("exporter|dearer|producers", told)


def test_a_short_closure_is_told_as_a_delay():
    result = one_trade("CHN", "Shanghai", "DEU", "Hamburg").choke.impact("suez", "6d", voyages=True, stocks=30)
    assert "only late" in story_of(result, "Germany").caveat()


@pytest.mark.parametrize("country", ["EGY", "NOR", "QAT"])
def test_the_causes_sum_to_the_income_lost(red_sea, country):
    own, story = red_sea.sel(country=country), story_of(red_sea, country)
    assert sum(story.income_parts.values()) == approx(float(own.total_income_loss * own.gdp))
    assert story.income_parts["Its canal loses dues"] == approx(float(own.total_toll_loss * own.gdp))


def test_a_group_names_its_members_who_gain(crisis):
    assert re.search(r"while Brunei.* gain\.", " ".join(story_of(crisis, "ASEAN").why()))


@pytest.mark.parametrize("country", ["Qatar", "GCC"])
def test_its_sentence_and_its_table_tell_of_the_same_shortages(crisis, country):
    story = story_of(crisis, country)
    listed = crisis.sel(country=story.whom.countries).choke.shortages(top=None)
    first, largest = listed.date.min(), listed.loc[listed.missed_input.idxmax()]
    day, rows = f"{first.day} {first:%B %Y}", shortage_rows(story, 3)
    assert re.match(rf"Of {len(listed)} shortages, the first (and largest )?begins on {day} ", story.supplies())
    assert largest.input.lower() in story.supplies()
    assert rows[0][0] == day
    assert any(row[1].startswith(largest.input) for row in rows)
    assert f"of {len(listed)} shortages" in shortage_note(story, 3)


def test_it_says_that_nothing_runs_short_only_if_nothing_does(crisis):
    assert crisis.choke.shortages("Germany").empty
    assert story_of(crisis, "Germany").supplies().startswith("No input runs short")


def test_it_names_the_year_of_its_dollars(crisis):
    assert story_of(crisis, "Kenya").dollars == "US dollars of 2024"


OWN_PATH = {"suez": pd.Series([0.5, 1], pd.to_datetime(["2027-01-01", "2027-02-01"]))}


@pytest.mark.parametrize(
    ("closure", "options", "said"),
    [
        ("hormuz_to_date", {}, "1 March 2026 to 31 October 2026, where the record ends."),
        ("hormuz_to_date", {"until": "2026-04"}, "to 30 April 2026. The record ends on 31 October 2026."),
        ("hormuz_2026", {}, "The record ends on 15 August 2026. The periods from 16 August 2026"),
        (OWN_PATH, {}, "1 January 2027 to 28 February 2027, on a given path."),
        ("suez", {"duration": "2w"}, "a scenario with no dates"),
    ],
)
def test_it_says_where_the_record_ends(few, closure, options, said):
    assert said in story_of(few.choke.impact(closure, step=31, **options), "Japan").dates


def test_it_says_what_oil_is_taken_to_cost_after_the_record(few):
    result = few.choke.impact("hormuz_to_date", until="2026-11", oil_price=120, step=31)
    assert story_of(result, "Japan").dates.endswith("Oil is taken to cost 120 USD a barrel in the assumed periods.")


def test_the_world_s_net_loss_is_told_with_both_its_sides(crisis):
    money = (crisis.total_income_loss * crisis.gdp).values / 1000
    lost, gained = money[money > 0], -money[money < 0]
    sides = (
        f"{len(lost)} economies lose {lost.sum():.3g} billion USD, and {len(gained)} economies gain {gained.sum():.3g}"
    )
    assert sides in both_sides_in_words(crisis)


def test_its_chart_has_calendar_dates_and_shades_what_is_assumed(few):
    story = story_of(few.choke.impact("hormuz_to_date", until="2027-02", step=31), "Japan")
    chart = path_chart(story, 700)
    at = {f"{month} {year}".strip(): x for x, month, year in chart["ticks"]}
    assert (at["Mar 2026"], at["Mar"]) == (chart["left"], chart["right"])
    assert at["Jan 2027"] == approx(chart["left"] + (chart["right"] - chart["left"]) * 306 / 365, abs=0.1)
    assert chart["shades"] == [(at["Nov"], chart["right"], "assumed")]
    # A loss hangs below the line of no change, where y is larger.
    assert all(float(point.split(",")[1]) > chart["zero"] for point in chart["lines"][0][1].split())
