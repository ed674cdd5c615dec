"""Between states and NetworkX graphs: the graph state of a graph, and the graph behind a state."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from numbers import Integral
from typing import TYPE_CHECKING, Any

from tg_quantum._warnings import warn_caller
from tg_quantum.core._arguments import as_num_qubits
from tg_quantum.core._cliffords import CLASS_NAMES, NAMED, compose
from tg_quantum.core._graph import edge_array
from tg_quantum.core._layout import LEFT, LOOPS, Q
from tg_quantum.core._state import TwoGraphState, array_of, as_state
from tg_quantum.errors import TwoGraphError
from tg_quantum.gf2._packing import members

if TYPE_CHECKING:
    import networkx as nx

TWO_GRAPH_MARK = "two_graph_state"
"""The graph attribute that says that the node attributes ``side`` and ``q`` are ours."""


@dataclass(frozen=True)
class GraphStateForm:
    """A simple ``graph``, and ``gates``, one name a qubit, that take its graph state to a given state."""

    graph: nx.Graph
    gates: list[str]


def check_graph(graph: Any) -> None:
    import networkx as nx

    if not isinstance(graph, nx.Graph):
        raise TypeError(f"expected a NetworkX graph, not {type(graph).__name__}")
    as_num_qubits(len(graph))
    if graph.is_directed():
        raise TwoGraphError("the graph is directed, and a graph state's is not; use graph.to_undirected()")
    if graph.is_multigraph():
        for v, w in graph.edges():
            if graph.number_of_edges(v, w) > 1:
                raise TwoGraphError(f"the edge ({v!r}, {w!r}) is repeated; keep one copy, or none if they cancel")


def qubit_order(graph: nx.Graph) -> list[Hashable]:
    """Integer nodes become qubits in increasing order, any others in the graph's own order."""
    return sorted(graph) if all(isinstance(node, Integral) for node in graph) else list(graph)


def state_of_graph(graph: nx.Graph) -> TwoGraphState:
    check_graph(graph)
    nodes = qubit_order(graph)
    qubit = {node: v for v, node in enumerate(nodes)}
    edges = [(qubit[v], qubit[w]) for v, w in graph.edges()]
    if any(weight != 1 for *_, weight in graph.edges(data="weight", default=1)):
        warn_caller("edge weights are ignored: every edge is one CZ gate")
    labels = None if nodes == list(range(len(nodes))) else tuple(map(str, nodes))
    if graph.graph.get(TWO_GRAPH_MARK):
        sides = dict(graph.nodes(data="side", default="R"))
        for node, side in sides.items():
            if side not in ("L", "R"):
                raise TwoGraphError(f"node {node!r} has side {side!r}; use 'L' or 'R'")
        state = TwoGraphState.from_edges(
            len(nodes),
            edges,
            right=[qubit[node] for node in nodes if sides[node] == "R"],
            q=[qubit[node] for node, in_q in graph.nodes(data="q") if in_q],
            global_phase=float(graph.graph.get("global_phase", 0.0)),
        )
        if nodes and all("label" in graph.nodes[node] for node in nodes):
            labels = tuple(str(graph.nodes[node]["label"]) for node in nodes)
    else:
        state = TwoGraphState.from_edges(len(nodes), edges)
    state._labels = labels
    return state


def state_or_graph(value: Any) -> TwoGraphState:
    """A state as it is; a NetworkX graph as its graph state."""
    return state_of_graph(value) if hasattr(value, "adj") else as_state(value)


def simple_graph(n: int, edges: Iterable[Iterable[int]]) -> nx.Graph:
    import networkx as nx

    graph = nx.empty_graph(n)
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


def to_graph_state(state: TwoGraphState) -> GraphStateForm:
    """G without its loops, and the gates that take that graph state to this state, up to a global phase.

    >>> form = tg.to_graph_state(tg.from_stim(["XX", "ZZ"]))
    >>> list(form.graph.edges), form.gates
    ([(0, 1)], ['H', 'I'])
    """
    graph = simple_graph(as_state(state).num_qubits, edge_array(array_of(state)).tolist())
    return GraphStateForm(graph, names_of(local_gates(state)))
