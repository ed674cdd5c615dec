"""Estimating the spectrum from random transforms, and saying when the estimate cannot be trusted.

The j-th power of a Clifford norm is the mean of 2^((j - 2)k/2) over all transforms, where k is the |L| that a transform
leaves. We call that a transform's *contribution*. It grows exponentially with k, so transforms too rare to be drawn may
dominate the mean, and a sample that misses them looks precise and is wrong. Three heuristics look for that.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from statistics import NormalDist

from tg_quantum._support._display import Shown, number
from tg_quantum._support._progress import Progress
from tg_quantum.core._arguments import as_count
from tg_quantum.core._state import StateLike, array_of, as_state
from tg_quantum.errors import TwoGraphError
from tg_quantum.gf2._random import Seed, generator
from tg_quantum.metrics._norms import as_exponent, log2_norm, power_of_two
from tg_quantum.metrics.engines._heuristics import good_peak
from tg_quantum.metrics.engines._planning import factors_of
from tg_quantum.metrics.engines._sampling import sampled_hits

_LEAST_SAMPLES = 100
"""A smaller sample says too little about its own skewness to be called reliable."""
_SAMPLES_PER_SKEW_SQUARED = 60
"""Cochran's rule for the normal approximation asks for 25; a skewness that is itself sampled needs more."""
_MOST_HIDDEN_SHARE = 0.25
"""The share of a standard error that the unsampled surroundings of a known peak may add to a reliable mean."""
_LOG2_OF_HUGE = 200
"""A contribution is capped at 2 to this power times the mean, so that its cube still fits a float."""


@dataclass(frozen=True)
class Estimate(Shown):
    """A number that was found by sampling, with its confidence interval.

    Attributes
    ----------
    value
        The estimate itself.
    low, high
        The ends of the interval, at the confidence that was asked for.
    reliable
        False if events too rare to have been sampled may dominate the true value. Then do not trust the interval.

    Examples
    --------
    >>> norm = tg.estimate_spectrum(nx.cycle_graph(5), 10_000, seed=1).norm(4)
    >>> round(norm.value, 2), norm.low < norm.value < norm.high, norm.reliable
    (1.12, True, True)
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
    """A sample of a state's spectrum, as ``estimate_spectrum`` returns it, with the estimates that follow from it.

    Attributes
    ----------
    hits
        For k = 0 … n, the number of sampled transforms that left |L| = k, that is 2^(n-k) nonzero amplitudes.
    confidence
        The probability with which each interval is meant to hold its true value.

    Examples
    --------
    >>> sample = tg.estimate_spectrum(nx.cycle_graph(5), 10_000, seed=1)
    >>> sample.samples, sample.par_lower_bound, round(sample.merit_factor.value, 1)
    (10000, 4, 1.7)
    """

    hits: tuple[int, ...]
    confidence: float
    _known_peak: int = field(repr=False)

    @property
    def samples(self) -> int:
        """The number of transforms that were drawn."""
        return sum(self.hits)

    @property
    def par_lower_bound(self) -> int:
        """A certain lower bound on the peak-to-average power ratio (PAR), from the sample and a greedy search."""
        return 1 << self._known_peak

    @property
    def merit_factor(self) -> Estimate:
        """The Clifford merit factor 1/(L₄⁴ - 1), from ``norm(4)``. It is infinite where that is not above 1."""
        norm = self.norm(4)
        # A higher norm gives a lower merit factor, so the ends change places.
        return Estimate(
            value=_merit_factor_at(norm.value),
            low=_merit_factor_at(norm.high),
            high=_merit_factor_at(norm.low),
            reliable=norm.reliable,
        )

    def fraction(self, k: int) -> Estimate:
        """Estimate the share of all 3ⁿ transforms that leave |L| = k.

        Parameters
        ----------
        k
            The size of L. Such a transform leaves 2^(n-k) nonzero amplitudes.

        Returns
        -------
        Estimate
            The share, with the exact binomial interval of Clopper and Pearson. It is always ``reliable``.

        Raises
        ------
        TwoGraphError
            If k is negative.

        Examples
        --------
        >>> share = tg.estimate_spectrum(nx.cycle_graph(5), 10_000, seed=1).fraction(0)
        >>> share.low < 132 / 3**5 < share.high
        True
        """
        from scipy.special import betaincinv

        hits = self.hits[k] if as_count(k, "k") < len(self.hits) else 0
        misses = self.samples - hits
        tail = (1 - self.confidence) / 2
        low = float(betaincinv(hits, misses + 1, tail)) if hits else 0.0
        high = float(betaincinv(hits + 1, misses, 1 - tail)) if misses else 1.0
        return Estimate(hits / self.samples, low, high, reliable=True)

    def norm(self, j: float) -> Estimate:
        """Estimate the Clifford L_j norm: the L_j norm of the amplitudes, averaged over all transforms.

        Rare transforms dominate the high norms, and a sample that misses them looks precise and is wrong. So the result
        is not ``reliable`` if the sample is too skewed for its size, if one draw just beyond those seen would outweigh
        the standard error, or if a greedy search found a peak whose surroundings would matter. These are heuristics: a
        peak that both the sample and the search miss goes unflagged.

        Parameters
        ----------
        j
            The exponent: a finite real number of at least 1.

        Returns
        -------
        Estimate
            The norm, with an interval from the normal approximation.

        Raises
        ------
        TwoGraphError
            If j is below 1, or no float can hold the norm. Also if j is infinite, since one transform decides that
            norm: see ``par_lower_bound``.
        TypeError
            If j is not a real number.

        Examples
        --------
        >>> sample = tg.estimate_spectrum(nx.gnp_random_graph(40, 0.5, seed=0), 20_000, seed=0)
        >>> sample.norm(4).reliable, sample.norm(12).reliable
        (True, False)
        """
        j = as_exponent(j)
        if math.isinf(j):
            raise TwoGraphError("sampling cannot estimate L_∞, which one transform decides; use tg.par")
        centre = log2_norm(self.hits, j)
        if j == 2:  # Every transform contributes exactly 1.
            error, reliable = 0.0, True
        else:
            contributions = _Contributions(self.hits, slope=(j - 2) / 2, log2_mean=centre * j)
            error = contributions.standard_error()
            reliable = contributions.are_credible(self._known_peak)
        standard_errors = NormalDist().inv_cdf((1 + self.confidence) / 2)
        # A small relative error e in the mean moves its log₂ by e/ln 2, and that of its j-th root by a j-th of this.
        spread = standard_errors * error / math.log(2) / j
        return Estimate(power_of_two(centre), power_of_two(centre - spread), power_of_two(centre + spread), reliable)

    def _shown(self) -> str:
        return (
            f"Spectrum sampled from {self.samples:,} transforms, with {self.confidence:.0%} intervals\n"
            f"merit factor {self.merit_factor}\n"
            f"L_4 norm {self.norm(4)}\n"
            f"PAR at least {number(self.par_lower_bound)}"
        )


def estimate_spectrum(
    state: StateLike, samples: int, *, seed: Seed = None, confidence: float = 0.95, progress: Progress = False
) -> SpectrumEstimate:
    """Estimate the spectrum of a state from random transforms, at any number of qubits.

    A *transform* applies I, H or N = H·S to each qubit, and the spectrum counts all 3ⁿ by the number of nonzero
    amplitudes that they leave. Use this where ``spectrum`` and ``merit_factor`` refuse a state as too large. Each
    sample takes O(n³/64) steps. Check ``reliable`` on each estimate: a norm that rare transforms dominate, as the high
    ones do, cannot be sampled.

    Parameters
    ----------
    state
        A pure state, or a NetworkX graph for its graph state.
    samples
        The number of transforms to draw. The intervals shrink as its square root grows.
    seed
        An integer or a NumPy generator, for a result that can be repeated. By default each call is fresh.
    confidence
        The probability, strictly between 0 and 1, with which each interval is meant to hold its true value.
    progress
        True for a bar on standard error, or a function that is given the fraction of the work that is done.

    Returns
    -------
    SpectrumEstimate
        The sample, with estimates of the norms, the merit factor and the shares of the spectrum.

    Raises
    ------
    LimitError
        If the samples are estimated to take longer than the limit ``seconds``.
    TwoGraphError
        If the state is a ``MixedState``, ``samples`` is below 1, or ``confidence`` is not between 0 and 1.

    Examples
    --------
    >>> estimate = tg.estimate_spectrum(nx.cycle_graph(5), 10_000, seed=1).norm(4)
    >>> estimate.low < 1.121195 < estimate.high, estimate.reliable
    (True, True)
    """
    state = as_state(state)
    samples = as_count(samples, "samples", 1)
    rng = generator(seed)
    if not 0 < confidence < 1:
        raise TwoGraphError(f"confidence must lie between 0 and 1, not {confidence}")
    hits = sampled_hits(array_of(state)[: state.num_qubits], samples, rng, progress)
    sampled_peak = max(k for k, times in enumerate(hits) if times)
    greedy_peak = sum(good_peak(factor.adjacency).height * factor.copies for factor in factors_of(state))
    return SpectrumEstimate(tuple(hits), confidence, max(greedy_peak, sampled_peak))


def _merit_factor_at(l4_norm: float) -> float:
    """1/(L₄⁴ - 1), written so that a large norm does not overflow."""
    if l4_norm <= 1:
        return math.inf
    return l4_norm**-4 / (1 - l4_norm**-4)


class _Contributions:
    """The sampled contributions 2^(slope·k) to a norm. Every result is in units of their mean."""

    def __init__(self, hits: tuple[int, ...], slope: float, log2_mean: float) -> None:
        self._hits = hits
        self._slope = slope
        self._log2_mean = log2_mean
        self._samples = sum(hits)
        self._seen = [k for k, times in enumerate(hits) if times]

    def standard_error(self) -> float:
        return math.sqrt(self._central_moment(2) / self._samples)

    def are_credible(self, known_peak: int) -> bool:
        """Whether the standard error can be believed, given that some transform has k = ``known_peak``."""
        error = self.standard_error()
        return (
            self._skew_is_mild()
            and self._effect_of_one_more_extreme() < error
            and self._weight_hidden_near(known_peak) < error * _MOST_HIDDEN_SHARE
        )

    def _relative(self, log2_value: float) -> float:
        """A value in units of the mean, from its logarithm."""
        return float(2.0 ** min(log2_value - self._log2_mean, _LOG2_OF_HUGE))

    def _central_moment(self, order: int) -> float:
        total = sum(self._hits[k] * (self._relative(self._slope * k) - 1) ** order for k in self._seen)
        return total / self._samples

    def _skew_is_mild(self) -> bool:
        """Whether the sample is large beside its squared skewness, so that its mean is nearly normal."""
        if self._samples < _LEAST_SAMPLES:
            return False
        variance, third_moment = self._central_moment(2), self._central_moment(3)
        # The squared skewness is third_moment²/variance³, but the variance may be 0.
        return self._samples * variance**3 > _SAMPLES_PER_SKEW_SQUARED * third_moment**2

    def _effect_of_one_more_extreme(self) -> float:
        """What one sample, a step beyond the largest contribution seen, would have added to the mean."""
        beyond = self._seen[-1] + 1 if self._slope > 0 else self._seen[0] - 1
        if beyond < 0:
            return 0.0
        return self._relative(self._slope * beyond) / self._samples

    def _weight_hidden_near(self, peak: int) -> float:
        """The least that the transforms near a peak add to the mean, of those with a k above all that were seen.

        There are C(n, d)·2^d ways to change d of the peak's letters, and each lowers k by d at most.
        """
        if self._slope < 0:  # Then a peak contributes less than any other transform.
            return 0.0
        n = len(self._hits) - 1
        weights = []
        for d in range(peak - self._seen[-1]):
            log2_share = math.log2(math.comb(n, d)) + d - n * math.log2(3)
            weights.append(self._relative(log2_share + self._slope * (peak - d)))
        return sum(weights)
