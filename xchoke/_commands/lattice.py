"""Close every subset of some gates; share out the blame and find the worst sets."""

import argparse

import xarray as xr

from xchoke._analysis.results.apply import country_label, for_one
from xchoke._commands.model_flags import numbers, options_of
from xchoke._commands.output import OutputFolder, cases_of, each_case, print_heading, print_rows
from xchoke._commands.table_flags import add_solving_flags, working_table
from xchoke._present.wording import as_loss
from xchoke._util.cautions import caution, collected_cautions
from xchoke._world.labels import display_names
from xchoke._world.schema import with_lazy_flows

_RISKS = ("expected_loss", "value_at_risk", "expected_shortfall")


def add_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("gates", nargs="*", metavar="GATE", help="default: the paper's twelve, which takes minutes")
    parser.add_argument("--country", help="print and draw this economy's figures instead of the world's")
    about = "each gate's chance of closing, as 0.05 or hormuz=0.1,suez=0.2; adds measures of risk"
    parser.add_argument("--probability", type=numbers, metavar="P", help=about)
    parser.add_argument("--level", type=float, default=0.95, help="of the value at risk (default 0.95)")
    add_solving_flags(parser)


def execute(arguments: argparse.Namespace) -> None:
    folder = OutputFolder(arguments)
    with working_table(arguments) as world:
        country = arguments.country and country_label(world, arguments.country)
        # Lazy, so that a mistake in the probabilities shows before the long solve, and on its own.
        with collected_cautions() as held:
            lattice = with_lazy_flows(world).choke.lattice(arguments.gates or None, **options_of(arguments))
            _summaries(lattice, arguments)
        for warning in held:
            caution(str(warning), type(warning))
        lattice = folder.computed(lattice)

    folder.write("lattice", ".nc", lattice)
    folder.table("lattice", lattice[["world_loss", "converged"]].drop_vars("scenario_name"))
    for name, summary in _summaries(lattice, arguments).items():
        folder.table(name, summary)
    print_heading(lattice)
    for ending, case in each_case(cases_of(lattice, ("scenario",))):
        found = _summaries(case, arguments)
        own = {
            name: each.sel(country=country) if country and "country" in each.dims else each
            for name, each in found.items()
        }
        whose = display_names(own["shapley"], "country")[0] if country else "the world"
        blame = zip(display_names(case, "chokepoint"), for_one(own["shapley"], "loss").values, strict=True)
        print_rows(f"Each gate's part of the loss to {whose}:", [(gate, as_loss(part)) for gate, part in blame])
        worst = zip(own["worst_gates"]["gates"].values, own["worst_gates"]["loss"].values, strict=True)
        print_rows("Worst set of each size:", [(str(gates), as_loss(loss)) for gates, loss in worst])
        if "risk" in own:
            risks = [(name.replace("_", " "), as_loss(float(for_one(own["risk"], name)))) for name in _RISKS]
            print_rows(f"Risk at level {arguments.level:g}:", risks)
        for name, summary in own.items():
            folder.figure(name + ending, summary.choke.plot())
    folder.finish()


def _summaries(lattice: xr.Dataset, arguments: argparse.Namespace) -> dict[str, xr.Dataset]:
    found = {"shapley": lattice.choke.shapley(), "worst_gates": lattice.choke.worst_gates(country=arguments.country)}
    if arguments.probability is not None:
        found["risk"] = lattice.choke.risk(gates=arguments.probability, level=arguments.level)
    return found
