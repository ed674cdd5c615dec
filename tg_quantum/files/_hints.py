"""What a reader is told beside the content, and what it has to tell in return."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import get_args

from tg_quantum._support._choices import Noise, QubitOrder
from tg_quantum._support._notices import Notice, NoticeKind
from tg_quantum.core._arguments import as_choice, as_int
from tg_quantum.errors import TwoGraphError


@dataclass
class Hints:
    """The user's options for reading one file, and the notices that its reader collects."""

    qubit_order: QubitOrder | None = None
    """Where a Pauli string has qubit 0. None leaves that to the format."""
    first_vertex: int | None = None
    """The number of the vertex that becomes qubit 0, which is 0 or 1. None leaves that to the format."""
    noise: Noise = "warn"
    """What becomes of the noise in an OpenQASM file."""
    folder: Path = Path()
    """Where the files that this one includes are looked for."""
    notes: list[Notice] = field(default_factory=list)
    """What was assumed or passed over. The command shows these."""
    doubts: list[Notice] = field(default_factory=list)
    """Where another reading is plausible. These become warnings."""

    def __post_init__(self) -> None:
        if self.qubit_order is not None:
            as_choice(self.qubit_order, "qubit_order", get_args(QubitOrder))
        if self.first_vertex is not None and as_int(self.first_vertex, "first_vertex") not in (0, 1):
            raise TwoGraphError(f"first_vertex must be 0 or 1, not {self.first_vertex}")

    def note(self, text: str, kind: NoticeKind = NoticeKind.READING) -> None:
        """Tell what was assumed or passed over."""
        self.notes.append(Notice(kind, text))

    def doubt(self, text: str) -> None:
        """Tell of a choice between readings that the user should check."""
        self.doubts.append(Notice(NoticeKind.AMBIGUOUS, text))

    def fresh(self) -> Hints:
        """The same hints for another attempt, with nothing told yet."""
        return replace(self, notes=[], doubts=[])
