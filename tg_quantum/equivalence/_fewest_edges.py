"""The local-Clifford equivalent graph with the fewest edges.

Each connected component is treated alone, in the first of these ways that applies.

1. A tree is left as it is, since no connected graph has fewer edges.
2. If the orbit under local complementation fits in memory, it is listed and its sparsest graph is taken.
3. Otherwise simulated annealing walks through the orbit, with the number of edges as the energy. It makes a few
   thousand moves for each vertex, and its result is known to be the best only if it is a tree.

The moves are not recorded. Bouchet's method finds the gates from the graph to the state afterwards.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tg_quantum._support._progress import Progress, Report, part, reporting, silent
from tg_quantum.core._graph import distinct_components, of_adjacency
from tg_quantum.core._layout import EXTRA_ROWS, LEFT
from tg_quantum.core._rules import complement
from tg_quantum.core._state import StateLike, TwoGraphState, array_of, as_state, phase_between
from tg_quantum.equivalence._bouchet import equivalence_gates
from tg_quantum.equivalence._graph_state import GraphStateForm, graph_of
from tg_quantum.equivalence._local_gates import names_of, with_gates
from tg_quantum.equivalence._orbits import edges_of_flat, flattened, labelled_orbit
from tg_quantum.gf2._jit import helper, kernel
from tg_quantum.gf2._packing import Ints, Words, aligned_copy, count, positions
from tg_quantum.gf2._random import Seed, generator, stream_start, uniform
from tg_quantum.gf2._rows import NONE, count_common, intersect, next_member, xor_common, xor_row

_ORBIT_WORDS = 1 << 24
"""The room for an orbit, 128 MB. It holds that of every graph of up to 13 vertices."""
_LEAST_GRAPHS_PER_VERTEX = 4
"""Listing is not even begun unless there is room for more graphs than this many times the vertices."""

_START_TEMPERATURES = (0.5, 1.0, 2.0, 4.0, 1.0, 0.5)
"""Annealing starts from the best graph so far at each of these in turn. Hot runs leave a local minimum; cool ones
refine it. A move that adds this many edges is accepted with probability 1/e."""
_END_TEMPERATURE = 0.2
"""Each run cools to this, at which hardly any move that adds an edge is accepted."""
_STAGES = 32
"""The temperatures that a run passes through. The best graph is noted only after each."""
_MOVES_PER_VERTEX = 30
"""The length of a stage. A longer one finds sparser graphs, in proportionally more time."""
_WORDS_PER_STAGE = 1 << 26
"""A stage is cut short at about this many operations on words, which bounds the time for a large, dense graph."""
_PASSES_PER_MOVE = 8
"""About how often a move, with its two counts and its undoing, goes over the row of each neighbour."""
_SHARE_OF_PIVOTS = 0.5
"""The share of the moves that are pivots on an edge. The others are local complementations."""

_TOUCHED = LEFT
"""A bare graph has no L, so its row is free to hold the vertices whose degrees a move can change."""


@dataclass(frozen=True)
class FewestEdges(GraphStateForm):
    """The sparsest graph that ``fewest_edges`` found for a state, with the gates that make the state from it.

    Attributes
    ----------
    graph
        A NetworkX graph without loops, whose nodes are the qubits 0 to n - 1.
    gates
        Stim's name of a one-qubit Clifford gate for each qubit. Applied to the graph state of ``graph``, they give the
        state, up to a global phase.
    proved_minimal
        True if no equivalent graph has fewer edges. False if the graph is only the best that a search found.

    Examples
    --------
    >>> best = tg.fewest_edges(nx.complete_graph(3))
    >>> best.graph.number_of_edges(), len(best.gates), best.proved_minimal
    (2, 3, True)
    """

    proved_minimal: bool


class SparsestForm(NamedTuple):
    """A state as e^(i·angle) times a layer of ``gates`` on the graph state ``graph``, the sparsest that was found."""

    graph: TwoGraphState
    gates: list[int]
    angle: float
    proved_minimal: bool


@helper
def _degrees_of_touched(g: Words) -> int:
    """The sum of the degrees of the touched vertices. A move changes it by twice the change in the number of edges."""
    degrees = 0
    u = next_member(g, _TOUCHED, 0)
    while u != NONE:
        degrees += count_common(g, u, u)
        u = next_member(g, _TOUCHED, u + 1)
    return degrees


@helper
def _random_neighbour(g: Words, v: int, stream: Ints) -> int:
    degree = count_common(g, v, v)
    w = next_member(g, v, 0)
    for _ in range(int(uniform(stream, 0) * degree)):
        w = next_member(g, v, w + 1)
    return w


@kernel
def _anneal(g: Words, stream: Ints, num_moves: int, temperature: float) -> None:
    """Metropolis steps at one temperature on a connected graph, in place."""
    n = g.shape[0] - EXTRA_ROWS
    for _ in range(num_moves):
        # The move is a local complementation at v while w is NONE, and otherwise the pivot on vw.
        v = int(uniform(stream, 0) * n)
        w = NONE
        intersect(g, _TOUCHED, v, v)
        if uniform(stream, 0) < _SHARE_OF_PIVOTS:
            w = _random_neighbour(g, v, stream)
            # The union of the two neighbourhoods is their sum plus their intersection.
            xor_row(g, _TOUCHED, w)
            xor_common(g, _TOUCHED, v, w)
        degrees_before = _degrees_of_touched(g)
        complement(g, v, w)
        edges_removed = (degrees_before - _degrees_of_touched(g)) / 2
        if uniform(stream, 0) >= math.exp(edges_removed / temperature):
            complement(g, v, w)  # Either move undoes itself.


def _is_tree(adjacency: Words) -> bool:
    """Whether a connected graph is a tree."""
    return count(adjacency) // 2 == len(adjacency) - 1


def _moves_in_a_stage(adjacency: Words) -> int:
    n, words_per_row = adjacency.shape
    mean_degree = count(adjacency) // n
    words_per_move = _PASSES_PER_MOVE * words_per_row * (1 + mean_degree)
    return int(min(_MOVES_PER_VERTEX * n, 1 + _WORDS_PER_STAGE // words_per_move))


def _annealed(adjacency: Words, rng: np.random.Generator, report: Report) -> Words:
    """The adjacency matrix of the sparsest graph that annealing finds in the orbit of a connected graph."""
    n = len(adjacency)
    best = of_adjacency(adjacency)
    stream = np.array([stream_start(rng)])
    for run, start_temperature in enumerate(_START_TEMPERATURES):
        g = aligned_copy(best)
        temperatures = np.geomspace(start_temperature, _END_TEMPERATURE, _STAGES).tolist()
        for stage, temperature in enumerate(temperatures):
            if _is_tree(best[:n]):
                return best[:n]
            _anneal(g, stream, _moves_in_a_stage(g[:n]), temperature)
            if count(g[:n]) < count(best[:n]):
                best = aligned_copy(g)
            report((run + stage / _STAGES) / len(_START_TEMPERATURES))
    return best[:n]


def sparsest_in_orbit(flat: Words, n: int) -> list[list[int]] | None:
    """The edges of the sparsest graph in the orbit of a flat graph, or None if the orbit is too large to list."""
    most_graphs = _ORBIT_WORDS // len(flat)
    if most_graphs <= _LEAST_GRAPHS_PER_VERTEX * n:
        return None
    orbit = labelled_orbit(flat, n, most_graphs)
    if orbit is None:
        return None
    degree_sums = np.bitwise_count(orbit).sum(axis=1)
    return edges_of_flat(orbit[degree_sums.argmin()], n)


def _sparsest_component(adjacency: Words, rng: np.random.Generator, report: Report) -> tuple[Ints, bool]:
    """The edges of the sparsest graph found for a connected graph, and whether none is sparser.

    An edge may be listed in both directions.
    """
    if _is_tree(adjacency):
        return positions(adjacency), True
    edges = sparsest_in_orbit(flattened(adjacency), len(adjacency))
    if edges is not None:
        return np.array(edges), True
    annealed = _annealed(adjacency, rng, report)
    return positions(annealed), _is_tree(annealed)


def sparsest_form(state: TwoGraphState, seed: Seed = 0, report: Report = silent) -> SparsestForm:
    """The sparsest graph state found, with the gates and the phase that make ``state`` of it."""
    n = state.num_qubits
    rng = generator(seed)
    edges = [np.zeros((0, 2), np.int64)]
    qubits_done = 0
    all_proved = True
    # Components with the same adjacency matrix are solved once.
    for adjacency, copies in distinct_components(array_of(state)):
        num_qubits = len(adjacency) * len(copies)
        sparsest, proved = _sparsest_component(adjacency, rng, part(report, qubits_done / n, num_qubits / n))
        edges += [vertices[sparsest] for vertices in copies]
        all_proved = all_proved and proved
        qubits_done += num_qubits
    graph = TwoGraphState.from_edges(n, np.concatenate(edges))
    gates = equivalence_gates(graph, state)
    assert gates is not None
    angle = phase_between(state, with_gates(graph, gates))
    assert angle is not None
    return SparsestForm(graph, gates, angle, all_proved)


def fewest_edges(state: StateLike, *, seed: Seed = 0, progress: Progress = False) -> FewestEdges:
    """Return the local-Clifford equivalent graph with the fewest edges, and the gates from its state to this one.

    Each edge costs one CZ gate, so this shortens the circuit that prepares the state. The answer is exact for each
    connected component whose orbit under local complementation can be listed, as it always can up to 13 qubits, or
    that reaches a tree. For any other component it is the best that simulated annealing finds, in up to some seconds.

    Parameters
    ----------
    state
        A pure state, or a NetworkX graph for its graph state.
    seed
        An integer or a NumPy generator for the annealing, or None for a fresh search each time.
    progress
        True for a progress bar on standard error, or a function that is called with the fraction done.

    Returns
    -------
    FewestEdges
        The ``graph``, the name of a gate for each qubit in ``gates``, and whether the graph is ``proved_minimal``.

    Raises
    ------
    TwoGraphError
        If the state is mixed, the graph is directed or repeats an edge, or the seed is negative.
    LimitError
        If the limit ``memory_bytes`` has been set too low for the part of an orbit that is listed.

    Warns
    -----
    TwoGraphWarning
        If a graph has edge weights, which are ignored.

    Examples
    --------
    >>> best = tg.fewest_edges(nx.complete_graph(5))
    >>> best.graph.number_of_edges(), best.proved_minimal
    (4, True)
    """
    with reporting(progress, "fewest edges") as report:
        form = sparsest_form(as_state(state), seed, report)
    return FewestEdges(graph_of(form.graph), names_of(form.gates), form.proved_minimal)
