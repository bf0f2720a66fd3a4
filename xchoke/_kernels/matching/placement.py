"""Can a block's displaced trade be placed on its surviving links? A maximum flow in floating point.

The flow starts from the surviving trade itself and moves only the displaced part, so a deficit far below
the rounding of the block's total is still found.
"""

import numpy as np

from xchoke._kernels.table.arrays import ratio

# A leftover below this share of a seller's or buyer's own target is rounding.
NOISE = 1e-13
_TOGETHER, _TINY = 0.9, 1e-300


def place(kernel: np.ndarray, excess: np.ndarray, shortage: np.ndarray) -> tuple[np.ndarray, ...]:
    """Push the sellers' `excess` to the buyers' `shortage` over the kernel's positive cells.

    Returns a maximum preflow, the excess left stranded, and the shortage left unfilled. This is
    push-relabel with exact labels recomputed for every wave.
    """
    support, flow = kernel > 0, kernel.copy()
    excess, shortage = excess.copy(), shortage.copy()
    seller_noise = NOISE * (kernel.sum(1) + excess)
    buyer_noise = NOISE * (kernel.sum(0) + shortage)
    while True:
        short = shortage > buyer_noise
        levels = _levels(support, flow, short, excess > seller_noise)
        if not any((excess[level] > seller_noise[level]).any() for level in levels):
            return flow, excess * (excess > seller_noise), shortage * short
        for depth in reversed(range(len(levels))):
            sellers = levels[depth][excess[levels[depth]] > seller_noise[levels[depth]]]
            # The largest seller goes last, so the rounding of the whole lands where it is negligible.
            sellers = sellers[np.argsort(seller_noise[sellers])]
            if depth == 0:
                _fill(flow, support, sellers, excess, shortage)
            elif len(sellers):
                nearer = np.zeros(len(flow))
                nearer[levels[depth - 1]] = 1.0
                held = np.dot(nearer, flow)
                room = held.copy()
                _fill(flow, support, sellers, excess, room)
                excess += nearer * np.dot(flow, ratio(held - room, held))
                flow[levels[depth - 1]] *= ratio(room, held)


def _levels(support: np.ndarray, flow: np.ndarray, short: np.ndarray, active: np.ndarray) -> list[np.ndarray]:
    """Sellers by distance from a short buyer: level 0 sells to one, level 1 can relieve level 0, and so on."""
    levels: list[np.ndarray] = []
    unseen, buyers = np.ones(len(support), bool), short
    while (reaches := (support & buyers).any(1) & unseen).any():
        levels.append(np.flatnonzero(reaches))
        unseen &= ~reaches
        if not (unseen & active).any():
            break
        buyers = np.dot(reaches.astype(float), flow) > 0
    return levels


def _fill(flow: np.ndarray, support: np.ndarray, sellers: np.ndarray, excess: np.ndarray, room: np.ndarray) -> None:
    """Each seller in turn spreads its excess over the room that it can reach."""
    open_buyers = np.flatnonzero(room)
    buyers = open_buyers if len(open_buyers) < len(room) / 4 else slice(None)
    taken, left = support[sellers][:, buyers].astype(float), room[buyers]
    at, wanted = 0, excess[sellers]
    while at < len(sellers):
        # Those that together need well under all the room can go at once. The others go one by one.
        reachable = np.dot(taken[at:], left)
        shares = np.minimum(wanted[at:], reachable) / (reachable + _TINY)
        count = int(shares.cumsum().searchsorted(_TOGETHER)) or 1
        rows = taken[at : at + count]
        rows *= left
        rows *= shares[:count, None]
        wanted[at : at + count] -= reachable[:count]
        left = left - (rows[0] if count == 1 else np.dot(np.ones(count), rows))
        at += count
    excess[sellers] = np.maximum(wanted, 0.0)
    room[buyers] = left
    if isinstance(buyers, slice):
        flow[sellers] += taken
    else:
        flow[np.ix_(sellers, buyers)] += taken
