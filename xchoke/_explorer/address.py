"""The whole of a page's state as the query of its URL, and back."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any
from urllib.parse import parse_qsl, urlencode

from xchoke._analysis.results.groups import whom
from xchoke._catalogue.names import find, match, near
from xchoke._explorer.answers import Answers
from xchoke._explorer.events import can_last_until
from xchoke._explorer.measures import INCOME, MEASURES, OUTPUT
from xchoke._explorer.table import Table
from xchoke._explorer.view import View, controls
from xchoke._model.closures.events import EVENTS
from xchoke._model.closures.last_day import last_day
from xchoke._model.options.durations import days_in, in_words
from xchoke._model.options.option import Menu, Slider
from xchoke._world.schema import spellings_of
from xchoke.errors import ParameterError

_PINNED = "pinned."
_KEYS = {"duration": "for"}
#: An old link is one from before links named their measure. What it leaves out is six weeks of Hormuz on this table,
#: coloured by output. It can hold only these keys.
OLD_TABLE = "world2022"
_OLD_KEYS = {
    *("gates", "blockades", "event", "paper", "for", "severity", "stocks", "country", "sector", "difference"),
    *("tau", "rho", "varrho", "delta", "headroom", "bundle", "bypass", "preset"),
}


@dataclass(frozen=True)
class State:
    view: View
    country: str = ""
    sector: str = ""
    pinned: View | None = None
    difference: bool = False
    measure: str = OUTPUT.key
    table: str = ""


def _text(value: Any) -> str:
    return ",".join(value) if isinstance(value, tuple) else f"{value:g}" if isinstance(value, float | bool) else value


def query_of(state: State) -> str:
    def pairs(view: View, prefix: str) -> dict[str, str]:
        return {prefix + _KEYS.get(name, name): _text(value) for name, value in ({"gates": ()} | view.changes).items()}

    names = ("country", "sector", "difference", "measure", "table")
    shown = {name: _text(value) for name in names if (value := getattr(state, name))}
    return urlencode(pairs(state.view, "") | shown | (pairs(state.pinned, _PINNED) if state.pinned else {}), safe=",")


def _number(name: str, low: float, high: float) -> Callable[[str], float]:
    def read(text: str) -> float:
        with suppress(ValueError):
            if low <= float(text) <= high:
                return float(text)
        raise ParameterError(f"{name} must be a number from {low:g} to {high:g}, not {text!r}.")

    return read


def _flag(text: str) -> bool:
    return match(text, {"1": "1", "true": "1", "0": "", "false": ""}, "switch") == "1"


def _option_reader(name: str, control: Slider | Menu) -> Callable[[str], Any]:
    if isinstance(control, Slider):
        return _number(name, control.low, control.high)
    words = {_text(value): value for value in control.entries.values() if isinstance(value, str | bool)}
    if (numbers := control.numbers) is None:
        return lambda text: words[match(text, words.keys(), name)]
    return lambda text: words[text] if text in words else _number(name, *numbers)(text)


def _readers(table: Table) -> dict[str, Callable[[str], Any]]:
    def parts(text: str) -> list[str]:
        return [part for part in text.split(",") if part]

    def event(text: str) -> str:
        if (found := match(text, EVENTS.keys(), "event")) not in table.events:
            raise ParameterError(f"This table lacks the gate or the sectors that the event {found} needs.")
        return found

    return {name: _option_reader(name, control) for name, control in controls().items()} | {
        "gates": lambda text: table.in_order(parts(text)),
        "blockades": lambda text: tuple(sorted(set(map(table.blockade, parts(text))))),
        "event": event,
        "duration": lambda text: in_words(days_in("for", text)),
        "after": lambda text: in_words(days_in("after", text)),
        "until": lambda text: last_day(text).isoformat(),
        "paper": _flag,
    }


def _keys() -> set[str]:
    return {*_OLD_KEYS, "measure", "table", *(_KEYS.get(name, name) for name in controls())}


def _is_old(query: str) -> bool:
    ours = {find(key.removeprefix(_PINNED), _keys()) for key, _ in parse_qsl(query, keep_blank_values=True)} - {None}
    return bool(ours) and ours <= _OLD_KEYS


def table_asked_for(query: str) -> str:
    """Empty for the usual one."""
    return OLD_TABLE if _is_old(query) else dict(parse_qsl(query)).get("table", "")


def opening(answers: Answers) -> State:
    return State(answers.first, measure=INCOME.key, table=answers.own.name)


def _start(query: str, answers: Answers) -> State:
    """What holds for all that the query leaves out."""
    given = dict(parse_qsl(query, keep_blank_values=True)).keys()
    if _is_old(query):
        return State(answers.six_weeks, table=answers.own.name)
    if given & {"gates", "blockades"}:
        return replace(opening(answers), view=View())
    return replace(opening(answers), view=answers.first.without(["event"] * bool(given & {"for", "severity"})))


def state_of(query: str, answers: Answers) -> State:
    """Raises a `ParameterError` that says what is wrong with it."""
    readers, state = _readers(answers.own), _start(query, answers)
    names = {_KEYS.get(name, name): name for name in readers}
    shown: dict[str, Callable[[str], Any]] = {
        "country": lambda text: whom(answers.world, text).label if text else "",
        "sector": lambda text: match(text, spellings_of(answers.world, "sector"), "sector") if text else "",
        "difference": _flag,
        "measure": lambda text: match(text, MEASURES.keys(), "measure"),
        "table": str,
    }
    for key, text in parse_qsl(query, keep_blank_values=True):
        if key in shown:
            state = replace(state, **{key: shown[key](text)})
        # Sites that pass a link on add keys of their own, so only what looks like a slip for one of ours is a mistake.
        elif find(setting := key.removeprefix(_PINNED), names.keys()) or near(setting, [*names, *shown]):
            name = names[match(setting, names.keys(), "setting")]
            which = "pinned" if key.startswith(_PINNED) else "view"
            changed: dict[str, Any] = {which: (getattr(state, which) or View()).changed(**{name: readers[name](text)})}
            state = replace(state, **changed)
    for view in filter(None, (state.view, state.pinned)):
        if view["event"] and view["until"] and not can_last_until(view["event"], view["until"]):
            raise ParameterError(f"until must be within ten years after the event began, not {view['until']}.")
    return replace(state, measure=OUTPUT.key) if state.sector else state
