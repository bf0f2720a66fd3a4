"""Reading the flows of an aligned world in either form, without building more cells than are asked for."""

from collections.abc import Callable
from typing import Any

import numpy as np
import xarray as xr

from xchoke._world.schema import BUYER, COMPACT, NODE, flow_variables, is_compact


def _factors(world: xr.Dataset) -> tuple[xr.DataArray, ...]:
    """Whether a link is domestic, the origins of imports, imports and domestic use."""
    origins, imports, domestic = (world[name].reset_coords(drop=True) for name in COMPACT)
    home = origins["country"] == origins["buyer_country"]
    return home, origins.where(~home, 0.0), imports, domestic


def cells_of(world: xr.Dataset) -> xr.DataArray:
    """The four-way flows. Select or chunk a compact world first."""
    if not is_compact(world):
        return world["flows"].reset_coords(drop=True)
    home, origins, imports, domestic = _factors(world)
    return (origins * imports).where(~home, domestic).transpose(..., *NODE, *BUYER)


def trade_of(world: xr.Dataset) -> xr.DataArray:
    """By seller country, sector and buyer country."""
    if not is_compact(world):
        return cells_of(world).sum("buyer_sector", skipna=False)
    home, origins, *uses = _factors(world)
    imports, domestic = (each.sum("buyer_sector", skipna=False) for each in uses)
    return (origins * imports).where(~home, domestic).transpose(..., *NODE, "buyer_country")


def spending_of(world: xr.Dataset) -> xr.DataArray:
    """By buyer."""
    if not is_compact(world):
        return cells_of(world).sum(NODE, skipna=False)
    _, origins, imports, domestic = _factors(world)
    return (imports * origins.sum("country", skipna=False) + domestic).sum("sector", skipna=False)


def least_sale(world: xr.Dataset) -> xr.DataArray:
    """By seller: its smallest flow."""
    if not is_compact(world):
        return cells_of(world).min(BUYER)
    home, origins, imports, domestic = _factors(world)
    abroad: Any = np.minimum(origins * imports.min("buyer_sector"), origins * imports.max("buyer_sector"))
    return abroad.where(~home, domestic.min("buyer_sector")).min("buyer_country")


def by_sector(world: xr.Dataset) -> Callable[[int], np.ndarray]:
    """Reads one table once. The function gives what a sector sells, by (country, buyer country, buyer sector)."""
    table = world[list(flow_variables(world))].compute()
    return lambda at: cells_of(table.isel(sector=[at])).transpose("sector", "country", *BUYER).values[0]
