"""Building, joining and cutting the arrays of states."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from tg_quantum.core._arguments import as_qubit
from tg_quantum.core._layout import EXTRA_ROWS, LEFT, LOOPS, PHASE, Q, empty_graph
from tg_quantum.errors import TwoGraphError
from tg_quantum.gf2._jit import kernel
from tg_quantum.gf2._lanes import lowest_bit, set_word, word
from tg_quantum.gf2._packing import (
    Bits,
    Ints,
    Words,
    count,
    flip_diagonal,
    mask_of,
    members,
    pack,
    positions,
    row_slices,
    set_bits,
    take_columns,
    unpack,
    zeros,
)
from tg_quantum.gf2._rows import has, put


def _as_edges(edges: Any, n: int) -> Ints:
    if isinstance(edges, np.ndarray) and edges.dtype.kind in "iu" and edges.shape[1:] == (2,):
        for end in edges[(edges < 0) | (edges >= n)]:
            as_qubit(end, n)
        return edges.astype(np.int64)
    ends = []
    for edge in edges:
        pair = [as_qubit(end, n) for end in edge]
        if len(pair) != 2:
            raise TwoGraphError(f"the edge {tuple(pair)} does not have two ends; write (v, w), or (v, v)")
        ends += pair
    return np.array(ends, np.int64).reshape(-1, 2)


def build(n: int, edges: Iterable[Iterable[int]], right: Iterable[int] | None, q: Iterable[int]) -> Words:
    """The array of a valid (G, R, Q). An edge that is given twice counts once."""
    v, w = _as_edges(edges, n).T
    in_left = np.zeros(n, np.bool_)
    if right is not None:
        in_left = ~unpack(mask_of((as_qubit(u, n) for u in right), n), n)
    for i in np.flatnonzero(in_left[v] & in_left[w] & (v != w)):
        raise TwoGraphError(f"the edge ({v[i]}, {w[i]}) joins two vertices of L; put one of them in R")
    g = empty_graph(n)
    g[LEFT], g[Q], g[LOOPS] = pack(in_left), mask_of((as_qubit(u, n) for u in q), n), mask_of(v[v == w], n)
    for u in members(g[LEFT] & g[Q]):
        raise TwoGraphError(f"vertex {u} is in both Q and L; Q must lie inside R")
    v, w = v[v != w], w[v != w]
    set_bits(g, v, w)
    set_bits(g, w, v)
    return g


def of_adjacency(adjacency: Words) -> Words:
    """The array of a graph state."""
    g = empty_graph(len(adjacency))
    g[:-EXTRA_ROWS] = adjacency
    return g


def edge_count(g: Words) -> int:
    """The number of edges, without the loops."""
    return count(g[:-EXTRA_ROWS]) // 2


def entangled(g: Words) -> Bits:
    """For each vertex, whether it has a neighbour."""
    return np.asarray(np.bitwise_or.reduce(g[:-EXTRA_ROWS], axis=1), np.bool_)


def in_zero(g: Words) -> Bits:
    """For each qubit, whether it is in |0⟩."""
    return unpack(g[LEFT] & ~g[LOOPS], len(g) - EXTRA_ROWS) & ~entangled(g)


def adjacency_with_loops(g: Words) -> Words:
    """A copy of the adjacency matrix, with the loops on its diagonal."""
    adjacency = g[:-EXTRA_ROWS].copy()
    flip_diagonal(adjacency, members(g[LOOPS]))
    return adjacency


def edge_array(g: Words, *, loops: bool = False) -> Ints:
    """The sorted edges (v, w) with v < w, or v ≤ w with the loops."""
    adjacency = g[:-EXTRA_ROWS]
    found = [np.zeros((0, 2), np.int64)]
    for rows in row_slices(adjacency):
        pairs = positions(adjacency[rows]) + np.array([rows.start, 0])
        found.append(pairs[pairs[:, 0] < pairs[:, 1]])
    edges = np.concatenate(found)
    looped = members(g[LOOPS]) if loops else np.zeros(0, np.int64)
    return np.insert(edges, np.searchsorted(edges[:, 0], looped), looped[:, None], axis=0)


def grown(g: Words | None, n: int) -> Words:
    """A copy of ``g``, if given, followed by qubits in |0⟩ up to a total of n."""
    larger = empty_graph(n)
    kept = 0
    if g is not None:
        kept = len(g) - EXTRA_ROWS
        larger[:kept, : g.shape[1]], larger[PHASE:, : g.shape[1]] = g[:kept], g[PHASE:]
    larger[LEFT] |= pack(np.arange(n) >= kept)
    return larger


def induced(g: Words, vertices: Ints) -> Words:
    """The array on the given vertices, in their order, with the same phase."""
    part = empty_graph(len(vertices))
    part[:-EXTRA_ROWS] = take_columns(g[vertices], vertices)
    part[Q:] = take_columns(g[Q:], vertices)
    part[PHASE, 0] = g[PHASE, 0]
    return part


def tensor_product(a: Words, b: Words) -> Words:
    first, second = len(a) - EXTRA_ROWS, len(b) - EXTRA_ROWS

    def shifted(rows: Words) -> Words:
        return pack(np.pad(unpack(rows, second), ((0, 0), (first, 0))))

    g = grown(a, first + second)
    g[LEFT] &= pack(np.arange(first + second) < first)
    g[Q:] |= shifted(b[Q:])
    for rows in row_slices(g[:second]):
        g[first:-EXTRA_ROWS][rows] = shifted(b[:second][rows])
    g[PHASE, 0] = (a[PHASE, 0] + b[PHASE, 0]) % 8
    return g


@kernel
def _label_components(g: Words, reached: Words, labels: Ints, stack: Ints) -> None:
    """Give each vertex the least vertex of its component. The state is only read, since threads may share it."""
    for start in range(len(labels)):
        stack[0], size = start, 1 - has(reached, 0, start)
        put(reached, 0, start, 1)
        while size:
            size -= 1
            v = stack[size]
            labels[v] = start
            for k in range(g.shape[1]):
                new = word(g, v, k) & ~word(reached, 0, k)
                set_word(reached, 0, k, word(reached, 0, k) | new)
                while new:
                    stack[size] = 64 * k + lowest_bit(new)
                    size, new = size + 1, new & new - 1


def components(g: Words) -> list[Ints]:
    """The sorted vertices of each connected component: the state's unentangled factors."""
    labels, stack = np.zeros((2, len(g) - EXTRA_ROWS), np.int64)
    _label_components(g, zeros(1, g.shape[1]), labels, stack)
    order = np.argsort(labels, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(labels[order])) + 1) if len(order) else []


def component_graph(g: Words, vertices: Ints) -> Words:
    """The adjacency matrix alone of the subgraph on ``vertices``."""
    return take_columns(g[vertices], vertices)


def distinct_components(g: Words) -> list[tuple[Words, list[Ints]]]:
    """Each adjacency matrix that some component has, with the vertices of all the components that have it.

    The matrices are only to be read.
    """
    found: dict[bytes, tuple[Words, list[Ints]]] = {}
    parts = components(g)
    if len(parts) == 1:
        return [(g[:-EXTRA_ROWS], parts)]
    for vertices in parts:
        adjacency = component_graph(g, vertices)
        found.setdefault(adjacency.tobytes(), (adjacency, []))[1].append(vertices)
    return list(found.values())
