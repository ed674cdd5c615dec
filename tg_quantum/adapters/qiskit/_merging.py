"""Merging gates that are Clifford only together.

What is not Clifford yet is held back: a 2×2 matrix for a qubit, a 4×4 one for a pair. When a pair is needed
elsewhere, its matrix must be a Clifford followed by one gate on each qubit. The Clifford goes out, and those
two gates wait on, because the transpiler fuses them with the start of the next block. A pair that has no such
form is the start of a wider block, which ``close_block`` looks ahead for.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence, Set
from dataclasses import dataclass
from typing import Any

import numpy as np

from tg_quantum.adapters.qiskit._blocks import identity, local_gates_after, then, without
from tg_quantum.adapters.qiskit._places import Place, not_clifford
from tg_quantum.adapters.qiskit._steps import Step
from tg_quantum.circuit._program import Program, ProgramBuilder
from tg_quantum.core._cliffords import PAULIS, Matrix, nearest
from tg_quantum.core._gates import GATES
from tg_quantum.core._local_split import SWAP_MATRIX, split
from tg_quantum.errors import NotCliffordError

WIDEST_BLOCK = 4
_LONGEST_BLOCK = 1_000
"""In gates on two or more qubits. A generic unitary on four qubits takes about 100, and 300 along a line."""

Gate = tuple[Step, Sequence[int], Place]
QubitsOf = Callable[[Any], Sequence[int] | None]


@dataclass
class _Held:
    qubits: Sequence[int]
    matrix: Matrix
    places: list[Place]
    """For each of the qubits, the gate to blame."""
    distance: float = math.inf
    """From the form that would let it go out, when that was last tried."""


class Merger:
    def __init__(self, tolerance: float) -> None:
        self.builder = ProgramBuilder()
        self.angle = self.rounding = 0.0
        self.held: dict[int, _Held] = {}
        self.furthest = 0
        """The index of the last item that was taken ahead of its turn."""
        self._tolerance = tolerance

    def add(self, step: Step, qubits: Sequence[int], place: Place) -> bool:
        """Take a gate, unless it can only be part of a wider block."""
        if step.word is not None and (not self.held or self.held.keys().isdisjoint(qubits)):
            self._emit(step, qubits)
        elif len(qubits) == 1:
            self._add_one(step.matrix, qubits[0], place)
        elif len(qubits) == 2:
            return self._add_two(step, qubits, place)
        elif step.word is not None and self.settles(qubits):
            self._emit(step, qubits)
        else:
            return False
        return True

    def _emit(self, step: Step, qubits: Sequence[int]) -> None:
        for gate, a, b in step.word or ():
            self.builder.emit(gate, qubits[a], qubits[b])
        self.angle += step.angle
        self.rounding += step.distance

    def _add_one(self, matrix: Matrix, qubit: int, place: Place) -> None:
        held = self.held.setdefault(qubit, _Held([qubit], PAULIS["I"], [place]))
        if len(held.qubits) == 2:
            factors = (PAULIS["I"], matrix) if qubit == held.qubits[0] else (matrix, PAULIS["I"])
            held.matrix = np.kron(*factors) @ held.matrix
            return
        held.matrix = matrix @ held.matrix
        element, angle, held.distance = nearest(held.matrix, self._tolerance)
        if held.distance <= self._tolerance:
            self._emit(Step(held.matrix, ((element, 0, 0),), angle, held.distance), [qubit])
            del self.held[qubit]

    def _add_two(self, step: Step, qubits: Sequence[int], place: Place) -> bool:
        a, b = qubits
        pair = self.held.get(a)
        if pair is None or b not in pair.qubits:
            if not all([self._closes_pair(a), self._closes_pair(b)]):
                return False
            first, second = (self.held.get(q) for q in qubits)
            earlier = first or second
            blame = earlier.places[0] if earlier else place
            first, second = (held or _Held([], PAULIS["I"], [blame]) for held in (first, second))
            pair = _Held(
                qubits, np.asarray(np.kron(second.matrix, first.matrix), np.complex128), first.places + second.places
            )
            self.held[a] = self.held[b] = pair
        matrix = step.matrix if a == pair.qubits[0] else SWAP_MATRIX @ step.matrix @ SWAP_MATRIX
        pair.matrix = matrix @ pair.matrix
        return True

    def _closes_pair(self, qubit: int) -> bool:
        pair = self.held.get(qubit)
        if pair is None or len(pair.qubits) == 1:
            return True
        parts = split(pair.matrix)
        pair.distance = parts.distance
        if parts.distance > self._tolerance:
            return False
        word = tuple((GATES[name], a, b) for name, a, b in parts.word)
        places = pair.places[:: -1 if ("SWAP", 0, 1) in parts.word else 1]
        self._release(Step(pair.matrix, word, 0.0, parts.distance), pair.qubits, parts.after, places)
        return True

    def _release(self, step: Step, qubits: Sequence[int], after: Sequence[Matrix], places: Sequence[Place]) -> None:
        """Emit a Clifford in place of all that is held on the qubits, and hold one gate on each."""
        self._emit(step, qubits)
        for qubit, local, place in zip(qubits, after, places, strict=True):
            self.held.pop(qubit, None)
            self._add_one(local, qubit, place)

    def settles(self, qubits: Iterable[int] | None = None) -> bool:
        """Whether everything so far on these qubits, or on all, is Clifford."""
        chosen = list(self.held) if qubits is None else qubits
        return all(self._closes_pair(qubit) and qubit not in self.held for qubit in chosen)

    def refusal(self, qubits: Iterable[int] | None, gate: Gate | None = None) -> NotCliffordError:
        """The error for qubits that do not settle, or for a gate on them that no block could take."""
        if gate is not None and len(gate[1]) > 2 and gate[0].word is None:
            return not_clifford(gate[2], self._tolerance, gate[0].distance)
        stuck = [self.held[qubit] for qubit in (self.held if qubits is None else qubits) if qubit in self.held]
        held = stuck[0] if gate is None else max(stuck, key=lambda held: len(held.qubits))
        return not_clifford(held.places[0], self._tolerance, held.distance)

    def close_block(self, items: list[Any], start: int, qubits_of: QubitsOf, barred: Set[int]) -> bool:
        """Take a block that holds the gate ``items[start]``, if one ends among the items, and blank its gates out.

        The ``barred`` qubits have earlier items still to come.
        """
        candidates = [self._with_partners(items[start][1])]
        for block in candidates:
            if len(block) <= WIDEST_BLOCK and barred.isdisjoint(block):
                outsiders = self._try_block(block, items, start, qubits_of)
                if outsiders is None:
                    return True
                wider = (self._with_partners([*block, outsider]) for outsider in outsiders)
                candidates += [other for other in wider if other not in candidates]
        return False

    def _with_partners(self, qubits: Sequence[int]) -> list[int]:
        return sorted({*qubits, *(other for q in qubits if not self._closes_pair(q) for other in self.held[q].qubits)})

    def _try_block(self, block: list[int], items: list[Any], start: int, qubits_of: QubitsOf) -> list[int] | None:
        """Multiply up the gates inside the block until they close. If they never do, give the qubits in the way."""
        matrix, position = identity(len(block)), {qubit: index for index, qubit in enumerate(block)}
        held = {id(self.held[qubit]): self.held[qubit] for qubit in block if qubit in self.held}.values()
        for earlier in held:
            matrix = then(matrix, earlier.matrix, [position[qubit] for qubit in earlier.qubits])
        blame = next((earlier.places[0] for earlier in held), items[start][2])
        free, taken, outsiders, length = set(block), [], [], 0
        for index in range(start, len(items)):
            qubits = qubits_of(items[index])
            if qubits is None or len(free) < 2 or length > _LONGEST_BLOCK:
                break
            if free.isdisjoint(qubits):
                continue
            is_gate = type(items[index]) is tuple
            if not (is_gate and free.issuperset(qubits)):
                free.difference_update(qubits)
                outsiders += [qubit for qubit in qubits if is_gate and qubit not in position]
                continue
            matrix = then(matrix, items[index][0].matrix, [position[qubit] for qubit in qubits])
            taken.append(index)
            length += len(qubits) > 1
            if len(qubits) > 1 and (after := local_gates_after(matrix)):
                step = Step.of(without(matrix, after), self._tolerance)
                if step.word is not None:
                    self._release(step, block, after, [blame] * len(block))
                    for place in taken:
                        items[place] = 0.0
                    self.furthest = max(self.furthest, index)
                    return None
                for earlier in held:
                    earlier.distance = min(earlier.distance, step.distance)
        return list(dict.fromkeys(outsiders))

    def take(self) -> tuple[Program, float, float]:
        """The program, the phase and the rounding so far. What is held back goes into the next program."""
        taken = self.builder.finish(), self.angle, self.rounding
        self.builder, self.angle, self.rounding = ProgramBuilder(), 0.0, 0.0
        return taken
