"""One visitor's page: it keeps what is shown in step with what the controls ask for."""

import asyncio
import logging
from collections.abc import Callable
from typing import Any

import panel as pn
import xarray as xr

from xchoke._explorer import panels
from xchoke._explorer.answers import Answers
from xchoke._explorer.controls import WIDE, Controls
from xchoke._explorer.downloads import download_buttons
from xchoke._explorer.map import WorldMap
from xchoke._explorer.panels import Shown, html
from xchoke._explorer.view import View
from xchoke._world.labels import display_names
from xchoke._world.schema import labels_of
from xchoke.errors import XchokeError

_COPY = "navigator.clipboard.writeText(line.value)"


def _choices(world: xr.Dataset, dim: str, nothing: str) -> dict[str, str]:
    names, labels = display_names(world, dim), labels_of(world, dim)
    distinct = [
        name if names.count(name) == 1 else f"{name} ({label})" for name, label in zip(names, labels, strict=True)
    ]
    return {nothing: ""} | dict(sorted(zip(distinct, labels, strict=True)))


class Page:
    def __init__(self, answers: Answers) -> None:
        self._answers, self._working = answers, False
        self._shown = Shown(View(), answers.solve(View()))
        self._pinned: Shown | None = None
        self.controls = Controls(answers.names, self._update)
        self.sector = pn.widgets.Select(
            label="Colour by", options=_choices(answers.world, "sector", "All sectors"), width=210
        )
        self.country = pn.widgets.Select(
            label="Economy", options=_choices(answers.world, "country", "Click the map"), width=180
        )
        self.difference = pn.widgets.Checkbox(label="Map the change from pinned", visible=False, align="end")
        for widget in (self.sector, self.country, self.difference):
            widget.param.watch(lambda _: self._draw(), "value")
        self.pin = pn.widgets.Button(label="Pin to compare", on_click=self._toggle_pin, margin=2)
        self.each_gate = pn.widgets.Button(label="Solve every gate at these settings", on_click=self._solve_each_gate)
        self._map = WorldMap(answers.world, self.controls.toggle, lambda label: self.country.param.update(value=label))
        parts = ("status", "headline", "key", "worst", "country", "code")
        self._text = {part: pn.pane.HTML(disable_math=True, **WIDE) for part in parts}
        self._line = pn.widgets.TextInput(visible=False)
        self._copy = pn.widgets.Button(label="Copy Python", margin=2)
        self._copy.js_on_click(args={"line": self._line}, code=_COPY)
        self._actions = [self.pin, *download_buttons(lambda: self._shown.answer, self._mapped), self._copy]
        self.layout = self._layout()
        self._draw()
        self._say("")

    def _layout(self) -> Any:
        text = self._text
        self._results = pn.Column(
            text["headline"],
            pn.FlexBox(
                pn.Column(self._map.pane, text["key"], styles={"flex": "5 1 480px", "min-width": "0"}, **WIDE),
                pn.Column(text["worst"], styles={"flex": "1 1 270px"}, **WIDE),
            ),
            pn.FlexBox(self.sector, self.country, self.difference),
            text["country"],
            self.each_gate,
            pn.FlexBox(*self._actions, margin=8),
            text["code"],
            self._line,
            **WIDE,
        )
        title = pn.pane.HTML("<b style='font-size: 18px'>xchoke</b><br>Close gates here or on the map.")
        about = pn.pane.HTML(panels.about(self._answers.world), disable_math=True, **WIDE)
        return pn.FlexBox(
            pn.Column(title, self.controls.layout, styles={"flex": "1 1 250px"}, **WIDE),
            pn.Column(text["status"], self._results, about, styles={"flex": "100 1 500px", "min-width": "0"}, **WIDE),
            styles={"background": "white", "color": "#222"},
        )

    def _say(self, text: str, failed: bool = False) -> None:
        """Any message means that what is on show is not, or not yet, what the controls ask for."""
        self._text["status"].object = html(
            "status", text=text or "Up to date", colour="#b3400a" if failed else "#0072b2" if text else "#777"
        )
        self._results.styles = {"opacity": "0.4" if text else "1"}
        for action in (*self._actions, self.each_gate):
            action.disabled = bool(text)

    async def _update(self, *_: Any, first: Callable[[], None] | None = None) -> None:
        """Changes made during a solve are taken up when it ends, so a dragged slider builds no queue."""
        self._map.mark(self.controls.view.gates)
        if self._working:
            return
        self._working, tried, problem = True, None, ""
        try:
            while (view := self.controls.view) != tried:
                tried, problem = view, ""
                try:
                    if first or (answer := self._answers.known(view)) is None:
                        self._say("Solving…")
                        await asyncio.to_thread(first or (lambda: None))
                        first, answer = None, await asyncio.to_thread(self._answers.solve, view)
                    self._shown = Shown(view, answer)
                    self._draw()
                except Exception as error:  # whatever it is, the page must not be left looking current
                    first, problem = None, f"No answer for these settings: {error}"
                    if not isinstance(error, XchokeError):
                        logging.getLogger("xchoke").exception("The explorer could not solve %s", view)
            self._say(problem, failed=bool(problem))
        finally:
            self._working = False

    async def _solve_each_gate(self, _: Any) -> None:
        view = self.controls.view
        await self._update(first=lambda: self._answers.solve_each_gate(view))

    def _toggle_pin(self, _: Any) -> None:
        self._pinned = None if self._pinned else self._shown
        self.pin.label = "Unpin" if self._pinned else "Pin to compare"
        self.difference.param.update(visible=bool(self._pinned), value=False)
        self._draw()

    def _mapped(self) -> tuple[xr.DataArray, str | None]:
        """What colours the map, and its title unless that is the plain loss."""

        def losses(shown: Shown) -> xr.DataArray:
            return (
                shown.answer["sector_loss"].sel(sector=self.sector.value) if self.sector.value else shown.answer["loss"]
            )

        values = losses(self._shown)
        title = f"Loss of output: {display_names(values, 'sector')[0]}" if self.sector.value else None
        if self._pinned and self.difference.value:
            values = values.copy(data=values.values - losses(self._pinned).values)
            title = f"{title or 'Loss of GDP'}, less the pinned scenario's"
        return values, title

    def _draw(self) -> None:
        shown, country, text = self._shown, self.country.value, self._text
        values, title = self._mapped()
        with pn.io.hold():
            text["headline"].object = panels.headline(self._answers, shown, self._pinned)
            text["key"].object = html("key", title=title or "Loss of GDP", **self._map.paint(values))
            text["worst"].object = panels.worst_hit(shown, self._pinned)
            text["country"].object = panels.country(self._answers, shown, country) if country else ""
            unsolved = any(answer is None for answer in self._answers.each_gate(shown.view).values())
            self.each_gate.visible = bool(country) and unsolved
            self._line.value = shown.view.python_line(country, self.sector.value)
            text["code"].object = html("code", line=self._line.value)


def in_notebook(world: xr.Dataset) -> Any:
    pn.extension(inline=True)  # from the installed packages, not from the web
    return Page(Answers(world)).layout
