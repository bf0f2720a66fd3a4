"""Solve a closure that changes over time: the 2026 Hormuz record, or an IMF PortWatch download."""

import argparse
from typing import Any

import xarray as xr

from xchoke._analysis.results.measures import measures_in, of_shipping, oil_price_of
from xchoke._catalogue.names import match
from xchoke._commands.left_out import print_left_out
from xchoke._commands.model_flags import add_flag, options_of
from xchoke._commands.output import OutputFolder, cases_of, each_case, print_heading, print_rows
from xchoke._commands.price_output import PRICE_MAPS, by_period, print_price_notes, print_prices, write_prices
from xchoke._commands.table_flags import add_solving_flags, working_table
from xchoke._model.closures.events import EVENTS
from xchoke._model.options.declarations import OPTIONS
from xchoke._model.options.option import Stage
from xchoke._present.prices import BARREL
from xchoke._present.shipping import carriage_in_words
from xchoke._present.wording import as_loss
from xchoke._readers.portwatch.severities import read_portwatch
from xchoke._world.labels import display_names
from xchoke.errors import ParameterError

_READING = ("chokepoints", "baseline", "start", "end", "period", "measure", "by_cargo", "dayfirst")
_MOST_PRINTED = 24
_ECONOMIES_PRINTED = 10


def add_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("path", metavar="PATH", help=f"{', '.join(EVENTS)}, or a PortWatch file")
    parser.add_argument("pages", nargs="*", default=[], metavar="PAGE", help="further pages of that download")
    add_flag(parser, OPTIONS["until"])
    group = parser.add_argument_group("PortWatch")
    group.add_argument("--baseline", metavar="PERIOD", help="normal traffic: 2025, 2026-02, or FIRST,LAST")
    group.add_argument("--chokepoint", action="append", dest="chokepoints", metavar="GATE", help="may be repeated")
    group.add_argument("--start", metavar="DATE", help="default: the baseline's")
    group.add_argument("--end", metavar="DATE", help="default: the file's")
    group.add_argument("--period", metavar="month|week|day|quarter", help="default month")
    group.add_argument("--measure", metavar="transits|capacity", help="default transits")
    group.add_argument("--by-cargo", action=argparse.BooleanOptionalAction, help="keep tankers apart (the default)")
    group.add_argument("--dayfirst", action=argparse.BooleanOptionalAction, help="whether 01/02 is in February")
    add_solving_flags(parser, also=Stage.PERIODS)


def _path(arguments: argparse.Namespace) -> Any:
    given = {name: value for name in _READING if (value := getattr(arguments, name)) is not None}
    if not (given or arguments.pages) and "." not in arguments.path:
        return match(arguments.path, EVENTS.keys(), "closure path")
    if "baseline" not in given:
        raise ParameterError("A PortWatch file needs --baseline, the period of normal traffic, as in 2026-02.")
    return read_portwatch([arguments.path, *arguments.pages], **given | {"baseline": given["baseline"].split(",")})


def _print_periods(case: xr.Dataset) -> None:
    columns = [
        display_names(case, "time"),
        [f"{days:g} days" for days in case["days"].values],
        [f"{loss:.2%}" for loss in case["world_loss"].values],
    ]
    if (oil := oil_price_of(case)) is not None:
        columns.append([f"oil at {price:,.0f} {BARREL}" for price in oil.values])
    print_rows("World loss by period:", list(zip(*columns, strict=True)))


def execute(arguments: argparse.Namespace) -> None:
    folder, path, options = OutputFolder(arguments), _path(arguments), options_of(arguments)
    with working_table(arguments) as world:
        result = folder.computed(world.choke.timeline(path, **options))

    folder.write("timeline", ".nc", result)
    folder.table("timeline", by_period(result, options.get("until")))
    totals = ["total_loss", "total_gdp_loss", "total_world_loss", *measures_in(result, "total_", "mean_")]
    folder.table("timeline_totals", result[totals + of_shipping(result)])
    write_prices(folder, "timeline", result)
    print_heading(result)
    if not isinstance(path, str):
        print("Ships that run dark are not counted, so this path overstates the closure.")
    for ending, case in each_case(cases_of(result, ("time",))):
        if case.sizes["time"] <= _MOST_PRINTED:
            _print_periods(case)
        print(f"In all: {as_loss(float(case['total_world_loss']))} of one year's world GDP")
        if carriage := carriage_in_words(case):
            print(carriage)
        print_prices(case, _ECONOMIES_PRINTED)
        folder.figure(f"timeline{ending}", case.choke.plot())
        folder.maps("timeline", ending, case, PRICE_MAPS)
    print()
    print_price_notes(result, options.get("until"))
    print_left_out(result, "timeline")
    folder.finish()
