"""Open the interactive explorer in a browser."""

import argparse

from xchoke._commands.table_flags import add_table_flags, table_of
from xchoke._util.extras import require
from xchoke.errors import ParameterError


def add_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=int, default=5006, metavar="N", help="default 5006; 0 takes any free one")
    parser.add_argument("--no-browser", action="store_true", help="only print the address")
    about = "the name or address to listen on (default: this machine only). The page has no login."
    parser.add_argument("--host", default="127.0.0.1", help=about)
    add_table_flags(parser, "world2022")


def execute(arguments: argparse.Namespace) -> None:
    if not 0 <= arguments.port <= 65535:
        raise ParameterError(f"--port must be between 0 and 65535, not {arguments.port}.")
    require("panel", "explorer", "The explorer")
    from xchoke._explorer.server import serve

    serve(table_of(arguments), arguments.host, arguments.port, browser=not arguments.no_browser)
