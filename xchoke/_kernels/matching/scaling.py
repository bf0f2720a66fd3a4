"""Scale kernels by rows and columns to given margins: the Kullback-Leibler projection.

Small calls hold Python's lock, so several blocks are scaled in the same calls. None affects another's answer.
"""

from typing import NamedTuple

import numpy as np

from xchoke._kernels.table.arrays import applied, diagonal, inverse_of_definite, ratio
from xchoke._kernels.table.blocks import Links

TOLERANCE = 1e-11
MAX_STEPS = 300
# The longest move of one log scaling in a step.
_REACH = 4.0
# The largest factor of a sweep. Margins that cannot be met would otherwise drive the scalings to overflow.
_SWEEP = 1e3
# Fixes the free gauge of each connected group of sellers.
_RIDGE = 1e-12
# Far from the answer, a ridge that small would let rounding along the gauge swamp the step.
_DAMPING = 1e-4
# Below this residual, an update of the Hessian would be mostly rounding.
_LEARNING_UNTIL = 1e-8
# Stands in for a divisor of zero, where the dividend is zero too.
_TINY = 1e-200


class Kernel(NamedTuple):
    """Some blocks' links and the margins to meet. The last row is unmet demand, and the last column unsold output."""

    links: Links
    unsold: np.ndarray  # (block, seller country): the links to that account
    unmet: np.ndarray | None  # (block, buyer node), if any block has them
    rows: np.ndarray
    columns: np.ndarray

    def take(self, blocks: np.ndarray) -> "Kernel":
        if len(blocks) == len(self.rows):
            return self
        unmet = None if self.unmet is None else self.unmet[blocks]
        return Kernel(self.links.take(blocks), self.unsold[blocks], unmet, self.rows[blocks], self.columns[blocks])

    def bought(self, rows: np.ndarray) -> np.ndarray:
        bought = np.empty(self.columns.shape)
        self.links.bought(rows[:, :-1], bought[:, :-1])
        bought[:, -1] = np.vecdot(rows[:, :-1], self.unsold)
        if self.unmet is not None:
            bought[:, :-1] += rows[:, -1:] * self.unmet
        return bought

    def sold(self, columns: np.ndarray) -> np.ndarray:
        sold = np.empty(self.rows.shape)
        sold[:, :-1] = self.links.sold(columns[:, :-1]) + self.unsold * columns[:, -1:]
        sold[:, -1] = 0.0 if self.unmet is None else np.vecdot(self.unmet, columns[:, :-1])
        return sold

    def overlap(self, rows: np.ndarray, squared_columns: np.ndarray) -> np.ndarray:
        """How much every two sellers share their buyers."""
        sellers, buyers = rows[:, :-1], squared_columns[:, :-1]
        overlap = np.zeros((*rows.shape, rows.shape[1]))
        overlap[:, :-1, :-1] = self.links.overlap(sellers, np.sqrt(buyers))
        if self.unsold.any():
            unsold = self.unsold * sellers * np.sqrt(squared_columns[:, -1:])
            overlap[:, :-1, :-1] += unsold[:, None] * unsold[..., None]
        if self.unmet is not None:
            overlap[:, -1, :-1] = overlap[:, :-1, -1] = self.links.sold(self.unmet * buyers) * sellers * rows[:, -1:]
        return overlap


class Scaling(NamedTuple):
    rows: np.ndarray
    columns: np.ndarray
    residual: np.ndarray
    steps: np.ndarray
    inverse: np.ndarray  # of the Hessian, nearly; empty for a block that took no step


class _Fit(NamedTuple):
    """Row scalings, with the column scalings that meet the column margins exactly."""

    rows: np.ndarray
    bought: np.ndarray
    columns: np.ndarray
    sold: np.ndarray
    residual: np.ndarray

    @classmethod
    def at(cls, kernel: Kernel, rows: np.ndarray, bought: np.ndarray | None = None) -> "_Fit":
        bought = kernel.bought(rows) if bought is None else bought
        columns = kernel.columns / np.maximum(bought, _TINY, out=bought)
        sold = rows * kernel.sold(columns)
        return cls(rows, bought, columns, sold, (np.abs(kernel.rows - sold) / np.maximum(kernel.rows, _TINY)).max(1))

    def take(self, blocks: np.ndarray) -> "_Fit":
        return self if len(blocks) == len(self.rows) else _Fit(*(each[blocks] for each in self))


def scale(
    kernel: Kernel,
    start: np.ndarray,
    most_steps: np.ndarray,
    inverse: np.ndarray | None = None,
    tolerance: float = TOLERANCE,
) -> Scaling:
    """Find u, v with u_i K_ij v_j on both margins, by damped Newton steps on log u with v eliminated.

    The Hessian is the dear part, so it is updated (BFGS) for as long as that cuts the residual fast. A fresh one
    follows a Sinkhorn sweep, which alone guarantees progress. The first may be the `inverse` of a like kernel.
    """
    rows = (kernel.rows > 0) * start
    bought = kernel.bought(rows)
    # Nothing can be bought where no seller with anything to sell has a link.
    kernel = kernel._replace(columns=kernel.columns * (bought > 0))
    inverse = np.zeros((*rows.shape, rows.shape[1])) if inverse is None else inverse
    stale = diagonal(inverse).sum(1) == 0
    return _steps(kernel, _Fit.at(kernel, rows, bought), inverse, stale, most_steps, tolerance)


def _steps(
    kernel: Kernel, fit: _Fit, inverse: np.ndarray, stale: np.ndarray, most_steps: np.ndarray, tolerance: float
) -> Scaling:
    steps = np.zeros(len(stale), int)
    while 2 * np.count_nonzero(going := (fit.residual > tolerance) & (steps < most_steps)) > len(steps):
        steps += going
        if len(fresh := np.flatnonzero(stale & going)):
            sweep = np.clip(ratio(kernel.rows, fit.sold, 1.0), 1 / _SWEEP, _SWEEP)
            fit = _Fit.at(kernel, fit.rows * np.where((stale & going)[:, None], sweep, 1))
            inverse[fresh] = _inverse_hessian(kernel.take(fresh), fit.take(fresh))
        direction = np.where(going[:, None], applied(inverse, kernel.rows - fit.sold), 0.0)
        before, (fit, move) = fit, _line_search(kernel, fit, direction, going)
        stale = fit.residual >= 0.5 * before.residual
        if (learning := (fit.residual > max(tolerance, _LEARNING_UNTIL)) & ~stale).any():
            _update(inverse, move * learning[:, None], fit.sold - before.sold)
    found = Scaling(fit.rows, fit.columns, fit.residual, steps, inverse)
    if len(slow := np.flatnonzero(going)):  # these go on by themselves
        left = (most_steps - steps)[slow]
        rest = _steps(kernel.take(slow), fit.take(slow), inverse[slow], stale[slow], left, tolerance)
        for whole, part in zip(found, rest._replace(steps=rest.steps + steps[slow]), strict=True):
            whole[slow] = part
    return found


def _inverse_hessian(kernel: Kernel, fit: _Fit) -> np.ndarray:
    root = np.sqrt(fit.sold)
    size = ratio(1.0, root)
    # Over the root of their two margins, the flows are at most one, so single precision holds them.
    overlap = kernel.overlap(fit.rows * size, fit.columns / fit.bought)
    # As a graph Laplacian the diagonal needs no subtraction, so weak links keep their digits.
    diagonal(overlap)[...] = 0.0
    ridge = _RIDGE + _DAMPING * np.minimum(fit.residual, 1)
    diagonal(overlap)[...] = -applied(overlap, root) * size - ridge[:, None]
    return inverse_of_definite(np.negative(overlap, out=overlap), size)


def _update(inverse: np.ndarray, move: np.ndarray, change: np.ndarray) -> None:
    per_curvature = ratio(1.0, np.vecdot(move, change))[:, None]
    miss = move - applied(inverse, change)
    first, second = miss - move * np.vecdot(miss, change)[:, None] * per_curvature / 2, move * per_curvature
    inverse += np.array([first, second]).transpose(1, 2, 0).copy() @ np.array([second, first]).swapaxes(0, 1)


def _line_search(kernel: Kernel, fit: _Fit, direction: np.ndarray, going: np.ndarray) -> tuple[_Fit, np.ndarray]:
    """The next fit, and the move of the log scalings that gave it."""
    move, searching = np.minimum(np.maximum(direction, -_REACH), _REACH), going.copy()
    for attempt in range(12):
        trial = _Fit.at(kernel, fit.rows * np.exp(move))
        searching &= ~(trial.residual < 0.5 * fit.residual)
        if len(doubtful := np.flatnonzero(searching)):
            part, own = kernel.take(doubtful), move[doubtful]
            growth = part.bought(fit.rows[doubtful] * np.expm1(own)) / fit.bought[doubtful]
            fell = np.vecdot(part.columns, np.log1p(growth)) <= np.vecdot(part.rows, own)  # the dual objective
            searching[doubtful[fell]] = False
        if not searching.any():
            return trial, move
        # Clipping may have spoilt the direction; shrinking it whole cannot.
        longest = np.maximum(np.abs(direction).max(1, keepdims=True), _REACH)
        move = np.where(searching[:, None], direction * (_REACH / longest / 2 ** (attempt + 1)), move)
    move[searching] = 0.0
    return _Fit.at(kernel, fit.rows * np.exp(move)), move
