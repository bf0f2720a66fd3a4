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
    gain: float  # a share of the trading gain
    gain_floor: float  # a share of the median economy's trading gain or loss, for balances near zero


# Assumed, until they are measured.
ERRORS = {"updated": TableError(0.2, 0.15, 0.2, 0.2), "estimated": TableError(0.5, 0.3, 0.4, 0.5)}


@lru_cache(2)
def _standard_errors(economies: int) -> np.ndarray:
    """(kind, economy, sample). Each economy's are normal, evenly spread, and within 1 with probability `LEVEL`."""
    from scipy.special import ndtri

    random, kinds = np.random.default_rng(0), len(TableError._fields)
    shared, own = (random.standard_normal((kinds, size, SAMPLES)) for size in (1, economies))
    ranks = (_SHARED**0.5 * shared + (1 - _SHARED) ** 0.5 * own).argsort().argsort()
    return (ndtri((np.arange(SAMPLES) + 0.5) / SAMPLES) / ndtri((1 + LEVEL) / 2))[ranks]


def error_sizes(result: xr.Dataset) -> np.ndarray:
    """(kind, economy). A published economy has none."""
    count = result.sizes["country"]
    return np.sum([np.outer(error, marks_of(result, grade, count)) for grade, error in ERRORS.items()], axis=0)


def drawn_errors(result: xr.Dataset, inside: np.ndarray) -> dict[str, np.ndarray]:
    """Each kind's relative errors by (economy, sample), for the economies that are `inside`."""
    errors = error_sizes(result)[:, inside, None] * _standard_errors(len(inside))[:, inside]
    errors[:2] = np.expm1(errors[:2])
    return dict(zip(TableError._fields, errors, strict=True))


def errors_in_words(result: xr.Dataset) -> list[tuple[str, str]]:
    return [
        (f"Error in the table of an {grade} economy", f"assumed: a factor of {np.exp(error.output):.1f} on output lost")
        for grade, error in ERRORS.items()
        if marks_of(result, grade, result.sizes["country"]).any()
    ]
