"""Numbers and settings as a reader sees them."""

import math
from typing import Any

import numpy as np
import xarray as xr

from xchoke._model.closures import gates_in
from xchoke._model.durations import in_words
from xchoke._world.labels import values_of

_MILLIONS = ((1e6, "trillion"), (1e3, "billion"))


def rounded(value: float, digits: int = 3) -> str:
    """Significant digits, without an exponent for any size that a reader meets."""
    if not math.isfinite(value):
        return ""
    if abs(value) >= 10**digits:
        return f"{value:,.0f}"
    text = np.format_float_positional(round(value, 9) + 0.0, digits, fractional=False, trim="-")
    return text.replace("-", "−")


def as_percent(value: float, digits: int = 3) -> str:
    return f"{rounded(100 * value, digits)}%" if math.isfinite(value) else ""


def as_loss(value: float) -> str:
    """Percent to three digits, zeros kept: 2.999% reads 3.00%, not 3%."""
    if not (math.isfinite(value) and round(value, 8)):
        return as_percent(round(value, 8))
    places = max(2 - math.floor(math.log10(abs(100 * value))), 0)
    return f"{100 * value:.{min(places, 6)}f}%".replace("-", "−")


def as_money(amount: float, units: str) -> str:
    for size, word in _MILLIONS:
        if units.startswith("million ") and abs(amount) >= size:
            return f"{rounded(amount / size)} {word} {units.removeprefix('million ')}"
    return f"{rounded(amount)} {units}"


def settings_of(result: xr.Dataset) -> str:
    """The convention, the variant and each parameter that has one value."""
    parts = [
        f"{name}={result.attrs[name]}"
        for name in ("routes", "stocks", "bundle", "rule", "balancing", "preset")
        if name in result.attrs
    ]
    for name in ("tau", "tau_buyer", "tau_seller", "rho", "varrho", "delta", "severity", "headroom"):
        if name in result.coords and result[name].dims in ((), ("sector",)):
            parts.append(f"{name} by sector" if result[name].dims else f"{name}={float(result[name]):g}")
    scales = {name: coord for name, coord in result.coords.items() if str(name).startswith("detour_scale")}
    parts += [f"{name}={float(scale):g}" for name, scale in scales.items() if not scale.dims and scale != 1]
    by_gate = {name: coord for name, coord in result.coords.items() if str(name).startswith("severity_")}
    parts += [f"{name}={float(share):g}" for name, share in by_gate.items() if not share.dims]
    return ", ".join(parts + ["with bypasses"] * ("bypass" in result.attrs))


def closure_in_words(result: xr.Dataset | xr.DataArray) -> str:
    """As in "Suez Canal closed for 6 weeks"; empty where the result holds several closures."""
    if "closed" not in result.coords or result["closed"].size > 1 or "gates" not in (attrs := result["closed"].attrs):
        return ""
    lengths = np.unique(values_of(result, "duration", []))
    if event := result.attrs.get("event"):
        return f"{event} ({in_words(lengths[0])})" if len(lengths) == 1 else str(event)
    closed = str(values_of(result, "closed").item())
    names = dict(zip(attrs["gates"].split("+"), attrs["gate_names"].split("|"), strict=False))
    by_severity = "event" in result.attrs or any(str(name).startswith(("severity", "time")) for name in result.coords)
    extent = "closed" if ":" not in closed else "partly closed" if by_severity else "closed at a partial intensity"
    gates = " + ".join(names.get(gate, gate) for gate in gates_in(closed)) or "Nothing"
    return f"{gates} {extent}" + (f" for {in_words(lengths[0])}" if len(lengths) == 1 else "")


def day_in_words(shortage: Any) -> str:
    """From a row of `shortages`. The first day is day 1."""
    return (
        f"{shortage['date'].day} {shortage['date']:%B %Y}" if "date" in shortage else f"day {int(shortage['day']) + 1}"
    )
