"""Trying a user's function on many circuits, shrinking one on which it fails, and giving the verdict.

A *judge* says whether the function is right on one circuit. The judges are in ``api/_judging_functions.py``,
since they call the public checks. This module only asks them.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from tg_quantum._support._display import Shown
from tg_quantum.verify._report import Check, CrossCheckReport, failed_checks
from tg_quantum.verify.trials._circuits import Trial
from tg_quantum.verify.trials._shrinking import shrunk

if TYPE_CHECKING:
    import stim
    from qiskit import QuantumCircuit

Judge = Callable[[Trial], None]
"""Returns only if the function is right on the trial. Otherwise it raises one of the three exceptions below."""


class Fault(Exception):
    """The function is wrong on this trial."""

    def __init__(self, report: CrossCheckReport) -> None:
        super().__init__(str(report))
        self.report = report


class TooWide(Exception):
    """A judge cannot take circuits of this size, nor larger ones, for the reason given. The trials end there."""


class Undecidable(Exception):
    """A judge cannot tell whether this trial is right, for the reason given. It has neither passed nor failed."""


@dataclass(frozen=True, repr=False)
class TrialResult(Shown):
    """The result of ``check_simulator`` or ``check_transform``. Its truth value is ``ok``.

    Printing a failure shows Python that makes the circuit, and what was wrong with the function's result for it.

    Attributes
    ----------
    ok
        Whether the function failed on no circuit, and passed on more than were left undecided.
    circuit
        The smallest circuit found on which it fails, as Stim's or Qiskit's; None if it failed on none.
    report
        The checks of the function's result for that circuit. Without a failure, a line that counts the circuits, and
        one for each thing that could not be tried.

    Examples
    --------
    >>> result = tg.check_transform(lambda circuit: circuit.reverse_ops(), gates=["x", "z"])
    >>> result.ok, result.circuit.size()
    (False, 2)
    >>> print(result.report)
    the transform: failed (the same up to a global phase of π)
    """

    ok: bool
    circuit: stim.Circuit | QuantumCircuit | None
    report: CrossCheckReport
    _code: str = ""
    _failed_only_once: bool = False

    def assert_ok(self) -> None:
        """Raise an AssertionError unless the result is ``ok``, so that one line makes a test.

        Raises
        ------
        AssertionError
            If the function failed on a circuit, with that circuit and the fault; or if too few could be judged.

        Examples
        --------
        >>> tg.check_simulator(lambda circuit: circuit.to_tableau(), max_qubits=3).assert_ok()
        """
        __tracebackhide__ = True  # So that pytest shows the user's line, and not this one.
        if not self.ok:
            raise AssertionError(str(self))

    def __bool__(self) -> bool:
        return self.ok

    def __str__(self) -> str:
        failures = failed_checks(self.report)
        if not failures:
            return str(self.report)
        lines = ["it fails on", self._code, *map(str, failures)]
        if self._failed_only_once:
            lines.append("it did not fail on a second try, so the fault depends on chance or on earlier calls")
        return "\n".join(lines)

    def __repr__(self) -> str:
        return f"<TrialResult: {'; '.join(str(self).splitlines())}>"


@dataclass
class Tally:
    """How the trials went, if none failed."""

    passed_widths: list[int] = field(default_factory=list)
    undecided_widths: list[int] = field(default_factory=list)
    why_undecided: str = ""
    """The reason for the first of them."""
    why_stopped: str | None = None

    @property
    def is_a_pass(self) -> bool:
        return len(self.passed_widths) > len(self.undecided_widths)

    @property
    def widest(self) -> int:
        """The largest size at which a trial passed."""
        return max(self.passed_widths, default=0)

    def verdict(self, remarks: list[Check]) -> TrialResult:
        """The result, with further lines on what else was or was not tried."""
        count = f"{len(self.passed_widths)} circuits of up to {self.widest} qubits"
        if self.is_a_pass:
            checks = [Check("trials", "passed", count)]
        else:
            checks = [Check("trials", "skipped", f"too few could be judged for a verdict: {count} passed")]
        if self.undecided_widths:
            widths = self.undecided_widths
            why = f"{len(widths)} circuits of {min(widths)} to {max(widths)} qubits: {self.why_undecided}"
            checks.append(Check("undecided trials", "skipped", why))
        if self.why_stopped is not None:
            checks.append(Check("wider circuits", "skipped", self.why_stopped))
        return TrialResult(ok=self.is_a_pass, circuit=None, report=CrossCheckReport((*checks, *remarks)))


def run_trials(judge: Judge, trials: Iterable[Trial]) -> TrialResult | Tally:
    """Ask the judge about each trial. Gives the first failure, shrunk; or if there is none, the tally."""
    tally = Tally()
    for trial in trials:
        try:
            judge(trial)
        except Fault as fault:
            return _shrunk_failure(judge, trial, fault.report)
        except Undecidable as reason:
            tally.undecided_widths.append(trial.width)
            tally.why_undecided = tally.why_undecided or str(reason)
        except TooWide as reason:
            tally.why_stopped = str(reason)
            break
        else:
            tally.passed_widths.append(trial.width)
    return tally


def failure_on(trial: Trial, report: CrossCheckReport) -> TrialResult:
    return TrialResult(ok=False, circuit=trial.circuit(), report=report, _code=trial.code())


def _shrunk_failure(judge: Judge, trial: Trial, report: CrossCheckReport) -> TrialResult:
    reports = [report]

    def fails(smaller: Trial) -> bool:
        try:
            judge(smaller)
        except Fault as fault:
            reports.append(fault.report)
            return True
        except (Undecidable, TooWide):
            pass  # The fault that is being shrunk stands, whatever becomes of a smaller trial.
        return False

    smallest = shrunk(trial, fails)
    fails_again = fails(smallest)
    return replace(failure_on(smallest, reports[-1]), _failed_only_once=not fails_again)
