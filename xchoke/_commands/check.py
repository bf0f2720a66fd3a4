"""Read a table and print an account of its blemishes."""

import argparse

from xchoke._commands.table_flags import add_table_flags, table_of

add_flags = add_table_flags


def execute(arguments: argparse.Namespace) -> None:
    print(table_of(arguments).choke.check())
