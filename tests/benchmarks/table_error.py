"""The errors of the table that a range includes: python -m tests.benchmarks.table_error

`updated`: how far the update from 2022 to 2024 moves the results of the OECD's economies.
`left out`: how far those of the smaller ones move when they are dropped, and estimated as the missing ones are.
`estimated`: both together, since an estimated economy is compared with an updated one.

Neither compares with the truth. The first counts real change as error, such as the fall in fuel prices. The second
lacks the ranks of exports that the missing economies have, and has the same volumes of oil and gas on both sides.
"""

from functools import reduce

import numpy as np
import pandas as pd

import xchoke
from tests.benchmarks.leave_one_out import without
from xchoke._analysis.studies.table_errors import LEVEL
from xchoke._readers.bundled.icio2022 import unrouted_icio2022
from xchoke._world.updating.tables import table_with_missing_economies, updated_table
from xchoke._world.updating.totals import figures_for

# Each with the rise in the prices of oil and gas, which is the same in every table.
CLOSURES = {"Hormuz": ("hormuz", 0.4), "Red Sea": ("bab_el_mandeb", 0.0), "Taiwan": (xchoke.Blockade("TWN"), 0.0)}
MEASURES = {"total_loss": "output", "mean_cost_of_living": "cost_of_living", "total_trading_gain": "gain"}
SMALLER_THAN, FOLDS = 500_000, 4  # million USD of GDP


def impacts(table):
    """By (closure, economy): half a year with everything on."""
    world = table.choke.with_geography(xchoke.SeaRoutes())
    options = {"duration": 180, "step": 60, "preset": "full", "pipelines": True, "progress": False}
    found = {}
    for name, (closure, rise) in CLOSURES.items():
        result = world.choke.impact(closure, prices={"B06": rise}, **options)
        assert result.converged.all(), name
        found[name] = result[list(MEASURES)].reset_coords(drop=True).to_dataframe().rename(columns=MEASURES)
    return pd.concat(found, names=["closure", "economy"])


def experiments():
    """The impacts in each version of the table, and the OECD's economies."""
    published, figures = unrouted_icio2022().load(), figures_for([], shipped=True)
    gdp = published.value_added.sum("sector").to_series().sort_values()
    whole = table_with_missing_economies(published, figures)
    found = {"2022": impacts(whole), "2024": impacts(updated_table(whole, 2024, figures, set()))}
    smaller, again = gdp.index[gdp < SMALLER_THAN], []
    for dropped in (smaller[at::FOLDS] for at in range(FOLDS)):
        table = table_with_missing_economies(reduce(without, dropped, published), figures)
        again.append(impacts(updated_table(table, 2024, figures, set())).loc[:, dropped, :])
    return found | {"again": pd.concat(again)}, gdp.index


def errors(shown, other, typical):
    """A closure that moves no price has no error in prices."""
    shown, other = shown.align(other, "inner")
    typical = typical.reindex(shown.index, level="closure")
    found = np.log((other / shown)[["output", "cost_of_living"]])
    found["gain"] = ((other.gain - shown.gain) / np.maximum(shown.gain.abs(), typical)).where(typical > 0)
    return found.abs()


def main():
    found, oecd = experiments()
    typical = found["2024"].gain.abs().groupby("closure").median()
    each = {
        "updated": errors(found["2024"].loc[:, oecd, :], found["2022"], typical),
        "left out": errors(found["again"], found["2024"], typical),
    }
    for name, own in each.items():
        print(
            f"{name}: {len(own) // len(CLOSURES)} economies", own.groupby("closure").quantile(LEVEL).round(2), sep="\n"
        )
    sizes = pd.DataFrame({name: own.quantile(LEVEL) for name, own in each.items()})
    print(sizes.assign(estimated=np.hypot(sizes["updated"], sizes["left out"])).T.round(2))


if __name__ == "__main__":
    main()
