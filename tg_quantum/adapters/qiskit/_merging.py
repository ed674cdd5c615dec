"""Merging gates that are Clifford only together.

What is not Clifford yet is held back: a 2×2 matrix for a qubit, a 4×4 one for a pair. When a pair is needed
elsewhere, its matrix must be a Clifford followed by one gate on each qubit. The Clifford goes out, and those
two gates wait on, because the transpiler fuses them with the start of the next block.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from tg_quantum.adapters.qiskit._local_split import SWAP_MATRIX, split
from tg_quantum.core._cliffords import PAULIS, TOLERANCE, Matrix, match
from tg_quantum.core._gates import GATES
from tg_quantum.errors import NotCliffordError
from tg_quantum.simulation._program import Program, ProgramBuilder

LINE_FINDER = "tg_quantum.line_of"
"""In the metadata of a circuit that we read from text: a function from an instruction's index to its line."""


class Place(NamedTuple):
    """Where an instruction stands: its circuit, its index there, and the instruction that holds that."""

    circuit: Any
    position: int
    outer: Place | None

    def _text(self) -> str:
        instruction = self.circuit.data[self.position]
        names = []
        for qubit in instruction.qubits[:8]:
            found = self.circuit.find_bit(qubit)
            register, index = found.registers[0] if found.registers else (None, found.index)
            names.append(f"{register.name if register else 'q'}[{index}]")
        numbers = [f"{p:.10g}" for p in instruction.params[:4] if isinstance(p, int | float)]
        arguments = f"({', '.join(numbers)})" if numbers else ""
        return f"`{instruction.name}{arguments} {', '.join(names)}{', …' * (len(instruction.qubits) > 8)}`"

    def __str__(self) -> str:
        top = self
        while top.outer is not None:
            top = top.outer
        inside = "" if top is self else f" (at {self._text()} inside it)"
        find_line = top.circuit.metadata.get(LINE_FINDER)
        line = f"line {find_line(top.position)}, " if find_line else ""
        return f"{line}instruction {top.position}: {top._text()}{inside}"


def not_clifford(place: Place) -> NotCliffordError:
    return NotCliffordError(
        f"{place} is not a Clifford gate to within {TOLERANCE:g}, alone or merged with its neighbours; "
        "remove it, or use Clifford gates and angles (rotations by multiples of π/2)"
    )


@dataclass(frozen=True)
class Step:
    """A unitary on one or two qubits. If it is Clifford, it is e^(i·angle) times the gates of ``word``."""

    matrix: Matrix
    word: tuple[tuple[int, int, int], ...] | None = None
    angle: float = 0.0

    @classmethod
    def of(cls, matrix: Matrix) -> Step:
        if len(matrix) == 2:
            word, after = [], [matrix]
        elif parts := split(matrix):
            word, after = [(GATES[name], a, b) for name, a, b in parts.word], list(parts.after)
        else:
            return cls(matrix)
        angle = 0.0
        for side, local in enumerate(after):
            found = match(local)
            if found is None:
                return cls(matrix)
            word.append((found[0], side, side))
            angle += found[1]
        return cls(matrix, tuple(word), angle)


@dataclass
class _Held:
    qubits: Sequence[int]
    matrix: Matrix
    places: list[Place]
    """For each of the qubits, the gate to blame."""


class Merger:
    def __init__(self) -> None:
        self.builder = ProgramBuilder()
        self.angle = 0.0
        self._held: dict[int, _Held] = {}

    def add(self, step: Step, qubits: Sequence[int], place: Place) -> None:
        held = self._held
        if step.word is not None and qubits[0] not in held and qubits[-1] not in held:
            for gate, a, b in step.word:
                self.builder.emit(gate, qubits[a], qubits[b])
            self.angle += step.angle
        elif len(qubits) == 1:
            self._add_one(step.matrix, qubits[0], place)
        else:
            self._add_two(step, qubits, place)

    def _add_one(self, matrix: Matrix, qubit: int, place: Place) -> None:
        held = self._held.setdefault(qubit, _Held([qubit], PAULIS["I"], [place]))
        if len(held.qubits) == 2:
            factors = (PAULIS["I"], matrix) if qubit == held.qubits[0] else (matrix, PAULIS["I"])
            held.matrix = np.kron(*factors) @ held.matrix
            return
        held.matrix = matrix @ held.matrix
        if found := match(held.matrix):
            self.builder.emit(found[0], qubit, qubit)
            self.angle += found[1]
            del self._held[qubit]

    def _add_two(self, step: Step, qubits: Sequence[int], place: Place) -> None:
        a, b = qubits
        pair = self._held.get(a)
        if pair is None or b not in pair.qubits:
            self._close_pair(a)
            self._close_pair(b)
            first, second = (self._held.get(q) for q in qubits)
            earlier = first or second
            blame = earlier.places[0] if earlier else place
            first, second = (held or _Held([], PAULIS["I"], [blame]) for held in (first, second))
            pair = _Held(
                qubits, np.asarray(np.kron(second.matrix, first.matrix), np.complex128), first.places + second.places
            )
            self._held[a] = self._held[b] = pair
        matrix = step.matrix if a == pair.qubits[0] else SWAP_MATRIX @ step.matrix @ SWAP_MATRIX
        pair.matrix = matrix @ pair.matrix

    def _close_pair(self, qubit: int) -> None:
        pair = self._held.get(qubit)
        if pair is None or len(pair.qubits) == 1:
            return
        parts = split(pair.matrix)
        if parts is None:
            raise not_clifford(pair.places[0])
        for name, a, b in parts.word:
            self.builder.emit(GATES[name], pair.qubits[a], pair.qubits[b])
        places = pair.places[:: -1 if ("SWAP", 0, 1) in parts.word else 1]
        for q, local, place in zip(pair.qubits, parts.after, places, strict=True):
            del self._held[q]
            self._add_one(local, q, place)

    def settle(self, qubits: Iterable[int] | None = None) -> None:
        """Everything so far on these qubits, or on all, must now be Clifford."""
        for qubit in list(self._held) if qubits is None else qubits:
            self._close_pair(qubit)
            if qubit in self._held:
                raise not_clifford(self._held[qubit].places[0])

    def take(self) -> tuple[Program, float]:
        """The program and the phase so far. What is held back goes into the next program."""
        taken = self.builder.finish(), self.angle
        self.builder, self.angle = ProgramBuilder(), 0.0
        return taken
