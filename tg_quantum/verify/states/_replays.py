"""The two things that a referee is led through: a circuit that we ran, and the definition of a two-graph state."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

import stim

from tg_quantum.adapters._conversion import AnyConversion
from tg_quantum.adapters.qiskit._objects import logical_positions
from tg_quantum.core._mixed import MixedState
from tg_quantum.core._networkx import TWO_GRAPH_MARK, qubit_order
from tg_quantum.core._state import TwoGraphState
from tg_quantum.verify._report import Disagreement
from tg_quantum.verify.referees._in_use import qubits_used_by_qiskit, qubits_used_by_stim, renumbered
from tg_quantum.verify.referees._referees import Referee
from tg_quantum.verify.referees._replay_stim import StimReplay

if TYPE_CHECKING:
    import networkx as nx
    from qiskit import QuantumCircuit

_NOT_HELD = -1
"""Stands for an idle qubit of a Qiskit circuit. Only barriers and the like name it, so no referee sees it."""


class Definition(NamedTuple):
    """A two-graph state as the circuit that defines it: |+…+⟩, CZ on each edge, Z on each loop, S on Q and H on L."""

    num_qubits: int
    edges: Sequence[tuple[int, int]]
    """With the loops."""
    q: Collection[int]
    left: Collection[int]
    global_phase: float

    @classmethod
    def of_state(cls, state: TwoGraphState) -> Definition:
        return cls(state.num_qubits, state.edges, state.q, state.left, state.global_phase)

    @classmethod
    def of_graph(cls, graph: nx.Graph) -> Definition:
        """Read a graph as a graph state, or by its attributes if ``to_networkx`` marked it as a two-graph state."""
        qubit_of = {node: qubit for qubit, node in enumerate(qubit_order(graph))}
        edges = [(qubit_of[v], qubit_of[w]) for v, w in graph.edges()]
        if not graph.graph.get(TWO_GRAPH_MARK):
            return cls(len(qubit_of), edges, q=[], left=[], global_phase=0.0)
        q = [qubit_of[node] for node, is_in_q in graph.nodes(data="q") if is_in_q]
        left = [qubit_of[node] for node, side in graph.nodes(data="side") if side == "L"]
        return cls(len(qubit_of), edges, q, left, float(graph.graph.get("global_phase", 0.0)))

    def vertices_in_zero(self) -> set[int]:
        """The vertices of L that have no edge and no loop."""
        return set(self.left).difference(*self.edges)

    def prepare(self, referee: Referee, position_of: Mapping[int, int]) -> None:
        """Prepare the state with vertex v on the referee's qubit ``position_of[v]``. One that has none is in |0⟩."""

        def instruction(gate: str, vertices: Iterable[int]) -> str:
            targets = [str(position_of[vertex]) for vertex in vertices if vertex in position_of]
            return " ".join([gate, *targets])

        ends_of_edges: list[int] = []
        loops = []
        for v, w in self.edges:
            if v == w:
                loops.append(v)
            else:
                ends_of_edges += (v, w)
        lines = [
            instruction("H", range(self.num_qubits)),
            instruction("CZ", ends_of_edges),
            instruction("Z", loops),
            instruction("S", self.q),
            instruction("H", self.left),
        ]
        StimReplay(referee, trace=iter(()), draws_noise=False).run(stim.Circuit("\n".join(lines)))
        referee.turn_phase(self.global_phase)


class CircuitReplay:
    """A circuit with the run that we made of it, and the qubits that a referee needs to follow that run.

    Our run only chooses the branch: its outcomes are imposed on the referee, which must find them possible. If there
    are more than ``most_held`` qubits, the idle ones are left out. ``_references.py`` has an example.
    """

    def __init__(self, conversion: AnyConversion, circuit: stim.Circuit | QuantumCircuit, most_held: int) -> None:
        run = conversion.run
        assert run is not None, "the conversion of a circuit has a run"
        self._run = run
        self._settings = conversion.settings
        self._qubits = range(run.start.num_qubits)
        self.operations = run.operations

        self.held: Sequence[int] = self._qubits
        """The circuit's number for each qubit of a referee."""
        initial = self._settings.initial
        qubits_of_initial = list(run.start.positions)
        if isinstance(initial, MixedState):
            # The referee starts from a purification, whose environment goes on new qubits after the circuit's.
            initial = initial.purification()
            size_of_environment = initial.num_qubits - len(qubits_of_initial)
            self.held = range(len(self._qubits) + size_of_environment)
            qubits_of_initial += self.held[len(self._qubits) :]
        elif len(self._qubits) > most_held:
            self.held = sorted(_qubits_used_by(circuit).union(qubits_of_initial))
        self._initial = initial
        self._qubits_of_initial = qubits_of_initial
        self._position_of = {qubit: position for position, qubit in enumerate(self.held)}

        self.positions = [self._position_of.get(qubit) for qubit in self._qubits_of_state(circuit)]
        """The referee's qubit for each of the final state's, or None for one that is left out."""

        if isinstance(circuit, stim.Circuit) and len(self.held) < len(self._qubits):
            circuit = renumbered(circuit, self._position_of)
        self._circuit = circuit

    def _qubits_of_state(self, circuit: stim.Circuit | QuantumCircuit) -> Sequence[int]:
        """The circuit's qubit on which each of the state's ends. They differ if a transpiler's layout is followed."""
        if isinstance(circuit, stim.Circuit) or self._settings.physical:
            return self._qubits
        logical = logical_positions(circuit)
        return self._qubits if logical is None else logical

    def run_on(self, referee: Referee) -> None:
        """Lead a new referee through the run. It must use up the trace exactly."""
        if self._initial is not None:
            position_of = {vertex: self._position_of[qubit] for vertex, qubit in enumerate(self._qubits_of_initial)}
            Definition.of_state(self._initial).prepare(referee, position_of)

        trace = iter(self._run.trace.tobytes())
        try:
            self._walk(referee, trace)
        except StopIteration:
            raise Disagreement("the circuit has more measurements and resets than our run made") from None
        if next(trace, None) is not None:
            raise Disagreement("the circuit has fewer measurements and resets than our run made")

    def _walk(self, referee: Referee, trace: Iterator[int]) -> None:
        if isinstance(self._circuit, stim.Circuit):
            StimReplay(referee, trace, draws_noise=self._settings.noise == "sample").run(self._circuit)
            return
        # Qiskit is imported only for one of its own circuits.
        from tg_quantum.verify.referees._replay_qiskit import QiskitReplay

        positions = [self._position_of.get(qubit, _NOT_HELD) for qubit in self._qubits]
        QiskitReplay(referee, trace, self._settings.tolerance).run(self._circuit, positions)


def _qubits_used_by(circuit: stim.Circuit | QuantumCircuit) -> set[int]:
    return qubits_used_by_stim(circuit) if isinstance(circuit, stim.Circuit) else qubits_used_by_qiskit(circuit)
