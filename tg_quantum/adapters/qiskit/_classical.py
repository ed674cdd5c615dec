"""The classical side of a Qiskit circuit: bits, registers, variables and expressions."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from qiskit.circuit import ClassicalRegister, Clbit
from qiskit.circuit.classical import expr, types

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


class Memory:
    def __init__(self, num_clbits: int) -> None:
        self.bits = bytearray(num_clbits)
        self.unread: dict[int, int] = {}
        """For each bit that a measurement left out would have set last, that measurement's qubit."""
        self._variables: dict[Any, Any] = {}

    def __getitem__(self, place: int) -> Any:
        """The value in a place of a ``Computation``."""
        return self.bits[place] if place >= 0 else self._variables.get(place)

    def __setitem__(self, place: int, value: Any) -> None:
        if place >= 0:
            self.bits[place] = value
        else:
            self._variables[place] = value

    def read(self, value: Any, scope: Scope) -> Any:
        """The value of a bit, a register, a (target, value) condition or an expression."""
        if isinstance(value, tuple):
            return self.read(value[0], scope) == value[1]
        if isinstance(value, Clbit | ClassicalRegister):
            return sum(self.bits[index] << place for place, index in enumerate(bits_read(value, scope)))
        if isinstance(value.type, types.Duration):
            raise TwoGraphError("a condition depends on a duration, and a state has no clock; remove it")
        return _fit(self._evaluate(value, scope), value.type)

    def _evaluate(self, node: Any, scope: Scope) -> Any:
        if isinstance(node, expr.Value):
            return node.value
        if isinstance(node, expr.Var):
            if not node.standalone:
                return self.read(node.var, scope)
            if node not in self._variables:
                raise TwoGraphError(f"the variable {node.name} is read but has no value; store one in it first")
            return self._variables[node]
        if isinstance(node, expr.Cast):
            return self.read(node.operand, scope)
        if isinstance(node, expr.Index):
            return self.read(node.target, scope) >> self._position(node, scope) & 1
        if isinstance(node, expr.Unary):
            operand = self.read(node.operand, scope)
            if isinstance(node.type, types.Bool):
                return not operand
            return ~operand if node.op.name == "BIT_NOT" else -operand
        left, right = self.read(node.left, scope), self.read(node.right, scope)
        if node.op.name == "SHIFT_LEFT":
            return left << min(right, node.type.width)
        if node.op.name == "DIV" and right:
            return left // right if isinstance(node.type, types.Uint) else left / right
        if node.op.name not in _BINARY:
            raise TwoGraphError(f"cannot evaluate {node.op.name} on {left} and {right} in a classical expression")
        return _BINARY[node.op.name](left, right)

    def _position(self, node: Any, scope: Scope) -> int:
        position = int(self.read(node.index, scope))
        if position >= node.target.type.width:
            raise TwoGraphError(f"bit {position} is outside a classical value of {node.target.type.width} bits")
        return position

    def write(self, target: Any, value: Any, scope: Scope) -> None:
        if isinstance(target, expr.Index):
            position = self._position(target, scope)
            others = self.read(target.target, scope) & ~(1 << position)
            self.write(target.target, others | int(value) << position, scope)
        elif target.standalone:
            self._variables[target] = value
        else:
            for place, index in enumerate(bits_read(target, scope)):
                self.bits[index] = int(value) >> place & 1
