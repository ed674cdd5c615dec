"""The global phase from Stim alone: one basis state and the phase of its amplitude, carried beside Stim's simulator.

A gate with one entry in each column moves the basis state. Any other gate on one qubit mixes two amplitudes, whose
ratio is that qubit's Bloch vector once the others are projected. Only Stim and the gates' matrices are used.
"""

from __future__ import annotations

import cmath
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import stim

from tg_quantum._support._limits import limit
from tg_quantum.adapters.stim._stub_gaps import instructions_of
from tg_quantum.core._cliffords import Matrix
from tg_quantum.verify._report import CannotCheck
from tg_quantum.verify.referees._referees import INTO_Z, Product, StimReferee, stim_matrix

MOST_SECONDS = 10.0
_SECONDS_A_STEP, _SECONDS_A_MIX, _SECONDS_A_PAIR = 2e-5, 1e-4, 1.5e-8


def require_time(num_qubits: int, operations: int, mixing: int) -> None:
    seconds = operations * _SECONDS_A_STEP + mixing * (_SECONDS_A_MIX + _SECONDS_A_PAIR * num_qubits**2)
    if seconds > (most := min(MOST_SECONDS, limit("seconds"))):
        raise CannotCheck(f"it would take about {seconds:,.0f} s, and is allowed {most:g}")


@lru_cache(maxsize=1 << 10)
def _taken_apart(data: bytes, text: str) -> tuple[list[tuple[str, list[int]]], complex]:
    """The gates of Stim's circuit for a unitary, and the factor by which the unitary differs from their product."""
    matrix = np.frombuffer(data, np.complex128)
    width = (len(matrix).bit_length() - 1) // 2
    gates = [
        (i.name, [t.value for t in group]) for i in instructions_of(stim.Circuit(text)) for group in i.target_groups()
    ]
    column = np.eye(1, 1 << width, dtype=np.complex128).reshape([2] * width)
    for name, qubits in gates:
        axes, k = [width - 1 - qubit for qubit in reversed(qubits)], len(qubits)
        column = np.moveaxis(
            np.tensordot(stim_matrix(name).reshape([2] * 2 * k), column, (range(k, 2 * k), axes)), range(k), axes
        )
    return gates, complex(np.vdot(column.ravel(), matrix[:: 1 << width]))


class MixingCounter(StimReferee):
    """A dry run that counts the steps that may cost the phase referee a copy of the simulator."""

    mixing = 0

    def unitary(self, matrix: Matrix, tableau: Any, qubits: Sequence[int]) -> None:
        self.mixing += len(qubits) ** 2 * bool(np.abs(matrix[:, 0]).max() < 0.9)
        super().unitary(matrix, tableau, qubits)

    def instruction(self, instruction: Any) -> None:
        if instruction.name.startswith("SPP") or np.abs(stim_matrix(instruction.name)[:, 0]).max() < 0.9:
            self.mixing += len(instruction.targets_copy())
        super().instruction(instruction)

    def project_each(self, letter: str, qubits: Sequence[int], outcomes: Sequence[int]) -> None:
        self.mixing += len(qubits) * (1 if letter == "Z" else 3)
        super().project_each(letter, qubits, outcomes)

    def project(self, product: Product, outcome: int) -> None:
        self.mixing += 1 + 2 * sum(letter != "Z" for letter, _ in product)
        super().project(product, outcome)


class PhaseReferee(StimReferee):
    def __init__(self, names: Sequence[int], operations: int = 0) -> None:
        super().__init__(names, operations)
        self.bits, self.phase = np.zeros(len(names), np.bool_), 1 + 0j

    def turn(self, angle: float) -> None:
        self.phase *= cmath.exp(1j * angle)

    def _pair(self, qubit: int) -> Matrix:
        """The amplitudes of the basis state with the qubit at 0 and at 1, over its own."""
        bloch = self.simulator.peek_bloch(qubit)
        if not bloch[0]:
            copy = self.simulator.copy()
            for value in (False, True):
                others = np.flatnonzero(self.bits == value)
                copy.postselect_z(others[others != qubit].tolist(), desired_value=value)
            bloch = copy.peek_bloch(qubit)
        own = int(self.bits[qubit])
        pair = np.eye(2)[own] if bloch[0] == 3 else np.array([1, bloch.sign * (1 if bloch[0] == 1 else 1j)])
        return np.asarray(pair / pair[own], np.complex128)

    def _land(self, amplitudes: Matrix, qubits: Sequence[int]) -> None:
        index = int(np.abs(amplitudes).argmax())
        self.phase *= amplitudes[index] / abs(amplitudes[index])
        self.bits[list(qubits)] = [index >> k & 1 for k in range(len(qubits))]

    def unitary(self, matrix: Matrix, tableau: Any, qubits: Sequence[int]) -> None:
        column = matrix[:, sum(int(self.bits[qubit]) << k for k, qubit in enumerate(qubits))]
        if np.abs(column).max() > 0.9:
            self._land(column, qubits)
        elif len(qubits) == 1:
            self._land(matrix @ self._pair(qubits[0]), qubits)
        else:
            gates, factor = _taken_apart(matrix.tobytes(), str(tableau.to_circuit()))
            self.phase *= factor / abs(factor)
            for name, on in gates:
                self._gate(name, [qubits[k] for k in on])
            return
        self.simulator.do_tableau(tableau, list(qubits))

    def _gate(self, name: str, qubits: Sequence[int]) -> None:
        self.unitary(stim_matrix(name), _named_tableau(name), qubits)

    def instruction(self, instruction: Any) -> None:
        for group in instruction.target_groups():
            if not instruction.name.startswith("SPP"):
                self._gate(instruction.name, [target.value for target in group])
                continue
            product, root = [(target.pauli_type, target.value) for target in group], "S" + instruction.name[3:]
            qubit, negative, steps = self._onto_one_qubit(product)
            negative ^= sum(target.is_inverted_result_target for target in group) % 2
            for name in ("X", root, "X") if negative else (root,):
                if qubit is not None:
                    self._gate(name, [qubit])
            self.phase *= stim_matrix(root)[1, 1] if qubit is None and negative else 1
            self._undo(steps)

    def pauli(self, letter: str, qubit: int) -> None:
        self._gate(letter, [qubit])

    def _onto_one_qubit(self, product: Product) -> tuple[int | None, int, list[tuple[str, list[int]]]]:
        """Turn a product into Z on one qubit, if it is not ±I. Gives that qubit, the sign, and the gates used."""
        whole = stim.PauliString("*".join(f"{letter}{qubit}" for letter, qubit in product))
        qubits = whole.pauli_indices()
        steps = [(INTO_Z["_XYZ"[whole[q]]], [q]) for q in qubits] + [("CX", [q, qubits[-1]]) for q in qubits[:-1]]
        for step in steps:
            self._gate(*step)
        return qubits[-1] if qubits else None, int(whole.sign == -1), steps

    def _undo(self, steps: list[tuple[str, list[int]]]) -> None:
        for step in reversed(steps):
            self._gate(*step)

    def project_each(self, letter: str, qubits: Sequence[int], outcomes: Sequence[int]) -> None:
        for qubit, outcome in zip(qubits, outcomes, strict=True):
            self.project([(letter, qubit)], outcome)

    def project(self, product: Product, outcome: int) -> None:
        qubit, negative, steps = self._onto_one_qubit(product)
        if qubit is not None:
            if self.bits[qubit] != outcome ^ negative and not self.simulator.peek_z(qubit):
                self._move_across(qubit)
            super().project_each("Z", [qubit], [outcome ^ negative])
        self._undo(steps)

    def _move_across(self, qubit: int) -> None:
        """Go to a basis state with this bit flipped, by a stabilizer that flips it."""
        flip = self.simulator.copy().measure_kickback(qubit)[1]
        if not (sign := self.simulator.peek_observable_expectation(flip)):
            flip, sign = next(s for s in self.simulator.canonical_stabilizers() if s[qubit] in (1, 2)), 1
        xs, zs = flip.to_numpy()
        self.phase *= sign * flip.sign * 1j ** int((xs & zs).sum()) * (-1) ** int((zs & self.bits).sum())
        self.bits ^= xs

    def prepare(self, vector: Matrix, qubits: Sequence[int]) -> None:
        super().prepare(vector, qubits)
        self._land(vector, qubits)


_named_tableau = lru_cache(maxsize=None)(stim.Tableau.from_named_gate)
