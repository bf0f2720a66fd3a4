"""The lanes that voyages follow on the shipped network."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from xchoke._geography.ports.network import lane_graph, network


@lru_cache(maxsize=8)
def _searched(closed: tuple[int, ...]) -> dict[int, np.ndarray]:
    """The rows of `_previous` so far, up to 9 MB. One economy's map after another asks for the same."""
    return {}


def _previous(starts: np.ndarray, closed: np.ndarray) -> np.ndarray:
    """(start, node): the node before it on the shortest way."""
    from scipy.sparse.csgraph import dijkstra

    known = _searched(tuple(closed.tolist()))
    if new := [start for start in starts.tolist() if start not in known]:
        found = dijkstra(lane_graph(closed), directed=False, indices=new, return_predecessors=True)[1]
        known.update(zip(new, found, strict=True))
    return np.array([known[start] for start in starts.tolist()]).reshape(-1, len(network().lon))


def steps(origins: np.ndarray, ends: np.ndarray, closed: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Walk all the voyages back from their last port: which are still under way, and the edge that each takes.

    `closed` lists edges. A voyage with no way left takes no step.
    """
    lanes = network()
    keys = lanes.edges.min(1).astype(int) * len(lanes.lon) + lanes.edges.max(1)
    order = np.argsort(keys)
    starts, tree = np.unique(origins, return_inverse=True)
    previous, keys = _previous(starts, closed), keys[order]
    voyages, at = np.arange(len(ends)), ends
    while (going := (before := previous[tree[voyages], at]) >= 0).any():
        voyages, at, before = voyages[going], at[going], before[going].astype(int)
        key = np.minimum(at, before) * len(lanes.lon) + np.maximum(at, before)
        yield voyages, order[np.searchsorted(keys, key)]
        at = before


def loads(origins: np.ndarray, ends: np.ndarray, trade: np.ndarray, closed: np.ndarray) -> np.ndarray:
    """The trade on each edge."""
    total = np.zeros(len(network().edges))
    for voyages, edges in steps(origins, ends, closed) if len(ends) else ():
        total += np.bincount(edges, trade[voyages], len(total))
    return total
