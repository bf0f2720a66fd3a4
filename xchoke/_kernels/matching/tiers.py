"""The links that no feasible plan can use."""

from typing import NamedTuple

import numpy as np

from xchoke._kernels.matching.placement import NOISE
from xchoke._kernels.table.arrays import applied, summed


class Tiers(NamedTuple):
    """Sellers ranked so that the margins of each tier balance, when each buyer joins the lowest tier that it links to.

    Then every plan with those margins leaves the links between tiers empty. Dropping them moves the projection off
    the boundary, where Newton's method would slow to a linear rate. The last seller and buyer are the slack accounts.
    """

    sellers: np.ndarray
    slack: tuple[bool, bool]  # whether any output is unsold, and any demand unmet

    @classmethod
    def one(cls, sellers: int, surplus: float = 0.0) -> "Tiers":
        """Of all the sellers, with the slack account that such a `surplus` of supply over demand needs."""
        return cls(np.zeros(sellers, np.int16), (bool(surplus > 0), bool(surplus < 0)))

    def with_deficit(self) -> "Tiers":
        """These tiers, were some buyers to have no link left: unmet demand is then a tier above all."""
        return Tiers(np.append(self.sellers[:-1], self.sellers[:-1].max() + 1), (True, True))

    def deficits(
        self, buyers: np.ndarray, rows: np.ndarray, columns: np.ndarray, symmetric: bool
    ) -> tuple[float, float] | None:
        """The unsold output and unmet demand with which these tiers, and the `buyers`', fit some margins, if any."""
        buyers = np.minimum(buyers, len(rows))  # those without a link are a tier of their own
        sold, bought = np.bincount(self.sellers, rows, len(rows) + 1), np.bincount(buyers, columns, len(rows) + 1)
        gaps, noise, found = sold - bought, NOISE * (sold + bought), []
        for used, tier, sign in zip(self.slack, (buyers[-1], self.sellers[-1]), (1, -1), strict=True):
            if used and not sign * gaps[tier] > noise[tier]:
                return None
            found.append(used * sign * gaps[tier])
            gaps[tier] *= not used
        if symmetric and all(self.slack):  # the two are equal, and the smaller tier has the less rounding
            found = [found[int(noise[self.sellers[-1]] < noise[buyers[-1]])]] * 2
        # Unsold output must have no way down to unmet demand, or more could be placed.
        parted = not all(self.slack) or buyers[-1] < self.sellers[-1]
        return (found[0], found[1]) if parted and (np.abs(gaps) <= noise).all() else None


def connected(trade: np.ndarray) -> np.ndarray:
    """By block: whether every seller has a market in common with the largest, or with one of its rivals."""
    sales = summed(trade)
    reached = sales == sales.max(1, keepdims=True)
    for _ in range(2):
        reached = applied(trade, np.sign(applied(trade.swapaxes(1, 2), reached.astype(float)))) > 0
    return (reached == (sales > 0)).all(1)


def tiers_of(kernel: np.ndarray, flow: np.ndarray, rows: np.ndarray, columns: np.ndarray) -> Tiers:
    """From one maximum flow. A cell can carry trade only on a cycle of its residual graph."""
    carrying = (flow > NOISE * rows[:, None]) | (flow > NOISE * columns)
    reach = ((kernel > 0).astype("float32") @ carrying.astype("float32").T > 0) | np.eye(len(rows), dtype=bool)
    while not reach.all():
        steps = reach.astype("float32")
        further = steps @ steps > 0
        if (further == reach).all():
            break
        reach = further
    # Sellers that reach each other share a tier, above all that they reach.
    tiers = np.unique(reach.sum(1) * len(rows) + (reach & reach.T).argmax(1), return_inverse=True)[1]
    return Tiers(tiers.astype(np.int16), (bool(columns[-1]), bool(rows[-1])))
