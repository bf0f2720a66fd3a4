"""Which gates are closed, and how far: an array of intensities over the internal dimension `gate`."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import xarray as xr

from xchoke._geography.ports.blockade import Blockade
from xchoke._model.options.gate_names import EVERY_GATE, NOTHING, GateNames, by_gate, stacked
from xchoke._model.options.values import gate_axis
from xchoke._world.labels import display_names, texts, values_of
from xchoke._world.schema import labels_of
from xchoke.errors import ParameterError

ClosureLike = str | Blockade | Iterable[str | Blockade] | Mapping[Any, Any] | xr.DataArray


def intensities(world: xr.Dataset, closure: ClosureLike, names: GateNames | None = None) -> xr.DataArray:
    if isinstance(closure, Mapping | xr.DataArray):
        return by_gate(world, closure, "intensity", 0.0)
    names = names or GateNames(world)
    return xr.DataArray(np.isin(names.gates, names.resolve(closure)).astype(float), dims="gate")


def _as_scenarios(intensity: xr.DataArray, labels: Iterable[str], titles: Iterable[str]) -> xr.DataArray:
    return intensity.assign_coords(
        scenario=("scenario", texts(labels), {"long_name": "scenario"}),
        scenario_name=("scenario", texts(titles), {"long_name": "scenario"}),
    )


def scenario_intensities(
    world: xr.Dataset, scenarios: Iterable[Any] | Mapping[str, ClosureLike] | None
) -> xr.DataArray:
    names = GateNames(world)
    if scenarios is None:
        scenarios = [*names.usual, *names.available]
    if isinstance(scenarios, Mapping):
        labels, closures = [str(label) for label in scenarios], list(scenarios.values())
    else:
        closures = [scenarios] if isinstance(scenarios, str) or not isinstance(scenarios, Iterable) else list(scenarios)
        if any(isinstance(closure, Mapping | xr.DataArray) for closure in closures):
            raise ParameterError("Scenarios with partial intensities need names: pass a dict of name to closure.")
        labels = [names.label(closure) for closure in closures]
    if not labels or len(set(labels)) < len(labels):
        raise ParameterError(
            f"The scenario {max(labels, key=labels.count)} is listed twice." if labels else "No scenario was given."
        )
    intensity = stacked([intensities(world, closure, names) for closure in closures], "scenario")
    return _as_scenarios(intensity, labels, map(names.title, labels))


def subset_intensities(world: xr.Dataset, gates: list[str], closed: np.ndarray) -> xr.DataArray:
    """Scenarios from rows of flags, one column for each of `gates`."""
    names = GateNames(world)
    labels = ["+".join(np.compress(row, gates)) or NOTHING for row in closed]
    intensity = xr.DataArray(closed @ np.equal.outer(gates, names.gates).astype(float), dims=("scenario", "gate"))
    return _as_scenarios(intensity, labels, map(names.title, labels))


def chosen_gates(world: xr.Dataset, gates: str | Iterable[str] | None) -> list[str]:
    names = GateNames(world)
    if isinstance(gates, Mapping):
        raise ParameterError("This takes a list of gates, without intensities.")
    if isinstance(gates, str | list) and gates in (EVERY_GATE, [EVERY_GATE]):
        return names.distinct
    if not (chosen := names.usual if gates is None else names.resolve(gates)):
        raise ParameterError("No chokepoint was given.")
    return chosen


def gate_coords(world: xr.Dataset, gates: list[str]) -> dict[str, Any]:
    picked = world["chokepoint"].sel(chokepoint=gates)
    return {
        "chokepoint": ("chokepoint", texts(gates), {"long_name": "chokepoint"}),
        "chokepoint_name": ("chokepoint", texts(display_names(picked, "chokepoint")), {"long_name": "chokepoint"}),
    }


def single_intensities(world: xr.Dataset, gates: str | Iterable[str] | None) -> xr.DataArray:
    chosen = chosen_gates(world, gates)
    alone = np.equal.outer(chosen, gate_axis(world).labels).astype(float)
    return xr.DataArray(alone, dims=("chokepoint", "gate"), coords=gate_coords(world, chosen))


def closed_coord(world: xr.Dataset, intensity: xr.DataArray) -> xr.Variable:
    """The closed gates as text, such as "hormuz+suez:0.5". Unlike an array over gates, this stays with every slice."""
    gates = labels_of(world, "chokepoint")
    strongest = (intensity.max("sector") if "sector" in intensity.dims else intensity).transpose(..., "gate")
    closed = [
        "+".join(gate if level == 1 else f"{gate}:{level:.6g}" for gate, level in zip(gates, row, strict=True) if level)
        for row in strongest.values.reshape(-1, len(gates)).tolist()
    ]
    attrs: dict[str, Any] = {"long_name": "closed chokepoints", "gates": "+".join(gates)}
    attrs["gate_names"] = "|".join(display_names(world, "chokepoint"))
    attrs |= {name: values_of(world, name, np.full(len(gates), np.nan)) for name in ("lon", "lat")}
    return xr.Variable(
        strongest.dims[:-1], texts(text or NOTHING for text in closed).reshape(strongest.shape[:-1]), attrs
    )


def gates_in(closed: str) -> list[str]:
    return [] if closed == NOTHING else [part.partition(":")[0] for part in closed.split("+")]


Gates = str | Iterable[str]
