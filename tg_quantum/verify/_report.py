"""The result of a cross-check."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from tg_quantum._support._display import Shown
from tg_quantum.core._arguments import shorten

DENSE_QUBITS = 18
"""The default size up to which amplitudes are compared."""


def sparse(pauli: Any, names: Sequence[int] | None = None, most: int | None = 80) -> str:
    """Stim's Pauli string as, for example, +X0*Z3."""
    factors = (f"{'_XYZ'[pauli[q]]}{q if names is None else names[q]}" for q in pauli.pauli_indices())
    text = str(pauli)[0] + ("*".join(factors) or "I")
    return text if most is None else shorten(text, most)


@dataclass(frozen=True)
class Check(Shown):
    """One comparison: its ``name``, its ``status``, and ``why``: what agreed, differed or prevented it."""

    name: str
    status: Literal["passed", "failed", "skipped"]
    why: str

    def __str__(self) -> str:
        return f"{self.name}: {self.status} ({self.why})"


@dataclass(frozen=True)
class CrossCheckReport(Shown):
    """The ``checks`` of one cross-check. Its truth value is ``ok``."""

    checks: tuple[Check, ...]

    @property
    def ok(self) -> bool:
        """Whether no check failed and at least one ran."""
        statuses = {check.status for check in self.checks}
        return "passed" in statuses and "failed" not in statuses

    def __bool__(self) -> bool:
        return self.ok

    def __str__(self) -> str:
        return "\n".join(map(str, self.checks))


class Disagreement(Exception):
    """Ends a check as failed."""


class SignsDiffer(Disagreement):
    """The stabilizers agree but for signs, as those of two measurement branches may."""


class CannotCheck(Exception):
    """Ends a check as skipped."""
