"""Flows with room for new economies after the old ones, held in either form. Plain arrays, changed in place."""

from typing import Any

import numpy as np

from xchoke._world.compaction import origin_shares


class DenseCells:
    def __init__(self, flows: np.ndarray) -> None:
        self._flows = flows

    @property
    def flows(self) -> Any:
        """As `accounts` takes them."""
        return self._flows

    def sold_by(self, economy: int) -> np.ndarray:
        """(sector, buyer country, buyer sector)."""
        return self._flows[economy]

    def bought_by(self, economy: int) -> np.ndarray:
        """(country, sector, buyer sector)."""
        return self._flows[:, :, economy]

    def shrink(self, economy: int, kept: np.ndarray) -> None:
        """Each of its industries keeps this share of its purchases."""
        self._flows[:, :, economy] *= kept

    def buy(self, economy: int, shares: np.ndarray, inputs: np.ndarray) -> None:
        """A newcomer's inputs (sector, buyer sector), from sellers in the `shares` (country, sector)."""
        self._flows[:, :, economy] = shares[..., None] * inputs

    def sell(self, placed: np.ndarray, shares: np.ndarray, instead_of: int | None) -> None:
        """The newcomers sell what is `placed` with the old economies, in the `shares` (newcomer, sector, buyer)."""
        old = placed.shape[1]
        if instead_of is not None:
            self._flows[instead_of, :, :old] -= placed
        self._flows[old:, :, :old] = placed * shares[..., None]


class CompactCells:
    def __init__(self, origins: np.ndarray, imports: np.ndarray, domestic: np.ndarray) -> None:
        self._origins, self._imports, self._domestic = origins, imports, domestic

    @property
    def flows(self) -> Any:
        return [self._origins, self._imports, self._domestic]

    def sold_by(self, economy: int) -> np.ndarray:
        sold = self._origins[economy, ..., None] * self._imports
        sold[:, economy] = self._domestic[:, economy]
        return sold

    def bought_by(self, economy: int) -> np.ndarray:
        bought = self._origins[:, :, economy, None] * self._imports[:, economy]
        bought[economy] = self._domestic[:, economy]
        return bought

    def shrink(self, economy: int, kept: np.ndarray) -> None:
        self._imports[:, economy] *= kept
        self._domestic[:, economy] *= kept

    def buy(self, economy: int, shares: np.ndarray, inputs: np.ndarray) -> None:
        foreign = shares * (np.arange(len(shares)) != economy)[:, None]
        self._origins[:, :, economy] = origin_shares(foreign)
        self._imports[:, economy] = foreign.sum(0)[:, None] * inputs
        self._domestic[:, economy] = shares[economy, :, None] * inputs

    def sell(self, placed: np.ndarray, shares: np.ndarray, instead_of: int | None) -> None:
        old = placed.shape[1]
        origins, imports = self._origins[:, :, :old], self._imports[:, :old]
        trade = origins * imports.sum(2)
        imports *= origins.sum(0)[..., None]
        trade[old:] = placed.sum(2) * shares
        if instead_of is None:
            imports += placed
        else:
            trade[instead_of] -= placed.sum(2)
        origins[...] = origin_shares(trade)


Cells = DenseCells | CompactCells
