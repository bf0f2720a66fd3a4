"""What a closure of a given length costs, with the stocks that buyers hold: xchoke impact hormuz --for 6w"""

import argparse

import pandas as pd
import xarray as xr

from xchoke._analysis.results.closure_words import closure_in_words
from xchoke._analysis.results.shortages import main_shortages
from xchoke._commands.impact_call import ImpactCall, add_details, add_question
from xchoke._commands.left_out import print_left_out
from xchoke._commands.output import print_heading, print_rows, worst_hit
from xchoke._commands.price_output import PRICE_MAPS, print_price_notes, print_prices
from xchoke._commands.table_flags import add_solving_flags
from xchoke._model.options.option import Stage
from xchoke._present.shipping import carriage_in_words, in_money, recovery_in_words
from xchoke._present.story import Story
from xchoke._present.wording import as_loss, as_money, day_in_words
from xchoke._world.labels import closed_days

_SHORTAGES_PRINTED = 5


def add_flags(parser: argparse.ArgumentParser) -> None:
    add_question(parser)
    add_details(parser, top=10)
    add_solving_flags(parser, "world2022", Stage.OVER_TIME)


def _cause(shortage: pd.Series | None, is_of_dues: bool) -> str:
    if is_of_dues:
        return "lost canal dues"
    return "lost sales" if shortage is None else f"short of {shortage['input'].lower()} from {day_in_words(shortage)}"


def _print_world(case: xr.Dataset, shortages: pd.DataFrame, top: int) -> None:
    money, units, shares = case["total_gdp_loss"].values, case["total_gdp_loss"].units, case["total_loss"].values
    rates = case["world_loss"].values[closed_days(case) > 0]
    total, first, worst = map(as_loss, (float(case["total_world_loss"]), rates[0], rates.max()))
    print(f"{closure_in_words(case)}.")
    print(f"The world loses {as_money(money.sum(), units)}, or {total} of a year's GDP.")
    print(f"While it lasts, world GDP runs {first} below normal at first, and {worst} at worst.")
    for words in filter(None, (carriage_in_words(case), recovery_in_words(case))):
        print(words)
    dues = in_money(case, "toll_loss")
    worst_shares, short = worst_hit(case["total_loss"], top), main_shortages(case, shortages)
    others = [each for each in worst_hit(case["total_gdp_loss"], top) if each not in worst_shares]
    for heading, economies in (
        ("Worst hit, as a share of a year's GDP:", worst_shares),
        ("Other large losses:", others),
    ):
        rows = [
            (name, as_loss(shares[at]), as_money(money[at], units), _cause(short.get(name), dues[at] > money[at] / 2))
            for at, name in economies
        ]
        print_rows(f"\n{heading}", rows, words_last=True)


def _print_story(story: Story) -> None:
    print(f"\n{story.name} loses {story.amount(story.money, 3)}, or {as_loss(story.share)} of a year's GDP.")
    if story.has_prices:
        print(f"Counting prices, {story.headline(digits=3)}. {story.living()}")
    for words in filter(None, (story.recovery(), story.basis, story.absent())):
        print(words)
    print_rows(
        "The industries that lose most:", [(each.name, story.amount(each.money, 3)) for each in story.industries(3)]
    )
    shortages = story.shortages(_SHORTAGES_PRINTED)
    for _, row in shortages.iterrows():
        print(
            f"{'It' if len(story.whom.countries) == 1 else row['economy']} runs short of {row['input'].lower()} on "
            f"{day_in_words(row)}, first in {row['first_buyer'].lower()}, and at worst lacks "
            f"{row['peak_shortfall']:.0%} of what it uses."
        )
    if shortages.empty:
        print(story.supplies())


def execute(arguments: argparse.Namespace) -> None:
    call = ImpactCall(arguments, "impact")
    print_heading(call.result)
    if call.how_read:
        print(call.how_read)
    for ending, case in call.cases():
        _print_world(case, shortages := case.choke.shortages(top=None), arguments.top)
        print_prices(case, arguments.top)
        if call.chosen:
            _print_story(Story(case, call.chosen))
        call.write_case(ending, case, shortages, {"map": "total_loss"} | PRICE_MAPS)
    if (briefing := call.hand_on()) and call.chosen:
        print("\n" + " ".join([*briefing.story.finding(), briefing.range_in_words]).strip())
    print()
    call.print_limits()
    print_price_notes(call.result, call.options.get("until"))
    print_left_out(call.result, "impact")
    call.folder.finish()
