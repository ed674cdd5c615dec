"""The part of the reading kernel that lowers operations on Paulis: M, R and MR in any basis, MPP, MXX and SPP.

A program can measure or reset only Z on one qubit. Any other Pauli product is first turned into that: a gate on each
qubit takes its letter to Z, and CX gates gather the parity on the last qubit. Afterwards the gates are undone. So a
product on w qubits costs up to about 4·w instructions.
"""

from __future__ import annotations

import numpy as np

from tg_quantum.adapters.stim._instructions import Description
from tg_quantum.adapters.stim._reader import AT, FINE, LENGTH, NOT_HERMITIAN, STAR, Reader, emit, read_target
from tg_quantum.circuit._program import MEASURE, ORDINARY, PAD, RESET, SET_UP
from tg_quantum.core._gates import FROM_Z_BASIS, GATES, TO_Z_BASIS
from tg_quantum.core._paulis import IDENTITY, LETTER_NAMED, LETTERS, Z
from tg_quantum.gf2._jit import helper
from tg_quantum.gf2._packing import Ints

_I_GATE = GATES["I"]
_X_GATE = GATES["X"]
_S_GATE = GATES["S"]
_CX_GATE = GATES["CX"]
# Adding k to the code of I multiplies it by ωᵏ, where ω = e^(iπ/4).
_TIMES_I = _I_GATE + 2
_TIMES_MINUS_I = _I_GATE + 6

# For each letter: the gate that turns it into Z, and the gate that turns it back.
_TO_Z = np.array([TO_Z_BASIS.get(name, _I_GATE) for name in LETTERS])
_FROM_Z = np.array([FROM_Z_BASIS.get(name, _I_GATE) for name in LETTERS])

_LISTED = 4
"""A bit above the two of a letter. While a product is read, it marks the qubits that are already among the factors."""


def _powers_of_i() -> Ints:
    powers = np.zeros((len(LETTERS), len(LETTERS)), np.int64)
    for first, second in ("XY", "YZ", "ZX"):
        powers[LETTER_NAMED[first], LETTER_NAMED[second]] = 1
        powers[LETTER_NAMED[second], LETTER_NAMED[first]] = 3
    return powers


_POWER_OF_I = _powers_of_i()
"""The product of the letters a and b is the letter a ^ b, times i to the power in entry [a, b]."""


@helper
def lower_collapse(reader: Reader, description: Description) -> None:
    """Measure or reset the next target, or do both."""
    target = read_target(reader)
    qubit = target.number
    changes_basis = description.basis != Z
    if changes_basis:
        emit(reader, _TO_Z[description.basis], qubit, qubit, SET_UP)
    if description.records:
        num_setting_up = 1 if changes_basis else 0
        emit(reader, MEASURE, qubit, int(target.is_inverted), num_setting_up)
    if description.resets:
        emit(reader, RESET, qubit, qubit, 0)
    if changes_basis:
        emit(reader, _FROM_Z[description.basis], qubit, qubit, SET_UP)


@helper
def lower_product_measurement(reader: Reader, description: Description) -> int:
    """Measure the next product. Returns FINE or NOT_HERMITIAN."""
    weight, power_of_i = _read_product(reader, description.basis)
    if power_of_i % 2:
        return NOT_HERMITIAN
    is_negative = power_of_i == 2
    if weight == 0:
        emit(reader, PAD, 0, int(is_negative), 0)
        return FINE
    start = reader.registers[LENGTH]
    last = _turn_into_z(reader, weight, SET_UP)
    emit(reader, MEASURE, last, int(is_negative), reader.registers[LENGTH] - start)
    _turn_back(reader, weight, SET_UP)
    return FINE


@helper
def lower_product_gate(reader: Reader, description: Description) -> int:
    """Multiply the -1 eigenspace of the next product by i (SPP) or -i (SPP_DAG). Returns FINE or NOT_HERMITIAN."""
    weight, power_of_i = _read_product(reader, IDENTITY)
    if power_of_i % 2:
        return NOT_HERMITIAN
    is_negative = power_of_i == 2
    if weight == 0:
        # The -1 eigenspace of +I is empty. That of -I is everything, so the gate is a global phase. It is written as
        # a gate on qubit 0, and flagged so that it does not count as a use of that qubit.
        if is_negative:
            phase = _TIMES_I if description.gate == _S_GATE else _TIMES_MINUS_I
            emit(reader, phase, 0, 0, SET_UP)
        return FINE
    last = _turn_into_z(reader, weight, ORDINARY)
    if is_negative:  # X exchanges the two eigenspaces.
        emit(reader, _X_GATE, last, last, ORDINARY)
    emit(reader, description.gate, last, last, ORDINARY)
    if is_negative:
        emit(reader, _X_GATE, last, last, ORDINARY)
    _turn_back(reader, weight, ORDINARY)
    return FINE


@helper
def _read_product(reader: Reader, basis: int) -> tuple[int, int]:
    """Multiply out the next product, in which a qubit may recur, into the reader's ``letters`` and ``factors``.

    With a ``basis`` other than IDENTITY, the product is that Pauli on the next two targets, as in MXX. Returns the
    weight of the product, and the power of i, from 0 to 3, that stands before it.
    """
    letters = reader.letters
    least_targets = 1 if basis == IDENTITY else 2
    num_targets = num_listed = power_of_i = 0
    while num_targets < least_targets or reader.text[reader.registers[AT]] == STAR:
        target = read_target(reader)
        num_targets += 1
        qubit = target.number
        if not letters[qubit] & _LISTED:
            reader.factors[num_listed] = qubit
            num_listed += 1
        earlier = letters[qubit] & ~_LISTED
        letter = target.letter if basis == IDENTITY else basis
        letters[qubit] = (earlier ^ letter) | _LISTED
        power_of_i += _POWER_OF_I[earlier, letter]
        if target.is_inverted:
            power_of_i += 2

    # Keep only the qubits whose letters have not cancelled.
    weight = 0
    for index in range(num_listed):
        qubit = reader.factors[index]
        letters[qubit] &= ~_LISTED
        if letters[qubit] != IDENTITY:
            reader.factors[weight] = qubit
            weight += 1
    return weight, power_of_i % 4


@helper
def _turn_into_z(reader: Reader, weight: int, role: int) -> int:
    """Emit the gates that turn the product into Z on its last qubit, and return that qubit."""
    _change_bases(reader, weight, _TO_Z, role)
    _gather_parity(reader, weight, role)
    return int(reader.factors[weight - 1])


@helper
def _turn_back(reader: Reader, weight: int, role: int) -> None:
    """Undo ``_turn_into_z``, and clear the letters for the next product."""
    _gather_parity(reader, weight, role)
    _change_bases(reader, weight, _FROM_Z, role)
    for index in range(weight):
        reader.letters[reader.factors[index]] = IDENTITY


@helper
def _change_bases(reader: Reader, weight: int, gate_for_letter: Ints, role: int) -> None:
    for index in range(weight):
        qubit = reader.factors[index]
        gate = gate_for_letter[reader.letters[qubit]]
        if gate != _I_GATE:
            emit(reader, gate, qubit, qubit, role)


@helper
def _gather_parity(reader: Reader, weight: int, role: int) -> None:
    """Emit CX from each other qubit of the product to its last. These gates are their own inverse."""
    last = reader.factors[weight - 1]
    for index in range(weight - 1):
        emit(reader, _CX_GATE, reader.factors[index], last, role)
