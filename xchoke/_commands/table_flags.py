"""Where a command's table comes from, and where its work runs."""

import argparse
import warnings
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import xarray as xr

from xchoke import datasets
from xchoke._catalogue.names import match
from xchoke._commands.model_flags import add_option_flags
from xchoke._geography.interface import AnyGeography, as_geography
from xchoke._geography.ports.sea_routes import SeaRoutes
from xchoke._geography.regions.geography import Geography
from xchoke._model.options.option import Stage
from xchoke._readers.open import open_table
from xchoke._util.extras import require
from xchoke._world.compaction import compact
from xchoke._world.schema import flow_variables, with_lazy_flows
from xchoke.errors import ParameterError, XchokeError

READY_MADE = ("icio2022", "world2022", "world2024", "paper2019")
_ROUTES: dict[str, type[AnyGeography]] = {"regions": Geography, "ports": SeaRoutes}
_FOR_FILES = ("year", "seaborne", "decimal", "encoding", "classification", "pool_sectors")
_CONNECT_SECONDS = 10


def add_table_flags(parser: argparse.ArgumentParser, usual: str = "icio2022") -> None:
    group = parser.add_argument_group("table")
    parser.set_defaults(usual_table=usual)
    about = f"a table's path, or {', '.join(READY_MADE)} (default {usual}); repeat a path to stack years"
    group.add_argument("--table", action="append", metavar="PATH", help=about)
    group.add_argument("--year", metavar="YEARS", help="from a zip of several: 2019, 2018,2019 or all")
    about = "the paper's regions, or from port to port with land and air (default: the table's own, or regions)"
    group.add_argument("--routes", metavar="|".join(_ROUTES), help=about)
    group.add_argument("--geography", action="append", metavar="FILE", help="changes to those routes or their gates")
    group.add_argument("--seaborne", metavar="SECTORS", help="the sectors that sail, if their codes do not say")
    group.add_argument("--classification", metavar="NAME", help="isic3, isic4 or another, if the codes do not show it")
    group.add_argument("--pool-sectors", action="store_const", const="isic", help="to about fifty, while reading")
    group.add_argument(
        "--compact", action="store_true", help="one mix of origins for each importer: smaller and faster"
    )
    group.add_argument("--decimal", metavar="MARK", help="'.' or ',', if the file's numbers read both ways")
    group.add_argument("--encoding", metavar="NAME", help="the code page, if neither Unicode nor Windows-1252")


def add_out(group: Any) -> None:
    group.add_argument("--out", type=Path, default=Path("out"), metavar="DIR", help="folder to write to (default out)")


def add_solving_flags(
    parser: argparse.ArgumentParser,
    usual_table: str = "icio2022",
    also: Stage = Stage.EVERY_SOLVE,
    placed: Collection[str] = (),
) -> None:
    """What every command that solves takes: the table, the model, and where the work runs and goes.

    `placed` names those that the command has put higher in its help.
    """
    add_table_flags(parser, usual_table)
    add_option_flags(parser, Stage.EVERY_SOLVE | also, placed)
    group = parser.add_argument_group("work")
    if "out" not in placed:
        add_out(group)
    group.add_argument("--checkpoint", metavar="DIR", help="store finished cases here, and resume from them")
    group.add_argument("--scheduler", metavar="ADDRESS", help="solve on this dask.distributed cluster")
    group.add_argument("--quiet", action="store_true", help="show no progress bar")


def table_of(arguments: argparse.Namespace) -> xr.Dataset:
    paths = arguments.table or [arguments.usual_table]
    given = {name: value for name in _FOR_FILES if (value := getattr(arguments, name)) is not None}
    geography = arguments.geography
    if arguments.routes:
        geography = as_geography(geography, _ROUTES[match(arguments.routes, _ROUTES.keys(), "kind of routes")])
    if len(paths) == 1 and paths[0] in READY_MADE:
        if given:
            raise ParameterError(f"--{next(iter(given)).replace('_', '-')} applies only to a file given with --table.")
        world = getattr(datasets, paths[0])()
        world = world.choke.with_geography(geography) if geography else world
        return compact(world) if arguments.compact else world
    given |= {name: given[name].split(",") for name in ("year", "seaborne") if "," in given.get(name, "")}
    return open_table(
        paths if len(paths) > 1 else paths[0],
        geography=geography,
        compact=arguments.compact,
        progress=not getattr(arguments, "quiet", False),
        **given,
    )


@contextmanager
def working_table(arguments: argparse.Namespace) -> Iterator[xr.Dataset]:
    """The table, lazy on the cluster if there is one."""
    if not arguments.scheduler:
        yield table_of(arguments).load()
        return
    distributed = require("distributed", "distributed", "--scheduler")
    try:
        client = distributed.Client(arguments.scheduler, timeout=_CONNECT_SECONDS)
    except (OSError, ValueError) as cause:
        raise XchokeError(f"No dask scheduler answers at {arguments.scheduler}: {cause}") from cause
    with client, warnings.catch_warnings():
        # Sent in the graph, the table stays with the scheduler, so it outlives any worker.
        warnings.filterwarnings("ignore", "Sending large graph")
        world = with_lazy_flows(table_of(arguments))
        yield world.assign(world[list(flow_variables(world))].persist().data_vars)
