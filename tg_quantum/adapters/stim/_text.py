"""The kernel that turns the text of a Stim circuit, as Stim prints it, into instructions."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from tg_quantum.adapters.stim._instructions import (
    CHAIN,
    CHANNEL,
    CHOICE_MASKS,
    COLLAPSE,
    COORDINATES,
    GATE,
    HASH_FACTOR,
    IDLE_NOISE,
    LOOP,
    PADDING,
    PRODUCT,
    TABLE,
)
from tg_quantum.circuit._program import (
    DRAW,
    END,
    FLIPS_RECORD,
    IF_DRAWN,
    IF_RECORD,
    MARK,
    MEASURE,
    PAD,
    PLAIN,
    REPEAT,
    RESET,
)
from tg_quantum.core._gates import FIRST_TWO_QUBIT, FROM_Z_BASIS, GATES, TO_Z_BASIS
from tg_quantum.gf2._jit import helper, kernel
from tg_quantum.gf2._lanes import signed
from tg_quantum.gf2._packing import Bytes, Ints

(
    AT,  # the next byte
    LINE,  # the first byte of this line
    LENGTH,  # the instructions so far, which may be more than there is room for
    NOISY_LINES,  # the lines so far that have probabilities; each is a channel
    DEPTH,
    HAS_TAGS,
    HAS_COORDINATES,
    MARKS_GATES,  # given: whether a MARK goes after each single gate
    _INVERTED,  # of the last target: whether it had a !
    _LETTER,  # its Pauli from X = 1 to Z = 3, or what kind of bit it is
    NOISE_SEEN,  # and after it, for each row of the table, 1 + the line's offset where it first had noise
) = range(11)
FINE, UNKNOWN, NOT_HERMITIAN, BIT_AS_TARGET, TOO_DEEP = range(5)

_RECORD, _SWEEP, _LISTED = 4, 5, 4
_NEWLINE, _SPACE, _BANG, _STAR, _ZERO, _NINE = b"\n !*09"
_OPEN, _CLOSE, _OPEN_TAG, _CLOSE_TAG, _CLOSE_BLOCK, _BEFORE_X, _R = b"()[]}Wr"
_I, _X, _S, _CX = (GATES[name] for name in ("I", "X", "S", "CX"))
_PAULI = np.array([GATES[letter] for letter in "IXYZ"])
_TO_Z, _FROM_Z = (np.array([_I, *(basis[letter] for letter in "XYZ")]) for basis in (TO_Z_BASIS, FROM_Z_BASIS))


class Reader(NamedTuple):
    text: Bytes
    """It ends in a newline."""
    registers: Ints
    code: Ints
    letters: Ints
    """For each qubit, its Pauli in the product being read; zero between products."""
    factors: Ints
    """The qubits of that product."""
    loops: Ints
    """For each open loop, where it starts and its count."""


@helper
def _emit(reader: Reader, op: int, a: int, b: int, c: int) -> None:
    row = reader.registers[LENGTH]
    reader.registers[LENGTH] = row + 1
    if row < len(reader.code):
        reader.code[row, 0], reader.code[row, 1], reader.code[row, 2], reader.code[row, 3] = op, a, b, c


@helper
def _past(text: Bytes, at: int, byte: int) -> int:
    while text[at] != byte:
        at += 1
    return at + 1


@helper
def _has_target(reader: Reader) -> bool:
    return bool(reader.text[reader.registers[AT]] != _NEWLINE)


@helper
def _target(reader: Reader) -> int:
    """The number of the next target, such as 5, !X5, rec[-5] or sweep[5], which follows a space or a *."""
    text, at = reader.text, reader.registers[AT] + 1
    inverted = letter = number = 0
    while not _ZERO <= text[at] <= _NINE:
        if text[at] == _BANG:
            inverted = 1
        elif not letter:
            letter = text[at] - _BEFORE_X if text[at] < _R else _RECORD + (text[at] != _R)
        at += 1
    while _ZERO <= text[at] <= _NINE:
        number, at = 10 * number + signed(text[at]) - _ZERO, at + 1
    reader.registers[AT] = at + (letter >= _RECORD)
    reader.registers[_INVERTED], reader.registers[_LETTER] = inverted, letter
    return number


@helper
def _gates_on_qubits(text: Bytes, registers: Ints, code: Ints, gate: int) -> None:
    """Most of a circuit: gates as far as their targets are plain numbers."""
    at, row, a = registers[AT], registers[LENGTH], -1
    while text[at] == _SPACE and _ZERO <= text[at + 1] <= _NINE:
        b, at = 0, at + 1
        while text[at] >= _ZERO:
            b, at = 10 * b + signed(text[at]) - _ZERO, at + 1
        if a < 0 and gate >= FIRST_TWO_QUBIT:
            a = b
            continue
        if row < len(code):
            code[row, 0], code[row, 1], code[row, 2], code[row, 3] = gate, b if a < 0 else a, b, 0
        registers[AT], row, a = at, row + 1, -1
    registers[LENGTH] = row


@helper
def _gate(reader: Reader, gate: int, if_first: int, if_second: int) -> int:
    """One gate. If a bit stands for its first or second qubit, it controls that Pauli on the other."""
    a = b = _target(reader)
    first = second = reader.registers[_LETTER]
    if gate >= FIRST_TWO_QUBIT:
        b, second = _target(reader), reader.registers[_LETTER]
    if not first | second:
        _emit(reader, gate, a, b, 0)
    elif (first and not if_first) or (second and not if_second):
        return BIT_AS_TARGET
    elif not (first and second):
        qubit, back, pauli = (b, a, if_first) if first else (a, b, if_second)
        if first | second == _SWEEP:
            _emit(reader, _I, qubit, qubit, 0)
        else:
            _emit(reader, IF_RECORD, qubit, _PAULI[pauli], back)
    return FINE


@helper
def _collapse(reader: Reader, axis: int, records: int, resets: int) -> None:
    qubit, turned = _target(reader), int(_TO_Z[axis] != _I)
    if turned:
        _emit(reader, _TO_Z[axis], qubit, qubit, 1)
    if records:
        _emit(reader, MEASURE, qubit, reader.registers[_INVERTED], turned)
    if resets:
        _emit(reader, RESET, qubit, qubit, 0)
    if turned:
        _emit(reader, _FROM_Z[axis], qubit, qubit, 1)


@helper
def _read_product(reader: Reader, pair_letter: int) -> tuple[int, int]:
    """Multiply out the factors, in which a qubit may recur. Returns how many qubits are left, and the power of i."""
    letters, factors = reader.letters, reader.factors
    listed = power = read = 0
    while read < (2 if pair_letter else 1) or reader.text[reader.registers[AT]] == _STAR:
        qubit, read = _target(reader), read + 1
        earlier, letter = letters[qubit] & 3, pair_letter or reader.registers[_LETTER]
        power += 2 * reader.registers[_INVERTED]
        if earlier and earlier != letter:
            power += 1 if letter == earlier % 3 + 1 else 3
        if not letters[qubit]:
            factors[listed], listed = qubit, listed + 1
        letters[qubit] = _LISTED | earlier ^ letter
    size = 0
    for index in range(listed):
        qubit = factors[index]
        letters[qubit] &= 3
        factors[size], size = qubit, size + (letters[qubit] != 0)
    return size, power & 3


@helper
def _turn(reader: Reader, size: int, basis: Ints, readout: int) -> None:
    for index in range(size):
        qubit = reader.factors[index]
        if basis[reader.letters[qubit]] != _I:
            _emit(reader, basis[reader.letters[qubit]], qubit, qubit, readout)


@helper
def _gather_parity(reader: Reader, size: int, readout: int) -> None:
    for index in range(size - 1):
        _emit(reader, _CX, reader.factors[index], reader.factors[size - 1], readout)


@helper
def _product(reader: Reader, pair_letter: int, gate: int) -> int:
    """Measure a Pauli product, or with a ``gate``, S or S⁻¹, multiply its -1 eigenspace by i or -i."""
    size, power = _read_product(reader, pair_letter)
    negated, readout, start = power >> 1, int(not gate), reader.registers[LENGTH]
    if power & 1:
        return NOT_HERMITIAN
    if not size:
        if readout:
            _emit(reader, PAD, 0, negated, 0)
        elif negated:  # All of -I's space has the eigenvalue -1: a phase, written as ω² or ω⁶ times I.
            _emit(reader, _I + (2 if gate == _S else 6), 0, 0, 1)
        return FINE
    last = reader.factors[size - 1]
    _turn(reader, size, _TO_Z, readout)
    _gather_parity(reader, size, readout)
    if readout:
        _emit(reader, MEASURE, last, negated, reader.registers[LENGTH] - start)
    else:
        for step in range(1 + 2 * negated):
            _emit(reader, gate if step == negated else _X, last, last, 0)
    _gather_parity(reader, size, readout)
    _turn(reader, size, _FROM_Z, readout)
    for index in range(size):
        reader.letters[reader.factors[index]] = 0
    return FINE


@helper
def _channel(reader: Reader, masks: int, arity: int, heralded: int, sample: int) -> None:
    if sample:
        _emit(reader, DRAW, reader.registers[NOISY_LINES], FLIPS_RECORD if heralded else PLAIN, 0)
    for side in range(arity):
        qubit = _target(reader)
        for letter in range(1, 4 if sample else 0):
            if CHOICE_MASKS[masks, side, letter]:
                _emit(reader, IF_DRAWN, qubit, _PAULI[letter], CHOICE_MASKS[masks, side, letter])
    if heralded:
        _emit(reader, PAD, 0, 0, 0)


@helper
def _close_loop(reader: Reader) -> None:
    reader.registers[DEPTH] -= 1
    depth = reader.registers[DEPTH]
    start, count = reader.loops[depth, 0], reader.loops[depth, 1]
    length = reader.registers[LENGTH] - start
    if length == 1:
        reader.registers[LENGTH] = start
        return
    _emit(reader, END, count, depth, length)
    if start < len(reader.code):
        reader.code[start, 3] = length


@helper
def _targets(reader: Reader, row: int, noisy: int) -> int:
    """The rest of a line. If it is ``noisy``, its probabilities are to be drawn from."""
    registers, status = reader.registers, FINE
    kind, a, b, c = TABLE[row, 1], TABLE[row, 2], TABLE[row, 3], TABLE[row, 4]
    if kind == CHAIN:
        _emit(reader, DRAW, registers[NOISY_LINES], a, 0)
    while _has_target(reader) and status == FINE:
        if kind == GATE:
            status = _gate(reader, a, b, c)
        elif kind == CHANNEL:
            _channel(reader, a, b, c, noisy)
        elif kind == CHAIN:
            qubit = _target(reader)
            _emit(reader, IF_DRAWN, qubit, _PAULI[registers[_LETTER]], 0b10)
        else:
            if noisy:
                _emit(reader, DRAW, registers[NOISY_LINES], FLIPS_RECORD, 0)
            if kind == COLLAPSE:
                _collapse(reader, a, b, c)
            elif kind == PADDING:
                _emit(reader, PAD, 0, _target(reader), 0)
            else:
                status = _product(reader, a, b)
        is_gate = kind == GATE or (kind == PRODUCT and b != 0)
        if is_gate and registers[MARKS_GATES]:
            _emit(reader, MARK, 0, 0, 0)
    return status


@kernel
def read_lines(
    text: Bytes,
    registers: Ints,
    code: Ints,
    letters: Ints,
    factors: Ints,
    loops: Ints,
    sample_noise: int,
    first_marked: int,
    first_unmarked: int,
) -> int:
    """Lower the whole text. Returns FINE, or what is wrong with the line at LINE."""
    reader, at = Reader(text, registers, code, letters, factors, loops), 0
    while at < len(text):
        if text[at] <= _SPACE or text[at] == _CLOSE_BLOCK:
            if text[at] == _CLOSE_BLOCK:
                _close_loop(reader)
            at += 1
            continue
        registers[LINE], name = at, 0
        while text[at] > _OPEN and text[at] != _OPEN_TAG:
            name, at = HASH_FACTOR * name + signed(text[at]), at + 1
        row = name & len(TABLE) - 1
        while TABLE[row, 0] != name:
            if not TABLE[row, 0]:
                return UNKNOWN
            row = row + 1 & len(TABLE) - 1
        kind, noisy = TABLE[row, 1], 0
        registers[HAS_COORDINATES] |= kind == COORDINATES
        if text[at] == _OPEN_TAG:
            registers[HAS_TAGS] |= kind > LOOP
            at = _past(text, at, _CLOSE_TAG)
        if text[at] == _OPEN and kind > IDLE_NOISE:
            noisy = sample_noise
            while text[at] != _CLOSE:
                if _ZERO < text[at] <= _NINE and not registers[NOISE_SEEN + row]:
                    registers[NOISE_SEEN + row] = 1 + at
                at += 1
            at += 1
        registers[AT] = at
        if kind == GATE and not registers[MARKS_GATES]:
            _gates_on_qubits(text, registers, code, TABLE[row, 2])
        if kind == LOOP:
            depth = registers[DEPTH]
            if depth == len(reader.loops):
                return TOO_DEEP
            reader.loops[depth, 0], reader.loops[depth, 1] = registers[LENGTH], _target(reader)
            _emit(reader, REPEAT, reader.loops[depth, 1], depth, 0)
            registers[DEPTH] += 1
        elif noisy or (
            kind > IDLE_NOISE and kind != CHAIN and (kind != CHANNEL or TABLE[row, 4]) and _has_target(reader)
        ):
            status = _targets(reader, row, noisy)
            if status != FINE:
                return status
            registers[NOISY_LINES] += noisy
        if first_marked <= kind < first_unmarked:
            _emit(reader, MARK, 0, 0, 0)
        at = _past(text, registers[AT], _NEWLINE)
    return FINE
