"""Qiskit's ``Statevector`` as a referee. It knows every amplitude, and each operation on n qubits costs about 2ⁿ."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
import stim

from tg_quantum.core._cliffords import Matrix
from tg_quantum.simulation._trace import DEFERRED
from tg_quantum.verify._report import DENSE_QUBITS, CannotCheck
from tg_quantum.verify.referees._operators import (
    INTO_Z,
    PRODUCT_ROTATIONS,
    Product,
    impossible_outcome,
    is_negated,
    product_of,
    stim_matrix,
)

if TYPE_CHECKING:
    from qiskit.quantum_info import Statevector

AMPLITUDE_TOLERANCE = 1e-6
"""A vector that is shorter than this counts as zero. It is well above the rounding that a long run gathers."""

_MOST_WORK = 2**31
"""The number of amplitudes that a replay may update in all. More would check longer runs, and take longer."""

_WORK_OF_A_CALL = 2**14
"""Whatever the size of the vector, one call to Qiskit takes about as long as updating this many amplitudes."""


class DenseReferee:
    """Follows a run with a dense vector. Its methods are explained in ``_referees.py``.

    Its qubit k is the source's qubit ``source_qubits[k]``, and ``operations`` is the length of the run to come.
    """

    def __init__(self, source_qubits: Sequence[int], operations: int = 0) -> None:
        num_qubits = len(source_qubits)
        if operations * (2**num_qubits + _WORK_OF_A_CALL) > _MOST_WORK:
            raise CannotCheck(f"{operations:,} operations on a dense vector of {num_qubits} qubits take too long")
        from qiskit.quantum_info import Statevector

        self.source_qubits = source_qubits
        # Qiskit takes the dimension of each subsystem. With no qubits there is just one amplitude.
        dimensions = (2,) * num_qubits if num_qubits else 1
        self.vector: Statevector = Statevector.from_int(0, dimensions)

    def apply_matrix(self, matrix: Matrix, qubits: Sequence[int]) -> None:
        self.vector = self.vector.evolve(matrix, list(qubits))

    def apply_instruction(self, instruction: stim.CircuitInstruction) -> None:
        name = instruction.name
        for group in instruction.target_groups():
            if name in PRODUCT_ROTATIONS:
                self._rotate_about_product(group, 1j if name == "SPP" else -1j)
            else:
                self.apply_matrix(stim_matrix(name), [target.value for target in group])

    def _rotate_about_product(self, group: list[stim.GateTarget], phase: complex) -> None:
        """Multiply the -1 eigenspace of a signed Pauli product by a phase."""
        plus, minus = self._split_by_eigenvalue(product_of(group))
        if is_negated(group):
            plus, minus = minus, plus
        self.vector = plus + minus * phase

    def _split_by_eigenvalue(self, product: Product) -> tuple[Statevector, Statevector]:
        """The parts (1 ± P)/2 · vector, in the +1 and the -1 eigenspace of the product P."""
        flipped = self.vector
        for letter, qubit in reversed(product):
            flipped = flipped.evolve(stim_matrix(letter), [qubit])
        return (self.vector + flipped) / 2, (self.vector - flipped) / 2

    def apply_pauli(self, letter: str, qubit: int) -> None:
        self.apply_matrix(stim_matrix(letter), [qubit])

    def turn_phase(self, angle: float) -> None:
        self.vector *= np.exp(1j * angle)

    def project(self, product: Product, outcome: int) -> None:
        kept = self._split_by_eigenvalue(product)[outcome]
        norm = np.linalg.norm(kept.data)
        if norm < AMPLITUDE_TOLERANCE:
            raise impossible_outcome(product, outcome, self.source_qubits)
        self.vector = kept / norm

    def project_each(self, letter: str, qubits: Sequence[int], outcomes: Sequence[int]) -> None:
        for qubit, outcome in zip(qubits, outcomes, strict=True):
            if outcome == DEFERRED:
                self._swap_for_fresh(letter, qubit)
            else:
                self.project([(letter, qubit)], outcome)

    def _swap_for_fresh(self, letter: str, qubit: int) -> None:
        from qiskit.quantum_info import Statevector

        fresh = self.vector.num_qubits
        if fresh >= max(DENSE_QUBITS, len(self.source_qubits)):
            raise CannotCheck("with a qubit for each reset, the dense vector grows too large")
        self.vector = self.vector.expand(Statevector.from_label("0"))
        self.apply_matrix(stim_matrix("SWAP"), [qubit, fresh])
        self.apply_matrix(stim_matrix(INTO_Z[letter]), [qubit])

    def prepare(self, vector: Matrix, qubits: Sequence[int]) -> None:
        """Put ``vector`` on qubits that are in |0⟩, which makes a tensor product with the state of the others.

        So the new amplitude of a basis state is a product of two: the old amplitude of that basis state with ``qubits``
        set to 0, and the amplitude in ``vector`` of the bits that it has on ``qubits``.
        """
        from qiskit.quantum_info import Statevector

        # Each of these arrays has an element for every basis state.
        basis_states = np.arange(self.vector.dim)
        index_in_old = basis_states.copy()
        index_in_vector = np.zeros_like(basis_states)
        for place, qubit in enumerate(qubits):
            bit_on_qubit = (basis_states >> qubit) & 1
            index_in_old -= bit_on_qubit << qubit
            index_in_vector += bit_on_qubit << place
        self.vector = Statevector(self.vector.data[index_in_old] * vector[index_in_vector])

    def are_in_zero(self, qubits: Sequence[int]) -> bool:
        return bool(np.isclose(self.vector.probabilities(qubits)[0], 1))

    def amplitudes(self, positions: Sequence[int]) -> Matrix:
        """The vector on the qubits at ``positions``, in that order, with any others at 0."""
        indices = np.zeros(1, np.int64)
        for position in positions:
            indices = np.concatenate([indices, indices + 2**position])
        return np.asarray(self.vector.data[indices])
