"""The spectrum by recursion on minors, sixteen graphs to a vector, with a table at the bottom.

A graph's spectrum is the sum of those of its three minors (see ``_minors``). The recursion stops at graphs of seven
vertices, the *leaves*, whose spectra are looked up. That leaves 3^(n-7) steps, whatever the graph is. The tree of
minors is cut into three stages:

1. The top levels number the *tasks*, which run on any pool of workers and are what a checkpoint counts.
2. Within a task, NumPy takes a few levels breadth first, which gives enough graphs to fill the lanes of a vector.
3. A kernel takes the remaining levels depth first. All lanes make the same choices, so they never diverge.

In the kernels a, b and w are as in ``_minors``, and every value is a vector with one lane for each graph. A choice is
made without a branch by ``where(test, value)``, which is ``value`` in the lanes where ``test`` is not 0, and else 0.
"""

from __future__ import annotations

import math
from contextlib import closing
from functools import partial
from typing import TypedDict

import numpy as np
from numpy.typing import NDArray

from tg_quantum._support._progress import Report
from tg_quantum.gf2._jit import helper, kernel
from tg_quantum.gf2._lanes import lane, load, splat, store, where
from tg_quantum.gf2._packing import Bytes, Ints, Words, zeros
from tg_quantum.metrics.engines._bases import MEASURE_X, MEASURE_Y
from tg_quantum.metrics.engines._checkpoint import Checkpoint
from tg_quantum.metrics.engines._minors import MOST_CLASSES, Graphs, graph_numbers, minors, table
from tg_quantum.metrics.engines._planning import OVERHEAD_SECONDS, Factor, Offer
from tg_quantum.metrics.engines._tasks import ONE_THREAD, Pool

Stack = NDArray[np.uint32]
"""The graphs on the way from the top of a search to its present minor, with one column for each lane.

The graphs on s vertices have the ``_LEVEL`` rows from ``base = s * _LEVEL`` on. Row ``base + i`` is the neighbourhood
of vertex i, as a bit mask, and row ``base + _K`` is the gathered k. The rows between are not used.
"""

_MOST_VERTICES = 64
"""A neighbourhood is one word."""
_SECONDS_PER_LEAF = 3.4e-9
_SECONDS_PER_TRANSFORM = _SECONDS_PER_LEAF / 3**7
"""For the estimate of the time. One leaf of seven vertices stands for 3⁷ of the graph's 3ⁿ transforms, or bases."""

_LANES = 16
_LEVEL = 32
"""Rows of the stack for each size of graph: its neighbourhoods, and last of all the gathered k."""
_K = _LEVEL - 1
_LEVELS_TO_FILL_LANES = 5
"""Five levels give 243 graphs, which waste only 13 of 256 lanes."""
_TALLY_PADDING = 8
"""Spare words in each lane's tally, so that the tallies do not compete for the same places in the cache."""

_LARGE_LEAF = 7
_SMALL_LEAF = 6
_LARGE_LEAF_FROM = 23
"""For a graph of fewer vertices, building the larger table would take longer than it saves."""

_THREAD_TASK = 23
"""Vertices in a task for a thread, and in any call of the kernel: a fraction of a second, so that Ctrl-C is heard."""
_REMOTE_TASK = 25
"""Vertices in a task for a user's executor: a second or two, which repays sending it."""
_SPLIT_FOR_THREADS_FROM = 21
"""A graph of fewer vertices is one task, since it is done too soon to gain from threads."""
_SPLIT_FOR_EXECUTOR_FROM = 13
"""The fewest vertices of a graph that is split if the user gave an executor, and so expects it to be used."""
_LEAST_LEVELS_SPLIT = 3
"""A graph that is split at all gives at least 3³ tasks, so that the workers share them evenly."""


class _Saved(TypedDict):
    """A graph's entry in a checkpoint. The keys are part of the file's format."""

    task_vertices: int
    done: int
    """The tasks with a lower number than this are done."""
    counts: list[int]
    """The sum of their spectra."""


@helper
def _pivot_rows(stack: Stack, base: int, v: int) -> tuple[int, int]:
    """a and b for the last vertex v of the graphs at row ``base``. Both are empty in a lane where v is isolated."""
    a = load(stack, base + v, 0) & ((1 << v) - 1)
    only_w = a & (splat(stack, 0) - a)  # a & -a is the lowest bit of a.
    b = only_w
    for i in range(v):
        b = b | where(only_w & (1 << i), load(stack, base + i, 0))
    return a, b


@helper
def _descend(stack: Stack, size: int, choice: int) -> None:
    """Write minor ``choice`` of the graphs on ``size`` vertices to the level below."""
    base = size * _LEVEL
    v = size - 1
    a, b = _pivot_rows(stack, base, v)
    k = load(stack, base + _K, 0)
    one = splat(stack, 1)
    is_isolated = one - where(a, one)  # 1 in the lanes where v has no neighbours, and else 0.
    store(stack, base - _LEVEL + _K, 0, k + is_isolated if choice == MEASURE_X else k)
    for i in range(v):
        row = load(stack, base + i, 0)
        if choice == MEASURE_Y:
            row = row ^ where(a & (1 << i), a)
        elif choice == MEASURE_X:
            row = row ^ where(a & (1 << i), b) ^ where(b & (1 << i), a)
        store(stack, base - _LEVEL + i, 0, row)


@helper
def _look_up(stack: Stack, v: int, classes: Bytes, tally: Ints) -> None:
    """Tally the three minors of the graphs on v + 1 vertices by (k, class), without writing them out."""
    base = (v + 1) * _LEVEL
    a, b = _pivot_rows(stack, base, v)
    # z is the Z minor's number in the table. The other two are built as their differences from it.
    z = y_change = x_change = splat(stack, 0)
    for i in range(1, v):
        lower = (1 << i) - 1
        place = (i * (i - 1)) >> 1
        z = z | ((load(stack, base + i, 0) & lower) << place)
        y_change = y_change | ((where(a & (1 << i), a) & lower) << place)
        x_change = x_change | (((where(a & (1 << i), b) ^ where(b & (1 << i), a)) & lower) << place)
    k = load(stack, base + _K, 0)
    one = splat(stack, 1)
    y = y_change ^ z
    x = x_change ^ z
    is_isolated = one - where(a, one)  # 1 in the lanes where v has no neighbours, and else 0.
    k_of_x = k + is_isolated
    # An unsigned index spares Numba's test for a negative one.
    for j in range(_LANES):
        tally[j, np.uint64(lane(k, j) * MOST_CLASSES + classes[lane(z, j)])] += 1
        tally[j, np.uint64(lane(k, j) * MOST_CLASSES + classes[lane(y, j)])] += 1
        tally[j, np.uint64(lane(k_of_x, j) * MOST_CLASSES + classes[lane(x, j)])] += 1


@kernel
def _walk(graphs: Stack, stack: Stack, next_choice: Ints, leaf: int, classes: Bytes, tally: Ints) -> None:
    """Go depth first through all minors. The last row of ``graphs`` is k, and each lane has its own tally."""
    top = graphs.shape[0] - 1
    for first in range(0, graphs.shape[1], _LANES):
        for i in range(top):
            store(stack, top * _LEVEL + i, 0, load(graphs, i, first))
        store(stack, top * _LEVEL + _K, 0, load(graphs, top, first))
        size = top
        next_choice[top] = 0
        while size <= top:
            if size == leaf + 1:
                _look_up(stack, leaf, classes, tally)
                size += 1
            elif next_choice[size] == 3:  # All three minors are done.
                size += 1
            else:
                _descend(stack, size, next_choice[size])
                next_choice[size] += 1
                size -= 1
                next_choice[size] = 0


def offer_spectrum(pool: Pool, checkpoint: Checkpoint | None, factor: Factor) -> Offer[list[int]] | None:
    if factor.size > _MOST_VERTICES:
        return None
    key = str(factor.places[0][0])  # A checkpoint knows a factor by its least qubit.
    start = _starting_point(factor.size, pool, checkpoint, key)
    transforms_left = 3**factor.size - sum(start["counts"])
    seconds = OVERHEAD_SECONDS + _SECONDS_PER_TRANSFORM * transforms_left / pool.workers
    return Offer(seconds, partial(_spectrum, factor.adjacency, start, pool, checkpoint, key))


def _starting_point(n: int, pool: Pool, checkpoint: Checkpoint | None, key: str) -> _Saved:
    """A job that resumes keeps the size of its tasks, whatever the pool is now, since their numbers depend on it."""
    if checkpoint is not None and key in checkpoint.entries:
        saved: _Saved = checkpoint.entries[key]
        return saved
    return _Saved(task_vertices=_task_vertices(n, pool), done=0, counts=[0] * (n + 1))


def _task_vertices(n: int, pool: Pool) -> int:
    """The size of the minors that are the tasks of a graph on n vertices."""
    if pool.executor is not None and n >= _SPLIT_FOR_EXECUTOR_FROM:
        return min(_REMOTE_TASK, n - _LEAST_LEVELS_SPLIT)
    if n >= _SPLIT_FOR_THREADS_FROM:
        return min(_THREAD_TASK, n - _LEAST_LEVELS_SPLIT)
    return n


def _spectrum(
    adjacency: Words, start: _Saved, pool: Pool, checkpoint: Checkpoint | None, key: str, report: Report
) -> list[int]:
    """Run the tasks that are not yet done, and add up their spectra."""
    task_vertices, done, counts = start["task_vertices"], start["done"], start["counts"]
    num_tasks = 3 ** (len(adjacency) - task_vertices)
    if num_tasks == 1:
        pool = ONE_THREAD
    task = partial(count_task, adjacency[:, 0].tolist(), task_vertices)
    with closing(pool.map(task, range(done, num_tasks))) as results:
        for result in results:
            done += 1
            counts = [total + more for total, more in zip(counts, result, strict=True)]
            if checkpoint is not None:
                checkpoint.update(key, _Saved(task_vertices=task_vertices, done=done, counts=counts))
            report(done / num_tasks)
    return list(counts)


def count_task(graph: list[int], task_vertices: int, index: int) -> list[int]:
    """The spectrum of the minor that the ternary digits of ``index`` choose, lowest digit first.

    ``graph`` holds each vertex's neighbourhood as a bit mask. The result is moved up by the minor's gathered k.
    """
    rows: Graphs = np.array(graph, np.uint64)[:, None]
    k = np.zeros(1, np.uint8)
    while len(rows) > task_vertices:
        index, choice = divmod(index, 3)
        rows, k = _one_of(*minors(rows, k), choice)
    while len(rows) > _THREAD_TASK:
        rows, k = minors(rows, k)
    spectra = [_spectrum_of_minor(*_one_of(rows, k, j), len(graph)) for j in range(len(k))]
    return [int(count) for count in np.sum(spectra, axis=0)]


def _one_of(rows: Graphs, k: Bytes, j: int) -> tuple[Graphs, Bytes]:
    """Graph j with its gathered k, as a batch of one."""
    return rows[:, j : j + 1], k[j : j + 1]


def _spectrum_of_minor(rows: Graphs, k: Bytes, n: int) -> Ints:
    """What one minor, of at most _THREAD_TASK vertices, adds to the spectrum of a graph on n."""
    leaf = min(_LARGE_LEAF if n >= _LARGE_LEAF_FROM else _SMALL_LEAF, len(rows))
    classes, spectra = table(leaf)
    counts = np.zeros(n + 1, np.int64)
    if leaf == len(rows):
        gathered = int(k[0])
        counts[gathered : gathered + leaf + 1] = spectra[classes[graph_numbers(rows)[0]]]
        return counts
    leaves = _leaves_by_k_and_class(rows, k, n, leaf, classes)
    for gathered, spectrum in enumerate(leaves[:, : len(spectra)] @ spectra):
        counts[gathered : gathered + leaf + 1] += spectrum
    return counts


def _leaves_by_k_and_class(rows: Graphs, k: Bytes, n: int, leaf: int, classes: Bytes) -> Ints:
    """Count the minors on ``leaf`` vertices, in an array with a row for each gathered k and a column for each class."""
    for _ in range(min(_LEVELS_TO_FILL_LANES, len(rows) - leaf - 1)):
        rows, k = minors(rows, k)
    num_graphs = len(k)
    graphs = np.zeros((len(rows) + 1, math.ceil(num_graphs / _LANES) * _LANES), np.uint32)
    graphs[:-1, :num_graphs] = rows
    graphs[-1, :num_graphs] = k
    # Lanes that are left over start with a k that no graph can reach, and their tallies are dropped.
    graphs[-1, num_graphs:] = n + 1

    # Those lanes gather at most n more, so the tally has room for each k from 0 to (n + 1) + n.
    num_values_of_k = 2 * n + 2
    tally = np.zeros((_LANES, num_values_of_k * MOST_CLASSES + _TALLY_PADDING), np.int64)
    stack = zeros(_LEVEL * _LEVEL, _LANES // 2).view(np.uint32)  # Two lanes to a word, aligned with the cache lines.
    _walk(graphs, stack, np.zeros(_LEVEL, np.int64), leaf, classes, tally)
    most_gathered = n - leaf
    of_all_lanes: Ints = tally.sum(axis=0)
    return of_all_lanes[: (most_gathered + 1) * MOST_CLASSES].reshape(-1, MOST_CLASSES)
