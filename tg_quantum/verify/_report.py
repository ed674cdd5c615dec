"""The results of a check, and the exceptions by which a check ends early."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from tg_quantum._support._display import Shown
from tg_quantum.core._arguments import shorten

if TYPE_CHECKING:
    import stim

DENSE_QUBITS = 18
"""The default size up to which amplitudes are compared. Each qubit more doubles the time and the memory."""

STIM_LETTERS = "IXYZ"
"""``STIM_LETTERS[pauli[qubit]]`` is a letter of Stim's ``PauliString``. Stim's numbering is not that of ``core``."""

PHASE_CHECK = "Stim phase"
"""The name of the check of the global phase alone."""

Status = Literal["passed", "failed", "skipped"]


@dataclass(frozen=True)
class Check(Shown):
    """One line of a ``CrossCheckReport``: a single comparison, and how it came out.

    Attributes
    ----------
    name
        What was compared, such as "Stim stabilizers" or "possible shots".
    status
        "passed" if the two sides agree, "failed" if they differ, and "skipped" if the comparison could not be made.
    why
        What agreed, what differed, or what prevented the comparison. This is for people to read, not for programs.

    Examples
    --------
    >>> check = tg.cross_check(stim.Circuit("H 0 \\n CX 0 1"), ["XX", "ZZ"]).checks[0]
    >>> check.name, check.status
    ('Stim stabilizers', 'passed')
    >>> print(check)
    Stim stabilizers: passed (2 signed stabilizers agree)
    """

    name: str
    status: Status
    why: str

    def __str__(self) -> str:
        return f"{self.name}: {self.status} ({self.why})"


@dataclass(frozen=True)
class CrossCheckReport(Shown):
    """The result of ``cross_check`` or ``check_samples``. Its truth value is ``ok``, and it prints one line a check.

    Attributes
    ----------
    checks
        Each ``Check`` in the order in which it was tried, those that were skipped too.
    ok
        Whether no check failed and at least one passed.

    Examples
    --------
    >>> report = tg.cross_check(["XX", "ZZ"], ["XX", "-ZZ"])
    >>> report.ok
    False
    >>> [(check.name, check.status) for check in report.checks]
    [('Stim stabilizers', 'failed'), ('Qiskit amplitudes', 'failed')]
    """

    checks: tuple[Check, ...]

    @property
    def ok(self) -> bool:
        """Whether no check failed and at least one passed. So a report in which all were skipped is not ok."""
        statuses = {check.status for check in self.checks}
        return "passed" in statuses and "failed" not in statuses

    def __bool__(self) -> bool:
        return self.ok

    def __str__(self) -> str:
        return "\n".join(map(str, self.checks))


class Disagreement(Exception):
    """Ends a check as failed."""


class SignsDiffer(Disagreement):
    """The stabilizers agree except for their signs, as those of two measurement branches may."""


class PhaseDiffers(Disagreement):
    """Two states differ in nothing but their global phase."""


class CannotCheck(Exception):
    """Ends a check as skipped."""


def run_check(name: str, comparison: Callable[[], str]) -> Check:
    """Make a comparison, which either says what agreed, or raises ``Disagreement`` or ``CannotCheck``."""
    try:
        return Check(name, "passed", comparison())
    except Disagreement as difference:
        return Check(name, "failed", str(difference))
    except CannotCheck as reason:
        return Check(name, "skipped", str(reason))


def report_of_failure(name: str, why: str) -> CrossCheckReport:
    """A report whose only check failed."""
    return CrossCheckReport((Check(name, "failed", why),))


def failed_checks(report: CrossCheckReport) -> list[Check]:
    """The checks that failed. A report in which all were skipped has none, although it is not ``ok``."""
    return [check for check in report.checks if check.status == "failed"]


def pauli_text(pauli: stim.PauliString, source_qubits: Sequence[int] | None = None, most: int | None = 80) -> str:
    """Stim's Pauli string as, for example, +X0*Z3.

    Qubit k is shown as ``source_qubits[k]``, if given. A text of more than ``most`` characters is cut short.
    """
    factors = []
    for qubit in pauli.pauli_indices():
        name = qubit if source_qubits is None else source_qubits[qubit]
        factors.append(f"{STIM_LETTERS[pauli[qubit]]}{name}")
    sign = str(pauli)[0]
    text = sign + ("*".join(factors) or "I")
    return text if most is None else shorten(text, most)
