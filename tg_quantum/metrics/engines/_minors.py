"""The three ways to remove a graph's last vertex, for many graphs at once, and the tables built from them.

h(G) = h(G∖v) + h(LC_v(G)∖v) + h(ELC_vw(G)∖v), where w is v's least neighbour: these are the measurements of
Z, Y and X on v. If v is isolated all three are G∖v, and the last adds one to k.

Graphs are columns: ``rows[i, j]`` is the neighbourhood of vertex i in graph j. Bits on the diagonal and bits
of removed vertices are junk, and are never read.
"""

from __future__ import annotations

import threading
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tg_quantum.gf2._packing import Bytes, Ints

Graphs = NDArray[np.unsignedinteger[Any]]

MOST_CLASSES = 64
"""There are 52 distinct spectra among the graphs on seven vertices."""

_table_lock = threading.Lock()


def minors(rows: Graphs, k: Bytes) -> tuple[Graphs, Bytes]:
    """The Z, Y and X minors of all graphs, in three runs, and the k that each has gathered."""
    v, kind = len(rows) - 1, rows.dtype.type
    rest, places = rows[:v], np.arange(v, dtype=kind)[:, None]
    a = rows[v] & kind((1 << v) - 1)
    w = a & -a
    b = w | np.bitwise_or.reduce((w >> places & 1) * rest, axis=0)
    in_a, in_b = a >> places & 1, b >> places & 1
    return np.hstack([rest, rest ^ in_a * a, rest ^ in_a * b ^ in_b * a]), np.concatenate([k, k, k + (a == 0)])


@cache
def _table(size: int) -> tuple[Bytes, Ints]:
    if size == 0:
        return np.zeros(1, np.uint8), np.ones((1, 1), np.int64)
    smaller, spectra = _table(size - 1)
    rows = np.zeros((size, 1 << size * (size - 1) // 2), np.uint8)
    filled = 1
    for v in range(size):
        for w in range(v):
            rows[:, filled : 2 * filled] = rows[:, :filled]
            rows[v, filled : 2 * filled] |= 1 << w
            rows[w, filled : 2 * filled] |= 1 << v
            filled *= 2
    children, k = minors(rows, np.zeros(filled, np.uint8))
    index = np.zeros(3 * filled, np.uint16)
    for v in range(1, size - 1):
        index |= (children[v] & (1 << v) - 1).astype(np.uint16) << v * (v - 1) // 2
    z, y, x = (smaller[index] + k * len(spectra)).reshape(3, -1).astype(np.int32)
    options = np.vstack([np.pad(spectra, ((0, 0), (0, 1))), np.pad(spectra, ((0, 0), (1, 0)))])
    triples = (z * len(options) + y) * len(options) + x
    present = np.flatnonzero(np.bincount(triples))
    sums = sum(options[digit] for digit in np.unravel_index(present, (len(options),) * 3))
    distinct, numbers = np.unique(sums, axis=0, return_inverse=True)
    class_of = np.zeros(len(options) ** 3, np.uint8)
    class_of[present] = numbers.ravel()
    return class_of[triples], distinct


def table(size: int) -> tuple[Bytes, Ints]:
    """For graphs on ``size`` ≤ 7 vertices: the class of each packed lower triangle, and each class's h."""
    with _table_lock:
        return _table(size)
