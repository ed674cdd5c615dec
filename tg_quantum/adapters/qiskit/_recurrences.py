"""The points of a Qiskit circuit that are written once and met many times.

Those in a loop or a definition are found from the bodies (``_bodies.py``). But the reader of OpenQASM unrolls most
loops and subroutines before the flattener sees them, and all that is left of those is that a line applies many gates.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from qiskit import circuit as qc

from tg_quantum.adapters.qiskit._bodies import Body, Naming, rows_of_marks
from tg_quantum.circuit._positions import NO_STATE, Line, Recurrence
from tg_quantum.circuit._program import Program

_OUTERMOST = 0
"""The index of the outermost body."""


class _Point(NamedTuple):
    """What a MARK stands for."""

    body: int
    number: int
    """How many instructions of the body lie before it."""


class _Gate(NamedTuple):
    name: str
    """Such as "cx on 2". It tells the number of qubits too, since gates of one name can differ in that."""
    qubits: tuple[int, ...]


class Recurrences:
    """Iterate over it to get each ``Recurrence``. The arguments are as for ``InstructionPositions``."""

    def __init__(self, program: Program, bodies: list[Body], has_all_uses: bool, naming: Naming) -> None:
        self._program = program
        self._bodies = bodies
        self._has_all_uses = has_all_uses
        self._naming = naming

    def __iter__(self) -> Iterator[Recurrence]:
        yield from self._recurrences_of_lines()
        yield from self._recurrences_of_bodies()

    def _recurrences_of_bodies(self) -> Iterator[Recurrence]:
        copies_of: dict[Hashable, dict[int, Body]] = defaultdict(dict)
        for index, body in enumerate(self._bodies):
            if body.outer is not None and (self._has_all_uses or not body.is_in_definition):
                copies_of[body.as_written][index] = body

        for copies in copies_of.values():
            body = next(iter(copies.values()))
            if body.is_in_definition and not _are_alike([copy.circuit for copy in copies.values()]):
                continue  # These are different gates of one name.
            if len(copies) == 1 and not body.is_repeated:
                continue
            of_body = self._written_body_in_words(body)
            for number in range(len(body.circuit.data) + 1):
                qubits_at = {_Point(index, number): copy.qubits for index, copy in copies.items()}
                words = self._naming.point_in_words(body, number) + of_body
                follows_gate = number > 0 and body.circuit.data[number - 1].is_standard_gate()
                yield from self._recurrence(
                    qubits_at, words, has_own_qubits=body.is_in_definition, follows_gate=follows_gate
                )

    def _written_body_in_words(self, body: Body) -> str:
        if body.is_in_definition:
            return f" of the definition of `{body.gate_name}`, on that gate's own qubits,"
        words = ""
        while body.outer is not None:
            words += f" of {body.name} that is {self._naming.gate_in_words(body.outer, body.position + 1)}"
            body = body.outer
        return f"{words}, in every pass,"

    def _recurrences_of_lines(self) -> Iterator[Recurrence]:
        """The points after and before the gates of a line: one in a loop or a subroutine, or one on whole registers."""
        points_after = self._points_after_each_line()
        all_after = {tuple(points) for points in points_after.values()}
        for line, points in points_after.items():
            gates = self._gates_before(points)
            if gates is None:
                continue
            # A line may hold a whole loop, or be one of a loop's lines and have several gates in each pass.
            periods = {_period_of([gate.name for gate in gates]), _period_of(gates)}
            are_in_one_body = len({point.body for point in points}) == 1
            for period in sorted(periods):
                if period == 1:
                    yield from self._recurrences_beside(gates, f"each gate that line {line} applies", points, all_after)
                elif period < len(gates) and are_in_one_body:
                    for index in range(period):
                        name = f"gate {index + 1} of every {period} that line {line} applies"
                        yield from self._recurrences_beside(
                            gates[index::period], name, points[index::period], all_after
                        )

    def _recurrences_beside(
        self, gates: list[_Gate], name: str, after: list[_Point], all_after: set[tuple[_Point, ...]]
    ) -> Iterator[Recurrence]:
        """Those just after these gates, and just before. ``all_after`` has the points after each whole line."""
        qubits_vary = len(set(gates)) > 1
        before = [_Point(point.body, point.number - 1) for point in after]
        for side, points in {"after": after, "before": before}.items():
            qubits_at = {point: gate.qubits for point, gate in zip(points, gates, strict=True)}
            if qubits_vary:
                words = f"{side} {name}, on that gate's own qubits,"
                yield from self._recurrence(qubits_at, words, has_own_qubits=True, follows_gate=False)
            is_after_another_line = side == "before" and tuple(points) in all_after  # That line gives these points.
            if not is_after_another_line:
                follows_gate = side == "after" and not qubits_vary
                yield from self._recurrence(
                    qubits_at, f"{side} {name}", has_own_qubits=False, follows_gate=follows_gate
                )

    def _points_after_each_line(self) -> dict[Line, list[_Point]]:
        """For each line that a run may meet more than once."""
        num_uses: Counter[Line] = Counter()
        for body in self._bodies:
            lines = self._naming.lines_of(body.circuit)
            num_uses.update(lines)
            if body.is_repeated:  # Twice is enough to show that they recur.
                num_uses.update(lines)
        points_after = defaultdict(list)
        for index, body in enumerate(self._bodies):
            for number, line in enumerate(self._naming.lines_of(body.circuit), 1):
                if num_uses[line] > 1:
                    points_after[line].append(_Point(index, number))
        return points_after

    def _gates_before(self, points: list[_Point]) -> list[_Gate] | None:
        """The gate before each point; or None if any is control flow, or lies in a definition."""
        gates = []
        for point in points:
            body = self._bodies[point.body]
            instruction = body.circuit.data[point.number - 1]
            if instruction.is_control_flow() or body.is_in_definition:
                return None
            qubits = tuple(body.qubits[body.circuit.find_bit(qubit).index] for qubit in instruction.qubits)
            gates.append(_Gate(f"{instruction.name} on {len(qubits)}", qubits))
        return gates

    def _recurrence(
        self, qubits_at: Mapping[_Point, Sequence[int]], words: str, *, has_own_qubits: bool, follows_gate: bool
    ) -> Iterator[Recurrence]:
        """These points as one recurrence, if a gate can be inserted at each."""
        if not qubits_at.keys() <= self._places_of.keys():
            return
        qubits_at_place = {place: qubits for point, qubits in qubits_at.items() for place in self._places_of[point]}
        places = sorted(qubits_at_place)
        own_qubits = np.array([qubits_at_place[place] for place in places], np.int64) if has_own_qubits else None
        yield Recurrence(np.array(places, np.int64), own_qubits, words, follows_gate)

    @cached_property
    def _places_of(self) -> dict[_Point, list[int]]:
        """The places at which a run meets each point that has a state."""
        places_of = {_Point(_OUTERMOST, 0): [0]}
        place = 0
        for rows in rows_of_marks(self._program):
            for _, body_index, number, kind in self._program.code[rows].tolist():
                place += 1
                if kind != NO_STATE:
                    places_of.setdefault(_Point(body_index, number), []).append(place)
        return places_of


def _period_of(items: Sequence[object]) -> int:
    """The length of the shortest piece of which the items are whole copies."""
    for length in range(1, len(items)):
        if len(items) % length == 0 and items[length:] == items[:-length]:
            return length
    return len(items)


def _are_alike(circuits: list[qc.QuantumCircuit]) -> bool:
    """Whether they have the same gates on the same qubits, whatever their angles."""
    outlines = set()
    distinct = {id(circuit): circuit for circuit in circuits}
    for circuit in distinct.values():
        outline = []
        for instruction in circuit.data:
            outline.append((instruction.name, *(circuit.find_bit(qubit).index for qubit in instruction.qubits)))
        outlines.add((circuit.num_qubits, *outline))
    return len(outlines) == 1
