"""The Clifford L_j norm, by the cheapest route for its j."""

from __future__ import annotations

import math

from tg_quantum._support._progress import Progress
from tg_quantum.core._state import StateLike, as_state
from tg_quantum.metrics._norms import as_exponent, power_of_two
from tg_quantum.metrics._peak import par
from tg_quantum.metrics._sectors import fourth_moment
from tg_quantum.metrics._spectrum import spectrum


def clifford_norm(state: StateLike, j: float, *, engine: str = "auto", progress: Progress = False) -> float:
    """The L_j norm averaged over all local Clifford gates, for real j ≥ 1 or ``math.inf``.

    It is lower for more entangled states. j = 2, 4 and ∞ do not need the whole spectrum, and reach further,
    unless ``engine`` names one of the spectrum's engines.

    >>> round(tg.clifford_norm(tg.from_networkx(nx.path_graph(3)), 4), 6)
    1.10325
    """
    state = as_state(state)
    j, n = as_exponent(j), state.num_qubits
    if engine == "auto" and j == 2:
        return 1.0
    if engine == "auto" and j == 4:
        return power_of_two((math.log2(fourth_moment(state, engine, None, progress)) - n * math.log2(3)) / 4)
    if engine == "auto" and math.isinf(j):
        return power_of_two(math.log2(par(state, engine=engine, progress=progress)) / 2)
    return spectrum(state, engine=engine, progress=progress).norm(j)
