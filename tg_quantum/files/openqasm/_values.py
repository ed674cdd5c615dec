"""Classical values, their types and their conversions. A value is known now, or only once the circuit runs."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from tg_quantum.circuit._classical import ClassicalValue, Memory
from tg_quantum.files.openqasm._problems import Invalid, Unsupported

Kind: TypeAlias = Literal["bool", "bit", "int", "uint", "float", "angle", "complex", "duration"]

MACHINE_WORD = 64
"""The number of bits of an integer without a width, in the few cases that need one. Otherwise it is unbounded."""

DEPENDS_ON_DURATION = "a number that depends on a duration; a state has no clock"

_DEFAULT_BITS: dict[Kind, int] = {"bit": 1, "bool": 1, "angle": 52}
"""For a type without a width. Such an angle is as fine as the fraction of a double."""

_NARROW_FLOATS: dict[int | None, Callable[[float], float | np.floating]] = {16: np.float16, 32: np.float32}
"""By width. A float of any other width is a double."""


class Type(NamedTuple):
    """A classical type that is not an array: ``uint[8]`` is ``Type("uint", 8)``."""

    kind: Kind
    width: int | None = None
    """For a complex number, that of each of its parts."""
    from_register: bool = False
    """Whether it is the ``uint`` that arithmetic on a register of bits gives. Further arithmetic on that wraps too."""

    def __str__(self) -> str:
        return self.kind if self.width is None else f"{self.kind}[{self.width}]"

    @property
    def bits(self) -> int | None:
        """The number of bits, where that is fixed."""
        return self.width if self.width is not None else _DEFAULT_BITS.get(self.kind)

    @property
    def num_patterns(self) -> int:
        """2 to the number of bits, or 1 if that is not fixed. An angle divides the full turn into this many steps."""
        return 1 << (self.bits or 0)

    @property
    def is_integer(self) -> bool:
        return self.kind in ("bool", "bit", "uint", "int")


BOOL = Type("bool")
BIT = Type("bit")
INT = Type("int")
UINT = Type("uint")
FLOAT = Type("float")
COMPLEX = Type("complex")
DURATION = Type("duration")


class Later(NamedTuple):
    """Stands for a number that depends on a measurement: how to compute it from the memory of a run."""

    compute: Callable[[Memory], ClassicalValue]
    reads: frozenset[int]
    """The places in the memory that ``compute`` looks at."""


class Value(NamedTuple):
    """What an expression evaluates to."""

    type: Type
    content: ClassicalValue
    """A Python number, or a ``Later``.

    A register of bits is an integer whose lowest bit is bit 0. An angle of n bits is an integer too: it counts 2ⁿ-ths
    of a turn. Every duration is 0.
    """
    is_constant: bool = False
    """Whether it is made of literals and constants alone. A variable is never so, even while its value is known."""

    @property
    def is_known(self) -> bool:
        return not isinstance(self.content, Later)

    @property
    def reads(self) -> frozenset[int]:
        """The places in the memory on which it depends."""
        return self.content.reads if isinstance(self.content, Later) else frozenset()

    def value_in(self, memory: Memory) -> ClassicalValue:
        """The number that it is in a run with this memory."""
        return self.content.compute(memory) if isinstance(self.content, Later) else self.content


def lift(result: Type, function: Callable[..., ClassicalValue], *values: Value) -> Value:
    """Apply a function of numbers to values: now if all are known, and otherwise when the circuit runs."""
    numbers = []
    is_constant = True
    for value in values:
        if isinstance(value.content, Later):
            return _lifted_to_run(result, function, values)
        numbers.append(value.content)
        is_constant &= value.is_constant
    return Value(result, function(*numbers), is_constant)


def _lifted_to_run(result: Type, function: Callable[..., ClassicalValue], values: tuple[Value, ...]) -> Value:
    """The function's value as a formula, which is worked out when the circuit runs."""

    def compute(memory: Memory) -> ClassicalValue:
        return function(*(value.value_in(memory) for value in values))

    reads = frozenset(place for value in values for place in value.reads)
    return Value(result, Later(compute, reads))


def wrapped(number: int, to: Type) -> int:
    """What is left of an integer in a type of fixed width. Only ``int`` is signed, in two's complement."""
    bits = to.bits
    if bits is None and to.kind == "uint" and number < 0:
        bits = MACHINE_WORD
    if bits is None:
        return number
    lowest = -(1 << (bits - 1)) if to.kind == "int" else 0
    return lowest + (number - lowest) % (1 << bits)


def converted(value: Value, to: Type) -> Value:
    """The value after a cast, whether the program spells that out or not."""
    if value.type == to:
        return value
    if DURATION in (value.type, to):
        raise Unsupported(DEPENDS_ON_DURATION)
    convert = _converter(value.type, to)
    if convert is None:
        raise Invalid(f"a value of type {value.type} cannot be converted to {to}")
    return lift(to, convert, value)


def _converter(source: Type, to: Type) -> Callable[[ClassicalValue], ClassicalValue] | None:
    """The function that takes a content from one type to another, or None if there is no such cast."""
    source_steps = source.num_patterns
    if source.kind == "complex" and to.kind != "complex":
        return None
    if to.kind == "bool" or to == BIT:
        return lambda number: int(bool(number))

    match (source.kind, to.kind):
        case ("angle", "complex" | "int" | "uint"):
            return None
        case (_, "complex"):
            return lambda number: rounded_to(complex(number), to)
        case ("angle", "float"):
            return lambda steps: rounded_to(steps / source_steps * math.tau, to)
        case (_, "float"):
            return lambda number: rounded_to(number, to)
        case ("angle", "angle"):
            return lambda steps: _steps_of_angle(Fraction(steps, source_steps), to)
        case ("bool" | "int" | "uint" | "float", "angle"):
            # The specification has a full turn be 2π at the float's own precision, so float[32](pi) is half of one.
            full_turn = rounded_to(math.tau, source) if source.kind == "float" else math.tau
            return lambda radians: _steps_of_angle(Fraction(radians / full_turn), to)
        case ("float", "bit"):
            return None
        case _:  # Between integers, from a float to an integer, or between an angle and its bits.
            return lambda number: wrapped(int(number), to)


def rounded_to(number: complex, to: Type) -> ClassicalValue:
    """The nearest number that a float or a complex type can hold. One that is too large becomes infinite."""
    if to.kind == "complex":
        part = Type("float", to.width)
        return complex(rounded_to(number.real, part), rounded_to(number.imag, part))
    narrowed = _NARROW_FLOATS.get(to.width)
    if narrowed is None:
        return float(number.real)
    with np.errstate(over="ignore"):
        return float(narrowed(float(number.real)))


def _steps_of_angle(turns: Fraction, to: Type) -> int:
    """The nearest step of an angle; of two that are equally near, the even one."""
    return round(turns * to.num_patterns) % to.num_patterns
