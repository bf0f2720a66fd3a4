"""What every reader returns, and how it becomes a world."""

import warnings
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import xarray as xr

from xchoke._catalogue.economies import economy_key, tidy_economy
from xchoke._catalogue.names import listed
from xchoke._catalogue.sectors import tidy_sector
from xchoke._geography.interface import AnyGeography
from xchoke._geography.regions.lost_shares import hidden_gulf
from xchoke._world.routing import with_geography
from xchoke._world.schema import Seaborne, accounts, annotated, country_coords, labels_of, sector_coords, stamp
from xchoke._world.validation import (
    check_flows,
    check_margins,
    check_sellers_produce,
    clip_small_negatives,
    node_names,
)
from xchoke.errors import DataWarning, TableError

Node = tuple[str, str]

# The OECD's extended tables split these by type of firm.
_PARTS = {"CN1": "CHN", "CN2": "CHN", "MX1": "MEX", "MX2": "MEX", "MX3": "MEX"}


@dataclass(frozen=True)
class RawTable:
    """Numbers as read. `flows` is owned by this object; the margins follow `sellers`."""

    source: str
    units: str
    sellers: Sequence[Node]
    buyers: Sequence[Node]
    flows: np.ndarray
    output: np.ndarray | None = None
    final_demand: np.ndarray | None = None
    value_added: np.ndarray | None = None
    year: int | None = None


def node_key(node: Node) -> Node:
    return economy_key(node[0]), node[1].strip().casefold()


def check_unique(source: str, what: str, nodes: Sequence[Node]) -> None:
    keys = list(map(node_key, nodes))
    counts = Counter(keys)
    if twice := ["_".join(node) for node, key in zip(nodes, keys, strict=True) if counts[key] > 1]:
        raise TableError(f"{source}: duplicate {what} labels: {listed(dict.fromkeys(twice))}.")


def _grid(raw: RawTable) -> tuple[list[str], list[str], np.ndarray, np.ndarray]:
    """Countries and sectors in the order met, and each seller's and buyer's place among their nodes."""
    countries: dict[str, str] = {}
    sectors: dict[str, str] = {}
    keys = []
    for what, nodes in (("row", raw.sellers), ("column", raw.buyers)):
        check_unique(raw.source, what, nodes)
        merged = [(_PARTS.get(country.strip().upper(), country.strip()), sector.strip()) for country, sector in nodes]
        keys.append(list(map(node_key, merged)))
        for (country, sector), key in zip(merged, keys[-1], strict=True):
            countries.setdefault(key[0], tidy_economy(country))
            sectors.setdefault(key[1], tidy_sector(sector))
    place = {(c, s): index for index, (c, s) in enumerate((c, s) for c in countries for s in sectors)}
    for what, present in zip(("row", "column"), map(set, keys), strict=True):
        if missing := [f"{countries[c]}_{sectors[s]}" for c, s in place if (c, s) not in present]:
            raise TableError(f"{raw.source}: there is no {what} for {listed(missing)}. Is the table truncated?")
    rows, columns = (np.array([place[key] for key in side]) for side in keys)
    return list(countries.values()), list(sectors.values()), rows, columns


def _gathered(values: np.ndarray, places: np.ndarray, axis: int = 0) -> np.ndarray:
    """Reorder along an axis, adding up entries that share a place."""
    _, first = np.unique(places, return_index=True)
    if np.array_equal(places, np.arange(len(places))):
        return values
    gathered = np.take(values, first, axis)
    for extra in np.setdiff1d(np.arange(len(places)), first):
        np.moveaxis(gathered, axis, 0)[places[extra]] += np.moveaxis(values, axis, 0)[extra]
    return gathered


def assemble_accounts(raw: RawTable) -> xr.Dataset:
    countries, sectors, rows, columns = _grid(raw)
    nodes, shape = node_names(countries, sectors), (len(countries), len(sectors))
    flows = np.ascontiguousarray(_gathered(_gathered(raw.flows, rows), columns, 1))
    output, final_demand, value_added = (
        None if values is None else _gathered(np.array(values, dtype=float), rows)
        for values in (raw.output, raw.final_demand, raw.value_added)
    )
    if output is None:
        if final_demand is None:
            raise TableError(f"{raw.source}: it has neither output nor final demand.")
        output = flows.sum(1) + final_demand
    clipped = clip_small_negatives(raw.source, flows, output, nodes)
    margins = [
        output,
        output - flows.sum(1) if final_demand is None else final_demand,
        output - flows.sum(0) if value_added is None else value_added,
    ]
    check_margins(raw.source, margins, nodes)
    check_flows(raw.source, flows, flows.sum(0), flows.min(), output, nodes)
    check_sellers_produce(raw.source, flows, output, nodes)
    table = accounts(flows.reshape(shape * 2), [values.reshape(shape) for values in margins], countries, sectors)
    table.attrs = stamp(raw.source) | ({"clipped_negative_flows": clipped} if clipped else {})
    return annotated(table if raw.year is None else table.assign_coords(year=raw.year), raw.units)


def labelled(table: xr.Dataset, seaborne: Seaborne) -> xr.Dataset:
    names = country_coords(labels_of(table, "country")) | sector_coords(labels_of(table, "sector"), seaborne)
    return table.assign_coords(names)


def assemble(raw: RawTable, geography: AnyGeography, seaborne: Seaborne) -> xr.Dataset:
    world = with_geography(labelled(assemble_accounts(raw), seaborne), geography)
    for caution in hidden_gulf(labels_of(world, "country")):
        warnings.warn(caution, DataWarning, stacklevel=2)
    return world
