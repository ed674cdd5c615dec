"""L_j norms from the sizes of L, in logarithms so that nothing overflows on the way."""

from __future__ import annotations

import math
import sys
from collections.abc import Sequence
from fractions import Fraction
from numbers import Real

from tg_quantum.core._layout import LEFT
from tg_quantum.core._state import StateLike, array_of, as_state
from tg_quantum.errors import TwoGraphError
from tg_quantum.gf2._packing import count


def as_exponent(j: float) -> float:
    if not isinstance(j, Real) or isinstance(j, bool):
        raise TypeError(f"j must be a real number or math.inf, not {type(j).__name__}")
    if not j >= 1:
        raise TwoGraphError(f"the L_j norm needs j ≥ 1 (or math.inf), not {j}")
    return float(j)


def log2_norm(counts: Sequence[int], j: float) -> float:
    """log₂ of (the mean of 2^((j - 2)k/2))^(1/j), where k occurs ``counts[k]`` times."""
    j = as_exponent(j)
    if j == 2:
        return 0.0
    whole = math.log2(sum(counts))
    terms = [(math.log2(times) - whole) / j + (0.5 - 1 / j) * k for k, times in enumerate(counts) if times]
    top = max(terms)
    return top if math.isinf(j) else top + math.log2(math.fsum(2 ** ((term - top) * j) for term in terms)) / j


def power_of_two(exponent: float) -> float:
    if not sys.float_info.min_exp <= exponent < sys.float_info.max_exp:
        raise TwoGraphError(f"the norm is 2^{exponent:.10g}, which no float holds; use Spectrum.log2_norm")
    return float(2.0**exponent)


def merit_factor_of(fourth_moment: int, n: int) -> Fraction:
    """1/(L₄⁴ - 1), where L₄⁴ = fourth_moment/3ⁿ."""
    if not n:
        raise TwoGraphError("a state of no qubits has no merit factor")
    return Fraction(3**n, fourth_moment - 3**n)


def norm(state: StateLike, j: float) -> float:
    """The L_j norm of the state itself, scaled to be 1 for flat amplitudes: 2^((j - 2)|L|/2j).

    >>> tg.norm(tg.TwoGraphState(4), 4)
    2.0
    """
    state = as_state(state)
    return power_of_two((0.5 - 1 / as_exponent(j)) * count(array_of(state)[LEFT]))
