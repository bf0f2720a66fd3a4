"""Between the two forms of a world: every cell, or imports as a mix of origins times each buyer's use."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from xchoke._kernels.table.arrays import ratio
from xchoke._world.flows import cells_of, trade_of
from xchoke._world.schema import (
    BUYER,
    COMPACT,
    COMPACTED,
    FORMAT_VERSION,
    MARGINS,
    MOVED,
    NODE,
    aligned,
    annotated,
    extra_dims,
    is_compact,
    labels_of,
    money_units,
    source_of,
)
from xchoke._world.validation import refuse_flow

# Sellers and buyers in a chunk of expanded flows: 5 MB with fifty sectors.
_ECONOMIES_PER_CHUNK = 16


def origin_shares(foreign_trade: np.ndarray) -> np.ndarray:
    """From trade by (seller country, ...)."""
    return foreign_trade * ratio(1.0, foreign_trade.sum(0))


def _compacted(block: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray, float]:
    """One sector's origins, imports and domestic use, and the value that they move from one link to another."""
    own, foreign = np.arange(len(block)), np.array(block, float, order="C")
    domestic = foreign[own, own]
    foreign[own, own] = 0.0
    origins, imports = origin_shares(foreign.sum(2)), foreign.sum(0)
    foreign -= origins[..., None] * imports
    return origins, imports, domestic, np.abs(foreign, out=foreign).sum() / 2


def compact_arrays(blocks: Iterable[np.ndarray]) -> list[np.ndarray]:
    """The variables of COMPACT, from each sector's flows by (country, buyer country, buyer sector)."""
    origins, imports, domestic, _ = zip(*map(_compacted, blocks), strict=True)
    return [np.stack(origins, 1), np.stack(imports), np.stack(domestic)]


def _checked(source: str, labels: Sequence[list[str]], block: np.ndarray, sector: str) -> tuple[Any, ...]:
    """Adding up would hide a negative flow."""
    if not (block.min() >= 0 and block.max() < np.inf):
        seller, country, buyer = at = tuple(np.argwhere(~np.isfinite(block) | (block < 0))[0])
        refuse_flow(source, f"{labels[0][seller]}_{sector}", f"{labels[0][country]}_{labels[1][buyer]}", block[at])
    return _compacted(block)


def _replaced(world: xr.Dataset, old: Iterable[str], new: dict[str, xr.DataArray]) -> xr.Dataset:
    rest = world.drop_vars(old, errors="ignore")
    changed = rest.assign({name: array.variable for name, array in new.items()})
    changed = xr.Dataset({name: changed[name].variable for name in (*new, *rest.data_vars)}, rest.coords, rest.attrs)
    return annotated(changed, money_units(world)).assign_attrs(xchoke_format_version=FORMAT_VERSION)


def marked_compacted(world: xr.Dataset) -> xr.Dataset:
    return world.assign_attrs(source=source_of(world).removesuffix(COMPACTED) + COMPACTED)


def compact(world: xr.Dataset) -> xr.Dataset:
    world = aligned(world, ("flows", *MARGINS))
    if is_compact(world):
        return world.copy()
    flows, within = cells_of(world), ("country", *BUYER)
    if flows.chunks is not None and any(len(flows.chunksizes[dim]) > 1 for dim in within):
        flows = flows.chunk(dict.fromkeys(flows.dims, 1) | dict.fromkeys(within, -1))
    *factors, moved = xr.apply_ufunc(
        partial(_checked, source_of(world), [labels_of(world, dim) for dim in NODE]),
        flows,
        flows["sector"].astype(str),
        input_core_dims=[within, ()],
        output_core_dims=[("country", "buyer_country"), BUYER, BUYER, ()],
        vectorize=True,
        dask="parallelized",
        output_dtypes=[float] * 4,
    )
    new = {name: each.transpose(..., *COMPACT[name]) for name, each in zip(COMPACT, factors, strict=True)}
    imports = new["import_use"].sum(COMPACT["import_use"])
    new["moved_share"] = moved.sum("sector") / imports.where(imports > 0, 1.0)
    return marked_compacted(_replaced(world, ["flows"], new))


def expand(world: xr.Dataset) -> xr.Dataset:
    world = aligned(world, ("flows", *MARGINS))
    if not is_compact(world):
        return world.assign(flows=world["flows"].chunk())
    factors = world[list(COMPACT)]
    chunks = dict.fromkeys(extra_dims(factors), 1) | dict.fromkeys(("country", "buyer_country"), _ECONOMIES_PER_CHUNK)
    return _replaced(world, [*COMPACT, *MOVED], {"flows": cells_of(factors.chunk(chunks))})


def pooled_compact(
    world: xr.Dataset, together: xr.DataArray, pooled: Callable[[xr.DataArray], xr.DataArray]
) -> dict[str, xr.DataArray]:
    """The compact form of the pooled flows. Economies that are `together` in a pool trade at home."""
    origins, imports, domestic = (world[name] for name in COMPACT)
    inside, outside = (origins.where(side, 0.0).sum("country", skipna=False) for side in (together, ~together))
    foreign = pooled(trade_of(world).where(~together, 0.0))
    total = foreign.sum("country", skipna=False)
    factors = foreign / total.where(total != 0, 1.0), pooled(imports * outside), pooled(domestic + imports * inside)
    return {name: each.transpose(..., *COMPACT[name]) for name, each in zip(COMPACT, factors, strict=True)}
