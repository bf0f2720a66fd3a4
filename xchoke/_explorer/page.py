"""One visitor's page: it keeps what is shown in step with what the controls ask for."""

import asyncio
import logging
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

import panel as pn
import xarray as xr

from xchoke._analysis.results.groups import usual_groups
from xchoke._explorer import panels
from xchoke._explorer.address import State, opening, query_of, state_of
from xchoke._explorer.answers import Answers
from xchoke._explorer.controls import Controls
from xchoke._explorer.downloads import Downloads
from xchoke._explorer.idle import closed_gates, why_no_prices
from xchoke._explorer.looks import BUTTON, FADED, GRID, WIDE
from xchoke._explorer.map import WorldMap
from xchoke._explorer.measures import MEASURES, OUTPUT
from xchoke._explorer.panels import html
from xchoke._explorer.shown import Shown
from xchoke._explorer.view import View
from xchoke._model.closures.intensities import gates_in
from xchoke._world.labels import display_names
from xchoke._world.schema import labels_of
from xchoke.errors import XchokeError

T = TypeVar("T")

_SOLVING = "Solving… A long closure on a large table takes ten seconds or more."
_CHANGE = "Map the change from pinned"
_PARTS = ("address", "status", "headline", "no_prices", "key", "ranking", "country", "code", "about")
# Browsers offer the clipboard only on https and on this machine. Elsewhere, copy a selection, or else show the text.
_COPY = """
const text = line ? line.value : location.href
const bySelection = () => {
  const box = document.body.appendChild(Object.assign(document.createElement('textarea'), {value: text}))
  box.style.position = 'fixed'
  box.select()
  const copied = document.execCommand('copy')
  box.remove()
  if (!copied) prompt('Copy this:', text)
}
if (navigator.clipboard) navigator.clipboard.writeText(text).catch(bySelection)
else bySelection()
"""
_KEEP_IN_URL = "history.replaceState(null, '', '?' + cb_obj.value)"


def _choices(world: xr.Dataset, dim: str) -> dict[str, str]:
    names, labels = display_names(world, dim), labels_of(world, dim)
    distinct = [
        name if names.count(name) == 1 else f"{name} ({label})" for name, label in zip(names, labels, strict=True)
    ]
    return dict(sorted(zip(distinct, labels, strict=True)))


class _Overtaken(Exception):
    """A later change is being shown."""


class Page:
    def __init__(self, answers: Answers, query: str | None = None) -> None:
        """`query` is that of its URL, or None in a notebook, whose URL is not ours."""
        self._answers, self._turn, self._working = answers, 0, 0
        self._solving, self._detailing = asyncio.Lock(), asyncio.Lock()
        self._text = {part: pn.pane.HTML(disable_math=True, **WIDE) for part in _PARTS}
        state = self._read(query or "")
        self._measure, self._pinned = state.measure, state.pinned
        self._alone: dict[View, xr.Dataset] = {}
        self._shown: Shown
        self.controls = Controls(answers, state.view, self.update)
        sectors = {"All sectors": ""} | _choices(answers.world, "sector")
        groups = {group.name: group.label for group in usual_groups(answers.world)}
        economies = {"The world": ""} | groups | _choices(answers.world, "country")
        economies |= {} if state.country in economies.values() else {state.country: state.country}
        self.measures = {
            key: pn.widgets.Button(label=each.label, on_click=partial(self._choose, key), **BUTTON)
            for key, each in MEASURES.items()
        }
        small = {"width": 170, "margin": 3}
        self.sector = pn.widgets.Select(label="Or one sector's output", options=sectors, value=state.sector, **small)
        self.country = pn.widgets.Select(label="Economy or group", options=economies, value=state.country, **small)
        self.difference = pn.widgets.CheckBoxGroup(options=[_CHANGE], value=[_CHANGE] * state.difference)
        for widget in (self.sector, self.country, self.difference):
            widget.param.watch(self.update, "value")
        self.pin = pn.widgets.Button(label="Pin to compare", on_click=self._toggle_pin, **BUTTON)
        self.each_gate = pn.widgets.Button(label="Compare the main gates", on_click=self._solve_each_gate, **BUTTON)
        self.each_gate.visible = self.difference.visible = False
        self._map = WorldMap(answers.world, self.controls.toggle, lambda label: self.country.param.update(value=label))
        self._line, self.query = pn.widgets.TextInput(visible=False), pn.widgets.TextInput(visible=False)
        copy, link = (pn.widgets.Button(label=label, **BUTTON) for label in ("Copy Python", "Copy link"))
        copy.js_on_click(args={"line": self._line}, code=_COPY)
        link.js_on_click(args={"line": None}, code=_COPY)
        link.visible = query is not None
        if query is not None:
            self.query.jscallback(value=_KEEP_IN_URL)
        self._downloads = Downloads(answers, lambda: self._shown)
        self._actions = [self.pin, link, *self._downloads.buttons, copy]
        self.layout = self._layout(linked=query is not None)
        self._offer_measures(state)
        if (answer := answers.known(state.view)) is not None:
            self._draw(self._as_shown(state, answer))
        self._say(_SOLVING)

    def _read(self, query: str) -> State:
        try:
            state = state_of(query, self._answers)
        except XchokeError as problem:
            text = f"This link could not be read, so the page shows its usual first answer. {str(problem)[:400]}"
            self._text["address"].object = html("notice", id="bad-address", text=text)
            return opening(self._answers)
        if state.table != self._answers.own.name:
            text = f"This link was made on {state.table[:40]}. This explorer has another table, so its figures differ."
            self._text["address"].object = html("notice", id="other-table", text=text)
        return state

    def _layout(self, linked: bool) -> Any:
        text = self._text

        def area(name: str, *parts: Any, **styles: str) -> Any:
            return pn.Column(*parts, styles={"grid-area": name, "min-width": "0", **styles}, **WIDE)

        self._figures = pn.FlexBox(
            pn.Column(self._map.pane, text["key"], styles={"flex": "5 1 480px", "min-width": "0"}, **WIDE),
            pn.Column(text["ranking"], styles={"flex": "2 1 330px", "min-width": "0"}, **WIDE),
        )
        choices = (*self.measures.values(), self.sector, self.country, self.difference)
        above = (text["address"], text["headline"], pn.FlexBox(*choices, align_items="flex-end", margin=(0, 7)))
        actions = pn.FlexBox(*self._actions, self.each_gate, margin=7)
        in_sight = {"position": "sticky", "top": "0", "z-index": "5", "background": "white"}
        return pn.Column(
            area("title", pn.pane.HTML(html("title", linked=linked), **WIDE)),
            area("status", text["status"], **in_sight),
            area("answer", *above, text["no_prices"], self._figures),
            area("controls", *self.controls.layout),
            area("detail", actions, self._downloads.note, text["country"], text["code"], self._line, self.query),
            area("about", text["about"]),
            styles={"background": "white", "color": "#222"},
            stylesheets=[GRID],
            **WIDE,
        )

    def _say(self, text: str = "Up to date", *, current: bool = False, failed: bool = False) -> None:
        """Unless it is `current`, what is on show is not, or not yet, what the controls ask for."""
        colour = "#b3400a" if failed else "#777" if current else "#0072b2"
        with pn.io.hold():
            self._text["status"].object = html("status", text=text, colour=colour)
            for part in (self._figures, self._text["headline"]):
                part.styles = {"opacity": "1"} if current else FADED
            for action in (*self._actions, self.each_gate):
                action.disabled = not (current and self._shown.view.closure)
            self.pin.disabled &= not (current and self._pinned)

    @property
    def state(self) -> State:
        difference, sector = bool(self._pinned and self.difference.value), self.sector.value
        measure, table = OUTPUT.key if sector else self._measure, self._answers.own.name
        return State(self.controls.view, self.country.value, sector, self._pinned, difference, measure, table)

    def _offer_measures(self, state: State) -> None:
        reason = why_no_prices(state.view, self._answers.table(state.view))
        chosen = "" if state.sector else OUTPUT.key if reason else state.measure
        with pn.io.hold():
            for key, button in self.measures.items():
                disabled = bool(reason) and key != OUTPUT.key
                button.param.update(disabled=disabled, color="primary" if key == chosen else "default")
            note = html("help", text=f"No real income or cost of living. {reason}", idle=True)
            self._text["no_prices"].param.update(object=note, visible=bool(reason))

    async def _aside(self, turn: int, queue: asyncio.Lock, work: Callable[..., T], *arguments: Any) -> T:
        """In a thread. Only the latest change gets its turn, so a dragged slider builds no queue."""
        async with queue:
            if turn == self._turn:
                done = await asyncio.to_thread(work, *arguments)
        if turn != self._turn:
            raise _Overtaken
        return done

    async def _solved(self, turn: int, view: View) -> xr.Dataset:
        if (answer := self._answers.known(view)) is None:
            self._say(_SOLVING)
            answer = await self._aside(turn, self._solving, self._answers.solve, view)
        return answer

    def _as_shown(self, state: State, answer: xr.Dataset) -> Shown:
        view = self._answers.effective(state.view)
        return Shown(view, answer, state.country, state.sector, None, state.difference, MEASURES[state.measure])

    async def _show(self, turn: int, state: State, each_gate: bool) -> None:
        """The map comes straight after its own solve. All that is slow follows it."""
        answers, pinned = self._answers, state.pinned
        self._text["country"].styles = FADED
        shown = self._as_shown(state, await self._solved(turn, state.view))
        if pinned:
            if answers.known(pinned) is None and not state.difference:
                self._draw(shown)
            shown = replace(shown, pinned=Shown(answers.effective(pinned), await self._solved(turn, pinned)))
        self._draw(shown)
        views = answers.alone(state.view)
        for at, view in enumerate(views.values() if each_gate else (), 1):
            self._say(f"Solving gate {at} of {len(views)}…", current=True)
            self._alone[view] = panels.by_economy(await self._aside(turn, self._solving, answers.solve, view))
        self._say("Adding the details…", current=True)
        alone = {name: self._alone[view] for name, view in views.items() if view in self._alone}
        self.each_gate.visible = missing = len(alone) < len(views)
        story = await self._aside(turn, self._detailing, panels.country, shown, None if missing else alone)
        self._text["country"].param.update(object=story, styles={"opacity": "1"})
        lanes = await self._aside(turn, self._detailing, answers.lanes, shown.view, shown.answer, state.country)
        self._map.draw_lanes(lanes)
        self._say(current=True)

    async def update(self, *_: Any, each_gate: bool = False) -> None:
        state = self.state
        turn = self._turn = self._turn + 1
        self._working += 1
        try:
            self.query.value = query_of(state)
            self._offer_measures(state)
            self._map.mark(closed_gates(state.view, self._answers.table(state.view)))
            with suppress(_Overtaken):
                await self._show(turn, state, each_gate)
        except Exception as error:  # whatever it is, the page must not be left looking current
            if turn == self._turn:
                self._say(f"No answer for these settings: {error}", failed=True)
            if not isinstance(error, XchokeError):
                logging.getLogger("xchoke").exception("The explorer could not solve %s", state.view)
        finally:
            self._working -= 1

    async def _choose(self, measure: str, _: Any) -> None:
        self._measure, self.sector.value = measure, ""
        await self.update()

    async def _solve_each_gate(self, _: Any) -> None:
        await self.update(each_gate=True)

    async def _toggle_pin(self, _: Any) -> None:
        self._pinned = None if self._pinned else self._shown.view
        await self.update()

    def _draw(self, shown: Shown) -> None:
        """The map, and all that is as quick."""
        text, table, values = self._text, self._answers.table(shown.view), shown.mapped
        scale = self._map.paint(values, shown.in_words)
        if (before := getattr(self, "_shown", None)) and before.view.closure != shown.view.closure:
            self._map.draw_lanes(None)
        self._shown = shown
        self._map.mark(tuple(gates_in(str(shown.answer["closed"].item()))))
        with pn.io.hold():
            text["headline"].object = panels.headline(shown, table)
            text["key"].object = html("key", title=values.long_name, lanes=table.is_routed, **scale)
            text["ranking"].object = panels.ranking(shown)
            text["key"].visible = text["ranking"].visible = bool(shown.view.closure)
            text["about"].object = panels.about(table.world, shown)
            self.pin.label = "Unpin" if self._pinned else "Pin to compare"
            self.difference.param.update(visible=bool(shown.pinned), disabled=shown.compared is None)
            self._line.value = shown.python_line(table.code)
            text["code"].object = html("code", line=self._line.value)


def in_notebook(world: xr.Dataset) -> Any:
    pn.extension(inline=True)  # from the installed packages, not from the web
    answers = Answers(world)
    answers.solve(answers.first)  # so that the cell's saved output holds an answer
    page = Page(answers)
    pn.state.execute(page.update)
    return page.layout
