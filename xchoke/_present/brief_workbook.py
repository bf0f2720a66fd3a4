"""A brief's numbers as a workbook, with the settings that its page leaves out."""

import pandas as pd
import xarray as xr

from xchoke._analysis.studies.ranges import what_is_drawn
from xchoke._files.workbooks import AMOUNT, MOST_ROWS, PERCENT, Tab, workbook_bytes
from xchoke._present.briefing import Briefing
from xchoke._present.periods import is_dated
from xchoke._present.story import Story
from xchoke._present.wording import subject_of
from xchoke._present.workbook import about
from xchoke._world.labels import display_names, values_of

_SHARE, _INCOME_SHARE = "Loss (% of a year's GDP)", "Real income lost (% of a year's GDP)"
_PRINTED = dict.fromkeys(("Shortages", "Trade", "Every economy"), 40)
_LIVING = "Rise in the cost of living (%)"


def _answer(briefing: Briefing, money: str) -> pd.DataFrame:
    story, likely = briefing.story, briefing.range
    cases = ["Central", *(f"{end} end of the {likely.level:.0%} range" for end in ("Low", "High") if likely)]
    output, income, living = (likely.output, likely.income or (), likely.cost_of_living or ()) if likely else [()] * 3
    rows = pd.DataFrame({"Assumptions": cases})
    if story.has_prices:
        shares = pd.Series([story.income_share, *income])
        rows[f"Real income lost {money}"], rows[_INCOME_SHARE] = shares * story.gdp, shares
    rows[f"Loss {money}"], rows[_SHARE] = [story.money, *(end * story.gdp for end in output)], [story.share, *output]
    if story.has_prices:
        rows[_LIVING] = [story.cost_of_living, *living]
    return rows


def _over_time(story: Story) -> pd.DataFrame:
    own = story.own
    rows = {"Start" if is_dated(own) else "Days since it began": values_of(own, "time"), "Days": story.days}
    rows["Loss of GDP (%, annual rate)"] = story.rates
    headings = {
        "income_loss": "Real income lost (% of GDP, annual rate)",
        "cost_of_living": _LIVING,
        "oil_price": "Crude oil (USD a barrel)",
        "assumed": "Assumed, not recorded",
        "reopened": "After the closure",
    }
    return pd.DataFrame(rows | {text: own[name].values for name, text in headings.items() if name in own.variables})


def _shortages(story: Story, money: str) -> pd.DataFrame:
    headings = {
        "day": "Runs short after (days)",
        "date": "Date",
        "economy": "Economy",
        "input": "Input",
        "first_buyer": "Felt first in",
        "peak_shortfall": "Share of its use lacking, at worst (%)",
        "missed_input": f"Input missed {money}",
        "buyer_peak_loss": "That industry's loss of output, at worst (%)",
        "economy_peak_loss": "The economy's loss of GDP, at worst (%)",
    }
    return story.all_shortages.rename(columns=headings)


def _every_economy(result: xr.Dataset) -> pd.DataFrame:
    """The totals of one case of an impact, worst first, in as few columns as print on a page."""
    headings = {
        "total_income_loss": "Real income lost (% of a year's GDP)",
        "total_loss": "Output lost (% of a year's GDP)",
        "total_gdp_loss": f"Output lost ({result['total_gdp_loss'].units})",
        "total_trading_gain": "Trading gain (% of a year's GDP)",
        "mean_cost_of_living": "Rise in the cost of living (%)",
        "total_subsidy_cost": "Fuel subsidies (% of a year's GDP)",
        "total_toll_loss": "Canal dues lost (% of a year's GDP)",
        "total_freight_cost": "Further freight (% of a year's GDP)",
        "output_normal_day": "Output is normal after (days)",
        "normal_day": "Stocks too are normal after (days)",
    }
    figures = {text: result[name].values for name, text in headings.items() if name in result}
    rows = pd.DataFrame(
        {"Economy": display_names(result, "country"), "Economy code": result["country"].values} | figures
    )
    return rows.sort_values(next(iter(figures)), ascending=False, kind="stable")


def _notes(briefing: Briefing, finding: str) -> dict[str, str]:
    story, drawn = briefing.story, briefing.solves.drawn
    rows = {"Finding": finding, "Bear in mind": briefing.caveat, "Dates": story.dates}
    rows["Money"] = f'In {story.dollars}. "Loss" is output lost. A negative loss is a gain.'
    rows |= dict(about(briefing.result)) | {"For whom": story.name}
    rows["Members not in the table"] = ", ".join(story.whom.missing)
    rows["Other gates"] = f"Each closed alone for as long and {briefing.solves.how_far_closed}."
    if drawn is not None:
        bands = "; ".join(f"{label}: {band}" for label, band in what_is_drawn(drawn))
        rows["The range"] = f"From {drawn.sizes['draw']} solved draws. {bands}."
    return {name: text for name, text in rows.items() if text}


def brief_workbook(briefing: Briefing, finding: str) -> bytes:
    story, money = briefing.story, f"({briefing.story.units})"
    trade = [
        briefing.what_is_cut.capitalize(),
        "Mostly",
        f"Disrupted ({story.units} a year)",
        "Share of that trade (%)",
    ]
    industries = ["Industry", f"Value added lost {money}", "Share of its output, while it lasts (%)"]
    gates = pd.DataFrame(briefing.gates(), columns=["Closed", f"Loss {money}", _SHARE, _INCOME_SHARE])
    frames = {
        "Answer": _answer(briefing, money),
        "Causes": pd.DataFrame(story.income_parts.items(), columns=["Cause", f"Lost {money}"]),
        "Over time": _over_time(story),
        "Industries": pd.DataFrame(story.industries(story.own.sizes["sector"]), columns=industries),
        "Shortages": _shortages(story, money),
        "Trade": briefing.stopped_trade.head(1000).set_axis(trade, axis=1),
        "Other gates": gates if story.has_prices else gates.drop(columns=_INCOME_SHARE),
        "Every economy": _every_economy(briefing.result),
    }
    tabs = [
        Tab(name, rows, {c: PERCENT if "(%" in c else AMOUNT for c in rows if "(" in c}, _PRINTED.get(name, MOST_ROWS))
        for name, rows in frames.items()
    ]
    notes = list(_notes(briefing, finding).items())
    return workbook_bytes(notes, tabs, f"{story.name}. {subject_of(briefing.result)}")
