"""Taking a state apart with gates on the edges of a coupling graph alone.

Each step picks a qubit that the graph can spare, finds a stabilizer near it, and folds that onto it along a tree.
"""

from __future__ import annotations

import random
from collections.abc import Iterable, Sequence
from typing import Any, Protocol, TypeAlias

import networkx as nx

from tg_quantum._support._limits import require
from tg_quantum._support._progress import Report
from tg_quantum.core._arguments import as_count
from tg_quantum.core._graph import components
from tg_quantum.core._state import TwoGraphState, array_of
from tg_quantum.errors import TwoGraphError
from tg_quantum.gf2._packing import bits_of, to_ints
from tg_quantum.synthesis._frames import Controlled, Framed

_ROOTS_TRIED, _SECONDS, _MOST_TRIES = 4, 3.0, 400


class ListsEdges(Protocol):
    """Anything that lists its pairs of qubits as Qiskit's ``CouplingMap`` does."""

    def get_edges(self) -> Iterable[Sequence[int]]: ...


CouplingMapLike: TypeAlias = Iterable[Sequence[int]] | ListsEdges | nx.Graph
"""The pairs of qubits that a gate may join: a list of pairs, Qiskit's ``CouplingMap``, or a NetworkX graph."""


def as_coupling(coupling_map: CouplingMapLike, state: TwoGraphState) -> nx.Graph:
    """The graph on the state's qubits. Directions do not matter, since CZ has none."""
    pairs: Iterable[Any] = (
        coupling_map.get_edges() if hasattr(coupling_map, "get_edges") else getattr(coupling_map, "edges", coupling_map)
    )
    graph = nx.empty_graph(state.num_qubits)
    for pair in pairs:
        if not hasattr(pair, "__len__") or len(pair) != 2:
            raise TwoGraphError(f"a coupling map is a list of pairs of qubits, and {pair!r} is not one")
        a, b = (as_count(qubit, "a qubit of the coupling map") for qubit in pair)
        if a != b and max(a, b) < state.num_qubits:
            graph.add_edge(a, b)
    part = {v: k for k, members in enumerate(nx.connected_components(graph)) for v in members}
    for first, *others in (members.tolist() for members in components(array_of(state))):
        for other in (other for other in others if part[other] != part[first]):
            raise TwoGraphError(
                f"the qubits {first} and {other} are entangled, but no path of the coupling map joins them within "
                f"the state's qubits 0 to {state.num_qubits - 1}"
            )
    return graph


class _Attempt:
    """A Pauli is an integer with two bits for each qubit."""

    def __init__(self, paulis: list[int], graph: nx.Graph) -> None:
        self.paulis, self.graph, self.gates = paulis, graph, list[Controlled]()
        self.busy = dict.fromkeys(graph, 0)

    def copy(self) -> _Attempt:
        other = _Attempt(self.paulis, self.graph.copy())
        other.gates, other.busy = self.gates.copy(), self.busy.copy()
        return other

    def _near(self, root: int, rng: random.Random) -> tuple[int, int, dict[int, int]]:
        """A cheap stabilizer among the qubits nearest to the root: its cost, itself, and each qubit's parent."""
        order, parents, dependent = [root], {root: root}, list[int]()
        basis: dict[int, tuple[int, int]] = {}
        for seen, v in enumerate(order):
            fresh = [w for w in self.graph[v] if w not in parents]
            order += rng.sample(fresh, len(fresh))
            parents.update(dict.fromkeys(fresh, v))
            # A Pauli is a stabilizer if it commutes with all of them, so its letters' crossings must cancel.
            for side in (0, 1):
                pauli, crossings = (
                    1 << 2 * v + side,
                    sum((p >> 2 * v + 1 - side & 1) << k for k, p in enumerate(self.paulis)),
                )
                while (top := crossings.bit_length()) in basis:
                    crossings, pauli = crossings ^ basis[top][0], pauli ^ basis[top][1]
                if crossings:
                    basis[top] = crossings, pauli
                else:
                    dependent.append(pauli)
            if len(dependent) > 2 or (dependent and not seen):
                break
        options = []
        for pauli in {*dependent, *(a ^ b for a in dependent for b in dependent)} - {0}:
            tree = {root}
            for v in (support := {bit >> 1 for bit in bits_of(pauli)}):
                while v not in tree:
                    tree.add(v)
                    v = parents[v]
            options.append((2 * len(tree) - len(support) - 1, rng.random(), pauli, tree))
        cost, _, pauli, tree = min(options)
        return cost, pauli, {v: parents[v] for v in reversed(order[1:]) if v in tree}

    def _apply(self, a: int, p: int, b: int, q: int) -> None:
        self.gates.append((a, p, b, q))
        self.busy[a] = self.busy[b] = max(self.busy[a], self.busy[b]) + 1
        self.paulis = [
            pauli
            ^ ((pauli >> 2 * a & 3) not in (0, p)) * q << 2 * b
            ^ ((pauli >> 2 * b & 3) not in (0, q)) * p << 2 * a
            for pauli in self.paulis
        ]

    def free_one(self, rng: random.Random) -> None:
        spare = sorted(set(self.graph).difference(nx.articulation_points(self.graph)))
        options = [(root, *self._near(root, rng)) for root in rng.sample(spare, min(len(spare), _ROOTS_TRIED))]
        root, _, pauli, parents = min(options, key=lambda option: (option[1], self.busy[option[0]]))
        self.paulis = [*self.paulis, pauli]
        for child, parent in parents.items():
            own = self.paulis[-1] >> 2 * child & 3
            if not self.paulis[-1] >> 2 * parent & 3:
                self._apply(parent, rng.randint(1, 3), child, (own + rng.randrange(2)) % 3 + 1)
            self._apply(parent, ((self.paulis[-1] >> 2 * parent & 3) + rng.randrange(2)) % 3 + 1, child, own)
        self.paulis = [rest for pauli in self.paulis if (rest := pauli & ~(3 << 2 * root))]
        self.graph.remove_node(root)


def on_couplings(state: TwoGraphState, graph: nx.Graph, seed: int, effort: float, report: Report) -> list[Controlled]:
    n, framed, rng = state.num_qubits, Framed.of(state), random.Random(seed)
    seconds_a_try = 1e-4 * n + 8e-6 * n**2 + 2e-7 * n**3
    tries = max(1, round(effort * min(_MOST_TRIES, _SECONDS / seconds_a_try)))
    require("seconds", tries * seconds_a_try, "the estimated time in seconds of the search on the coupling map")
    xs, zs = framed.frames.T.tolist()
    paulis = [sum((zs[w] << 2 * w for w in bits_of(row)), xs[v] << 2 * v) for v, row in enumerate(to_ints(framed.rows))]
    best = [_Attempt(paulis, graph)]
    for done in range(tries):
        history = best[: rng.randrange(len(best)) + 1]
        while len(history[-1].graph):
            history.append(history[-1].copy())
            history[-1].free_one(rng)
        best = min(history, best, key=lambda h: (len(h[-1].graph), len(h[-1].gates), max(h[-1].busy.values())))
        report((done + 1) / tries)
    return best[-1].gates
