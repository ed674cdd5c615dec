"""The graph behind a state."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from tg_quantum._support._display import listed, with_picture
from tg_quantum.core._graph import edge_array
from tg_quantum.core._state import StateLike, TwoGraphState, array_of, as_state
from tg_quantum.equivalence._local_gates import local_gates, names_of

if TYPE_CHECKING:
    import networkx as nx


@dataclass(frozen=True)
class GraphStateForm:
    """A stabilizer state, written as a graph state followed by one gate on each qubit.

    ``to_graph_state`` returns it. A notebook shows it as a picture.

    Attributes
    ----------
    graph
        A NetworkX graph without loops, whose nodes are the qubits 0 to n - 1.
    gates
        Stim's name of a one-qubit Clifford gate for each qubit. Applied to the graph state of ``graph``, they give the
        state, up to a global phase.

    Examples
    --------
    >>> bell = tg.from_stim(["XX", "ZZ"])
    >>> form = tg.to_graph_state(bell)
    >>> rebuilt = tg.from_networkx(form.graph)
    >>> for qubit, gate in enumerate(form.gates):
    ...     rebuilt.apply(gate, qubit)
    >>> rebuilt.equiv(bell)
    True
    """

    graph: nx.Graph
    gates: list[str]

    def _repr_html_(self) -> str:
        return with_picture(self.graph, f"{self.graph!r}\ngates: {listed(self.gates)}")


def simple_graph(n: int, edges: Iterable[Iterable[int]]) -> nx.Graph:
    """The NetworkX graph on the nodes 0 to n - 1 with these edges, of the class that draws itself in a notebook."""
    from tg_quantum.core._shown_graph import Graph

    graph = Graph()
    graph.add_nodes_from(range(n))
    graph.add_edges_from(edges)
    return graph


def graph_of(state: TwoGraphState) -> nx.Graph:
    """A state's graph G without its loops."""
    return simple_graph(state.num_qubits, edge_array(array_of(state)).tolist())


def to_graph_state(state: StateLike) -> GraphStateForm:
    """Return a graph, and the one-qubit gates that take its graph state to the given state.

    Every stabilizer state has such a form. This one is read off the state with no search: the graph is the state's
    own, without its loops. ``fewest_edges`` looks for a sparser one.

    Parameters
    ----------
    state
        A pure state, or a NetworkX graph for its graph state.

    Returns
    -------
    GraphStateForm
        The ``graph``, and the name of a gate for each qubit in ``gates``. They give the state up to a global phase.

    Raises
    ------
    TwoGraphError
        If the state is mixed, or the graph is directed or repeats an edge.

    Warns
    -----
    TwoGraphWarning
        If a graph has edge weights, which are ignored.

    Examples
    --------
    >>> form = tg.to_graph_state(tg.from_stim(["XX", "ZZ"]))
    >>> list(form.graph.edges), form.gates
    ([(0, 1)], ['H', 'I'])
    """
    state = as_state(state)
    return GraphStateForm(graph_of(state), names_of(local_gates(state)))
