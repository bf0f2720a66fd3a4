"""How many of 256 other draws a range from a few draws holds, on made-up worlds.

python -m tests.benchmarks.range_coverage
"""

import numpy as np

import xchoke
from tests.benchmarks.measuring import row
from tests.worlds import COUNTRIES, made_up, with_households
from xchoke._analysis.results.groups import whom
from xchoke._analysis.studies.ranges import drawn_impacts, likely_range

TOTALS = ("total_loss", "total_income_loss", "mean_cost_of_living")
DRAWS = (9, 12, 16)


def coverage(result, drawn, others):
    """By (economy, total)."""
    ends = np.array([likely_range(result, drawn, whom(result, name))[1:4] for name in COUNTRIES])
    values = others[list(TOTALS)].to_dataarray().transpose("draw", "country", "variable").values
    return ((ends[..., 0] <= values) & (values <= ends[..., 1])).mean(0)


def main():
    held = {draws: [] for draws in DRAWS}
    for seed, gate in enumerate(("hormuz", "suez", "malacca", "bab_el_mandeb", "turkish", "gibraltar")):
        world = with_households(made_up(seed, geography=xchoke.SeaRoutes()))
        options = {"duration": 60, "step": 30, "stocks": 2 + 3 * seed, "preset": "full", "progress": False}
        result, others = (
            world.choke.impact(gate, **options),
            world.choke.uncertainty(gate, draws=256, seed=1, **options),
        )
        for draws, own in held.items():
            own.extend(coverage(result, drawn_impacts(world, gate, options, draws), others))
    row("draws", "total", "mean share held", "least")
    for draws, own in held.items():
        for total, shares in zip(TOTALS, np.transpose(own), strict=True):
            row(draws, total, shares.mean(), shares.min())


if __name__ == "__main__":
    main()
