"""Estimating the spectrum from random transforms, and saying when the estimate cannot be trusted."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from statistics import NormalDist

import numpy as np

from tg_quantum._support._display import Shown, number
from tg_quantum._support._limits import require
from tg_quantum._support._progress import Progress, reporting
from tg_quantum.core._arguments import as_count
from tg_quantum.core._state import StateLike, array_of, as_state
from tg_quantum.errors import TwoGraphError
from tg_quantum.gf2._jit import kernel
from tg_quantum.gf2._packing import Bytes, Ints, Words, zeros
from tg_quantum.gf2._random import Seed, generator
from tg_quantum.gf2._rows import NONE, flip, intersect, next_member, put, xor_row
from tg_quantum.metrics._norms import as_exponent, log2_norm, power_of_two
from tg_quantum.metrics.engines._heuristics import good_peak
from tg_quantum.metrics.engines._planning import factors_of

_I, _H, _N = range(3)
_WORDS_A_SLICE = 1 << 28
_LEAST_SAMPLES = 100
_SAMPLES_PER_SKEW_SQUARED = 60
"""Cochran's rule for the normal approximation asks for 25; a skewness that is itself sampled needs more."""


@kernel
def _tally_nullities(work: Words, transforms: Bytes, owner: Ints, tally: Ints) -> None:
    """|L| is the nullity of G on the qubits that get H or N, with a loop for each N.

    ``work`` holds G, then the rows that are being reduced, then the set of those qubits.
    """
    n = transforms.shape[1]
    for letters in transforms:
        for v in range(n):
            put(work, -1, v, 0 if letters[v] == _I else 1)
            owner[v] = NONE
        nullity = 0
        for v in range(n):
            if letters[v] == _I:
                continue
            intersect(work, n + v, v, -1)
            if letters[v] == _N:
                flip(work, n + v, v)
            pivot = next_member(work, n + v, 0)
            while pivot != NONE and owner[pivot] != NONE:
                xor_row(work, n + v, owner[pivot])
                pivot = next_member(work, n + v, pivot)
            if pivot == NONE:
                nullity += 1
            else:
                owner[pivot] = n + v
        tally[nullity] += 1


@dataclass(frozen=True)
class Estimate(Shown):
    """A sampled ``value`` with the confidence interval from ``low`` to ``high``.

    If ``reliable`` is False, transforms too rare to have been sampled may dominate: do not trust the interval.
    """

    value: float
    low: float
    high: float
    reliable: bool

    def __str__(self) -> str:
        interval = f"{self.value:.6g} ({self.low:.6g} to {self.high:.6g})"
        return interval if self.reliable else f"{interval}, not reliable: rare transforms may dominate"


@dataclass(frozen=True)
class SpectrumEstimate(Shown):
    """``hits[k]`` of the sampled transforms left |L| = k. Intervals have the given ``confidence``."""

    hits: tuple[int, ...]
    confidence: float
    _known_peak: int = field(repr=False)

    @property
    def samples(self) -> int:
        """The number of transforms that were drawn."""
        return sum(self.hits)

    @property
    def par_lower_bound(self) -> int:
        """The highest peak that a sample or a greedy search reached."""
        return 1 << self._known_peak

    @property
    def _z(self) -> float:
        return NormalDist().inv_cdf((1 + self.confidence) / 2)

    def _shown(self) -> str:
        return (
            f"Spectrum sampled from {self.samples:,} transforms, with {self.confidence:.0%} intervals\n"
            f"merit factor {self.merit_factor}\nL_4 norm {self.norm(4)}\nPAR at least {number(self.par_lower_bound)}"
        )

    def fraction(self, k: int) -> Estimate:
        """The share of all transforms with |L| = k, with the exact interval of Clopper and Pearson."""
        from scipy.special import betaincinv

        hits = self.hits[k] if as_count(k, "k") < len(self.hits) else 0
        misses, tail = self.samples - hits, (1 - self.confidence) / 2
        low = float(betaincinv(hits, misses + 1, tail)) if hits else 0.0
        high = float(betaincinv(hits + 1, misses, 1 - tail)) if misses else 1.0
        return Estimate(hits / self.samples, low, high, True)

    def norm(self, j: float) -> Estimate:
        """The Clifford L_j norm. That for j = ∞ is refused: see ``par_lower_bound``."""
        j = as_exponent(j)
        if math.isinf(j):
            raise TwoGraphError("sampling cannot estimate L_∞, which one transform decides; use tg.par")
        centre = log2_norm(self.hits, j)
        error, reliable = self._relative_error(j, centre * j)
        spread = self._z * error / math.log(2) / j
        return Estimate(power_of_two(centre), power_of_two(centre - spread), power_of_two(centre + spread), reliable)

    @property
    def merit_factor(self) -> Estimate:
        """The Clifford merit factor."""
        norm = self.norm(4)
        value, high, low = (x**-4 / (1 - x**-4) if x > 1 else math.inf for x in (norm.value, norm.low, norm.high))
        return Estimate(value, low, high, norm.reliable)

    def _relative_error(self, j: float, log_mean: float) -> tuple[float, bool]:
        """The standard error of the mean of 2^((j - 2)k/2) as a share of it, and whether it is credible."""
        slope, size = (j - 2) / 2, self.samples
        if slope == 0:
            return 0.0, True
        seen = [k for k, hits in enumerate(self.hits) if hits]

        def scaled(log_value: float) -> float:
            return float(2.0 ** min(log_value - log_mean, 200))

        variance, third = (sum(self.hits[k] * (scaled(slope * k) - 1) ** p for k in seen) / size for p in (2, 3))
        error = math.sqrt(variance / size)
        skew_is_mild = size >= _LEAST_SAMPLES and size * variance**3 > _SAMPLES_PER_SKEW_SQUARED * third**2
        # What would one sample, a step beyond those seen, have added?
        beyond = seen[-1] + 1 if slope > 0 else seen[0] - 1
        unseen = scaled(slope * beyond) / size if beyond >= 0 else 0.0
        # Changing d letters lowers |L| by d at most, so a known peak has at least this much weight around it.
        n, peak = len(self.hits) - 1, self._known_peak
        hidden = sum(
            scaled(math.log2(math.comb(n, d)) + d - n * math.log2(3) + slope * (peak - d))
            for d in range(peak - seen[-1] if slope > 0 else 0)
        )
        return error, skew_is_mild and unseen < error and hidden < error / 4


def estimate_spectrum(
    state: StateLike, samples: int, *, seed: Seed = None, confidence: float = 0.95, progress: Progress = False
) -> SpectrumEstimate:
    """Sample the spectrum at any size, in O(n³/64) steps a sample.

    >>> estimate = tg.estimate_spectrum(tg.from_networkx(nx.cycle_graph(5)), 10_000, seed=1).norm(4)
    >>> estimate.low < 1.121195 < estimate.high, estimate.reliable
    (True, True)
    """
    state = as_state(state)
    n, samples, rng = state.num_qubits, as_count(samples, "samples", 1), generator(seed)
    if not 0 < confidence < 1:
        raise TwoGraphError(f"confidence must lie between 0 and 1, not {confidence}")
    work = zeros(2 * n + 1, array_of(state).shape[1])
    work[:n] = array_of(state)[:n]
    words = (n + 1) * (n + 64) * work.shape[1]
    require("seconds", samples * words * 1e-10, "the estimated time in seconds for these samples")
    tally, owner = np.zeros(n + 1, np.int64), np.zeros(n, np.int64)
    step = max(1, _WORDS_A_SLICE // words)
    with reporting(progress, "sampling") as report:
        for start in range(0, samples, step):
            _tally_nullities(work, rng.integers(3, size=(min(step, samples - start), n), dtype=np.uint8), owner, tally)
            report(min(1.0, (start + step) / samples))
    peak = sum(good_peak(factor.adjacency)[0] * len(factor.places) for factor in factors_of(state))
    return SpectrumEstimate(tuple(tally.tolist()), confidence, max(peak, int(np.flatnonzero(tally)[-1])))
