"""The equivalent graph with the fewest edges: by enumeration where possible, else by annealing."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from tg_quantum._support._progress import Progress, Report, part, reporting, silent
from tg_quantum.core._graph import distinct_components, edge_array, of_adjacency
from tg_quantum.core._layout import EXTRA_ROWS, LEFT
from tg_quantum.core._rules import complement
from tg_quantum.core._state import (
    TwoGraphState,
    array_of,
    as_state,
    phase_between,
)
from tg_quantum.equivalence._bouchet import equivalence_gates, with_gates
from tg_quantum.equivalence._graph_state import GraphStateForm, names_of, simple_graph
from tg_quantum.equivalence._orbits import as_row, edges_of_row, labelled_orbit
from tg_quantum.gf2._jit import helper, kernel
from tg_quantum.gf2._packing import Ints, Words, aligned_copy, count, positions
from tg_quantum.gf2._random import Seed, generator, stream_start, uniform
from tg_quantum.gf2._rows import NONE, count_common, intersect, next_member, xor_common, xor_row

if TYPE_CHECKING:
    import networkx as nx

_ORBIT_WORDS = 1 << 24
"""The room for an orbit. It holds that of every graph of up to 13 vertices."""
_TOUCHED = LEFT
"""A bare graph has no L, so its row is free to hold the vertices whose degrees a move can change."""
_START_TEMPERATURES = (0.5, 1.0, 2.0, 4.0, 1.0, 0.5)
_END_TEMPERATURE = 0.2
_STAGES = 32
_MOVES_A_VERTEX = 30
_WORDS_A_STAGE = 1 << 26


@dataclass(frozen=True)
class FewestEdges(GraphStateForm):
    """A ``graph`` and ``gates`` as from ``to_graph_state``, and whether no equivalent graph is sparser."""

    proved_minimal: bool


@helper
def _degree_sum(g: Words) -> int:
    degrees = 0
    u = next_member(g, _TOUCHED, 0)
    while u != NONE:
        degrees += count_common(g, u, u)
        u = next_member(g, _TOUCHED, u + 1)
    return degrees


@kernel
def _anneal(g: Words, stream: Ints, moves: int, temperature: float) -> None:
    """Metropolis steps on the number of edges. Both moves undo themselves."""
    n = g.shape[0] - EXTRA_ROWS
    for _ in range(moves):
        v, w = int(uniform(stream, 0) * n), NONE
        intersect(g, _TOUCHED, v, v)
        if uniform(stream, 0) < 0.5:
            for _ in range(1 + int(uniform(stream, 0) * count_common(g, v, v))):
                w = next_member(g, v, w + 1)
            xor_row(g, _TOUCHED, w)
            xor_common(g, _TOUCHED, v, w)
        before = _degree_sum(g)
        complement(g, v, w)
        if uniform(stream, 0) >= math.exp((before - _degree_sum(g)) / (2 * temperature)):
            complement(g, v, w)


def _annealed(adjacency: Words, rng: np.random.Generator, report: Report) -> Words:
    n = len(adjacency)
    best = of_adjacency(adjacency)
    stream = np.array([stream_start(rng)])
    for attempt, start in enumerate(_START_TEMPERATURES):
        g = aligned_copy(best)
        for stage, temperature in enumerate(np.geomspace(start, _END_TEMPERATURE, _STAGES).tolist()):
            if count(best[:n]) == 2 * (n - 1):
                break
            words_a_move = 8 * g.shape[1] * (1 + count(g[:n]) // n)
            _anneal(g, stream, min(_MOVES_A_VERTEX * n, 1 + _WORDS_A_STAGE // words_a_move), temperature)
            if count(g[:n]) < count(best[:n]):
                best = aligned_copy(g)
            report((attempt + stage / _STAGES) / len(_START_TEMPERATURES))
    return best[:n]


def sparsest_in_orbit(row: Words, n: int) -> list[list[int]] | None:
    """The edges of the sparsest equivalent graph, or None if the orbit is too large to list."""
    most = _ORBIT_WORDS // len(row)
    orbit = labelled_orbit(row, n, most) if most > 4 * n else None
    return None if orbit is None else edges_of_row(orbit[np.bitwise_count(orbit).sum(axis=1).argmin()], n)


def _sparsest(adjacency: Words, rng: np.random.Generator, report: Report) -> tuple[Ints, bool]:
    """For a connected graph, for which a tree is the least possible."""
    n = len(adjacency)
    if count(adjacency) == 2 * (n - 1):
        return positions(adjacency), True
    if (edges := sparsest_in_orbit(as_row(adjacency), n)) is not None:
        return np.array(edges), True
    adjacency = _annealed(adjacency, rng, report)
    return positions(adjacency), count(adjacency) == 2 * (n - 1)


def sparsest_form(
    state: TwoGraphState, seed: Seed = 0, report: Report = silent
) -> tuple[TwoGraphState, list[int], float, bool]:
    """The sparsest graph state found, the gates and the phase that make ``state`` of it, and if it is proved."""
    n, rng = state.num_qubits, generator(seed)
    edges, done, all_proved = [np.zeros((0, 2), np.int64)], 0, True
    for adjacency, places in distinct_components(array_of(state)):
        qubits = len(adjacency) * len(places)
        sparsest, proved = _sparsest(adjacency, rng, part(report, done / n, qubits / n))
        edges += [vertices[sparsest] for vertices in places]
        all_proved &= proved
        done += qubits
    graph = TwoGraphState.from_edges(n, np.concatenate(edges))
    gates = equivalence_gates(graph, state)
    assert gates is not None
    angle = phase_between(state, with_gates(graph, gates))
    assert angle is not None
    return graph, gates, angle, all_proved


def fewest_edges(state: TwoGraphState | nx.Graph, *, seed: Seed = 0, progress: Progress = False) -> FewestEdges:
    """The local-Clifford equivalent graph with the fewest edges, and the gates from its state to this one.

    It is exact for each component whose orbit can be listed (always up to 13 qubits) or that reaches a tree.
    Otherwise it is the best of a seeded search, and ``proved_minimal`` is False.

    >>> best = tg.fewest_edges(nx.complete_graph(5))
    >>> best.graph.number_of_edges(), best.proved_minimal
    (4, True)
    """
    with reporting(progress, "fewest edges") as report:
        graph, gates, _, proved = sparsest_form(as_state(state), seed, report)
    return FewestEdges(simple_graph(graph.num_qubits, edge_array(array_of(graph)).tolist()), names_of(gates), proved)
