"""The first layer of the evaluator: names, indices and classical expressions.

``reference`` gives what an expression stands for, which may be qubits, an array or something to assign to. ``value``
reads that, and may give a ``Later``. ``integer`` and ``angle`` insist on a number now, because they decide which gate
acts on which qubit; if there is none yet, they raise ``Undecided``.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeAlias

from tg_quantum._support._limits import require
from tg_quantum.circuit._classical import ClassicalValue, Memory
from tg_quantum.files.openqasm._operators import binary, built_in, unary
from tg_quantum.files.openqasm._problems import (
    BadValue,
    Invalid,
    Line,
    Unsupported,
    Warnings,
)
from tg_quantum.files.openqasm._scopes import Scopes
from tg_quantum.files.openqasm._storage import (
    BitsOf,
    Qubits,
    Reference,
    Storage,
    Variable,
    element_of,
    elements_of,
    is_bit_variable,
)
from tg_quantum.files.openqasm._surprises import doubt_about_division, doubt_about_shift, watching_signs
from tg_quantum.files.openqasm._syntax import ast
from tg_quantum.files.openqasm._trail import Trail
from tg_quantum.files.openqasm._undecided import Progress, Undecided
from tg_quantum.files.openqasm._values import (
    BIT,
    BOOL,
    COMPLEX,
    DURATION,
    FLOAT,
    INT,
    MACHINE_WORD,
    UINT,
    Kind,
    Later,
    Type,
    Value,
    converted,
)

Evaluable: TypeAlias = ast.Expression | ast.IndexedIdentifier | ast.MeasureExpression | ast.QuantumCall
"""Whatever the parser allows as an operand, or on either side of an ``=``."""

_Subscript: TypeAlias = ast.Expression | ast.Range | ast.DiscreteSet
"""What picks from one dimension: ``3``, ``1:4`` or ``{0, 2}``."""

_LONGEST_CHAIN = 32
"""In a longer chain of operators, each partial result gets a cell. That costs an instruction each, but one ``Later``
inside another, thousands deep, would overflow Python's stack when the circuit runs."""

_QDK_FUNCTIONS = ("mresetz_checked", "postselectz")
"""What ``include "qdk.inc"`` declares: a measurement that may report a lost qubit, and post-selection."""


class Expressions(ABC):
    """Evaluates expressions. A later layer supplies ``call``, since an expression may call a subroutine."""

    def __init__(self, version: int, warnings: Warnings) -> None:
        self.version = version
        self.warnings = warnings
        self.trail = Trail(version)
        self.storage = Storage(self.trail)
        self.scopes = Scopes()
        self.decided: dict[int, float] = {}
        """For the ``id`` of an expression that was undecided, its value in the branch that is being evaluated."""
        self.num_array_writes = 0
        """How many calls have written to an array. An expression has no other means of changing a variable."""
        self.in_angle = False
        """Whether the expression being evaluated is the parameter of a gate."""

    @abstractmethod
    def call(self, node: ast.FunctionCall) -> Value | None:
        """Evaluate a call, and give its result if it has one."""

    def progress(self) -> Progress:
        return Progress(len(self.trail.ops), self.num_array_writes)

    def doubt(self, text: str | None, line: Line | None = None) -> None:
        """Warn of a doubt, if there is one, about the statement on this line or else the present one."""
        if text is not None:
            self.warnings.doubt(f"line {line or self.trail.line}: {text}")

    # Numbers that must be known now

    def integer(self, node: ast.Expression, what: str, size: int | None = None) -> int:
        """``what`` names it in messages. If it is an index, ``size`` is the length of what it picks from."""
        if isinstance(node, ast.IntegerLiteral):
            return node.value

        def evaluate() -> Value:
            value = self._value_as(node, in_angle=False)
            if not value.type.is_integer:
                raise Invalid(f"{what} must be an integer, not a value of type {value.type}")
            return value

        return int(self._known_now(node, evaluate, what, size))

    def size(self, node: ast.Expression) -> int:
        size = self.integer(node, "a size")
        if size < 0:
            raise BadValue(f"the size {size} is negative")
        return size

    def size_or_one(self, node: ast.Expression | None) -> int:
        """The n of ``qubit[n]``, or 1 for a plain ``qubit``."""
        return 1 if node is None else self.size(node)

    def angle(self, node: ast.Expression) -> float:
        """A parameter of a gate."""
        angle = self._known_now(node, lambda: converted(self._value_as(node, in_angle=True), FLOAT), "an angle")
        if not math.isfinite(angle):
            raise BadValue(f"an angle is {angle}")
        return float(angle)

    def _value_as(self, node: ast.Expression, *, in_angle: bool) -> Value:
        was_in_angle = self.in_angle
        self.in_angle = in_angle
        try:
            return self.value(node)
        finally:
            self.in_angle = was_in_angle

    def _known_now(
        self, node: ast.Expression, evaluate: Callable[[], Value], what: str, size: int | None = None
    ) -> ClassicalValue:
        """The number that ``evaluate`` gives for an expression, or the one that this branch has decided on."""
        if id(node) in self.decided:
            return self.decided[id(node)]
        before = self.progress()
        value = evaluate()
        if not value.is_known:
            raise Undecided(what, node, value, before, size)
        return value.content

    def span(self, node: ast.Range, size: int | None = None) -> range:
        """The integers of start:step:end, the end included.

        With ``size`` it is a slice of this many elements: an end may be left out, and a negative one counts backwards.
        """
        step = 1 if node.step is None else self.integer(node.step, "a step")
        lacks_an_end = node.start is None or node.end is None
        if step == 0 or (size is None and lacks_an_end):
            raise Invalid("a range needs a step other than 0, and in a loop both its ends")

        def end_at(given: ast.Expression | None, default: int) -> int:
            end = default if given is None else self.integer(given, "the end of a range")
            return end + size if size is not None and end < 0 else end

        if step > 0:
            return range(end_at(node.start, default=0), end_at(node.end, default=-1) + 1, step)
        return range(end_at(node.start, default=-1), end_at(node.end, default=0) - 1, step)

    def type_of(self, node: ast.ScalarType) -> Type:
        match node:
            case ast.BitType():
                return self._sized("bit", node.size)
            case ast.IntType():
                return self._sized("int", node.size)
            case ast.UintType():
                return self._sized("uint", node.size)
            case ast.FloatType():
                return self._sized("float", node.size)
            case ast.AngleType():
                return self._sized("angle", node.size)
            case ast.BoolType():
                return BOOL
            case ast.ComplexType():
                return self._sized("complex", None if node.base is None else node.base.size)
            case ast.DurationType() | ast.StretchType():
                return DURATION
        raise NotImplementedError(f"the parser has a new type, {type(node).__name__}")

    def _sized(self, kind: Kind, width: ast.Expression | None) -> Type:
        if width is None:
            return Type(kind)
        num_bits = self.size(width)
        require("instructions", num_bits, "the number of classical bits")
        if num_bits == 0 and kind != "bit":  # Qiskit writes registers without bits.
            raise Invalid(f"{kind}[0] has no bits")
        return Type(kind, num_bits)

    # References

    def reference(self, node: Evaluable) -> Reference:
        """What a name, with any indices, stands for; or the value of another expression."""
        match node:
            case ast.Identifier():
                return self.scopes.look_up(node.name)
            case ast.IndexedIdentifier():
                found = self.scopes.look_up(node.name.name)
                for index in node.indices:
                    found = self._indexed(found, _subscripts_of(index))
                return found
            case ast.IndexExpression():
                return self._indexed(self.reference(node.collection), _subscripts_of(node.index))
            case ast.HardwareQubit():
                return self.scopes.physical_qubit(node.index)
            case ast.Concatenation():
                return self._joined(self.reference(node.lhs), self.reference(node.rhs))
            case ast.ArrayLiteral():
                return [self.reference(element) for element in node.values]
            case _:
                return self._computed(node)

    def qubits(self, node: Evaluable) -> Qubits:
        found = self.reference(node)
        if not isinstance(found, Qubits):
            raise Invalid("a classical value stands where a qubit should")
        return found

    def _indexed(self, whole: Reference, subscripts: Sequence[_Subscript]) -> Reference:
        """``whole[a, b, …]``."""
        if not subscripts:
            return whole
        if isinstance(whole, list):
            picked = self._positions(subscripts[0], len(whole))
            if isinstance(picked, int):
                return self._indexed(element_of(whole, picked), subscripts[1:])
            return [self._indexed(element_of(whole, position), subscripts[1:]) for position in picked]
        if len(subscripts) > 1:
            raise Invalid("only an array takes several indices")
        if isinstance(whole, Qubits):
            picked = self._positions(subscripts[0], len(whole.indices))
            if isinstance(picked, int):
                return Qubits((whole.indices[picked],))
            return Qubits([whole.indices[position] for position in picked], is_register=True)
        return self._bits_of(whole, subscripts[0])

    def _bits_of(self, whole: Value | Variable | BitsOf, subscript: _Subscript) -> Variable | BitsOf:
        if whole.type.kind not in ("bit", "int", "uint", "angle"):
            raise Invalid(f"a value of type {whole.type} takes no index")
        picked = self._positions(subscript, MACHINE_WORD if whole.type.bits is None else whole.type.bits)
        positions = [picked] if isinstance(picked, int) else picked
        result = BIT if isinstance(picked, int) else Type("bit", len(picked))
        if is_bit_variable(whole):
            return Variable(result, [whole.cells[position] for position in positions], is_read_only=whole.is_read_only)
        return BitsOf(whole, positions, result)

    def _positions(self, subscript: _Subscript, size: int) -> int | Sequence[int]:
        """What a subscript picks from ``size`` elements: one position for an index, or several for a slice or a set."""
        if isinstance(subscript, ast.Expression):
            return self._position(subscript, size)
        if isinstance(subscript, ast.DiscreteSet):
            return [self._position(index, size) for index in subscript.values]
        positions = self.span(subscript, size)
        if not positions or not (0 <= positions[0] < size and 0 <= positions[-1] < size):
            raise BadValue(f"a slice is empty or leaves its register of {size}; a range includes its end")
        return positions

    def _position(self, index: ast.Expression, size: int) -> int:
        position = self.integer(index, "an index", size)
        if not -size <= position < size:
            raise BadValue(f"the index {position} is outside a register of {size}")
        return position % size

    def _joined(self, a: Reference, b: Reference) -> Reference:
        """``a ++ b``."""
        if isinstance(a, list) and isinstance(b, list):
            return elements_of(a) + elements_of(b)
        if isinstance(a, Qubits) and isinstance(b, Qubits):
            if not set(a.indices).isdisjoint(b.indices):
                raise BadValue("++ joins only registers with no qubit in common")
            return Qubits([*a.indices, *b.indices], is_register=True)
        if is_bit_variable(a) and is_bit_variable(b):
            width = len(a.cells) + len(b.cells)
            self.trail.count(width)
            return Variable(Type("bit", width), [*a.cells, *b.cells], is_read_only=a.is_read_only or b.is_read_only)
        raise Invalid("++ joins two arrays, two registers of bits, or two of qubits")

    # Values

    def value(self, node: Evaluable) -> Value:
        return self.storage.read(self.reference(node))

    def truth(self, node: Evaluable) -> Value:
        """The value of a condition, as a bool."""
        return converted(self.value(node), BOOL)

    def _computed(self, node: Evaluable) -> Value:
        """The value of an expression that does not just name something."""
        match node:
            case ast.IntegerLiteral():
                return self._number(INT, node.value)
            case ast.FloatLiteral():
                return self._number(FLOAT, node.value)
            case ast.BinaryExpression():
                return self._binary(node)
            case ast.UnaryExpression():
                return self._unary(node.op.value, self.value(node.operand))
            case ast.BooleanLiteral():
                return self._number(BOOL, node.value)
            case ast.BitstringLiteral():
                return Value(Type("bit", node.width), node.value, is_constant=True)
            case ast.ImaginaryLiteral():
                return Value(COMPLEX, 1j * node.value)
            case ast.DurationLiteral() | ast.DurationOf():
                return Value(DURATION, 0)
            case ast.Cast(type=ast.ScalarType() as to):
                return converted(self.value(node.operand), self.type_of(to))
            case ast.FunctionCall():
                result = self.call(node)
                if result is None:
                    raise Invalid(f"{node.name.name!r} returns nothing")
                return result
            case ast.QuantumCall():
                raise Unsupported(f"{node.name.name!r}, a measurement that is defined by pulses")
            case _:
                raise Unsupported("a cast to an array")

    def _number(self, written_as: Type, number: float) -> Value:
        """The value of a literal. In an angle, version 2 has only real numbers."""
        if self.version == 2 and self.in_angle:
            return Value(FLOAT, float(number))
        return Value(written_as, number, is_constant=True)

    def call_built_in(self, node: ast.FunctionCall) -> Value:
        if node.name.name == "sizeof":
            return self._size_of(*node.arguments)
        if node.name.name in _QDK_FUNCTIONS:
            raise Unsupported(f"the function {node.name.name!r} of QDK's qdk.inc; use measure, reset and if instead")
        arguments: list[Value] = []
        for argument in node.arguments:
            before = self.progress()
            value = self.value(argument)
            arguments = [*(self._as_it_was(earlier, before) for earlier in arguments), value]
        return built_in(node.name.name, arguments)

    def _as_it_was(self, value: Value, before: Progress) -> Value:
        """An operand that was read at ``before``. One in memory must not follow what a call has written since."""
        if value.is_known or self.num_array_writes == before.num_array_writes:
            return value
        return self.trail.earlier_snapshot(value, before.num_ops)

    def _size_of(self, array: ast.Expression, dimension: ast.Expression | None = None) -> Value:
        found: Reference | None = self.reference(array)
        num_outer_dimensions = 0 if dimension is None else self.size(dimension)
        for _ in range(num_outer_dimensions):
            found = found[0] if isinstance(found, list) and found else None
        if not isinstance(found, list):
            raise Invalid("sizeof takes an array and one of its dimensions")
        return Value(UINT, len(found))

    def _binary(self, node: ast.BinaryExpression) -> Value:
        """``a + b + c + …`` is a tree that is as deep on the left as the sum is long, so that side takes a loop."""
        chain = []
        leftmost: ast.Expression = node
        while isinstance(leftmost, ast.BinaryExpression):
            chain.append(leftmost)
            leftmost = leftmost.lhs
        result = self.value(leftmost)
        for link in reversed(chain):
            op = link.op.value
            if op in ("&&", "||"):
                result = self._short_circuit(op, converted(result, BOOL), link.rhs)
            elif result.is_known:
                result = self.apply(op, result, self.value(link.rhs))
            else:
                before = self.progress()
                right = self.value(link.rhs)
                result = self.apply(op, self._as_it_was(result, before), right)
            if len(chain) > _LONGEST_CHAIN and not result.is_known:
                result = self.trail.snapshot(result)
        return result

    def apply(self, op: str, left: Value, right: Value) -> Value:
        """``left op right``, by the rules of this program's version."""
        result = binary(op, left, right, registers_wrap=self.version == 3)
        if op == "/" and self.in_angle:
            self.doubt(doubt_about_division(left, right, result))
        elif op == "<<":
            self.doubt(doubt_about_shift(left, right))
        if UINT in (left.type, right.type):
            return watching_signs(op, left, right, result, partial(self.doubt, line=self.trail.line))
        return result

    def _unary(self, op: str, operand: Value) -> Value:
        if op == "-" and operand.type == UINT:  # This is as doubtful as any other difference.
            return self.apply("-", Value(INT, 0, is_constant=True), operand)
        return unary(op, operand)

    def _short_circuit(self, op: str, left: Value, right_node: ast.Expression) -> Value:
        """``&&`` or ``||``. The right side, which may call a subroutine, counts only if the left does not decide."""
        decisive = op == "||"  # If the left side has this value, then so has the whole.
        if left.is_known:
            # This spells out ``self.truth``, whose Python frame would lower the depth that a recursion can reach.
            return left if bool(left.content) == decisive else converted(self.value(right_node), BOOL)

        right = self.trail.if_harmless(partial(self.truth, right_node))
        if right is not None:

            def compute(memory: Memory) -> ClassicalValue:
                return decisive if bool(left.value_in(memory)) == decisive else right.value_in(memory)

            return Value(BOOL, Later(compute, left.reads | right.reads))

        # The right side has effects. So it is evaluated again, in a branch of the circuit.
        result = self.trail.new_cell()
        self.trail.write(result, Value(BOOL, decisive))
        needs_right = left if op == "&&" else unary("!", left)
        self.trail.branch(needs_right, lambda: self.trail.write(result, self.truth(right_node)))
        return self.trail.read(result, BOOL)


def _subscripts_of(index: ast.Index) -> Sequence[_Subscript]:
    """What stands in one pair of square brackets, with one element for each dimension."""
    return index if isinstance(index, list) else [index]
