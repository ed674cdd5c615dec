"""Orbits of graphs under local and edge-local complementation."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from tg_quantum._support._limits import how_to_raise, limit
from tg_quantum._support._progress import Progress, Report, reporting, silent
from tg_quantum.core._arguments import as_choice
from tg_quantum.core._state import TwoGraphState, array_of, as_state
from tg_quantum.equivalence._canonical import certificate
from tg_quantum.equivalence._graph_state import simple_graph
from tg_quantum.errors import LimitError
from tg_quantum.gf2._jit import helper, kernel
from tg_quantum.gf2._lanes import set_word, word
from tg_quantum.gf2._packing import Ints, Words, unpack
from tg_quantum.gf2._row_set import RowSet, find_or_add
from tg_quantum.gf2._rows import flip, has

if TYPE_CHECKING:
    import networkx as nx

_WORDS_A_SLICE = 1 << 21


def as_row(adjacency: Words) -> Words:
    """A graph as one row: its adjacency rows, without their padding, end to end."""
    return adjacency[:, : -(-len(adjacency) // 64)].ravel()


def edges_of_row(row: Words, n: int) -> list[list[int]]:
    matrix = unpack(row.reshape(n, len(row) // max(1, n)), n)
    return [[v, w] for v, w in np.argwhere(matrix).tolist() if v < w]


@helper
def _complement_at(graphs: Words, index: int, n: int, v: int) -> None:
    span = graphs.shape[1] // n
    for u in range(n):
        if has(graphs, index, 64 * span * v + u):
            for k in range(span):
                set_word(
                    graphs, index, span * u + k, word(graphs, index, span * u + k) ^ word(graphs, index, span * v + k)
                )
            flip(graphs, index, 64 * span * u + u)


@kernel
def _add_neighbours(graphs: Words, slots: Ints, size: int, start: int, stop: int, n: int, pivots: int) -> int:
    """Add every graph one move away from the graphs start … stop - 1. Returns the new size."""
    for index in range(start, stop):
        for v in range(n):
            for w in range(v if pivots else 1):
                if pivots and not has(graphs, index, 64 * (graphs.shape[1] // n) * v + w):
                    continue
                for k in range(graphs.shape[1]):
                    set_word(graphs, size, k, word(graphs, index, k))
                _complement_at(graphs, size, n, v)
                if pivots:
                    _complement_at(graphs, size, n, w)
                    _complement_at(graphs, size, n, v)
                if find_or_add(graphs, slots, size) == size:
                    size += 1
    return size


def _growing_orbit(row: Words, n: int, pivots: bool) -> Iterator[tuple[RowSet, int]]:
    """Breadth-first search. Yields the graphs found and how many are expanded, first only the start."""
    found = RowSet(len(row))
    found.rows, found.size = row[None], 1
    done = 0
    while done < found.size:
        step = max(1, _WORDS_A_SLICE // (len(row) * n * (n if pivots else 1)))
        stop = min(found.size, done + step)
        moves = int(np.bitwise_count(found.rows[done:stop]).sum()) // 2 if pivots else n * (stop - done)
        found.reserve(moves + 1)
        found.size = _add_neighbours(found.rows, found.slots, found.size, done, stop, n, int(pivots))
        done = stop
        yield found, done


def labelled_orbit(row: Words, n: int, most: float, pivots: bool = False, report: Report = silent) -> Words | None:
    """The orbit as rows, or None as soon as it has more than ``most`` graphs."""
    for found, done in _growing_orbit(row, n, pivots):
        if found.size > most:
            return None
        report(done / found.size)
    return found.rows[: found.size]


def _unlabelled_orbit(row: Words, n: int, most: float, pivots: bool, report: Report) -> list[Words] | None:
    orbit, seen = [row], {certificate(n, edges_of_row(row, n))}
    for done, current in enumerate(orbit):
        near, _ = next(_growing_orbit(current, n, pivots))
        for neighbour in near.rows[1 : near.size]:
            key = certificate(n, edges_of_row(neighbour, n))
            if key not in seen:
                seen.add(key)
                orbit.append(neighbour.copy())
        if len(orbit) > most:
            return None
        report(done / len(orbit))
    return orbit


def lc_orbit(
    state: TwoGraphState | nx.Graph, *, up_to_isomorphism: bool = False, moves: str = "lc", progress: Progress = False
) -> list[nx.Graph]:
    """Every graph whose graph state is local-Clifford equivalent to the state, beginning with its own.

    ``moves="elc"`` allows only edge-local complementation. ``up_to_isomorphism`` keeps one graph of each
    shape, and needs igraph. An orbit past the limit ``orbit_size`` is refused.

    >>> len(tg.lc_orbit(nx.star_graph(3))), len(tg.lc_orbit(nx.star_graph(3), up_to_isomorphism=True))
    (5, 2)
    """
    state, pivots = as_state(state), as_choice(moves, "moves", ("lc", "elc")) == "elc"
    n = state.num_qubits
    if not n:
        return [simple_graph(0, [])]
    search = _unlabelled_orbit if up_to_isomorphism else labelled_orbit
    with reporting(progress, "orbit") as report:
        orbit = search(as_row(array_of(state)[:n]), n, limit("orbit_size"), pivots, report)
    if orbit is None:
        cause = f"the orbit has more than orbit_size={int(limit('orbit_size')):,} graphs"
        advice = f"{how_to_raise('orbit_size')}, or compare two states with lc_equivalence"
        raise LimitError(f"{cause}; {advice}", cause=cause, limit="orbit_size", allowed=limit("orbit_size"))
    return [simple_graph(n, edges_of_row(row, n)) for row in orbit]
