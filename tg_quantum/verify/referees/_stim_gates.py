"""Feeding Qiskit's matrices to Stim's simulator, including those that are Clifford only together."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import stim
from qiskit.quantum_info import Operator, Pauli

from tg_quantum.adapters.qiskit._blocks import local_gates_after, without
from tg_quantum.core._cliffords import Matrix
from tg_quantum.verify._report import CannotCheck
from tg_quantum.verify.referees._referees import StimReferee

_WIDEST_GROUP = 6


@lru_cache(maxsize=1 << 10)
def _tableau_of(data: bytes, tolerance: float) -> Any:
    matrix = np.frombuffer(data, np.complex128)
    width = (len(matrix).bit_length() - 1) // 2
    matrix = matrix.reshape(1 << width, -1)
    try:
        tableau = stim.Tableau.from_unitary_matrix(matrix, endian="little")
    except ValueError:
        return None
    # Stim rounds generously, so confirm that the matrix maps each Pauli as the tableau says.
    for qubit in range(width):
        for letter, image in (("X", tableau.x_output(qubit)), ("Z", tableau.z_output(qubit))):
            pauli = Pauli("I" * (width - 1 - qubit) + letter + "I" * qubit).to_matrix()
            if np.abs(matrix @ pauli - image.to_unitary_matrix(endian="little") @ matrix).max() > 10 * tolerance:
                return None
    return tableau


def tableau_of(matrix: Matrix, tolerance: float) -> Any:
    """Stim's tableau of a unitary, or None if it is not Clifford."""
    return _tableau_of(matrix.tobytes(), tolerance)


class Backlog:
    """Holds back operators on groups of a few qubits until Stim can take them.

    ``local_gates_after`` only suggests which gates to hold back from a group. The rest is multiplied out here and
    judged by Stim, so a wrong suggestion cannot make a check pass.
    """

    def __init__(self, referee: StimReferee, tolerance: float) -> None:
        self._referee, self._tolerance = referee, tolerance
        self._waiting: dict[int, tuple[list[int], Matrix]] = {}

    def apply(self, matrix: Matrix, qubits: list[int]) -> None:
        for qubit in qubits if len(qubits) > 1 else ():
            group = self._waiting.get(qubit, ([], None))[0]
            if len(group) > 2 or not set(group) <= set(qubits):
                self._release(qubit)
        if not self._waiting.keys() & qubits and (tableau := tableau_of(matrix, self._tolerance)) is not None:
            self._referee.unitary(matrix, tableau, qubits)
            return
        earlier = list({id(entry): entry for q in qubits if (entry := self._waiting.get(q))}.values())
        span = sorted({*qubits, *(q for on, _ in earlier for q in on)})
        if len(span) > _WIDEST_GROUP:
            raise CannotCheck(f"the gates on {len(span)} qubits do not merge into one that Stim has")
        total = Operator(np.eye(1 << len(span)))
        for on, operator in [*earlier, (qubits, matrix)]:
            total = total.compose(operator, [span.index(q) for q in on])
        self._waiting.update(dict.fromkeys(span, (span, total.data)))
        if len(span) == 1 and tableau_of(total.data, self._tolerance) is not None:
            self.apply(self._waiting.pop(span[0])[1], span)

    def _release(self, qubit: int) -> None:
        """Hand Stim the group of a qubit, but for one gate on each member, if it has that form."""
        group, matrix = self._waiting.get(qubit, ([], np.ones(0, np.complex128)))
        after = local_gates_after(matrix) if len(group) > 1 else None
        if after and (tableau := tableau_of(without(matrix, after), self._tolerance)) is not None:
            self._referee.unitary(without(matrix, after), tableau, group)
            for member, local in zip(group, after, strict=True):
                del self._waiting[member]
                self.apply(local, [member])

    def clear(self, qubits: Iterable[int] | None = None) -> None:
        chosen: Sequence[int] = list(self._waiting if qubits is None else qubits)
        for qubit in chosen:
            self._release(qubit)
            if qubit in self._waiting:
                raise CannotCheck("some gates do not merge into one that Stim has")
