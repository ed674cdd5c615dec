"""The spectrum and its peak at low cut-rank: measure the qubits in order, and merge equal remainders.

A remainder is the subspace of the boundary that the Paulis measured so far leave alive, in reduced echelon
form, so it does not depend on how the state is written.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator

import numpy as np

from tg_quantum._support._limits import require
from tg_quantum._support._progress import Report
from tg_quantum.gf2._jit import helper, kernel
from tg_quantum.gf2._lanes import lowest_bit, popcount, set_word, word
from tg_quantum.gf2._packing import Bytes, Ints, Words
from tg_quantum.gf2._row_set import RowSet, find_or_add
from tg_quantum.metrics.engines._ordering import Order
from tg_quantum.metrics.engines._sections import Counts, graph_generators, limbs_for, sections

_STATES_A_SLICE = 1 << 16
_BYTES_A_STATE = 200
_BITS_A_QUBIT = math.log2(3)


@helper
def _without(vector: int, removed: int) -> int:
    """Delete the bits in ``removed``, and close the gaps."""
    while removed:
        below = (1 << lowest_bit(removed)) - 1
        vector = vector & below | vector >> 1 & ~below
        removed = removed >> 1 & ~below
    return vector


@helper
def _insert(basis: Words, row: int, size: int, vector: int) -> int:
    """Add a vector to the sorted reduced basis in ``basis[row, :size]``. Returns the new size."""
    for k in range(size):
        vector = min(vector, vector ^ word(basis, row, k))
    if vector == 0:
        return size
    for k in range(size):
        other = min(word(basis, row, k), word(basis, row, k) ^ vector)
        set_word(basis, row, k, other)
    k = size
    while k and word(basis, row, k - 1) > vector:
        set_word(basis, row, k, word(basis, row, k - 1))
        k -= 1
    set_word(basis, row, k, vector)
    return size + 1


@kernel
def _measure_qubit(
    old: Words, new: Words, slots: Ints, size: int, section: tuple[int, ...], targets: Ints, marks: Bytes
) -> int:
    """For each old remainder and each of Z, Y, X: the new remainder, and how many stabilizers it completed."""
    before, during, x, z, ending = section
    rank = before >> 1
    for state in range(len(old)):
        for pauli in range(3):
            anticommuting = x if pauli == 0 else x ^ z if pauli == 1 else z
            spoiled = dimension = completed = 0
            for k in range(rank + during - before):
                vector = word(old, state, k) if k < rank else 1 << before + k - rank
                if popcount(vector & anticommuting) & 1:
                    if spoiled == 0:
                        spoiled = vector
                        continue
                    vector ^= spoiled
                grown = _insert(new, size, dimension, _without(vector, ending))
                completed += grown == dimension
                dimension = grown
            target = find_or_add(new, slots, size)
            targets[3 * state + pauli], marks[3 * state + pauli] = target, completed
            size += target == size
    return size


def _branches(adjacency: Words, order: Order, report: Report) -> Iterator[tuple[int, Ints, Bytes]]:
    """For each qubit: the number of remainders after it, and the target and gain of each branch."""
    old: Words = np.zeros((1, 1), np.uint64)
    work = list(itertools.accumulate(order.sweep_widths()))
    for section, done in zip(sections(graph_generators(adjacency), order.qubits), work, strict=True):
        new = RowSet(max(1, section.after // 2))
        targets, marks = np.empty(3 * len(old), np.int64), np.empty(3 * len(old), np.uint8)
        for start in range(0, len(old), _STATES_A_SLICE):
            some = old[start : start + _STATES_A_SLICE]
            new.reserve(3 * len(some))
            outputs = targets[3 * start :], marks[3 * start :]
            new.size = _measure_qubit(some, new.rows, new.slots, new.size, tuple(section), *outputs)
        old = new.rows[: new.size]
        yield new.size, targets, marks
        report(done / work[-1])


def sweep_counts(adjacency: Words, order: Order, report: Report) -> list[int]:
    counts = Counts()
    for placed, (states, targets, marks) in enumerate(_branches(adjacency, order, report), 1):
        shape = states, counts.top_degree() + 1 + int(marks.max()), limbs_for(placed * _BITS_A_QUBIT)
        counts.advance(shape, np.arange(len(targets)) // 3, targets, marks)
    polynomial = counts.polynomial()
    return (polynomial + [0] * len(adjacency))[: len(adjacency) + 1]


def sweep_peak(adjacency: Words, order: Order, report: Report) -> tuple[int, str]:
    """The largest k, and a Pauli for each vertex that reaches it."""
    best, chosen, kept_bytes = np.zeros(1, np.int64), [], 0
    for states, targets, marks in _branches(adjacency, order, report):
        kept_bytes += 4 * states
        require("memory_bytes", kept_bytes + 4 * targets.nbytes, "the working memory in bytes")
        reached = np.repeat(best, 3) + marks
        best, branch = np.zeros(states, np.int64), np.zeros(states, np.uint32)
        np.maximum.at(best, targets, reached)
        winners = np.flatnonzero(reached == best[targets])
        branch[targets[winners]] = winners
        chosen.append(branch)
    paulis, state = [""] * len(adjacency), 0
    for v, branch in zip(reversed(order.qubits), reversed(chosen), strict=True):
        state, pauli = divmod(int(branch[state]), 3)
        paulis[v] = "ZYX"[pauli]
    return int(best[0]), "".join(paulis)


def sweep_cost(order: Order, *, counting: bool) -> float:
    """An estimate in seconds. The widths are only bounds, so memory is judged at a tenth of theirs."""
    require("memory_bytes", _BYTES_A_STATE * max(order.sweep_widths()) // 10, "the sweep's estimated memory in bytes")
    return sum(
        width * (2e-7 + counting * 6e-9 * (placed / 2 + 1) * limbs_for(placed * _BITS_A_QUBIT)) + 1e-4
        for placed, width in enumerate(order.sweep_widths(), 1)
    )
