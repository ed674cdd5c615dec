"""Comparing a state with what Stim and Qiskit make of the same source."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

import numpy as np

from tg_quantum._support._limits import limit
from tg_quantum.adapters._conversion import AnyConversion, convert_any
from tg_quantum.adapters._sources import CIRCUITS, WITHOUT_PHASE, Source
from tg_quantum.adapters.stim._objects import to_stim_stabilizers
from tg_quantum.core._graph import in_zero, induced
from tg_quantum.core._info import (
    info_of,
    origin_of,
)
from tg_quantum.core._labels import in_order_of
from tg_quantum.core._mixed import MixedState, as_mixed
from tg_quantum.core._state import (
    TwoGraphState,
    array_of,
    extra_angle_of,
    state_of,
)
from tg_quantum.errors import ImpossibleOutcomeError
from tg_quantum.gf2._packing import Bits
from tg_quantum.simulation._settings import RunSettings
from tg_quantum.verify._report import DENSE_QUBITS, CannotCheck, Check, CrossCheckReport, Disagreement, SignsDiffer
from tg_quantum.verify.referees._memory import require_vector
from tg_quantum.verify.referees._referees import compare_amplitudes, compare_stabilizers
from tg_quantum.verify.states._mixed_check import MixedCheck
from tg_quantum.verify.states._references import Reference, reference_of

_PHASE_TOLERANCE = 1e-6
_ENTRIES_TO_NORM = 8
"""Rounding a gate on up to six qubits by d in each entry moves a vector by less than about this many times d."""


def _outcome(name: str, comparison: Callable[[], str]) -> Check:
    try:
        return Check(name, "passed", comparison())
    except Disagreement as difference:
        return Check(name, "failed", str(difference))
    except CannotCheck as reason:
        return Check(name, "skipped", str(reason))


def _phase_of_amplitude(state: TwoGraphState, bits: Bits) -> complex:
    """By projecting, since the amplitude itself underflows past about two thousand qubits."""
    basis_state = state.copy()
    for qubit, bit in enumerate(bits.tolist()):
        basis_state.measure(qubit, force=int(bit))
    return basis_state.amplitude(bits.astype(int).tolist())


def _excuse(conversion: AnyConversion, given: TwoGraphState, knows_branch: bool, signs_only: bool) -> str:
    """What, short of a fault, could explain that the given state differs from the referees'."""
    run, origin = conversion.run, origin_of(given)
    if run is None:
        return ""
    if origin is not None and origin.had_initial and conversion.settings.initial is None:
        return (
            "; the circuit was run from |0…0⟩ here, so if it should begin where the state's own run did, give initial="
        )
    if knows_branch or conversion.settings.forces_all:
        return ""
    if run.measurements.dropped:
        return "; the final measurements were left out, so for a state from after them give its record as force="
    if run.is_random and (signs_only or run.circuit.has_control_flow):
        return "; a random branch could explain this, so give the other side's record as force="
    return ""


def compare(
    source: Source,
    settings: RunSettings,
    state: TwoGraphState | MixedState | None,
    *,
    up_to_phase: bool,
    dense_qubits: int,
    knows_branch: bool,
) -> CrossCheckReport:
    """Convert the source along the branch that the settings choose, and check ``state`` against it."""
    try:
        conversion = convert_any(source, settings, tracing=True, quiet=state is not None)
    except ImpossibleOutcomeError as error:
        return CrossCheckReport((Check("record", "failed", str(error)),))
    return check_conversion(
        conversion, state, up_to_phase=up_to_phase, dense_qubits=dense_qubits, knows_branch=knows_branch
    )


def check_conversion(
    conversion: AnyConversion,
    state: TwoGraphState | MixedState | None = None,
    *,
    up_to_phase: bool = False,
    dense_qubits: int = DENSE_QUBITS,
    knows_branch: bool = False,
) -> CrossCheckReport:
    """Check ``state``, by default the conversion's own, against the conversion's source.

    ``knows_branch`` says that the conversion took the branch that made ``state``, so that chance is no excuse.
    """
    source, most = conversion.source, int(min(dense_qubits, limit("dense_qubits")))
    content = source.content if source.reread is None else source.reread()
    given = conversion.state if state is None else in_order_of(conversion.state, state)
    if isinstance(given, MixedState) or isinstance(conversion.state, MixedState):
        mixed = MixedCheck(conversion, content, as_mixed(given), most)
        checks = [_outcome("Stim stabilizers", mixed.with_stim), _outcome("Qiskit density matrix", mixed.with_qiskit)]
    else:
        checks = _of_pure_state(
            conversion,
            reference_of(conversion, content, most),
            given,
            most,
            up_to_phase,
            knows_branch or state is None,
        )
    if source.format is not None and source.reread is None:
        why = "the reading itself was not checked: the referees began from our own reading of the file"
        checks.append(Check("reading", "skipped", why))
    return CrossCheckReport(tuple(checks))


def _of_pure_state(
    conversion: AnyConversion,
    reference: Reference,
    given: TwoGraphState,
    most: int,
    up_to_phase: bool,
    knows_branch: bool,
) -> list[Check]:
    n = len(reference.positions)
    if given is conversion.state:
        # Our own conversion must keep even a phase that is only a convention, wherever the referees have one.
        has_phase = conversion.kind not in WITHOUT_PHASE
    else:
        has_phase = info_of(conversion.state).has_phase and info_of(given).has_phase
    with_phase = has_phase and not up_to_phase
    qubits = [qubit for qubit, position in enumerate(reference.positions) if position is not None]
    idle = f"; {n - len(qubits):,} idle qubits are in |0⟩" * (len(qubits) < n)

    @cache
    def in_use() -> TwoGraphState:
        if given.num_qubits != n:
            raise Disagreement(f"the state has {given.num_qubits} qubits and the source {n}")
        if not idle:
            return given
        resting = in_zero(array_of(given))
        resting[qubits] = True
        for qubit in np.flatnonzero(~resting):
            raise Disagreement(f"nothing in the source acts on qubit {qubit}, yet the state does not have it in |0⟩")
        return state_of(induced(array_of(given), np.array(qubits, np.int64)), extra_angle_of(given))

    def with_stim() -> str:
        positions = [position for position in reference.positions if position is not None]
        ours, inverse = in_use(), reference.inverse_tableau()
        try:
            return compare_stabilizers(to_stim_stabilizers(ours), inverse, positions, qubits) + idle
        except Disagreement as difference:
            excuse = _excuse(conversion, given, knows_branch, isinstance(difference, SignsDiffer))
            raise Disagreement(f"{difference}{excuse}") from None

    def with_stim_phase() -> str:
        assert reference.phase is not None
        bits, phase = reference.phase()
        angle = float(np.angle(_phase_of_amplitude(in_use(), bits) / phase))
        if abs(angle) > _PHASE_TOLERANCE + _ENTRIES_TO_NORM * conversion.rounding:
            raise Disagreement(f"only the global phase differs, by {angle:.6g}")
        return "the global phase agrees"

    def with_qiskit() -> str:
        ours = in_use()
        if reference.width > most:
            raise CannotCheck(
                f"{reference.width} qubits{' in use' * bool(idle)}; dense vectors are compared up to {most}"
            )
        require_vector(reference.width)
        slack = _ENTRIES_TO_NORM * conversion.rounding
        return compare_amplitudes(reference.amplitudes(), ours, with_phase, slack, qubits if idle else None) + idle

    checks = [_outcome("Stim stabilizers", with_stim), _outcome("Qiskit amplitudes", with_qiskit)]
    if with_phase and conversion.kind in CIRCUITS and [check.status for check in checks] == ["passed", "skipped"]:
        checks.append(_outcome("Stim phase", with_stim_phase))
    return checks
