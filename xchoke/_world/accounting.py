"""Whether a table's accounts add up, and the likely cause where they do not."""

from collections.abc import Sequence

import numpy as np

from xchoke._catalogue.names import listed
from xchoke._kernels.table.arrays import ratio
from xchoke._util.cautions import caution
from xchoke.errors import TableError

# Shares of output that a sound table may miss by, in all and in one economy. Columns leave out product taxes.
_ROWS, _COLUMNS = (0.02, 0.2), (0.12, 0.35)
# An economy below this share of the world's output may be far off in a published table.
_TINY = 1e-3
# Real economies spend about half of their output on inputs.
_FEW_INPUTS = 0.02


def _miss(gaps: np.ndarray, output: np.ndarray, limits: tuple[float, float], countries: Sequence[str]) -> str:
    """In words, if it is more than a sound table's."""
    gaps, output = (np.abs(each).reshape(len(countries), -1).sum(1) for each in (gaps, output))
    if gaps.sum() > limits[0] * output.sum():
        return f"by {gaps.sum() / output.sum():.0%}"
    off = np.flatnonzero((gaps > limits[1] * output) & (output > _TINY * output.sum()))
    return f"by up to {ratio(gaps, output)[off].max():.0%} in {listed(np.take(countries, off))}" if len(off) else ""


def refuse_other_than_flows(
    source: str, flows: np.ndarray | None, spending: np.ndarray, margins: Sequence[np.ndarray]
) -> None:
    output, _, value_added = margins
    if flows is not None and spending.sum() < _FEW_INPUTS * output.sum() and spending.any():
        inverse = (flows.diagonal() >= np.maximum(flows.max(0), 1)).all() and spending.max() < 50
        if inverse or (spending.max() < 2 and np.median(spending[spending > 0]) > 0.1):
            what = "a Leontief inverse" if inverse else "input coefficients"
            raise TableError(
                f"{source}: its rows miss output, and the cells look like {what}, not flows: they come to "
                f"{spending.sum() / output.sum():.2%} of output. Give the flows in money (Z), which are the "
                "coefficients times their column's output."
            )
    if (added := np.abs(value_added).sum()) > 2 * output.sum() > 0:
        raise TableError(
            f"{source}: value added is far above output, {added:.3g} against {output.sum():.3g}. It must be money in "
            "the table's unit. Leave out emissions, employment and other physical rows."
        )


def caution_of_gaps(
    source: str, sales: np.ndarray, spending: np.ndarray, margins: Sequence[np.ndarray], countries: Sequence[str]
) -> None:
    output, final_demand, value_added = margins
    rows = _miss(sales + final_demand - output, output, _ROWS, countries)
    columns = _miss(spending + value_added - output, output, _COLUMNS, countries)
    if rows and not _miss(spending + final_demand - output, output, _ROWS, countries):
        cause = "The flows look transposed: rows must sell, and columns buy."
    elif 0 < spending.sum() < _FEW_INPUTS * output.sum():
        rows, cause = rows or "unless nearly all of it is final", "The flows may be in a larger unit than output."
    elif rows and columns:
        cause = "Output may be stale, or in another unit than the flows."
    elif rows:
        cause = "Final demand may have been edited or left out in part, while output stayed as it was."
    else:
        cause = "Value added may lack some of its rows, or be in another unit."
    if missed := [f"{side} miss output {how}" for side, how in (("rows", rows), ("columns", columns)) if how]:
        caution(f"{source}: {' and '.join(missed)}, so losses may be far off. {cause} world.choke.check() has details.")
