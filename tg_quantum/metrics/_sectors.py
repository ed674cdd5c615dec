"""Sector lengths and the Clifford merit factor.

With A[w] stabilizers of weight w, and h[k] the spectrum, Σ h[k]·2^k = Σ A[w]·3^(n - w). We call that sum the *fourth
moment*, since it is 3ⁿ times the fourth power of the Clifford L₄ norm. So the merit factor needs only the 2ⁿ
stabilizers, and not the 3ⁿ transforms.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import partial

from tg_quantum._support._display import Shown, listed
from tg_quantum._support._progress import Progress, reporting
from tg_quantum.core._mixed import AnyState, MixedState, generators_of
from tg_quantum.core._state import StateLike, TwoGraphState, array_of, as_state
from tg_quantum.errors import TwoGraphError
from tg_quantum.gf2._packing import to_ints
from tg_quantum.metrics._norms import merit_factor_of
from tg_quantum.metrics.engines import _enumeration, _trellis
from tg_quantum.metrics.engines._codes import WeightEngine, counts_by_weight
from tg_quantum.metrics.engines._planning import Engine, product_over, solve
from tg_quantum.metrics.engines._polynomials import fourth_moment_of
from tg_quantum.metrics.engines._tasks import Pool

_LENGTHS_SHOWN = 26


class SectorLengths(Shown, tuple[int, ...]):
    """A tuple whose entry w is the number of stabilizers of weight w, as ``sector_lengths`` returns it.

    The weight of a stabilizer is the number of qubits on which it is not I, so there are n + 1 entries.

    Attributes
    ----------
    distance
        The least weight of a stabilizer other than the identity.
    uniformity
        The largest k such that every k qubits are maximally mixed.
    merit_factor
        The Clifford merit factor, if the state is pure.

    Examples
    --------
    >>> lengths = tg.sector_lengths(nx.cycle_graph(5))
    >>> lengths[3], lengths.distance, lengths.uniformity, lengths.merit_factor
    (10, 3, 2, Fraction(81, 47))
    """

    __slots__ = ()

    @property
    def distance(self) -> int:
        """The least weight of a stabilizer other than the identity, or n + 1 if there is none.

        This is not the distance of a code, which is about its logical operators: for that, see ``code_parameters``.
        """
        for weight in range(1, len(self)):
            if self[weight]:
                return weight
        return len(self)

    @property
    def uniformity(self) -> int:
        """The largest k such that every k qubits are maximally mixed. It is one less than ``distance``."""
        return self.distance - 1

    @property
    def merit_factor(self) -> Fraction:
        """The Clifford merit factor, which the lengths determine. For a mixed state it raises ``TwoGraphError``."""
        if not are_of_pure_state(self):
            raise TwoGraphError("the merit factor is defined only for pure states, and these are a mixed one's lengths")
        return merit_factor_of(fourth_moment_of(self), len(self) - 1)

    def _shown(self) -> str:
        return f"Sector lengths of {len(self) - 1} qubits, distance {self.distance}: {listed(self, _LENGTHS_SHOWN)}"


def sector_lengths(
    state: AnyState, *, engine: WeightEngine = "auto", workers: int | None = None, progress: Progress = False
) -> SectorLengths:
    """Count the stabilizers of a state by weight.

    The weight of a stabilizer is the number of qubits on which it is not I. Entry w of the result is also the sum of
    ⟨P⟩² over all Paulis P of weight w, so it says how much of the state's correlation involves exactly w qubits. A
    highly entangled state has no light stabilizers. Local Clifford gates do not change the counts.

    The cost is exponential in general, but each unentangled factor of a pure state is counted on its own. Work that
    is estimated to take too long is refused before it begins.

    Parameters
    ----------
    state
        A pure or mixed state, or a NetworkX graph for its graph state.
    engine
        How the stabilizers of n entangled qubits are counted:

        - "enumeration" visits all of them, 2ⁿ for a pure state, on all cores. The default limits allow about n = 45.
        - "trellis" takes 4^r steps a qubit, where r is the highest entropy of a cut in the best order of the qubits
          that it finds. The default limits allow about r = 10.
        - "auto" takes the one with the least estimated time.
    workers
        The number of threads for the enumeration; by default one for each core.
    progress
        True for a bar on standard error, or a function that is given the fraction of the work that is done.

    Returns
    -------
    SectorLengths
        A tuple of the counts for w = 0 … n, which also has the ``distance`` and ``uniformity`` that follow.

    Raises
    ------
    LimitError
        If the engine cannot take the state, or the work would pass the limit ``seconds`` or ``memory_bytes``.
    TwoGraphError
        If the engine is unknown, or ``workers`` is below 1.

    Examples
    --------
    >>> lengths = tg.sector_lengths(nx.cycle_graph(5))
    >>> lengths, lengths.distance
    ((1, 0, 0, 10, 15, 6), 3)
    """
    if isinstance(state, MixedState):
        return _lengths_of_mixed(state, engine, workers, progress)
    return _lengths_of_pure(as_state(state), engine, workers, progress)


def merit_factor(
    state: StateLike, *, engine: WeightEngine = "auto", workers: int | None = None, progress: Progress = False
) -> Fraction:
    """Return the Clifford merit factor, a measure of entanglement among all qubits at once.

    It is 1/(L₄⁴ - 1), where L₄ is ``clifford_norm(state, 4)``. It is high if the state's outcomes are nearly uniform
    in most of the 3ⁿ ways to measure each qubit in Z, X or Y. Use it to rank states of the same size by one number,
    which local Clifford gates do not change. It follows from the weights of the stabilizers, so it takes 2ⁿ steps at
    most, and not the 3ⁿ of the spectrum.

    Parameters
    ----------
    state
        A pure state, or a NetworkX graph for its graph state.
    engine
        How the stabilizers of n entangled qubits are counted:

        - "enumeration" visits all 2ⁿ, on all cores. The default limits allow about n = 45.
        - "trellis" takes 4^r steps a qubit, where r is the highest entropy of a cut in the best order of the qubits
          that it finds. The default limits allow about r = 12.
        - "auto" takes the one with the least estimated time.
    workers
        The number of threads for the enumeration; by default one for each core.
    progress
        True for a bar on standard error, or a function that is given the fraction of the work that is done.

    Returns
    -------
    Fraction
        The exact merit factor, which is higher for more entangled states.

    Raises
    ------
    LimitError
        If the engine cannot take the state, or the work would pass the limit ``seconds`` or ``memory_bytes``.
    TwoGraphError
        If the state is a ``MixedState`` or has no qubits, the engine is unknown, or ``workers`` is below 1.

    Examples
    --------
    >>> tg.merit_factor(nx.path_graph(3))
    Fraction(27, 13)
    >>> tg.merit_factor(tg.TwoGraphState(3))  # |000⟩ has no entanglement.
    Fraction(27, 37)
    """
    state = as_state(state)
    return merit_factor_of(fourth_moment(state, engine, workers, progress), state.num_qubits)


def fourth_moment(state: TwoGraphState, engine: WeightEngine, workers: int | None, progress: Progress) -> int:
    """3ⁿ times the fourth power of the Clifford L₄ norm."""
    engines: dict[str, Engine[int]] = {
        "enumeration": partial(_enumeration.offer_fourth_moment, Pool.of(None, workers)),
        "trellis": _trellis.offer_fourth_moment,
    }
    with reporting(progress, "merit factor") as report:
        solved = solve(state, "the exact merit factor", engines, engine, report)
        return math.prod(moment**factor.copies for factor, moment in solved)


def are_of_pure_state(lengths: Sequence[int]) -> bool:
    """Whether some sector lengths count 2ⁿ stabilizers. A mixed state has fewer."""
    n = len(lengths) - 1
    return sum(lengths) == 1 << n


def _lengths_of_pure(
    state: TwoGraphState, engine: WeightEngine, workers: int | None, progress: Progress
) -> SectorLengths:
    engines: dict[str, Engine[list[int]]] = {
        "enumeration": partial(_enumeration.offer_lengths, Pool.of(None, workers)),
        "trellis": _trellis.offer_lengths,
    }
    with reporting(progress, "sector lengths") as report:
        solved = solve(state, "counting the stabilizers by weight", engines, engine, report, polynomial=True)
    return SectorLengths(product_over(solved))


def _lengths_of_mixed(
    state: MixedState, engine: WeightEngine, workers: int | None, progress: Progress
) -> SectorLengths:
    n = state.num_qubits
    pure = state.purification()
    if pure.num_qubits == n:
        return _lengths_of_pure(pure, engine, workers, progress)
    group = generators_of(state)
    generators = list(zip(to_ints(group.x), to_ints(group.z), strict=True))
    purified_graph = array_of(pure)[: pure.num_qubits]
    with reporting(progress, "sector lengths") as report:
        return SectorLengths(counts_by_weight(generators, n, purified_graph, engine, Pool.of(None, workers), report))
