"""The given figures that an estimate does not meet."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import xarray as xr

from xchoke._catalogue.names import find, match
from xchoke._kernels.table.arrays import ratio
from xchoke._world.estimation.economy import Goods
from xchoke._world.estimation.figures import Figures
from xchoke._world.flows import trade_of
from xchoke._world.schema import labels_of, spellings_of

# Of an amount, or a point of a share. Published figures are no more exact.
_TOLERANCE = 0.01


class _Trade(NamedTuple):
    total: np.ndarray  # (sector,)
    inputs: np.ndarray  # (sector, partner)

    def share_of(self, partner: int, sectors: np.ndarray) -> float:
        """Final trade has no partners in a table, so it is taken to go where the same good does as an input."""
        inputs = self.inputs[sectors]
        weights = self.total[sectors] * inputs.any(1)
        return float(ratio(inputs[:, partner], inputs.sum(1)) @ weights / (weights.sum() or 1))


def _trade(table: xr.Dataset, links: np.ndarray, at: int) -> tuple[_Trade, _Trade]:
    foreign = np.arange(table.sizes["country"]) != at
    sold, bought = links[at] * foreign, links[:, :, at].T * foreign
    exports, imports = (
        sold.sum(1) + table["final_exports"].values[at],
        bought.sum(1) + table["final_imports"].values[at],
    )
    return _Trade(exports, sold), _Trade(imports, bought)


def _amounts(
    own: Figures, value_added: np.ndarray, exports: _Trade, imports: _Trade, kinds: Goods
) -> Iterator[tuple[str, float, float]]:
    """Each figure's name, what was given and what the table has."""
    for name, given in own.stated_value_added.items():
        groups = ["mining_and_utilities", "manufacturing"] if name == "industry" else [name]
        found = value_added[np.isin(kinds.group, groups)] if name else value_added
        yield f"value_added {name}".strip(), given, found.sum()
    for side, trade in (("exports", exports), ("imports", imports)):
        yield side, own.totals[side], trade.total.sum()
        if (goods := f"goods_{side}") in own.totals:
            yield goods, own.totals[goods], trade.total[kinds.goods].sum()


def _shares(
    own: Figures, table: xr.Dataset, exports: _Trade, imports: _Trade, kinds: Goods
) -> Iterator[tuple[str, float, float]]:
    of_goods = exports.total / (exports.total[kinds.goods].sum() or 1)
    if "fuel_share" in own.totals:
        yield "fuel_share", own.totals["fuel_share"], of_goods[kinds.fuels].sum()
    sectors, economies = spellings_of(table, "sector"), spellings_of(table, "country")
    for name, given in own.shares["exports_of"].items():
        yield f"exports_of {name}", given, of_goods[labels_of(table, "sector").index(match(name, sectors, "sector"))]
    by_partner = {
        "exports_to": (exports, kinds.goods),
        "imports_from": (imports, kinds.goods),
        "crude_to": (exports, kinds.crude),
    }
    for figure, (trade, among) in by_partner.items():
        for name, given in own.shares[figure].items():
            if partner := find(name, economies):  # one that the table lacks has had its own caution
                yield f"{figure} {name}", given, trade.share_of(labels_of(table, "country").index(partner), among)


def unmet_figures(table: xr.Dataset, figures: Sequence[Figures], kinds: Goods) -> Iterator[str]:
    """A caution for each economy of which the extended table misses a figure."""
    links = trade_of(table).values
    for own in figures:
        at = labels_of(table, "country").index(own.economy)
        exports, imports = _trade(table, links, at)
        dust = 1e-6 * own.value_added[""]
        missed = [
            f"{name} is {found:.6g}, not {given:g}"
            for name, given, found in _amounts(own, table["value_added"].values[at], exports, imports, kinds)
            if abs(found - given) > _TOLERANCE * given + dust
        ] + [
            f"{name} is {found:.1%}, not {given:.1%}"
            for name, given, found in _shares(own, table, exports, imports, kinds)
            if abs(found - given) > _TOLERANCE
        ]
        if missed:
            yield (
                f"The estimate of {own.economy} does not meet all its figures: {'; '.join(missed)}. They may disagree, "
                "or ask more than its partners can buy or spare, or than its pattern makes."
            )
