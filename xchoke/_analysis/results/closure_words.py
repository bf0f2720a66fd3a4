"""What a result says was closed, and for how long, in words."""

import numpy as np
import xarray as xr

from xchoke._catalogue.names import listed
from xchoke._model.closures.intensities import gates_in
from xchoke._model.options.durations import in_words
from xchoke._world.labels import proper_names, values_of
from xchoke._world.schema import COMPACT


def _gate_names(result: xr.Dataset | xr.DataArray) -> dict[str, str]:
    if "closed" not in result.coords or "gates" not in (attrs := result["closed"].attrs):
        return {}
    return dict(zip(attrs["gates"].split("+"), attrs["gate_names"].split("|"), strict=False))


def closure_in_words(result: xr.Dataset | xr.DataArray) -> str:
    """As in "Suez Canal closed for 6 weeks"; empty where the result holds several closures."""
    if not (names := _gate_names(result)) or result["closed"].size > 1:
        return ""
    lengths = np.unique(values_of(result, "duration", []))
    if event := result.attrs.get("event"):
        return f"{event} ({in_words(lengths[0])})" if len(lengths) == 1 else str(event)
    closed = str(values_of(result, "closed").item())
    by_severity = "event" in result.attrs or any(str(name).startswith(("severity", "time")) for name in result.coords)
    extent = "closed" if ":" not in closed else "partly closed" if by_severity else "closed at a partial intensity"
    gates = " + ".join(names.get(gate, gate) for gate in gates_in(closed)) or "Nothing"
    return f"{gates} {extent}" + (f" for {in_words(lengths[0])}" if len(lengths) == 1 else "")


def what_closed(result: xr.Dataset | xr.DataArray) -> str:
    """What was closed and for how long, of any result."""
    if "closures" in result.attrs and "closed" not in result.coords:
        return str(result.attrs["closures"])
    words = closure_in_words(result) or str(result.attrs.get("event", ""))
    if not words and (names := _gate_names(result)):
        cases = [gates_in(str(each)) for each in np.unique(values_of(result, "closed"))]
        gates = [name for gate, name in names.items() if any(gate in case for case in cases)]
        how = (
            "by period"
            if "time" in result["closed"].dims
            else "each alone"
            if max(map(len, cases)) == 1
            else "in several combinations"
        )
        words = f"{listed(gates, 4)} closed, {how}"
    elif not words and "chokepoint" in result.coords and not {"flows", *COMPACT} & {*getattr(result, "data_vars", ())}:
        words = f"Gates: {listed(proper_names(result, 'chokepoint'), 4)}"
    if (
        not words
        or "stocks" in result.attrs
        or "time" in result.coords
        or str(getattr(result, "name", "")).startswith("total_")
    ):
        return words
    return f"{words}; per year of closure, with no stocks"
