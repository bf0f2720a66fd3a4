"""Which ports handle each economy's seaborne trade."""

from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np
import pandas as pd

from xchoke._catalogue.economies import economies, economy_key, identify, members
from xchoke._catalogue.groups import groups
from xchoke._catalogue.names import did_you_mean, near, squash
from xchoke._geography.ports.network import ports
from xchoke._util.shipped import shipped_csv
from xchoke.errors import GeographyError

DIRECTIONS = ("exports", "imports")
# In a pool, a country without ports of its own counts as much as three small harbours.
_LANDLOCKED_SIZE = 3.0

Coasts = Mapping[tuple[str, str, str], float]
Gateways = Mapping[tuple[str, str], float]


def _with_fixed(usual: np.ndarray, fixed: Mapping[int, float], what: str) -> np.ndarray:
    """Shares of which some are given. The others divide the rest as they did."""
    if (given := sum(fixed.values())) > 1 + 1e-9:
        raise GeographyError(f"The shares given for {what} sum to {given:g}, which is more than 1.")
    others = usual * ~np.isin(np.arange(len(usual)), list(fixed))
    if not others.any() and given < 1 - 1e-9:
        raise GeographyError(f"The shares given for {what} sum to {given:g}, and nothing is left to take the rest.")
    shares = others * (max(1 - given, 0) / others.sum()) if others.any() and given < 1 - 1e-9 else 0.0 * others
    shares[list(fixed)] = list(fixed.values())
    return shares


@cache
def _shipped_coasts() -> pd.DataFrame:
    table = shipped_csv("coasts.csv").set_index(["economy", "coast"])
    return pd.DataFrame({direction: table[f"{direction}_percent"] / 100 for direction in DIRECTIONS})


def coast_shares(changed: Coasts) -> pd.DataFrame:
    table = _shipped_coasts().copy()
    for key, direction in {(key, direction) for key, direction, _ in changed}:
        rows = [row for row in table.index if economy_key(row[0]) == key]
        fixed = {
            at: changed[key, direction, row[1]] for at, row in enumerate(rows) if (key, direction, row[1]) in changed
        }
        # A coast with no share today can still take what another gives up.
        usual = table.loc[rows, direction].to_numpy() + 1e-12
        table.loc[rows, direction] = _with_fixed(usual, fixed, f"the coasts of {rows[0][0]}")
    return table


@cache
def _shipped_gateways() -> dict[str, np.ndarray]:
    found: dict[str, np.ndarray] = {}
    for row in shipped_csv("gateways.csv").itertuples():
        found.setdefault(row.economy, np.zeros(len(ports())))[ports().index.get_loc(row.port)] += row.share
    return found


def covered_countries(labels: Sequence[str], recorded: Sequence[str] | None) -> list[list[str]]:
    """The ISO countries of each economy: as the world records them, or by its label, which may be a region's."""
    by_label = members(labels)
    found = by_label if recorded is None else [str(r).split() or own for r, own in zip(recorded, by_label, strict=True)]
    named = {code for codes in found if len(codes) == 1 for code in codes}
    unnamed = [each for each in economies().values() if not each.pooled and each.code not in named]
    # A former state, such as Eora's USSR, has no country left to it, and ships as its successor does.
    former = [list(groups()[e.code].members) if e and e.code in groups() else [] for e in identify(labels)]
    return [
        codes or [each.code for each in unnamed if squash(each.region) == squash(label)] or successors
        for label, codes, successors in zip(labels, found, former, strict=True)
    ]


def port_shares(
    labels: Sequence[str], recorded: Sequence[str] | None, coasts: Coasts, gateways: Gateways
) -> np.ndarray:
    """(direction, economy, port). A pool uses its members' ports, by the size of each member's harbours."""
    owner, coast, size = (
        ports()[name].to_numpy(kind) for name, kind in (("economy", str), ("coast", str), ("size", float))
    )
    by_coast: dict[str, dict[str, np.ndarray]] = {}
    table = coast_shares(coasts)
    for (code, name), shares in zip(table.index, table.to_numpy(), strict=True):
        by_coast.setdefault(code, {})[name] = shares

    def overridden(shares: np.ndarray, label: str) -> np.ndarray:
        fixed = {
            ports().index.get_loc(port): share for (key, port), share in gateways.items() if key == economy_key(label)
        }
        return np.array([_with_fixed(each, fixed, f"the ports of {label}") for each in shares]) if fixed else shares

    def of_country(code: str) -> np.ndarray:
        """Shares, times the country's weight in a pool."""
        own, abroad = size * (owner == code), _shipped_gateways().get(code, np.zeros(len(size)))
        parts = [
            np.outer(shares, own * (coast == name) / own[coast == name].sum())
            for name, shares in by_coast.get(code, {}).items()
        ]
        at_home = np.sum(parts, axis=0) if parts else np.array([own, own]) / (own.sum() or 1)
        return overridden(at_home * max(1 - abroad.sum(), 0) + abroad, code) * (own.sum() or _LANDLOCKED_SIZE)

    found = []
    for label, codes in zip(labels, covered_countries(labels, recorded), strict=True):
        weights = sum(map(of_country, codes), np.zeros((2, len(size))))
        shares = overridden(weights / weights.sum(1, keepdims=True) if codes else weights, label)
        if not shares.any():
            hint = did_you_mean(near(label, [each.name for each in economies().values()]))
            raise GeographyError(
                f"No ports are known for {label}. {hint + ' ' if hint else ''}Give it some with "
                f"SeaRoutes().with_gateway({label!r}, port, share), or a file with the columns economy, port, share."
            )
        found.append(shares)
    return np.stack(found, axis=1)
