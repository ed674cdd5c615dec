"""The graph behind a state."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from tg_quantum._support._display import listed, with_picture
from tg_quantum.core._cliffords import CLASS_NAMES, NAMED, compose
from tg_quantum.core._graph import edge_array
from tg_quantum.core._layout import LEFT, LOOPS, Q
from tg_quantum.core._state import StateLike, TwoGraphState, array_of, as_state
from tg_quantum.gf2._packing import members

if TYPE_CHECKING:
    import networkx as nx


@dataclass(frozen=True)
class GraphStateForm:
    """A simple ``graph``, and ``gates``, one name a qubit, that take its graph state to a given state."""

    graph: nx.Graph
    gates: list[str]

    def _repr_html_(self) -> str:
        return with_picture(self.graph, f"{self.graph!r}\ngates: {listed(self.gates)}")


def simple_graph(n: int, edges: Iterable[Iterable[int]]) -> nx.Graph:
    from tg_quantum.core._shown_graph import Graph

    graph = Graph()
    graph.add_nodes_from(range(n))
    graph.add_edges_from(edges)
    return graph


def local_gates(state: TwoGraphState) -> list[int]:
    """Z on the loops, S on Q, then H on L: the gates that make the state from G's graph state."""
    gates = [NAMED["I"]] * state.num_qubits
    for row, name in ((LOOPS, "Z"), (Q, "S"), (LEFT, "H")):
        for v in members(array_of(state)[row]).tolist():
            gates[v] = compose(gates[v], NAMED[name])
    return gates


def names_of(gates: Iterable[int]) -> list[str]:
    return [CLASS_NAMES[gate >> 3] for gate in gates]


def to_graph_state(state: StateLike) -> GraphStateForm:
    """G without its loops, and the gates that take that graph state to this state, up to a global phase.

    >>> form = tg.to_graph_state(tg.from_stim(["XX", "ZZ"]))
    >>> list(form.graph.edges), form.gates
    ([(0, 1)], ['H', 'I'])
    """
    state = as_state(state)
    graph = simple_graph(state.num_qubits, edge_array(array_of(state)).tolist())
    return GraphStateForm(graph, names_of(local_gates(state)))
