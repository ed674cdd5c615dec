"""Telling the kinds of input apart, and converting each."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Mapping
from enum import Enum, auto
from typing import Any

import numpy as np

from tg_quantum._warnings import warn_caller
from tg_quantum.adapters._dense import as_vector, state_of_vector
from tg_quantum.adapters.qiskit._objects import state_of_clifford
from tg_quantum.adapters.stim._lowering import lower_stim
from tg_quantum.adapters.stim._objects import state_of_stabilizers, state_of_tableau
from tg_quantum.core._arguments import as_num_qubits
from tg_quantum.core._state import TwoGraphState
from tg_quantum.equivalence._graph_state import state_of_graph
from tg_quantum.errors import LimitError, NotStabilizerError
from tg_quantum.simulation._simulation import Lowered, RunSettings, Simulation


class Kind(Enum):
    STIM_CIRCUIT = auto()
    TABLEAU = auto()
    SIMULATOR = auto()
    QISKIT_CIRCUIT = auto()
    CLIFFORD = auto()
    STABILIZER_STATE = auto()
    STATEVECTOR = auto()
    GRAPH = auto()
    STATE = auto()
    VECTOR = auto()
    STABILIZERS = auto()


_CLASSES = {
    Kind.STIM_CIRCUIT: ("stim", "Circuit"),
    Kind.TABLEAU: ("stim", "Tableau"),
    Kind.SIMULATOR: ("stim", "TableauSimulator"),
    Kind.QISKIT_CIRCUIT: ("qiskit", "QuantumCircuit"),
    Kind.CLIFFORD: ("qiskit.quantum_info", "Clifford"),
    Kind.STABILIZER_STATE: ("qiskit.quantum_info", "StabilizerState"),
    Kind.STATEVECTOR: ("qiskit.quantum_info", "Statevector"),
    Kind.GRAPH: ("networkx", "Graph"),
    Kind.STATE: (TwoGraphState.__module__, "TwoGraphState"),
}
"""Named and not imported: an object of a library that is not imported cannot exist."""

CIRCUITS = (Kind.STIM_CIRCUIT, Kind.QISKIT_CIRCUIT)
WITHOUT_PHASE = (Kind.TABLEAU, Kind.SIMULATOR, Kind.CLIFFORD, Kind.STABILIZER_STATE, Kind.STABILIZERS)


def classify(source: Any) -> tuple[Kind | None, Any]:
    """The kind of a source, and the source with any iterator read into a list."""
    for kind, (module, name) in _CLASSES.items():
        if isinstance(source, getattr(sys.modules.get(module), name, ())):
            return kind, source
    if isinstance(source, np.ndarray) and source.dtype.kind in "biufc":
        return Kind.VECTOR, source
    if isinstance(source, Iterable) and not isinstance(source, str | bytes | Mapping):
        items = source if isinstance(source, list) else list(source)
        numeric = bool(items) and isinstance(items[0], int | float | complex | np.number)
        return Kind.VECTOR if numeric else Kind.STABILIZERS, items
    return None, source


def lower(kind: Kind, circuit: Any, settings: RunSettings, *, warn: bool = True) -> Lowered:
    try:
        if kind is Kind.QISKIT_CIRCUIT:
            from tg_quantum.adapters.qiskit._lowering import lower_qiskit

            return lower_qiskit(circuit, settings)
        lowered = lower_stim(circuit, settings)
    except RecursionError:
        raise LimitError("the circuit is nested more deeply than Python can follow; flatten it") from None
    for notice in lowered.notices if warn else ():
        warn_caller(notice)
    return lowered


def convert(kind: Kind, source: Any, settings: RunSettings) -> TwoGraphState:
    match kind:
        case Kind.STIM_CIRCUIT | Kind.QISKIT_CIRCUIT:
            return Simulation(lower(kind, source, settings), settings).state
        case Kind.TABLEAU:
            return state_of_tableau(source)
        case Kind.SIMULATOR:
            as_num_qubits(source.num_qubits)
            return state_of_tableau(source.current_inverse_tableau().inverse())
        case Kind.STABILIZERS:
            return state_of_stabilizers(source)
        case Kind.CLIFFORD:
            return state_of_clifford(source)
        case Kind.STABILIZER_STATE:
            return state_of_clifford(source.clifford)
        case Kind.STATEVECTOR:
            if set(source.dims()) - {2}:
                raise NotStabilizerError(f"the Statevector has dimensions {source.dims()}; only qubits are supported")
            return state_of_vector(as_vector(source.data))
        case Kind.VECTOR:
            return state_of_vector(as_vector(source))
        case Kind.GRAPH:
            return state_of_graph(source)
        case Kind.STATE:
            return TwoGraphState.copy(source)
