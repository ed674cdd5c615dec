"""The spectrum and its peak at low cut-rank: measure the qubits in order, and merge equal remainders.

After some qubits are measured, all that matters for the rest is which stabilizers are still *alive*: those that commute
with every Pauli measured so far. On the boundary of the cut (see ``_sections``) they form a subspace, the *remainder*.
It is kept in reduced echelon form, so it does not depend on how the state is written. Bases that leave the same
remainder are merged, and only their counts by k are carried on. Here k is the number of independent stabilizers that
have been measured in full. The counts outgrow a word, so each is held as several words, its *limbs* (see ``_counts``).

At cut-rank r there are at most ∏(2^i + 1) remainders, for i = 1 … r, however many qubits there are. That is about
five million at r = 6.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from tg_quantum._support._limits import require
from tg_quantum._support._progress import Report
from tg_quantum.gf2._jit import helper, kernel
from tg_quantum.gf2._lanes import lowest_bit, popcount, set_word, word
from tg_quantum.gf2._packing import Bytes, Ints, Words
from tg_quantum.gf2._row_set import RowSet, find_or_add
from tg_quantum.metrics.engines._bases import MEASURE_Y, MEASURE_Z, MEASURED, Peak
from tg_quantum.metrics.engines._counts import Branches, Counts, limbs_for
from tg_quantum.metrics.engines._ordering import Order
from tg_quantum.metrics.engines._planning import OVERHEAD_SECONDS, Factor, Offer
from tg_quantum.metrics.engines._sections import graph_generators, sections

_REMAINDERS_PER_SLICE = 1 << 16
_BITS_PER_QUBIT = math.log2(3)
"""No count passes 3 to the number of qubits measured."""

_SECONDS_PER_REMAINDER = 2e-7
_SECONDS_PER_LIMB = 6e-9
_BYTES_PER_REMAINDER = 200
_WIDTH_OVERESTIMATE = 10
"""An order's widths are only bounds. So a sweep may begin if its memory would fit at this many times fewer."""
_ARRAYS_PER_STEP = 4
"""About how many arrays with a word for each branch are held at once in the search for the peak."""


class _Step(NamedTuple):
    """The measurements of one qubit. Branch 3·i + choice makes that choice on remainder i."""

    num_remainders: int
    """How many there are after the qubit."""
    targets: Ints
    """The remainder to which each branch leads."""
    gains: Bytes
    """What each branch adds to k."""


@helper
def _without(vector: int, removed: int) -> int:
    """Delete the bits in ``removed``, and close the gaps."""
    while removed:
        below = (1 << lowest_bit(removed)) - 1
        vector = (vector & below) | ((vector >> 1) & ~below)
        removed = (removed >> 1) & ~below
    return vector


@helper
def _insert(basis: Words, row: int, size: int, vector: int) -> int:
    """Add a vector to the sorted reduced basis in ``basis[row, :size]``. Returns the new size."""
    # min(a, a ^ b) is a with the highest bit of b cleared, by adding b if need be.
    for i in range(size):
        vector = min(vector, vector ^ word(basis, row, i))
    if vector == 0:
        return size
    for i in range(size):
        reduced = min(word(basis, row, i), word(basis, row, i) ^ vector)
        set_word(basis, row, i, reduced)
    i = size
    while i and word(basis, row, i - 1) > vector:
        set_word(basis, row, i, word(basis, row, i - 1))
        i -= 1
    set_word(basis, row, i, vector)
    return size + 1


@kernel
def _measure_qubit(
    old: Words, new: Words, slots: Ints, size: int, section: tuple[int, ...], targets: Ints, gains: Bytes
) -> int:
    """For each old remainder and each of Z, Y, X: the new remainder, and how many stabilizers it completed.

    The two answers go into ``targets`` and ``gains``. ``new``, ``slots`` and ``size`` are the parts of a RowSet, whose
    new size is returned. Each remainder is built in the first free row, and stays there only if it is new to the set.

    ``section`` has the fields of the qubit's ``Section``. A vector is a product of the generators whose spans include
    the qubit, with one bit for each. The ``num_old`` generators that began earlier have the lowest bits, and those that
    begin here have the rest, up to ``num_active``. Three masks pick out the generators that have X or Y on the qubit,
    that have Z or Y on it, and that end at it.
    """
    num_old, num_active, with_x, with_z, ending = section
    num_beginning = num_active - num_old
    rank = num_old >> 1  # The cut-rank before the qubit, which is the dimension of each old remainder.
    for remainder in range(len(old)):
        for choice in range(3):
            if choice == MEASURE_Z:
                anticommuting = with_x
            elif choice == MEASURE_Y:
                anticommuting = with_x ^ with_z
            else:
                anticommuting = with_z
            killed = dimension = completed = 0
            # Alive so far are the old remainder's basis, and the generators that begin at this qubit.
            for i in range(rank + num_beginning):
                if i < rank:
                    vector = word(old, remainder, i)
                else:
                    bit_of_generator = num_old + (i - rank)
                    vector = 1 << bit_of_generator
                # The first that anticommutes with the measurement dies. The later ones live on, multiplied by it.
                if popcount(vector & anticommuting) & 1:
                    if killed == 0:
                        killed = vector
                        continue
                    vector ^= killed
                # One that adds nothing to the new boundary is a stabilizer that has been measured in full.
                grown = _insert(new, size, dimension, _without(vector, ending))
                completed += grown == dimension
                dimension = grown
            target = find_or_add(new, slots, size)
            targets[3 * remainder + choice] = target
            gains[3 * remainder + choice] = completed
            size += target == size
    return size


def offer_spectrum(factor: Factor) -> Offer[list[int]] | None:
    if factor.order is None:
        return None
    return Offer(_estimated_seconds(factor.order, with_counts=True), partial(_spectrum, factor.adjacency, factor.order))


def offer_peak(factor: Factor) -> Offer[Peak] | None:
    if factor.order is None:
        return None
    return Offer(_estimated_seconds(factor.order, with_counts=False), partial(_peak, factor.adjacency, factor.order))


def _estimated_seconds(order: Order, *, with_counts: bool) -> float:
    """A sweep that is unlikely to fit in the limit on memory is refused here."""
    widths = order.sweep_widths()
    likely_bytes = _BYTES_PER_REMAINDER * max(widths) // _WIDTH_OVERESTIMATE
    require("memory_bytes", likely_bytes, "the sweep's estimated memory in bytes")
    seconds = []
    for placed, width in enumerate(widths, 1):
        seconds_per_remainder = _SECONDS_PER_REMAINDER
        if with_counts:
            likely_degrees = placed / 2 + 1
            seconds_per_remainder += _SECONDS_PER_LIMB * likely_degrees * limbs_for(placed * _BITS_PER_QUBIT)
        seconds.append(width * seconds_per_remainder + OVERHEAD_SECONDS)
    return sum(seconds)


def _steps(adjacency: Words, order: Order, report: Report) -> Iterator[_Step]:
    """The step of each qubit, in the given order."""
    old: Words = np.zeros((1, 1), np.uint64)  # Before the first qubit there is one remainder, the empty one.
    work_so_far = list(itertools.accumulate(order.sweep_widths()))
    for section, done in zip(sections(graph_generators(adjacency), order.qubits), work_so_far, strict=True):
        cut_rank = section.after // 2
        new = RowSet(max(1, cut_rank))
        targets = np.empty(3 * len(old), np.int64)
        gains = np.empty(3 * len(old), np.uint8)
        for start in range(0, len(old), _REMAINDERS_PER_SLICE):
            some = old[start : start + _REMAINDERS_PER_SLICE]
            new.reserve(3 * len(some))
            new.size = _measure_qubit(
                some, new.rows, new.slots, new.size, tuple(section), targets[3 * start :], gains[3 * start :]
            )
        old = new.rows[: new.size]
        yield _Step(new.size, targets, gains)
        report(done / work_so_far[-1])


def _spectrum(adjacency: Words, order: Order, report: Report) -> list[int]:
    counts = Counts()
    for placed, step in enumerate(_steps(adjacency, order, report), 1):
        sources = np.arange(len(step.targets)) // 3
        counts.advance(
            Branches(step.num_remainders, sources, step.targets, step.gains),
            top_degree=counts.top_degree() + int(step.gains.max()),
            limbs=limbs_for(placed * _BITS_PER_QUBIT),
        )
    n = len(adjacency)
    padded = counts.polynomial() + [0] * n
    return padded[: n + 1]


def _peak(adjacency: Words, order: Order, report: Report) -> Peak:
    """Keep only the largest k that reaches each remainder, and the branch by which it came. Then walk back."""
    best_k = np.zeros(1, np.int64)
    best_branches = []
    kept_bytes = 0
    for step in _steps(adjacency, order, report):
        best_branch = np.zeros(step.num_remainders, np.uint32)
        kept_bytes += best_branch.nbytes
        require("memory_bytes", kept_bytes + _ARRAYS_PER_STEP * step.targets.nbytes, "the working memory in bytes")
        k_of_branch = np.repeat(best_k, 3) + step.gains
        best_k = np.zeros(step.num_remainders, np.int64)
        np.maximum.at(best_k, step.targets, k_of_branch)
        winners = np.flatnonzero(k_of_branch == best_k[step.targets])
        best_branch[step.targets[winners]] = winners
        best_branches.append(best_branch)

    paulis = [""] * len(adjacency)
    remainder = 0
    for v, best_branch in zip(reversed(order.qubits), reversed(best_branches), strict=True):
        remainder, choice = divmod(int(best_branch[remainder]), 3)
        paulis[v] = MEASURED[choice]
    return Peak(int(best_k[0]), "".join(paulis))
