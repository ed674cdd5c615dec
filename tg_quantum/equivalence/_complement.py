"""Local and edge-local complementation of NetworkX graphs, by the rules in ``core/_rules.py``."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING

from tg_quantum.core._graph import build, edge_array
from tg_quantum.core._layout import Q
from tg_quantum.core._networkx import TWO_GRAPH_MARK, check_graph
from tg_quantum.core._rules import call_complement
from tg_quantum.errors import TwoGraphError
from tg_quantum.gf2._packing import unpack
from tg_quantum.gf2._rows import NONE

if TYPE_CHECKING:
    import networkx as nx


def _check_nodes(graph: nx.Graph, *nodes: Hashable) -> None:
    """Refuse what is not a simple undirected graph with these nodes. Loops are allowed."""
    check_graph(graph)
    for node in nodes:
        if node not in graph:
            raise TwoGraphError(f"{node!r} is not a node of the graph")


def _complemented(graph: nx.Graph, v: Hashable, w: Hashable | None, generalised: bool) -> nx.Graph:
    """A new graph, complemented along the edge vw; or at v if w is None, which NetworkX never allows as a node."""
    import networkx as nx

    if not generalised and nx.number_of_selfloops(graph):
        raise TwoGraphError("the graph has loops; remove them, or pass generalised=True for LC⊙ and ELC⊙")
    nodes = list(graph)
    vertex_of = {node: vertex for vertex, node in enumerate(nodes)}
    edges = ((vertex_of[first], vertex_of[second]) for first, second in graph.edges())
    q = []
    if generalised:
        q = [vertex_of[node] for node, in_q in graph.nodes(data="q") if in_q]
    g = build(len(nodes), edges, None, q)
    call_complement(g, vertex_of[v], NONE if w is None else vertex_of[w])

    result = nx.Graph(graph)
    # The nodes keep their attributes, but those no longer describe a two-graph state.
    result.graph.pop(TWO_GRAPH_MARK, None)
    result.clear_edges()
    for first, second in edge_array(g, loops=generalised).tolist():
        result.add_edge(nodes[first], nodes[second])
    if generalised:
        is_in_q = unpack(g[Q], len(nodes)).tolist()
        nx.set_node_attributes(result, dict(zip(nodes, is_in_q, strict=True)), "q")
    return result


def local_complement(graph: nx.Graph, v: Hashable, *, generalised: bool = False) -> nx.Graph:
    """Return a new graph in which the edges among the neighbours of a node are complemented.

    Two neighbours of ``v`` are joined in the result exactly if they were not joined before. One-qubit Clifford gates
    take one graph state to another exactly if a chain of such local complementations takes one graph to the other.

    Parameters
    ----------
    graph
        An undirected NetworkX graph, with nodes of any type. It is not changed.
    v
        The node whose neighbourhood is complemented.
    generalised
        If True, apply the operation LC⊙ of two-graph states. It allows loops, and updates both them and the set Q,
        which is the nodes whose attribute ``q`` is true.

    Returns
    -------
    networkx.Graph
        A graph on the same nodes. Nodes keep their attributes, and edges lose theirs.

    Raises
    ------
    TwoGraphError
        If ``v`` is not a node; if the graph is directed or repeats an edge; or if it has loops and ``generalised`` is
        False.

    Examples
    --------
    >>> list(tg.local_complement(nx.path_graph(3), 1).edges)
    [(0, 1), (0, 2), (1, 2)]
    """
    _check_nodes(graph, v)
    return _complemented(graph, v, None, generalised)


def edge_local_complement(graph: nx.Graph, v: Hashable, w: Hashable, *, generalised: bool = False) -> nx.Graph:
    """Return a new graph, pivoted on an edge: complemented locally at v, at w, and at v again.

    On a graph state this is, up to Pauli gates, a Hadamard gate on each end of the edge. It keeps a bipartite graph
    bipartite.

    Parameters
    ----------
    graph
        An undirected NetworkX graph, with nodes of any type. It is not changed.
    v, w
        The two ends of an edge, in either order.
    generalised
        If True, apply the operation ELC⊙ of two-graph states, which allows loops and updates them. Every node of the
        result then has the attribute ``q``, which is False where it was missing.

    Returns
    -------
    networkx.Graph
        A graph on the same nodes. Nodes keep their attributes, and edges lose theirs.

    Raises
    ------
    TwoGraphError
        If ``v`` and ``w`` are not two different nodes with an edge between them; if the graph is directed or repeats an
        edge; or if it has loops and ``generalised`` is False.

    Examples
    --------
    >>> list(tg.edge_local_complement(nx.path_graph(4), 1, 2).edges)
    [(0, 2), (0, 3), (1, 2), (1, 3)]
    """
    _check_nodes(graph, v, w)
    if v == w or not graph.has_edge(v, w):
        raise TwoGraphError(f"{(v, w)!r} is not an edge between two nodes of the graph; choose one that is")
    return _complemented(graph, v, w, generalised)
