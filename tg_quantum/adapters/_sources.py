"""Telling the kinds of input apart, and converting each."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Any, cast

import numpy as np

from tg_quantum._support._choices import Every
from tg_quantum._support._notices import Notice, NoticeKind, warn
from tg_quantum.adapters._dense import as_vector, state_of_vector
from tg_quantum.adapters.qiskit._objects import state_of_clifford
from tg_quantum.adapters.stim._lowering import lower_stim
from tg_quantum.adapters.stim._objects import state_of_simulator, state_of_stabilizers, state_of_tableau
from tg_quantum.circuit._lowered import LoweredCircuit
from tg_quantum.core._cliffords import TOLERANCE
from tg_quantum.core._generators import as_paulis
from tg_quantum.core._mixed import MixedState
from tg_quantum.core._state import TwoGraphState, as_state
from tg_quantum.errors import LimitError, NotStabilizerError
from tg_quantum.gf2._eliminate import rank
from tg_quantum.simulation._run import Run
from tg_quantum.simulation._settings import RunSettings
from tg_quantum.simulation._steps import Step, steps_of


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


def stepping(source: Source, settings: RunSettings, every: Every) -> Iterator[Step[TwoGraphState | MixedState]]:
    lowered = lower(source, replace(settings, marks=every))
    for notice in lowered.notices:
        warn(notice)
    return steps_of(lowered, settings)


class Conversion:
    """A source and its ``state``. For a circuit also the ``run``, which with ``tracing`` can be cross-checked."""

    def __init__(
        self, source: Source, settings: RunSettings, *, tracing: bool = False, quiet: bool = False, mixed: bool = False
    ) -> None:
        """With ``mixed``, too few generators give a ``MixedState``, and are not refused."""
        self.state: TwoGraphState
        self.source, self.kind, self.settings = source, source.kind, settings
        self.run: Run | None = None
        if mixed and (code := _code_of(source)) is not None:
            self.state = cast(TwoGraphState, code)  # Only callers that ask for it get one, and they look.
            return
        if self.kind not in CIRCUITS:
            self.state = _state_of(self.kind, source.content, settings.tolerance)
            return
        lowered = lower(source, settings)
        self.run = Run(lowered, settings, tracing=tracing)
        self.state = cast(TwoGraphState, self.run.state)
        for doubt in () if quiet else self._doubts(lowered, self.run):
            warn(doubt)

    @property
    def rounding(self) -> float:
        """About how far the state may lie from the source, because that was only nearly Clifford."""
        if self.run is not None:
            return self.run.rounding
        return self.settings.tolerance if self.settings.tolerance > TOLERANCE else 0.0

    def _doubts(self, lowered: LoweredCircuit, run: Run) -> Iterator[Notice]:
        yield from lowered.notices
        count = run.measurements
        if self.settings.keep_readout or not self.settings.mention_readout or not count.kept + count.dropped:
            return
        if count.dropped_products or count.unread:
            why = "measure products" if count.dropped_products else f"do not read the entangled qubit {count.unread[0]}"
            yield Notice(
                NoticeKind.READOUT,
                f"final measurements were dropped as read-out ({count.dropped:,} of them), though they {why}; choose "
                "final_measurements='keep' to make them, or 'ignore' to drop them silently (--final-measurements)",
            )
        if self.kind is Kind.QISKIT_CIRCUIT:
            from tg_quantum.adapters.qiskit._doubts import disguised_readout, may_have_lost_gates

            if count.dropped and may_have_lost_gates(self.source.content):
                yield Notice(
                    NoticeKind.READOUT,
                    "the circuit was transpiled with no barrier before its final measurements, and from optimization "
                    "level 2 Qiskit removes diagonal gates there, such as CZ and S, which changes the state; put a "
                    "barrier before the measurements, as measure_all does, or transpile without them",
                )
            if count.kept and run.is_random and (qubit := disguised_readout(lowered)) is not None:
                yield Notice(
                    NoticeKind.READOUT,
                    f"measurements were kept ({count.kept:,} of them), so the state has collapsed: gates follow the "
                    f"last one of qubit {qubit}, as when MX or M ! is exported; for the state before it, delete it",
                )


def _code_of(source: Source) -> MixedState | None:
    if source.kind is Kind.STABILIZERS:
        paulis, _ = as_paulis(source.content)
        rows = np.hstack([paulis.x, paulis.z])
        if len(rows) < paulis.num_qubits or rank(rows, 64 * rows.shape[1]) < paulis.num_qubits:
            return MixedState.from_stabilizers(source.content)
    return source.content.copy() if source.kind is Kind.MIXED else None


def _state_of(kind: Kind, source: Any, tolerance: float) -> TwoGraphState:
    match kind:
        case Kind.TABLEAU:
            return state_of_tableau(source)
        case Kind.SIMULATOR:
            return state_of_simulator(source)
        case Kind.STABILIZERS:
            return state_of_stabilizers(source)
        case Kind.CLIFFORD:
            return state_of_clifford(source)
        case Kind.STABILIZER_STATE:
            return state_of_clifford(source.clifford)
        case Kind.STATEVECTOR:
            if set(source.dims()) - {2}:
                raise NotStabilizerError(f"the Statevector has dimensions {source.dims()}; only qubits are supported")
            return state_of_vector(as_vector(source.data), tolerance)
        case Kind.VECTOR:
            return state_of_vector(as_vector(source), tolerance)
        case Kind.MIXED:
            raise NotStabilizerError("this is a mixed state, and a pure one is needed; tg.MixedState.load reads it")
        case Kind.GRAPH:
            return as_state(source)
        case _:
            return TwoGraphState.copy(source)
