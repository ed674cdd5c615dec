"""The peak of the spectrum without the rest of it.

A graph on m vertices with a cut of rank r can add at most m - r to k, so most minors need no visit.
"""

from __future__ import annotations

import numpy as np

from tg_quantum._support._progress import Report
from tg_quantum.gf2._jit import helper, kernel
from tg_quantum.gf2._lanes import lowest_bit
from tg_quantum.gf2._packing import Ints, Words, bits_of
from tg_quantum.metrics.engines._minors import Graphs, minors

MOST_VERTICES = 63
_NODES_A_SLICE = 1 << 17
_TRIED, _K, _BEST_PATH = range(3)


@helper
def _has_cut(stack: Ints, size: int, rank: int) -> bool:
    """Greedily, whether the graph on ``size`` vertices has a cut of this rank. Level 0 is scratch."""
    for v in range(size):
        stack[0, v] = stack[size, v]
    free = (1 << size) - 1
    for v in range(size):
        partners = stack[0, v] & free & ~(1 << v)
        if rank > 0 and free >> v & 1 and partners:
            w = lowest_bit(partners)
            free ^= 1 << v | 1 << w
            rank -= 1
            for u in range(v + 1, size):
                stack[0, u] ^= stack[0, v] & -(stack[0, u] >> w & 1)
    return rank <= 0


@helper
def _descend(stack: Ints, size: int, choice: int) -> int:
    """Write one minor, as ``minors`` defines it, to the level below. Returns what it adds to k."""
    v = size - 1
    a = stack[size, v] & (1 << v) - 1
    b = stack[size, lowest_bit(a)] | a & -a if a and choice == 2 else 0
    with_a = a if choice == 1 else b
    for u in range(v):
        stack[v, u] = stack[size, u] ^ with_a & -(a >> u & 1) ^ a & -(b >> u & 1)
    return 1 if a == 0 and choice == 2 else 0


@kernel
def _search(stack: Ints, path: Ints, size: int, best: int) -> tuple[int, int]:
    """Depth-first, X first, for a slice of nodes. Returns the level reached and the best k so far."""
    top = stack.shape[1]
    for _ in range(_NODES_A_SLICE):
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
        elif not _has_cut(stack, size - 1, k + size - 1 - best):
            size -= 1
            path[_TRIED, size], path[_K, size] = 0, k
    return size, best


def _paulis_of(rows: Graphs, choices: list[int]) -> str:
    """Replay a path, tracking which of the original Paulis each vertex's Z, Y and X have become."""
    frames = [list("ZYX") for _ in rows]
    for v in reversed(range(len(rows))):
        neighbours = list(bits_of(int(rows[v, 0]) & (1 << v) - 1))
        if choices[v] == 1:
            for u in neighbours:
                frames[u][1:] = frames[u][:0:-1]
        elif choices[v] == 2 and neighbours:
            frames[neighbours[0]].reverse()
        rows = minors(rows, np.zeros(1, np.uint8))[0][:, [choices[v]]]
    return "".join(frame[choice] for frame, choice in zip(frames, choices, strict=True))


def bounded_peak(adjacency: Words, report: Report) -> tuple[int, str]:
    """The largest k, and a Pauli for each vertex that reaches it."""
    n = len(adjacency)
    stack, path = np.zeros((n + 1, n), np.int64), np.zeros((3, n + 1), np.int64)
    stack[n] = adjacency[:, 0]
    size, best = n, -1
    while size <= n:
        size, best = _search(stack, path, size, best)
        report(sum((path[_TRIED, level] - 1) * 3.0 ** (level - n - 1) for level in range(size + 1, n + 1)))
    return best, _paulis_of(adjacency[:, :1], path[_BEST_PATH, 1:].tolist())


def branch_and_bound_cost(n: int) -> float:
    """An estimate in seconds for a random graph, whose peak is where 3ⁿ·2^(-k(k+1)/2) falls to 1."""
    peak = ((1 + 8 * n * np.log2(3)) ** 0.5 - 1) / 2
    return float(3e-6 * 3 ** max(0, n - 2 * peak + 1))
