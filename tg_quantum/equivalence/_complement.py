"""Local and edge-local complementation of NetworkX graphs."""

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


def _complemented(graph: nx.Graph, at: tuple[Hashable, ...], generalised: bool) -> nx.Graph:
    import networkx as nx

    check_graph(graph)
    for node in at:
        if node not in graph:
            raise TwoGraphError(f"{node!r} is not a node of the graph")
    if len(at) == 2 and (at[0] == at[1] or not graph.has_edge(*at)):
        raise TwoGraphError(f"{at!r} is not an edge between two nodes of the graph; choose one that is")
    if not generalised and nx.number_of_selfloops(graph):
        raise TwoGraphError("the graph has loops; remove them, or pass generalised=True for LC⊙ and ELC⊙")
    nodes = list(graph)
    index = {node: v for v, node in enumerate(nodes)}
    in_q = [index[node] for node, flag in graph.nodes(data="q") if generalised and flag]
    g = build(len(nodes), ((index[v], index[w]) for v, w in graph.edges()), None, in_q)
    call_complement(g, index[at[0]], index[at[1]] if len(at) == 2 else NONE)
    result = nx.Graph(graph)
    result.graph.pop(TWO_GRAPH_MARK, None)
    result.clear_edges()
    for v, w in edge_array(g, loops=generalised).tolist():
        result.add_edge(nodes[v], nodes[w])
    if generalised:
        nx.set_node_attributes(result, dict(zip(nodes, unpack(g[Q], len(nodes)).tolist(), strict=True)), "q")
    return result


def local_complement(graph: nx.Graph, v: Hashable, *, generalised: bool = False) -> nx.Graph:
    """A new graph in which the edges among the neighbours of v are complemented. Nodes keep their data.

    ``generalised=True`` gives the paper's LC⊙, which also updates the loops and the node attribute ``q``.

    >>> list(tg.local_complement(nx.path_graph(3), 1).edges)
    [(0, 1), (0, 2), (1, 2)]
    """
    return _complemented(graph, (v,), generalised)


def edge_local_complement(graph: nx.Graph, v: Hashable, w: Hashable, *, generalised: bool = False) -> nx.Graph:
    """A new graph, pivoted on the edge vw: local complementation at v, at w, and at v again.

    ``generalised=True`` gives the paper's ELC⊙, which also updates the loops.

    >>> list(tg.edge_local_complement(nx.path_graph(4), 1, 2).edges)
    [(0, 2), (0, 3), (1, 2), (1, 3)]
    """
    return _complemented(graph, (v, w), generalised)
