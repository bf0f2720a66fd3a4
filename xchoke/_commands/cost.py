"""What a closure costs each economy, in real income, output and the cost of living. Start here."""

import argparse
import sys

from xchoke._analysis.results.measures import has_prices
from xchoke._commands.cost_output import print_basis, print_opening, print_world
from xchoke._commands.impact_call import ImpactCall, add_details, add_question
from xchoke._commands.model_flags import add_flag
from xchoke._commands.table_flags import add_out, add_solving_flags
from xchoke._model.options.declarations import OPTIONS
from xchoke._model.options.option import Stage

_QUESTION = ("duration", "until", "after", "oil_price")
_POLICIES = ("oil_release", "extra_stocks", "pipelines", "pass_through")
_MAPS = {"map": "total_income_loss", "output_map": "total_loss", "cost_of_living_map": "mean_cost_of_living"}
_USAGE = """%(prog)s GATE|EVENT|FILE [--for LENGTH] [--country NAME] [more flags]

examples:
  %(prog)s hormuz --for 6w --country Kenya
  %(prog)s hormuz_to_date --until 2027-06 --oil-price 120 --country EU27
  %(prog)s my_path.csv --chokepoint suez
  %(prog)s hormuz_to_date --country all"""
_FOR_MODELLERS = "The flags from here on change the table and the model. The preset full is on, on any table."


def add_flags(parser: argparse.ArgumentParser) -> None:
    parser.usage = _USAGE
    question, policies = parser.add_argument_group("the question"), parser.add_argument_group("policies")
    add_question(question)
    for group, names in ((question, _QUESTION), (policies, _POLICIES)):
        for name in names:
            add_flag(group, OPTIONS[name])
    add_out(question)
    add_details(parser, top=5)
    parser.add_argument_group("for modellers", _FOR_MODELLERS)
    add_solving_flags(parser, "world2024", Stage.OVER_TIME, placed=(*_QUESTION, *_POLICIES, "out"))


def execute(arguments: argparse.Namespace) -> None:
    arguments.preset = ["full", *(arguments.preset or ())]
    call = ImpactCall(arguments, "cost")
    told = []
    for ending, case in call.cases():
        print_opening(case, call.chosen, call.how_read)
        print_world(case, arguments.top, briefly=bool(call.chosen))
        told.append((ending, case))
    print_basis(call.result)
    call.print_limits()
    sys.stdout.flush()  # the figures and the range take a while

    for ending, case in told:
        maps = _MAPS if has_prices(case) else {"map": "total_loss"}
        call.write_case(ending, case, case.choke.shortages(top=None), maps)
    if (briefing := call.hand_on()) and call.chosen and briefing.range_in_words:
        print(f"\n{briefing.whom.name}: {briefing.range_in_words}")
    call.folder.finish()
