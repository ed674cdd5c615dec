"""L_j norms from the sizes of L, in logarithms so that nothing overflows on the way.

A state with |L| = k has 2^(n-k) nonzero amplitudes, all of one size. So its norms depend on k alone.
"""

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


def norm(state: StateLike, j: float) -> float:
    """Return the L_j norm of a state's own amplitudes.

    The norm is (mean of |2^(n/2)·ψ(x)|^j)^(1/j) over all bit strings x, which comes to 2^((j - 2)·|L|/2j). It says how
    concentrated the state is in the computational basis. Local gates change it, so it does not measure entanglement;
    ``clifford_norm``, its average over those gates, does.

    Parameters
    ----------
    state
        A pure state, or a NetworkX graph for its graph state.
    j
        The exponent: a real number of at least 1, or ``math.inf``.

    Returns
    -------
    float
        The norm. It is 1 if all 2ⁿ amplitudes have the same size, and for j = 2.

    Raises
    ------
    TwoGraphError
        If the state is a ``MixedState``, j is below 1, or no float can hold the norm.
    TypeError
        If j is not a real number.

    Examples
    --------
    >>> tg.norm(tg.TwoGraphState(4), 4)  # |0000⟩
    2.0
    >>> tg.norm(nx.path_graph(4), 4)  # A graph state is flat.
    1.0
    """
    state = as_state(state)
    j = as_exponent(j)
    size_of_left = count(array_of(state)[LEFT])
    return power_of_two((0.5 - 1 / j) * size_of_left)


def as_exponent(j: object) -> float:
    """The j of an L_j norm, as a user gave it."""
    if not isinstance(j, Real) or isinstance(j, bool):
        raise TypeError(f"j must be a real number or math.inf, not {type(j).__name__}")
    is_nan = j != j
    if is_nan or j < 1:
        raise TwoGraphError(f"the L_j norm needs j ≥ 1 (or math.inf), not {j}")
    return float(j)


def log2_norm(counts: Sequence[int], j: float) -> float:
    """log₂ of (the mean of 2^((j - 2)k/2))^(1/j), where k occurs ``counts[k]`` times."""
    j = as_exponent(j)
    if j == 2:
        return 0.0
    log_total = math.log2(sum(counts))
    # Each term is the logarithm of the norm that the transforms with one k would give on their own.
    terms = [(math.log2(times) - log_total) / j + (0.5 - 1 / j) * k for k, times in enumerate(counts) if times]
    largest = max(terms)
    if math.isinf(j):
        return largest
    relative_sum = math.fsum(2 ** ((term - largest) * j) for term in terms)
    return largest + math.log2(relative_sum) / j


def power_of_two(exponent: float) -> float:
    """A norm from its logarithm. It is refused if it would overflow or underflow."""
    if not sys.float_info.min_exp <= exponent < sys.float_info.max_exp:
        raise TwoGraphError(f"the norm is 2^{exponent:.10g}, which no float holds; use Spectrum.log2_norm")
    return float(2.0**exponent)


def merit_factor_of(fourth_moment: int, n: int) -> Fraction:
    """1/(L₄⁴ - 1), where L₄⁴ = fourth_moment/3ⁿ."""
    if n == 0:
        raise TwoGraphError("a state of no qubits has no merit factor")
    return Fraction(3**n, fourth_moment - 3**n)
