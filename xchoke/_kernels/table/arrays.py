"""Array helpers shared by the kernels."""

import numpy as np


def ratio(top: np.ndarray | float, bottom: np.ndarray, otherwise: float = 0.0) -> np.ndarray:
    """top / bottom, and `otherwise` where bottom is not positive."""
    positive = bottom > 0
    if bottom.ndim and positive.all():
        return top / bottom
    return np.where(positive, top / np.where(positive, bottom, 1.0), otherwise)


def diagonal(squares: np.ndarray) -> np.ndarray:
    """A view, which may be written to, of the diagonals of the last two axes."""
    return np.einsum("...ii->...i", squares)


def summed(values: np.ndarray) -> np.ndarray:
    """Over the last axis. Where that is short, a product takes a third of the time of `sum`."""
    return values @ np.ones(values.shape[-1], values.dtype)


def applied(matrices: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    return (matrices @ vectors[..., None])[..., 0]
