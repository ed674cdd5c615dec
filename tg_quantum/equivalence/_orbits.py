"""Orbits of graphs under local complementation, or under edge-local complementation, which is also called a pivot.

An orbit is listed by breadth-first search. Each graph is stored *flat*, as one row of words that holds its adjacency
rows end to end, so that a hash set of rows can tell which graphs are new. Each graph of the orbit costs one move for
each vertex, or for each edge with pivots, and an orbit may be exponentially large.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, get_args

import numpy as np

from tg_quantum._support._choices import Moves
from tg_quantum._support._limits import how_to_raise, limit
from tg_quantum._support._progress import Progress, Report, reporting, silent
from tg_quantum.core._arguments import as_choice
from tg_quantum.core._state import StateLike, array_of, as_state
from tg_quantum.equivalence._canonical import certificate
from tg_quantum.equivalence._graph_state import simple_graph
from tg_quantum.errors import LimitError
from tg_quantum.gf2._jit import helper, inlined, kernel
from tg_quantum.gf2._lanes import set_word, word
from tg_quantum.gf2._packing import Ints, Words, count, unpack
from tg_quantum.gf2._row_set import RowSet, find_or_add
from tg_quantum.gf2._rows import flip, has

if TYPE_CHECKING:
    import networkx as nx

_WORDS_PER_SLICE = 1 << 21
"""The most words of new graphs that one call of the kernel may write. Between calls, limits and Ctrl-C are heard."""


def flattened(adjacency: Words) -> Words:
    """A graph as one row: its adjacency rows, without their padding, end to end."""
    words_per_vertex = math.ceil(len(adjacency) / 64)
    return adjacency[:, :words_per_vertex].ravel()


def edges_of_flat(flat: Words, n: int) -> list[list[int]]:
    """The sorted edges of a flat graph on n ≥ 1 vertices."""
    matrix = unpack(flat.reshape(n, -1), n)
    return [[v, w] for v, w in np.argwhere(matrix).tolist() if v < w]


@inlined
def _bit_of_edge(words_per_vertex: int, v: int, w: int) -> int:
    """Where a flat graph has entry (v, w) of its adjacency matrix."""
    return 64 * words_per_vertex * v + w


@helper
def _complement_at(graphs: Words, index: int, n: int, v: int) -> None:
    """Local complementation at v, in place, of the flat graph ``graphs[index]``."""
    words_per_vertex = graphs.shape[1] // n
    for u in range(n):
        if has(graphs, index, _bit_of_edge(words_per_vertex, v, u)):
            for k in range(words_per_vertex):
                of_u = words_per_vertex * u + k
                of_v = words_per_vertex * v + k
                set_word(graphs, index, of_u, word(graphs, index, of_u) ^ word(graphs, index, of_v))
            # Adding v's neighbours to u's has joined u to itself.
            flip(graphs, index, _bit_of_edge(words_per_vertex, u, u))


@inlined
def _copy_graph(graphs: Words, target: int, source: int) -> None:
    for k in range(graphs.shape[1]):
        set_word(graphs, target, k, word(graphs, source, k))


@kernel
def _add_complements(graphs: Words, slots: Ints, size: int, start: int, stop: int, n: int) -> int:
    """Add to a ``RowSet`` each local complement of its graphs start … stop - 1. Returns its new size.

    A candidate is built in the first free row, where it stays if it is new.
    """
    for index in range(start, stop):
        for v in range(n):
            _copy_graph(graphs, size, index)
            _complement_at(graphs, size, n, v)
            if find_or_add(graphs, slots, size) == size:
                size += 1
    return size


@kernel
def _add_pivots(graphs: Words, slots: Ints, size: int, start: int, stop: int, n: int) -> int:
    """Like ``_add_complements``, for the pivot on each edge."""
    words_per_vertex = graphs.shape[1] // n
    for index in range(start, stop):
        for v in range(n):
            for w in range(v):
                if has(graphs, index, _bit_of_edge(words_per_vertex, v, w)):
                    _copy_graph(graphs, size, index)
                    _complement_at(graphs, size, n, v)
                    _complement_at(graphs, size, n, w)
                    _complement_at(graphs, size, n, v)
                    if find_or_add(graphs, slots, size) == size:
                        size += 1
    return size


def _set_of_one(flat: Words) -> RowSet:
    found = RowSet(len(flat))
    found.rows = flat[None]
    found.size = 1
    return found


def _expand(found: RowSet, start: int, stop: int, n: int, pivots: bool) -> None:
    """Add to the set every graph that is one move away from its graphs start … stop - 1."""
    if pivots:
        num_moves = count(found.rows[start:stop]) // 2
        add_neighbours = _add_pivots
    else:
        num_moves = n * (stop - start)
        add_neighbours = _add_complements
    found.reserve(num_moves + 1)
    found.size = add_neighbours(found.rows, found.slots, found.size, start, stop, n)


def labelled_orbit(flat: Words, n: int, most: float, pivots: bool = False, report: Report = silent) -> Words | None:
    """The flat graphs of an orbit, beginning with the given one; or None as soon as there are more than ``most``."""
    most_moves_per_graph = n * n if pivots else n
    graphs_per_slice = max(1, _WORDS_PER_SLICE // (len(flat) * most_moves_per_graph))
    found = _set_of_one(flat)
    done = 0
    while done < found.size:
        stop = min(found.size, done + graphs_per_slice)
        _expand(found, done, stop, n, pivots)
        done = stop
        if found.size > most:
            return None
        report(done / found.size)
    return found.rows[: found.size]


def _one_move_away(flat: Words, n: int, pivots: bool) -> Iterator[Words]:
    """The other graphs that a single move makes of this one."""
    found = _set_of_one(flat)
    _expand(found, 0, 1, n, pivots)
    return iter(found.rows[1 : found.size])


def _unlabelled_orbit(flat: Words, n: int, most: float, pivots: bool, report: Report) -> list[Words] | None:
    """Like ``labelled_orbit``, but of graphs that are isomorphic only the first is kept."""
    orbit = [flat]
    seen = {certificate(n, edges_of_flat(flat, n))}
    # The list grows while it is walked, so it is also the queue of the search.
    for done, current in enumerate(orbit):
        for neighbour in _one_move_away(current, n, pivots):
            key = certificate(n, edges_of_flat(neighbour, n))
            if key not in seen:
                seen.add(key)
                orbit.append(neighbour.copy())
        if len(orbit) > most:
            return None
        report(done / len(orbit))
    return orbit


def _too_many_graphs(allowed: float) -> LimitError:
    cause = f"the orbit has more than orbit_size={int(allowed):,} graphs"
    advice = f"{how_to_raise('orbit_size')}, or compare two states with lc_equivalence"
    return LimitError(f"{cause}; {advice}", cause=cause, limit="orbit_size", allowed=allowed)


def lc_orbit(
    state: StateLike, *, up_to_isomorphism: bool = False, moves: Moves = "lc", progress: Progress = False
) -> list[nx.Graph]:
    """Return every graph whose graph state is local-Clifford equivalent to a state.

    These are the graphs that chains of local complementations (LC) reach from the state's own. Their number can grow
    exponentially with the qubits, so to compare two states use ``lc_equivalence``, which lists nothing.

    Parameters
    ----------
    state
        A pure state, or a NetworkX graph for its graph state.
    up_to_isomorphism
        If True, keep only one of the graphs that differ by a permutation of the nodes. This needs igraph.
    moves
        "lc" for local complementation at any vertex. "elc" for edge-local complementation alone, also called
        pivoting, which reaches a part of the same orbit.
    progress
        True for a progress bar on standard error, or a function that is called with the fraction done.

    Returns
    -------
    list of networkx.Graph
        Graphs on the nodes 0 to n - 1. The first is that of ``to_graph_state``, and the others follow in the order of
        the number of moves that they need.

    Raises
    ------
    TwoGraphError
        If the state is mixed, the graph is directed or repeats an edge, ``moves`` is neither choice, or igraph is
        needed and not installed.
    LimitError
        If the orbit is past the limit ``orbit_size``, 100,000 graphs by default, or past ``memory_bytes``.

    Warns
    -----
    TwoGraphWarning
        If a graph has edge weights, which are ignored.

    Examples
    --------
    The orbit of a GHZ state has a star around each qubit, and the complete graph.

    >>> len(tg.lc_orbit(nx.star_graph(3)))
    5
    >>> len(tg.lc_orbit(nx.star_graph(3), up_to_isomorphism=True))
    2
    """
    state = as_state(state)
    pivots = as_choice(moves, "moves", get_args(Moves)) == "elc"
    n = state.num_qubits
    if n == 0:
        return [simple_graph(0, [])]
    most = limit("orbit_size")
    search = _unlabelled_orbit if up_to_isomorphism else labelled_orbit
    with reporting(progress, "orbit") as report:
        orbit = search(flattened(array_of(state)[:n]), n, most, pivots, report)
    if orbit is None:
        raise _too_many_graphs(most)
    return [simple_graph(n, edges_of_flat(flat, n)) for flat in orbit]
