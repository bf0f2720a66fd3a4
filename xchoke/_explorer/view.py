"""The settings behind one answer."""

from collections.abc import Container
from typing import Any

from xchoke._geography.ports.blockade import Blockade, as_blockade, as_code
from xchoke._model.options.declarations import OPTIONS, declared, without_stages
from xchoke._model.options.option import Menu, Slider, Stage


def controls() -> dict[str, Slider | Menu]:
    return {option.name: option.control for option in declared() if option.control}


def blockade_of(entry: str) -> Blockade:
    """From an entry of a view's blockades, such as "TWN" or "TWN_air"."""
    return as_blockade(f"blockade:{entry}") or Blockade(entry)


def _at_first() -> dict[str, Any]:
    first = {name: getattr(control, "first", None) or OPTIONS[name].default for name, control in controls().items()}
    return {"gates": (), "blockades": (), "event": None, "paper": False} | first


class View:
    """What closes, whether by the paper's model, and each controlled option: all by name, and never changed."""

    def __init__(self, **settings: Any) -> None:
        #: Those that are not at their default.
        self.changes = {
            name: settings[name] for name, first in _at_first().items() if settings.get(name, first) != first
        }

    def __getitem__(self, name: str) -> Any:
        return (_at_first() | self.changes)[name]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, View) and self.changes == other.changes

    def __hash__(self) -> int:
        return hash(tuple(self.changes.items()))

    def __repr__(self) -> str:
        return f"View({self.changes})"

    def changed(self, **settings: Any) -> "View":
        return View(**self.changes | settings)

    def without(self, names: Container[str]) -> "View":
        return View(**{name: value for name, value in self.changes.items() if name not in names})

    @property
    def closure(self) -> Any:
        return self["event"] or [*self["gates"], *map(blockade_of, self["blockades"])]

    @property
    def is_annual(self) -> bool:
        return self["paper"] and not self["event"]

    @property
    def options(self) -> dict[str, Any]:
        """For `impact`, once the idle settings are gone. The paper's model is a year in one step, with no stocks."""
        timing = {"duration": "1 year", "step": "1 year", "stocks": 0}
        timing = timing if self["paper"] else {name: self[name] for name in ("duration", "stocks")}
        if self["event"]:
            del timing["duration"]
        return timing | {
            name: control.given(self[name]) if isinstance(control, Menu) else self[name]
            for name, control in controls().items()
            if name in self.changes
        }

    def python_call(self, world: str) -> str:
        """`world` is code. Labels go in by their repr, so that they stay text."""
        given = without_stages(self.options, Stage.OVER_TIME) if self.is_annual else self.options
        options = "".join(f", {name}={value!r}" for name, value in given.items())
        closure = [*map(repr, self["gates"]), *(f"xchoke.{as_code(blockade_of(each))}" for each in self["blockades"])]
        closed = repr(self["event"]) if self["event"] else f"[{', '.join(closure)}]"
        return f"{world}.choke.{'solve' if self.is_annual else 'impact'}({closed}{options})"
