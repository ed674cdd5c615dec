"""A unitary on a few qubits, with the gates of ours that make it if it is Clifford."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

from qiskit import QuantumCircuit

from tg_quantum.adapters.qiskit._blocks import nearest_clifford, width_of
from tg_quantum.adapters.qiskit._operations import STANDARD_GATES, standard_matrix
from tg_quantum.core._cliffords import NAMED, TOLERANCE, Matrix, nearest
from tg_quantum.core._gates import GATES
from tg_quantum.core._local_split import Split, split

GateSequence = tuple[tuple[int, int, int], ...]
"""Gate codes in the order in which they act, each with two positions among a unitary's qubits.

A one-qubit gate has the same position twice. Such a sequence is the unitary's *word*.
"""

_SINGLE_GATES = {"cx": GATES["CX"], "cy": GATES["CY"], "cz": GATES["CZ"], "swap": GATES["SWAP"]}
"""Common gates that are one gate of ours. Recognised by their matrices, they would each become several."""

_MOST_CACHED = 4096
"""How many standard gates, each with its angles, are remembered. More would save work only in circuits with very many
different angles."""


@dataclass(frozen=True)
class Unitary:
    """A little-endian matrix, and what is known of whether it is Clifford."""

    matrix: Matrix
    word: GateSequence | None
    """The gates that make it; or None if it is not Clifford to within the tolerance."""
    angle: float
    """The matrix is e^(i·angle) times the word."""
    distance: float
    """The greatest difference between an entry and that of the Clifford gate that was tried for it."""

    @property
    def is_clifford(self) -> bool:
        return self.word is not None

    @classmethod
    def of(cls, matrix: Matrix, tolerance: float) -> Unitary:
        """Find out whether a matrix is Clifford, and if so how to make it."""
        if width_of(matrix) > 2:
            circuit, distance = nearest_clifford(matrix)
            if distance > tolerance:
                return cls(matrix, None, 0.0, distance)
            word, angle = _word_of_circuit(circuit)
            return cls(matrix, word, angle, distance)

        # Write it as Clifford gates followed by any one gate on each qubit. It is Clifford if those last gates are.
        if width_of(matrix) == 2:
            parts = split(matrix)
            gates = list(word_of_split(parts))
            last_gates = list(parts.after)
            distance = parts.distance
        else:
            gates = []
            last_gates = [matrix]
            distance = 0.0
        angle = 0.0
        for position, last_gate in enumerate(last_gates):
            element, its_angle, its_distance = nearest(last_gate, tolerance)
            gates.append((element, position, position))
            angle += its_angle
            distance = max(distance, its_distance)
        return cls(matrix, tuple(gates) if distance <= tolerance else None, angle, distance)


def word_of_split(parts: Split) -> GateSequence:
    """The Clifford gates with which a split two-qubit unitary begins."""
    return tuple((GATES[name], a, b) for name, a, b in parts.word)


def _word_of_circuit(circuit: QuantumCircuit) -> tuple[GateSequence, float]:
    """The word and the angle of a circuit of standard Clifford gates."""
    # A gate on a qubit, even I, is what keeps an earlier measurement of it from being read-out.
    gates = [(NAMED["I"], qubit, qubit) for qubit in range(circuit.num_qubits)]
    angle = float(circuit.global_phase)
    for instruction in circuit.data:
        unitary = standard_unitary(instruction.name, TOLERANCE)
        assert unitary is not None and unitary.word is not None
        qubits = [circuit.find_bit(qubit).index for qubit in instruction.qubits]
        gates += [(gate, qubits[a], qubits[b]) for gate, a, b in unitary.word]
        angle += unitary.angle
    return tuple(gates), angle


@lru_cache(maxsize=_MOST_CACHED)
def standard_unitary(name: str, tolerance: float, *params: float) -> Unitary | None:
    """One of Qiskit's standard gates, or None unless it has a matrix on one or two qubits."""
    if STANDARD_GATES[name].num_qubits not in (1, 2):
        return None
    matrix = standard_matrix(name, *params)
    if matrix is None:
        return None
    if name in _SINGLE_GATES:
        return Unitary(matrix, word=((_SINGLE_GATES[name], 0, 1),), angle=0.0, distance=0.0)
    return Unitary.of(matrix, tolerance)
