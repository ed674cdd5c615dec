"""Where the smallest gate would repair a circuit.

At each place in the circuit exactly one inserted Clifford repairs it, the *difference* (``_difference.py``). If the
circuit has one fault, that is a small gate where the fault is, and tends to spread as it moves away. So a *suspect* is
a stretch of places at which the difference acts on the fewest qubits.

The attributes of a suspect name only places that a count of gates can name, so its repair always works at its start.
A fault may lie deeper, in the body of a Qiskit instruction. So the narrowest stretches are also found among all places,
and those are what is printed. If no one gate outside the loops is the repair, ``_recurring_fault.py`` searches too.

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
from tg_quantum.gf2._packing import Ints
from tg_quantum.simulation._settings import RunSettings
from tg_quantum.verify.circuits.repairs._advice import WIDEST_GATE, Advice, Whereabouts, worth_telling
from tg_quantum.verify.circuits.repairs._difference import Difference
from tg_quantum.verify.circuits.repairs._recurring_fault import find_recurring_repair
from tg_quantum.verify.circuits.repairs._repair_circuit import WIDEST_QUICK, circuit_of

_MOST_SUSPECTS = 8
"""More would miss fewer faults in a repetitive circuit, but each is a line to read and a tableau to keep."""

_NUM_STAGES = 5
"""For the progress: the three ways through the gates, writing out the repairs, and the search for a recurring one."""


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
    """What is printed. If there is none, as in a released pickle, the other fields are put into words."""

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
        if len(places) == 0:
            return
        if widths.min() < self.width:
            self.width = int(widths.min())
            self._stretches = []
        # A stretch begins and ends wherever this changes.
        changes = np.flatnonzero(np.diff(widths == self.width, prepend=False, append=False))
        for begin, end in changes.reshape(-1, 2)[:_MOST_SUSPECTS].tolist():
            if begin == 0 and self._stretches and self._stretches[-1].last == self._latest_place:
                self._stretches[-1].last = int(places[end - 1])
            elif len(self._stretches) < _MOST_SUSPECTS:
                self._stretches.append(_Stretch(int(places[begin]), int(places[end - 1])))
        self._latest_place = int(places[-1])


class _Repair(NamedTuple):
    circuit: stim.Circuit
    qubits: tuple[int, ...]


def find_suspects(
    wanted: stim.Tableau, source: Source, settings: RunSettings, report: Report = silent
) -> tuple[Suspect, ...]:
    """Find where one gate would give a unitary circuit the tableau ``wanted``, which is on its own physical qubits."""
    stages = [part(report, stage / _NUM_STAGES, 1 / _NUM_STAGES) for stage in range(_NUM_STAGES)]
    (block,) = lower(source, replace(settings, physical=True, marks="gate")).nodes
    assert isinstance(block, Block) and block.positions is not None
    program, positions = block.program, block.positions

    at_start = Difference(wanted, _instructions(program, stages[0]))
    numbered, anywhere = _narrowest_stretches(at_start.copy(), program, stages[1])
    easiest = [positions.easiest(stretch.first, stretch.last) if stretch.first else 0 for stretch in anywhere.stretches]
    firsts = [stretch.first for stretch in numbered.stretches + anywhere.stretches]
    repairs = _repairs_at(sorted({*firsts, *easiest}), at_start, program, stages[2], stages[3])

    # Advice goes with the suspect whose stretch it shares. Narrower advice, and any other, goes with the first.
    advice: list[list[Advice]] = [[] for _ in numbered.stretches]
    for stretch, place in zip(anywhere.stretches, easiest, strict=True):
        owners = [index for index, other in enumerate(numbered.stretches) if other.first <= place <= other.last]
        owner = owners[0] if owners and anywhere.width == numbered.width else 0
        advice[owner] += _advice_on(stretch, place, positions, repairs)

    most_qubits = _widest_useful_recurring_repair([one for some in advice for one in some])
    recurring = find_recurring_repair(wanted, program, positions, most_qubits, stages[4]) if most_qubits else None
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
        kinds = instructions[is_mark, 3]
        places = num_marks + 1 + np.arange(len(kinds))
        num_marks += len(kinds)
        numbered.add(places[kinds == NUMBERED], widths[kinds == NUMBERED])
        anywhere.add(places[kinds != NO_STATE], widths[kinds != NO_STATE])
    return numbered, anywhere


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
    """It may be as narrow as the repairs at one place, unless one of those is a single gate outside all loops."""
    width = len(advice[0].qubits)
    if any(one.is_one_gate and not one.needs_unrolling for one in advice):
        width -= 1
    return min(width, WIDEST_GATE)


def _repairs_at(
    places: list[int], difference: Difference, program: Program, report_moving: Report, report_writing: Report
) -> dict[int, _Repair]:
    """Carry the difference from the start, and read it off at each of these places, which are in ascending order."""
    slices = _instructions(program, report_moving)
    waiting = np.zeros((0, 4), np.int64)  # What is left of the present slice.
    present_place = 0
    on_qubits = {}
    for place in places:
        while present_place < place:
            if len(waiting) == 0:
                waiting = next(slices)
            marks = np.flatnonzero(waiting[:, 0] == MARK)
            num_needed = place - present_place
            end = marks[num_needed - 1] + 1 if num_needed <= len(marks) else len(waiting)
            difference.move_past(waiting[:end])
            waiting = waiting[end:]
            present_place += min(num_needed, len(marks))
        on_qubits[place] = difference.tableau(), difference.qubits

    repairs: dict[int, _Repair] = {}
    for place, (tableau, qubits) in on_qubits.items():
        report = part(report_writing, len(repairs) / len(places), 1 / len(places))
        repairs[place] = _Repair(circuit_of(tableau, qubits, report), tuple(qubits))
    return repairs
