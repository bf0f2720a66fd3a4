"""The paper's model: who loses in a year of closure, with no stocks. Print it, and write NetCDF, CSV and a map."""

import argparse

from xchoke._analysis.results.apply import count
from xchoke._analysis.results.measures import has_prices, measures_in, of_shipping, prices_in
from xchoke._commands.left_out import print_left_out
from xchoke._commands.model_flags import add_closure, closure_of, options_of
from xchoke._commands.output import OutputFolder, cases_of, each_case, print_heading, print_rows, worst_hit
from xchoke._commands.price_output import print_price_notes, print_prices, write_prices
from xchoke._commands.table_flags import add_solving_flags, working_table
from xchoke._model.closures.blockades import with_blockades
from xchoke._model.options.gate_names import GateNames
from xchoke._present.shipping import carriage_in_words
from xchoke._present.wording import as_loss, as_money
from xchoke.errors import ParameterError


def add_flags(parser: argparse.ArgumentParser) -> None:
    add_closure(parser)
    parser.add_argument("--each", action="store_true", help="close each GATE on its own, as a scenario")
    parser.add_argument("--diagnostics", action="store_true", help="also save how the solve went")
    parser.add_argument("--traffic", action="store_true", help="also save the trade through each gate, as CSV")
    parser.add_argument("--top", type=int, default=10, metavar="N", help="economies to print (default 10)")
    add_solving_flags(parser)


def execute(arguments: argparse.Namespace) -> None:
    folder, closure, options = OutputFolder(arguments), closure_of(arguments.closure), options_of(arguments)
    count("--top", arguments.top, 0)
    for flag in ("diagnostics", "traffic"):
        if arguments.each and getattr(arguments, flag):
            raise ParameterError(f"--{flag} takes one closure, so it cannot be combined with --each.")
    with working_table(arguments) as world:
        names = GateNames(with_blockades(world, closure))
        label = "+".join(names.label(part) for part in closure)
        if arguments.traffic:
            of_ships = {name: value for name, value in options.items() if name not in ("keep", "checkpoint")}
            folder.table(f"{label}_traffic", world.choke.gate_traffic(closure, **of_ships).compute())
        if arguments.each:
            partial = isinstance(closure, dict)
            each = {names.label(gate): {gate: level} for gate, level in closure.items()} if partial else closure
            result = world.choke.scenarios(each, **options)
        else:
            result = (world.choke.diagnostics if arguments.diagnostics else world.choke.solve)(closure, **options)
        result = folder.computed(result)

    name = "scenarios" if arguments.each else label
    folder.write(name, ".nc", result)
    by_economy = ["loss", "gdp_loss", "world_loss", "converged", *measures_in(result), *of_shipping(result)]
    folder.table(name, result[by_economy])
    write_prices(folder, name, result)
    print_heading(result)
    if not arguments.each:
        levels = closure if isinstance(closure, dict) else dict.fromkeys(closure, 1.0)
        parts = (names.title(names.label(g)) + ("" if s == 1 else f" at intensity {s:g}") for g, s in levels.items())
        print(f"Closed: {' + '.join(parts)}")
    of_prices = [*prices_in(result), "household_spending"] * has_prices(result)
    cases, units = cases_of(result[by_economy + of_prices]), result["gdp_loss"].units
    for _, case in each_case(cases):
        money = case["gdp_loss"].values
        total = as_money(money.sum(), units)
        print(f"World loss: {as_loss(float(case['world_loss']))} of GDP ({total}) per year of closure")
        if carriage := carriage_in_words(case):
            print(carriage)
        worst = worst_hit(case["loss"], arguments.top)
        rows = [(name, f"{float(case['loss'][at]):.2%}", as_money(money[at], units)) for at, name in worst]
        print_rows("Worst hit:", rows)
        print_prices(case, arguments.top)
    print()
    print_price_notes(result)
    print_left_out(result, "run")
    maps = {"loss": name, "income_loss": f"{name}_income_map", "cost_of_living": f"{name}_cost_of_living_map"}
    for variable in (variable for variable in maps if variable in cases):
        folder.figure(maps[variable], cases[variable].choke.plot_map(col="case" if cases.sizes["case"] > 1 else None))
    folder.finish()
