"""The clickable map. The outlines go to the browser once; an update sends only colours and hover texts."""

from collections.abc import Callable
from typing import Any

import cartopy.crs as ccrs
import numpy as np
import panel as pn
import xarray as xr
from bokeh.events import Tap
from bokeh.models import ColumnDataSource, HoverTool, Range1d
from bokeh.plotting import figure
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, to_hex
from shapely import Point, Polygon

from xchoke._analysis.results.measures import is_measure
from xchoke._analysis.studies.lanes import Lanes
from xchoke._plot.basemap import EXTENT, lane_ends
from xchoke._plot.scale import root_scale, smooth_key
from xchoke._plot.shapes import dot_places, painters, shapes
from xchoke._plot.style import BLUE, INK, MISSING
from xchoke._plot.welfare import classed_scale
from xchoke._present.wording import as_loss
from xchoke._world.caveats import updated_from
from xchoke._world.labels import display_names, marks_of, values_of
from xchoke._world.schema import labels_of

# Metres: how near a click must be to a gate or a small economy, about a marker's radius.
_REACH = 3e5
# As usual, a longer way, and no way left. Red would vanish beside the worst-hit economies.
_LANES = ("#5b8fb0", "#e69f00", "#7b3294")
_WIDEST, _THINNEST = 6.0, 0.01
_OPEN = "open: click to close"


def _key_of(scale: ScalarMappable) -> dict[str, Any]:
    """The stops of a gradient and the ticks under it, each with its place in per cent."""
    if not isinstance(norm := scale.norm, BoundaryNorm):
        colours, ticks = smooth_key(scale)
        return {"stops": list(zip(100 * np.linspace(0, 1, len(colours)), colours, strict=True)), "ticks": ticks}
    edges, first = np.linspace(0, 100, scale.cmap.N + 1), int(norm.extend in ("min", "both"))
    stops = [(edge, to_hex(scale.cmap(at))) for at in range(scale.cmap.N) for edge in edges[at : at + 2]]
    return {"stops": stops, "ticks": list(zip(edges[first:], norm.boundaries, strict=False))}


class WorldMap:
    def __init__(self, world: xr.Dataset, on_gate: Callable[[str], None], on_country: Callable[[str], object]) -> None:
        self._on_gate, self._on_country = on_gate, on_country
        self._countries, self._shapes = labels_of(world, "country"), list(shapes().values())
        self._owners, self._dotted = painters(world)
        names = np.array([*display_names(world, "country"), "Not in the table"])[self._owners]
        blank = {"colour": np.full(len(names), MISSING), "name": names, "text": np.full(len(names), "")}
        blank["hatch"] = np.full(len(names), " ")
        outlines = {
            axis: [
                [[ring[:, at].astype("float32") for ring in part] for part in shape.polygons] for shape in self._shapes
            ]
            for at, axis in enumerate("xy")
        }
        self._land = ColumnDataSource(outlines | {key: values.tolist() for key, values in blank.items()})

        lon, lat = (values_of(world, name, np.full(world.sizes["chokepoint"], np.nan)) for name in ("lon", "lat"))
        placed = np.isfinite(lon + lat)
        self._gate_labels = np.compress(placed, labels_of(world, "chokepoint")).tolist()
        self._places = ccrs.EqualEarth().transform_points(ccrs.PlateCarree(), lon[placed], lat[placed])[:, :2]
        self._centres = dot_places(self._dotted, self._places)
        dots = {key: values[self._dotted].tolist() for key, values in blank.items()}
        self._dots = ColumnDataSource(dots | dict(zip("xy", self._centres.T, strict=True)))
        gate_names = np.compress(placed, display_names(world, "chokepoint")).tolist()
        self._gates = ColumnDataSource(dict(zip("xy", self._places.T, strict=True)) | {"name": gate_names})
        self._gates.data.update(colour=["white"] * len(gate_names), text=[_OPEN] * len(gate_names))
        self._lanes = ColumnDataSource({name: [] for name in ("x0", "y0", "x1", "y1", "width", "colour")}, name="lanes")
        self._plot = self._figure()
        self.pane = pn.pane.Bokeh(self._plot)

    def _send(self, source: ColumnDataSource, **columns: Any) -> None:
        """Bokeh's own models change only under a server's lock, and reach a notebook only when pushed."""

        def change() -> None:
            source.data.update(columns)
            pn.io.push_notebook(self.pane)

        pn.state.execute(change, schedule=True)

    def _figure(self) -> Any:
        west, east, south, north = EXTENT
        plot: Any = figure(
            x_range=Range1d(start=west, end=east),
            y_range=Range1d(start=south, end=north),
            aspect_ratio=(east - west) / (north - south),
            sizing_mode="scale_width",
            tools="pan,wheel_zoom,reset",
            toolbar_location="right",
            min_border=0,
            outline_line_color=None,
            name="map",
        )
        plot.axis.visible = plot.grid.visible = False
        # Until a tool is chosen, a finger or a wheel on the map still scrolls the page.
        plot.toolbar.update(logo=None, active_drag=None, active_scroll=None)
        filled = {"fill_color": "colour", "hatch_pattern": "hatch", "hatch_color": INK, "hatch_alpha": 0.3}
        filled |= {"hatch_scale": 8, "hatch_weight": 0.5}
        land = plot.multi_polygons("x", "y", source=self._land, line_color="#888", line_width=0.4, **filled)
        plot.segment(
            "x0", "y0", "x1", "y1", source=self._lanes, line_width="width", line_color="colour", line_cap="round"
        )
        dots = plot.scatter("x", "y", source=self._dots, line_color=INK, line_width=0.5, size=6, **filled)
        marks = {"marker": "diamond", "size": 12, "fill_color": "colour", "line_color": BLUE, "line_width": 1.5}
        gates = plot.scatter("x", "y", source=self._gates, **marks)
        # Bokeh escapes the fields of a tooltip.
        plot.add_tools(HoverTool(renderers=[land, dots, gates], tooltips="<b>@name</b> @text", visible=False))
        plot.on_event(Tap, self._tapped)
        return plot

    def _tapped(self, tap: Any) -> None:
        start, end = self._plot.x_range.start, self._plot.x_range.end
        distances = np.hypot(*(np.vstack([self._places, self._centres]) - [tap.x, tap.y]).T)
        if len(distances) and distances.min() < _REACH * (end - start) / (EXTENT[1] - EXTENT[0]):
            if (nearest := int(distances.argmin())) < len(self._places):
                self._on_gate(self._gate_labels[nearest])
            else:
                self._on_country(self._countries[self._owners[self._dotted][nearest - len(self._places)]])
            return
        for shape, owner in zip(self._shapes, self._owners, strict=True):
            if owner >= 0 and any(Polygon(part[0], part[1:]).contains(Point(tap.x, tap.y)) for part in shape.polygons):
                self._on_country(self._countries[owner])
                return

    def mark(self, closed: tuple[str, ...]) -> None:
        shut = [gate in closed for gate in self._gate_labels]
        self._send(
            self._gates,
            colour=[BLUE if each else "white" for each in shut],
            text=["closed: click to open" if each else _OPEN for each in shut],
        )

    def draw_lanes(self, lanes: Lanes | None) -> None:
        parts = []
        if lanes is not None:
            most = lanes.busiest
            for trade, colour in zip((lanes.unchanged, lanes.detoured, lanes.stopped), _LANES, strict=True):
                lon, lat, owners = lane_ends(edges := np.flatnonzero(trade > _THINNEST * most))
                ends = ccrs.EqualEarth().transform_points(ccrs.PlateCarree(), lon.ravel(), lat.ravel())[:, :2]
                widths = np.maximum(_WIDEST * trade[edges][owners] / most, 0.4)
                parts.append((np.column_stack([ends.reshape(-1, 4), widths]), [colour] * len(widths)))
        numbers = np.vstack([np.empty((0, 5)), *(each for each, _ in parts)]).astype("float32")
        columns = dict(zip(("x0", "y0", "x1", "y1", "width"), numbers.T.copy(), strict=True))
        self._send(self._lanes, colour=[each for _, colours in parts for each in colours], **columns)

    def paint(self, values: xr.DataArray, write: Callable[[float], str] = as_loss) -> dict[str, Any]:
        """Colour the economies, and describe the scale for the key."""
        # The paper's table has other economies, and none of them is an estimate.
        at = np.append(values.indexes["country"].get_indexer(self._countries), -1)[self._owners]
        estimated, updated = (marks_of(values, grade, values.size) for grade in ("estimated", "updated"))
        scale = classed_scale(values) if is_measure(values) else root_scale(values.values)
        painted = np.append(values.values, np.nan)[at]
        hatch = np.where(np.append(estimated, False)[at], "/", " ")
        colours = np.array([to_hex(colour) for colour in scale.to_rgba(np.ma.masked_invalid(painted))])
        texts = np.array(["" if np.isnan(value) else write(value) for value in painted])
        columns = {"colour": colours, "text": texts, "hatch": hatch}
        self._send(self._land, **{name: each.tolist() for name, each in columns.items()})
        self._send(self._dots, **{name: each[self._dotted].tolist() for name, each in columns.items()})
        grades = ["Hatched, and marked (est.): estimated from national figures."] * bool(estimated.any())
        grades += [f"Plain: {updated_from(values)}."] * bool(updated.any())
        return {"grades": " ".join(grades)} | _key_of(scale)
