"""Building, joining and cutting the arrays of states. ``_layout`` describes such an array, which is always called g."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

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


def _as_edges(edges: Iterable[Iterable[int]], n: int) -> Ints:
    """A user's edges as rows (v, w) of qubits. An array of integers is checked all at once."""
    if isinstance(edges, np.ndarray) and edges.dtype.kind in "iu" and edges.shape[1:] == (2,):
        out_of_range = edges[(edges < 0) | (edges >= n)]
        if len(out_of_range):
            as_qubit(out_of_range[0], n)  # Raises the usual error.
        return edges.astype(np.int64)
    ends = []
    for edge in edges:
        pair = [as_qubit(end, n) for end in edge]
        if len(pair) != 2:
            raise TwoGraphError(f"the edge {tuple(pair)} does not have two ends; write (v, w), or (v, v)")
        ends += pair
    return np.array(ends, np.int64).reshape(-1, 2)


def _as_vertex_set(vertices: Iterable[int], n: int) -> Words:
    """A user's vertices as one packed row."""
    return mask_of((as_qubit(v, n) for v in vertices), n)


def build(n: int, edges: Iterable[Iterable[int]], right: Iterable[int] | None, q: Iterable[int]) -> Words:
    """The array of a valid (G, R, Q). An edge that is given twice counts once; without ``right``, all is in R."""
    v, w = _as_edges(edges, n).T
    is_loop = v == w
    in_left = np.zeros(n, np.bool_) if right is None else ~unpack(_as_vertex_set(right, n), n)
    within_left = in_left[v] & in_left[w] & ~is_loop
    if within_left.any():
        first = within_left.argmax()
        raise TwoGraphError(f"the edge ({v[first]}, {w[first]}) joins two vertices of L; put one of them in R")

    g = empty_graph(n)
    g[LEFT] = pack(in_left)
    g[Q] = _as_vertex_set(q, n)
    in_q_and_left = members(g[LEFT] & g[Q])
    if len(in_q_and_left):
        raise TwoGraphError(f"vertex {in_q_and_left[0]} is in both Q and L; Q must lie inside R")

    g[LOOPS] = mask_of(v[is_loop], n)
    v, w = v[~is_loop], w[~is_loop]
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
    """For each qubit, whether it is in |0⟩: that is a vertex of L with no loop and no neighbour."""
    left_without_loop = unpack(g[LEFT] & ~g[LOOPS], len(g) - EXTRA_ROWS)
    return left_without_loop & ~entangled(g)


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
    if not loops:
        return edges
    # The loop (v, v) sorts just before the other edges of v.
    looped = members(g[LOOPS])
    return np.insert(edges, np.searchsorted(edges[:, 0], looped), looped[:, None], axis=0)


def grown(g: Words | None, n: int) -> Words:
    """A copy of ``g``, if given, followed by qubits in |0⟩ up to a total of n."""
    larger = empty_graph(n)
    kept = 0
    if g is not None:
        kept = len(g) - EXTRA_ROWS
        width = g.shape[1]
        larger[:kept, :width] = g[:kept]
        larger[PHASE:, :width] = g[PHASE:]  # The phase, Q, the loops and L.
    # Every run begins here, and a Python integer gives this row sooner than packing an array would.
    new_qubits = (1 << n) - (1 << kept)
    larger[LEFT] |= np.frombuffer(new_qubits.to_bytes(larger[LEFT].nbytes, "little"), np.uint64)
    return larger


def induced(g: Words, vertices: Ints) -> Words:
    """The array on the given vertices, in their order, with the same phase."""
    part = empty_graph(len(vertices))
    part[:-EXTRA_ROWS] = take_columns(g[vertices], vertices)
    part[Q:] = take_columns(g[Q:], vertices)  # Q, the loops and L.
    part[PHASE, 0] = g[PHASE, 0]
    return part


def tensor_product(a: Words, b: Words) -> Words:
    """The array with the vertices of ``a`` and then those of ``b``, and with the product of their phases."""
    size_a = len(a) - EXTRA_ROWS
    size_b = len(b) - EXTRA_ROWS

    def shifted(rows: Words) -> Words:
        """Sets of vertices of ``b``, numbered as in the product."""
        return pack(np.pad(unpack(rows, size_b), ((0, 0), (size_a, 0))))

    g = grown(a, size_a + size_b)
    g[LEFT] &= pack(np.arange(size_a + size_b) < size_a)  # The new vertices were put in L.
    g[Q:] |= shifted(b[Q:])  # Q, the loops and L.
    adjacency_of_b = b[:size_b]
    new_rows = g[size_a:-EXTRA_ROWS]
    for rows in row_slices(new_rows):
        new_rows[rows] = shifted(adjacency_of_b[rows])
    g[PHASE, 0] = (a[PHASE, 0] + b[PHASE, 0]) % 8
    return g


@kernel
def _label_components(g: Words, reached: Words, labels: Ints, stack: Ints) -> None:
    """Give each vertex the least vertex of its component, by a depth-first search that takes 64 vertices at a time.

    ``reached`` is one row of zeros to work in. The state's own scratch rows are not used, since threads may share it.
    """
    for start in range(len(labels)):
        if has(reached, 0, start):
            continue
        put(reached, 0, start, 1)
        stack[0] = start
        size = 1
        while size:
            size -= 1
            v = stack[size]
            labels[v] = start
            for k in range(g.shape[1]):
                new = word(g, v, k) & ~word(reached, 0, k)
                set_word(reached, 0, k, word(reached, 0, k) | new)
                while new:
                    stack[size] = 64 * k + lowest_bit(new)
                    size += 1
                    new &= new - 1  # Clears the lowest bit.


def components(g: Words) -> list[Ints]:
    """The sorted vertices of each connected component: the state's unentangled factors."""
    n = len(g) - EXTRA_ROWS
    if n == 0:
        return []
    labels = np.zeros(n, np.int64)
    stack = np.zeros(n, np.int64)
    _label_components(g, zeros(1, g.shape[1]), labels, stack)
    by_component = np.argsort(labels, kind="stable")
    starts = np.flatnonzero(np.diff(labels[by_component])) + 1
    return np.split(by_component, starts)


def component_graph(g: Words, vertices: Ints) -> Words:
    """The adjacency matrix alone of the subgraph on ``vertices``."""
    return take_columns(g[vertices], vertices)


class RepeatedComponent(NamedTuple):
    """All the components of a graph that have the same adjacency matrix."""

    adjacency: Words
    """Only to be read, since it may be a part of the state's own array."""
    places: list[Ints]
    """The vertices of each of those components."""


def distinct_components(g: Words) -> list[RepeatedComponent]:
    """The components, grouped so that work on one serves for all its copies."""
    parts = components(g)
    if len(parts) == 1:
        return [RepeatedComponent(g[:-EXTRA_ROWS], parts)]
    found: dict[bytes, RepeatedComponent] = {}
    for vertices in parts:
        adjacency = component_graph(g, vertices)
        key = adjacency.tobytes()
        if key not in found:
            found[key] = RepeatedComponent(adjacency, [])
        found[key].places.append(vertices)
    return list(found.values())
