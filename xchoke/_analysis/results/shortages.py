"""What runs out first, where, and what follows."""

import numpy as np
import pandas as pd
import xarray as xr

from xchoke._analysis.results.apply import count, country_label, one_case
from xchoke._world.labels import display_names, need_variables, peek, values_of
from xchoke._world.schema import labels_of

_NEEDED = ["short_day", "short_buyer", "shortfall", "input_use", "sector_loss", "loss"]
# A shortage is worth telling if what is missed comes to this share of the loss.
_TELLING = 0.05


def shortages(result: xr.Dataset, country: str | None, top: int | None) -> pd.DataFrame:
    need_variables(result, _NEEDED, "shortages", "impact")
    found = result[_NEEDED]
    if country is not None:
        found = found.sel(country=[country_label(result, country)])
    found = found if "country" in found.dims else found.expand_dims("country")
    found = peek(one_case(found, ("time", "country", "sector"), "shortages")).transpose("time", "country", "sector")
    days = values_of(found, "days")
    found, days = found.isel(time=days > 0), days[days > 0]
    missed = np.tensordot(days / 365, np.nan_to_num(found["shortfall"].values), 1) * found["input_use"].values
    # Only goods have stocks to run out of. A service falls short because its producers do.
    economy, good = np.nonzero(found["short_day"].notnull().values & values_of(found, "seaborne", True))
    largest = np.argsort(-missed[economy, good], kind="stable")[: None if top is None else count("top", top)]
    economy, good = economy[largest], good[largest]
    sectors, names = labels_of(found, "sector"), np.array([*display_names(found, "sector"), ""])
    buyer = np.array(
        [sectors.index(b) if b in sectors else -1 for b in found["short_buyer"].values[economy, good]], int
    )
    table = pd.DataFrame(
        {
            "day": found["short_day"].values[economy, good],
            "economy": np.array(display_names(found, "country"))[economy],
            "input": names[good],
            "first_buyer": names[buyer],
            "peak_shortfall": found["shortfall"].values.max(0)[economy, good],
            "missed_input": missed[economy, good],
            "buyer_peak_loss": np.where(buyer < 0, np.nan, found["sector_loss"].values.max(0)[economy, buyer]),
            "economy_peak_loss": found["loss"].values.max(0)[economy],
        }
    )
    if found["time"].dtype.kind == "M":
        table.insert(1, "date", (found["time"].values[0] + pd.to_timedelta(table["day"], "D")).dt.normalize())
    table.attrs["units"] = {"day": "days since the closure began", "missed_input": found["input_use"].units}
    return table.sort_values("day", kind="stable", ignore_index=True)


def main_shortages(result: xr.Dataset, rows: pd.DataFrame) -> dict[str, pd.Series]:
    """From all the `rows` of its shortages: each economy's largest, by its name, where that is no trifle."""
    lost = dict(zip(display_names(result, "country"), np.abs(result["total_gdp_loss"].values), strict=True))
    largest = rows.sort_values("missed_input").drop_duplicates("economy", keep="last").iterrows()
    return {row["economy"]: row for _, row in largest if row["missed_input"] >= _TELLING * lost[row["economy"]]}
