"""The cross-section of losses: tails, concentration and propagation."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from xchoke._plot import style
from xchoke._plot.annotation import name_points
from xchoke._plot.bars import top_of
from xchoke.errors import ParameterError

_NAMED = 7


def _log_percent(ax: Axes, which: str) -> None:
    for letter in which:
        getattr(ax, f"set_{letter}scale")("log")
        axis, (low, high) = getattr(ax, f"{letter}axis"), getattr(ax, f"get_{letter}lim")()
        axis.set_major_locator(LogLocator(subs=(1, 3) if high / low < 2000 else (1,)))
        style.percent_ticks(axis)


def _need_losses(count: int) -> None:
    if not count:
        raise ParameterError("No economy loses anything here, so there is nothing to draw.")


def plot_tail(fit: xr.Dataset, ax: Axes | None) -> Axes:
    from scipy import stats

    fit = style.loaded(fit, [dim for dim in ("country", "sector") if dim in fit.dims], "The tail plot")
    worst = fit["worst"].values.ravel()
    order = np.argsort(-np.nan_to_num(worst))[: (worst > 0).sum()]
    _need_losses(len(order))
    units = "country-sectors" if "sector" in fit.dims else "economies"
    points = np.column_stack([worst[order], np.arange(1, len(order) + 1) / len(order)])
    ax, curves = style.axes(ax), [points]
    ax.plot(*points.T, "o", ms=3.5 if len(order) < 300 else 2, color=style.BLUE, mew=0, label=style.sentence(units))
    if np.isfinite(start := float(fit["threshold"])):
        losses, weight = np.geomspace(start, points[0, 0], 60), float(fit["tail_size"] / fit["sample_size"])
        logs = stats.norm(float(fit["lognormal_mean"]), float(fit["lognormal_deviation"]))
        laws = {
            f"Power law, exponent {float(fit['exponent']):.2f}": (losses / start) ** (1 - float(fit["exponent"])),
            "Lognormal": np.exp(logs.logsf(np.log(losses)) - logs.logsf(np.log(start))),
        }
        for (name, above), colour, dashes in zip(laws.items(), (style.RED, style.GREEN), ("-", "--"), strict=True):
            if np.isfinite(above).all():
                curves.append(np.column_stack([losses, weight * above]))
                ax.plot(*curves[-1].T, dashes, color=colour, lw=1.2, label=name)
        ax.axvline(start, color=style.GREY, lw=0.8, ls=":", label=f"Threshold, {style.as_percent(start, 2)}")
    ax.set_xlim(max(points[-1, 0], points[0, 0] / 1e3) / 1.3, points[0, 0] * 1.6)
    ax.set_ylim(points[0, 1] / 2, 1.4)
    _log_percent(ax, "xy")
    ax.legend(loc="lower left", frameon=False, fontsize=style.TEXT - 0.5)
    style.label(ax, "Worst-case loss", f"Share of {units} at or above")
    if "sector" not in fit.dims:
        name_points(ax, points[:5], np.array(style.names(fit, "country"))[order[:5]].tolist(), np.vstack(curves))
    return ax


def plot_profile(profile: xr.Dataset, ax: Axes | None) -> Axes:
    profile = style.loaded(profile[["mean", "worst"]], ["country"], "The profile plot")
    profile = profile.isel(country=profile["worst"].values > 0)
    _need_losses(profile.sizes["country"])
    points, ax = np.column_stack([profile["mean"], profile["worst"]]), style.axes(ax, 4.8)
    ax.plot(*points.T, "o", ms=4, color=style.BLUE, mew=0, alpha=0.85)
    _log_percent(ax, "xy")
    span, heights = np.array(ax.get_xlim()), ax.get_ylim()
    for factor, dashes in ((3, ":"), (10, "--")):
        ax.plot(span, factor * span, dashes, color=style.GREY, lw=0.8, label=f"Worst case {factor} times the mean")
    ax.set(xlim=span, ylim=heights)
    ax.legend(loc="upper left", frameon=False, fontsize=style.TEXT - 0.5)
    style.label(ax, "Mean loss over distinct corridors", "Loss under the worst single closure")
    named = list(top_of(profile["worst"], _NAMED))
    named += [at for at in (top_of(profile["gdp"], 4) if "gdp" in profile.coords else ()) if at not in named]
    name_points(ax, points[named], np.array(style.names(profile, "country"))[named].tolist(), points)
    return ax


def plot_tail_composition(parts: xr.Dataset) -> Figure:
    parts = style.loaded(parts, ["country", "replicate"], "The tail's composition")
    parts = parts.isel(country=parts["total"].values > 0)
    _need_losses(parts.sizes["country"])
    figure = style.new_figure(3.4, 9.5)
    factors, *checks = map(style.axes, figure.subplots(1, 3, width_ratios=[1.7, 1, 1]))
    points = np.column_stack([parts["total"], parts["corridor_share"]])
    factors.plot(*points.T, "o", ms=3.5, color=style.BLUE, mew=0)
    _log_percent(factors, "x")
    style.percent_ticks(factors.yaxis)
    style.label(factors, "Loss summed over corridors", "Worst corridor's share", "The two factors")
    panels = (
        ("repaired_variation", "variation", "Coefficient of variation", "Factors re-paired at random"),
        ("independent_spearman", "spearman", "Rank correlation of the factors", "Independent corridors"),
    )
    for ax, (drawn, observed, axis, title) in zip(checks, panels, strict=True):
        ax.hist(parts[drawn].dropna("replicate").values, 40, color=style.SKY)
        ax.axvline(float(parts[observed]), color=style.RED, label="Observed")
        ax.set_yticks([])
        ax.spines["left"].set_visible(False)
        style.label(ax, axis, "", title)
    figure.legend(*checks[0].get_legend_handles_labels(), loc="outside lower right", frameon=False, fontsize=style.TEXT)
    named = top_of(parts["worst"], 6)
    name_points(factors, points[named], np.array(style.names(parts, "country"))[named].tolist(), points)
    return figure


def plot_propagation(shares: xr.Dataset, ax: Axes | None) -> Axes:
    cases = style.case_dim(shares)
    curves = style.loaded(shares["exceedance"], [*cases, "threshold"], "The propagation distribution")
    ax, texts = style.axes(ax), style.names(curves, cases[0]) if cases else [""]
    drawn: dict[bytes, list[str]] = {}
    for curve, text in zip(np.atleast_2d(curves.values), texts, strict=True):
        drawn.setdefault(curve.tobytes(), []).append(text)
    for at, (curve, same) in enumerate(drawn.items()):
        ax.plot(curves["threshold"], np.frombuffer(curve), label=",\n".join(same), **style.line(at))
    if cases:
        ax.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False, fontsize=style.SMALL + 0.5)
    ax.set(xlim=(0, 1), ylim=(0, 1.03))
    style.percent_ticks(ax.xaxis, ax.yaxis)
    return style.label(ax, "Propagation share of the loss", "Share of economies at or above")
