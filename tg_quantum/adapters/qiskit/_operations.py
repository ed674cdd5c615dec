"""What one Qiskit operation is: its matrix, an equal circuit, or the state that it prepares."""

from __future__ import annotations

import cmath
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import AnnotatedOperation, ControlModifier, Gate, InverseModifier
from qiskit.circuit.library import (
    Initialize,
    PauliEvolutionGate,
    PermutationGate,
    StatePreparation,
    UnitaryGate,
    get_standard_gate_name_mapping,
)
from qiskit.exceptions import QiskitError
from qiskit.quantum_info import Clifford, Operator, SparsePauliOp, Statevector
from qiskit.synthesis import synth_permutation_basic

from tg_quantum.adapters.qiskit._blocks import identity, then
from tg_quantum.adapters.qiskit._instructions import does_nothing
from tg_quantum.core._cliffords import Matrix

WIDEST_MATRIX = 10
_MOST_KEPT = 1 << 10


_STANDARD = get_standard_gate_name_mapping()


def _own_matrix(operation: Any) -> Matrix | None:
    try:
        matrix = np.asarray(Operator(operation).data, np.complex128)
    except QiskitError:
        return None
    return matrix if np.isfinite(matrix).all() else None


@lru_cache(maxsize=1 << 12)
def standard_matrix(name: str, *params: float) -> Matrix | None:
    return _own_matrix(_STANDARD[name].base_class(*params))


def has_own_matrix(operation: Any) -> bool:
    """Whether the matrix is given apart from the definition, which may then be only an approximation."""
    if str(type(operation).__module__).startswith("qiskit.qasm2"):  # Its matrix is its definition multiplied out.
        return False
    overrides = getattr(type(operation), "to_matrix", Gate.to_matrix) is not Gate.to_matrix
    return overrides or hasattr(operation, "__array__") or isinstance(operation, AnnotatedOperation)


class Matrices:
    """Qiskit's matrices. A gate that occurs many times, or inside many others, is multiplied out once."""

    def __init__(self) -> None:
        self._known: dict[int, tuple[Any, Matrix | None]] = {}

    def of(self, operation: Any) -> Matrix | None:
        """None if the operation is too wide, not unitary or opaque."""
        if operation.num_qubits > WIDEST_MATRIX or operation.num_clbits:
            return None
        if id(operation) not in self._known:
            if len(self._known) > _MOST_KEPT:
                self._known.clear()
            # The operation is kept so that no other takes its id.
            self._known[id(operation)] = operation, self._computed(operation)
        return self._known[id(operation)][1]

    def of_instruction(self, instruction: Any) -> Matrix | None:
        if instruction.is_standard_gate():
            return standard_matrix(instruction.name, *map(float, instruction.params))
        return self.of(instruction.operation)

    def _computed(self, operation: Any) -> Matrix | None:
        if isinstance(operation, AnnotatedOperation) and operation.base_op.num_qubits:
            base = self.of(operation.base_op)
            if base is None:
                return None
            return _own_matrix(AnnotatedOperation(UnitaryGate(base, check_input=False), operation.modifiers))
        definition = None if has_own_matrix(operation) else getattr(operation, "definition", None)
        if definition is None:
            return _own_matrix(operation)
        matrix = cmath.exp(1j * float(definition.global_phase)) * identity(operation.num_qubits)
        for instruction in definition.data:
            if instruction.is_standard_gate() or not does_nothing(instruction.operation):
                if (part := self.of_instruction(instruction)) is None:
                    return None
                matrix = then(matrix, part, [definition.find_bit(qubit).index for qubit in instruction.qubits])
        return matrix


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
