"""Ruling out thousands of candidate repairs at once, by following one Pauli through the circuit for each.

A *probe* is a random Pauli. A wrong repair maps at least half of all Paulis wrongly, so a few probes rule it out. Each
candidate follows the probe in a lane of its own (``_pauli_lanes.py``). The circuit's gates are the same in all lanes,
and so are cheap. Only the inserted gates are applied lane by lane.

A Pauli on two qubits is here one number: the first letter (see ``core/_paulis.py``) plus four times the second.
"""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

import numpy as np
import stim

from tg_quantum.core._gates import stim_name
from tg_quantum.core._paulis import LETTERS, letters_of
from tg_quantum.gf2._jit import inlined, kernel
from tg_quantum.gf2._packing import Bits, Ints, Words, unpack
from tg_quantum.gf2._rows import has, put
from tg_quantum.verify.circuits._pauli_lanes import (
    NUM_GATES,
    SCRATCH,
    SIGN,
    apply_with_signs,
    new_lanes,
    steps_of_gates,
)
from tg_quantum.verify.referees._operators import named_tableau

# The columns of Candidates.repairs. A repair is two gates on the same two qubits, of which either may be II.
FIRST_QUBIT, SECOND_QUBIT, FIRST_GATE, SECOND_GATE = range(4)

# The columns of Candidates.insertions.
NUM_GATES_BEFORE, FIRST_LANE, END_LANE, START_OF_QUBITS = range(4)

_NUM_LETTERS = len(LETTERS)
_NUM_PAIRS = _NUM_LETTERS**2
_NEGATIVE = _NUM_PAIRS
"""Added to a Pauli on two qubits whose sign is -."""


class Candidates(NamedTuple):
    repairs: Ints
    """A row for each lane. A gate on one qubit is given that qubit twice."""
    insertions: Ints
    """In the order of the circuit. Each row inserts the repairs of a range of lanes at one place."""
    qubits: Ints
    """In a row of the insertions, a repair's qubit k is the circuit's ``qubits[row[START_OF_QUBITS] + k]``."""


def maps_rightly(gates: Ints, candidates: Candidates, probe: stim.PauliString, image: stim.PauliString) -> Bits:
    """For each candidate, whether the gates with that repair take the probe to this image."""
    num_lanes = len(candidates.repairs)
    lanes = new_lanes(len(probe), num_lanes)
    _flip_in_all_lanes(lanes, probe)
    repairs, insertions, qubits = candidates
    _follow(lanes, gates, repairs, insertions, qubits, steps_of_gates(), _conjugations())
    _flip_in_all_lanes(lanes, image)  # That clears just the lanes that hold the image.
    is_wrong = np.bitwise_or.reduce(lanes[:SCRATCH], axis=0)
    return ~unpack(is_wrong, num_lanes)


def _flip_in_all_lanes(lanes: Words, pauli: stim.PauliString) -> None:
    """Add the bits of a Pauli, and of its sign, to each lane."""
    xs, zs = pauli.to_numpy()
    is_set = np.zeros(len(lanes), np.bool_)
    is_set[0:SIGN:2] = xs
    is_set[1:SIGN:2] = zs
    is_set[SIGN] = pauli.sign == -1
    lanes[is_set] = ~lanes[is_set]


@cache
def _conjugations() -> Ints:
    """Entry [G, P] is G·P·G⁻¹. A gate on one qubit is given that qubit twice, so it changes both letters alike."""
    table = np.zeros((NUM_GATES, _NUM_PAIRS), np.int64)
    for gate in range(NUM_GATES):
        tableau = named_tableau(stim_name(gate))
        for pair in range(_NUM_PAIRS):
            second, first = divmod(pair, _NUM_LETTERS)
            both_letters = LETTERS[first] + LETTERS[second]
            image = tableau(stim.PauliString(both_letters[: len(tableau)]))
            letters = letters_of(*image.to_numpy())
            table[gate, pair] = letters[0] + _NUM_LETTERS * letters[-1]
            if image.sign == -1:
                table[gate, pair] += _NEGATIVE
    return table


@inlined
def _letter_at(lanes: Words, qubit: int, lane: int) -> int:
    return has(lanes, 2 * qubit, lane) + 2 * has(lanes, 2 * qubit + 1, lane)


@inlined
def _set_letter(lanes: Words, qubit: int, lane: int, letter: int) -> None:
    put(lanes, 2 * qubit, lane, letter & 1)
    put(lanes, 2 * qubit + 1, lane, letter >> 1)


@inlined
def _apply_in_one_lane(lanes: Words, lane: int, conjugations: Ints, repairs: Ints, first: int, second: int) -> None:
    """Conjugate a lane by the two gates of its repair, on these qubits of the circuit."""
    before = _letter_at(lanes, first, lane) + _NUM_LETTERS * _letter_at(lanes, second, lane)
    between = conjugations[repairs[lane, FIRST_GATE], before]
    after = conjugations[repairs[lane, SECOND_GATE], between & ~_NEGATIVE]
    letters = after & ~_NEGATIVE
    _set_letter(lanes, first, lane, letters % _NUM_LETTERS)
    _set_letter(lanes, second, lane, letters // _NUM_LETTERS)
    changes_sign = 1 if (between ^ after) & _NEGATIVE else 0
    put(lanes, SIGN, lane, has(lanes, SIGN, lane) ^ changes_sign)


@kernel
def _follow(
    lanes: Words, gates: Ints, repairs: Ints, insertions: Ints, qubits: Ints, steps: Ints, conjugations: Ints
) -> None:
    """Take the Pauli of each lane through the gates, with that lane's repair inserted."""
    index = 0
    for at in range(len(gates) + 1):
        while index < len(insertions) and insertions[index, NUM_GATES_BEFORE] == at:
            start = insertions[index, START_OF_QUBITS]
            for lane in range(insertions[index, FIRST_LANE], insertions[index, END_LANE]):
                first = qubits[start + repairs[lane, FIRST_QUBIT]]
                second = qubits[start + repairs[lane, SECOND_QUBIT]]
                _apply_in_one_lane(lanes, lane, conjugations, repairs, first, second)
            index += 1
        if at < len(gates):
            apply_with_signs(lanes, steps, gates[at, 0], gates[at, 1], gates[at, 2])
