"""The atlas's map as the parts of an SVG, which needs no script to be clicked."""

from typing import NamedTuple

import cartopy.crs as ccrs
import numpy as np
import xarray as xr
from matplotlib.colors import to_hex

from xchoke._plot.basemap import EXTENT, projection
from xchoke._plot.scale import root_scale, smooth_key
from xchoke._plot.shapes import Shape, closed_gates, dot_places, painters, shapes

# Metres to a unit of the drawing: under a pixel when the map is enlarged.
_UNIT = 1e4


class Place(NamedTuple):
    outline: str
    dots: list[list[int]]


class Chart(NamedTuple):
    size: list[int]
    places: list[Place]  # one for each economy, perhaps empty
    rest: str  # the outline of what the table lacks
    gates: list[tuple[str, list[int]]]


class Paint(NamedTuple):
    fills: list[str]  # one for each economy
    colours: list[str]  # along the key
    ticks: list[tuple[float, float]]  # how far along it, in percent, and the value there
    signed: bool


def _on_page(metres: np.ndarray) -> np.ndarray:
    return np.rint((metres - [EXTENT[0], EXTENT[3]]) / [_UNIT, -_UNIT]).astype(int)


def _outline(shape: Shape) -> str:
    rings = (_on_page(ring) for polygon in shape.polygons for ring in polygon)
    steps = (np.diff(ring[:-1], axis=0, prepend=0).ravel().tolist() for ring in rings)
    return "".join(f"M{x} {y}l{' '.join(map(str, onward))}z" for x, y, *onward in steps).replace(" -", "-")


def chart_of(result: xr.Dataset) -> Chart:
    owners, dotted = painters(result)
    outlines, gates = np.array([_outline(shape) for shape in shapes().values()], object), closed_gates(result)
    lon, lat = np.reshape([(gate.lon, gate.lat) for gate in gates], (-1, 2)).T
    rings = projection().transform_points(ccrs.PlateCarree(), lon, lat)[:, :2]
    dots = _on_page(dot_places(dotted, rings))
    places = [
        Place("".join(outlines[owners == at]), dots[owners[dotted] == at].tolist())
        for at in range(result.sizes["country"])
    ]
    marked = list(zip((gate.name for gate in gates), _on_page(rings).tolist(), strict=True))
    return Chart(_on_page(np.array(EXTENT[1:3])).tolist(), places, "".join(outlines[owners < 0]), marked)


def paint_of(shares: list[float]) -> Paint:
    scale = root_scale(values := np.array(shares))
    colours, ticks = smooth_key(scale)
    return Paint(
        [to_hex(colour) for colour in scale.to_rgba(np.ma.masked_invalid(values))],
        colours,
        [(round(place, 1), value) for place, value in ticks],
        scale.get_clim()[0] < 0,
    )
