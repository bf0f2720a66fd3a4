"""Anderson mixing, for fixed-point iterations over nodes."""

import numpy as np

TOLERANCE = 1e-10


class Anderson:
    """Anderson mixing: the next point combines recent ones so that their steps cancel best."""

    def __init__(self, depth: int = 8) -> None:
        self._depth, self._taken = depth, 0
        self._last: np.ndarray | None = None  # a step, and the point that it leads to
        self._changes = np.empty(0)  # of those two, from each point to the next; the newest replaces the oldest

    def advance(self, point: np.ndarray, step: np.ndarray) -> np.ndarray:
        before, last = self._last, np.array([step, point + step])
        self._last = last
        if before is None:
            self._changes = np.empty((2, self._depth, len(step)))
            return last[1].copy()
        np.subtract(last, before, out=self._changes[:, self._taken % self._depth])
        self._taken += 1
        changes, moves = self._changes[:, : self._taken]
        gram = np.dot(changes, changes.T)
        if not np.isfinite(gram).all():
            return last[1].copy()
        size = np.sqrt(gram.diagonal()) + np.finfo(float).tiny ** 0.25
        scaled = gram / np.outer(size, size) + 1e-12 * np.eye(len(size))
        return last[1] - np.dot(np.linalg.solve(scaled, np.dot(changes, step) / size) / size, moves)
