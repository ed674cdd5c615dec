"""A circuit that prepares a state: H everywhere, layers of CZ, then one gate on each qubit."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from tg_quantum.core._arguments import as_choice
from tg_quantum.core._cliffords import NAMED, WORDS, compose
from tg_quantum.core._graph import edge_array
from tg_quantum.core._state import TwoGraphState, array_of, as_state
from tg_quantum.equivalence._fewest_edges import sparsest_form
from tg_quantum.equivalence._graph_state import local_gates
from tg_quantum.gf2._packing import Ints

METHODS = ("direct", "fewest_edges")
_MOST_EDGES_TO_COLOUR = 50_000


@dataclass(frozen=True)
class Preparation:
    entangled: list[int]
    """The qubits that begin with H. The others are prepared by their last gate alone."""
    layers: list[Ints]
    last_gates: list[int]
    angle: float


def _layers(edges: Ints, n: int) -> list[Ints]:
    """An edge colouring with at most Δ + 1 colours (Δ if bipartite); for a huge graph, at most n."""
    if not len(edges):
        return []
    if len(edges) > _MOST_EDGES_TO_COLOUR and 50 * len(edges) > n * n:
        colours = edges.sum(axis=1) % n
    else:
        import rustworkx

        graph = rustworkx.PyGraph()
        graph.extend_from_edge_list([(v, w) for v, w in edges.tolist()])
        if rustworkx.is_bipartite(graph):
            colouring = rustworkx.graph_bipartite_edge_color(graph)
        else:
            colouring = rustworkx.graph_misra_gries_edge_color(graph)
        colours = np.array([colouring[index] for index in range(len(edges))])
    order = np.argsort(colours, kind="stable")
    return np.split(edges[order], np.flatnonzero(np.diff(colours[order])) + 1)


def preparation(state: TwoGraphState, method: str = "direct") -> Preparation:
    if as_choice(method, "method", METHODS) == "direct":
        graph, gates, angle = as_state(state), local_gates(state), state.global_phase
    else:
        graph, gates, angle, _ = sparsest_form(as_state(state))
    edges = edge_array(array_of(graph))
    degrees = np.bincount(edges.ravel(), minlength=state.num_qubits)
    last = [gate if degree else compose(NAMED["H"], gate) for gate, degree in zip(gates, degrees, strict=True)]
    return Preparation(np.flatnonzero(degrees).tolist(), _layers(edges, state.num_qubits), last, angle)


@cache
def _plain_words() -> dict[int, tuple[int, tuple[str, ...]]]:
    found: list[tuple[int, tuple[str, ...]]] = [(NAMED["I"], ())]
    words = {0: found[0]}
    for element, word in found:
        for name in ("H", "X", "Z", "S", "S_DAG", "Y"):
            longer = compose(element, NAMED[name]), (*word, name)
            if words.setdefault(longer[0] >> 3, longer) is longer:
                found.append(longer)
    assert len(words) == len(WORDS)
    return words


def plain_word(element: int) -> tuple[tuple[str, ...], float]:
    """A one-qubit Clifford as a shortest word in gates that every toolkit has, and the phase left over."""
    made, word = _plain_words()[element >> 3]
    return word, (element - made) * math.pi / 4
