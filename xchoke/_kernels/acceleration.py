"""Two accelerators for fixed-point iterations over nodes."""

from collections import deque

import numpy as np

TOLERANCE = 1e-10


class DomesticInverse:
    """Sums each country's own feedback ahead of time. Most flows are domestic, so little is left to iterate.

    It only steers the iteration, so 16 terms of the series in single precision do, at a fifth of an inverse's cost.
    """

    def __init__(self, feedback: np.ndarray) -> None:
        power = np.ascontiguousarray(feedback, dtype="float32")
        self._inverse = np.eye(power.shape[-1], dtype="float32") + power
        for _ in range(3):
            power = power @ power
            self._inverse += power @ self._inverse

    def __call__(self, residual: np.ndarray) -> np.ndarray:
        return (self._inverse @ residual.astype("float32").reshape(len(self._inverse), -1, 1)).ravel().astype(float)


class Anderson:
    """Anderson mixing: the next point combines recent ones so that their steps cancel best."""

    def __init__(self, depth: int = 8) -> None:
        self._steps: deque[np.ndarray] = deque(maxlen=depth + 1)
        self._targets: deque[np.ndarray] = deque(maxlen=depth + 1)

    def advance(self, point: np.ndarray, step: np.ndarray) -> np.ndarray:
        self._steps.append(step)
        self._targets.append(point + step)
        if len(self._steps) == 1:
            return point + step
        changes = np.diff(self._steps, axis=0)
        gram = changes @ changes.T
        if not np.isfinite(gram).all():
            return point + step
        size = np.sqrt(gram.diagonal()) + np.finfo(float).tiny ** 0.25
        scaled = gram / np.outer(size, size) + 1e-12 * np.eye(len(size))
        weights = np.linalg.solve(scaled, changes @ step / size) / size
        return point + step - weights @ np.diff(self._targets, axis=0)
