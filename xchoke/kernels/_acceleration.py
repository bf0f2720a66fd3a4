"""Two accelerators for fixed-point iterations over nodes."""

from collections import deque

import numpy as np

TOLERANCE = 1e-10


class DomesticInverse:
    """Solves each country's own feedback exactly. Most flows are domestic, so little is left to iterate."""

    # Keeps a country whose feedback has unit gain invertible.
    _DAMPING = 0.999

    def __init__(self, feedback: np.ndarray) -> None:
        self._inverse = np.linalg.inv(np.eye(feedback.shape[-1]) - self._DAMPING * feedback)

    def __call__(self, residual: np.ndarray) -> np.ndarray:
        return (self._inverse @ residual.reshape(len(self._inverse), -1, 1)).ravel()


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
