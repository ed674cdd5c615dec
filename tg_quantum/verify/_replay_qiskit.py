"""Walks a Qiskit circuit along the branch that a trace records, with Qiskit's own view of each gate."""

from __future__ import annotations

import cmath
from collections.abc import Iterator, Sequence
from typing import Any

from qiskit import QuantumCircuit, transpile
from qiskit import circuit as qc
from qiskit.circuit.classical import expr
from qiskit.circuit.library import Initialize, UnitaryGate
from qiskit.exceptions import QiskitError
from qiskit.quantum_info import Clifford

from tg_quantum.adapters.qiskit._classical import Memory
from tg_quantum.adapters.qiskit._operations import matrix_of, prepared_factors, prepares_from_zero
from tg_quantum.simulation._trace import LEFT_OUT
from tg_quantum.verify._referees import DenseReferee, StimReferee
from tg_quantum.verify._report import CannotCheck
from tg_quantum.verify._stim_gates import Backlog, tableau_of

_WIDEST_TRIED_WHOLE = 6


class QiskitReplay:
    def __init__(self, referee: StimReferee | DenseReferee, trace: Iterator[int]) -> None:
        self._referee, self._trace = referee, trace
        self._backlog = Backlog(referee.simulator) if isinstance(referee, StimReferee) else None
        self._memory = Memory(0)

    def run(self, circuit: Any) -> None:
        self._memory = Memory(circuit.num_clbits)
        self._walk(circuit, range(circuit.num_qubits), range(circuit.num_clbits))
        self._catch_up(None)

    def _catch_up(self, qubits: Sequence[int] | None) -> None:
        if self._backlog is not None:
            self._backlog.clear(qubits)

    def _walk(self, circuit: Any, qubits: Sequence[int], clbits: Sequence[int]) -> Any:
        """Returns the break or continue that ended the circuit early, if one did."""
        if isinstance(self._referee, DenseReferee) and circuit.global_phase:
            self._referee.vector *= cmath.exp(1j * float(circuit.global_phase))
        scope = dict(zip(circuit.clbits, clbits, strict=True))
        for instruction in circuit.data:
            op = instruction.operation
            on = [qubits[circuit.find_bit(qubit).index] for qubit in instruction.qubits]
            bits = [scope[bit] for bit in instruction.clbits]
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
                self._memory.write(op.lvalue, self._memory.read(op.rvalue, scope), scope)
            elif isinstance(op, qc.Measure | qc.Reset | Initialize):
                self._collapse(op, on, bits)
            elif not isinstance(op, qc.Barrier | qc.Delay):
                self._gate(op, on, bits)
        return None

    def _passes(self, loop: Any, scope: dict[Any, int]) -> Iterator[Any]:
        if isinstance(loop, qc.WhileLoopOp):
            while self._memory.read(loop.condition, scope):
                yield loop.blocks[0]
            return
        values, variable, body = loop.params
        for value in values:
            if isinstance(variable, expr.Var):
                self._memory.write(variable, value, scope)
            bind = isinstance(variable, qc.Parameter)
            yield body.assign_parameters({variable: value}, strict=False) if bind else body

    def _chosen(self, op: Any, scope: dict[Any, int]) -> Any:
        if isinstance(op, qc.IfElseOp):
            return op.params[0 if self._memory.read(op.condition, scope) else 1]
        if isinstance(op, qc.SwitchCaseOp):
            cases = op.cases()
            return cases.get(self._memory.read(op.target, scope), cases.get(qc.CASE_DEFAULT))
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
            elif outcome:
                self._referee.pauli("X", qubit)
        if isinstance(op, Initialize):
            self._prepare(op, on)

    def _prepare(self, op: Any, on: list[int]) -> None:
        for vector, span in prepared_factors(op):
            self._referee.prepare(vector, [on[i] for i in span])

    def _gate(self, op: Any, on: list[int], bits: list[int]) -> None:
        referee = self._referee
        if isinstance(op, qc.Instruction) and not (on and isinstance(op, qc.Gate)):
            self._walk(op.definition, on, bits)
        elif isinstance(referee, DenseReferee):
            referee.evolve(op, on)
        elif prepares_from_zero(op) and self._all_zero(referee, on):
            self._prepare(op, on)
        elif not self._whole_in_stim(referee, op, on):
            self._walk(_smaller_gates(op), on, bits)

    def _all_zero(self, referee: StimReferee, qubits: list[int]) -> bool:
        self._catch_up(qubits)
        return all(referee.simulator.peek_z(qubit) == 1 for qubit in qubits)

    def _whole_in_stim(self, referee: StimReferee, op: Any, on: list[int]) -> bool:
        assert self._backlog is not None
        matrix = matrix_of(op) if len(on) <= _WIDEST_TRIED_WHOLE or isinstance(op, UnitaryGate) else None
        if matrix is not None and len(on) <= 2:
            self._backlog.apply(matrix, on)
        elif matrix is not None and (tableau := tableau_of(matrix)) is not None:
            self._catch_up(on)
            referee.simulator.do_tableau(tableau, on)
        else:
            return False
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
