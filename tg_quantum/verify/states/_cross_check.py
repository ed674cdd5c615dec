"""Comparing a state with what Stim and Qiskit make of the same source: which checks are made, and on what."""

from __future__ import annotations

from dataclasses import replace

from tg_quantum._support._limits import limit
from tg_quantum.adapters._conversion import AnyConversion, convert_any
from tg_quantum.adapters._sources import Source
from tg_quantum.core._info import info_of, set_info
from tg_quantum.core._labels import in_order_of
from tg_quantum.core._mixed import MixedState, as_mixed
from tg_quantum.core._state import TwoGraphState
from tg_quantum.errors import ImpossibleOutcomeError
from tg_quantum.simulation._settings import RunSettings
from tg_quantum.verify._report import DENSE_QUBITS, Check, CrossCheckReport, report_of_failure
from tg_quantum.verify.states._mixed_check import MixedCheck
from tg_quantum.verify.states._pure_check import PureCheck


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
    settings = replace(settings, target=_target_for_resets(state, up_to_phase))
    try:
        conversion = convert_any(source, settings, tracing=True, quiet=state is not None)
    except ImpossibleOutcomeError as error:
        return report_of_failure("record", str(error))
    return check_conversion(
        conversion, state, up_to_phase=up_to_phase, dense_qubits=dense_qubits, knows_branch=knows_branch
    )


def _target_for_resets(state: TwoGraphState | MixedState | None, up_to_phase: bool) -> TwoGraphState | None:
    """The pure state that a circuit's resets are to fit, with a phase only if that will be compared."""
    if state is None:
        return None
    target = state.purification() if isinstance(state, MixedState) else state.copy()
    if target.num_qubits > state.num_qubits:  # It has entropy, so it is the state of no branch.
        return None
    if up_to_phase:
        set_info(target, info_of(target).without_phase())
    return target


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
    source = conversion.source
    dense_qubits = int(min(dense_qubits, limit("dense_qubits")))
    # For a file, the referees start from Stim's or Qiskit's own reading of it, if there is one.
    content = source.content if source.reread is None else source.reread()
    if state is None:
        given = conversion.state
        knows_branch = True
    else:
        given = in_order_of(conversion.state, state)

    if isinstance(given, MixedState) or isinstance(conversion.state, MixedState):
        checks = MixedCheck(conversion, content, as_mixed(given), dense_qubits).run()
    else:
        pure_check = PureCheck(
            conversion, content, given, dense_qubits, up_to_phase=up_to_phase, knows_branch=knows_branch
        )
        checks = pure_check.run()

    if source.format is not None and source.reread is None:
        why = "the reading itself was not checked: the referees began from our own reading of the file"
        checks.append(Check("reading", "skipped", why))
    return CrossCheckReport(tuple(checks))
