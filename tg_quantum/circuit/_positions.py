"""Where the places of a lowered circuit lie in the circuit that the user wrote.

A circuit that is lowered with a MARK after each gate has *places*, at which another gate could be inserted. Place 0 is
its start, and place k is the k-th MARK that a run meets, so a MARK in a loop is a new place in each pass. There may be
millions of places, and few are ever shown. So each is looked up only when it is asked for.

A *position* is a place in the user's terms, with its line. A *point* is a spot in the circuit as it is written, which
is one place for each time that a run meets it.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple, Protocol, TypeAlias

from tg_quantum.gf2._packing import Ints

KIND_OF_MARK = 3
"""The column of the program, c, in which a MARK that follows a gate has one of these kinds."""

(
    NUMBERED,  # a count of gates names the place: any place of a Stim circuit, and an outermost one of a Qiskit circuit
    NESTED,  # it lies in the body of a Qiskit instruction
    NO_STATE,  # gates that are Clifford only together stand on both sides of it, so no gate can be inserted
) = range(3)

Line: TypeAlias = int | str | None
"""A line of a file: its number, a string that also names an included file, or None if it is not known."""


class Position(NamedTuple):
    """One place, in the user's terms."""

    number: int
    """How many gates lie before it. In Qiskit each outermost instruction counts as one, even one that it lies in."""
    line: Line
    """The line of the last of those."""
    words: str
    """Such as "after gate 2 (line 3)"."""
    is_nested: bool = False
    """Whether it lies in the body of the Qiskit instruction with that number."""
    recurs: bool = False
    """Whether a run may meet the same written point again: in another pass of a loop, or another use of a gate."""


START = Position(0, None, "at the start")


class Recurrence(NamedTuple):
    """A point that is written once and met many times, as in the body of a loop or the definition of a gate."""

    places: Ints
    """In ascending order."""
    qubits: Ints | None
    """Row k has the qubits for which the point's own qubits 0, 1, … stand at ``places[k]``. None if they are the
    circuit's."""
    words: str
    """Such as "after gate 2 of the loop that is gate 5, in every pass"."""
    follows_gate: bool
    """Whether just one gate separates it from an earlier recurrence, where any repair that spares that gate's qubits
    would do as well."""


class Positions(Protocol):
    """What an adapter knows of the places of a circuit that it has lowered."""

    def __getitem__(self, index: int) -> Position:
        """The position of the MARK that a run meets after ``index`` others. It is place ``index + 1``."""

    def easiest(self, first: int, last: int) -> int:
        """The place from ``first`` to ``last`` that is easiest to edit: the first that lies in the fewest bodies."""

    def recurrences(self) -> Iterator[Recurrence]:
        """Each point that a run meets more than once."""


def position_at(positions: Positions, place: int) -> Position:
    return START if place == 0 else positions[place - 1]


def line_in_words(line: Line, index: int = 0, num_gates: int = 1) -> str:
    """What follows the name of a gate: " (line 3)", or nothing. If the line has several gates, it says which."""
    if not line:
        return ""
    if num_gates == 1:
        return f" (line {line})"
    return f" (line {line}, gate {index + 1} of the {num_gates} that it applies)"
