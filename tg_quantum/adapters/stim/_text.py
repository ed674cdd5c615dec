"""The kernel that turns the text of a Stim circuit, as Stim prints it, into the instructions of a packed program.

It makes one pass over the bytes. A line is ``NAME[tag](arguments) targets``, in which all but the name is optional, or
the ``}`` that ends a loop. The name is looked up in the table of ``_instructions.py``, whose description says how to
lower the targets. The values of the arguments are not read, because Stim prints only their first digits.
"""

from __future__ import annotations

import numpy as np

from tg_quantum.adapters.stim._instructions import (
    CHAIN,
    CHANNEL,
    CHOICE_MASKS,
    COLLAPSE,
    COORDINATES,
    FIRST_OPERATION,
    FIRST_WITH_EFFECT,
    GATE,
    HASH_FACTOR,
    LOOP,
    NO_ROW,
    PADDING,
    PRODUCT_GATE,
    TICK,
    Description,
    description_at,
    find_row,
)
from tg_quantum.adapters.stim._products import lower_collapse, lower_product_gate, lower_product_measurement
from tg_quantum.adapters.stim._reader import (
    AT,
    BIT_AS_TARGET,
    DEPTH,
    FINE,
    HAS_COORDINATES,
    HAS_SWEEP_BITS,
    HAS_TAGS,
    LENGTH,
    LINE_START,
    LOOP_COUNT,
    LOOP_START,
    NEWLINE,
    NOISY_LINES,
    QUBIT,
    STAR,
    SWEEP_BIT,
    TOO_DEEP,
    TOO_MANY_PASSES,
    UNKNOWN,
    ZERO,
    Reader,
    Target,
    emit,
    has_target,
    is_digit,
    number_at,
    read_target,
    write_row,
)
from tg_quantum.circuit._program import DRAW, END, FLIPS_RECORD, IF_DRAWN, IF_RECORD, MARK, PAD, REPEAT
from tg_quantum.core._gates import FIRST_TWO_QUBIT
from tg_quantum.core._paulis import IDENTITY, PAULI_GATES, X, Y, Z
from tg_quantum.gf2._jit import helper, inlined, kernel
from tg_quantum.gf2._lanes import signed
from tg_quantum.gf2._packing import Bytes, Ints

# Where MARK instructions go.
NOWHERE, AFTER_TICKS, AFTER_OPERATIONS, AFTER_GATES = range(4)

_SPACE = ord(" ")
_OPEN_ARGUMENTS, _CLOSE_ARGUMENTS = b"()"
_OPEN_TAG, _CLOSE_TAG = b"[]"
_CLOSE_LOOP = ord("}")

_PAULI_GATES = np.array(PAULI_GATES)

_NO_QUBIT = -1

_ERROR_HAPPENED = 1 << 1
"""The mask of choice 1, which is the only choice that a link of a chain has."""


@kernel
def read_lines(
    text: Bytes,
    registers: Ints,
    code: Ints,
    letters: Ints,
    factors: Ints,
    loops: Ints,
    first_noise: Ints,
    sample_noise: bool,
    marks: int,
) -> int:
    """Lower the whole text. Returns FINE, or what is wrong at or after the line at LINE_START.

    The first six arguments are a ``Reader``, taken apart because Numba is slow to find the type of a tuple.
    ``first_noise`` gets, for each row of the table, the offset at which that instruction first has a probability other
    than 0. Its other entries stay 0.
    """
    reader = Reader(text, registers, code, letters, factors, loops)
    at = 0
    while at < len(text):
        if text[at] <= _SPACE:  # Indentation, or the end of a line.
            at += 1
        elif text[at] == _CLOSE_LOOP:
            status = _close_loop(reader)
            if status != FINE:
                return status
            at += 1
        else:
            registers[LINE_START] = at
            status = _lower_line(reader, first_noise, sample_noise, marks)
            if status != FINE:
                return status
            at = _after(text, registers[AT], NEWLINE)
    return FINE


@inlined
def _lower_line(reader: Reader, first_noise: Ints, sample_noise: bool, marks: int) -> int:
    """Lower the line at LINE_START. It is read only as far as it matters."""
    text, registers = reader.text, reader.registers
    hashed, at = _name_at(text, registers[LINE_START])
    row = find_row(hashed)
    if row == NO_ROW:
        return UNKNOWN
    description = description_at(row)
    kind = description.kind

    if text[at] == _OPEN_TAG:
        if kind >= FIRST_OPERATION:
            registers[HAS_TAGS] = True
        at = _after(text, at, _CLOSE_TAG)

    has_probabilities = text[at] == _OPEN_ARGUMENTS and kind >= FIRST_WITH_EFFECT
    if has_probabilities:
        if not first_noise[row] and _has_nonzero_argument(text, at):
            first_noise[row] = at
        at = _after(text, at, _CLOSE_ARGUMENTS)
    draws_noise = has_probabilities and sample_noise
    registers[AT] = at

    if kind == GATE and marks != AFTER_GATES:
        _lower_gates_on_qubits(text, registers, reader.code, description.gate)
        if marks != AFTER_OPERATIONS and not has_target(reader):  # Most lines end here.
            return FINE

    status = FINE
    if kind == COORDINATES:
        registers[HAS_COORDINATES] = True
    elif kind == LOOP:
        status = _open_loop(reader)
    elif draws_noise or (_acts_without_noise(description) and has_target(reader)):
        status = _lower_targets(reader, row, draws_noise, marks)
        if draws_noise:
            registers[NOISY_LINES] += 1

    if (marks == AFTER_TICKS and kind == TICK) or (marks == AFTER_OPERATIONS and kind >= FIRST_OPERATION):
        emit(reader, MARK, 0, 0, 0)
    return status


@inlined
def _name_at(text: Bytes, at: int) -> tuple[int, int]:
    """The hash of the name that starts at this offset, and the offset just after it."""
    hashed = 0
    # A newline and a space, which also end a name, come before "(" in ASCII.
    while text[at] > _OPEN_ARGUMENTS and text[at] != _OPEN_TAG:
        hashed = HASH_FACTOR * hashed + signed(text[at])
        at += 1
    return hashed, at


@inlined
def _after(text: Bytes, at: int, byte: int) -> int:
    """The offset just after the next such byte."""
    while text[at] != byte:
        at += 1
    return at + 1


@inlined
def _has_nonzero_argument(text: Bytes, at: int) -> bool:
    """Whether any digit but 0 comes before the end of the arguments."""
    while text[at] != _CLOSE_ARGUMENTS:
        if is_digit(text[at]) and text[at] != ZERO:
            return True
        at += 1
    return False


@inlined
def _acts_without_noise(description: Description) -> bool:
    """Whether anything is left of an instruction if its noise is left out. A herald still takes up a record."""
    if description.kind == CHANNEL:
        return description.records
    return description.kind >= FIRST_WITH_EFFECT and description.kind != CHAIN


@inlined
def _lower_gates_on_qubits(text: Bytes, registers: Ints, code: Ints, gate: int) -> None:
    """The fast path, which takes most of a circuit: a line's gates, up to the first one that a bit controls."""
    at = registers[AT]
    row = registers[LENGTH]
    first = _NO_QUBIT
    while text[at] == _SPACE and is_digit(text[at + 1]):
        qubit, at = number_at(text, at + 1)
        if first == _NO_QUBIT:
            first = qubit
            if gate >= FIRST_TWO_QUBIT:
                continue
        write_row(code, row, gate, first, qubit, 0)
        row += 1
        first = _NO_QUBIT
        # AT moves only past whole gates, so that the slow path finds both targets of a pair such as `0 rec[-1]`.
        registers[AT] = at
    registers[LENGTH] = row


@helper
def _lower_targets(reader: Reader, row: int, draws_noise: bool, marks: int) -> int:
    """Lower the rest of a line, one gate, measurement or error at a time."""
    description = description_at(row)
    kind = description.kind
    if kind == CHAIN:
        _lower_link(reader, description)
        return FINE
    status = FINE
    while has_target(reader) and status == FINE:
        if kind == GATE:
            status = _lower_gate(reader, description)
        elif kind == PRODUCT_GATE:
            status = lower_product_gate(reader, description)
        elif kind == CHANNEL:
            _lower_channel(reader, description, draws_noise)
        else:
            status = _lower_measurement_or_reset(reader, description, draws_noise)
        if marks == AFTER_GATES and kind in (GATE, PRODUCT_GATE):
            emit(reader, MARK, 0, 0, 0)
    return status


@inlined
def _lower_measurement_or_reset(reader: Reader, description: Description, draws_noise: bool) -> int:
    """The noise of a measurement, or of MPAD, flips what it records."""
    if draws_noise:
        emit(reader, DRAW, reader.registers[NOISY_LINES], FLIPS_RECORD, 0)
    if description.kind == COLLAPSE:
        lower_collapse(reader, description)
        return FINE
    if description.kind == PADDING:
        emit(reader, PAD, 0, read_target(reader).number, 0)
        return FINE
    return lower_product_measurement(reader, description)


@helper
def _lower_gate(reader: Reader, description: Description) -> int:
    """Lower one gate, in which a bit may stand for a qubit. Returns FINE or BIT_AS_TARGET."""
    first = read_target(reader)
    second = read_target(reader) if description.gate >= FIRST_TWO_QUBIT else first
    first_is_bit = first.refers_to != QUBIT
    second_is_bit = second.refers_to != QUBIT
    if first_is_bit and description.if_bit_first == IDENTITY:
        return BIT_AS_TARGET
    if second_is_bit and description.if_bit_second == IDENTITY:
        return BIT_AS_TARGET

    if first_is_bit and second_is_bit:
        return FINE  # CZ between two bits acts on no qubit.
    if first_is_bit:
        _lower_feedback(reader, first, description.if_bit_first, second.number)
    elif second_is_bit:
        _lower_feedback(reader, second, description.if_bit_second, first.number)
    else:
        emit(reader, description.gate, first.number, second.number, 0)
    return FINE


@helper
def _lower_feedback(reader: Reader, bit: Target, letter: int, qubit: int) -> None:
    """A Pauli that a bit controls. Sweep bits are all 0, so theirs becomes I, which still counts as a use."""
    if bit.refers_to == SWEEP_BIT:
        reader.registers[HAS_SWEEP_BITS] = True
        emit(reader, _PAULI_GATES[IDENTITY], qubit, qubit, 0)
    else:
        emit(reader, IF_RECORD, qubit, _PAULI_GATES[letter], bit.number)


@helper
def _lower_channel(reader: Reader, description: Description, draws_noise: bool) -> None:
    """Lower noise on the next qubit or pair: one draw, and each Pauli under the choices that call for it."""
    if draws_noise:
        emit(reader, DRAW, reader.registers[NOISY_LINES], description.draw_mode, 0)
    for side in range(description.num_qubits):
        qubit = read_target(reader).number
        if draws_noise:
            for letter in (X, Y, Z):
                choices = CHOICE_MASKS[description.channel, side, letter]
                if choices:
                    emit(reader, IF_DRAWN, qubit, _PAULI_GATES[letter], choices)
    if description.records:
        emit(reader, PAD, 0, 0, 0)  # The herald, which the draw flips.


@helper
def _lower_link(reader: Reader, description: Description) -> None:
    """Lower a whole line of E or ELSE_CORRELATED_ERROR: one draw decides on all its Paulis."""
    emit(reader, DRAW, reader.registers[NOISY_LINES], description.draw_mode, 0)
    _pass_spare_stars(reader)
    while has_target(reader):
        target = read_target(reader)
        emit(reader, IF_DRAWN, target.number, _PAULI_GATES[target.letter], _ERROR_HAPPENED)
        _pass_spare_stars(reader)


@inlined
def _pass_spare_stars(reader: Reader) -> None:
    """Skip each ``*`` with no target after it, as in ``E(0.1) X0**Y1*``. Stim allows one in a link, and ignores it."""
    at = reader.registers[AT]
    while reader.text[at] == STAR and (reader.text[at + 1] == STAR or reader.text[at + 1] == NEWLINE):
        at += 1
    reader.registers[AT] = at


@helper
def _open_loop(reader: Reader) -> int:
    """Emit a REPEAT, whose length ``_close_loop`` fills in. Returns FINE or TOO_DEEP."""
    depth = reader.registers[DEPTH]
    if depth == len(reader.loops):
        return TOO_DEEP
    count = read_target(reader).number
    reader.loops[depth, LOOP_START] = reader.registers[LENGTH]
    reader.loops[depth, LOOP_COUNT] = count
    reader.registers[DEPTH] = depth + 1
    emit(reader, REPEAT, count, depth, 0)
    return FINE


@helper
def _close_loop(reader: Reader) -> int:
    """Emit the END of the innermost loop. Returns FINE or TOO_MANY_PASSES."""
    reader.registers[DEPTH] -= 1
    depth = reader.registers[DEPTH]
    start = reader.loops[depth, LOOP_START]
    count = reader.loops[depth, LOOP_COUNT]
    length = reader.registers[LENGTH] - start
    if length == 1:  # The body gave no instructions, so the REPEAT is taken back.
        reader.registers[LENGTH] = start
        return FINE
    if count < 0:  # Stim's count has 64 bits and no sign, so it has wrapped around.
        return TOO_MANY_PASSES
    write_row(reader.code, start, REPEAT, count, depth, length)
    emit(reader, END, count, depth, length)
    return FINE
