"""The cross-check of a pure state: Stim compares the stabilizers, and Qiskit the amplitudes.

If there are too many amplitudes, a third check compares what the stabilizers leave open: the global phase.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from tg_quantum.adapters._conversion import AnyConversion
from tg_quantum.adapters._sources import CIRCUITS, WITHOUT_PHASE, SourceContent
from tg_quantum.adapters.stim._objects import to_stim_stabilizers
from tg_quantum.core._graph import in_zero, induced
from tg_quantum.core._info import info_of, origin_of
from tg_quantum.core._state import TwoGraphState, array_of, extra_angle_of, state_of
from tg_quantum.verify._report import CannotCheck, Check, Disagreement, SignsDiffer, run_check
from tg_quantum.verify.referees._memory import require_vector
from tg_quantum.verify.states._differences import compare_amplitudes, compare_phase, compare_stabilizers
from tg_quantum.verify.states._references import ReplayedReference, reference_of

_ENTRIES_TO_NORM = 8
"""Rounding a gate on up to six qubits by d in each entry moves a vector by less than about this many times d."""


class PureCheck:
    """Compares the ``given`` state with what the referees make of ``content``, the source of the conversion.

    A qubit is *idle* if nothing in the source acts on it. Past ``dense_qubits`` the referees leave such qubits out, and
    the given state need only have them in |0⟩.
    """

    def __init__(
        self,
        conversion: AnyConversion,
        content: SourceContent,
        given: TwoGraphState,
        dense_qubits: int,
        *,
        up_to_phase: bool,
        knows_branch: bool,
    ) -> None:
        self._conversion = conversion
        self._given = given
        self._dense_qubits = dense_qubits
        self._knows_branch = knows_branch
        self._compares_phase = not up_to_phase and _both_have_a_phase(conversion, given)
        self._slack = _ENTRIES_TO_NORM * conversion.rounding

        self._reference = reference_of(conversion, content, dense_qubits)
        positions = self._reference.positions
        self._qubits_in_use = [qubit for qubit, position in enumerate(positions) if position is not None]
        self._num_idle = len(positions) - len(self._qubits_in_use)

    def run(self) -> list[Check]:
        stabilizers = run_check("Stim stabilizers", self._check_stabilizers)
        amplitudes = run_check("Qiskit amplitudes", self._check_amplitudes)
        only_phase_is_open = stabilizers.status == "passed" and amplitudes.status == "skipped"
        if only_phase_is_open and self._compares_phase and self._phase_could_be_wrong():
            return [stabilizers, amplitudes, run_check("Stim phase", self._check_phase)]
        return [stabilizers, amplitudes]

    def _phase_could_be_wrong(self) -> bool:
        """Not if the state is our own reading of a graph or of a saved state, whose phase is merely copied."""
        return self._conversion.kind in CIRCUITS or self._given is not self._conversion.state

    def _check_stabilizers(self) -> str:
        state = self._state_in_use
        inverse = self._reference.inverse_tableau()
        try:
            agreement = compare_stabilizers(
                to_stim_stabilizers(state), inverse, self._reference.held_positions, self._qubits_in_use
            )
        except Disagreement as difference:
            excuse = self._excuse_for(difference)
            if excuse is None:
                raise
            raise Disagreement(f"{difference}; {excuse}") from None
        return self._with_note_on_idle_qubits(agreement)

    def _check_amplitudes(self) -> str:
        state = self._state_in_use
        width = self._reference.width
        if width > self._dense_qubits:
            qubits = "qubits in use" if self._num_idle else "qubits"
            raise CannotCheck(f"{width} {qubits}; dense vectors are compared up to {self._dense_qubits}")
        require_vector(width)
        names = self._qubits_in_use if self._num_idle else None
        agreement = compare_amplitudes(self._reference.amplitudes(), state, self._compares_phase, self._slack, names)
        return self._with_note_on_idle_qubits(agreement)

    def _check_phase(self) -> str:
        if not isinstance(self._reference, ReplayedReference):
            raise CannotCheck("Stim follows the phase only through gates")
        return compare_phase(self._reference.anchor(), self._state_in_use, self._slack)

    @cached_property
    def _state_in_use(self) -> TwoGraphState:
        """The given state without its idle qubits. Any check fails here if the size is wrong, or one is not in |0⟩."""
        given = self._given
        num_qubits = len(self._reference.positions)
        if given.num_qubits != num_qubits:
            raise Disagreement(f"the state has {given.num_qubits} qubits and the source {num_qubits}")
        if not self._num_idle:
            return given

        is_accounted_for = in_zero(array_of(given))
        is_accounted_for[self._qubits_in_use] = True
        if not is_accounted_for.all():
            qubit = np.flatnonzero(~is_accounted_for)[0]
            raise Disagreement(f"nothing in the source acts on qubit {qubit}, yet the state does not have it in |0⟩")
        return state_of(induced(array_of(given), np.array(self._qubits_in_use, np.int64)), extra_angle_of(given))

    def _with_note_on_idle_qubits(self, agreement: str) -> str:
        if not self._num_idle:
            return agreement
        return f"{agreement}; {self._num_idle:,} idle qubits are in |0⟩"

    def _excuse_for(self, difference: Disagreement) -> str | None:
        """What, short of a fault, could explain that the given state differs from the referees'."""
        run = self._conversion.run
        if run is None:
            return None
        settings = self._conversion.settings
        origin = origin_of(self._given)
        if origin is not None and origin.had_initial and settings.initial is None:
            return (
                "the circuit was run from |0…0⟩ here, so if it should begin where the state's own run did, "
                "give initial="
            )
        if self._knows_branch or settings.forces_all:
            return None
        if run.measurements.dropped:
            return "the final measurements were left out, so for a state from after them give its record as force="
        # Without control flow, two branches differ by a Pauli, which changes only signs.
        if run.is_random and (isinstance(difference, SignsDiffer) or run.circuit.has_control_flow):
            return "a random branch could explain this, so give the other side's record as force="
        return None


def _both_have_a_phase(conversion: AnyConversion, given: TwoGraphState) -> bool:
    if given is conversion.state:
        # Our own conversion must keep even a phase that is only a convention, wherever the referees have one.
        return conversion.kind not in WITHOUT_PHASE
    return info_of(conversion.state).has_phase and info_of(given).has_phase
