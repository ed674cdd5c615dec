"""What one Qiskit operation is: its matrix, an equal circuit, or the state that it prepares."""

from __future__ import annotations

import cmath
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import AnnotatedOperation, CircuitInstruction, Gate, Operation, Qubit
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
from qiskit.synthesis import LieTrotter, synth_permutation_basic

from tg_quantum.adapters.qiskit._blocks import identity, then
from tg_quantum.adapters.qiskit._instructions import does_nothing
from tg_quantum.adapters.qiskit._modifiers import as_modified, inverse_of, looped, with_exact_powers
from tg_quantum.core._cliffords import Matrix
from tg_quantum.errors import TwoGraphError

STANDARD_GATES = get_standard_gate_name_mapping()

WIDEST_NARROW = 6
"""The most qubits of a *narrow* gate, which is tried as one matrix although it has parts. That has 4ⁿ entries."""

WIDEST_MATRIX = 10
"""The most qubits for which a matrix is worked out. At 10 it takes 16 MB, and each one more multiplies that by four."""

_MOST_REMEMBERED = 1024
"""How many matrices a ``Matrices`` holds before it forgets them all, which bounds its memory."""

_MOST_STANDARD_CACHED = 4096
"""How many matrices of standard gates, each with its angles, are kept. They are small, and all circuits share them."""


def _matrix_by_qiskit(operation: Operation) -> Matrix | None:
    """Qiskit's matrix for the operation; or None if it has none, or one that is not finite."""
    try:
        with np.errstate(over="ignore", invalid="ignore"):  # A huge power may blow up the rounding of its base.
            matrix = np.asarray(Operator(operation).data, np.complex128)
    except (QiskitError, ValueError):  # An infinite angle gives a ValueError.
        return None
    return matrix if np.isfinite(matrix).all() else None


@lru_cache(maxsize=_MOST_STANDARD_CACHED)
def standard_matrix(name: str, *params: float) -> Matrix | None:
    return _matrix_by_qiskit(STANDARD_GATES[name].base_class(*params))


def has_own_matrix(operation: Operation) -> bool:
    """Whether the matrix is given apart from the definition, which may then be only an approximation."""
    if str(type(operation).__module__).startswith("qiskit.qasm2"):  # Its matrix is its definition multiplied out.
        return False
    if isinstance(operation, AnnotatedOperation):
        return True
    # Qiskit has no class for such operations. It looks for these two methods, so we do the same.
    overrides_to_matrix = getattr(type(operation), "to_matrix", Gate.to_matrix) is not Gate.to_matrix
    return overrides_to_matrix or hasattr(operation, "__array__")


def given_definition(operation: Operation) -> QuantumCircuit | None:
    """The circuit by which Qiskit defines an operation, if there is one. It may be only an approximation."""
    # An Operation need not be an Instruction, and then may lack the attribute.
    definition = getattr(operation, "definition", None)
    if definition is None or definition.num_qubits == operation.num_qubits:
        return definition
    if definition.num_qubits > operation.num_qubits:
        raise TwoGraphError(
            f"the gate {operation.name} has {operation.num_qubits} qubits, and its definition {definition.num_qubits}; "
            "give the gate as many"
        )
    # Some of Qiskit's gates with ancillas leave out the last ones if they do not need them.
    padded = definition.copy()
    padded.add_bits([Qubit() for _ in range(operation.num_qubits - definition.num_qubits)])
    return padded


class _Remembered(NamedTuple):
    operation: Operation
    """Kept so that no other object takes its id."""
    matrix: Matrix | None


class Matrices:
    """Qiskit's matrices. A gate that occurs many times, or inside many others, is multiplied out once."""

    def __init__(self) -> None:
        self._by_id: dict[int, _Remembered] = {}

    def of(self, operation: Operation) -> Matrix | None:
        """The operation's matrix; or None if it is too wide, not unitary or opaque."""
        if operation.num_qubits > WIDEST_MATRIX or operation.num_clbits:
            return None
        if id(operation) not in self._by_id:
            if len(self._by_id) > _MOST_REMEMBERED:
                self._by_id.clear()
            self._by_id[id(operation)] = _Remembered(operation, self._computed(operation))
        return self._by_id[id(operation)].matrix

    def of_instruction(self, instruction: CircuitInstruction) -> Matrix | None:
        if instruction.is_standard_gate():
            return standard_matrix(instruction.name, *map(float, instruction.params))
        return self.of(instruction.operation)

    def _computed(self, operation: Operation) -> Matrix | None:
        """Qiskit could do all this itself, but it would multiply out an inner gate again at each use."""
        if isinstance(operation, AnnotatedOperation) and operation.base_op.num_qubits:
            base = self.of(operation.base_op)
            modifiers = with_exact_powers(operation.modifiers)
            if base is None or modifiers is None:
                return None
            return _matrix_by_qiskit(AnnotatedOperation(UnitaryGate(base, check_input=False), modifiers))

        definition = None if has_own_matrix(operation) else given_definition(operation)
        if definition is None:
            return _matrix_by_qiskit(operation)
        matrix = cmath.exp(1j * float(definition.global_phase)) * identity(operation.num_qubits)
        for instruction in definition.data:
            if not instruction.is_standard_gate() and does_nothing(instruction.operation):
                continue
            part = self.of_instruction(instruction)
            if part is None:
                return None
            matrix = then(matrix, part, [definition.find_bit(qubit).index for qubit in instruction.qubits])
        return matrix


def definition_of(operation: Operation) -> QuantumCircuit | None:
    """A circuit exactly equal to the operation, or None if it is known by its matrix alone, or not at all."""
    if isinstance(operation, Clifford):
        return operation.to_circuit()
    if isinstance(operation, PermutationGate):
        return synth_permutation_basic(operation.pattern)
    if isinstance(operation, AnnotatedOperation):
        try:
            return _with_modifiers_applied(operation)
        except QiskitError:
            return None
    if isinstance(operation, UnitaryGate):
        return None
    if isinstance(operation, PauliEvolutionGate):
        # Its own definition may be an approximation, even a random one. For commuting terms this formula is exact.
        return LieTrotter().synthesize(operation) if _terms_commute(operation) else None
    return given_definition(operation)


def _with_modifiers_applied(operation: AnnotatedOperation) -> QuantumCircuit | None:
    """An inverse, a controlled gate or a power as a circuit; or None if it is known by its matrix alone."""
    modified = as_modified(operation)
    if modified is None:
        return None
    base = modified.base.to_instruction() if isinstance(modified.base, Clifford) else modified.base
    one_pass = QuantumCircuit(base.num_qubits)
    one_pass.append(base, one_pass.qubits, copy=False)
    for control in modified.controls:
        one_pass = one_pass.control(control.num_ctrl_qubits, ctrl_state=control.ctrl_state, annotated=False)
    if modified.exponent < 0:
        forwards = definition_of(one_pass.data[0].operation)
        if forwards is None:
            return None
        one_pass = inverse_of(forwards)
    return looped(one_pass, abs(modified.exponent))


def _terms_commute(evolution: PauliEvolutionGate) -> bool:
    """Whether all the Pauli terms of the Hamiltonian commute with each other."""
    parts = evolution.operator if isinstance(evolution.operator, list) else [evolution.operator]
    sums = [part if isinstance(part, SparsePauliOp) else SparsePauliOp.from_sparse_observable(part) for part in parts]
    terms = SparsePauliOp.sum(sums).paulis
    return len(terms.commutes_with_all(terms)) == len(terms)


def prepares_from_zero(operation: Operation) -> bool:
    """Whether this is ``prepare_state``. Its inverse has the same class, and another name."""
    return isinstance(operation, StatePreparation) and operation.name == "state_preparation"


def prepared_factors(operation: Initialize | StatePreparation) -> Iterator[tuple[Matrix, range]]:
    """The state that the operation prepares, as vectors on ranges of its qubits."""
    # The parameters are the characters of a label such as "0+r", or one basis state's number, or the amplitudes.
    params = operation.params
    width = operation.num_qubits
    if isinstance(params[0], str):
        label = params
    elif len(params) == 1:
        label = format(int(np.real(params[0])), f"0{width}b")
    else:
        yield np.asarray(params, np.complex128), range(width)
        return
    for qubit, character in enumerate(reversed(label)):
        yield Statevector.from_label(character).data, range(qubit, qubit + 1)
