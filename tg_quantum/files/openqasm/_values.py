"""Classical values, their conversions and their operators. A value is known now, or only once the circuit runs."""

from __future__ import annotations

import cmath
import math
import operator
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from tg_quantum.files.openqasm._syntax import Invalid, Unsupported

_ANGLE_BITS = 52
_MOST_BITS = 1 << 16
_INTEGERS = ("bool", "bit", "uint", "int")


class Type(NamedTuple):
    kind: str
    width: int | None = None

    def __str__(self) -> str:
        return self.kind if self.width is None else f"{self.kind}[{self.width}]"

    @property
    def bits(self) -> int | None:
        """The number of bits, where that is fixed."""
        return self.width if self.width is not None else {"bit": 1, "bool": 1, "angle": _ANGLE_BITS}.get(self.kind)

    @property
    def is_integer(self) -> bool:
        return self.kind in _INTEGERS


BOOL, BIT, INT, FLOAT, COMPLEX, DURATION = map(Type, ("bool", "bit", "int", "float", "complex", "duration"))


class Later(NamedTuple):
    """A function of the classical memory, and the places that it reads."""

    compute: Callable[[Any], Any]
    reads: frozenset[int]


class Value(NamedTuple):
    """The content of an angle of n bits is an integer: so many 2ⁿ-ths of a turn."""

    type: Type
    content: Any

    @property
    def is_known(self) -> bool:
        return not isinstance(self.content, Later)

    def at(self, memory: Any) -> Any:
        return self.content.compute(memory) if isinstance(self.content, Later) else self.content

    @property
    def reads(self) -> frozenset[int]:
        return self.content.reads if isinstance(self.content, Later) else frozenset()


def lift(result: Type, function: Callable[..., Any], *values: Value) -> Value:
    """Apply a function now, or once the values are known."""
    if all(value.is_known for value in values):
        return Value(result, function(*(value.content for value in values)))
    reads = frozenset[int]().union(*(value.reads for value in values))
    return Value(result, Later(lambda memory: function(*(value.at(memory) for value in values)), reads))


def _wrapped(number: int, to: Type) -> int:
    bits = to.bits if to.bits is not None else 64 if to.kind == "uint" and number < 0 else None
    if bits is None:
        return number
    half = 1 << bits - 1 if to.kind == "int" else 0
    return (number + half) % (1 << bits) - half


def _converter(source: Type, to: Type) -> Callable[[Any], Any] | None:
    turn = 1 << (source.bits or 0)
    if to.kind == "bool" or to == BIT:
        return None if source.kind == "complex" else lambda x: int(bool(x))
    if to.kind == "complex":
        return complex if source.kind != "angle" else None
    if to.kind == "float" and source.kind != "complex":
        narrow: Any = {16: np.float16, 32: np.float32}.get(to.width or 64, float)
        return lambda x: float(narrow(x / turn * math.tau if source.kind == "angle" else x))
    if to.kind == "angle" and source.kind not in ("bit", "complex"):
        whole = 1 << (to.bits or 0)
        return lambda x: round(x * whole / (turn if source.kind == "angle" else math.tau)) % whole
    if source.is_integer or (source.kind, to.kind) in (("float", "int"), ("float", "uint"), ("angle", "bit")):
        return lambda x: _wrapped(int(x), to)
    return None


def converted(value: Value, to: Type) -> Value:
    if value.type == to:
        return value
    if DURATION in (value.type, to):
        raise Unsupported("a number that depends on a duration; a state has no clock")
    convert = _converter(value.type, to)
    if convert is None:
        raise Invalid(f"a value of type {value.type} cannot be converted to {to}")
    return lift(to, convert, value)


def _quotient(a: int, b: int) -> int:
    """Rounded towards zero, as in C."""
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


def _bounded(bits: float) -> None:
    if bits > _MOST_BITS:
        raise Unsupported(f"an integer of more than {_MOST_BITS:,} bits")


def _product(a: int, b: int) -> int:
    _bounded(a.bit_length() + b.bit_length())
    return a * b


def _power(a: int, b: int) -> int:
    if b < 0:
        raise Invalid(f"the integer {a} has no integer power {b}; write {a}.0")
    _bounded((abs(a).bit_length() - 1) * b)
    return int(a**b)


def _shifted(a: int, b: int) -> int:
    _bounded(b)
    return a << b


_COMPARISONS = {"==": operator.eq, "!=": operator.ne, "<": operator.lt, "<=": operator.le, ">": operator.gt}
_COMPARISONS[">="] = operator.ge
_BITWISE = {"&": operator.and_, "|": operator.or_, "^": operator.xor}
_REAL: dict[str, Any] = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_WHOLE = _REAL | {"*": _product, "/": _quotient, "%": lambda a, b: a - b * _quotient(a, b), "**": _power}
_FLOATING = _REAL | {"%": math.fmod, "**": math.pow}


def _integer_type(a: Type, b: Type, registers_wrap: bool) -> Type:
    """C's promotion. Arithmetic on a register, which the specification leaves out, keeps its width as in Qiskit."""
    registers = [t.width for t in (a, b) if t.kind == "bit" and t.width]
    if registers and registers_wrap:
        return Type("uint", max(a.width or 0, b.width or 0))
    if a.width and b.width and not registers:
        return max(a, b, key=lambda type: (type.width, type.kind == "uint"))
    return INT


def _of_angles(op: str, a: Value, b: Value) -> Value:
    angles = [value.type for value in (a, b) if value.type.kind == "angle"]
    angle = max(angles, key=lambda type: type.bits or 0)
    scalar = len(angles) == 1 and (a.type.is_integer or b.type.is_integer)
    if scalar and (op == "*" or (op == "/" and b.type.is_integer)):
        return lift(angles[0], lambda x, y: _wrapped(_WHOLE[op](x, y), angle), a, b)
    if op in ("+", "-", *_COMPARISONS, *_BITWISE) or (op == "/" and len(angles) == 2):
        a, b = converted(a, angle), converted(b, angle)
        if op in _COMPARISONS:
            return lift(BOOL, _COMPARISONS[op], a, b)
        result = Type("uint", angle.bits) if op == "/" else angle
        return lift(result, lambda x, y: _wrapped((_WHOLE | _BITWISE)[op](x, y), angle), a, b)
    return binary(op, converted(a, FLOAT), converted(b, FLOAT))


def binary(op: str, a: Value, b: Value, *, registers_wrap: bool = True) -> Value:
    kinds, whole = (a.type.kind, b.type.kind), a.type.is_integer and b.type.is_integer
    if "duration" in kinds:
        if op not in ("+", "-", "*", "/") or (op == "/" and kinds[1] == "duration"):
            raise Unsupported("a number that depends on a duration; a state has no clock")
        return Value(DURATION, 0)
    if op in ("<<", ">>") and b.type.is_integer and (a.type.is_integer or kinds[0] == "angle"):
        shift = _shifted if op == "<<" else operator.rshift
        return lift(a.type, lambda x, y: _wrapped(shift(x, y), a.type), a, b)
    if "angle" in kinds:
        return _of_angles(op, a, b)
    if op in _COMPARISONS and ("complex" not in kinds or op in ("==", "!=")):
        return lift(BOOL, _COMPARISONS[op], a, b)
    if op in _BITWISE and whole:
        result = max(a.type, b.type, key=lambda type: type.bits or 0)
        # A literal takes the width of the other side if it fits there.
        fits = all(v.type.bits or (v.is_known and 0 <= v.content < 1 << (result.bits or 0)) for v in (a, b))
        return lift(result if fits else INT, _BITWISE[op], a, b)
    if op in _WHOLE and whole:
        result = _integer_type(a.type, b.type, registers_wrap)
        return lift(result, lambda x, y: _wrapped(_WHOLE[op](int(x), int(y)), result), a, b)
    if "complex" in kinds and op in (*_REAL, "**"):
        return lift(COMPLEX, _REAL.get(op, operator.pow), a, b)
    if op in _FLOATING and "complex" not in kinds:
        return lift(FLOAT, _FLOATING[op], a, b)
    raise Invalid(f"the operator {op} does not take {a.type} and {b.type}")


def unary(op: str, value: Value) -> Value:
    type = value.type
    if op == "!":
        return lift(BOOL, operator.not_, converted(value, BOOL))
    if op == "~" and (type.is_integer or type.kind == "angle"):
        return lift(type, lambda x: _wrapped(~int(x), type), value)
    if op == "~":
        raise Invalid(f"the operator ~ does not take {type}")
    if type.kind == "angle":
        return lift(type, lambda x: _wrapped(-x, type), value)
    return lift(INT if type.is_integer else type, operator.neg, value)


_OF_A_FLOAT: dict[str, Callable[[float], float]] = {
    **{name: getattr(math, name) for name in ("sin", "cos", "tan", "exp", "sqrt", "log", "floor")},
    **{prefix + name: getattr(math, f"a{name}") for prefix in ("a", "arc") for name in ("sin", "cos", "tan")},
    "ln": math.log,
    "ceiling": math.ceil,
}


def built_in(name: str, arguments: list[Value]) -> Value:
    types = [argument.type for argument in arguments]
    if len(types) == 2 and name in ("mod", "pow"):
        return binary("%" if name == "mod" else "**", *arguments)
    if len(types) == 2 and name in ("rotl", "rotr") and (width := types[0].width) and types[1].is_integer:

        def rotated(x: int, by: int) -> int:
            x, by = x % (1 << width), (by if name == "rotl" else -by) % width
            return _wrapped(x << by | x >> width - by, types[0])

        return lift(types[0], rotated, *arguments)
    if len(types) == 1 and name == "popcount" and types[0].is_integer:
        return lift(Type("uint"), lambda x: _wrapped(int(x), Type("uint", types[0].width)).bit_count(), *arguments)
    if len(types) == 1 and name in ("real", "imag"):
        return lift(FLOAT, operator.attrgetter(name), converted(arguments[0], COMPLEX))
    if len(types) == 1 and types[0].kind == "complex" and name in ("exp", "sqrt"):
        return lift(COMPLEX, getattr(cmath, name), *arguments)
    if len(types) == 1 and name in _OF_A_FLOAT:
        return lift(FLOAT, lambda x: float(_OF_A_FLOAT[name](x)), converted(arguments[0], FLOAT))
    raise Invalid(f"there is no function {name}({', '.join(map(str, types))})")
