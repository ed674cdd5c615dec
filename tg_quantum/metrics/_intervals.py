"""Confidence intervals that hold at every sample size. Each misses on either side with at most half of ``risk``."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

_STAKES = np.array([0.05, 0.1, 0.2, 0.4, 0.6, 0.8, 0.9, 0.99])


def binomial_interval(hits: int, trials: int, risk: float) -> tuple[float, float]:
    """Clopper and Pearson's."""
    from scipy.stats import binomtest

    low, high = binomtest(hits, trials).proportion_ci(1 - risk)
    return float(low), float(high)


def _least_mean(values: NDArray[np.float64], risk: float) -> float:
    low, high = 0.0, float(values.mean())
    for _ in range(40 if high else 0):
        mean = (low + high) / 2
        wealth = np.logaddexp.reduce(np.log1p(_STAKES[:, None] * (values / mean - 1)).sum(axis=1))
        low, high = (mean, high) if wealth >= np.log(len(_STAKES) / risk) else (low, mean)
    return low


def bounded_mean_interval(values: NDArray[np.float64], risk: float) -> tuple[float, float]:
    """For the mean of independent values in [0, 1], by betting (Waudby-Smith and Ramdas, arXiv:2010.09686).

    Bets at the true mean are fair, so they multiply the wealth by 1/r with probability at most r.
    """
    return _least_mean(values, risk / 2), 1 - _least_mean(1 - values, risk / 2)
