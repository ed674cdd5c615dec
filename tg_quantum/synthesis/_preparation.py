"""A circuit that prepares a state: H, layers of CZ with one-qubit gates between them, then one gate on each qubit."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import numpy as np

from tg_quantum._support._progress import Progress, Report, reporting
from tg_quantum.core._arguments import as_choice
from tg_quantum.core._cliffords import NAMED, WORDS, compose
from tg_quantum.core._graph import edge_array, entangled
from tg_quantum.core._state import TwoGraphState, array_of
from tg_quantum.equivalence._fewest_edges import sparsest_form
from tg_quantum.equivalence._local_gates import local_gates
from tg_quantum.errors import TwoGraphError
from tg_quantum.gf2._packing import Ints
from tg_quantum.gf2._random import Seed, generator, stream_start
from tg_quantum.synthesis._frames import INTO_Z, Controlled, Framed, after

METHODS = ("direct", "fewest_edges", "fewest_gates")
_MOST_EDGES_TO_COLOUR = 50_000


@dataclass(frozen=True)
class Method:
    """One of METHODS, with the options of "fewest_gates"."""

    name: str = "direct"
    coupling_map: Any = None
    seed: Seed = 0
    effort: float = 1
    progress: Progress = False

    def __post_init__(self) -> None:
        if as_choice(self.name, "method", METHODS) != "fewest_gates" and (
            self.coupling_map is not None or self.effort != 1
        ):
            raise TwoGraphError("a coupling map and an effort need the method 'fewest_gates' (--fewest-gates)")
        if not 0 < self.effort < math.inf:
            raise TwoGraphError(f"effort must be a positive number, not {self.effort}")


@dataclass(frozen=True)
class Preparation:
    entangled: list[int]
    """The qubits that begin with H. The others are prepared by their last gate alone."""
    layers: list[Ints]
    last_gates: list[int]
    angle: float
    turns: dict[int, dict[int, int]] = field(default_factory=dict)
    """For a layer, the gate that each of some qubits gets before it."""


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


def _of_graph(graph: TwoGraphState, gates: list[int], angle: float) -> Preparation:
    edges = edge_array(array_of(graph))
    degrees = np.bincount(edges.ravel(), minlength=graph.num_qubits)
    last = [gate if degree else compose(NAMED["H"], gate) for gate, degree in zip(gates, degrees, strict=True)]
    return Preparation(np.flatnonzero(degrees).tolist(), _layers(edges, graph.num_qubits), last, angle)


def _reversal(state: TwoGraphState, gates: list[Controlled]) -> Preparation:
    """The gates that take a state apart, backwards, each in the earliest layer that its qubits allow."""
    product, n = after(state, gates), state.num_qubits
    assert not entangled(array_of(product)).any()
    used = sorted({qubit for gate in gates for qubit in gate[::2]})
    waiting = local_gates(product)
    for qubit in set(range(n)).difference(used):
        waiting[qubit] = compose(NAMED["H"], waiting[qubit])
    layers: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
    turns: defaultdict[int, dict[int, int]] = defaultdict(dict)
    busy = [0] * n
    for a, p, b, q in reversed(gates):
        layers[layer := max(busy[a], busy[b])].append((a, b))
        for qubit, letter in ((a, p), (b, q)):
            turns[layer][qubit], waiting[qubit] = compose(waiting[qubit], INTO_Z[letter]), INTO_Z[letter]
            busy[qubit] = layer + 1
    return Preparation(used, [np.array(layers[k]) for k in range(len(layers))], waiting, product.global_phase, turns)


def _with_fewest_gates(state: TwoGraphState, method: Method, report: Report) -> Preparation:
    from tg_quantum.synthesis._coupled import as_coupling, on_couplings
    from tg_quantum.synthesis._fewest_gates import taken_apart

    rng, coupling = (
        generator(method.seed),
        None if method.coupling_map is None else as_coupling(method.coupling_map, state),
    )
    graph, gates, angle, _ = sparsest_form(state)
    plans = [_of_graph(graph, gates, angle), _of_graph(state, local_gates(state), state.global_phase)]
    if not plans[0].layers:
        return plans[0]
    if coupling is None:
        found = taken_apart(state, Framed.of(graph, gates), rng, method.effort, report)
    else:
        found = on_couplings(state, coupling, stream_start(rng), method.effort, report)
        plans = [
            plan for plan in plans if all(coupling.has_edge(*pair) for layer in plan.layers for pair in layer.tolist())
        ]
    return min([_reversal(state, found), *plans], key=lambda plan: (sum(map(len, plan.layers)), len(plan.layers)))


def preparation(state: TwoGraphState, method: Method) -> Preparation:
    if method.name == "direct":
        return _of_graph(state, local_gates(state), state.global_phase)
    if method.name == "fewest_edges":
        return _of_graph(*sparsest_form(state, method.seed)[:3])
    with reporting(method.progress, "fewest gates") as report:
        return _with_fewest_gates(state, method, report)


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
