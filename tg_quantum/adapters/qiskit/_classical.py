"""The classical side of a Qiskit circuit: bits, registers, variables and expressions."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from qiskit.circuit import ClassicalRegister, Clbit
from qiskit.circuit.classical import expr, types

from tg_quantum.circuit._classical import ClassicalValue, Memory
from tg_quantum.errors import TwoGraphError

Scope = Mapping[Any, int]
"""The index, among the outermost circuit's bits, of each Clbit that an inner circuit can name."""

_BINARY: dict[str, Callable[[Any, Any], Any]] = {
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


def bits_read(value: Any, scope: Scope) -> Iterator[int]:
    """The classical bits that a condition or an expression depends on."""
    if isinstance(value, tuple):
        yield from bits_read(value[0], scope)
    elif isinstance(value, Clbit):
        yield scope[value]
    elif isinstance(value, ClassicalRegister):
        yield from (scope[bit] for bit in value)
    elif isinstance(value, expr.Expr):
        for variable in expr.iter_vars(value):
            yield from bits_read(variable.var, scope)


def _fit(value: Any, kind: Any) -> Any:
    if isinstance(kind, types.Uint):
        return int(value) % (1 << kind.width)
    return bool(value) if isinstance(kind, types.Bool) else float(value)


def read(value: Any, scope: Scope, memory: Memory) -> Any:
    """The value of a bit, a register, a (target, value) condition or an expression."""
    if isinstance(value, tuple):
        return read(value[0], scope, memory) == value[1]
    if isinstance(value, Clbit | ClassicalRegister):
        return sum(memory.bits[index] << place for place, index in enumerate(bits_read(value, scope)))
    if isinstance(value.type, types.Duration):
        raise TwoGraphError("a condition depends on a duration, and a state has no clock; remove it")
    return _fit(_evaluate(value, scope, memory), value.type)


def _evaluate(node: Any, scope: Scope, memory: Memory) -> Any:
    if isinstance(node, expr.Value):
        return node.value
    if isinstance(node, expr.Var):
        if not node.standalone:
            return read(node.var, scope, memory)
        if node not in memory.variables:
            raise TwoGraphError(f"the variable {node.name} is read but has no value; store one in it first")
        return memory.variables[node]
    if isinstance(node, expr.Cast):
        return read(node.operand, scope, memory)
    if isinstance(node, expr.Index):
        return read(node.target, scope, memory) >> _position(node, scope, memory) & 1
    if isinstance(node, expr.Unary):
        operand = read(node.operand, scope, memory)
        if isinstance(node.type, types.Bool):
            return not operand
        return ~operand if node.op.name == "BIT_NOT" else -operand
    left, right = read(node.left, scope, memory), read(node.right, scope, memory)
    if node.op.name == "SHIFT_LEFT":
        return left << min(right, node.type.width)
    if node.op.name == "DIV" and right:
        return left // right if isinstance(node.type, types.Uint) else left / right
    if node.op.name not in _BINARY:
        raise TwoGraphError(f"cannot evaluate {node.op.name} on {left} and {right} in a classical expression")
    return _BINARY[node.op.name](left, right)


def _position(node: Any, scope: Scope, memory: Memory) -> int:
    position = int(read(node.index, scope, memory))
    if position >= node.target.type.width:
        raise TwoGraphError(f"bit {position} is outside a classical value of {node.target.type.width} bits")
    return position


def write(target: Any, value: Any, scope: Scope, memory: Memory) -> None:
    if isinstance(target, expr.Index):
        position = _position(target, scope, memory)
        others = read(target.target, scope, memory) & ~(1 << position)
        write(target.target, others | int(value) << position, scope, memory)
    elif target.standalone:
        memory.variables[target] = value
    else:
        for place, index in enumerate(bits_read(target, scope)):
            memory.bits[index] = int(value) >> place & 1


@dataclass(frozen=True)
class QiskitExpression:
    """An ``Expression``: one of Qiskit's conditions, bits, registers or expressions, with the scope that it is in."""

    content: Any
    scope: Scope

    @property
    def reads(self) -> list[int]:
        return list(bits_read(self.content, self.scope))

    def value_in(self, memory: Memory) -> ClassicalValue:
        return read(self.content, self.scope, memory)

    def assign(self, memory: Memory, value: ClassicalValue) -> None:
        write(self.content, value, self.scope, memory)
