"""The spectrum by recursion on minors, sixteen graphs to a vector, with a table at the bottom."""

from __future__ import annotations

from contextlib import closing
from functools import partial

import numpy as np
from numpy.typing import NDArray

from tg_quantum._support._progress import Report
from tg_quantum.gf2._jit import helper, kernel
from tg_quantum.gf2._lanes import lane, load, splat, store, where
from tg_quantum.gf2._packing import Bytes, Ints, Words, zeros
from tg_quantum.metrics.engines._checkpoint import Checkpoint
from tg_quantum.metrics.engines._minors import MOST_CLASSES, Graphs, minors, table
from tg_quantum.metrics.engines._tasks import ONE_THREAD, Pool

Stack = NDArray[np.uint32]

MOST_VERTICES = 64
SECONDS_A_TRANSFORM = 3.4e-9 / 3**7

_LANES = 16
_LEVEL = 32
"""Rows of the stack for each size of graph: its neighbourhoods, and last of all the gathered k."""
_K = _LEVEL - 1
_LEVELS_TO_FILL_LANES = 5
_THREAD_TASK, _REMOTE_TASK = 23, 25
"""Vertices in a task: a fraction of a second, so that Ctrl-C is heard, and a second or two."""
_LARGE_TABLE_FROM = 23
_LOCAL_UP_TO = 12


@helper
def _pivot_rows(stack: Stack, base: int, v: int) -> tuple[int, int]:
    """N(v), and B(w) for v's least neighbour w; both are empty in a lane where v is isolated."""
    a = load(stack, base + v, 0) & (1 << v) - 1
    w = a & splat(stack, 0) - a
    b = w
    for i in range(v):
        b = b | where(w & 1 << i, load(stack, base + i, 0))
    return a, b


@helper
def _descend(stack: Stack, size: int, choice: int) -> None:
    """Write minor ``choice`` of the graphs on ``size`` vertices to the level below."""
    base, v = size * _LEVEL, size - 1
    a, b = _pivot_rows(stack, base, v)
    k, one = load(stack, base + _K, 0), splat(stack, 1)
    store(stack, base - _LEVEL + _K, 0, k + one - where(a, one) if choice == 2 else k)
    for i in range(v):
        row = load(stack, base + i, 0)
        if choice == 1:
            row = row ^ where(a & 1 << i, a)
        elif choice == 2:
            row = row ^ where(a & 1 << i, b) ^ where(b & 1 << i, a)
        store(stack, base - _LEVEL + i, 0, row)


@helper
def _look_up(stack: Stack, v: int, classes: Bytes, tally: Ints) -> None:
    """Tally the three minors of the graphs on v + 1 vertices by (k, class), without writing them out."""
    base = (v + 1) * _LEVEL
    a, b = _pivot_rows(stack, base, v)
    z = y = x = splat(stack, 0)
    for i in range(1, v):
        lower, place = (1 << i) - 1, i * (i - 1) >> 1
        z = z | (load(stack, base + i, 0) & lower) << place
        y = y | (where(a & 1 << i, a) & lower) << place
        x = x | ((where(a & 1 << i, b) ^ where(b & 1 << i, a)) & lower) << place
    k, one = load(stack, base + _K, 0), splat(stack, 1)
    y, x, k_of_x = y ^ z, x ^ z, k + one - where(a, one)
    for j in range(_LANES):
        tally[j, np.uint64(lane(k, j) * MOST_CLASSES + classes[lane(z, j)])] += 1
        tally[j, np.uint64(lane(k, j) * MOST_CLASSES + classes[lane(y, j)])] += 1
        tally[j, np.uint64(lane(k_of_x, j) * MOST_CLASSES + classes[lane(x, j)])] += 1


@kernel
def _walk(graphs: Stack, stack: Stack, choices: Ints, leaf: int, classes: Bytes, tally: Ints) -> None:
    """Depth-first through all minors. The last row of ``graphs`` is k, and each lane has its own tally."""
    top = graphs.shape[0] - 1
    for first in range(0, graphs.shape[1], _LANES):
        for i in range(top):
            store(stack, top * _LEVEL + i, 0, load(graphs, i, first))
        store(stack, top * _LEVEL + _K, 0, load(graphs, top, first))
        size, choices[top] = top, 0
        while size <= top:
            if size == leaf + 1:
                _look_up(stack, leaf, classes, tally)
                size += 1
            elif choices[size] == 3:
                size += 1
            else:
                _descend(stack, size, choices[size])
                choices[size] += 1
                size -= 1
                choices[size] = 0


def _counts_below(rows: Graphs, k: Bytes, n: int) -> Ints:
    """The spectrum of one minor, of at most _THREAD_TASK vertices, of a graph on n."""
    leaf = min(7 if n >= _LARGE_TABLE_FROM else 6, len(rows))
    classes, spectra = table(leaf)
    if leaf == len(rows):
        index = sum((int(rows[v, 0]) & (1 << v) - 1) << v * (v - 1) // 2 for v in range(leaf))
        return np.pad(spectra[classes[index]], (int(k[0]), n - leaf - int(k[0])))
    for _ in range(min(_LEVELS_TO_FILL_LANES, len(rows) - leaf - 1)):
        rows, k = minors(rows, k)
    # Lanes that are left over start with a k that no graph can reach, and their tallies are dropped.
    graphs = np.zeros((len(rows) + 1, -(-len(k) // _LANES) * _LANES), np.uint32)
    graphs[-1] = n + 1
    graphs[:-1, : len(k)], graphs[-1, : len(k)] = rows, k
    tally = np.zeros((_LANES, (2 * n + 2) * MOST_CLASSES + 8), np.int64)  # The 8 spreads the rows over the cache.
    stack = zeros(_LEVEL * _LEVEL, _LANES // 2).view(np.uint32)
    _walk(graphs, stack, np.zeros(_LEVEL, np.int64), leaf, classes, tally)
    by_k = tally.sum(axis=0)[: (n + 1 - leaf) * MOST_CLASSES].reshape(-1, MOST_CLASSES)[:, : len(spectra)]
    counts = np.zeros(n + 1, np.int64)
    for gathered, spectrum in enumerate(by_k @ spectra):
        counts[gathered : gathered + leaf + 1] += spectrum
    return counts


def count_task(graph: list[int], task_vertices: int, index: int) -> list[int]:
    """The spectrum of the minor that the ternary digits of ``index`` choose, lowest digit first."""
    rows: Graphs = np.array(graph, np.uint64)[:, None]
    k = np.zeros(1, np.uint8)
    while len(rows) > task_vertices:
        index, digit = divmod(index, 3)
        rows, k = minors(rows, k)
        rows, k = rows[:, digit : digit + 1], k[digit : digit + 1]
    while len(rows) > _THREAD_TASK:
        rows, k = minors(rows, k)
    parts = [_counts_below(rows[:, j : j + 1], k[j : j + 1], len(graph)) for j in range(len(k))]
    return [int(count) for count in np.sum(parts, axis=0)]


def recursion_counts(
    adjacency: Words, pool: Pool, checkpoint: Checkpoint | None, key: str, report: Report
) -> list[int]:
    """The spectrum of a graph of up to 64 vertices. ``key`` names it in the checkpoint."""
    graph, n = adjacency[:, 0].tolist(), len(adjacency)
    if pool.executor is not None and n > _LOCAL_UP_TO:
        size = min(_REMOTE_TASK, n - 3)
    else:
        size = n if n < _THREAD_TASK - 2 else min(_THREAD_TASK, n - 3)
    saved = checkpoint.entries.get(key) if checkpoint else None
    size, done, counts = (saved["task_vertices"], saved["done"], saved["counts"]) if saved else (size, 0, [0] * (n + 1))
    tasks = 3 ** (n - size)
    with closing(
        (pool if tasks > 1 else ONE_THREAD).map(partial(count_task, graph, size), range(done, tasks))
    ) as parts:
        for counted in parts:
            done, counts = done + 1, [a + b for a, b in zip(counts, counted, strict=True)]
            if checkpoint:
                checkpoint.update(key, {"task_vertices": size, "done": done, "counts": counts})
            report(done / tasks)
    return list(counts)
