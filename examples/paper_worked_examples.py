"""The worked examples of Riera, Jacob and Parker: H on qubit 3, ELC⊙ at the edge 31, and LC⊙ at vertex 3."""

from collections.abc import Iterable

import networkx as nx

import tg_quantum as tg

EDGES = [(0, 2), (0, 3), (1, 2), (1, 3), (2, 3), (2, 4), (3, 4), (1, 1), (3, 3)]


def short(edges: Iterable[tuple[int, int]]) -> str:
    """As in the paper: 02 is an edge, and 11 is a loop."""
    return " ".join(sorted((f"{min(edge)}{max(edge)}" for edge in edges), key=lambda text: (text[0] == text[1], text)))


print(f"G: {short(EDGES)}, R = [2, 3, 4]")
for q in ([], [2, 3]):
    state = tg.TwoGraphState.from_edges(5, EDGES, right=[2, 3, 4], q=q)
    # The paper's swp takes the neighbour 1; `apply` may take another, for the same vector.
    state = tg.explain(state, "H", 3, pivot=1).after
    print(f"H3 with Q = {q}: {short(state.edges)}, R = {sorted(state.right)}, Q = {sorted(state.q)}")

graph = nx.Graph(EDGES)
print(f"ELC at 31: {short(tg.edge_local_complement(graph, 3, 1, generalised=True).edges)}")
nx.set_node_attributes(graph, {2: True, 3: True}, "q")
after = tg.local_complement(graph, 3, generalised=True)
print(f"LC at 3 with Q = [2, 3]: {short(after.edges)}, Q = {sorted(v for v, in_q in after.nodes(data='q') if in_q)}")
