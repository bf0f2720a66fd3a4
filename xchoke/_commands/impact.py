"""What a closure of a given length costs, with the stocks that buyers hold: xchoke impact hormuz --for 6w"""

import argparse

import numpy as np
import xarray as xr

from xchoke._analysis.apply import count, country_label
from xchoke._analysis.shortages import telling_shortages
from xchoke._analysis.wording import as_loss, as_money, closure_in_words, day_in_words
from xchoke._commands.model_flags import add_closure, closure_or_event, options_of
from xchoke._commands.output import OutputFolder, cases_of, each_case, print_heading, print_rows, worst_hit
from xchoke._commands.stock_flags import add_duration_flags, lasting_of
from xchoke._commands.table_flags import add_solving_flags, working_table
from xchoke._world.labels import display_names, values_of
from xchoke._world.schema import labels_of

_TOTALS = ["total_loss", "total_gdp_loss", "total_world_loss"]
_SHORTAGES_PRINTED = 5


def add_flags(parser: argparse.ArgumentParser) -> None:
    add_closure(parser, ", or a recorded event such as red_sea_2023")
    add_duration_flags(parser)
    parser.add_argument("--country", metavar="NAME", help="also say what it means for this economy")
    parser.add_argument("--top", type=int, default=10, metavar="N", help="economies to print (default 10)")
    add_solving_flags(parser, "world2022")


def _main_shortage(case: xr.Dataset, country: str) -> str:
    rows = telling_shortages(case, country, 1)
    if rows.empty:
        return "lost sales"
    return f"short of {rows['input'][0].lower()} from {day_in_words(rows.iloc[0])}"


def _print_world(case: xr.Dataset, top: int) -> None:
    money, units, shares = case["total_gdp_loss"].values, case["total_gdp_loss"].units, case["total_loss"].values
    rates = case["world_loss"].values[values_of(case, "days") > 0]
    total, first, worst = map(as_loss, (float(case["total_world_loss"]), rates[0], rates.max()))
    print(f"{closure_in_words(case)}.")
    print(f"The world loses {as_money(money.sum(), units)}, or {total} of a year's GDP.")
    print(f"While it lasts, world GDP runs {first} below normal at first, and {worst} at worst.")
    worst_shares, codes = worst_hit(case["total_loss"], top), labels_of(case, "country")
    others = [each for each in worst_hit(case["total_gdp_loss"], top) if each not in worst_shares]
    for heading, economies in (
        ("Worst hit, as a share of a year's GDP:", worst_shares),
        ("Other large losses:", others),
    ):
        rows = [
            (name, as_loss(shares[at]), as_money(money[at], units), _main_shortage(case, codes[at]))
            for at, name in economies
        ]
        print_rows(f"\n{heading}", rows, words_last=True)


def _print_country(case: xr.Dataset, country: str) -> None:
    own, units = case.sel(country=country), case["total_gdp_loss"].units
    name, lost = display_names(own, "country")[0], own["total_sector_gdp_loss"].values
    money, share = as_money(float(own["total_gdp_loss"]), units), as_loss(float(own["total_loss"]))
    print(f"\n{name} loses {money}, or {share} of a year's GDP.")
    sectors = display_names(own, "sector")
    largest = [(sectors[at], as_money(lost[at], units)) for at in np.argsort(-lost)[:3] if lost[at] > 0]
    print_rows("The industries that lose most:", largest)
    shortages = telling_shortages(case, country, _SHORTAGES_PRINTED)
    for _, row in shortages.iterrows():
        print(
            f"It runs short of {row['input'].lower()} on {day_in_words(row)}, first in {row['first_buyer'].lower()}, "
            f"and at worst lacks {row['peak_shortfall']:.0%} of what it uses."
        )
    if shortages.empty:
        print("Its stocks mostly last: what it loses is sales, not supplies.")


def execute(arguments: argparse.Namespace) -> None:
    folder, closure = OutputFolder(arguments), closure_or_event(arguments.closure)
    count("--top", arguments.top, 0)
    name = "impact_" + "+".join(arguments.closure)
    with working_table(arguments) as world:
        country = arguments.country and country_label(world, arguments.country)
        result = folder.computed(world.choke.impact(closure, **lasting_of(arguments, closure), **options_of(arguments)))

    folder.write(name, ".nc", result)
    folder.table(name, result[_TOTALS])
    folder.table(f"{name}_by_period", result[["loss", "gdp_loss", "world_loss", "converged"]].reset_coords("days"))
    print_heading(result)
    for ending, case in each_case(cases_of(result, ("time",))):
        _print_world(case, arguments.top)
        if country:
            _print_country(case, country)
        folder.rows(f"{name}_shortages{ending}", case.choke.shortages(top=None))
        folder.figure(f"{name}_map{ending}", case.choke.plot_map())
        folder.figure(f"{name}_path{ending}", (case.sel(country=[country]) if country else case).choke.plot())
    print("\nStocks are not refilled, and prices and policy play no part. This is a model's estimate, not a forecast.")
    if values_of(result, "estimated", False).any():
        print("(est.) marks an economy that is estimated from its national figures.")
    folder.finish()
