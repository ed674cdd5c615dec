"""How Stim and Qiskit arrive at the state of each kind of source."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import stim

from tg_quantum.adapters._conversion import AnyConversion
from tg_quantum.adapters._sources import CIRCUITS, WITHOUT_PHASE, Kind
from tg_quantum.adapters.qiskit._objects import logical_positions
from tg_quantum.core._arguments import parse_pauli
from tg_quantum.core._cliffords import Matrix
from tg_quantum.core._mixed import MixedState
from tg_quantum.core._networkx import TWO_GRAPH_MARK, qubit_order
from tg_quantum.gf2._packing import Bits
from tg_quantum.verify._report import CannotCheck, Disagreement
from tg_quantum.verify.referees import _in_use
from tg_quantum.verify.referees._memory import require_tableau
from tg_quantum.verify.referees._phase import MixingCounter, PhaseReferee, require_time
from tg_quantum.verify.referees._referees import DenseReferee, StimReferee
from tg_quantum.verify.referees._replay_stim import StimReplay

_STIM_VECTOR_QUBITS = 14


@dataclass(frozen=True)
class Reference:
    width: int
    """The number of qubits that a referee holds."""
    positions: Sequence[int | None]
    """Where each of the state's qubits lies among those; None if the source leaves it in |0⟩."""
    inverse_tableau: Callable[[], Any]
    amplitudes: Callable[[], Matrix]
    """Of the qubits that have a position, in their order."""
    phase: Callable[[], tuple[Bits, complex]] | None = None
    """A basis state of those qubits, and the phase of its amplitude."""
    vector: Callable[[], Any] | None = None
    """Qiskit's Statevector of all that a referee holds, with what resets have discarded."""


class _Triple(NamedTuple):
    """A graph or a state, to be prepared gate by gate as its definition says."""

    n: int
    edges: Sequence[tuple[int, int]]
    q: Collection[int]
    left: Collection[int]
    angle: float

    @classmethod
    def of(cls, source: Any) -> _Triple:
        if not hasattr(source, "adj"):
            return cls(source.num_qubits, source.edges, source.q, source.left, source.global_phase)
        qubit, marked = {node: v for v, node in enumerate(qubit_order(source))}, source.graph.get(TWO_GRAPH_MARK)
        q = [qubit[node] for node, in_q in source.nodes(data="q") if marked and in_q]
        left = [qubit[node] for node, side in source.nodes(data="side") if marked and side == "L"]
        angle = float(source.graph.get("global_phase", 0.0)) if marked else 0.0
        return cls(len(qubit), [(qubit[v], qubit[w]) for v, w in source.edges()], q, left, angle)

    def prepare(self, referee: Any, number: Mapping[int, int]) -> None:
        """On the referee's qubits ``number[v]``. A vertex that has none is in |0⟩."""
        pairs, loops = [end for v, w in self.edges if v != w for end in (v, w)], [v for v, w in self.edges if v == w]
        steps = ("H", range(self.n)), ("CZ", pairs), ("Z", loops), ("S", self.q), ("H", self.left)
        lines = (" ".join([name, *(str(number[v]) for v in targets if v in number)]) for name, targets in steps)
        StimReplay(referee, iter(()), False).run(stim.Circuit("\n".join(lines)))
        referee.turn(self.angle)


def _replayed(
    names: Sequence[int], positions: Sequence[int | None], operations: int, replay: Callable[[Any], None]
) -> Reference:
    def inverse_tableau() -> Any:
        referee = StimReferee(names, operations)
        replay(referee)
        return referee.simulator.current_inverse_tableau()

    def dense() -> DenseReferee:
        replay(referee := DenseReferee(names, operations))
        return referee

    def amplitudes() -> Matrix:
        return dense().amplitudes([position for position in positions if position is not None])

    def phase() -> tuple[Bits, complex]:
        require_time(len(names), operations, 0)
        replay(counter := MixingCounter(names))
        require_time(len(names), operations, counter.mixing)
        replay(referee := PhaseReferee(names))
        return referee.bits[[position for position in positions if position is not None]], referee.phase

    return Reference(len(names), positions, inverse_tableau, amplitudes, phase, lambda: dense().vector)


def _of_circuit(conversion: AnyConversion, circuit: Any, most_held: int) -> Reference:
    """Our run only chooses the branch: its outcomes are imposed on the others, who must find them possible."""
    run, settings, is_stim = conversion.run, conversion.settings, conversion.kind is Kind.STIM_CIRCUIT
    assert run is not None
    qubits, start = range(run.start.num_qubits), run.start.positions
    held: Sequence[int] = qubits
    initial = settings.initial
    if isinstance(initial, MixedState):
        initial = initial.purification()
        held = range(len(qubits) + initial.num_qubits - len(start))
        start = [*start, *held[len(qubits) :]]
    elif len(held) > most_held:
        held = sorted({*start, *(_in_use.in_stim_circuit(circuit) if is_stim else _in_use.in_qiskit_circuit(circuit))})
    number = {qubit: index for index, qubit in enumerate(held)}
    logical = None if is_stim or settings.physical else logical_positions(circuit)
    if is_stim and len(held) < len(qubits):
        circuit = _in_use.renumbered(circuit, number)

    def replay(referee: Any) -> None:
        trace = iter(run.trace.tobytes())
        if initial is not None:
            _Triple.of(initial).prepare(referee, {v: number[qubit] for v, qubit in enumerate(start)})
        try:
            if is_stim:
                StimReplay(referee, trace, settings.noise == "sample").run(circuit)
            else:
                from tg_quantum.verify.referees._replay_qiskit import QiskitReplay

                QiskitReplay(referee, trace, settings.tolerance).run(circuit, [number.get(q, -1) for q in qubits])
        except StopIteration:
            raise Disagreement("the circuit has more measurements and resets than our run made") from None
        if next(trace, None) is not None:
            raise Disagreement("the circuit has fewer measurements and resets than our run made")

    return _replayed(held, [number.get(q) for q in (qubits if logical is None else logical)], run.operations, replay)


def of_definition(source: Any, most_held: int) -> Reference:
    triple = _Triple.of(source)
    idle = set(triple.left).difference(*triple.edges) if triple.n > most_held else set()
    number = {v: index for index, v in enumerate(v for v in range(triple.n) if v not in idle)}
    positions = [number.get(v) for v in range(triple.n)]
    return _replayed(list(number), positions, len(number), lambda referee: triple.prepare(referee, number))


def _of_vector(vector: Matrix) -> Reference:
    n = len(vector).bit_length() - 1

    def inverse_tableau() -> Any:
        if n > _STIM_VECTOR_QUBITS:
            raise CannotCheck(f"Stim is slow to read a dense vector of more than {_STIM_VECTOR_QUBITS} qubits")
        referee = StimReferee(range(n))
        referee.prepare(vector, range(n))
        return referee.simulator.current_inverse_tableau()

    # The vector is there already, so no size rules out comparing with it: hence the width of 0.
    return Reference(0, range(n), inverse_tableau, lambda: vector / np.linalg.norm(vector))


def stim_paulis(source: Any) -> list[Any]:
    texts = (parse_pauli(item) if isinstance(item, str) else item for item in source)
    return [stim.PauliString("-" * text[0] + text[1]) if isinstance(text, tuple) else text for text in texts]


def _inverse_tableau_of(kind: Kind, source: Any) -> Any:
    if kind is Kind.SIMULATOR:
        return source.current_inverse_tableau()
    if kind is Kind.TABLEAU:
        return source.inverse()
    if kind is Kind.STABILIZERS:
        paulis = stim_paulis(source)
    else:
        clifford = source if kind is Kind.CLIFFORD else source.clifford
        rows = zip(clifford.stab_x, clifford.stab_z, clifford.stab_phase, strict=True)
        paulis = [stim.PauliString.from_numpy(xs=x, zs=z, sign=-1 if sign else 1) for x, z, sign in rows]
    try:
        return stim.Tableau.from_stabilizers(paulis, allow_redundant=True).inverse()
    except ValueError:
        raise Disagreement("Stim finds that the generators do not fix one state") from None


def _of_tableau(kind: Kind, source: Any, n: int) -> Reference:
    @cache
    def inverse_tableau() -> Any:
        require_tableau(n)
        inverse = _inverse_tableau_of(kind, source)
        if len(inverse) != n:
            raise Disagreement(f"we read {n} qubits, and Stim {len(inverse)}")
        return inverse

    def amplitudes() -> Matrix:
        from qiskit.quantum_info import Clifford, Statevector

        if not n:
            return np.ones(1, np.complex128)
        x2x, x2z, z2x, z2z, x_signs, z_signs = inverse_tableau().inverse().to_numpy()
        clifford = Clifford(np.block([[x2x, x2z, x_signs[:, None]], [z2x, z2z, z_signs[:, None]]]))
        return np.asarray(Statevector(clifford.to_circuit()).data)

    return Reference(n, range(n), inverse_tableau, amplitudes)


def reference_of(conversion: AnyConversion, source: Any, most_held: int) -> Reference:
    """``source`` is what was converted, or another reading of it. Past ``most_held``, idle qubits are left out."""
    kind = conversion.kind
    if kind in CIRCUITS:
        return _of_circuit(conversion, source, most_held)
    if kind in WITHOUT_PHASE:
        return _of_tableau(kind, source, conversion.state.num_qubits)
    if kind in (Kind.GRAPH, Kind.STATE):
        return of_definition(source, most_held)
    return _of_vector(np.asarray(source, np.complex128).ravel())
