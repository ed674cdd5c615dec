"""Telling the kinds of input apart, and lowering those that are circuits."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

import numpy as np

from tg_quantum._support._notices import Notice
from tg_quantum.adapters.stim._lowering import lower_stim
from tg_quantum.circuit._lowered import LoweredCircuit
from tg_quantum.core._mixed import MixedState
from tg_quantum.core._state import TwoGraphState
from tg_quantum.errors import LimitError
from tg_quantum.simulation._settings import RunSettings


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
    MIXED = auto()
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
    Kind.MIXED: (MixedState.__module__, "MixedState"),
}
"""Named and not imported: an object of a library that is not imported cannot exist."""

CIRCUITS = (Kind.STIM_CIRCUIT, Kind.QISKIT_CIRCUIT)
VECTORS = (Kind.VECTOR, Kind.STATEVECTOR)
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


@dataclass(frozen=True)
class Source:
    """Something to convert. If it came from a file, the rest says how that was read."""

    kind: Kind
    content: Any
    format: str | None = None
    notes: tuple[Notice, ...] = ()
    """What the reader assumed or passed over."""
    reread: Callable[[], Any] | None = None
    """Gives what Stim's or Qiskit's own parser makes of the raw text, if it can be trusted with this file."""
    text: str | None = None
    """That of a Stim file, for its lines."""


def lower(source: Source, settings: RunSettings) -> LoweredCircuit:
    try:
        if source.kind is Kind.QISKIT_CIRCUIT:
            from tg_quantum.adapters.qiskit._lowering import lower_qiskit

            return lower_qiskit(source.content, settings)
        return lower_stim(source.content, settings, source.text)
    except RecursionError:
        raise LimitError("the circuit is nested more deeply than Python can follow; flatten it") from None
