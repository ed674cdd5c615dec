"""Dense unitaries on a few qubits: their products, their nearest Clifford, and the local gates that hide one.

This module is about matrices alone. It has nothing to do with a ``Block`` of a lowered circuit.

All matrices are little-endian, as Qiskit's are: qubit 0 is the lowest bit of an index. Reshaped to one axis for each
qubit, such a matrix has its *last* qubit first.
"""

from __future__ import annotations

import cmath
import itertools
import math
from collections.abc import Sequence

import numpy as np
from qiskit import QuantumCircuit
from qiskit.exceptions import QiskitError
from qiskit.quantum_info import Clifford, Operator

from tg_quantum.core._cliffords import PAULIS, Matrix

_LEAST_PURITY = 0.9
"""How nearly an operator must be a tensor product, for which the purity is 1. This only rules unitaries out early:
what passes is checked against the tolerance afterwards."""


def width_of(matrix: Matrix) -> int:
    """The number of qubits."""
    return len(matrix).bit_length() - 1


def identity(width: int) -> Matrix:
    return np.eye(1 << width, dtype=np.complex128)


def then(matrix: Matrix, gate: Matrix, positions: Sequence[int]) -> Matrix:
    """The product gate · matrix: first the unitary ``matrix``, then ``gate`` on the qubits at these positions.

    The matrix may also be only some columns of a unitary.
    """
    width = width_of(matrix)
    k = len(positions)
    # The gate has k axes for its output and then k for its input. The matrix keeps one axis for all its columns.
    gate_tensor = gate.reshape([2] * (2 * k))
    matrix_tensor = matrix.reshape([2] * width + [-1])
    axes = [width - 1 - position for position in reversed(positions)]
    product = np.tensordot(gate_tensor, matrix_tensor, (range(k, 2 * k), axes))
    return np.moveaxis(product, range(k), axes).reshape(matrix.shape)


def without(matrix: Matrix, local_gates: Sequence[Matrix]) -> Matrix:
    """The unitary with one last gate on each qubit undone: followed by the inverse of each of ``local_gates``."""
    for qubit, gate in enumerate(local_gates):
        matrix = then(matrix, gate.conj().T, [qubit])
    return matrix


def conjugated_pauli(matrix: Matrix, letter: str, qubit: int) -> list[bool]:
    """The tableau's row (x, z, sign) for U·P·U†, if that is a Pauli product. Otherwise the row means nothing.

    A product ±i^(number of Y)·Xˣ·Zᶻ takes the basis state b to b ⊕ x, with the extra sign (-1)^(z·b). So its column 0
    gives x and the sign, and its column 2^q then gives bit q of z. Only those columns are computed.
    """
    single_bits = [1 << q for q in range(width_of(matrix))]
    columns_of_inverse = matrix[[0, *single_bits]].conj().T
    columns = matrix @ then(columns_of_inverse, PAULIS[letter], [qubit])

    x = int(np.abs(columns[:, 0]).argmax())
    first_entry = columns[x, 0]
    xs, zs = [], []
    for q, bit in enumerate(single_bits):
        entry = columns[x ^ bit, 1 + q]
        xs.append(bool(x & bit))
        zs.append(bool((entry * first_entry.conj()).real < 0))
    num_ys = sum(has_x and has_z for has_x, has_z in zip(xs, zs, strict=True))
    is_negative = bool((first_entry * (-1j) ** num_ys).real < 0)
    return [*xs, *zs, is_negative]


def nearest_clifford(matrix: Matrix) -> tuple[QuantumCircuit | None, float]:
    """A circuit of standard Clifford gates, with the phase, and the greatest difference between entries.

    The tableau is read off as if the matrix were Clifford. If that gives no valid one, the result is (None, ∞).
    """
    qubits = range(width_of(matrix))
    tableau = np.array([conjugated_pauli(matrix, letter, qubit) for letter in "XZ" for qubit in qubits])
    try:
        circuit = Clifford(tableau).to_circuit()
    except QiskitError:
        return None, math.inf
    made = Operator(circuit).data
    angle = cmath.phase(np.vdot(made, matrix))
    circuit.global_phase += angle
    return circuit, float(np.abs(cmath.exp(1j * angle) * made - matrix).max())


def local_gates_after(matrix: Matrix) -> list[Matrix] | None:
    """One gate for each qubit, such that the unitary may be a Clifford followed by these; or None if it cannot be.

    If it is, it maps each Pauli to a tensor product. On one qubit the factors of those products are I and the images
    of X, Y and Z under that qubit's gate, which we call its *axes*. Any two axes serve as the images of Z and X, since
    another choice differs by a Clifford.
    """
    width = width_of(matrix)
    axes_of_qubit: list[list[Matrix]] = [[] for _ in range(width)]
    for letter, source in itertools.product("XZ", range(width)):
        image = matrix @ then(matrix.conj().T, PAULIS[letter], [source])
        for qubit, axes in enumerate(axes_of_qubit):
            factor = _factor_on(image, qubit)
            if factor is None:
                return None
            # The overlap of two factors is ±2 if they are the same up to a sign, and 0 otherwise.
            is_new = all(abs(np.vdot(known, factor)) < 1 for known in (PAULIS["I"], *axes))
            if is_new:
                axes.append(factor)
    if any(len(axes) < 2 for axes in axes_of_qubit):
        return None
    return [_gate_taking_z_and_x_to(axes[0], axes[1]) for axes in axes_of_qubit]


def _factor_on(operator: Matrix, qubit: int) -> Matrix | None:
    """A unitary tensor product's factor on one qubit, scaled so that its square is I; or None if there is no such."""
    width = width_of(operator)
    # Take the qubit's row and column as one index, and all the others' as another. Then a tensor product has rank one.
    row_axis = width - 1 - qubit
    tensor = operator.reshape([2] * (2 * width))
    regrouped = np.moveaxis(tensor, (row_axis, width + row_axis), (0, 1)).reshape(4, -1)
    gram = regrouped @ regrouped.conj().T / len(operator)
    purity = np.vdot(gram, gram).real
    if purity < _LEAST_PURITY:
        return None

    # Every column of the Gram matrix is then a multiple of the factor. The largest is the most accurate.
    factor = gram[:, gram.diagonal().real.argmax()].reshape(2, 2)
    # If the factor is c times I or an axis, these are c² and |c|². This test, too, only rules out early.
    scale_squared = np.trace(factor @ factor) / 2
    size_squared = np.vdot(factor, factor).real / 2
    if abs(scale_squared) < size_squared / 2:
        return None
    scaled: Matrix = factor / np.sqrt(scale_squared)
    return scaled


def _gate_taking_z_and_x_to(z: Matrix, x: Matrix) -> Matrix:
    """The one-qubit gate U with U·Z·U† = ``z`` and U·X·U† = ``x``.

    Its columns are the eigenvectors of ``z``, with the relative phase for which ``x`` takes one to the other.
    """
    _, eigenvectors = np.linalg.eigh(z + z.conj().T)
    down, up = eigenvectors.T
    phase = cmath.exp(1j * cmath.phase(np.vdot(down, x @ up)))
    return np.array([up, down * phase]).T
