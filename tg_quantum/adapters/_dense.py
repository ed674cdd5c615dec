"""Dense state vectors, in and out.

A state's amplitudes are 0 except on an affine space of basis states: the bits of R are free, and decide those of L.
There the amplitude is a constant times i^p, for a quadratic form p in the free bits.

Going out, that space is listed by doubling, one free bit at a time. Coming in, the space and the form are read from
O(n²) amplitudes; the state that they give is then written out and compared with all the others. Both take O(2ⁿ).
"""

from __future__ import annotations

import cmath
import math
from typing import NamedTuple, get_args

import numpy as np
from numpy.typing import ArrayLike

from tg_quantum._support._choices import Endian
from tg_quantum._support._limits import require
from tg_quantum.adapters._angles import snapped
from tg_quantum.core._arguments import as_choice
from tg_quantum.core._cliffords import OMEGA_POWERS, TOLERANCE, Matrix, holds_numbers
from tg_quantum.core._layout import LEFT, LOOPS, Q
from tg_quantum.core._mixed import AnyState, as_mixed
from tg_quantum.core._state import StateLike, TwoGraphState, add_to_phase, array_of, as_state
from tg_quantum.errors import NotStabilizerError
from tg_quantum.gf2._packing import Bytes, Ints, bits_of, to_ints

_ENDIANS: tuple[Endian, ...] = get_args(Endian)

_POWERS_OF_I = OMEGA_POWERS[::2]

_NORM_SLACK = 1e-5
"""Room for a norm that was summed in single precision. The direction must be right to within TOLERANCE."""

_BATCH_BITS = 14
"""The settings of this many free bits are written at once. With more, the working arrays would outgrow the processor's
cache; with fewer, Python's loop would take the time."""


def _is_big(endian: Endian) -> bool:
    """Whether a user's choice is "big". An unknown choice is refused."""
    return as_choice(endian, "endian", _ENDIANS) == "big"


class _Masks(NamedTuple):
    """A state's graph, with each set of vertices as an integer. Its bit v stands for bit v of an index."""

    neighbours: list[int]
    left: int
    loops: int
    q: int

    @classmethod
    def of(cls, state: TwoGraphState, is_big_endian: bool) -> _Masks:
        n = state.num_qubits
        rows = to_ints(array_of(state))
        if is_big_endian:
            # Rename each vertex v to n - 1 - v: in every row, and in the order of the rows of neighbours.
            rows = [_reversed_bits(row, n) for row in rows]
            rows[:n] = reversed(rows[:n])
        return cls(rows[:n], rows[LEFT], rows[LOOPS], rows[Q])


def _reversed_bits(mask: int, n: int) -> int:
    """The lowest n bits in reverse order."""
    return sum(1 << (n - 1 - v) for v in bits_of(mask) if v < n)


def _bit(mask: int, v: int) -> int:
    return (mask >> v) & 1


class _Settings(NamedTuple):
    """Three arrays, with one entry for each setting of some free bits. The other free bits are 0."""

    flips: Ints
    """The bits of the index that the setting flips: the free bits that are 1, and the bits of L that follow them."""
    p: Bytes
    """The power of i. It may wrap around, which does not change it modulo 4."""
    odd_neighbours: Ints
    """The vertices of R that have an odd number of neighbours among the bits that are 1."""


def _all_settings(masks: _Masks, free_bits: list[int]) -> _Settings:
    """List all settings of these bits. Each bit doubles the arrays: it is 0 in the first half, and 1 in the second."""
    flips = np.zeros(1, np.int64)
    p = np.zeros(1, np.uint8)
    odd_neighbours = np.zeros(1, np.int64)
    for v in free_bits:
        own_term = 2 * _bit(masks.loops, v) + _bit(masks.q, v)
        edge_terms = 2 * ((odd_neighbours >> v) & 1).astype(np.uint8)
        its_flips = (1 << v) | (masks.neighbours[v] & masks.left)
        its_phase_edges = masks.neighbours[v] & ~masks.left
        p = np.concatenate([p, p + own_term + edge_terms])
        flips = np.concatenate([flips, flips ^ its_flips])
        odd_neighbours = np.concatenate([odd_neighbours, odd_neighbours ^ its_phase_edges])
    return _Settings(flips, p, odd_neighbours)


def to_statevector(state: StateLike, *, endian: Endian = "little") -> Matrix:
    """Return the state's 2ⁿ amplitudes, global phase included.

    Time and memory grow as 2ⁿ: 28 qubits take 4 GB. For single amplitudes of a larger state, use its method
    ``amplitude``.

    Parameters
    ----------
    state
        A pure state, or a NetworkX graph for its graph state.
    endian
        "little" if qubit 0 is the lowest bit of an index, as in Qiskit; "big" if it is the highest.

    Returns
    -------
    numpy.ndarray
        A unit vector of ``complex128``.

    Raises
    ------
    LimitError
        If the state has more qubits than the limit ``dense_qubits``, which is 28 unless ``tg.limits`` changes it.
    TwoGraphError
        If the state is mixed, or ``endian`` is neither choice.
    TypeError
        If ``state`` is neither a state nor a graph.

    Examples
    --------
    Qubit 0 is 1, and qubit 1 is 0:

    >>> state = tg.from_stim(["-ZI", "IZ"])
    >>> tg.to_statevector(state).real.tolist()
    [0.0, 1.0, 0.0, 0.0]
    >>> tg.to_statevector(state, endian="big").real.tolist()
    [0.0, 0.0, 1.0, 0.0]
    """
    state = as_state(state)
    n = state.num_qubits
    is_big_endian = _is_big(endian)
    require("dense_qubits", n, "the number of qubits of a dense vector")
    masks = _Masks.of(state, is_big_endian)

    # The origin is the basis state in which all free bits are 0. Every other amplitude is its one times a power of i.
    origin = masks.loops & masks.left
    origin_bits = [_bit(origin, v) for v in range(n)]
    at_origin = state.amplitude(origin_bits[::-1] if is_big_endian else origin_bits)
    amplitude_for_power = at_origin * _POWERS_OF_I + 0.0  # Adding 0.0 turns each -0.0 into 0.0.

    free_bits = [v for v in range(n) if not _bit(masks.left, v)]
    batch = _all_settings(masks, free_bits[:_BATCH_BITS])
    rest = _all_settings(masks, free_bits[_BATCH_BITS:])
    indices = batch.flips ^ origin
    vector = np.zeros(1 << n, np.complex128)
    for flips, p, odd_neighbours in zip(rest.flips, rest.p, rest.odd_neighbours, strict=True):
        # Each edge between a 1 of the batch and a 1 of the rest brings a sign.
        edges_between = np.bitwise_count(indices & odd_neighbours)
        powers = (batch.p + p + 2 * edges_between) & 3  # That is modulo 4.
        vector[indices ^ flips] = amplitude_for_power.take(powers)
    return vector


def to_density_matrix(state: AnyState, *, endian: Endian = "little") -> Matrix:
    """Return the 2ⁿ × 2ⁿ density matrix of a pure or mixed state.

    Memory grows as 4ⁿ: 14 qubits take 4 GB. Qiskit's ``DensityMatrix`` takes the little-endian result as it is.

    Parameters
    ----------
    state
        A pure or mixed state, or a NetworkX graph for its graph state.
    endian
        "little" if qubit 0 is the lowest bit of an index, as in Qiskit; "big" if it is the highest.

    Returns
    -------
    numpy.ndarray
        A matrix of ``complex128`` with trace 1.

    Raises
    ------
    LimitError
        If twice the number of qubits is past the limit ``dense_qubits``, which is 28 unless ``tg.limits`` changes it.
    TwoGraphError
        If ``endian`` is neither choice.
    TypeError
        If ``state`` is neither a state nor a graph.

    Examples
    --------
    >>> tg.to_density_matrix(tg.MixedState.from_stabilizers(["ZZ"])).diagonal().real.round(9).tolist()
    [0.5, 0.0, 0.0, 0.5]
    """
    mixed = as_mixed(state)
    n = mixed.num_qubits
    is_big_endian = _is_big(endian)
    require("dense_qubits", 2 * n, "twice the number of qubits of a density matrix")
    # The environment's qubits come after the state's. Give each of its basis states a column, and sum over them.
    vector = to_statevector(mixed.purification(), endian=endian)
    columns = vector.reshape(1 << n, -1) if is_big_endian else vector.reshape(-1, 1 << n).T
    return np.asarray(columns @ columns.conj().T)


def as_vector(vector: ArrayLike, endian: Endian = "little") -> Matrix:
    """A user's amplitudes as a little-endian unit vector. They may also come as a single row or column."""
    is_big_endian = _is_big(endian)
    given = np.asarray(vector)
    if not holds_numbers(given) or given.ndim == 0:
        raise TypeError(f"a state vector must be an array of numbers, not {type(vector).__name__}")
    lies_along_one_axis = given.size in given.shape
    is_power_of_two = given.size.bit_count() == 1
    if not (lies_along_one_axis and is_power_of_two):
        raise NotStabilizerError(f"a state vector has 2^n entries along one axis, but this has shape {given.shape}")
    n = given.size.bit_length() - 1
    require("dense_qubits", n, "the number of qubits of a dense vector")

    amplitudes = given.astype(np.complex128).ravel()
    norm = float(np.linalg.norm(amplitudes)) if np.isfinite(amplitudes).all() else math.nan
    if math.isnan(norm) or abs(norm - 1) > _NORM_SLACK:
        raise NotStabilizerError(f"the vector has norm {norm:.6g}; give finite amplitudes with norm 1")
    amplitudes /= norm
    if is_big_endian:
        # With one axis for each qubit, transposing reverses their order.
        return amplitudes.reshape([2] * n).T.flatten()
    return amplitudes


def state_of_vector(vector: Matrix, tolerance: float = TOLERANCE) -> TwoGraphState:
    """The state of a little-endian unit vector, with its global phase, if it lies within the tolerance of one."""
    state = _only_candidate(vector)
    expected = to_statevector(state)
    angle = cmath.phase(np.vdot(expected, vector))
    expected *= cmath.exp(1j * angle)
    distance = np.linalg.norm(expected - vector)
    if distance > tolerance:
        worst = int(np.abs(expected - vector).argmax())
        bits = format(worst, f"0{state.num_qubits}b")[::-1]  # Qubit 0 is on the left.
        raise NotStabilizerError(
            f"the vector is not a stabilizer state to within {tolerance:g} (it is {distance:.2g} away): "
            f"the amplitude of |{bits}⟩ is {vector[worst]:.8g}, "
            f"where the others call for {expected[worst]:.8g}; a stabilizer state has equal magnitudes "
            "on an affine subspace, and phases that are a quadratic form in powers of i"
        )
    add_to_phase(state, snapped(angle, tolerance))
    return state.canonical()


def _only_candidate(vector: Matrix) -> TwoGraphState:
    """The state that the vector is, up to a phase, if it is a stabilizer state at all."""
    n = len(vector).bit_length() - 1
    magnitudes = np.abs(vector)
    support = np.flatnonzero(magnitudes > magnitudes.max() / 2)
    origin = int(support[0])
    # In a sorted affine space, entry 2^j differs from entry 0 by row j of the reduced echelon basis. The highest bit
    # of each row is a free bit, and its other bits are those of L that follow it.
    dimension = len(support).bit_length() - 1
    basis = [int(support[1 << j]) ^ origin for j in range(dimension)]
    right = [row.bit_length() - 1 for row in basis]

    def p(flips: int) -> int:
        """The power of i by which an amplitude differs from that of the origin."""
        return round(cmath.phase(vector[origin ^ flips] / vector[origin]) / (np.pi / 2)) % 4

    edges = [(v, v) for v in bits_of(origin)]
    q = []
    for j, (v, row) in enumerate(zip(right, basis, strict=True)):
        edges += [(v, u) for u in bits_of(row) if u != v]
        # With this free bit alone set, p is 2 for a loop, plus 1 for a vertex of Q.
        has_loop, is_in_q = divmod(p(row), 2)
        if has_loop:
            edges.append((v, v))
        if is_in_q:
            q.append(v)
        # With two set, p is more than the sum of their own terms if an edge joins them.
        for w, other_row in zip(right[:j], basis[:j], strict=True):
            if p(row ^ other_row) != (p(row) + p(other_row)) % 4:
                edges.append((v, w))
    return TwoGraphState.from_edges(n, edges, right=right, q=q)
