"""Walks a Qiskit circuit along the branch that a trace records, with Qiskit's own view of each gate."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from qiskit import QuantumCircuit, transpile
from qiskit import circuit as qc
from qiskit.circuit.classical import expr
from qiskit.circuit.library import Initialize
from qiskit.exceptions import QiskitError
from qiskit.quantum_info import Clifford

from tg_quantum.adapters.qiskit._classical import read, write
from tg_quantum.adapters.qiskit._instructions import Computation, does_nothing, measures_product
from tg_quantum.adapters.qiskit._operations import Matrices, definition_of, prepared_factors, prepares_from_zero
from tg_quantum.circuit._classical import Memory
from tg_quantum.simulation._trace import LEFT_OUT
from tg_quantum.verify._report import CannotCheck
from tg_quantum.verify.referees._referees import DenseReferee, StimReferee
from tg_quantum.verify.referees._stim_gates import Backlog

_WIDEST_TRIED_WHOLE = 6


class QiskitReplay:
    def __init__(self, referee: StimReferee | DenseReferee, trace: Iterator[int], tolerance: float) -> None:
        self._referee, self._trace, self._tolerance = referee, trace, tolerance
        self._matrices = Matrices()
        self._backlog = Backlog(referee, tolerance) if isinstance(referee, StimReferee) else None
        self._memory = Memory(0)

    def run(self, circuit: Any, qubits: Sequence[int]) -> None:
        self._memory = Memory(circuit.num_clbits)
        self._walk(circuit, qubits, range(circuit.num_clbits))
        self._catch_up(None)

    def _catch_up(self, qubits: Sequence[int] | None) -> None:
        if self._backlog is not None:
            self._backlog.clear(qubits)

    def _walk(self, circuit: Any, qubits: Sequence[int], clbits: Sequence[int]) -> Any:
        """Returns the break or continue that ended the circuit early, if one did."""
        if circuit.global_phase:
            self._referee.turn(float(circuit.global_phase))
        scope = dict(zip(circuit.clbits, clbits, strict=True))
        for instruction in circuit.data:
            on = [qubits[circuit.find_bit(qubit).index] for qubit in instruction.qubits]
            if instruction.is_standard_gate() and on:
                self._unitary(self._matrices.of_instruction(instruction), on)
                continue
            op, bits = instruction.operation, [scope[bit] for bit in instruction.clbits]
            if isinstance(op, qc.BreakLoopOp | qc.ContinueLoopOp):
                return op
            if isinstance(op, qc.ForLoopOp | qc.WhileLoopOp):
                for body in self._passes(op, scope):
                    if isinstance(self._walk(body, on, bits), qc.BreakLoopOp):
                        break
            elif isinstance(op, qc.ControlFlowOp):
                body = self._chosen(op, scope)
                if body is not None and (jump := self._walk(body, on, bits)) is not None:
                    return jump
            elif isinstance(op, qc.Store):
                write(op.lvalue, read(op.rvalue, scope, self._memory), scope, self._memory)
            elif isinstance(op, qc.Measure | qc.Reset | Initialize):
                self._collapse(op, on, bits)
            elif isinstance(op, Computation):
                self._memory[op.target] = op.compute(self._memory)
            elif measures_product(op):
                self._measure_product(op.pauli(), on, bits[0])
            elif not does_nothing(op):
                self._gate(op, on, bits)
        return None

    def _passes(self, loop: Any, scope: dict[Any, int]) -> Iterator[Any]:
        if isinstance(loop, qc.WhileLoopOp):
            while read(loop.condition, scope, self._memory):
                yield loop.blocks[0]
            return
        values, variable, body = loop.params
        for value in values:
            if isinstance(variable, expr.Var):
                write(variable, value, scope, self._memory)
            bind = isinstance(variable, qc.Parameter)
            yield body.assign_parameters({variable: value}, strict=False) if bind else body

    def _chosen(self, op: Any, scope: dict[Any, int]) -> Any:
        if isinstance(op, qc.IfElseOp):
            return op.params[0 if read(op.condition, scope, self._memory) else 1]
        if isinstance(op, qc.SwitchCaseOp):
            cases = op.cases()
            return cases.get(read(op.target, scope, self._memory), cases.get(qc.CASE_DEFAULT))
        return op.blocks[0]

    def _collapse(self, op: Any, on: list[int], bits: list[int]) -> None:
        self._catch_up(on)
        for qubit in on:
            outcome = next(self._trace)
            if outcome == LEFT_OUT:
                continue
            self._referee.project_each("Z", [qubit], [outcome])
            if bits:
                self._memory.bits[bits[0]] = outcome
            elif outcome == 1:
                self._referee.pauli("X", qubit)
        if isinstance(op, Initialize):
            self._prepare(op, on)

    def _measure_product(self, pauli: Any, on: list[int], bit: int) -> None:
        self._catch_up(on)
        product = [(letter, q) for letter, q in zip(reversed(pauli.to_label()), on, strict=False) if letter != "I"]
        if (outcome := next(self._trace)) != LEFT_OUT:
            self._referee.project(product, outcome ^ bool(pauli.phase))
            self._memory.bits[bit] = outcome

    def _prepare(self, op: Any, on: list[int]) -> None:
        for vector, span in prepared_factors(op):
            self._referee.prepare(vector, [on[i] for i in span])

    def _gate(self, op: Any, on: list[int], bits: list[int]) -> None:
        if isinstance(op, qc.Instruction) and not (on and isinstance(op, qc.Gate)):
            self._walk(op.definition, on, bits)
        elif prepares_from_zero(op) and self._all_zero(on):
            self._prepare(op, on)
        elif not self._whole(op, on):
            self._walk(_smaller_gates(op), on, bits)

    def _all_zero(self, qubits: list[int]) -> bool:
        if isinstance(self._referee, DenseReferee):
            return bool(np.isclose(self._referee.vector.probabilities(qubits)[0], 1))
        self._catch_up(qubits)
        return all(self._referee.simulator.peek_z(qubit) == 1 for qubit in qubits)

    def _unitary(self, matrix: Any, on: list[int]) -> None:
        if isinstance(self._referee, DenseReferee):
            self._referee.evolve(matrix, on)
        elif self._backlog is not None:
            self._backlog.apply(matrix, on)

    def _whole(self, op: Any, on: list[int]) -> bool:
        """Apply a gate by its matrix, unless it is wide and can be taken apart exactly."""
        matrix = self._matrices.of(op) if len(on) <= _WIDEST_TRIED_WHOLE or definition_of(op) is None else None
        if matrix is None:
            return False
        self._unitary(matrix, on)
        return True


def _smaller_gates(op: Any) -> Any:
    if isinstance(op, Clifford):
        return op.to_circuit()
    if getattr(op, "definition", None) is not None:
        return op.definition
    alone = QuantumCircuit(op.num_qubits)
    alone.append(op, alone.qubits)
    try:
        return transpile(alone, basis_gates=["u", "cx"], optimization_level=0, qubits_initially_zero=False)
    except QiskitError:
        raise CannotCheck(f"Qiskit cannot break {op.name} into gates that Stim has") from None
