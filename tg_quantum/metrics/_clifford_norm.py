"""The Clifford L_j norm, by the cheapest route for its j."""

from __future__ import annotations

import math

from tg_quantum._support._choices import SpectrumEngine
from tg_quantum._support._progress import Progress
from tg_quantum.core._state import StateLike, as_state
from tg_quantum.metrics._norms import as_exponent, power_of_two
from tg_quantum.metrics._peak import par
from tg_quantum.metrics._sectors import fourth_moment
from tg_quantum.metrics._spectrum import spectrum


def clifford_norm(state: StateLike, j: float, *, engine: SpectrumEngine = "auto", progress: Progress = False) -> float:
    """Return the L_j norm of a state, averaged over all local Clifford gates.

    This is (mean of ``norm(transformed, j)``^j)^(1/j) over the 3ⁿ ways to measure each qubit in Z, X or Y. An entangled
    state looks nearly flat in all of those bases, so for j > 2 a lower norm means more entanglement. The higher j is,
    the more the few most peaked bases count. Local Clifford gates do not change the result.

    In general it costs as much as ``spectrum``. For several values of j, compute that once and use its ``norm``.

    Parameters
    ----------
    state
        A pure state, or a NetworkX graph for its graph state.
    j
        The exponent: a real number of at least 1, or ``math.inf``.
    engine
        How the spectrum is counted:

        - "recursion" takes 3^(n-7) steps, and reaches about 32 entangled qubits.
        - "sweep" takes any number of qubits, if in some order no cut has more than about 6 bits of entropy.
        - "gray" is the paper's walk of 3ⁿ steps, a slow reference.
        - "auto" takes the one with the least estimated time. For j = 2, 4 and ∞ it needs no spectrum, and reaches
          further: the norm is then 1, or follows from ``merit_factor`` or ``par``.
    progress
        True for a bar on standard error, or a function that is given the fraction of the work that is done.

    Returns
    -------
    float
        The norm, which is at least 1 for j ≥ 2.

    Raises
    ------
    LimitError
        If the engine cannot take the state, or the work would pass the limit ``seconds`` or ``memory_bytes``.
    TwoGraphError
        If the state is a ``MixedState``, j is below 1, the engine is unknown, or no float can hold the norm.
    TypeError
        If j is not a real number.

    Examples
    --------
    >>> round(tg.clifford_norm(nx.path_graph(3), 4), 6)
    1.10325
    >>> round(tg.clifford_norm(tg.TwoGraphState(3), 4), 6)  # |000⟩ has no entanglement.
    1.240806
    """
    state = as_state(state)
    j = as_exponent(j)
    if engine == "auto":
        if j == 2:
            return 1.0
        if j == 4:
            moment = fourth_moment(state, "auto", workers=None, progress=progress)
            log2_of_mean = math.log2(moment) - state.num_qubits * math.log2(3)
            return power_of_two(log2_of_mean / 4)
        if math.isinf(j):
            return power_of_two(math.log2(par(state, progress=progress)) / 2)
    return spectrum(state, engine=engine, progress=progress).norm(j)
