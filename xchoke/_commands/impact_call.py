"""All that `cost` and `impact` share: their flags, the solve, and the files. Each tells the answer in its own way."""

import argparse
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from xchoke._analysis.results.apply import count
from xchoke._analysis.results.groups import summed, whom
from xchoke._analysis.results.measures import measures_in, of_shipping
from xchoke._analysis.studies.ranges import DRAWS, FEWEST_DRAWS
from xchoke._catalogue.names import squash
from xchoke._commands.model_flags import add_closure, closure_or_event, options_of
from xchoke._commands.output import OutputFolder, cases_of, each_case
from xchoke._commands.price_flags import is_file
from xchoke._commands.price_output import by_period, write_prices
from xchoke._commands.table_flags import working_table
from xchoke._geography.ports.blockade import as_blockade
from xchoke._model.closures.blockades import with_blockades
from xchoke._model.closures.paths import is_path
from xchoke._model.closures.typed_columns import EXAMPLE
from xchoke._model.closures.typed_paths import read_path
from xchoke._present.briefing import Briefing
from xchoke._present.workbook import labelled_rows, with_marks, with_subject
from xchoke._world.caveats import stocks_note
from xchoke.errors import ParameterError

_EVERY_ECONOMY = "all"
_TOTALS = ["total_loss", "total_gdp_loss", "total_world_loss"]


def add_question(group: Any) -> None:
    add_closure(group, ", a recorded event such as hormuz_to_date, or a file of dates and severities")
    about = "an economy, a group such as EU27, or A+B: also write its brief and workbook. all: write an atlas"
    group.add_argument("--country", metavar="NAME", help=about)


def add_details(parser: argparse.ArgumentParser, top: int) -> None:
    group = parser.add_argument_group("a path of your own", f"A CSV or Excel file with {EXAMPLE.replace('%', '%%')}.")
    about = "the gate that it closes, if it names none; may be repeated"
    group.add_argument("--chokepoint", action="append", metavar="GATE", help=about)
    group.add_argument("--dayfirst", action=argparse.BooleanOptionalAction, help="whether 01/03 is in March")
    group = parser.add_argument_group("answer")
    group.add_argument("--top", type=int, default=top, metavar="N", help=f"economies to print (default {top})")
    about = f"draws behind a brief's range: {FEWEST_DRAWS} or more (default {DRAWS}), or 0 for none, which is quick"
    group.add_argument("--draws", type=int, metavar="N", help=about)


def _closure(arguments: argparse.Namespace) -> tuple[Any, str]:
    """And its part in the names of files."""
    words = arguments.closure
    if not any(is_file(word) and not as_blockade(word) for word in words):
        if arguments.chokepoint or arguments.dayfirst is not None:
            flag = "--chokepoint" if arguments.chokepoint else "--dayfirst"
            raise ParameterError(f"{flag} is for a file of dates and severities, as in my_path.csv --chokepoint suez.")
        return closure_or_event(words), "+".join(words)
    if len(words) > 1:
        raise ParameterError(
            "Give one file alone, and its gate with --chokepoint, as in my_path.csv --chokepoint suez."
        )
    gates = [gate for each in arguments.chokepoint or () for gate in each.split(",")]
    return read_path(words[0], gates, dayfirst=arguments.dayfirst), Path(words[0]).stem


class ImpactCall:
    """Making one solves it, and writes the files that hold every case."""

    def __init__(self, arguments: argparse.Namespace, verb: str) -> None:
        self.folder, (self.closure, label) = OutputFolder(arguments), _closure(arguments)
        count("--top", arguments.top, 0)
        self.name, self.options = f"{verb}_{label}", options_of(arguments)
        self._refuse_wrong_length()
        if arguments.draws:
            count("--draws, unless it is 0,", arguments.draws, FEWEST_DRAWS)
        if arguments.draws is not None and not arguments.country:
            raise ParameterError("--draws is for the range in a brief, so it needs --country.")
        self._is_atlas, self._briefing = squash(arguments.country) == _EVERY_ECONOMY, None
        country = None if self._is_atlas else arguments.country
        with working_table(arguments) as world:
            self.chosen = whom(world, country) if country else None
            self.result = self.folder.computed(world.choke.impact(self.closure, **self.options))
            if arguments.country and self.result["converged"].dims == ("time",):
                blockaded = with_blockades(world, self.closure)
                self._briefing = Briefing.of(
                    blockaded, self.closure, country, self.options, self.result, arguments.draws
                )
        self._write_tables()

    def _refuse_wrong_length(self) -> None:
        if is_path(self.closure):
            return
        if "until" in self.options:
            raise ParameterError(
                "--until needs dates: an event such as hormuz_to_date, or a file of your own. "
                "For a gate, say how long it is closed, as in --for 6w."
            )
        if "duration" not in self.options:
            raise ParameterError("Say how long it is closed, as in --for 6w, or name an event such as hormuz_to_date.")

    def _write_tables(self) -> None:
        folder, name, result = self.folder, self.name, self.result
        folder.write(name, ".nc", result)
        folder.rows(name, labelled_rows(result[_TOTALS + measures_in(result, "total_", "mean_") + of_shipping(result)]))
        folder.rows(f"{name}_by_period", labelled_rows(by_period(result, self.options.get("until"))))
        write_prices(folder, name, result, self.chosen)

    @property
    def how_read(self) -> str:
        """Of a path from a file. Empty for any other closure."""
        note = getattr(self.closure, "attrs", {}).get("note", "")
        return note + " --until holds that row, or cuts the path short." * bool(note and "until" in self.options)

    def cases(self) -> Iterator[tuple[str, xr.Dataset]]:
        return each_case(cases_of(self.result, ("time",)))

    def write_case(self, ending: str, case: xr.Dataset, shortages: pd.DataFrame, maps: Mapping[str, str]) -> None:
        self.folder.rows(f"{self.name}_shortages{ending}", with_subject(with_marks(shortages, case), case))
        self.folder.maps(self.name, ending, case, maps)
        own = summed(case, [self.chosen]) if self.chosen else case
        self.folder.figure(f"{self.name}_path{ending}", own.choke.plot())

    def print_limits(self) -> None:
        is_followed = "reopened" in self.result.coords
        stocks = stocks_note(self.result) if is_followed else "Stocks are not refilled."
        print(f"{stocks} This is a model's estimate, not a forecast.")
        if "delayed_inputs" in self.result and not is_followed:
            print("Buyers miss cargo for some weeks after it ends. To count that, add --after '3 months'.")

    def hand_on(self) -> Briefing | None:
        """Write the brief or the atlas, if one is asked for, and give what lies behind it."""
        if (briefing := self._briefing) is None:
            if self.chosen or self._is_atlas:
                what = "An atlas" if self._is_atlas else "A brief"
                print(f"\n{what} covers one case, so none was written for this sweep.")
            return None
        if self._is_atlas:
            from xchoke._report.atlas import INDEX, atlas_files

            self.folder.subfolder(f"{self.name}_atlas", atlas_files(briefing), to_open=INDEX)
        else:
            from xchoke._report.brief import Brief, workbook_of

            brief, name = Brief(briefing), f"{self.name}_{briefing.whom.label}"
            self.folder.write(name, ".html", brief.html.encode(), to_open=True)
            self.folder.write(name, ".xlsx", workbook_of(brief))
        self.folder.converged &= briefing.converged
        return briefing
