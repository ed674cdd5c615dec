"""Writing a repair, which is known by its tableau, as a Stim circuit.

Stim can do that, but takes ten seconds for 1,000 qubits and hears no Ctrl-C meanwhile. So a wide repair is written out
here, by elimination. Gates are applied after its inverse until that is the identity: for each qubit in turn, they bring
the images of its X and of its Z back to X and Z. On n qubits that gives about 3n²/2 gates, in about n³/64 steps.
"""

from __future__ import annotations

import numpy as np
import stim

from tg_quantum._support._limits import require
from tg_quantum._support._progress import Report
from tg_quantum.core._cliffords import CLASS_NAMES
from tg_quantum.core._gates import GATES, TWO_QUBIT_NAMES
from tg_quantum.core._paulis import IDENTITY, X, Y, Z
from tg_quantum.gf2._jit import kernel
from tg_quantum.gf2._packing import Ints, Words, pack
from tg_quantum.verify.circuits._pauli_lanes import SIGN, apply_with_signs, new_lanes, steps_of_gates
from tg_quantum.verify.referees._operators import named_tableau

WIDEST_QUICK = 100
"""The most qubits for which Stim's own circuit is taken. It is then made at once."""

_BYTES_PER_ENTRY = 12
"""For each entry of a repair's 2n × 2n tableau: the arrays here, and the circuit that comes out."""


def circuit_of(clifford: stim.Tableau, qubits: list[int], report: Report) -> stim.Circuit:
    """A circuit that applies a Clifford to these qubits: one named gate, if Stim has it."""
    if len(qubits) <= 2:
        for name in (*CLASS_NAMES.values(), *TWO_QUBIT_NAMES.values()):
            if named_tableau(name) == clifford:
                return stim.Circuit(f"{name} {' '.join(map(str, qubits))}")
    if len(qubits) > WIDEST_QUICK:
        return _Elimination(clifford, qubits).circuit(report)

    lines = []
    for line in str(clifford.to_circuit()).splitlines():
        name, *targets = line.split()
        lines.append(" ".join([name, *(str(qubits[int(target)]) for target in targets)]))
    return stim.Circuit("\n".join(lines))


class _Elimination:
    def __init__(self, clifford: stim.Tableau, qubits: list[int]) -> None:
        n = len(qubits)
        require("memory_bytes", _BYTES_PER_ENTRY * (2 * n) ** 2, "the number of bytes needed to write out a repair")
        self._qubits = np.array(qubits)
        self._circuit = stim.Circuit()
        self._lanes = new_lanes(n, 2 * n)
        """Lane q has the image of X on qubit q, and lane n + q that of Z."""
        x2x, x2z, z2x, z2z, x_signs, z_signs = clifford.inverse().to_numpy()
        self._lanes[0:SIGN:2] = pack(np.vstack([x2x, z2x]).T)
        self._lanes[1:SIGN:2] = pack(np.vstack([x2z, z2z]).T)
        self._lanes[SIGN] = pack(np.concatenate([x_signs, z_signs]))

    def circuit(self, report: Report) -> stim.Circuit:
        n = len(self._qubits)
        for qubit in range(n):
            self._restore_x(qubit, lane=qubit)
            self._restore_z(qubit, lane=n + qubit)
            report(qubit / n)
        return self._circuit

    def _restore_x(self, qubit: int, lane: int) -> None:
        letters = self._letters(lane)
        self._apply("H", np.flatnonzero(letters == Z))
        self._apply("S", np.flatnonzero(letters == Y))
        others = _others_in(letters, qubit)
        if letters[qubit] == IDENTITY:
            self._apply("CX", others[:1], np.array([qubit]))
        self._apply("CX", np.full_like(others, qubit), others)
        if self._bits(lane)[SIGN]:
            self._apply("Z", np.array([qubit]))

    def _restore_z(self, qubit: int, lane: int) -> None:
        """The image anticommutes with X on the qubit, so it has Y or Z there. No gate here changes that X."""
        letters = self._letters(lane)
        self._apply("H", np.flatnonzero(letters == X))
        self._apply("SQRT_X", np.flatnonzero(letters == Y))
        others = _others_in(letters, qubit)
        self._apply("CX", others, np.full_like(others, qubit))
        if self._bits(lane)[SIGN]:
            self._apply("X", np.array([qubit]))

    def _bits(self, lane: int) -> Words:
        word, bit = divmod(lane, 64)
        return (self._lanes[:, word] >> np.uint64(bit)) & np.uint64(1)

    def _letters(self, lane: int) -> Words:
        bits = self._bits(lane)
        return X * bits[0:SIGN:2] + Z * bits[1:SIGN:2]

    def _apply(self, name: str, *sides: Ints) -> None:
        """Apply a gate many times. There is an array of qubits for each of its one or two sides."""
        if len(sides[0]):
            targets = np.column_stack(sides)
            _apply_to_each(self._lanes, steps_of_gates(), GATES[name], targets)
            # Stim reads text far more quickly than it takes numbers.
            self._circuit += stim.Circuit(" ".join([name, *map(str, self._qubits[targets].ravel().tolist())]))


def _others_in(letters: Words, qubit: int) -> Ints:
    """The qubits of a Pauli, but for one."""
    return np.setdiff1d(np.flatnonzero(letters), qubit)


@kernel
def _apply_to_each(lanes: Words, steps: Ints, gate: int, targets: Ints) -> None:
    for index in range(len(targets)):
        apply_with_signs(lanes, steps, gate, targets[index, 0], targets[index, targets.shape[1] - 1])
