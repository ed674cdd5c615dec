"""The peak of the spectrum without the rest of it.

The search goes depth first through the tree of minors (see ``_minors``). A graph on m vertices with a cut of rank r can
add at most m - r to k. So a minor is skipped if a greedy search finds a cut that keeps it from beating the best basis
so far. For a random graph whose peak is k, about 3^(n - 2k) minors are still visited.

The kernels work on two arrays, in both of which a *level* is a number of vertices. ``stack[level]`` holds the
neighbourhoods of the present minor of that size, as bit masks. ``path`` has the three rows that are named below.
"""

from __future__ import annotations

from functools import partial

import numpy as np

from tg_quantum._support._progress import Report
from tg_quantum.gf2._jit import helper, kernel
from tg_quantum.gf2._lanes import lowest_bit
from tg_quantum.gf2._packing import Ints, Words, bits_of
from tg_quantum.metrics.engines._bases import MEASURE_X, MEASURE_Y, MEASURE_Z, MEASURED, Peak
from tg_quantum.metrics.engines._minors import Graphs, minors
from tg_quantum.metrics.engines._planning import Factor, Offer

_MOST_VERTICES = 63
"""A neighbourhood is one signed word."""
_NODES_PER_SLICE = 1 << 17
_SECONDS_PER_NODE = 3e-6

_TRIED = 0
"""How many of the level's three minors have been begun. They go from X down to Z: the choice is 3 minus this."""
_K = 1
"""The k that the level's graph has gathered."""
_BEST_PATH = 2
"""The choice at the level in the best basis so far."""

_SCRATCH = 0
"""The level of the stack that no graph needs."""


@helper
def _has_cut(stack: Ints, size: int, rank: int) -> bool:
    """Whether a greedy elimination finds a cut of this rank in the graph on ``size`` vertices.

    Each pivot puts a vertex v on one side of the cut, and a neighbour w on the other.
    """
    for v in range(size):
        stack[_SCRATCH, v] = stack[size, v]
    free = (1 << size) - 1  # The vertices that are on neither side yet.
    for v in range(size):
        partners = stack[_SCRATCH, v] & free & ~(1 << v)
        if rank > 0 and (free >> v) & 1 and partners:
            w = lowest_bit(partners)
            free ^= (1 << v) | (1 << w)
            rank -= 1
            # Add row v to each later row that has w. The negative of a bit is a mask of all ones or none.
            for u in range(v + 1, size):
                stack[_SCRATCH, u] ^= stack[_SCRATCH, v] & -((stack[_SCRATCH, u] >> w) & 1)
    return rank <= 0


@helper
def _descend(stack: Ints, size: int, choice: int) -> int:
    """Write one minor to the level below, with a and b as in ``_minors``. Returns what it adds to k."""
    v = size - 1
    a = stack[size, v] & ((1 << v) - 1)
    b = (stack[size, lowest_bit(a)] | (a & -a)) if a and choice == MEASURE_X else 0
    # One formula serves all three choices, since b is empty for Z and Y.
    added_to_rows_in_a = a if choice == MEASURE_Y else b
    for u in range(v):
        stack[v, u] = stack[size, u] ^ (added_to_rows_in_a & -((a >> u) & 1)) ^ (a & -((b >> u) & 1))
    return 1 if a == 0 and choice == MEASURE_X else 0


@kernel
def _search(stack: Ints, path: Ints, size: int, best: int) -> tuple[int, int]:
    """Go on from level ``size`` for a slice of nodes. Returns the level reached and the best k so far.

    X is tried first, since only X adds to k. The search is over when the level is above the top.
    """
    top = stack.shape[1]
    for _ in range(_NODES_PER_SLICE):
        if size > top:
            break
        if path[_TRIED, size] == 3:
            size += 1
            continue
        path[_TRIED, size] += 1
        gain = _descend(stack, size, 3 - path[_TRIED, size])
        k = path[_K, size] + gain
        if size == 1:
            if k > best:
                best = k
                for level in range(top + 1):
                    path[_BEST_PATH, level] = 3 - path[_TRIED, level]
        # With a cut of rank r, the minor ends at k + (size - 1) - r at most. Enter it unless that is no gain.
        elif not _has_cut(stack, size - 1, k + size - 1 - best):
            size -= 1
            path[_TRIED, size] = 0
            path[_K, size] = k
    return size, best


def offer_peak(factor: Factor) -> Offer[Peak] | None:
    if factor.size > _MOST_VERTICES:
        return None
    return Offer(_estimated_seconds(factor.size), partial(_peak, factor.adjacency))


def _estimated_seconds(n: int) -> float:
    """The time for a random graph. A structured one may take much more or less."""
    # About 3ⁿ·2^(-k(k+1)/2) bases reach k, and the peak is where that falls to 1.
    likely_peak = ((1 + 8 * n * np.log2(3)) ** 0.5 - 1) / 2
    return float(_SECONDS_PER_NODE * 3 ** max(0, n - 2 * likely_peak + 1))


def _peak(adjacency: Words, report: Report) -> Peak:
    n = len(adjacency)
    stack = np.zeros((n + 1, n), np.int64)
    stack[n] = adjacency[:, 0]
    path = np.zeros((3, n + 1), np.int64)
    level = n
    best = -1
    while level <= n:
        level, best = _search(stack, path, level, best)
        report(_share_done(path[_TRIED], level))
    choices = path[_BEST_PATH, 1:].tolist()  # Level v + 1 removes vertex v.
    return Peak(best, _paulis_of(adjacency[:, :1], choices))


def _share_done(tried: Ints, present_level: int) -> float:
    """The share of the tree that is behind us: the finished minors of each level are its ternary digits."""
    n = len(tried) - 1
    share: float = sum((tried[level] - 1) * 3.0 ** (level - n - 1) for level in range(present_level + 1, n + 1))
    return share


def _paulis_of(rows: Graphs, choices: list[int]) -> str:
    """The Paulis on the original graph state that a path through the minors measures.

    A minor is the measured state only up to local gates, which permute the Paulis of the vertices that remain. So we
    replay the path, and keep a *frame* for each vertex: the original Paulis that its Z, Y and X now stand for.
    """
    frames = [list(MEASURED) for _ in rows]
    for v in reversed(range(len(rows))):
        choice = choices[v]
        neighbours = list(bits_of(int(rows[v, 0]) & ((1 << v) - 1)))
        if choice == MEASURE_Y:
            for u in neighbours:
                _exchange(frames[u], MEASURE_Y, MEASURE_X)
        elif choice == MEASURE_X and neighbours:
            _exchange(frames[neighbours[0]], MEASURE_Z, MEASURE_X)
        all_three, _ = minors(rows, np.zeros(1, np.uint8))
        rows = all_three[:, [choice]]
    return "".join(frame[choice] for frame, choice in zip(frames, choices, strict=True))


def _exchange(frame: list[str], first: int, second: int) -> None:
    frame[first], frame[second] = frame[second], frame[first]
