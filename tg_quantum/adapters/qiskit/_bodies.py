"""The circuits that the flattener has gone through, and the words that name their instructions.

A *body* is one circuit as the flattener goes through it once: the outermost circuit, a box, a pass of a loop, or one
use of a gate that the user defined. The flattener writes a MARK at the start of each inner body and after each
instruction. Its operands are the index of the body, the number of that body's instructions before it, and its kind.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

from qiskit import circuit as qc

from tg_quantum.adapters.qiskit._places import LINE_FINDER, line_of_instruction
from tg_quantum.circuit._positions import Line, line_in_words
from tg_quantum.circuit._program import MARK, Program
from tg_quantum.circuit._unrolling import rows_as_run
from tg_quantum.gf2._packing import Ints

BODY_OF_MARK = 1
"""The column of the program in which a MARK has the index of its body."""


class Body(NamedTuple):
    circuit: qc.QuantumCircuit
    qubits: Sequence[int]
    """The qubit of the outermost circuit for which each of its own stands."""
    outer: Body | None = None
    position: int = 0
    """The index, in the outer body, of the instruction that holds it."""
    passes: range | None = None
    """For the body of a loop: which passes, counted from 0, run this one copy of it."""
    gate_name: str | None = None
    """For a definition: the name of its gate."""

    @property
    def depth(self) -> int:
        return 0 if self.outer is None else self.outer.depth + 1

    @property
    def is_in_definition(self) -> bool:
        """A definition that has places holds no loop or box, so a body in one is a definition itself."""
        return self.gate_name is not None

    @property
    def as_written(self) -> Hashable:
        """A key that is the same for all passes of a loop, and for all uses of a gate. The outermost body's is None."""
        if self.outer is None or self.is_in_definition:
            return self.gate_name
        return self.outer.as_written, self.position

    @property
    def name(self) -> str:
        if self.is_in_definition:
            return f"the `{self.gate_name}`"
        return "the box" if self.passes is None else "the loop"

    @property
    def is_repeated(self) -> bool:
        """Whether a run goes through this one copy of it more than once."""
        if self.outer is None:
            return False
        has_many_passes = self.passes is not None and len(self.passes) > 1
        return has_many_passes or self.outer.is_repeated


class Naming:
    """Names the instructions of bodies by their numbers, counted from 1, and by their lines if they have any."""

    def __init__(self) -> None:
        self._lines_by_id_of_circuit: dict[int, list[Line]] = {}

    def point_in_words(self, body: Body, number: int) -> str:
        return f"after {self.gate_in_words(body, number)}" if number else "at the start"

    def gate_in_words(self, body: Body, number: int) -> str:
        lines = self.lines_of(body.circuit)
        if not lines:
            return f"gate {number}"
        line = lines[number - 1]
        index_on_line = lines[: number - 1].count(line)
        return f"gate {number}{line_in_words(line, index_on_line, num_gates=lines.count(line))}"

    def shares_its_line(self, body: Body, number: int) -> bool:
        lines = self.lines_of(body.circuit)
        return number > 0 and bool(lines) and lines.count(lines[number - 1]) > 1

    def lines_of(self, circuit: qc.QuantumCircuit) -> list[Line]:
        """The line of each instruction; or nothing, if the circuit was not read from text."""
        if LINE_FINDER not in circuit.metadata:
            return []
        if id(circuit) not in self._lines_by_id_of_circuit:
            lines = []
            # If the first is not known then none is, and each attempt to find one may read the whole file.
            if len(circuit.data) and line_of_instruction(circuit, 0):
                lines = [line_of_instruction(circuit, position) for position in range(len(circuit.data))]
            self._lines_by_id_of_circuit[id(circuit)] = lines
        return self._lines_by_id_of_circuit[id(circuit)]


def rows_of_marks(program: Program) -> Iterator[Ints]:
    """The row of each MARK as a run meets it, in slices."""
    for rows in rows_as_run(program):
        yield rows[program.code[rows, 0] == MARK]
