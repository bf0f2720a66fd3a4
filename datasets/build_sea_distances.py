"""Build xchoke/data/sea_distances.npz from the shipped network, gate lines and scenarios. Run it when one changes."""

import numpy as np

from xchoke._geography.ports.precomputed import FILE, work_out
from xchoke._geography.ports.sea_routes import crossed_edges, shipped_gates

if __name__ == "__main__":
    np.savez_compressed(FILE, allow_pickle=False, **work_out(crossed_edges(shipped_gates())))
