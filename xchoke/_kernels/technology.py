"""The two CES nests that turn deliveries into productivity."""

from dataclasses import dataclass

import numpy as np

from xchoke._kernels.arrays import ratio
from xchoke._kernels.benchmark import Benchmark

# The authors' package leaves input sectors below this share of spending out of the inner sum.
PUBLISHED_THRESHOLD = 5e-4


class Bundles:
    """Each buyer's benchmark input mix under one `bundle` convention: (input sector, buyer node)."""

    def __init__(self, table: Benchmark, convention: str) -> None:
        shares = ratio(table.purchases, table.spending)
        self.counted = shares >= PUBLISHED_THRESHOLD if convention == "published" else shares > 0
        self.weights = shares * self.counted
        # "published" does not rescale the weights, so they fall short of one by this much.
        self.allowance = (shares - self.weights).sum(0)
        self._per_purchase = ratio(self.counted, table.purchases)
        self._ignored = (~self.counted).astype(float)

    def retention(self, received: np.ndarray) -> np.ndarray:
        """Theta: received over benchmark purchases, and one for inputs that do not count."""
        retention = received * self._per_purchase
        retention += self._ignored
        return retention


@dataclass(frozen=True)
class Technology:
    """Works in logarithms, which stay accurate from near Cobb-Douglas to near Leontief."""

    bundles: Bundles
    input_share: np.ndarray
    rho: float
    varrho: float

    def log_distortion(self, received: np.ndarray) -> np.ndarray:
        """log kappa, at most zero."""
        power = self.bundles.retention(received)
        if self.rho == -1:
            np.reciprocal(power, out=power)
            power -= 1
        else:
            np.log(power, out=power)
            power *= self.rho
            np.expm1(power, out=power)
        gap = np.einsum("rj,rj->j", self.bundles.weights, power) - self.bundles.allowance
        log_sum = np.log1p(np.maximum(gap, 0))
        if (overflowed := np.isinf(gap)).any():
            exponents = self.rho * np.log(self.bundles.retention(received)[:, overflowed])
            log_sum[overflowed] = np.logaddexp.reduce(exponents + np.log(self.bundles.weights[:, overflowed]))
        return log_sum / self.rho

    def log_productivity(self, log_distortion: np.ndarray) -> np.ndarray:
        """log G(kappa)."""
        exponent = np.where(self.input_share > 0, self.varrho * log_distortion, 0.0)
        far = exponent + np.log(self.input_share)
        return np.where(exponent < 500, np.log1p(self.input_share * np.expm1(exponent)), far) / self.varrho

    def sensitivity(self, received: np.ndarray, log_distortion: np.ndarray) -> np.ndarray:
        """d log G / d received, by (input sector, buyer node)."""
        shadow_share = self.input_share * np.exp(self.varrho * (log_distortion - self.log_productivity(log_distortion)))
        shadow_share[(log_distortion == 0) & (self.bundles.allowance > 0)] = 0.0
        relative = self.bundles.retention(received) * np.exp(-log_distortion)
        slope = self.bundles.weights * relative**self.rho * shadow_share / received
        slope[~np.isfinite(slope)] = 0.0
        return slope
