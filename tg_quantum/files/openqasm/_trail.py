"""The instructions that a program has left so far, and the classical cells whose values decide the next ones.

All that can be worked out while reading is. A cell whose value depends on a measurement lives in the run's memory
instead, and only a condition on such a cell becomes control flow in the circuit.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from qiskit import circuit as qc

from tg_quantum._support._limits import require
from tg_quantum.adapters.qiskit._instructions import Computation
from tg_quantum.adapters.qiskit._places import LINE_FINDER
from tg_quantum.files.openqasm._syntax import Invalid, Problem
from tg_quantum.files.openqasm._values import BIT, Later, Type, Value, converted

UNSET, IN_MEMORY = object(), object()

Action = Callable[[], object]


@dataclass(eq=False, slots=True)
class Cell:
    """One bit, or one value of any other type."""

    value: Any
    serial: int
    is_bit: bool
    place: int | None = None


class Op(NamedTuple):
    operation: Any
    qubits: Sequence[int]
    clbits: Sequence[int]
    line: str | int


class Nested(NamedTuple):
    """Control flow, as a function from the circuit's bits and the bodies' circuits to Qiskit's operation."""

    make: Callable[[list[Any], list[Any]], Any]
    bodies: list[list[Op]]


class Broadcast(NamedTuple):
    """A gate on whole registers. It is written out last, so that too many are refused before they take room."""

    gate: Any
    operands: list[Sequence[int]]


def groups_of(operands: Sequence[Sequence[int]]) -> list[tuple[int, ...]]:
    """The qubits of each gate that a call on registers stands for."""
    size = max(map(len, operands), default=1)
    return list(zip(*(itertools.repeat(each[0], size) if len(each) == 1 else each for each in operands), strict=True))


class Region(NamedTuple):
    ops: list[Op]
    before: dict[Cell, Any]
    """The cells from outside that were written, each with its earlier value."""


class Trail:
    def __init__(self, version: int) -> None:
        self.ops: list[Op] = []
        self.line: str | int = 0
        self.num_clbits = self.work = 0
        self._version = version
        self._serials, self._places = itertools.count(1), itertools.count(-1, -1)
        self._before: dict[Cell, Any] = {}
        self._outside = 0
        """The cells with a smaller serial number are from outside the present region."""

    def count(self, work: int) -> None:
        self.work += work
        require("instructions", self.work, "the number of instructions")

    def emit(self, operation: Any, qubits: Sequence[int] = (), clbits: Sequence[int] = ()) -> None:
        self.ops.append(Op(operation, qubits, clbits, self.line))

    def cell(self, *, is_bit: bool = False) -> Cell:
        return Cell(0 if is_bit else UNSET, next(self._serials), is_bit)

    def place_of(self, cell: Cell) -> int:
        if cell.place is None:
            cell.place = self.num_clbits if cell.is_bit else next(self._places)
            self.num_clbits += cell.is_bit
        return cell.place

    def read(self, cell: Cell, type: Type) -> Value:
        if cell.value is UNSET:
            raise Invalid("a variable is read before it has a value")
        if cell.value is not IN_MEMORY:
            return Value(type, cell.value)
        place = self.place_of(cell)

        def fetch(memory: Any) -> Any:
            if memory[place] is None:
                raise Invalid("a variable is read before it has a value")
            return memory[place]

        return Value(type, Later(fetch, frozenset([place])))

    def assume(self, cell: Cell, value: Any) -> None:
        """Note what a cell now holds."""
        if cell.serial < self._outside:
            self._before.setdefault(cell, cell.value)
        cell.value = value

    def _store(self, cell: Cell, value: Value) -> Op:
        line, version = self.line, self._version

        def compute(memory: Any) -> Any:
            try:
                return value.at(memory)
            except Problem as problem:
                raise problem.at(line, version) from None
            except (ArithmeticError, ValueError) as error:
                raise Invalid(str(error)).at(line, version) from None

        return Op(Computation(self.place_of(cell), compute, value.reads), (), (), line)

    def write(self, cell: Cell, value: Value) -> None:
        if not value.is_known:
            self.ops.append(self._store(cell, value))
        self.assume(cell, value.content if value.is_known else IN_MEMORY)

    def snapshot(self, value: Value) -> Value:
        """The value as it is at this point of the run, whatever is written later."""
        cell = self.cell()
        self.write(cell, value)
        return self.read(cell, value.type)

    def _flush(self, cell: Cell, value: Any, ops: list[Op]) -> None:
        """Have ``ops`` end by putting a known value into the cell's place in memory."""
        if value is not IN_MEMORY and value is not UNSET:
            ops.append(self._store(cell, Value(BIT, value)))

    def measure(self, qubit: int, cell: Cell) -> None:
        self.emit(qc.Measure(), (qubit,), (self.place_of(cell),))
        self.assume(cell, IN_MEMORY)

    def region(self, action: Action) -> Region:
        """Do something, and hand back its instructions instead of keeping them."""
        outer = self.ops, self._before, self._outside
        self.ops, self._before, self._outside = [], {}, next(self._serials)
        region = Region(self.ops, self._before)
        try:
            action()
        finally:
            self.ops, self._before, self._outside = outer
        for cell, value in region.before.items():
            if cell.serial < self._outside:
                self._before.setdefault(cell, value)
        return region

    def _attempt(self, action: Action) -> tuple[list[Op], dict[Cell, Any]]:
        """The instructions of something that may not happen, and the values that it would leave."""
        region, line = self.region(action), self.line
        after = {cell: cell.value for cell in region.before}
        for cell, value in region.before.items():
            cell.value = value
        self.line = line
        return region.ops, after

    def _nest(self, make: Callable[[list[Any], list[Any]], Any], bodies: list[list[Op]], *clbits: int) -> None:
        qubits = {qubit for body in bodies for op in body for qubit in op.qubits}
        bits = {*clbits, *(bit for body in bodies for op in body for bit in op.clbits)}
        self.emit(Nested(make, bodies), sorted(qubits), sorted(bits))

    def branch(self, condition: Value, then: Action, otherwise: Action = lambda: None) -> None:
        condition, line = converted(condition, BIT), self.line
        if condition.is_known:
            (then if condition.content else otherwise)()
            return
        self.write(flag := self.cell(is_bit=True), condition)
        paths = [self._attempt(then), self._attempt(otherwise)]
        self.line = line
        for cell in paths[0][1] | paths[1][1]:
            first, second = (after.get(cell, cell.value) for _, after in paths)
            if first != second:
                self._flush(cell, first, paths[0][0])
                self._flush(cell, second, paths[1][0])
            self.assume(cell, first if first == second else IN_MEMORY)
        bit, bodies = self.place_of(flag), [paths[0][0], *[paths[1][0]] * bool(paths[1][0])]
        self._nest(lambda bits, circuits: qc.IfElseOp((bits[bit], True), *circuits), bodies, bit)

    def loop_while(self, flag: Cell, one_pass: Action) -> None:
        """Repeat while a bit in memory is set. Whatever a pass changes has to live in memory too."""
        line = self.line
        while True:
            ops, after = self._attempt(one_pass)
            changing = [cell for cell, value in after.items() if cell.value is not IN_MEMORY and value != cell.value]
            if not changing:
                break
            for cell in changing:
                self._flush(cell, cell.value, self.ops)
                self.assume(cell, IN_MEMORY)
        self.line = line
        for cell, value in after.items():
            if cell.value is IN_MEMORY:
                self._flush(cell, value, ops)
        bit = self.place_of(flag)
        self._nest(lambda bits, circuits: qc.WhileLoopOp((bits[bit], True), *circuits), [ops], bit)

    def repeat(self, ops: list[Op], times: int) -> None:
        if ops:
            self._nest(lambda _, circuits: qc.ForLoopOp(range(times), None, *circuits), [ops])


def fill(circuit: Any, ops: list[Op], qubits: Any, clbits: list[Any]) -> Any:
    """Append instructions to a circuit, given Qiskit's object for each qubit and bit, and note their lines."""
    lines = []
    for operation, on, bits, line in ops:
        groups: Sequence[Sequence[int]] = [on]
        if isinstance(operation, Broadcast):
            operation, groups = operation.gate, groups_of(operation.operands)
        elif isinstance(operation, Nested):
            own = [qubits[qubit] for qubit in on], [clbits[bit] for bit in bits]
            bodies = [fill(qc.QuantumCircuit(*own), body, qubits, clbits) for body in operation.bodies]
            operation = operation.make(clbits, bodies)
        for group in groups:
            circuit._append(qc.CircuitInstruction(operation, [qubits[q] for q in group], [clbits[b] for b in bits]))
            lines.append(line)
    circuit.metadata[LINE_FINDER] = lines.__getitem__
    return circuit


def defined(operation: Any, ops: list[Op]) -> Any:
    """The operation, with a definition whose qubits are numbered from 0."""
    circuit = qc.QuantumCircuit(operation.num_qubits)
    operation.definition = fill(circuit, ops, circuit.qubits, [])
    return operation
