"""The files that the page offers, made from the answer on show."""

import asyncio
import io
import re
from collections.abc import Callable

import panel as pn
import xarray as xr
from matplotlib.figure import Figure

from xchoke._analysis.results.closure_words import what_closed
from xchoke._analysis.results.measures import measures_in
from xchoke._explorer.answers import Answers
from xchoke._explorer.looks import BUTTON, WIDE
from xchoke._explorer.measures import OUTPUT
from xchoke._explorer.panels import html
from xchoke._explorer.shown import Shown
from xchoke._explorer.view import View, controls
from xchoke._files.exports import csv_bytes, in_ascii, netcdf_bytes, png_bytes
from xchoke._plot.style import caption, plain
from xchoke._present.wording import subject_of
from xchoke._present.workbook import excel_bytes, labelled_rows
from xchoke._report.brief import Brief, workbook_of
from xchoke._world.labels import EST

_LONGEST = 50  # letters in a part of a name, so that the whole stays within every system's limit
_SLOW = "The brief, and an economy's Excel, solve many cases for their range: a minute or two on a large table."


def file_name(shown: Shown, suffix: str) -> str:
    """As in "suez+panama_3-months_germany_income.csv"."""
    view, chosen = shown.view, shown.whom_in(shown.answer)
    closure = view["event"] or "+".join([*view["gates"], *(f"blockade-{each}" for each in view["blockades"])])
    length = f"until-{view['until']}" if view["until"] else view.options.get("duration", "")
    settings = [f"{name}-{view[name]}" for name in controls() if name in view.without(["until", "duration"]).changes]
    parts = [
        closure or "nothing-closed",
        length,
        "+".join(["paper"] * view["paper"] + [each.removesuffix(".0") for each in settings]),
        chosen.name.removeprefix("The ").removesuffix(EST) if chosen else "world",
        f"{shown.sector_name} {shown.measure.key}" + " change" * shown.maps_change,
    ]
    letters = (in_ascii(part).lower() for part in parts)
    safe = (re.sub(r"([^a-z0-9+.]|\.(?!\d))+", "-", part)[:_LONGEST].strip("-+.") for part in letters)
    return f"{'_'.join(filter(None, safe))}.{suffix}"


def _png(shown: Shown) -> bytes:
    # A bare figure, since pyplot's would also appear in the notebook.
    figure, values = Figure((7, 5), layout="constrained"), shown.mapped
    caption(figure, subject_of(values))
    title = plain(f"{what_closed(values)}, against the pinned scenario") if shown.maps_change else None
    return png_bytes(values.choke.plot_map(ax=figure.add_subplot(), title=title))


def _csv(shown: Shown) -> bytes:
    answer, measure = shown.answer, shown.measure
    if shown.sector:
        own = answer.sel(sector=[shown.sector_in(answer)])
        return csv_bytes(labelled_rows(own[["total_sector_loss", "total_sector_gdp_loss"]]))
    figures = {each.name: each for each in measure.figures(answer) if each is not None}
    beside = [*measure.beside, *(measures_in(answer, "total_") if measure is OUTPUT else [])]
    return csv_bytes(labelled_rows(xr.Dataset(figures | {name: answer[name] for name in beside}, attrs=answer.attrs)))


class Downloads:
    def __init__(self, answers: Answers, current: Callable[[], Shown]) -> None:
        self._answers, self._current = answers, current
        self._briefs: dict[tuple[View, str], Brief] = {}
        self._making: list[str] = []
        self.note = pn.pane.HTML(html("help", text=_SLOW), margin=(0, 10, 6, 10), **WIDE)
        self.buttons = [
            self._button("Brief", "html", lambda shown: self._brief(shown).html.encode()),
            self._button("Excel", "xlsx", self._excel),
            self._button("CSV", "csv", _csv),
            self._button("PNG", "png", _png),
            self._button("NetCDF", "nc", lambda shown: netcdf_bytes(shown.answer)),
        ]

    def _brief(self, shown: Shown) -> Brief:
        """The latest is kept, since its page and its workbook need the same solves."""
        if (brief := self._briefs.get(key := (shown.view, shown.country))) is None:
            country = shown.country if shown.whom_in(shown.answer) else ""
            self._briefs = {key: (brief := Brief(self._answers.briefing(shown.view, shown.answer, country)))}
        return brief

    def _excel(self, shown: Shown) -> bytes:
        if shown.country:
            return workbook_of(self._brief(shown))
        totals = [name for name in shown.answer if str(name).startswith("total_")]
        return excel_bytes(shown.answer[[*totals, "world_loss", "loss"]])

    def _tell(self, problem: str = "") -> None:
        busy = f"Making {' and '.join(self._making)}. You can go on exploring." * bool(self._making)
        notice = html("notice", id="making", text=problem or busy) if problem or busy else ""
        self.note.object = notice + html("help", text=_SLOW)

    def _button(self, label: str, suffix: str, content: Callable[[Shown], bytes]) -> pn.widgets.FileDownload:
        async def made() -> io.BytesIO:
            shown, problem = self._current(), ""
            self._making.append(name := file_name(shown, suffix))
            button.loading = True
            self._tell()
            try:
                file = io.BytesIO(await asyncio.to_thread(content, shown))
            except Exception as error:
                problem = f"{name} could not be made: {error}"
                raise
            finally:
                self._making.remove(name)
                button.loading = False
                self._tell(problem)
            button.filename = name  # only now, since the view may have changed meanwhile
            return file

        button = pn.widgets.FileDownload(callback=made, filename=f"xchoke.{suffix}", label=label, **BUTTON)
        return button
