"""Losses over draws of the parameters: their spread, and which parameter drives it."""

from typing import Any

import numpy as np
import xarray as xr

from xchoke._analysis.apply import Given, Out, along, count, finished, for_part, ranks, whole
from xchoke._analysis.draws import as_options, quantile_functions, unit_points
from xchoke._analysis.lasting import split_options
from xchoke._analysis.lattice import losses_of
from xchoke._analysis.risk import LEVEL
from xchoke._model.closures import ClosureLike
from xchoke._model.impact import impact, is_path
from xchoke._model.operators import LOSSES, solve
from xchoke._model.severity import draws_no_leak
from xchoke._model.values import numeric
from xchoke._world.labels import described, need_dims, texts
from xchoke._world.schema import aligned, coverage
from xchoke._world.shipping import is_sea_routed
from xchoke.errors import ParameterError


def _drawn_parameters(world: xr.Dataset, closure: ClosureLike, options: Given) -> dict[str, Any]:
    world = aligned(world)
    unused = ["delta"] * (is_path(closure) or draws_no_leak(world, closure, options))
    unused += ["headroom"] * (not is_sea_routed(world)) + ["stock_scale"] * (split_options(closure, options)[0] is None)
    return quantile_functions(options, coverage(world), unused)


def _solved(world: xr.Dataset, closure: ClosureLike, options: Given) -> xr.Dataset:
    lasting, options = split_options(closure, options)
    return (
        solve(world, closure, options, LOSSES) if lasting is None else impact(world, closure, lasting, options, LOSSES)
    )


def totals_of(drawn: xr.Dataset) -> xr.Dataset:
    """An impact is judged by its totals, which take the place of its losses by period."""
    if "time" not in drawn.dims:
        return drawn
    totals = {name: drawn[f"total_{name}"] for name in LOSSES if f"total_{name}" in drawn}
    converged = {"converged": drawn["converged"].all("time", keep_attrs=True)} if "converged" in drawn else {}
    return xr.Dataset(totals | converged, attrs=drawn.attrs)


def uncertainty(world: xr.Dataset, closure: ClosureLike, draws: int, seed: int, options: Given) -> xr.Dataset:
    functions = _drawn_parameters(world, closure, options)
    drawn = as_options(functions, unit_points(draws, len(functions), seed))
    result = _solved(world, closure, {**options, **drawn})
    return finished(result, "uncertainty", result).assign_attrs(seed=seed)


def _interval(losses: xr.DataArray, level: float) -> xr.DataArray:
    quantiles = whole(losses, ["draw"]).quantile([(1 - level) / 2, 0.5, (1 + level) / 2], "draw", skipna=False)
    bounds = ("bound", texts(["lower", "median", "upper"]), {"long_name": "end of the interval"})
    kept = {name: coord.variable for name, coord in losses.coords.items() if "draw" not in coord.dims}
    confidence = ((), level, {"long_name": "share of draws inside the interval", "units": "1"})
    interval = quantiles.drop_vars("quantile").rename(quantile="bound")
    return interval.assign_coords(kept | {"bound": bounds, "level": confidence}).assign_attrs(losses.attrs)


def intervals(drawn: Any, level: float) -> Any:
    need_dims(drawn, ["draw"], "intervals", "uncertainty")
    if numeric("level", level, LEVEL).ndim:
        raise ParameterError("level must be one number.")
    if isinstance(drawn, xr.DataArray):
        return finished(_interval(drawn, level), "intervals", drawn)
    varying = {name: a for name, a in drawn.data_vars.items() if "draw" in a.dims and a.dtype.kind == "f"}
    return finished(xr.Dataset({name: _interval(a, level) for name, a in varying.items()}), "intervals", drawn)


def _rank_chances(losses: np.ndarray) -> dict[str, np.ndarray]:
    """`losses` is (draw, unit). Units that tie share their ranks evenly."""
    from scipy.stats import rankdata

    first, last = (rankdata(-losses, method, axis=1).astype(int) for method in ("min", "max"))
    steps, units = np.zeros((losses.shape[1], losses.shape[1] + 1)), np.arange(losses.shape[1])
    np.add.at(steps, (units, first - 1), 1 / (last - first + 1))
    np.add.at(steps, (units, last), -1 / (last - first + 1))
    return {"chance": np.clip(steps.cumsum(1)[:, :-1] / len(losses), 0, 1)}


def rank_probabilities(losses: xr.DataArray, dim: str) -> xr.DataArray:
    need_dims(losses, ["draw", dim], "rank_probabilities", "uncertainty")
    outputs = {"chance": Out("probability of the rank, 1 being the largest loss", (dim, "rank"))}
    chances = along(_rank_chances, [(losses, ["draw", dim])], outputs, rank=losses.sizes[dim])["chance"]
    chances = chances.assign_coords(ranks(losses.sizes[dim])).rename("rank_probability")
    return finished(chances, "rank_probabilities", losses)


def sobol(world: xr.Dataset, closure: ClosureLike, draws: int, seed: int, options: Given) -> xr.Dataset:
    from scipy.stats import sobol_indices

    if count("draws", draws, 2) & (draws - 1):
        raise ParameterError(f"Sobol indices need a power of two of draws, not {draws}.")
    functions = _drawn_parameters(world, closure, options)
    size = len(functions)
    first, second = np.hsplit(unit_points(draws, 2 * size, seed), 2)
    crossed = [np.where(np.arange(size) == parameter, second, first) for parameter in range(size)]
    design = as_options(functions, np.vstack([first, second, *crossed]))
    solved = _solved(world, closure, for_part(options, "sobol") | design)
    solved = totals_of(solved)

    def indices(losses: np.ndarray) -> dict[str, np.ndarray]:
        if not np.ptp(losses) > 0:
            return {"first_order": np.zeros(size), "total_order": np.zeros(size)}
        runs = losses.reshape(size + 2, 1, draws)
        found = sobol_indices(func={"f_A": runs[0].copy(), "f_B": runs[1].copy(), "f_AB": runs[2:].copy()}, n=draws)
        return {name: getattr(found, name).reshape(size) for name in ("first_order", "total_order")}

    outputs = {
        "first_order": Out("share of the variance from this parameter alone", ("parameter",)),
        "total_order": Out("share of the variance that involves this parameter", ("parameter",)),
    }
    result = {"converged": described(solved["converged"].all("draw"), "every step met its tolerance")}
    for prefix, array in losses_of(solved, "sobol").items():
        each = along(indices, [(array, ["draw"])], outputs, parameter=size)
        result |= {f"{prefix}{name}": values for name, values in each.items()}
    labels = ("parameter", texts(functions), {"long_name": "parameter"})
    return finished(xr.Dataset(result).assign_coords(parameter=labels), "sobol", solved).assign_attrs(seed=seed)
