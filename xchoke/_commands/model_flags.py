"""The flags that set the closure and the model, and the options they stand for."""

import argparse
import re
from collections.abc import Callable, Collection
from contextlib import suppress
from typing import Any

from xchoke._catalogue.names import match
from xchoke._commands.price_flags import is_file, oil_price_file, prices
from xchoke._model.closures.paths import is_path
from xchoke._model.options.bypass import BYPASS_EXAMPLE, Bypass
from xchoke._model.options.declarations import OPTIONS, SERVES, declared
from xchoke._model.options.option import Option, Stage
from xchoke.errors import ParameterError

_BYPASS_FIELDS = ("seller", "sector", "share", "chokepoint", "crosses", "avoids", "frozen")


def _number(text: str) -> float | str:
    try:
        return "shut" if text.strip() == "shut" else float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number") from None


def _pairs(text: str) -> dict[str, str]:
    entries = [entry.partition("=") for entry in text.split(",")]
    pairs = {name.strip(): value.strip() for name, _, value in entries}
    if len(pairs) < len(entries) or not all(sign for _, sign, _ in entries):
        raise argparse.ArgumentTypeError(f"{text!r} must be NAME=VALUE pairs, with each name once")
    return pairs


def numbers(text: str) -> Any:
    """One number, a comma-separated list, or NAME=NUMBER pairs."""
    if re.fullmatch(r"-?0,\d+", text):
        advice = f"write {text.replace(',', '.')} for one value, or {text.replace(',', '.0,')} for two"
        raise argparse.ArgumentTypeError(f"{text} is ambiguous: {advice}")
    if "=" in text:
        return {name: _number(value) for name, value in _pairs(text).items()}
    return [_number(part) for part in text.split(",")] if "," in text else _number(text)


def _words(text: str) -> str | list[str]:
    return text.split(",") if "," in text else text


def _bypass(text: str) -> str | Bypass:
    if "=" not in text:
        return text
    fields: dict[str, Any] = {match(name, _BYPASS_FIELDS, "field"): value for name, value in _pairs(text).items()}
    if not set(_BYPASS_FIELDS[:3]) <= set(fields):
        raise ParameterError(f"Write it as {BYPASS_EXAMPLE}")
    fields |= {name: fields[name].split("+") for name in ("crosses", "avoids") if name in fields}
    frozen = match(fields.get("frozen", "yes"), ("yes", "no"), "value of frozen") == "yes"
    fields.update(share=_number(fields["share"]), frozen=frozen)
    return Bypass(**fields)


def _stocks(text: str) -> Any:
    if re.fullmatch(r"[\d.,]+|[^=/\\]+=[\d.]+(,[^=]+=[\d.]+)*", text):
        days = numbers(text)
        if isinstance(days, dict):  # IND:gas=30 names a holder and an input
            return {tuple(name.split(":")) if ":" in name else name: each for name, each in days.items()}
        return days
    with suppress(ValueError):
        return float(text)
    if "typical" in (parts := text.split(",")) and len(parts) > 1:
        return [_stocks(part) for part in parts]
    return 0.0 if text == "none" else text


def _with_its_cause(grammar: Callable[[str], Any]) -> Callable[[str], Any]:
    """argparse would put "invalid value" in place of the cause."""

    def read(text: str) -> Any:
        try:
            return grammar(text)
        except ParameterError as cause:
            raise argparse.ArgumentTypeError(str(cause).rstrip(".")) from cause

    return read


def _prices(text: str) -> Any:
    return prices(text, _pairs)


def _oil_price(text: str) -> Any:
    return oil_price_file(text) if is_file(text) else numbers(text)


def _pass_through(text: str) -> Any:
    shares = re.sub(r"(\d+\.?\d*|\.\d+) ?%", lambda found: str(float(found[1]) / 100), text)
    return numbers(shares) if re.search(r"[\d=]", text) else text


def _pipelines(text: str) -> Any:
    if "=" not in text:
        return _words(text)
    each = {name: [_number(part) for part in value.split("/")] for name, value in _pairs(text).items()}
    return {name: values if len(values) > 1 else values[0] for name, values in each.items()}


_OWN_GRAMMAR: dict[str, Callable[[str], Any]] = {
    "bypass": _with_its_cause(_bypass),
    "pipelines": _pipelines,
    "stocks": _stocks,
    "extra_stocks": _stocks,
    "prices": _with_its_cause(_prices),
    "oil_price": _with_its_cause(_oil_price),
    "pass_through": _pass_through,
}


def add_closure(parser: Any, also: str = "") -> None:
    about = f"what closes together: hormuz suez, middle_east, blockade:Taiwan{also}. Partly closed: see --severity"
    parser.add_argument("closure", nargs="+", metavar="GATE", help=about)


def closure_of(words: list[str]) -> Any:
    try:
        entries = [word.partition("=") for text in words for word in text.split(",")]
        closure = {name: _number(value) if sign else 1.0 for name, sign, value in entries}
    except argparse.ArgumentTypeError as cause:
        raise ParameterError(f"The intensity {cause}.") from cause
    if not any(sign for _, sign, _ in entries):
        return list(closure)
    if len(closure) < len(entries):
        raise ParameterError("The closure gives a gate twice.")
    return closure


def add_flag(group: Any, option: Option) -> None:
    flag = f"--{option.flag or option.name.replace('_', '-')}"
    if option.switch:
        group.add_argument(flag, dest=option.name, action=argparse.BooleanOptionalAction, help=option.flag_help)
        return
    default = "" if option.default is None else f" (default {option.default})"
    group.add_argument(
        flag,
        dest=option.name,
        type=_OWN_GRAMMAR.get(option.name, _words if option.choices else numbers if option.allowed else str),
        action="append" if option.repeatable else "store",
        metavar="|".join(option.choices) or option.metavar,
        help=(option.flag_help or option.long_name + default) + "; may be repeated" * option.repeatable,
    )


def add_option_flags(parser: argparse.ArgumentParser, stages: Stage, placed: Collection[str] = ()) -> None:
    about = "0.2,0.3 solves each. B06=0.45,C19=0.45 sets sectors, or gates for --severity and --detour-scale (or shut)."
    groups = {
        Stage.OVER_TIME: parser.add_argument_group("time"),
        Stage.EVERY_SOLVE: parser.add_argument_group("model", about),
    }
    for own, group in groups.items():
        for option in declared(stages & own):
            is_of_use = OPTIONS[SERVES.get(option.name, option.name)].stage in stages
            if option.flag is not None and is_of_use and option.name not in placed:
                add_flag(group, option)


def closure_or_event(words: list[str]) -> Any:
    return words[0] if len(words) == 1 and is_path(words[0]) else closure_of(words)


def options_of(arguments: argparse.Namespace) -> dict[str, Any]:
    """Only what was given, so that presets and draws can fill in the rest."""
    given = {name: value for name, value in vars(arguments).items() if name in OPTIONS and value is not None}
    if len(given.get("duration", ())) == 1:
        given["duration"] = given["duration"][0]
    return given | {"progress": not arguments.quiet}
