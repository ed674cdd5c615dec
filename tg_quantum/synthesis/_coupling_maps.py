"""Reading a user's coupling map, which says between which qubits a device has gates.

Each form is known by a method or an attribute that it has, so that neither Qiskit nor rustworkx is imported.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence, Sized
from typing import Protocol, TypeAlias, runtime_checkable

import networkx as nx

from tg_quantum._support._notices import Notice, NoticeKind, warn
from tg_quantum.core._arguments import as_count, shorten
from tg_quantum.core._graph import components
from tg_quantum.core._state import TwoGraphState, array_of
from tg_quantum.errors import TwoGraphError

Pairs: TypeAlias = Iterable[Sequence[int]]


@runtime_checkable
class ListsEdges(Protocol):
    """Anything that lists its pairs of qubits as Qiskit's ``CouplingMap`` does."""

    def get_edges(self) -> Pairs: ...


@runtime_checkable
class Backend(Protocol):
    """Anything that has a coupling map, or None for all pairs, as Qiskit's backends do."""

    @property
    def coupling_map(self) -> ListsEdges | None: ...


@runtime_checkable
class Target(Protocol):
    """Anything that makes a coupling map, or None for all pairs, as Qiskit's ``Target`` does."""

    def build_coupling_map(self) -> ListsEdges | None: ...


@runtime_checkable
class RustworkxGraph(Protocol):
    """A graph of rustworkx, directed or not. Each node has an index, and a *payload* of the user's choice."""

    def edge_list(self) -> Pairs: ...

    def node_indices(self) -> Iterable[int]: ...

    def nodes(self) -> Iterable[object]: ...


@runtime_checkable
class _HasEdges(Protocol):
    """Anything that holds its pairs of qubits as a NetworkX graph does."""

    @property
    def edges(self) -> Pairs: ...


CouplingMapLike: TypeAlias = Pairs | ListsEdges | Backend | Target | RustworkxGraph | nx.Graph
"""The pairs of qubits that a gate may join: a list of pairs, a graph of NetworkX or rustworkx, or Qiskit's
``CouplingMap``, backend or ``Target``."""


def as_coupling(coupling_map: CouplingMapLike | None, state: TwoGraphState) -> nx.Graph | None:
    """A user's coupling map as a graph on the state's qubits alone; or None if any pair may be joined.

    Directions do not matter, since CZ has none.
    """
    pairs = _pairs_of(coupling_map)
    if pairs is None:
        return None
    coupling = nx.empty_graph(state.num_qubits)
    has_spare_qubits = False
    for pair in pairs:
        if not isinstance(pair, Sized) or len(pair) != 2:
            raise TwoGraphError(f"a coupling map is a list of pairs of qubits, and {shorten(repr(pair))} is not one")
        a, b = (as_count(qubit, "a qubit of the coupling map") for qubit in pair)
        if max(a, b) >= state.num_qubits:
            has_spare_qubits = True
        elif a != b:
            coupling.add_edge(a, b)
    _check_connected(coupling, state, has_spare_qubits)
    return coupling


def _pairs_of(given: CouplingMapLike | None) -> Pairs | None:
    if given is None:
        return None
    if isinstance(given, ListsEdges):
        return given.get_edges()
    if isinstance(given, Backend):
        return _pairs_of(given.coupling_map)
    if isinstance(given, Target):
        return _pairs_of(given.build_coupling_map())
    if isinstance(given, RustworkxGraph):
        _warn_if_numbered_twice(given)
        return given.edge_list()
    if isinstance(given, _HasEdges):
        return given.edges
    if isinstance(given, Iterable) and not isinstance(given, str | bytes):
        return given
    raise TypeError(
        "coupling_map must be a list of pairs of qubits, a graph, or Qiskit's CouplingMap, backend or Target, "
        f"not {type(given).__name__}"
    )


def _warn_if_numbered_twice(graph: RustworkxGraph) -> None:
    """A graph that was converted from NetworkX has its nodes' old numbers as payloads, and perhaps other indices."""
    payloads = list(graph.nodes())
    indices = list(graph.node_indices())
    are_numbers = all(isinstance(payload, int) for payload in payloads)
    if are_numbers and payloads != indices and len(set(payloads)) == len(payloads):
        text = (
            "the nodes of the rustworkx graph hold other numbers than their indices, and the indices were taken as the "
            "qubits, as in Qiskit; to use the other numbers, give the coupling map as a list of pairs of them"
        )
        warn(Notice(NoticeKind.AMBIGUOUS, text))


def _check_connected(coupling: nx.Graph, state: TwoGraphState, has_spare_qubits: bool) -> None:
    """Refuse a coupling graph that has no path between two qubits of one entangled part of the state."""
    part_of = {qubit: index for index, qubits in enumerate(nx.connected_components(coupling)) for qubit in qubits}
    for entangled_qubits in components(array_of(state)):
        first, *others = entangled_qubits.tolist()
        for other in others:
            if part_of[other] != part_of[first]:
                raise _no_path(first, other, state.num_qubits, has_spare_qubits)


def _no_path(first: int, second: int, num_qubits: int, has_spare_qubits: bool) -> TwoGraphError:
    if has_spare_qubits:
        remedy = (
            f"the device's other qubits are not used, so choose {num_qubits} connected ones and number them from 0, "
            "as Qiskit's CouplingMap.reduce does"
        )
    else:
        remedy = f"give a map that connects {num_qubits} qubits, numbered from 0"
    return TwoGraphError(
        f"the qubits {first} and {second} are entangled, but no path of the coupling map joins them within "
        f"the state's qubits 0 to {num_qubits - 1}; {remedy}"
    )
