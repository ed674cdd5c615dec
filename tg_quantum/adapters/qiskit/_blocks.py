"""Dense unitaries on a few qubits: their products, their nearest Clifford, and the local gates that hide one."""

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
"""This only rules blocks out early. What passes is held to the tolerance afterwards."""


def then(matrix: Matrix, gate: Matrix, positions: Sequence[int]) -> Matrix:
    """A little-endian unitary followed by a gate on some of its qubits."""
    width, k = len(matrix).bit_length() - 1, len(positions)
    axes = [width - 1 - position for position in reversed(positions)]
    product = np.tensordot(gate.reshape([2] * 2 * k), matrix.reshape([2] * width + [-1]), (range(k, 2 * k), axes))
    return np.moveaxis(product, range(k), axes).reshape(matrix.shape)


def identity(width: int) -> Matrix:
    return np.eye(1 << width, dtype=np.complex128)


def conjugated_pauli(matrix: Matrix, letter: str, qubit: int) -> list[bool]:
    """The row (x, z, sign) of U·P·U†, if that is a Pauli. Its columns 0, 1, 2, 4, … decide it."""
    singles = [1 << q for q in range(len(matrix).bit_length() - 1)]
    columns = matrix @ then(matrix[[0, *singles]].conj().T, PAULIS[letter], [qubit])
    x = int(np.abs(columns[:, 0]).argmax())
    xs = [bool(x & single) for single in singles]
    zs = [bool((columns[x ^ single, 1 + q] * columns[x, 0].conj()).real < 0) for q, single in enumerate(singles)]
    num_ys = sum(a and b for a, b in zip(xs, zs, strict=True))
    return [*xs, *zs, bool((columns[x, 0] * (-1j) ** num_ys).real < 0)]


def nearest_clifford(matrix: Matrix) -> tuple[QuantumCircuit | None, float]:
    """A circuit of plain Clifford gates, with the phase, and the greatest difference between entries."""
    qubits = range(len(matrix).bit_length() - 1)
    try:
        table = np.array([conjugated_pauli(matrix, letter, qubit) for letter in "XZ" for qubit in qubits])
        circuit = Clifford(table).to_circuit()
    except QiskitError:
        return None, math.inf
    made = Operator(circuit).data
    angle = cmath.phase(np.vdot(made, matrix))
    circuit.global_phase += angle
    return circuit, float(np.abs(cmath.exp(1j * angle) * made - matrix).max())


def local_gates_after(matrix: Matrix) -> list[Matrix] | None:
    """One gate for each qubit, such that the unitary may be a Clifford followed by these.

    If it is, it maps each Pauli to a tensor product. On one qubit the factors of those products are I and the images
    of X, Y and Z under that qubit's gate, in some order; and any order serves, since they differ by a Clifford.
    """
    width = len(matrix).bit_length() - 1
    axes: list[list[Matrix]] = [[] for _ in range(width)]
    for letter, source in itertools.product("XZ", range(width)):
        image = (matrix @ then(matrix.conj().T, PAULIS[letter], [source])).reshape([2] * 2 * width)
        for qubit, found in enumerate(axes):
            # Split between this qubit and the rest, a tensor product has rank one.
            split = np.moveaxis(image, (width - 1 - qubit, 2 * width - 1 - qubit), (0, 1)).reshape(4, -1)
            gram = split @ split.conj().T / len(matrix)
            if np.vdot(gram, gram).real < _LEAST_PURITY:
                return None
            factor = gram[:, gram.diagonal().real.argmax()].reshape(2, 2)
            square = np.trace(factor @ factor) / 2
            if abs(square) < np.vdot(factor, factor).real / 4:
                return None
            factor = factor / np.sqrt(square)
            if all(abs(np.vdot(known, factor)) < 1 for known in (PAULIS["I"], *found)):
                found.append(factor)
    if any(len(found) < 2 for found in axes):
        return None
    return [_taking_z_and_x_to(*found[:2]) for found in axes]


def _taking_z_and_x_to(z: Matrix, x: Matrix) -> Matrix:
    down, up = np.linalg.eigh(z + z.conj().T)[1].T
    return np.array([up, down * cmath.exp(1j * cmath.phase(np.vdot(down, x @ up)))]).T


def without(matrix: Matrix, local_gates: Sequence[Matrix]) -> Matrix:
    """The unitary with one last gate on each qubit undone."""
    for qubit, gate in enumerate(local_gates):
        matrix = then(matrix, gate.conj().T, [qubit])
    return matrix
