"""Everything that a program may rely on, as plain data. `python -m tests.public_surface` prints it as JSON."""

import argparse
import dataclasses
import inspect
import json
from unittest import mock

import xchoke
import xchoke.cli


def _signature(function):
    return [
        {"name": each.name, "kind": each.kind.name}
        | ({} if each.default is each.empty else {"default": repr(each.default)})
        for each in inspect.signature(function).parameters.values()
    ]


def _describe(name, thing):
    if inspect.isfunction(thing):
        yield name, {"parameters": _signature(thing)}
    elif inspect.isclass(thing) and issubclass(thing, BaseException):
        yield name, {"bases": [base.__name__ for base in thing.__mro__[1:]]}
    elif inspect.isclass(thing):
        yield name, {"parameters": _signature(thing)}
        fields = [field.name for field in dataclasses.fields(thing)] if dataclasses.is_dataclass(thing) else []
        for member in sorted({*fields, *dir(thing)}):
            if not member.startswith("_"):
                yield from _describe(f"{name}.{member}", getattr(thing, member, None))
    else:
        yield name, {}


def python_names():
    modules = (xchoke, xchoke.accessors, xchoke.cli, xchoke.datasets, xchoke.errors)
    return {
        name: description
        for module in modules
        for public in module.__all__
        for name, description in _describe(f"{module.__name__}.{public}", getattr(module, public))
    }


def _flags(parser):
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for command in action.choices.values():
                yield command.prog, {}
                yield from _flags(command)
            continue
        shape = {"action": type(action).__name__, "nargs": action.nargs, "default": str(action.default)}
        for flag in action.option_strings or [action.dest]:
            yield f"{parser.prog} {flag}", shape | {"required": action.required}


def command_flags():
    with mock.patch.object(argparse.ArgumentParser, "parse_args", autospec=True) as parse_args:
        xchoke.cli.main([])
    return dict(_flags(parse_args.call_args.args[0]))


if __name__ == "__main__":
    surface = python_names() | command_flags()
    print("{", ",\n".join(f"{json.dumps(name)}: {json.dumps(each)}" for name, each in surface.items()), "}", sep="\n")
