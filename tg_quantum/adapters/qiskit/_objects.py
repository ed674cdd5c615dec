"""Qiskit's Clifford objects in; its circuits, Cliffords and stabilizer states out."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from tg_quantum._support._progress import Progress
from tg_quantum.circuit._layout import Layout
from tg_quantum.core._arguments import as_num_qubits
from tg_quantum.core._cliffords import split_angle
from tg_quantum.core._info import (
    NO_PHASE,
)
from tg_quantum.core._stabilizers import Paulis, destabilizers_of, from_stabilizers, stabilizers_of
from tg_quantum.core._state import (
    StateLike,
    TwoGraphState,
    array_of,
    as_state,
    state_of,
)
from tg_quantum.gf2._packing import pack, unpack
from tg_quantum.gf2._random import Seed
from tg_quantum.synthesis._preparation import Method, plain_word, preparation

if TYPE_CHECKING:
    from qiskit import QuantumCircuit
    from qiskit.quantum_info import Clifford, StabilizerState


def state_of_clifford(clifford: Clifford) -> TwoGraphState:
    n = as_num_qubits(clifford.num_qubits)
    paulis = Paulis(n, pack(clifford.stab_x), pack(clifford.stab_z), clifford.stab_phase)
    # A Clifford can be built without validation, so its rows are checked like any list.
    return state_of(from_stabilizers(paulis, "stabilizer {}".format), info=NO_PHASE)


def logical_positions(circuit: QuantumCircuit) -> list[int] | None:
    """The physical qubit on which each logical one ends, or None if the circuit has only physical ones."""
    layout = circuit.layout
    if layout is None:
        return None
    try:
        return list(layout.final_index_layout())
    except AttributeError:
        # Qiskit fails on a layout that does not count its inputs, as its reader of `$0` in OpenQASM 3 makes them.
        return None


def layout_of(circuit: QuantumCircuit) -> Layout | None:
    """None if the circuit has only physical qubits."""
    exit = logical_positions(circuit)
    if exit is None:
        return None
    entry = list(circuit.layout.initial_index_layout(filter_ancillas=True))
    every_entry = circuit.layout.initial_index_layout(filter_ancillas=False)
    every_exit = circuit.layout.final_index_layout(filter_ancillas=False)
    return Layout(entry, exit, _without(every_entry, entry), _without(every_exit, exit))


def _without(qubits: list[int], unwanted: list[int]) -> list[int]:
    left_out = set(unwanted)
    return [qubit for qubit in qubits if qubit not in left_out]


def to_qiskit_circuit(
    state: StateLike,
    *,
    method: str = "direct",
    coupling_map: Any = None,
    seed: Seed = 0,
    effort: float = 1,
    progress: Progress = False,
) -> QuantumCircuit:
    """A circuit that prepares the state from |0…0⟩, global phase included, with its CZ gates in layers.

    ``method="fewest_edges"`` first looks for an equivalent graph that needs fewer CZ gates. "fewest_gates" searches
    for some seconds, times ``effort``, for a circuit that needs fewer still, on the edges of any ``coupling_map``.

    >>> dict(tg.to_qiskit_circuit(tg.from_stim(["XX", "ZZ"])).count_ops())
    {'h': 3, 'cz': 1}
    """
    return qiskit_circuit(as_state(state), Method(method, coupling_map, seed, effort, progress))


def qiskit_circuit(state: TwoGraphState, method: Method) -> QuantumCircuit:
    from qiskit import QuantumCircuit

    plan = preparation(state, method)
    circuit = QuantumCircuit(state.num_qubits)

    def append(gates: Iterable[tuple[int, int]]) -> float:
        """Returns the phase that the plain gates lack."""
        lacking = 0.0
        for q, gate in gates:
            word, left_over = plain_word(gate)
            lacking += left_over
            for name in word:
                getattr(circuit, name.replace("_DAG", "dg").lower())(q)
        return lacking

    angle = plan.angle
    for q in plan.entangled:
        circuit.h(q)
    for index, layer in enumerate(plan.layers):
        angle += append(plan.turns.get(index, {}).items())
        circuit.cz(layer[:, 0].tolist(), layer[:, 1].tolist())
    angle += append(enumerate(plan.last_gates))
    power, rest = split_angle(angle)
    circuit.global_phase = power * np.pi / 4 + rest
    return circuit


def to_qiskit_clifford(state: StateLike) -> Clifford:
    """One of the Clifford operators that take |0…0⟩ to the state.

    >>> tg.to_qiskit_clifford(tg.from_stim(["-ZI", "IX"])).to_labels(mode="S")
    ['-IZ', '+XI']
    """
    from qiskit.quantum_info import Clifford

    state = as_state(state)
    n = state.num_qubits
    halves = destabilizers_of(array_of(state)), stabilizers_of(array_of(state))
    table = np.block([[unpack(p.x, n), unpack(p.z, n), p.negative[:, None]] for p in halves])
    return Clifford(table, validate=False, copy=False)


def to_qiskit_stabilizer_state(state: StateLike) -> StabilizerState:
    """The state as Qiskit's ``StabilizerState``, which has no global phase.

    >>> print(*tg.to_qiskit_stabilizer_state(tg.from_stim(["-ZI", "IZ"])).probabilities_dict())
    01
    """
    from qiskit.quantum_info import StabilizerState

    state = as_state(state)
    return StabilizerState(to_qiskit_clifford(state), validate=False)
