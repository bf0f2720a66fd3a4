"""Flows that arrive one seller at a time, added up into either form."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from xchoke._kernels.table.arrays import ratio
from xchoke._readers.parsing.assembly import RawTable, assemble_accounts, checked_accounts
from xchoke._world.accounting import refuse_other_than_flows
from xchoke._world.compaction import origin_shares
from xchoke._world.schema import annotated
from xchoke._world.validation import Labels, check_margins, drop_dust, judge_negatives, node_names

# Buyers whose every purchase is kept, to measure what compacting moves. In GLORIA that takes 80 MB.
_SAMPLE = 1000


class DenseSums:
    def __init__(self, labels: Labels) -> None:
        self._nodes = [(country, sector) for country in labels[0] for sector in labels[1]]
        self._flows = np.zeros((len(self._nodes),) * 2)

    def add(self, seller: int, sales: np.ndarray) -> None:
        """`sales` are by (buyer country, buyer sector)."""
        self._flows[seller] += sales.ravel()

    def accounts(self, source: str, units: str, margins: Sequence[np.ndarray]) -> xr.Dataset:
        return assemble_accounts(RawTable(source, units, self._nodes, self._nodes, self._flows, *margins))  # type: ignore[arg-type]


def _sample(sizes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Buyers at even steps through their cumulated size, and how many buyers of its size each stands for."""
    sizes = np.abs(sizes) + (np.abs(sizes).mean() or 1) / 10
    chance = np.minimum(_SAMPLE * sizes / sizes.sum(), 1) if len(sizes) > _SAMPLE else np.ones(len(sizes))
    chosen = np.flatnonzero(np.diff(np.floor(chance.cumsum() + 0.5), prepend=0))
    return chosen, 1 / chance[chosen]


class CompactSums:
    """The mix of origins is known only at the end, so what it moves is measured on a sample of buyers."""

    def __init__(self, labels: Labels, buyer_sizes: np.ndarray) -> None:
        self._labels, (countries, sectors) = labels, map(len, labels)
        self._trade = np.zeros((countries, sectors, countries))
        self._imports, self._domestic = np.zeros((2, sectors, countries, sectors))
        self._negatives: list[tuple[int, int, float]] = []
        self._sampled, self._stands_for = _sample(buyer_sizes)
        self._sample = np.zeros((countries, sectors, len(self._sampled)), "float32")

    def add(self, seller: int, sales: np.ndarray) -> None:
        country, sector = divmod(seller, sales.shape[1])
        if sales.min() < 0:
            self._negatives += [(seller, buyer, -sales.flat[buyer]) for buyer in np.flatnonzero(sales < 0).tolist()]
        foreign = np.maximum(sales, 0)
        self._domestic[sector, country] += foreign[country]
        foreign[country] = 0.0
        self._trade[country, sector] += foreign.sum(1)
        self._imports[sector] += foreign
        self._sample[country, sector] += foreign.ravel()[self._sampled]

    def _moved(self, origins: np.ndarray) -> float:
        countries, moved, imported = self._sampled // len(self._imports), 0.0, 0.0
        for sector in range(len(self._imports)):
            bought = self._sample[:, sector].astype(float)
            moved += np.abs(origins[:, sector, countries] * bought.sum(0) - bought).sum(0) @ self._stands_for / 2
            imported += bought.sum(0) @ self._stands_for
        return float(ratio(moved, np.array(imported)))

    def accounts(self, source: str, units: str, margins: Sequence[np.ndarray]) -> xr.Dataset:
        nodes, output = node_names(*self._labels), margins[0]
        origins, imports, domestic = origin_shares(self._trade), self._imports, self._domestic
        moved, spending = self._moved(origins), (imports + domestic).sum(0).ravel()
        negatives = np.array(self._negatives).reshape(-1, 3).T
        clipped = judge_negatives(source, (*negatives[:2].astype(int), negatives[2]), spending, output, nodes)

        def among(some: np.ndarray) -> np.ndarray:
            (buyers, users), (sellers, goods) = divmod(some, len(imports)), divmod(some[:, None], len(imports))
            foreign = origins[sellers, goods, buyers] * imports[goods, buyers, users]
            return np.where(sellers == buyers, domestic[goods, buyers, users], foreign)

        countries, sectors = divmod(drop_dust(source, among, output, nodes), len(imports))
        origins[countries, sectors] = domestic[sectors, countries] = 0.0
        imports[:, countries, sectors] = domestic[:, countries, sectors] = 0.0
        check_margins(source, margins, nodes)
        refuse_other_than_flows(source, None, spending, margins)
        table = checked_accounts(source, units, [origins, imports, domestic], margins, self._labels, clipped)
        name = "moved_share" if len(self._sampled) == len(nodes) else "estimated_moved_share"
        return annotated(table.assign({name: moved}), units)
