"""Where each place of a Qiskit circuit lies among its loops, boxes and gate definitions (see ``_bodies.py``)."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from tg_quantum.adapters.qiskit._bodies import BODY_OF_MARK, Body, Naming, rows_of_marks
from tg_quantum.adapters.qiskit._places import line_of_instruction
from tg_quantum.adapters.qiskit._recurrences import Recurrences
from tg_quantum.circuit._positions import KIND_OF_MARK, NESTED, NO_STATE, Position, Recurrence
from tg_quantum.circuit._program import Program


class InstructionPositions:
    """The ``Positions`` of a Qiskit circuit.

    ``has_all_uses`` says whether each use of a user's gate is among the bodies. If not, we cannot tell what a change to
    a definition would do.
    """

    def __init__(self, program: Program, bodies: list[Body], has_all_uses: bool) -> None:
        self._program = program
        self._bodies = bodies
        self._has_all_uses = has_all_uses
        self._naming = Naming()
        self._depths = np.array([body.depth for body in bodies])

    def __getitem__(self, index: int) -> Position:
        row, num_earlier_visits = self._row_of_mark(index)
        _, body_index, number, kind = self._program.code[row].tolist()
        body = self._bodies[body_index]
        words = self._naming.point_in_words(body, number)
        ending = ", in that use alone and on the qubits of the whole circuit," if body.is_in_definition else ""
        recurs = self._naming.shares_its_line(body, number)

        # Go outwards, and name each instruction that holds the place. The visits count the passes of the loops like
        # the digits of a number, with the innermost loop's as the lowest.
        while body.outer is not None:
            if body.passes is not None:
                num_earlier_visits, this_pass = divmod(num_earlier_visits, len(body.passes))
                words += f" in pass {body.passes[this_pass] + 1} alone"
                recurs = True
            elif body.is_in_definition:
                recurs = recurs or self._num_uses(body) > 1
            number = body.position + 1
            words += f" of {body.name} that is {self._naming.gate_in_words(body.outer, number)}"
            body = body.outer
        line = line_of_instruction(body.circuit, number - 1)
        return Position(number, line, words + ending, is_nested=kind == NESTED, recurs=recurs)

    def _num_uses(self, definition: Body) -> int:
        return sum(body.gate_name == definition.gate_name for body in self._bodies)

    def easiest(self, first: int, last: int) -> int:
        best, least_depth = first, math.inf
        num_earlier = 0
        for rows in rows_of_marks(self._program):
            places = num_earlier + 1 + np.arange(len(rows))
            num_earlier += len(rows)
            marks = self._program.code[rows]
            is_candidate = (first <= places) & (places <= last) & (marks[:, KIND_OF_MARK] != NO_STATE)
            depths = self._depths[marks[is_candidate, BODY_OF_MARK]]
            if len(depths) and depths.min() < least_depth:
                best, least_depth = int(places[is_candidate][depths.argmin()]), depths.min()
        return best

    def recurrences(self) -> Iterator[Recurrence]:
        return iter(Recurrences(self._program, self._bodies, self._has_all_uses, self._naming))

    def _row_of_mark(self, index: int) -> tuple[int, int]:
        """The row of the MARK that a run meets after ``index`` others, and how often it has met that row before."""
        visits = np.zeros(len(self._program.code), np.int64)
        for rows in rows_of_marks(self._program):
            np.add.at(visits, rows[:index], 1)
            if index < len(rows):
                return int(rows[index]), int(visits[rows[index]])
            index -= len(rows)
        raise IndexError(index)
