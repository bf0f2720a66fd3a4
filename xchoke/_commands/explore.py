"""Open the interactive explorer in a browser."""

import argparse
from functools import partial

from xchoke._commands.table_flags import READY_MADE, add_table_flags, table_of
from xchoke._util.extras import require
from xchoke.errors import ParameterError


def add_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=int, default=5006, metavar="N", help="default 5006; 0 takes any free one")
    parser.add_argument("--no-browser", action="store_true", help="only print the address")
    about = "the name or address to listen on (default: this machine only). The page has no login."
    parser.add_argument("--host", default="127.0.0.1", help=about)
    add_table_flags(parser, "world2024")


def execute(arguments: argparse.Namespace) -> None:
    if not 0 <= arguments.port <= 65535:
        raise ParameterError(f"--port must be between 0 and 65535, not {arguments.port}.")
    require("panel", "explorer", "The explorer")
    from xchoke._explorer.address import OLD_TABLE
    from xchoke._explorer.answers import Answers
    from xchoke._explorer.server import serve

    def answers_of(paths: list[str]) -> Answers:
        name = paths[0] if len(paths) == 1 and paths[0] in READY_MADE else ""
        as_shipped = name and not (arguments.routes or arguments.geography or arguments.compact)
        world = table_of(argparse.Namespace(**vars(arguments) | {"table": paths}))
        return Answers(world, name, f"xchoke.datasets.{name}().load()" if as_shipped else "world")

    others = {} if arguments.table else {OLD_TABLE: partial(answers_of, [OLD_TABLE])}
    serve(
        answers_of(arguments.table or [arguments.usual_table]),
        others,
        arguments.host,
        arguments.port,
        browser=not arguments.no_browser,
    )
