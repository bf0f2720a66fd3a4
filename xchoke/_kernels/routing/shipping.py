"""From the detours between ports to the share of each pair of economies' seaborne trade that is lost.

A *shipper* is an economy as it was routed. A world's economies are its shippers, until some are pooled.
"""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from xchoke._kernels.routing.sea_distances import Detours, SeaDistances
from xchoke._kernels.table.arrays import ratio

_MOST_REMEMBERED = 64
_ROUNDING = 1e-12


class Cut(NamedTuple):
    lost: np.ndarray  # (sector or 1, seller, buyer), of the seaborne trade
    stranded: np.ndarray  # (port,) cut off from the main ocean


@dataclass(frozen=True)
class Shipping:
    distances: SeaDistances
    passages: np.ndarray  # (gate, passage) that each gate closes
    blockades: np.ndarray  # (gate, port) likewise
    exports: np.ndarray  # (shipper, port) shares
    imports: np.ndarray
    membership: np.ndarray  # (country, shipper)
    member_trade: np.ndarray | None  # (sector, shipper, shipper), which weights the members of pools
    sea_share: np.ndarray  # (sector, seller, buyer)
    _cuts: dict[bytes, Cut] = field(default_factory=dict, repr=False)

    @property
    def arrays(self) -> list[np.ndarray]:
        """All that its answers depend on."""
        own = [self.passages, self.blockades, self.exports, self.imports, self.membership, self.sea_share]
        return [self.distances.open_water_nm, *own, *([] if self.member_trade is None else [self.member_trade])]

    def detours(self, closed: np.ndarray) -> Detours:
        return self.distances.detours(self.passages[closed].any(0), self.blockades[closed].any(0))

    def cut(self, closed: np.ndarray, detour_scale: np.ndarray | None = None) -> Cut:
        """With all the gates flagged in `closed` shut at once."""
        scale = np.ones(len(closed)) if detour_scale is None else detour_scale
        key = closed.tobytes() + scale[closed].tobytes()
        if (known := self._cuts.get(key)) is None:
            detours = self.detours(closed)
            lost = self.over_trade(detours, lost_shares(detours, self._scale_by_pair(detours, closed, scale)))
            if len(self._cuts) >= _MOST_REMEMBERED:
                self._cuts.clear()
            known = self._cuts[key] = Cut(lost, detours.stranded)
        return known

    def _scale_by_pair(self, detours: Detours, closed: np.ndarray, scale: np.ndarray) -> np.ndarray:
        """A voyage takes the largest factor among the closed gates that it used to pass."""
        by_pair = np.ones(len(detours.first))
        for factor in np.unique(scale[closed]) if (scale[closed] != 1).any() else ():
            passing = self.distances.passing(self.passages[closed & (scale == factor)].any(0))
            by_pair[passing[detours.first, detours.second]] = factor
        return by_pair

    @cached_property
    def _totals(self) -> np.ndarray:
        return self.exports @ self.distances.attraction @ self.imports.T

    def by_port_pair(self, trade: np.ndarray) -> np.ndarray:
        """(port, port) from seaborne trade by (sector, seller, buyer)."""
        weights = np.ones((1, *self._totals.shape)) if self.member_trade is None else self.member_trade
        trade = trade.sum(0, keepdims=True) if self.member_trade is None else trade
        per_weight = ratio(trade, self.membership @ weights @ self.membership.T)
        by_shipper = (self.membership.T @ per_weight @ self.membership * weights).sum(0)
        return self.exports.T @ ratio(by_shipper, self._totals) @ self.imports * self.distances.attraction

    def over_trade(self, detours: Detours, shares: np.ndarray) -> np.ndarray:
        """(sector or 1, seller, buyer): the mean of these shares of port pairs, and of zero for all other pairs."""
        ports = self.distances.ports
        out, back = detours.first * ports + detours.second, detours.second * ports + detours.first
        weighted = np.zeros(ports * ports)
        weighted[out] = weighted[back] = shares * self.distances.attraction.take(out)
        return self._by_country(self.exports @ weighted.reshape(ports, ports) @ self.imports.T)

    def leaving(self, ports: np.ndarray) -> np.ndarray:
        """The share of seaborne trade that leaves from these ports, as in `over_trade`."""
        return self._by_country(self.exports[:, ports] @ (self.distances.attraction[ports] @ self.imports.T))

    def arriving(self, ports: np.ndarray) -> np.ndarray:
        return self._by_country(self.exports @ self.distances.attraction[:, ports] @ self.imports[:, ports].T)

    def _by_country(self, weighted: np.ndarray) -> np.ndarray:
        by_shipper = ratio(weighted, self._totals)
        if self.member_trade is None:
            by_country = (self.membership @ by_shipper @ self.membership.T)[None]
        else:
            by_country = ratio(
                *(self.membership @ (self.member_trade * each) @ self.membership.T for each in (by_shipper, 1.0))
            )
        # A link with no way left must be cut whole, or re-matching would grow its rounding error.
        by_country[by_country > 1 - _ROUNDING] = 1.0
        return by_country * ~np.eye(len(self.membership), dtype=bool)


def lost_shares(detours: Detours, scale: np.ndarray | float = 1.0) -> np.ndarray:
    """The paper's rule: the detour's share of the lengthened voyage, or everything if no way is left."""
    parted = np.isinf(detours.extra_nm) | np.isinf(scale)
    extra = np.where(parted, 0.0, scale) * np.where(parted, 0.0, detours.extra_nm)
    return np.where(parted, 1.0, ratio(extra, detours.usual_nm + extra))
