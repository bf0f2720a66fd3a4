"""The widgets that choose a view."""

from collections.abc import Callable, Mapping
from html import escape
from typing import Any

import panel as pn

from xchoke._catalogue.names import listed
from xchoke._explorer.answers import Answers
from xchoke._explorer.events import endings
from xchoke._explorer.idle import closed_gates, idle_settings
from xchoke._explorer.looks import WIDE
from xchoke._explorer.panels import html
from xchoke._explorer.view import View, controls
from xchoke._model.closures.events import EVENTS
from xchoke._model.options.declarations import OPTIONS
from xchoke._model.options.option import Menu, Section, Slider

_PAPER = "The paper's model: a year, no stocks"
_EVENTS = Menu({"No event: my own closure": None} | {text: code for code, text in EVENTS.items()})
_OF_THE_CLOSURE = ("event", "until", "gates", "blockades")
_TIGHT = {"margin": (3, 10), **WIDE}


def _entries(menu: Menu, value: Any, more: Mapping[str, Any] | None = None) -> dict[str, Any]:
    """A select's options and value. None is empty text, which Panel takes for the first, so it must come first."""
    entries = {**menu.entries, **(more or {})}
    entries |= {} if value in entries.values() else {menu.other.format(value): value}  # from a URL
    options = {text: "" if each is None else each for text, each in entries.items()}
    return {"options": options, "value": "" if value is None else value}


def _until(event: str | None, value: str | None) -> dict[str, Any]:
    menu = controls()["until"]
    assert isinstance(menu, Menu)
    return _entries(menu, value, endings(event) if event else None)


def _widget(name: str, control: Slider | Menu, view: View) -> Any:
    label, value = OPTIONS[name].label, view[name]
    if isinstance(control, Menu):
        entries = _until(view["event"], value) if name == "until" else _entries(control, value)
        return pn.widgets.Select(label=label, **entries, **_TIGHT)
    ends = {"start": control.low, "end": control.high, "step": control.step}
    return pn.widgets.FloatSlider(label=f"{label} ({name})", value=value, css_classes=[name], **ends, **_TIGHT)


class Controls:
    def __init__(self, answers: Answers, view: View, changed: Callable[..., Any]) -> None:
        self._answers, table, names = answers, answers.own, answers.own.names
        gates = {names.full[gate]: gate for gate in names.gates}
        gates = gates if len(gates) == len(names.gates) else {gate: gate for gate in names.gates}
        gates |= {f"{names.title(code)} (several gates)": code for code in names.available}

        def several(name: str, label: str, options: dict[str, str], hint: str) -> Any:
            # Unlike every other widget, this one shows its labels as HTML.
            options = {escape(text, quote=False): code for text, code in options.items()}
            return pn.widgets.MultiChoice(
                label=label, options=options, value=list(view[name]), placeholder=hint, css_classes=[name], **_TIGHT
            )

        beyond = [event for event in EVENTS if event not in table.events]
        self.widgets: dict[str, Any] = {
            "event": pn.widgets.Select(
                label="A recorded event", disabled_options=beyond, **_entries(_EVENTS, view["event"]), **_TIGHT
            ),
            "gates": several("gates", "Gates that close", gates, "Add a gate"),
            "blockades": several("blockades", "Blockade the ports, or more, of", table.blockades, "Add an economy"),
            **{name: _widget(name, control, view) for name, control in controls().items()},
            "paper": pn.widgets.CheckBoxGroup(options=[_PAPER], value=[_PAPER] * view["paper"], **WIDE),
        }
        self._hints = {name: control.hint for name, control in controls().items()}
        self._hints["event"] = "This table lacks the gate or the sectors for those in grey." * bool(beyond)
        self._notes = {name: pn.pane.HTML(margin=(0, 10, 4, 10), **WIDE) for name in self.widgets}
        self.widgets["event"].param.watch(self._offer_endings, "value")
        for widget in self.widgets.values():
            widget.param.watch(self._grey_out, "value")
            widget.param.watch(changed, "value")
        self._sections = {
            section: [name for name, control in controls().items() if control.section is section] for section in Section
        }
        self._sections[Section.CLOSURE] = list(dict.fromkeys([*_OF_THE_CLOSURE, *self._sections[Section.CLOSURE]]))
        self._sections[Section.MODEL].sort(key=lambda name: name not in ("prices", "stocks"))
        self.layout = self._layout()
        self._grey_out()

    def _layout(self) -> list[Any]:
        def parts(section: Section) -> list[Any]:
            return [part for name in self._sections[section] for part in (self.widgets[name], self._notes[name])]

        in_view = (
            part
            for section in (Section.CLOSURE, Section.POLICY)
            for part in (pn.pane.HTML(html("heading", text=section.value), **WIDE), *parts(section))
        )
        folded = pn.Card(*parts(Section.MODEL), title=Section.MODEL.value, collapsed=True, margin=(6, 10), **WIDE)
        return [*in_view, self.widgets["paper"], folded]

    def _offer_endings(self, change: Any) -> None:
        self.widgets["until"].param.update(**_until(change.new, None))

    def _grey_out(self, *_: Any) -> None:
        """Each setting that plays no part in the view, with the reason under the last of those that share it."""
        view = self.view
        table = self._answers.table(view)
        idle, hints = idle_settings(view, table), dict(self._hints)
        if absent := [self._answers.own.names.full[gate] for gate in view["gates"] if gate not in table.names.gates]:
            hints["gates"] = f"Left open, since the paper's model has no such gate: {listed(absent)}."
        with pn.io.hold():
            for names in self._sections.values():
                for name, following in zip(names, [*names[1:], ""], strict=True):
                    reason = idle.get(name)
                    text = hints.get(name, "") if reason is None else reason * (reason != idle.get(following))
                    self.widgets[name].param.update(disabled=bool(reason), styles={"opacity": "0.7" if reason else "1"})
                    self._notes[name].param.update(object=html("help", text=text, idle=reason), visible=bool(text))

    def toggle(self, gate: str) -> None:
        """In place of any event, whose own gate stays closed."""
        closed = set(closed_gates(self.view, self._answers.own)) ^ {gate}
        self.widgets["gates"].value = list(self._answers.own.in_order(closed))
        self.widgets["event"].value = ""

    @property
    def view(self) -> View:
        values: dict[str, Any] = {
            name: None if widget.value == "" else widget.value for name, widget in self.widgets.items()
        }
        # Rounded, since a slider's steps add up with binary error and would look like new views.
        values |= {
            name: round(float(self.widgets[name].value), 6)
            for name, control in controls().items()
            if isinstance(control, Slider)
        }
        values |= {"gates": self._answers.own.in_order(self.widgets["gates"].value)}
        values |= {"blockades": tuple(sorted(self.widgets["blockades"].value)), "paper": bool(values["paper"])}
        return View(**values)
