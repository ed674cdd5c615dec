"""Comparing a state with what Stim and Qiskit make of the same source: which checks are made, and on what."""

from __future__ import annotations

from tg_quantum._support._limits import limit
from tg_quantum.adapters._conversion import AnyConversion
from tg_quantum.adapters._sources import CIRCUITS, OUR_STATES, Source
from tg_quantum.core._labels import in_order_of
from tg_quantum.core._state import TwoGraphState
from tg_quantum.verify._report import DENSE_QUBITS, Check, CrossCheckReport, failed_checks
from tg_quantum.verify.states._case import Case, slack_between
from tg_quantum.verify.states._mixed_check import MixedCheck
from tg_quantum.verify.states._pure_check import PureCheck


def check_conversion(conversion: AnyConversion, *, dense_qubits: int = DENSE_QUBITS) -> CrossCheckReport:
    """Check a conversion's own state against its source."""
    return check_against(conversion, conversion, up_to_phase=False, dense_qubits=dense_qubits, knows_branch=True)


def check_against(
    conversion: AnyConversion, other: AnyConversion, *, up_to_phase: bool, dense_qubits: int, knows_branch: bool
) -> CrossCheckReport:
    """Check the state of ``other`` against the source of ``conversion``. The two may be one and the same.

    A circuit must have been converted with ``tracing``, so that the referees can follow its branch. ``knows_branch``
    says that ``conversion`` took the branch that made the state.
    """
    source = conversion.source
    has_two_sides = other is not conversion
    case = Case(
        conversion=conversion,
        # For a file, the referees start from Stim's or Qiskit's own reading of it, if there is one.
        content=source.content if source.reread is None else source.reread(),
        given=in_order_of(conversion.state, other.state),
        dense_qubits=int(min(dense_qubits, limit("dense_qubits"))),
        knows_branch=knows_branch,
        slack=slack_between(conversion, other),
    )
    if isinstance(case.given, TwoGraphState) and isinstance(conversion.state, TwoGraphState):
        checks = PureCheck(case, case.given, conversion.state, up_to_phase=up_to_phase).run()
    else:
        checks = MixedCheck(case).run()

    if has_two_sides and _needs_confirming(other.source, source):
        checks += _unless_confirmed(other, up_to_phase, dense_qubits)
    if _rests_on_our_reading(source):
        why = "the reading itself was not checked: the referees began from our own reading of the file"
        checks.append(Check("reading", "skipped", why))
    if has_two_sides and _rests_on_our_reading(other.source):
        checks.append(Check("reading of the state", "skipped", "only our own reader has read the state's file"))
    return CrossCheckReport(tuple(checks))


def _rests_on_our_reading(source: Source) -> bool:
    return source.format is not None and source.reread is None


def _needs_confirming(state: Source, source: Source) -> bool:
    """Whether the referees should also follow the side that is being checked, which we have converted ourselves.

    They should if that conversion could have gone wrong in a way that they can see: for a circuit, or for a file that
    Stim can read too. They must if the source is a state of ours. That may come from the very same conversion, which
    would then be compared with itself.
    """
    if state.kind in OUR_STATES:
        return False
    return state.kind in CIRCUITS or state.reread is not None or source.kind in OUR_STATES


def _unless_confirmed(conversion: AnyConversion, up_to_phase: bool, dense_qubits: int) -> list[Check]:
    """A line for the report if Stim and Qiskit do not confirm our conversion of the state, and otherwise none."""
    name = "our conversion of the state"
    own = check_against(conversion, conversion, up_to_phase=up_to_phase, dense_qubits=dense_qubits, knows_branch=True)
    if own.ok:
        return []
    failures = failed_checks(own)
    if failures:
        return [Check(name, "failed", failures[0].why)]
    return [Check(name, "skipped", own.checks[0].why)]
