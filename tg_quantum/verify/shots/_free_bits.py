"""Whether shots look uniform on their space. Two tests share the rate of false alarms equally.

The *free bits* of a shot are those that determine all its others.

1. Any parity of the free bits is a fair coin. The most biased of those tried is compared with the exact binomial tail,
   and the rate is divided among them. With few free bits all parities are tried; otherwise single bits and pairs.
2. The shots should span the space, as far as their number allows. This sees a fixed parity of any length.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from tg_quantum._support._display import listed
from tg_quantum.gf2._eliminate import rank
from tg_quantum.gf2._packing import Bits, Ints, bits_of, pack
from tg_quantum.verify._report import Check
from tg_quantum.verify.shots._space import ShotSpace

_NAME = "free bits"

_MOST_FOR_EVERY_PARITY = 16
"""Up to this many free bits, every parity is tried. Each bit more doubles their number."""

_MOST_PAIRED = 256
"""Otherwise all pairs are tried among this many free bits, evenly spread. The time grows with its square."""

_MOST_HALVINGS = 1000
"""A probability of 2^-shots is taken as no smaller than this many halvings, which a float can still hold."""


class _WorstParity(NamedTuple):
    """Of the parities that were tried, the one that is furthest from a fair coin."""

    bits: list[int]
    num_ones: int
    """The number of shots in which it is 1."""
    num_tried: int


def check_free_bits(shots: Bits, space: ShotSpace, false_alarm: float) -> Check:
    """Make both tests. Uniform shots fail them with probability at most ``false_alarm``."""
    num_shots = len(shots)
    num_free = len(space.free_bits)
    if num_free == 0:
        return Check(_NAME, "skipped", "the circuit has only one possible shot")
    rate_of_each_test = false_alarm / 2

    if num_free <= _MOST_FOR_EVERY_PARITY:
        worst = _worst_of_all_parities(shots, space.free_bits)
    else:
        worst = _worst_of_bits_and_pairs(shots, space)
    rate_of_each_parity = rate_of_each_test / worst.num_tried
    if _is_too_biased(worst.num_ones, num_shots, rate_of_each_parity):
        why = f"should be a fair coin, but is 1 in {worst.num_ones:,} of {num_shots:,} shots"
        return Check(_NAME, "failed", f"the parity of the bits {listed(worst.bits)} {why}")

    differences = shots[1:, space.free_bits] ^ shots[0, space.free_bits]
    found_rank = rank(pack(differences), num_free)
    if _is_rank_too_low(found_rank, num_shots, num_free, rate_of_each_test):
        return Check(_NAME, "failed", f"{num_shots:,} shots span only {found_rank} of the {num_free} free bits")

    if _would_equal_shots_pass(num_shots, num_free, rate_of_each_parity, rate_of_each_test):
        return Check(_NAME, "skipped", f"{num_shots:,} shots are too few to tell")
    why = f"{num_free} bits look free in {num_shots:,} shots, at a false-alarm rate of {false_alarm:g}"
    return Check(_NAME, "passed", why)


def _is_too_biased(num_ones: int, num_shots: int, rate_of_each_parity: float) -> bool:
    """The first test: whether a fair coin is as lopsided as this with no more than the given probability."""
    from scipy.stats import binom

    num_of_rarer_value = min(num_ones, num_shots - num_ones)
    both_tails = 2 * binom.cdf(num_of_rarer_value, num_shots, 0.5)
    return bool(both_tails <= rate_of_each_parity)


def _is_rank_too_low(found_rank: int, num_shots: int, num_free: int, rate_of_each_test: float) -> bool:
    """The second test, on the rank of the differences from the first shot, which should be a random binary matrix.

    A random matrix whose longer side exceeds its shorter by e falls d or more short of full rank with probability below
    4·2^(-d·(d + e)). The rank is too low if that bound is within the rate.
    """
    num_differences = num_shots - 1
    shortfall = min(num_differences, num_free) - found_rank
    excess = abs(num_differences - num_free)
    return shortfall * (shortfall + excess) >= math.log2(4 / rate_of_each_test)


def _would_equal_shots_pass(
    num_shots: int, num_free: int, rate_of_each_parity: float, rate_of_each_test: float
) -> bool:
    """Whether even shots that were all the same would pass both tests, in which case passing means nothing.

    In such shots every parity is constant, and the differences from the first shot are all zero and so have rank 0.
    """
    chance_of_constant_parity = 2.0 ** (1 - min(num_shots, _MOST_HALVINGS))
    passes_test_of_bias = chance_of_constant_parity > rate_of_each_parity
    return passes_test_of_bias and not _is_rank_too_low(0, num_shots, num_free, rate_of_each_test)


def _worst_of_all_parities(shots: Bits, free_bits: Ints) -> _WorstParity:
    """A parity's *bias* is the number of shots in which it is 0, less the number in which it is 1.

    The Walsh-Hadamard transform of the histogram of the shots has every bias, at the index whose bits name the parity.
    """
    num_free = len(free_bits)
    as_integers = shots[:, free_bits] @ (2 ** np.arange(num_free))
    biases = np.bincount(as_integers, minlength=2**num_free)
    for bit in range(num_free):
        halves = biases.reshape(-1, 2, 2**bit)
        with_zero, with_one = halves[:, 0], halves[:, 1]
        biases = np.stack([with_zero + with_one, with_zero - with_one], axis=1).ravel()

    worst = 1 + int(np.abs(biases[1:]).argmax())  # Index 0 is the parity of no bits.
    bits = [int(free_bits[place]) for place in bits_of(worst)]
    return _WorstParity(bits, num_ones=int(len(shots) - biases[worst]) // 2, num_tried=len(biases) - 1)


def _worst_of_bits_and_pairs(shots: Bits, space: ShotSpace) -> _WorstParity:
    """Try each bit that is not constant, and the pairs among some of the free ones."""
    singles = space.random_bits
    biases_of_singles = len(shots) - 2 * shots[:, singles].sum(axis=0)

    num_free = len(space.free_bits)
    evenly_spread = np.linspace(0, num_free - 1, min(num_free, _MOST_PAIRED)).astype(int)
    paired = space.free_bits[evenly_spread]
    # With each bit as ±1, the bias of a pair is the dot product of two columns.
    signs = 1.0 - 2 * shots[:, paired]
    firsts, seconds = np.triu_indices(len(paired), 1)
    biases_of_pairs = (signs.T @ signs)[firsts, seconds]

    biases = np.concatenate([biases_of_singles, biases_of_pairs])
    worst = int(np.abs(biases).argmax())
    if worst < len(singles):
        bits = [int(singles[worst])]
    else:
        pair = worst - len(singles)
        bits = [int(paired[firsts[pair]]), int(paired[seconds[pair]])]
    return _WorstParity(bits, num_ones=int(len(shots) - biases[worst]) // 2, num_tried=len(biases))
