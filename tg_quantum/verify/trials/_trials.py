"""Trying a user's function on random circuits, and shrinking one on which it fails.

A *judge* says whether the function is right on one circuit. The judges themselves are in ``api/_check_functions.py``,
since they call the public checks. This module only asks them.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from tg_quantum._support._choices import Dialect
from tg_quantum._support._display import Shown
from tg_quantum.gf2._random import Seed, generator
from tg_quantum.verify._report import Check, CrossCheckReport, Status, failed_checks
from tg_quantum.verify.trials._circuits import Trial, random_trials, sizes_up_to, widths_of_gates
from tg_quantum.verify.trials._shrinking import smaller_trials

if TYPE_CHECKING:
    import stim
    from qiskit import QuantumCircuit

Judge = Callable[[Trial], CrossCheckReport | None]
"""Gives the report of a fault, or None if it finds none. It may also raise ``TooWide`` or ``Undecidable``."""


class TooWide(Exception):
    """A judge cannot take circuits of this size, nor larger ones. The trials end there."""


class Undecidable(Exception):
    """A judge cannot tell whether this trial is right. It counts as neither passed nor failed."""


@dataclass(frozen=True, repr=False)
class TrialResult(Shown):
    """The result of ``check_simulator`` or ``check_transform``. Its truth value is ``ok``.

    Printing a failure shows Python that makes the circuit, and what was wrong with the function's result for it.

    Attributes
    ----------
    ok
        Whether the function failed on no circuit, and passed on at least one.
    circuit
        The smallest circuit found on which it fails, as Stim's or Qiskit's; None if it failed on none.
    report
        The checks of the function's result for that circuit. Without a failure, one line that counts the circuits.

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

    def assert_ok(self) -> None:
        """Raise an AssertionError unless the result is ``ok``, so that one line makes a test.

        Raises
        ------
        AssertionError
            If the function failed on a circuit, with that circuit and the fault; or if no circuit could be judged.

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
        return "\n".join(["it fails on", self._code, *map(str, failures)])

    def __repr__(self) -> str:
        return f"<TrialResult: {'; '.join(str(self).splitlines())}>"


def run_trials(
    judge: Judge, dialect: Dialect, gates: Iterable[str] | None, seed: Seed, max_qubits: int | None
) -> TrialResult:
    """Ask the judge about ever larger random circuits, until it finds a fault or there are no more."""
    sizes = sizes_up_to(max_qubits)
    trials = random_trials(dialect, widths_of_gates(dialect, gates), sizes, generator(seed))
    num_passed = 0
    num_undecided = 0
    widest = 0
    for trial in trials:
        try:
            report = judge(trial)
            if report is not None:
                return _shrunk_failure(judge, trial, report)
            num_passed += 1
        except Undecidable:
            num_undecided += 1
        except TooWide:
            break
        widest = trial.width

    why = f"{num_passed} circuits of up to {widest} qubits"
    if num_undecided:
        why += f"; {num_undecided} more gave gates that are not Clifford in small blocks"
    status: Status = "passed" if num_passed else "skipped"
    return TrialResult(ok=num_passed > 0, circuit=None, report=CrossCheckReport((Check("trials", status, why),)))


def _shrunk_failure(judge: Judge, trial: Trial, report: CrossCheckReport) -> TrialResult:
    """Go on to a smaller trial that also fails, for as long as there is one."""
    while (smaller := _first_failure(judge, smaller_trials(trial))) is not None:
        trial, report = smaller
    return TrialResult(ok=False, circuit=trial.circuit(), report=report, _code=trial.code())


def _first_failure(judge: Judge, trials: Iterable[Trial]) -> tuple[Trial, CrossCheckReport] | None:
    for trial in trials:
        try:
            report = judge(trial)
        except (Undecidable, TooWide):
            continue  # The fault that is being shrunk stands, whatever becomes of a smaller trial.
        if report is not None:
            return trial, report
    return None
