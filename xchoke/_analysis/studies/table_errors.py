"""How far a result may be out because its economy's table was updated or estimated, and draws of that."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
import xarray as xr

from xchoke._world.labels import marks_of

LEVEL = 0.8
SAMPLES = 2000
# Assumed: the share of an error's variance that all economies have in common, since one method made them all.
_SHARED = 0.5


class TableError(NamedTuple):
    """The sizes within which `LEVEL` of the errors lie."""

    output: float  # these two are logarithms of a factor
    cost_of_living: float
    gain: float  # a share of the trading gain or loss, or of the median economy's if that is larger


# As printed by `python -m tests.benchmarks.table_error`.
ERRORS = {"updated": TableError(0.42, 0.41, 0.45), "estimated": TableError(0.73, 0.45, 0.47)}
_BASIS = {
    "updated": "how far the update from 2022 to 2024 moves the results of the OECD's 80 economies",
    "estimated": "the error of an update, with that of estimating 52 of the OECD's economies as if they were missing",
}


@lru_cache(2)
def _standard_errors(economies: int) -> np.ndarray:
    """(kind, economy, sample). Each economy's are normal, evenly spread, and within 1 with probability `LEVEL`."""
    from scipy.special import ndtri

    random, kinds = np.random.default_rng(0), len(TableError._fields)
    shared, own = (random.standard_normal((kinds, size, SAMPLES)) for size in (1, economies))
    ranks = (_SHARED**0.5 * shared + (1 - _SHARED) ** 0.5 * own).argsort().argsort()
    return (ndtri((np.arange(SAMPLES) + 0.5) / SAMPLES) / ndtri((1 + LEVEL) / 2))[ranks]


def drawn_errors(result: xr.Dataset, inside: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each kind's relative errors by (economy, sample), for the economies `inside`. A published one has none."""
    sizes = sum(np.outer(error, marks_of(result, grade, len(inside))[inside]) for grade, error in ERRORS.items())
    output, living, gain = np.expand_dims(sizes, -1) * _standard_errors(len(inside))[:, inside]
    return np.expm1(output), np.expm1(living), gain


def at_least_typical(gains: np.ndarray) -> np.ndarray:
    """What the error of each gain is a share of, by (draw, economy). A balance near zero is no surer than others."""
    return np.copysign(np.maximum(abs(gains), np.median(abs(gains), 1, keepdims=True)), gains)


def errors_in_words(result: xr.Dataset, has_prices: bool) -> list[tuple[str, str]]:
    rows = []
    for grade, error in ERRORS.items():
        if not marks_of(result, grade, result.sizes["country"]).any():
            continue
        sizes = f"output lost is within a factor of {np.exp(error.output):.1f}"
        if has_prices:
            sizes += (
                f", the rise in the cost of living within a factor of {np.exp(error.cost_of_living):.1f}, and the gain "
                f"or loss from prices within {error.gain:.0%} of itself, or of the median economy's if that is larger"
            )
        rows.append(
            (f"Error in an {grade} economy's table", f"In {LEVEL:.0%} of cases {sizes}. Basis: {_BASIS[grade]}.")
        )
    shared = f"Assumed: {_SHARED:.0%} of each error's variance is common to all economies."
    return rows and [*rows, ("Errors within a group", shared)]
