"""Telling the kinds of input apart, and lowering those that are circuits."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from tg_quantum._support._choices import FormatName
from tg_quantum._support._limits import refusing_deep_nesting
from tg_quantum._support._notices import Notice
from tg_quantum.adapters.stim._lowering import lower_stim
from tg_quantum.circuit._lowered import LoweredCircuit
from tg_quantum.core._cliffords import holds_numbers
from tg_quantum.core._mixed import MixedState
from tg_quantum.core._state import TwoGraphState
from tg_quantum.simulation._settings import RunSettings

SourceContent: TypeAlias = Any
"""An object of one of the kinds below. Its class is decided by the ``Kind`` beside it, which mypy cannot follow."""


class Kind(Enum):
    """What a source is. ``_CLASSES`` has the class of each kind but the last two."""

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
    """An array or a list of amplitudes."""
    STABILIZERS = auto()
    """A list of Pauli strings."""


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
OUR_STATES = (Kind.STATE, Kind.MIXED)
WITHOUT_PHASE = (Kind.TABLEAU, Kind.SIMULATOR, Kind.CLIFFORD, Kind.STABILIZER_STATE, Kind.STABILIZERS)


class Classified(NamedTuple):
    kind: Kind | None
    """None if it is of no kind that we know."""
    content: SourceContent
    """What was given, but with any iterator read into a list."""


def classify(source: object) -> Classified:
    """Find the kind of what a user gave. A list is judged by its first entry alone, and is checked when it is used."""
    for kind, (module_name, class_name) in _CLASSES.items():
        # The class is missing if its module has not been imported, or is only half imported by another thread.
        its_class = getattr(sys.modules.get(module_name), class_name, None)
        if its_class is not None and isinstance(source, its_class):
            return Classified(kind, source)
    if isinstance(source, np.ndarray) and holds_numbers(source):
        return Classified(Kind.VECTOR, source)
    if isinstance(source, Iterable) and not isinstance(source, str | bytes | Mapping):
        entries = source if isinstance(source, list) else list(source)
        if entries and isinstance(entries[0], int | float | complex | np.number):
            return Classified(Kind.VECTOR, entries)
        return Classified(Kind.STABILIZERS, entries)
    return Classified(None, source)


@dataclass(frozen=True)
class Source:
    """Something to convert. If it came from a file, the rest says how that was read."""

    kind: Kind
    content: SourceContent
    format: FormatName | None = None
    notes: tuple[Notice, ...] = ()
    """What the reader assumed or passed over."""
    reread: Callable[[], SourceContent] | None = None
    """Returns Stim's or Qiskit's own parse of the unchanged file, from which a cross-check starts.

    It often reads nothing again: if that parser gave ``content``, it returns the same object. It is None if neither
    parser can be trusted with this file.
    """
    text: str | None = None
    """The text of a Stim file, in which a gate's line can be found."""
    declared_clbits: tuple[int, ...] | None = None
    """The classical bits that an OpenQASM program declares globally. Its circuit has others for intermediate values."""


def lower(source: Source, settings: RunSettings) -> LoweredCircuit:
    """Translate a source that is one of the CIRCUITS into our own instructions."""
    with refusing_deep_nesting():
        if source.kind is not Kind.QISKIT_CIRCUIT:
            return lower_stim(source.content, settings, source.text)
        # Qiskit is slow to import, so it is imported only for one of its own circuits.
        from tg_quantum.adapters.qiskit._lowering import lower_qiskit

        return lower_qiskit(source.content, settings)._replace(declared_clbits=source.declared_clbits)
