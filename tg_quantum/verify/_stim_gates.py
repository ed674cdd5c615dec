"""Feeding Qiskit's matrices to Stim's simulator, including those that are Clifford only together."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import stim
from qiskit.quantum_info import Operator, Pauli

from tg_quantum.adapters.qiskit._local_split import split
from tg_quantum.core._cliffords import Matrix
from tg_quantum.verify._report import CannotCheck


@lru_cache(maxsize=1 << 10)
def _tableau_of(data: bytes) -> Any:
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
            if np.abs(matrix @ pauli - image.to_unitary_matrix(endian="little") @ matrix).max() > 1e-6:
                return None
    return tableau


def tableau_of(matrix: Matrix) -> Any:
    """Stim's tableau of a unitary, or None if it is not Clifford."""
    return _tableau_of(matrix.tobytes())


class Backlog:
    """Holds back operators on one or two qubits until Stim can take them.

    ``split`` only suggests which local gates to hold back from a pair. The rest is multiplied out here and
    judged by Stim, so a wrong suggestion cannot make a check pass.
    """

    def __init__(self, simulator: Any) -> None:
        self._simulator = simulator
        self._waiting: dict[int, tuple[list[int], Any]] = {}

    def apply(self, matrix: Matrix, qubits: list[int]) -> None:
        if not self._waiting.keys() & qubits and (tableau := tableau_of(matrix)) is not None:
            self._simulator.do_tableau(tableau, qubits)
            return
        for qubit in qubits if len(qubits) == 2 else ():
            if not set(self._waiting.get(qubit, ([], None))[0]) <= set(qubits):
                self._release_pair(qubit)
        earlier = list({id(entry): entry for q in qubits if (entry := self._waiting.get(q))}.values())
        span = sorted({*qubits, *(q for on, _ in earlier for q in on)})
        total = Operator(np.eye(1 << len(span)))
        for on, operator in [*earlier, (qubits, matrix)]:
            total = total.compose(operator, [span.index(q) for q in on])
        self._waiting.update(dict.fromkeys(span, (span, total.data)))
        if len(span) == 1 and tableau_of(total.data) is not None:
            self.apply(self._waiting.pop(span[0])[1], span)

    def _release_pair(self, qubit: int) -> None:
        pair, matrix = self._waiting[qubit]
        parts = split(matrix)
        tableau = parts and tableau_of(np.kron(*parts.after[::-1]).conj().T @ matrix)
        if parts is None or tableau is None:
            raise CannotCheck(f"the gates on qubits {pair} do not merge into one that Stim has")
        self._simulator.do_tableau(tableau, pair)
        for q, local in zip(pair, parts.after, strict=True):
            del self._waiting[q]
            self.apply(local, [q])

    def clear(self, qubits: Iterable[int] | None = None) -> None:
        chosen: Sequence[int] = list(self._waiting if qubits is None else qubits)
        for qubit in chosen:
            if qubit in self._waiting and len(self._waiting[qubit][0]) == 2:
                self._release_pair(qubit)
            if qubit in self._waiting:
                raise CannotCheck(f"the gates on qubit {qubit} do not merge into one that Stim has")
