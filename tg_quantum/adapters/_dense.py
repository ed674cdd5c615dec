"""Dense state vectors, in and out."""

from __future__ import annotations

import cmath

import numpy as np
from numpy.typing import ArrayLike

from tg_quantum._support._limits import require
from tg_quantum.core._arguments import as_choice
from tg_quantum.core._cliffords import OMEGA_POWERS, TOLERANCE, Matrix, split_angle
from tg_quantum.core._layout import LEFT, LOOPS, Q
from tg_quantum.core._mixed import AnyState, as_mixed
from tg_quantum.core._state import (
    StateLike,
    TwoGraphState,
    add_to_phase,
    array_of,
    as_state,
)
from tg_quantum.errors import NotStabilizerError
from tg_quantum.gf2._packing import bits_of, to_ints

_NORM_SLACK = 1e-5
"""Room for a norm that was summed in single precision. The direction is held to TOLERANCE."""

_BATCH_BITS = 14


def _reverse_qubits(vector: Matrix) -> Matrix:
    return vector.reshape([2] * (len(vector).bit_length() - 1)).T.flatten()


def to_statevector(state: StateLike, *, endian: str = "little") -> Matrix:
    """The 2ⁿ amplitudes, global phase included. Qubit 0 is the lowest bit unless ``endian="big"``.

    >>> tg.to_statevector(tg.from_stim(["-ZI", "IZ"])).real.tolist()
    [0.0, 1.0, 0.0, 0.0]
    """
    state = as_state(state)
    n, g = state.num_qubits, array_of(state)
    big = as_choice(endian, "endian", ("little", "big")) == "big"
    require("dense_qubits", n, "the number of qubits of a dense vector")
    rows = to_ints(g)
    if big:
        rows = [sum(1 << n - 1 - v for v in bits_of(row) if v < n) for row in rows]
        rows[:n] = rows[:n][::-1]
    left, loops, q = rows[LEFT], rows[LOOPS], rows[Q]
    right = [v for v in range(n) if not left >> v & 1]

    def span(vertices: list[int]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """For every setting of these free bits: the index, p, and the parities of their phase edges."""
        index, p, parities = np.zeros(1, np.int64), np.zeros(1, np.uint8), np.zeros(1, np.int64)
        for v in vertices:
            linear = 2 * (loops >> v & 1) + (q >> v & 1)
            p = np.concatenate([p, p + linear + 2 * (parities >> v & 1).astype(np.uint8)])
            index = np.concatenate([index, index ^ (1 << v | rows[v] & left)])
            parities = np.concatenate([parities, parities ^ rows[v] & ~left])
        return index, p, parities

    base = state.amplitude([loops >> v & left >> v & 1 for v in (range(n)[::-1] if big else range(n))])
    values = base * OMEGA_POWERS[::2] + 0.0
    vector = np.zeros(1 << n, np.complex128)
    index, p, _ = span(right[:_BATCH_BITS])
    index ^= loops & left
    for offset, constant, parities in zip(*span(right[_BATCH_BITS:]), strict=True):
        vector[index ^ offset] = values.take(p + constant + 2 * np.bitwise_count(index & parities) & 3)
    return vector


def as_vector(vector: ArrayLike, endian: str = "little") -> Matrix:
    """A user's amplitudes as a little-endian unit vector."""
    big = as_choice(endian, "endian", ("little", "big")) == "big"
    given = np.asarray(vector)
    if given.dtype.kind not in "biufc" or given.ndim == 0:
        raise TypeError(f"a state vector must be an array of numbers, not {type(vector).__name__}")
    if given.size not in given.shape or given.size.bit_count() != 1:
        raise NotStabilizerError(f"a state vector has 2^n entries along one axis, but this has shape {given.shape}")
    require("dense_qubits", given.size.bit_length() - 1, "the number of qubits of a dense vector")
    amplitudes = given.astype(np.complex128).ravel()
    norm = float(np.linalg.norm(amplitudes)) if np.isfinite(amplitudes).all() else np.nan
    if not abs(norm - 1) <= _NORM_SLACK:
        raise NotStabilizerError(f"the vector has norm {norm:.6g}; give finite amplitudes with norm 1")
    amplitudes /= norm
    return _reverse_qubits(amplitudes) if big else amplitudes


def state_of_vector(vector: Matrix, tolerance: float = TOLERANCE) -> TwoGraphState:
    """Read (G, R, Q) from O(n²) amplitudes of a unit vector, then confirm it on all of them."""
    n, sizes = len(vector).bit_length() - 1, np.abs(vector)
    support = np.flatnonzero(sizes > sizes.max() / 2)
    origin = int(support[0])
    # In a sorted affine space, entry 2^j differs from entry 0 by row j of the reduced echelon basis.
    basis = [int(support[1 << j]) ^ origin for j in range(len(support).bit_length() - 1)]
    right = [row.bit_length() - 1 for row in basis]

    def p(shift: int) -> int:
        return round(cmath.phase(vector[origin ^ shift] / vector[origin]) / (np.pi / 2)) % 4

    edges = [(v, v) for v in bits_of(origin)]
    for j, (v, row) in enumerate(zip(right, basis, strict=True)):
        edges += [(v, u) for u in bits_of(row) if u != v] + [(v, v)] * (p(row) >= 2)
        edges += [(v, right[i]) for i in range(j) if (p(row ^ basis[i]) - p(row) - p(basis[i])) % 4]
    odd = [v for v, row in zip(right, basis, strict=True) if p(row) % 2]
    state = TwoGraphState.from_edges(n, edges, right=right, q=odd)
    candidate = to_statevector(state)
    angle = cmath.phase(np.vdot(candidate, vector))
    candidate *= cmath.exp(1j * angle)
    if (distance := np.linalg.norm(candidate - vector)) > tolerance:
        worst = int(np.abs(candidate - vector).argmax())
        raise NotStabilizerError(
            f"the vector is not a stabilizer state to within {tolerance:g} (it is {distance:.2g} away): "
            f"the amplitude of |{format(worst, f'0{n}b')[::-1]}⟩ is {vector[worst]:.8g}, "
            f"where the others call for {candidate[worst]:.8g}; a stabilizer state has equal magnitudes "
            "on an affine subspace, and phases that are a quadratic form in powers of i"
        )
    power, rest = split_angle(angle, tolerance)
    add_to_phase(state, power * np.pi / 4 + rest)
    return state.canonical()


def to_density_matrix(state: AnyState, *, endian: str = "little") -> Matrix:
    """The 2ⁿ × 2ⁿ matrix of a pure or mixed state, which Qiskit's ``DensityMatrix`` takes as it is.

    >>> tg.to_density_matrix(tg.MixedState.from_stabilizers(["ZZ"])).diagonal().real.round(9).tolist()
    [0.5, 0.0, 0.0, 0.5]
    """
    mixed = as_mixed(state)
    n, big = mixed.num_qubits, as_choice(endian, "endian", ("little", "big")) == "big"
    require("dense_qubits", 2 * n, "twice the number of qubits of a density matrix")
    vector = to_statevector(mixed.purification(), endian=endian)
    columns = vector.reshape(1 << n, -1) if big else vector.reshape(-1, 1 << n).T
    return np.asarray(columns @ columns.conj().T)
