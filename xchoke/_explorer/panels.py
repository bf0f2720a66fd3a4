"""The parts of the page that are text and bars, as escaped HTML."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from xchoke._analysis.results.closure_words import what_closed
from xchoke._analysis.results.groups import Members, summed, whom
from xchoke._explorer.measures import INCOME, MEASURES, Measure
from xchoke._explorer.shown import Shown
from xchoke._explorer.table import Table
from xchoke._present.periods import dates_in_words
from xchoke._present.prices import TRIFLE, both_sides_in_words, oil_in_words
from xchoke._present.rows import Bar, income_bars, industry_bars, shortage_note, shortage_rows
from xchoke._present.story import Story
from xchoke._present.wording import as_loss, as_money, settings_of
from xchoke._report.path_chart import path_chart
from xchoke._report.templates import environment
from xchoke._world.caveats import caveats, credits_for, left_open_note
from xchoke._world.labels import display_names
from xchoke._world.schema import source_of

_ROWS, _GAINERS, _SHORTAGES = 14, 5, 5


def html(part: str, **values: Any) -> str:
    return str(getattr(environment("xchoke._explorer").get_template("panels.html").module, part)(**values))


def by_economy(answer: xr.Dataset) -> xr.Dataset:
    """The little that gives every measure of any group."""
    names = ["total_gdp_loss", "household_spending", *(each.variable for each in MEASURES.values())]
    return answer[[name for name in names if name in answer]]


def _of_group(measure: Measure, answer: xr.Dataset, members: Members) -> tuple[float, float | None]:
    share, money = measure.figures(summed(by_economy(answer), [members]).isel(group=0))
    return float(share), None if money is None else float(money)


def _described(shown: Shown, measure: Measure) -> dict[str, Any]:
    answer = shown.answer
    share, money = _of_group(measure, answer, whom(answer, None)) if measure.variable in answer else (None, None)
    return {
        "closure": what_closed(answer) + ", in the paper's model" * shown.view["paper"],
        "settings": settings_of(answer),
        "share": share,
        "money": "" if money is None else as_money(abs(money), answer["gdp_loss"].units),
        "span": "per year of closure" if shown.view.is_annual else "in all",
        "converged": bool(answer["converged"].all()),
    }


def about(world: xr.Dataset, shown: Shown) -> str:
    notes = [*caveats(world, shown.answer), credits_for(source_of(world))]
    return html("about", source=source_of(world), caveats=notes, settings=settings_of(shown.answer))


def headline(shown: Shown, table: Table) -> str:
    if not shown.view.closure:
        return html("nothing")
    answer, measure = shown.answer, shown.measure
    return html(
        "headline",
        measure=measure,
        now=_described(shown, measure),
        pinned=shown.pinned and _described(shown.pinned, measure),
        more=[both_sides_in_words(answer) * (measure is INCOME), oil_in_words(answer)],
        dates=dates_in_words(answer) if shown.view["event"] else "",
        table=table.name,
        source=source_of(answer),
        left_open=left_open_note(answer),
        cautions=answer.attrs.get("cautions", ""),
    )


def ranking(shown: Shown) -> str:
    """Who is worst off, and who best."""
    (shares, money), before, measure = shown.figures(shown.answer), shown.before, shown.measure
    names = display_names(shares, "country")

    def rows(side: int, most: int) -> list[Bar]:
        def bar(at: int) -> Bar:
            amount = [] if money is None else [as_money(abs(money.values[at]), money.units, 2)]
            row = Bar(names[at], shares.values[at], (as_loss(abs(shares.values[at])), *amount))
            if before is None:
                return row
            earlier = float(np.nan_to_num(before.values[at]))
            text = measure.in_words(earlier) if side * earlier < -TRIFLE else as_loss(abs(before.values[at]))
            return row._replace(pinned=earlier, pinned_text=text)

        sizes = side * shares.values
        return [bar(at) for at in np.argsort(-sizes, kind="stable")[:most] if sizes[at] > TRIFLE]

    best = rows(-1, _GAINERS)
    return html(
        "ranking",
        titles=[title + f": {shown.sector_name}" * bool(shown.sector) for title in measure.lists],
        headings=["Of a year's output", "Value added"] if shown.sector else measure.headings,
        worst=rows(1, _ROWS - len(best) - 2 * bool(best)),
        best=best,
    )


def _gate_bars(shown: Shown, story: Story, alone: Mapping[str, xr.Dataset]) -> list[Bar]:
    figures = {name: _of_group(shown.measure, answer, story.whom) for name, answer in alone.items()}
    bars = [
        Bar(name, share, (shown.measure.in_words(share), *([] if money is None else [story.amount(abs(money))])))
        for name, (share, money) in figures.items()
    ]
    return sorted(bars, key=lambda bar: -bar.value)


def country(shown: Shown, alone: Mapping[str, xr.Dataset] | None) -> str:
    """Of the chosen economy or group, or else of the world. `alone` has each main gate's answer, by its name."""

    def story_of(answer: xr.Dataset) -> Story | None:
        return Story(answer, members) if (members := shown.whom_in(answer)) else None

    if not shown.view.closure:
        return ""
    if (story := story_of(shown.answer)) is None:
        return html("absent")
    pinned, rate = story_of(shown.pinned.answer) if shown.pinned else None, shown.measure.rate
    others = [("pinned", pinned.days, pinned.rates_of(rate))] if pinned and shown.compared else []
    return html(
        "country",
        story=story,
        pinned=pinned,
        annual=shown.view.is_annual,
        measure=shown.measure,
        chart=path_chart(story, 380, others, rate),
        industries=industry_bars(story, 8, pinned),
        causes=income_bars(story, pinned),
        shortages=shortage_rows(story, _SHORTAGES),
        shortage_note=shortage_note(story, _SHORTAGES),
        gates=_gate_bars(shown, story, alone or {}),
    )
