"""Find the tiers and the scalings of a run of blocks.

A guess at a block's tiers saves its maximum flow. Margins that fit and scalings that converge prove the guess right.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from xchoke._kernels.matching.margins import Margins
from xchoke._kernels.matching.placement import place
from xchoke._kernels.matching.scaling import MAX_STEPS, TOLERANCE, Kernel, Scaling, scale
from xchoke._kernels.matching.tiers import Tiers, connected, tiers_of
from xchoke._kernels.table.blocks import NO_TIER, Links

# With tiers that fit, a block converges well within this many steps.
_STEPS_ON_A_GUESS = 15


class Guess(NamedTuple):
    rows: np.ndarray  # the sellers' scalings, and then that of unmet demand
    tiers: Tiers | None = None  # None if every link can be used, or nothing is known
    inverse: np.ndarray | None = None  # of the Hessian, with those tiers


class Projection(NamedTuple):
    kernel: Kernel
    scaling: Scaling
    tiers: list[Tiers | None]
    boundary: np.ndarray

    @property
    def guesses(self) -> list[Guess]:
        return list(map(Guess, self.scaling.rows, self.tiers, self.scaling.inverse))


def project(margins: Margins, guesses: list[Guess], tolerance: float = TOLERANCE) -> Projection:
    search, steps = _Search(margins, guesses), 0
    while True:
        kernel, boundary = search.kernel()
        found = scale(
            kernel, search.start, np.where(search.sure, MAX_STEPS, _STEPS_ON_A_GUESS), search.inverse, tolerance
        )
        steps, converged = steps + found.steps, found.residual <= tolerance
        if (search.sure | converged).all():
            return Projection(kernel, found._replace(steps=steps), search.tiers, boundary)
        search.start[converged] = found.rows[converged]
        for block in np.flatnonzero(~(search.sure | converged)).tolist():
            search.place(block)


class _Search:
    """What is believed of each block: its tiers, and its unsold output and unmet demand."""

    def __init__(self, margins: Margins, guesses: list[Guess]) -> None:
        self.margins, self.sure = margins, margins.surely_open.copy()
        self.start = np.array([np.where(guess.rows > 0, guess.rows, 1.0) for guess in guesses])
        self.inverse = np.zeros((*self.start.shape, self.start.shape[1]))
        self.tiers = [None if sure else guess.tiers for sure, guess in zip(self.sure, guesses, strict=True)]
        self.deficits = np.zeros((len(guesses), 2))
        for block, guess in enumerate(guesses):
            if guess.inverse is not None:
                self.inverse[block] = guess.inverse
        if unknown := [at for at, tiers in enumerate(self.tiers) if tiers is None and not margins.open[at]]:
            self._guess_or_place(unknown)

    def _guess_or_place(self, blocks: list[int]) -> None:
        """Where all sellers still meet in some market, nearly always all is placed that the other side can take."""
        margins = self.margins
        surplus = (margins.excess.sum(1) - margins.shortage.sum(1)) * ~margins.symmetric
        joined = connected(margins.blocks.totals.trade[blocks] * margins.free[blocks])
        for block, is_joined in zip(blocks, joined, strict=True):
            if is_joined:
                self.tiers[block] = Tiers.one(self.start.shape[1], surplus[block])
            else:
                self.place(block)

    def place(self, block: int) -> None:
        """Place as much as can be, and open the slack accounts for the rest."""
        margins = self.margins
        flows, pools = margins.blocks.pooled(block, margins.free[block])
        kernel = np.pad(flows, (0, 1))
        excess = np.append(margins.excess[block], 0.0)
        shortage = np.bincount(pools, margins.shortage[block], kernel.shape[1])
        rows, columns = kernel.sum(1) + excess, kernel.sum(0) + shortage
        flow, stranded, unfilled = place(kernel, excess, shortage)
        if not margins.symmetric[block] or (stranded.any() and unfilled.any()):
            columns[-1], rows[-1] = stranded.sum(), unfilled.sum()
            kernel[:-1, -1] = margins.slack[0][block] * stranded.any()
            kernel[-1] = np.bincount(pools, margins.slack[1][block], kernel.shape[1]) * unfilled.any()
            flow[:, -1], flow[-1] = stranded, unfilled
        self.tiers[block], self.deficits[block] = tiers_of(kernel, flow, rows, columns), (columns[-1], rows[-1])
        self.sure[block], self.inverse[block] = True, 0.0
        self.start[block] = np.clip(self.start[block], 1e-3, 1e3)

    def kernel(self) -> tuple[Kernel, np.ndarray]:
        """Without the links between tiers. With it comes whether each block had any."""
        margins = self.margins
        links = margins.blocks.links(margins.free)
        rows, columns = np.zeros(self.start.shape), np.zeros((len(self.start), margins.shortage.shape[1] + 1))
        rows[:, :-1] = np.vecdot(margins.blocks.totals.trade, margins.free) + margins.excess
        links.bought(np.ones(margins.excess.shape), columns[:, :-1])
        columns[:, :-1] += margins.shortage
        if not any(self.tiers):
            return Kernel(links, np.zeros(margins.excess.shape), None, rows, columns), np.zeros(len(rows), bool)

        linked = self._linked(links)
        for block in np.flatnonzero(~self.sure & ((linked[0] == NO_TIER) & (margins.shortage > 0)).any(1)).tolist():
            if (tiers := self.tiers[block]) and not any(tiers.slack):
                self.tiers[block] = tiers.with_deficit()
        ranked = self._ranked(linked)
        if wrong := [at for at, own in enumerate(ranked.buyers) if not self._fits(at, own, rows[at], columns[at])]:
            for block in wrong:
                self.place(block)
            ranked = self._ranked(self._linked(links))
        sellers, buyers, unsold, unmet, boundary = ranked
        for block in np.flatnonzero(boundary).tolist():
            links.confine(block, sellers[block, :-1], buyers[block, :-1])
        unsold *= sellers[:, :-1] == buyers[:, -1:]
        unmet *= sellers[:, -1:] == buyers[:, :-1]
        columns[:, -1], rows[:, -1] = self.deficits.T
        return Kernel(links, unsold, unmet if rows[:, -1].any() else None, rows, columns), boundary

    def _fits(self, block: int, buyers: np.ndarray, rows: np.ndarray, columns: np.ndarray) -> bool:
        if self.sure[block] or (tiers := self.tiers[block]) is None:
            return True
        deficits = tiers.deficits(buyers, rows, columns, self.margins.symmetric[block])
        self.deficits[block] = deficits or 0.0
        return deficits is not None

    def _stacked(self) -> Iterator[np.ndarray]:
        alike = Tiers.one(self.start.shape[1])
        return map(np.array, zip(*(tiers or alike for tiers in self.tiers), strict=True))

    def _linked(self, links: Links) -> tuple[np.ndarray, np.ndarray]:
        return links.tiers(next(self._stacked())[:, :-1])

    def _ranked(self, linked: tuple[np.ndarray, np.ndarray]) -> "_Ranked":
        """From each buyer's lowest and highest tier, without the slack accounts."""
        sellers, opened = self._stacked()
        unsold, unmet = (slack * opened[:, side, None] for side, slack in enumerate(self.margins.slack))
        ends = []
        sides = (NO_TIER, np.minimum), (np.int16(-1), np.maximum)
        for end, (none, extreme) in zip(linked, sides, strict=True):
            buyers = extreme(end, np.where(unmet > 0, sellers[:, -1:], none))
            ends.append(np.column_stack([buyers, extreme.reduce(np.where(unsold > 0, sellers[:, :-1], none), 1)]))
        return _Ranked(sellers, ends[0], unsold, unmet, (ends[1] > ends[0]).max(1))


class _Ranked(NamedTuple):
    sellers: np.ndarray
    buyers: np.ndarray
    unsold: np.ndarray
    unmet: np.ndarray
    boundary: np.ndarray
