"""Feeding Qiskit's matrices to Stim's simulator, including those that are Clifford only together.

A transpiler may write a Clifford gate as several rotations of which none is Clifford. Such gates wait in a *backlog*,
multiplied into one matrix for each *group* of qubits that they link. A group goes to Stim once its matrix is a Clifford
followed by one-qubit gates, and those gates wait in turn.

Our adapter's ``local_gates_after`` only suggests those one-qubit gates. The rest is multiplied out here and Stim says
whether it is Clifford, so a wrong suggestion cannot make a check pass.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import stim
from qiskit.quantum_info import Operator, Pauli

from tg_quantum.adapters.qiskit._blocks import local_gates_after, without
from tg_quantum.core._cliffords import Matrix
from tg_quantum.verify._report import CannotCheck
from tg_quantum.verify.referees._operators import matrix_from_bytes, num_qubits_of
from tg_quantum.verify.referees._stim_referee import StimReferee

_WIDEST_GROUP = 6
"""A wider group would let more circuits be checked, but each qubit more makes its matrix four times as large."""

_WIDEST_GROUP_LEFT_TO_GROW = 2
"""A group of up to this many qubits is likely one gate half written, so more gates on those qubits simply join it."""

_TOLERANCE_MARGIN = 10
"""A matrix may be this many tolerances from its tableau, so that Stim takes any gate that our own run rounded."""

_CACHED_TABLEAUS = 1024
"""Circuits repeat a few matrices many times. This bounds the memory for one that does not."""


@dataclass(eq=False, slots=True)
class _Group:
    """The product of the gates that wait on some qubits. Groups are told apart by identity."""

    qubits: list[int]
    matrix: Matrix


class Backlog:
    """Takes any matrices, and passes them on to Stim's referee as Clifford gates."""

    def __init__(self, referee: StimReferee, tolerance: float) -> None:
        self._referee = referee
        self._tolerance = tolerance
        self._group_of: dict[int, _Group] = {}

    def apply_matrix(self, matrix: Matrix, qubits: list[int]) -> None:
        if self._group_of and len(qubits) > 1:
            self._keep_groups_small(qubits)
        if self._group_of.keys().isdisjoint(qubits):
            tableau = _tableau_of(matrix.tobytes(), self._tolerance)
            if tableau is not None:
                self._referee.apply_clifford(matrix, tableau, qubits)
                return
        self._hold_back(matrix, qubits)

    def clear(self, qubits: Iterable[int]) -> None:
        """Hand Stim all that waits on these qubits, or else give up the check."""
        for qubit in qubits:
            self._try_to_release(qubit)
            if qubit in self._group_of:
                raise CannotCheck("some gates do not merge into one that Stim has")

    def clear_all(self) -> None:
        self.clear(list(self._group_of))

    def _keep_groups_small(self, qubits: list[int]) -> None:
        """Before a gate links these qubits, try to release each group on them that could make the merged one wide."""
        for qubit in qubits:
            group = self._group_of.get(qubit)
            if group is None:
                continue
            is_wide = len(group.qubits) > _WIDEST_GROUP_LEFT_TO_GROW
            has_qubits_outside_gate = not set(group.qubits) <= set(qubits)
            if is_wide or has_qubits_outside_gate:
                self._try_to_release(qubit)

    def _hold_back(self, matrix: Matrix, qubits: list[int]) -> None:
        """Merge a gate and the groups that it touches into one group."""
        touched = dict.fromkeys(self._group_of[qubit] for qubit in qubits if qubit in self._group_of)
        span = sorted(set(qubits).union(*(group.qubits for group in touched)))
        if len(span) > _WIDEST_GROUP:
            raise CannotCheck(f"the gates on {len(span)} qubits do not merge into one that Stim has")

        product = Operator(np.eye(2 ** len(span)))
        for factor in [*touched, _Group(qubits, matrix)]:
            product = product.compose(factor.matrix, [span.index(qubit) for qubit in factor.qubits])
        merged = _Group(span, product.data)

        tableau = _tableau_of(merged.matrix.tobytes(), self._tolerance) if len(span) == 1 else None
        if tableau is None:
            self._group_of.update(dict.fromkeys(span, merged))
        else:
            # The gates on one qubit have come to a Clifford, so nothing need wait there any more.
            del self._group_of[span[0]]
            self._referee.apply_clifford(merged.matrix, tableau, span)

    def _try_to_release(self, qubit: int) -> None:
        """If the qubit's group is a Clifford followed by one-qubit gates, hand Stim the Clifford."""
        group = self._group_of.get(qubit)
        if group is None or len(group.qubits) == 1:
            return
        local_gates = local_gates_after(group.matrix)
        if local_gates is None:
            return
        clifford = without(group.matrix, local_gates)
        tableau = _tableau_of(clifford.tobytes(), self._tolerance)
        if tableau is None:
            return
        self._referee.apply_clifford(clifford, tableau, group.qubits)
        for member, local_gate in zip(group.qubits, local_gates, strict=True):
            del self._group_of[member]
            self.apply_matrix(local_gate, [member])


@lru_cache(maxsize=_CACHED_TABLEAUS)
def _tableau_of(matrix_bytes: bytes, tolerance: float) -> stim.Tableau | None:
    """Stim's tableau of a unitary, or None if it is not Clifford."""
    matrix = matrix_from_bytes(matrix_bytes)
    try:
        tableau = stim.Tableau.from_unitary_matrix(matrix, endian="little")
    except ValueError:
        return None

    # Stim rounds generously. So confirm that U·P = P'·U for each X and Z, where P' is the tableau's image of P.
    width = num_qubits_of(matrix)
    for qubit in range(width):
        for letter, image in (("X", tableau.x_output(qubit)), ("Z", tableau.z_output(qubit))):
            label = "I" * (width - 1 - qubit) + letter + "I" * qubit
            error = matrix @ Pauli(label).to_matrix() - image.to_unitary_matrix(endian="little") @ matrix
            if np.abs(error).max() > _TOLERANCE_MARGIN * tolerance:
                return None
    return tableau
