"""Arithmetic whose result may not be what its author meant, or not what another machine would give."""

from __future__ import annotations

from collections.abc import Callable

from tg_quantum.circuit._classical import ClassicalValue
from tg_quantum.files.openqasm._operators import binary
from tg_quantum.files.openqasm._values import INT, MACHINE_WORD, Type, Value, lift, wrapped

_MINDING_SIGNS = ("+", "-", "*", "/", "%", "<", "<=", ">", ">=", "==", "!=")
"""The operators whose result may change when a negative number is taken as unsigned."""

_NEGATIVE_UINT = (
    "arithmetic on a uint without a width met a negative number, and kept its sign where C would wrap around; "
    "cast the uint to int, or give it a width such as uint[32]"
)


def doubt_about_division(dividend: Value, divisor: Value, quotient: Value) -> str | None:
    """A warning, if plain integers in an angle leave a remainder."""
    are_plain = all(value.type == INT and value.is_known for value in (dividend, divisor))
    if not are_plain or dividend.content % divisor.content == 0:
        return None
    return (
        f"{dividend.content}/{divisor.content} divides two integers, so by the specification it is {quotient.content}; "
        f"for the fraction, write {dividend.content}.0/{divisor.content}"
    )


def doubt_about_shift(shifted: Value, distance: Value) -> str | None:
    """A warning, if a single bit is shifted to the left."""
    is_single_bit = shifted.type.kind == "bit" and shifted.type.bits == 1
    stays = distance.is_known and distance.content == 0
    if not is_single_bit or stays:
        return None
    return (
        "<< moves a single bit off its end, so by the specification the result is 0; "
        "to build a number from bits, cast each first, as in int(c[1]) << 1"
    )


def watching_signs(op: str, a: Value, b: Value, result: Value, doubt: Callable[[str], None]) -> Value:
    """The result of ``a op b``, where one is a plain ``uint``. If a negative number matters, ``doubt`` is called.

    We keep the sign. C would wrap around, at a width that the specification leaves to the machine. If an operand
    depends on a measurement, then only a run can tell.
    """
    if op not in _MINDING_SIGNS or not (a.type.is_integer and b.type.is_integer):
        return result
    if result.is_known and min(a.content, b.content, result.content) >= 0:
        return result
    word = Type("uint", MACHINE_WORD)

    def watched(x: int, y: int) -> ClassicalValue:
        ours = binary(op, Value(a.type, x, a.is_constant), Value(b.type, y, b.is_constant)).content
        if min(x, y, ours) < 0:
            as_in_c = binary(op, Value(word, wrapped(x, word)), Value(word, wrapped(y, word))).content
            if as_in_c != ours:
                doubt(_NEGATIVE_UINT)
        return ours

    return lift(result.type, watched, a, b)
