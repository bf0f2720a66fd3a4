"""Numbers and settings as a reader sees them."""

import math

import numpy as np
import xarray as xr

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
        for name in ("routes", "bundle", "rule", "balancing", "preset")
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
