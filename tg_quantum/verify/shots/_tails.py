"""How rarely uniform shots give what the tests of ``_free_bits.py`` have found. Each bound is exact or errs upwards."""

from __future__ import annotations

import math
from typing import NamedTuple

_MOST_BITS_FOR_MISSED_VALUES = 32
"""With more free bits nearly every value is missed, and rounding would swamp the bound on their number."""

_LEAST_RATE = 1e-290
"""A share of a smaller rate could round to 0."""


class Rates(NamedTuple):
    """How often each test may fail right shots."""

    of_each_parity: float
    of_rank: float
    of_repeats: float
    of_ties: float

    @classmethod
    def sharing(cls, false_alarm: float, num_parities: int) -> Rates:
        """Half of the rate goes to the parities, since the other three tests hardly gain from more."""
        half = max(false_alarm, _LEAST_RATE) / 2
        return cls(of_each_parity=half / num_parities, of_rank=half / 3, of_repeats=half / 3, of_ties=half / 3)


def is_too_biased(num_ones: int, num_shots: int, rates: Rates) -> bool:
    """Whether the chance that a fair coin is at least this lopsided, either way, is within one parity's rate."""
    from scipy.stats import binom

    num_of_rarer_value = min(num_ones, num_shots - num_ones)
    both_tails = 2 * binom.cdf(num_of_rarer_value, num_shots, 0.5)
    return bool(both_tails <= rates.of_each_parity)


def shots_to_see_a_stuck_bit(rates: Rates) -> int:
    """The least N at which a constant bit is too biased. A fair coin is constant with probability 2^(1 - N)."""
    return math.ceil(1 - math.log2(rates.of_each_parity))


def least_share_that_passes(num_shots: int, rates: Rates) -> float:
    """The smallest share of 1s in a parity that is not too biased."""
    from scipy.stats import binom

    return max(0.0, float(binom.ppf(rates.of_each_parity / 2, num_shots, 0.5))) / num_shots


def is_a_tie_too_rare(num_shots: int, num_free: int, rates: Rates) -> bool:
    """Whether fair coins so rarely hold a pair that is always equal or always opposite, that such a pair is a fault.

    Any one pair is so with probability 2^(1 - N).
    """
    return math.log2(math.comb(num_free, 2)) + 1 - num_shots <= math.log2(rates.of_ties)


def is_rank_too_low(found_rank: int, num_shots: int, num_free: int, rates: Rates) -> bool:
    """Judge the rank of the differences from the first shot, which should be a random binary matrix.

    A random matrix whose longer side exceeds its shorter by e falls d or more short of full rank with probability below
    4·2^(-d·(d + e)). The rank is too low if that bound is within the rate.
    """
    num_differences = num_shots - 1
    shortfall = min(num_differences, num_free) - found_rank
    excess = abs(num_differences - num_free)
    return shortfall * (shortfall + excess) >= math.log2(4 / rates.of_rank)


def are_too_few_distinct(num_distinct: int, num_shots: int, num_free: int, rates: Rates) -> bool:
    """Judge the number of different shots among N that were drawn from M = 2^k values.

    There are two bounds on the same probability, so the smaller holds. The first is the better for few shots, and the
    second for many.

    - A shot repeats one of the j before it with probability at most j/M, whatever those were. So Chernoff's bound
      holds for the number of repeats, with the mean N·(N - 1)/2M.
    - A value is missed with probability (1 - 1/M)^N. Missing one makes missing another less likely, so Chernoff's
      bound holds for the number that are missed too.
    """
    num_repeats = num_shots - num_distinct
    if num_repeats == 0:
        return False
    log_of_num_values = num_free * math.log(2)
    log_of_mean_repeats = math.log(math.comb(num_shots, 2)) - log_of_num_values
    log_of_chance = _log_of_chernoff_bound(num_repeats, log_of_mean_repeats)

    if num_free <= _MOST_BITS_FOR_MISSED_VALUES and num_distinct < 2**num_free:
        log_of_mean_missed = log_of_num_values + num_shots * math.log1p(-(2.0**-num_free))
        log_of_chance = min(log_of_chance, _log_of_chernoff_bound(2**num_free - num_distinct, log_of_mean_missed))
    return log_of_chance <= math.log(rates.of_repeats)


def _log_of_chernoff_bound(number: int, log_of_mean: float) -> float:
    """A sum of coins with mean μ reaches a number r above μ with probability at most e^(r - μ)·(μ/r)^r."""
    if log_of_mean >= math.log(number):
        return 0.0
    return number - math.exp(log_of_mean) + number * (log_of_mean - math.log(number))
