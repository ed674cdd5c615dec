"""The entries of a trail, and how they become a Qiskit circuit.

An entry names qubits and bits by number, because a program may declare more of them at any point. Qiskit's objects for
them are put in at the end.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from qiskit import circuit as qc

from tg_quantum.adapters.qiskit._places import LINE_FINDER
from tg_quantum.files.openqasm._problems import Line


class Op(NamedTuple):
    """One entry of a trail."""

    operation: qc.Operation | Broadcast | ControlFlow
    qubits: Sequence[int]
    clbits: Sequence[int]
    line: Line


class Broadcast(NamedTuple):
    """A gate on whole registers. It is written out last, so that too many are refused before they take room."""

    gate: qc.Operation
    operands: Sequence[Sequence[int]]


class IfBit(NamedTuple):
    """One body or the other, by a classical bit of the circuit."""

    clbit: int
    then: list[Op]
    otherwise: list[Op]

    @property
    def bodies(self) -> list[list[Op]]:
        return [self.then, self.otherwise] if self.otherwise else [self.then]


class WhileBit(NamedTuple):
    """A body that runs for as long as a classical bit of the circuit is set."""

    clbit: int
    body: list[Op]

    @property
    def bodies(self) -> list[list[Op]]:
        return [self.body]


class Repeat(NamedTuple):
    """A body that runs a fixed number of times."""

    times: int
    body: list[Op]

    @property
    def bodies(self) -> list[list[Op]]:
        return [self.body]


ControlFlow: TypeAlias = IfBit | WhileBit | Repeat


def groups_of(operands: Sequence[Sequence[int]]) -> list[tuple[int, ...]]:
    """The qubits of each gate that a call on registers stands for. An operand of one qubit takes part in them all."""
    size = max(map(len, operands), default=1)
    columns = [itertools.repeat(operand[0], size) if len(operand) == 1 else operand for operand in operands]
    return list(zip(*columns, strict=True))


def are_gates(ops: list[Op]) -> bool:
    return all(isinstance(op.operation, qc.Gate | qc.AnnotatedOperation) for op in ops)


def fill(circuit: qc.QuantumCircuit, ops: list[Op], qubits: Sequence[qc.Qubit], clbits: Sequence[qc.Clbit]) -> None:
    """Append entries to an empty circuit and note their lines, given Qiskit's object for each qubit and bit."""
    lines = []
    for op in ops:
        groups: Sequence[Sequence[int]] = [op.qubits]
        if isinstance(op.operation, Broadcast):
            operation = op.operation.gate
            groups = groups_of(op.operation.operands)
        elif isinstance(op.operation, ControlFlow):
            bodies = []
            for body in op.operation.bodies:
                bodies.append(qc.QuantumCircuit([qubits[q] for q in op.qubits], [clbits[b] for b in op.clbits]))
                fill(bodies[-1], body, qubits, clbits)
            operation = _qiskits_control_flow(op.operation, bodies, clbits)
        else:
            operation = op.operation
        for group in groups:
            instruction = qc.CircuitInstruction(operation, [qubits[q] for q in group], [clbits[b] for b in op.clbits])
            # Qiskit documents _append as the quick way for callers that have made the checks of append themselves.
            circuit._append(instruction)  # noqa: SLF001
            lines.append(op.line)
    circuit.metadata[LINE_FINDER] = lines.__getitem__


def _qiskits_control_flow(
    flow: ControlFlow, bodies: list[qc.QuantumCircuit], clbits: Sequence[qc.Clbit]
) -> qc.ControlFlowOp:
    match flow:
        case IfBit():
            return qc.IfElseOp((clbits[flow.clbit], True), *bodies)
        case WhileBit():
            return qc.WhileLoopOp((clbits[flow.clbit], True), *bodies)
        case Repeat():
            return qc.ForLoopOp(range(flow.times), None, *bodies)


def with_definition(operation: qc.Instruction, ops: list[Op]) -> qc.Instruction:
    """Give an operation its definition, from entries that number its qubits from 0 and use no bits."""
    definition = qc.QuantumCircuit(operation.num_qubits)
    fill(definition, ops, definition.qubits, [])
    operation.definition = definition
    return operation
