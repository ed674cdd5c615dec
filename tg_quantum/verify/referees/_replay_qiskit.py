"""Walks a Qiskit circuit along the branch that a trace records, with Qiskit's own view of each gate.

Each measurement takes one entry from the trace, and so does each qubit of a reset or of an ``initialize``. Control flow
follows from those outcomes. Throughout, ``qubits`` has the referee's number for each qubit of the circuit or operation
at hand, and ``clbits`` has the place of each of its classical bits in the outermost circuit.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TypeAlias

from qiskit import QuantumCircuit, transpile
from qiskit import circuit as qc
from qiskit.circuit.classical import expr
from qiskit.circuit.library import Initialize, StatePreparation
from qiskit.exceptions import QiskitError
from qiskit.quantum_info import Clifford, Pauli

from tg_quantum.adapters.qiskit._classical import Scope, read, write
from tg_quantum.adapters.qiskit._instructions import Computation, does_nothing, measures_product
from tg_quantum.adapters.qiskit._operations import Matrices, definition_of, prepared_factors, prepares_from_zero
from tg_quantum.circuit._classical import Memory
from tg_quantum.simulation._trace import LEFT_OUT
from tg_quantum.verify._report import CannotCheck
from tg_quantum.verify.referees._backlog import Backlog
from tg_quantum.verify.referees._dense_referee import DenseReferee
from tg_quantum.verify.referees._referees import Referee

_WIDEST_TRIED_WHOLE = 6
"""A wider gate is taken apart if it can be. Its matrix says more directly what it is, but has 4ⁿ entries."""

_Jump: TypeAlias = "qc.BreakLoopOp | qc.ContinueLoopOp"


class QiskitReplay:
    def __init__(self, referee: Referee, trace: Iterator[int], tolerance: float) -> None:
        self._referee = referee
        self._trace = trace
        self._matrices = Matrices()
        self._memory = Memory(0)
        self._taker_of_matrices = referee if isinstance(referee, DenseReferee) else Backlog(referee, tolerance)

    def run(self, circuit: QuantumCircuit, qubits: Sequence[int]) -> None:
        """Raises ``StopIteration`` if the trace is too short."""
        self._memory = Memory(circuit.num_clbits)
        self._walk(circuit, qubits, range(circuit.num_clbits))
        if isinstance(self._taker_of_matrices, Backlog):
            self._taker_of_matrices.clear_all()

    def _catch_up(self, qubits: Sequence[int]) -> None:
        """See that the referee has had every gate so far on these qubits."""
        if isinstance(self._taker_of_matrices, Backlog):
            self._taker_of_matrices.clear(qubits)

    def _walk(
        self, circuit: QuantumCircuit, circuit_qubits: Sequence[int], circuit_clbits: Sequence[int]
    ) -> _Jump | None:
        """Replay a circuit or a body. Returns the break or continue that ended it early, if one did."""
        if circuit.global_phase:
            self._referee.turn_phase(float(circuit.global_phase))
        scope = dict(zip(circuit.clbits, circuit_clbits, strict=True))
        for instruction in circuit.data:
            qubits = [circuit_qubits[circuit.find_bit(qubit).index] for qubit in instruction.qubits]
            if instruction.is_standard_gate() and qubits:
                matrix = self._matrices.of_instruction(instruction)
                assert matrix is not None, "every standard gate has a matrix"
                self._taker_of_matrices.apply_matrix(matrix, qubits)
                continue
            clbits = [scope[clbit] for clbit in instruction.clbits]
            jump = self._do(instruction.operation, qubits, clbits, scope)
            if jump is not None:
                return jump
        return None

    def _do(self, operation: qc.Operation, qubits: list[int], clbits: list[int], scope: Scope) -> _Jump | None:
        """Replay anything but a standard gate. Returns a break or continue that an enclosing loop must act on."""
        if isinstance(operation, qc.BreakLoopOp | qc.ContinueLoopOp):
            return operation
        if isinstance(operation, qc.ForLoopOp | qc.WhileLoopOp):
            for body in self._passes(operation, scope):
                jump = self._walk(body, qubits, clbits)
                if isinstance(jump, qc.BreakLoopOp):
                    break
        elif isinstance(operation, qc.ControlFlowOp):
            body = self._chosen_body(operation, scope)
            if body is not None:
                return self._walk(body, qubits, clbits)
        elif isinstance(operation, qc.Store):
            value = read(operation.rvalue, scope, self._memory)
            write(operation.lvalue, value, scope, self._memory)
        elif isinstance(operation, qc.Measure):
            self._measure(qubits[0], clbits[0])
        elif isinstance(operation, qc.Reset):
            self._reset(qubits)
        elif isinstance(operation, Initialize):
            self._reset(qubits)
            self._prepare(operation, qubits)
        elif isinstance(operation, Computation):
            self._memory[operation.target] = operation.compute(self._memory)
        elif measures_product(operation):
            self._measure_product(operation.pauli(), qubits, clbits[0])
        elif not does_nothing(operation):
            self._apply_composite(operation, qubits, clbits)
        return None

    def _passes(self, loop: qc.ForLoopOp | qc.WhileLoopOp, scope: Scope) -> Iterator[QuantumCircuit]:
        """The body of each pass. The caller replays one before it asks for the next."""
        if isinstance(loop, qc.WhileLoopOp):
            while read(loop.condition, scope, self._memory):
                yield loop.blocks[0]
            return
        values, variable, body = loop.params
        for value in values:
            if isinstance(variable, expr.Var):
                write(variable, value, scope, self._memory)
            if isinstance(variable, qc.Parameter):
                yield body.assign_parameters({variable: value}, strict=False)
            else:
                yield body

    def _chosen_body(self, operation: qc.ControlFlowOp, scope: Scope) -> QuantumCircuit | None:
        """The body that an if, a switch or a box runs now, if any."""
        if isinstance(operation, qc.IfElseOp):
            if_true, if_false = operation.params
            return if_true if read(operation.condition, scope, self._memory) else if_false
        if isinstance(operation, qc.SwitchCaseOp):
            cases = operation.cases()
            value = read(operation.target, scope, self._memory)
            return cases.get(value, cases.get(qc.CASE_DEFAULT))
        return operation.blocks[0]

    def _measure(self, qubit: int, clbit: int) -> None:
        self._catch_up([qubit])
        outcome = next(self._trace)
        if outcome != LEFT_OUT:
            self._referee.project_each("Z", [qubit], [outcome])
            self._memory.bits[clbit] = outcome

    def _reset(self, qubits: list[int]) -> None:
        self._catch_up(qubits)
        for qubit in qubits:
            outcome = next(self._trace)
            self._referee.project_each("Z", [qubit], [outcome])
            if outcome == 1:
                self._referee.apply_pauli("X", qubit)

    def _measure_product(self, pauli: Pauli, qubits: list[int], clbit: int) -> None:
        self._catch_up(qubits)
        outcome = next(self._trace)
        if outcome == LEFT_OUT:
            return
        # Qiskit's label has qubit 0 on the right. Any sign is on the left, so the qubits run out before it.
        letters = reversed(pauli.to_label())
        product = [(letter, qubit) for letter, qubit in zip(letters, qubits, strict=False) if letter != "I"]
        is_negative = bool(pauli.phase)
        self._referee.project(product, outcome ^ is_negative)
        self._memory.bits[clbit] = outcome

    def _prepare(self, operation: Initialize | StatePreparation, qubits: list[int]) -> None:
        for vector, places in prepared_factors(operation):
            self._referee.prepare(vector, [qubits[place] for place in places])

    def _apply_composite(self, operation: qc.Operation, qubits: list[int], clbits: list[int]) -> None:
        """Apply a gate that is not standard, or an instruction that stands for a circuit."""
        is_gate_on_qubits = bool(qubits) and isinstance(operation, qc.Gate)
        if isinstance(operation, qc.Instruction) and not is_gate_on_qubits:
            self._walk(operation.definition, qubits, clbits)
            return

        if prepares_from_zero(operation):
            self._catch_up(qubits)
            if self._referee.are_in_zero(qubits):
                self._prepare(operation, qubits)
                return

        is_better_taken_apart = len(qubits) > _WIDEST_TRIED_WHOLE and definition_of(operation) is not None
        matrix = None if is_better_taken_apart else self._matrices.of(operation)
        if matrix is None:
            self._walk(_as_smaller_gates(operation), qubits, clbits)
        else:
            self._taker_of_matrices.apply_matrix(matrix, qubits)


def _as_smaller_gates(operation: qc.Operation) -> QuantumCircuit:
    """Qiskit's own circuit for an operation."""
    if isinstance(operation, Clifford):
        return operation.to_circuit()
    definition = getattr(operation, "definition", None)  # An Operation that is no Instruction may lack the attribute.
    if definition is not None:
        return definition
    alone = QuantumCircuit(operation.num_qubits)
    alone.append(operation, alone.qubits)
    try:
        return transpile(alone, basis_gates=["u", "cx"], optimization_level=0, qubits_initially_zero=False)
    except QiskitError:
        raise CannotCheck(f"Qiskit cannot break {operation.name} into gates that Stim has") from None
