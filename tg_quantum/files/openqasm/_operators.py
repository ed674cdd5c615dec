"""The operators and built-in functions of classical expressions.

Each works out the type of its result at once, by the rules of ``_promotion``, and leaves the numbers to ``lift``. So it
does not matter here whether an operand depends on a measurement.
"""

from __future__ import annotations

import cmath
import math
import operator
from collections.abc import Callable
from typing import TypeAlias

from tg_quantum.circuit._classical import ClassicalValue
from tg_quantum.files.openqasm._problems import BadValue, Invalid, Unsupported
from tg_quantum.files.openqasm._promotion import (
    bitwise_type,
    common_float,
    common_integer,
    operand_as,
    promoted,
    register_type,
)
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
    rounded_to,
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
        raise BadValue(f"the integer {base} has no integer power {exponent}; write {base}.0")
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

_PLAIN = (INT, UINT)
"""The integer types without a width, which never overflow here."""


def binary(op: str, a: Value, b: Value, *, registers_wrap: bool = True) -> Value:
    """``a op b``, for any operator but && and ||, which may leave their right side unevaluated.

    With ``registers_wrap``, arithmetic on a register of bits keeps the width of the register.
    """
    kinds = (a.type.kind, b.type.kind)
    if "duration" in kinds:
        return _of_durations(op, b)
    if op in _SHIFTS and b.type.is_integer and (a.type.is_integer or a.type.kind == "angle"):
        # A uint, an angle and a register lose the bits that leave them. An int and a bool are promoted, as in C.
        result = promoted(a.type) if a.type.kind in ("int", "bool") else a.type
        return _wrapping(result, _SHIFTS[op], a, b)
    if "angle" in kinds:
        return _of_angles(op, a, b)
    if a.type.is_integer and b.type.is_integer:
        return _of_integers(op, a, b, registers_wrap)
    return _of_floats(op, a, b)


def _of_floats(op: str, a: Value, b: Value) -> Value:
    """An operator with a float or a complex number on at least one side. Both sides first get the greater type."""
    common = common_float(a.type, b.type)
    is_complex = common.kind == "complex"
    if op in ("==", "!=") or (op in _COMPARISONS and not is_complex):
        return lift(BOOL, _COMPARISONS[op], converted(a, common), converted(b, common))
    operators = _ON_COMPLEX if is_complex else _ON_FLOATS
    function = operators.get(op)
    if function is None:
        raise Invalid(f"the operator {op} does not take {a.type} and {b.type}")
    if common.width is None:  # This is what Python's own arithmetic does.
        return lift(common, function, a, b)
    return lift(common, lambda x, y: rounded_to(function(x, y), common), converted(a, common), converted(b, common))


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
    """A comparison, or a bitwise or an arithmetic operator."""
    if op in _ON_INTEGERS and a.type in _PLAIN and b.type in _PLAIN:  # The usual case, in which nothing is converted.
        return lift(INT, _ON_INTEGERS[op], a, b)
    if op in _BITWISE:
        unpromoted = bitwise_type(a, b)
        if unpromoted is not None:
            return lift(unpromoted, _BITWISE[op], a, b)
    elif op in _ON_INTEGERS and registers_wrap:
        of_register = register_type(a, b)
        if of_register is not None:
            return _wrapping(of_register, _ON_INTEGERS[op], a, b)

    common = common_integer(a, b)
    if op == "**":  # C has no such operator. An unsigned exponent does not make a signed base unsigned.
        loses_sign = common.kind == "uint" and a.type.kind == "int"
        return _wrapping(INT if loses_sign else common, _power, a, b)
    left = operand_as(common, a)
    right = operand_as(common, b)
    if op in _COMPARISONS:
        return lift(BOOL, _COMPARISONS[op], left, right)
    return _wrapping(common, _BITWISE[op] if op in _BITWISE else _ON_INTEGERS[op], left, right)


def _of_angles(op: str, a: Value, b: Value) -> Value:
    """An operator with an angle on at least one side. Angles count whole steps, and wrap around at a full turn."""
    angles = [value.type for value in (a, b) if value.type.kind == "angle"]
    angle = max(angles, key=lambda each: each.num_patterns)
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
    if value.type.is_integer:
        return _wrapping(promoted(value.type), operator.neg, value)
    return lift(value.type, operator.neg, value)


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
        case ("rotl" | "rotr", [value, distance]) if distance.type.is_integer:
            has_bits = value.type.is_integer or value.type.kind == "angle"
            if has_bits and value.type.width:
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
