"""The square-root colour scale, on which a loss of 1% still shows beside one of 50%."""

import textwrap
from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.colorbar import Colorbar
from matplotlib.colors import BoundaryNorm, FuncNorm, to_hex

from xchoke._plot.style import DIVERGING, MISSING, SEQUENTIAL, TEXT
from xchoke.errors import ParameterError


def _root(values: np.ndarray) -> np.ndarray:
    return np.sign(values) * np.sqrt(np.abs(values))


def check_scale(vmax: float | None, cmap: str | None) -> None:
    if vmax is not None and not 0 < vmax < np.inf:
        raise ParameterError(f"vmax must be above zero, not {vmax!r}.")
    if cmap is not None and cmap not in colormaps:
        raise ParameterError(f"matplotlib has no colour map {cmap!r}.")


def root_scale(values: np.ndarray, vmax: float | None = None, cmap: str | None = None) -> ScalarMappable:
    """From zero up, or symmetric about zero if some values are clearly negative."""
    check_scale(vmax, cmap)
    finite = np.append(values[np.isfinite(values)], 0.0)
    top = vmax or float(np.abs(finite).max()) or 0.01
    signed = finite.min() < -1e-3 * top
    norm = FuncNorm((_root, lambda roots: roots * np.abs(roots)), -top if signed else 0.0, top)
    return ScalarMappable(norm, colormaps[cmap or (DIVERGING if signed else SEQUENTIAL)].with_extremes(bad=MISSING))


def round_ticks(scale: ScalarMappable) -> list[float]:
    """Round values, spread evenly enough along the scale that their labels stay apart."""
    low, top = scale.get_clim()
    ticks: list[float] = []
    gap = 0.3 if low < 0 else 0.14
    for power in range(int(np.floor(np.log10(top))), -12, -1):
        for value in (step * 10.0**power for step in (5, 2, 1)):
            place = np.sqrt(value / top)
            if gap <= place <= 1 + 1e-9 and (not ticks or np.sqrt(ticks[-1] / top) - place >= gap):
                ticks.append(value)
    return sorted([0.0, *ticks, *(-tick for tick in ticks if low < 0)])


def smooth_key(scale: ScalarMappable) -> tuple[list[str], list[tuple[float, float]]]:
    """For a page: evenly spaced colours, and each round tick's place among them in percent, with its value."""
    ticks = round_ticks(scale)
    places = 100 * np.asarray(scale.norm(np.array(ticks)))
    return list(map(to_hex, scale.cmap(np.linspace(0, 1, 11)))), list(zip(places.tolist(), ticks, strict=True))


def _name_ends(bar: Colorbar, ends: tuple[str, str]) -> None:
    """What lies below zero and what above, each at its own end of the bar, if the bar reaches there."""
    words: dict[str, Any] = {"xycoords": "axes fraction", "textcoords": "offset points", "fontsize": TEXT}
    for text, side, end in zip(ends, ("min", "max"), (0, 1), strict=True):
        if bar.extend not in (side, "both"):
            continue
        if bar.orientation == "horizontal":
            bar.ax.annotate(text, (end, 1), (0, 2), ha=("left", "right")[end], va="bottom", **words)
        else:
            bar.ax.annotate(text, (0, 1.1 * end - 0.05), (0, 10 * end - 5), va=("top", "bottom")[end], **words)


def colour_bar(
    scale: ScalarMappable,
    ax: Any,
    text: str,
    write: Callable[[float], str],
    ends: tuple[str, str] | None = None,
    **placement: Any,
) -> None:
    figure = np.ravel(ax)[0].figure
    bar = figure.colorbar(scale, ax=ax, **placement)
    if isinstance(scale.norm, FuncNorm):
        bar.set_ticks(round_ticks(scale))
    elif isinstance(scale.norm, BoundaryNorm):
        bar.set_ticks(scale.norm.boundaries.tolist())
    if ends:
        _name_ends(bar, ends)
    bar.ax.minorticks_off()
    bar.long_axis.set_major_formatter(lambda value, _: write(value))
    bar.set_label(textwrap.fill(text, 70 if placement.get("location") == "bottom" else 40), fontsize=TEXT)
    bar.ax.tick_params(labelsize=TEXT - (2.5 if len(bar.get_ticks()) > 11 else 1))
    bar.outline.set_linewidth(0.4)
