"""The GDP that a result's losses are shares of."""

import numpy as np
import xarray as xr

# Closer than this, two sums differ only by the solver's rounding.
_ROUNDING = 1e-9


def _agree(one: xr.Variable, other: xr.Variable) -> xr.Variable:
    return abs(one - other) <= _ROUNDING * abs(other)


def _implied(result: xr.Dataset) -> xr.Variable | None:
    """Money lost over the share lost. It is missing for an economy that loses nothing."""
    for prefix in ("", "total_"):
        if {f"{prefix}gdp_loss", f"{prefix}loss"} <= set(result):
            money, share = (result[prefix + name].variable for name in ("gdp_loss", "loss"))
            money, share = (each.sum("time") if "time" in each.dims else each for each in (money, share))
            return money / share.where(share != 0)
    return None


def solved_gdp(result: xr.Dataset) -> xr.Variable:
    """GDP with nothing closed. It is the coordinate `gdp` only if the table's accounts close, as a slice's do not.

    A result may keep few variables, so this takes the best that it has, down to that coordinate.
    """
    best = in_table = result["gdp"].variable
    implied = _implied(result)
    if "sector_gdp" in result and "sector" in result["sector_gdp"].dims:
        best = result["sector_gdp"].variable.sum("sector", skipna=False)
        if implied is not None:  # with some sectors selected, their sum is no one's GDP
            agrees = _agree(best, implied) | implied.isnull()
            best = best.where(agrees.all("country") if "country" in agrees.dims else agrees, in_table)
    if implied is not None:
        best = best.where(implied.isnull(), implied)
    return best.where(~_agree(best, in_table), in_table)


def gdp_by_economy(case: xr.Dataset) -> np.ndarray:
    """`solved_gdp` of one computed case, or of one group in it. A timeline repeats it in each period."""
    return solved_gdp(case).isel(time=0, missing_dims="ignore").values
