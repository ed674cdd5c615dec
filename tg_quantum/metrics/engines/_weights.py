"""Counting stabilizers by weight: by going through all 2ⁿ, or along a trellis with 4^r states at cut-rank r.

Of a state, only weights up to n/2 are counted. They are few, and they determine the rest. Of a code, all are.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import closing

import numpy as np

from tg_quantum._support._limits import require
from tg_quantum._support._progress import Report
from tg_quantum.gf2._jit import kernel
from tg_quantum.gf2._lanes import below, lane, load, lowest_bit, popcount, splat, word
from tg_quantum.gf2._packing import BLOCK, Bytes, Ints, Words, zeros
from tg_quantum.metrics.engines._ordering import Order
from tg_quantum.metrics.engines._polynomials import complete_sector_lengths, multiplication_cost
from tg_quantum.metrics.engines._sections import Counts, Generators, Section, graph_generators, limbs_for, sections
from tg_quantum.metrics.engines._tasks import ONE_THREAD, Pool

MOST_ENUMERATED = 62
SECONDS_A_STABILIZER = 1.5e-10

_TABLE_BITS = 9
_TASK_BITS = 25
_X, _Z = range(2)
_BITS_A_QUBIT = np.log2(6)


@kernel
def _tally_light(rest: Words, table: Words, spared: int, start: int, stop: int, tally: Ints) -> None:
    """Products of the first generators are in the table; a Gray code runs through those of the ``rest``.

    No entry of the table has an X on the qubits of ``spared``.
    """
    bound = splat(table, len(tally))
    x, z = 0, 0
    for v in range(len(rest)):
        chosen = (start ^ start >> 1) >> v & 1
        x, z = x ^ word(rest, v, _X) * chosen, z ^ word(rest, v, _Z) * chosen
    for step in range(start + 1, stop + 1):
        for column in range(0, table.shape[1] if popcount(x & spared) < len(tally) else 0, BLOCK):
            weights = popcount(load(table, _Z, column) ^ z | load(table, _X, column) ^ x)
            light = below(weights, bound)
            if light == (1 << BLOCK) - 1:  # As with a code, where every weight is wanted. This loop is unrolled.
                for k in range(BLOCK):
                    tally[lane(weights, k)] += 1
                continue
            while light:
                tally[lane(weights, lowest_bit(light))] += 1
                light &= light - 1
        if step < stop:
            v = lowest_bit(step)
            x, z = x ^ word(rest, v, _X), z ^ word(rest, v, _Z)


def enumerated_counts(generators: Generators, heaviest: int, pool: Pool, report: Report) -> list[int]:
    """The number of products of each weight up to ``heaviest``."""
    size, rows = len(generators), zeros(len(generators), BLOCK)
    rows[:, :2] = np.array(generators, np.uint64).reshape(-1, 2)
    low = min(size, _TABLE_BITS)
    table = zeros(2, max(BLOCK, 1 << low))
    table[_X, 1 << low :] = 2**64 - 1  # Unused lanes are too heavy to count.
    for v in range(low):
        table[:, 1 << v : 2 << v] = table[:, : 1 << v] ^ rows[v, :2, None]
    spared = ~int(np.bitwise_or.reduce(rows[:low, _X]))
    steps = 1 << min(size, _TASK_BITS) - low
    starts = range(0, 1 << size - low, steps)

    def task(start: int) -> Ints:
        tally = np.zeros(heaviest + 1, np.int64)
        _tally_light(rows[low:], table, spared, start, start + steps, tally)
        return tally

    light = np.zeros(heaviest + 1, np.int64)
    with closing((pool if len(starts) > 1 else ONE_THREAD).map(task, starts)) as tallies:
        for done, tally in enumerate(tallies, 1):
            light += tally
            report(done / len(starts))
    return list(light.tolist())


def enumerated_lengths(adjacency: Words, pool: Pool, report: Report) -> list[int]:
    n = len(adjacency)
    return complete_sector_lengths(enumerated_counts(graph_generators(adjacency), n // 2, pool, report), n)


def _branches(cut: list[Section], report: Report) -> Iterator[tuple[int, Ints, Ints, Bytes]]:
    """For each qubit: the states after it, and each branch's source, target and whether it is not I there."""
    done, work = 0, sum(1 << section.after for section in cut)
    for section in cut:
        require("memory_bytes", 18 << section.during, "the working memory in bytes")
        targets, letters = np.zeros(1 << section.during, np.int64), np.zeros(1 << section.during, np.uint8)
        kept = 0
        for slot in range(section.during):
            continues = not section.ending >> slot & 1
            lower, upper = slice(1 << slot), slice(1 << slot, 2 << slot)
            np.bitwise_xor(targets[lower], continues << kept, out=targets[upper])
            np.bitwise_xor(letters[lower], (section.x >> slot & 1) + 2 * (section.z >> slot & 1), out=letters[upper])
            kept += continues
        sources = np.tile(np.arange(1 << section.before), 1 << section.during - section.before)
        yield 1 << kept, sources, targets, np.minimum(letters, 1)
        done += 1 << kept
        report(done / work)


def _cut_of(adjacency: Words, order: Order) -> list[Section]:
    return list(sections(graph_generators(adjacency), order.qubits))


def trellis_counts(cut: list[Section], heaviest: int, report: Report) -> list[int]:
    counts = Counts()
    for placed, (states, sources, targets, marks) in enumerate(_branches(cut, report), 1):
        counts.advance((states, min(placed, heaviest) + 1, limbs_for(placed)), sources, targets, marks)
    return counts.polynomial()


def trellis_lengths(adjacency: Words, order: Order, report: Report) -> list[int]:
    n = len(adjacency)
    return complete_sector_lengths(trellis_counts(_cut_of(adjacency, order), n // 2, report), n)


def trellis_fourth_moment(adjacency: Words, order: Order, report: Report) -> int:
    """Σ A[w]·3^(n - w), which is also Σ h[k]·2^k."""
    counts = Counts()
    for placed, (states, sources, targets, marks) in enumerate(_branches(_cut_of(adjacency, order), report), 1):
        counts.advance((states, 1, limbs_for(placed * _BITS_A_QUBIT)), sources, targets, marks, weighted=True)
    return counts.polynomial()[0]


def trellis_cost(order: Order, *, polynomial: bool) -> float:
    """An estimate in seconds."""
    n, seconds = len(order.ranks), 0.0
    for placed, rank in enumerate(order.ranks, 1):
        limbs = (min(placed, n // 2) + 1) * limbs_for(placed) if polynomial else limbs_for(placed * _BITS_A_QUBIT)
        require("memory_bytes", 4**rank * (10 * limbs + 40), "the trellis's estimated memory in bytes")
        seconds += 4**rank * (1.5e-8 + 4e-9 * limbs) + 1e-4
    return seconds + polynomial * n * n * multiplication_cost(n, n) / 2
