"""Counting stabilizers by weight along a trellis, as for a convolutional code.

A stabilizer is a choice of generators. Go through the qubits in order: its letters on the qubits ahead depend only on
which of the generators that straddle the cut were chosen (see ``_sections``). That choice is the *state* of the
trellis, and for each state we count the ways to reach it by their weight so far. With g straddling generators there are
2^g states, which is 4^r for a pure state at cut-rank r. The number of qubits enters the cost only polynomially.

Of a pure state, only weights up to n/2 are counted, since they determine the rest. Of a code, all are.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np

from tg_quantum._support._limits import require
from tg_quantum._support._progress import Report
from tg_quantum.core._paulis import IDENTITY, X, Z
from tg_quantum.gf2._packing import Words
from tg_quantum.metrics.engines._counts import Branches, Counts, limbs_for
from tg_quantum.metrics.engines._ordering import Order
from tg_quantum.metrics.engines._planning import OVERHEAD_SECONDS, Factor, Offer
from tg_quantum.metrics.engines._polynomials import complete_sector_lengths, multiplication_cost
from tg_quantum.metrics.engines._sections import Generators, Section, graph_generators, sections

_MOMENT_BITS_PER_QUBIT = np.log2(6)
"""Each qubit at most doubles the stabilizers, and at most triples what each adds to the fourth moment."""
_BYTES_PER_BRANCH = 18
"""A branch has a source and a target, which are words, and a letter and a mark, which are bytes."""

# A pure state's trellis is priced by its states, which the order alone gives.
_SECONDS_PER_STATE = 1.5e-8
_SECONDS_PER_LIMB_OF_A_STATE = 4e-9
_BYTES_PER_STATE = 40
_BYTES_PER_LIMB_OF_A_STATE = 10

# A code's trellis is priced by its branches, which its sections give.
_SECONDS_PER_BRANCH = 1e-8
_SECONDS_PER_LIMB_OF_A_BRANCH = 2e-9
_BYTES_PER_LIMB_OF_A_CODE = 16
"""A word before the qubit and one after it."""
_MOST_GENERATORS_PRICED = 900
"""A wider section is priced as this, so that the time still fits a float."""

_ESTIMATED_MEMORY = "the trellis's estimated memory in bytes"


def offer_lengths(factor: Factor) -> Offer[list[int]] | None:
    if factor.order is None:
        return None
    n = factor.size
    limbs = [(min(placed, n // 2) + 1) * limbs_for(placed) for placed in range(1, n + 1)]
    seconds_to_complete = n * n * multiplication_cost(n, n) / 2
    seconds = _estimated_seconds(factor.order, limbs) + seconds_to_complete
    return Offer(seconds, partial(_sector_lengths, factor.adjacency, factor.order))


def offer_fourth_moment(factor: Factor) -> Offer[int] | None:
    if factor.order is None:
        return None
    limbs = [limbs_for(placed * _MOMENT_BITS_PER_QUBIT) for placed in range(1, factor.size + 1)]
    return Offer(_estimated_seconds(factor.order, limbs), partial(_fourth_moment, factor.adjacency, factor.order))


def offer_for_code(generators: Generators, order: list[int]) -> Offer[list[int]]:
    """The counts of all weights, along this order of the code's qubits. Memory is checked only if it is taken."""
    n = len(order)
    trellis = list(sections(generators, order))
    seconds = []
    most_bytes = 0
    for placed, section in enumerate(trellis, 1):
        limbs = (placed + 1) * limbs_for(placed)
        branches = 2.0 ** min(section.during, _MOST_GENERATORS_PRICED)
        seconds.append(branches * (_SECONDS_PER_BRANCH + _SECONDS_PER_LIMB_OF_A_BRANCH * limbs))
        most_bytes = max(most_bytes, _BYTES_PER_LIMB_OF_A_CODE * limbs * 2**section.after)

    def run(report: Report) -> list[int]:
        require("memory_bytes", most_bytes, _ESTIMATED_MEMORY)
        return _counts_up_to(n, trellis, report)

    return Offer(sum(seconds) + OVERHEAD_SECONDS * n, run)


def _estimated_seconds(order: Order, limbs_after_each_qubit: list[int]) -> float:
    """The time for a pure state. A trellis that would pass the limit on memory is refused here."""
    seconds = 0.0
    for rank, limbs in zip(order.ranks, limbs_after_each_qubit, strict=True):
        states = 4**rank
        require("memory_bytes", states * (_BYTES_PER_LIMB_OF_A_STATE * limbs + _BYTES_PER_STATE), _ESTIMATED_MEMORY)
        seconds += states * (_SECONDS_PER_STATE + _SECONDS_PER_LIMB_OF_A_STATE * limbs) + OVERHEAD_SECONDS
    return seconds


def _sector_lengths(adjacency: Words, order: Order, report: Report) -> list[int]:
    n = len(adjacency)
    light = _counts_up_to(n // 2, _trellis_of(adjacency, order), report)
    return complete_sector_lengths(light, n)


def _counts_up_to(heaviest: int, trellis: list[Section], report: Report) -> list[int]:
    """The number of stabilizers of each weight up to ``heaviest``."""
    counts = Counts()
    for placed, branches in enumerate(_branches_of_each(trellis, report), 1):
        counts.advance(branches, top_degree=min(placed, heaviest), limbs=limbs_for(placed))
    return counts.polynomial()


def _fourth_moment(adjacency: Words, order: Order, report: Report) -> int:
    """Σ A[w]·3^(n - w), for which each state needs one number and not a polynomial."""
    counts = Counts()
    for placed, branches in enumerate(_branches_of_each(_trellis_of(adjacency, order), report), 1):
        counts.advance(branches, top_degree=0, limbs=limbs_for(placed * _MOMENT_BITS_PER_QUBIT), weighted=True)
    return counts.polynomial()[0]


def _trellis_of(adjacency: Words, order: Order) -> list[Section]:
    return list(sections(graph_generators(adjacency), order.qubits))


def _branches_of_each(trellis: list[Section], report: Report) -> Iterator[Branches]:
    """The branches across each qubit in turn, with a report after each."""
    all_states = sum(2**section.after for section in trellis)
    done = 0
    for section in trellis:
        yield _branches(section)
        done += 2**section.after
        report(done / all_states)


def _branches(section: Section) -> Branches:
    """A branch for each choice among a section's generators, which is marked if their product is not I on the qubit.

    A branch's number is the mask of the chosen slots. Its target and its letter are linear in that mask, so each slot
    doubles the part of both arrays that is filled.
    """
    num_branches = 2**section.during
    require("memory_bytes", _BYTES_PER_BRANCH * num_branches, "the working memory in bytes")
    targets = np.zeros(num_branches, np.int64)
    letters = np.zeros(num_branches, np.uint8)
    slots_kept = 0
    for slot in range(section.during):
        bit = 1 << slot
        letter = IDENTITY
        if section.x & bit:
            letter ^= X
        if section.z & bit:
            letter ^= Z
        if section.ending & bit:
            bit_in_target = 0
        else:
            bit_in_target = 1 << slots_kept
            slots_kept += 1
        without_slot, with_slot = slice(0, bit), slice(bit, 2 * bit)
        np.bitwise_xor(targets[without_slot], bit_in_target, out=targets[with_slot])
        np.bitwise_xor(letters[without_slot], letter, out=letters[with_slot])
    # The generators that came from before the qubit have the low bits.
    sources = np.tile(np.arange(2**section.before), 2 ** (section.during - section.before))
    return Branches(2**slots_kept, sources, targets, marks=np.minimum(letters, 1))
