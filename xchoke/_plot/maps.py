"""World maps. They draw the shipped outlines, so cartopy never downloads anything."""

import math
from functools import cache
from typing import Any

import cartopy.crs as ccrs
import numpy as np
import xarray as xr
from cartopy.mpl.geoaxes import GeoAxes
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.path import Path

from xchoke._plot import style
from xchoke._plot.annotation import name_points
from xchoke._plot.scale import colour_bar, root_scale
from xchoke._plot.shapes import closed_gates, painters, shapes
from xchoke._util.shipped import shipped_csv
from xchoke._world.labels import need_variables, values_of
from xchoke.errors import ParameterError

EXTENT = (-1.45e7, 1.66e7, -6.9e6, 8.4e6)
_MOST_PANELS = 48
# A ring, since the economies beside a gate are small and often the worst hit.
_GATE: dict[str, Any] = {"marker": "o", "mfc": "none", "mec": style.BLUE, "mew": 1.3, "ls": ""}


@cache
def _projection() -> ccrs.Projection:
    return ccrs.EqualEarth()


@cache
def _paths() -> list[Path]:
    return [
        Path.make_compound_path(*(Path(ring, closed=True) for part in shape.polygons for ring in part))
        for shape in shapes().values()
    ]


def _map_axes(ax: Axes | None, height: float = 4.3) -> Any:
    """A plain axes gives up its place to a map."""
    if isinstance(ax, GeoAxes):
        if ax.get_autoscale_on():  # the user has set no extent
            ax.set_global()
        return ax
    place: Any
    figure, place = (style.new_figure(height), 111) if ax is None else (ax.figure, ax.get_subplotspec())
    if ax is not None:
        place = place or ax.get_position()
        ax.remove()
    add: Any = figure.add_axes if hasattr(place, "bounds") else figure.add_subplot
    return _framed(add(place, projection=_projection()))


def _framed(ax: Any) -> Any:
    ax.set_xlim(EXTENT[:2])
    ax.set_ylim(EXTENT[2:])
    ax.spines["geo"].set_visible(False)
    return ax


def _land(ax: Any, colours: Any, edge: str, width: float) -> None:
    outlines = PathCollection(_paths(), facecolors=colours, edgecolors=edge, linewidths=width)
    outlines.set_transform(ax.transData if ax.projection == _projection() else _projection())
    ax.add_collection(outlines, autolim=False)


def _placed(ax: Any, lon: Any, lat: Any) -> np.ndarray:
    return ax.projection.transform_points(ccrs.PlateCarree(), np.asarray(lon, float), np.asarray(lat, float))[:, :2]


def _paint(ax: Any, values: xr.DataArray, scale: ScalarMappable, size: float) -> None:
    owners, dotted = painters(values)
    colours = scale.to_rgba(np.ma.masked_invalid(np.append(values.values.astype(float), np.nan)[owners]))
    _land(ax, colours, "#8a8a8a", 0.18 * size)
    centres = np.array([shape.centre for shape in shapes().values()])[dotted]
    dots = ax.projection.transform_points(_projection(), *centres.T)[:, :2]
    ax.scatter(*dots.T, s=15 * size**2, c=colours[dotted], edgecolors=style.INK, linewidths=0.4, zorder=5)
    if gates := closed_gates(values):
        places = _placed(ax, [gate.lon for gate in gates], [gate.lat for gate in gates])
        ax.plot(*places.T, ms=19 * size, zorder=4, scalex=False, scaley=False, **_GATE)


def _key(values: xr.DataArray) -> list[Any]:
    handles: list[Any] = [Line2D([], [], ms=8, label="Closed gate", **_GATE)] if closed_gates(values) else []
    return [*handles, Patch(color=style.MISSING, label="No data")]


def _closure_title(values: xr.DataArray) -> str:
    gates = closed_gates(values)
    if not 0 < len(gates) <= 3 or values["closed"].size > 1:
        return ""
    by_severity = any(str(name).startswith(("severity", "time")) for name in values.coords)
    partial = "partly closed" if by_severity else "closed at a partial intensity"
    extent = partial if ":" in values["closed"].item() else "closed"
    return style.plain(f"{' + '.join(gate.name for gate in gates)} {extent}")


def plot_map(
    values: xr.DataArray,
    col: str | None,
    col_wrap: int | None,
    ax: Axes | None,
    vmax: float | None,
    cmap: str | None,
    title: str | None,
) -> Axes | Figure:
    if col is not None and ax is not None:
        raise ParameterError("Facets make their own figure, so col cannot be combined with ax.")
    if col is not None and values.sizes.get(col, 0) > _MOST_PANELS:
        raise ParameterError(f"{values.sizes[col]:,} maps would not be legible. Select at most {_MOST_PANELS}.")
    if col is None and (several := [d for d in values.dims if d != "country" and values.sizes[d] > 1]):
        raise ParameterError(f"These values also vary by '{several[0]}'. Pass col='{several[0]}', or select one.")
    values = style.loaded(values, [*filter(None, [col]), "country"], "A map")
    scale, write = root_scale(values.values.astype(float), vmax, cmap), style.written(values)
    beyond = {"extend": "max" if vmax and values.max() > vmax else "neither", "location": "bottom", "aspect": 40}
    key = {"handles": _key(values), "frameon": False, "fontsize": style.SMALL + 0.5, "handlelength": 1.2}
    if col is None:
        panel = _map_axes(ax)
        _paint(panel, values, scale, 1.0)
        panel.set_title(_closure_title(values) if title is None else title, fontsize=style.TITLE)
        panel.legend(loc="lower left", **key)
        colour_bar(scale, panel, style.quantity(values), write, shrink=0.6, pad=0.02, **beyond)
        return panel
    count = values.sizes[col]
    columns = max(min(col_wrap or (3 if count > 4 else 2 if count == 4 else 1), count), 1)
    rows, width = math.ceil(count / columns), style.WIDTH + 1.5 * (columns - 1)
    figure = style.new_figure(rows * (0.5 * width / columns + 0.3) + 0.8, width)
    panels = [_framed(figure.add_subplot(rows, columns, at + 1, projection=_projection())) for at in range(count)]
    for at, (panel, name) in enumerate(zip(panels, style.names(values, col), strict=True)):
        _paint(panel, values.isel({col: at}), scale, (width / columns / style.WIDTH) ** 0.7)
        worded = values[col].dtype.kind in "UOM"
        panel.set_title(name if worded else f"{style.plain(col)} = {name}", fontsize=style.TEXT)
    colour_bar(scale, panels, style.quantity(values), write, shrink=0.5, pad=0.01, **beyond)
    figure.legend(loc="lower left", **key)
    if title:
        figure.suptitle(title, fontsize=style.TITLE)
    return figure


def plot_chokepoints(world: xr.Dataset, ax: Axes | None) -> Axes:
    from scipy.interpolate import make_interp_spline

    need_variables(world, ["lon", "lat", "detour_nm", "detour_class"], "plot_chokepoints", "open_table")
    lon, lat, detour, classes = (
        np.atleast_1d(values_of(world, n)) for n in ("lon", "lat", "detour_nm", "detour_class")
    )
    panel, known, terminal = _map_axes(ax, 3.9), np.isfinite(lon + lat), np.isinf(detour)
    _land(panel, "#e6e6e6", "white", 0.2)
    sketches = shipped_csv("detours.csv")
    sketches = sketches[sketches["detour_class"].isin(classes[~terminal])]
    curves = []
    for waypoints in sketches["waypoints"]:
        route = _placed(panel, *np.array([point.split() for point in waypoints.split(";")], float).T)
        curves.append(make_interp_spline(np.linspace(0, 1, len(route)), route, k=2)(np.linspace(0, 1, 60)))
        panel.plot(*curves[-1].T, color=style.GREEN, lw=1.0, ls=(0, (3, 1.5)), scalex=False, scaley=False)
    places = _placed(panel, lon[known], lat[known])
    handles = [Line2D([], [], color=style.GREEN, lw=1.0, ls=(0, (3, 1.5)), label="Detour (sketch)")]
    for kind, marker, colour, text in (
        (True, "s", style.RED, "No way round"),
        (False, "o", style.BLUE, "Has a detour"),
    ):
        marks = {"marker": marker, "ms": 5, "color": colour, "mec": "white", "mew": 0.5, "ls": "", "label": text}
        handles += panel.plot(*places[terminal[known] == kind].T, zorder=5, scalex=False, scaley=False, **marks)
    panel.legend(handles=handles[::-1], loc="lower left", frameon=False, fontsize=style.SMALL + 0.5)
    gate_names = np.compress(known, style.names(world, "chokepoint")).tolist()
    long_ones = [(curve[len(curve) // 2], name) for curve, name in zip(curves, sketches["name"], strict=True)][:3]
    name_points(
        panel,
        np.vstack([places, *(point for point, _ in long_ones)]),
        gate_names + [name for _, name in long_ones],
        np.vstack([places, *curves]),
        [style.INK] * len(places) + [style.GREEN] * len(long_ones),
    )
    return panel
