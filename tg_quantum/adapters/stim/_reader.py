"""The state of the kernel that reads a Stim circuit, and its two basic moves: read a target, and emit an instruction.

The text is what Stim prints, never what a user wrote. So it is valid, it has no comments and no aliases, and exactly
one space or ``*`` stands before each target. Nothing here checks that.
"""

from __future__ import annotations

from typing import NamedTuple

from tg_quantum.core._paulis import IDENTITY, X, Y, Z
from tg_quantum.gf2._jit import helper, inlined
from tg_quantum.gf2._lanes import signed
from tg_quantum.gf2._packing import Bytes, Ints

# The reader's registers: the numbers that change as it goes, kept in an array so that any helper can change them.
(
    AT,  # the offset of the next byte to read
    LINE_START,  # the offset of the line that is being read
    LENGTH,  # the number of instructions so far, which may be more than there is room for
    NOISY_LINES,  # the number of lines so far whose noise is drawn; each is one channel of the program
    DEPTH,  # the number of open loops
    HAS_TAGS,  # whether any operation has had a tag
    HAS_COORDINATES,  # whether there has been a QUBIT_COORDS
    HAS_SWEEP_BITS,  # whether a sweep bit has controlled a Pauli
    NUM_REGISTERS,
) = range(9)

# How the reading of a line ends.
(
    FINE,
    UNKNOWN,  # the table lacks the instruction
    NOT_HERMITIAN,  # a product of Paulis is one such as X0*Z0
    BIT_AS_TARGET,  # a bit stands where the gate would have to change it, as in CX 0 rec[-1]
    TOO_DEEP,  # there are more open loops than there is room for
    TOO_MANY_PASSES,  # a loop that does something has 2⁶³ passes or more, which an instruction cannot hold
) = range(6)

# What a target refers to.
QUBIT, RECORD_BIT, SWEEP_BIT = range(3)

# The columns of Reader.loops: the row of the loop's REPEAT instruction, and its number of passes.
LOOP_START, LOOP_COUNT = range(2)

NEWLINE = ord("\n")
STAR = ord("*")
ZERO = ord("0")
NINE = ord("9")
_BANG = ord("!")
_X_BYTE, _Y_BYTE, _Z_BYTE = b"XYZ"
_START_OF_REC = ord("r")
_START_OF_SWEEP = ord("s")


class Reader(NamedTuple):
    """The kernel's arrays. A kernel allocates nothing, so Python makes them all."""

    text: Bytes
    """The circuit's text, which ends in a newline."""
    registers: Ints
    code: Ints
    """Room for the instructions. Those that do not fit are only counted."""
    letters: Ints
    """For each qubit, its Pauli in the product that is being read. All are IDENTITY between products."""
    factors: Ints
    """The qubits of that product, in the order in which they first appear."""
    loops: Ints
    """One row for each open loop."""


class Target(NamedTuple):
    """One of the targets 5, !5, X5, !X5, rec[-5] and sweep[5]."""

    number: int
    """5, in each of those."""
    refers_to: int
    """QUBIT, RECORD_BIT or SWEEP_BIT. A bare number counts as a qubit, even after MPAD or REPEAT."""
    letter: int
    """The Pauli before the number, or IDENTITY."""
    is_inverted: bool


@inlined
def write_row(code: Ints, row: int, op: int, a: int, b: int, c: int) -> None:
    """Write an instruction, if there is room for it."""
    if row < len(code):
        code[row, 0] = op
        code[row, 1] = a
        code[row, 2] = b
        code[row, 3] = c


@inlined
def emit(reader: Reader, op: int, a: int, b: int, c: int) -> None:
    """Append an instruction. ``circuit/_program.py`` says what a, b and c mean for each op."""
    row = reader.registers[LENGTH]
    reader.registers[LENGTH] = row + 1
    write_row(reader.code, row, op, a, b, c)


@inlined
def is_digit(byte: int) -> bool:
    return ZERO <= byte <= NINE


@inlined
def number_at(text: Bytes, at: int) -> tuple[int, int]:
    """The number whose digits start at this offset, and the offset just after them."""
    number = 0
    while is_digit(text[at]):
        number = 10 * number + signed(text[at]) - ZERO
        at += 1
    return number, at


@inlined
def has_target(reader: Reader) -> bool:
    """Whether any of the line is left."""
    return bool(reader.text[reader.registers[AT]] != NEWLINE)


@helper
def read_target(reader: Reader) -> Target:
    """Read the next target, and the space or ``*`` before it."""
    text = reader.text
    at = reader.registers[AT] + 1
    is_inverted = text[at] == _BANG
    if is_inverted:
        at += 1

    refers_to = QUBIT
    letter = IDENTITY
    if text[at] == _X_BYTE:
        letter = X
    elif text[at] == _Y_BYTE:
        letter = Y
    elif text[at] == _Z_BYTE:
        letter = Z
    elif text[at] == _START_OF_REC:
        refers_to = RECORD_BIT
    elif text[at] == _START_OF_SWEEP:
        refers_to = SWEEP_BIT

    while not is_digit(text[at]):
        at += 1
    number, at = number_at(text, at)
    if refers_to != QUBIT:
        at += 1  # Pass the closing bracket.
    reader.registers[AT] = at
    return Target(number, refers_to, letter, is_inverted)
