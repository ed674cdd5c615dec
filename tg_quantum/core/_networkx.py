"""Reading a NetworkX graph as a state."""

from __future__ import annotations

from collections.abc import Hashable
from numbers import Integral
from typing import TYPE_CHECKING, NamedTuple

from tg_quantum._support._notices import Notice, NoticeKind, warn
from tg_quantum.core._arguments import as_angle, as_num_qubits
from tg_quantum.core._graph import build
from tg_quantum.core._info import Coordinates, StateInfo
from tg_quantum.errors import TwoGraphError
from tg_quantum.gf2._packing import Words

if TYPE_CHECKING:
    import networkx as nx

TWO_GRAPH_MARK = "two_graph_state"
"""The graph attribute that says that ``to_networkx`` made a graph. Only then are its other attributes read."""


def check_graph(graph: object) -> None:
    """Refuse all but an undirected NetworkX graph without repeated edges. Loops are fine."""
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


def position_as_text(position: tuple[float, ...]) -> str:
    """The node attribute ``qubit_coords``. It is text because GraphML cannot hold a tuple."""
    return " ".join(repr(float(number)) for number in position)


def _position_from_text(node: Hashable, text: object) -> tuple[float, ...]:
    try:
        return tuple(float(number) for number in str(text).split())
    except ValueError:
        raise TwoGraphError(f"node {node!r} has the coordinates {text!r}; give numbers with spaces between") from None


class GraphParts(NamedTuple):
    """What a state is made of: the arguments of ``state_of``."""

    g: Words
    angle: float
    info: StateInfo


def parts_of_graph(graph: nx.Graph) -> GraphParts:
    """The state of a graph. That of a plain graph is its graph state, whose global phase means nothing."""
    check_graph(graph)
    nodes = qubit_order(graph)
    qubit_of = {node: qubit for qubit, node in enumerate(nodes)}
    edges = [(qubit_of[v], qubit_of[w]) for v, w in graph.edges()]
    if any(weight != 1 for _, _, weight in graph.edges(data="weight", default=1)):
        warn(Notice(NoticeKind.IGNORED, "edge weights are ignored: every edge is one CZ gate"))
    labels = None if nodes == list(range(len(nodes))) else tuple(map(str, nodes))
    if not graph.graph.get(TWO_GRAPH_MARK):
        g = build(len(nodes), edges, right=None, q=())
        return GraphParts(g, 0.0, StateInfo(labels, has_phase=False))

    right = [qubit_of[node] for node in _nodes_of_right(graph)]
    q = [qubit_of[node] for node, in_q in graph.nodes(data="q") if in_q]
    g = build(len(nodes), edges, right, q)
    if nodes and all("label" in graph.nodes[node] for node in nodes):
        labels = tuple(str(graph.nodes[node]["label"]) for node in nodes)
    has_phase = "global_phase" in graph.graph and bool(graph.graph.get("has_phase", True))
    info = StateInfo(labels, _coordinates_of(graph, qubit_of), has_phase)
    angle = as_angle(float(graph.graph.get("global_phase", 0.0)))
    return GraphParts(g, angle, info)


def _nodes_of_right(graph: nx.Graph) -> list[Hashable]:
    """The nodes whose attribute ``side`` is "R" or missing."""
    right = []
    for node, side in graph.nodes(data="side", default="R"):
        if side not in ("L", "R"):
            raise TwoGraphError(f"node {node!r} has side {side!r}; use 'L' or 'R'")
        if side == "R":
            right.append(node)
    return right


def _coordinates_of(graph: nx.Graph, qubit_of: dict[Hashable, int]) -> Coordinates:
    """The positions that ``position_as_text`` wrote into the nodes."""
    return {
        qubit_of[node]: _position_from_text(node, text)
        for node, text in graph.nodes(data="qubit_coords")
        if text is not None
    }
