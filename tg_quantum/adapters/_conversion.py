"""Turning a source of any kind into its state."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Generic

import numpy as np

from tg_quantum._support._choices import Every
from tg_quantum._support._notices import Notice, NoticeKind, warn
from tg_quantum.adapters._dense import as_vector, state_of_vector
from tg_quantum.adapters._sources import CIRCUITS, Kind, Source, lower
from tg_quantum.adapters.qiskit._objects import state_of_clifford
from tg_quantum.adapters.stim._objects import state_of_simulator, state_of_stabilizers, state_of_tableau
from tg_quantum.circuit._lowered import LoweredCircuit
from tg_quantum.core._generators import as_paulis
from tg_quantum.core._mixed import MixedState, StateT
from tg_quantum.core._state import TwoGraphState, as_state
from tg_quantum.errors import NotStabilizerError
from tg_quantum.gf2._eliminate import rank
from tg_quantum.simulation._run import Run
from tg_quantum.simulation._settings import RunSettings
from tg_quantum.simulation._steps import Step, steps_of


@dataclass(frozen=True)
class Conversion(Generic[StateT]):
    """A source, and the state that it gave."""

    source: Source
    settings: RunSettings
    state: StateT
    run: Run | None = None
    """The run that made the state, if the source is a circuit."""

    @property
    def kind(self) -> Kind:
        return self.source.kind


AnyConversion = Conversion[TwoGraphState | MixedState]


def convert(source: Source, settings: RunSettings, *, tracing: bool = False) -> Conversion[TwoGraphState]:
    """The pure state of a source, with a warning for each notice. A mixed state or a code is refused.

    A circuit's conversion can be cross-checked only if it was made with ``tracing``.
    """
    if source.kind not in CIRCUITS:
        return Conversion(source, settings, _pure_state_of(source, settings.tolerance))
    made = convert_any(source, settings, tracing=tracing)
    assert isinstance(made.state, TwoGraphState), "a run that may begin in a mixed state goes through convert_any"
    return Conversion(source, settings, made.state, made.run)


def convert_any(source: Source, settings: RunSettings, *, tracing: bool = False, quiet: bool = False) -> AnyConversion:
    """As ``convert``, but the state may be mixed: too few generators are read as a code. ``quiet`` warns of nothing."""
    if source.kind in CIRCUITS:
        return convert_lowered(source, lower(source, settings), settings, tracing=tracing, quiet=quiet)
    if source.kind is Kind.MIXED:
        return Conversion(source, settings, source.content.copy())
    if source.kind is Kind.STABILIZERS and _are_too_few(source):
        return Conversion(source, settings, MixedState.from_stabilizers(source.content))
    return convert(source, settings)


def stepping(source: Source, settings: RunSettings, every: Every) -> Iterator[Step[TwoGraphState | MixedState]]:
    """The steps of a circuit, with a warning for each notice."""
    settings = replace(settings, marks=every)
    circuit = lower(source, settings)
    for notice in circuit.notices:
        warn(notice)
    return steps_of(circuit, settings)


def convert_lowered(
    source: Source, circuit: LoweredCircuit, settings: RunSettings, *, tracing: bool, quiet: bool
) -> AnyConversion:
    """As ``convert_any``, for a circuit that has been lowered with these settings already."""
    run = Run(circuit, settings, tracing=tracing)
    if not quiet:
        for notice in circuit.notices:
            warn(notice)
        if settings.mention_readout and not settings.keep_readout:
            for doubt in _doubts_about_readout(source, run):
                warn(Notice(NoticeKind.READOUT, doubt))
    return Conversion(source, settings, run.state, run)


def _doubts_about_readout(source: Source, run: Run) -> Iterator[str]:
    """Signs that leaving out the final read-out did not give the state that the circuit's author has in mind."""
    count = run.measurements
    if count.dropped_products or count.not_read_out:
        if count.dropped_products:
            why = "measure products"
        else:
            why = f"do not read the entangled qubit {count.not_read_out[0]}"
        yield (
            f"final measurements were dropped as read-out ({count.dropped:,} of them), though they {why}; choose "
            "final_measurements='keep' to make them, or 'ignore' to drop them silently (--final-measurements)"
        )
    if source.kind is not Kind.QISKIT_CIRCUIT:
        return
    # Qiskit is imported only for one of its own circuits.
    from tg_quantum.adapters.qiskit._doubts import LOST_GATES, disguised_readout, may_have_lost_gates

    if count.dropped and may_have_lost_gates(source.content):
        yield LOST_GATES.text
    if count.kept and run.is_random:
        qubit = disguised_readout(run.circuit)
        if qubit is not None:
            yield (
                f"measurements were kept ({count.kept:,} of them), so the state has collapsed: gates follow the "
                f"last one of qubit {qubit}, as when MX or M ! is exported; for the state before it, delete it"
            )


def _are_too_few(stabilizers: Source) -> bool:
    """Whether there are fewer independent generators than qubits."""
    paulis, _ = as_paulis(stabilizers.content)
    rows = np.hstack([paulis.x, paulis.z])
    num_columns = 64 * rows.shape[1]
    return len(rows) < paulis.num_qubits or rank(rows, num_columns) < paulis.num_qubits


def _pure_state_of(source: Source, tolerance: float) -> TwoGraphState:
    """For any source but a circuit."""
    content = source.content
    match source.kind:
        case Kind.TABLEAU:
            return state_of_tableau(content)
        case Kind.SIMULATOR:
            return state_of_simulator(content)
        case Kind.STABILIZERS:
            return state_of_stabilizers(content)
        case Kind.CLIFFORD:
            return state_of_clifford(content)
        case Kind.STABILIZER_STATE:
            return state_of_clifford(content.clifford)
        case Kind.STATEVECTOR:
            if any(dimension != 2 for dimension in content.dims()):
                raise NotStabilizerError(f"the Statevector has dimensions {content.dims()}; only qubits are supported")
            return state_of_vector(as_vector(content.data), tolerance)
        case Kind.VECTOR:
            return state_of_vector(as_vector(content), tolerance)
        case Kind.MIXED:
            raise NotStabilizerError("this is a mixed state, and a pure one is needed; tg.MixedState.load reads it")
        case Kind.GRAPH:
            return as_state(content)
        case _:
            return TwoGraphState.copy(content)
