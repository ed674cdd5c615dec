"""The type in which an operator works on two numbers of different types.

The specification takes these rules from C99. There the integer types have *ranks*, which go by their widths, and an
operator works in the type of the higher rank.

A *plain* ``int`` is one without a width, which the specification leaves to the machine. Ours ranks as C's usual one of
32 bits, but never overflows, which C leaves undefined anyway. A plain ``uint`` and a register of bits have no place in
C's ranks, and count as a plain ``int`` that happens not to be negative.

A *pattern* is an integer with a fixed number of bits and no sign: a ``uint[n]``, a register, a bit or a bool.
"""

from __future__ import annotations

from tg_quantum.files.openqasm._problems import Unsupported
from tg_quantum.files.openqasm._values import FLOAT, INT, Type, Value, converted, lift, wrapped

_INT_BITS = 32
"""The rank of a plain ``int``. Any narrower integer is *promoted* to that before it is used."""

_LONG_BITS = 64
"""The rank of a literal that is too large for 32 bits."""

_DOUBLE_BITS = 64
"""The width of a plain ``float``, and the most that we compute with."""


def promoted(integer: Type) -> Type:
    """The type that an integer has once it is an operand."""
    is_ranked = integer.kind in ("int", "uint") and not integer.from_register
    is_wide = integer.width is not None and integer.width >= _INT_BITS
    return integer if is_ranked and is_wide else INT


def common_integer(a: Value, b: Value) -> Type:
    """C's usual arithmetic conversions: the wider promoted type, or the unsigned one if they are equally wide."""
    wide = [each for each in (promoted(a.type), promoted(b.type)) if each != INT]
    if not wide:
        return INT
    common = max(wide, key=lambda each: (each.width, each.kind == "uint"))
    if any(_stays_exact_beside(common, operand) for operand in (a, b)):
        return INT
    return common


def _stays_exact_beside(wide: Type, operand: Value) -> bool:
    """Whether this operand keeps the result from being cut to a type of 32 bits or more."""
    if operand.type == INT:
        is_too_large = operand.is_known and _outranks(operand.content, wide)
        return is_too_large or wide == Type("int", _INT_BITS)
    if operand.type.bits is None:  # A plain uint.
        return True
    is_register = operand.type.kind == "bit" or operand.type.from_register
    return is_register and operand.type.bits >= (wide.width or 0)


def _outranks(number: int, wide: Type) -> bool:
    """Whether C would give a literal of this size a wider type than ``wide``."""
    fits_plain_int = wrapped(number, Type("int", _INT_BITS)) == number
    if fits_plain_int:
        return False
    return max(_LONG_BITS, number.bit_length()) > (wide.width or 0)


def operand_as(common: Type, operand: Value) -> Value:
    """An operand, converted to the type that ``common_integer`` gave."""
    if common == INT:
        return operand
    if operand.type != INT:
        return converted(operand, common)

    def convert(number: int) -> int:
        if _outranks(number, common):  # Had the number been known, the result would have got another type.
            raise Unsupported(f"an int that depends on a measurement and is too large for the {common} beside it")
        return wrapped(number, common)

    return lift(common, convert, operand)


def bitwise_type(a: Value, b: Value) -> Type | None:
    """The type of ``a & b`` and the like, if both are patterns of bits. A later ``~`` or ``<<`` keeps its width."""
    patterns = [value.type for value in (a, b) if _is_pattern(value.type)]
    if not patterns:
        return None
    widest = max(patterns, key=lambda each: each.bits or 0)
    return widest if _fits(a, widest) and _fits(b, widest) else None


def register_type(a: Value, b: Value) -> Type | None:
    """The type of arithmetic on a register of bits, if that is of the kind that Qiskit writes.

    The specification asks for a cast first. Qiskit writes none, and means the result to keep the register's width. Its
    other operand is then unsigned, or a literal that fits.
    """
    types = (a.type, b.type)
    if not any(each.from_register or (each.kind == "bit" and each.width) for each in types):
        return None
    result = Type("uint", max(each.width or 0 for each in types), from_register=True)
    return result if _fits(a, result) and _fits(b, result) else None


def _is_pattern(integer: Type) -> bool:
    """Whether it has a fixed number of bits, and no sign."""
    return integer.kind != "int" and integer.bits is not None


def _fits(operand: Value, pattern: Type) -> bool:
    """Whether an operand is a pattern of bits itself, or else a constant that this wider pattern can hold."""
    if _is_pattern(operand.type):
        return True
    return operand.type.bits is None and operand.is_constant and 0 <= operand.content < pattern.num_patterns


def common_float(a: Type, b: Type) -> Type:
    """The greater of two types, of which one at least is a float or complex. An integer adds no precision."""
    kinds = (a.kind, b.kind)
    if FLOAT in (a, b) and "complex" not in kinds:  # The usual case.
        return FLOAT
    widths = [each.width or _DOUBLE_BITS for each in (a, b) if not each.is_integer]
    width = max(widths) if max(widths) < _DOUBLE_BITS else None
    return Type("complex" if "complex" in kinds else "float", width)
