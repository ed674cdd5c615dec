"""Names, indices and classical expressions."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NamedTuple

from tg_quantum._support._limits import require
from tg_quantum._support._notices import Notice, NoticeKind, warn
from tg_quantum.files.openqasm._syntax import Invalid, Problem, Unsupported, ast
from tg_quantum.files.openqasm._trail import Cell, Trail
from tg_quantum.files.openqasm._values import (
    BIT,
    BOOL,
    COMPLEX,
    DURATION,
    FLOAT,
    INT,
    Later,
    Type,
    Value,
    binary,
    built_in,
    converted,
    lift,
    unary,
)

_CONSTANTS = {"pi": math.pi, "π": math.pi, "tau": math.tau, "τ": math.tau, "euler": math.e, "ℇ": math.e}
_LITERALS = {ast.IntegerLiteral: INT, ast.FloatLiteral: FLOAT, ast.BooleanLiteral: BOOL}
_MOST_BITS_TRIED = 8
_LONGEST_CHAIN = 32


class Qubits(NamedTuple):
    indices: Sequence[int]


@dataclass
class Variable:
    """A register of bits has a cell for each, and any other value has one."""

    type: Type
    cells: Sequence[Cell]
    was_read: bool = False


class BitsOf(NamedTuple):
    """Some bits of an integer or an angle."""

    whole: Any
    positions: Sequence[int]
    type: Type


class Undecided(Unsupported):
    """A gate or its qubit depends on a measurement. The statement can be run once for each of ``options``."""

    def __init__(self, what: str, node: Any, value: Value, emitted: int, options: list[Any]) -> None:
        super().__init__(f"{what} that depends on a measurement")
        self.node, self.value, self.options = node, value, options
        self.emitted = emitted
        """How many instructions there were before the expression was evaluated."""


class Expressions:
    """A name stands for a constant ``Value``, a ``Variable``, ``Qubits``, an array (a list of them) or a problem."""

    def __init__(self, version: int) -> None:
        self.version = version
        self.trail = Trail(version)
        self.globals: dict[str, Any] = {}
        self.scopes = [self.globals]
        self.num_physical = self.global_uses = 0
        self.decided: dict[int, Any] = {}
        """For an expression that was undecided, the value that it has in the branch being read."""
        self._in_angle = False

    def call(self, node: Any) -> Value | None:
        raise NotImplementedError

    @contextmanager
    def scope(self, names: dict[str, Any], *, sealed: bool = False) -> Iterator[None]:
        """A block. A gate's or a subroutine's is ``sealed`` from all but the global constants and qubits."""
        outer, self.scopes = self.scopes, [names] if sealed else [*self.scopes, names]
        try:
            yield
        finally:
            self.scopes = outer

    def declare(self, name: str, meaning: Any) -> None:
        if name in self.scopes[-1]:
            raise Invalid(f"{name!r} is declared twice")
        self.scopes[-1][name] = meaning

    def _lookup(self, name: str) -> Any:
        for names in reversed(self.scopes):
            if name in names:
                return names[name]
        if name in self.globals:
            if not isinstance(self.globals[name], Value | Qubits | Problem):
                raise Invalid(f"{name!r} is not constant, so a gate or subroutine can only take it as an argument")
            self.global_uses += isinstance(self.globals[name], Qubits)
            return self.globals[name]
        if name in _CONSTANTS:
            return Value(FLOAT, _CONSTANTS[name])
        if name == "ms" and "rec" in self.globals:  # Stim's exporter calls its record both.
            return self.globals["rec"]
        raise Invalid(f"{name!r} is not defined")

    def type_of(self, node: Any) -> Type:
        kind = type(node).__name__.removesuffix("Type").lower()
        if kind in ("duration", "stretch"):
            return DURATION
        size = getattr(node, "size", None)
        return Type(kind, None if size is None else self.size(size))

    def size(self, node: Any) -> int:
        size = self.integer(node, "a size")
        if size < 0:
            raise Invalid(f"the size {size} is negative")
        return size

    def new_variable(self, type: Type) -> Variable:
        require("instructions", type.width or 1, "the number of classical bits")
        if type.kind != "bit":
            return Variable(type, [self.trail.cell()])
        self.trail.count(type.bits or 0)
        return Variable(type, [self.trail.cell(is_bit=True) for _ in range(type.bits or 0)])

    def known(self, node: Any, evaluate: Callable[[], Value], what: str, size: int | None = None) -> Any:
        """The content of a value that decides which gate acts on which qubit."""
        if id(node) in self.decided:
            return self.decided[id(node)]
        emitted, value = len(self.trail.ops), evaluate()
        if value.is_known:
            return value.content
        places, options = sorted(value.reads), list(range(size or 0))
        if len(places) <= _MOST_BITS_TRIED and places[0] >= 0:
            settings = itertools.product((0, 1), repeat=len(places))
            options = sorted({value.at(dict(zip(places, bits, strict=True))) for bits in settings})
        raise Undecided(what, node, value, emitted, [each for each in options if size is None or -size <= each < size])

    def integer(self, node: Any, what: str, size: int | None = None) -> int:
        if type(node) is ast.IntegerLiteral:
            return node.value

        def evaluate() -> Value:
            value = self.value(node)
            if not value.type.is_integer:
                raise Invalid(f"{what} must be an integer, not a value of type {value.type}")
            return value

        return int(self.known(node, evaluate, what, size))

    def angle(self, node: Any) -> float:
        outer, self._in_angle = self._in_angle, True
        try:
            angle = self.known(node, lambda: converted(self.value(node), FLOAT), "an angle")
        finally:
            self._in_angle = outer
        if not math.isfinite(angle):
            raise Invalid(f"an angle is {angle}")
        return float(angle)

    def span(self, node: Any, size: int | None = None) -> range:
        """The integers of start:step:end, the end included. In a register, a negative one counts from the end."""
        step = 1 if node.step is None else self.integer(node.step, "a step")
        if step == 0 or (size is None and None in (node.start, node.end)):
            raise Invalid("a range needs a step other than 0, and in a loop both its ends")
        ends = []
        for given, default in zip((node.start, node.end), (0, -1) if step > 0 else (-1, 0), strict=True):
            end = default if given is None else self.integer(given, "the end of a range")
            ends.append(end + size if size is not None and end < 0 else end)
        return range(ends[0], ends[1] + (1 if step > 0 else -1), step)

    def _positions(self, index: Any, size: int) -> int | Sequence[int]:
        if isinstance(index, ast.DiscreteSet):
            return [self._position(value, size) for value in index.values]
        if not isinstance(index, ast.Range):
            return self._position(index, size)
        positions = self.span(index, size)
        if not positions or not (0 <= positions[0] < size and 0 <= positions[-1] < size):
            raise Invalid(f"a slice is empty or leaves its register of {size}; a range includes its end")
        return positions

    def _position(self, node: Any, size: int) -> int:
        position = self.integer(node, "an index", size)
        if not -size <= position < size:
            raise Invalid(f"the index {position} is outside a register of {size}")
        return position % size

    def _indexed(self, whole: Any, indices: list[Any]) -> Any:
        if not indices:
            return whole
        if isinstance(whole, list):
            at = self._positions(indices[0], len(whole))
            if isinstance(at, int):
                return self._indexed(whole[at], indices[1:])
            return [self._indexed(whole[position], indices[1:]) for position in at]
        if len(indices) > 1:
            raise Invalid("only an array takes several indices")
        if isinstance(whole, Qubits):
            at = self._positions(indices[0], len(whole.indices))
            return Qubits((whole.indices[at],) if isinstance(at, int) else [whole.indices[k] for k in at])
        if whole.type.kind in ("float", "complex", "duration", "bool"):
            raise Invalid(f"a value of type {whole.type} takes no index")
        at = self._positions(indices[0], 64 if whole.type.bits is None else whole.type.bits)
        type, positions = (BIT, [at]) if isinstance(at, int) else (Type("bit", len(at)), at)
        if isinstance(whole, Variable) and whole.type.kind == "bit":
            return Variable(type, [whole.cells[position] for position in positions])
        return BitsOf(whole, positions, type)

    def reference(self, node: Any) -> Any:
        """What a name, with any indices, stands for; or the value of another expression."""
        if type(node) is ast.Identifier:
            found = self._lookup(node.name)
            if isinstance(found, Problem):
                raise found
            if isinstance(found, Variable):
                found.was_read = True
            return found
        if isinstance(node, ast.IndexedIdentifier | ast.IndexExpression):
            name, indices = (
                (node.name, node.indices)
                if isinstance(node, ast.IndexedIdentifier)
                else (node.collection, [node.index])
            )
            found = self.reference(name)
            for index in indices:
                found = self._indexed(found, index if isinstance(index, list) else [index])
            return found
        if isinstance(node, ast.HardwareQubit):
            require("qubits", node.index + 1, "the number of qubits")
            self.num_physical, self.global_uses = max(self.num_physical, node.index + 1), self.global_uses + 1
            return Qubits((node.index,))
        if isinstance(node, ast.Concatenation):
            return self._joined(self.reference(node.lhs), self.reference(node.rhs))
        if isinstance(node, ast.ArrayLiteral):
            return [self.reference(value) for value in node.values]
        return self._computed(node)

    def _joined(self, a: Any, b: Any) -> Any:
        if isinstance(a, list) and isinstance(b, list):
            return a + b
        if isinstance(a, Qubits) and isinstance(b, Qubits) and set(a.indices).isdisjoint(b.indices):
            return Qubits([*a.indices, *b.indices])
        if isinstance(a, Variable) and isinstance(b, Variable) and a.type.kind == b.type.kind == "bit":
            self.trail.count(len(a.cells) + len(b.cells))
            return Variable(Type("bit", len(a.cells) + len(b.cells)), [*a.cells, *b.cells])
        raise Invalid("++ joins two arrays, two registers of bits, or two registers with no qubit in common")

    def qubits(self, node: Any) -> Sequence[int]:
        found = self.reference(node)
        if not isinstance(found, Qubits):
            raise Invalid("a classical value stands where a qubit should")
        return found.indices

    def value(self, node: Any) -> Value:
        return self.read(self.reference(node))

    def read(self, found: Any) -> Value:
        if isinstance(found, Value):
            return found
        if isinstance(found, BitsOf):
            positions = list(enumerate(found.positions))
            return lift(found.type, lambda x: sum((x >> at & 1) << k for k, at in positions), self.read(found.whole))
        if not isinstance(found, Variable):
            raise Invalid(f"{'a qubit' if isinstance(found, Qubits) else 'an array'} stands where a number should")
        if len(found.cells) == 1:
            return self.trail.read(found.cells[0], found.type)
        bits = [self.trail.read(cell, BIT) for cell in found.cells]
        return lift(found.type, lambda *each: sum(bit << k for k, bit in enumerate(each)), *bits)

    def assign(self, target: Any, source: Any) -> None:
        if isinstance(target, list):
            if not isinstance(source, list) or len(source) != len(target):
                raise Invalid(f"an array of {len(target)} is given a value of another shape")
            for part, value in zip(target, self._copied(source), strict=True):
                self.assign(part, value)
            return
        if not isinstance(target, Variable | BitsOf):
            raise Invalid("a constant or a qubit cannot be assigned to")
        value = self.read(source)
        if self.version == 3 and value.type.kind == target.type.kind == "bit" and value.type.bits != target.type.bits:
            raise Invalid(f"a value of type {value.type} is assigned to {target.type}")
        value = converted(value, target.type)
        if isinstance(target, BitsOf):
            mask, positions = sum(1 << at for at in target.positions), list(enumerate(target.positions))
            whole = self.read(target.whole)
            bits = Type("bit", whole.type.bits) if whole.type.bits else INT
            changed = lift(bits, lambda x, y: x & ~mask | sum((y >> k & 1) << at for k, at in positions), whole, value)
            self.assign(target.whole, changed)
        elif len(target.cells) == 1:
            self.trail.write(target.cells[0], value)
        else:
            value = self.trail.snapshot(value)
            for k, cell in enumerate(target.cells):
                self.trail.write(cell, lift(BIT, lambda x, shift: x >> shift & 1, value, Value(INT, k)))

    def _copied(self, source: Any) -> Any:
        return (
            [self._copied(part) for part in source]
            if isinstance(source, list)
            else self.trail.snapshot(self.read(source))
        )

    def _computed(self, node: Any) -> Value:
        if type(node) in _LITERALS:
            if self.version == 2 and self._in_angle:  # Version 2 has only real numbers there.
                return Value(FLOAT, float(node.value))
            return Value(_LITERALS[type(node)], node.value)
        if isinstance(node, ast.BinaryExpression):
            return self._binary(node)
        if isinstance(node, ast.UnaryExpression):
            return unary(node.op.value, self.value(node.operand))
        if isinstance(node, ast.BitstringLiteral):
            return Value(Type("bit", node.width), node.value)
        if isinstance(node, ast.ImaginaryLiteral):
            return Value(COMPLEX, 1j * node.value)
        if isinstance(node, ast.DurationLiteral | ast.DurationOf):
            return Value(DURATION, 0)
        if isinstance(node, ast.Cast) and not isinstance(node.type, ast.ArrayType):
            return converted(self.value(node.operand), self.type_of(node.type))
        if isinstance(node, ast.FunctionCall):
            if (result := self.call(node)) is None:
                raise Invalid(f"{node.name.name!r} returns nothing")
            return result
        if isinstance(node, ast.QuantumCall):
            raise Unsupported(f"{node.name.name!r}, a measurement that is defined by pulses")
        raise Unsupported("a cast to an array")

    def built_in(self, node: Any) -> Value:
        if node.name.name != "sizeof":
            return built_in(node.name.name, [self.value(argument) for argument in node.arguments])
        found = self.reference(node.arguments[0])
        for _ in range(self.size(node.arguments[1]) if node.arguments[1:] else 0):
            found = found[0] if isinstance(found, list) and found else None
        if not isinstance(found, list):
            raise Invalid("sizeof takes an array and one of its dimensions")
        return Value(Type("uint"), len(found))

    def _binary(self, node: Any) -> Value:
        # A long sum is a deep tree, so its left side is walked in a loop.
        chain = []
        while isinstance(node, ast.BinaryExpression):
            chain.append(node)
            node = node.lhs
        left = self.value(node)
        for link in reversed(chain):
            op = link.op.value
            left = (
                self._logical(op == "&&", left, link.rhs)
                if op in ("&&", "||")
                else self.apply(op, left, self.value(link.rhs))
            )
            if len(chain) > _LONGEST_CHAIN:
                left = self.trail.snapshot(left)
        return left

    def apply(self, op: str, left: Value, right: Value) -> Value:
        is_whole = left.type == right.type == INT and left.is_known and right.is_known
        result = binary(op, left, right, registers_wrap=self.version == 3)
        if op == "/" and is_whole and self._in_angle and left.content % right.content:
            warn(
                Notice(
                    NoticeKind.AMBIGUOUS,
                    f"line {self.trail.line}: {left.content}/{right.content} divides two integers, "
                    f"so by the specification it is {result.content}; "
                    f"for the fraction, write {left.content}.0/{right.content}",
                )
            )
        return result

    def _logical(self, is_and: bool, left: Value, right_node: Any) -> Value:
        """The right side, which may call a subroutine, is evaluated only if the left does not decide."""
        left = converted(left, BOOL)
        if left.is_known:
            return converted(self.value(right_node), BOOL) if bool(left.content) == is_and else left
        found: list[Value] = []
        if not self.trail.region(lambda: found.append(converted(self.value(right_node), BOOL))).ops:
            right = found[0]
            return Value(
                BOOL,
                Later(lambda m: right.at(m) if bool(left.at(m)) == is_and else not is_and, left.reads | right.reads),
            )
        self.trail.write(result := self.trail.cell(), Value(BOOL, not is_and))
        undecided = left if is_and else unary("!", left)
        self.trail.branch(undecided, lambda: self.trail.write(result, converted(self.value(right_node), BOOL)))
        return self.trail.read(result, BOOL)
