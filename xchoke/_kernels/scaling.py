"""Scale a kernel by rows and columns to given margins: the Kullback-Leibler projection."""

from dataclasses import dataclass

import numpy as np

from xchoke._kernels.arrays import ratio

TOLERANCE = 1e-11
_MAX_STEPS = 300
# The longest move of one log scaling in a step.
_REACH = 4.0
# Fixes the free gauge of each connected group of sellers.
_RIDGE = 1e-12


@dataclass(frozen=True)
class Scaling:
    rows: np.ndarray
    columns: np.ndarray
    residual: float
    steps: int


class _Fit:
    """Row scalings, with the column scalings that meet the column margins exactly."""

    def __init__(self, kernel: np.ndarray, targets: tuple[np.ndarray, np.ndarray], rows: np.ndarray) -> None:
        self.rows = rows
        self.bought = np.dot(rows, kernel)
        self.columns = ratio(targets[1], self.bought)
        self.sold = rows * np.dot(kernel, self.columns)
        self.residual = float(np.abs(ratio(self.sold, targets[0], 1.0) - 1).max())


def scale(kernel: np.ndarray, row_targets: np.ndarray, column_targets: np.ndarray, start: np.ndarray) -> Scaling:
    """Find u, v with u_i K_ij v_j on both margins, by damped Newton steps on log u with v eliminated.

    The Hessian is the dear part, so it is updated (BFGS) for as long as that cuts the residual fast.
    A fresh one follows a Sinkhorn sweep, which alone guarantees progress.
    """
    targets = (row_targets, column_targets)
    fit = _Fit(kernel, targets, (row_targets > 0) * np.clip(start, 1e-3, 1e3))
    inverse, steps = None, 0
    while fit.residual > TOLERANCE and steps < _MAX_STEPS:
        steps += 1
        if inverse is None:
            fit = _Fit(kernel, targets, fit.rows * ratio(row_targets, fit.sold, 1.0))
            inverse = _inverse_hessian(kernel, fit)
        before, fit = fit, _line_search(kernel, targets, fit, inverse @ (row_targets - fit.sold))
        inverse = _updated(inverse, before, fit) if fit.residual < 0.3 * before.residual else None
    return Scaling(fit.rows, fit.columns, fit.residual, steps)


def _inverse_hessian(kernel: np.ndarray, fit: _Fit) -> np.ndarray:
    size = ratio(1.0, np.sqrt(fit.sold))
    # Entries are flows over the root of their two margins: at most one, so single precision holds them.
    weighted = np.multiply(kernel, (fit.rows * size)[:, None], out=np.empty(kernel.shape, "float32"))
    weighted *= np.sqrt(ratio(fit.columns, fit.bought)).astype("float32")
    overlap = np.dot(weighted, weighted.T).astype(float)
    # As a graph Laplacian the diagonal needs no subtraction, so weak links keep their digits.
    np.fill_diagonal(overlap, 0.0)
    laplacian = np.diag(overlap @ np.sqrt(fit.sold) * size + _RIDGE) - overlap
    return np.linalg.inv(laplacian) * np.outer(size, size)


def _updated(inverse: np.ndarray, before: _Fit, after: _Fit) -> np.ndarray:
    move, change = np.log(ratio(after.rows, before.rows, 1.0)), after.sold - before.sold
    curvature = move @ change
    if not curvature > 0:
        return inverse
    miss = move - inverse @ change
    correction = np.outer(miss - move * (miss @ change) / (2 * curvature), move / curvature)
    return inverse + correction + correction.T


def _line_search(kernel: np.ndarray, targets: tuple[np.ndarray, np.ndarray], fit: _Fit, direction: np.ndarray) -> _Fit:
    move = np.clip(direction, -_REACH, _REACH)
    for attempt in range(12):
        trial = _Fit(kernel, targets, fit.rows * np.exp(move))
        if trial.residual < 0.5 * fit.residual:
            return trial
        growth = ratio(np.dot(fit.rows * np.expm1(move), kernel), fit.bought)
        if targets[1] @ np.log1p(growth) <= targets[0] @ move:  # the dual objective fell
            return trial
        # Clipping may have spoilt the direction; shrinking it whole cannot.
        move = direction * (_REACH / max(np.abs(direction).max(), _REACH) / 2 ** (attempt + 1))
    return fit
