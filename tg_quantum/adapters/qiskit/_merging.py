"""Merging gates that are Clifford only together.

A transpiler may write a Clifford circuit in gates that are not Clifford: T·T for S, or a two-qubit gate as rotations by
arbitrary angles around the device's own gate. So a gate that is not Clifford is not refused at once. It is *held*, and
later gates are multiplied onto it until the product can be written to the program.

1. One qubit holds a 2×2 matrix. As soon as that is Clifford, it is written out.
2. A two-qubit gate makes its qubits a *pair*, which holds a 4×4 matrix and absorbs all gates within it. When one of the
   two is needed elsewhere, the pair must *close*: its matrix must be a Clifford followed by any one gate on each qubit.
   The Clifford is written out, and those two gates are held as in 1. They need not be Clifford, because the transpiler
   fuses the last rotation of one two-qubit gate with the first of the next.
3. A pair that cannot close may be the start of something wider, which ``_bundles.py`` looks ahead for.

A qubit is *settled* if nothing is held on it. It must be so before it is measured or reset, before control flow on it,
and at the end. Otherwise the circuit is refused.

For example, in ``t 0; cx 0, 1; tdg 0; cx 1, 2`` qubit 0 first holds T. Then the pair (0, 1) holds T†·CX·T, which is CX.
The last gate needs qubit 1, so the pair closes, and all that it leaves is Clifford.

Each held gate costs one product of matrices of at most 4×4. A Clifford gate on settled qubits costs no arithmetic.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from tg_quantum.adapters.qiskit._items import Gate
from tg_quantum.adapters.qiskit._places import Place, not_clifford
from tg_quantum.adapters.qiskit._unitaries import Unitary, word_of_split
from tg_quantum.circuit._nodes import Block, Effect
from tg_quantum.circuit._program import ProgramBuilder
from tg_quantum.core._cliffords import PAULIS, Matrix, nearest
from tg_quantum.core._local_split import SWAP_MATRIX, split
from tg_quantum.errors import NotCliffordError

_IDENTITY = PAULIS["I"]


@dataclass(eq=False, slots=True)
class Held:
    """The product of the gates that are held on one qubit, or on a pair."""

    qubits: Sequence[int]
    matrix: Matrix
    places: list[Place]
    """For each of the qubits, the gate to blame if it never settles."""
    distance: float = math.inf
    """How far the matrix was from being written out, when that was last tried."""

    @property
    def is_pair(self) -> bool:
        return len(self.qubits) == 2


class Merger:
    """Takes gates in order, and writes Clifford gates with the same product to ``builder``."""

    def __init__(self, tolerance: float) -> None:
        self.tolerance = tolerance
        self.builder = ProgramBuilder()
        self.angle = 0.0
        """The global phase that the builder's gates lack."""
        self.held: dict[int, Held] = {}
        """By qubit. Both qubits of a pair have the same entry."""
        self._rounding = 0.0
        """The sum of the distances by which the builder's gates were rounded to Clifford ones."""

    def add(self, gate: Gate) -> bool:
        """Write a gate out, or hold it. Returns False if it can only be taken as part of a bundle."""
        unitary, qubits = gate.unitary, gate.qubits
        is_clifford = unitary.word is not None
        if is_clifford and (not self.held or self.held.keys().isdisjoint(qubits)):
            self._write(unitary, qubits)
        elif len(qubits) == 1:
            self._hold_on_qubit(unitary.matrix, qubits[0], gate.place)
        elif len(qubits) == 2:
            return self._hold_on_pair(gate)
        elif is_clifford and self.settle(qubits):
            self._write(unitary, qubits)
        else:
            return False
        return True

    def _write(self, clifford: Unitary, qubits: Sequence[int]) -> None:
        assert clifford.word is not None
        for code, a, b in clifford.word:
            self.builder.emit(code, qubits[a], qubits[b])
        self.angle += clifford.angle
        self._rounding += clifford.distance

    def _hold_on_qubit(self, matrix: Matrix, qubit: int, place: Place) -> None:
        """Multiply a one-qubit gate onto what its qubit holds."""
        held = self.held.get(qubit)
        if held is None:
            held = self.held[qubit] = Held([qubit], _IDENTITY, [place])
        if held.is_pair:
            # The matrix is little-endian, so the pair's first qubit is the right-hand factor.
            on_pair = np.kron(_IDENTITY, matrix) if qubit == held.qubits[0] else np.kron(matrix, _IDENTITY)
            held.matrix = on_pair @ held.matrix
            return
        held.matrix = matrix @ held.matrix
        element, angle, held.distance = nearest(held.matrix, self.tolerance)
        if held.distance <= self.tolerance:
            self._write(Unitary(held.matrix, ((element, 0, 0),), angle, held.distance), [qubit])
            del self.held[qubit]

    def _hold_on_pair(self, gate: Gate) -> bool:
        """Multiply a two-qubit gate onto its pair. Returns False if a qubit cannot leave the pair that it is in."""
        a, b = gate.qubits
        pair = self.held.get(a)
        if pair is None or b not in pair.qubits:
            a_is_free = self.close_pair(a)
            b_is_free = self.close_pair(b)
            if not (a_is_free and b_is_free):
                return False
            pair = self._open_pair(gate)
        matrix = gate.unitary.matrix
        if a != pair.qubits[0]:
            matrix = SWAP_MATRIX @ matrix @ SWAP_MATRIX
        pair.matrix = matrix @ pair.matrix
        return True

    def _open_pair(self, gate: Gate) -> Held:
        """Join what the gate's two qubits hold. A qubit that holds nothing blames what the other does, or the gate."""
        a, b = gate.qubits
        earlier = self.held.get(a) or self.held.get(b)
        nothing = Held([], _IDENTITY, [gate.place if earlier is None else earlier.places[0]])
        first = self.held.get(a, nothing)
        second = self.held.get(b, nothing)
        matrix = np.asarray(np.kron(second.matrix, first.matrix), np.complex128)
        pair = Held(gate.qubits, matrix, first.places + second.places)
        self.held[a] = self.held[b] = pair
        return pair

    def close_pair(self, qubit: int) -> bool:
        """Close the pair that the qubit is in, if it can close. Returns whether the qubit is now in no pair."""
        pair = self.held.get(qubit)
        if pair is None or not pair.is_pair:
            return True
        parts = split(pair.matrix)
        pair.distance = parts.distance
        if parts.distance > self.tolerance:
            return False
        # A SWAP carries each qubit's rotation, and so its blame, over to the other.
        swaps = any(name == "SWAP" for name, _, _ in parts.word)
        places = pair.places[::-1] if swaps else pair.places
        clifford = Unitary(pair.matrix, word_of_split(parts), 0.0, parts.distance)
        self.release(clifford, pair.qubits, parts.after, places)
        return True

    def release(
        self, clifford: Unitary, qubits: Sequence[int], last_gates: Sequence[Matrix], places: Sequence[Place]
    ) -> None:
        """Replace all that the qubits hold: write out a Clifford, and hold one last gate on each qubit."""
        self._write(clifford, qubits)
        for qubit, last_gate, place in zip(qubits, last_gates, places, strict=True):
            self.held.pop(qubit, None)
            self._hold_on_qubit(last_gate, qubit, place)

    def settle(self, qubits: Iterable[int] | None = None) -> bool:
        """Close the pairs on these qubits, or on all, up to the first failure. Returns whether all are now settled."""
        if qubits is None:
            qubits = list(self.held)
        return all(self.close_pair(qubit) and qubit not in self.held for qubit in qubits)

    def take_block(self, effects: list[Effect]) -> Block:
        """All that has been written out since the last call. What is still held will go into the next block."""
        block = Block(self.builder.finish(), self.angle, self._rounding, effects)
        self.builder = ProgramBuilder()
        self.angle = 0.0
        self._rounding = 0.0
        return block

    def refusal_of_qubits(self, qubits: Iterable[int] | None = None) -> NotCliffordError:
        """The error for qubits, or for all, that do not settle."""
        return self._refusal(self.held_on(self.held if qubits is None else qubits)[0])

    def refusal_of_gate(self, gate: Gate) -> NotCliffordError:
        """The error for a gate that neither ``add`` nor any bundle could take."""
        if len(gate.qubits) > 2 and not gate.unitary.is_clifford:
            return not_clifford(gate.place, self.tolerance, gate.unitary.distance)
        # The fault lies with what is held in its way: a pair if there is one, and otherwise a single qubit.
        return self._refusal(max(self.held_on(gate.qubits), key=lambda held: held.is_pair))

    def _refusal(self, held: Held) -> NotCliffordError:
        return not_clifford(held.places[0], self.tolerance, held.distance)

    def held_on(self, qubits: Iterable[int]) -> list[Held]:
        """What these qubits hold, in their order. A pair is listed once."""
        return list(dict.fromkeys(self.held[qubit] for qubit in qubits if qubit in self.held))
