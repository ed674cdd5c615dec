"""Counting stabilizers by weight, by going through every product of the generators.

The products of the first few generators are put in a table. A Gray code runs through the products of the rest, one
multiplication a step, and each is combined with the whole table, eight entries to a vector. With g generators that is
2^g steps of a fraction of a nanosecond, which split into independent tasks.

Of a pure state, only the *light* stabilizers are counted: those of weight up to n/2. They are few, so most vectors need
no tallying, and they determine the rest. Of a code, all are counted.
"""

from __future__ import annotations

from contextlib import closing
from functools import partial

import numpy as np

from tg_quantum._support._progress import Report
from tg_quantum.gf2._jit import kernel
from tg_quantum.gf2._lanes import below, lane, load, lowest_bit, popcount, splat, word
from tg_quantum.gf2._packing import BLOCK, Ints, Words, zeros
from tg_quantum.metrics.engines._planning import OVERHEAD_SECONDS, Factor, Offer
from tg_quantum.metrics.engines._polynomials import complete_sector_lengths, fourth_moment_of
from tg_quantum.metrics.engines._sections import Generators, graph_generators
from tg_quantum.metrics.engines._tasks import ONE_THREAD, Pool

MOST_QUBITS = 62
"""The X bits of a Pauli, and the number of a step, each fit a signed word."""

_SECONDS_PER_STABILIZER_OF_A_STATE = 1.5e-10
_SECONDS_PER_STABILIZER_OF_A_CODE = 1.2e-9

_GENERATORS_IN_TABLE = 9
"""More would spread a step's overhead further, but the table must stay in the fastest cache."""
_GENERATORS_PER_TASK = 25
"""A task goes through 2 to this power products, in a small fraction of a second."""

_X_BITS, _Z_BITS = range(2)
_ALL_ONES = 2**64 - 1


@kernel
def _tally_light(rest: Words, table: Words, spared: int, start: int, stop: int, tally: Ints) -> None:
    """Tally the weights below ``len(tally)``, for the steps ``start`` … ``stop`` - 1 of the Gray code over ``rest``.

    No entry of the table has an X bit on the qubits of the mask ``spared``.
    """
    too_heavy = splat(table, len(tally))
    x, z = 0, 0
    # Step s is the product of the generators in s ^ (s >> 1). From step s - 1, that changes in the lowest bit of s.
    for v in range(len(rest)):
        chosen = ((start ^ (start >> 1)) >> v) & 1
        x ^= word(rest, v, _X_BITS) * chosen
        z ^= word(rest, v, _Z_BITS) * chosen
    for next_step in range(start + 1, stop + 1):
        # The table cannot cancel an X on a spared qubit. With too many of those, it is skipped.
        columns = table.shape[1] if popcount(x & spared) < len(tally) else 0
        for column in range(0, columns, BLOCK):
            weights = popcount((load(table, _Z_BITS, column) ^ z) | (load(table, _X_BITS, column) ^ x))
            light = below(weights, too_heavy)  # A bit for each lane.
            if light == (1 << BLOCK) - 1:  # As with a code, where every weight is wanted. This loop is unrolled.
                for k in range(BLOCK):
                    tally[lane(weights, k)] += 1
                continue
            while light:
                tally[lane(weights, lowest_bit(light))] += 1
                light &= light - 1  # Clears the lowest bit.
        if next_step < stop:
            v = lowest_bit(next_step)
            x ^= word(rest, v, _X_BITS)
            z ^= word(rest, v, _Z_BITS)


def offer_lengths(pool: Pool, factor: Factor) -> Offer[list[int]] | None:
    if factor.size > MOST_QUBITS:
        return None
    seconds = OVERHEAD_SECONDS + _SECONDS_PER_STABILIZER_OF_A_STATE * 2**factor.size / pool.workers
    return Offer(seconds, partial(_sector_lengths, factor.adjacency, pool))


def offer_fourth_moment(pool: Pool, factor: Factor) -> Offer[int] | None:
    lengths = offer_lengths(pool, factor)
    if lengths is None:
        return None
    return Offer(lengths.seconds, lambda report: fourth_moment_of(lengths.run(report)))


def offer_for_code(generators: Generators, n: int, pool: Pool) -> Offer[list[int]]:
    """The counts of all weights, for a group on n ≤ MOST_QUBITS qubits."""
    seconds = OVERHEAD_SECONDS + _SECONDS_PER_STABILIZER_OF_A_CODE * 2 ** len(generators) / pool.workers
    return Offer(seconds, partial(_counts_up_to, n, generators, pool))


def _sector_lengths(adjacency: Words, pool: Pool, report: Report) -> list[int]:
    n = len(adjacency)
    light = _counts_up_to(n // 2, graph_generators(adjacency), pool, report)
    return complete_sector_lengths(light, n)


def _counts_up_to(heaviest: int, generators: Generators, pool: Pool, report: Report) -> list[int]:
    """The number of products of each weight up to ``heaviest``."""
    rows = zeros(len(generators), BLOCK)
    rows[:, :2] = np.array(generators, np.uint64).reshape(-1, 2)
    tabled, rest = rows[:_GENERATORS_IN_TABLE], rows[_GENERATORS_IN_TABLE:]
    table = _table_of_products(tabled)
    spared = ~int(np.bitwise_or.reduce(tabled[:, _X_BITS]))
    steps_per_task = 2 ** min(len(rest), _GENERATORS_PER_TASK - _GENERATORS_IN_TABLE)
    starts = range(0, 2 ** len(rest), steps_per_task)
    if len(starts) == 1:
        pool = ONE_THREAD

    def task(start: int) -> Ints:
        tally = np.zeros(heaviest + 1, np.int64)
        _tally_light(rest, table, spared, start, start + steps_per_task, tally)
        return tally

    total = np.zeros(heaviest + 1, np.int64)
    with closing(pool.map(task, starts)) as tallies:
        for done, tally in enumerate(tallies, 1):
            total += tally
            report(done / len(starts))
    return list(total.tolist())


def _table_of_products(generators: Words) -> Words:
    """A column for each product of the generators, with its X bits and its Z bits as the two rows."""
    num_products = 2 ** len(generators)
    table = zeros(2, max(BLOCK, num_products))
    table[_X_BITS, num_products:] = _ALL_ONES  # Unused lanes are too heavy to count.
    filled = 1
    for generator in generators:
        table[:, filled : 2 * filled] = table[:, :filled] ^ generator[:2, None]
        filled *= 2
    return table
