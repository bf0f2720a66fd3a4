"""The parts of the page that are text and bars, as escaped HTML."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from xchoke._explorer.answers import Answers
from xchoke._explorer.view import View
from xchoke._plot.bars import CHANNEL_NAMES
from xchoke._report.templates import environment
from xchoke._world.caveats import caveats
from xchoke._world.labels import display_names
from xchoke._world.schema import source_of

_ROWS = 12


class Shown(NamedTuple):
    view: View
    answer: xr.Dataset


def html(part: str, **values: Any) -> str:
    return str(getattr(environment("xchoke._explorer").get_template("panels.html").module, part)(**values))


def _ranked(names: Iterable[str], values: np.ndarray, pinned: np.ndarray | None = None) -> list[tuple[Any, ...]]:
    """(name, value, pinned value or None) for the largest, leaving out those with no loss."""
    rows = zip(names, values, [None] * len(values) if pinned is None else pinned, strict=True)
    return sorted((row for row in rows if row[1] or row[2]), key=lambda row: (-row[1], -(row[2] or 0)))[:_ROWS]


def _described(answers: Answers, shown: Shown) -> dict[str, Any]:
    return {
        "gates": " + ".join(answers.names.full[gate] for gate in shown.view.gates) or "Nothing",
        "settings": ", ".join(f"{name}={value}" for name, value in shown.view.options.items()),
        "loss": float(shown.answer["world_loss"]),
        "money": float(shown.answer["gdp_loss"].sum()),
        "units": shown.answer["gdp_loss"].units,
        "converged": bool(shown.answer["converged"]),
    }


def about(world: xr.Dataset) -> str:
    return html("about", source=source_of(world), caveats=caveats(world))


def headline(answers: Answers, shown: Shown, pinned: Shown | None) -> str:
    return html("headline", now=_described(answers, shown), pinned=pinned and _described(answers, pinned))


def worst_hit(shown: Shown, pinned: Shown | None) -> str:
    before = pinned.answer["loss"].values if pinned else None
    rows = _ranked(display_names(shown.answer, "country"), shown.answer["loss"].values, before)
    return html("bars", title="Worst hit", id="worst", rows=rows)


def country(answers: Answers, shown: Shown, label: str) -> str:
    own = shown.answer.sel(country=label)
    sectors = _ranked(display_names(own, "sector"), own.choke.drill_down()["contribution"].values)
    channels = _ranked(map(CHANNEL_NAMES.__getitem__, own["channel"].values), own["channel_loss"].values)
    singles = [answer for answer in answers.each_gate(shown.view).values() if answer is not None]
    gates = None
    if len(singles) == len(answers.names.usual):
        gates = _ranked(
            map(answers.names.full.__getitem__, answers.names.usual),
            np.array([each["loss"].sel(country=label) for each in singles]),
        )
    name = display_names(own, "country")[0]
    return html("country", name=name, loss=float(own["loss"]), sectors=sectors, channels=channels, gates=gates)
