"""The classical side of a Qiskit circuit: bits, registers, variables and expressions."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import TypeAlias

from qiskit.circuit import ClassicalRegister, Clbit
from qiskit.circuit.classical import expr, types

from tg_quantum.circuit._classical import ClassicalValue, Memory
from tg_quantum.errors import TwoGraphError

Scope: TypeAlias = Mapping[Clbit, int]
"""The index, among the outermost circuit's bits, of each Clbit that an inner circuit can name."""

Readable: TypeAlias = Clbit | ClassicalRegister | expr.Expr | tuple[Clbit | ClassicalRegister, int]
"""Whatever has a classical value. A tuple is the condition that a bit or a register equals a number."""

_BINARY: dict[str, Callable[[ClassicalValue, ClassicalValue], ClassicalValue]] = {
    "BIT_AND": operator.and_,
    "BIT_OR": operator.or_,
    "BIT_XOR": operator.xor,
    "LOGIC_AND": lambda a, b: bool(a and b),
    "LOGIC_OR": lambda a, b: bool(a or b),
    "EQUAL": operator.eq,
    "NOT_EQUAL": operator.ne,
    "LESS": operator.lt,
    "LESS_EQUAL": operator.le,
    "GREATER": operator.gt,
    "GREATER_EQUAL": operator.ge,
    "SHIFT_RIGHT": operator.rshift,
    "ADD": operator.add,
    "SUB": operator.sub,
    "MUL": operator.mul,
}
"""The operators that need not know their type, by Qiskit's names."""


@dataclass(frozen=True)
class QiskitExpression:
    """An ``Expression``: one of Qiskit's conditions, bits, registers or expressions, with the scope that it is in."""

    content: Readable
    scope: Scope

    @property
    def reads(self) -> list[int]:
        return list(bits_read(self.content, self.scope))

    def value_in(self, memory: Memory) -> ClassicalValue:
        return read(self.content, self.scope, memory)

    def assign(self, memory: Memory, value: ClassicalValue) -> None:
        write(self.content, value, self.scope, memory)


def bits_read(source: Readable, scope: Scope) -> Iterator[int]:
    """The classical bits that a condition or an expression depends on. A register's come lowest first."""
    if isinstance(source, tuple):
        compared, _ = source
        yield from bits_read(compared, scope)
    elif isinstance(source, Clbit):
        yield scope[source]
    elif isinstance(source, ClassicalRegister):
        yield from (scope[bit] for bit in source)
    else:
        for variable in expr.iter_vars(source):
            # A standalone variable has storage of its own. Any other is a view of a bit or a register.
            if not variable.standalone:
                yield from bits_read(variable.var, scope)


def read(source: Readable, scope: Scope, memory: Memory) -> ClassicalValue:
    """The present value of a bit, a register, a condition or an expression."""
    if isinstance(source, tuple):
        compared, wanted = source
        return read(compared, scope, memory) == wanted
    if isinstance(source, Clbit | ClassicalRegister):
        return sum(memory.bits[clbit] << position for position, clbit in enumerate(bits_read(source, scope)))
    if isinstance(source.type, types.Duration):
        raise TwoGraphError("a condition depends on a duration, and a state has no clock; remove it")
    return _as_type(_evaluate(source, scope, memory), source.type)


def write(target: expr.Expr, value: ClassicalValue, scope: Scope, memory: Memory) -> None:
    """Store a value in a variable, a bit or a register, or in one bit of either."""
    if isinstance(target, expr.Index):
        position = _position(target, scope, memory)
        other_bits = read(target.target, scope, memory) & ~(1 << position)
        write(target.target, other_bits | (int(value) << position), scope, memory)
    elif target.standalone:
        memory.variables[target] = value
    else:
        for position, clbit in enumerate(bits_read(target, scope)):
            memory.bits[clbit] = (int(value) >> position) & 1


def _as_type(value: ClassicalValue, kind: types.Type) -> bool | int | float:
    """A value as one of Qiskit's types. An unsigned integer wraps around."""
    if isinstance(kind, types.Uint):
        return int(value) % (1 << int(kind.width))
    if isinstance(kind, types.Bool):
        return bool(value)
    return float(value)


def _evaluate(node: expr.Expr, scope: Scope, memory: Memory) -> ClassicalValue:
    """The value of an expression, before it is cut to its type."""
    if isinstance(node, expr.Value):
        return node.value
    if isinstance(node, expr.Var):
        return _evaluate_variable(node, scope, memory)
    if isinstance(node, expr.Cast):
        return read(node.operand, scope, memory)
    if isinstance(node, expr.Index):
        whole = read(node.target, scope, memory)
        return (whole >> _position(node, scope, memory)) & 1
    if isinstance(node, expr.Unary):
        return _evaluate_unary(node, scope, memory)
    return _evaluate_binary(node, scope, memory)


def _evaluate_variable(node: expr.Var, scope: Scope, memory: Memory) -> ClassicalValue:
    if not node.standalone:
        return read(node.var, scope, memory)
    if node not in memory.variables:
        raise TwoGraphError(f"the variable {node.name} is read but has no value; store one in it first")
    return memory.variables[node]


def _evaluate_unary(node: expr.Unary, scope: Scope, memory: Memory) -> ClassicalValue:
    operand = read(node.operand, scope, memory)
    if isinstance(node.type, types.Bool):  # On one bit, the logical and the bitwise NOT are the same.
        return not operand
    return ~operand if node.op.name == "BIT_NOT" else -operand


def _evaluate_binary(node: expr.Binary, scope: Scope, memory: Memory) -> ClassicalValue:
    left = read(node.left, scope, memory)
    right = read(node.right, scope, memory)
    name = node.op.name
    if name in _BINARY:
        return _BINARY[name](left, right)
    if name == "SHIFT_LEFT":
        # A shift by the width already leaves 0, and a longer one could make an enormous integer.
        return left << min(right, node.type.width)
    if name == "DIV" and right != 0:
        return left // right if isinstance(node.type, types.Uint) else left / right
    raise TwoGraphError(f"cannot evaluate {name} on {left} and {right} in a classical expression")


def _position(node: expr.Index, scope: Scope, memory: Memory) -> int:
    """Which bit an index picks out."""
    position = int(read(node.index, scope, memory))
    if position >= node.target.type.width:
        raise TwoGraphError(f"bit {position} is outside a classical value of {node.target.type.width} bits")
    return position
