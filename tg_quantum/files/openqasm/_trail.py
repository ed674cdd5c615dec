"""The instructions that a program has left so far, and the classical cells whose values decide the next ones.

A value is worked out while the program is read, if it can be. A cell whose value depends on a measurement lives in the
run's memory instead, and only a condition on such a cell becomes control flow in the circuit.

Under such a condition, both sides are evaluated from the same start, and the cells that they leave are compared. A cell
on which they agree stays known. One on which they differ moves into memory: each side ends by writing its own value
there. A loop is treated alike, and its body is evaluated again until no more cells move. So a branch costs the sum of
its sides, and a loop costs at most one pass for each cell that it changes, and one more.
"""

from __future__ import annotations

import enum
import itertools
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from qiskit import circuit as qc

from tg_quantum._support._limits import require
from tg_quantum.adapters.qiskit._instructions import Computation
from tg_quantum.circuit._classical import ClassicalValue, Memory
from tg_quantum.errors import TwoGraphError
from tg_quantum.files.openqasm._ops import Broadcast, ControlFlow, IfBit, Op, Repeat, WhileBit
from tg_quantum.files.openqasm._problems import (
    VALUE_ERRORS,
    BadValue,
    Invalid,
    Line,
    Problem,
    Unsupported,
    on_uncertain_path,
)
from tg_quantum.files.openqasm._values import BIT, Later, Type, Value, converted

Action: TypeAlias = Callable[[], None]
"""Evaluates a piece of the program, and so adds to the trail."""

_READ_TOO_EARLY = "a variable is read before it has a value"


class NotKnown(enum.Enum):
    """Why a cell holds no number."""

    UNSET = enum.auto()
    """The program has not yet given it a value."""
    IN_MEMORY = enum.auto()
    """Its value depends on a measurement, so a run has to look at the cell's place."""


@dataclass(eq=False, slots=True)
class Cell:
    """One bit, or one value of any other type."""

    value: ClassicalValue
    """A number, or a member of ``NotKnown``. While it is a number, whatever is at the cell's place is out of date."""
    serial: int
    """Cells are numbered as they are made, which tells whether one is older than a region."""
    is_bit: bool
    place: int | None = None
    """Its address in the memory, once ``Trail.place_of`` has been asked for that."""
    was_in_memory: bool = False
    """Whether a run may have written to its place."""
    is_in_array: bool = False


class Region(NamedTuple):
    """What a piece of the program did, kept apart from the trail."""

    ops: list[Op]
    before: dict[Cell, ClassicalValue]
    """The cells from outside that were written, each with its earlier value."""


class _Attempt(NamedTuple):
    """What a piece of the program would do, if it ran."""

    ops: list[Op]
    after: dict[Cell, ClassicalValue]
    """The cells from outside that it would write, each with its new value."""


class Trail:
    """The instructions so far. Cells are made, read and written through it, so that it can undo a write."""

    def __init__(self, version: int) -> None:
        self.version = version
        self.ops: list[Op] = []
        self.line: Line = 0
        """The line of the statement being evaluated."""
        self.num_clbits = 0
        self.work = 0
        """The sum of what ``count`` was given."""
        self.is_uncertain = False
        """Whether it depends on a measurement that the statement being evaluated runs at all."""
        self._serials = itertools.count(1)
        self._negative_places = itertools.count(-1, -1)
        self._before: dict[Cell, ClassicalValue] = {}
        """The ``before`` of the innermost region."""
        self._region_start = 0
        """The cells with a smaller serial number are from outside that region."""

    def count(self, work: int) -> None:
        """Charge statements, instructions or cells to the limit on instructions, before they take time or room."""
        self.work += work
        require("instructions", self.work, "the number of instructions")

    def emit(
        self, operation: qc.Operation | Broadcast | ControlFlow, qubits: Sequence[int] = (), clbits: Sequence[int] = ()
    ) -> None:
        self.ops.append(Op(operation, qubits, clbits, self.line))

    def measure(self, qubit: int, cell: Cell) -> None:
        self.emit(qc.Measure(), (qubit,), (self.place_of(cell),))
        self.assume(cell, NotKnown.IN_MEMORY)

    # Cells

    def new_cell(self, *, is_bit: bool = False) -> Cell:
        """A bit starts as 0, and anything else without a value."""
        return Cell(0 if is_bit else NotKnown.UNSET, next(self._serials), is_bit)

    def place_of(self, cell: Cell) -> int:
        """The address of a cell in the memory. It is given one when this is first asked."""
        if cell.place is None:
            if cell.is_bit:
                cell.place = self.num_clbits
                self.num_clbits += 1
            else:
                cell.place = next(self._negative_places)
        return cell.place

    def read(self, cell: Cell, as_type: Type) -> Value:
        """The value of a cell. If that is in memory, it follows later writes; ``snapshot`` prevents that."""
        if not isinstance(cell.value, NotKnown):
            return Value(as_type, cell.value)
        if cell.value is NotKnown.UNSET:
            raise BadValue(_READ_TOO_EARLY)
        place = self.place_of(cell)

        def fetch(memory: Memory) -> ClassicalValue:
            if memory[place] is None:  # It is set only on a path that this run did not take.
                raise BadValue(_READ_TOO_EARLY)
            return memory[place]

        return Value(as_type, Later(fetch, frozenset([place])))

    def write(self, cell: Cell, value: Value) -> None:
        """Assign to a cell. A known value leaves no instruction."""
        if value.is_known:
            self.assume(cell, value.content)
        else:
            self.ops.append(self._computation(cell, value))
            self.assume(cell, NotKnown.IN_MEMORY)

    def assume(self, cell: Cell, value: ClassicalValue) -> None:
        """Note what a cell now holds, a number or a member of ``NotKnown``, without any instruction."""
        if cell.serial < self._region_start:
            self._before.setdefault(cell, cell.value)
        cell.value = value
        if value is NotKnown.IN_MEMORY:
            cell.was_in_memory = True

    def write_out(self, bit: Cell) -> None:
        """Have a run leave a bit's value at its place, which for a known value it would not otherwise do."""
        if bit.was_in_memory or bit.value != 0:  # A place that no run writes to holds 0 already.
            self._spill(bit, bit.value, self.ops)

    def snapshot(self, value: Value) -> Value:
        """The value as it is at this point of the run, whatever is written later."""
        cell = self.new_cell()
        self.write(cell, value)
        return self.read(cell, value.type)

    def earlier_snapshot(self, value: Value, num_ops: int) -> Value:
        """The value as it was when the trail had this length."""
        later_ops = self.ops[num_ops:]
        del self.ops[num_ops:]
        snapshot = self.snapshot(value)
        self.ops += later_ops
        return snapshot

    def _computation(self, cell: Cell, value: Value) -> Op:
        """The instruction by which a run puts a value at a cell's place. An error in it names the present line."""
        line = self.line
        version = self.version

        def compute(memory: Memory) -> ClassicalValue:
            try:
                return value.value_in(memory)
            except VALUE_ERRORS as error:
                raise _problem_in_run(error, memory).at(line, version) from None
            except Problem as problem:
                raise problem.at(line, version) from None

        return Op(Computation(self.place_of(cell), compute, value.reads), (), (), line)

    def _spill(self, cell: Cell, value: ClassicalValue, ops: list[Op]) -> None:
        """If ``value`` is a number, have ``ops`` end by putting it at the cell's place."""
        if not isinstance(value, NotKnown):
            ops.append(self._computation(cell, Value(BIT, value)))  # Nothing looks at the type.

    # Regions and control flow

    @contextmanager
    def region(self) -> Iterator[Region]:
        """Collect the instructions of a ``with`` block instead of keeping them. Its writes to cells stay in force."""
        outer = (self.ops, self._before, self._region_start)
        region = Region(ops=[], before={})
        self.ops = region.ops
        self._before = region.before
        self._region_start = next(self._serials)
        try:
            yield region
        finally:
            self.ops, self._before, self._region_start = outer
        for cell, value in region.before.items():
            if cell.serial < self._region_start:
                self._before.setdefault(cell, value)

    def _attempt(self, action: Action) -> _Attempt:
        """Evaluate something that may not happen, and undo its writes."""
        was_uncertain = self.is_uncertain
        self.is_uncertain = True
        try:
            with self.region() as region:
                action()
        except TwoGraphError:  # It is a ValueError too, but is already worded for the user.
            raise
        except VALUE_ERRORS as error:
            raise on_uncertain_path(error) from None
        finally:
            self.is_uncertain = was_uncertain
        after = {cell: cell.value for cell in region.before}
        for cell, value in region.before.items():
            cell.value = value
        return _Attempt(region.ops, after)

    def if_harmless(self, evaluate: Callable[[], Value]) -> Value | None:
        """The value of an expression that leaves no instruction and changes no cell; or else None, and no trace."""
        values = []
        attempt = self._attempt(lambda: values.append(evaluate()))
        changes_a_cell = any(value != cell.value for cell, value in attempt.after.items())
        return None if attempt.ops or changes_a_cell else values[0]

    def branch(self, condition: Value, then: Action, otherwise: Action = lambda: None) -> None:
        """Do one thing or the other: now if the condition is known, and otherwise by an ``if`` in the circuit."""
        condition = converted(condition, BIT)
        if condition.is_known:
            chosen = then if condition.content else otherwise
            chosen()
            return
        line = self.line
        flag = self.new_cell(is_bit=True)
        self.write(flag, condition)
        if_true = self._attempt(then)
        if_false = self._attempt(otherwise)
        self.line = line
        self._merge(if_true, if_false)
        self._emit_control_flow(IfBit(self.place_of(flag), if_true.ops, if_false.ops))

    def _merge(self, first: _Attempt, second: _Attempt) -> None:
        """Note what is known after exactly one of two attempts has run. The cells that differ move into memory."""
        for cell in first.after | second.after:
            after_first = first.after.get(cell, cell.value)
            after_second = second.after.get(cell, cell.value)
            if after_first == after_second:
                self.assume(cell, after_first)
            else:
                self._spill(cell, after_first, first.ops)
                self._spill(cell, after_second, second.ops)
                self.assume(cell, NotKnown.IN_MEMORY)

    def loop_while(self, flag: Cell, one_pass: Action) -> None:
        """Repeat while a bit in memory is set. Whatever a pass changes has to live in memory too."""
        line = self.line
        body = self._attempt(one_pass)
        while changing := _known_cells_changed_by(body):
            for cell in changing:
                self._spill(cell, cell.value, self.ops)
                self.assume(cell, NotKnown.IN_MEMORY)
            body = self._attempt(one_pass)
        self.line = line
        # The next pass reads these cells from memory, even if this one leaves a known value in them.
        for cell, value in body.after.items():
            if cell.value is NotKnown.IN_MEMORY:
                self._spill(cell, value, body.ops)
        self._emit_control_flow(WhileBit(self.place_of(flag), body.ops))

    def repeat(self, ops: list[Op], times: int) -> None:
        if ops:
            self._emit_control_flow(Repeat(times, ops))

    def _emit_control_flow(self, flow: ControlFlow) -> None:
        """Add a branch or a loop to the trail, acting on every qubit and bit that its bodies or its condition use."""
        inside = [op for body in flow.bodies for op in body]
        qubits = {qubit for op in inside for qubit in op.qubits}
        clbits = {clbit for op in inside for clbit in op.clbits}
        if not isinstance(flow, Repeat):
            clbits.add(flow.clbit)
        self.emit(flow, sorted(qubits), sorted(clbits))


def _problem_in_run(error: Exception, memory: Memory) -> Problem:
    """What to say of a wrong number that a run has met."""
    if not memory.unread:
        return Invalid(str(error))
    return Unsupported(
        f"an error in a value that may depend on the final read-out, which was left out: {error}; "
        "choose final_measurements='keep' (--final-measurements keep)"
    )


def _known_cells_changed_by(attempt: _Attempt) -> list[Cell]:
    """The cells, not yet in memory, that it would leave with another value."""
    return [
        cell for cell, value in attempt.after.items() if cell.value is not NotKnown.IN_MEMORY and value != cell.value
    ]
