"""The cross-check of a pure state: Stim compares the stabilizers, and Qiskit the amplitudes.

If there are too many amplitudes, a third check compares what the stabilizers leave open: the global phase.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from tg_quantum.adapters._sources import CIRCUITS, WITHOUT_PHASE
from tg_quantum.adapters.stim._objects import to_stim_stabilizers
from tg_quantum.core._graph import in_zero, induced
from tg_quantum.core._info import info_of
from tg_quantum.core._state import TwoGraphState, array_of, extra_angle_of, state_of
from tg_quantum.verify._report import PHASE_CHECK, CannotCheck, Check, Disagreement, PhaseDiffers, run_check
from tg_quantum.verify.referees._memory import require_vector
from tg_quantum.verify.states._case import Case
from tg_quantum.verify.states._differences import compare_amplitudes, compare_phase, compare_stabilizers
from tg_quantum.verify.states._references import ReplayedReference, reference_of

_MOST_SLACK = 0.38
"""Two stabilizer states, with powers of ω as their phases, lie at least |1 - ω| ≈ 0.765 apart. This is just under half
of that, so at most one of them lies so near to any vector."""


class PureCheck:
    """Compares the ``given`` state with what the referees make of the source, which we have converted to ``ours``.

    A qubit is *idle* if nothing in the source acts on it. Past ``dense_qubits`` the referees leave such qubits out, and
    the given state need only have them in |0⟩.
    """

    def __init__(self, case: Case, given: TwoGraphState, ours: TwoGraphState, *, up_to_phase: bool) -> None:
        self._case = case
        self._given = given
        self._ours = ours
        self._compares_phase = not up_to_phase and self._both_have_a_phase()

        self._reference = reference_of(case.conversion, case.content, case.dense_qubits)
        positions = self._reference.positions
        self._qubits_in_use = [qubit for qubit, position in enumerate(positions) if position is not None]
        self._num_idle = len(positions) - len(self._qubits_in_use)

    def run(self) -> list[Check]:
        stabilizers = run_check("Stim stabilizers", self._check_stabilizers)
        amplitudes = run_check("Qiskit amplitudes", self._check_amplitudes)
        only_phase_is_open = stabilizers.status == "passed" and amplitudes.status == "skipped"
        if only_phase_is_open and self._compares_phase and self._phase_could_be_wrong():
            return [stabilizers, amplitudes, run_check(PHASE_CHECK, self._check_phase)]
        return [stabilizers, amplitudes]

    def _both_have_a_phase(self) -> bool:
        if self._given is self._ours:
            # Our own conversion must keep even a phase that is only a convention, wherever the referees have one.
            return self._case.conversion.kind not in WITHOUT_PHASE
        return info_of(self._ours).has_phase and info_of(self._given).has_phase

    def _phase_could_be_wrong(self) -> bool:
        """Not if the state is our own reading of a graph or of a saved state, whose phase is merely copied."""
        return self._case.conversion.kind in CIRCUITS or self._given is not self._ours

    def _slack(self) -> float:
        """How far the given state may lie from the referees' vector.

        Many roundings may add up to any distance. That excuses the state which they led to, and no other.
        """
        slack = self._case.slack
        if slack <= _MOST_SLACK:
            return slack
        is_rounded_state = self._given == self._ours if self._compares_phase else self._given.equiv(self._ours)
        return slack if is_rounded_state else _MOST_SLACK

    def _check_stabilizers(self) -> str:
        state = self._state_in_use
        inverse = self._reference.inverse_tableau()
        with self._case.with_excuses(Disagreement):
            agreement = compare_stabilizers(
                to_stim_stabilizers(state), inverse, self._reference.held_positions, self._qubits_in_use
            )
        return self._with_note_on_idle_qubits(agreement)

    def _check_amplitudes(self) -> str:
        state = self._state_in_use
        width = self._reference.width
        if width > self._case.dense_qubits:
            qubits = "qubits in use" if self._num_idle else "qubits"
            raise CannotCheck(f"{width} {qubits}; dense vectors are compared up to {self._case.dense_qubits}")
        require_vector(width)
        names = self._qubits_in_use if self._num_idle else None
        reference = self._reference.amplitudes()
        # The check of the stabilizers has the excuse for any other difference.
        with self._case.with_excuses(PhaseDiffers):
            agreement = compare_amplitudes(reference, state, self._compares_phase, self._slack(), names)
        return self._with_note_on_idle_qubits(agreement)

    def _check_phase(self) -> str:
        if not isinstance(self._reference, ReplayedReference):
            raise CannotCheck("Stim follows the phase only through gates")
        anchor = self._reference.anchor()
        with self._case.with_excuses(PhaseDiffers):
            return compare_phase(anchor, self._state_in_use, self._slack())

    @cached_property
    def _state_in_use(self) -> TwoGraphState:
        """The given state without its idle qubits. Any check fails here if the size is wrong, or one is not in |0⟩."""
        given = self._given
        self._case.require_same_size(len(self._reference.positions))
        if not self._num_idle:
            return given

        is_accounted_for = in_zero(array_of(given))
        is_accounted_for[self._qubits_in_use] = True
        if not is_accounted_for.all():
            qubit = np.flatnonzero(~is_accounted_for)[0]
            source = self._case.source_name
            raise Disagreement(f"nothing in the {source} acts on qubit {qubit}, yet the state does not have it in |0⟩")
        return state_of(induced(array_of(given), np.array(self._qubits_in_use, np.int64)), extra_angle_of(given))

    def _with_note_on_idle_qubits(self, agreement: str) -> str:
        if not self._num_idle:
            return agreement
        return f"{agreement}; {self._num_idle:,} idle qubits are in |0⟩"
