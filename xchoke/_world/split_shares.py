"""The arithmetic of a split. The pool is the last economy; the guide has its parts in its place."""

import numpy as np

from xchoke._kernels.table.arrays import ratio


class Sums:
    """Each industry's sales and purchases, (country, sector), added up as the sectors' flows go by."""

    def __init__(self, countries: int, sectors: int) -> None:
        self.sales, self.purchases = np.zeros((2, countries, sectors))

    def add(self, sector: int, flows: np.ndarray) -> None:
        self.sales[:, sector] = flows.sum((1, 2))
        self.purchases += flows.sum(0)


def split_flows(flows: np.ndarray, guide: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """One sector's split flows, and each seller's sales that were split evenly because the guide has none there."""
    named = len(flows) - 1
    own, pool = slice(named), slice(named, None)
    split, uniform = np.zeros_like(guide), np.zeros(len(guide))
    split[own, own] = flows[own, own]
    for sellers, buyers, axes in ((pool, own, (0,)), (own, pool, (1,)), (pool, pool, (0, 1))):
        shares = guide[sellers, buyers]
        total = shares.sum(axes, keepdims=True)
        part = flows[sellers, buyers] * ratio(shares, total, total.size / max(shares.size, 1))
        split[sellers, buyers] = part
        uniform[sellers] += (part * (total <= 0)).sum((1, 2))
    return split, uniform


def _allot(total: np.ndarray, guide: np.ndarray, size: np.ndarray) -> np.ndarray:
    """Parts that sum to `total`, in the guide's proportions. Stays stable where the guide has both signs.

    `guide` is already on the pool's scale. `size` gives the proportions where the guide is all zero.
    """
    weights = np.where(guide.any(0), np.abs(guide), np.where(size.any(0), size, 1.0))
    return guide + weights / weights.sum(0) * (total - guide.sum(0))


def split_margins(
    sums: Sums, margins: list[np.ndarray], guide: Sums, guide_margins: list[np.ndarray]
) -> list[np.ndarray]:
    """Output, final demand and value added that sum back to the pool's and fit each part's split flows.

    Splitting each margin on its own would leave some parts buying or selling more than they make. So a part's
    output is the larger of its sales and purchases, plus its share of the rest, and the other two margins
    close its accounts, up to its share of the pool's own gaps.
    """
    parts = slice(len(margins[0]) - 1, None)
    sales, purchases = sums.sales[parts], sums.purchases[parts]
    output, final_demand, value_added = (margin[-1] for margin in margins)
    scale = ratio(output, guide_margins[0][parts].sum(0))
    guide_sales, guide_purchases = scale * guide.sales[parts], scale * guide.purchases[parts]
    guide_output, guide_final, guide_added = (scale * margin[parts] for margin in guide_margins)

    floor = np.maximum(sales, purchases)
    made = floor + _allot(output - floor.sum(0), guide_output - np.maximum(guide_sales, guide_purchases), floor)
    # Where the floors already exceed the pool's output, at least keep every part's inputs covered.
    least = (
        purchases
        * np.minimum(ratio(output, purchases.sum(0), 1.0), 1)
        * np.minimum(ratio(guide_output, guide_purchases, 1.0), 1)
    )
    spare = np.maximum(made - least, 0)
    made = least + spare * ratio(np.maximum(output - least.sum(0), 0), spare.sum(0))

    row_gap = _allot(output - sales.sum(0) - final_demand, guide_output - guide_sales - guide_final, made)
    column_gap = _allot(output - purchases.sum(0) - value_added, guide_output - guide_purchases - guide_added, made)
    split = (made, made - sales - row_gap, made - purchases - column_gap)
    return [np.concatenate([margin[:-1], part]) for margin, part in zip(margins, split, strict=True)]
