"""The peak of the spectrum: the PAR, a basis that reaches it, and bounds on the geometric measure."""

from __future__ import annotations

from typing import Literal, NamedTuple

from tg_quantum._support._limits import limit
from tg_quantum._support._progress import Progress, reporting, silent
from tg_quantum.core._layout import LEFT, Q
from tg_quantum.core._state import StateLike, TwoGraphState, array_of, as_state
from tg_quantum.errors import LimitError
from tg_quantum.gf2._packing import unpack
from tg_quantum.metrics.engines import _branch_and_bound, _heuristics, _sweep
from tg_quantum.metrics.engines._bases import Peak
from tg_quantum.metrics.engines._planning import Engine, Factor, cheapest, factors_of, solve

PeakEngine = Literal["auto", "branch_and_bound", "bounds", "sweep"]
"""How the peak of a spectrum is found. ``par`` explains each choice."""

_ENGINES: dict[str, Engine[Peak]] = {
    "branch_and_bound": _branch_and_bound.offer_peak,
    "bounds": _heuristics.offer_peak,
    "sweep": _sweep.offer_peak,
}

_SECONDS_FOR_A_BOUND = 5.0
"""The most that the exact peak of a factor may cost, where a quick and perhaps looser bound would also do."""

# The engines name a Pauli to measure on the bare graph state. These give the gate after which reading the qubit does
# that. I, H and N read Z, X and Y; but the H on a vertex of L exchanges X with Z, and the S on one of Q, X with Y.
_GATE_IN_R = {"Z": "I", "X": "H", "Y": "N"}
_GATE_IN_L = {"Z": "H", "X": "I", "Y": "N"}
_GATE_IN_Q = {"Z": "I", "X": "N", "Y": "H"}


class Bounds(NamedTuple):
    """Two numbers between which a true value lies, as ``geometric_measure_bounds`` returns them.

    Attributes
    ----------
    lower
        The value is at least this.
    upper
        The value is at most this. If the two are equal, the value is known exactly.

    Examples
    --------
    >>> lower, upper = tg.geometric_measure_bounds(nx.path_graph(4))
    >>> lower, upper
    (2, 2)
    """

    lower: int
    upper: int


class StatePeak(NamedTuple):
    """The largest |L| that any transform of a state leaves, and a transform, over I, H and N, that does."""

    height: int
    transform: str


def par(state: StateLike, *, engine: PeakEngine = "auto", progress: Progress = False) -> int:
    """Return the peak-to-average power ratio (PAR) of a state over all local Pauli bases.

    Measure each qubit in Z, X or Y. The PAR is the highest probability of any outcome in any of these 3ⁿ bases, divided
    by the average probability 2⁻ⁿ. The paper calls it PAR_IHN. A high PAR means that the state is close to a product
    state, so a lower one means more entanglement. Local Clifford gates do not change it.

    The cost is exponential in general, but well below that of the whole spectrum.

    Parameters
    ----------
    state
        A pure state, or a NetworkX graph for its graph state.
    engine
        How the peak of n entangled qubits is found:

        - "branch_and_bound" searches the bases, and skips those that cannot win. The default limits allow about
          n = 38.
        - "bounds" finds a good basis greedily, and a cut whose entropy proves it the best. That is quick at any n,
          and works for grids, but many states have no such proof.
        - "sweep" takes any n, if in some order of the qubits no cut has more than about 6 bits of entropy.
        - "auto" takes the one with the least estimated time.
    progress
        True for a bar on standard error, or a function that is given the fraction of the work that is done.

    Returns
    -------
    int
        The PAR: a power of two, which is 2ⁿ for a product state.

    Raises
    ------
    LimitError
        If the engine cannot take the state, or the work would pass the limit ``seconds`` or ``memory_bytes``.
    TwoGraphError
        If the state is a ``MixedState``, or the engine is unknown.

    See Also
    --------
    peak_basis : A basis in which the peak is reached.

    Examples
    --------
    >>> tg.par(nx.cycle_graph(5)), tg.par(nx.star_graph(4)), tg.par(tg.TwoGraphState(5))
    (4, 16, 32)
    """
    return 1 << peak(as_state(state), engine, progress).height


def peak_basis(state: StateLike, *, engine: PeakEngine = "auto", progress: Progress = False) -> str:
    """Return one-qubit gates after which a state has as few nonzero amplitudes as any local Clifford gates allow.

    After these gates the state reaches its peak-to-average power ratio (PAR): it has 2ⁿ/PAR nonzero amplitudes. So
    they give its shortest expansion in a local Pauli basis, and the product of Pauli eigenstates that is closest to
    it. The cost is that of ``par``, which is exponential in general.

    Parameters
    ----------
    state
        A pure state, or a NetworkX graph for its graph state.
    engine
        How the peak of n entangled qubits is found. If several bases reach it, engines may return different ones.

        - "branch_and_bound" searches the bases, and skips those that cannot win. The default limits allow about
          n = 38.
        - "bounds" finds a good basis greedily, and a cut whose entropy proves it the best. That is quick at any n,
          and works for grids, but many states have no such proof.
        - "sweep" takes any n, if in some order of the qubits no cut has more than about 6 bits of entropy.
        - "auto" takes the one with the least estimated time.
    progress
        True for a bar on standard error, or a function that is given the fraction of the work that is done.

    Returns
    -------
    str
        A gate for each qubit, with qubit 0 on the left: I, H or N = H·S. Reading the qubit after it measures Z, X or Y.

    Raises
    ------
    LimitError
        If the engine cannot take the state, or the work would pass the limit ``seconds`` or ``memory_bytes``.
    TwoGraphError
        If the state is a ``MixedState``, or the engine is unknown.

    Examples
    --------
    >>> tg.peak_basis(tg.from_stim(["XII", "IYI", "IIZ"]))
    'HNI'
    """
    return peak(as_state(state), engine, progress).transform


def geometric_measure_bounds(state: StateLike) -> Bounds:
    """Return bounds on the geometric measure of entanglement, in bits.

    The measure is -log₂ max |⟨φ|ψ⟩|² over all product states φ: how far the state is from any unentangled one. It is
    hard to compute, but the two bounds often meet.

    The lower bound is the highest entropy of any cut that a search finds, which is the highest of all for unentangled
    factors of up to 10 qubits. The upper bound is n - log₂ PAR, from the peak-to-average power ratio (see ``par``).
    Where that would take more than five seconds for a factor, a basis that is found greedily serves instead.

    Parameters
    ----------
    state
        A pure state, or a NetworkX graph for its graph state.

    Returns
    -------
    Bounds
        The measure lies between ``lower`` and ``upper``, both included.

    Raises
    ------
    LimitError
        If the state is so large that even the greedy search would pass the limit ``seconds``.
    TwoGraphError
        If the state is a ``MixedState``.

    Examples
    --------
    >>> tg.geometric_measure_bounds(nx.cycle_graph(5))
    Bounds(lower=2, upper=3)
    >>> tg.geometric_measure_bounds(nx.grid_2d_graph(4, 4))
    Bounds(lower=8, upper=8)
    """
    lower = upper = 0
    for factor in factors_of(as_state(state)):
        factor.afford_search()
        upper_of_factor = factor.size - _affordable_height(factor)
        lower_of_factor = _heuristics.high_cut_rank(factor.adjacency, enough=upper_of_factor)
        upper += upper_of_factor * factor.copies
        lower += lower_of_factor * factor.copies
    return Bounds(lower, upper)


def peak(state: TwoGraphState, engine: PeakEngine = "auto", progress: Progress = False) -> StatePeak:
    """The peak of a whole state, put together from those of its factors."""
    with reporting(progress, "PAR") as report:
        solved = solve(state, "the exact PAR", _ENGINES, engine, report)
    height = 0
    paulis = [""] * state.num_qubits
    for factor, found in solved:
        height += found.height * factor.copies
        for qubits in factor.places:
            for qubit, pauli in zip(qubits.tolist(), found.paulis, strict=True):
                paulis[qubit] = pauli
    return StatePeak(height, _transform_that_measures(state, paulis))


def _transform_that_measures(state: TwoGraphState, paulis: list[str]) -> str:
    """The gates on a state that amount to measuring these Paulis on its bare graph state."""
    in_left = unpack(array_of(state)[LEFT], state.num_qubits)
    in_q = unpack(array_of(state)[Q], state.num_qubits)
    gates = []
    for v, pauli in enumerate(paulis):
        if in_left[v]:
            gates.append(_GATE_IN_L[pauli])
        elif in_q[v]:
            gates.append(_GATE_IN_Q[pauli])
        else:
            gates.append(_GATE_IN_R[pauli])
    return "".join(gates)


def _affordable_height(factor: Factor) -> int:
    """The height of a factor's peak if that can be found quickly, and else the best that a greedy search reaches."""
    try:
        offer = cheapest(factor, _ENGINES, "the exact PAR")
        if offer.seconds <= min(_SECONDS_FOR_A_BOUND, limit("seconds")):
            return offer.run(silent).height
    except LimitError:
        pass
    return _heuristics.good_peak(factor.adjacency).height
