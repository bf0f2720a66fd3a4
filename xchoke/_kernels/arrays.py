"""Array helpers shared by the kernels."""

import numpy as np


def ratio(top: np.ndarray | float, bottom: np.ndarray, otherwise: float = 0.0) -> np.ndarray:
    """top / bottom, and `otherwise` where bottom is not positive."""
    out = np.full(np.broadcast_shapes(np.shape(top), bottom.shape), otherwise)
    return np.divide(top, bottom, out=out, where=bottom > 0)
