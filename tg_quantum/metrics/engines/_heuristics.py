"""Quick bounds on the peak of a connected graph: a good basis from below, a cut of high rank from above."""

from __future__ import annotations

import itertools

import numpy as np

from tg_quantum.core._gates import GATES, call_gate
from tg_quantum.core._graph import of_adjacency
from tg_quantum.core._layout import LEFT
from tg_quantum.gf2._eliminate import rank
from tg_quantum.gf2._packing import Words, count, mask_of, members, unpack

_EXHAUSTIVE_UP_TO = 10
_VERTICES_TO_TRY = 1_500
_MOST_TURNED = 5_000
_MOST_TRIALS = 32
_CLIMBS = 3


def _independent_set(adjacency: Words) -> list[int]:
    """Greedily, by least remaining degree."""
    n = len(adjacency)
    degrees = np.bitwise_count(adjacency).sum(axis=1, dtype=np.float64)
    chosen = []
    while np.isfinite(degrees[v := int(degrees.argmin())]):
        chosen.append(v)
        gone = [u for u in (v, *members(adjacency[v]).tolist()) if np.isfinite(degrees[u])]
        degrees[gone] = np.inf
        degrees -= unpack(adjacency[gone], n).sum(axis=0)
    return chosen


def good_peak(adjacency: Words) -> tuple[int, str]:
    """A large k and its Paulis, by climbing one qubit at a time from a few starts."""
    n, results = len(adjacency), []
    cycle = GATES["LAMBDA"]  # After λ, reading Z measures Y; after λ², X.
    # Turning every vertex makes even a path dense, which takes cubic time.
    for start in (_independent_set(adjacency), range(n))[: 1 + (n <= _MOST_TURNED)]:
        g, turns = of_adjacency(adjacency), [0] * n
        for v in start:
            turns[v] = 1 if isinstance(start, range) else 2
            for _ in range(turns[v]):
                call_gate(g, cycle, v, v)
        for v in [*range(n)] * (_CLIMBS if n <= _VERTICES_TO_TRY else 0):
            sizes = []
            for _ in range(3):
                call_gate(g, cycle, v, v)
                sizes.append(count(g[LEFT]))
            steps = (1 + sizes.index(max(sizes))) % 3
            for _ in range(steps):
                call_gate(g, cycle, v, v)
            turns[v] += steps
        results.append((count(g[LEFT]), "".join("ZYX"[turn % 3] for turn in turns)))
    return max(results)


def _greedy_cut_rank(adjacency: Words, order: list[int]) -> int:
    """Grow a nonsingular block between two disjoint sets, one pivot at a time."""
    n, rows, found = len(adjacency), adjacency.copy(), 0
    free = mask_of(range(n), n)
    place = np.argsort(order)
    for v in order:
        partners = members(rows[v] & free)
        partners = partners[partners != v]
        if int(free[v >> 6]) >> (v & 63) & 1 and len(partners):
            w = int(partners[place[partners].argmin()])
            free &= ~mask_of([v, w], n)
            rows[np.flatnonzero(rows[:, w >> 6] & np.uint64(1 << (w & 63)))] ^= rows[v].copy()
            found += 1
    return found


def high_cut_rank(adjacency: Words, enough: int) -> int:
    """The highest rank found for any cut; the search stops at ``enough``. It is exact for a small graph."""
    n, best = len(adjacency), 0
    enough, rng = min(enough, n // 2), np.random.default_rng(0)
    degrees = np.bitwise_count(adjacency).sum(axis=1)
    orders = (np.argsort(degrees + 3 * rng.random(n)).tolist() for _ in range(min(_MOST_TRIALS, _VERTICES_TO_TRY // n)))
    ranks = (_greedy_cut_rank(adjacency, order) for order in itertools.chain([list(range(n))], orders))
    sides = range(1 << n - 1) if n <= _EXHAUSTIVE_UP_TO else ()
    every = (rank(adjacency[[v for v in range(n) if side >> v & 1]] & ~np.uint64(side), n) for side in sides)
    for found in itertools.chain(ranks, every):
        best = max(best, found)
        if best >= enough:
            break
    return best
