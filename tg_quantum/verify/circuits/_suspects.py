"""Where the smallest gate would repair a circuit.

At each place in the circuit exactly one inserted Clifford repairs it, the *difference* (``repairs/_difference.py``).
Its *width* is the number of qubits that it acts on. If the circuit has one fault, the difference is a small gate where
the fault is, and tends to spread as it moves away. So a *suspect* is a stretch of places at which it is narrowest.

The attributes of a suspect name only places that a count of gates can name, so its repair always works at its start.
A fault may lie deeper, in the body of a Qiskit instruction. So the narrowest stretches are also found among all places,
and those are what is printed. If no one gate outside the loops is the repair, ``repairs/_recurring_fault.py``
searches too.

The gates are gone through three times: to find the difference at the start, to find its width at each place, and to
read it off at the few places that are kept. Each time a gate costs about n/64 steps on n qubits.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import stim

from tg_quantum._support._display import Shown
from tg_quantum._support._progress import Report, part, silent
from tg_quantum.adapters._sources import Source, lower
from tg_quantum.circuit._nodes import Block
from tg_quantum.circuit._positions import (
    KIND_OF_MARK,
    NO_STATE,
    NUMBERED,
    START,
    Line,
    Position,
    Positions,
    line_in_words,
    position_at,
)
from tg_quantum.circuit._program import MARK, Program
from tg_quantum.circuit._unrolling import rows_as_run
from tg_quantum.gf2._packing import Bits, Ints
from tg_quantum.simulation._settings import RunSettings
from tg_quantum.verify.circuits.repairs._advice import WIDEST_GATE, Advice, Whereabouts, worth_telling
from tg_quantum.verify.circuits.repairs._difference import Difference
from tg_quantum.verify.circuits.repairs._recurring_fault import find_recurring_repair
from tg_quantum.verify.circuits.repairs._repair_circuit import WIDEST_QUICK, circuit_of

_MOST_SUSPECTS = 8
"""More would miss fewer faults in a repetitive circuit, but each is a line to read and a tableau to keep."""

_NUM_STAGES = 5
"""The parts of the progress bar, which ``find_suspects`` names."""


@dataclass(frozen=True)
class Suspect(Shown):
    """A stretch of the second circuit of a ``Comparison`` in which one inserted gate would make it equal the first.

    A place in the circuit is given as the number of gates before it. In a Stim circuit, "H 0 1" is two gates and
    "CX 0 1" is one, and loops are unrolled. In a Qiskit circuit, each outermost instruction counts as one.

    Printing a suspect says more than its attributes do. It names the pass of a loop, and the place inside a box, a loop
    or a gate's definition if the fault lies there. It also tells of a repair to make in every pass or every use.

    Attributes
    ----------
    start
        The first place of the stretch.
    stop
        Its last place. At each place from ``start`` to here, some gate on as few qubits would repair the circuit.
    qubits
        The qubits that ``repair`` acts on. For a transpiled circuit they are physical ones.
    repair
        The Stim circuit to insert at ``start``. It makes the two circuits equal up to a global phase.
    lines
        If the second circuit came from a file, the lines of the gates just before ``start`` and ``stop``; else None.
        Each is a number, a string that also names an included file, or None where no line is known.

    Examples
    --------
    >>> right = stim.Circuit("H 0 \\n CX 0 1 \\n S 1 \\n CX 1 2 \\n H 1 \\n CX 1 0")
    >>> lacks_s = stim.Circuit("H 0 \\n CX 0 1 \\n CX 1 2 \\n H 1 \\n CX 1 0")
    >>> suspect = tg.compare_circuits(right, lacks_s).suspects[0]
    >>> suspect.start, suspect.stop, suspect.qubits, str(suspect.repair)
    (2, 4, (1,), 'S 1')
    """

    start: int
    stop: int
    qubits: tuple[int, ...]
    repair: stim.Circuit
    lines: tuple[int | str | None, int | str | None] | None
    _advice: tuple[Advice, ...] = field(default=(), repr=False, compare=False)
    """What is printed. If there is none, the other fields are put into words."""

    def __str__(self) -> str:
        return "\n".join(suspects_in_words([self]))


def suspects_in_words(suspects: Iterable[Suspect]) -> list[str]:
    """The lines to print for all suspects of a comparison. A repair that says nothing more gets none."""
    advice = [one for suspect in suspects for one in _advice_of(suspect)]
    return [str(one) for one in worth_telling(advice)]


def _advice_of(suspect: Suspect) -> tuple[Advice, ...]:
    if suspect._advice:  # noqa: SLF001
        return suspect._advice  # noqa: SLF001
    first_line, last_line = suspect.lines or (None, None)
    first = _after_gate(suspect.start, first_line)
    whereabouts = Whereabouts(first, first, _after_gate(suspect.stop, last_line))
    return (Advice(suspect.repair, suspect.qubits, first.words, whereabouts),)


def _after_gate(number: int, line: Line) -> Position:
    return Position(number, line, f"after gate {number}{line_in_words(line)}") if number else START


@dataclass
class _Stretch:
    """Consecutive places at which the difference is equally narrow."""

    first: int
    last: int


class _Narrowest:
    """The first stretches in which the difference is narrowest, among the places that have been added so far."""

    def __init__(self, width_at_start: int) -> None:
        self.width = width_at_start
        self._stretches = [_Stretch(0, 0)]
        self._latest_place = 0

    @property
    def stretches(self) -> list[_Stretch]:
        """A very wide repair has tens of thousands of gates, and a second one would say nothing new."""
        return self._stretches[:1] if self.width > WIDEST_QUICK else self._stretches

    def add(self, places: Ints, widths: Ints) -> None:
        """Add the next places, each with the width of the difference there."""
        if len(places) == 0:
            return
        if widths.min() < self.width:
            self.width = int(widths.min())
            self._stretches = []
        for begin, end in _runs_of_true(widths == self.width)[:_MOST_SUSPECTS].tolist():
            goes_on_from_before = begin == 0 and self._stretches and self._stretches[-1].last == self._latest_place
            if goes_on_from_before:
                self._stretches[-1].last = int(places[end - 1])
            elif len(self._stretches) < _MOST_SUSPECTS:
                self._stretches.append(_Stretch(int(places[begin]), int(places[end - 1])))
        self._latest_place = int(places[-1])


def _runs_of_true(flags: Bits) -> Ints:
    """A row [begin, end) for each run of consecutive flags that are set."""
    changes = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return changes.reshape(-1, 2)


class _Clifford(NamedTuple):
    tableau: stim.Tableau
    qubits: list[int]


class _Repair(NamedTuple):
    circuit: stim.Circuit
    qubits: tuple[int, ...]


def find_suspects(
    wanted: stim.Tableau, source: Source, settings: RunSettings, report: Report = silent
) -> tuple[Suspect, ...]:
    """Find where one gate would give a unitary circuit the tableau ``wanted``, which is on its own physical qubits."""
    stages = [part(report, stage / _NUM_STAGES, 1 / _NUM_STAGES) for stage in range(_NUM_STAGES)]
    report_start, report_widths, report_reading, report_writing, report_recurring = stages
    (block,) = lower(source, replace(settings, physical=True, marks="gate")).nodes
    assert isinstance(block, Block) and block.positions is not None
    program, positions = block.program, block.positions

    at_start = Difference(wanted, _instructions(program, report_start))
    numbered, anywhere = _narrowest_stretches(at_start.copy(), program, report_widths)
    easiest = [_easiest_place(stretch, positions) for stretch in anywhere.stretches]
    firsts = [stretch.first for stretch in numbered.stretches + anywhere.stretches]
    differences = _differences_at(sorted({*firsts, *easiest}), at_start, program, report_reading)
    repairs = _written_out(differences, report_writing)

    advice: list[list[Advice]] = [[] for _ in numbered.stretches]  # For each suspect.
    for stretch, place in zip(anywhere.stretches, easiest, strict=True):
        owner = _suspect_to_tell_of(place, anywhere.width, numbered)
        advice[owner] += _advice_on(stretch, place, positions, repairs)

    most_qubits = _widest_useful_recurring_repair([one for some in advice for one in some])
    if most_qubits > 0:
        recurring = find_recurring_repair(wanted, program, positions, most_qubits, report_recurring)
        if recurring is not None:
            advice[0].insert(0, recurring)

    suspects = []
    for stretch, its_advice in zip(numbered.stretches, advice, strict=True):
        first = position_at(positions, stretch.first)
        last = position_at(positions, stretch.last)
        repair = repairs[stretch.first]
        lines = (first.line, last.line) if source.format else None
        suspects.append(Suspect(first.number, last.number, repair.qubits, repair.circuit, lines, tuple(its_advice)))
    report(1.0)
    return tuple(suspects)


def _instructions(program: Program, report: Report) -> Iterator[Ints]:
    """The gates and marks as a run meets them, in slices."""
    num_done = 0
    for rows in rows_as_run(program):
        yield program.code[rows]
        num_done += len(rows)
        report(num_done / program.num_operations)


def _narrowest_stretches(difference: Difference, program: Program, report: Report) -> tuple[_Narrowest, _Narrowest]:
    """Carry the difference to the end. Returns the stretches among the NUMBERED places, and those among all."""
    numbered = _Narrowest(len(difference.qubits))
    anywhere = _Narrowest(len(difference.qubits))
    num_marks = 0
    for instructions in _instructions(program, report):
        is_mark = instructions[:, 0] == MARK
        widths = difference.move_past(instructions)[is_mark]
        kinds = instructions[is_mark, KIND_OF_MARK]
        places = num_marks + 1 + np.arange(len(kinds))
        num_marks += len(kinds)
        numbered.add(places[kinds == NUMBERED], widths[kinds == NUMBERED])
        anywhere.add(places[kinds != NO_STATE], widths[kinds != NO_STATE])
    return numbered, anywhere


def _easiest_place(stretch: _Stretch, positions: Positions) -> int:
    if stretch.first == 0:  # The start lies in no loop or other body.
        return 0
    return positions.easiest(stretch.first, stretch.last)


def _suspect_to_tell_of(place: int, width: int, numbered: _Narrowest) -> int:
    """The index of the suspect whose stretch has this place. The first takes any other advice, and any narrower."""
    if width == numbered.width:
        for index, stretch in enumerate(numbered.stretches):
            if stretch.first <= place <= stretch.last:
                return index
    return 0


def _advice_on(stretch: _Stretch, easiest: int, positions: Positions, repairs: dict[int, _Repair]) -> list[Advice]:
    """Name the easiest place. If the stretch begins deeper, in a box say, and needs another repair there, name both."""
    first = position_at(positions, stretch.first)
    last = position_at(positions, stretch.last)
    places = [easiest]
    if not first.recurs and repairs[stretch.first] != repairs[easiest]:
        places.insert(0, stretch.first)
    advice = []
    for place in places:
        at = position_at(positions, place)
        advice.append(Advice(repairs[place].circuit, repairs[place].qubits, at.words, Whereabouts(first, at, last)))
    return advice


def _widest_useful_recurring_repair(advice: list[Advice]) -> int:
    """The most qubits on which a recurring repair would be worth telling, beside this advice for single places.

    It may be as wide as they are. But it must be narrower if one of them is simple, and needs nothing written out.
    """
    width = len(advice[0].qubits)
    if any(one.is_simple and not one.needs_unrolling for one in advice):
        width -= 1
    return min(width, WIDEST_GATE)


def _differences_at(
    places: list[int], difference: Difference, program: Program, report: Report
) -> dict[int, _Clifford]:
    """Carry the difference from the start, and read it off at each of these places, which are in ascending order."""
    slices = _instructions(program, report)
    waiting = np.zeros((0, 4), np.int64)  # What is left of the present slice.
    present_place = 0
    differences = {}
    for place in places:
        while present_place < place:
            if len(waiting) == 0:
                waiting = next(slices)
            marks = np.flatnonzero(waiting[:, 0] == MARK)
            num_needed = place - present_place
            if num_needed <= len(marks):
                end = int(marks[num_needed - 1]) + 1
                present_place = place
            else:
                end = len(waiting)
                present_place += len(marks)
            difference.move_past(waiting[:end])
            waiting = waiting[end:]
        differences[place] = _Clifford(difference.tableau(), difference.qubits)
    return differences


def _written_out(differences: dict[int, _Clifford], report: Report) -> dict[int, _Repair]:
    repairs = {}
    for index, (place, (tableau, qubits)) in enumerate(differences.items()):
        its_report = part(report, index / len(differences), 1 / len(differences))
        repairs[place] = _Repair(circuit_of(tableau, qubits, its_report), tuple(qubits))
    return repairs
