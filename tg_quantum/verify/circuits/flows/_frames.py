"""Many runs of a program at once, each as a Pauli by which it differs from one *reference* run.

With Clifford gates and Pauli feedback, the state of any run is that of the reference run times a Pauli, its *frame*.
Gates conjugate a frame, and a frame flips an outcome if it has X or Y on the measured qubit. Stim samples in this way.
Two sets of frames are carried through the program here.

- The *gauges* span the Paulis that can be applied to the state without anyone knowing, given the record so far. They
  are the state's own stabilizers, and whatever a reset has left uncertain. An outcome is *free*, a fair coin whatever
  the earlier ones were, just if some gauge flips it. Otherwise the earlier outcomes determine it.
- The *shots* are single runs. Each free outcome of a shot can be chosen, by multiplying the shot by that gauge.

Each set is a packed matrix with a column for each frame, as in ``_pauli_lanes.py``: row 2q has the X parts on qubit q,
and row 2q + 1 the Z parts. So for n qubits a gate costs O(n/64) steps and a free outcome O(n²/64), however many
outcomes came before.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from tg_quantum.circuit._program import IF_RECORD, MEASURE, PAD, RESET, Program
from tg_quantum.core._gates import FIRST_TWO_QUBIT
from tg_quantum.core._paulis import X, Z, letter_of_gate
from tg_quantum.gf2._eliminate import row_reduce
from tg_quantum.gf2._jit import helper, kernel
from tg_quantum.gf2._lanes import load, store
from tg_quantum.gf2._packing import BLOCK, Bits, Ints, Words, set_bits, take_columns, width_for, zeros
from tg_quantum.gf2._rows import NONE, clear_row, copy_row, flip, has, next_member, xor_row
from tg_quantum.verify.circuits._pauli_lanes import apply_without_signs, matrices_of_gates

_GAUGES_PER_QUBIT = 3
"""At most two gauges for each qubit are independent. Room for more makes it rarer that they must be thinned out."""

_WORDS_PER_SLICE = 1 << 28
"""The kernel returns to Python after at most about this much work, so that Ctrl-C is heard."""

_SCRATCH = -1
"""The last row of a matrix of frames belongs to no qubit. It is room for a copy of another row."""

# The kernel's counters: the next instruction, and how many results, free outcomes and gauges there are so far.
_NEXT, _NUM_RESULTS, _NUM_FREE, _NUM_GAUGES = range(4)

_LETTER_OF_GATE = np.array([letter_of_gate(gate) or 0 for gate in range(FIRST_TWO_QUBIT)], np.int64)
"""The letter of each Pauli gate (see ``core/_paulis.py``), and I for the other gates, which are never fed back."""


class Frames(NamedTuple):
    """The frames at the end of a program."""

    gauges: Words
    shots: Words
    is_free: Bits
    """For each result in the record."""


def bytes_of_frames(num_qubits: int, num_shots: int) -> int:
    """About how much memory one ``Frames`` takes."""
    return 2 * num_qubits * (_GAUGES_PER_QUBIT * num_qubits + num_shots) // 8


def carry_frames(program: Program, num_qubits: int, pairs: Ints, flips: Words, *, flip_singly: bool) -> Frames:
    """Carry frames through a program without loops. It begins with Bell ``pairs``, and with other qubits in |0⟩.

    ``flips`` has a row for each result and a column for each shot, and a 1 where the shot's result is not the
    reference run's. On entry it says what the free outcomes are to be. On return it has all results.

    With ``flip_singly``, free outcome number j is instead flipped in shot j + 1 alone, if there is such a shot.
    """
    gauges = _stabilizers_at_start(num_qubits, pairs)
    shots = zeros(len(gauges), flips.shape[1])
    is_free = np.zeros(len(flips), np.bool_)
    counters = np.zeros(4, np.int64)
    counters[_NUM_GAUGES] = num_qubits
    room_for_gauges = 64 * gauges.shape[1]
    steps_per_slice = max(1, _WORDS_PER_SLICE // (gauges.size + shots.size))

    while counters[_NEXT] < len(program.code):
        if counters[_NUM_GAUGES] == room_for_gauges:
            counters[_NUM_GAUGES] = _keep_independent(gauges)
        stop = min(len(program.code), int(counters[_NEXT]) + steps_per_slice)
        _carry(program.code, stop, matrices_of_gates(), gauges, shots, flips, is_free, counters, flip_singly)
    return Frames(gauges[:_SCRATCH], shots[:_SCRATCH], is_free)


def _stabilizers_at_start(num_qubits: int, pairs: Ints) -> Words:
    """A gauge for each qubit: XX and ZZ for the two of a pair, and Z for any other."""
    gauges = zeros(2 * num_qubits + 1, width_for(_GAUGES_PER_QUBIT * num_qubits))
    first, second = pairs[:, 0], pairs[:, 1]
    for half in (first, second):
        set_bits(gauges, 2 * half, first)
        set_bits(gauges, 2 * half + 1, second)
    unpaired = np.setdiff1d(np.arange(num_qubits), pairs)
    set_bits(gauges, 2 * unpaired + 1, unpaired)
    return gauges


def _keep_independent(gauges: Words) -> int:
    """Move a basis of the gauges to the first columns, and clear the others. Returns the size of the basis."""
    _, independent = row_reduce(gauges[:_SCRATCH], 64 * gauges.shape[1])
    basis = take_columns(gauges, independent)
    gauges[:] = 0
    gauges[:, : basis.shape[1]] = basis
    return len(independent)


@helper
def _add_row(target: Words, target_row: int, source: Words, source_row: int) -> None:
    """As ``xor_row``, between two matrices of the same width."""
    for k in range(0, target.shape[1], BLOCK):
        store(target, target_row, k, load(target, target_row, k) ^ load(source, source_row, k))


@helper
def _choose_outcome(gauges: Words, shots: Words, flips: Words, result: int, qubit: int, pivot: int) -> None:
    """Measure a qubit whose outcome the gauge ``pivot`` flips, and give each shot the flip that it is to have."""
    # The scratch rows say which frames are multiplied by the pivot. Among the gauges, those are all that flip the
    # outcome, so that none does afterwards. The pivot itself is one of them, and becomes the identity.
    copy_row(gauges, _SCRATCH, 2 * qubit)
    copy_row(shots, _SCRATCH, 2 * qubit)
    _add_row(shots, _SCRATCH, flips, result)
    for row in range(len(gauges) - 1):
        if has(gauges, row, pivot):
            xor_row(gauges, row, _SCRATCH)
            xor_row(shots, row, _SCRATCH)
    flip(gauges, 2 * qubit + 1, pivot)  # Its place goes to Z on the qubit, which is now a stabilizer.


@kernel
def _carry(
    code: Ints,
    stop: int,
    matrices: Ints,
    gauges: Words,
    shots: Words,
    flips: Words,
    is_free: Bits,
    counters: Ints,
    flip_singly: bool,
) -> None:
    """Go on until instruction ``stop``, or until there is no room for another gauge."""
    while counters[_NEXT] < stop and counters[_NUM_GAUGES] < 64 * gauges.shape[1]:
        at = counters[_NEXT]
        counters[_NEXT] += 1
        op, a, b, c = code[at, 0], code[at, 1], code[at, 2], code[at, 3]  # See circuit/_program.py.
        result = counters[_NUM_RESULTS]

        if op < MEASURE:  # A gate.
            apply_without_signs(gauges, matrices, op, a, b)
            apply_without_signs(shots, matrices, op, a, b)
        elif op == MEASURE:
            pivot = next_member(gauges, 2 * a, 0)
            if pivot == NONE:  # No gauge flips the outcome, so each shot's own frame decides it.
                clear_row(flips, result)
                _add_row(flips, result, shots, 2 * a)
            else:
                is_free[result] = True
                counters[_NUM_FREE] += 1
                if flip_singly and counters[_NUM_FREE] < 64 * flips.shape[1]:
                    clear_row(flips, result)
                    flip(flips, result, counters[_NUM_FREE])
                _choose_outcome(gauges, shots, flips, result, a, pivot)
            counters[_NUM_RESULTS] += 1
        elif op == PAD:
            clear_row(flips, result)
            counters[_NUM_RESULTS] += 1
        elif op == RESET:
            clear_row(shots, 2 * a)
            if next_member(gauges, 2 * a, 0) != NONE:  # Otherwise Z on the qubit is a stabilizer already.
                clear_row(gauges, 2 * a)
                flip(gauges, 2 * a + 1, counters[_NUM_GAUGES])
                counters[_NUM_GAUGES] += 1
        elif op == IF_RECORD:
            # No gauge flips a result that has been recorded, so only the shots change.
            letter = _LETTER_OF_GATE[b]
            control = result - c
            if letter & X:
                _add_row(shots, 2 * a, flips, control)
            if letter & Z:
                _add_row(shots, 2 * a + 1, flips, control)
