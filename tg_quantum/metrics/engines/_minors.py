"""The three ways to remove a graph's last vertex, for many graphs at once, and the tables built from them.

Measuring Z, Y or X on a vertex v of a graph state leaves, up to local gates, the state of a smaller graph: a *minor*.
So the spectrum obeys the recursion of the interlace polynomial,

    h(G) = h(G∖v) + h(LC_v(G)∖v) + h(ELC_vw(G)∖v),

where LC is local complementation, ELC is edge-local complementation, and w is v's least neighbour. If v is isolated
all three minors are G∖v; but X is then a stabilizer, so measuring it adds one to k. A minor's *gathered* k is what the
measurements that led to it have added in this way.

Both complementations are sums of outer products. With a = N(v), and b = N(w) ∪ {w}, LC adds a·aᵀ to the adjacency
matrix, and ELC adds a·bᵀ + b·aᵀ.

Graphs are columns: ``rows[i, j]`` is the neighbourhood of vertex i in graph j, as a bit mask. Bits on the diagonal and
bits of removed vertices are junk, and are never read.
"""

from __future__ import annotations

import threading
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tg_quantum.gf2._packing import Bytes, Ints

Graphs = NDArray[np.unsignedinteger]

MOST_CLASSES = 64
"""There are 52 distinct spectra among the graphs on seven vertices."""

_table_lock = threading.Lock()


class Table(NamedTuple):
    """The spectra of all graphs of one size. Graphs with the same spectrum form a *class*."""

    classes: Bytes
    """The class of each graph, by the graph's number: its lower triangle, read row by row as the bits of an integer."""
    spectra: Ints
    """One row for each class."""


def minors(rows: Graphs, k: Bytes) -> tuple[Graphs, Bytes]:
    """The Z minors of all graphs, then their Y minors, then their X minors; and the k that each has gathered."""
    v = len(rows) - 1
    unsigned = rows.dtype.type
    rest = rows[:v]
    vertices = np.arange(v, dtype=unsigned)[:, None]

    a = rows[v] & unsigned((1 << v) - 1)
    only_w = a & -a  # The lowest bit of a.
    is_w = (only_w >> vertices) & 1
    b = only_w | np.bitwise_or.reduce(is_w * rest, axis=0)
    in_a = (a >> vertices) & 1
    in_b = (b >> vertices) & 1

    after_y = rest ^ (in_a * a)
    after_x = rest ^ (in_a * b) ^ (in_b * a)
    is_isolated = a == 0
    return np.hstack([rest, after_y, after_x]), np.concatenate([k, k, k + is_isolated])


def graph_numbers(rows: Graphs) -> NDArray[np.unsignedinteger]:
    """The number of each graph, by which a table knows it."""
    # The narrowest type that holds them, since the largest table needs millions.
    unsigned = np.min_scalar_type(2 ** _pairs_among(len(rows)) - 1)
    numbers = np.zeros(rows.shape[1], unsigned)
    for v in range(1, len(rows)):
        lower_neighbours = rows[v] & ((1 << v) - 1)
        numbers |= lower_neighbours.astype(unsigned) << _pairs_among(v)
    return numbers


def table(size: int) -> Table:
    """The table for the graphs on ``size`` ≤ 7 vertices. It is built once, by the first thread that asks."""
    with _table_lock:
        return _table(size)


@cache
def _table(size: int) -> Table:
    if size == 0:
        return Table(classes=np.zeros(1, np.uint8), spectra=np.ones((1, 1), np.int64))
    smaller = _table(size - 1)
    graphs = _all_graphs(size)
    children, k = minors(graphs, np.zeros(graphs.shape[1], np.uint8))

    # A minor adds one of few *terms* to its parent's spectrum: a smaller class's, moved up by the gathered k of 0 or 1.
    terms = np.vstack([np.pad(smaller.spectra, ((0, 0), (0, 1))), np.pad(smaller.spectra, ((0, 0), (1, 0)))])
    term_of_child = smaller.classes[graph_numbers(children)] + k * len(smaller.spectra)
    z, y, x = term_of_child.reshape(3, -1).astype(np.int32)

    # Far fewer triples of terms occur than there are graphs, so each triple is added up only once.
    triple_of_graph = (z * len(terms) + y) * len(terms) + x
    triples = np.flatnonzero(np.bincount(triple_of_graph))
    z_term, y_term, x_term = np.unravel_index(triples, (len(terms), len(terms), len(terms)))
    spectra, classes = np.unique(terms[z_term] + terms[y_term] + terms[x_term], axis=0, return_inverse=True)
    class_of_triple = np.zeros(len(terms) ** 3, np.uint8)
    class_of_triple[triples] = classes.ravel()
    return Table(class_of_triple[triple_of_graph], spectra)


def _all_graphs(size: int) -> Graphs:
    """Every graph on ``size`` vertices, in the order of their numbers. Each possible edge doubles the list."""
    rows = np.zeros((size, 1 << _pairs_among(size)), np.uint8)
    filled = 1
    for v in range(size):
        for w in range(v):
            with_edge = slice(filled, 2 * filled)
            rows[:, with_edge] = rows[:, :filled]
            rows[v, with_edge] |= 1 << w
            rows[w, with_edge] |= 1 << v
            filled *= 2
    return rows


def _pairs_among(size: int) -> int:
    return size * (size - 1) // 2
