"""The operators and built-in functions of classical expressions.

Each works out the type of its result at once, and leaves the numbers to ``lift``. So it does not matter here whether an
operand depends on a measurement.
"""

from __future__ import annotations

import cmath
import math
import operator
from collections.abc import Callable
from typing import TypeAlias

from tg_quantum.circuit._classical import ClassicalValue
from tg_quantum.files.openqasm._problems import Invalid, Unsupported
from tg_quantum.files.openqasm._values import (
    BOOL,
    COMPLEX,
    DEPENDS_ON_DURATION,
    DURATION,
    FLOAT,
    INT,
    UINT,
    Type,
    Value,
    converted,
    lift,
    wrapped,
)

_MOST_BITS = 1 << 16
"""The size of the largest product, power or shift. Without a bound, ``2 ** 10 ** 12`` would exhaust the memory."""


def _require_small(num_bits: int) -> None:
    if num_bits > _MOST_BITS:
        raise Unsupported(f"an integer of more than {_MOST_BITS:,} bits")


def _product(a: int, b: int) -> int:
    _require_small(a.bit_length() + b.bit_length())
    return a * b


def _quotient(a: int, b: int) -> int:
    """Rounded towards zero, as in C."""
    magnitude = abs(a) // abs(b)
    return magnitude if (a < 0) == (b < 0) else -magnitude


def _remainder(a: int, b: int) -> int:
    """With the sign of ``a``, as in C."""
    return a - b * _quotient(a, b)


def _power(base: int, exponent: int) -> int:
    if exponent < 0:
        raise Invalid(f"the integer {base} has no integer power {exponent}; write {base}.0")
    _require_small((abs(base).bit_length() - 1) * exponent)
    return int(base**exponent)


def _shifted_left(number: int, places: int) -> int:
    _require_small(places)
    return number << places


_Operators: TypeAlias = dict[str, Callable[[ClassicalValue, ClassicalValue], ClassicalValue]]

_COMPARISONS: _Operators = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_SHIFTS: _Operators = {"<<": _shifted_left, ">>": operator.rshift}
_BITWISE: _Operators = {"&": operator.and_, "|": operator.or_, "^": operator.xor}
_ARITHMETIC: _Operators = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_ON_INTEGERS: _Operators = _ARITHMETIC | {"*": _product, "/": _quotient, "%": _remainder, "**": _power}
_ON_FLOATS: _Operators = _ARITHMETIC | {"%": math.fmod, "**": math.pow}
_ON_COMPLEX: _Operators = _ARITHMETIC | {"**": operator.pow}
_BETWEEN_ANGLES: _Operators = _BITWISE | {"+": operator.add, "-": operator.sub}


def binary(op: str, a: Value, b: Value, *, registers_wrap: bool = True) -> Value:
    """``a op b``, for any operator but && and ||, which may leave their right side unevaluated.

    With ``registers_wrap``, arithmetic on a register of bits keeps the width of the register.
    """
    kinds = (a.type.kind, b.type.kind)
    if "duration" in kinds:
        return _of_durations(op, b)
    if op in _SHIFTS and b.type.is_integer and (a.type.is_integer or a.type.kind == "angle"):
        return _wrapping(a.type, _SHIFTS[op], a, b)
    if "angle" in kinds:
        return _of_angles(op, a, b)

    if "complex" in kinds:
        if op in ("==", "!="):
            return lift(BOOL, _COMPARISONS[op], a, b)
        if op in _ON_COMPLEX:
            return lift(COMPLEX, _ON_COMPLEX[op], a, b)
    elif op in _COMPARISONS:
        return lift(BOOL, _COMPARISONS[op], a, b)
    elif a.type.is_integer and b.type.is_integer:
        return _of_integers(op, a, b, registers_wrap)
    elif op in _ON_FLOATS:
        return lift(FLOAT, _ON_FLOATS[op], a, b)
    raise Invalid(f"the operator {op} does not take {a.type} and {b.type}")


def _wrapping(result: Type, function: Callable[..., int], *values: Value) -> Value:
    """As ``lift``, but what overflows the type of the result is dropped."""
    return lift(result, lambda *numbers: wrapped(function(*numbers), result), *values)


def _of_durations(op: str, right: Value) -> Value:
    """Arithmetic that gives a duration again is harmless, because no duration is ever used."""
    gives_duration = op in ("+", "-", "*") or (op == "/" and right.type.kind != "duration")
    if not gives_duration:
        raise Unsupported(DEPENDS_ON_DURATION)
    return Value(DURATION, 0)


def _of_integers(op: str, a: Value, b: Value, registers_wrap: bool) -> Value:
    """A bitwise or an arithmetic operator."""
    if op in _BITWISE:
        wider = _widest([a.type, b.type])
        result = wider if _fits(a, wider) and _fits(b, wider) else INT
        return lift(result, _BITWISE[op], a, b)
    result = _promoted(a.type, b.type, registers_wrap)
    function = _ON_INTEGERS[op]
    return lift(result, lambda x, y: wrapped(function(int(x), int(y)), result), a, b)


def _widest(types: list[Type]) -> Type:
    return max(types, key=lambda each: each.bits or 0)


def _fits(operand: Value, wider: Type) -> bool:
    """Whether an operand can take the wider of the two types. One without a width, such as a literal, may not."""
    if operand.type.bits:
        return True
    return operand.is_known and 0 <= operand.content < wider.num_patterns


def _promoted(a: Type, b: Type, registers_wrap: bool) -> Type:
    """The type of arithmetic on two integers: the wider one, or the unsigned one if they are equally wide.

    If either has no width then neither has the result. The specification leaves out arithmetic on a register of bits;
    with ``registers_wrap`` that keeps its width, as in Qiskit.
    """
    has_register = any(each.kind == "bit" and each.width for each in (a, b))
    if has_register:
        return Type("uint", max(a.width or 0, b.width or 0)) if registers_wrap else INT
    if a.width and b.width:
        return max(a, b, key=lambda each: (each.width, each.kind == "uint"))
    return INT


def _of_angles(op: str, a: Value, b: Value) -> Value:
    """An operator with an angle on at least one side. Angles count whole steps, and wrap around at a full turn."""
    angle = _widest([value.type for value in (a, b) if value.type.kind == "angle"])
    is_multiple = op == "*" and (a.type.is_integer or b.type.is_integer)
    is_fraction = op == "/" and b.type.is_integer
    if is_multiple or is_fraction:
        return _wrapping(angle, _ON_INTEGERS[op], a, b)
    if op in _COMPARISONS:
        return lift(BOOL, _COMPARISONS[op], converted(a, angle), converted(b, angle))
    if op in _BETWEEN_ANGLES:
        return _wrapping(angle, _BETWEEN_ANGLES[op], converted(a, angle), converted(b, angle))
    if op == "/" and a.type.kind == b.type.kind:
        return _wrapping(Type("uint", angle.bits), _quotient, converted(a, angle), converted(b, angle))
    return binary(op, converted(a, FLOAT), converted(b, FLOAT))


def unary(op: str, value: Value) -> Value:
    """``!value``, ``~value`` or ``-value``."""
    is_angle = value.type.kind == "angle"
    if op == "!":
        return lift(BOOL, operator.not_, converted(value, BOOL))
    if op == "~":
        if not (value.type.is_integer or is_angle):
            raise Invalid(f"the operator ~ does not take {value.type}")
        return _wrapping(value.type, lambda number: ~int(number), value)
    if is_angle:
        return _wrapping(value.type, operator.neg, value)
    return lift(INT if value.type.is_integer else value.type, operator.neg, value)


_OF_A_FLOAT: dict[str, Callable[[float], float]] = {
    "sin": math.sin,
    "cos": math.cos,
    "tan": math.tan,
    "arcsin": math.asin,
    "arccos": math.acos,
    "arctan": math.atan,
    "exp": math.exp,
    "log": math.log,
    "sqrt": math.sqrt,
    "floor": math.floor,
    "ceiling": math.ceil,
    # The spellings of version 2 and of Qiskit.
    "ln": math.log,
    "asin": math.asin,
    "acos": math.acos,
    "atan": math.atan,
}
_OF_A_COMPLEX: dict[str, Callable[[complex], complex]] = {"exp": cmath.exp, "sqrt": cmath.sqrt}


def built_in(name: str, arguments: list[Value]) -> Value:
    """A call of a built-in function.

    Two are not here: ``sizeof``, whose argument is not a value, and ``pow``, which the parser takes only as a modifier.
    """
    match (name, arguments):
        case ("mod", [a, b]):
            return binary("%", a, b)
        case ("rotl" | "rotr", [value, distance]) if value.type.width and distance.type.is_integer:
            return _rotated(value, value.type.width, distance, leftwards=name == "rotl")
        case ("popcount", [value]) if value.type.is_integer:
            unsigned = Type("uint", value.type.width)
            return lift(UINT, lambda number: wrapped(int(number), unsigned).bit_count(), value)
        case ("real", [value]):
            return lift(FLOAT, lambda number: number.real, converted(value, COMPLEX))
        case ("imag", [value]):
            return lift(FLOAT, lambda number: number.imag, converted(value, COMPLEX))
        case (_, [value]) if name in _OF_A_COMPLEX and value.type.kind == "complex":
            return lift(COMPLEX, _OF_A_COMPLEX[name], value)
        case (_, [value]) if name in _OF_A_FLOAT:
            return lift(FLOAT, lambda number: float(_OF_A_FLOAT[name](number)), converted(value, FLOAT))
    types = ", ".join(str(argument.type) for argument in arguments)
    raise Invalid(f"there is no function {name}({types})")


def _rotated(value: Value, width: int, distance: Value, *, leftwards: bool) -> Value:
    """A shift in which the bits that leave at one end come back at the other."""

    def rotate(number: int, places: int) -> int:
        pattern = number % (1 << width)
        to_the_left = (places if leftwards else -places) % width
        return (pattern << to_the_left) | (pattern >> (width - to_the_left))

    return _wrapping(value.type, rotate, value, distance)
