"""NetworkX graphs, in and out."""

from __future__ import annotations

from typing import TYPE_CHECKING

from tg_quantum.core._info import info_of
from tg_quantum.core._layout import LEFT, Q
from tg_quantum.core._networkx import TWO_GRAPH_MARK, position_as_text
from tg_quantum.core._state import StateLike, array_of, as_state
from tg_quantum.gf2._packing import unpack

if TYPE_CHECKING:
    import networkx as nx


def to_networkx(state: StateLike) -> nx.Graph:
    """Return the state's graph with its loops, and the rest of the state as attributes.

    A state is a graph whose vertices are split into two sides, L and R, with a subset Q of R. A vertex of R is a free
    bit. One of L is the sum of its neighbours, plus 1 if it has a loop. The edges and loops within R give signs, and Q
    gives powers of i. ``from_networkx`` takes the result back to the same vector.

    Parameters
    ----------
    state
        A pure state, or a NetworkX graph for its graph state.

    Returns
    -------
    networkx.Graph
        A new graph whose nodes are the qubits 0 … n - 1. A node has these attributes:

        - ``side``: "L" or "R".
        - ``q``: whether it is in Q.
        - ``label``: its name, only if the state has labels.
        - ``qubit_coords``: its coordinates, only if it has any. They are text such as "1.0 2.5", since GraphML cannot
          hold a tuple.

        The graph itself has these:

        - ``two_graph_state``: True. Without it, ``from_networkx`` reads only the edges.
        - ``global_phase``: in radians.
        - ``has_phase``: False, and present only if the global phase means nothing, because the state came from a
          source without one, such as a tableau or a plain graph.

    Raises
    ------
    TwoGraphError
        If the state is mixed.
    TypeError
        If ``state`` is neither a state nor a graph.

    Examples
    --------
    >>> graph = tg.to_networkx(tg.from_stim(["XX", "ZZ"]))
    >>> dict(graph.nodes(data="side")), list(graph.edges), graph.graph["has_phase"]
    ({0: 'L', 1: 'R'}, [(0, 1)], False)
    >>> tg.to_networkx(tg.from_stim(stim.Circuit("QUBIT_COORDS(1, 2.5) 0"))).nodes[0]["qubit_coords"]
    '1.0 2.5'
    """
    import networkx as nx

    from tg_quantum.core._shown_graph import Graph

    state = as_state(state)
    n = state.num_qubits
    graph = Graph()
    graph.graph[TWO_GRAPH_MARK] = True
    graph.graph["global_phase"] = state.global_phase
    if not info_of(state).has_phase:
        graph.graph["has_phase"] = False

    in_left = unpack(array_of(state)[LEFT], n).tolist()
    in_q = unpack(array_of(state)[Q], n).tolist()
    graph.add_nodes_from((v, {"side": "L" if in_left[v] else "R", "q": in_q[v]}) for v in range(n))
    if state.labels is not None:
        nx.set_node_attributes(graph, dict(enumerate(state.labels)), "label")
    for qubit, position in state.coordinates.items():
        graph.nodes[qubit]["qubit_coords"] = position_as_text(position)
    graph.add_edges_from(state.edges)
    return graph


def magnitude_graph(state: StateLike) -> nx.Graph:
    """Return the part of the state's graph that decides which amplitudes are 0.

    Each vertex on the side L is one parity check: an amplitude is 0 unless that bit equals the sum of its neighbours,
    plus 1 if it has a loop. The neighbours all lie on the side R, whose bits are free.

    Parameters
    ----------
    state
        A pure state, or a NetworkX graph for its graph state.

    Returns
    -------
    networkx.Graph
        Every qubit as a node, the edges between L and R, and the loops on L. The node attribute ``side`` is "L" or "R";
        the other attributes are those of ``to_networkx``.

    Raises
    ------
    TwoGraphError
        If the state is mixed.
    TypeError
        If ``state`` is neither a state nor a graph.

    Examples
    --------
    Bit 0 is bit 1 plus 1:

    >>> list(tg.magnitude_graph(tg.from_stim(["XX", "-ZZ"])).edges)
    [(0, 0), (0, 1)]
    """
    state = as_state(state)
    graph = to_networkx(state)
    left = state.left
    edges_within_right = [edge for edge in graph.edges if left.isdisjoint(edge)]
    graph.remove_edges_from(edges_within_right)
    return graph


def phase_graph(state: StateLike) -> nx.Graph:
    """Return the part of the state's graph that decides the phases of the amplitudes.

    Its vertices are the free bits, which make up the side R. An amplitude gains a factor -1 for each edge whose two
    bits are 1 and for each loop whose bit is 1, and a factor i for each bit that is 1 and has the attribute ``q``.

    Parameters
    ----------
    state
        A pure state, or a NetworkX graph for its graph state.

    Returns
    -------
    networkx.Graph
        The qubits of R as nodes, with the edges and loops among them. The attributes are those of ``to_networkx``.

    Raises
    ------
    TwoGraphError
        If the state is mixed.
    TypeError
        If ``state`` is neither a state nor a graph.

    Examples
    --------
    In |00⟩ - |11⟩ the free bit is that of qubit 1, and it brings a sign:

    >>> list(tg.phase_graph(tg.from_stim(["-XX", "ZZ"])).edges)
    [(1, 1)]
    """
    state = as_state(state)
    graph = to_networkx(state)
    graph.remove_nodes_from(state.left)
    return graph
