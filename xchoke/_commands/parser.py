"""From the words on the command line to a command."""

import argparse
import re
from collections.abc import Sequence
from typing import NoReturn

from xchoke._commands import bands, check, cost, explore, impact, lattice, report, run, timeline
from xchoke._version import __version__
from xchoke.errors import ParameterError

_COMMANDS = (cost, impact, run, report, explore, lattice, bands, timeline, check)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ParameterError(f"{message}. See {self.prog} --help.")


def parse(words: Sequence[str]) -> argparse.Namespace:
    about = "Who loses how much when a maritime chokepoint closes. Start with: xchoke cost hormuz_to_date"
    parser = _Parser(prog="xchoke", description=about, allow_abbrev=False)
    parser.add_argument("--version", action="version", version=f"xchoke {__version__}")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for module in _COMMANDS:
        name = module.__name__.rpartition(".")[2]
        command = commands.add_parser(name, help=module.__doc__, description=module.__doc__, allow_abbrev=False)
        module.add_flags(command)
        command.set_defaults(execute=module.execute)

    # argparse would take a value such as -4,-1 for a flag.
    joined: list[str] = []
    for word in words:
        if joined and re.fullmatch(r"--[a-z-]+", joined[-1]) and re.match(r"-[\d.]", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return parser.parse_args(joined)
