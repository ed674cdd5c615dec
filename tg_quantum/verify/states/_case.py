"""What the checks of a pure and of a mixed state share: how near is near enough, and what may excuse a difference."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from tg_quantum.adapters._conversion import AnyConversion
from tg_quantum.adapters._sources import CIRCUITS, VECTORS, SourceContent
from tg_quantum.core._cliffords import TOLERANCE
from tg_quantum.core._info import origin_of
from tg_quantum.core._mixed import MixedState
from tg_quantum.core._state import TwoGraphState
from tg_quantum.verify._report import Disagreement, PhaseDiffers, SignsDiffer

_ENTRIES_TO_NORM = 8
"""Rounding a gate on up to six qubits by d in each entry moves a vector by less than about this many times d."""

_ROUNDINGS_OF_A_VECTOR = 2
"""A vector is moved by up to the tolerance to make it a stabilizer state, and as far again to round its phase."""


def slack_between(conversion: AnyConversion, other: AnyConversion) -> float:
    """How far the vector of the state of ``other`` may lie from that of the source of ``conversion``."""
    slack = _slack_of(conversion)
    if other is not conversion and other.kind in (*CIRCUITS, *VECTORS):  # No other kind is rounded.
        slack += _slack_of(other)
    return slack


def _slack_of(conversion: AnyConversion) -> float:
    """A circuit is allowed the roundings that were made. Anything else counts as a vector, known to the tolerance."""
    if conversion.run is not None:
        return _ENTRIES_TO_NORM * conversion.run.rounding
    tolerance = conversion.settings.tolerance
    if tolerance <= TOLERANCE:  # The comparisons allow for the default by themselves.
        return 0.0
    return _ROUNDINGS_OF_A_VECTOR * tolerance


@dataclass(frozen=True)
class Case:
    """A state to check, and the source to check it against."""

    conversion: AnyConversion
    """Our own conversion of the source. The referees take only its branch."""
    content: SourceContent
    """What the referees start from."""
    given: TwoGraphState | MixedState
    dense_qubits: int
    knows_branch: bool
    """Whether the conversion took the branch that made the given state, so that chance is no excuse."""
    slack: float
    """How far apart two right vectors may lie, because either side was rounded."""

    @property
    def source_name(self) -> str:
        return "circuit" if self.conversion.kind in CIRCUITS else "source"

    def require_same_size(self, expected: int) -> None:
        found = self.given.num_qubits
        if found != expected:
            raise Disagreement(f"the state has {found} qubits and the {self.source_name} {expected}")

    @contextmanager
    def with_excuses(self, kind: type[Disagreement]) -> Iterator[None]:
        """To a difference of this kind inside the block, add what could explain it, short of a fault."""
        try:
            yield
        except kind as difference:
            excuse = self._excuse_in_run(difference)
            is_own_conversion = self.given is self.conversion.state
            if excuse is None and isinstance(difference, PhaseDiffers) and not is_own_conversion:
                excuse = "if one side does not keep the phase, give up_to_phase=True (--up-to-phase)"
            if excuse is None:
                raise
            raise Disagreement(f"{difference}; {excuse}") from None

    def _excuse_in_run(self, difference: Disagreement) -> str | None:
        run = self.conversion.run
        if run is None:
            return None
        settings = self.conversion.settings
        origin = origin_of(self.given)
        if origin is not None and origin.had_initial and settings.initial is None:
            return (
                "the circuit was run from |0…0⟩ here, so if it should begin where the state's own run did, "
                "give initial= (--initial)"
            )
        # Without control flow, two branches differ by a Pauli, which changes only signs and the phase.
        fits_another_branch = isinstance(difference, SignsDiffer | PhaseDiffers)
        if run.has_untried_resets and fits_another_branch:
            return "other outcomes of the resets could explain this, but the limit on qubits leaves no room to try them"
        if self.knows_branch or settings.forces_all:
            return None
        if run.measurements.dropped and not isinstance(difference, PhaseDiffers):
            return (
                "the final measurements were left out, so for a state from after them give its record as "
                "force= (--force)"
            )
        if run.is_random and run.measurements.kept and (fits_another_branch or run.circuit.has_control_flow):
            return "a random branch could explain this, so give the other side's record as force= (--force)"
        return None
