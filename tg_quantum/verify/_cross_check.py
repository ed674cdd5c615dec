"""Comparing a state with what Stim and Qiskit make of the same source."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

import numpy as np

from tg_quantum._limits import limit
from tg_quantum.adapters._sources import WITHOUT_PHASE, Conversion
from tg_quantum.core._graph import in_zero, induced
from tg_quantum.core._labels import in_order_of
from tg_quantum.core._state import TwoGraphState, array_of
from tg_quantum.verify._memory import require_vector
from tg_quantum.verify._referees import compare_amplitudes, compare_stabilizers
from tg_quantum.verify._references import reference_of
from tg_quantum.verify._report import DENSE_QUBITS, CannotCheck, Check, CrossCheckReport, Disagreement

_ENTRIES_TO_NORM = 8
"""Rounding a gate on up to six qubits by d in each entry moves a vector by less than about this many times d."""


def _outcome(name: str, comparison: Callable[[], str]) -> Check:
    try:
        return Check(name, "passed", comparison())
    except Disagreement as difference:
        return Check(name, "failed", str(difference))
    except CannotCheck as reason:
        return Check(name, "skipped", str(reason))


def compare(
    conversion: Conversion,
    state: TwoGraphState | None = None,
    *,
    up_to_phase: bool = False,
    dense_qubits: int = DENSE_QUBITS,
) -> CrossCheckReport:
    """Check ``state``, by default the conversion's own, against the conversion's source."""
    source, most = conversion.source, int(min(dense_qubits, limit("dense_qubits")))
    reference = reference_of(conversion, source.content if source.reread is None else source.reread(), most)
    given = conversion.state if state is None else in_order_of(conversion.state, state)
    n = len(reference.positions)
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
        return TwoGraphState._of(induced(array_of(given), np.array(qubits, np.int64)), given._angle)

    def with_stim() -> str:
        positions = [position for position in reference.positions if position is not None]
        return compare_stabilizers(in_use(), reference.inverse_tableau(), positions, qubits) + idle

    def with_qiskit() -> str:
        ours = in_use()
        if reference.width > most:
            raise CannotCheck(
                f"{reference.width} qubits{' in use' * bool(idle)}; dense vectors are compared up to {most}"
            )
        require_vector(reference.width)
        with_phase = not up_to_phase and conversion.kind not in WITHOUT_PHASE
        slack = _ENTRIES_TO_NORM * conversion.rounding
        return compare_amplitudes(reference.amplitudes(), ours, with_phase, slack, qubits if idle else None) + idle

    checks = [_outcome("Stim stabilizers", with_stim), _outcome("Qiskit amplitudes", with_qiskit)]
    if source.format is not None and source.reread is None:
        why = "the reading itself was not checked: the referees began from our own reading of the file"
        checks.append(Check("reading", "skipped", why))
    return CrossCheckReport(tuple(checks))
