"""Confidence intervals that hold at every sample size.

``risk`` is the chance that an interval misses the true value. At most half of it lies on either side.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

_STAKES = np.array([0.05, 0.1, 0.2, 0.4, 0.6, 0.8, 0.9, 0.99])
"""The shares of its wealth that each gambler bets. Low stakes suit noisy values, and high ones steady values."""
_BISECTIONS = 40
"""Each bisection halves the uncertainty in an interval's end."""


def binomial_interval(hits: int, trials: int, risk: float) -> tuple[float, float]:
    """Clopper and Pearson's exact interval for the chance of a hit."""
    from scipy.stats import binomtest

    low, high = binomtest(hits, trials).proportion_ci(1 - risk)
    return float(low), float(high)


def bounded_mean_interval(values: NDArray[np.float64], risk: float) -> tuple[float, float]:
    """An interval for the mean of independent values in [0, 1], by betting (Waudby-Smith and Ramdas, arXiv:2010.09686).

    To test a candidate for the mean, some gamblers bet on each value in turn that it will exceed the candidate. If the
    candidate is the true mean the bets are fair, so they multiply the wealth by 1/r with probability at most r.
    The interval holds the candidates against which the gamblers do not get that rich.
    """
    return _least_mean(values, risk / 2), 1 - _least_mean(1 - values, risk / 2)


def _least_mean(values: NDArray[np.float64], risk: float) -> float:
    """The lower end of the interval, by bisection."""
    refuted, plausible = 0.0, float(values.mean())
    if plausible == 0:
        return 0.0
    for _ in range(_BISECTIONS):
        candidate = (refuted + plausible) / 2
        # Each gambler starts with a wealth of 1.
        log_wealths = np.log1p(_STAKES[:, None] * (values / candidate - 1)).sum(axis=1)
        if np.logaddexp.reduce(log_wealths) >= np.log(len(_STAKES) / risk):
            refuted = candidate
        else:
            plausible = candidate
    return refuted
