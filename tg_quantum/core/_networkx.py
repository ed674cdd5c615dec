"""Reading a NetworkX graph as a state."""

from __future__ import annotations

from collections.abc import Hashable
from numbers import Integral
from typing import TYPE_CHECKING, Any

from tg_quantum._support._notices import Notice, NoticeKind, warn
from tg_quantum.core._arguments import as_angle, as_num_qubits
from tg_quantum.core._graph import build
from tg_quantum.errors import TwoGraphError
from tg_quantum.gf2._packing import Words

if TYPE_CHECKING:
    import networkx as nx

TWO_GRAPH_MARK = "two_graph_state"
"""The graph attribute that says that the node attributes ``side`` and ``q`` are ours."""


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


def parts_of_graph(graph: nx.Graph) -> tuple[Words, float, tuple[str, ...] | None]:
    """The array, the global phase and the labels."""
    check_graph(graph)
    nodes = qubit_order(graph)
    qubit = {node: v for v, node in enumerate(nodes)}
    edges = [(qubit[v], qubit[w]) for v, w in graph.edges()]
    if any(weight != 1 for *_, weight in graph.edges(data="weight", default=1)):
        warn(Notice(NoticeKind.IGNORED, "edge weights are ignored: every edge is one CZ gate"))
    labels = None if nodes == list(range(len(nodes))) else tuple(map(str, nodes))
    if graph.graph.get(TWO_GRAPH_MARK):
        sides = dict(graph.nodes(data="side", default="R"))
        for node, side in sides.items():
            if side not in ("L", "R"):
                raise TwoGraphError(f"node {node!r} has side {side!r}; use 'L' or 'R'")
        right = [qubit[node] for node in nodes if sides[node] == "R"]
        g = build(len(nodes), edges, right, [qubit[node] for node, in_q in graph.nodes(data="q") if in_q])
        if nodes and all("label" in graph.nodes[node] for node in nodes):
            labels = tuple(str(graph.nodes[node]["label"]) for node in nodes)
        return g, as_angle(float(graph.graph.get("global_phase", 0.0))), labels
    return build(len(nodes), edges, None, ()), 0.0, labels
