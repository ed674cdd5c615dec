"""What one Qiskit operation is: its matrix, an equal circuit, or the state that it prepares."""

from __future__ import annotations

import cmath
from collections.abc import Iterator
from typing import Any

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import AnnotatedOperation, ControlModifier, InverseModifier
from qiskit.circuit.library import Initialize, PauliEvolutionGate, PermutationGate, StatePreparation, UnitaryGate
from qiskit.exceptions import QiskitError
from qiskit.quantum_info import Clifford, Operator, SparsePauliOp, Statevector
from qiskit.synthesis import synth_permutation_basic

from tg_quantum.core._cliffords import TOLERANCE, Matrix

WIDEST_MATRIX = 10


def matrix_of(operation: Any) -> Matrix | None:
    """Qiskit's own matrix, or None if the operation is too wide, not unitary or opaque."""
    if operation.num_qubits > WIDEST_MATRIX or operation.num_clbits:
        return None
    try:
        matrix = np.asarray(Operator(operation).data, np.complex128)
    except QiskitError:
        return None
    return matrix if np.isfinite(matrix).all() else None


def clifford_circuit(matrix: Matrix) -> QuantumCircuit | None:
    """A circuit of plain Clifford gates with this matrix, phase included, if there is one."""
    try:
        circuit = Clifford.from_matrix(matrix).to_circuit()
    except QiskitError:
        return None
    made = Operator(circuit).data
    angle = cmath.phase(np.vdot(made, matrix))
    if np.abs(cmath.exp(1j * angle) * made - matrix).max() > TOLERANCE:
        return None
    circuit.global_phase += angle
    return circuit


def _modified(operation: Any) -> QuantumCircuit | None:
    base = operation.base_op
    circuit = QuantumCircuit(base.num_qubits)
    circuit.append(base.to_instruction() if isinstance(base, Clifford) else base, circuit.qubits)
    for modifier in operation.modifiers:
        if isinstance(modifier, InverseModifier):
            circuit = circuit.inverse()
        elif isinstance(modifier, ControlModifier):
            circuit = circuit.control(modifier.num_ctrl_qubits, ctrl_state=modifier.ctrl_state, annotated=False)
        elif float(modifier.power).is_integer():
            body = circuit if modifier.power > 0 else circuit.inverse()
            circuit = QuantumCircuit(body.qubits)
            circuit.for_loop(range(abs(int(modifier.power))), None, body, body.qubits, [])
        else:
            return None
    return circuit


def _terms_commute(gate: Any) -> bool:
    parts = gate.operator if isinstance(gate.operator, list) else [gate.operator]
    sums = [part if isinstance(part, SparsePauliOp) else SparsePauliOp.from_sparse_observable(part) for part in parts]
    paulis = SparsePauliOp.sum(sums).paulis
    return len(paulis.commutes_with_all(paulis)) == len(paulis)


def definition_of(operation: Any) -> QuantumCircuit | None:
    """A circuit exactly equal to the operation, or None if it is known by its matrix alone, or not at all."""
    if isinstance(operation, Clifford):
        return operation.to_circuit()
    if isinstance(operation, PermutationGate):
        return synth_permutation_basic(operation.pattern)
    if isinstance(operation, AnnotatedOperation):
        try:
            return _modified(operation)
        except QiskitError:
            return None
    # The definition of a time evolution is a product formula, which is exact only for commuting terms.
    if isinstance(operation, UnitaryGate) or (
        isinstance(operation, PauliEvolutionGate) and not _terms_commute(operation)
    ):
        return None
    return getattr(operation, "definition", None)


def prepares_from_zero(operation: Any) -> bool:
    return isinstance(operation, StatePreparation) and operation.name == "state_preparation"


def prepared_factors(operation: Initialize | StatePreparation) -> Iterator[tuple[Matrix, range]]:
    """The state that the operation prepares, as vectors on ranges of its qubits."""
    params, width = operation.params, operation.num_qubits
    if len(params) == 1 and not isinstance(params[0], str):
        params = format(int(np.real(params[0])), f"0{width}b")
    if isinstance(params[0], str):
        for qubit, label in enumerate(reversed(params)):
            yield Statevector.from_label(label).data, range(qubit, qubit + 1)
    else:
        yield np.asarray(params, np.complex128), range(width)
