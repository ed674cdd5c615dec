"""Comparing a state with what Stim and Qiskit make of the same source."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import stim

from tg_quantum._limits import limit
from tg_quantum.adapters._sources import CIRCUITS, WITHOUT_PHASE, Kind, convert, lower
from tg_quantum.adapters.qiskit._objects import logical_positions
from tg_quantum.core._arguments import parse_pauli
from tg_quantum.core._cliffords import Matrix
from tg_quantum.core._state import TwoGraphState
from tg_quantum.equivalence._graph_state import TWO_GRAPH_MARK, qubit_order
from tg_quantum.simulation._simulation import RunSettings, Simulation
from tg_quantum.verify._referees import DenseReferee, StimReferee, compare_amplitudes, compare_stabilizers
from tg_quantum.verify._replay_stim import StimReplay
from tg_quantum.verify._report import DENSE_QUBITS, CannotCheck, Check, CrossCheckReport, Disagreement

_STIM_VECTOR_QUBITS = 14


@dataclass(frozen=True)
class _Reference:
    """How the other two libraries arrive at the source's state."""

    width: int
    positions: Sequence[int]
    """Where our qubits lie among the ``width`` qubits of the source."""
    inverse_tableau: Callable[[], Any]
    amplitudes: Callable[[], Matrix]


def _replayed(width: int, positions: Sequence[int], operations: int, replay: Callable[[Any], None]) -> _Reference:
    def inverse_tableau() -> Any:
        referee = StimReferee(width, operations)
        replay(referee)
        return referee.simulator.current_inverse_tableau()

    def amplitudes() -> Matrix:
        referee = DenseReferee(width, operations)
        replay(referee)
        return referee.amplitudes(positions)

    return _Reference(width, positions, inverse_tableau, amplitudes)


def _of_circuit(kind: Kind, circuit: Any, run: Simulation) -> _Reference:
    def replay(referee: Any) -> None:
        trace = iter(run._trace.tobytes())
        try:
            if kind is Kind.STIM_CIRCUIT:
                StimReplay(referee, trace, run._settings.noise == "sample").run(circuit)
            else:
                from tg_quantum.verify._replay_qiskit import QiskitReplay

                QiskitReplay(referee, trace).run(circuit)
        except StopIteration:
            raise Disagreement("the circuit has more measurements and resets than our run made") from None
        if next(trace, None) is not None:
            raise Disagreement("the circuit has fewer measurements and resets than our run made")

    logical = logical_positions(circuit) if kind is Kind.QISKIT_CIRCUIT and not run._settings.physical else None
    positions = range(circuit.num_qubits) if logical is None else logical
    return _replayed(circuit.num_qubits, positions, run._operations, replay)


def _of_definition(kind: Kind, source: Any) -> _Reference:
    """A graph or a triple, prepared gate by gate as its definition says."""
    if kind is Kind.STATE:
        n, edges, q, left, angle = source.num_qubits, source.edges, source.q, source.left, source.global_phase
    else:
        qubit = {node: v for v, node in enumerate(qubit_order(source))}
        marked = source.graph.get(TWO_GRAPH_MARK)
        n, edges = len(qubit), [(qubit[v], qubit[w]) for v, w in source.edges()]
        q = [qubit[node] for node, in_q in source.nodes(data="q") if marked and in_q]
        left = [qubit[node] for node, side in source.nodes(data="side") if marked and side == "L"]
        angle = float(source.graph.get("global_phase", 0.0)) if marked else 0.0
    pairs, loops = [end for v, w in edges if v != w for end in (v, w)], [v for v, w in edges if v == w]
    steps = ("H", range(n)), ("CZ", pairs), ("Z", loops), ("S", q), ("H", left)
    circuit = stim.Circuit("\n".join(f"{name} {' '.join(map(str, targets))}" for name, targets in steps))

    def replay(referee: Any) -> None:
        StimReplay(referee, iter(()), False).run(circuit)
        if isinstance(referee, DenseReferee):
            referee.vector *= np.exp(1j * angle)

    return _replayed(n, range(n), n, replay)


def _of_vector(vector: Matrix) -> _Reference:
    n = len(vector).bit_length() - 1

    def inverse_tableau() -> Any:
        if n > _STIM_VECTOR_QUBITS:
            raise CannotCheck(f"Stim is slow to read a dense vector of more than {_STIM_VECTOR_QUBITS} qubits")
        referee = StimReferee(n)
        referee.prepare(vector, range(n))
        return referee.simulator.current_inverse_tableau()

    # The vector is there already, so no size rules out comparing with it: hence the width of 0.
    return _Reference(0, range(n), inverse_tableau, lambda: vector / np.linalg.norm(vector))


def _inverse_tableau_of(kind: Kind, source: Any) -> Any:
    if kind is Kind.SIMULATOR:
        return source.current_inverse_tableau()
    if kind is Kind.TABLEAU:
        return source.inverse()
    if kind is Kind.STABILIZERS:
        texts = (parse_pauli(item) if isinstance(item, str) else item for item in source)
        paulis = [stim.PauliString("-" * text[0] + text[1]) if isinstance(text, tuple) else text for text in texts]
    else:
        clifford = source if kind is Kind.CLIFFORD else source.clifford
        rows = zip(clifford.stab_x, clifford.stab_z, clifford.stab_phase, strict=True)
        paulis = [stim.PauliString.from_numpy(xs=x, zs=z, sign=-1 if sign else 1) for x, z, sign in rows]
    return stim.Tableau.from_stabilizers(paulis, allow_redundant=True).inverse()


def _of_tableau(inverse: Any) -> _Reference:
    def amplitudes() -> Matrix:
        from qiskit.quantum_info import Clifford, Statevector

        if not len(inverse):
            return np.ones(1, np.complex128)
        x2x, x2z, z2x, z2z, x_signs, z_signs = inverse.inverse().to_numpy()
        clifford = Clifford(np.block([[x2x, x2z, x_signs[:, None]], [z2x, z2z, z_signs[:, None]]]))
        return np.asarray(Statevector(clifford.to_circuit()).data)

    return _Reference(len(inverse), range(len(inverse)), lambda: inverse, amplitudes)


def compare(
    kind: Kind,
    source: Any,
    state: TwoGraphState | None,
    settings: RunSettings,
    *,
    up_to_phase: bool = False,
    dense_qubits: int = DENSE_QUBITS,
) -> CrossCheckReport:
    if kind in CIRCUITS:
        # Our own run only chooses the branch: its outcomes are imposed on the others, who must find them possible.
        run = Simulation(lower(kind, source, settings, warn=state is None), settings, tracing=True)
        own, reference = run.state, _of_circuit(kind, source, run)
    else:
        own = convert(kind, source, settings)
        if kind in WITHOUT_PHASE:
            reference = _of_tableau(_inverse_tableau_of(kind, source))
        elif kind in (Kind.GRAPH, Kind.STATE):
            reference = _of_definition(kind, source)
        else:
            reference = _of_vector(np.asarray(source, np.complex128).ravel())
    ours = own if state is None else state

    def with_stim() -> str:
        return compare_stabilizers(reference.inverse_tableau(), ours, reference.positions)

    def with_qiskit() -> str:
        most = int(min(dense_qubits, limit("dense_qubits")))
        if reference.width > most:
            raise CannotCheck(f"{reference.width} qubits; dense vectors are compared up to {most}")
        return compare_amplitudes(reference.amplitudes(), ours, not up_to_phase and kind not in WITHOUT_PHASE)

    def outcome(name: str, comparison: Callable[[], str]) -> Check:
        try:
            if ours.num_qubits != len(reference.positions):
                raise Disagreement(f"the state has {ours.num_qubits} qubits and the source {len(reference.positions)}")
            return Check(name, "passed", comparison())
        except Disagreement as difference:
            return Check(name, "failed", str(difference))
        except CannotCheck as reason:
            return Check(name, "skipped", str(reason))

    return CrossCheckReport((outcome("Stim stabilizers", with_stim), outcome("Qiskit amplitudes", with_qiskit)))
