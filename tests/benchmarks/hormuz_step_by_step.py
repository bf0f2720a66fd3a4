"""Print the figures of docs/paper.md and docs/assumptions.md: python -m tests.benchmarks.hormuz_step_by_step"""

import numpy as np

import xchoke


def main():
    paper, world = xchoke.datasets.icio2022().load(), xchoke.datasets.world2022().load()
    steps = {
        "the paper's model": paper.choke.solve("hormuz"),
        "table": world.choke.with_geography(xchoke.Geography()).choke.solve("hormuz"),
        "routes": world.choke.solve("hormuz", headroom=np.inf),
        "headroom": world.choke.solve("hormuz"),
        "stocks": world.choke.impact("hormuz", "1 year", progress=False),
        "duration": world.choke.impact("hormuz", "6w"),
    }
    for name, result in steps.items():
        total = "total_" * ("time" in result.dims)
        losses = result[f"{total}loss"].to_series().reindex(["JPN", "IND", "SAU", "QAT"])
        money = float(result[f"{total}gdp_loss"].sum()) / 1000
        print(name, f"{float(result[f'{total}world_loss']):.4%} {money:,.0f}", (100 * losses).round(3).to_dict())
    print("annual rate by week", (100 * steps["stocks"].world_loss[[0, 5, 12, 25, 51]]).values.round(2))
    for gate in ("hormuz", "suez"):
        daily, weekly = (world.choke.impact(gate, "3 months", step=step, progress=False) for step in (1, 7))
        gaps = abs(weekly.total_loss / daily.total_loss - 1)
        print(gate, "weekly over daily", float(weekly.total_world_loss / daily.total_world_loss), float(gaps.max()))


if __name__ == "__main__":
    main()
