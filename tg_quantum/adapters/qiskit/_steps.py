"""A unitary on a few qubits, with the gates of ours that make it if it is Clifford."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from qiskit.circuit.library import get_standard_gate_name_mapping

from tg_quantum.adapters.qiskit._blocks import nearest_clifford
from tg_quantum.adapters.qiskit._operations import standard_matrix
from tg_quantum.core._cliffords import NAMED, TOLERANCE, Matrix, nearest
from tg_quantum.core._gates import GATES
from tg_quantum.core._local_split import split

Word = tuple[tuple[int, int, int], ...]
"""Gates, each with two positions among the step's qubits (the same one twice for a one-qubit gate)."""

_STANDARD = get_standard_gate_name_mapping()


@dataclass(frozen=True)
class Step:
    """If there is a ``word``, the matrix is e^(i·angle) times its gates, but for ``distance`` in some entry."""

    matrix: Matrix
    word: Word | None
    angle: float
    distance: float

    @classmethod
    def of(cls, matrix: Matrix, tolerance: float) -> Step:
        if len(matrix) > 4:
            circuit, distance = nearest_clifford(matrix)
            if distance > tolerance:
                return cls(matrix, None, 0.0, distance)
            return cls(matrix, *_word_of(circuit), distance)
        word, after, distance = [], [matrix], 0.0
        if len(matrix) == 4:
            parts = split(matrix)
            word, after, distance = [(GATES[name], a, b) for name, a, b in parts.word], [*parts.after], parts.distance
        angle = 0.0
        for side, local in enumerate(after):
            element, rest, off = nearest(local, tolerance)
            word.append((element, side, side))
            angle, distance = angle + rest, max(distance, off)
        return cls(matrix, tuple(word) if distance <= tolerance else None, angle, distance)


def _word_of(circuit: Any) -> tuple[Word, float]:
    # A gate on a qubit, even I, is what keeps an earlier measurement of it from being read-out.
    word, angle = [(NAMED["I"], qubit, qubit) for qubit in range(circuit.num_qubits)], float(circuit.global_phase)
    for instruction in circuit.data:
        step = standard_step(instruction.name, TOLERANCE)
        assert step is not None and step.word is not None
        on = [circuit.find_bit(qubit).index for qubit in instruction.qubits]
        word += [(gate, on[a], on[b]) for gate, a, b in step.word]
        angle += step.angle
    return tuple(word), angle


@lru_cache(maxsize=1 << 12)
def standard_step(name: str, tolerance: float, *params: float) -> Step | None:
    """One of Qiskit's standard gates, or None unless it has a matrix on one or two qubits."""
    matrix = standard_matrix(name, *params) if 1 <= _STANDARD[name].num_qubits <= 2 else None
    if matrix is None:
        return None
    if name in ("cx", "cy", "cz", "swap"):
        return Step(matrix, ((GATES[name.upper()], 0, 1),), 0.0, 0.0)
    return Step.of(matrix, tolerance)
