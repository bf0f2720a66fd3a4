"""Compare the shipped network's distances with searoute's, on random pairs of ports.

pip install --target FOLDER searoute
PYTHONPATH=FOLDER python -m tests.benchmarks.against_searoute
"""

import argparse

import numpy as np
import pandas as pd
import searoute

from tests.sea_chart import PORTS, distance, gates_between


def compare(start, end):
    ends = PORTS.loc[[start, end], ["lon", "lat"]].to_numpy().tolist()
    route = searoute.searoute(*ends, units="naut", append_orig_dest=True)
    return {
        "from": start,
        "to": end,
        "ours_nm": distance(start, end),
        "searoute_nm": route.properties["length"],
        "searoute_furthest_north": max(lat for _, lat in route.geometry["coordinates"]),
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pairs", type=int, default=300)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    random = np.random.default_rng(arguments.seed)
    table = pd.DataFrame(compare(*random.choice(PORTS.index, 2, replace=False)) for _ in range(arguments.pairs))
    table["gap_percent"] = 100 * (table.ours_nm / table.searoute_nm - 1)
    gap = table.gap_percent.abs()
    print(f"median gap {gap.median():.1f}%, 90th percentile {gap.quantile(0.9):.1f}%")
    print(f"median signed gap {table.gap_percent.median():+.1f}%")
    worst = table.loc[gap.nlargest(15).index]
    worst["our_gates"] = [" ".join(sorted(gates_between(*pair))) for pair in worst[["from", "to"]].to_numpy()]
    print(worst.round(1).to_string(index=False))
