"""Figures of the checks of the theory: the return from half fulfilment, block counts, and the bound on gains."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from xchoke._plot import style

_KINDS = {
    "strict": ("Strict", style.BLUE),
    "boundary": ("Boundary", style.SKY),
    "deficit_strict": ("Deficit, strict", style.RED),
    "deficit_boundary": ("Deficit, boundary", style.ORANGE),
}


def plot_stability(result: xr.Dataset, ax: Axes | None) -> Axes:
    """The residuals, with the contraction factor against rho in the corner that they leave empty."""
    result = style.loaded(result[["residual", "contraction_factor"]], ["rho", "iteration"], "The stability plot")
    ax, rhos, factors = style.axes(ax), result["rho"].values, result["contraction_factor"].values
    inset = style.axes(ax.inset_axes((0.68, 0.64, 0.3, 0.3)))
    for at, (rho, residual) in enumerate(zip(rhos, result["residual"].values, strict=True)):
        look = style.line(at)
        ax.semilogy(result["iteration"], residual, label=rf"$\rho = {rho:g}$", **look)
        inset.plot(rho, factors[at], "o", ms=4, color=look["color"])
    inset.axhline(1, color=style.GREY, lw=0.8, ls="--")
    inset.set_ylim(0.45, 1.05)
    inset.margins(x=0.1)
    style.label(inset, r"$\rho$", "Contraction factor")
    ax.locator_params(axis="x", integer=True)
    style.legend_above(ax, 5)
    return style.label(ax, "Pass over the table, from h = 0.5", "Largest change in fulfilment")


def plot_block_geometry(result: xr.Dataset, ax: Axes | None) -> Axes:
    counts = style.loaded(result[list(_KINDS)], ["scenario"], "The block counts")
    places = np.arange(counts.sizes["scenario"])
    ax, left = style.axes(ax, 1.2 + 0.25 * len(places)), np.zeros(len(places))
    for name, (text, color) in _KINDS.items():
        ax.barh(places, counts[name].values, left=left, color=color, label=text)
        left = left + counts[name].values
    ax.set_yticks(places, style.names(counts, "scenario"))
    ax.set_ylim(len(places) - 0.4, -0.6)
    ax.locator_params(axis="x", integer=True)
    style.legend_above(ax, 4)
    return style.label(ax, "Sector blocks that the closure touches")


def plot_redirection(result: xr.Dataset, ax: Axes | None) -> Axes:
    series = {"direct_gain": "Direct", "fulfillment_gain": "After every round", "fulfillment_bound": "Bound"}
    gains = style.loaded(result[list(series)], ["chokepoint"], "The redirection plot")
    places = np.arange(gains.sizes["chokepoint"])
    ax = style.axes(ax, 1.2 + 0.6 * len(places))
    for at, (name, text) in enumerate(series.items()):
        bars = ax.barh(places + 0.27 * (at - 1), gains[name].values, 0.27, color=style.PALETTE[at], label=text)
        ax.bar_label(bars, fmt=style.written(gains[name]), padding=2, fontsize=style.SMALL)
    ax.set_yticks(places, style.names(gains, "chokepoint"))
    ax.set_ylim(len(places) - 0.5, -0.5)
    ax.margins(x=0.12)
    style.percent_ticks(ax.xaxis)
    style.legend_above(ax, 3)
    return style.label(ax, "Largest gain in fulfilment, relative to this gate closed alone")
