"""NetworkX graphs, in and out."""

from __future__ import annotations

from typing import TYPE_CHECKING

from tg_quantum.core._info import (
    info_of,
)
from tg_quantum.core._layout import LEFT, Q
from tg_quantum.core._networkx import TWO_GRAPH_MARK, position_as_text
from tg_quantum.core._state import StateLike, array_of, as_state
from tg_quantum.gf2._packing import unpack

if TYPE_CHECKING:
    import networkx as nx


def to_networkx(state: StateLike) -> nx.Graph:
    """G with its loops. Nodes are qubits, with the attributes ``side`` ("L" or "R") and ``q``.

    ``from_networkx`` takes the graph back to the same vector.

    >>> dict(tg.to_networkx(tg.from_stim(["XX", "ZZ"])).nodes(data="side"))
    {0: 'L', 1: 'R'}
    """
    import networkx as nx

    from tg_quantum.core._shown_graph import Graph

    state = as_state(state)
    n = state.num_qubits
    graph = Graph(**{TWO_GRAPH_MARK: True}, global_phase=state.global_phase)
    left, q = unpack(array_of(state)[LEFT], n).tolist(), unpack(array_of(state)[Q], n).tolist()
    graph.add_nodes_from((v, {"side": "L" if left[v] else "R", "q": q[v]}) for v in range(n))
    if state.labels is not None:
        nx.set_node_attributes(graph, dict(enumerate(state.labels)), "label")
    for qubit, position in state.coordinates.items():
        graph.nodes[qubit]["qubit_coords"] = position_as_text(position)
    if not info_of(state).has_phase:
        graph.graph["has_phase"] = False
    graph.add_edges_from(state.edges)
    return graph


def magnitude_graph(state: StateLike) -> nx.Graph:
    """M: every vertex, the edges between L and R, and the loops on L. It decides which amplitudes are 0.

    >>> list(tg.magnitude_graph(tg.from_stim(["XX", "-ZZ"])).edges)
    [(0, 0), (0, 1)]
    """
    state = as_state(state)
    graph, left = to_networkx(state), state.left
    graph.remove_edges_from([edge for edge in graph.edges if left.isdisjoint(edge)])
    return graph


def phase_graph(state: StateLike) -> nx.Graph:
    """P: the vertices of R with their edges and loops. With ``q``, it decides the amplitudes' phases.

    >>> list(tg.phase_graph(tg.from_stim(["-XX", "ZZ"])).edges)
    [(1, 1)]
    """
    state = as_state(state)
    graph = to_networkx(state)
    graph.remove_nodes_from(state.left)
    return graph
