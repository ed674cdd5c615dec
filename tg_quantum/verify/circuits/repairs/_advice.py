"""What a user is told to do about a suspect: which gates to insert, and where."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import stim

from tg_quantum._support._display import listed
from tg_quantum.circuit._positions import Position, line_in_words

_WIDEST_SPELT = 8
"""A repair on more qubits is not spelt out gate by gate in a message, since it would fill the screen."""

_MOST_QUBITS_LISTED = 12
"""A message cuts a longer list short."""

WIDEST_GATE = 2
"""The most qubits on which one missing or wrong gate is likely to need a repair."""


class Whereabouts(NamedTuple):
    """The first and the last place of a stretch, and the place in it for which a repair is given."""

    first: Position
    at: Position
    last: Position

    def in_words(self) -> str:
        first, last = self.first, self.last
        if first.number == last.number == 0:
            return "at the start"
        if first.number == last.number:
            side = "inside" if first.is_nested else "just after"
            return f"{side} gate {first.number}{line_in_words(first.line)}"
        if first.number == 0:
            return f"between the start and gate {last.number}{line_in_words(last.line)}"
        between = f"between gates {first.number} and {last.number}"
        if first.line == last.line:
            return between + line_in_words(first.line)
        return f"{between} (lines {first.line} and {last.line})"


class Advice(NamedTuple):
    """A repair and where to insert it. It prints as one line of a comparison."""

    repair: stim.Circuit
    qubits: tuple[int, ...]
    words: str
    """Where to insert the repair, such as "after gate 2 (line 3)"."""
    whereabouts: Whereabouts | None = None
    """None if the fault recurs, and the repair with it."""

    @property
    def is_simple(self) -> bool:
        """Whether it is one short instruction, such as "S 1", "CX 0 1" or "H 0 1"."""
        words = str(self.repair).split()
        is_one_instruction = len(words) == 1 + len(self.qubits)
        return is_one_instruction and len(self.qubits) <= WIDEST_GATE

    @property
    def needs_unrolling(self) -> bool:
        """Whether it is for one pass of a loop, or one use of a gate, which the user would have to write out."""
        return self.whereabouts is not None and self.whereabouts.at.recurs

    def __str__(self) -> str:
        if len(self.qubits) <= _WIDEST_SPELT:
            gates = "`" + str(self.repair).replace("\n", "; ") + "`"
        else:
            gates = f"a Clifford gate on the qubits {listed(self.qubits, _MOST_QUBITS_LISTED)}"
        return f"{self._diagnosis()} Inserting {gates} {self.words} makes the circuits equal up to a global phase."

    def _diagnosis(self) -> str:
        if self.whereabouts is None:
            return "The fault is probably in a part of the second circuit that runs more than once."
        if len(self.qubits) > WIDEST_GATE:
            return (
                f"The narrowest repair that was found acts on {len(self.qubits):,} qubits, "
                "so the second circuit probably has several faults, or one that is wide."
            )
        return f"The fault is probably {self.whereabouts.in_words()} of the second circuit."


def worth_telling(advice: Sequence[Advice]) -> list[Advice]:
    """Any recurring repair, and the narrowest of the others. Wide ones say little, so at most one of them is told."""
    recurring = [one for one in advice if one.whereabouts is None]
    others = [one for one in advice if one.whereabouts is not None]
    least_width = min((len(one.qubits) for one in others), default=0)
    narrowest = [one for one in others if len(one.qubits) == least_width]
    if least_width > WIDEST_GATE:
        return recurring or narrowest[:1]
    easy = [one for one in narrowest if not one.needs_unrolling]
    if recurring:  # It spares the user from writing out a loop or a definition.
        return recurring + easy
    return easy + [one for one in narrowest if one.needs_unrolling]
