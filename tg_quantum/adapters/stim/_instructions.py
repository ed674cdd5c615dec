"""What each of Stim's instructions does, as a table that a kernel can search by name.

A kernel has neither strings nor dictionaries. So ``DESCRIPTIONS``, which Python reads, is also laid out as a hash table
of integers: ``find_row`` takes the hash of a name to its row, and ``description_at`` takes the row to its description.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from tg_quantum.circuit._program import CHAIN_ELSE, CHAIN_START, FLIPS_RECORD, PLAIN
from tg_quantum.core._gates import GATES
from tg_quantum.core._paulis import IDENTITY, LETTER_NAMED, LETTERS, X, Y, Z
from tg_quantum.gf2._jit import inlined
from tg_quantum.gf2._packing import Ints

# The kinds of instruction. Their order matters: see the two constants after them.
(
    ANNOTATION,  # DETECTOR and the like, which mean nothing to a state
    TICK,
    COORDINATES,  # QUBIT_COORDS
    LOOP,  # REPEAT
    IDLE_NOISE,  # I_ERROR and II_ERROR, which do nothing whatever their probabilities
    GATE,  # a named gate on one or two qubits
    COLLAPSE,  # a measurement of one qubit, a reset, or both
    PRODUCT_MEASUREMENT,  # MPP, MXX, MYY and MZZ
    PRODUCT_GATE,  # SPP and SPP_DAG
    PADDING,  # MPAD
    CHANNEL,  # Pauli noise, drawn afresh for each qubit or pair
    CHAIN,  # E and ELSE_CORRELATED_ERROR: one link of a chain of errors, of which at most one happens
) = range(12)

FIRST_OPERATION = IDLE_NOISE
"""The kinds from here on are operations. Those before only annotate or structure a circuit."""

FIRST_WITH_EFFECT = GATE
"""The kinds from here on can change the state or the record. If they have arguments, those are probabilities."""


class Description(NamedTuple):
    """One instruction, and one row of the table. Each field after the first serves only the kinds that it names."""

    kind: int
    gate: int = 0
    """GATE: its code. PRODUCT_GATE: S or S⁻¹, which is what it does if the product is Z on one qubit."""
    if_bit_first: int = IDENTITY
    """GATE: the Pauli that a bit controls if it stands for the first qubit; IDENTITY if no bit may stand there."""
    if_bit_second: int = IDENTITY
    """GATE: the same, for the second qubit."""
    basis: int = IDENTITY
    """COLLAPSE and PRODUCT_MEASUREMENT: the Pauli on each qubit; IDENTITY if each target names its own."""
    records: bool = False
    """COLLAPSE: whether it measures. CHANNEL: whether it is heralded."""
    resets: bool = False
    """COLLAPSE: whether it resets."""
    channel: int = 0
    """CHANNEL: its index in CHOICE_MASKS."""
    num_qubits: int = 0
    """CHANNEL: how many qubits share one draw."""
    draw_mode: int = PLAIN
    """CHANNEL and CHAIN: the mode of its DRAW."""


_PAIRS = [first + second for first in "IXYZ" for second in "IXYZ" if first + second != "II"]

CHOICES = {
    "X_ERROR": ["X"],
    "Y_ERROR": ["Y"],
    "Z_ERROR": ["Z"],
    "DEPOLARIZE1": ["X", "Y", "Z"],
    "PAULI_CHANNEL_1": ["X", "Y", "Z"],
    "DEPOLARIZE2": _PAIRS,
    "PAULI_CHANNEL_2": _PAIRS,
    "HERALDED_ERASE": ["I", "X", "Y", "Z"],
    "HERALDED_PAULI_CHANNEL_1": ["I", "X", "Y", "Z"],
}
"""The Paulis of each channel's choices 1, 2, …, in the order of Stim's arguments. Choice 0 is no error."""


def _choice_masks() -> Ints:
    masks = np.zeros((len(CHOICES), 2, len(LETTERS)), np.int64)
    for channel, choices in enumerate(CHOICES.values()):
        for choice, paulis in enumerate(choices, start=1):
            for side, name in enumerate(paulis):
                masks[channel, side, LETTER_NAMED[name]] |= 1 << choice
    return masks


CHOICE_MASKS = _choice_masks()
"""Bit k of entry [channel, side, letter] is set if choice k puts that Pauli on the channel's first or second qubit."""


def _gates() -> dict[str, Description]:
    gates = {name: Description(GATE, gate=gate) for name, gate in GATES.items()}
    # A bit can stand for a qubit that controls in the Z basis.
    return gates | {
        "CX": gates["CX"]._replace(if_bit_first=X),
        "CY": gates["CY"]._replace(if_bit_first=Y),
        "CZ": gates["CZ"]._replace(if_bit_first=Z, if_bit_second=Z),
        "XCZ": gates["XCZ"]._replace(if_bit_second=X),
        "YCZ": gates["YCZ"]._replace(if_bit_second=Y),
    }


def _channels() -> dict[str, Description]:
    channels = {}
    for index, (name, choices) in enumerate(CHOICES.items()):
        is_heralded = name.startswith("HERALDED")
        channels[name] = Description(
            CHANNEL,
            records=is_heralded,
            channel=index,
            num_qubits=len(choices[0]),
            draw_mode=FLIPS_RECORD if is_heralded else PLAIN,
        )
    return channels


DESCRIPTIONS = {
    "DETECTOR": Description(ANNOTATION),
    "OBSERVABLE_INCLUDE": Description(ANNOTATION),
    "SHIFT_COORDS": Description(ANNOTATION),
    "TICK": Description(TICK),
    "QUBIT_COORDS": Description(COORDINATES),
    "REPEAT": Description(LOOP),
    "I_ERROR": Description(IDLE_NOISE),
    "II_ERROR": Description(IDLE_NOISE),
    **_gates(),
    "MX": Description(COLLAPSE, basis=X, records=True),
    "MY": Description(COLLAPSE, basis=Y, records=True),
    "M": Description(COLLAPSE, basis=Z, records=True),
    "RX": Description(COLLAPSE, basis=X, resets=True),
    "RY": Description(COLLAPSE, basis=Y, resets=True),
    "R": Description(COLLAPSE, basis=Z, resets=True),
    "MRX": Description(COLLAPSE, basis=X, records=True, resets=True),
    "MRY": Description(COLLAPSE, basis=Y, records=True, resets=True),
    "MR": Description(COLLAPSE, basis=Z, records=True, resets=True),
    "MXX": Description(PRODUCT_MEASUREMENT, basis=X),
    "MYY": Description(PRODUCT_MEASUREMENT, basis=Y),
    "MZZ": Description(PRODUCT_MEASUREMENT, basis=Z),
    "MPP": Description(PRODUCT_MEASUREMENT),
    "SPP": Description(PRODUCT_GATE, gate=GATES["S"]),
    "SPP_DAG": Description(PRODUCT_GATE, gate=GATES["S_DAG"]),
    "MPAD": Description(PADDING),
    **_channels(),
    "E": Description(CHAIN, draw_mode=CHAIN_START),
    "ELSE_CORRELATED_ERROR": Description(CHAIN, draw_mode=CHAIN_ELSE),
}
"""By the name that Stim prints, whichever alias the user wrote."""

NUM_ROWS = 256
"""Over twice the number of names, so that a search seldom looks at more than one or two rows."""

HASH_FACTOR = 131
"""A name's hash is its bytes read as the digits of a number in this base, in a signed 64-bit integer that overflows."""

NO_ROW = -1
_FREE = 0
"""The hash in a row that holds no name."""


def _hash_of(name: str) -> int:
    hashed = 0
    for byte in name.encode():
        hashed = HASH_FACTOR * hashed + byte
    return (hashed + 2**63) % 2**64 - 2**63


def _hash_table() -> tuple[Ints, Ints, dict[int, str]]:
    """The hash, the description and the name in each row. A name whose row is taken goes into the next free one."""
    hashes = np.full(NUM_ROWS, _FREE, np.int64)
    table = np.zeros((NUM_ROWS, len(Description._fields)), np.int64)
    names: dict[int, str] = {}
    for name, description in DESCRIPTIONS.items():
        hashed = _hash_of(name)
        row = hashed % NUM_ROWS
        while row in names:
            row = (row + 1) % NUM_ROWS
        hashes[row] = hashed
        table[row] = description
        names[row] = name
    return hashes, table, names


_HASHES, _TABLE, NAME_IN_ROW = _hash_table()


@inlined
def find_row(hashed: int) -> int:
    """The row of the name that has this hash, or NO_ROW."""
    row = hashed % NUM_ROWS
    while _HASHES[row] != hashed:
        if _HASHES[row] == _FREE:
            return NO_ROW
        row = (row + 1) % NUM_ROWS
    return row


@inlined
def description_at(row: int) -> Description:
    return Description(
        kind=_TABLE[row, 0],
        gate=_TABLE[row, 1],
        if_bit_first=_TABLE[row, 2],
        if_bit_second=_TABLE[row, 3],
        basis=_TABLE[row, 4],
        records=bool(_TABLE[row, 5]),
        resets=bool(_TABLE[row, 6]),
        channel=_TABLE[row, 7],
        num_qubits=_TABLE[row, 8],
        draw_mode=_TABLE[row, 9],
    )
